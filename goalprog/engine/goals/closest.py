"""The plan that comes closest to an income target and a makespan target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.spans import NO_SPANS, Spans, find_spans
from goalprog.engine.frontiers.warm_starts import WarmStarts, warm_start_of
from goalprog.engine.goals.further import GoalResult, result_of
from goalprog.engine.goals.goal_set import GoalSet, goal_set_of, two_targets
from goalprog.engine.goals.on_frontier import closest_on
from goalprog.engine.goals.safe.gap import safe_gap
from goalprog.engine.goals.safe.solving import SafeSolve
from goalprog.engine.goals.solving import goal_solve
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.goals.targets import MOST, Targets
from goalprog.engine.plan import Plan, deviations
from goalprog.engine.risk.assessment import Risk, assess
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.watching import Figures
from goalprog.figures import plain
from models.errors import UnboundedError
from models.plan import Candidate
from models.plant.shop import Shop
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR, WIDEST_GAP

# A frontier's range under this share of its values is too narrow to measure misses against.
TRIVIAL_SPAN = 1e-3
# With a confidence, the rest of the time is for the gap.
SHARE_FOR_SAFE_SEARCH = 0.95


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
    # How it fares when times vary, if a spread is given. With a confidence, the goals judge it by its safe
    # makespan, and the overrun is that of the safe makespan too.
    risk: Risk | None = field(default=None, kw_only=True)
    safe_makespan: float | None = field(default=None, kw_only=True)
    # The planner's own plan, worked out and compared, if one was given. It is a `Baseline`.
    baseline: Any = field(default=None, kw_only=True)
    # With a confidence, the figures of the answer that the same targets get without one.
    _ordinary: Figures | None = field(default=None, kw_only=True, repr=False, compare=False)
    # Warnings for the user.
    _notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # The spans that its misses were measured against, if any were.
    _spans: Spans = field(default=NO_SPANS, repr=False, compare=False)

    @property
    def judged(self) -> Candidate:
        """Internal: the plan as the goals see it, which is with its safe makespan if it has one."""
        if self.safe_makespan is None:
            return self.candidate
        return replace(self.candidate, makespan=self.safe_makespan)

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with --json."""
        document = super().to_dict()
        if self.risk is None:
            del document["risk"]
        else:
            document["risk"] = dict(vars(self.risk))
        if self.safe_makespan is None:
            del document["safe_makespan"]
        if self.baseline is None:
            del document["baseline"]
        else:
            document["baseline"] = self.baseline.to_dict()
        return document


def with_risk(
    shop: Shop, shop_type: str, answer: Answer, targets: Targets, variability: Variability | None
) -> Answer:
    """Return the answer with the `risk` and the `safe_makespan` that a variability asks for."""
    if variability is None:
        return replace(answer, risk=None, safe_makespan=None)
    assessment = assess(shop, shop_type, answer, variability.spread)
    safe = None if variability.confidence is None else assessment.safe_makespan(variability.confidence)
    return replace(answer, risk=assessment.risk(targets.deadline), safe_makespan=safe)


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
    deadline = Deadline(time_limit)
    spans = NO_SPANS
    wants_both_extremes = targets.wants_most and targets.wants_soonest
    if targets.needs_spans or wants_both_extremes:
        spans = snapshot.spans if snapshot else find_spans(shop_type, deadline)
    if wants_both_extremes and math.isinf(spans.most_income):
        raise UnboundedError("More time always earns more in this plant. Give one of the targets a number.")
    wanted_by = deadline if patience is None else Deadline(patience)

    question = _Question(shop_type, targets, spans, snapshot, deadline)
    if targets.safety:
        return question.safe_answer(targets.safety, wanted_by, warm_starts)
    return question.answer_with(*question.solve(wanted_by, warm_starts))


