"""One plan for several people's targets, from one goal model over all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any, Literal, get_args

import numpy as np

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.spans import NO_SPANS, Spans, find_spans
from goalprog.engine.goals.further import layout_of
from goalprog.engine.goals.goal_set import MAKESPAN, Goal, GoalSet, Level, criteria_goals
from goalprog.engine.goals.on_frontier import least_missing
from goalprog.engine.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.engine.goals.solving import goal_solve
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.goals.targets import Targets
from goalprog.engine.goals.wish_costs import Conflict, WishCost, WishStudy, study_wishes
from goalprog.engine.goals.wish_goals import goals_for, share_missed, time_for
from goalprog.engine.plan import Plan, deviations
from goalprog.engine.search.deadline import Deadline
from models.errors import InputError
from models.plan import Candidate
from models.plant.shop import Shop
from models.shop_types import ShopType

Rule = Literal["minmax", "sum"]
RULES: dict[Rule, str] = {"minmax": "Smallest worst miss", "sum": "Smallest total miss"}
# The plan to start from is sought at this many makespans along the frontier.
MAKESPANS_TRIED = 400
# A new compromise must lower the miss by this much to be worth a room's while.
WORTH_TAKING = 2e-4
# With wishes, the compromise gets this share of the time. The rest is for their costs and conflicts.
SHARE_BESIDE_A_STUDY = 0.5
STUDY_CUT_SHORT = "The time ran out before every cost and conflict of the wishes was worked out."


@dataclass(frozen=True)
class Concession:
    """What one person gives up. `miss` is the weighted sum of their misses, those of wishes included."""

    participant: str
    income_shortfall: float
    makespan_overrun: float
    miss: float


@dataclass(frozen=True)
class WishResult:
    """Whether one person gets a wish. `miss` is an amount or a time, and None if the order is declined."""

    participant: str
    wish: str
    granted: bool
    miss: float | None


@dataclass(frozen=True)
class Compromise(Plan):
    """The plan that a group comes closest with, and what each of its members gives up."""

    participants: tuple[Concession, ...]
    # Warnings for the user.
    _notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # These three are empty if nobody has a wish.
    wishes: tuple[WishResult, ...] = field(default=(), kw_only=True)
    wish_costs: tuple[WishCost, ...] = field(default=(), kw_only=True)
    conflicts: tuple[Conflict, ...] = field(default=(), kw_only=True)
    _study: WishStudy | None = field(default=None, kw_only=True, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with --json."""
        document = super().to_dict()
        if not self.wishes:
            del document["wishes"], document["wish_costs"], document["conflicts"]
        return document

    def with_study(self, study: WishStudy) -> "Compromise":
        """Internal: return the compromise with the costs and conflicts of its wishes."""
        notes = self._notes if study.is_complete else (*self._notes, STUDY_CUT_SHORT)
        return replace(self, wish_costs=study.costs, conflicts=study.conflicts, _notes=notes, _study=study)


def find_compromise(
    shop_type: ShopType,
    people: Sequence[Participant],
    rule: Rule,
    time_limit: float,
    snapshot: Snapshot | None = None,
    patience: float | None = None,
) -> Compromise:
    """Return the plan that is best under the rule. Ties go to the one that is better under the other rule."""
    _check(people, rule)
    shop = shop_type.shop
    deadline = Deadline(time_limit)
    people = [person.in_plant(shop) for person in people]
    all_targets = [person.targets for person in people]
    spans = NO_SPANS
    if any(targets.needs_spans for targets in all_targets):
        spans = snapshot.spans if snapshot else find_spans(shop_type, deadline)
    wanted_by = deadline if patience is None else Deadline(patience)

    goal_set = _group_goals(shop_type, people, spans, rule)
    on_curve = _fairest_on(snapshot, goal_set, all_targets) if snapshot else None
    starts = StartingPoints(shop, goal_set.makespan.target, snapshot=snapshot, on_curve=on_curve)
    makespans = [targets.likely_makespan(shop) for targets in all_targets]
    makespans += [time_for(shop, wish) for person in people for wish in person.wishes]
    plan, notes = goal_solve(shop_type, goal_set, max(makespans), starts).run(deadline, wanted_by)
    return Compromise(
        **vars(plan),
        participants=concessions_for(shop, spans, plan, people),
        wishes=wish_results(plan, people),
        _notes=tuple(notes),
    )


