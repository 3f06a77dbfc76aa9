"""The best plans are saved with the work."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from goalprog.engine.frontiers.spans import Spans
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import counting_effort
from goalprog.importing.intake import take_in
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.service.keeping import as_kept, bettered_plan, keeping_answer, kept_for, offer_kept
from goalprog.service.plan_pool import PlanPools
from goalprog.whatif.scenarios import pinning
from tests.conftest import ROOT
from tests.reference.shop_floor import real_plant
from tests.reference.shops import as_csv

PLANT = replace(
    take_in("Hard", as_csv(real_plant(10, 4)).encode()).project, targets=Targets.stated("max", 3000)
)


def reply_for(project, effort, warm_starts=()):
    with counting_effort():
        return reply_with(project.run, project.targets, None, warm_starts, None, effort, 50)


@pytest.fixture
def database(tmp_path):
    with closing(Database(tmp_path)) as database:
        yield database


def opened(database, work_id):
    autosave = Autosave(database, Work(()))
    assert autosave.load(work_id)
    return autosave


def saved(database, project):
    autosave = Autosave(database, Work((project,)))
    autosave.change(lambda work: work)
    return autosave


def keep(autosave, reply):
    autosave.keep_plans(lambda work: work.changed(keeping_answer(work.project, work.project, reply)))


@pytest.mark.parametrize("shop_type", ["flow", "job", "open"])
def test_a_worse_search_gives_way_to_the_saved_plan_and_a_better_one_is_announced(database, shop_type):
    project = replace(PLANT, shop_type=shop_type)
    hasty, patient = reply_for(project, 0), reply_for(project, 0.5)
    assert hasty.answer.income < patient.answer.income

    with_scenario = pinning(keeping_answer(project, project, patient), "Kept")
    reopened = opened(database, saved(database, with_scenario).id).work.project
    for version in (reopened, reopened.scenarios[0]):
        answer = as_kept(version, hasty).answer
        assert answer == patient.answer and not bettered_plan(version, answer)
        # Its plan also seeds the next search.
        offer_kept(pools := PlanPools(), version)
        seeded = reply_for(version, 0, pools.of(version.shop).since(0)[0])
        assert seeded.answer.income >= answer.income - 1e-6

    reopened = opened(database, saved(database, keeping_answer(project, project, hasty)).id).work.project
    better = as_kept(reopened, patient)
    assert better.answer.schedule == patient.answer.schedule
    assert (
        bettered_plan(keeping_answer(reopened, reopened, better), better.answer).income == hasty.answer.income
    )


def test_a_saved_plan_is_not_taken_for_another_question():
    kept = keeping_answer(PLANT, PLANT, reply_for(PLANT, 0))
    assert kept_for(kept)
    for changes in ({"targets": Targets.stated("max", 2999)}, {"shop_type": "open"}, {"whole_units": True}):
        assert not kept_for(replace(kept, **changes))


def test_finding_a_plan_neither_stores_an_example_nor_disturbs_another_tab(database):
    reply = reply_for(PLANT, 0)
    keep(looking := Autosave(database, Work((PLANT,))), reply)
    assert not looking.id and kept_for(looking.work.project)

    one = saved(database, PLANT)
    other = opened(database, one.id)
    keep(one, reply)
    assert kept_for(opened(database, one.id).work.project)
    other.change(lambda work: work.changed(replace(work.project, name="Renamed")))
    keep(one, reply_for(PLANT, 0.5))
    assert (other.id, other.notice, one.notice) == (one.id, "", "")
    assert opened(database, one.id).work.names == ["Renamed"]


def test_damaged_plans_do_not_keep_the_work_from_opening(database):
    work_id = saved(database, keeping_answer(PLANT, PLANT, reply_for(PLANT, 0))).id
    with database.transaction() as sql:
        sql.execute("UPDATE part SET json = '[{\"question\": 1}]' WHERE name = 'answers'")
    project = opened(database, work_id).work.project
    assert project == PLANT and not project.kept_answers


def test_the_sample_of_store_4_opens_with_its_plans(database):
    with closing(sqlite3.connect(database.path)) as sql:
        sql.executescript((ROOT / "tests/samples/store-4.sql").read_text("utf-8"))
    project = opened(database, "0123456789abcdef" * 2).work.project
    assert project.kept_frontier.warm_starts and project.targets.wants_most
    for version in (project, project.scenarios[0]):
        kept, solved = kept_for(version).answer, closest_plan(version.run, version.targets, 30)
        assert (kept.income, kept.makespan) == pytest.approx((solved.income, solved.makespan))
        assert max(operation.end for operation in kept.schedule) <= kept.makespan


def test_a_saved_plan_outlasts_a_worse_one_that_was_measured_against_other_ends():
    hasty, patient = reply_for(PLANT, 0), reply_for(PLANT, 0.5)
    other_ends = replace(hasty, answer=replace(hasty.answer, _spans=Spans(9000, 7000, 9000, 7000)))
    answer = as_kept(keeping_answer(PLANT, PLANT, patient), other_ends).answer
    assert answer.income == patient.answer.income > hasty.answer.income
    assert answer.gap == hasty.answer.gap
