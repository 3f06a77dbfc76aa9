"""Dialogs that stay open while the page behind them updates itself."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st


def show(dialog: Callable[[], None]) -> None:
    close()
    st.session_state.dialog = dialog


def close() -> None:
    for key in ("dialog", "dialog_press"):
        st.session_state.pop(key, None)


def pressed(label: str, button: Callable[..., bool] = st.button, **options: Any) -> bool:
    """A button whose press is not lost when an update of the page cuts its run short."""
    button(label, on_click=partial(st.session_state.update, dialog_press=label), **options)
    return st.session_state.get("dialog_press") == label and bool(st.session_state.pop("dialog_press"))


def draw() -> None:
    if dialog := st.session_state.get("dialog"):
        dialog()
