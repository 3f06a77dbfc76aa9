"""The plan that comes closest to an income target and a makespan target."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from goalprog.figures import plain
from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.seeds import Seed, Seedbed
from goalprog.frontiers.snapshot import Snapshot
from goalprog.frontiers.spans import NO_SPANS, Spans, find_spans
from goalprog.goals.further import FurtherGoal, GoalResult, terms_of
from goalprog.goals.hints import closest_candidate, hints_from, no_hints
from goalprog.goals.model import Goal, levels_of
from goalprog.goals.preemptive import PreemptiveSolve
from goalprog.goals.proven import ProvenPlan, deviations
from goalprog.goals.ranking import closer
from goalprog.goals.rescaling import solved_to_scale
from goalprog.goals.targets import Targets
from goalprog.search.deadline import Deadline
from goalprog.search.linear import beyond_rounding
from goalprog.search.program import Program
from models.formulations.production import total
from models.plant.configuration import Configuration
from models.plant.operations import Operations
from models.plant.shop import Vector
from models.shop_types import ShopType

# As a share of the values that it spans.
TRIVIAL_SPAN = 1e-3


@dataclass(frozen=True)
class LimitPrice:
    name: str
    used: float
    limit: float
    income_per_unit: float | None
    basis: str | None


@dataclass(frozen=True)
class Answer(ProvenPlan):
    """The closest plan. `gap` is a proven limit on how much better any plan could be."""

    income_shortfall: float
    makespan_overrun: float
    goals: tuple[GoalResult, ...] = ()
    limits: tuple[LimitPrice, ...] = ()
    _configuration: Configuration | None = field(default=None, repr=False, compare=False)
    _notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # What each miss was divided by: the two targets', then each side of each further goal.
    _divisors: tuple[float, ...] = field(default=(), repr=False, compare=False)
    _spans: Spans = field(default=NO_SPANS, repr=False, compare=False)

    @property
    def candidate(self) -> Candidate:
        """Internal: the plan as a search takes it."""
        return Candidate(self.makespan, self.income, self.amounts, self._configuration)


def closest_plan(
    shop_type: ShopType,
    targets: Targets,
    time_limit: float,
    snapshot: Snapshot | None = None,
    patience: float | None = None,
    seeds: Sequence[Seed] = (),
) -> Answer:
    """Search for `patience` seconds, and past that, up to the time limit, only for want of any plan.

    The answer is no worse than any plan of the snapshot, or any seed that fits.
    """
    shop, deadline, spans = shop_type.shop, Deadline(time_limit), NO_SPANS
    if targets.needs_spans:
        spans = snapshot.spans if snapshot else find_spans(shop_type, deadline)
    worst_only = targets.method == "minmax"
    wanted_by = deadline if patience is None else Deadline(patience)

    known, leads, divisors, is_better = [], [], list[float](), closer(shop_type, targets, spans)
    if seeds:
        bed = Seedbed(shop_type, seeds)
        known = [*filter(None, [bed.best(is_better)])]
        leads = [*filter(None, [*(it.configuration for it in known), bed.lead(is_better)])]
        leads = [*{it.key: it for it in leads}.values()]

    def solve_of(program: Program) -> PreemptiveSolve:
        income, makespan = criteria_of(program, targets, spans)
        goals = [income, makespan, *_further(program, targets)]
        start = snapshot and closest_candidate(snapshot, income, makespan, worst_only)
        hints = hints_from(snapshot, shop_type, start, income, makespan) if snapshot and start else no_hints
        levels, divisors[:] = levels_of(goals, worst_only), [goal.divisor for goal in goals]
        # Of plans that miss equally little, the solve keeps the first that it is given.
        first = [it for it in known if not (start and is_better(start, it))]
        return PreemptiveSolve(program, goals, levels, wanted_by, lambda it: [*first, *hints(it)], leads)

    plan, lots, notes = solved_to_scale(shop_type, deadline, targets.likely_makespan(shop), solve_of)
    shortfall, overrun = deviations(shop, plan, targets.income, targets.makespan)
    return Answer(
        **vars(plan),
        income_shortfall=shortfall,
        makespan_overrun=overrun,
        goals=tuple(_result(shop_type.operations, goal, plan.amounts) for goal in targets.goals),
        _configuration=lots.configuration,
        _spans=spans,
        _divisors=tuple(divisors),
        _notes=(*notes, *span_notes(targets, spans)),
    )


def criteria_of(
    program: Program, targets: Targets, spans: Spans, is_criterion: bool = True
) -> tuple[Goal, Goal]:
    """The goals for the income and the makespan."""
    model, sizes = program.model, program.sizes
    (per_income, per_time), (first, second) = (
        targets.divisors(spans.income, spans.makespan),
        targets.priorities,
    )
    return (
        Goal(
            model.income,
            1,
            targets.income,
            sizes.income,
            per_income,
            targets.income_weight,
            first,
            is_criterion,
        ),
        Goal(
            model.makespan,
            -1,
            targets.makespan,
            sizes.makespan,
            per_time,
            targets.makespan_weight,
            second,
            is_criterion,
        ),
    )


def span_notes(targets: Targets, spans: Spans) -> list[str]:
    if targets.scale != "range":
        return []
    if math.isinf(spans.income):
        return ["The frontier has no end and so no range. Each miss counts as a share of its target instead."]
    return [
        f"The frontier's range of {name} is only {plain(span)}, beside values of {plain(top)}. "
        f"Measured against that range, a trifle of {name} outweighs much else. "
        "Consider measuring each miss against its target."
        for name, span, top in (
            ("income", spans.income, spans.most_income),
            ("makespan", spans.makespan, spans.longest),
        )
        if 0 < span < TRIVIAL_SPAN * abs(top)
    ]


def _further(program: Program, targets: Targets) -> Iterator[Goal]:
    for goal in targets.goals:
        terms = terms_of(program.operations, goal.of)
        expression, size = total(program.model, terms), program.size_of(terms)
        for way in goal.directions:
            yield Goal(
                expression,
                way,
                goal.target,
                size,
                abs(goal.target) or size,
                goal.weight,
                goal.priority,
                False,
                terms,
            )


def _result(operations: Operations, goal: FurtherGoal, amounts: Vector) -> GoalResult:
    terms, values = terms_of(operations, goal.of), operations.values(amounts)
    value = float(terms @ values)
    return GoalResult(goal.of, value, beyond_rounding(goal.miss(value), float(abs(terms) @ values)))
