"""When each machine of a plant is open, where that is not simply whenever the plant is.

There are two scales of time. *Working time* counts the plant's open hours, and is that of every start, end,
makespan and lateness. *Resting time* is the scale on which waits pass. It is the clock if they run through
nights and weekends, and otherwise working time again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from models.plant.hours import ALWAYS_OPEN, Hours


@dataclass(frozen=True)
class Timetable:
    """The hours of a plant and of its machines, in resting time. Get one from `timetable_of`."""

    plant: Hours
    # By station, and then by which of its machines it is.
    machines: tuple[tuple[Hours, ...], ...]
    # An order that misses its date only in closed hours is late by this much, which is a minute.
    least_lateness: float = 0.0

    @classmethod
    def always_open(cls, counts: Sequence[int]) -> "Timetable":
        """Return the timetable that changes nothing, for stations with so many machines each."""
        return cls(ALWAYS_OPEN, tuple((ALWAYS_OPEN,) * count for count in counts))

    @property
    def waits_by_clock(self) -> bool:
        """Whether a wait can pass while the plant is closed."""
        return self.plant != ALWAYS_OPEN

    @cached_property
    def working(self) -> tuple[tuple[Hours, ...], ...]:
        """The machines' hours in working time, in the order of `machines`."""
        if not self.waits_by_clock:
            return self.machines
        distinct = dict.fromkeys(hours for station in self.machines for hours in station)
        counted = {hours: hours.counted_in(self.plant) for hours in distinct}
        return tuple(tuple(counted[hours] for hours in station) for station in self.machines)

    def rested(self, start: float, end: float, wait: float) -> float:
        """Return the resting time at which the wait after an operation is over."""
        # An operation without a length takes place after a closure, as its start does.
        return self.plant.moment_of(end, is_start=end == start) + wait


def timetable_of(
    plant: Hours, machines: Sequence[Sequence[Hours]], waits_by_clock: bool, minute: float
) -> Timetable | None:
    """Return the timetable for hours by the clock, or None if one calendar says it all.

    The plant's hours must contain each machine's. `minute` is the length of a minute in the table's unit.
    """
    if waits_by_clock and plant != ALWAYS_OPEN:
        return Timetable(plant, tuple(map(tuple, machines)), minute)
    distinct = dict.fromkeys(hours for station in machines for hours in station)
    counted = {hours: hours.counted_in(plant) for hours in distinct}
    if all(hours == ALWAYS_OPEN for hours in counted.values()):
        return None
    return Timetable(ALWAYS_OPEN, tuple(tuple(counted[hours] for hours in station) for station in machines))
