"""The linear program that a sheet states, in the sheet's own cells."""

from dataclasses import dataclass, field
from typing import Literal

from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.evaluator import CellError, Evaluator
from goalprog.importing.stated.linear import Linear, as_linear
from goalprog.importing.stated.syntax import FormulaError

Relation = Literal["<=", "=", ">="]
MIRRORED: dict[Relation, Relation] = {"<=": ">=", "=": "=", ">=": "<="}


@dataclass(frozen=True)
class Constraint:
    """A weighted sum of the changing cells, held against a number."""

    # The cell that depends on the changing cells, and the one that it is held against, if there is one.
    place: Place
    other: Place | None
    terms: Linear
    relation: Relation
    bound: float
    # The cells of the limit, if a formula holds the two against each other.
    cells: tuple[Place, ...] = ()
    # The total's unit, if the limit had another and was converted to it.
    unit: str = ""


@dataclass
class Program:
    """Changing cells, an objective and constraints."""

    sheet: str
    evaluator: Evaluator
    variables: list[Place]
    # What is to be as large as possible. A cost has its sign turned.
    income: Linear
    # The cell that totals the objective, or else the first of its coefficients.
    objective: Place
    # The cells of the figures that the objective is made of.
    income_cells: list[Place]
    is_minimised: bool = False
    constraints: list[Constraint] = field(default_factory=list)
    integers: set[Place] = field(default_factory=set)
    binaries: set[Place] = field(default_factory=set)
    may_be_negative: bool = False
    # The cells in limits that are formulas, and have no cell of their own.
    named_cells: list[Place] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The products' shares of fixed costs, which the objective takes off and the income does not.
    allocated: list[Place] = field(default_factory=list)
    # The labels of the costs that the income takes off and the objective does not.
    further_costs: list[str] = field(default_factory=list)
    # By a total's cell, the number of machines that its limit is multiplied out from.
    machine_counts: dict[Place, float] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)

    @property
    def book(self) -> Book:
        """The workbook that the cells are in."""
        return self.evaluator.book

    @property
    def is_down(self) -> bool:
        """Whether the changing cells run down one column."""
        return len({place.column for place in self.variables}) == 1

    def used_cells(self) -> set[Place]:
        """Return every cell that the model rests on, however indirectly."""
        cells = [*self.variables, self.objective, *self.income_cells, *self.named_cells]
        for constraint in self.constraints:
            cells += [constraint.place, constraint.other or constraint.place]
        return self.book.with_precedents(cells)


def expression_at(evaluator: Evaluator, place: Place) -> Linear:
    """Return a cell's value as an expression. Raise CellError if it is not one."""
    try:
        return as_linear(evaluator.value(place))
    except FormulaError:
        raise CellError(place, "holds a text where a number is needed") from None


def constraint_of(
    place: Place, left: Linear, relation: Relation, right: Linear, other: Place | None
) -> Constraint:
    """Return a constraint with the changing cells on its left and the constants on its right.

    It is turned round if no coefficient is positive, so that "what is left >= 0" limits what is used.
    """
    if other and right.terms and not left.terms:
        place, other = other, place
    difference = left.minus(right)
    if all(coefficient <= 0 for coefficient in difference.terms.values()):
        difference, relation = difference.times(-1), MIRRORED[relation]
    return Constraint(place, other, Linear(difference.terms), relation, 0.0 - difference.constant)
