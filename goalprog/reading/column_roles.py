"""Giving each column of a shop table the role that its documented heading states.

Nothing is guessed here. A column with another heading is left out if it holds remarks. If it may hold data
it is "unknown", and the table is then one for the import.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from goalprog.reading.layout import Role
from goalprog.reading.numerals import DASH
from goalprog.reading.rough_numbers import CELLS_SAMPLED, is_number_or_uncalculated, size_of
from goalprog.reading.sheet import UNCALCULATED, Cell, Sheet, text_of
from goalprog.tables.columns import COLUMNS
from goalprog.tables.stated_units import stated_in, time_unit_of, units_of
from goalprog.tables.vocabulary import documented_heading
from models.plant.routes import stops_of

# Documented headings that are also everyday words, and may mean something else in a table of the user's own.
_EVERYDAY_KINDS = ("price", "cost", "step", "transfer")


class _SheetColumn(NamedTuple):
    """A column's heading and the cells below it."""

    heading: str
    cells: Sequence[Cell]


def column_roles(sheet: Sheet, heading_row: int, needs_times: bool = True) -> list[Role]:
    """Return a role for each column of a sheet."""
    columns = [_SheetColumn(text_of(cells[heading_row]), cells[heading_row + 1 :]) for cells in sheet.columns]
    documented = {
        index: Role(*stated)
        for index, column in enumerate(columns)
        if (stated := documented_heading(column.heading))
    }
    kinds = {index: role.kind for index, role in documented.items()}
    lacks_times = needs_times and {"time", "use"}.isdisjoint(kinds.values())
    for index in _misleading_optional_columns(columns, kinds, lacks_times):
        del documented[index]

    machines = {_bare_name(role.name) for role in documented.values() if role.kind == "time"}
    roles = [documented.get(index) or _other_role(column, machines) for index, column in enumerate(columns)]
    _assign_machine_units(roles)
    _assign_setup_and_wait_units(roles)
    return roles


def _misleading_optional_columns(
    columns: Sequence[_SheetColumn], documented_kinds: dict[int, str], lacks_times: bool
) -> list[int]:
    """Return the columns with an optional heading by which the table may mean something else."""
    has_income = "income" in documented_kinds.values()
    optional = {
        index: kind
        for index, kind in documented_kinds.items()
        if COLUMNS[kind].presence == "added" and COLUMNS[kind].unit != "text"
    }
    with_numbers = {index for index in optional if _holds_numbers(columns[index].cells)}

    misleading = []
    for index, kind in optional.items():
        heading, cells = columns[index]
        is_everyday_word = kind in _EVERYDAY_KINDS and (lacks_times or _names_other_unit(heading))
        holds_remarks = has_income and not with_numbers and any(cell != "" for cell in cells)
        is_unused_price = kind == "price" and has_income and index not in with_numbers
        if is_everyday_word or holds_remarks or is_unused_price:
            misleading.append(index)
    return misleading


def _holds_numbers(cells: Sequence[Cell]) -> bool:
    """Return whether at least half of the first filled cells are numbers. A dash counts as empty."""
    filled = [cell for cell in cells if cell != "" and not DASH.fullmatch(str(cell))]
    sample = filled[:CELLS_SAMPLED]
    numbers = [cell for cell in sample if is_number_or_uncalculated(cell)]
    return bool(sample) and len(numbers) >= len(sample) / 2


def _names_other_unit(heading: str) -> bool:
    """Return whether a heading names a time unit or a percentage, as "transfer (min)" and "cost (€/h)" do."""
    return "%" in heading or any(time_unit_of(word) for word in re.findall(r"[^\W\d_]+", heading))


def _other_role(column: _SheetColumn, machines: set[str]) -> Role:
    """Return the role of a column without a documented heading: "unknown" if it has numbers or routes."""
    heading = column.heading
    sample = [cell for cell in column.cells if cell != ""][:CELLS_SAMPLED]
    if any(_is_route(text_of(cell), machines) for cell in sample):
        return Role("unknown", heading)
    # A column of formulas without results must be reported, not passed over as text.
    numbers = [0.0 if cell == UNCALCULATED else size_of(cell) for cell in sample]
    is_mostly_text = numbers.count(None) > len(numbers) / 2
    is_row_counter = not heading and _counts_up(numbers)
    if not sample or is_mostly_text or is_row_counter:
        return Role("skip", heading)
    return Role("unknown", heading)


def _is_route(text: str, machines: set[str]) -> bool:
    stops = stops_of(text)
    return len(stops) > 1 and any(_bare_name(stop) in machines for stop in stops)


def _bare_name(machine: str) -> str:
    return stated_in(machine).name.casefold()


def _counts_up(numbers: list[float | None]) -> bool:
    """Return whether there are several numbers, and they count up from 0 or from 1."""
    if len(numbers) < 2:
        return False
    return any(numbers == list(range(start, start + len(numbers))) for start in (0, 1))


def _assign_machine_units(roles: list[Role]) -> None:
    """Give each time column the unit that its heading states."""
    names = {index: role.name for index, role in enumerate(roles) if role.kind == "time"}
    for index, unit in zip(names, units_of(list(names.values())), strict=True):
        roles[index] = replace(roles[index], unit=unit)


def _assign_setup_and_wait_units(roles: list[Role]) -> None:
    """Give each set-up and wait column the unit of the machine with its name, or else the one it states.

    Such a column repeats its machine's name, so it is no evidence on whether that name ends in a unit.
    """
    machine_units = {role.name.casefold(): role.unit for role in roles if role.kind == "time"}
    kinds = [kind for kind, declaration in COLUMNS.items() if declaration.unit == "time" and kind != "time"]
    for index, role in enumerate(roles):
        if role.kind in kinds:
            [own_unit] = units_of([role.name])
            roles[index] = replace(role, unit=machine_units.get(role.name.casefold(), own_unit))
