"""The one timing function: an operation joins the end of its machine's queue, as early as it can.

Releases, waits, transfer batches, changeovers, skipped set-ups and machines' hours all have their meaning
here. One list of operations, timed in this way, reaches every schedule that matters.
"""

from typing import NamedTuple

import numpy as np

from models.detailed.plant import DetailedPlant
from models.kernels.detailed.hours import least_start_behind, moment_of, worked_by
from models.kernels.detailed.layout import PLANT_HOURS, Layout
from models.kernels.kernel import (
    Floats,
    Numbers,
    Record,
    Records,
    inlined_kernel,
    kernel,
    record_type,
    separate_kernel,
)
from models.tolerances import CLEAR_OF_ROUNDING

# `rest` is what follows its first batch, and `lead` the work on that in its `last` option. `rested` is
# `ready` in resting time. Only options that need those two write them. `hold` sets `not_before`.
LOT_STATE = record_type("amount rest ready rested lead not_before", "", "last", size=64)
# `last` is the option that it worked on last, and `ends` the sum of its operations' ends. Work that is over
# before `open_until` needs no look at its hours, which is what keeps the timing quick.
MACHINE_STATE = record_type("free work ends open_until", "", "last", size=64)
RUN = record_type("start end ready", "", "option")


class Floor(NamedTuple):
    """A plan as far as it has been timed."""

    lots: Records
    machines: Records
    # By operation.
    runs: Records
    # The operations in the order in which they were timed.
    sequence: Numbers
    figures: Floats
    # By product, the sum of its free lots.
    stock: Floats


def empty_floor(plant: DetailedPlant) -> Floor:
    """Return arrays for a plan that makes nothing."""
    return Floor(
        np.zeros(len(plant.lots), LOT_STATE),
        np.zeros(len(plant.stations), MACHINE_STATE),
        np.zeros(len(plant.operations), RUN),
        np.zeros(len(plant.operations), np.uint32),
        np.zeros(plant.places.length),
        np.zeros(len(plant.shop.products)),
    )


@kernel
def set_amount(layout: Layout, floor: Floor, lot: int, amount: float) -> None:
    """Give a lot its amount, before any of its operations is timed."""
    floor.lots[lot].amount = amount
    floor.lots[lot].rest = max(0.0, amount - layout.lots[lot].batch)


@kernel
def clear(layout: Layout, floor: Floor) -> None:
    """Empty every queue of all but its settled work. The lots keep their amounts."""
    for number in range(len(floor.lots)):
        lot = floor.lots[number]
        lot.ready = layout.lots[number].first_ready
        lot.lead = layout.lots[number].first_lead
    if layout.facts[0].has_timetable:
        for number in range(len(floor.lots)):
            floor.lots[number].rested = layout.lots[number].first_rested
            floor.lots[number].last = layout.lots[number].first_last
    for number in range(len(floor.machines)):
        machine = floor.machines[number]
        machine.free = layout.machines[number].free
        machine.work = layout.machines[number].work
        machine.open_until = layout.machines[number].open_until
        machine.ends = 0.0
        machine.last = layout.machines[number].first_state


@kernel
def changeover_between(changeovers: Floats, before: Record, option: Record) -> float:
    """Return the changeover between two options on one machine."""
    if before.family != option.family:
        return changeovers[before.row + option.column]
    return 0.0 if before.product == option.product else option.within


@kernel
def setup_after(before: Record, option: Record) -> float:
    """Return an option's set-up. It needs none after the same step of the same product."""
    return 0.0 if before.kind == option.kind else option.setup


def hold(layout: Layout, floor: Floor, operation: int, option_number: int, not_before: float) -> None:
    """Keep an operation, which is to be timed next, from starting before some time."""
    floor.lots[layout.operations[operation].lot].not_before = not_before
    floor.machines[layout.options[option_number].machine].open_until = -np.inf


@separate_kernel
def _arrival_past_closures(layout: Layout, lot: Record, option: Record, setup: float) -> float:
    """Return when a lot that comes in batches can begin, if either machine may close meanwhile."""
    sender = layout.options[lot.last]
    machine = layout.machines[option.machine]
    source = layout.hours[layout.machines[sender.machine].resting_hours]
    target = layout.hours[machine.resting_hours]
    pace = option.per_unit / sender.per_unit
    worked = least_start_behind(layout.periods, source, target, lot, sender.wait, setup, pace)
    return moment_of(layout.periods, layout.hours[machine.working_hours], worked, True)[0]


