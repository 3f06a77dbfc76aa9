"""The inputs, ranked by their effect on the best income within the makespan target, or on the lateness."""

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
from goalprog.presentation.effects import UNCLEAR
from goalprog.tables.units import Units
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Effect, Study, largest_income_change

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


def tornado_picture(study: Study, units: Units, of_lateness: bool = False) -> Picture:
    """Return the tornado chart of a ranking. An input without a clear effect either way is left out."""
    unchanged = study.trials[0].answer
    assert unchanged
    lower = f"{study.percent:g}% lower"
    higher = f"{study.percent:g}% higher"
    ranked = study.ranked()
    if of_lateness:
        levers = [lever for lever in ranked if any(effect.lateness_change for effect in ranked[lever])]
        axis_title = f"Change from {units.delay(unchanged.lateness)} ({units.times})"
    else:
        levers = [lever for lever in ranked if any(effect.is_clear for effect in ranked[lever])]
        levers.sort(key=lambda lever: largest_income_change(ranked[lever]), reverse=True)
        axis_title = f"Change from {units.money(unchanged.income)}"

    bars = []
    for rank, lever in enumerate(levers[:MOST_INPUTS_DRAWN]):
        for effect in ranked[lever]:
            way = higher if effect.is_higher else lower
            _, value = effect.trial.setting
            setting = f"With {value:g}" if study.change_of(effect.trial).how != "%" else way
            change, note = _length_and_note(effect, of_lateness)
            bar = _Bar(
                place=study.trials.index(effect.trial),
                rank=rank,
                input=_input_label(lever, units),
                way=way,
                change=change,
                note=note,
                title=f"{setting}: {_result_words(effect, unchanged.income, units)}",
            )
            bars.append(bar)

    design = _design(axis_title, (lower, higher))
    return Picture(design, {"bars": pd.DataFrame(bars, columns=list(_Bar._fields))})


def _length_and_note(effect: Effect, of_lateness: bool) -> tuple[float, str]:
    """Return the length of an effect's bar, and the text that stands in for one that it cannot have."""
    answer = effect.trial.answer
    if not answer:
        return 0.0, "no plan"
    if of_lateness:
        return effect.lateness_change, ""
    if effect.change is None:
        return 0.0, "misses the deadline" if answer.orders else "no plan"
    return effect.change if effect.is_clear else 0.0, ""


def _input_label(lever: Lever, units: Units) -> str:
    """Return an input's name on the axis. A count of machines moves by one, and not by a percentage."""
    label = lever.label(units).removesuffix(" (%)")
    return f"{label} (±1)" if lever.is_whole else label


def _result_words(effect: Effect, unchanged_income: float, units: Units) -> str:
    answer = effect.trial.answer
    if effect.change is None:
        words = effect.trial.message or "No plan found meets the makespan target."
    else:
        words = units.money(unchanged_income + effect.change) if effect.is_clear else UNCLEAR
    if answer and effect.lateness_change:
        income = "Misses the deadline" if effect.change is None else units.money(answer.income)
        return f"{income}, with {units.delay(answer.lateness)} of lateness"
    return words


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
