"""Plans come back from the store with their lots and orders, and older plans gain them."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.kept import KeptAnswer, KeptFrontier
from goalprog.engine.plan import OrderResult, Plan
from goalprog.examples import example_project
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.service.keeping import keeping_answer
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study
from goalprog.whatif.trials import Trial
from goalprog.workshop.records import Option, options_from, options_json
from models.plan import Candidate, Detail, ScheduledOperation
from models.plant.configuration import Configuration
from tests.conftest import ROOT

SCHEDULE = (
    ScheduledOperation("Shaft", "Lathe", 0.0, 4.0, 1.0, 2, "A-17", 3.0, 1, 0.0),
    ScheduledOperation("Shaft", "Mill", 4.0, 6.5, 0.5, 1, "A-17", 3.0, 2, 0.0),
    ScheduledOperation("Pin", "Mill", 8.0, 9.0, 0.0, 1, "Pin 1", 10.0, 1, 1.5),
)
ORDERS = (OrderResult("A-17", True, 6.5, 0.5), OrderResult("Q-2", False, None, None))
PLAN = Plan(120.0, 9.0, {"Shaft": 3.0, "Pin": 10.0}, SCHEDULE, 0.01, lateness=0.5, orders=ORDERS)
ANSWER = Answer(**vars(PLAN), income_shortfall=0.0, makespan_overrun=1.0)
CANDIDATE = Candidate(
    9.0,
    120.0,
    PLAN.amounts,
    Configuration(
        sequence=np.array([0, 1, 4]),
        units=np.array([1, 0, 0, 0, 0]),
        visits=np.array([[0, 0], [0, 1], [1, 0], [1, 1], [2, 1]]),
        lot_names=("A-17", "Q-2", "Pin 1"),
    ),
    Detail(np.array([3.0, 0.0, 10.0]), 0.5, np.arange(4.0)),
)


@pytest.fixture
def database(tmp_path):
    with closing(Database(tmp_path)) as database:
        yield database


def opened(database, work_id):
    autosave = Autosave(database, Work(()))
    assert autosave.load(work_id)
    return autosave.work


def contents(plan):
    configuration = plan.configuration
    arrays = (plan.amounts, plan.detail.lot_amounts, configuration.visits)
    figures = (plan.income, plan.makespan, plan.lateness)
    return figures, configuration.key, configuration.lot_names, [array.tolist() for array in arrays]


def test_kept_plans_and_studies_keep_their_lots_and_orders(database):
    warm_starts = (Segment.at(CANDIDATE),)
    project = replace(
        example_project("Metalworks (made up)"),
        kept_answers=(KeptAnswer("question", ANSWER, warm_starts),),
        kept_frontier=KeptFrontier("shop", warm_starts),
    )
    figures = replace(ANSWER, quantities={}, schedule=())
    trial = Trial((Lever("incomes"), 110), figures, warm_start=warm_starts[0])
    study = Study(project.name, "basis", 100, 8, None, (100,), (trial,))
    autosave = Autosave(database, Work((project,), studies=(study,)))
    autosave.change(lambda work: work)

    work = opened(database, autosave.id)
    (kept,) = work.project.kept_answers
    (trial,) = work.studies[0].trials
    assert kept.answer == ANSWER and kept.answer.candidate.lateness == 0.5
    assert trial.answer == figures
    for segment in (*kept.warm_starts, *work.project.kept_frontier.warm_starts, trial.warm_start):
        assert contents(segment.right) == contents(CANDIDATE)


def test_a_plan_that_differs_only_by_being_less_late_is_kept_in_place_of_the_other():
    project = example_project("Metalworks (made up)")
    for lateness in (0.5, 0.0):
        candidate = replace(CANDIDATE, detail=replace(CANDIDATE.detail, lateness=lateness))
        reply = SimpleNamespace(
            answer=replace(ANSWER, lateness=lateness), warm_starts=(Segment.at(candidate),)
        )
        project = keeping_answer(project, project, reply)
    (kept,) = project.kept_answers
    assert kept.answer.lateness == kept.warm_starts[0].right.lateness == 0


def test_a_workshops_options_keep_their_lots_and_orders():
    options = [Option("With orders", PLAN), Option("Without", replace(PLAN, lateness=0.0, orders=()))]
    assert options_from(options_json(options)) == tuple(options)


def test_an_option_of_an_earlier_version_gains_lots_amounts_and_steps():
    runs = [("Paint", 5, 9), ("Saw", 0, 5)]
    schedule = [{"product": "Desk", "machine": name, "start": start, "end": end} for name, start, end in runs]
    stored = {"title": "Old", "income": 1, "makespan": 9, "quantities": {"Desk": 7}, "gap": 0}
    (option,) = options_from(json.dumps([stored | {"schedule": schedule}]))
    assert [(run.lot, run.amount, run.step, run.changeover) for run in option.plan.schedule] == [
        ("Desk", 7, 2, 0),
        ("Desk", 7, 1, 0),
    ]
    assert (option.plan.lateness, option.plan.orders) == (0, ())


def test_the_plan_in_store_4_has_the_lots_that_a_new_solve_gives_it(database):
    with closing(sqlite3.connect(database.path)) as sql:
        sql.executescript((ROOT / "tests/samples/store-4.sql").read_text("utf-8"))
    project = opened(database, "0123456789abcdef" * 2).project

    def lots(plan):
        return {(run.machine, run.lot, run.amount, run.step, run.changeover) for run in plan.schedule}

    assert lots(project.kept_answers[0].answer) == lots(closest_plan(project.run, project.targets, 30))
