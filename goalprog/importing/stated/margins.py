"""What each product contributes, as the workbook's own chain of formulas has it.

A chain may run from a net price by a gross margin and a contribution to a profit after fixed costs. The
income is the link that is called the contribution, or else the last one without its shares of fixed costs.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from goalprog.importing.headings import Heading
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError, Evaluator
from goalprog.importing.stated.labels import LEFT, UP, label_of_line, label_towards, product_names
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.pasted import lines_alongside
from goalprog.importing.stated.program import expression_at
from goalprog.importing.stated.syntax import Call, FormulaError, Name, Node, Reference, parts_of
from goalprog.importing.stated.totals import Totals, proportions
from goalprog.importing.stated.words import is_fixed_cost, is_money, speaks_of
from goalprog.reading.sheet import Percentage

_OF_AMOUNTS = ("demand", "max", "min", "firm", "order", "available", "required", "quantity")


@dataclass(frozen=True)
class Margin:
    """A total over the plan, or a line with a figure for each product, that may be the income."""

    cells: Sequence[Place]
    income: Linear
    headings: Sequence[Heading]
    # The typed figures that it rests on, and the cells of the fixed costs that `income` leaves out.
    roots: frozenset[Place]
    allocated: Sequence[Place] = ()

    @property
    def is_total(self) -> bool:
        """Whether it is one cell for the whole plan."""
        return len(self.cells) == 1


def margin_of(totals: Totals, free: Collection[Place]) -> Margin | None:
    """Return the income among the `free` totals and the lines beside the amounts, if it is beyond doubt."""
    book = totals.book
    found = [
        _margin(totals, [place], totals.headings(place))
        for place in free
        if is_income(book, [place], totals.headings(place), totals.shared[place])
    ]
    return _last_link([*found, *margin_lines(totals)])


def _last_link(margins: list[Margin]) -> Margin | None:
    called = [
        one for one in margins if any(speaks_of(heading.text, "contribution") for heading in one.headings)
    ]
    wholes = [one for one in margins if one.is_total]
    for rivals in (called or margins, wholes):
        # A profit after tax or after the rent says no more about the products than the one before it.
        firsts: dict[object, Margin] = {}
        for one in sorted(rivals, key=lambda one: (len(one.roots), not one.is_total)):
            firsts.setdefault(proportions(one.income), one)
        last = max(firsts.values(), key=lambda one: len(one.roots), default=None)
        if last and all(one is last or one.roots < last.roots for one in firsts.values()):
            same = [one for one in wholes if one.income.nonzero == last.income.nonzero]
            return min(same, key=lambda one: len(one.roots), default=last)
    return None


def margin_lines(totals: Totals) -> Iterator[Margin]:
    """Yield the lines beside the amounts that hold a margin for one unit."""
    book = totals.book
    for line in lines_alongside(book, totals.amounts):
        label = label_of_line(book, line)
        if not label or not all(map(book.is_figure, line)) or isinstance(book.cell(line[0]), Percentage):
            continue
        heading = label.heading
        if heading.is_percent or heading.span or heading.count != 1 or heading.has("total", "past"):
            continue
        try:
            margin = _margin(totals, line, [heading])
        except CellError:
            continue
        if any(map(totals.evaluator.is_dependent, line)) or _is_ratio(book, line):
            continue
        if is_income(book, line, [heading], margin.income):
            yield margin


def is_income(book: Book, cells: Sequence[Place], headings: Sequence[Heading], value: Linear) -> bool:
    """Return whether cells are called an income, or are something less something else that may be money."""
    if any(heading.has("income") for heading in headings):
        return True
    is_other = any(
        heading.has("cost", "price", "revenue") or is_not_money(heading) for heading in headings[:1]
    )
    gains = sum(weight > 0 for weight in value.terms.values())
    if is_other or 2 * gains <= len(value.terms):
        return False
    return any(takes_off(book, place) for place in book.with_precedents(cells))


def is_not_money(heading: Heading) -> bool:
    """Return whether a label speaks of a time, a measure or an amount."""
    is_measured = heading.is_timed or heading.unit not in ("", "pcs")
    return (is_measured or heading.has(*_OF_AMOUNTS)) and not is_money(heading)


def takes_off(book: Book, place: Place) -> bool:
    """Return whether a formula takes one cell off another. 1 - loss does not."""
    try:
        formula = book.formula(place) if book.has_formula(place) else None
    except FormulaError:
        return False
    for part in parts_of(formula):
        if isinstance(part, Call) and part.function == "-" and all(map(names_cells, part.operands[:2])):
            return True
    # Costs may be typed with a minus, and added.
    numbers = [book.number(cell) or 0.0 for cell in book.precedents(place)]
    is_sum = isinstance(formula, Call) and formula.function in ("SUM", "+")
    return is_sum and bool(numbers) and numbers[0] > 0 > min(numbers) and max(numbers[1:]) <= 0


def names_cells(node: Node) -> bool:
    """Return whether a part of a formula is more than plain numbers."""
    return any(isinstance(part, Reference | Name) for part in parts_of(node))


def _is_ratio(book: Book, line: Sequence[Place]) -> bool:
    """Return whether each product's figure is divided by another of its own, as a margin for each hour is."""
    divisors = []
    for place in line[:2]:
        try:
            formula = book.formula(place) if book.has_formula(place) else None
            while isinstance(formula, Call) and formula.function in ("*", "ROUND", "IFERROR"):
                formula = formula.operands[0]
            if not isinstance(formula, Call) or formula.function != "/":
                return False
            divisors.append(book.places_in(Call(",", formula.operands[1:]), place.sheet))
        except (FormulaError, IndexError):
            return False
    return divisors[0] != divisors[-1]


def _margin(totals: Totals, cells: Sequence[Place], headings: Sequence[Heading]) -> Margin:
    book = totals.book
    behind = book.with_precedents(cells) - {*totals.amounts}
    roots = frozenset(place for place in behind if not book.has_formula(place))
    income = _income_in(totals.evaluator, totals.amounts, cells)
    fixed = _fixed_costs(totals, behind - {*cells})
    if fixed:
        try:
            before = _income_in(Evaluator(book, totals.amounts, fixed), totals.amounts, cells)
        except CellError:
            before = income
        if before.nonzero != income.nonzero and all(
            before.terms.get(place, 0) >= weight for place, weight in income.terms.items()
        ):
            return Margin(cells, before, headings, roots, fixed)
    return Margin(cells, income, headings, roots)


def _income_in(evaluator: Evaluator, amounts: Sequence[Place], cells: Sequence[Place]) -> Linear:
    if len(cells) == 1:
        return expression_at(evaluator, cells[0])
    figures = (expression_at(evaluator, cell).constant for cell in cells)
    return Linear(dict(zip(amounts, figures, strict=True)))


def _fixed_costs(totals: Totals, places: Collection[Place]) -> list[Place]:
    book = totals.book
    names = set(product_names(book, totals.amounts))
    rows = {place[:2] for place in totals.amounts}
    fixed = []
    for place in sorted(places):
        label = label_towards(book, place, LEFT)
        if not label or label.text in names or (len(rows) > 1 and place[:2] in rows):
            label = label_towards(book, place, UP)
        if label and book.is_figure(place) and is_fixed_cost(label.heading):
            fixed.append(place)
    return fixed
