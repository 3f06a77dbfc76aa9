"""What each row and column of a sheet stands for."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from goalprog.reading.sheet import Sheet, text_of
from goalprog.reading.stated_units import stated_in
from goalprog.table.columns import COLUMNS, INCOMES
from goalprog.table.vocabulary import documented_heading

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

    def is_filled(self, column: int) -> bool:
        return any(self.sheet.rows[row][column] != "" for row in self.rows("product"))

    @cached_property
    def owners(self) -> dict[int, int | None]:
        """For each column of set-ups or waits, the place of its machine, if that is beyond doubt."""
        machines = self.columns("time")
        places: dict[tuple[int, str], list[int]] = defaultdict(list)
        for place, column in enumerate(machines):
            for spelling in enumerate(self._spellings(column)):
                places[spelling].append(place)

        def owner(column: int) -> int | None:
            matches = [places[spelling] for spelling in enumerate(self._spellings(column))]
            return next((match[0] for match in matches if len(match) == 1), None)

        kinds = (kind for kind, it in COLUMNS.items() if it.per == "machines" and kind != "time")
        return {column: owner(column) for column in self.columns(*kinds)}

    def _spellings(self, column: int) -> tuple[str, ...]:
        """The strictest first. The last is the file's, since the user may have typed another name."""
        role = self.roles[column]
        _, headed = documented_heading(self.heading(column)) or ("", "")
        bare = (stated_in(name).name if role.unit else name for name in (role.name, headed or role.name))
        return role.name, role.name.casefold(), *map(str.casefold, bare)

    @property
    def is_documented(self) -> bool:
        has_all = all((self.columns("product"), self.columns(*INCOMES), self.columns("time")))
        return has_all and not any(role.is_guess for role in self.roles)
