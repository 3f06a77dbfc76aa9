"""What can be had if one target is kept and the other is let go."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from goalprog.checks import LARGEST_NUMBER
from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.ends import minimised
from goalprog.frontiers.seeds import Seed, Seedbed
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer, closest_plan
from goalprog.goals.targets import Criterion, Targets
from goalprog.search.deadline import Deadline, OutOfTime
from goalprog.search.linear import OPTIMAL_GAP
from goalprog.search.program import Program
from models.shop_types import ShopType

# The most that a first plan beyond the frontier's horizon may take to find.
SECONDS_BEYOND = 5.0


@dataclass(frozen=True)
class Reach:
    """The best income at the makespan target and the shortest makespan at the income target, if any."""

    income: float | None
    makespan: float | None
    is_proven: bool
    # The plans behind the two figures.
    plans: tuple[Candidate, ...] = field(default=(), compare=False, repr=False)


def reach_of(
    shop_type: ShopType,
    targets: Targets,
    snapshot: Snapshot,
    answer: Answer,
    wanted_by: Deadline,
    seeds: Sequence[Seed] = (),
) -> Reach:
    """Read both off the frontier, and search on where it is not proven or not drawn."""
    richest, quickest = snapshot.best_within(targets.makespan), snapshot.quickest_earning(targets.income)
    bed, longest = Seedbed(shop_type, seeds), targets.makespan * (1 + 1e-9)
    least = targets.income - 1e-9 * abs(targets.income)
    none = Candidate(math.inf, -math.inf, answer.amounts)
    richest = bed.best(lambda new, old: new.makespan <= longest and new.income > old.income, richest or none)
    quickest = bed.best(
        lambda new, old: new.income >= least and new.makespan < old.makespan, quickest or none
    )
    richest, quickest = (None if it is none else it for it in (richest, quickest))
    is_proven = snapshot.frontier.status == "optimal"
    if not is_proven and not wanted_by.passed:
        with suppress(OutOfTime):
            program = Program(shop_type.within(snapshot.horizon), wanted_by)
            model, sizes = program.model, program.sizes
            doubts = []
            if richest:
                program.limit_makespan(longest=targets.makespan)
                richest, lowest = minimised(
                    program, -model.income, sizes.income, richest, wanted_by.share(0.5)
                )
                doubts.append(-lowest - richest.income > OPTIMAL_GAP * abs(richest.income))
            if quickest:
                program.limit_makespan()
                program.require_income(targets.income)
                quickest, lowest = minimised(program, model.makespan, sizes.makespan, quickest, wanted_by)
                doubts.append(quickest.makespan - lowest > OPTIMAL_GAP * quickest.makespan)
            is_proven = not any(doubts)

    def beyond(first: Criterion, income: float, makespan: float) -> Answer:
        nonlocal is_proven
        wish = Targets(income, makespan, method="lexicographic", first=first)
        found = closest_plan(shop_type, wish, SECONDS_BEYOND, patience=wanted_by.remaining, seeds=seeds)
        is_proven &= found.status == "optimal"
        return found

    # Where no plan is known, only a bound shows that there is none.
    is_exact = snapshot.frontier.gap < 1e-7
    is_proven &= bool(richest) or targets.makespan < snapshot.least_makespan or is_exact
    is_proven &= bool(quickest) or targets.income > snapshot.most_income or is_exact
    if targets.makespan > snapshot.horizon:
        richest = beyond("makespan", LARGEST_NUMBER, targets.makespan).candidate
    if snapshot.goes_on and not quickest:
        found = beyond("income", targets.income, snapshot.horizon)
        quickest = None if found.income_shortfall else found.candidate

    incomes = [richest.income] if richest else []
    makespans = [quickest.makespan] if quickest else []
    if not answer.makespan_overrun:
        incomes.append(answer.income)
    if not answer.income_shortfall:
        makespans.append(answer.makespan)
    plans = tuple(filter(None, (richest, quickest)))
    return Reach(max(incomes, default=None), min(makespans, default=None), is_proven, plans)
