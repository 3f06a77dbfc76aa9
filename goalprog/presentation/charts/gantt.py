"""The machine schedule: work, set-ups and idle time in a lane for each machine, and waits beneath it."""

from itertools import cycle
from typing import NamedTuple

from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.accounts import machine_labels
from goalprog.presentation.charts.closures import DAYS_OFF, INSTANT, NIGHT, Closures
from goalprog.presentation.charts.gantt_design import (
    CLOSURE_COLOURS,
    IDLE_COLOUR,
    LOT_COLOURS,
    SETUP,
    SETUP_COLOUR,
    TRACK_HEIGHT,
    WAIT,
    WAIT_TRACKS,
    gantt_design,
)
from goalprog.presentation.charts.picture import Picture, Rows
from goalprog.presentation.charts.time_axis import style_of, tick_values, ticks_for
from goalprog.presentation.text_table import ABSENT
from goalprog.tables.draft import free_name, shortened
from goalprog.tables.units import Units
from models.plan import ScheduledOperation
from models.plant.shop import Shop

# These heights are in pixels.
LANE_HEIGHT = 34
TALL_LANE_HEIGHT = 50
AXIS_HEIGHT = 80
LEGEND_HEIGHT = 30
# A few lanes are drawn tall. With set-ups more of them are, since names may then stand upright.
MOST_TALL_LANES = 4
MOST_TALL_LANES_WITH_SETUPS = 10
# The axis would cut a longer name off at its end, where the machine's number is.
LONGEST_STATION_NAME = 15


class _Lane(NamedTuple):
    """One single machine, with its operations in the order in which it runs them."""

    name: str
    station_index: int
    operations: list[ScheduledOperation]


class _Span(NamedTuple):
    """A stretch of working time on one machine: a bar in its lane, or a wait beneath it."""

    machine: str
    title: str
    amount: str
    start: float
    end: float
    colour: str
    # The text on a bar.
    label: str = ""
    # The track of a wait.
    track: int = 0


def gantt_height(shop: Shop, units: Units) -> int:
    """Return the height in pixels that this plant's Gantt chart needs."""
    lane_count = int(shop.counts.sum())
    most_tall_lanes = MOST_TALL_LANES_WITH_SETUPS if shop.setups.any() else MOST_TALL_LANES
    lane_height = TALL_LANE_HEIGHT if lane_count <= most_tall_lanes else LANE_HEIGHT
    if shop.waits.any():
        lane_height += WAIT_TRACKS * TRACK_HEIGHT
    height = AXIS_HEIGHT + lane_count * lane_height
    if _shop_legend(shop) or units.calendar:
        height += LEGEND_HEIGHT
    return height


def gantt_picture(shop: Shop, plan: Plan, units: Units) -> Picture:
    """Return the Gantt chart of a plan. With a calendar it has dates, and bands for nights and days off."""
    colours = _lot_colours(shop, plan)
    closures = Closures(units, plan.makespan)
    bars = []
    waits = []
    for lane in _lanes(shop, plan):
        bars += _bars(lane, plan, colours)
        waits += _waits(lane, shop, plan, colours)

    tables = {"bars": _spans_table(bars, closures, units)}
    if shop.waits.any():
        tables["waits"] = _spans_table(waits, closures, units)
    if closures.bands:
        tables["closures"] = _closures_table(closures)

    closure_kinds = {band.kind for band in closures.bands}
    legend = _shop_legend(shop) + [kind for kind in (NIGHT, DAYS_OFF) if kind in closure_kinds]
    ticks = ticks_for(units, plan.makespan, extent=1.0)
    if ticks:
        ticks = tuple((closures.position(time, is_start=True), label) for time, label in ticks)
    return Picture(gantt_design(units, style_of(ticks), tuple(legend)), tables, tick_values(ticks))


def _shop_legend(shop: Shop) -> list[str]:
    """Return the legend's entries for set-ups and for waits, if the plant has them."""
    entries = []
    if shop.setups.any():
        entries.append(SETUP)
    if shop.waits.any():
        entries.append(WAIT)
    return entries


