"""The figures that a model's formulas do not touch, such as a line of demand. Labels say what they are.

Each is a bound, does not bear on the plan, or is a question. If one needs more than that, as a set-up does,
the formulas are not the whole plant, and the sheets are read by their headings.
"""

from collections import defaultdict
from collections.abc import Collection

from goalprog.importing.headings import heading_of
from goalprog.importing.names import Directory
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.deductions import deductions_among
from goalprog.importing.stated.labels import (
    LEFT,
    UP,
    Label,
    label_towards,
    labels_towards,
    limit_labels,
    product_labels,
)
from goalprog.importing.stated.line_meanings import BESIDE_THE_POINT, Line, is_past, with_meanings
from goalprog.importing.stated.margins import takes_off
from goalprog.importing.stated.program import Program
from goalprog.importing.stated.syntax import Call
from goalprog.importing.stated.words import is_fixed_cost, is_money, speaks_of
from goalprog.importing.week.words import says, says_only
from goalprog.reading.sheet import Percentage

_OF_LIMITS = (
    *("available", "max", "min", "required", "budget", "demand", "firm", "order", "lot", "setup", "wait"),
    *("efficiency", "lost", "reserved", "safety", "incoming", "shifts", "days", "weeks", "station"),
    *("scrap", "yield", "unmodelled"),
)
_MOST_CELLS = 5_000
_LONGEST_HEADING = 3


def further_lines(program: Program, sheets: Collection[str], has_loose_totals: bool) -> list[Line] | None:
    """Return the products' further figures on these sheets, or None if the model cannot take them all in."""
    book, products = program.book, _Products(program)
    limits: Directory[str] = Directory(by_words=True)
    for labels in limit_labels(program, [one for one in program.constraints if len(one.terms.terms) > 1]):
        if labels.name:
            limits.add(labels.name.text, [labels.name.text])
    used = program.used_cells() | products.labels
    own_sheets = {place.sheet for place in used}
    figures = []
    for name in sheets:
        sheet = book.sheets[name]
        texts = {cell for row in sheet.rows for cell in row if isinstance(cell, str) and cell}
        if name not in own_sheets:
            is_related = sum(bool(products.names.find(text) or limits.find(text)) for text in texts) > 1
            if is_past(heading_of(name)) or not (is_related or has_loose_totals):
                continue
            if sheet.read_whole or len(sheet.rows) * len(sheet.column_numbers) > _MOST_CELLS:
                return None
        if any(_needs_the_survey(text, has_loose_totals) for text in texts):
            return None
        figures += [place for place in book.filled(name) if book.is_figure(place) and place not in used]

    deductions = deductions_among(program, [place for place in figures if not book.has_formula(place)])
    figures = [place for place in figures if place not in deductions]

    grouped: dict[Label, list[tuple[Place, Place]]] = defaultdict(list)
    strays = []
    for place in figures:
        owner = products.owner(place)
        if _is_result(program, place) and not (owner and _is_share_of_demand(program, place, owner[1])):
            continue
        if owner:
            grouped[owner[1]].append((owner[0], place))
        else:
            strays.append(place)
    lines = []
    for label, pairs in grouped.items():
        if len(pairs) > len(dict(pairs)) or products.names.find(label.text):
            return None
        is_bound = label.heading.has("min", "max", "firm", "demand") and not is_money(label.heading)
        if len(pairs) > 1 or is_bound:
            lines.append(Line(label, dict(pairs)))
        else:
            strays.append(pairs[0][1])
    # What only restates a total, as the number of days does, is no limit of it.
    divisors = {cell for place in figures if _is_quotient(program, place) for cell in book.precedents(place)}
    typed = [place for place in strays if not book.has_formula(place) and place not in divisors]
    if any(_may_matter(book, place, limits, has_loose_totals) for place in typed):
        return None
    return with_meanings(program, lines)


