"""Checking the sum under a column of products against the same column of the imported plant.

It shows that no row was lost or counted twice.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from goalprog.importing.names import Directory
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.comparison import Comparison
from goalprog.importing.stated.labels import DOWN, LEFT, RIGHT, UP, beyond, described, label_of_line
from goalprog.importing.stated.syntax import Call, FormulaError, Reference
from goalprog.importing.stated.totals import MOST_FORMULAS
from goalprog.reading.sheet import few_of, text_of
from goalprog.tables.columns import MAX, MIN
from goalprog.tables.draft import Draft

_MOST_SUMS = 40
_MOST_LINES_SEARCHED = 30


def products_at(book: Book, line: Sequence[Place], products: Directory[str]) -> dict[Place, str]:
    """Return the product of each cell of a line, if names alongside it give most of them a different one."""
    directions = (UP, DOWN)
    if line[0].column == line[-1].column:
        directions = (LEFT, RIGHT)
    for direction in directions:
        for start in islice(beyond(book, line[0], direction), _MOST_LINES_SEARCHED):
            names = {}
            for place in line:
                beside = place.moved(start.row - line[0].row, start.column - line[0].column)
                if book.text(beside) and (name := products.find(text_of(book.cell(beside)))):
                    names[place] = name
            if 2 * len(names) > len(line) and len(set(names.values())) == len(names):
                return names
    return {}


def column_sums(book: Book, sheet: str, draft: Draft, products: Directory[str]) -> Iterator[Comparison]:
    """Yield a comparison for each SUM over figures that became the products' least or most amounts."""
    for place, line in islice(sums_on(book, sheet), _MOST_SUMS):
        label, total = label_of_line(book, line), book.number(place)
        if not label or total is None or not label.heading.has("demand", "max", "min", "firm", "order"):
            continue
        names = products_at(book, line, products)
        for key in (MAX, MIN):
            entries = dict(zip(draft.products, draft[key], strict=True))
            figures = {name: entry for name, entry in entries.items() if isinstance(entry, float) and entry}
            if not _is_same_column(book, names, figures):
                continue
            lost = [book.named(cell) for cell in line if cell not in names and book.number(cell)]
            advice = "Check that each product has one row."
            if lost:
                advice = f"No product has the figure in {few_of(lost)}."
            found = math.fsum(figures.get(name, 0.0) for name in names.values())
            cell_name = described(book, place, label.text)
            yield Comparison(cell_name, total, found, advice, "all products together")
            break


def _is_same_column(book: Book, names: Mapping[Place, str], figures: Mapping[str, float]) -> bool:
    """Return whether most of the products' cells hold the figures that the plant has."""
    filled = {place: name for place, name in names.items() if book.number(place)}
    return 2 * sum(book.number(place) == figures.get(name) for place, name in filled.items()) > len(filled)


def sums_on(book: Book, sheet: str) -> Iterator[tuple[Place, list[Place]]]:
    """Yield each cell that only sums one row or column, with the cells that it sums."""
    # Sums stand at the end of a long sheet.
    for place in book.formula_places(sheet)[-MOST_FORMULAS:]:
        try:
            formula = book.formula(place)
        except FormulaError:
            continue
        match formula:
            case Call("SUM", (Reference("", top, left, bottom, right),)):
                if (top == bottom) != (left == right) and len(line := book.precedents(place)) > 1:
                    yield place, line
