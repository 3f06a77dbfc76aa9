"""The part of a page that changes without the rest being drawn again.

A move on the board and news from a search redraw only such a *live part*. Dialogs and fields lie
outside it. Whatever else changes the work *outdates* the page, which is then drawn whole.
"""

import itertools
from collections.abc import Callable
from typing import Literal

import streamlit as st

from goalprog.app.parts import components

# How often a page asks for news while it waits for some, and while it only might get some.
BUSY_SECONDS = 0.5
IDLE_SECONDS = 2.5


def outdate() -> None:
    """Note that something has changed which the page shows outside its live part."""
    st.session_state.is_outdated = True


def note_whole_page() -> None:
    """Note that the whole page is being drawn."""
    st.session_state.is_outdated = False


def run(draw: Callable[[], None]) -> None:
    """Draw the live part here. `draw` may also fill containers that were made earlier."""
    st.fragment(_draw_part)(draw, itertools.count())


def _draw_part(draw: Callable[[], None], runs: "itertools.count[int]") -> None:
    if next(runs) > 0:
        _hand_over_if_outdated()
        draw()
        _hand_over_if_outdated()
    else:
        draw()


def _hand_over_if_outdated() -> None:
    # The browser merges requests that it makes at the same moment, so any run may have had any callback.
    if st.session_state.get("is_outdated") or "dialog_press" in st.session_state:
        st.rerun()


def watch(has_news: Callable[[], bool], seconds: float = BUSY_SECONDS) -> None:
    """Ask for news at intervals. When there is some, redraw the live part that this is in.

    The browser picks the moment, which is when the user is neither typing nor dragging. This must be inside
    a live part, since a request for the whole page would displace a click that still waits for the server.
    """
    with st.container(key="watch"):
        components.mount("news.js", "news", {"role": "listener"}, on_taken_change=lambda: None)
        st.fragment(_look_out, run_every=seconds)(has_news, itertools.count())


def note_revision(role: Literal["page", "dialog"], revision: int) -> None:
    """Tell the browser which revision this part shows. A dialog that is behind its page is drawn again.

    Drawing the whole page would not do. The browser hides a dialog until such a run reaches it, which takes
    the cursor out of its fields.
    """
    data = {"role": role, "revision": revision}
    with st.container(key=f"revision_of_{role}"):
        components.mount("revisions.js", f"{role}_revision", data, on_behind_change=lambda: None)


def _look_out(has_news: Callable[[], bool], looks: "itertools.count[int]") -> None:
    # The first look is a part of the run that has just drawn all that is known.
    look = next(looks)
    if look > 0:
        _hand_over_if_outdated()
    news = look if look > 0 and has_news() else 0
    components.mount("news.js", "lookout", {"role": "lookout", "news": news})
