"""Recovering the formulas of a model that was pasted as values, or saved as text.

A number is taken for a total only if it is exactly the amounts times a line of figures, and also stands in
that line or has its name. A match by chance is then very unlikely.
"""

import math
from collections.abc import Iterator

from goalprog.importing.headings import stems_of
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.labels import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Label,
    beyond,
    label_of_line,
    label_towards,
)
from goalprog.importing.stated.marking import lines_of
from goalprog.importing.stated.totals import may_be_amounts

_MOST_CELLS = 2_000
_MOST_CANDIDATES = 4
_TOLERANCE = 1e-7


def with_recovered_formulas(book: Book, sheet: str) -> Book | None:
    """Return the workbook with formulas in the cells of a sheet's pasted totals, or None if it has none."""
    figures = figures_on(book, sheet)
    best: dict[Place, str] = {}
    for amounts in list(plans_among(book, figures))[:_MOST_CANDIDATES]:
        best = max(best, _totals_of(book, amounts, figures), key=len)
    if not best:
        return None
    return Book(list(book.sheets.values()), best)


def figures_on(book: Book, sheet: str) -> list[Place]:
    """Return the places of a sheet's numbers, or none if it is too large to be a model that was pasted."""
    shown = book.sheets[sheet]
    if shown.read_whole or len(shown.row_numbers) * len(shown.column_numbers) > _MOST_CELLS:
        return []
    return [place for place in book.filled(sheet) if book.number(place) is not None]


def plans_among(book: Book, figures: list[Place]) -> Iterator[list[Place]]:
    """Yield the lines whose labels call them a plan, such as "Units made" or "Decision"."""
    for is_down in (False, True):
        for line in lines_of(figures, is_down):
            label = label_of_line(book, line)
            if len(line) == 1 or (line[0].column == line[1].column) != is_down or not label:
                continue
            is_plan = label.heading.has("decision", "quantity") or not label.heading.name
            if is_plan and may_be_amounts(book, line) and any(book.number(place) for place in line):
                yield line


def lines_alongside(book: Book, amounts: list[Place]) -> Iterator[list[Place]]:
    """Yield each line of figures that has a cell for each of the amounts, of which some may be empty."""
    directions = (UP, DOWN)
    if amounts[0].column == amounts[-1].column:
        directions = (LEFT, RIGHT)
    starts = sorted(start for direction in directions for start in beyond(book, amounts[0], direction))
    for start in starts:
        line = [
            place.moved(start.row - amounts[0].row, start.column - amounts[0].column) for place in amounts
        ]
        if any(map(book.is_figure, line)) and not any(map(book.text, line)):
            yield line


def _totals_of(book: Book, amounts: list[Place], figures: list[Place]) -> dict[Place, str]:
    """Return the formula of each cell that totals a line of figures over these amounts, or repeats them."""
    formulas: dict[Place, str] = {}
    copies: dict[Place, str] = {}
    plan = [book.number(place) or 0.0 for place in amounts]
    for line in lines_alongside(book, amounts):
        numbers = [book.number(place) or 0.0 for place in line]
        label = label_of_line(book, line)
        if not label or any(place in formulas for place in line):
            continue
        if numbers == plan and _may_repeat(line, amounts, label):
            copies |= {place: amount.address for place, amount in zip(line, amounts, strict=True)}
            continue
        total = math.fsum(amount * number for amount, number in zip(plan, numbers, strict=True))
        for place in figures:
            if place in line or place in amounts or place in formulas or book.has_formula(place):
                continue
            is_equal = math.isclose(book.number(place) or 0.0, total, rel_tol=_TOLERANCE)
            if total and is_equal and _is_total_of(book, place, line, label):
                formulas[place] = f"SUMPRODUCT({_address(amounts)},{_address(line)})"
                break
    if not formulas:
        return {}
    return formulas | copies


def _may_repeat(line: list[Place], amounts: list[Place], label: Label) -> bool:
    """Return whether a line with the same numbers as the plan is a copy, and not a bound that it reaches."""
    if label.heading.has("max", "min", "demand", "firm", "order", "available", "required"):
        return False
    is_next = abs(line[0].row - amounts[0].row) + abs(line[0].column - amounts[0].column) == 1
    return is_next or label.heading.has("total", "decision")


def _is_total_of(book: Book, place: Place, line: list[Place], label: Label) -> bool:
    """Return whether a cell stands where the total of a line would, or is named after it."""
    own = [found.heading for direction in (LEFT, UP) if (found := label_towards(book, place, direction))]
    if any(heading.has("available", "max") and not heading.has("result") for heading in own):
        return False
    if all(cell.row == place.row for cell in line) or all(cell.column == place.column for cell in line):
        return True
    name = stems_of(label.text)
    return any(
        (name and stems_of(heading.text) == name) or (heading.has("income") and label.heading.has("income"))
        for heading in own
    )


def _address(line: list[Place]) -> str:
    return f"{line[0].address}:{line[-1].address}"
