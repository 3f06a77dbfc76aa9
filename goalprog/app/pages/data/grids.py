"""Each of a plant's tables as a grid: its columns, what they take, and where its faults lie."""

from collections.abc import Callable, Mapping

from goalprog.app import state
from goalprog.app.pages.data import tabs
from goalprog.app.pages.data.edits import with_shown_rows
from goalprog.app.parts.grid import Column, Table, grid
from goalprog.dates.hours import PRESETS
from goalprog.project import Project
from goalprog.reading.entries import typed_entry, typed_moment
from goalprog.tables.columns import (
    COUNT,
    DOWN_UNIT,
    FAMILY,
    FURTHER_GROUPS,
    HOURS,
    MAX,
    MIN,
    ROUTE,
    SET_FOR,
    Group,
    Key,
)
from goalprog.tables.draft import Draft
from goalprog.tables.editing import Rows
from goalprog.tables.files import heading_of
from goalprog.tables.text import Entry, legible, tidy_name
from models.shop_types import follows_routes

# In pixels, by kind. With these a whole order book fits on a laptop's screen.
_WIDTHS = {
    "order": 120,
    "product": 170,
    "machine": 170,
    "from": 170,
    "to": 170,
    "quantity": 85,
    "due": 150,
    "release": 150,
    "price": 85,
    "firm": 70,
    "late cost": 110,
    "customer": 170,
    "family": 130,
    "set for": 130,
    "hours": 250,
    "unit": 70,
}


def group_grid(group: Group) -> None:
    """Draw the rows of one group of the open plant."""
    project = state.project()
    places = {key: place for place, key in enumerate(shown_keys(project, group))}
    faults = {(fault.row, places[fault.key]): fault.cause for fault in project.faults if fault.key in places}

    def write(rows: Rows) -> None:
        keys = shown_keys(state.project(), group)
        state.edit(lambda draft: with_shown_rows(draft, keys, rows))

    plant_grid(group, lambda: table_of(state.project(), group), faults, write)


def plant_grid(
    name: str,
    table: Callable[[], Table],
    faults: Mapping[tuple[int, int], str],
    write: Callable[[Rows], object],
) -> None:
    """Draw a grid that shares the page's undo, and takes no edit that was meant for another plant."""
    grid(name, table, faults, write, tabs.step, subject=lambda: str(state.autosave().work.current))


def shown_keys(project: Project, group: Group) -> list[Key]:
    """Return the columns that the page shows, which are not always those that the draft has.

    A further table has a place for all of its columns, and a job shop for routes before there are any.
    The products' times are hidden where operations have taken their place.
    """
    draft = project.draft
    keys = draft.possible_keys(group)
    if DOWN_UNIT in keys and DOWN_UNIT not in draft.columns and COUNT not in draft.columns:
        keys = [key for key in keys if key != DOWN_UNIT]
    if group in FURTHER_GROUPS:
        return keys
    if not draft.has_own_times:
        return [key for key in keys if key in draft.columns and key.column.per != "machines"]
    return [
        key for key in keys if key in draft.columns or (key == ROUTE and follows_routes(project.shop_type))
    ]


def table_of(project: Project, group: Group) -> Table:
    """Return what the grid of one group shows."""
    keys = shown_keys(project, group)
    return Table(
        [_column(project, key) for key in keys],
        project.draft.rows_of(keys),
        can_add=group == "products" or group in FURTHER_GROUPS,
        hints=_hints(project, keys),
    )


def _hints(project: Project, keys: list[Key]) -> list[list[str]]:
    """Return the plant's hours for a machine without its own, and what an empty max means beside orders."""
    draft, calendar = project.draft, project.units.calendar
    if HOURS in keys and calendar:
        return [[""] * keys.index(HOURS) + [calendar.hours] for _ in draft.machines]
    if MAX not in keys or not draft.has_orders:
        return []
    cells_before = [""] * keys.index(MAX)
    return [[*cells_before, legible(float(minimum))] for minimum in draft.values(MIN)]


def _column(project: Project, key: Key) -> Column:
    draft = project.draft
    readers = {"text": _typed_text, "moment": typed_moment}
    owner = draft.owner(key)
    is_date = key.unit == "moment" and project.units.calendar is not None
    return Column(
        id=f"{key.kind} {key.of}",
        heading=_heading(project, key),
        help=draft.help_for(key),
        is_text=key.unit == "text" or is_date,
        read=readers.get(key.unit, typed_entry),
        width=_WIDTHS.get(key.kind, 0)
        if key.group in FURTHER_GROUPS or key in (FAMILY, SET_FOR, HOURS)
        else 0,
        aliases=[f"{key.kind}:{owner}" if owner else heading_of(key), draft.label(key)],
        choices=_choices(draft, key),
    )


def _heading(project: Project, key: Key) -> str:
    units = project.units
    rates = {
        Key("cost", "machines"): f"Cost per {units.time}",
        Key("cost", "resources"): "Cost per unit",
        Key("late cost", "orders"): f"Late cost per {units.time}",
        Key("time", "operations"): "Time per unit",
    }
    unit_names = {
        "money": units.currency,
        "time": units.times,
        "moment": "" if units.calendar else units.times,
    }
    label = rates.get(key, project.draft.label(key))
    if unit_names.get(key.unit):
        return f"{label} ({unit_names[key.unit]})"
    return label


def _choices(draft: Draft, key: Key) -> list[str]:
    """Return the names that a column can refer to. Where new names are made up, none is offered."""
    if key.kind == "firm":
        return ["yes", "no"]
    if key == HOURS:
        return list(PRESETS)
    refers_to_a_name = key.kind in ("product", "machine", "from", "to", "set for") and key.group != "products"
    if refers_to_a_name and key.unit == "text":
        return list(draft.references.lookup_for(key).names)
    return []


def _typed_text(text: str) -> Entry:
    return tidy_name(text) or None
