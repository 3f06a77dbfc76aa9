"""The frontier on a page, where a click on it sets the targets."""

import html
from pathlib import Path

import pandas as pd
import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.engine.goals.suggestions import aimed_at
from goalprog.presentation.charts.frontier_design import PICK, ZOOM
from goalprog.presentation.charts.picture import Picture

HEIGHT = 450
MARKS = Path(__file__).with_name("marks.js").read_text("utf-8")


def aim_at(income: float, makespan: float) -> None:
    income, makespan = aimed_at(income, makespan)
    state.change_targets(income=income, makespan=makespan)
    # A what-if on a target would move it on from here.
    state.change(what_if=tuple(it for it in state.project().what_if if not it.kind.endswith("-target")))


def clicks() -> int:
    return st.session_state.get("clicks", 0)


def send_marks(name: str, picture: Picture) -> Picture:
    """Returns what to draw: the picture that the page has already, if only the marks have moved."""
    rows = html.escape(picture.tables["answer"].to_json(orient="records", double_precision=15))
    stamp = str(hash(rows))
    st.html(f'<div class="moving-marks" data-chart="{name}" data-stamp="{stamp}" data-rows="{rows}"></div>')
    sent = st.session_state.get(f"sent_{name}")
    fixed = picture.tables.keys() - {"answer"}
    if not (
        sent
        and sent.design is picture.design
        and all(_is_same(picture.tables[it], sent.tables[it]) for it in fixed)
    ):
        marks = picture.tables["answer"].assign(stamp=stamp)
        sent = st.session_state[f"sent_{name}"] = Picture(picture.design, picture.tables | {"answer": marks})
    return sent


def _is_same(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return one is other or one.equals(other)


def move_marks() -> None:
    st.components.v2.component("marks", js=MARKS)(key="marks")


def frontier_chart(name: str, picture: Picture, version: str) -> None:
    """Another `version` starts without a zoom."""
    key = f"{name}_{version}"

    def report() -> None:
        for pick in st.session_state[key]["selection"].get(PICK) or []:
            # A zoom reports the last click again, and marks that are not plans have no turn.
            if pick.get("turn") == clicks():
                aim_at(pick["income"], pick["makespan"])
                st.session_state.clicks = pick["turn"] + 1

    display.chart(
        picture,
        name,
        height=HEIGHT,
        key=key,
        on_select=report,
        # Streamlit resets a zoom with each change of data, unless it is told of it.
        selection_mode=[PICK, ZOOM],
        alt="The highest income at each makespan, with the target and the closest plan",
    )