def studied_compromise(
    shop_type: ShopType,
    people: Sequence[Participant],
    rule: Rule,
    time_limit: float,
    snapshot: Snapshot | None = None,
) -> Compromise:
    """Return the compromise with the costs and conflicts of any wishes, which get a part of the time."""
    _check(people, rule)
    if not any(person.wishes for person in people):
        return find_compromise(shop_type, people, rule, time_limit, snapshot)
    deadline = Deadline(time_limit)
    plan = find_compromise(shop_type, people, rule, time_limit, snapshot, SHARE_BESIDE_A_STUDY * time_limit)
    return plan.with_study(study_wishes(shop_type, people, plan, deadline.remaining, snapshot))


def concessions_for(
    shop: Shop, spans: Spans, plan: Plan, people: Sequence[Participant]
) -> tuple[Concession, ...]:
    """Return what each person would give up with any plan."""
    concessions = []
    for person in people:
        shortfall, overrun = deviations(shop, plan, person.income, person.makespan)
        income_goal, makespan_goal = criteria_goals(person.targets, spans)
        of_targets = income_goal.cost_per_unit * shortfall + makespan_goal.cost_per_unit * overrun
        of_wishes = sum(share_missed(shop, wish, makespan_goal.divisor, plan) for wish in person.wishes)
        miss = person.weight_of_targets * of_targets + person.weight_of_a_wish * of_wishes
        concessions.append(Concession(person.name, shortfall, overrun, miss))
    return tuple(concessions)


def wish_results(plan: Plan, people: Sequence[Participant]) -> tuple[WishResult, ...]:
    """Return who would get their wishes with any plan."""
    return tuple(
        WishResult(person.name, str(wish), wish.is_granted_by(plan), wish.miss(plan))
        for person in people
        for wish in person.wishes
    )


def is_fairer(new: Sequence[Concession], old: Sequence[Concession], rule: Rule) -> bool:
    """Return whether the new concessions are better under the rule, by enough to be worth a room's while."""
    cost = max if rule == "minmax" else fmean
    return cost([person.miss for person in new]) < cost([person.miss for person in old]) - WORTH_TAKING


def _check(people: Sequence[Participant], rule: Rule) -> None:
    if rule not in get_args(Rule):
        raise InputError(f"rule must be {' or '.join(get_args(Rule))}, not {rule!r}.")
    are_participants = all(isinstance(person, Participant) for person in people)
    if not 0 < len(people) <= MOST_PARTICIPANTS or not are_participants:
        raise InputError(f"A compromise needs a list of 1 to {MOST_PARTICIPANTS} Participant objects.")


def _group_goals(shop_type: ShopType, people: Sequence[Participant], spans: Spans, rule: Rule) -> GoalSet:
    """Return each person's goals, with a level for the worst person's miss and one for the total."""
    all_targets = [person.targets for person in people]
    # The boldest targets stand for the two criteria, so that a plan beats them only if it beats everyone's.
    boldest = Targets(
        max(targets.income for targets in all_targets),
        min(targets.makespan for targets in all_targets),
        fmean(targets.income_weight for targets in all_targets),
        fmean(targets.makespan_weight for targets in all_targets),
    )
    goals = criteria_goals(boldest, spans)
    groups = []
    for number, person in enumerate(people, 1):
        own_goals = _goals_of(shop_type, person, spans, prefix=f"person {number}, ")
        places = enumerate(own_goals, start=len(goals))
        groups.append({place: goal.cost_per_unit for place, goal in places if goal.weight > 0})
        goals += own_goals
    worst = Level(groups, is_tie_break=rule != "minmax")
    total = Level([worst.costs_per_unit], is_tie_break=rule != "sum")
    return GoalSet(goals, [worst, total] if rule == "minmax" else [total, worst], layout_of(shop_type))


def _goals_of(shop_type: ShopType, person: Participant, spans: Spans, prefix: str) -> list[Goal]:
    """Return the goals of one person's targets and wishes, which share a weight of 1."""
    criteria = criteria_goals(person.targets, spans, prefix)
    goals = [replace(goal, weight=goal.weight * person.weight_of_targets) for goal in criteria]
    makespan = criteria[MAKESPAN].divisor
    for number, wish in enumerate(person.wishes, 1):
        goals += goals_for(shop_type, wish, makespan, person.weight_of_a_wish, f"{prefix}wish {number}")
    return goals


def _fairest_on(snapshot: Snapshot, goal_set: GoalSet, all_targets: Sequence[Targets]) -> Candidate:
    makespans = np.linspace(snapshot.quickest.makespan, snapshot.richest.makespan, MAKESPANS_TRIED).tolist()
    makespans += [targets.makespan for targets in all_targets]
    plans = [plan for plan in map(snapshot.best_within, makespans) if plan is not None]
    return least_missing(snapshot, goal_set, plans)
