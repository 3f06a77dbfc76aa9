"""What a plan's totals are held against, where no Solver model says so.

The plainest evidence goes first: a sign or a heading next to a total, then a formula that compares it with a
figure, then a line of figures that runs beside the totals, and last a figure elsewhere under the same name.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from goalprog.importing.headings import Heading, stems_of
from goalprog.importing.names import Directory
from goalprog.importing.stated.book import Place
from goalprog.importing.stated.comparing import constraints_in_formulas, is_near, relation_named
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.labels import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Direction,
    beyond,
    label_of_line,
    label_towards,
    main_line,
    relation_in,
)
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.margins import is_income
from goalprog.importing.stated.marking import lines_of
from goalprog.importing.stated.pasted import figures_on, lines_alongside
from goalprog.importing.stated.program import MIRRORED, Constraint, Relation, constraint_of, expression_at
from goalprog.importing.stated.syntax import parts_of
from goalprog.importing.stated.totals import Totals, proportions
from goalprog.importing.stated.words import is_money
from goalprog.importing.vocabulary import ratio

_FARTHEST_LINE = 6
_NOT_LIMITS = ("aside", "past", "count", "result", "spare", "each", "efficiency", "reserved", "lost")


def constraints_of(totals: Totals) -> list[Constraint]:
    """Return the limits of the totals and of the amounts, each once."""
    amounts = {place: Linear({place: 1.0}) for place in totals.amounts}
    found: list[Constraint] = []
    for place, expression in (amounts | totals.expressions).items():
        found += _constraints_beside(totals, place, expression)
    # A limit may have its total on one side, and the same total for each day on the other.
    found.sort(key=lambda one: not is_near(totals, one.terms, one.bound))
    firsts = {(one.other, proportions(one.terms)): one for one in reversed(found)}
    found = sorted(firsts.values(), key=lambda one: (one.place not in amounts, one.place))
    said = set(map(_statement, found))
    for constraint in constraints_in_formulas(totals, {constraint.place for constraint in found}):
        if _statement(constraint) not in said:
            said.add(_statement(constraint))
            found.append(constraint)
    for is_down in (True, False):
        for line in lines_of(loose_totals(totals, found), is_down):
            # Below a single total may stand any other figure of a list.
            if (line[0].column == line[-1].column) == is_down:
                found += _constraints_alongside(totals, line, is_down)
    return [*found, *_constraints_by_name(totals, loose_totals(totals, found))]


def _statement(constraint: Constraint) -> object:
    scale = next(iter(sorted(constraint.terms.nonzero.items())), (None, 1.0))[1]
    return proportions(constraint.terms), f"{constraint.bound / scale:.8g}"


def loose_totals(totals: Totals, constraints: Sequence[Constraint]) -> list[Place]:
    """Return the totals that may be what the plan uses, and that nothing is known to limit."""
    held = {proportions(constraint.terms) for constraint in constraints}
    return [
        place
        for place, expression in totals.shared.items()
        if proportions(expression) not in held
        and min(expression.terms.values()) >= 0 < max(expression.terms.values())
        and not any(map(is_money, totals.headings(place)))
        and not is_income(totals.book, [place], totals.headings(place), expression)
    ]


def _constraints_beside(totals: Totals, place: Place, expression: Linear) -> Iterator[Constraint]:
    """Yield what a sign or a heading holds a cell against, on each of its sides."""
    for direction in (RIGHT, DOWN, LEFT, UP):
        cells = [
            cell for cell in islice(beyond(totals.book, place, direction), 2) if totals.book.cell(cell) != ""
        ]
        if not cells:
            continue
        sign = relation_in(totals.book.text(cells[0]))
        if sign and totals.book.is_figure(cells[-1]):
            right = expression_at(totals.evaluator, cells[-1])
            if direction in (RIGHT, DOWN):
                yield constraint_of(place, expression, sign, right, cells[-1])
            elif not right.terms:
                # Two totals with a sign between them are found from the first.
                yield constraint_of(place, expression, MIRRORED[sign], right, cells[-1])
        elif place in totals.shared and (sign := _relation_towards(totals, place, cells, direction)):
            yield _constraint(totals, place, sign, cells[0])


def _relation_towards(
    totals: Totals, place: Place, cells: list[Place], direction: Direction
) -> Relation | None:
    """Return from which side the first of the cells next to a total limits it, if it does."""
    book, limit = totals.book, cells[0]
    if not book.is_figure(limit) or totals.evaluator.is_dependent(limit):
        return None
    if limit in totals.evaluator.inputs(place) or _is_of_the_products(totals, limit):
        return None
    sign = relation_in(book.text(cells[-1]))
    if sign and direction == RIGHT and not book.is_figure(cells[-1].moved(*RIGHT)):
        return sign
    if any(heading.has("income") for heading in totals.headings(place)) or totals.shared[place].constant:
        return None
    across = UP if direction in (LEFT, RIGHT) else LEFT
    label, own = (label_towards(book, cell, across) for cell in (limit, place))
    if not label or (own and own.heading.is_percent != label.heading.is_percent):
        return None
    # In a list of figures, "Labour available" is no limit of the "Wood used" that happens to stand above it.
    if across == LEFT and stems_of(label.text) not in (frozenset(), stems_of(own.text if own else "")):
        return None
    return relation_named(label.heading)


def _constraints_alongside(totals: Totals, line: list[Place], is_down: bool) -> Iterator[Constraint]:
    """Yield the limits in a line that runs beside a line of totals, and is called so or is the only one."""
    book = totals.book
    others = _lines_beside(totals, line, is_down)
    for pairs in others:
        label = label_towards(book, min(pairs.values()), UP if is_down else LEFT)
        heading = label.heading if label else Heading("")
        pairs = {_in_unit_of(totals, place, cell): cell for place, cell in pairs.items()}
        relation = relation_named(heading)
        is_other = heading.has(*_NOT_LIMITS, "min", "required") or is_money(heading) or heading.is_percent
        do_fit = not totals.is_tried or all(
            is_near(totals, totals.shared[place], book.number(cell)) for place, cell in pairs.items()
        )
        if not relation and len(others) == 1 < len(pairs) and do_fit and not is_other:
            relation = "<="
        if relation:
            yield from (_constraint(totals, place, relation, cell) for place, cell in pairs.items())


def _lines_beside(totals: Totals, line: list[Place], is_down: bool) -> list[dict[Place, Place]]:
    """Return the lines of fixed figures near a line of totals, each as a cell for each total."""
    book, behind = totals.book, totals.book.with_precedents(line)
    found = []
    for direction in (RIGHT, LEFT) if is_down else (DOWN, UP):
        for start in islice(beyond(book, line[0], direction), _FARTHEST_LINE):
            step = start.row - line[0].row, start.column - line[0].column
            pairs = {place: place.moved(*step) for place in line if book.is_figure(place.moved(*step))}
            if pairs and not any(cell in behind or _is_of_the_plan(totals, cell) for cell in pairs.values()):
                found.append(pairs)
    # The machines and the hours of each are no limits if a third line multiplies them out.
    factors = {cell for pairs in found for limit in pairs.values() for cell in book.precedents(limit)}
    return [pairs for pairs in found if factors.isdisjoint(pairs.values())]


def _in_unit_of(totals: Totals, place: Place, limit: Place) -> Place:
    """Return a total, or the cell between it and its limit that restates it, as in hours."""
    for other, expression in totals.shared.items():
        is_between = min(place, limit) < other < max(place, limit) and place in totals.book.precedents(other)
        if (
            is_between
            and proportions(expression) == proportions(totals.shared[place])
            and not expression.constant
        ):
            return other
    return place


def _is_of_the_plan(totals: Totals, cell: Place) -> bool:
    """Return whether a cell is worked out from the amounts or the figures beside them, and so is no limit."""
    is_dependent = not totals.book.with_precedents([cell]).isdisjoint(totals.amounts)
    return is_dependent or (totals.book.has_formula(cell) and _is_of_the_products(totals, cell))


def _is_of_the_products(totals: Totals, cell: Place) -> bool:
    """Return whether a cell sums a line beside the amounts, as the total of the demand does."""
    return any(totals.book.precedents(cell) == line for line in lines_alongside(totals.book, totals.amounts))


def _constraints_by_name(totals: Totals, loose: list[Place]) -> Iterator[Constraint]:
    """Yield the limits that stand elsewhere, each beside the name of what a total adds up."""
    book = totals.book
    names: Directory[Place] = Directory(by_words=True)
    for place in loose:
        line = main_line(totals.evaluator.inputs(place))
        own = [label_of_line(book, [place]), label_of_line(book, line) if line else None]
        names.add(place, [label.text for label in own if label and label.heading.name])
    found: dict[Place, dict[Place, Relation]] = {}
    for cell in (cell for sheet in book.sheets if loose for cell in figures_on(book, sheet)):
        labels = [label for side in (LEFT, UP) if (label := label_towards(book, cell, side))]
        total = next(filter(None, (names.find(label.text) for label in labels)), None)
        relation = next(filter(None, (relation_named(label.heading) for label in labels)), None)
        if not total or not relation or any(is_money(label.heading) for label in labels):
            continue
        if cell not in book.with_precedents([total]) and not _is_of_the_plan(totals, cell):
            found.setdefault(total, {})[cell] = relation
    for total, limits in found.items():
        factors = {cell for limit in limits for cell in book.precedents(limit)}
        last = [cell for cell in limits if cell not in factors]
        if len(last) == 1:
            yield _constraint(totals, total, limits[last[0]], last[0])


def _constraint(totals: Totals, place: Place, relation: Relation, limit: Place) -> Constraint:
    """No formula joins the two cells, so the limit may be in hours while the total is in minutes."""
    unit, expression = unit_of_total(totals, place), totals.shared[place]
    factor = ratio(_unit_of_limit(totals, limit, place), unit)
    if factor is None:
        raise CellError(limit, "is in another unit than its total")
    right = expression_at(totals.evaluator, limit)
    if factor == 1:
        return constraint_of(place, expression, relation, right, limit)
    if is_near(totals, expression, right.constant) and not is_near(
        totals, expression, right.constant * factor
    ):
        raise CellError(limit, "has the size of its total, and a label with another unit")
    return replace(constraint_of(place, expression, relation, right.times(factor), limit), unit=unit)


def _unit_of_limit(totals: Totals, limit: Place, total: Place) -> str:
    """A label that the limit shares with its total says nothing of a difference between them."""
    shared = [label_towards(totals.book, total, side) for side in (UP, LEFT)]
    own = (label_towards(totals.book, limit, side) for side in (UP, LEFT))
    labels = [label for label in own if label and label not in shared]
    labels.sort(key=lambda label: not relation_named(label.heading))
    behind = label_towards(totals.book, limit, RIGHT)
    if behind and behind.place == limit.moved(*RIGHT) and not behind.heading.name:
        labels.insert(0, behind)
    return next((label.heading.unit for label in labels if label.heading.unit), "")


def unit_of_total(totals: Totals, place: Place) -> str:
    """A total has the unit of its own label, or that of its figures unless its formula converts them."""
    book = totals.book
    line = main_line(totals.evaluator.inputs(place))
    source = label_of_line(book, line) if line else None
    labels = [label for side in (UP, LEFT) if (label := label_towards(book, place, side)) and label != source]
    labels.sort(key=lambda label: bool(label.heading.name))
    steps = (cell for cell in book.with_precedents([place]) if cell in totals.expressions)
    is_scaled = any(isinstance(part, float) for cell in steps for part in parts_of(book.formula(cell)))
    if source and not is_scaled and set(totals.evaluator.inputs(place)) <= book.with_precedents(line):
        labels.insert(0, source)
    return next((label.heading.unit for label in labels if label.heading.unit), "")
