"""Naming every table, column and row that the plant does not use."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.ledger import Ledger
from goalprog.importing.names import loosely
from goalprog.importing.survey.blocks import is_figure, is_unit
from goalprog.importing.survey.sorting import CHANGEOVERS
from goalprog.importing.survey.tables import Table
from goalprog.reading.sheet import few_of
from goalprog.reading.special_rows import SIGNS


def without_rivals(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    """Of tables that say the same things about the same products, as one for each month does, one is kept."""
    dropped: set[Table] = set()
    for key in dict.fromkeys(it.layout for it in tables if it.kind != "skip"):
        alike = [it for it in tables if it.layout == key and it.kind != "skip"]
        names = (
            [{loosely(table.label(row)) for row in table.rows("entry")} for table in alike]
            if alike[1:]
            else []
        )
        if sum(map(len, names)) > len(set().union(*names)):
            is_by_sheet = len({it.source for it in alike}) == len(alike)
            options = {it.sheet.name or it.source if is_by_sheet else it.name: it for it in alike}
            text = "Several tables have the same headings and the same names in them. Which one counts?"
            name = (
                "sheet"
                if all(it.name != "sheet" for it in ledger.questions.values())
                else next(iter(options))
            )
            kept = options[ledger.ask("", name, text, {it: it for it in options})]
            dropped |= {*alike} - {kept}
    return [
        replace(it, kind="skip", columns=[], row_kinds={}, reasons=("another table counts instead",))
        if it in dropped
        else it
        for it in tables
    ]


def note_left_out(tables: Sequence[Table], ledger: Ledger) -> None:
    for table in tables:
        ledger.warnings += [it for it in map(table.within, table.sheet.notes) if it not in ledger.warnings]
        if table.kind == "skip":
            is_alone = table.source and sum(it.source == table.source for it in tables) == 1
            name, has_figures = (
                table.source if is_alone else table.name,
                any(map(is_figure, (cell for row in table.sheet.rows[:40] for cell in row))),
            )
            if CHANGEOVERS in table.reasons:
                ledger.warnings.append(f"{name} is left out. It holds {CHANGEOVERS}.")
            else:
                ledger.left_out.append(
                    f"{name}: {', '.join(table.reasons) or ('unknown' if has_figures else 'only text')}."
                )
            continue
        rows, entries = table.sheet.rows, table.rows("entry")
        columns = [
            it
            for it in table.having("skip")
            if any(rows[row][it.place] not in ("", *SIGNS) for row in entries)
        ]
        if table.having("base") and not table.having("time", "rate", "use", "quantity"):
            columns += table.having("base")
        ledger.warnings += [
            f"{table.column_name(it)} is left out, though a plan would depend on it."
            for it in columns
            if it.heading.has("unmodelled")
        ]
        skipped = [
            row
            for row in table.rows("skip")
            if not all(cell == "" or cell in SIGNS or is_unit(cell) for cell in rows[row][1:])
            or rows[row].count("") == len(rows[row]) - 1
        ]
        for names in (
            [
                table.sheet.column_name(it.place, it.heading.text)
                for it in columns
                if not it.heading.has("unmodelled")
            ],
            [table.sheet.row_name(row, table.label(row)) for row in skipped],
        ):
            if names:
                ledger.left_out.append(
                    f"{table.within(', '.join(names[:30]) + (', ' + few_of(names[30:])) * bool(names[30:]))}."
                )
