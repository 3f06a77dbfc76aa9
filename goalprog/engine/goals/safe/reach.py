"""What can be had with a confidence, if one target is kept and the other is let go."""

from collections.abc import Sequence

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.reach import SECONDS_BEYOND, Reach, reach_of_extreme
from goalprog.engine.goals.targets import MOST, SOONEST, Targets
from goalprog.engine.search.deadline import Deadline
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import CLEAR_OF_ROUNDING, NOTICEABLE


def safe_reach(
    shop_type: ShopType,
    targets: Targets,
    snapshot: Snapshot,
    answer: Answer,
    wanted_by: Deadline,
    warm_starts: Sequence[Segment],
    known: Sequence[Candidate],
) -> Reach:
    """Return the best income at the makespan target and the shortest safe makespan at the income target.

    Each is that of a confirmed plan, and no worse than those that are `known` with their safe makespans.
    """
    if targets.has_extreme:
        return reach_of_extreme(targets, answer)
    # An answer that misses only one target has pursued that as far as the other allows.
    is_richest = answer.income_shortfall and not answer.makespan_overrun and not targets.goals
    is_quickest = answer.makespan_overrun and not answer.income_shortfall and not targets.goals
    questions = []
    if not is_richest and targets.makespan >= snapshot.least_makespan:
        questions.append(Targets.stated(MOST, targets.makespan))
    if not is_quickest and targets.income <= snapshot.most_income:
        questions.append(Targets.stated(targets.income, SOONEST))

    plans = [*known, answer.judged]
    for number, question in enumerate(questions):
        patience = wanted_by.remaining / (len(questions) - number)
        time_limit = max(SECONDS_BEYOND, patience)
        found = closest_plan(
            shop_type, question.under(targets.safety), time_limit, snapshot, patience, warm_starts
        )
        plans.append(found.judged)

    plans = [plan for plan in plans if plan.lateness <= answer.lateness * (1 + NOTICEABLE)]
    in_time = [plan for plan in plans if plan.makespan <= targets.makespan * (1 + CLEAR_OF_ROUNDING)]
    earning = [
        plan for plan in plans if plan.income >= targets.income - CLEAR_OF_ROUNDING * abs(targets.income)
    ]
    richest = max(in_time, key=lambda plan: plan.income, default=None)
    quickest = min(earning, key=lambda plan: plan.makespan, default=None)
    return Reach(
        richest.income if richest else None,
        quickest.makespan if quickest else None,
        is_proven=False,
        plans=tuple(plan for plan in (richest, quickest) if plan),
    )
