"""The model that Excel's Solver keeps in a sheet's hidden names. LibreOffice and OpenSolver use them too.

solver_adj    The changing cells, in one or more areas
solver_opt    The objective cell
solver_typ    1 to maximise, 2 to minimise, 3 to reach a given value
solver_neg    1 if the changing cells are not negative, or else 2
solver_num    How many constraints there are. The names of deleted ones stay behind, with higher numbers.
solver_lhsN   The cells on the left of constraint N
solver_relN   1 for <=, 2 for =, 3 for >=, 4 for integer, 5 for binary, 6 for all different
solver_rhsN   A number, a cell, a range or a formula
"""

from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError, Evaluator
from goalprog.importing.stated.linear import Linear, as_linear, cells_of
from goalprog.importing.stated.program import Program, Relation, constraint_of, expression_at
from goalprog.importing.stated.syntax import FormulaError, Reference, parsed

_RELATIONS: dict[int, Relation] = {1: "<=", 2: "=", 3: ">="}
_INTEGER, _BINARY = 4, 5
_MAXIMISE, _MINIMISE = 1, 2
_YES = 1


class DamagedModel(Exception):
    """A sheet has Solver's names, but they are only the remains of a model. The message says why."""


def has_solver_model(book: Book, sheet: str) -> bool:
    """Return whether Solver has been given changing cells on a sheet."""
    return _Names(book, sheet).formula("adj") != ""


def solver_program(book: Book, sheet: str) -> Program:
    """Return a sheet's Solver model. Raise DamagedModel, or CellError if it is not a linear program."""
    names = _Names(book, sheet)
    variables = names.places("adj", "its list of changing cells")
    objective = names.places("opt", "its objective")[0]
    evaluator = Evaluator(book, variables)
    sense = names.setting("typ", _MAXIMISE)
    if sense not in (_MAXIMISE, _MINIMISE):
        raise DamagedModel(f"it looks for a given value of {book.named(objective)}, and not for the best")
    income = expression_at(evaluator, objective)
    if not income.nonzero and not evaluator.unfollowed:
        raise DamagedModel(f"its objective, {book.named(objective)}, does not depend on its changing cells")
    program = Program(
        sheet,
        evaluator,
        variables,
        income.times(-1 if sense == _MINIMISE else 1),
        objective,
        evaluator.inputs(objective),
        is_minimised=sense == _MINIMISE,
        may_be_negative=names.setting("neg", _YES) != _YES,
    )
    _check_followed(program, objective, income)
    for number in names.constraint_numbers():
        _add_constraint(program, names, number)
    _note_unfollowed(program)
    return program


class _Names:
    """Solver's names for one sheet."""

    def __init__(self, book: Book, sheet: str) -> None:
        self._book = book
        self._sheet = sheet
        self._scope = sheet
        if book.definition("solver_adj", sheet) is None and self._owns_global_names():
            self._scope = ""

    def _owns_global_names(self) -> bool:
        """Some programs define the names for the whole workbook. They belong where the changing cells are."""
        try:
            formula = parsed(self._book.definition("solver_adj", "") or "")
            return any(place.sheet == self._sheet for place in self._book.places_in(formula, self._sheet)[:1])
        except FormulaError:
            return False

    def formula(self, name: str) -> str:
        """Return what `solver_NAME` is defined as, or ""."""
        return self._book.definition(f"solver_{name}", self._scope) or ""

    def setting(self, name: str, default: int) -> int:
        """Return a name's whole number."""
        try:
            return int(float(self.formula(name).removeprefix("=")))
        except (ValueError, OverflowError):
            return default

    def places(self, name: str, what: str) -> list[Place]:
        """Return a name's cells. Raise DamagedModel, which calls them `what`, if there are none."""
        try:
            places = self._book.places_in(parsed(self.formula(name) or "0"), self._sheet)
        except FormulaError as error:
            raise DamagedModel(f"{what} {error}") from None
        if not places:
            raise DamagedModel(f"{what} is missing")
        return places

    def constraint_numbers(self) -> list[int]:
        """Return the numbers of the constraints that are in force."""
        defined = len(self._book.sheets[self._sheet].defined_names)
        count = self.setting("num", -1)
        if count < 0:
            return [number for number in range(1, defined) if self.formula(f"lhs{number}")]
        return list(range(1, min(count, defined) + 1))


def _add_constraint(program: Program, names: _Names, number: int) -> None:
    """Add one line of Solver's list of constraints, which may hold for many cells."""
    try:
        places = names.places(f"lhs{number}", f"Solver's constraint {number}")
    except DamagedModel as error:
        program.warnings.append(f"{error}, so it is left out.")
        return
    kind = names.setting(f"rel{number}", 0)
    if kind in (_INTEGER, _BINARY):
        for place in set(places).difference(program.variables):
            raise CellError(place, "must be a whole number, but is not a changing cell")
        program.integers.update(places)
        if kind == _BINARY:
            program.binaries.update(places)
        return
    if kind not in _RELATIONS:
        raise CellError(places[0], "has a constraint that is not linear, such as AllDifferent")
    for place, (right, other) in zip(places, _right_sides(program, names, number, places), strict=True):
        left = expression_at(program.evaluator, place)
        if not right.terms:
            _check_followed(program, place, left)
        program.constraints.append(constraint_of(place, left, _RELATIONS[kind], right, other))


def _right_sides(
    program: Program, names: _Names, number: int, places: list[Place]
) -> list[tuple[Linear, Place | None]]:
    """Return what each cell on the left of a constraint is held against, and the cell that holds it."""
    sides: list[tuple[Linear, Place | None]]
    try:
        node = program.book.resolved(parsed(names.formula(f"rhs{number}")), program.sheet)
        if isinstance(node, Reference):
            others = program.book.places_in(node, program.sheet)
            sides = [(expression_at(program.evaluator, other), other) for other in others]
        else:
            program.named_cells += program.book.places_in(node, program.sheet)
            values = cells_of(program.evaluator.evaluated(node, program.sheet))
            sides = [(as_linear(value), None) for value in values]
    except FormulaError as error:
        raise CellError(places[0], f"has a limit that {error}") from None
    if len(sides) == 1:
        return sides * len(places)
    if len(sides) != len(places):
        raise CellError(places[0], "begins a constraint whose two sides differ in size")
    return sides


def _check_followed(program: Program, place: Place, expression: Linear) -> None:
    """Raise CellError if a formula that could not be followed may hide changing cells from a total.

    As a coefficient such a cell must be fixed, or the model would not be linear. As a term it need not be.
    """
    if expression.terms and not expression.constant:
        return
    for cell in (place, *program.evaluator.inputs(place)):
        if cell in program.evaluator.unfollowed:
            raise CellError(cell, program.evaluator.unfollowed[cell])


def _note_unfollowed(program: Program) -> None:
    unfollowed = program.evaluator.unfollowed
    if not unfollowed:
        return
    first = min(unfollowed)
    text = f"{program.book.named(first)} {unfollowed[first]}, so its saved result was taken to be fixed."
    if len(unfollowed) > 1:
        text += f" So were those of {len(unfollowed) - 1:,} more."
    program.warnings.append(text)
