"""What each row and column of a sheet stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from goalprog.reading.sheet import Sheet, text_of
from goalprog.table.columns import COLUMNS

# "product", "total", "text", or the kind of a special row.
RowKind = str


@dataclass(frozen=True)
class Role:
    """`kind` is a documented heading's first word, or "skip"."""

    kind: str
    name: str = ""
    # The time unit that the heading names, if any.
    unit: str = ""
    # Whether this is only a guess from a heading that is not a documented one.
    is_guess: bool = False
    # Limits that the user has typed, by side. They take the place of the sheet's.
    typed: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """Products run down `sheet`, which is turned if they run across the file's."""

    sheet: Sheet
    heading_row: int
    roles: tuple[Role, ...]
    # For each row below the headings.
    row_kinds: Mapping[int, RowKind]

    def columns(self, *kinds: str) -> list[int]:
        return [column for kind in kinds for column, role in enumerate(self.roles) if role.kind == kind]

    def numbers(self, unit: str = "") -> list[int]:
        """The columns of numbers: all, or those in one unit."""
        kinds = (kind for kind, it in COLUMNS.items() if it.unit != "text" and unit in ("", it.unit))
        return self.columns(*kinds)

    def rows(self, *kinds: str) -> list[int]:
        return [row for row, kind in self.row_kinds.items() if kind in kinds]

    def heading(self, column: int) -> str:
        return text_of(self.sheet.rows[self.heading_row][column])

    def label(self, row: int) -> str:
        """The row's name, or else the first words in it."""
        cells = self.sheet.rows[row]
        for column in self.columns("product")[:1]:
            if cells[column] != "":
                return text_of(cells[column])
        return next((text_of(cell) for cell in cells if isinstance(cell, str) and cell[:1].isalpha()), "")

    def place(self, row: int, column: int) -> str:
        label = self.label(row) if row != self.heading_row else ""
        return self.sheet.place(row, column, label, self.heading(column))

    @property
    def is_documented(self) -> bool:
        has_all = all(self.columns(kind) for kind in ("product", "income", "time"))
        return has_all and not any(role.is_guess for role in self.roles)
