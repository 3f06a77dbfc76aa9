"""Fits quotes into a large order book, with the best income for their time first.

In a tight schedule hardly any single move makes room for a whole lot, so annealing takes quotes slowly.
Here a few are put in at once, and tabu search then works off whatever lateness they have caused.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.spells import THREADS, run_together
from models.detailed.arranging import arranged
from models.detailed.lengths import lengths_of
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.tabu_search import FlexibleTabuSearch
from models.kernels.detailed.timed import Timed, timed

# In a smaller plant the annealing does as well by itself.
FEWEST_OPERATIONS = 100
# One try may take this long for each operation of the plant.
SECONDS_PER_OPERATION = 5e-5
# This share of the quotes is tried at once at first. Each failure halves their number.
FIRST_SHARE = 1 / 8
# A new lot's steps are put this many times their remaining work before its deadline.
ALLOWANCE = 2.0


def quotes_to_fit(plant: DetailedPlant) -> list[int]:
    """Return the quotes that earn, the best for their time first, or none if the plant does not suit."""
    if len(plant.operations) < FEWEST_OPERATIONS or not FlexibleTabuSearch.suits(plant):
        return []
    times_per_income = {
        number: length.of(lot.least) / (lot.margin * lot.least)
        for number, (lot, length) in enumerate(zip(plant.lots, lengths_of(plant).lots, strict=True))
        if lot.order and not lot.is_required and lot.margin > 0 and plant.operations_of(number)
    }
    return sorted(times_per_income, key=times_per_income.__getitem__)


class QuoteFitting:
    """Goes once through a plant's quotes, in as many spells as that takes."""

    def __init__(self, plant: DetailedPlant, new_seed: Callable[[], int]) -> None:
        self._plant = plant
        self._new_seed = new_seed
        self._untried = quotes_to_fit(plant)
        self._at_once = max(1, int(FIRST_SHARE * len(self._untried)))

    def steps(
        self, plan: Timed, longest: float, take: Callable[[Timed], Timed], deadline: Deadline
    ) -> Iterator[None]:
        """Add quotes to a plan within a makespan. `take` gets each result, and returns the best plan."""
        plant = self._plant
        while not deadline.passed:
            self._untried = [number for number in self._untried if plan.arrangement.amounts[number] == 0]
            if not self._untried:
                return
            deadlines = self._deadlines(plan, max(longest, plan.makespan))
            start = self._with_quotes(plan, self._untried[: self._at_once], deadlines)
            searches = [FlexibleTabuSearch(plant, start, 0.0, self._new_seed()) for _ in range(THREADS)]
            for search in searches:
                search.aim_at(deadlines)
            yield from run_together(searches, deadline.portion(SECONDS_PER_OPERATION * len(plant.operations)))
            best_search = min(searches, key=lambda search: search.state["best"])
            before, plan = plan, take(timed(plant, best_search.found()[0]))
            if plan is before and not deadline.passed:
                if self._at_once == 1:
                    del self._untried[0]
                self._at_once = max(1, self._at_once // 2)

    def _deadlines(self, plan: Timed, longest: float) -> list[float]:
        """Return when each lot must be ready, so that no order gets later than it is."""
        dues = np.array([lot.due for lot in self._plant.lots])
        return np.minimum(longest, np.maximum(dues, plan.ready)).tolist()

    def _with_quotes(self, plan: Timed, quotes: list[int], deadlines: list[float]) -> Timed:
        plant = self._plant
        amounts = plan.arrangement.amounts.copy()
        starts = {number: plan.starts.item(number) for number in plan.arrangement.sequence.tolist()}
        for quote in quotes:
            amounts[quote] = plant.lots[quote].least
            ready = deadlines[quote] if math.isfinite(deadlines[quote]) else plan.makespan
            for number in plant.operations_of(quote):
                head, work, tail = lengths_of(plant).operations[number]
                starts[number] = max(head, ready - ALLOWANCE * (work + tail))
        return timed(
            plant, arranged(plant, amounts, sorted(starts, key=starts.__getitem__), plan.arrangement.options)
        )
