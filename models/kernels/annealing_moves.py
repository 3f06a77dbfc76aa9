"""The moves of the simulated annealing: new amounts for up to two lots, and a change to the order."""

import math
from typing import Any, NamedTuple

import numpy as np

from models.kernels.kernel import Record, Records, kernel, random_below, record_type, uniform
from models.kernels.timing import Schedule, operations_of

# How the shop is run, and so what the order lists: lots, operations along routes, or operations in any order.
ONE_SEQUENCE = 0
ROUTES = 1
OPEN = 2

# What the search knows of each lot's amount. `least` is that of a lot that is made, and `usual` a good size.
RANGE = record_type(floats="lower upper least step usual")

# The kinds of move.
RESIZE = 0  # One lot grows or shrinks.
EXCHANGE = 1  # One lot grows or shrinks, and another that is made takes up the difference in time.
REORDER = 2  # One entry of the order moves.
RELOCATE = 3  # One lot gets a new size and a new place.
ADD = 4  # A lot that is not made is put in.
DROP = 5  # A lot is taken out.
REPLACE = 6  # A lot gives all or part of its time to one that is not made.
# For each kind in turn, the chance of it or of an earlier one.
CHANCES = (0.18, 0.52, 0.72, 0.75, 0.79, 0.80, 1.0)

# A change of size lies between a lot's usual size and this share of it, evenly in its logarithm.
SMALLEST_CHANGE = 0.01
# A new amount below this share of the least one drops the lot, and one above it is raised to the least.
SHARE_OF_LEAST = 0.3
# Most moves stay within this many places. In one sequence only the lots between them are then timed again.
NEARBY_PLACES = 3
CHANCE_OF_NEARBY = 0.8
CHANCE_OF_FULL_REPLACEMENT = 0.7
NO_LOT = -1


class Move(NamedTuple):
    """A proposal. The partner is NO_LOT where only one lot changes. Places are those in the order."""

    kind: int
    lot: int
    amount: float
    place: int
    partner: int
    partner_amount: float
    other_place: int


@kernel
def propose(schedule: Schedule, ranges: Records, place: int, state: Record) -> Move:
    """Return a random move for the lot at one place of the order. It changes nothing yet."""
    kind = ADD
    if state.order_length > 0:
        dice = uniform(state)
        kind = 0
        while dice >= CHANCES[kind]:
            kind += 1
    other_place = _other_place(place, state)

    if kind == ADD:
        lot = _unmade_lot(schedule, state)
        if lot == NO_LOT:
            return Move(REORDER, NO_LOT, 0.0, place, NO_LOT, 0.0, other_place)
        size = max(ranges[lot].least, ranges[lot].usual * uniform(state) ** 2)
        return Move(ADD, lot, _allowed(ranges[lot], size, state), place, NO_LOT, 0.0, other_place)
    if kind == REORDER:
        return Move(REORDER, NO_LOT, 0.0, place, NO_LOT, 0.0, other_place)

    lot = lot_at(schedule, place, state)
    old_amount = schedule.lots[lot].amount
    partner = NO_LOT
    if kind == DROP:
        wanted = 0.0
    elif kind == REPLACE:
        partner = _unmade_lot(schedule, state)
        wanted = 0.0 if uniform(state) < CHANCE_OF_FULL_REPLACEMENT else old_amount * uniform(state)
    else:
        change = ranges[lot].usual * (2 * uniform(state) - 1) * SMALLEST_CHANGE ** uniform(state)
        wanted = old_amount + math.copysign(max(abs(change), ranges[lot].step), change)
        if kind == EXCHANGE and lot_at(schedule, other_place, state) != lot:
            partner = lot_at(schedule, other_place, state)
    amount = _allowed(ranges[lot], wanted, state)

    partner_amount = 0.0
    if partner != NO_LOT:
        taken_up = (old_amount - amount) * _exchange_rate(schedule, ranges, lot, partner, state)
        partner_amount = _allowed(ranges[partner], schedule.lots[partner].amount + taken_up, state)
    return Move(kind, lot, amount, place, partner, partner_amount, other_place)


@kernel
def lot_at(schedule: Schedule, place: int, state: Record) -> Any:
    """Return the lot of one entry of the order."""
    if state.order_kind == ONE_SEQUENCE:
        return np.int64(schedule.order[place])
    return np.int64(schedule.operations[schedule.order[place]].lot)


@kernel
def _other_place(place: int, state: Record) -> int:
    if state.order_kind == ONE_SEQUENCE and uniform(state) < CHANCE_OF_NEARBY:
        distance = 1 + random_below(state, NEARBY_PLACES)
        other_place = place + distance if uniform(state) < 0.5 else place - distance
        return max(0, min(other_place, state.order_length - 1))
    return random_below(state, state.order_length)


@kernel
def _unmade_lot(schedule: Schedule, state: Record) -> int:
    """Return a random lot that is not made, or NO_LOT if a few draws find none."""
    for _ in range(4):
        lot = random_below(state, len(schedule.lots))
        if schedule.lots[lot].amount == 0:
            return lot
    return NO_LOT


@kernel
def _allowed(bounds: Record, amount: float, state: Record) -> float:
    """Return a nearby amount that the lot may have."""
    if bounds.step > 0:
        amount = bounds.step * math.floor(amount / bounds.step + uniform(state))
    if amount < bounds.least:
        amount = bounds.least if amount > SHARE_OF_LEAST * bounds.least else 0.0
    return min(max(amount, bounds.lower), bounds.upper)


@kernel
def _exchange_rate(schedule: Schedule, ranges: Records, lot: int, partner: int, state: Record) -> float:
    """Return how many of the partner's units take as long as one of the lot's, on one of its machines."""
    own = schedule.lots[lot]
    if own.operation_count > 0:
        operation = schedule.operations[own.first_operation + random_below(state, own.operation_count)]
        for number in operations_of(schedule.lots[partner]):
            rival = schedule.operations[number]
            if rival.first_machine == operation.first_machine and rival.per_unit > 0:
                return operation.per_unit / rival.per_unit
    return ranges[partner].usual / ranges[lot].usual
