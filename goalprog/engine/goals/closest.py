"""The plan that comes closest to an income target and a makespan target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.spans import NO_SPANS, Spans, find_spans
from goalprog.engine.frontiers.warm_starts import WarmStarts
from goalprog.engine.goals.further import GoalResult, result_of
from goalprog.engine.goals.goal_set import GoalSet, goal_set_of, two_targets
from goalprog.engine.goals.on_frontier import closest_on
from goalprog.engine.goals.solving import goal_solve
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import Plan, deviations
from goalprog.engine.search.deadline import Deadline
from goalprog.figures import plain
from models.errors import UnboundedError
from models.plan import Candidate
from models.shop_types import ShopType

# A frontier's range under this share of its values is too narrow to measure misses against.
TRIVIAL_SPAN = 1e-3


@dataclass(frozen=True)
class LimitPrice:
    """How much of one limit a plan uses, and what one more unit of it would earn."""

    name: str
    used: float
    limit: float
    income_per_unit: float | None
    basis: str | None


@dataclass(frozen=True)
class Answer(Plan):
    """The closest plan. `gap` is a proven limit on how much better any plan could be."""

    income_shortfall: float
    makespan_overrun: float
    goals: tuple[GoalResult, ...] = ()
    limits: tuple[LimitPrice, ...] = ()
    # Warnings for the user.
    _notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # The spans that its misses were measured against, if any were.
    _spans: Spans = field(default=NO_SPANS, repr=False, compare=False)


def closest_plan(
    shop_type: ShopType,
    targets: Targets,
    time_limit: float,
    snapshot: Snapshot | None = None,
    patience: float | None = None,
    warm_starts: Sequence[Segment] = (),
) -> Answer:
    """Search for `patience` seconds, and past that, up to the time limit, only for want of any plan or bound.

    The answer is no worse than any plan of the snapshot, or any warm start that fits.
    """
    shop = shop_type.shop
    deadline = Deadline(time_limit)
    spans = NO_SPANS
    wants_both_extremes = targets.wants_most and targets.wants_soonest
    if targets.needs_spans or wants_both_extremes:
        spans = snapshot.spans if snapshot else find_spans(shop_type, deadline)
    if wants_both_extremes and math.isinf(spans.most_income):
        raise UnboundedError("More time always earns more in this plant. Give one of the targets a number.")
    wanted_by = deadline if patience is None else Deadline(patience)

    goal_set = goal_set_of(shop_type, targets, spans)
    on_curve = closest_on(snapshot, two_targets(targets, spans)) if snapshot else None
    starts = _starting_points(shop_type, goal_set, warm_starts, snapshot, on_curve)
    plan, notes = goal_solve(shop_type, goal_set, targets.likely_makespan(shop), starts).run(
        deadline, wanted_by
    )
    shortfall, overrun = targets.reported_misses(*deviations(shop, plan, targets.income, targets.makespan))
    return Answer(
        **vars(plan),
        income_shortfall=shortfall,
        makespan_overrun=overrun,
        goals=tuple(result_of(shop_type, goal, plan.candidate) for goal in targets.goals),
        _notes=(*notes, *span_notes(targets, spans)),
        _spans=spans,
    )


def _starting_points(
    shop_type: ShopType,
    goal_set: GoalSet,
    warm_starts: Sequence[Segment],
    snapshot: Snapshot | None,
    on_curve: Candidate | None,
) -> StartingPoints:
    plans = []
    configurations = []
    if warm_starts:
        known = WarmStarts(shop_type, warm_starts)
        best = known.best(goal_set.is_closer)
        if best is not None:
            configurations.append(best.configuration)
            if on_curve is None or not goal_set.is_closer(on_curve, best):
                plans.append(best)
        configurations.append(known.promising_configuration(goal_set.is_closer))
    distinct = {
        configuration.key: configuration for configuration in configurations if configuration is not None
    }
    return StartingPoints(
        shop_type.shop, goal_set.makespan.target, plans, list(distinct.values()), snapshot, on_curve
    )


def span_notes(targets: Targets, spans: Spans) -> list[str]:
    """Return warnings about measuring the misses against the frontier's range, where that is asked for."""
    if targets.scale != "range":
        return []
    if math.isinf(spans.income):
        return ["The frontier has no end and so no range. Each miss counts as a share of its target instead."]
    notes = []
    for name, span, top in (
        ("income", spans.income, spans.most_income),
        ("makespan", spans.makespan, spans.longest),
    ):
        if 0 < span < TRIVIAL_SPAN * abs(top):
            notes.append(
                f"The frontier's range of {name} is only {plain(span)}, beside values of {plain(top)}. "
                f"Measured against that range, a trifle of {name} outweighs much else. "
                "Consider measuring each miss against its target."
            )
    return notes
