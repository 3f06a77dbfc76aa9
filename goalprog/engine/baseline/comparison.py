"""How much better the best plans are than a planner's own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from goalprog.engine.baseline.arranging import LEAST_SECONDS
from goalprog.engine.baseline.breaks import stretched
from goalprog.engine.baseline.changes import Changes, few_changes, is_later
from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.engine.baseline.worked import WorkedPlan, reworked, work_out
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import Plan
from goalprog.engine.search.deadline import Deadline
from models.errors import NoPlanError, SolverError
from models.shop_types import ShopType, run_as
from models.tolerances import LEAST_CLEAR_DIFFERENCE

# Each part gets this share of the time that is left when it begins. The rest is for the few changes.
SHARE_FOR_WORKING_OUT = 0.4
SHARE_FOR_EACH_ANSWER = 0.5


@dataclass(frozen=True)
class Baseline:
    """A planner's own plan, worked out and held against the best plans."""

    income: float
    makespan: float
    # The limits of machines and resources that it breaks, named as in an answer's `limits`.
    breaks: tuple[str, ...]
    # The best income within its makespan, less its own. None if no plan is known that is as quick.
    gain: float | None
    # Its makespan, less the shortest that earns as much. None if no plan is known that does.
    time_saved: float | None
    # What else it does not keep, as in "min:", "max:", "min lot:", "step:" or "lots:" and a product, or
    # "order:" or "due:" and an order.
    other_breaks: tuple[str, ...]
    # Whether its arrangement and both comparisons are proven.
    is_proven: bool
    _worked: WorkedPlan = field(repr=False, compare=False)
    # The best plans that were found for its makespan and for its income, even if they miss that figure.
    _richest: Answer | None = field(repr=False, compare=False)
    _quickest: Answer | None = field(repr=False, compare=False)
    _changes: Changes | None = field(repr=False, compare=False)
    # Where it gains nothing only because it breaks limits: the best plan that may break them as far.
    _stretched: Answer | None = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints under "baseline" with --json."""
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in public.items()}


def compare(run: ShopType, own_plan: OwnPlan, time_limit: float, known: Sequence[Plan] = ()) -> Baseline:
    """Work out an own plan and compare it. `known` are plans of the same plant to start from.

    Raises InputError if the plan names something that the plant does not have.
    """
    deadline = Deadline(time_limit)
    worked = work_out(run, own_plan, SHARE_FOR_WORKING_OUT * time_limit, known)
    starts: list[Segment] = [*worked.warm_starts, *(warm_start_of(run, plan.candidate) for plan in known)]

    def answer_to(targets: Targets, share: float) -> Answer | None:
        try:
            # Only for want of any plan does a search go on past its share.
            answer = closest_plan(run, targets, time_limit, None, share * deadline.remaining, starts)
        except NoPlanError:
            return None
        starts.append(warm_start_of(run, answer.candidate))
        return answer

    def best_plans(own: WorkedPlan, share: float) -> tuple[Answer | None, Answer | None]:
        richest = answer_to(own.most_in_its_time, share)
        if richest is None or not run.shop.machines:
            return richest, None
        return richest, answer_to(own.soonest_for_its_income, share)

    richest, quickest = best_plans(worked, SHARE_FOR_EACH_ANSWER)
    if better := reworked(run, worked, [plan for plan in (richest, quickest) if plan]):
        worked = better
        starts += worked.warm_starts
        richest, quickest = best_plans(worked, 0.0)
    return baseline_of(run, worked, richest, quickest, deadline.remaining)


def baseline_of(
    run: ShopType, worked: WorkedPlan, richest: Answer | None, quickest: Answer | None, time_limit: float
) -> Baseline:
    """Return the comparison, given the answers to a worked plan's two questions, where there are any."""
    own = worked.plan
    turnover = float(np.abs(worked.incomes).sum())
    deadline = Deadline(time_limit)
    gain = time_saved = changes = None
    if richest and richest.makespan_overrun == 0:
        changes = few_changes(run, worked, richest, deadline)
        gain = _clear(max(richest.income - own.income, changes.gain), turnover)
    if quickest and quickest.income_shortfall == 0:
        time_saved = _clear(own.makespan - quickest.makespan, own.makespan)
    if richest and worked.is_allowed and not is_later(own, richest):
        # It is itself one of the plans that it is compared with.
        gain = max(gain or 0.0, 0.0)
        time_saved = max(time_saved or 0.0, 0.0)
    like_for_like = None if gain and gain > 0 else _richer_when_stretched(run, worked, deadline)
    answers = filter(None, (richest, quickest))
    return Baseline(
        own.income,
        own.makespan,
        tuple(broken.name for broken in worked.breaks if broken.is_limit),
        gain,
        time_saved,
        tuple(broken.name for broken in worked.breaks if not broken.is_limit),
        worked.is_proven and all(answer.status == "optimal" for answer in answers),
        worked,
        richest,
        quickest,
        changes,
        like_for_like,
    )


def _richer_when_stretched(run: ShopType, worked: WorkedPlan, deadline: Deadline) -> Answer | None:
    """Return a plan that earns more in the same time, with limits that are as loose as the own plan needs."""
    shop = stretched(run.shop, worked.breaks)
    if shop is None:
        return None
    try:
        loose = run_as(shop, run.name, run.whole_units, int(run.random.integers(2**32)))
        seconds = max(deadline.remaining, LEAST_SECONDS)
        answer = closest_plan(loose, worked.most_in_its_time, seconds, warm_starts=[worked.as_written])
    except (NoPlanError, SolverError):
        return None
    gain = _clear(answer.income - worked.plan.income, float(np.abs(worked.incomes).sum()))
    return answer if gain > 0 and answer.makespan_overrun == 0 else None


def _clear(difference: float, size: float) -> float:
    """Return a difference between figures of this size, or 0 if it may be only a search's tolerance."""
    return difference if abs(difference) > LEAST_CLEAR_DIFFERENCE * size else 0.0
