"""Putting a shop on a calendar: its orders' dates, and the timetable of its machines."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from goalprog.dates.calendar import Calendar
from goalprog.dates.open_periods import open_periods
from goalprog.dates.typed import day_name
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, HOURS, Key
from goalprog.tables.downtime import FURTHEST_CLOSURE, Downtime, dated_downtime_faults, downtime_in
from goalprog.tables.faults import Fault
from goalprog.tables.moments import (
    HOW_TO_SET_A_START,
    calendar_faults,
    dated_orders,
    has_dates,
    lost_format_faults,
)
from goalprog.tables.units import MINUTES, Units
from models.plant.hours import ALWAYS_OPEN, Hours
from models.plant.shop import Shop
from models.plant.timetable import Timetable, timetable_of

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft


def needs_calendar(draft: "Draft") -> bool:
    """Return whether a draft has dates or working hours, which mean nothing without a start."""
    has_dated_downtime = any(isinstance(entry, str) for key in (DOWN_FROM, DOWN_TO) for entry in draft[key])
    return has_dates(draft) or has_dated_downtime or any(draft[HOURS])


def depends_on_units(draft: "Draft", units: Units) -> bool:
    """Return whether these units can make any difference to a draft's shop or to its faults."""
    has_clock_waits = units.calendar is not None and units.calendar.waits == "clock"
    return draft.has_orders or bool(draft.names("downtime")) or any(draft[HOURS]) or has_clock_waits


def dating_faults(draft: "Draft", units: Units) -> Iterator[Fault]:
    """Yield the faults that a draft has in these units' calendar, or for the lack of one."""
    yield from calendar_faults(draft, units)
    yield from dated_downtime_faults(draft, units)
    yield from lost_format_faults(draft, units)
    if units.calendar:
        yield from _far_day_off_faults(draft, units.calendar)
    elif any(draft[HOURS]):
        row = next(row for row, entry in enumerate(draft[HOURS]) if entry)
        cause = f"the machine has hours of its own, so the plant needs a start. {HOW_TO_SET_A_START}"
        yield Fault(HOURS, row, cause)


def _far_day_off_faults(draft: "Draft", calendar: Calendar) -> Iterator[Fault]:
    """Yield a fault if a day off is too far ahead for a timetable, in the first cell that calls for one."""
    last_day = max(calendar.days_off, default=calendar.start.date())
    if last_day - calendar.start.date() <= FURTHEST_CLOSURE:
        return
    keys: list[Key] = [DOWN_MACHINE]
    if calendar.open_hours:
        keys.append(HOURS)
    if calendar.waits == "clock":
        keys += [key for key in draft.columns if key.kind == "wait"]
    cause = (
        f"this cannot be planned with a day off on {day_name(last_day)}, more than ten years after the "
        "start. Check that day's year, or remove it from the days off."
    )
    for key in keys:
        for row, entry in enumerate(draft[key]):
            if entry:
                yield Fault(key, row, cause)
                return


def dated(shop: Shop, draft: "Draft", units: Units) -> Shop:
    """Return a shop with the dates and the timetable that a draft without faults has in these units.

    The units must come from `draft.units_for`.
    """
    orders = dated_orders(shop.orders, draft, units) if has_dates(draft) else shop.orders
    timetable = _timetable(shop, draft, units)
    if timetable:
        # A timetable does not say why a machine is closed, so `downtime_of` looks that up in the tables.
        return replace(shop, orders=orders, timetable=timetable, _draft=draft, _units=units)
    if orders is shop.orders and not shop.timetable:
        return shop
    return replace(shop, orders=orders, timetable=None)


def downtime_of(shop: Shop) -> list[Downtime]:
    """Return a dated shop's downtime in working time. A row that takes none of that is left out."""
    if not shop.timetable or not shop._draft:
        return []
    plant = _plant_hours(shop._units)
    rows = [
        row._replace(begin=plant.worked_by(row.begin), end=plant.worked_by(row.end))
        for row in downtime_in(shop._draft, shop._units)
    ]
    return [row for row in rows if row.begin < row.end and row.machine in shop._draft.hours_in_use]


def _plant_hours(units: Units) -> Hours:
    if not units.calendar:
        return ALWAYS_OPEN
    return open_periods(units.calendar, MINUTES[units.time])


def _timetable(shop: Shop, draft: "Draft", units: Units) -> Timetable | None:
    """Return when each machine is open, or None if the plant's one calendar says it all."""
    calendar = units.calendar
    waits_by_clock = calendar is not None and calendar.waits == "clock" and _has_waits(shop)
    has_own_hours = calendar is not None and bool(calendar.open_hours)
    if not (waits_by_clock or has_own_hours or draft.names("downtime")):
        return None

    plant = _plant_hours(units)
    downtime = defaultdict(list)
    for row in downtime_in(draft, units):
        downtime[row.machine].append(row)
    stations = []
    for machine in shop.machines:
        count = int(machine.count)
        if machine.name not in draft.hours_in_use:
            # A machine that nothing is made on changes no plan, whatever its hours are.
            stations.append([plant] * count)
            continue
        hours = plant
        if calendar and has_own_hours:
            hours = open_periods(calendar.of_machine(draft.hours_in_use[machine.name]), MINUTES[units.time])
        stations.append(_hours_of_units(hours, downtime[machine.name], count))
    minute = 1 / MINUTES[units.time] if calendar else 0.0
    return timetable_of(plant, stations, waits_by_clock, minute)


def _hours_of_units(hours: Hours, downtime: list[Downtime], count: int) -> list[Hours]:
    """Return the hours of each of a station's machines, without the stretches in which it is down."""
    # Downtime in closed hours must not make two equal plants differ.
    downtime = [
        row for row in downtime if any(hours.open_between(row.begin, row.end)) and row.begin < row.end
    ]
    stretches_by_unit = [
        tuple((row.begin, row.end) for row in downtime if row.unit in (None, unit))
        for unit in range(1, count + 1)
    ]
    reduced = {stretches: hours.without(stretches) for stretches in set(stretches_by_unit) if stretches}
    return [reduced.get(stretches, hours) for stretches in stretches_by_unit]


def _has_waits(shop: Shop) -> bool:
    for product in shop.products:
        waits = [mode.wait for step in product.routing for mode in step] or product.waits
        if any(waits):
            return True
    return False
