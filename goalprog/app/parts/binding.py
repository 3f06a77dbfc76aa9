"""Arguments that make a widget show a value kept elsewhere, and report the user's changes to it.

The browser sends all of its widgets' values with every request. One that has not loaded yet sends
none, and one that has not yet heard of a change sends the old value. Neither is the user's doing.
"""

import time
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

ECHO_SECONDS = 1.0


def showing(key: str, value: Any, write: Callable[[Any], object], parameter: str = "value") -> dict[str, Any]:
    """`parameter` names the widget's default, which stands in where the browser sends nothing."""
    now = time.monotonic()
    replaced = st.session_state.setdefault("replaced_values", {})
    replaced[key] = [(old, when) for old, when in replaced.get(key, []) if now - when < ECHO_SECONDS]
    # Writing an unchanged value would wipe out what the user is in the middle of typing.
    if key in st.session_state and st.session_state[key] != value:
        replaced[key].append((st.session_state[key], now))
        st.session_state[key] = value

    def report() -> None:
        new = st.session_state[key]
        if not any(new == old and time.monotonic() - when < ECHO_SECONDS for old, when in replaced[key]):
            write(new)

    return {"key": key, "on_change": report, parameter: value}


def choosing(key: str, options: Sequence[Any], value: Any, write: Callable[[Any], object]) -> dict[str, Any]:
    """For a radio or a selectbox."""
    return showing(key, value, write, "index") | {"options": options, "index": options.index(value)}
