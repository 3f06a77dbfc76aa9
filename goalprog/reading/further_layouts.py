"""Laying out a plant's further tables: which row has the headings, and what each row and column holds."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from goalprog.reading.downtime_cells import time_of_day
from goalprog.reading.guessing import ROWS_SEARCHED
from goalprog.reading.layout import Layout, Role, RowKind
from goalprog.reading.numerals import is_currency
from goalprog.reading.rough_numbers import is_number
from goalprog.reading.sheet import Cell, Sheet, text_of
from goalprog.tables.columns import DOWN_FROM, DOWN_TO, FURTHER_GROUPS, HOURS, Group, Key, declared
from goalprog.tables.files import heading_of
from goalprog.tables.machine_hours import why_no_hours
from goalprog.tables.stated_units import PIECES, is_rate, stated_in, time_unit_of, without_per
from goalprog.tables.vocabulary import is_total

# The tables beside the shop table, in the order in which they are read.
FURTHER_TABLES: tuple[Group, ...] = ("operations", "machines", "changeovers", "orders", "downtime")

# For the machines table, the other headings that a column may have. The others declare their own.
_MACHINE_SYNONYMS = {
    "name": "station|work ?cent(re|er)|machine name",
    "machines": "number of machines",
    "set for": "setup for",
    "hours": "(working|work|own|opening|operating|shift) (hours|times?)|shifts?( pattern)?|calendar",
}
_LONGEST_HEADING = 100
_REMARKS = re.compile(r"(?i)(remark|note|comment)s?")
# As in "Mon-Fri 9-5", which is meant as working hours even though it cannot be read.
_PERIOD = re.compile(r"\d ?[-\u2013] ?\d")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
# As in "late cost per hour" and "price/unit".
_PER_SOMETHING = re.compile(r"(?: per | ?/ ?)(\w+)\.?")
# As in "From \ To" and "to / from", in the corner of a grid.
_FROM_AND_TO = re.compile(r"(from|to)\W+(from|to)\b")


def required_kinds(group: Group) -> list[str]:
    """Return the kinds of column that a further table cannot do without."""
    if group == "machines":
        return ["name"]
    return [column.kind for column in declared(group) if column.presence == "always"]


# The heading of each further table's first column.
FIRST_HEADINGS: dict[str, str] = {
    group: heading_of(Key(required_kinds(group)[0], group)) for group in FURTHER_TABLES
}


def missing_headings(layout: Layout) -> list[str]:
    """Return the headings of the required columns that a further table lacks. A grid has no "to"."""
    missing = [kind for kind in required_kinds(layout.group) if not layout.columns(kind)]
    if is_grid(layout):
        return []
    return [heading_of(Key(kind, layout.group)) for kind in missing]


def is_grid(layout: Layout) -> bool:
    """Return whether a table of changeovers has a column for each family, and not a row for each change."""
    return layout.group == "changeovers" and any(role.kind == "time" and role.name for role in layout.roles)


def further_layout(sheet: Sheet, group: Group) -> Layout:
    """Return the layout of a sheet as a further table. It may lack required columns."""
    rows = range(min(len(sheet.rows), ROWS_SEARCHED))
    heading_row = max(rows, key=lambda row: len({role.kind for role in _roles(sheet, row, group)} - {"skip"}))
    layout = Layout(sheet, heading_row, _roles(sheet, heading_row, group), {}, group)
    if group == "changeovers" and missing_headings(layout):
        layout = next(filter(None, (_grid_layout(sheet, row) for row in rows)), layout)
    layout = _with_merged_names(layout)
    return _with_row_of_units(replace(layout, row_kinds=_row_kinds(layout)))


def _roles(sheet: Sheet, row: int, group: Group) -> tuple[Role, ...]:
    """Return the roles that a row of headings gives. A documented heading goes before a synonym of it."""
    roles = [_role_of(cell, group) for cell in sheet.rows[row]]
    documented = {role.kind for role in roles if not role.is_synonym}
    for column, role in enumerate(roles):
        if role.is_synonym and not _bears_out(
            sheet.columns[column][row + 1 :], Key(role.kind, group), documented
        ):
            roles[column] = Role("skip")
    return tuple(roles)


def _bears_out(cells: Sequence[Cell], key: Key, documented: set[str]) -> bool:
    """Return whether a column with these cells is what a synonym in its heading suggests."""
    if key.kind in documented:
        # Beside "from", a column "from time" adds the time of day.
        return key in (DOWN_FROM, DOWN_TO) and any(map(time_of_day, cells))
    if key == HOURS:
        # "Shifts" may as well be their number, and "operating hours" the reading of a meter.
        texts = (cell for cell in cells if isinstance(cell, str) and cell)
        return any(_PERIOD.search(text) or not why_no_hours(text) for text in texts)
    return True


@lru_cache(maxsize=4096)
def _role_of(cell: Cell, group: Group) -> Role:
    """Return the role of a column with this heading."""
    heading = text_of(cell)
    if not isinstance(cell, str) or len(heading) > _LONGEST_HEADING:
        return Role("skip")
    stated = stated_in(heading)
    for words in dict.fromkeys([_plain_words(heading), _plain_words(stated.name)]):
        for column in declared(group):
            key = Key(column.kind, group)
            synonyms = column.synonyms if group in FURTHER_GROUPS else _MACHINE_SYNONYMS.get(key.kind, "")
            is_documented = words.replace(" ", "") == heading_of(key).replace(" ", "")
            if is_documented or (synonyms and re.fullmatch(synonyms, words)):
                return Role(key.kind, unit=_unit_in(heading, key), is_synonym=not is_documented)
    return Role("skip")


def _plain_words(heading: str) -> str:
    """Return a heading in small letters, without its unit, its currency and its punctuation."""
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).lower().replace("set-up", "setup").replace("_", " ")
    text = _PER_SOMETHING.sub(" ", _BRACKETS.sub(" ", text))
    words = re.split(r"[\s.,:?*-]+", text)
    return " ".join(word for word in words if word and not is_currency(word))


def _unit_in(heading: str, key: Key) -> str:
    """Return the time unit that a column's numbers are in, or for money the one that they are per."""
    if key.unit == "money":
        units = map(time_unit_of, _PER_SOMETHING.findall(heading.lower().replace("_", " ")))
        return next(filter(None, units), "")
    if key.unit in ("time", "moment") and not is_rate(heading):
        return stated_in(heading).unit
    return ""


