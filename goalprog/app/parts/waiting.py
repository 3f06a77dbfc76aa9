"""Work that takes a while, and what to show when it fails."""

from collections.abc import Callable, Hashable
from contextlib import nullcontext

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display, live
from goalprog.service.background import Job
from goalprog.service.workers import Result, Stale
from models.errors import GoalprogError, NoPlanError, SolverError, UnboundedError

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
            on_click=_start_over,
        )
    else:
        st.button("Edit the shop data", icon=":material/table:", on_click=state.go_to, args=["data"])


def _start_over() -> None:
    state.visitor().start_over()
    live.outdate()


def in_background(
    message: str, question: Hashable, job: Job[Result], version: Hashable = None
) -> Result | None:
    """Return the job's result if it is known, or else show the message or its failure.

    No run waits for the job, so the board goes on answering. See `Background.outcome` for the arguments.
    """
    outcome = state.visitor().background.outcome(message, question, job, version)
    if outcome is None:
        st.caption(f":material/hourglass_top: {message}")
    elif outcome.error:
        explain(outcome.error)
    return outcome.result if outcome else None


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


def follow_the_search() -> None:
    """Redraw the live part when there is a better plan, even one that another page's search has found."""
    visitor = state.visitor()
    if visitor.may_improve or visitor.background.is_busy:
        is_waiting = visitor.is_searching or visitor.background.is_busy
        live.watch(visitor.has_news, live.BUSY_SECONDS if is_waiting else live.IDLE_SECONDS)
