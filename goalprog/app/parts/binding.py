"""Arguments that make a widget show a value kept elsewhere, and report the user's changes to it.

The browser sends all of its widgets' values with every request, and a slow one goes on sending values
that have since been replaced. To tell those from the user's, each drawing of the page ends with its
number in a hidden field, the receipt. So each request says which drawing the browser has got to.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

RECEIPT = "receipt"


@dataclass
class _Shown:
    value: Any
    # The drawing that last overwrote the widget.
    written_in: int = 0
    # What the browser may still hold, each with the drawing that replaces it.
    replaced: list[tuple[Any, int]] = field(default_factory=list)


def _drawing() -> int:
    return st.session_state.get("drawings", 0) + 1


def _is_received(drawing: int) -> bool:
    return drawing <= st.session_state.get(RECEIPT, 0)


def showing(key: str, value: Any, write: Callable[[Any], object], parameter: str = "value") -> dict[str, Any]:
    """`parameter` names the widget's default, which stands in where the browser sends nothing."""
    shown = st.session_state.setdefault(f"shown_{key}", _Shown(value))
    olds = [(old, _drawing()) for old in (shown.value, st.session_state.get(key, value)) if old != value]
    shown.replaced = [it for it in shown.replaced if not _is_received(it[1])] + olds
    # A drawing that is cut short may never arrive. Writing without need would undo what the user is doing.
    if shown.replaced:
        st.session_state[key] = shown.value = value
        shown.written_in = _drawing()

    def report() -> None:
        new = st.session_state[key]
        if any(new == old and not _is_received(drawing) for old, drawing in shown.replaced):
            st.session_state[key] = shown.value
        elif new != shown.value:
            # What is still on its way will overwrite the user's value, so that has to follow it.
            if not _is_received(shown.written_in):
                shown.replaced.append((shown.value, _drawing()))
            shown.value = new
            write(new)

    return {"key": key, "on_change": report, parameter: value}


def choosing(key: str, options: Sequence[Any], value: Any, write: Callable[[Any], object]) -> dict[str, Any]:
    """For a radio or a selectbox."""
    return showing(key, value, write, "index") | {"options": options, "index": options.index(value)}


def receipt() -> None:
    """Drawn once, after the last bound widget."""
    st.session_state[RECEIPT] = st.session_state.drawings = _drawing()
    st.number_input(RECEIPT, key=RECEIPT, step=1)