def _needs_the_survey(text: str, has_loose_totals: bool) -> bool:
    """Return whether a text heads due dates, retires a product, or may limit a loose total."""
    if len(text.split()) <= _LONGEST_HEADING:
        return says(text, "deadline") or says_only(text, "retired", "suspended", "in_use")
    heading = heading_of(text)
    is_measured = any(map(str.isdigit, text)) and heading.unit
    return (
        has_loose_totals
        and bool(is_measured)
        and (heading.has("available", "max") or speaks_of(text, "at most"))
    )


def _is_share_of_demand(program: Program, place: Place, label: Label) -> bool:
    """Return whether a cell is a least that is worked out from amounts which are themselves the demand."""
    is_demand = any(constraint.other == constraint.place for constraint in program.constraints)
    is_least = label.heading.has("min", "firm") and not (is_money(label.heading) or label.heading.is_timed)
    return is_demand and is_least and not takes_off(program.book, place)


class _Products:
    """Finds the product that a figure stands beside or below, on any sheet."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.names: Directory[Place] = Directory()
        self.labels: set[Place] = set()
        for amount, labels in product_labels(program.book, program.variables).items():
            self.labels.update(label.place for label in labels)
            if program.is_down:
                labels = [*labels, *labels_towards(program.book, amount, LEFT)]
            self.names.add(amount, [label.text for label in labels])
        self._by_row = {place[:2]: place for place in program.variables if program.is_down}
        self._by_column = {place[::2]: place for place in program.variables if not program.is_down}

    def owner(self, place: Place) -> tuple[Place, Label] | None:
        """Return a figure's product and its label."""
        book = self._program.book
        above, left = label_towards(book, place, UP), label_towards(book, place, LEFT)
        beside = (self.names.find(label.text) for label in labels_towards(book, place, LEFT))
        if above and (amount := self._by_row.get(place[:2]) or next(filter(None, beside), None)):
            return amount, above
        nearest = self._name_above(place)
        amount = self.names.find(nearest.text) if nearest else None
        own = self._by_column.get(place[::2])
        if own and nearest == self._name_above(own):
            amount = own
        if left and amount:
            return amount, left
        return None

    def _name_above(self, place: Place) -> Label | None:
        labels = labels_towards(self._program.book, place, UP)
        return next((label for label in labels if label.heading.name or self.names.find(label.text)), None)


def _is_result(program: Program, place: Place) -> bool:
    """Return whether a cell is worked out from the plan or its income, and so says nothing of its own."""
    book = program.book
    if not book.has_formula(place):
        return False
    return not book.with_precedents([place]).isdisjoint([*program.variables, *program.income_cells])


def _is_quotient(program: Program, place: Place) -> bool:
    """Return whether a cell divides one of the model's limited totals by something."""
    precedents = program.book.precedents(place)
    if not precedents or all(precedents[0] != one.place for one in program.constraints):
        return False
    formula = program.book.formula(place)
    return isinstance(formula, Call) and formula.function == "/"


def _may_matter(book: Book, place: Place, limits: Directory[str], has_loose_totals: bool) -> bool:
    """Return whether a typed figure that is no product's could be a limit, or could change one or a cost."""
    left, above = (label_towards(book, place, side) for side in (LEFT, UP))
    headings = [label.heading for label in (left, above) if label]
    if any(
        heading.has(*BESIDE_THE_POINT) or is_fixed_cost(heading) or speaks_of(heading.text, "target")
        for heading in headings
    ):
        return False
    if not headings or has_loose_totals or (left and limits.find(left.text)):
        return True
    if (
        left
        and above
        and not all(book.is_figure(place.moved(-up, 0)) for up in range(1, place.row - above.place.row))
    ):
        # The text above belongs to another table.
        headings.pop()
    if any(
        is_money(heading)
        and (heading.has("each", "unit", "filler") and heading.span in ("", "hour", "minute"))
        for heading in headings
    ):
        return True
    is_share = isinstance(book.cell(place), Percentage)
    return is_share or any(
        heading.has(*_OF_LIMITS) or heading.is_timed or heading.unit or heading.per_unit
        for heading in headings
    )
