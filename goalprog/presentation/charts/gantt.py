"""The Gantt chart with a lane for each machine: its work, set-ups, changeovers, idle time and waits."""

import math
from itertools import cycle, groupby, pairwise
from typing import NamedTuple

from goalprog.engine.closed_time import MachineKey
from goalprog.engine.plan import Plan
from goalprog.presentation.accounts import machine_labels
from goalprog.presentation.charts.closures import INSTANT
from goalprog.presentation.charts.gantt_design import (
    AXIS_HEIGHT,
    CHANGEOVER,
    CHANGEOVER_COLOUR,
    DUE,
    IDLE_COLOUR,
    LEGEND_HEIGHT,
    LOT_COLOURS,
    MISSED,
    SETUP,
    TRACK_HEIGHT,
    WAIT,
    WAIT_TRACKS,
    Look,
)
from goalprog.presentation.charts.gantt_spans import (
    DueMark,
    Span,
    Stay,
    Timeline,
    further_height,
    job_bars,
    wait_after,
)
from goalprog.presentation.charts.picture import Picture, Rows
from goalprog.presentation.features import has_due_dates, has_named_lots, has_setups, has_waits
from goalprog.presentation.floor.jobs import Job, jobs_of
from goalprog.presentation.orders import MOST_ORDERS_NAMED, by_urgency, planned_orders
from goalprog.tables.draft import free_name, shortened
from goalprog.tables.units import Units
from models.errors import listed
from models.plant.shop import Shop

# These heights are in pixels.
LANE_HEIGHT = 34
TALL_LANE_HEIGHT = 50
# A few lanes are drawn tall. More of them are where names may stand upright.
MOST_TALL_LANES = 4
MOST_TALL_LANES_WITH_UPRIGHT_NAMES = 10
# The axis would cut a longer name off at its end, where the machine's number is.
LONGEST_STATION_NAME = 15
# In a detailed plan with more operations, set-ups and idle time would be too thin to see, and slow to draw.
MOST_OPERATIONS_IN_FULL = 600
DUE_LANE = "Due"


class _Lane(NamedTuple):
    """One single machine, with its jobs in the order in which it runs them."""

    name: str
    key: MachineKey
    jobs: list[Job]


def gantt_height(shop: Shop, units: Units) -> int:
    """Return the height in pixels that this plant's Gantt chart needs."""
    look = _look_of(shop)
    lane_count = int(shop.counts.sum())
    most_tall_lanes = MOST_TALL_LANES_WITH_UPRIGHT_NAMES if look.has_upright_labels else MOST_TALL_LANES
    lane_height = TALL_LANE_HEIGHT if lane_count <= most_tall_lanes else LANE_HEIGHT
    if WAIT in look.legend:
        lane_height += WAIT_TRACKS * TRACK_HEIGHT
    if DUE in look.legend:
        lane_count += 1
    height = AXIS_HEIGHT + lane_count * lane_height
    if look.legend or units.calendar:
        height += LEGEND_HEIGHT
    return height + further_height(shop)


def gantt_picture(shop: Shop, plan: Plan, units: Units) -> Picture:
    """Return the Gantt chart of a plan. With a calendar it has dates, and bands for nights and days off."""
    look = _look_of(shop)
    is_in_full = not shop.is_detailed or len(plan.schedule) <= MOST_OPERATIONS_IN_FULL
    if not is_in_full:
        look = look._replace(legend=tuple(entry for entry in look.legend if entry != SETUP))
    accepted = [planned for planned in planned_orders(shop, plan) if planned.is_accepted]
    colours = _product_colours(shop, plan)
    lanes = _lanes(shop, plan)
    lane_names = [lane.name for lane in lanes]

    waits = [wait for lane in lanes for wait in _waits(lane, colours)]
    timeline = Timeline(shop, plan, units, plan.makespan, accepted, waits)

    tables = timeline.bar_tables(
        (bar for lane in lanes for bar in _bars(lane, plan, colours, is_in_full)),
        (Stay(lane.name, lane.name, lane.key, 0.0, timeline.length) for lane in lanes),
    )
    if WAIT in look.legend:
        tables["waits"] = timeline.wait_rows(waits)
    if DUE in look.legend:
        lane_names.insert(0, free_name(DUE_LANE, lane_names))
        tables["dues"] = _due_rows(timeline, lane_names[0])
    return timeline.picture(lane_names, tables, look)


