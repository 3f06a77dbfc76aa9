"""The one timing function: an operation joins the end of its machine's queue, as early as it can.

Releases, waits, transfer batches, changeovers and skipped set-ups all have their meaning here. One list of
operations, timed in this way, reaches every schedule that matters.
"""

from typing import NamedTuple

import numpy as np

from models.detailed.plant import DetailedPlant
from models.kernels.detailed.layout import Layout
from models.kernels.kernel import Floats, Numbers, Record, Records, kernel, record_type

# `rest` is what follows its first batch, and `lead` how long before `ready` that batch arrives.
LOT_STATE = record_type("amount rest ready lead")
# `last` is the option that it worked on last, and `ends` the sum of its operations' ends.
MACHINE_STATE = record_type("free work ends", "", "last")
RUN = record_type("start end", "", "option")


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
    """Empty every queue. The lots keep their amounts."""
    for number in range(len(floor.lots)):
        floor.lots[number].ready = layout.lots[number].release
        floor.lots[number].lead = 0.0
    for number in range(len(floor.machines)):
        machine = floor.machines[number]
        machine.free = 0.0
        machine.work = 0.0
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


@kernel
def timing_of(layout: Layout, floor: Floor, lot: Record, option: Record) -> tuple[float, float, float]:
    """Return the changeover, the start and the end that a lot would have as the next on a machine."""
    machine = floor.machines[option.machine]
    before = layout.options[machine.last]
    changeover = changeover_between(layout.changeovers, before, option)
    setup = setup_after(before, option)
    arrival = lot.ready
    if lot.lead > 0 and option.per_unit > 0:
        # It can begin with the first batch, but not so soon that it runs out before the last one comes.
        arrival -= min(lot.lead, setup + option.per_unit * lot.rest)
    start = max(machine.free + changeover, arrival)
    return changeover, start, start + (setup + option.per_unit * lot.amount)


@kernel
def append(layout: Layout, floor: Floor, operation: int, option_number: int, place: int) -> None:
    """Time an operation as the next on an option's machine. It takes this place in the sequence."""
    option = layout.options[option_number]
    lot = floor.lots[layout.operations[operation].lot]
    changeover, start, end = timing_of(layout, floor, lot, option)
    machine = floor.machines[option.machine]
    machine.free = end
    machine.work += changeover + (end - start)
    machine.ends += end
    machine.last = option_number
    lot.ready = end + option.wait
    lot.lead = option.per_unit * lot.rest
    run = floor.runs[operation]
    run.start = start
    run.end = end
    run.option = option_number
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
        changeover, start, end = timing_of(layout, floor, floor.lots[step.lot], option)
        cost = end + option.wait + thrift * (changeover + end - start)
        if cost < least:
            least = cost
            best = number
    return best
