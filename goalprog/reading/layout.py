"""What each row and column of a sheet stands for."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from goalprog.reading.sheet import Sheet, text_of
from goalprog.tables.columns import COLUMNS, INCOMES, NAMES, Group, Key, declared
from goalprog.tables.stated_units import stated_in
from goalprog.tables.vocabulary import documented_heading

# One of "product", "total" and "text", or the kind of a special row, such as "available". In a further
# table, "product" is the kind of each row that is read.
RowKind = str


@dataclass(frozen=True)
class Role:
    """What one column of a sheet holds."""

    # A documented heading's first word, such as "income" or "time", or else "skip" for a column that is
    # left out, or "unknown" for one that cannot be, since it may hold data.
    kind: str
    # The name that the heading gives, such as that of a machine or a resource.
    name: str = ""
    # The time unit that the heading names, if any.
    unit: str = ""
    # Whether the heading is another word for a further table's documented one, as Qty is for quantity.
    is_synonym: bool = False


@dataclass(frozen=True)
class Layout:
    """A sheet with its row of headings, a role for each column and a kind for each row.

    The products always run down `sheet`. It is transposed if they run across the file.
    """

    sheet: Sheet
    heading_row: int
    roles: tuple[Role, ...]
    # The kind of each row below the headings.
    row_kinds: Mapping[int, RowKind]
    # Which of a plant's tables it is. The shop table is that of the products.
    group: Group = "products"
    # What messages call the table, such as "orders.csv", if the plant has several.
    title: str = ""
    # False for a shop table whose times may be in a table of operations instead.
    needs_times: bool = True

    def columns(self, *kinds: str) -> list[int]:
        """Return the columns of these kinds, kind by kind."""
        return [column for kind in kinds for column, role in enumerate(self.roles) if role.kind == kind]

    def number_columns(self, unit: str = "") -> list[int]:
        """Return the columns that hold numbers: all of them, or those in one unit, such as "money"."""
        units = {column.kind: Key(column.kind, self.group).unit for column in declared(self.group)}
        kinds = [kind for kind in units if units[kind] != "text"]
        if unit:
            kinds = [kind for kind in kinds if units[kind] == unit]
        return self.columns(*kinds)

    def rows(self, *kinds: str) -> list[int]:
        """Return the rows of these kinds, from top to bottom."""
        return [row for row, kind in self.row_kinds.items() if kind in kinds]

    def heading(self, column: int) -> str:
        """Return the text of a column's heading."""
        return text_of(self.sheet.rows[self.heading_row][column])

    def label(self, row: int) -> str:
        """Return the name in a row, or else the first words in it, or else ""."""
        cells = self.sheet.rows[row]
        name_columns = self.columns(NAMES[self.group].kind)
        if name_columns and cells[name_columns[0]] != "":
            return text_of(cells[name_columns[0]])
        for cell in cells:
            if isinstance(cell, str) and cell[:1].isalpha():
                return text_of(cell)
        return ""

    def row_name(self, row: int) -> str:
        """Return how a message names a row, with its label."""
        return self.titled(self.sheet.row_name(row, self.label(row)))

    def column_name(self, column: int) -> str:
        """Return how a message names a column, with its heading."""
        return self.titled(self.sheet.column_name(column, self.heading(column)))

    def place(self, row: int, column: int) -> str:
        """Return how a message names a cell, with its row's label and its column's heading."""
        label = "" if row == self.heading_row else self.label(row)
        return self.titled(self.sheet.place(row, column, label, self.heading(column)))

    def titled(self, text: str) -> str:
        """Return a place or a note with the table's title before it, if it has one."""
        if not self.title:
            return text
        return f"{self.title}, {text[:1].lower()}{text[1:]}"

    def is_filled(self, column: int) -> bool:
        """Return whether any product has an entry in this column."""
        return any(self.sheet.rows[row][column] != "" for row in self.rows("product"))

    @property
    def is_documented(self) -> bool:
        """Whether the table has names, incomes, and times or uses, and no unknown column."""
        needed_columns = [self.columns("product"), self.columns(*INCOMES)]
        if self.needs_times:
            needed_columns.append(self.columns("time", "use"))
        return all(needed_columns) and not self.columns("unknown")

    @cached_property
    def machine_of_column(self) -> dict[int, int | None]:
        """For each column of set-ups or waits, the index of its machine, or None if that is in doubt."""
        # Two names are compared only at the same level of strictness.
        machines_by_spelling: dict[tuple[int, str], list[int]] = defaultdict(list)
        for machine, column in enumerate(self.columns("time")):
            for level, spelling in enumerate(self._spellings(column)):
                machines_by_spelling[level, spelling].append(machine)

        def machine_of(column: int) -> int | None:
            for level, spelling in enumerate(self._spellings(column)):
                machines = machines_by_spelling[level, spelling]
                if len(machines) == 1:
                    return machines[0]
            return None

        kinds = [kind for kind in COLUMNS if COLUMNS[kind].per == "machines" and kind != "time"]
        return {column: machine_of(column) for column in self.columns(*kinds)}

    def _spellings(self, column: int) -> tuple[str, ...]:
        """Return the ways to spell the name of a column's machine, the strictest first.

        The last is the name in the file, since the user may have typed another one.
        """
        role = self.roles[column]
        _, name_in_file = documented_heading(self.heading(column)) or ("", "")
        bare_name = role.name
        bare_name_in_file = name_in_file or role.name
        if role.unit:
            bare_name = stated_in(bare_name).name
            bare_name_in_file = stated_in(bare_name_in_file).name
        return role.name, role.name.casefold(), bare_name.casefold(), bare_name_in_file.casefold()
