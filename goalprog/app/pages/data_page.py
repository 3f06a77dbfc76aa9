"""The shop data page: products, machines, resources and units."""

from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display, saving
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.grid import Rows, finish_edits_before_leaving, grid, number_column
from goalprog.project import LONGEST_PLANT_NAME, Project
from goalprog.reading.entries import typed_entry
from goalprog.table.draft import LimitRow, ProductRow, listing, shown, tidy_name
from goalprog.table.editing import Group, with_another, with_limits, with_machine_earlier, with_routes
from goalprog.table.units import LONGEST_CURRENCY, TIME_UNITS
from models.errors import InputError
from models.shop_types import follows_routes, run_as

ONLY_A_LABEL = "A label for the numbers as they stand. Changing it converts nothing."
ROUTE_HELP = "For a job shop: the machines that a lot visits, in order, such as Paint>Saw."


def data_page() -> None:
    project = state.project()
    _toolbar(project)
    st.subheader("Products", anchor=False)
    st.caption(
        "What one unit earns, takes on each machine and uses of each resource. Type or paste over any cell. "
        "The last row adds a product. To remove one, tick it at the left and press Delete."
    )
    _products(project)
    with st.container(key="faults"):
        _faults(project)
    machines, resources = st.columns(2, gap="medium")
    with machines:
        _machines(project)
    with resources:
        st.subheader("Resources", anchor=False)
        st.caption("Materials, staff, budget: whatever the products use up.")
        if project.draft.resources:
            _limits("resources", "", can_delete=True)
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


def _products(project: Project) -> None:
    draft, units = project.draft, project.units
    has_routes = follows_routes(project.shop_type) or draft.has_routes

    def value() -> object:
        now = state.project()
        return (
            now.draft.products,
            now.draft.headings,
            now.units,
            follows_routes(now.shop_type) or now.draft.has_routes,
        )

    def write(rows: Rows) -> None:
        rows = [(origin, cells if has_routes else [*cells, ""]) for origin, cells in rows]
        # Most cells of a large table repeat.
        entries = {text: typed_entry(text) for text in set().union(*(cells[1:] for _, cells in rows))}
        products = tuple(
            ProductRow.of(
                [tidy_name(name), *map(entries.__getitem__, cells)], len(draft.machines), tidy_name(route)
            )
            for _, (name, *cells, route) in rows
            if name.strip() or any(cells) or route
        )
        state.edit(lambda now: replace(now, products=products))

    grid(
        "products",
        value,
        lambda: [[*map(shown, product.cells), *[product.route] * has_routes] for product in draft.products],
        [
            st.column_config.TextColumn("Product", pinned=True, width=180),
            number_column(units.income_label, "What one unit earns."),
            *(
                number_column(f"{m.name} ({units.times})", "Time per unit. Empty means 0.")
                for m in draft.machines
            ),
            *(number_column(r.name or " ", "Use per unit. Empty means 0.") for r in draft.resources),
            number_column("Min", "Firm orders: make at least this many."),
            number_column("Max", "Demand: make at most this many. Empty means no limit."),
            *[st.column_config.TextColumn("Route", help=ROUTE_HELP)] * has_routes,
        ],
        write,
        num_rows="dynamic",
        alt="Products",
    )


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
    _limits("machines", f" ({project.units.times})", can_delete=len(machines) > 1)
    with st.container(horizontal=True):
        _add_button("machines")
        with st.popover("Move one up", icon=":material/swap_vert:", disabled=len(machines) < 2):
            for place, machine in [*enumerate(machines)][1:]:
                st.button(
                    display.literal(machine.name or f"Machine {place + 1}"),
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


def _limits(group: Group, unit: str, can_delete: bool) -> None:
    def limits() -> tuple[LimitRow, ...]:
        return getattr(state.project().draft, group)

    def write(rows: Rows) -> None:
        typed = [
            (origin, LimitRow(tidy_name(name), *map(typed_entry, sides))) for origin, (name, *sides) in rows
        ]
        state.edit(lambda now: with_limits(now, group, typed))

    grid(
        group,
        lambda: (limits(), unit),
        lambda: [[row.name, shown(row.available), shown(row.required)] for row in limits()],
        [
            st.column_config.TextColumn("Name"),
            number_column(f"Available{unit}", "The most that a plan may use. Empty means no limit."),
            number_column(f"Required{unit}", "The least that a plan must use. Usually empty."),
        ],
        write,
        num_rows="delete" if can_delete else "fixed",
        alt=group.capitalize(),
    )
