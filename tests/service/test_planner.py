import itertools
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import psutil
import pytest

from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import Targets
from goalprog.examples import example_project
from goalprog.importing.intake import take_in
from goalprog.project import Change
from goalprog.service.frontiers import Frontiers
from goalprog.service.planner import Planner
from goalprog.service.progress import FrontierRequest
from goalprog.service.tasks import search_frontier
from goalprog.service.visitor import Visitor
from goalprog.service.workers import Stale, never_stale
from goalprog.whatif.changes import OPEN_SHOP, changed
from models.errors import SolverError
from tests.reference.checks import assert_real_plan, income_on
from tests.reference.shops import as_csv, plant, rescaled
from tests.service.tasks import wait_for, work_until_recalled


@pytest.fixture(scope="module")
def planner():
    planner = Planner(time_limit=2)
    yield planner
    planner.close()


def test_a_frontier_is_worked_out_once_for_all_users_and_targets(planner, kuchta, monkeypatch):
    tasks, run = [], planner.quick.run
    monkeypatch.setattr(planner.quick, "run", lambda task, *rest: tasks.append(task.func) or run(task, *rest))
    for shop, makespan in ((kuchta, 100_000), (rescaled(kuchta), 102_000)):
        visitor = Visitor(planner)
        [progress] = visitor.frontiers([FrontierRequest(shop, "flow", False)])
        assert visitor.reply(progress, Targets(220_000, makespan)).answer.makespan == pytest.approx(makespan)
    assert tasks.count(search_frontier) == 1


@pytest.mark.parametrize("whole_units", [False, True])
def test_the_gap_shrinks_and_the_plan_is_never_worse_than_the_curve(planner, whole_units):
    shop, visitor, dice, gaps = plant(60), Visitor(planner), random.Random(0), []
    while True:
        [progress] = visitor.frontiers([FrontierRequest(shop, "flow", whole_units)])
        snapshot = progress.snapshot
        targets = Targets(
            dice.uniform(0.3, 1) * snapshot.richest.income, dice.uniform(0.05, 1) * snapshot.richest.makespan
        )
        reply = visitor.reply(progress, targets)
        assert_real_plan(shop, "flow", reply.answer, whole_units)
        assert reply.answer.income >= income_on(snapshot.frontier.curve, reply.answer.makespan) * (1 - 1e-7)
        assert reply.reach.income >= income_on(snapshot.frontier.curve, targets.makespan) * (1 - 1e-7)
        gaps.append(snapshot.frontier.gap)
        if progress.finished:
            break
        wait_for(visitor.has_news)
    assert whole_units or gaps[-1] < gaps[0]
    assert gaps == pytest.approx(sorted(gaps, reverse=True), abs=1e-8)


def test_a_proof_follows_a_quick_plan(planner, kuchta, monkeypatch):
    monkeypatch.setattr("goalprog.service.visitor.SLIDER_PATIENCE", 0)
    visitor, questions, targets = (
        Visitor(planner),
        [FrontierRequest(kuchta, "flow", True)],
        Targets(700, 301, goals=(FurtherGoal(f"product:{kuchta.names[0]}", "<=", 1e6),)),
    )
    wait_for(lambda: visitor.frontiers(questions)[0].finished)
    [progress] = visitor.frontiers(questions)
    assert not visitor.reply(progress, targets).is_proven and visitor.is_proving
    wait_for(lambda: visitor.has_news() and visitor.reply(progress, targets).is_proven)
    wait_for(lambda: visitor.reply(progress, targets).is_proven and not visitor.is_proving)


def test_a_proven_frontier_leaves_a_new_target_nothing_to_wait_for(planner):
    visitor, project = Visitor(planner), example_project("Metalworks (made up)")
    wait_for(lambda: visitor.frontiers([FrontierRequest.of(project)])[0].finished)
    reply = visitor.reply(visitor.shown_frontier, project.targets)
    assert reply.is_proven and not visitor.may_improve and round(reply.reach.income) == 9613


def test_a_small_plant_is_proven_however_little_of_the_processor_it_gets(monkeypatch):
    ticks = itertools.count(0, 0.1)
    clock = SimpleNamespace(monotonic=lambda: next(ticks), process_time=time.process_time)
    for module in ("goalprog.engine.search.deadline", "goalprog.service.tasks"):
        monkeypatch.setattr(f"{module}.time", clock)
    request, left = FrontierRequest.of(example_project("Printers (made up)")), 100
    while not (progress := search_frontier(request, 1, left, True)[0]).finished:
        left = progress.seconds_left
    assert progress.snapshot.frontier.status == "optimal" and next(ticks) > 200


