"""Giving each column of a sheet its role, from its heading and the cells below it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from goalprog.reading.headings import guessed_role, topics_of, words_in
from goalprog.reading.layout import Role
from goalprog.reading.numerals import DASH
from goalprog.reading.rough_numbers import CELLS_SAMPLED, is_number, is_number_or_uncalculated, size_of
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Sheet, text_of
from goalprog.tables.columns import COLUMNS, INCOMES
from goalprog.tables.stated_units import stated_in, time_unit_of, units_of, without_per
from goalprog.tables.vocabulary import documented_heading
from models.plant.routes import stops_of

# Documented headings that are also everyday words, and may mean something else in a table of the user's own.
_EVERYDAY_KINDS = ("price", "cost", "step", "transfer")


class _SheetColumn(NamedTuple):
    """A column's heading and the cells below it."""

    heading: str
    cells: Sequence[Cell]


class _ProductColumnScore(NamedTuple):
    """How much a column looks like the products' names. The first field counts most."""

    is_filled: bool
    is_headed_as_names: bool = False
    has_words_under_fitting_heading: bool = False
    word_count: int = 0


def guess_roles(sheet: Sheet, heading_row: int, needs_times: bool = True) -> list[Role]:
    """Return a role for each column of a sheet. Those that no documented heading gives are guesses."""
    columns = [_SheetColumn(text_of(cells[heading_row]), cells[heading_row + 1 :]) for cells in sheet.columns]
    roles = _roles_from_headings(columns, needs_times)
    _assign_product_column(roles, columns)
    _skip_repeated_guesses(roles)
    _assign_machine_units(roles, columns)
    _assign_setup_and_wait_units(roles)
    return roles


def _roles_from_headings(columns: Sequence[_SheetColumn], needs_times: bool) -> list[Role]:
    """Return the role that each column's documented heading gives it, or else a guess."""
    roles = []
    documented_kinds: dict[int, str] = {}
    for index, column in enumerate(columns):
        documented = documented_heading(column.heading)
        if documented:
            kind, name = documented
            documented_kinds[index] = kind
            roles.append(Role(kind, name))
        else:
            roles.append(_guess_role(column))

    has_guessed_income = any(role.kind == "income" and role.is_guess for role in roles)
    lacks_times = needs_times and {"time", "use"}.isdisjoint(documented_kinds.values())
    for index in _misleading_optional_columns(columns, documented_kinds, has_guessed_income, lacks_times):
        roles[index] = _guess_role(columns[index])
    return roles


def _misleading_optional_columns(
    columns: Sequence[_SheetColumn],
    documented_kinds: dict[int, str],
    has_guessed_income: bool,
    lacks_times: bool,
) -> list[int]:
    """Return the columns with an optional heading by which the table may mean something else."""
    has_income = "income" in documented_kinds.values()
    has_margin = has_guessed_income and not has_income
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
        # A margin has had its costs taken off already.
        is_part_of_margin = has_margin and kind in ("price", "cost")
        if is_everyday_word or holds_remarks or is_unused_price or is_part_of_margin:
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
    return "%" in heading or any(time_unit_of(word) for word in words_in(heading))


def _guess_role(column: _SheetColumn) -> Role:
    """Return the likeliest role of a column by itself. One without numbers is a route or is skipped."""
    heading = column.heading
    sample = [cell for cell in column.cells if cell != ""][:CELLS_SAMPLED]
    if "route" in topics_of(heading) and any(len(stops_of(text_of(cell))) > 1 for cell in sample):
        return Role("route", is_guess=True)
    # A column of formulas without results must be reported, not passed over as text.
    numbers = [0.0 if cell == UNCALCULATED else size_of(cell) for cell in sample]
    is_mostly_text = numbers.count(None) > len(numbers) / 2
    is_row_counter = not heading and _counts_up(numbers)
    if not sample or is_mostly_text or is_row_counter:
        return Role("skip", heading)
    return guessed_role(heading, has_durations=any(_is_duration(cell) for cell in sample))


def _counts_up(numbers: list[float | None]) -> bool:
    """Return whether there are several numbers, and they count up from 0 or from 1."""
    if len(numbers) < 2:
        return False
    return any(numbers == list(range(start, start + len(numbers))) for start in (0, 1))


def _is_duration(cell: Cell) -> bool:
    if isinstance(cell, Measure):
        return bool(time_unit_of(without_per(cell.unit)))
    return isinstance(cell, timedelta) or ":" in str(cell)


def _assign_product_column(roles: list[Role], columns: Sequence[_SheetColumn]) -> None:
    """If no column holds the products' names yet, give that role to the likeliest of the skipped ones."""
    if any(role.kind == "product" for role in roles):
        return
    skipped = [index for index, role in enumerate(roles) if role.kind == "skip"]
    if skipped:
        likeliest = max(skipped, key=lambda index: _product_column_score(columns[index]))
        roles[likeliest] = Role("product", is_guess=True)


def _product_column_score(column: _SheetColumn) -> _ProductColumnScore:
    names = {cell for cell in column.cells if cell != ""}
    if not names:
        return _ProductColumnScore(is_filled=False)
    word_count = len([name for name in names if not is_number(name)])
    topics = topics_of(column.heading)
    return _ProductColumnScore(
        is_filled=True,
        is_headed_as_names="product" in topics and "code" not in topics,
        has_words_under_fitting_heading=word_count > 0 and ("product" in topics or "code" in topics),
        word_count=word_count,
    )


def _skip_repeated_guesses(roles: list[Role]) -> None:
    """Skip guessed columns of a kind that a table has only one of, if a better one is there.

    A documented heading beats a guess, and a margin beats a price. A guessed price that wins is the income.
    """
    single_kinds = [kind for kind, declaration in COLUMNS.items() if not declaration.per]
    for kind in single_kinds:
        rival_kinds = INCOMES if kind == "income" else (kind,)
        rivals: list[int] = []
        for rival_kind in rival_kinds:
            rivals += [index for index, role in enumerate(roles) if role.kind == rival_kind]
        rivals.sort(key=lambda index: roles[index].is_guess)
        for index in rivals:
            if roles[index].is_guess:
                roles[index] = replace(roles[index], kind=kind if index == rivals[0] else "skip")


def _assign_machine_units(roles: list[Role], columns: Sequence[_SheetColumn]) -> None:
    """Give each time column that has no unit yet the one that its heading states."""
    headings = {
        index: columns[index].heading if role.is_guess else role.name
        for index, role in enumerate(roles)
        if role.kind == "time"
    }
    units = units_of(list(headings.values()))
    for (index, heading), unit in zip(headings.items(), units, strict=True):
        role = roles[index]
        if unit and not role.unit:
            name = stated_in(heading).name if role.is_guess else heading
            roles[index] = replace(role, name=name or heading, unit=unit)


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
