"""Which cells hold numbers, and roughly what numbers, before the table's decimal mark is known."""

from datetime import timedelta
from functools import lru_cache

from goalprog.reading.numerals import numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure

# How many cells of a row or a column are enough to tell what it is.
CELLS_SAMPLED = 40


@lru_cache(maxsize=4096)
def size_of(cell: Cell) -> float | None:
    """Return roughly what number a cell holds, or None if it holds none. A duration is in seconds."""
    if isinstance(cell, Measure):
        return cell.number
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, str):
        parsed = numeral(cell)
        return parsed.either if parsed else None
    return cell


def is_number(cell: Cell) -> bool:
    """Return whether a cell holds a number, a duration, or a text that spells one."""
    return size_of(cell) is not None


def is_number_or_uncalculated(cell: Cell) -> bool:
    """Return whether a cell holds a number, or a formula that may give one once it is calculated."""
    return cell == UNCALCULATED or is_number(cell)
