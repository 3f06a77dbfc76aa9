"""Bounds on a product's amount that cannot be taken as they stand: ranges, and contracts that have ended."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.expiry import date_in
from goalprog.importing.survey.blocks import says_nothing
from goalprog.importing.survey.tables import Table
from goalprog.reading.sheet import few_of

_RANGE = re.compile(r"(\d+) ?(?:[-\u2013]|to|bis) ?(\d+)")
_ENDING = re.compile(r"(?i)\b(?:end(?:s|ed)?|expir\w+|until|valid to|g[uü]ltig bis)\b")
_OF_RANGES = {
    "both": "The least that must be made, and the most that can be sold",
    "upper": "Up to the second figure can be sold, and nothing must be made",
    "lower": "Up to the first figure can be sold, and nothing must be made",
    "skip": "Leave it out",
}


def with_bounds_settled(tables: Sequence[Table], start: date | None, ledger: Ledger) -> list[Table]:
    """Return the tables with the bounds that the user means. `start` is the plan's first day, if known."""
    return [
        _without_lapsed(_with_ranges_split(table, ledger), start, ledger)
        if table.kind == "products"
        else table
        for table in tables
    ]


def _with_ranges_split(table: Table, ledger: Ledger) -> Table:
    """Return a table in which a demand such as "220 - 440" is a maximum, and perhaps a minimum too."""
    if table.having("max", "min"):
        return table
    for column in table.having("skip"):
        heading = column.heading
        is_other = heading.currency or heading.has("past", "price", "lot") or column.is_chosen
        if is_other or not heading.has("demand", "firm", "max"):
            continue
        texts = {row: table.text(row, column) for row in table.rows("entry")}
        found = {
            row: _RANGE.fullmatch(text) for row, text in texts.items() if text and not says_nothing(text)
        }
        ranges = {row: sorted(map(float, match.groups())) for row, match in found.items() if match}
        if not ranges or len(ranges) < len(found):
            continue
        text = f"{table.column_name(column)} has ranges such as '{texts[min(ranges)]}'. What are they?"
        answer = ledger.ask(table.key, f"range in {column.title}", text, _OF_RANGES, reach=WHOLE_COLUMN)
        if answer == "skip":
            continue
        rows = [[*cells, ""] for cells in table.sheet.rows]
        for row, (low, high) in ranges.items():
            rows[row][column.place] = low if answer == "lower" else high
            rows[row][-1] = low if answer == "both" else ""
        most = replace(column, meaning="max", reasons=("you said what its ranges are",), is_text=False)
        columns = [most if other is column else other for other in table.columns]
        if answer == "both":
            columns.append(replace(most, place=len(columns), meaning="min"))
        else:
            rows = [cells[:-1] for cells in rows]
        numbers = [*table.sheet.column_numbers, table.sheet.column_numbers[column.place]][: len(columns)]
        return replace(table, sheet=replace(table.sheet, rows=rows, column_numbers=numbers), columns=columns)
    return table


def _without_lapsed(table: Table, start: date | None, ledger: Ledger) -> Table:
    """Return a table without the minimums that ended before the plan begins, as the user says."""
    ends = [column for column in table.having("skip") if _ENDING.search(column.heading.text)]
    if not (start and ends and table.having("min")):
        return table
    days = {row: date_in(table.text(row, ends[0])) for row in table.rows("entry")}
    lapsed = [row for row, day in days.items() if day and day < start]
    if not lapsed:
        return table
    least = table.having("min")[0]
    names = few_of(list(dict.fromkeys(map(table.label, lapsed))))
    text = f"{table.column_name(ends[0])} is before the plan for {names}. Does {least.title} still hold?"
    options = {"no": "No, it has ended", "yes": "Yes, that much must be made"}
    if ledger.ask(table.key, "lapsed", text, options, reach=WHOLE_COLUMN) == "yes":
        return table
    ledger.left_out.append(f"{table.column_name(least)}: it has ended for {names}.")
    rows = [list(cells) for cells in table.sheet.rows]
    for row in lapsed:
        rows[row][least.place] = 0.0
    return replace(table, sheet=replace(table.sheet, rows=rows))
