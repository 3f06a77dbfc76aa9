"""One table of a user's file, with what each of its rows and columns stands for."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from goalprog.importing.headings import Heading
from goalprog.importing.names import loosely
from goalprog.importing.survey.meanings import OF_TEXT
from goalprog.reading.sheet import Sheet, text_of

# "products" has a row for each product, or for each of its operations or materials.
Kind = Literal["products", "limits", "skip"]


@dataclass(frozen=True)
class Column:
    place: int
    heading: Heading
    meaning: str
    # What a choice about it is kept under.
    key: str = ""
    is_chosen: bool = False

    @property
    def holds_figures(self) -> bool:
        return self.meaning not in ("skip", *OF_TEXT)


@dataclass(frozen=True, eq=False)
class Table:
    # The file and the sheet, as far as it takes them to tell this one from the others.
    source: str
    key: str
    kind: Kind
    # Its first row holds the headings. It is turned if the file has them down a column.
    sheet: Sheet
    columns: Sequence[Column]
    # "entry", "skip", or the kind of one of the shop table's special rows.
    row_kinds: Mapping[int, str]
    # Why it is left out, if there is more to say than that it was not understood.
    reason: str = ""
    # The ways in which it could be read.
    ways: Sequence[str] = ("skip",)

    @property
    def way(self) -> str:
        return self.kind + " across" * (self.sheet.is_turned and self.kind != "skip")

    def having(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]

    def rows(self, *kinds: str) -> list[int]:
        return [row for row, kind in self.row_kinds.items() if kind in kinds]

    @cached_property
    def is_long(self) -> bool:
        return self.kind == "products" and bool(self.having("station", "material", "period"))

    def text(self, row: int, column: Column) -> str:
        return text_of(self.sheet.rows[row][column.place])

    def label(self, row: int) -> str:
        names = [
            self.text(row, it) for it in self.having("product") + self.having("station", "material", "code")
        ]
        words = (
            text_of(cell) for cell in self.sheet.rows[row] if isinstance(cell, str) and cell[:1].isalpha()
        )
        return next(filter(None, names), "") or next(words, "")

    def within(self, part: str) -> str:
        return f"{self.source}, {part[0].lower()}{part[1:]}" if self.source else part

    def row_name(self, row: int) -> str:
        return self.within(self.sheet.row_name(row, self.label(row)))

    def column_name(self, column: Column) -> str:
        return self.within(self.sheet.column_name(column.place, column.heading.text))

    def place(self, row: int, column: Column) -> str:
        return self.within(self.sheet.place(row, column.place, self.label(row), column.heading.text))

    @property
    def name(self) -> str:
        sheet = self.sheet.turned if self.sheet.is_turned else self.sheet
        first, last = sheet.row_numbers[0], sheet.row_numbers[-1]
        return self.within(f"Row {first}" if first == last else f"Rows {first} to {last}")


def key_of(headings: Sequence[str]) -> str:
    """The same for next week's file, in which the numbers in the headings may have moved on."""
    words = sorted({re.sub(r"[\d.,]", "", loosely(heading)) for heading in headings})
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:10]
