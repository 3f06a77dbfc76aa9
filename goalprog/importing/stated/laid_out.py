"""The model on a sheet that is laid out for Solver, but does not hold Solver's names.

The formulas give the coefficients. Signs and headings say what each total is held against. Such a sheet is
taken as a model only if that accounts for all of its figures; otherwise the survey reads it by its headings.
"""

from collections.abc import Iterator
from itertools import islice

from goalprog.importing.headings import Heading, stems_of
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError, Evaluator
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
from goalprog.importing.stated.marking import lines_of, unused_lines
from goalprog.importing.stated.pasted import lines_alongside
from goalprog.importing.stated.program import (
    MIRRORED,
    Constraint,
    Program,
    Relation,
    constraint_of,
    expression_at,
)
from goalprog.importing.stated.totals import Totals, totals_on
from goalprog.reading.sheet import Percentage

# A bound's label has one of these topics, and none but the harmless ones beside it.
_UPPER, _LOWER = ("demand", "max"), ("min", "firm")
_HARMLESS = ("available", "required", "quantity", "unit", "filler", "per", "decision", "net")


def laid_out_program(book: Book, sheet: str) -> Program | None:
    """Return the model that a sheet's formulas state beyond doubt, or None."""
    for totals in totals_on(book, sheet):
        try:
            program = _program_of(book, sheet, totals)
        except CellError:
            continue
        if program and _accounts_for_all(program) and not _has_further_amounts(program):
            return program
    return None


def _program_of(book: Book, sheet: str, totals: Totals) -> Program | None:
    amounts = {place: Linear({place: 1.0}) for place in totals.amounts}
    constraints: list[Constraint] = []
    for place, expression in (amounts | totals.expressions).items():
        constraints += _constraints_beside(totals, place, expression)
    limited = {constraint.place for constraint in constraints}
    if not any(len(constraint.terms.terms) > 1 for constraint in constraints):
        return None
    if len({constraint.other for constraint in constraints}) < len(constraints):
        return None
    program = _with_objective(book, sheet, totals, limited)
    if not program or totals.evaluator.unfollowed:
        return None
    program.constraints = constraints
    program.constraints += _bounds_alongside(program)
    return program


def _constraints_beside(totals: Totals, place: Place, expression: Linear) -> Iterator[Constraint]:
    """Yield what a sign or a heading holds a cell against, on each of its sides."""
    for direction in (RIGHT, DOWN, LEFT, UP):
        found = _limit_towards(totals, place, direction)
        if not found:
            continue
        relation, other = found
        right = expression_at(totals.evaluator, other)
        # Two totals with a sign between them are found from both sides.
        if not right.terms or direction in (RIGHT, DOWN):
            yield constraint_of(place, expression, relation, right, other)


def _limit_towards(totals: Totals, place: Place, direction: Direction) -> tuple[Relation, Place] | None:
    """Return the relation and the limit that stand on one side of a cell, if any do."""
    book = totals.evaluator.book
    cells = [cell for cell in islice(beyond(book, place, direction), 2) if book.cell(cell) != ""]
    if not cells:
        return None
    sign = relation_in(book.text(cells[0]))
    if sign and book.is_figure(cells[-1]):
        if direction in (LEFT, UP):
            return MIRRORED[sign], cells[-1]
        return sign, cells[-1]

    limit, expression = cells[0], totals.expressions.get(place)
    if not expression or len(expression.terms) == 1 or not book.is_figure(limit):
        return None
    if totals.evaluator.is_dependent(limit) or limit in totals.evaluator.inputs(place):
        return None
    sign = relation_in(book.text(cells[-1]))
    if sign and direction == RIGHT and not book.is_figure(cells[-1].moved(*RIGHT)):
        return sign, limit
    if any(heading.has("income") for heading in headings_of_total(totals, place)):
        return None
    across = UP if direction in (LEFT, RIGHT) else LEFT
    label, own = (label_towards(book, cell, across) for cell in (limit, place))
    if not label or not (sign := _relation_named(label.heading)):
        return None
    # In a list of figures, "Labour available" is no limit of the "Wood used" that happens to stand above it.
    if across == LEFT and stems_of(label.text) not in (frozenset(), stems_of(own.text if own else "")):
        return None
    return sign, limit


def _relation_named(heading: Heading) -> Relation | None:
    """Return the side from which a heading such as "Available" limits. "Limit" or "RHS" could be either."""
    if heading.has("min", "required") and not heading.has("available", "max"):
        return ">="
    is_vague = heading.text.casefold().replace(".", "") in ("rhs", "right hand side", "right-hand side")
    if heading.has("available", "max") and not heading.has("min", "required", "each") and not is_vague:
        return "<="
    return None


