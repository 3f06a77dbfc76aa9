"""The times around each operation of a plan, for a plant whose machines may have hours of their own.

There an operation's set-up, its work and the changeover before it pause while the machine is closed, and a
wait may pass by the clock. So none of these times can be had by adding a length to the start or the end.
"""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple

from goalprog.tables.units import MINUTES, Units
from models.plan import ScheduledOperation
from models.plant.hours import Hours
from models.plant.orders import Mode
from models.plant.shop import Shop

if TYPE_CHECKING:
    from goalprog.engine.plan import Plan


class OperationTimes(NamedTuple):
    """The working times around one operation, beside its own `start` and `end`."""

    # The latest time at which its changeover can begin. Without one, that is its start.
    changeover_start: float
    # When its set-up is over.
    work_start: float
    # When its wait is over. Without one, that is its end.
    ready: float
    # Its machine's hours in working time. `hours.open_between(start, end)` yields the parts between pauses.
    hours: Hours
    # Given if its wait passes by the clock: the time on the clock from the plant's start until that is over.
    ready_by_clock: float | None = None

    def ready_at(self, units: Units) -> datetime | None:
        """Return the date at which its wait is over, which may lie in closed hours."""
        if self.ready_by_clock is None or not units.calendar or not units.moment(self.ready):
            return units.moment(self.ready)
        return units.calendar.start + timedelta(minutes=int(self.ready_by_clock * MINUTES[units.time] + 0.5))


def modes_used(shop: Shop, plan: "Plan") -> list[Mode]:
    """Return the mode in which each operation is done, in the order of the schedule."""
    stations = {machine.name: station for station, machine in enumerate(shop.machines)}
    return [mode_of(shop, operation, stations[operation.machine]) for operation in plan.schedule]


def mode_of(shop: Shop, operation: ScheduledOperation, station: int) -> Mode:
    """Return the mode in which an operation is done at its station."""
    product = shop.product_numbers[operation.product]
    routing = shop.products[product].routing
    if routing:
        return next(mode for mode in routing[operation.step - 1] if mode.station == station)
    cell = station, product
    return Mode(station, shop.times.item(cell), shop.setups.item(cell), shop.waits.item(cell))


def operation_times(shop: Shop, plan: "Plan") -> list[OperationTimes]:
    """Return the times around each operation, in the order of the schedule."""
    return [
        _times_of(shop, operation, mode)
        for operation, mode in zip(plan.schedule, modes_used(shop, plan), strict=True)
    ]


def _times_of(shop: Shop, operation: ScheduledOperation, mode: Mode) -> OperationTimes:
    timetable = shop.hours
    hours = timetable.working[mode.station][operation.unit - 1]
    changeover_start = operation.start
    if operation.changeover > 0:
        worked = hours.worked_by(operation.start) - operation.changeover
        changeover_start = hours.moment_of(max(0.0, worked), is_start=True)
    work_start = min(operation.end, hours.after(operation.start, operation.setup))
    if not (timetable.waits_by_clock and mode.wait > 0):
        return OperationTimes(changeover_start, work_start, operation.end + mode.wait, hours)
    rested = timetable.rested(operation.start, operation.end, mode.wait)
    return OperationTimes(changeover_start, work_start, timetable.plant.worked_by(rested), hours, rested)


def ready_dates(shop: Shop, plan: "Plan", units: Units) -> dict[str, datetime]:
    """Return the date at which each lot is ready, by its name. It is empty without a calendar."""
    lots = [operation.lot for operation in plan.schedule]
    pairs = zip(lots, operation_times(shop, plan), strict=True)
    # A lot's later operations replace its earlier ones.
    last_times = dict(sorted(pairs, key=lambda pair: (pair[1].ready, pair[1].ready_by_clock or 0.0)))
    dates = {lot: times.ready_at(units) for lot, times in last_times.items()}
    return {lot: date for lot, date in dates.items() if date}


def finish_date(shop: Shop, plan: "Plan", units: Units) -> datetime | None:
    """Return when the plan's last lot is ready. A wait by the clock may take that into closed hours."""
    end_of_work = units.moment(plan.makespan)
    if end_of_work is None or not shop.hours.waits_by_clock:
        return end_of_work
    return max([end_of_work, *ready_dates(shop, plan, units).values()])
