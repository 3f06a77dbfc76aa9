"""The tab of changeovers: a from-to grid for each machine, or all their rows as a list."""

import hashlib

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.data import from_to
from goalprog.app.pages.data.grids import group_grid, plant_grid
from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.project import Project
from goalprog.tables.changeover_grid import machines_with_changeovers
from goalprog.tables.editing import Rows
from goalprog.tables.text import distinct_names
from models.errors import listed
from models.plant.orders import ANY

# A larger grid would be slow to send with each edit.
MOST_FAMILIES = 120
_DIGEST_LENGTH = 12


def changeovers(project: Project) -> None:
    """Draw the changeovers. Only the list can show a row that names no known family or machine."""
    draft = project.draft
    can_be_grid = len(draft.families) <= MOST_FAMILIES and from_to.fits_grids(draft, project.faults)
    # The list stays when its last fault is mended, since its user may still be typing.
    is_list = st.session_state.changeovers_as_list = (
        st.session_state.get("changeovers_as_list", False) or not can_be_grid
    )
    st.caption(display.literal(_explanation(project, is_list)))
    with st.container(horizontal=True, vertical_alignment="center"):
        machine = ANY if is_list else _machine_choice(project)
        st.toggle(
            "As a list",
            disabled=not can_be_grid,
            **showing("as_list", is_list, lambda is_on: st.session_state.update(changeovers_as_list=is_on)),
        )
    if is_list:
        group_grid("changeovers")
    else:
        _from_to_grid(project, machine)


def _explanation(project: Project, is_list: bool) -> str:
    if is_list:
        return (
            "The time to change a machine from one family of products to another. "
            f"{ANY} means any family, and an empty machine means all."
        )
    return (
        f"The {project.units.times} to change from the row's family to the column's. "
        "An empty cell shows faintly what it takes from Any, or from all machines."
    )


def _machine_choice(project: Project) -> str:
    """Draw the choice of a machine, and return its name or ANY. It begins with one that has changeovers."""
    with_own = machines_with_changeovers(project.draft)
    machines = list(dict.fromkeys([ANY, *distinct_names(project.draft.machines)]))
    chosen = st.session_state.get("changeover_machine")
    if chosen not in machines:
        chosen = next((machine for machine in machines if machine in with_own), ANY)
        st.session_state.changeover_machine = chosen
    st.selectbox(
        "Changeovers of",
        label_visibility="collapsed",
        format_func=lambda machine: "All machines" if machine == ANY else machine,
        width=250,
        filter_mode=None,
        **choosing("changeovers_of", machines, chosen, _choose),
    )
    own_names = [machine for machine in machines if machine in with_own and machine != ANY]
    if own_names:
        st.caption(display.literal(f"With times of their own: {listed(own_names, 6)}"), width="content")
    return chosen


def _choose(machine: str) -> None:
    st.session_state.changeover_machine = machine


def _from_to_grid(project: Project, machine: str) -> None:
    def write(rows: Rows) -> None:
        state.edit(lambda draft: from_to.with_from_to_rows(draft, machine, rows))

    # Each machine has a grid of its own, so an edit that arrives with the choice of another finds its place.
    digest = hashlib.sha256(machine.encode()).hexdigest()[:_DIGEST_LENGTH]
    with st.container(key="from_to"):
        plant_grid(
            f"changeovers_{digest}",
            lambda: from_to.from_to_table(state.project().draft, machine),
            from_to.from_to_faults(project.draft, machine, project.faults),
            write,
        )
