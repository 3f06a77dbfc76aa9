"""The shop data page: products, machines, resources and units."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.data import optional_columns
from goalprog.app.pages.data.plant_facts import plant_facts
from goalprog.app.parts import display, saving
from goalprog.app.parts.binding import showing
from goalprog.app.parts.grid import Column, Table, grid
from goalprog.project import LONGEST_PLANT_NAME, Project
from goalprog.reading.entries import typed_entry
from goalprog.tables.columns import ROUTE, Group, Key
from goalprog.tables.draft import Entry, tidy_name
from goalprog.tables.editing import Rows, with_another, with_machine_earlier, with_routes, with_rows
from models.errors import InputError, listing
from models.shop_types import follows_routes, run_as


def data_page() -> None:
    project = state.project()
    _toolbar(project)
    plant_facts(project)
    st.subheader("Products", anchor=False)
    st.caption(
        "What one unit earns, takes on each machine and uses of each resource. Type or paste over any cell. "
        "The last row adds a product. The cross beside a row's number removes it."
    )
    _grid("products")
    optional_columns.menus(project)
    with st.container(key="faults"):
        _faults(project)
    machines, resources = st.columns([len(project.draft.keys("machines")), 3], gap="medium")
    with machines:
        _machines(project)
    with resources:
        st.subheader("Resources", anchor=False)
        st.caption("Materials, staff, budget: whatever the products use up.")
        if project.draft.resources:
            _grid("resources")
        _add_button("resources")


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
                on_click=state.step,
                args=[verb],
            )
        st.space("stretch")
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


def _editable(project: Project, group: Group) -> dict[Key, str]:
    """The columns and their headings. A job shop has a place for routes before there are any."""
    draft, units = project.draft, {"money": project.units.currency, "time": project.units.times}
    rates = {
        Key("cost", "machines"): f"Cost per {project.units.time}",
        Key("cost", "resources"): "Cost per unit",
    }
    return {
        key: rates.get(key, draft.label(key)) + (f" ({unit})" if (unit := units.get(key.unit)) else "")
        for key in draft.possible_keys(group)
        if key in draft.columns or (key == ROUTE and follows_routes(project.shop_type))
    }


def _grid(group: Group) -> None:
    project = state.project()
    places = {key: place for place, key in enumerate(_editable(project, group))}
    faults = {
        (fault.row, places[fault.key]): fault.cause for fault in project.draft.faults if fault.key in places
    }

    def table() -> Table:
        now = state.project()
        headings = _editable(now, group)
        columns = [_column(key, heading) for key, heading in headings.items()]
        rows = now.draft.rows_of(list(headings))
        return Table(columns, rows, can_add=group == "products", least_rows=1 if group == "machines" else 0)

    def write(rows: Rows) -> None:
        keys = list(_editable(state.project(), group))
        state.edit(lambda draft: with_rows(draft, keys, rows))

    grid(group, table, faults, write, state.step, subject=lambda: str(state.autosave().work.current))


def _column(key: Key, heading: str) -> Column:
    is_text = key.unit == "text"
    return Column(
        f"{key.kind} {key.of}", heading, key.column.help, is_text, _typed_text if is_text else typed_entry
    )


def _typed_text(text: str) -> Entry:
    return tidy_name(text) or None


def _faults(project: Project) -> None:
    draft = project.draft
    if count := len(draft.faults):
        title = "One cell needs" if count == 1 else f"{count:,} cells need"
        display.problem(
            f"{title} attention. Everything else is kept.", listing([*map(draft.describe, draft.faults)])
        )
    elif draft.products and follows_routes(project.shop_type):
        try:
            run_as(draft.shop, project.shop_type)
        except InputError as error:
            display.problem("The routes need attention. Everything else is kept.", str(error))
        if with_routes(draft) != draft:
            st.button("Fill empty routes in column order", on_click=state.edit, args=[with_routes])


def _machines(project: Project) -> None:
    machines = project.draft.machines
    st.subheader("Machines", anchor=False)
    st.caption("In a flow shop every lot visits them in this order.")
    _grid("machines")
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