def _grid_layout(sheet: Sheet, row: int) -> Layout | None:
    """Return the layout of changeovers as a grid with its families in this row, or None if it is none.

    The corner says "from", or else some of the names in the row come again below it.
    """
    headings = [text_of(cell) for cell in sheet.rows[row]]
    has_machines = _role_of(headings[0], "changeovers").kind == "machine"
    first = int(has_machines)
    if len(headings) < first + 2 or row + 1 == len(sheet.rows):
        return None
    corner, *families = headings[first:]
    names_below = {text_of(cell).casefold() for cell in sheet.columns[first][row + 1 :]} - {""}
    has_same_names = any(stated_in(name).name.casefold() in names_below for name in families)
    is_list = any(_role_of(name, "changeovers").kind in ("to", "time") for name in families)
    says_from = corner.lower().startswith("from") and any(families)
    if is_list or not (has_same_names or says_from):
        return None

    # "To \ From" turns the grid round.
    sides = _FROM_AND_TO.match(corner.lower())
    rows_are_to = sides[1] == "to" if sides else _plain_words(corner) == "to"
    unit = stated_in(corner).unit or time_unit_of(corner)
    roles = [Role("machine")] * first + [Role("to" if rows_are_to else "from")]
    roles += [_grid_role(name, unit, names_below) for name in families]
    layout = Layout(sheet, row, tuple(roles), {}, "changeovers")
    return layout if is_grid(layout) else None


def _grid_role(heading: str, unit: str, families: set[str]) -> Role:
    """Return the role of a grid's column. Its heading may have a unit after the family's name."""
    holds_remarks = heading.casefold() not in families and _REMARKS.fullmatch(heading)
    if not heading or holds_remarks or is_total(heading):
        return Role("skip")
    stated = stated_in(heading)
    if heading.casefold() not in families and stated.name.casefold() in families:
        return Role("time", stated.name, stated.unit)
    return Role("time", heading, unit)


def _with_merged_names(layout: Layout) -> Layout:
    """Return the layout with each text that is merged down, such as a product's name, in all of its rows."""
    sheet = layout.sheet
    if not sheet.merged_down:
        return layout
    rows = [list(cells) for cells in sheet.rows]
    for top, bottom, column_number in sheet.merged_down:
        if sheet.row_at.get(top, 0) > layout.heading_row and column_number in sheet.column_at:
            for number in sheet.row_at.keys() & range(top, min(bottom, sheet.row_numbers[-1]) + 1):
                rows[sheet.row_at[number]][sheet.column_at[column_number]] = sheet.at(top, column_number)
    return replace(layout, sheet=replace(sheet, rows=rows))


def _with_row_of_units(layout: Layout) -> Layout:
    """Return the layout with the time units from the row below its headings, if that row has only units."""
    row = layout.heading_row + 1
    if row not in layout.row_kinds or is_grid(layout):
        return layout
    roles = list(layout.roles)
    for column, role in enumerate(layout.roles):
        text = text_of(layout.sheet.rows[row][column]).strip("()[]")
        if not text or role.kind == "skip":
            continue
        key = Key(role.kind, layout.group)
        unit = _unit_in(f"{heading_of(key)} ({text})", key)
        is_plain_unit = is_currency(without_per(text)) or text.lower() in PIECES
        if key.unit == "text" or not (unit or is_plain_unit) or any(map(str.isdigit, text)):
            return layout
        roles[column] = replace(role, unit=role.unit or unit)
    return replace(layout, roles=tuple(roles), row_kinds={**layout.row_kinds, row: "units"})


def _row_kinds(layout: Layout) -> dict[int, RowKind]:
    """Return the kind of each row below the headings: "product" to be read, or else "total" or "text"."""
    rows = layout.sheet.rows
    used = [column for column, role in enumerate(layout.roles) if role.kind != "skip"]
    text_columns = [column for column in used if column not in set(layout.number_columns())]
    headings = [rows[layout.heading_row][column] for column in used]
    kinds = {}
    for row in range(layout.heading_row + 1, len(rows)):
        cells = [rows[row][column] for column in used]
        names = [rows[row][column] for column in text_columns if rows[row][column] != ""]
        if cells == headings or _is_remark(cells, layout):
            kinds[row] = "text"
        elif len(names) == 1 and is_total(text_of(names[0])):
            kinds[row] = "total"
        else:
            kinds[row] = "product"
    return kinds


def _is_remark(cells: Sequence[Cell], layout: Layout) -> bool:
    """Return whether a row has a single text at most. In a list of machines or a grid that is a name."""
    filled = len(cells) - cells.count("")
    if filled != 1:
        return filled == 0
    [cell] = (cell for cell in cells if cell != "")
    if layout.group == "machines" or is_grid(layout):
        return str(cell).startswith("# ")
    return not is_number(cell)
