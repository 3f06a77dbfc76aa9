"""Doing something in a room, and keeping its page up to date."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from goalprog.app.parts import dialogs, display, live
from goalprog.workshop.host import Host
from goalprog.workshop.views import HostView
from models.errors import GoalprogError


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    """Call an action. If the room refuses it, keep the reason for `show_refusal`."""
    try:
        action(*arguments)
    except GoalprogError as error:
        st.session_state.refusal = str(error)


def confirm(label: str, *action: Any, disabled: bool = False, is_main: bool = True) -> None:
    """Draw the button that ends a dialog. `action` is the function that it calls, and then its arguments."""
    if dialogs.pressed(label, type="primary" if is_main else "secondary", disabled=disabled) and not disabled:
        attempt(*action)
        dialogs.close()
        st.rerun()


def view_in_dialog(host: Host) -> HostView:
    """Return the room as it is now, which is all that a dialog may go by. Without one, close the dialog."""
    try:
        view = host.view()
    except GoalprogError:
        dialogs.close()
        st.rerun()
    live.note_revision("dialog", view.revision)
    return view


def show_refusal() -> None:
    with st.container():
        if refusal := st.session_state.pop("refusal", ""):
            display.problem("That did not work", refusal)


def has_changed(counter: Callable[[], int], shown: int) -> bool:
    try:
        return counter() != shown
    except GoalprogError:
        return True
