"""The machine schedule: work, set-ups and idle time in a lane for each machine, and waits beneath it."""

from collections.abc import Iterator
from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.figures import plain
from goalprog.presentation.charts.closures import DAYS_OFF, NIGHT, Closures
from goalprog.presentation.charts.picture import TEXT, ZOOM_EVENTS, Picture, Spec, design_of, layer_of
from goalprog.presentation.charts.time_axis import Ticks, ticks_for, time_axis
from goalprog.table.draft import free_name, shortened
from goalprog.table.units import Units
from models.plan import Operation, Plan
from models.plant.shop import Shop

# Pale enough for dark labels in either theme.
LOT_COLOURS = (
    "#8ec1f0", "#f7c07a", "#8fd6b4", "#f2a7a2", "#c9b0ec",
    "#e6dc84", "#8fdbe0", "#efb0d8", "#c3d68c", "#d9bb9f",
)  # fmt: skip
IDLE_COLOUR, SETUP_COLOUR = "#8a8f9826", "#667085"
SETUP, WAIT = "Set-up", "Wait after a machine"
WAIT_SHAPE = "M-1,-0.3H1V0.3H-1Z"
# Translucent, so that they are quiet on a dark page too, and a lot's name can be read over them.
CLOSED = {NIGHT: "#8c96ab80", DAYS_OFF: "#7d88a3c0"}
# Lots wait side by side, so their lines take turns on a few tracks. Each is this many pixels high.
WAIT_TRACKS, TRACK_HEIGHT = 3, 4
NO_AMOUNT = "\u2013"

# Its title, amount, start, end, colour and label.
Bar = tuple[str, str, float, float, str, str]


def gantt_height(shop: Shop, units: Units) -> int:
    count = int(shop.counts.sum())
    lane = (50 if count <= 4 or (shop.setups.any() and count <= 10) else 34) + _wait_room(shop)
    return 80 + count * lane + (30 if _legend(shop) or units.calendar else 0)


def gantt_picture(shop: Shop, plan: Plan, units: Units) -> Picture:
    # Where colours must repeat, they go by starting order, so that neighbours differ.
    started = dict.fromkeys(lot.product for lot in sorted(plan.schedule, key=lambda lot: lot.start))
    names = shop.names if len(shop.names) <= len(LOT_COLOURS) else started
    colours = {name: LOT_COLOURS[j % len(LOT_COLOURS)] for j, name in enumerate(names)}
    bars: list[tuple] = []
    waits: list[tuple] = []
    for lane, station, lots in _lanes(shop, plan):
        bars += [(lane, *bar) for bar in _bars(plan, lots, colours)]
        rests = dict(zip(shop.names, shop.waits[station].tolist(), strict=True))
        waits += [(lane, *wait) for wait in _waits(plan, lots, colours, rests)]

    closures = Closures(units, plan.makespan)

    def placed(lane: str, title: str, amount: str, start: float, end: float, *look: object) -> tuple:
        runs, takes = f"{units.when(start, is_start=True)} to {units.when(end)}", units.duration(end - start)
        return (
            lane,
            title,
            amount,
            closures.place(start, True),
            closures.place(end, False),
            *look,
            runs,
            takes,
        )

    def table(rows: list[tuple], last: str) -> pd.DataFrame:
        return pd.DataFrame(
            [placed(*row) for row in rows],
            columns=["machine", "title", "amount", "start", "end", "colour", last, "runs", "takes"],
        )

    legend, tables = _legend(shop), {"bars": table(bars, "label")}
    if WAIT in legend:
        tables["waits"] = table(waits, "track")
    if closures.all:
        legend += tuple(kind for kind in (NIGHT, DAYS_OFF) if any(it.kind == kind for it in closures.all))
        tables["closures"] = pd.DataFrame(
            [
                (
                    it.kind,
                    closures.place(it.at, False),
                    closures.place(it.at, True),
                    it.words,
                    CLOSED[it.kind],
                )
                for it in closures.all
            ],
            columns=["title", "start", "end", "runs", "colour"],
        )
    ticks = ticks_for(units, plan.makespan, 1.0)
    ticks = ticks and tuple((closures.place(time, True), label) for time, label in ticks)
    return Picture(_design(units, ticks, legend), tables)


def _legend(shop: Shop) -> tuple[str, ...]:
    return tuple(name for name, times in ((SETUP, shop.setups), (WAIT, shop.waits)) if times.any())


def _wait_room(shop: Shop) -> int:
    return WAIT_TRACKS * TRACK_HEIGHT if shop.waits.any() else 0


def _lanes(shop: Shop, plan: Plan) -> Iterator[tuple[str, int, list[Operation]]]:
    """Each machine's name, its station's place and its lots."""
    lots: dict[tuple[str, int], list[Operation]] = {}
    for lot in plan.schedule:
        lots.setdefault((lot.machine, lot.unit), []).append(lot)
    taken = [machine.name for machine in shop.machines]
    for station, (machine, count) in enumerate(zip(shop.machines, shop.counts.tolist(), strict=True)):
        for unit in range(1, count + 1):
            # The axis would cut a long name off at its end, where the number is.
            name = machine.name if count == 1 else free_name(f"{shortened(machine.name, 15)} #{unit}", taken)
            taken.append(name)
            yield name, station, lots.get((machine.name, unit), [])


