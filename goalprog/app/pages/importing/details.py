"""A control for each guess about a file: its tables, their columns and their rows."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.intake import choose, current
from goalprog.importing.intake import Intake, Source
from goalprog.importing.plant.units import TIME_UNITS
from goalprog.importing.survey.meanings import MEANINGS, OF_LIMITS, OF_PRODUCTS
from goalprog.importing.survey.tables import ROW_KINDS, Column, Table
from goalprog.reading.decoding import CODE_PAGES
from goalprog.reading.guessing import ROWS_SEARCHED
from goalprog.reading.sheet import Measure, text_of
from goalprog.tables.draft import shortened
from models.errors import InputError

COLUMNS_SHOWN = 30
# Of a long table, only the first and the last rows can be picked.
ROWS_OFFERED = 500


def details(intake: Intake) -> None:
    tables = intake.tables
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = next((k for k, it in enumerate(tables) if it.kind != "skip"), 0)
        names = [f"{it.name}{' (left out)' * (it.kind == 'skip')}" for it in tables]
        if tables[1:]:
            key = f"table_{id(intake.files)}_{len(tables)}"
            first = st.selectbox("Table", range(len(tables)), first, names.__getitem__, key=key, width=380)
        table = tables[first]
        st.selectbox(
            "It holds",
            format_func=table.ways.__getitem__,
            width=330,
            **choosing(f"kind_{table.key}_{first}", [*table.ways], table.way, partial(choose, table.key)),
        )
        _headings(intake, next(it for it in intake.sources if it.name == table.source))
        if intake.code_page:
            st.selectbox(
                "Alphabet",
                format_func=CODE_PAGES.__getitem__,
                help="The file does not say how its letters are stored. Try another if names look wrong.",
                width=200,
                **choosing("code_page", list(CODE_PAGES), intake.code_page, _decode_again),
            )
    if table.kind != "skip":
        _columns(table)
        _rows(table)


def _headings(intake: Intake, source: Source) -> None:
    sheet = source.sheet
    rows = {"": "Wherever they are found"} | {
        str(row): sheet.row_name(row, ", ".join(filter(None, map(text_of, cells[:6]))))
        for row, cells in enumerate(sheet.rows[:ROWS_SEARCHED])
    }
    bound = choosing(
        f"{source.key}_{id(intake.files)}",
        [*rows],
        intake.choices.get(source.key, ""),
        partial(choose, source.key),
    )
    st.selectbox("The sheet's headings are in", format_func=rows.__getitem__, width=280, **bound)


def _decode_again(code_page: str) -> None:
    try:
        st.session_state.intake = current().in_code_page(code_page)
    except InputError:
        state.autosave().notice = f"This file cannot be read as {CODE_PAGES[code_page]}."


def _columns(table: Table) -> None:
    page = 0
    if len(table.columns) > COLUMNS_SHOWN:
        pages = range(0, len(table.columns), COLUMNS_SHOWN)
        page = st.selectbox(
            "Show from", pages, format_func=lambda it: table.column_name(table.columns[it]), width=380
        )
    with st.container(horizontal=True, gap="small"):
        for column in table.columns[page : page + COLUMNS_SHOWN]:
            with st.container(width=220, gap="xxsmall", border=True):
                _column(table, column)


def _column(table: Table, column: Column) -> None:
    meanings = [*dict.fromkeys([*(OF_PRODUCTS if table.kind == "products" else OF_LIMITS), column.meaning])]
    label = shortened(column.heading.text, 28) or table.sheet.column_name(column.place)
    st.selectbox(
        f"**{display.literal(label)}**",
        format_func=MEANINGS.__getitem__,
        **choosing(f"meaning_{column.key}", meanings, column.meaning, partial(choose, column.key)),
    )
    if column.meaning in ("time", "setup", "wait", "rate"):
        unit, per = (
            (column.heading.span, "Per {}") if column.meaning == "rate" else (column.heading.unit, "In {}s")
        )
        st.selectbox(
            f"Unit of {display.literal(label)}",
            format_func=lambda it: per.format(it) if it else "No unit in its heading",
            label_visibility="collapsed",
            **choosing(
                f"unit_{column.key}",
                [*dict.fromkeys([*TIME_UNITS, unit])],
                unit,
                partial(choose, f"{column.key}@unit"),
            ),
        )
    cells = (table.sheet.rows[row][column.place] for row in table.rows("entry")[:3])
    samples = [shortened(str(it) if isinstance(it, Measure) else text_of(it), 14) for it in cells if it != ""]
    st.caption(display.literal(shortened(", ".join(samples), 30)))


def _rows(table: Table) -> None:
    rows = [*table.row_kinds]
    offered = {
        *rows[:ROWS_OFFERED],
        *rows[-ROWS_OFFERED:],
        *[it for it in rows if table.row_kinds[it] != "entry"][:ROWS_OFFERED],
    }
    names = {table.sheet.row_name(row, table.label(row)): row for row in sorted(offered)}
    lines = "Columns" if table.sheet.is_turned else "Rows"
    kinds = [*ROW_KINDS][1:] if table.kind == "products" and not table.is_long else ["skip"]

    def write(kind: str, before: list[str], picked: list[str]) -> None:
        for name in {*before} ^ {*picked}:
            choose(table.row_key(names[name]), kind if name in picked else "entry")

    with st.container(horizontal=True):
        for kind in kinds:
            chosen = [name for name, row in names.items() if table.row_kinds[row] == kind]
            bound = showing(
                f"rows_{kind}_{hash(tuple(names))}", chosen, partial(write, kind, chosen), "default"
            )
            st.multiselect(
                f"{lines} {ROW_KINDS[kind]}",
                [*names],
                placeholder="None",
                width=220 if kinds[1:] else 460,
                **bound,
            )