def test_a_newer_request_drops_the_older_one(planner, kuchta, monkeypatch, tmp_path):
    visitor, large = Visitor(planner), FrontierRequest(plant(150), "flow", False)
    run, started = planner.quick.run, tmp_path / "started"

    def run_the_large_one_endlessly(task, *rest):
        return run(partial(work_until_recalled, started) if task.args[0] is large else task, *rest)

    monkeypatch.setattr(planner.quick, "run", run_the_large_one_endlessly)
    with ThreadPoolExecutor() as runs:
        older = runs.submit(visitor.frontiers, [large])
        wait_for(started.exists)
        [newer] = visitor.frontiers([FrontierRequest(kuchta, "open", False)])
        assert newer.snapshot.richest.makespan == pytest.approx(225_000)
        with pytest.raises(Stale):
            older.result()
    assert planner.frontiers.known(large) is None


def test_only_watched_frontiers_are_refined_and_a_failure_keeps_the_curve(planner, monkeypatch):
    frontiers, refined = Frontiers(planner.quick, planner.pools, 4), []

    def fail(task, _):
        refined.append(task.args[0])
        raise SolverError("It broke.")

    monkeypatch.setattr(frontiers._background, "run", fail)
    left, watched = (FrontierRequest(plant(100, seed), "flow", False) for seed in (1, 2))
    frontiers.watch("visitor", [left])
    frontiers.watch("visitor", [watched])
    first = [frontiers.get(question, bool) for question in (left, watched)][1]
    wait_for(lambda: frontiers.known(watched).finished)
    frontiers.close()
    assert refined == [watched]
    assert (frontiers.known(watched).failure, frontiers.known(watched).packed) == ("It broke.", first.packed)


def test_the_cache_is_bounded(planner, kuchta):
    frontiers = Frontiers(planner.quick, planner.pools, 4, cache_bytes=100_000)
    questions = [FrontierRequest(rescaled(kuchta, money=factor), "open", False) for factor in range(1, 21)]
    for question in questions:
        frontiers.get(question, bool)
    frontiers.close()
    assert frontiers.known(questions[-1]) and not frontiers.known(questions[0])


def test_two_visitors_get_one_answer_and_a_looser_plant_never_a_worse_one(planner):
    project = replace(take_in("", as_csv(plant(14, 3, machines=4)).encode()).project, whole_units=True)
    within = float(0.4 * (project.shop.times @ project.shop.maximums).max())
    project = replace(project, targets=Targets(1e9, within, method="lexicographic", first="makespan"))
    one, other = Visitor(planner), Visitor(planner)

    def income(visitor, version):
        [progress] = visitor.frontiers([FrontierRequest.of(version)])
        answer = visitor.reply(progress, version.targets, proves=False).answer
        assert_real_plan(version.shop, version.shop_type, answer, True)
        return answer.income

    first = income(one, project)
    [searched] = planner.answers_for([project], 0.4, never_stale)
    assert income(one, project) >= searched.income >= first
    changes = Change("speed", "M2", "%", 1), Change("machines", "M1", "+", 1), OPEN_SHOP
    for change in (*changes, Change("makespan-target", "", "%", 0.5)):
        assert income(other, changed(project, [change])) >= searched.income
    wait_for(lambda: income(one, project) == income(other, project))


def test_a_closer_look_leaves_its_plan_for_every_page(planner):
    request, targets = FrontierRequest(plant(14, machines=5), "flow", False), Targets(1e6, 300)
    planner.look_closer(planner.frontiers.get(request, bool), targets)
    wait_for(lambda: planner.answers.known(request, targets))
    found = planner.answers.known(request, targets).reply.answer
    assert_real_plan(request.shop, "flow", found)
    assert planner.pools.of(request.shop).since(0, with_frontiers=False)[0]


@pytest.mark.skipif(not hasattr(os, "nice"), reason="Windows has priority classes instead.")
def test_what_a_user_waits_for_has_ordinary_priority_and_a_proof_only_a_little_less(planner):
    def niceness(workers):
        return psutil.Process(workers.run(os.getpid, 60)).nice()

    # The last two used to have 19, at which any other busy program starved them.
    ordinary = os.nice(0)
    assert niceness(planner.quick) == niceness(planner.studies) == ordinary
    assert niceness(planner.thorough) == min(ordinary + 5, 19)