class _Question:
    """Some targets, with all that a search for their closest plan goes by."""

    def __init__(
        self,
        shop_type: ShopType,
        targets: Targets,
        spans: Spans,
        snapshot: Snapshot | None,
        deadline: Deadline,
    ) -> None:
        self._shop_type = shop_type
        self._targets = targets
        self._spans = spans
        self._snapshot = snapshot
        self._deadline = deadline
        self._goal_set = goal_set_of(shop_type, targets, spans)

    def solve(
        self, wanted_by: Deadline, warm_starts: Sequence[Segment], stretch: float = 1.0
    ) -> tuple[Plan, list[str]]:
        """Return the closest plan if every makespan were longer by a factor, and any notes on it."""
        shop_type, snapshot, targets = self._shop_type, self._snapshot, self._targets
        goal_set = self._goal_set.stretched(stretch)
        on_curve = None
        if snapshot:
            on_curve = closest_on(snapshot, two_targets(targets, self._spans).stretched(stretch))
        starts = _starting_points(shop_type, goal_set, warm_starts, snapshot, on_curve)
        likely_makespan = targets.likely_makespan(shop_type.shop) / stretch
        return goal_solve(shop_type, goal_set, likely_makespan, starts).run(self._deadline, wanted_by)

    def answer_with(self, plan: Plan, notes: list[str], judged_makespan: float | None = None) -> Answer:
        """Return a plan with how it meets the targets."""
        shop_type, targets = self._shop_type, self._targets
        judged = plan if judged_makespan is None else replace(plan, makespan=judged_makespan)
        misses = deviations(shop_type.shop, judged, targets.income, targets.makespan)
        shortfall, overrun = targets.reported_misses(*misses)
        return Answer(
            **vars(plan),
            income_shortfall=shortfall,
            makespan_overrun=overrun,
            goals=tuple(result_of(shop_type, goal, plan.candidate) for goal in targets.goals),
            _notes=(*notes, *span_notes(targets, self._spans)),
            _spans=self._spans,
        )

    def safe_answer(self, safety: Variability, wanted_by: Deadline, warm_starts: Sequence[Segment]) -> Answer:
        """Return the plan that is closest by its safe makespan."""
        shop_type = self._shop_type

        def solve(stretch: float, seconds: float, known: Sequence[Segment]) -> tuple[Plan, list[str]]:
            return self.solve(Deadline(seconds), known, stretch)

        search = SafeSolve(shop_type, self._goal_set, safety, solve, warm_starts, self._snapshot)
        best, ordinary = search.run(wanted_by.share(SHARE_FOR_SAFE_SEARCH))
        try:
            richest = self._richest_in_time_of(best.judged, ordinary, wanted_by)
            gap = safe_gap(self._goal_set, best.judged, ordinary, richest)
        except OutOfTime:
            gap = WIDEST_GAP
        answer = self.answer_with(replace(best.plan, gap=gap), best.notes, best.judged.makespan)
        # A large plant's later searches may have bettered the first, which had only a share of the time.
        planned = search.closest_as_planned()
        figures = Figures(planned.income, planned.makespan, ordinary.gap, planned.lateness)
        return replace(
            with_risk(shop_type.shop, shop_type.name, answer, self._targets, safety), _ordinary=figures
        )

    def _richest_in_time_of(self, judged: Candidate, ordinary: Plan, wanted_by: Deadline) -> Plan:
        """Return a plan whose income and gap bound the income of all that miss no more than this one."""
        targets = self._targets
        seeks_income = targets.must == "makespan" and ordinary.income < targets.income and not targets.goals
        if seeks_income and judged.makespan <= targets.makespan * (1 + ROUNDING_ERROR):
            return ordinary
        # Of two plans that meet both targets, the slower is not better for earning more.
        beats_both = judged.income >= targets.income and judged.makespan <= targets.makespan
        longest = judged.makespan if beats_both else max(judged.makespan, targets.makespan)
        shop_type = self._shop_type
        question = _Question(
            shop_type, Targets.stated(MOST, longest), NO_SPANS, self._snapshot, self._deadline
        )
        return question.solve(wanted_by, [warm_start_of(shop_type, judged)])[0]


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
