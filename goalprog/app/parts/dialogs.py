"""Dialogs. They lie outside a page's live part, so news never draws them again."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app.parts import live


def show(dialog: Callable[[], None]) -> None:
    close()
    st.session_state.dialog = dialog
    live.outdate()


def close() -> None:
    for key in ("dialog", "dialog_press"):
        st.session_state.pop(key, None)


def forget_press() -> None:
    """Drop a press that no button has handled yet."""
    st.session_state.pop("dialog_press", None)


def pressed(label: str, button: Callable[..., bool] = st.button, **options: Any) -> bool:
    """A button whose press is not lost when the next request cuts its run short."""
    button(label, on_click=partial(st.session_state.update, dialog_press=label), **options)
    return st.session_state.get("dialog_press") == label and bool(st.session_state.pop("dialog_press"))


def draw() -> None:
    if dialog := st.session_state.get("dialog"):
        dialog()
    # The button of a press that is still unhandled is no longer there.
    forget_press()
