"""The machine schedule, with idle time drawn in."""

from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.figures import plain
from goalprog.presentation.charts.picture import ZOOM_EVENTS, Picture, Spec, design_of, layer_of, number_axis
from goalprog.table.units import Units
from models.plan import Plan
from models.plant.shop import Shop

# Pale enough for dark labels in either theme.
LOT_COLOURS = (
    "#8ec1f0", "#f7c07a", "#8fd6b4", "#f2a7a2", "#c9b0ec",
    "#e6dc84", "#8fdbe0", "#efb0d8", "#c3d68c", "#d9bb9f",
)  # fmt: skip
IDLE_COLOUR = "#8a8f9826"


def gantt_height(shop: Shop) -> int:
    count = len(shop.machines)
    return 80 + count * (50 if count <= 4 else 34)


def gantt_picture(shop: Shop, plan: Plan, units: Units) -> Picture:
    # Where colours must repeat, they go by starting order, so that neighbours differ.
    started = dict.fromkeys(lot.product for lot in sorted(plan.schedule, key=lambda lot: lot.start))
    names = shop.names if len(shop.names) <= len(LOT_COLOURS) else started
    colours = {name: LOT_COLOURS[j % len(LOT_COLOURS)] for j, name in enumerate(names)}
    rows = []
    for machine in shop.machines:
        free_from = 0.0
        for lot in (*(lot for lot in plan.schedule if lot.machine == machine.name), None):
            start = lot.start if lot else plan.makespan
            if start - free_from > 1e-6 * plan.makespan:
                rows.append((machine.name, "Idle", "–", free_from, start, IDLE_COLOUR))  # noqa: RUF001
            if lot:
                amount = plain(plan.quantities[lot.product])
                rows.append((machine.name, lot.product, amount, lot.start, lot.end, colours[lot.product]))
                free_from = lot.end
    bars = pd.DataFrame(
        [(*row, f"{plain(row[3])} to {plain(row[4])}", units.duration(row[4] - row[3])) for row in rows],
        columns=["machine", "title", "amount", "start", "end", "colour", "runs", "takes"],
    )
    return Picture(_design(units), {"bars": bars})


@lru_cache(maxsize=16)
def _design(units: Units) -> Spec:
    bars = layer_of("bars").encode(
        alt.Y("machine:N", sort=None, title=None)
        .axis(labelFontSize=14, labelLimit=140)
        .scale(paddingInner=0.2),
        tooltip=[
            alt.Tooltip("title:N"),
            alt.Tooltip("machine:N", title="Machine"),
            alt.Tooltip("amount:N", title="Amount"),
            alt.Tooltip("runs:N", title="From"),
            alt.Tooltip("takes:N", title="Takes"),
        ],
    )
    start = alt.X("start:Q").scale(nice=False).axis(number_axis(units.times.capitalize()))
    is_idle = f"datum.colour === '{IDLE_COLOUR}'"
    width = "(scale('x', datum.end) - scale('x', datum.start))"
    lots = bars.mark_bar(
        stroke=alt.ExprRef(f"{is_idle} ? '#8a8f98' : '#ffffff'"),
        strokeWidth=alt.ExprRef(f"{width} > 4 ? 1 : 0"),
        strokeDash=alt.ExprRef(f"{is_idle} ? [3, 3] : [1, 0]"),
    ).encode(start, x2="end", color=alt.Color("colour:N", scale=None))
    labels = bars.mark_text(
        align="left",
        dx=5,
        fontSize=13,
        color=alt.ExprRef(f"{is_idle} ? '#8a8f98' : '#1c2430'"),
        limit=alt.ExprRef(f"max(1, {width} - 8)"),
        opacity=alt.ExprRef(f"{width} > 30 ? 1 : 0"),
        aria=False,
    ).encode(start, text="title:N")
    zoom = alt.selection_interval("zoom", bind="scales", encodings=["x"], zoom=ZOOM_EVENTS)
    return design_of(alt.layer(lots.add_params(zoom), labels))