def _bars(plan: Plan, lots: list[Operation], colours: dict[str, str]) -> Iterator[Bar]:
    free_from, instant = 0.0, 1e-6 * plan.makespan
    for lot in (*lots, None):
        start = lot.start if lot else plan.makespan
        if start - free_from > instant:
            yield "Idle", NO_AMOUNT, free_from, start, IDLE_COLOUR, "Idle"
        if lot:
            amount, ready = plain(plan.quantities[lot.product]), lot.start + lot.setup
            # An oven has only a set-up, which then carries the product's name.
            has_work = not lot.setup or lot.end - ready > instant
            if lot.setup:
                label = "" if has_work else lot.product
                yield f"Set-up for {lot.product}", amount, lot.start, ready, SETUP_COLOUR, label
            if has_work:
                yield lot.product, amount, ready, lot.end, colours[lot.product], lot.product
            free_from = lot.end


def _waits(
    plan: Plan, lots: list[Operation], colours: dict[str, str], rests: dict[str, float]
) -> Iterator[tuple]:
    """Like bars, with a track in place of the label."""
    free_from = [0.0] * WAIT_TRACKS
    for lot in (lot for lot in lots if rests[lot.product]):
        track = min(range(WAIT_TRACKS), key=lambda track: max(free_from[track], lot.end))
        free_from[track] = end = lot.end + rests[lot.product]
        amount = plain(plan.quantities[lot.product])
        yield f"{lot.product} waits", amount, lot.end, end, colours[lot.product], track


@lru_cache(maxsize=16)
def _design(units: Units, ticks: Ticks, legend: tuple[str, ...]) -> Spec:
    gaps = (
        alt.Scale(paddingInner=0.36, paddingOuter=0.2, align=0)
        if WAIT in legend
        else alt.Scale(paddingInner=0.2)
    )
    lane = (
        alt.Y("machine:N", sort=None, title=None)
        .axis(labelColor=TEXT, labelFontSize=14, labelLimit=140, labelFlush=False)
        .scale(gaps)
    )
    start = alt.X("start:Q").scale(nice=False).axis(time_axis(units, ticks, "{}"))
    colour = alt.Color("colour:N", scale=None)
    tooltip = [
        alt.Tooltip("title:N"),
        alt.Tooltip("machine:N", title="Machine"),
        alt.Tooltip("amount:N", title="Amount"),
        alt.Tooltip("runs:N", title="From"),
        alt.Tooltip("takes:N", title="Takes"),
    ]
    bars = layer_of("bars").encode(start, lane, tooltip=tooltip)
    is_idle, is_setup = (f"datum.colour === '{it}'" for it in (IDLE_COLOUR, SETUP_COLOUR))
    width = "(scale('x', datum.end) - scale('x', datum.start))"
    lots = bars.mark_bar(
        stroke=alt.ExprRef(f"{is_idle} ? '#8a8f98' : '#ffffff'"),
        strokeWidth=alt.ExprRef(f"{width} > 4 ? 1 : 0"),
        strokeDash=alt.ExprRef(f"{is_idle} ? [3, 3] : [1, 0]"),
    ).encode(colour, x2="end")
    # Set-ups leave the work less room, so there a name stands upright where it would not fit across.
    upright = f"(!({is_idle}) && {width} > 11 && {width} <= 36)" if SETUP in legend else "false"
    labels = bars.mark_text(
        align=alt.ExprRef(f"{upright} ? 'center' : 'left'"),
        angle=alt.ExprRef(f"{upright} ? 270 : 0"),
        dx=alt.ExprRef(f"{upright} ? 0 : 5"),
        dy=alt.ExprRef(f"{upright} ? {width} / 2 : 0"),
        fontSize=alt.ExprRef(f"{upright} ? 11 : 13"),
        color=alt.ExprRef(f"{is_idle} ? '{TEXT}' : {is_setup} ? '#ffffff' : '#1c2430'"),
        limit=alt.ExprRef(f"{upright} ? bandwidth('y') - 2 : max(1, {width} - 8)"),
        opacity=alt.ExprRef(f"{upright} || {width} > 30 ? 1 : 0"),
        aria=False,
    ).encode(text="label:N")
    zoom = alt.selection_interval("zoom", bind="scales", encodings=["x"], zoom=ZOOM_EVENTS)
    layers = [lots.add_params(zoom), labels]
    if CLOSED.keys() & legend:
        bands = layer_of("closures").mark_rect()
        layers.insert(1, bands.encode(start, colour, x2="end", tooltip=[tooltip[0], tooltip[3]]))
    if WAIT in legend:
        below = alt.ExprRef(f"bandwidth('y') / 2 + {TRACK_HEIGHT} * (datum.track + 0.75)")
        waits = layer_of("waits").mark_rule(strokeWidth=TRACK_HEIGHT - 0.5, yOffset=below)
        layers.append(waits.encode(start, lane, colour, x2="end", tooltip=tooltip))
    return design_of(alt.layer(*layers, *([_legend_layer(legend)] if legend else [])))


def _legend_layer(names: tuple[str, ...]) -> alt.Chart:
    legend = alt.Legend(
        orient="bottom",
        title=None,
        labelFontSize=13,
        labelColor=TEXT,
        symbolSize=150,
        symbolOpacity=1,
        symbolStrokeWidth=0,
        columnPadding=16,
        labelOffset=6,
        offset=4,
    )
    colours = [{SETUP: SETUP_COLOUR, WAIT: LOT_COLOURS[0], **CLOSED}[name] for name in names]
    return (
        layer_of("bars")
        .transform_filter("false")
        .mark_point(filled=True, aria=False)
        .encode(
            alt.Fill("title:N", legend=legend).scale(domain=names, range=colours),
            alt.Shape("title:N", legend=legend).scale(
                domain=names, range=[WAIT_SHAPE if it == WAIT else "square" for it in names]
            ),
        )
    )
