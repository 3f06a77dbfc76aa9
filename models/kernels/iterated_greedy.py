"""One sequence for fixed lots: the iterated greedy of Ruiz and Stützle (2007).

It takes a few lots out, puts each back at its best place, and then lets every lot move until none gains. All
places for a lot are priced in one pass over heads and tails, as Taillard (1990) showed.
"""

from typing import NamedTuple, Self

import numpy as np

from models.kernels.compiled_search import CompiledSearch, example_workload, new_state
from models.kernels.kernel import Numbers, Record, copy, exponential, kernel, random_below, shift, uniform
from models.kernels.timing import FRESHNESS, Schedule, earliest_end, operations_of, refresh, schedule_arrays
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.tolerances import FLOAT_ERROR

LOTS_TAKEN_OUT = 4
# A longer sequence is accepted as in annealing at this temperature, a share of the mean operation.
TEMPERATURE = 0.05


class Sequences(NamedTuple):
    """The schedule, whose order is the sequence being tried, and the other sequences of the search."""

    schedule: Schedule
    current: Numbers
    best: Numbers
    # The lots in the random order in which they get their turn to move.
    turns: Numbers


@kernel
def _take_out(order: Numbers, count: int, place: int, state: Record) -> None:
    """Move a lot just behind the `count` - 1 that remain."""
    shift(order, place, count - 1)
    state.fresh_heads = min(state.fresh_heads, place)
    state.fresh_tails = min(state.fresh_tails, count - 1 - place)


@kernel
def _put_in(schedule: Schedule, count: int, state: Record) -> float:
    """Give the lot just behind the first `count` its best place among them, and return the makespan."""
    refresh(schedule, count, count, count, state)
    lot = schedule.lots[schedule.order[count]]
    makespan_without = schedule.heads[count, -1]
    shortest = np.inf
    best_place = 0
    ties = 0
    for place in range(count + 1):
        free = schedule.heads[place]
        needed = schedule.tails[count - place]
        makespan = makespan_without
        ready = 0.0
        for number in operations_of(lot):
            operation = schedule.operations[number]
            end = earliest_end(free[operation.first_machine], ready, operation.duration)
            makespan = max(makespan, end + needed[operation.first_machine])
            ready = end + operation.delay
        makespan = max(makespan, ready)
        if makespan < shortest:
            shortest = makespan
            best_place = place
            ties = 1
        elif makespan == shortest:
            # Each of the places that tie has the same chance.
            ties += 1
            if uniform(state) * ties < 1:
                best_place = place
    shift(schedule.order, count, best_place)
    state.fresh_heads = best_place
    state.fresh_tails = count - best_place
    state.work -= (count + 3) * (lot.operation_count + 1)
    return shortest


@kernel
def _descend(sequences: Sequences, state: Record) -> float:
    """Give each lot in turn its best place, until a whole round gains nothing. Returns the makespan."""
    order = sequences.schedule.order
    turns = sequences.turns
    count = len(turns)
    for place in range(count):
        other = random_below(state, place + 1)
        turns[place] = turns[other]
        turns[other] = order[place]

    makespan = np.inf
    turn = 0
    turns_without_gain = 0
    while turns_without_gain < count:
        place = 0
        while order[place] != turns[turn % count]:
            place += 1
        _take_out(order, count, place, state)
        new_makespan = _put_in(sequences.schedule, count - 1, state)
        turns_without_gain += 1
        if new_makespan < makespan * (1 - FLOAT_ERROR):
            turns_without_gain = 0
        makespan = new_makespan
        turn += 1
        if state.work <= 0 or state.is_stopped:
            break
    return makespan


@kernel
def iterate(sequences: Sequences, state: Record) -> None:
    """Search until the work is used up or the bound is reached. It goes on where it last stopped."""
    schedule = sequences.schedule
    count = len(sequences.current)
    current_makespan = np.inf
    # The first round only descends from the sequence that it is given.
    taken_out = 0
    while count > 0 and state.work > 0 and state.makespan > state.bound and not state.is_stopped:
        copy(sequences.current, schedule.order, count)
        state.fresh_heads = 0
        state.fresh_tails = 0
        for remaining in range(count, count - taken_out, -1):
            _take_out(schedule.order, remaining, random_below(state, remaining), state)
        for placed in range(count - taken_out, count):
            _put_in(schedule, placed, state)
        makespan = _descend(sequences, state)
        taken_out = min(LOTS_TAKEN_OUT, count - 1)

        if makespan <= current_makespan + state.temperature * exponential(state):
            current_makespan = makespan
            copy(schedule.order, sequences.current, count)
        if makespan < state.makespan:
            state.makespan = makespan
            copy(schedule.order, sequences.best, count)


class IteratedGreedy(CompiledSearch):
    """Looks for the shortest common sequence of given amounts. It stops at a makespan of `bound`."""

    main = staticmethod(iterate)

    def __init__(
        self, workload: Workload, amounts: Vector, start: Configuration, seed: int, bound: float = 0.0
    ) -> None:
        self._amounts = amounts
        is_made = amounts[start.sequence] > 0
        self._unmade = start.sequence[~is_made]
        made = start.sequence[is_made].astype(np.uint32)
        schedule = schedule_arrays(workload, amounts)
        self.arrays = Sequences(schedule, made, made.copy(), made.copy())

        durations = schedule.operations["duration"]
        self.state = new_state(seed, "temperature bound makespan", FRESHNESS)
        self.state["temperature"] = TEMPERATURE * durations.sum() / max(1, np.count_nonzero(durations))
        self.state["bound"] = bound
        self.state["makespan"] = np.inf

    @classmethod
    def example(cls) -> Self:
        return cls(example_workload(), np.ones(1), Configuration(np.arange(1)), seed=0)

    @property
    def has_plan(self) -> bool:
        return bool(self.state["makespan"] < np.inf)

    @property
    def amounts(self) -> Vector:
        return self._amounts

    @property
    def configuration(self) -> Configuration:
        return Configuration(np.concatenate([self._unmade, self.arrays.best.astype(np.intp)]))
