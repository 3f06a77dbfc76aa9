"""A plan as amounts and one list of operations, which machines take in that order as soon as they can.

An entry of the list is product * stations + the stop's place on the route. Where all machines keep one
sequence, only a lot's first stop is listed, and stands for all of them.
"""

import numpy as np

from models.kernels.basics import ZERO, Floats, Ints, Record, Records, below, kernel, shift, uniform

ONE_SEQUENCE, ROUTES, OPEN = range(3)


@kernel
def makespan_of(lots: Records, stops: Records, free: Floats, order: Ints, state: Record) -> float:
    """At a station a lot takes the machine where it starts first, and of several the one freed last."""
    free[:] = 0
    width, makespan = len(stops) // len(lots), 0.0
    for place in range(state.listed):
        lots[np.uint64(stops[np.uint64(order[place])].product)].ready = 0
    for place in range(state.listed):
        first = order[place]
        lot = lots[np.uint64(stops[np.uint64(first)].product)]
        ready = lot.ready
        for it in range(first, first + (lot.stops if state.kind == ONE_SEQUENCE else 1)):
            stop = stops[np.uint64(it)]
            lane = np.uint64(stop.first_lane)
            for number in range(stop.first_lane + 1, stop.first_lane + stop.lanes):
                other = np.uint64(number)
                if free[lane] < free[other] <= ready or (ready < free[lane] and free[other] < free[lane]):
                    lane = other
            stop.start = max(ready, free[lane])
            free[lane] = stop.start + stop.duration
            ready = free[lane] + stop.delay
        lot.ready, makespan = ready, max(makespan, ready)
    state.work -= 20 + state.listed * (width if state.kind == ONE_SEQUENCE else 2)
    return makespan


@kernel
def resize(lots: Records, stops: Records, limits: Records, takes: Floats, j: int, amount: float) -> None:
    """`takes` is by product and limit: what a unit adds to its total, and then what a lot does."""
    lot, width = lots[j], len(stops) // len(lots)
    more, started = amount - lot.amount, np.sign(amount) - np.sign(lot.amount)
    for i in range(len(limits)):
        limits[i].total += more * takes[j, i, 0] + started * takes[j, i, 1]
    lot.amount, rest = amount, max(amount - lot.batch, 0.0)
    for it in range(j * width, j * width + lot.stops):
        stop = stops[it]
        stop.duration = stop.setup + stop.per_unit * amount
        stop.delay = stop.wait - min(stop.own_overlap * rest, stop.next_overlap * rest + stop.next_setup)


@kernel
def unlist(stops: Records, order: Ints, j: int, state: Record) -> None:
    kept = 0
    for place in range(state.listed):
        order[kept] = order[place]
        kept += stops[order[place]].product != j
    state.listed = kept


@kernel
def enlist(lots: Records, stops: Records, order: Ints, j: int, time: float, state: Record) -> None:
    """Where the lot would stand if it started at this time, and nothing held it up."""
    count, first, place = lots[j].stops, j * (len(stops) // len(lots)), ZERO
    turn = below(state, count) if state.kind == OPEN else 0
    for k in range(min(count, 1) if state.kind == ONE_SEQUENCE else count):
        it = first + (k + turn) % count
        while place < state.listed and stops[order[place]].start < time:
            place += 1
        order[state.listed] = it
        shift(order, state.listed, place)
        state.listed, place = state.listed + 1, place + 1
        time += (stops[it].duration + stops[it].delay) * (1 + uniform(state) ** 3)


@kernel
def reorder(stops: Records, order: Ints, state: Record) -> None:
    """One entry passes one or more rivals. On a route it pushes its lot's other stops ahead of it."""
    old, step = below(state, state.listed), 1 if uniform(state) < 0.5 else -1
    if state.kind == ONE_SEQUENCE:
        shift(order, old, below(state, state.listed))
        return
    moved, new, rivals = stops[order[old]], old, 1 + int(3 * uniform(state) ** 4)
    while rivals and 0 <= new + step < state.listed:
        new += step
        other = stops[order[new]]
        rivals -= other.first_lane == moved.first_lane or (
            state.kind == OPEN and other.product == moved.product
        )
    for place in range(new, old - step, -step):
        if place == old or (state.kind == ROUTES and stops[order[place]].product == moved.product):
            shift(order, place, new)
            new -= step


@kernel
def sort_by_start(stops: Records, order: Ints, state: Record) -> None:
    """It makes no schedule longer, and keeps neighbours in time together."""
    for old in range(1, state.listed if state.kind != ONE_SEQUENCE else 0):
        new = old
        while new and stops[order[new - 1]].start > stops[order[old]].start:
            new -= 1
        shift(order, old, new)
