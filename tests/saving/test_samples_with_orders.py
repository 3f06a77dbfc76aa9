"""The samples of project file 4 and store 5 open whole."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from goalprog.engine.frontiers.warm_starts import segments_in
from goalprog.engine.goals.further import FurtherGoal
from goalprog.project import Change
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.project_file import project_from_json
from goalprog.saving.work import Work
from goalprog.service.keeping import kept_for
from goalprog.whatif.changes import changed
from goalprog.workshop.host import Host, rooms_of
from tests.conftest import ROOT
from tests.saving.plants import PAINT_PLANT

SAMPLES = ROOT / "tests/samples"
PROJECT = project_from_json((SAMPLES / "project-4.json").read_text("utf-8"))
WORK_ID = "0123456789abcdef" * 2


@pytest.fixture
def database(tmp_path):
    with closing(Database(tmp_path)) as database:
        with closing(sqlite3.connect(database.path)) as sql:
            sql.executescript((SAMPLES / "store-5.sql").read_text("utf-8"))
        yield database


@pytest.fixture
def work(database):
    autosave = Autosave(database, Work(()))
    assert autosave.load(WORK_ID)
    return autosave.work


def test_the_project_has_its_tables_its_goal_and_its_what_if():
    assert replace(PROJECT, targets=None, what_if=(), scenarios=()) == PAINT_PLANT
    assert PROJECT.targets.goals == (FurtherGoal("lateness:A-2", "<=", 0, 2, 1),)
    assert PROJECT.what_if == (
        Change("new order", "Ivory", "=", 40, due=60),
        Change("firm", "Q-3", "=", 1),
        Change("changeovers", "", "%", -20),
    )


def test_its_scenario_has_its_faulty_cells_and_its_empty_table():
    (scenario,) = PROJECT.scenarios
    assert [scenario.draft[fault.key][fault.row] for fault in scenario.faults] == ["2o", "30 Feb"]
    assert "changeovers" in scenario.draft.tables and not scenario.draft.names("changeovers")


def test_the_stored_answers_are_found_again_and_can_be_scheduled(work):
    assert work.project == PROJECT
    plant, what_if = replace(work.project, what_if=()), changed(work.project, PROJECT.what_if)
    for project, accepted, lateness in ((plant, [True, True, False], 0), (what_if, [True] * 4, 232)):
        kept = kept_for(project)
        assert [order.accepted for order in kept.answer.orders] == accepted
        assert (kept.answer.lateness, kept.answer.goals[0].of) == (lateness, "lateness:A-2")
        (plan,) = (segment.right for segment in segments_in(project.run, kept.warm_starts[0]))
        expected = (kept.answer.income, kept.answer.makespan, lateness)
        assert (plan.income, plan.makespan, plan.lateness) == pytest.approx(expected)
    assert work.project.kept_frontier.shop == PAINT_PLANT.shop.fingerprint


def test_the_stored_sweep_has_its_lateness(work):
    (study,) = work.studies
    assert (study.lever.kind, study.lever.name) == ("due", "A-1")
    assert [(trial.setting[1], trial.answer.lateness) for trial in study.trials] == [(60, 145), (960, 0)]


def test_the_stored_room_has_its_order_book_and_its_plans(database, work):
    ((key, _, _),) = rooms_of(database, WORK_ID)
    stored_round = Host(database, key).view().now.round
    assert stored_round.project.shop == PAINT_PLANT.shop
    assert [option.plan.lateness for option in stored_round.shortlist] == [0, 232]
    assert stored_round.decision.plan.schedule == work.project.kept_answers[1].answer.schedule
