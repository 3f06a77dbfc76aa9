"""The inputs, ranked by their effect on the best income within the makespan target."""

from collections.abc import Sequence
from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.presentation.charts.frontier_design import BLUE, ORANGE, RED
from goalprog.presentation.charts.picture import Picture, Spec, design_of, layer_of, number_axis
from goalprog.project import Project
from goalprog.whatif.sweeps import Trial

INPUTS_DRAWN = 15


def tornado_picture(project: Project, base: float, trials: Sequence[Trial], percent: float) -> Picture:
    """An input that changes nothing either way is left out."""
    units, ways, rows = project.units, (f"{percent:g}% lower", f"{percent:g}% higher"), []
    for trial in trials:
        (lever, value), answer = trial.setting, trial.answer
        way = ways[value > lever.value(project)]
        change = answer.income - base if answer and not answer.makespan_overrun else None
        result = (
            trial.message or "No plan meets the makespan target."
            if change is None
            else units.money(base + change)
        )
        label, moved = lever.label(units).removesuffix(" (%)"), way
        if lever.is_whole:
            label, moved = f"{label} (±1)", f"With {value:g}"
        rows.append((label, way, change or 0.0, change is None, f"{moved}: {result}"))
    bars = pd.DataFrame(rows, columns=["input", "way", "change", "failed", "title"])
    sizes = (bars["change"].abs() + bars["failed"] * 1e-5 * (1 + abs(base))).groupby(bars["input"]).sum()
    ranked = sizes[sizes > 1e-6 * abs(base)].nlargest(INPUTS_DRAWN).index
    bars = bars.set_index("input").loc[ranked].reset_index()
    return Picture(_design(f"Change from {units.money(base)}", ways), {"bars": bars})


@lru_cache(maxsize=16)
def _design(title: str, ways: tuple[str, str]) -> Spec:
    bars = layer_of("bars").encode(
        alt.X("change:Q").axis(number_axis(title)),
        alt.Y("input:N", sort=None, title=None).axis(
            labelFontSize=13, labelLimit=alt.ExprRef("max(110, width / 3)")
        ),
        alt.YOffset("way:N").scale(domain=ways),
        tooltip="title:N",
    )
    colour = (
        alt.Color("way:N")
        .scale(domain=ways, range=[ORANGE, BLUE])
        .legend(orient="top", title=None, labelFontSize=13)
    )
    failed = bars.transform_filter("datum.failed").mark_text(
        text="no plan", color=RED, align="left", dx=4, fontSize=12
    )
    return design_of(alt.layer(bars.mark_bar().encode(colour), failed))