def _lot_colours(shop: Shop, plan: Plan) -> dict[str, str]:
    """Return a colour for each product. They go by the table's order as long as there are enough."""
    products = list(shop.names)
    if len(products) > len(LOT_COLOURS):
        # Where colours must repeat, they go by starting order, so that neighbours differ.
        by_start = sorted(plan.schedule, key=lambda operation: operation.start)
        products = list(dict.fromkeys(operation.product for operation in by_start))
    return dict(zip(products, cycle(LOT_COLOURS)))


def _lanes(shop: Shop, plan: Plan) -> list[_Lane]:
    """Return a lane for each machine of each station, even for one that has nothing to do."""
    operations: dict[tuple[str, int], list[ScheduledOperation]] = {}
    for operation in plan.schedule:
        operations.setdefault((operation.machine, operation.unit), []).append(operation)

    lanes = []
    taken: list[str] = []
    labels = machine_labels(shop)
    for station_index, (station, count) in enumerate(zip(shop.machines, shop.counts.tolist(), strict=True)):
        for number in range(1, count + 1):
            name = labels[station.name]
            if count > 1:
                numbered = f"{shortened(name, LONGEST_STATION_NAME)} #{number}"
                name = free_name(numbered, [*labels.values(), *taken])
            taken.append(name)
            lanes.append(_Lane(name, station_index, operations.get((station.name, number), [])))
    return lanes


def _bars(lane: _Lane, plan: Plan, colours: dict[str, str]) -> list[_Span]:
    """Return the set-ups, the work and the idle time that fill a lane from the start to the makespan."""
    instant = INSTANT * plan.makespan
    bars = []
    free_from = 0.0
    for operation in lane.operations:
        if operation.start - free_from > instant:
            bars.append(_idle_bar(lane, free_from, operation.start))

        product = operation.product
        amount = plain(plan.quantities[product])
        work_starts = operation.start + operation.setup
        has_work = not operation.setup or operation.end - work_starts > instant
        if operation.setup:
            # An oven has only a set-up, which then carries the product's name.
            label = "" if has_work else product
            title = f"Set-up for {product}"
            bars.append(_Span(lane.name, title, amount, operation.start, work_starts, SETUP_COLOUR, label))
        if has_work:
            colour = colours[product]
            bars.append(_Span(lane.name, product, amount, work_starts, operation.end, colour, label=product))
        free_from = operation.end

    if plan.makespan - free_from > instant:
        bars.append(_idle_bar(lane, free_from, plan.makespan))
    return bars


def _idle_bar(lane: _Lane, start: float, end: float) -> _Span:
    return _Span(lane.name, "Idle", ABSENT, start, end, IDLE_COLOUR, label="Idle")


def _waits(lane: _Lane, shop: Shop, plan: Plan, colours: dict[str, str]) -> list[_Span]:
    """Return the waits after a lane's operations, each on the first track that is free, or is soonest."""
    wait_of_product = dict(zip(shop.names, shop.waits[lane.station_index].tolist(), strict=True))
    track_free_from = [0.0] * WAIT_TRACKS
    waits = []
    for operation in lane.operations:
        product = operation.product
        if not wait_of_product[product]:
            continue
        start = operation.end
        end = start + wait_of_product[product]
        usable_from = [max(free_from, start) for free_from in track_free_from]
        track = usable_from.index(min(usable_from))
        track_free_from[track] = end
        amount = plain(plan.quantities[product])
        waits.append(_Span(lane.name, f"{product} waits", amount, start, end, colours[product], track=track))
    return waits


def _spans_table(spans: list[_Span], closures: Closures, units: Units) -> Rows:
    """Return bars or waits as a table: at their places on the chart, with their real times as text."""
    return [
        span._asdict()
        | {
            "start": closures.position(span.start, is_start=True),
            "end": closures.position(span.end, is_start=False),
            "runs": f"{units.when(span.start, is_start=True)} to {units.when(span.end)}",
            "takes": units.duration(span.end - span.start),
        }
        for span in spans
    ]


def _closures_table(closures: Closures) -> Rows:
    # A band starts where the work before it ends, and ends where the work after it starts.
    return [
        {
            "title": band.kind,
            "start": closures.position(band.time, is_start=False),
            "end": closures.position(band.time, is_start=True),
            "runs": band.description,
            "colour": CLOSURE_COLOURS[band.kind],
        }
        for band in closures.bands
    ]