def _look_of(shop: Shop) -> Look:
    is_shown = {
        SETUP: has_setups(shop),
        CHANGEOVER: bool(shop.changeovers),
        WAIT: has_waits(shop),
        DUE: has_due_dates(shop),
        MISSED: has_due_dates(shop),
    }
    return Look(
        legend=tuple(entry for entry, shown in is_shown.items() if shown),
        # Set-ups and many lots leave a bar less room, so a name may have to stand upright.
        has_upright_labels=is_shown[SETUP] or shop.is_detailed,
        follows_lots=has_named_lots(shop),
    )


def _product_colours(shop: Shop, plan: Plan) -> dict[str, str]:
    """Return a colour for each product. They go by the table's order as long as there are enough."""
    if len(shop.products) <= len(LOT_COLOURS):
        return dict(zip(shop.names, LOT_COLOURS, strict=False))
    # Where colours must repeat, a family shares one, and they go by starting order so that neighbours differ.
    family_of = {product.name: product.family or product.name for product in shop.products}
    by_start = sorted(plan.schedule, key=lambda operation: operation.start)
    families = dict.fromkeys(family_of[operation.product] for operation in by_start)
    colours = dict(zip(families, cycle(LOT_COLOURS)))
    return {operation.product: colours[family_of[operation.product]] for operation in by_start}


def _lanes(shop: Shop, plan: Plan) -> list[_Lane]:
    """Return a lane for each machine of each station, even for one that has nothing to do."""
    names: list[str] = []
    keys = []
    labels = machine_labels(shop)
    for station, count in zip(shop.machines, shop.counts.tolist(), strict=True):
        for number in range(1, count + 1):
            name = labels[station.name]
            if count > 1:
                numbered = f"{shortened(name, LONGEST_STATION_NAME)} #{number}"
                name = free_name(numbered, [*labels.values(), *names])
            names.append(name)
            keys.append((station.name, number))
    return [_Lane(*lane) for lane in zip(names, keys, jobs_of(shop, plan).values(), strict=True)]


def _bars(lane: _Lane, plan: Plan, colours: dict[str, str], is_in_full: bool) -> list[Span]:
    """Return the bars of a lane. In full they fill it from the start to the makespan."""
    machine = lane.name

    def idle(start: float, end: float) -> list[Span]:
        if not is_in_full or end - start <= INSTANT * plan.makespan:
            return []
        return [Span(machine, "Idle", start, end, IDLE_COLOUR, machine, label="Idle", runs_on=lane.key)]

    bars = []
    # A job that was reported done ahead of the plan may lie within another.
    busy_until = 0.0
    for job in lane.jobs:
        operation = job.operation
        if operation.changeover:
            bars += idle(busy_until, job.changeover_starts)
            changeover = Span(
                machine,
                job.changeover_title,
                job.changeover_starts,
                job.changeover_ends,
                CHANGEOVER_COLOUR,
                machine,
            )
            bars.append(changeover._replace(job=job, runs_on=lane.key))
        bars += idle(max(busy_until, job.changeover_ends), operation.start)
        label = operation.lot if job.lot_label == operation.lot else operation.product
        bars += job_bars(job, machine, machine, colours[operation.product], label, with_setup=is_in_full)
        busy_until = max(busy_until, operation.end)
    return bars + idle(busy_until, plan.makespan)


def _waits(lane: _Lane, colours: dict[str, str]) -> list[Span]:
    """Return the waits after a lane's operations, each on the first track that is free, or is soonest."""
    track_free_from = [0.0] * WAIT_TRACKS
    waits = []
    for job in lane.jobs:
        if not job.wait:
            continue
        start = job.operation.end
        usable_from = [max(free_from, start) for free_from in track_free_from]
        track = usable_from.index(min(usable_from))
        track_free_from[track] = job.times.ready
        waits.append(wait_after(job, lane.name, lane.name, colours[job.operation.product], track))
    return waits


def _due_rows(timeline: Timeline, lane: str) -> Rows:
    """Return a mark for each moment at which orders are due. Those beyond the axis share the last."""
    dated = [planned for planned in timeline.orders.values() if math.isfinite(planned.order.due)]
    dated.sort(key=lambda planned: planned.order.due)
    marks = []
    for due, group in groupby(dated, key=lambda planned: timeline.due_on_axis(planned.order.due)):
        orders = by_urgency(list(group))
        names = [f"{planned.order.name} (late)" if planned.late else planned.order.name for planned in orders]
        label = orders[0].order.name if len(orders) == 1 else f"{len(orders):,} orders"
        if math.isinf(due):
            label = f"{len(orders):,} later"
        marks.append(DueMark(lane, listed(names, MOST_ORDERS_NAMED), orders, label))
    rows = timeline.due_rows(marks)
    # A label lies before its mark, and has the room from the mark before.
    for before, row in pairwise([{"start": 0.0}, *rows]):
        row["room_from"] = before["start"]
    return rows
