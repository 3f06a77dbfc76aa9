"""The inputs, ranked by their effect on the best income within the makespan target."""

from functools import lru_cache
from typing import NamedTuple

import altair as alt
import pandas as pd

from goalprog.presentation.charts.frontier_design import BLUE, ORANGE, PICK
from goalprog.presentation.charts.picture import (
    FONT_SIZE,
    TEXT_COLOUR,
    Picture,
    Spec,
    design_of,
    layer_of,
    number_axis,
)
from goalprog.presentation.what_if import UNCLEAR
from goalprog.tables.units import Units
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Effect, Study

MOST_INPUTS_DRAWN = 15


class _Bar(NamedTuple):
    """A row of the "bars" table: the effect of moving one input one way."""

    # The index of its trial in the study, which a click reports.
    place: int
    rank: int
    input: str
    # The legend's entry for moving an input down or up.
    way: str
    change: float
    # The text that stands in for a bar where there is no plan.
    note: str
    # The tooltip.
    title: str


def tornado_picture(study: Study, units: Units) -> Picture:
    """Return the tornado chart of a ranking. An input without a clear effect either way is left out."""
    unchanged = study.trials[0].answer
    assert unchanged
    lower = f"{study.percent:g}% lower"
    higher = f"{study.percent:g}% higher"
    ranked = study.ranked()
    levers = [lever for lever, effects in ranked.items() if any(effect.is_clear for effect in effects)]

    bars = []
    for rank, lever in enumerate(levers[:MOST_INPUTS_DRAWN]):
        for effect in ranked[lever]:
            way = higher if effect.is_higher else lower
            _, value = effect.trial.setting
            setting = f"With {value:g}" if lever.is_whole else way
            bar = _Bar(
                place=study.trials.index(effect.trial),
                rank=rank,
                input=_input_label(lever, units),
                way=way,
                change=effect.change if effect.is_clear and effect.change else 0.0,
                note="no plan" if effect.change is None else "",
                title=f"{setting}: {_result_words(effect, unchanged.income, units)}",
            )
            bars.append(bar)

    design = _design(f"Change from {units.money(unchanged.income)}", (lower, higher))
    return Picture(design, {"bars": pd.DataFrame(bars, columns=list(_Bar._fields))})


def _input_label(lever: Lever, units: Units) -> str:
    """Return an input's name on the axis. A count of machines moves by one, and not by a percentage."""
    label = lever.label(units).removesuffix(" (%)")
    return f"{label} (±1)" if lever.is_whole else label


def _result_words(effect: Effect, unchanged_income: float, units: Units) -> str:
    if effect.change is None:
        return effect.trial.message or "No plan found meets the makespan target."
    if not effect.is_clear:
        return UNCLEAR
    return units.money(unchanged_income + effect.change)


@lru_cache(maxsize=16)
def _design(title: str, ways: tuple[str, str]) -> Spec:
    inputs_by_rank = alt.Y("input:N", sort=alt.EncodingSortField("rank", op="min"), title=None).axis(
        labelColor=TEXT_COLOUR, labelFontSize=FONT_SIZE, labelLimit=alt.ExprRef("max(110, width / 3)")
    )
    effects = layer_of("bars").encode(
        alt.X("change:Q").axis(number_axis(title)),
        inputs_by_rank,
        alt.YOffset("way:N").scale(domain=ways),
        tooltip="title:N",
    )
    colour = (
        alt.Color("way:N")
        .scale(domain=ways, range=[ORANGE, BLUE])
        .legend(orient="top", title=None, labelColor=TEXT_COLOUR, labelFontSize=FONT_SIZE)
    )
    pick = alt.selection_point(PICK, fields=["place"], toggle=False)
    bars = effects.mark_bar(cursor="pointer").encode(colour).add_params(pick)
    notes = effects.mark_text(color=TEXT_COLOUR, align="left", dx=4, fontSize=12).encode(text="note:N")
    return design_of(alt.layer(bars, notes))
