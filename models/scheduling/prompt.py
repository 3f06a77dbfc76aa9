"""A plan's final schedule: of those that are no longer, one whose lots are done soon.

A search minds only the makespan, and leaves work that is off the longest path wherever it happens to stand.
On the floor that means needless idle machines and late lots, so each plan passes through here once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Indices, Vector
from models.plant.workload import Workload
from models.scheduling.gap_filling import fill_gaps
from models.scheduling.network import Network
from models.tolerances import FLOAT_ERROR, ROUNDING_ERROR

# The most operations that are placed in the look for a prompter schedule. It is counted and not timed, so
# that one plan always gets the same schedule. Filling gaps takes several times as long as plain timing.
WORK_ON_ONE_SEQUENCE = 12_000
WORK_ON_OPERATION_LISTS = 1_500
# In a longer sequence a lot only changes places with its neighbour. All moves would double a solve.
MOST_LOTS_FOR_FAR_MOVES = 6


class Timetable(NamedTuple):
    """A schedule, with the configuration that gives it."""

    configuration: Configuration
    # By operation. Those of lots that are not made start at 0.
    starts: Vector
    makespan: float


class _Trial(NamedTuple):
    """One order of the lots or operations that are made, and how it comes out."""

    sequence: list[int]
    units: Indices | None
    starts: list[float]
    makespan: float
    # The sum of the times at which the lots are done.
    total_completion: float


def prompt_timetable(workload: Workload, amounts: Vector, configuration: Configuration) -> Timetable:
    """Return a schedule of these amounts, no longer than the configuration's, with its lots done soon."""
    sequence = configuration.sequence
    search = _PromptSearch(workload, amounts)
    if configuration.lists_lots:
        is_made = amounts[sequence] > 0
        best = search.in_one_sequence(sequence[is_made].tolist())
    else:
        is_made = amounts[workload.lot_of[sequence]] > 0
        best = search.in_own_sequences(sequence[is_made].tolist(), configuration.units)
    # What is not made goes first, where it holds nothing up.
    final = Configuration(
        np.concatenate([sequence[~is_made], np.array(best.sequence, dtype=np.intp)]),
        workload.layout.choices(amounts),
        best.units if workload.has_stations else None,
        configuration.visits,
    )
    return Timetable(final, np.array(best.starts[:-1]), best.makespan)


class _PromptSearch:
    """A local search that lowers the sum of the lots' completion times, and never lengthens the schedule."""

    def __init__(self, workload: Workload, amounts: Vector) -> None:
        self._workload = workload
        self._lengths = workload.lengths(workload.layout.values(amounts))
        self._lot_lengths = workload.lot_lengths(workload.layout.values(amounts)).tolist()
        self._routes_made = [
            route for route in workload.routes if route and amounts[workload.lot_of[route[0]]]
        ]
        self._operations_made = max(1, sum(map(len, self._routes_made)))

    def in_one_sequence(self, lots: list[int]) -> _Trial:
        """Try the shortest lots first, and then move one lot at a time, nearer places before further ones."""
        best = self._timed_lots(lots)
        shortest_first = self._timed_lots(sorted(lots, key=self._lot_lengths.__getitem__))
        if _is_prompter(shortest_first, best):
            best = shortest_first

        trials_left = WORK_ON_ONE_SEQUENCE // self._operations_made
        has_improved = True
        while has_improved:
            has_improved = False
            for old_place, new_place in _moves_by_distance(len(lots)):
                if trials_left == 0:
                    return best
                trials_left -= 1
                sequence = best.sequence.copy()
                sequence.insert(new_place, sequence.pop(old_place))
                trial = self._timed_lots(sequence)
                if _is_prompter(trial, best):
                    best = trial
                    has_improved = True
        return best

    def in_own_sequences(self, order: list[int], units: Indices | None) -> _Trial:
        """Fill the gaps, and then let one lot at a time go before all others, or after them."""
        given = self._timed(order, order, units)
        slack = FLOAT_ERROR * given.makespan
        best = self._with_gaps_filled(sorted(order, key=given.starts.__getitem__), slack)
        if best.makespan > given.makespan * (1 + ROUNDING_ERROR):
            # Only an operation that is itself as short as a rounding error can cause this.
            return given

        lots = self._workload.lot_numbers
        shortest_first = sorted({lots[operation] for operation in order}, key=self._lot_lengths.__getitem__)
        moves = [(lot, True) for lot in shortest_first] + [(lot, False) for lot in reversed(shortest_first)]
        trials_left = WORK_ON_OPERATION_LISTS // self._operations_made
        has_improved = len(shortest_first) > 1
        while has_improved:
            has_improved = False
            for lot, goes_first in moves:
                if trials_left == 0:
                    return best
                trials_left -= 1
                own = [operation for operation in best.sequence if lots[operation] == lot]
                others = [operation for operation in best.sequence if lots[operation] != lot]
                trial = self._with_gaps_filled(own + others if goes_first else others + own, slack)
                if _is_prompter(trial, best):
                    best = trial
                    has_improved = True
        return best

    def _timed_lots(self, lots: list[int]) -> _Trial:
        return self._timed(lots, self._workload.operations_of(lots), None)

    def _with_gaps_filled(self, priority: list[int], slack: float) -> _Trial:
        order, units = fill_gaps(self._workload, self._lengths, priority, slack)
        return self._timed(order, order, units)

    def _timed(self, sequence: list[int], order: list[int], units: Indices | None) -> _Trial:
        times = Network(self._workload, order, units).times(self._lengths)
        ends = times.ends
        delays = self._lengths.delays
        if self._workload.is_open:
            completions = [max(ends[step] + delays[step] for step in route) for route in self._routes_made]
        else:
            completions = [ends[route[-1]] + delays[route[-1]] for route in self._routes_made]
        return _Trial(sequence, units, times.starts, max(completions, default=0.0), sum(completions))


def _is_prompter(trial: _Trial, best: _Trial) -> bool:
    """Judge by the makespan, then by when the lots are done, and last by when the operations start."""
    if trial.makespan > best.makespan * (1 + FLOAT_ERROR):
        return False
    noise = ROUNDING_ERROR * best.makespan
    if trial.makespan < best.makespan - noise:
        return True
    if abs(trial.total_completion - best.total_completion) > noise:
        return trial.total_completion < best.total_completion
    return sum(trial.starts) < sum(best.starts) - noise


def _moves_by_distance(count: int) -> Iterator[tuple[int, int]]:
    """Yield the moves of one entry of a list, as its old place and its new one."""
    furthest = count - 1 if count <= MOST_LOTS_FOR_FAR_MOVES else 1
    for distance in range(1, furthest + 1):
        for place in range(count - distance):
            yield place + distance, place
            if distance > 1:
                yield place, place + distance
