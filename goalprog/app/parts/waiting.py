"""Work that takes a while, and what to show when it fails."""

from collections.abc import Callable, Hashable
from contextlib import nullcontext

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.service.workers import Result, Stale
from models.errors import GoalprogError, NoPlanError, SolverError, UnboundedError

REFRESH_SECONDS, IDLE_SECONDS = 0.7, 2.5
TITLES = {
    NoPlanError: "This plant has no plan",
    UnboundedError: "This plant has no highest income",
    SolverError: "The solver gave no answer",
}


def explain(error: GoalprogError) -> None:
    title = next(
        (title for kind, title in TITLES.items() if isinstance(error, kind)), "This plant cannot be planned"
    )
    display.problem(title, str(error))
    if isinstance(error, SolverError):
        st.button(
            "Try again",
            key=f"again_{hash(str(error))}",
            icon=":material/refresh:",
            on_click=state.visitor().start_over,
        )
    else:
        st.button("Edit the shop data", icon=":material/table:", on_click=state.go_to, args=["data"])


def studied(message: str, key: Hashable, task: Callable[[], Result], is_quick: bool = False) -> Result | None:
    """None if it failed, which is then said, or if the user has moved on."""
    visitor = state.visitor()
    try:
        with st.container(), nullcontext() if is_quick or visitor.has_studied(key) else st.spinner(message):
            return visitor.study(key, task, is_quick)
    except Stale:
        return None
    except GoalprogError as error:
        explain(error)
        return None


def _nothing() -> None:
    pass


def rerun_when(
    has_news: Callable[[], bool], seconds: float = REFRESH_SECONDS, draw: Callable[[], None] = _nothing
) -> None:
    """Meanwhile, `draw` is called at each look."""
    st.session_state.is_fresh = True
    st.fragment(_watch, run_every=seconds)(has_news, draw)


def follow_the_search(draw: Callable[[], None] = _nothing) -> None:
    """Once its own search has ended, a page still moves to a better plan that another one finds."""
    if (visitor := state.visitor()).may_improve:
        rerun_when(visitor.has_news, REFRESH_SECONDS if visitor.is_searching else IDLE_SECONDS, draw)
    else:
        draw()


def _watch(has_news: Callable[[], bool], draw: Callable[[], None]) -> None:
    draw()
    # The first call is part of a run that has yet to draw the rest of the page.
    if not st.session_state.pop("is_fresh", False) and has_news():
        st.rerun()
