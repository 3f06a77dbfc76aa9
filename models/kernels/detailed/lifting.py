"""The plan that an annealing stands on, and how a move makes a new plan from it.

The plan's operations are listed by their *keys*, which are their starts. A move *lifts* some out of the list
and gives them new keys. Timing the list, with those merged in, gives the new plan. A lifted operation can
also *float*: it gets its key only when its lot's previous step has been timed, and so lands where the lot
arrives. Where all machines keep one sequence, a lot's operations share one key, which is its place.
"""

from typing import NamedTuple

import numpy as np

from models.detailed.figures import MAKESPAN
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.layout import Layout
from models.kernels.detailed.timing import Floor, append, clear, soonest_option
from models.kernels.kernel import Floats, Numbers, Record, Records, kernel, record_type
from models.tolerances import ROUNDING_ERROR

# `before` and `after` are its neighbours on its machine, and `earlier` is its lot's previous operation.
# `lifted_in` is the number of the last move that lifted it.
ENTRY = record_type("key arrival", "place before after earlier lifted_in is_critical", "option")
LIFTED = record_type("key", "option floats", "operation")
# The fields that these kernels keep in a search's state.
FLOATS = "thrift"
INTEGERS = "count critical_count lifted_count move"
NONE = -1
# In place of an option: the one on which it is through soonest.
SOONEST = -1
# Comes after every real key.
LAST_KEY = 1e300
# A move may lift this many operations beside those of two lots.
SPARE_LIFTED = 60


class Standing(NamedTuple):
    """The present plan, and the move that is being tried on it."""

    amounts: Floats
    sequence: Numbers
    # By operation.
    entries: Records
    # The operations that hold up a late lot or the last one.
    critical: Numbers
    lifted: Records
    # Room for the last operation so far of each machine, and of each lot.
    last_on_machine: Records
    last_of_lot: Records


def empty_standing(plant: DetailedPlant) -> Standing:
    """Return arrays for a plan that makes nothing."""
    count = len(plant.operations)
    longest_route = max(map(len, plant.routings))
    return Standing(
        np.zeros(len(plant.lots)),
        np.zeros(count, np.uint32),
        np.zeros(count, ENTRY),
        np.zeros(count, np.uint32),
        np.zeros(2 * longest_route + SPARE_LIFTED, LIFTED),
        np.zeros(len(plant.stations), np.int64),
        np.zeros(len(plant.lots), np.int64),
    )


@kernel
def lift(standing: Standing, state: Record, operation: int, key: float, option: int, floats: bool) -> None:
    """Give an operation a new key and option. One that floats follows the one that was lifted before it."""
    standing.entries[operation].lifted_in = state.move
    lifted = standing.lifted[state.lifted_count]
    lifted.operation = operation
    lifted.key = np.inf if floats else key
    lifted.option = option
    lifted.floats = floats
    state.lifted_count += 1


@kernel
def _next_lifted(standing: Standing, state: Record) -> tuple[int, float]:
    """Return the first of the lifted operations with the least key, and that key."""
    first = 0
    least = np.inf
    for number in range(state.lifted_count):
        if standing.lifted[number].key < least:
            first = number
            least = standing.lifted[number].key
    return first, least


@kernel
def time_move(layout: Layout, floor: Floor, standing: Standing, state: Record) -> int:
    """Time the plan that the move gives, and return how many operations it has."""
    clear(layout, floor)
    count = 0
    place = 0
    while True:
        number, next_key = _next_lifted(standing, state)
        while place < state.count:
            operation = standing.sequence[place]
            entry = standing.entries[operation]
            if entry.key >= next_key:
                break
            if entry.lifted_in != state.move:
                append(layout, floor, operation, entry.option, count)
                count += 1
            place += 1
        if next_key == np.inf:
            return count

        lifted = standing.lifted[number]
        option = lifted.option
        if option == SOONEST:
            option = soonest_option(layout, floor, lifted.operation, state.thrift)
        append(layout, floor, lifted.operation, option, count)
        count += 1
        lifted.key = np.inf
        if number + 1 < state.lifted_count and standing.lifted[number + 1].floats:
            lot = floor.lots[layout.operations[lifted.operation].lot]
            standing.lifted[number + 1].key = lot.ready - lot.lead


@kernel
def stand_on(layout: Layout, floor: Floor, standing: Standing, state: Record, count: int) -> None:
    """Make the floor's plan, which has `count` operations, the present one."""
    entries = standing.entries
    sequence = standing.sequence
    state.count = count
    for lot in range(len(floor.lots)):
        standing.amounts[lot] = floor.lots[lot].amount
    keeps_one_sequence = layout.facts[0].keeps_one_sequence
    for place in range(count):
        operation = floor.sequence[place]
        key = floor.runs[operation].start
        if keeps_one_sequence:
            key = float(place + layout.lots[layout.operations[operation].lot].first_operation - operation)
        entries[operation].key = key
        entries[operation].option = floor.runs[operation].option
        # The list is nearly in order. Equal keys must keep theirs, since some operations take no time.
        new_place = place
        while new_place > 0 and entries[sequence[new_place - 1]].key > key:
            sequence[new_place] = sequence[new_place - 1]
            new_place -= 1
        sequence[new_place] = operation
    _link(layout, floor, standing, count)
    _mark_critical(layout, floor, standing, state)


@kernel
def _link(layout: Layout, floor: Floor, standing: Standing, count: int) -> None:
    """Tell each operation its place, its neighbours and when its lot arrives."""
    for machine in range(len(standing.last_on_machine)):
        standing.last_on_machine[machine] = NONE
    for lot in range(len(standing.last_of_lot)):
        standing.last_of_lot[lot] = NONE
    for place in range(count):
        operation = standing.sequence[place]
        entry = standing.entries[operation]
        machine = layout.options[entry.option].machine
        lot = layout.operations[operation].lot
        entry.place = place
        entry.is_critical = 0
        entry.before = standing.last_on_machine[machine]
        entry.after = NONE
        entry.earlier = standing.last_of_lot[lot]
        entry.arrival = layout.lots[lot].release
        if entry.before != NONE:
            standing.entries[entry.before].after = operation
        if entry.earlier != NONE:
            entry.arrival = floor.runs[entry.earlier].ready
        standing.last_on_machine[machine] = operation
        standing.last_of_lot[lot] = operation


@kernel
def _mark_critical(layout: Layout, floor: Floor, standing: Standing, state: Record) -> None:
    """List the operations on the chains that lead to a late lot, or to the last one."""
    for lot in range(len(layout.lots)):
        ready = floor.lots[lot].ready
        is_pressed = ready > layout.lots[lot].due or ready >= floor.figures[MAKESPAN]
        if is_pressed and standing.last_of_lot[lot] != NONE:
            standing.entries[standing.last_of_lot[lot]].is_critical = 1
    state.critical_count = 0
    for place in range(state.count - 1, -1, -1):
        operation = standing.sequence[place]
        entry = standing.entries[operation]
        if entry.is_critical:
            standing.critical[state.critical_count] = operation
            state.critical_count += 1
            waits_for_machine = floor.runs[operation].start > entry.arrival * (1 + ROUNDING_ERROR)
            if layout.facts[0].has_timetable:
                # It may only be waiting for its machine to open.
                waits_for_machine = entry.before != NONE and floor.runs[entry.before].end > entry.arrival
            cause = entry.before if waits_for_machine else entry.earlier
            if cause != NONE:
                standing.entries[cause].is_critical = 1
