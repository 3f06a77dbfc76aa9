"""The frontier on a page, where a click on it sets the targets."""

from collections.abc import Sequence

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.frontiers.pricing import Pricing
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.suggestions import aimed_at
from goalprog.goals.turns import Turn
from goalprog.presentation.charts.frontier import Overlay, frontier_picture
from goalprog.presentation.charts.frontier_design import PICK, ZOOM
from goalprog.presentation.curve import has_table_steps
from goalprog.project import Project

HEIGHT = 450


def aim_at(income: float, makespan: float) -> None:
    income, makespan = aimed_at(income, makespan)
    state.change_targets(income=income, makespan=makespan)


def frontier_chart(
    name: str,
    project: Project,
    snapshot: Snapshot,
    answer: Answer,
    other: Overlay | None = None,
    pricing: Pricing | None = None,
    turns: Sequence[Turn] = (),
) -> None:
    assert project.targets
    key, turn = f"{name}_{project.shop.fingerprint}", st.session_state.get("clicks", 0)

    def report() -> None:
        for pick in st.session_state[key]["selection"].get(PICK) or []:
            # A zoom reports the last click again, and marks that are not plans have no turn.
            if pick.get("turn") == st.session_state.get("clicks", 0):
                aim_at(pick["income"], pick["makespan"])
                st.session_state.clicks = pick["turn"] + 1

    display.chart(
        frontier_picture(
            snapshot,
            project.targets,
            answer,
            project.units,
            other,
            turn,
            pricing,
            has_table_steps=has_table_steps(project),
            turns=turns,
        ),
        name,
        height=HEIGHT,
        key=key,
        on_select=report,
        # Streamlit resets a zoom with each change of data, unless it is told of it.
        selection_mode=[PICK, ZOOM],
        alt="The highest income at each makespan, with the target and the closest plan",
    )
