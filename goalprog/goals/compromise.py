"""One plan for several people's targets, from one goal model over all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal, get_args

import numpy as np

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.snapshot import Snapshot
from goalprog.frontiers.spans import NO_SPANS, Spans, find_spans
from goalprog.goals.closest import criteria_of
from goalprog.goals.hints import hints_from, no_hints
from goalprog.goals.model import Level
from goalprog.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.goals.preemptive import PreemptiveSolve
from goalprog.goals.proven import ProvenPlan, deviations
from goalprog.goals.rescaling import solved_to_scale
from goalprog.goals.targets import Targets
from goalprog.search.deadline import Deadline
from goalprog.search.program import Program
from models.errors import InputError
from models.plan import Plan
from models.plant.configuration import Configuration
from models.plant.shop import Shop
from models.shop_types import ShopType

Rule = Literal["minmax", "sum"]
RULES: dict[Rule, str] = {"minmax": "Smallest worst miss", "sum": "Smallest total miss"}
CANDIDATES_TRIED = 400
WORTH_TAKING = 2e-4


@dataclass(frozen=True)
class Concession:
    """What one person gives up. `miss` is the weighted sum of the two deviations over their targets."""

    participant: str
    income_shortfall: float
    makespan_overrun: float
    miss: float


@dataclass(frozen=True)
class Compromise(ProvenPlan):
    """The plan that a group comes closest with, and what each of its members gives up."""

    participants: tuple[Concession, ...]
    _notes: tuple[str, ...] = field(default=(), repr=False, compare=False)
    _configuration: Configuration | None = field(default=None, repr=False, compare=False)


def find_compromise(
    shop_type: ShopType,
    people: Sequence[Participant],
    rule: Rule,
    time_limit: float,
    snapshot: Snapshot | None = None,
    patience: float | None = None,
) -> Compromise:
    """Ties under the rule go to the plan that is better under the other rule."""
    _check(people, rule)
    shop, deadline, spans = shop_type.shop, Deadline(time_limit), NO_SPANS
    wishes = [person.targets for person in people]
    if any(wish.needs_spans for wish in wishes):
        spans = snapshot.spans if snapshot else find_spans(shop_type, deadline)
    # The boldest targets stand for the two criteria, so that a plan beats them only if it beats everyone's.
    boldest = Targets(
        max(wish.income for wish in wishes),
        min(wish.makespan for wish in wishes),
        fmean(wish.income_weight for wish in wishes),
        fmean(wish.makespan_weight for wish in wishes),
    )
    start = snapshot and _best_candidate(snapshot, wishes, spans, rule)
    wanted_by = deadline if patience is None else Deadline(patience)

    def solve_of(program: Program) -> PreemptiveSolve:
        income, makespan = criteria_of(program, boldest, spans)
        own = (goal for wish in wishes for goal in criteria_of(program, wish, spans, is_criterion=False))
        goals = [income, makespan, *own]
        worst = Level(
            [
                {i: goals[i].cost_per_unit for i in (k, k + 1) if goals[i].weight}
                for k in range(2, len(goals), 2)
            ],
            is_tie_break=rule != "minmax",
        )
        total = Level([worst.costs_per_unit], is_tie_break=rule != "sum")
        hints = hints_from(snapshot, shop_type, start, income, makespan) if snapshot and start else no_hints
        return PreemptiveSolve(
            program, goals, [worst, total] if rule == "minmax" else [total, worst], wanted_by, hints
        )

    likely = max(wish.likely_makespan(shop) for wish in wishes)
    plan, lots, notes = solved_to_scale(shop_type, deadline, likely, solve_of)
    return Compromise(
        **vars(plan),
        participants=concessions_for(shop, spans, plan, people),
        _notes=tuple(notes),
        _configuration=lots.configuration,
    )


def concessions_for(
    shop: Shop, spans: Spans, plan: Plan, people: Sequence[Participant]
) -> tuple[Concession, ...]:
    """What each person would give up with any plan."""
    misses = [deviations(shop, plan, person.income, person.makespan) for person in people]
    return tuple(
        Concession(person.name, *miss, float(_costs(person.targets, spans) @ miss))
        for person, miss in zip(people, misses, strict=True)
    )


def is_fairer(new: Sequence[Concession], old: Sequence[Concession], rule: Rule) -> bool:
    """By enough to be worth a room's while."""
    cost = max if rule == "minmax" else fmean
    return cost([it.miss for it in new]) < cost([it.miss for it in old]) - WORTH_TAKING


def _check(people: Sequence[Participant], rule: Rule) -> None:
    if rule not in get_args(Rule):
        raise InputError(f"rule must be {' or '.join(get_args(Rule))}, not {rule!r}.")
    if not 0 < len(people) <= MOST_PARTICIPANTS or not all(isinstance(it, Participant) for it in people):
        raise InputError(f"A compromise needs a list of 1 to {MOST_PARTICIPANTS} Participant objects.")


def _costs(wish: Targets, spans: Spans) -> np.ndarray:
    return np.divide((wish.income_weight, wish.makespan_weight), wish.divisors(spans.income, spans.makespan))


def _best_candidate(snapshot: Snapshot, wishes: Sequence[Targets], spans: Spans, rule: Rule) -> Candidate:
    """A known plan to start from."""
    makespans = [
        *np.linspace(snapshot.quickest.makespan, snapshot.richest.makespan, CANDIDATES_TRIED),
        *(wish.makespan for wish in wishes),
    ]
    candidates = [segment.left for segment in snapshot.segments] + [
        *filter(None, map(snapshot.best_within, makespans))
    ]
    reached = np.array([(-candidate.income, candidate.makespan) for candidate in candidates])
    misses = np.array(
        [np.maximum(reached - (-wish.income, wish.makespan), 0) @ _costs(wish, spans) for wish in wishes]
    )
    worst, total = misses.max(axis=0), misses.sum(axis=0)
    return candidates[np.lexsort((total, worst) if rule == "minmax" else (worst, total))[0]]
