"""The controls for the selected cells of a user's sheet: what they mean, why, and what else they could."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.intake import choose
from goalprog.importing import registry
from goalprog.importing.description import Area, Range, row_range
from goalprog.importing.intake import Intake
from goalprog.importing.ledger import RANGE
from goalprog.importing.plant.units import TIME_UNITS
from goalprog.importing.sources import Source
from goalprog.importing.survey.tables import Table
from goalprog.reading.sheet import column_letters
from goalprog.tables.text import shortened

# The meanings whose figures are times, or amounts in a time.
_TIMED = ("time", "setup", "wait", "rate")
_MAIN_WAYS = {
    "products": "Products, one to a row",
    "products across": "Products, one to a column",
    "limits": "Machines or materials, one to a row",
    "limits across": "Machines or materials, one to a column",
}


def corrections(intake: Intake, source: Source, ranges: Sequence[Range], selection: Area) -> None:
    """Draw a control for the column, row and table that the selection lies in, or else ask what it holds."""
    around = {found.part: found for found in ranges if _contains(found.area, selection)}
    is_one_row = selection.first_row == selection.last_row
    is_one_column = selection.first_column == selection.last_column
    table = _table_of(intake, around.get("table"))
    if table and (row := _row_at(table, selection)):
        around["row"] = row
    is_pointed_at = bool(table and table.way_key == source.range_key(selection))

    if not is_pointed_at and not is_one_row and not is_one_column:
        _pointing(intake, source, selection)
        return
    if not around:
        st.caption("These cells are left out. To use them, select their whole table with its headings.")
    if column := around.get("column"):
        _meaning(column)
        if table:
            _unit(table, column)
    for part in ("row", "table"):
        if part in around:
            _meaning(around[part])
    if table and table.way_key.startswith(RANGE):
        st.button("Forget this range", icon=":material/undo:", on_click=choose, args=[table.way_key, ""])
    _reasons([around[part] for part in ("column", "row", "table") if part in around])


def _contains(outer: Area, inner: Area) -> bool:
    return (
        outer.first_row <= inner.first_row <= inner.last_row <= outer.last_row
        and outer.first_column <= inner.first_column <= inner.last_column <= outer.last_column
    )


def _table_of(intake: Intake, found: Range | None) -> Table | None:
    if not found:
        return None
    return next(
        (table for table in intake.tables if (table.way_key, table.source) == (found.key, found.source)),
        None,
    )


def _row_at(table: Table, selection: Area) -> Range | None:
    """Return the range of the table's row that holds the selection, if one below the headings does."""
    first, last = selection.first_row, selection.last_row
    if table.sheet.is_turned:
        first, last = selection.first_column, selection.last_column
    row = table.sheet.row_at.get(first)
    if first != last or row is None or row not in table.row_kinds:
        return None
    return row_range(table, row)


def _name_of(found: Range, quote: Callable[[str], str] = str) -> str:
    """Return a range's name as the sheet shows it, where a table that is turned has its columns in rows."""
    area = found.area
    corners = str(area).replace(":", " to ")
    if found.part == "table":
        return f"Table {corners}"
    name = f"Cells {corners}"
    if area.first_column == area.last_column:
        name = f"Column {column_letters(area.first_column)}"
    elif area.first_row == area.last_row:
        name = f"Row {area.first_row}"
    if found.heading:
        return f"{name} ({quote(shortened(found.heading, 30))})"
    return name


def _meaning(found: Range) -> None:
    if not found.key or found.meaning not in found.options:
        st.text(f"{_name_of(found)}: {found.label}")
        return
    options = dict(found.options)
    bound = choosing(f"meaning_{found.key}", list(options), found.meaning, partial(choose, found.key))
    st.selectbox(_name_of(found, display.literal), format_func=options.__getitem__, **bound)


def _unit(table: Table, found: Range) -> None:
    column = next((column for column in table.columns if column.key == found.key), None)
    if not column or column.meaning not in _TIMED:
        return
    unit, words = column.heading.unit, "In {}s"
    if column.meaning == "rate":
        unit, words = column.heading.span, "Per {}"
    labels = {option: words.format(option) for option in (*TIME_UNITS, unit)}
    if not unit:
        labels[unit] = "No unit in its heading"
    st.selectbox(
        "Its unit",
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        **choosing(f"unit_{column.key}", list(labels), unit, partial(choose, f"{column.key}@unit")),
    )


def _reasons(ranges: Sequence[Range]) -> None:
    notes = []
    for found in ranges:
        if found.is_chosen:
            notes.append((_name_of(found), "You chose this."))
        elif found.reasons:
            text = "; ".join(reason.rstrip(".") for reason in found.reasons)
            notes.append((_name_of(found), f"{text[:1].upper()}{text[1:]}."))
    if notes:
        with st.expander("Why?", key="reasons"):
            display.notes(notes)


def _pointing(intake: Intake, source: Source, selection: Area) -> None:
    """Ask what a rectangle holds, which makes it a table of its own."""
    ways = dict(_MAIN_WAYS)
    for kind in registry.FURTHER_KINDS:
        ways[kind.name] = kind.label
        if kind.may_be_turned:
            ways[f"{kind.name} across"] = f"{kind.label}, one to a column"
    ways["skip"] = "Leave out"
    key = source.range_key(selection)
    st.selectbox(
        "What do these cells hold?",
        ways,
        format_func=ways.__getitem__,
        placeholder="Choose",
        **showing(f"pointing_{key}", None, partial(choose, key), "index"),
    )
    if intake.choices.get(key):
        st.warning("These cells cannot be read as that table. Select it with its headings.")
    else:
        st.caption("Include its headings. You can then say what each column holds.")
