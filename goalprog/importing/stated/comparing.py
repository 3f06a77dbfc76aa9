"""The limits that a formula compares a total with, takes it off or divides it by."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from goalprog.importing.headings import Heading
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.labels import LEFT, UP, label_towards
from goalprog.importing.stated.linear import Linear, as_linear
from goalprog.importing.stated.margins import is_income, is_not_money
from goalprog.importing.stated.program import MIRRORED, Constraint, Relation, constraint_of
from goalprog.importing.stated.syntax import Call, FormulaError, Node, parts_of
from goalprog.importing.stated.totals import Totals, proportions
from goalprog.importing.stated.words import is_money, speaks_of
from goalprog.reading.sheet import Percentage

_SIGNS: dict[str, Relation] = {"<": "<=", "<=": "<=", ">": ">=", ">=": ">="}
# A plan that somebody tries uses about as much as there is, to within this factor.
_NEAR = 4
_TICKS = ("", "\u2713", "\u2714")


class _Pair(NamedTuple):
    """A total and a fixed figure that one operator joins."""

    total: Place
    expression: Linear
    # In the total's own unit, and the cells that it is worked out from.
    limit: float
    cells: list[Place]
    is_total_first: bool


def relation_named(heading: Heading) -> Relation | None:
    """Return the side from which a heading such as "Available" limits. "Limit" or "RHS" could be either."""
    if heading.has("min", "required") and not heading.has("available", "max"):
        return ">="
    is_vague = heading.text.casefold().replace(".", "") in ("rhs", "right hand side", "right-hand side")
    is_part = heading.has("each") or heading.span in ("day", "shift")
    if heading.has("available", "max") and not (heading.has("min", "required") or is_vague or is_part):
        return "<="
    return None


def is_near(totals: Totals, expression: Linear, limit: float | None) -> bool:
    """Return whether the sheet's plan brings a total to about the size of a figure."""
    return bool(limit) and 1 / _NEAR <= totals.for_the_plan(expression) / (limit or 1) <= _NEAR


def constraints_in_formulas(totals: Totals, limited: Collection[Place]) -> list[Constraint]:
    """Return the limits that formulas hold totals against. Cells that are `limited` have theirs."""
    found: dict[Place, list[Constraint]] = {}
    for place in totals.formulas:
        if place not in limited and any(
            map(totals.evaluator.is_dependent, [place, *totals.book.precedents(place)])
        ):
            try:
                found[place] = list(_constraints_in(totals, place))
            except (CellError, FormulaError):
                continue
    # Hours over the hours of one machine are no utilisation if they are held against a number of machines.
    held = {one.place for place, own in found.items() for one in own if one.place != place}
    return [one for place, own in found.items() for one in own if place not in held]


def _constraints_in(totals: Totals, place: Place) -> Iterator[Constraint]:
    formula = totals.book.formula(place)
    calls = [part for part in parts_of(formula) if isinstance(part, Call)]
    for call in calls:
        if call.function not in (*_SIGNS, "-", "/") or not (pair := _pair_in(totals, place, call)):
            continue
        labels = [heading for cell in pair.cells for heading in _labels_at(totals.book, cell)]
        named = next(filter(None, map(relation_named, labels)), None)
        if call.function in _SIGNS:
            relation = _relation_tested(call, calls, pair)
            if len(pair.expression.terms) > 1:
                relation = relation or named or "<="
        elif len(pair.expression.terms) == 1 or not pair.cells or _is_about_money(totals, pair, labels):
            continue
        elif call.function == "-":
            relation = named or _relation_of_a_difference(totals, pair)
        else:
            relation = _relation_of_a_share(totals, place, pair, named)
        if not relation or _is_earned(totals, pair):
            continue
        other = max(pair.cells, key=lambda cell: totals.book.number(cell) or 0.0, default=None)
        total, expression, limit = pair.total, pair.expression, pair.limit
        if len(expression.terms) == 1:
            ((total, weight),) = expression.terms.items()
            expression, limit = Linear({total: 1.0}), limit / weight
        constraint = constraint_of(total, expression, relation, Linear({}, limit), other)
        yield replace(constraint, cells=tuple(pair.cells))


