"""The model on a sheet that tries a plan and totals it, but does not hold Solver's names.

The formulas give the income and the uses, and show what each total is held against. What they do not touch
is left to `further_figures`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from goalprog.importing.headings import stems_of
from goalprog.importing.stated.book import Book
from goalprog.importing.stated.comparing import is_near
from goalprog.importing.stated.evaluator import CellError, Evaluator
from goalprog.importing.stated.held_against import constraints_of, loose_totals
from goalprog.importing.stated.labels import LEFT, UP, label_of_line, label_towards, relation_in
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.margins import is_not_money, margin_of
from goalprog.importing.stated.marking import line_name, lines_of
from goalprog.importing.stated.pasted import lines_alongside, with_recovered_formulas
from goalprog.importing.stated.program import Constraint, Program, constraint_of, expression_at
from goalprog.importing.stated.totals import Totals, proportions, totals_on
from goalprog.importing.stated.volumes import budgets_on
from goalprog.importing.stated.words import is_fixed_cost, speaks_of
from goalprog.importing.week.words import plain_words

_MOST_MACHINES = 100


@dataclass(frozen=True)
class LaidOut:
    """What the formulas around one plan state."""

    program: Program
    # Whether the plan also has totals for which no limit was found.
    has_loose_totals: bool


def laid_out_on(book: Book, sheet: str) -> LaidOut | None:
    """Return the model of the plan on a sheet, if it has an income and a limit."""
    if book.sheets[sheet].read_whole:
        # A long sheet is a list, and is not read to its end unless the survey has a use for it.
        return None
    for totals, is_budget in _plans_on(book, sheet):
        try:
            program = _program_of(totals, sheet)
        except CellError:
            continue
        if not program or (is_budget and not _fills_its_limits(totals, program)):
            continue
        if not _uses_all_signs(program) or _has_further_amounts(program) or _has_switches(totals, program):
            return None
        if is_budget:
            volumes = line_name(book, totals.amounts)
            program.guesses.append(
                f"The figures are totals for {volumes}, and were divided by those amounts."
            )
        loose = set(loose_totals(totals, program.constraints)) - program.used_cells()
        return LaidOut(program, any(set(totals.shared[place].terms.values()) != {1.0} for place in loose))
    return None


def _plans_on(book: Book, sheet: str) -> Iterator[tuple[Totals, bool]]:
    """Yield each line that may be a plan, and whether the figures beside it are totals for its amounts."""
    for totals in totals_on(book, sheet):
        yield totals, False
    if pasted := with_recovered_formulas(book, sheet):
        yield from ((totals, False) for totals in totals_on(pasted, sheet))
    for budget in budgets_on(book, sheet):
        yield from ((totals, True) for totals in totals_on(budget, sheet))


def _fills_its_limits(totals: Totals, program: Program) -> bool:
    """Figures for one unit that somebody has summed all the same come nowhere near their limits."""
    return all(is_near(totals, constraint.terms, constraint.bound) for constraint in program.constraints)


def _program_of(totals: Totals, sheet: str) -> Program | None:
    if not totals.shared:
        return None
    constraints = constraints_of(totals)
    shared = [constraint for constraint in constraints if len(constraint.terms.terms) > 1]
    limits = [constraint.other for constraint in constraints if constraint.other and not constraint.cells]
    if not shared or len(set(limits)) < len(limits):
        return None
    program = _with_objective(totals, sheet, constraints)
    if not program:
        return None
    program.constraints = [*constraints, *_demand_as_plan(totals)]
    program.named_cells += [cell for constraint in constraints for cell in constraint.cells]
    if not program.used_cells().isdisjoint(totals.evaluator.unfollowed):
        return None
    for constraint in shared:
        if count := _machine_count(totals.book, constraint):
            program.machine_counts[constraint.place] = count
    return program


def _with_objective(totals: Totals, sheet: str, constraints: list[Constraint]) -> Program | None:
    """Return a program without constraints, if there is no doubt about its objective."""
    book, evaluator = totals.book, totals.evaluator
    limited = {constraint.place for constraint in constraints}
    held = {proportions(constraint.terms) for constraint in constraints}
    free = {
        place: expression
        for place, expression in totals.shared.items()
        if place not in limited
        and (
            proportions(expression) not in held
            or any(heading.has("income", "cost") for heading in totals.headings(place))
        )
    }
    if margin := margin_of(totals, free):
        place, cells = margin.cells[0], list(margin.cells)
        if margin.is_total:
            cells = evaluator.inputs(place)
        allocated = list(margin.allocated)
        return Program(sheet, evaluator, totals.amounts, margin.income, place, cells, allocated=allocated)

    weighed = {place: found for place, found in free.items() if set(found.terms.values()) != {1.0}}
    for place in sorted(weighed, key=lambda place: abs(weighed[place].constant)):
        headings = totals.headings(place)
        behind = book.with_precedents([place, *limited])
        others = {proportions(weighed[other]) for other in weighed.keys() - behind}
        if others - {proportions(weighed[place])} or any(
            heading.has("income", "revenue", "price") for heading in headings
        ):
            continue
        cells = evaluator.inputs(place)
        if any(heading.has("cost") for heading in headings):
            if any(constraint.relation != "<=" for constraint in constraints):
                return Program(sheet, evaluator, totals.amounts, weighed[place].times(-1), place, cells, True)
        elif not any(map(is_not_money, headings)) and len(limited & totals.shared.keys()) > 1:
            # It is the one total that nothing limits, whatever it is called.
            return Program(sheet, evaluator, totals.amounts, weighed[place], place, cells)
    return None


def _demand_as_plan(totals: Totals) -> Iterator[Constraint]:
    """Totals over the demand show what it would take to meet it all. Those amounts are also the most."""
    label = label_of_line(totals.book, totals.amounts)
    if not label or label.heading.has("decision"):
        return
    is_most = label.heading.has("max") or speaks_of(label.text, "wanted")
    if not is_most and label.heading.has("min", "firm", "order"):
        raise CellError(label.place, "holds orders, and no plan")
    for amount in totals.amounts:
        if is_most and (most := totals.book.number(amount)) is not None:
            yield constraint_of(amount, Linear({amount: 1.0}), "<=", Linear({}, most), amount)


def _machine_count(book: Book, constraint: Constraint) -> float | None:
    """Return the factor of a limit that counts machines: it is called so, or another is for each of them."""
    cells = book.with_precedents(constraint.cells or filter(None, [constraint.other]))
    side = UP if len({cell.row for cell in cells}) == 1 else LEFT
    labels = {cell: label for cell in sorted(cells) if (label := label_towards(book, cell, side))}
    for cell, label in labels.items():
        number, heading = book.number(cell) or 0, label.heading
        if len(cells) == 1 or number % 1 or not 0 < number <= _MOST_MACHINES:
            continue
        if heading.is_timed or heading.unit or heading.span or heading.has("factor", "weeks"):
            continue
        others = " ".join(plain_words(other.text) for other in labels.values() if other is not label)
        if heading.has("count", "station") or any(stem in others for stem in stems_of(label.text)):
            return number
    return None


def _uses_all_signs(program: Program) -> bool:
    book = program.book
    limited = [
        place for constraint in program.constraints for place in (constraint.place, constraint.other) if place
    ]
    rows, columns = {place.row for place in limited}, {place.column for place in limited}
    signs = (place for place in book.filled(program.sheet) if relation_in(book.text(place)) in ("<=", ">="))
    return all(place.row in rows or place.column in columns for place in signs)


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


def _has_switches(totals: Totals, program: Program) -> bool:
    """Return whether a total also adds figures that the amounts do not multiply, such as set-ups."""
    book = program.book
    for place in {program.objective, *(one.place for one in program.constraints)} & totals.shared.keys():
        behind = book.with_precedents([place])
        for line in lines_alongside(book, totals.amounts):
            if line[0] not in behind or book.has_formula(line[0]) or line[0] in program.allocated:
                continue
            try:
                expression_at(Evaluator(book, [*totals.amounts, *line]), place)
            except CellError:
                continue
            label = label_of_line(book, line)
            if not (label and is_fixed_cost(label.heading)):
                return True
    return False
