"""An answer that is asked for again and again, and changes only for a better one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goalprog.frontiers.seeds import Seed, Seedbed, seed_of
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer, closest_plan
from goalprog.goals.frontier_gap import covers, gap_on
from goalprog.goals.ranking import closer
from goalprog.goals.reach import Reach, reach_of
from goalprog.goals.targets import Targets
from goalprog.search.deadline import Deadline
from models.shop_types import ShopType


@dataclass(frozen=True)
class Reply:
    answer: Answer
    # Not worked out where there is no frontier.
    reach: Reach
    # Its plans, the answer's first.
    seeds: tuple[Seed, ...]

    @property
    def is_proven(self) -> bool:
        return self.answer.status == "optimal" and self.reach.is_proven


def reply_with(
    run: ShopType,
    targets: Targets,
    snapshot: Snapshot | None,
    seeds: Sequence[Seed],
    before: Reply | None,
    patience: float,
    time_limit: float,
) -> Reply:
    """Without patience, an earlier answer stands unless a known plan is closer."""
    wanted_by, seeds = Deadline(patience), [*seeds, *(before.seeds if before else ())]

    def solved(old: Answer | None, seconds: float, known: Sequence[Seed]) -> Answer:
        if not old or seconds or _is_beaten(run, targets, old, snapshot, known):
            old = better_of(
                run, targets, closest_plan(run, targets, time_limit, snapshot, seconds, known), old
            )
        return replace(old, gap=min(old.gap, gap_on(run, snapshot, targets, old))) if snapshot else old

    seconds = (0.7 if snapshot else 1) * patience
    needs_no_search = bool(snapshot and covers(snapshot, targets))
    answer = solved(before.answer if before else None, 0 if needs_no_search else seconds, seeds)
    if needs_no_search and seconds and answer.status != "optimal":
        answer = solved(answer, seconds, seeds)
    reach = Reach(None, None, False)
    if snapshot:
        reach = reach_of(run, targets, snapshot, answer, wanted_by, seeds)
        if before and before.reach == replace(reach, is_proven=True):
            reach = before.reach
    found = [seed_of(run, plan) for plan in reach.plans]
    if found and answer.status != "optimal":
        answer = solved(answer, 0, [*found, seed_of(run, answer.candidate)])
    return Reply(answer, reach, (seed_of(run, answer.candidate), *found))


def better_of(run: ShopType, targets: Targets, new: Answer, old: Answer | None) -> Answer:
    """A gap that is proven for a plan holds for one that is no worse in any way."""
    if not old:
        return new
    is_new = closer(run, targets, new._spans)(new.candidate, old.candidate) or new._spans != old._spans
    kept, other = (new, old) if is_new else (old, new)
    covers = kept.income >= other.income - 1e-9 * abs(other.income) and kept.makespan <= other.makespan * (
        1 + 1e-9
    )
    covers &= all(a.miss <= b.miss for a, b in zip(kept.goals, other.goals, strict=False))
    return replace(kept, gap=min(kept.gap, other.gap)) if covers else kept


def _is_beaten(
    run: ShopType, targets: Targets, old: Answer, snapshot: Snapshot | None, seeds: Sequence[Seed]
) -> bool:
    plan, is_better = old.candidate, closer(run, targets, old._spans)
    if snapshot and targets.needs_spans and snapshot.spans != old._spans:
        return True
    if snapshot:
        known = [snapshot.best_within(it) for it in (targets.makespan, old.makespan)]
        known += [snapshot.quickest_earning(targets.income), *(it.right for it in snapshot.segments)]
        if any(it and is_better(it, plan) for it in known):
            return True
    return Seedbed(run, seeds).best(is_better, plan) is not plan
