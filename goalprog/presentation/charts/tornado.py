"""The inputs, ranked by their effect on the best income within the makespan target."""

from functools import lru_cache

import altair as alt
import pandas as pd

from goalprog.presentation.charts.frontier_design import BLUE, ORANGE, PICK
from goalprog.presentation.charts.picture import TEXT, Picture, Spec, design_of, layer_of, number_axis
from goalprog.presentation.what_if import UNCLEAR
from goalprog.table.units import Units
from goalprog.whatif.studies import Study

INPUTS_DRAWN = 15


def tornado_picture(study: Study, units: Units) -> Picture:
    """An input without a clear effect either way is left out."""
    base, rows = study.trials[0].answer, []
    assert base
    ways = f"{study.percent:g}% lower", f"{study.percent:g}% higher"
    ranked = [(lever, its) for lever, its in study.ranked().items() if any(it.is_clear for it in its)]
    for rank, (lever, effects) in enumerate(ranked[:INPUTS_DRAWN]):
        for effect in effects:
            label, moved = lever.label(units).removesuffix(" (%)"), ways[effect.is_higher]
            if lever.is_whole:
                label, moved = f"{label} (±1)", f"With {effect.trial.setting[1]:g}"
            if effect.change is None:
                note, result = "no plan", effect.trial.message or "No plan found meets the makespan target."
            else:
                note, result = "", units.money(base.income + effect.change) if effect.is_clear else UNCLEAR
            change, place = effect.change if effect.is_clear else 0, study.trials.index(effect.trial)
            rows.append(
                (place, rank, label, ways[effect.is_higher], change or 0.0, note, f"{moved}: {result}")
            )
    bars = pd.DataFrame(rows, columns=["place", "rank", "input", "way", "change", "note", "title"])
    return Picture(_design(f"Change from {units.money(base.income)}", ways), {"bars": bars})


@lru_cache(maxsize=16)
def _design(title: str, ways: tuple[str, str]) -> Spec:
    bars = layer_of("bars").encode(
        alt.X("change:Q").axis(number_axis(title)),
        alt.Y("input:N", sort=alt.EncodingSortField("rank", op="min"), title=None).axis(
            labelColor=TEXT, labelFontSize=13, labelLimit=alt.ExprRef("max(110, width / 3)")
        ),
        alt.YOffset("way:N").scale(domain=ways),
        tooltip="title:N",
    )
    colour = (
        alt.Color("way:N")
        .scale(domain=ways, range=[ORANGE, BLUE])
        .legend(orient="top", title=None, labelColor=TEXT, labelFontSize=13)
    )
    notes = bars.mark_text(color=TEXT, align="left", dx=4, fontSize=12).encode(text="note:N")
    pick = alt.selection_point(PICK, fields=["place"], toggle=False)
    return design_of(alt.layer(bars.mark_bar(cursor="pointer").encode(colour).add_params(pick), notes))
