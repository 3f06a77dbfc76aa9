"""One sequence for fixed lots: the iterated greedy of Ruiz and Stützle (2007).

All places for a lot are priced in one pass over heads and tails, as Taillard (1990) showed. `stops` has a row
for each lot: its route, and then the machines that it passes by, with a duration of minus infinity.
"""

import numpy as np

from models.kernels.basics import (
    ZERO,
    Floats,
    Ints,
    Record,
    Records,
    below,
    copy,
    entry,
    exponential,
    kernel,
    records,
    run_state,
    shift,
    uniform,
)
from models.plant.configuration import Configuration
from models.plant.operations import Operations
from models.plant.shop import Vector

LOTS_TAKEN_OUT = 4
# As a share of the mean operation.
TEMPERATURE = 0.05
CURRENT, BEST, TRIED, TURNS = range(4)
# By place: when each machine is free, and last when all lots so far are done. And the same from the end.
HEADS, TAILS = range(2)


class IteratedGreedy:
    def __init__(self, operations: Operations, amounts: Vector, start: Configuration, seed: int) -> None:
        self.amounts, is_made = amounts, amounts[start.sequence] > 0
        self._lots, self._others = start.sequence[is_made], start.sequence[~is_made]
        machines, lots = operations.stops.T[self._lots], self._lots[:, None]
        is_visited = np.arange(operations.machine_count) < operations.route_lengths[lots]
        durations, delays = (it[machines, lots] for it in operations.spans(operations.values(amounts)))
        self.stops = records(machines.shape, "duration delay", "machine")
        self.stops["machine"], self.stops["delay"] = machines, delays * is_visited
        self.stops["duration"] = np.where(is_visited, durations, -np.inf)
        self.times = np.zeros((2, len(lots) + 1, operations.machine_count + 1))
        self.orders = np.tile(np.arange(len(lots)), (4, 1))
        self.state = run_state(seed, "temperature bound makespan", "fresh_heads fresh_tails")
        self.state["temperature"] = TEMPERATURE * durations.sum() / max(1, is_visited.sum())

    def run(self) -> None:
        iterate(self.stops, self.times, self.orders, self.state)

    @property
    def has_plan(self) -> bool:
        return bool(self.state["makespan"] < np.inf)

    @property
    def configuration(self) -> Configuration:
        return Configuration(np.concatenate([self._others, self._lots[self.orders[BEST]]]))


@kernel
def _refresh(stops: Records, times: Floats, order: Ints, count: int, state: Record) -> None:
    done = stops.shape[1]
    for place in range(state.fresh_heads, count):
        route, free, after, arrival = stops[order[place]], times[HEADS, place], times[HEADS, place + 1], 0.0
        for stop in route:
            end = free[np.uint64(stop.machine)]
            if stop.duration >= 0:
                end = max(arrival, end) + stop.duration
                arrival = end + stop.delay
            after[np.uint64(stop.machine)] = end
        after[done] = max(arrival, free[done])
    for later in range(state.fresh_tails, count):
        route, needed, before = stops[order[count - 1 - later]], times[TAILS, later], times[TAILS, later + 1]
        onward = 0.0
        for k in range(done - 1, -1, -1):
            stop = route[np.uint64(k)]
            tail = needed[np.uint64(stop.machine)]
            if stop.duration >= 0:
                onward = tail = max(onward + stop.delay, tail) + stop.duration
            before[np.uint64(stop.machine)] = tail
    state.fresh_heads = state.fresh_tails = count


@kernel
def _take_out(order: Ints, count: int, place: int, state: Record) -> None:
    """The lot goes just behind the `count` - 1 that remain."""
    shift(order, place, count - 1)
    state.fresh_heads = min(state.fresh_heads, place)
    state.fresh_tails = min(state.fresh_tails, count - 1 - place)


@kernel
def put_in(stops: Records, times: Floats, order: Ints, count: int, state: Record) -> float:
    """Give the lot just behind the first `count` its best place among them. Returns the makespan."""
    _refresh(stops, times, order, count, state)
    route, done = stops[order[count]], stops.shape[1]
    shortest, best, ties = np.inf, ZERO, 0
    for place in range(count + 1):
        free, needed = times[HEADS, place], times[TAILS, count - place]
        arrival, makespan = 0.0, free[done]
        for stop in route:
            end = free[np.uint64(stop.machine)]
            if stop.duration >= 0:
                end = max(arrival, end) + stop.duration
                arrival = end + stop.delay
            makespan = max(makespan, end + needed[np.uint64(stop.machine)])
        makespan = max(makespan, arrival)
        if makespan <= shortest:
            ties = ties + 1 if makespan == shortest else 1
            if ties == 1 or uniform(state) * ties < 1:
                shortest, best = makespan, place
    shift(order, count, best)
    state.fresh_heads, state.fresh_tails = best, count - best
    state.work -= (count + 3) * done
    return shortest


@kernel
def _descend(stops: Records, times: Floats, order: Ints, turns: Ints, state: Record) -> float:
    """Give each lot in turn its best place, until a whole round gains nothing."""
    count = len(order)
    for i in range(count):
        other = below(state, i + 1)
        turns[i] = turns[other]
        turns[other] = order[i]
    makespan, turn, idle = np.inf, 0, 0
    while idle < count and (turn == 0 or (state.work > 0 and not state.is_stopped)):
        place = ZERO
        while order[place] != turns[turn % count]:
            place += 1
        _take_out(order, count, place, state)
        shorter = put_in(stops, times, order, count - 1, state)
        idle = 0 if shorter < makespan * (1 - 1e-12) else idle + 1
        makespan, turn = shorter, turn + 1
    return makespan


@entry
def iterate(stops: Records, times: Floats, orders: Ints, state: Record) -> None:
    """Goes on where it stopped."""
    order, count, length, taken = orders[TRIED], len(stops), np.inf, 0
    state.makespan = state.makespan or np.inf
    while count and state.work > 0 and state.makespan > state.bound and not state.is_stopped:
        copy(orders[CURRENT], order, count)
        state.fresh_heads = state.fresh_tails = 0
        for left in range(count, count - taken, -1):
            _take_out(order, left, below(state, left), state)
        for left in range(count - taken, count):
            put_in(stops, times, order, left, state)
        makespan, taken = _descend(stops, times, order, orders[TURNS], state), min(LOTS_TAKEN_OUT, count - 1)
        if makespan <= length + state.temperature * exponential(state):
            length = makespan
            copy(order, orders[CURRENT], count)
        if makespan < state.makespan:
            state.makespan = makespan
            copy(order, orders[BEST], count)
