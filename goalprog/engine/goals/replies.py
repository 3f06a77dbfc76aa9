"""An answer that is asked for again and again, and changes only for a better one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.warm_starts import WarmStarts, warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan, with_risk
from goalprog.engine.goals.frontier_gap import gap_on, proves_plans
from goalprog.engine.goals.goal_set import goal_set_of, two_targets
from goalprog.engine.goals.on_frontier import plans_at_targets
from goalprog.engine.goals.reach import Reach, reach_of
from goalprog.engine.goals.safe.frontier import Curve, safe_curve
from goalprog.engine.goals.safe.reach import safe_reach
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.watching import Figures
from models.detailed_plans import disturbs_less
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR

# Where the reach is worked out too, the answer gets this share of the time.
SHARE_FOR_THE_ANSWER = 0.7


@dataclass(frozen=True)
class Reply:
    """All that one request to a worker brings back: the answer, the reach, and their plans for the pool."""

    answer: Answer
    # It is not worked out where there is no frontier.
    reach: Reach
    # The answer's comes first.
    warm_starts: tuple[Segment, ...]
    # With a confidence and a frontier: incomes and their safe makespans, by rising makespan.
    safe_curve: Curve = ()

    @property
    def is_proven(self) -> bool:
        """Whether no further search could change anything."""
        return self.answer.status == "optimal" and self.reach.is_proven


def reply_with(
    shop_type: ShopType,
    targets: Targets,
    snapshot: Snapshot | None,
    warm_starts: Sequence[Segment],
    before: Reply | None,
    patience: float,
    time_limit: float,
) -> Reply:
    """Search for `patience` seconds. Without any, an earlier answer stands unless a known plan is closer."""
    wanted_by = Deadline(patience)
    answer = None
    if before is not None:
        answer = before.answer
        warm_starts = [*warm_starts, *before.warm_starts]
    if targets.safety:
        return _safe_reply(shop_type, targets, snapshot, warm_starts, before, patience, time_limit)

    def improved(old: Answer | None, seconds: float, known: Sequence[Segment]) -> Answer:
        best = old
        if best is None or seconds > 0 or _is_beaten(shop_type, targets, best, snapshot, known):
            new = closest_plan(shop_type, targets, time_limit, snapshot, seconds, known)
            best = better_of(shop_type, targets, new, old)
        if snapshot is None:
            return best
        return replace(best, gap=min(best.gap, gap_on(snapshot, targets, best)))

    if snapshot is None:
        answer = improved(answer, patience, warm_starts)
        return Reply(answer, Reach(None, None, False), (warm_start_of(shop_type, answer.candidate),))

    seconds = SHARE_FOR_THE_ANSWER * patience
    # Only a search finds which of several equal plans disturbs a running floor least.
    if proves_plans(snapshot, targets) and shop_type.shop.earlier is None:
        answer = improved(answer, 0, warm_starts)
        if answer.status != "optimal" and seconds > 0:
            answer = improved(answer, seconds, warm_starts)
    else:
        answer = improved(answer, seconds, warm_starts)

    reach = reach_of(shop_type, targets, snapshot, answer, wanted_by, warm_starts)
    if before is not None and before.reach == replace(reach, is_proven=True):
        # The same figures were proven before.
        reach = before.reach
    from_reach = [warm_start_of(shop_type, plan) for plan in reach.plans]
    if from_reach and answer.status != "optimal":
        answer = improved(answer, 0, [*from_reach, warm_start_of(shop_type, answer.candidate)])
    return Reply(answer, reach, (warm_start_of(shop_type, answer.candidate), *from_reach))


def _safe_reply(
    shop_type: ShopType,
    targets: Targets,
    snapshot: Snapshot | None,
    warm_starts: Sequence[Segment],
    before: Reply | None,
    patience: float,
    time_limit: float,
) -> Reply:
    """Return the reply to a question with a confidence."""
    assert targets.safety
    wanted_by = Deadline(patience)
    seconds = patience if snapshot is None or targets.has_extreme else SHARE_FOR_THE_ANSWER * patience
    found = closest_plan(shop_type, targets, time_limit, snapshot, seconds, warm_starts)
    answer = better_of(shop_type, targets, found, before.answer if before else None)
    own_start = warm_start_of(shop_type, answer.candidate)
    if snapshot is None:
        return Reply(answer, Reach(None, None, False), (own_start,))

    known = before.reach.plans if before else ()
    reach = safe_reach(shop_type, targets, snapshot, answer, wanted_by, [*warm_starts, own_start], known)
    from_reach = [warm_start_of(shop_type, plan) for plan in reach.plans]
    goal_set = goal_set_of(shop_type, targets, answer._spans)
    if any(goal_set.is_closer(plan, answer.judged) for plan in reach.plans):
        found = closest_plan(shop_type, targets, time_limit, snapshot, 0.0, from_reach)
        answer = better_of(shop_type, targets, found, answer)
    curve = safe_curve(shop_type, snapshot, targets.safety, answer.judged, *reach.plans)
    return Reply(answer, reach, (warm_start_of(shop_type, answer.candidate), *from_reach), curve)


def better_of(shop_type: ShopType, targets: Targets, new: Answer, old: Answer | None) -> Answer:
    """Return the closer of two answers, or else the one that disturbs the floor less.

    A gap that is proven for a plan holds for one that is no worse.
    """
    if old is None:
        return new
    if targets.safety and old.schedule and old.risk is None:
        # A stored answer comes without the figures of its runs.
        old = with_risk(shop_type.shop, shop_type.name, old, targets, targets.safety)
    goal_set = goal_set_of(shop_type, targets, new._spans)
    # An answer that was measured against other spans is the answer to another question.
    is_calmer = disturbs_less(shop_type.detailed, new.candidate, old.candidate)
    if (
        new._spans != old._spans
        or goal_set.is_closer(new.judged, old.judged)
        or (is_calmer and not goal_set.is_closer(old.judged, new.judged))
    ):
        kept, other = new, old
    else:
        kept, other = old, new
    if targets.safety:
        kept = replace(kept, _ordinary=_closer_ordinary(targets, new, old))
    if _is_no_worse(kept, other):
        return replace(kept, gap=min(kept.gap, other.gap))
    return kept


def _closer_ordinary(targets: Targets, new: Answer, old: Answer) -> Figures | None:
    """Return the closer of the answers without a confidence that two searches have found beside their own."""
    if new._ordinary is None or old._ordinary is None:
        return new._ordinary or old._ordinary
    values, old_values = ([figures.income, figures.makespan] for figures in (new._ordinary, old._ordinary))
    if new._ordinary.lateness != old._ordinary.lateness:
        return min(new._ordinary, old._ordinary, key=lambda figures: figures.lateness)
    # The figures do not say how further goals are met, so then the better proven answer stands.
    if targets.goals:
        return min(old._ordinary, new._ordinary, key=lambda figures: figures.gap)
    return new._ordinary if two_targets(targets, new._spans).are_closer(values, old_values) else old._ordinary


def _is_no_worse(answer: Answer, other: Answer) -> bool:
    earns_as_much = answer.income >= other.income - ROUNDING_ERROR * abs(other.income)
    is_as_quick = answer.judged.makespan <= other.judged.makespan * (1 + ROUNDING_ERROR)
    misses_no_more = all(
        own.miss <= theirs.miss for own, theirs in zip(answer.goals, other.goals, strict=False)
    )
    # The other's gap says nothing of plans that are later than it, nor of a plan that is.
    is_as_late = abs(answer.lateness - other.lateness) <= ROUNDING_ERROR * other.makespan
    return earns_as_much and is_as_quick and misses_no_more and is_as_late


def _is_beaten(
    shop_type: ShopType,
    targets: Targets,
    old: Answer,
    snapshot: Snapshot | None,
    warm_starts: Sequence[Segment],
) -> bool:
    """Return whether the frontier or a warm start has a closer plan than the old answer."""
    plan = old.candidate
    goal_set = goal_set_of(shop_type, targets, old._spans)
    if snapshot is not None:
        if targets.needs_spans and snapshot.spans != old._spans:
            return True
        on_curve = [snapshot.best_within(old.makespan), *plans_at_targets(snapshot, goal_set)]
        on_curve += [segment.right for segment in snapshot.segments]
        if any(known is not None and goal_set.is_closer(known, plan) for known in on_curve):
            return True
    return WarmStarts(shop_type, warm_starts).best(goal_set.is_closer, plan) is not plan
