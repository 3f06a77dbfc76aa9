"""Arguments that make a widget show a value kept elsewhere, and report the user's changes to it.

A widget is never written to. A slow browser would go on sending its old value, which could not be told from
the user's. When the value changes elsewhere, the widget is replaced by a new one, under a new key.
"""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st


@dataclass
class _Shown:
    # What the widget holds.
    value: Any
    # It is random, because after a restart the browser sends the values of its old widgets again.
    suffix: str = field(default_factory=lambda: secrets.token_hex(4))


def showing(
    name: str, value: Any, write: Callable[[Any], object], parameter: str = "value"
) -> dict[str, Any]:
    """Return a widget's key, callback and default. `parameter` is the widget's name for its default."""
    widgets: dict[str, _Shown] = st.session_state.setdefault("bound_widgets", {})
    if name not in widgets or widgets[name].value != value:
        widgets[name] = _Shown(value)
    shown = widgets[name]
    key = f"{name}_{shown.suffix}"

    def report() -> None:
        # Streamlit takes a replaced widget's old value for a change, whenever a slow browser sends it.
        if st.session_state[key] != shown.value:
            shown.value = st.session_state[key]
            write(shown.value)

    return {"key": key, "on_change": report, parameter: value}


def choosing(name: str, options: Sequence[Any], value: Any, write: Callable[[Any], object]) -> dict[str, Any]:
    """Return the same for a radio or a selectbox, with its options."""
    return showing(name, value, write, "index") | {"options": options, "index": options.index(value)}
