"""When each machine stands still while the plant is open, and why. All times are working times."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from goalprog.tables.dating import downtime_of
from models.plan import ScheduledOperation
from models.plant.hours import ALWAYS_OPEN, Hours, Period
from models.plant.shop import Shop
from models.tolerances import CLEAR_OF_ROUNDING

# A single machine: its station's name, and its number there from 1.
MachineKey = tuple[str, int]


class Stop(NamedTuple):
    """A stretch in which a machine is closed."""

    begin: float
    end: float
    # Otherwise the machine has no shift.
    is_downtime: bool


class MachineHours(NamedTuple):
    """When one machine is open, and when it would be if it had only its downtime and no shifts."""

    hours: Hours
    up: Hours

    def open_time(self, begin: float, end: float) -> float:
        """Return for how much of a stretch it is open."""
        return self.hours.worked_by(end) - self.hours.worked_by(begin)

    def down_time(self, begin: float, end: float) -> float:
        """Return for how much of a stretch it is down."""
        return (end - begin) - (self.up.worked_by(end) - self.up.worked_by(begin))

    def stops(self, begin: float, end: float) -> Iterator[Stop]:
        """Yield its downtime within a stretch, and then the other parts in which it is closed."""
        for down in self.up.closed_between(begin, end):
            yield Stop(*down, is_downtime=True)
        for up in self.up.open_between(begin, end):
            for closed in self.hours.closed_between(*up):
                yield Stop(*closed, is_downtime=False)


def machine_hours(shop: Shop) -> dict[MachineKey, MachineHours]:
    """Return the hours of every single machine."""
    downtime: dict[tuple[str, int | None], list[Period]] = defaultdict(list)
    for row in downtime_of(shop):
        downtime[row.machine, row.unit].append(Period(row.begin, row.end))
    found = {}
    for station, hours_by_unit in zip(shop.machines, shop.hours.working, strict=True):
        for unit, hours in enumerate(hours_by_unit, start=1):
            stretches = downtime[station.name, None] + downtime[station.name, unit]
            up = ALWAYS_OPEN
            if stretches:
                up = ALWAYS_OPEN.without(stretches)
            found[station.name, unit] = MachineHours(hours, up)
    return found


def has_stops(shop: Shop) -> bool:
    """Return whether some machine is ever closed while the plant is open."""
    if not shop.timetable:
        return False
    return any(hours != ALWAYS_OPEN for station in shop.timetable.working for hours in station)


def open_times(shop: Shop, until: float) -> list[float]:
    """Return for how long each station's machines are open up to a time, added up."""
    return [sum(hours.worked_by(until) for hours in station) for station in shop.hours.working]


def begun_in(shop: Shop, schedule: Iterable[ScheduledOperation]) -> set[ScheduledOperation]:
    """Return the operations of an updated plan that start before now, or that the floor has reported on."""
    earlier = shop.earlier
    if earlier is None:
        return set()
    reported = earlier.reported_as_begun()
    before_now = earlier.now * (1 - CLEAR_OF_ROUNDING)
    return {run for run in schedule if run.start < before_now or (run.lot, run.step) in reported}
