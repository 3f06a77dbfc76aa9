"""The meanings that the figures of an unknown column would fit, to be offered first."""

from goalprog.importing.qualifiers import is_on_top
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.rough_numbers import size_of

# A crew or a number of coats is no larger than this.
MOST_REPEATS = 8


def fitting_meanings(table: Table, column: Column) -> list[str]:
    """Return what a column may hold by the size of its figures beside the others, the likeliest first."""
    numbers = _numbers(table, column)

    def is_below(meaning: str) -> bool:
        return any(
            all(own <= whole for own, whole in zip(numbers, _numbers(table, other), strict=True))
            for other in table.having(meaning)
        )

    if table.kind == "limits":
        if column.heading.is_percent or max(numbers, default=0) <= 1:
            return ["factor", "reserved"]
        return ["reserved", "more available"] * is_below("available") or ["more available"]
    if column.heading.is_percent or max(numbers, default=0) < 1:
        return ["cost share", "loss", "cost"]
    if any(number % 1 for number in numbers) or column.heading.currency:
        return ["cost", "credit"] * is_below("price")
    if max(numbers) <= MOST_REPEATS:
        return ["repeats", "cavities"]
    if not is_below("max"):
        return []
    if is_on_top(column.heading.text):
        return ["more demand", "min", "less demand", "step"]
    return ["min", "less demand", "more demand", "step"]


def _numbers(table: Table, column: Column) -> list[float]:
    return [size_of(table.sheet.rows[row][column.place]) or 0.0 for row in table.rows("entry")[:ROWS_SAMPLED]]