def _pair_in(totals: Totals, place: Place, call: Call) -> _Pair | None:
    """Return the total and the figure on the two sides of an operator, if that is what they are."""
    book, evaluator = totals.book, totals.evaluator
    if len(call.operands) < 2:
        return None
    nodes: list[Node] = [Call(call.function, call.operands[:-1]), call.operands[-1]]
    if len(call.operands) == 2:
        nodes[0] = call.operands[0]
    try:
        sides = [as_linear(evaluator.evaluated(node, place.sheet)) for node in nodes]
    except (CellError, FormulaError):
        return None
    is_total_first = bool(sides[0].terms)
    if not is_total_first:
        nodes.reverse()
        sides.reverse()
    expression, figure = sides
    if figure.terms or figure.constant <= 0 or expression.constant or not expression.nonzero:
        return None
    if min(expression.terms.values()) < 0:
        return None
    cells = [cell for cell in book.places_in(nodes[1], place.sheet) if book.is_figure(cell)]
    for total in book.places_in(nodes[0], place.sheet):
        own = totals.expressions.get(total)
        if own and not own.constant and proportions(own) == proportions(expression):
            scale = max(own.terms.values()) / max(expression.terms.values())
            return _Pair(total, own, figure.constant * scale, cells, is_total_first)
    return _Pair(place, expression, figure.constant, cells, is_total_first)


def _labels_at(book: Book, cell: Place) -> list[Heading]:
    return [label.heading for side in (LEFT, UP) if (label := label_towards(book, cell, side))]


def _is_earned(totals: Totals, pair: _Pair) -> bool:
    """Return whether the total is an income or a revenue, which is held against a target or the rent."""
    if len(pair.expression.terms) == 1:
        return False
    headings = totals.headings(pair.total)
    is_revenue = any(heading.has("revenue", "price") for heading in headings)
    return is_revenue or is_income(totals.book, [pair.total], headings, pair.expression)


def _is_about_money(totals: Totals, pair: _Pair, labels: list[Heading]) -> bool:
    """Return whether the figure is a target, a past result or a sum of money other than a budget."""
    if any(heading.has("past") or speaks_of(heading.text, "target") for heading in labels):
        return True
    is_budget = any(heading.has("budget", "available", "max") for heading in labels)
    return any(map(is_money, [*labels, *totals.headings(pair.total)])) and not is_budget


def _relation_tested(call: Call, calls: list[Call], pair: _Pair) -> Relation | None:
    """Return the relation that a comparison wants, if it stands alone or one outcome reads "OK"."""
    written = _SIGNS[call.function]
    if not pair.is_total_first:
        written = MIRRORED[written]
    if call is calls[0] and "=" in call.function:
        return written
    for choice in calls:
        if choice.function == "IF" and choice.operands[:1] == (call,):
            fine = [_is_fine(outcome) for outcome in choice.operands[1:]]
            if fine == [True, False]:
                return written
            if fine == [False, True]:
                return MIRRORED[written]
    return None


def _is_fine(outcome: Node) -> bool:
    if not isinstance(outcome, str):
        return False
    return outcome in _TICKS or (speaks_of(outcome, "fine") and len(outcome.split()) == 1)


def _relation_of_a_difference(totals: Totals, pair: _Pair) -> Relation | None:
    """What a total is taken off is its limit. What is taken off a total may as well be the rent."""
    if not pair.is_total_first or any(map(is_not_money, totals.headings(pair.total))):
        return "<="
    return None


def _relation_of_a_share(
    totals: Totals, place: Place, pair: _Pair, named: Relation | None
) -> Relation | None:
    """A total is divided by its limit to show how full that is, and by other figures to change its unit."""
    if not pair.is_total_first or any(place in totals.book.precedents(cell) for cell in totals.shared):
        return None
    is_share = isinstance(totals.book.cell(place), Percentage) or any(
        heading.is_percent for heading in _labels_at(totals.book, place)
    )
    if pair.limit > 1 and (is_share or is_near(totals, pair.expression, pair.limit)):
        return named or "<="
    return None
