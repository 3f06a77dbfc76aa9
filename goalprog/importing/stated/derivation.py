"""How a column of a table is worked out from the table's other columns, as its formulas say."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from goalprog.importing.stated.syntax import Call, FormulaError, Node, Reference, parsed, parts_of
from goalprog.importing.stated.total_rows import has_typed_number
from goalprog.reading.sheet import Sheet

_ROWS_SAMPLED = 5
_LONGEST_CHAIN = 8
_ROUNDINGS = ("ROUND", "ROUNDUP", "ROUNDDOWN", "IFERROR")


@dataclass(frozen=True)
class Derivation:
    """The columns, by their places in the table, that one column's formula uses in its own row."""

    # Those that count with a plus and with a minus, also through other columns and times any factor.
    added: frozenset[int] = field(default_factory=frozenset)
    subtracted: frozenset[int] = field(default_factory=frozenset)
    # Those that the formula itself multiplies with each other or divides by.
    factors: frozenset[int] = field(default_factory=frozenset)
    divisors: frozenset[int] = field(default_factory=frozenset)
    # Whether it uses nothing but those columns and plain numbers.
    is_complete: bool = False
    # Those that the formula itself adds or takes off just as they are, each with its sign.
    terms: tuple[tuple[int, int], ...] = ()
    # Whether it is nothing but two or more such terms.
    is_sum: bool = False

    @property
    def inputs(self) -> frozenset[int]:
        """All the columns that it uses."""
        return self.added | self.subtracted | self.divisors


@lru_cache(maxsize=1024)
def derivation_of(sheet: Sheet, place: int) -> Derivation:
    """Return how a column is worked out. It has no inputs unless most of the first rows say the same.

    The sheet is a table, either way round, with its headings in the first row.
    """
    if not sheet.formulas:
        return Derivation()
    rows = range(1, min(len(sheet.rows), _ROWS_SAMPLED + 1))
    # In a short table the totals at its foot would outvote its entries.
    entries = [row for row in rows if has_typed_number(sheet, row)] or list(rows)
    found = [_Row(sheet, row).derivation(place) for row in entries]
    # Rows may have the same formula, and still get one of its figures in different ways.
    shapes = [(one.terms, one.factors, one.divisors, bool(one.inputs)) for one in found]
    alike = [one for one, shape in zip(found, shapes, strict=True) if 2 * shapes.count(shape) > len(found)]
    return max(alike, key=alike.count, default=Derivation())


class _Row:
    """Follows the formulas of one row of a table."""

    def __init__(self, sheet: Sheet, row: int) -> None:
        self._sheet = sheet
        self._number = sheet.row_numbers[row]
        self._signs: dict[int, set[int]] = {1: set(), -1: set()}
        self._is_complete = True

    def derivation(self, place: int) -> Derivation:
        """Return how this row's cell in a column is worked out."""
        formula = self._formula(place)
        if formula is None:
            return Derivation()
        self._follow(formula, 1, _LONGEST_CHAIN)
        while isinstance(formula, Call) and formula.function in _ROUNDINGS and formula.operands:
            formula = formula.operands[0]
        factors: list[int] = []
        divisors: list[int] = []
        if isinstance(formula, Call) and formula.function == "*":
            factors = [column for factor in formula.operands for column in self._columns_in(factor)]
        if isinstance(formula, Call) and formula.function == "/":
            divisors = [column for divisor in formula.operands[1:] for column in self._columns_in(divisor)]
        match formula:
            case Call("*", (Call("/", (_, *below)), float())):
                # As in margin / minutes * 60.
                factors, divisors = [], [column for divisor in below for column in self._columns_in(divisor)]
        added, subtracted = frozenset(self._signs[1]), frozenset(self._signs[-1])
        parts = list(self._terms(formula, 1))
        terms = tuple(part for part in parts if part)
        is_sum = len(parts) == len(terms) > 1
        return Derivation(
            added, subtracted, frozenset(factors), frozenset(divisors), self._is_complete, terms, is_sum
        )

    def _terms(self, node: Node, sign: int) -> Iterator[tuple[int, int] | None]:
        """Yield each column that a part of a formula adds up, with its sign, and None for any other term."""
        match node:
            case Call("-", (first, *others)):
                yield from self._terms(first, sign)
                for operand in others:
                    yield from self._terms(operand, -sign)
            case Call("+" | "SUM", operands):
                for operand in operands:
                    yield from self._terms(operand, sign)
            case Reference():
                places = list(self._columns_in(node))
                yield from ((place, sign) for place in places)
                if not places:
                    yield None
            case _:
                yield None

    def _formula(self, place: int) -> Node:
        position = self._number, self._sheet.column_numbers[place]
        if self._sheet.is_turned:
            position = position[1], position[0]
        if position not in self._sheet.formulas:
            return None
        try:
            return parsed(self._sheet.formulas[position])
        except FormulaError:
            self._is_complete = False
            return None

    def _columns_in(self, node: Node) -> Iterator[int]:
        """Yield the columns whose cells in this row a part of a formula names."""
        for part in parts_of(node):
            if not isinstance(part, Reference) or part.sheet not in ("", self._sheet.name):
                continue
            own, across = (part.top, part.bottom), (part.left, part.right)
            if self._sheet.is_turned:
                own, across = across, own
            if own == (self._number, self._number):
                numbers = enumerate(self._sheet.column_numbers)
                yield from (place for place, number in numbers if across[0] <= number <= across[1])

    def _follow(self, node: Node, sign: int, steps_left: int) -> None:
        """Note the columns in a part of a formula that counts with this sign, and those behind them."""
        match node:
            case Call("-", (first, *others)):
                self._follow(first, sign, steps_left)
                for operand in others:
                    self._follow(operand, -sign, steps_left)
            case Call(_, operands):
                for operand in operands:
                    self._follow(operand, sign, steps_left)
            case float() | str() | None:
                pass
            case _:
                places = set(self._columns_in(node))
                self._is_complete &= bool(places)
                for place in places - self._signs[sign]:
                    self._signs[sign].add(place)
                    if steps_left:
                        self._follow(self._formula(place), sign, steps_left - 1)
