"""An own plan's comparison, worked out in worker processes and shared by every page and report.

The best plans come from the planner's answers, so they are those that the chart and the sliders show.
"""

from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple

from goalprog.engine.baseline.comparison import Baseline, baseline_of
from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.engine.baseline.worked import WorkedPlan, reworked, work_out
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.service.background import Job
from goalprog.service.planner import Planner
from goalprog.service.progress import FrontierRequest, Progress
from goalprog.service.remembering import remembered, replace_remembered
from goalprog.service.workers import Result, never_stale

# Shares of the planner's time limit. A small plant is done long before they are up.
SHARE_FOR_WORKING_OUT = 0.3
SHARE_FOR_EACH_ANSWER = 0.15
SHARE_FOR_CHANGES = 0.15
# While the frontier is still being refined, the searches get this share of those times.
SHARE_WHILE_REFINING = 0.1


class Asked(NamedTuple):
    """The arguments of `Background.outcome` that follow the place."""

    question: Hashable
    job: Job[Baseline]
    version: Hashable


def asked(planner: Planner, progress: Progress, own_plan: OwnPlan) -> Asked:
    """Return the background job for a comparison. It is done again whenever the frontier improves."""
    job = partial(comparison, planner, progress, own_plan)
    return Asked(_key(progress.request, own_plan), job, (hash(progress.packed), progress.finished))


def comparison(
    planner: Planner, progress: Progress, own_plan: OwnPlan, is_stale: Callable[[], bool] = never_stale
) -> Baseline:
    """Wait for the comparison with the plans of this frontier's plant. It takes only low-priority workers.

    Raises InputError if the own plan names something that the plant does not have.
    """
    request = progress.request
    time_limit = planner.time_limit
    pool = planner.pools.of(request.shop)
    key = _key(request, own_plan)

    def in_worker(task: Callable[[], Result]) -> Result:
        return planner.studies.run(task, time_limit, is_stale)

    working_out = partial(_work_out, request, own_plan, SHARE_FOR_WORKING_OUT * time_limit)
    worked = remembered(planner, key, lambda: in_worker(working_out))
    seconds = time_limit if progress.finished else SHARE_WHILE_REFINING * time_limit

    def answer_to(targets: Targets) -> Answer:
        patience = SHARE_FOR_EACH_ANSWER * seconds
        return planner.answers.get(request, progress, targets, patience, planner.studies, is_stale).answer

    def best_plans(own: WorkedPlan) -> tuple[Answer, Answer | None]:
        # So no frontier stays below a plan that the planner already has.
        pool.add(own.warm_starts)
        richest = answer_to(own.most_in_its_time)
        return richest, answer_to(own.soonest_for_its_income) if request.shop.machines else None

    richest, quickest = best_plans(worked)
    found_plans = [plan for plan in (richest, quickest) if plan]
    if not worked.is_proven and (better := in_worker(partial(_rework, request, worked, found_plans))):
        worked = better
        replace_remembered(planner, key, worked)
        richest, quickest = best_plans(worked)
    figures = tuple((plan.income, plan.makespan, plan.status) for plan in (richest, quickest) if plan)
    comparing = partial(_compare, request, worked, richest, quickest, SHARE_FOR_CHANGES * seconds)
    baseline, found = remembered(planner, (worked, figures, seconds), lambda: in_worker(comparing))
    pool.add(found)
    return baseline


def _key(request: FrontierRequest, own_plan: OwnPlan) -> Hashable:
    return request.shop.fingerprint, request.shop_type, request.whole_units, own_plan


def _work_out(request: FrontierRequest, own_plan: OwnPlan, seconds: float) -> WorkedPlan:
    return work_out(request.run, own_plan, seconds)


def _rework(request: FrontierRequest, worked: WorkedPlan, plans: list[Answer]) -> WorkedPlan | None:
    return reworked(request.run, worked, plans)


def _compare(
    request: FrontierRequest, worked: WorkedPlan, richest: Answer, quickest: Answer | None, seconds: float
) -> tuple[Baseline, list[Segment]]:
    """Return the comparison, and the plan of its few changes if that beats the best one so far."""
    run = request.run
    baseline = baseline_of(run, worked, richest, quickest, seconds)
    changes = baseline._changes
    if changes and changes.plan.income > richest.income:
        return baseline, [warm_start_of(run, changes.plan.candidate)]
    return baseline, []
