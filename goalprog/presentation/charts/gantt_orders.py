"""The Gantt chart with a lane for each order: its way through the machines, against its due date."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

from goalprog.engine.plan import Plan
from goalprog.presentation.accounts import machine_labels
from goalprog.presentation.charts.gantt_design import (
    AXIS_HEIGHT,
    DUE,
    IDLE_COLOUR,
    LEGEND_COLOURS,
    LEGEND_HEIGHT,
    LOT_COLOURS,
    MISSED,
    SETUP,
    WAIT,
    Look,
)
from goalprog.presentation.charts.gantt_spans import (
    DueMark,
    Span,
    Stay,
    Timeline,
    further_height,
    job_bars,
    machine_of,
    wait_after,
)
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.features import has_due_dates, has_setups, has_waits
from goalprog.presentation.floor.jobs import Job, jobs_of
from goalprog.presentation.orders import planned_orders
from goalprog.tables.draft import free_name
from goalprog.tables.units import Units
from models.plant.shop import Shop

# In pixels.
LANE_HEIGHT = 24
# So many lanes can be taken in, and fit a printed page.
LANES_ON_A_PAGE = 40


def lots_by_due_date(shop: Shop, plan: Plan) -> list[str]:
    """Return the names of the orders that are made, by due date, and then the other lots as they start."""
    accepted = [planned for planned in planned_orders(shop, plan) if planned.is_accepted]
    accepted.sort(key=lambda planned: (planned.order.due, planned.ready))
    by_start = sorted(plan.schedule, key=lambda operation: operation.start)
    names = [*(planned.order.name for planned in accepted), *(operation.lot for operation in by_start)]
    return list(dict.fromkeys(names))


def order_gantt_height(shop: Shop, lane_count: int) -> int:
    """Return the height in pixels that a chart of this many lots needs."""
    return AXIS_HEIGHT + 2 * LEGEND_HEIGHT + lane_count * LANE_HEIGHT + further_height(shop)


def order_gantt_picture(shop: Shop, plan: Plan, units: Units, lots: Sequence[str]) -> Picture:
    """Return a Gantt chart with a lane for each of these lots. A bar has the colour of its station."""
    shown = set(lots)
    orders = [planned for planned in planned_orders(shop, plan) if planned.order.name in shown]
    colours = dict(zip((station.name for station in shop.machines), cycle(LOT_COLOURS)))
    bars = [
        Span(
            order.name,
            "Not yet released",
            0.0,
            order.release,
            IDLE_COLOUR,
            lot=order.name,
            label="Not yet released",
        )
        for order in (planned.order for planned in orders)
        if order.release > 0
    ]
    waits = []
    visits = []
    for machine, jobs in jobs_of(shop, plan).items():
        for job in jobs:
            lot = job.operation.lot
            if lot not in shown:
                continue
            colour = colours[job.operation.machine]
            bars += job_bars(job, lot, machine, colour, label=machine)
            visits.append((machine, job))
            if job.wait:
                waits.append(wait_after(job, lot, machine, colour))

    # The axis need only reach as far as these lots do.
    ends = [*(span.end for span in (*bars, *waits)), *(planned.ready or 0.0 for planned in orders)]
    timeline = Timeline(shop, plan, units, max(ends, default=0.0), orders, waits, order_lanes=len(lots))
    tables = timeline.bar_tables(bars, _stays(shop, visits))
    legend = [SETUP] if has_setups(shop) else []
    if has_waits(shop):
        legend.append(WAIT)
        tables["waits"] = timeline.wait_rows(waits)
    if has_due_dates(shop):
        legend += [DUE, MISSED]
        tables["dues"] = timeline.due_rows(
            DueMark(planned.order.name, f"{planned.order.name}, {planned.order.product}", [planned])
            for planned in orders
            if math.isfinite(planned.order.due)
        )
    return timeline.picture(
        lots, tables, Look(tuple(legend), has_order_lanes=True, colour_names=_station_names(shop))
    )


def _stays(shop: Shop, visits: list[tuple[str, Job]]) -> Iterator[Stay]:
    """Yield each job's stretch from its lot's arrival to its end, where a closed machine holds it up."""
    arrivals = {order.name: order.release for order in shop.orders}
    for machine, job in sorted(visits, key=lambda visit: visit[1].operation.start):
        operation = job.operation
        arrival = min(arrivals.get(operation.lot, operation.start), operation.end)
        yield Stay(operation.lot, machine, machine_of(job), arrival, operation.end)
        arrivals[operation.lot] = job.times.ready


def _station_names(shop: Shop) -> tuple[str, ...]:
    """Return the stations' names for the legend, or none if their colours repeat."""
    if len(shop.machines) > len(LOT_COLOURS):
        return ()
    return tuple(free_name(label, list(LEGEND_COLOURS)) for label in machine_labels(shop).values())
