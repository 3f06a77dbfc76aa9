"""Adding and removing the tables of orders, operations, changeovers and downtime."""

from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.data import tabs
from goalprog.app.parts import dialogs
from goalprog.project import Project
from goalprog.tables.columns import FAMILY, Group
from goalprog.tables.editing import with_operations_from_times, with_table, without_table

_OFFERS: dict[Group, str] = {
    "orders": "Firm orders and quotes, with their due dates.",
    "operations": (
        "Each product's steps, where it can choose between machines or returns to one. "
        "The products' times move there, and a flow shop becomes a job shop."
    ),
    "changeovers": "The time to wash or retool a machine between one family of products and another.",
    "downtime": "The stretches in which a machine cannot work, as for a service or a repair.",
}


def add_button(project: Project, tab: Group) -> None:
    """Draw the button that offers the tables which the plant lacks, if there are any."""
    if len(project.draft.tables) < len(_OFFERS):
        st.button(
            "Add a table",
            key=f"add_table_from_{tab}",
            icon=":material/playlist_add:",
            type="tertiary",
            on_click=dialogs.show,
            args=[_offers],
        )


def remove_button(group: Group) -> None:
    """Draw the button that removes a table. Undo brings it back."""
    st.button(
        f"Remove the {group} table",
        icon=":material/remove:",
        type="tertiary",
        on_click=state.edit,
        args=[partial(without_table, group=group)],
    )


def with_new_table(project: Project, group: Group) -> Project:
    """Return the project with a further table, ready to be filled in."""
    draft = project.draft
    if group == "operations":
        shop_type = "job" if project.shop_type == "flow" else project.shop_type
        return replace(project.with_draft(with_operations_from_times(draft)), shop_type=shop_type)
    if group == "changeovers":
        draft = draft.with_column(FAMILY, draft[FAMILY])
    return project.with_draft(with_table(draft, group))


@st.dialog("Add a table", width="medium", on_dismiss=dialogs.close)
def _offers() -> None:
    for group, offer in _OFFERS.items():
        if group in state.project().draft.tables:
            continue
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            is_chosen = dialogs.pressed(tabs.TITLES[group], width=130)
            st.caption(offer)
        if is_chosen:
            state.update(partial(with_new_table, group=group))
            tabs.open_tab(group)
            dialogs.close()
            st.rerun()
