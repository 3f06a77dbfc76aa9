"""Taking what a user has done in one of our components, each thing once and in order.

The browser numbers the items, and repeats each in its *report* until a *receipt* says that it was applied.
browser/outbox.js is the other side.
"""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from goalprog.app.parts import components

Item = Mapping[str, Any]


@dataclass
class _Inbox:
    # Returns a name for what the component stands for. Items that were meant for another are dropped.
    subject: Callable[[], str]
    apply: Callable[[Item], None]
    # A browser repeats its last report to a server that has been restarted, and this tells that one apart.
    session: str = field(default_factory=lambda: secrets.token_hex(4))
    # The component that was last heard from, and the number of its last item that was applied.
    sender: str = ""
    number: int = 0
    is_busy: bool = False


def mount(
    script: str, key: str, data: dict[str, Any], subject: Callable[[], str], apply: Callable[[Item], None]
) -> None:
    """Draw a component that has an outbox. `apply` gets each of its items before the next run."""
    inbox = st.session_state.setdefault("inboxes", {}).setdefault(key, _Inbox(subject, apply))
    inbox.subject, inbox.apply = subject, apply
    receipt = {"session": inbox.session, "subject": subject(), "sender": inbox.sender, "number": inbox.number}
    components.mount(script, key, data | {"receipt": receipt}, on_report_change=catch_up)


def report_of(key: str) -> Mapping[str, Any]:
    """Return a component's latest report, which is empty if it has made none."""
    return st.session_state.get(key, {}).get("report") or {}


def catch_up() -> None:
    """Apply all items that have arrived and are new.

    Streamlit calls a button's callback before a component's, though the click came later. So whatever builds
    on the newest state calls this first.
    """
    for key, inbox in st.session_state.get("inboxes", {}).items():
        # Applying an item leads back here, and the next item must wait until that one is done.
        if not inbox.is_busy:
            inbox.is_busy = True
            try:
                _take(report_of(key), inbox)
            finally:
                inbox.is_busy = False


def _take(report: Mapping[str, Any], inbox: _Inbox) -> None:
    if report.get("session") != inbox.session:
        return
    if report["sender"] != inbox.sender:
        inbox.sender, inbox.number = report["sender"], 0
    for item in report["items"]:
        if item["number"] > inbox.number:
            inbox.number = item["number"]
            if report["subject"] == inbox.subject():
                inbox.apply(item)
