"""How sure the plan is: the two fields that say how times vary, and what follows from them."""

import html
from dataclasses import replace

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.findings import REPLAYING
from goalprog.app.pages.plan.judging import Chances
from goalprog.app.pages.plan.shown import Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.engine.risk.variability import MOST_SPREAD, Variability
from goalprog.figures import tidy
from goalprog.presentation.risk import (
    chance_sentence,
    chance_words,
    finish_bars,
    operation_words,
    orders_sentence,
    range_sentence,
    safety_sentence,
    share_words,
)
from goalprog.project import Project

CONFIDENCES = (0.8, 0.9, 0.95, 0.99)
MOST_DECIDING_LISTED = 6
SPREAD_HELP = (
    "The standard deviation of each operation's time. With 15%, about two of three operations take within "
    "15% of their planned time."
)


def section(slots: Slots) -> None:
    """Draw the fields, with a slot for the chances."""
    variability = state.project().variability
    st.subheader("How sure is it?", anchor=False)
    with st.container(horizontal=True):
        _spread_field(variability)
        if variability:
            _confidence_field(variability)
    if variability:
        slots.add(_chances)
    else:
        st.caption("Say how much times vary on the floor, and see the chance of finishing in time.")


def _spread_field(variability: Variability | None) -> None:
    percent = tidy(100 * variability.spread) if variability else None
    binding = showing("spread", percent, _set_spread)
    # Only a field without a default can be emptied again, so a new one is given its number in this way.
    binding["value"] = None
    st.session_state.setdefault(binding["key"], percent)
    st.number_input(
        "Times vary by (%)",
        0.0,
        100 * MOST_SPREAD,
        step=5.0,
        format="%.12g",
        placeholder="Such as 15",
        help=SPREAD_HELP,
        width=165,
        **binding,
    )


def _confidence_field(variability: Variability) -> None:
    confidences = sorted({*CONFIDENCES, *filter(None, [variability.confidence])})
    st.selectbox(
        "Safety",
        format_func=lambda share: f"Be {share_words(share)} sure" if share else "None",
        filter_mode=None,
        width=165,
        **choosing("confidence", [0.0, *confidences], variability.confidence or 0.0, set_confidence),
    )


def _set_spread(percent: float | None) -> None:
    def varying(project: Project) -> Project:
        if not percent:
            return replace(project, variability=None)
        confidence = project.variability.confidence if project.variability else None
        return replace(project, variability=Variability(tidy(percent / 100), confidence))

    state.update(varying)


def set_confidence(confidence: float | None) -> None:
    """Plan with this confidence from now on, or without any."""

    def confident(project: Project) -> Project:
        if project.variability is None:
            return project
        return replace(project, variability=replace(project.variability, confidence=confidence or None))

    state.update(confident)


def _chances(shown: Shown) -> None:
    chances = shown.chances
    if chances is None:
        st.caption(f":material/hourglass_top: {REPLAYING}" if shown.answer.schedule else "Nothing is made.")
        return
    variability, units, assessment = chances.project.variability, chances.project.units, chances.assessment
    assert variability
    details = [
        safety_sentence(chances.answer, variability, units),
        range_sentence(assessment, units),
        orders_sentence(assessment, variability.confidence),
    ]
    parts = [display.paragraph(chance_sentence(assessment, chances.targets.deadline, units), *details)]
    # Any other plant has the spread on its frontier chart.
    if not units.has_tradeoff:
        parts.append(_spread_html(chances))
    deciding = [
        (operation_words(operation), chance_words(share))
        for operation, share in assessment.deciding[:MOST_DECIDING_LISTED]
    ]
    parts.append(display.pairs("What decides the finish, and in what share of the runs", deciding))
    st.html(f'<div class="judging {"is-outdated" if chances.is_outdated else ""}">{"".join(parts)}</div>')


def _spread_html(chances: Chances) -> str:
    bars, units = finish_bars(chances.assessment), chances.project.units
    if not bars:
        return ""
    tallest = max(bar.share for bar in bars)
    columns = "".join(f'<i style="height:{bar.share / tallest:.0%}"></i>' for bar in bars)
    first, last = (html.escape(units.when(time)) for time in (bars[0].begin, bars[-1].end))
    return (
        f'<div class="spread" role="img" aria-label="It may finish from {first} to {last}">'
        f"<div>{columns}</div><p><span>{first}</span><span>{last}</span></p></div>"
    )
