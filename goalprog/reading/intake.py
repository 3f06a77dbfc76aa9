"""A file on its way into the app, with the choices made about it so far."""

from dataclasses import dataclass, replace
from functools import cached_property

from goalprog.project import Project
from goalprog.reading.layout import Layout
from goalprog.reading.numerals import Decimal
from goalprog.reading.opening import code_page_note, in_full, layouts_of, open_content
from goalprog.reading.table import Reading, read_table
from goalprog.table.columns import INCOMES


@dataclass(frozen=True, eq=False)
class Intake:
    name: str
    content: bytes
    # One for each sheet, as guessed. Of a long sheet, only the first rows may have been read.
    guesses: list[Layout]
    layout: Layout
    # Empty unless it had to be guessed or was chosen.
    code_page: str = ""
    decimal: Decimal | None = None
    time_unit: str | None = None

    @cached_property
    def reading(self) -> Reading:
        return read_table(self.layout, self.decimal, self.time_unit)

    @property
    def project(self) -> Project:
        draft = self.reading.draft
        return Project(self.name, draft, self.reading.units, "job" if draft.has_routes else "flow")

    @property
    def notes(self) -> list[str]:
        return ([code_page_note(self.code_page)] if self.code_page else []) + self.reading.notes

    @property
    def obstacles(self) -> list[str]:
        """What must be settled before the table can be opened. A faulty cell can be mended afterwards."""
        layout = self.layout
        lines = [
            f"Choose one {'row' if layout.sheet.is_turned else 'column'} for {what}."
            for kinds, what in (
                (["product"], "the product names"),
                (INCOMES, "the income per unit, or the price"),
            )
            if len(layout.columns(*kinds)) != 1
        ]
        if not layout.columns("time"):
            lines.append("Choose at least one machine time.")
        lines += [
            f"{layout.sheet.column_name(column, layout.heading(column))}: "
            "type the name of its machine, or leave it out."
            for column, owner in layout.owners.items()
            if owner is None and layout.is_filled(column)
        ]
        return lines + [
            f"Answer the question about the {option.replace('_', ' ')}." for option in self.reading.questions
        ]

    @property
    def is_clear(self) -> bool:
        """Whether nothing needs the user's eye."""
        tables = [guess for guess in self.guesses if guess.is_documented]
        return len(tables) == 1 and not self.obstacles and not self.reading.faults

    def in_code_page(self, code_page: str) -> "Intake":
        again = take_in(self.name, self.content, code_page)
        assert isinstance(again, Intake)
        return replace(again, code_page=code_page)


def take_in(name: str, content: bytes, encoding: str | None = None) -> Project | Intake:
    opened, code_page = open_content(content, encoding)
    if isinstance(opened, Project):
        return opened
    first, *others = layouts_of(opened)
    first = in_full(first)
    return Intake(name, content, [first, *others], first, code_page)
