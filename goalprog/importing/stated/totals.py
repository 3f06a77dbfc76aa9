"""A sheet's totals and the amounts that they add up, where no Solver model says which those are."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice

from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError, Evaluator
from goalprog.importing.stated.labels import label_of_line
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.marking import lines_of

# A sheet with more formulas is a list or a report, and not a model that someone has laid out.
MOST_FORMULAS = 3_000
_MOST_CELLS_NAMED = 20_000
_MOST_CANDIDATES = 4
# The formula of one product names no more cells than this.
_MOST_OWN_CELLS = 12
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
    if len(formulas) > MOST_FORMULAS or not _is_small(book, formulas):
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


def _is_small(book: Book, formulas: list[Place]) -> bool:
    """Return whether the formulas name so few cells that following them all is quick."""
    cells_named = accumulate(len(book.precedents(place)) for place in formulas)
    return all(count <= _MOST_CELLS_NAMED for count in cells_named)


def _candidates(book: Book, formulas: list[Place]) -> list[list[Place]]:
    uses: Counter[tuple[Place, ...]] = Counter()
    for place in formulas:
        cells = set(book.precedents(place))
        # One step further back finds the amounts behind a sum of each product's own total.
        for precedent in book.precedents(place):
            if len(book.precedents(precedent)) <= _MOST_OWN_CELLS:
                cells.update(book.precedents(precedent))
        typed = [cell for cell in cells if not book.has_formula(cell) and not book.text(cell)]
        lines = {tuple(line) for is_down in (False, True) for line in lines_of(typed, is_down)}
        uses.update(sorted(line for line in lines if len(line) > 1))
    ranked = sorted(uses, key=lambda line: (-uses[line], -len(line)))
    candidates = (list(line) for line in ranked if may_be_amounts(book, list(line)))
    return list(islice(candidates, _MOST_CANDIDATES))


def may_be_amounts(book: Book, line: list[Place]) -> bool:
    """Return whether nothing in a line's label speaks against its being the amounts of a plan."""
    label = label_of_line(book, line)
    return not label or not (label.heading.has(*_NOT_AMOUNTS) or label.heading.is_timed)
