"""Setting aside the tables and cells that do not belong to the plant, and naming all that is not used."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.description import ranges_of
from goalprog.importing.ledger import WHOLE_FILE, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, is_unit
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.hidden import HIDDEN
from goalprog.reading.sheet import few_of
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.text import named

MOST_NAMED = 30
ALL = "all"
_STRUCK = {"skip": "No, leave it out", "read": "Yes, read it"}


def without_rivals(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    """Return the tables, less those that say the same again or describe another plant."""
    dropped = _other_plants(tables, ledger)
    mix_tables = [table for table in tables if table.kind in ("products", "limits")]
    for layout in dict.fromkeys(table.layout for table in mix_tables):
        alike = [table for table in mix_tables if table.layout == layout and table not in dropped]
        if len(alike) > 1 and _share_rows(alike):
            dropped |= _other_versions(alike, ledger)
    kept = []
    for table in tables:
        if table in dropped:
            # What its columns hold is no longer worth a question.
            for column in table.columns:
                if not any(column.key == it.key for other in set(tables) - dropped for it in other.columns):
                    ledger.questions.pop(column.key, None)
            table = replace(
                table, kind="skip", columns=[], row_kinds={}, reasons=("another table counts instead",)
            )
        kept.append(table)
    return kept


def _entries(table: Table) -> set[str]:
    naming = table.having("product", "code", "station", "material")
    return {loosely(" ".join(table.text(row, column) for column in naming)) for row in table.rows("entry")}


def _share_rows(tables: Sequence[Table]) -> bool:
    names = list(map(_entries, tables))
    return sum(map(len, names)) > len(set().union(*names))


def _title(table: Table) -> str:
    return table.sheet.name or table.source


def _place_and_title(table: Table) -> str:
    """Return a name that tells a table from one beside it, which has the same rows."""
    area = next(ranges_of(table)).area
    titles = [title.text for title in table.titles[:-1]]
    return named(table.within(f"Cells {area}"), next(iter(titles), ""))


def _other_versions(alike: Sequence[Table], ledger: Ledger) -> set[Table]:
    """Of tables that say the same things about the same names, as one for each month does, one is kept."""
    options = {_title(table): table for table in alike}
    if len(options) < len(alike):
        options = {table.name: table for table in alike}
    if len(options) < len(alike):
        options = {_place_and_title(table): table for table in alike}
    for asked in ledger.questions.values():
        if asked.name == "sheet" and (answer := asked.answer or next(iter(asked.options))) in options:
            return set(alike) - {options[answer]}
    text = "Several tables have the same headings and the same names in them. Which one counts?"
    answer = ledger.ask(alike[0].key, "sheet", text, {title: title for title in options}, reach=WHOLE_FILE)
    return set(alike) - {options[answer]}


def _other_plants(tables: Sequence[Table], ledger: Ledger) -> set[Table]:
    """Sheets that each have their own products and their own limits may be separate plants."""
    with_limits = {table.source for table in tables if table.kind == "limits" or table.rows("available")}
    listings = {
        table.source: table for table in tables if table.kind == "products" and table.having(*EARNINGS)
    }
    plants = {_title(table): table for source, table in listings.items() if source in with_limits}
    if len(plants) < 2:
        return set()
    options = {title: title for title in plants}
    if not _share_rows(list(plants.values())):
        options[ALL] = "All together are one plant"
    text = "Several sheets each have products and limits of their own. Which one is the plant?"
    answer = ledger.ask("", "sheet", text, options, reach=WHOLE_FILE)
    others = {table.source for title, table in plants.items() if answer not in (title, ALL)}
    return {table for table in tables if table.source in others}


def without_hidden_cells(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    """Return the tables, less their hidden rows and columns if the user says that those do not count."""
    rows = {table: _hidden_rows(table) for table in tables}
    columns = {table: _hidden_columns(table) for table in tables}
    names = [table.row_name(row) for table in tables for row in rows[table]]
    names += [table.column_name(column) for table in tables for column in columns[table]]
    text = f"Hidden or filtered out in the file: {few_of(names)}. Does that belong to the plant?"
    if not names or ledger.ask("", "hidden", text, HIDDEN, "read") == "read":
        return list(tables)
    visible = []
    for table in tables:
        kept = list(table.columns)
        for column in columns[table]:
            kept[column.place] = replace(column, meaning="skip", reasons=("it is hidden",))
        row_kinds = {**table.row_kinds, **dict.fromkeys(rows[table], "skip")}
        visible.append(replace(table, row_kinds=row_kinds, columns=kept))
    return visible


def without_struck_rows(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    """Return the tables, less the rows that are struck through, unless the user says that they count."""
    rows = {
        table: [row for row in table.rows("entry") if table.sheet.row_numbers[row] in table.sheet.struck_rows]
        for table in tables
        if table.sheet.struck_rows
    }
    names = [table.row_name(row) for table, struck in rows.items() for row in struck]
    text = f"Struck through in the file: {few_of(names)}. Does that still count?"
    if not names or ledger.ask("", "struck", text, _STRUCK, "skip") == "read":
        return list(tables)
    return [
        replace(table, row_kinds={**table.row_kinds, **dict.fromkeys(rows.get(table, ()), "skip")})
        for table in tables
    ]


def _hidden_rows(table: Table) -> list[int]:
    return [row for row, kind in table.row_kinds.items() if kind != "skip" and table.sheet.is_hidden(row)]


def _hidden_columns(table: Table) -> list[Column]:
    return [
        column
        for column in table.columns
        if column.holds_figures
        and column.meaning not in ("income", "price")
        and table.sheet.column_numbers[column.place] in table.sheet.hidden_columns
    ]


def note_left_out(tables: Sequence[Table], ledger: Ledger) -> None:
    """Name in the ledger each table, column and row that is not used."""
    for table in tables:
        ledger.warnings += [
            note for note in map(table.within, table.sheet.notes) if note not in ledger.warnings
        ]
        if table.kind == "skip":
            _note_table(table, sum(other.source == table.source for other in tables) == 1, ledger)
        else:
            _note_columns(table, ledger)
            _note_rows(table, ledger)


def _note_table(table: Table, is_alone: bool, ledger: Ledger) -> None:
    name = table.name
    if is_alone and table.source:
        name = table.source
    reason = "only text"
    if any(is_figure(cell) for row in table.sheet.rows[:ROWS_SAMPLED] for cell in row):
        reason = "not understood"
    ledger.left_out.append(f"{name}: {', '.join(table.reasons) or reason}.")


def _note_columns(table: Table, ledger: Ledger) -> None:
    rows, entries = table.sheet.rows, table.rows("entry")
    unused = table.having("skip")
    if table.kind == "products" and not table.having("time", "rate", "use", "quantity"):
        unused += table.having("base", "cavities")
    names = []
    for column in unused:
        if all(rows[row][column.place] in ("", *SIGNS) for row in entries):
            continue
        if column.heading.has("unmodelled") and not column.is_chosen:
            ledger.warnings.append(
                f"{table.column_name(column)} is left out, though a plan would depend on it."
            )
        else:
            names.append(table.sheet.column_name(column.place, column.heading.text))
    _note(table, names, ledger)


def _note_rows(table: Table, ledger: Ledger) -> None:
    names = []
    for row in table.rows("skip"):
        if table.kind == "limits" and any(
            table.text(row, column) for column in table.having("set for", "shift")
        ):
            # A machine's row needs no figure to say what it is set for, or which shifts it works.
            continue
        cells = table.sheet.rows[row]
        is_remark = cells.count("") == len(cells) - 1
        if is_remark or not all(cell == "" or cell in SIGNS or is_unit(cell) for cell in cells[1:]):
            names.append(table.sheet.row_name(row, table.label(row)))
    _note(table, names, ledger)


def _note(table: Table, names: list[str], ledger: Ledger) -> None:
    if len(names) > MOST_NAMED:
        names = [*names[:MOST_NAMED], few_of(names[MOST_NAMED:])]
    if names:
        ledger.left_out.append(f"{table.within(', '.join(names))}.")
