"""Which of a table's times are those of a cycle, which makes as many pieces as the mould has cavities."""

import re

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import PIECE
from goalprog.importing.survey.tables import Column, Table

_CYCLE = re.compile(r"(?i)cycle|shot|stroke|zyklus|takt|schuss|ciclo|cykl")
_ALL = "all"


def cycle_times(table: Table, ledger: Ledger) -> list[Column]:
    """Return the times that the cavities divide. Trimming and packing are done piece by piece."""
    times = table.having("time")
    named = [column for column in times if _CYCLE.search(column.heading.text)]
    times = named or [column for column in times if column.heading.per != PIECE]
    if named or len(times) < 2:
        return times
    cavities = table.having("cavities")[0]
    by_nearness = sorted(times, key=lambda column: abs(column.place - cavities.place))
    options = {column.title: f"Only {column.title}" for column in by_nearness} | {_ALL: "All of them"}
    text = f"{table.name}: which times are for as many pieces as {cavities.title} says?"
    answer = ledger.ask(table.key, "cycle", text, options, reach=WHOLE_COLUMN)
    return [column for column in times if answer in (column.title, _ALL)]
