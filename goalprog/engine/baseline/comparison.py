"""How much better the best plans are than a planner's own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from goalprog.engine.baseline.changes import Changes, few_changes, is_later
from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.engine.baseline.worked import WorkedPlan, work_out
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import Plan
from goalprog.engine.search.deadline import Deadline
from models.errors import NoPlanError
from models.shop_types import ShopType
from models.tolerances import LEAST_CLEAR_DIFFERENCE

# Each part gets this share of the time that is left when it begins. The rest is for the few changes.
SHARE_FOR_WORKING_OUT = 0.4
SHARE_FOR_RICHEST = 0.5
SHARE_FOR_QUICKEST = 0.5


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

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints under "baseline" with --json."""
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in public.items()}


def compare(run: ShopType, own_plan: OwnPlan, time_limit: float, known: Sequence[Plan] = ()) -> Baseline:
    """Work out an own plan and compare it. `known` are plans of the same plant to start from.

    Raises InputError if the plan names something that the plant does not have.
    """
    deadline = Deadline(time_limit)
    worked = work_out(run, own_plan, SHARE_FOR_WORKING_OUT * time_limit)
    starts: list[Segment] = [*worked.warm_starts, *(warm_start_of(run, plan.candidate) for plan in known)]

    def answer_to(targets: Targets, share: float) -> Answer | None:
        try:
            # Only for want of any plan does a search go on past its share.
            answer = closest_plan(run, targets, time_limit, None, share * deadline.remaining, starts)
        except NoPlanError:
            return None
        starts.append(warm_start_of(run, answer.candidate))
        return answer

    richest = answer_to(worked.most_in_its_time, SHARE_FOR_RICHEST)
    quickest = None
    if richest and run.shop.machines:
        quickest = answer_to(worked.soonest_for_its_income, SHARE_FOR_QUICKEST)
    return baseline_of(run, worked, richest, quickest, deadline.remaining)


def baseline_of(
    run: ShopType, worked: WorkedPlan, richest: Answer | None, quickest: Answer | None, time_limit: float
) -> Baseline:
    """Return the comparison, given the answers to a worked plan's two questions, where there are any."""
    own = worked.plan
    turnover = float(np.abs(worked.incomes).sum())
    gain = time_saved = changes = None
    if richest and richest.makespan_overrun == 0:
        changes = few_changes(run, worked, richest, Deadline(time_limit))
        gain = _clear(max(richest.income - own.income, changes.gain), turnover)
    if quickest and quickest.income_shortfall == 0:
        time_saved = _clear(own.makespan - quickest.makespan, own.makespan)
    if richest and worked.is_allowed and not is_later(own, richest):
        # It is itself one of the plans that it is compared with.
        gain = max(gain or 0.0, 0.0)
        time_saved = max(time_saved or 0.0, 0.0)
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
    )


def _clear(difference: float, size: float) -> float:
    """Return a difference between figures of this size, or 0 if it may be only a search's tolerance."""
    return difference if abs(difference) > LEAST_CLEAR_DIFFERENCE * size else 0.0
