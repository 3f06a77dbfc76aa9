"""A sheet's totals and the amounts that they add up, where no Solver model says which those are."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError, Evaluator
from goalprog.importing.stated.labels import label_of_line
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.marking import lines_of

# A sheet with more formulas is a list or a report, and not a model that someone has laid out.
MOST_FORMULAS = 3_000
_MOST_CANDIDATES = 6
# A line under such a label holds figures for one unit, and not amounts.
_NOT_AMOUNTS = ("income", "price", "cost", "time", "setup", "rate", "available", "revenue")


@dataclass(frozen=True)
class Totals:
    """A line of cells that may be a plan's amounts, and the formulas that are linear in them."""

    amounts: list[Place]
    evaluator: Evaluator
    expressions: dict[Place, Linear]


def totals_on(book: Book, sheet: str) -> Iterator[Totals]:
    """Yield the lines of typed cells that the sheet's formulas weigh and add up, the most used first."""
    formulas = book.formula_places(sheet)
    if len(formulas) > MOST_FORMULAS:
        return
    for amounts in _candidates(book, formulas):
        evaluator = Evaluator(book, amounts)
        expressions = {}
        for place in formulas:
            try:
                value = evaluator.value(place)
            except CellError:
                continue
            if isinstance(value, Linear):
                expressions[place] = value
        yield Totals(amounts, evaluator, expressions)


def _candidates(book: Book, formulas: list[Place]) -> list[list[Place]]:
    precedents = {place: book.precedents(place) for place in formulas}
    uses: Counter[tuple[Place, ...]] = Counter()
    for place in formulas:
        # One step further back finds the amounts behind a sum of each product's own total.
        cells = set(precedents[place]).union(*(precedents.get(cell, ()) for cell in precedents[place]))
        typed = [cell for cell in cells if not book.has_formula(cell) and not book.text(cell)]
        lines = {tuple(line) for is_down in (False, True) for line in lines_of(typed, is_down)}
        uses.update(sorted(line for line in lines if len(line) > 1))
    candidates = [list(line) for line, _ in uses.most_common() if may_be_amounts(book, list(line))]
    return candidates[:_MOST_CANDIDATES]


def may_be_amounts(book: Book, line: list[Place]) -> bool:
    """Return whether nothing in a line's label speaks against its being the amounts of a plan."""
    label = label_of_line(book, line)
    return not label or not (label.heading.has(*_NOT_AMOUNTS) or label.heading.is_timed)
