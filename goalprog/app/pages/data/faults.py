"""The list of what is wrong with the plant's tables, and the buttons that mend many cells at once."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.data.edits import missing_names, with_missing_names
from goalprog.app.parts import display
from goalprog.project import Project
from goalprog.tables.columns import Group
from goalprog.tables.draft import Draft
from goalprog.tables.editing import with_routes
from goalprog.tables.text import shortened
from models.errors import InputError, listed, listing
from models.shop_types import follows_routes, run_as

_NAMES_ON_A_BUTTON = 3


def faults(project: Project) -> None:
    """Draw the faults of all tables. Once no cell has one, draw those of the routes."""
    draft, found = project.draft, project.faults
    with st.container(key="faults"):
        if found:
            _offer_missing(draft, "products")
            _offer_missing(draft, "machines")
            title = "One cell needs" if len(found) == 1 else f"{len(found):,} cells need"
            causes = listing([draft.describe(fault) for fault in found])
            display.problem(f"{title} attention. Everything else is kept.", causes)
        elif draft.products and (follows_routes(project.shop_type) or draft.has_operations):
            _route_faults(project)


def _offer_missing(draft: Draft, group: Group) -> None:
    names = [shortened(name) for name in missing_names(draft, group)]
    if names:
        st.button(
            display.literal(f"Add {listed(names, _NAMES_ON_A_BUTTON)} to the {group}"),
            key=f"add_missing_{group}",
            icon=":material/add:",
            on_click=state.edit,
            args=[partial(with_missing_names, group=group)],
        )


def _route_faults(project: Project) -> None:
    try:
        run_as(project.shop, project.shop_type)
    except InputError as error:
        display.problem("The routes need attention. Everything else is kept.", str(error))
    if not project.draft.has_operations and with_routes(project.draft) != project.draft:
        st.button("Fill empty routes in column order", on_click=state.edit, args=[with_routes])