def _with_objective(book: Book, sheet: str, totals: Totals, limited: set[Place]) -> Program | None:
    """Return a program without constraints, if just one total or line of figures is called the income."""
    free = {
        place: expression
        for place, expression in totals.expressions.items()
        if len(expression.terms) > 1 and place not in limited
    }
    for topic, sign in (("income", 1), ("cost", -1)):
        named = {
            place: expression
            for place, expression in free.items()
            if any(heading.has(topic) for heading in headings_of_total(totals, place))
        }
        if len({tuple(sorted(expression.nonzero.items())) for expression in named.values()}) == 1:
            place = min(named, key=lambda place: abs(named[place].constant))
            if sign < 0 and free.keys() - book.with_precedents([*named, *limited]):
                return None
            cells = totals.evaluator.inputs(place)
            income = named[place].times(sign)
            return Program(sheet, totals.evaluator, totals.amounts, income, place, cells, sign < 0)
        if named:
            return None
    lines = [line for line in lines_alongside(book, totals.amounts) if _is_income_line(totals, line)]
    if len(lines) != 1:
        return None
    incomes = [expression_at(totals.evaluator, cell).constant for cell in lines[0]]
    income = Linear(dict(zip(totals.amounts, incomes, strict=True)))
    return Program(sheet, totals.evaluator, totals.amounts, income, lines[0][0], lines[0])


def headings_of_total(totals: Totals, place: Place) -> list[Heading]:
    """Return the label of a total, and if that only says "Total", also the label of what it adds up."""
    book = totals.evaluator.book
    label = label_of_line(book, [place])
    if label and label.heading.name:
        return [label.heading]
    labels = [label, label_towards(book, place, UP)]
    if line := main_line(totals.evaluator.inputs(place)):
        labels.append(label_of_line(book, line))
    return [found.heading for found in labels if found]


def _is_income_line(totals: Totals, line: list[Place]) -> bool:
    book = totals.evaluator.book
    label = label_of_line(book, line)
    if not label or not all(map(book.is_figure, line)) or any(map(totals.evaluator.is_dependent, line)):
        return False
    heading = label.heading
    return heading.has("income") and not (heading.is_percent or heading.has("total") or heading.count != 1)


def _bounds_alongside(program: Program) -> Iterator[Constraint]:
    """Yield the bounds in lines such as "Demand". Two for one side are left for the survey."""
    book = program.book
    unused = {place for line in unused_lines(program) for place in line}
    lines: dict[Relation, list[list[Place]]] = {"<=": [], ">=": []}
    for line in lines_alongside(book, program.variables):
        label = label_of_line(book, line)
        if not label or not label.heading.topics.issubset((*_UPPER, *_LOWER, *_HARMLESS)):
            continue
        if not all(cell in unused or book.has_formula(cell) or book.cell(cell) == "" for cell in line):
            continue
        if label.heading.is_percent or any(isinstance(book.cell(cell), Percentage) for cell in line):
            continue
        if label.heading.has(*_LOWER) and not label.heading.has("max"):
            lines[">="].append(line)
        elif label.heading.has(*_UPPER) and not program.is_minimised and not label.heading.has("required"):
            lines["<="].append(line)
    taken = {constraint.other for constraint in program.constraints}
    for relation, found in lines.items():
        if len(found) != 1 or any(map(program.evaluator.is_dependent, found[0])):
            continue
        for amount, cell in zip(program.variables, found[0], strict=True):
            if book.is_figure(cell) and cell not in taken:
                bound = expression_at(program.evaluator, cell)
                yield constraint_of(amount, Linear({amount: 1.0}), relation, bound, cell)


def _accounts_for_all(program: Program) -> bool:
    """Return whether every sign is used, and no figure that could change the plan is left over."""
    book = program.book
    limited = [
        place for constraint in program.constraints for place in (constraint.place, constraint.other) if place
    ]
    rows, columns = {place.row for place in limited}, {place.column for place in limited}
    for place in book.filled(program.sheet):
        if (
            relation_in(book.text(place)) in ("<=", ">=")
            and place.row not in rows
            and place.column not in columns
        ):
            return False
    for line in unused_lines(program):
        label = label_of_line(book, line)
        if not label or not label.heading.has("aside", "fixed"):
            return False
    return True


def _has_further_amounts(program: Program) -> bool:
    """Return whether another typed cell acts as a changing cell does, such as overtime or a set-up's switch.

    Such a cell has a part in both the objective and a constraint, and is not multiplied by the amounts.
    """
    book = program.book
    if not program.evaluator.is_dependent(program.objective):
        return False
    sides = [place for constraint in program.constraints for place in (constraint.place, constraint.other)]
    shared = book.with_precedents(program.income_cells) & book.with_precedents(filter(None, sides))
    typed = [place for place in sorted(shared) if not book.has_formula(place) and not book.text(place)]
    # The cells of one line are alike, so its first speaks for all.
    for line in lines_of(typed, program.is_down):
        try:
            expression_at(Evaluator(book, [*program.variables, line[0]]), program.objective)
        except CellError:
            continue
        return True
    return False
