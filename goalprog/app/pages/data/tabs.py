"""The tabs of a plant that has further tables: which there are, which is open, and which have faults."""

from collections.abc import Iterable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from goalprog.app import state
from goalprog.app.parts import inbox
from goalprog.project import Project
from goalprog.tables.columns import FURTHER_GROUPS, Group
from goalprog.tables.draft import Draft

# The tabs in their order, each by the first group that it shows.
TITLES: dict[Group, str] = {
    "products": "Products",
    "orders": "Orders",
    "operations": "Operations",
    "changeovers": "Changeovers",
    "machines": "Machines and resources",
    "downtime": "Downtime",
}
_KEY = "data_tab"


def tabs(project: Project) -> dict[Group, DeltaGenerator]:
    """Draw the tabs, and return each one's container. The page opens on the first that has a fault."""
    groups = _tabs_of(project.draft)
    titles = [TITLES[group] for group in groups]
    faulty = _tabs_among(groups, {fault.key.group for fault in project.faults})
    wanted = st.session_state.pop("table_to_open", None)
    if wanted in groups:
        st.session_state[_KEY] = TITLES[wanted]
    elif st.session_state.get(_KEY) not in titles:
        st.session_state[_KEY] = TITLES[(faulty or groups)[0]]
    containers = st.tabs(titles, key=_KEY, on_change="rerun")
    _mark([groups.index(group) for group in faulty])
    return dict(zip(groups, containers, strict=True))


def open_tab(group: Group) -> None:
    """Have the next drawing of the page show this tab."""
    st.session_state.table_to_open = group


def step(direction: str) -> None:
    """Undo or redo. If the open tab shows nothing of that, open the first one that does."""
    inbox.catch_up()
    before = state.project().draft
    state.step(direction)
    after = state.project().draft
    keys = before.columns.keys() | after.columns.keys()
    groups = {key.group for key in keys if before.columns.get(key) != after.columns.get(key)}
    changed = _tabs_among(_tabs_of(after), groups)
    if changed and st.session_state.get(_KEY) not in [TITLES[group] for group in changed]:
        open_tab(changed[0])


def _tabs_of(draft: Draft) -> list[Group]:
    return [group for group in TITLES if group not in FURTHER_GROUPS or group in draft.tables]


def _tabs_among(tabs: list[Group], groups: Iterable[Group]) -> list[Group]:
    """Return those of the tabs that show any of these groups."""
    showing = {"machines" if group == "resources" else group for group in groups}
    return [tab for tab in tabs if tab in showing]


def _mark(places: list[int]) -> None:
    """Put a warning sign on these tabs. A new title would rebuild the grids while they are typed in."""
    if places:
        marked = ", ".join(f":nth-child({place + 1} of [role=tab])" for place in places)
        sign = 'content: "\\26a0" / "has faults"; margin-left: .35em; color: #e0483e'
        st.html(f"<style>.st-key-{_KEY} :is({marked})::after {{ {sign} }}</style>")
