"""How the end of an operation sets the soonest start of its lot's next, near the times of one plan.

Each machine has a scale of its own, which counts its open time. There an operation has a fixed length. From
one machine's scale to the next, time is linear for as long as it stays in the same open periods.
"""

import math
from typing import NamedTuple

from models.detailed.plant import Arrangement, DetailedPlant, Option
from models.plant.hours import ALWAYS_OPEN
from models.plant.shop import Vector


class Handover(NamedTuple):
    """While an end is at most `latest`, the lot arrives by that end plus `offset`, or else by `floor`."""

    latest: float
    offset: float
    floor: float


def handover(plant: DetailedPlant, option: Option, next_option: Option | None, worked: float) -> Handover:
    """Return the handover for work that is done once an option's machine has been open for this long.

    Without a next option, the arrival is the working time at which the lot is ready.
    """
    timetable = plant.shop.hours
    wait = option.mode.wait
    # Without a wait the clock does not matter, and working time has fewer periods.
    machines = timetable.machines if wait > 0 else timetable.working
    source = machines[option.mode.station][option.unit]
    target = timetable.plant if wait > 0 else ALWAYS_OPEN
    if next_option is not None:
        target = machines[next_option.mode.station][next_option.unit]
    if wait == 0 and source == target:
        return Handover(math.inf, 0.0, 0.0)

    (begin, end), before = source.period_reaching(worked)
    arrival = target.worked_by(source.moment_of(worked) + wait)
    (next_begin, _), next_before = target.period_reaching(arrival, is_start=True)
    offset = (begin - before) + wait - (next_begin - next_before)
    return Handover(before + (end - begin), offset, next_before)


def handovers_in(plant: DetailedPlant, arrangement: Arrangement, ends: Vector) -> dict[int, Handover]:
    """Return the handover after each operation of a plan whose operations end at these working times."""
    handovers = {}
    next_options: dict[int, Option] = {}
    for number in reversed(arrangement.sequence.tolist()):
        lot = plant.operations[number].lot
        option = plant.options[arrangement.options[number]]
        worked = plant.hours_of(option).worked_by(ends.item(number))
        handovers[number] = handover(plant, option, next_options.get(lot), worked)
        next_options[lot] = option
    return handovers
