"""A sheet's totals and the amounts that they add up, where no Solver model says which those are."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from goalprog.importing.headings import Heading
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError, Evaluator
from goalprog.importing.stated.labels import LEFT, UP, label_of_line, label_towards, main_line
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.marking import lines_of
from goalprog.reading.sheet import Sheet

# A sheet with more formulas is a list or a report, and not a model that someone has laid out.
MOST_FORMULAS = 3_000
_MOST_CELLS_NAMED = 20_000
_MOST_CANDIDATES = 4
_MOST_LINES = 60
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
    # All formulas that were looked at, also those that are not linear.
    formulas: list[Place]

    @property
    def book(self) -> Book:
        """The workbook that the cells are in."""
        return self.evaluator.book

    @cached_property
    def shared(self) -> dict[Place, Linear]:
        """The expressions that run over several products."""
        return {place: found for place, found in self.expressions.items() if len(found.terms) > 1}

    @property
    def is_tried(self) -> bool:
        """Whether the amounts are somebody's plan, rather than empty or ones that test the formulas."""
        return not {self.book.number(place) for place in self.amounts} <= {None, 0.0, 1.0}

    def for_the_plan(self, expression: Linear) -> float:
        """Return what an expression comes to for the amounts that the sheet has."""
        weighed = (weight * (self.book.number(place) or 0.0) for place, weight in expression.terms.items())
        return sum(weighed) + expression.constant

    def headings(self, place: Place) -> list[Heading]:
        """Return the label of a total, and if that only says "Total", also the label of what it adds up."""
        label = label_of_line(self.book, [place])
        line = main_line([cell for cell in self.evaluator.inputs(place) if cell not in self.amounts])
        is_at_the_foot = bool(line) and all(cell[::2] == place[::2] for cell in line)
        if label and label.heading.name and not is_at_the_foot:
            return [label.heading]
        labels = [label, label_towards(self.book, place, UP)]
        if line:
            labels.append(label_of_line(self.book, line))
        return [found.heading for found in labels if found]


def proportions(expression: Linear) -> tuple[tuple[Place, str], ...]:
    """Return what an expression has in common with its multiples."""
    terms = sorted(expression.nonzero.items())
    return tuple((place, f"{weight / terms[0][1]:.8g}") for place, weight in terms)


def totals_on(book: Book, sheet: str) -> Iterator[Totals]:
    """Yield the lines of typed cells on a sheet that formulas weigh and add up, the most used first."""
    if len(book.whole(sheet).formulas) > MOST_FORMULAS or not _is_small(book, book.formula_places(sheet)):
        return
    formulas = book.formula_places(sheet)
    for other in book.sheets:
        if other != sheet and _may_refer_to(book.sheets[other], sheet):
            more = [*formulas, *book.formula_places(other)]
            if _is_small(book, more):
                formulas = more
    for amounts in _candidates(book, sheet, formulas):
        evaluator = Evaluator(book, amounts)
        expressions = {}
        for place in formulas:
            try:
                value = evaluator.value(place)
            except CellError:
                continue
            if isinstance(value, Linear):
                expressions[place] = value
        yield Totals(amounts, evaluator, expressions, formulas)


def _may_refer_to(sheet: Sheet, other: str) -> bool:
    """Return whether a short sheet's formulas spell out another sheet's name, or a name for its cells."""
    if sheet.read_whole or len(sheet.formulas) > MOST_FORMULAS:
        return False
    title = other.replace("'", "''")
    names = [title, *(defined.name for defined in sheet.defined_names if title in defined.formula)]
    return any(name in formula for formula in sheet.formulas.values() for name in names)


def _is_small(book: Book, formulas: list[Place]) -> bool:
    """Return whether the formulas name so few cells that following them all is quick."""
    cells_named = accumulate(len(book.precedents(place)) for place in formulas)
    return len(formulas) <= MOST_FORMULAS and all(count <= _MOST_CELLS_NAMED for count in cells_named)


def _candidates(book: Book, sheet: str, formulas: list[Place]) -> list[list[Place]]:
    users: dict[tuple[Place, ...], set[Place]] = defaultdict(set)
    for place in formulas:
        cells = set(book.precedents(place))
        # One step further back finds the amounts behind a sum of each product's own total.
        for precedent in book.precedents(place):
            if len(book.precedents(precedent)) <= _MOST_OWN_CELLS:
                cells.update(book.precedents(precedent))
        typed = [cell for cell in cells if not book.has_formula(cell) and not book.text(cell)]
        for line in (line for is_down in (False, True) for line in lines_of(typed, is_down) if len(line) > 1):
            users[tuple(line)].add(place)
    found: list[tuple[Place, ...]] = []
    for own in sorted(users, key=lambda own: (-len(users[own]), -len(own), own))[:_MOST_LINES]:
        # Of two lines that the same totals use, the one that serves further totals too is the plan.
        is_weight = any(len(other) == len(own) and users[own] < users[other] for other in found)
        if not is_weight and may_be_amounts(book, list(own)):
            found.append(own)
    return [list(own) for own in found if own[0].sheet == sheet][:_MOST_CANDIDATES]


def may_be_amounts(book: Book, line: list[Place]) -> bool:
    """Return whether nothing in a line's label speaks against its being the amounts of a plan."""
    side = UP if line[0].row == line[-1].row else LEFT
    names = [label_towards(book, place, side) for place in line]
    if all(name and name.heading.has("price", "cost", "income") for name in names) and len(set(names)) > 1:
        # It runs along one product's figures.
        return False
    label = label_of_line(book, line)
    return not label or not (label.heading.has(*_NOT_AMOUNTS) or label.heading.is_timed)
