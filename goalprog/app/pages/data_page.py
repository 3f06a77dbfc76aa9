"""The shop data page: products, machines, resources and units."""

from functools import cache, partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display, optional_columns, saving
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.grid import Rows, finish_edits_before_leaving, grid, number_column
from goalprog.project import LONGEST_PLANT_NAME, Project
from goalprog.reading.entries import typed_entry
from goalprog.table.columns import NAMES, ROUTE, Group, Key
from goalprog.table.draft import Entry, shown, tidy_name
from goalprog.table.editing import with_another, with_machine_earlier, with_routes, with_rows
from goalprog.table.units import LONGEST_CURRENCY, TIME_UNITS
from models.errors import InputError, listing
from models.shop_types import follows_routes, run_as

ONLY_A_LABEL = "A label for the numbers as they stand. Changing it converts nothing."


def data_page() -> None:
    project = state.project()
    _toolbar(project)
    st.subheader("Products", anchor=False)
    st.caption(
        "What one unit earns, takes on each machine and uses of each resource. Type or paste over any cell. "
        "The last row adds a product. To remove one, tick it at the left and press Delete."
    )
    _grid("products", num_rows="dynamic")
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
            _grid("resources", num_rows="delete")
        _add_button("resources")
    finish_edits_before_leaving()


def _toolbar(project: Project) -> None:
    history = state.history()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Plant",
            max_chars=LONGEST_PLANT_NAME,
            width=250,
            **showing("name", project.name, lambda name: state.change(name=tidy_name(name) or project.name)),
        )
        st.text_input(
            "Currency",
            max_chars=LONGEST_CURRENCY,
            placeholder="€, $, CHF",
            width=110,
            help=ONLY_A_LABEL,
            **showing("currency", project.units.currency, lambda sign: state.edit(currency=tidy_name(sign))),
        )
        st.selectbox(
            "Time in",
            format_func="{}s".format,
            width=130,
            filter_mode=None,
            help=ONLY_A_LABEL,
            **choosing("time_unit", TIME_UNITS, project.units.time, lambda unit: state.edit(time=unit)),
        )
        for verb, stacks in (
            ("undo", (history.done, history.undone)),
            ("redo", (history.undone, history.done)),
        ):
            st.button(
                verb.capitalize(),
                icon=f":material/{verb}:",
                disabled=not stacks[0],
                on_click=state.step,
                args=stacks,
            )
        st.space("stretch")
        saving.menu(project)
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


def _grid(group: Group, num_rows: str) -> None:
    draft, headings = state.project().draft, _editable(state.project(), group)
    keys = [*headings]

    def value() -> object:
        now = state.project()
        return [(key, heading, now.draft[key]) for key, heading in _editable(now, group).items()]

    def write(rows: Rows) -> None:
        if group == "products":
            rows = [(origin, cells) for origin, cells in rows if cells[0].strip() or any(cells[1:])]
        # Most cells of a large table repeat.
        number = cache(typed_entry)
        readers = [_typed_text if key.unit == "text" else number for key in keys]
        typed = [(at, [read(cell) for read, cell in zip(readers, cells, strict=True)]) for at, cells in rows]
        state.edit(lambda now: with_rows(now, keys, typed))

    def configured(key: Key, heading: str) -> object:
        if key == NAMES["products"]:
            return st.column_config.TextColumn(heading, pinned=True, width=180)
        if key.unit == "text":
            return st.column_config.TextColumn(heading, help=key.column.help)
        return number_column(heading or " ", key.column.help)

    grid(
        group,
        value,
        lambda: [[*map(shown, row)] for row in draft.rows_of(keys)],
        [configured(key, heading) for key, heading in headings.items()],
        write,
        num_rows=num_rows,
        alt=group.capitalize(),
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
    _grid("machines", num_rows="delete" if len(machines) > 1 else "fixed")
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
