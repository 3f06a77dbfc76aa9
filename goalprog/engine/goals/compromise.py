"""One plan for several people's targets, from one goal model over all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal, get_args

import numpy as np

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.spans import NO_SPANS, Spans, find_spans
from goalprog.engine.goals.goal_set import GoalSet, Level, criteria_goals
from goalprog.engine.goals.on_frontier import least_missing
from goalprog.engine.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.engine.goals.solving import goal_solve
from goalprog.engine.goals.starting_points import StartingPoints
from goalprog.engine.goals.targets import Targets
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


@dataclass(frozen=True)
class Concession:
    """What one person gives up. `miss` is the weighted sum of the two deviations over their targets."""

    participant: str
    income_shortfall: float
    makespan_overrun: float
    miss: float


@dataclass(frozen=True)
class Compromise(Plan):
    """The plan that a group comes closest with, and what each of its members gives up."""

    participants: tuple[Concession, ...]
    # Warnings for the user.
    _notes: tuple[str, ...] = field(default=(), repr=False, compare=False)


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
    wishes = [person.targets for person in people]
    spans = NO_SPANS
    if any(targets.needs_spans for targets in wishes):
        spans = snapshot.spans if snapshot else find_spans(shop_type, deadline)
    wanted_by = deadline if patience is None else Deadline(patience)

    goal_set = _group_goals(wishes, spans, rule)
    on_curve = _fairest_on(snapshot, goal_set, wishes) if snapshot else None
    starts = StartingPoints(shop, goal_set.makespan.target, snapshot=snapshot, on_curve=on_curve)
    likely_makespan = max(targets.likely_makespan(shop) for targets in wishes)
    plan, notes = goal_solve(shop_type, goal_set, likely_makespan, starts).run(deadline, wanted_by)
    return Compromise(
        **vars(plan), participants=concessions_for(shop, spans, plan, people), _notes=tuple(notes)
    )


def concessions_for(
    shop: Shop, spans: Spans, plan: Plan, people: Sequence[Participant]
) -> tuple[Concession, ...]:
    """Return what each person would give up with any plan."""
    concessions = []
    for person in people:
        shortfall, overrun = deviations(shop, plan, person.income, person.makespan)
        income_goal, makespan_goal = criteria_goals(person.targets, spans)
        miss = income_goal.cost_per_unit * shortfall + makespan_goal.cost_per_unit * overrun
        concessions.append(Concession(person.name, shortfall, overrun, miss))
    return tuple(concessions)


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


def _group_goals(wishes: Sequence[Targets], spans: Spans, rule: Rule) -> GoalSet:
    """Return two goals for each person, with a level for the worst person's miss and one for the total."""
    # The boldest targets stand for the two criteria, so that a plan beats them only if it beats everyone's.
    boldest = Targets(
        max(targets.income for targets in wishes),
        min(targets.makespan for targets in wishes),
        fmean(targets.income_weight for targets in wishes),
        fmean(targets.makespan_weight for targets in wishes),
    )
    goals = criteria_goals(boldest, spans)
    people = []
    for number, targets in enumerate(wishes, 1):
        own_goals = criteria_goals(targets, spans, prefix=f"person {number}, ")
        places = enumerate(own_goals, start=len(goals))
        people.append({place: goal.cost_per_unit for place, goal in places if goal.weight > 0})
        goals += own_goals
    worst = Level(people, is_tie_break=rule != "minmax")
    total = Level([worst.costs_per_unit], is_tie_break=rule != "sum")
    return GoalSet(goals, [worst, total] if rule == "minmax" else [total, worst])


def _fairest_on(snapshot: Snapshot, goal_set: GoalSet, wishes: Sequence[Targets]) -> Candidate:
    makespans = np.linspace(snapshot.quickest.makespan, snapshot.richest.makespan, MAKESPANS_TRIED).tolist()
    makespans += [targets.makespan for targets in wishes]
    plans = [plan for plan in map(snapshot.best_within, makespans) if plan is not None]
    return least_missing(snapshot, goal_set, plans)
