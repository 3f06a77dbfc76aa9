"""Dialogs that stay open while the page behind them updates itself."""

from collections.abc import Callable

import streamlit as st


def show(dialog: Callable[[], None]) -> None:
    st.session_state.dialog = dialog


def close() -> None:
    st.session_state.pop("dialog", None)


def draw() -> None:
    if dialog := st.session_state.get("dialog"):
        dialog()
