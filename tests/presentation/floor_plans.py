"""Plants with hours, and plans for them that are laid out from a list of steps, without a search."""

from dataclasses import replace
from datetime import datetime

from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.closest import Answer
from goalprog.importing.intake import take_in
from goalprog.tables.hours_editing import with_downtime, with_machine_hours
from goalprog.tables.units import Units
from models.plan import ScheduledOperation

MONDAY = datetime(2027, 1, 4, 8)


def plant(table, hours="Mon-Fri 08:00-16:00", own_hours=None, downtime=(), waits="working", start=MONDAY):
    """Return the project for a table in minutes. Without a start it has no calendar."""
    project = take_in("Plant", table.encode()).project
    draft = project.draft
    for machine, text in (own_hours or {}).items():
        draft = with_machine_hours(draft, machine, text)
    for row in downtime:
        draft = with_downtime(draft, *row)
    calendar = Calendar(start, hours, waits=waits) if start else None
    return replace(project, draft=draft, units=Units("", "minute", calendar))


def laid_out(project, steps):
    """Return the plan for steps of (product, amount, machine, earliest start), each put at its queue's end.

    A machine may be given with its unit, as a pair. A lot's steps are not made to wait for each other.
    """
    shop = project.shop
    stations = [machine.name for machine in shop.machines]
    free_from, schedule, quantities, makespan = {}, [], dict.fromkeys(shop.names, 0.0), 0.0
    for product, amount, machine, earliest in steps:
        name, unit = (machine, 1) if isinstance(machine, str) else machine
        station = stations.index(name)
        cell = station, shop.product_numbers[product]
        hours = shop.hours.working[station][unit - 1]
        start = hours.opening(max(earliest, free_from.get((name, unit), 0.0)))
        setup = shop.setups.item(cell)
        end = free_from[name, unit] = hours.after(start, setup + shop.times.item(cell) * amount)
        schedule.append(
            ScheduledOperation(product, name, start, end, setup, unit, product, amount, station + 1)
        )
        quantities[product] = float(amount)
        rested = shop.hours.rested(start, end, shop.waits.item(cell))
        makespan = max(makespan, shop.hours.plant.worked_by(rested))
    return Answer(0.0, makespan, quantities, tuple(schedule), 0.0, income_shortfall=0.0, makespan_overrun=0.0)
