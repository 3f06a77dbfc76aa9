"""One table of a user's file, with what each of its rows and columns stands for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from goalprog.importing.headings import Heading
from goalprog.importing.names import loosely
from goalprog.reading.sheet import Sheet, text_of

# A long routing repeats its names on many rows.
_text_of = lru_cache(maxsize=2**14, typed=True)(text_of)

LEFT_OUT = {"skip": "Leave out"}
ROW_KINDS = {
    "entry": "An ordinary row",
    "available": "What is available",
    "required": "What is required",
    "machines": "Numbers of machines",
    "cost": "Costs of resources",
    **LEFT_OUT,
}


@dataclass(frozen=True)
class Column:
    """A column with the meaning that was decided on. `place` is its index in the table's sheet."""

    place: int
    heading: Heading
    meaning: str
    # What a choice about it is kept under, and what the command's flag calls it.
    key: str = ""
    flag: str = ""
    is_chosen: bool = False
    reasons: tuple[str, ...] = ()
    # The meanings that there is evidence for, the likeliest first.
    likely: tuple[str, ...] = ()
    is_text: bool = False

    @property
    def title(self) -> str:
        """Its heading, or its place if it has none."""
        return self.heading.text or self.flag

    @property
    def holds_figures(self) -> bool:
        """Whether its cells are read as numbers."""
        return self.meaning != "skip" and not self.is_text


@dataclass(frozen=True, eq=False)
class Table:
    """A block of a sheet, read as one kind of table."""

    # The file and the sheet, as far as it takes them to tell this one from the others.
    source: str
    # What choices about it are kept under. It does not depend on its headings.
    key: str
    # "products" has a row for each product, or for each of its operations or materials. "limits" has one for
    # each machine or material. "skip" is left out. The registry has further kinds.
    kind: str
    # Its first row holds the headings. It is turned if the file has them down a column.
    sheet: Sheet
    columns: Sequence[Column]
    # One of ROW_KINDS for each row below the headings.
    row_kinds: Mapping[int, str]
    # Why it is read as it is.
    reasons: tuple[str, ...] = ()
    # The words for each way in which it could be read, and for each meaning that its columns could have.
    ways: Mapping[str, str] = field(default_factory=LEFT_OUT.copy)
    meanings: Mapping[str, str] = field(default_factory=LEFT_OUT.copy)
    # The titles above it, the nearest first, and then the name of its sheet or file.
    titles: Sequence[Heading] = ()
    flag: str = ""
    is_chosen: bool = False
    # Given if it shares `key` with tables like it, as one of several recipe cards does.
    own_key: str = ""

    @property
    def way(self) -> str:
        """Its kind, with "across" if it is turned."""
        if self.sheet.is_turned and self.kind != "skip":
            return f"{self.kind} across"
        return self.kind

    @property
    def way_key(self) -> str:
        """The key of the choice of what the whole table holds."""
        return self.own_key or self.key

    def having(self, *meanings: str) -> list[Column]:
        """Return the columns that have one of these meanings."""
        if meanings not in self._columns_having:
            self._columns_having[meanings] = [column for column in self.columns if column.meaning in meanings]
        return self._columns_having[meanings].copy()

    @cached_property
    def _columns_having(self) -> dict[tuple[str, ...], list[Column]]:
        """What `having` has found. Each row of a long table asks again."""
        return {}

    def rows(self, *kinds: str) -> list[int]:
        """Return the rows of these kinds."""
        return [row for row, kind in self.row_kinds.items() if kind in kinds]

    @cached_property
    def is_long(self) -> bool:
        """Whether a product has several rows: one for each operation, material or period."""
        return self.kind == "products" and bool(self.having("station", "material", "period"))

    def merged_rows(self, column: Column) -> list[list[int]]:
        """Return the entries that share each of a column's cells that are merged downwards."""
        sheet = self.sheet
        if sheet.is_turned:
            return []
        shared = (
            [
                row
                for row in map(sheet.row_at.get, range(top, bottom + 1))
                if row and self.row_kinds[row] == "entry"
            ]
            for top, bottom, left in sheet.merged_down
            if left == sheet.column_numbers[column.place]
        )
        return [rows for rows in shared if len(rows) > 1]

    @cached_property
    def layout(self) -> frozenset[str]:
        """What tables with the same headings have in common, whatever numbers are in those."""
        return frozenset(
            "".join(filter(str.isalpha, loosely(column.heading.text))) + f" {column.meaning}"
            for column in self.columns
        )

    def text(self, row: int, column: Column) -> str:
        """Return a cell as tidy text."""
        return _text_of(self.sheet.rows[row][column.place])

    @cached_property
    def _naming(self) -> list[Column]:
        return self.having("product") + self.having("station", "material", "code")

    def label(self, row: int) -> str:
        """Return a row's name, or else its first words."""
        for column in self._naming:
            if name := self.text(row, column):
                return name
        words = (cell for cell in self.sheet.rows[row] if isinstance(cell, str) and cell[:1].isalpha())
        return text_of(next(words, ""))

    def row_key(self, row: int) -> str:
        """Return the key of a choice about a row. It has its name, since next week the row may move."""
        names = [
            self.text(row, column) for column in self.having("station", "material", "sequence", "period")
        ]
        return f"{self.key}:{loosely(' '.join([self.label(row), *names])) or self.sheet.row_numbers[row]}"

    def within(self, part: str) -> str:
        """Return the name of a part of the sheet, after that of the sheet if there are several."""
        if self.source:
            return f"{self.source}, {part[0].lower()}{part[1:]}"
        return part

    def row_name(self, row: int) -> str:
        """Return how a message names a row."""
        return self.within(self.sheet.row_name(row, self.label(row)))

    def column_name(self, column: Column) -> str:
        """Return how a message names a column."""
        return self.within(self.sheet.column_name(column.place, column.heading.text))

    def place(self, row: int, column: Column) -> str:
        """Return how a message names a cell."""
        return self.within(self.sheet.place(row, column.place, self.label(row), column.heading.text))

    @property
    def name(self) -> str:
        """How a message names the table."""
        numbers = self.sheet.row_numbers
        if self.sheet.is_turned:
            numbers = self.sheet.column_numbers
        if min(numbers) == max(numbers):
            return self.within(f"Row {numbers[0]}")
        return self.within(f"Rows {min(numbers)} to {max(numbers)}")
