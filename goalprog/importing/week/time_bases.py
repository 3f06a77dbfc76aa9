"""Routings that say on each row what its time is for: a piece, a load of so many pieces, or the whole lot."""

import math
import re

from goalprog.importing.headings import heading_of
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import sum_of
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, unit_in
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.rough_numbers import size_of
from goalprog.tables.text import shortened

_COUNT = re.compile(r"\d+(?:,\d{3})*")
_BASES = {"lot": "For the whole lot, whatever its size", "piece": "For one piece"}


def read_time_bases(assembly: Assembly) -> None:
    """Make each time that is for a load, or for a whole lot, the time of a piece or a set-up."""
    for table, rows in assembly.items.rows.items():
        times = table.having("time")
        if len(times) > 1:
            times = [column for column in times if says(column.heading.text, "load")]
        if len(times) != 1 or not table.having("station"):
            for column in table.having("load size"):
                assembly.ledger.warnings.append(
                    f"{table.column_name(column)} is left out, as it is not clear which time is for a load."
                )
            continue
        bases = [column for column in table.having("basis", "unit") if _holds_bases(table, column)]
        sizes = table.having("load size")
        for row, item in rows.items() if bases or sizes else ():
            time = assembly.items.cells[table].figure(row, times[0])
            figures = step_of(table, row, item, assembly)
            if not time or isinstance(time.value, str) or "time" not in figures:
                continue
            time = Figure(time.value, time.unit or figures["time"].unit)
            basis = next((table.text(row, column) for column in bases), "")
            size = next((size_of(table.sheet.rows[row][column.place]) for column in sizes), None)
            if _is_for_a_piece(basis) or not (basis or size):
                continue
            if count := _COUNT.search(basis):
                size = float(count[0].replace(",", ""))
            size = size or _asked_size(table, basis, figures["time"] != time, assembly)
            if size == math.inf:
                figures["setup"] = sum_of(time, figures.get("setup"))
                figures["time"] = time.times(0)
            elif size and (says(basis, "load") or not count):
                figures["time"] = time.times(_loads_per_piece(item, size, table.row_name(row), assembly))
            elif size:
                figures["time"] = time.times(1 / size)


def _holds_bases(table: Table, column: Column) -> bool:
    """Return whether a column says what times are for. One of units does if it names a load or a lot."""
    texts = (table.text(row, column) for row in table.rows("entry"))
    return column.meaning == "basis" or any(says(text, "load", "whole_lot") for text in texts)


def _is_for_a_piece(basis: str) -> bool:
    words = plain_words(basis).split()
    return bool(words) and all(says_only(word, "per", "each", "piece", "item") for word in words)


def step_of(table: Table, row: int, item: Item, assembly: Assembly) -> dict[str, Figure]:
    """Return the figures of the step that a row of a routing has become, or none."""
    number = next((size_of(table.sheet.rows[row][column.place]) for column in table.having("sequence")), None)
    name = table.text(row, table.having("station")[0])
    machine = assembly.loads.directories["time"].find(name)
    steps = assembly.loads.steps.get(item, ())
    return next((figures for own, load, figures in steps if own == number and load is machine), {})


def _asked_size(table: Table, basis: str, is_read: bool, assembly: Assembly) -> float:
    """Return how many pieces a time is for: infinity for a whole lot, or 0 to leave it as it was read."""
    words = " ".join(
        word
        for word in plain_words(basis).split()
        if not says_only(word, "per") and not is_time(unit_in(word))
    )
    stated = heading_of(f"({basis})")
    is_unit = stated.unit or stated.per_unit or stated.span
    if is_read or (is_unit and not says(basis, "load", "whole_lot")):
        return 0
    likely = "lot" if says_only(words, "whole_lot") else None
    text = f"{table.name}: what is a time '{shortened(basis)}' for? You can also type a number of pieces."
    answer = assembly.ledger.ask(table.key, f"time {loosely(basis)}", text, _BASES, likely, is_free=True)
    if answer in _BASES:
        return math.inf if answer == "lot" else 0
    if not answer.isdecimal() or not int(answer):
        assembly.ledger.obstacles.append(f"A time '{basis}' must be for a number of pieces, not '{answer}'.")
        return 0
    return float(answer)


def _loads_per_piece(item: Item, size: float, place: str, assembly: Assembly) -> float:
    """Return the share of a load that a piece takes, with the last load of each order counted whole."""
    lines = [line for line in assembly.order_lines if line.item is item]
    amounts = [line.quantity for line in lines if isinstance(line.quantity, float) and line.quantity > 0]
    if not amounts:
        assembly.ledger.guesses.append("A time for a load is shared among the pieces of a full one.")
        return 1 / size
    shares = {math.ceil(amount / size) / amount for amount in amounts}
    if math.isclose(min(shares), max(shares)):
        assembly.ledger.guesses.append("A load takes its whole time, even if an order does not fill it.")
    else:
        assembly.ledger.warnings.append(
            f"{place}: the time of all its orders' loads is shared evenly among their pieces."
        )
    return sum(math.ceil(amount / size) for amount in amounts) / sum(amounts)