@inlined_kernel
def _worked_at_start(
    layout: Layout, state: Record, option: Record, changeover: float, arrival: float
) -> float:
    """Return how long a machine has been open by the time that it is changed over, and its lot is there."""
    machine = layout.machines[option.machine]
    hours = layout.hours[machine.working_hours]
    free = state.free
    if option.family != machine.next_family:
        free = max(free, layout.facts[0].now)
    if changeover == 0 or free + changeover < state.open_until:
        return worked_by(layout.periods, hours, max(free + changeover, arrival))
    return max(worked_by(layout.periods, hours, free) + changeover, worked_by(layout.periods, hours, arrival))


@separate_kernel
def _in_open_hours(
    layout: Layout, state: Record, option: Record, changeover: float, arrival: float, duration: float
) -> tuple[float, float, float]:
    """Return the start, the end and the next closing, for work that pauses while its machine is closed."""
    hours = layout.hours[layout.machines[option.machine].working_hours]
    arrival = max(arrival, layout.facts[0].now)
    worked = _worked_at_start(layout, state, option, changeover, arrival)
    start = max(state.free + changeover, arrival)
    closing = state.open_until
    if start >= closing:
        opening, closing = moment_of(layout.periods, hours, worked, True)
        # The way there and back leaves a rounding error, which must not put it ahead of what it waits for.
        start = max(start, opening)
    end = start + duration
    if end >= closing:
        end, closing = moment_of(layout.periods, hours, worked + duration, False)
    return start, max(start, end), closing * (1 - CLEAR_OF_ROUNDING)


@inlined_kernel
def timing_of(layout: Layout, floor: Floor, lot: Record, option: Record) -> tuple[float, float, float, float]:
    """Return what a lot would have as the next on a machine.

    That is the machine's time for its changeover, set-up and work together, its start, its end, and the time
    until which the machine then stays open.
    """
    machine = floor.machines[option.machine]
    before = layout.options[machine.last]
    changeover = changeover_between(layout.changeovers, before, option)
    setup = setup_after(before, option)
    duration = setup + option.per_unit * lot.amount
    arrival = lot.ready
    if lot.lead > 0 and option.per_unit > 0:
        # It can begin with the first batch, but not so soon that it runs out before the last one comes.
        if layout.facts[0].has_timetable:
            arrival = _arrival_past_closures(layout, lot, option, setup)
        else:
            arrival -= min(lot.lead, setup + option.per_unit * lot.rest)
    start = max(machine.free + changeover, arrival)
    end = start + duration
    open_until = machine.open_until
    if end >= open_until:
        arrival = max(arrival, lot.not_before)
        start, end, open_until = _in_open_hours(layout, machine, option, changeover, arrival, duration)
    return changeover + duration, start, end, open_until


@separate_kernel
def _rest(layout: Layout, lot: Record, start: float, end: float, wait: float) -> None:
    """Let a lot's wait pass in resting time."""
    hours = layout.hours[PLANT_HOURS]
    lot.rested = moment_of(layout.periods, hours, end, end == start)[0] + wait
    lot.ready = max(end, worked_by(layout.periods, hours, lot.rested))


@inlined_kernel
def book(
    layout: Layout, floor: Floor, operation: int, option_number: int, busy: float, start: float, end: float
) -> None:
    """Enter an operation with these times as the last of its lot and of an option's machine."""
    option = layout.options[option_number]
    machine = floor.machines[option.machine]
    machine.free = end
    machine.work += busy
    machine.ends += end
    machine.last = option_number
    lot = floor.lots[layout.operations[operation].lot]
    lot.ready = end + option.wait
    lot.lead = option.per_unit * lot.rest
    if option.needs_resting_time:
        lot.last = option_number
        _rest(layout, lot, start, end, option.wait)
    run = floor.runs[operation]
    run.start = start
    run.end = end
    run.ready = lot.ready
    run.option = option_number


@inlined_kernel
def append(layout: Layout, floor: Floor, operation: int, option_number: int, place: int) -> None:
    """Time an operation as the next on an option's machine. It takes this place in the sequence."""
    option = layout.options[option_number]
    busy, start, end, open_until = timing_of(
        layout, floor, floor.lots[layout.operations[operation].lot], option
    )
    floor.machines[option.machine].open_until = open_until
    book(layout, floor, operation, option_number, busy, start, end)
    floor.sequence[place] = operation


@kernel
def soonest_option(layout: Layout, floor: Floor, operation: int, thrift: float) -> int:
    """Return the option on which an operation is through soonest. Its work counts `thrift` times more."""
    step = layout.operations[operation]
    best = step.first_option
    if step.option_count == 1:
        return best
    least = np.inf
    for number in range(step.first_option, step.first_option + step.option_count):
        option = layout.options[number]
        busy, _, end, _ = timing_of(layout, floor, floor.lots[step.lot], option)
        cost = end + option.wait + thrift * busy
        if cost < least:
            least = cost
            best = number
    return best
