"""A workbook's cells as its formulas see them: by sheet, row and column in the file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from typing import NamedTuple

from goalprog.importing.stated.syntax import (
    LAST_COLUMN,
    LAST_ROW,
    Call,
    FormulaError,
    Name,
    Node,
    Reference,
    parsed,
    parts_of,
)
from goalprog.importing.survey.blocks import says_nothing
from goalprog.reading.numerals import numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Sheet, column_letters
from goalprog.tables.draft import MOST_CELLS, shortened

_MOST_NESTED_NAMES = 20


class Place(NamedTuple):
    """A cell, by its sheet's name and its numbers in the file."""

    sheet: str
    row: int
    column: int

    def moved(self, down: int, right: int) -> "Place":
        """Return the place that lies this many rows and columns away."""
        return Place(self.sheet, self.row + down, self.column + right)

    @property
    def address(self) -> str:
        """The cell's name on its sheet, such as B4."""
        return f"{column_letters(self.column)}{self.row}"


class Book:
    """The visible sheets of one file."""

    def __init__(self, sheets: Sequence[Sheet], recovered: Mapping[Place, str] | None = None) -> None:
        """Take the sheets, and any formulas that were recovered for cells that hold only their results."""
        self.sheets = {sheet.name: sheet for sheet in sheets}
        self._recovered = recovered or {}
        self._precedents: dict[Place, list[Place]] = {}
        self._worded: dict[Place, list[Place]] = {}
        self._sheet_names = {name.casefold(): name for name in self.sheets}
        self._definitions = {
            (defined.sheet.casefold(), defined.name.casefold()): defined.formula
            for defined in sheets[0].defined_names
        }

    def whole(self, name: str) -> Sheet:
        """Return a sheet with all of its rows. A long one is read to its end only now."""
        if self.sheets[name].read_whole:
            self.sheets[name] = self.sheets[name].whole
        return self.sheets[name]

    def named(self, place: Place) -> str:
        """Return how a message names a cell: B4, or Plan!B4 if the file has several sheets."""
        if len(self.sheets) == 1:
            return place.address
        return f"{shortened(place.sheet)}!{place.address}"

    # Cells

    def cell(self, place: Place) -> Cell:
        """Return a cell as the file shows it."""
        return self.whole(place.sheet).at(place.row, place.column)

    def saved(self, place: Place) -> float | str | None:
        """Return what formulas calculate with: a number, a text, or None for an empty cell."""
        cell = self.cell(place)
        if isinstance(cell, Measure):
            return cell.stored
        if isinstance(cell, timedelta):
            return cell / timedelta(days=1)
        if isinstance(cell, str) and not self.whole(place.sheet).name:
            return _typed(cell)
        if cell == "":
            return None
        return cell

    def number(self, place: Place) -> float | None:
        """Return the number that a cell holds, or None."""
        value = self.saved(place)
        if isinstance(value, float):
            return value
        return None

    def text(self, place: Place) -> str:
        """Return the text that a cell holds, or ""."""
        value = self.saved(place)
        if isinstance(value, str) and value != UNCALCULATED:
            return value.strip()
        return ""

    def is_figure(self, place: Place) -> bool:
        """Return whether a cell holds a number, or a formula whose result was not saved."""
        return self.number(place) is not None or self.cell(place) == UNCALCULATED

    def filled(self, name: str) -> Iterator[Place]:
        """Yield the places of a sheet's filled cells, row by row."""
        sheet = self.whole(name)
        for row, cells in zip(sheet.row_numbers, sheet.rows, strict=True):
            for column, cell in zip(sheet.column_numbers, cells, strict=True):
                if cell != "":
                    yield Place(name, row, column)

    def worded(self, place: Place, is_down: bool) -> list[Place]:
        """Return the cells with words in a cell's column, or else in its row, in their order."""
        line = place._replace(row=0) if is_down else place._replace(column=0)
        if line not in self._worded:
            sheet = self.whole(place.sheet)
            cells = (place._replace(column=column) for column in sheet.column_numbers)
            if is_down:
                cells = (place._replace(row=row) for row in sheet.row_numbers)
            self._worded[line] = [cell for cell in cells if self._has_words(cell)]
        return self._worded[line]

    def _has_words(self, place: Place) -> bool:
        """A "none" or an "n/a" stands in for a figure, and so is the label of nothing."""
        text = self.text(place)
        return any(map(str.isalpha, text)) and (text.casefold() in ("x", "no") or not says_nothing(text))

    # Formulas and names

    def has_formula(self, place: Place) -> bool:
        """Return whether a cell is worked out from others."""
        return place in self._recovered or (place.row, place.column) in self.whole(place.sheet).formulas

    def formula(self, place: Place) -> Node:
        """Return the tree of a cell's formula. Raise FormulaError if it has none."""
        return parsed(self._recovered.get(place) or self.whole(place.sheet).formulas[place.row, place.column])

    def formula_places(self, name: str) -> list[Place]:
        """Return the places of a sheet's formulas, row by row."""
        places = [Place(name, row, column) for row, column in self.whole(name).formulas]
        return sorted([*places, *(place for place in self._recovered if place.sheet == name)])

    def definition(self, name: str, sheet: str) -> str | None:
        """Return the formula of a name that is defined for just this sheet, or with "" for all sheets."""
        return self._definitions.get((sheet.casefold(), name.casefold()))

    def resolved(self, node: Node, sheet: str) -> Node:
        """Return what a name stands for on a sheet. Any other node is returned as it is."""
        for _ in range(_MOST_NESTED_NAMES):
            if not isinstance(node, Name):
                return node
            formula = self.definition(node.name, node.sheet or sheet) or self.definition(node.name, "")
            if not formula:
                raise FormulaError(f"uses the name {shortened(node.name)}, which is not defined")
            node = parsed(formula)
        raise FormulaError("uses a name that is defined by itself")

    def rows_of(self, reference: Reference, sheet: str) -> list[list[Place]]:
        """Return the places in a rectangle, row by row. Whole rows and columns end where the sheet does."""
        name = self._sheet_names.get((reference.sheet or sheet).casefold())
        if name is None:
            raise FormulaError(f"refers to '{shortened(reference.sheet)}', a hidden sheet or one not given")
        bottom, right = reference.bottom, reference.right
        if bottom == LAST_ROW:
            bottom = max([reference.top, *self.whole(name).row_numbers[-1:]])
        if right == LAST_COLUMN:
            right = max([reference.left, *self.whole(name).column_numbers[-1:]])
        rows, columns = range(reference.top, bottom + 1), range(reference.left, right + 1)
        if len(rows) * len(columns) > MOST_CELLS:
            raise FormulaError("refers to too many cells")
        return [[Place(name, row, column) for column in columns] for row in rows]

    def places_in(self, node: Node, sheet: str) -> list[Place]:
        """Return every cell that a formula names, itself or through defined names, each once and in order."""
        places: dict[Place, None] = {}
        formulas, names = [node], set()
        for formula in formulas:
            for part in parts_of(formula):
                if isinstance(part, Reference):
                    places.update((place, None) for row in self.rows_of(part, sheet) for place in row)
                elif isinstance(part, Name) and part not in names:
                    names.add(part)
                    formulas.append(self.resolved(part, sheet))
                elif isinstance(part, Call) and part.function in ("INDIRECT", "OFFSET"):
                    raise FormulaError(f"finds its cells with {part.function}")
        return list(places)

    def precedents(self, place: Place) -> list[Place]:
        """Return the cells that a cell's formula names. There are none if it cannot be followed."""
        if not self.has_formula(place):
            return []
        if place not in self._precedents:
            try:
                self._precedents[place] = self.places_in(self.formula(place), place.sheet)
            except FormulaError:
                self._precedents[place] = []
        return self._precedents[place]

    def with_precedents(self, places: Iterable[Place]) -> set[Place]:
        """Return these cells and all that they are worked out from, however indirectly."""
        found = set(places)
        waiting = list(found)
        while waiting:
            new = set(self.precedents(waiting.pop())) - found
            found |= new
            waiting += new
        return found


def _typed(text: str) -> float | str | None:
    """Return a cell of a text file as a spreadsheet would take it. 1,250 has two readings, and stays text."""
    number = numeral(text)
    if number and not number.is_ambiguous and not number.affix:
        return number.either
    return text or None
