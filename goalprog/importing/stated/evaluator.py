"""Working out a workbook's formulas as linear expressions in its changing cells."""

from collections.abc import Collection
from functools import partial, reduce

from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.functions import FUNCTIONS
from goalprog.importing.stated.linear import Linear, Scalar, Value, as_number, cells_of, operated
from goalprog.importing.stated.syntax import Array, Call, FormulaError, Node, Reference
from goalprog.reading.sheet import UNCALCULATED
from goalprog.tables.draft import MOST_CELLS, shortened

_OPERATORS = frozenset(["+", "-", "*", "/", "^", "&", "=", "<>", "<", "<=", ">", ">="])


class CellError(Exception):
    """A cell keeps a model from being a plant. The cause goes on from the cell's name, as "is not linear"."""

    def __init__(self, place: Place, cause: str) -> None:
        super().__init__(f"{place.address} {cause}")
        self.place = place
        self.cause = cause


class Evaluator:
    """Gives each cell's value, given which cells are the changing ones.

    A formula that does not depend on those counts with the result that was saved for it, so it may use any
    function. It is worked out here only if the file has no result.
    """

    def __init__(self, book: Book, variables: Collection[Place], zeroed: Collection[Place] = ()) -> None:
        """Take the changing cells, and any cells that are to count as 0."""
        self.book = book
        self._values: dict[Place, Scalar | CellError] = {place: Linear({place: 1.0}) for place in variables}
        self._values |= dict.fromkeys(zeroed, 0.0)
        self._dependent = {*variables, *zeroed}
        self._precedents: dict[Place, list[Place]] = {}
        self._reads_left = MOST_CELLS
        # The cells whose formulas could not be followed, and whose saved results stand in, with the causes.
        self.unfollowed: dict[Place, str] = {}

    def value(self, place: Place) -> Scalar:
        """Return a cell's value. Raise CellError for the first cell on the way that has none."""
        if place not in self._values:
            if not self.book.has_formula(place):
                return self.book.saved(place)
            self._work_out(place)
        value = self._values[place]
        if isinstance(value, CellError):
            raise value.with_traceback(None)
        return value

    def is_dependent(self, place: Place) -> bool:
        """Return whether a cell that has been worked out depends on the changing cells."""
        return place in self._dependent

    def inputs(self, place: Place) -> list[Place]:
        """Return the cells of fixed figures that a cell combines with the changing cells."""
        found, seen, waiting = [], {place}, [place]
        for dependent in waiting:
            for precedent in self._precedents.get(dependent, ()):
                if precedent in seen:
                    continue
                seen.add(precedent)
                if precedent in self._dependent:
                    waiting.append(precedent)
                elif self.book.is_figure(precedent):
                    found.append(precedent)
        return found

    def _work_out(self, wanted: Place) -> None:
        """Work out a cell after all that it depends on. A running total may be too long for recursion."""
        stack = [wanted]
        while stack:
            place = stack[-1]
            if place in self._values:
                stack.pop()
            elif place in self._precedents:
                self._values[place] = self._result(place)
            else:
                self._precedents[place] = self._find_precedents(place)
                stack += [
                    precedent
                    for precedent in self._precedents[place]
                    if precedent not in self._precedents and self.book.has_formula(precedent)
                ]

    def _find_precedents(self, place: Place) -> list[Place]:
        try:
            precedents = self.book.places_in(self.book.formula(place), place.sheet)
        except FormulaError as error:
            self.unfollowed[place] = str(error)
            return []
        self._reads_left -= len(precedents)
        if self._reads_left < 0:
            raise CellError(place, "depends on too many cells")
        return precedents

    def _result(self, place: Place) -> Scalar | CellError:
        """Return the result of a formula whose precedents have been worked out."""
        precedents = self._precedents[place]
        if place in self.unfollowed and self.book.number(place) is None:
            return CellError(place, self.unfollowed[place])
        if any(other in self._precedents and other not in self._values for other in precedents):
            self._dependent.add(place)
            return CellError(place, "is part of a circular reference")
        if not self._dependent.isdisjoint(precedents):
            self._dependent.add(place)
        elif self.book.cell(place) not in (UNCALCULATED, ""):
            return self.book.saved(place)
        try:
            cells = cells_of(self.evaluated(self.book.formula(place), place.sheet))
        except FormulaError as error:
            return CellError(place, str(error))
        except CellError as error:
            return error
        if len(cells) > 1:
            return CellError(place, "has a range where one number is needed")
        return cells[0]

    def evaluated(self, node: Node, sheet: str) -> Value:
        """Return the value of a formula that stands on a sheet. Raise FormulaError or CellError."""
        try:
            value = self._evaluated(self.book.resolved(node, sheet), sheet)
        except FormulaError:
            raise
        except ZeroDivisionError:
            raise FormulaError("divides by zero") from None
        except (ArithmeticError, LookupError, RecursionError, TypeError, ValueError):
            raise FormulaError("has a formula that comes to an error") from None
        if isinstance(value, list) and len(value) == len(value[0]) == 1:
            return value[0][0]
        return value

    def _evaluated(self, node: Node, sheet: str) -> Value:
        match node:
            case Reference():
                return [[self.value(place) for place in row] for row in self.book.rows_of(node, sheet)]
            case Array(rows):
                return [[cells_of(self.evaluated(cell, sheet))[0] for cell in row] for row in rows]
            case Call("IF", (condition, if_true, *otherwise)):
                if as_number(self.evaluated(condition, sheet), "IF"):
                    return self.evaluated(if_true, sheet)
                return self.evaluated([*otherwise, 0.0][0], sheet)
            case Call("IFERROR", (attempt, _)):
                return self.evaluated(attempt, sheet)
            case Call(function, operands):
                values = [self.evaluated(operand, sheet) for operand in operands]
                if function in _OPERATORS:
                    return reduce(partial(operated, function), values)
                if function not in FUNCTIONS:
                    raise FormulaError(f"uses {shortened(function)}, which goalprog cannot work out")
                return FUNCTIONS[function](*values)
            case float() | str():
                return node
        return None
