"""Typed figures beside a model's limits, such as hours of maintenance, that no formula takes off."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.labels import LEFT, UP, Label, label_towards
from goalprog.importing.stated.marking import line_name
from goalprog.importing.stated.program import Constraint, Program
from goalprog.importing.stated.words import is_money
from goalprog.importing.vocabulary import ratio
from goalprog.reading.sheet import Percentage


class _Deduction(NamedTuple):
    label: Label
    # The place of its constraint in the program, and what it takes off that one's bound.
    constraint: int
    amount: float


def deductions_among(program: Program, places: Iterable[Place]) -> dict[Place, _Deduction]:
    """Return those of some figures that stand in line with a limit, and are called a loss or a reserve."""
    book, found = program.book, {}
    limits = {
        index: limit
        for index, constraint in enumerate(program.constraints)
        if constraint.relation == "<=" and len(constraint.terms.terms) > 1
        if (limit := _limit_cell(book, constraint))
    }
    for place in places:
        for index, limit in limits.items():
            if place.sheet != limit.sheet or (place.row != limit.row and place.column != limit.column):
                continue
            side = UP if place.row == limit.row else LEFT
            label = label_towards(book, place, side)
            if not label or not label.heading.has("lost", "reserved", "safety") or is_money(label.heading):
                continue
            own = label_towards(book, limit, side)
            is_with_the_limit = label_towards(book, place, LEFT if side == UP else UP) == label_towards(
                book, limit, LEFT if side == UP else UP
            )
            share = _share(book, place, label, limit, own.heading.unit if own else "")
            if is_with_the_limit and share is not None:
                found[place] = _Deduction(label, index, share * program.constraints[index].bound)
    return found


def _limit_cell(book: Book, constraint: Constraint) -> Place | None:
    cells = constraint.cells or (constraint.other,)
    return cells[0] if len(cells) == 1 and cells[0] and book.number(cells[0]) else None


def _share(book: Book, place: Place, label: Label, limit: Place, limit_unit: str) -> float | None:
    """Return the share of a limit that a figure is, or None if their units or periods may differ."""
    number, heading = book.number(place) or 0.0, label.heading
    if isinstance(cell := book.cell(place), Percentage):
        return cell.share
    if heading.is_percent:
        return number / 100
    if not limit_unit and heading.unit:
        labels = (label_towards(book, limit, side) for side in (LEFT, UP))
        limit_unit = next((found.heading.unit for found in labels if found and found.heading.unit), "")
    if heading.span or (factor := ratio(heading.unit, limit_unit)) is None:
        return None
    return number * factor / (book.number(limit) or 1)


def take_off_deductions(program: Program, ledger: Ledger) -> None:
    """Ask whether each line of such figures is taken off the limits, and lower those if so."""
    book, used = program.book, program.used_cells()
    sheets = dict.fromkeys(one.other.sheet for one in program.constraints if one.other)
    unused = [
        place for name in sheets for place in book.filled(name) if book.is_figure(place) and place not in used
    ]
    typed = [place for place in unused if not book.has_formula(place) and book.number(place)]
    lines: dict[Label, dict[Place, _Deduction]] = defaultdict(dict)
    for place, deduction in deductions_among(program, typed).items():
        lines[deduction.label][place] = deduction
    for label, line in lines.items():
        text = f"No formula uses {line_name(book, sorted(line))}. Is it taken off what is available?"
        options = {"yes": "Yes, the plan cannot use it", "no": "No, leave it out"}
        if ledger.ask("", label.text, text, options, reach=WHOLE_COLUMN) == "yes":
            program.named_cells += line
            for _, index, amount in line.values():
                old = program.constraints[index]
                program.constraints[index] = replace(old, bound=max(0.0, old.bound - amount))
