"""The shop data page: products, machines, resources and units, and a tab for each further table."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.data import further_tables, optional_columns, tabs
from goalprog.app.pages.data.changeovers import changeovers
from goalprog.app.pages.data.faults import faults
from goalprog.app.pages.data.grids import group_grid
from goalprog.app.pages.data.plant_facts import plant_facts
from goalprog.app.parts import display, saving
from goalprog.app.parts.binding import showing
from goalprog.presentation.single_plan import WITH_TIMES
from goalprog.project import LONGEST_PLANT_NAME, Project
from goalprog.tables.columns import GROUPS, Group
from goalprog.tables.draft import tidy_name
from goalprog.tables.editing import with_another, with_machine_earlier

_CAPTIONS: dict[Group, str] = {
    "orders": (
        "Each order is made whole. Firm is yes unless it says no, which marks a quote. "
        "A due date is a promise unless it has a late cost. "
        "Paste a table with its headings, and the columns find their places."
    ),
    "operations": (
        "Each product's steps, by rising number. "
        "Rows with the same step are alternatives, and a lot takes one. A machine may come again."
    ),
    "downtime": (
        "When a machine cannot work. Its job pauses, and goes on afterwards. "
        "Write dates if the plant has working hours, or else times from the start."
    ),
}


def data_page() -> None:
    project = state.project()
    _toolbar(project)
    plant_facts(project)
    if project.draft.tables:
        _tables_in_tabs(project)
    else:
        _shop_table_alone(project)


def _shop_table_alone(project: Project) -> None:
    st.subheader("Products", anchor=False)
    _products(project)
    with st.container(horizontal=True, vertical_alignment="center"):
        optional_columns.menus(project, GROUPS)
        further_tables.add_button(project, "products")
    faults(project)
    _machines_and_resources(project)


def _tables_in_tabs(project: Project) -> None:
    for group, tab in tabs.tabs(project).items():
        with tab:
            if group == "products":
                _products(project)
            elif group == "machines":
                _machines_and_resources(project)
            elif group == "changeovers":
                changeovers(project)
            else:
                st.caption(_CAPTIONS[group])
                group_grid(group)
            with st.container(horizontal=True, vertical_alignment="center"):
                _table_buttons(project, group)
    faults(project)


def _table_buttons(project: Project, group: Group) -> None:
    if group == "products":
        optional_columns.menus(project, ("products",))
    elif group == "machines":
        optional_columns.menus(project, ("machines", "resources"))
    else:
        further_tables.remove_button(group)
    further_tables.add_button(project, group)


def _toolbar(project: Project) -> None:
    history = state.history()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Plant",
            max_chars=LONGEST_PLANT_NAME,
            width=250,
            **showing("name", project.name, lambda name: state.change(name=tidy_name(name) or project.name)),
        )
        for verb, steps in (("undo", history.done), ("redo", history.undone)):
            st.button(
                verb.capitalize(),
                icon=f":material/{verb}:",
                disabled=not steps,
                on_click=tabs.step,
                args=[verb],
            )
        st.space("stretch")
        saving.update_button()
        saving.open_button()
        saving.menu()
        st.button(
            "See the plan",
            key="see_plan",
            type="primary",
            icon=":material/show_chart:",
            on_click=state.go_to,
            args=["plan"],
        )


def _products(project: Project) -> None:
    times = ", takes on each machine" if project.draft.machines and project.draft.has_own_times else ""
    orders = " Min and Max are for what is made beside the orders." if project.draft.has_orders else ""
    st.caption(
        f"What one unit earns{times} and uses of each resource.{orders} Type or paste over any cell. "
        "The last row adds a product. The cross beside a row's number removes it."
    )
    group_grid("products")


def _machines_and_resources(project: Project) -> None:
    machines, resources = st.columns([len(project.draft.keys("machines")), 3], gap="medium")
    with machines:
        _machines(project)
    with resources:
        st.subheader("Resources", anchor=False)
        st.caption("Materials, staff, budget: whatever the products use up.")
        if project.draft.resources:
            group_grid("resources")
        _add_button("resources")


def _machines(project: Project) -> None:
    machines = project.draft.machines
    st.subheader("Machines", anchor=False)
    if not machines:
        st.caption(f"There are none. {WITH_TIMES}")
        _add_button("machines")
        return
    if project.draft.has_own_times:
        st.caption("In a flow shop every lot visits them in this order.")
    else:
        st.caption("The machines that the operations can name.")
    group_grid("machines")
    with st.container(horizontal=True):
        _add_button("machines")
        with st.popover("Move one up", icon=":material/swap_vert:", disabled=len(machines) < 2):
            for place, name in [*enumerate(machines)][1:]:
                st.button(
                    display.literal(name or f"Machine {place + 1}"),
                    key=f"earlier_{place}",
                    icon=":material/arrow_upward:",
                    type="tertiary",
                    on_click=state.edit,
                    args=[partial(with_machine_earlier, place=place)],
                )


def _add_button(group: Group) -> None:
    st.button(
        f"Add a {group[:-1]}",
        icon=":material/add:",
        on_click=state.edit,
        args=[partial(with_another, group=group)],
    )
