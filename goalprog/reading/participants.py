"""A table of people's targets, for a compromise."""

import os
import re
from typing import Any

from goalprog.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.reading.entries import RECALCULATE, Entries
from goalprog.reading.frames import frame_sheet
from goalprog.reading.hidden import hidden_notes
from goalprog.reading.layout import Layout, Role
from goalprog.reading.numerals import Decimal, numeral
from goalprog.reading.opening import code_page_note, open_content, read_bytes
from goalprog.reading.sheet import UNCALCULATED, Sheet, text_of
from goalprog.reading.stated_units import stated_in
from goalprog.table.columns import Key
from goalprog.table.draft import LONGEST_NAME, shortened
from goalprog.table.units import MINUTES, Units
from goalprog.table.vocabulary import is_total, unmarked
from models.errors import InputError, listing

# Each is read like the shop table's column of this kind, so money and durations may carry their units.
KINDS = {
    "participant": "product",
    "income": "income",
    "makespan": "time",
    "finish": "route",
    "income_weight": "use",
    "makespan_weight": "use",
}
NEEDED = ("participant", "income", "makespan")
COLUMNS = "The headings are participant, income, makespan or finish, income_weight, makespan_weight."


def read_participants(
    path: str | os.PathLike[str],
    decimal: Decimal | None = None,
    units: Units = Units(),  # noqa: B008
    encoding: str | None = None,
) -> tuple[list[Participant], list[str]]:
    """The people, and notes on what was left out. Durations are converted to the shop's time unit."""
    content = read_bytes(path)
    try:
        opened, code_page = open_content(content, encoding, COLUMNS)
        people, notes = _read(_layout(opened if isinstance(opened, list) else []), decimal, units)
        return people, [f"{path}: {code_page_note(code_page)}", *notes] if code_page else notes
    except InputError as error:
        raise InputError(f"In the targets table {path}:\n{error}") from None


def participants_in(frame: Any, units: Units) -> tuple[list[Participant], list[str]]:
    """The same from a DataFrame."""
    return _read(_layout([frame_sheet(frame)]), None, units)


def _heading(text: str) -> str:
    return re.sub(r"[ -]", "_", re.sub(r" ?[(\[].*[)\]]$", "", text).lower())


def _layout(sheets: list[Sheet]) -> Layout:
    for sheet in sheets:
        for place, cells in enumerate(sheet.rows):
            headings = [_heading(text_of(cell)) for cell in cells]
            if "participant" in headings:
                if sheet.read_whole:
                    return _layout([sheet.whole])
                given = [*headings, "makespan"] if "finish" in headings else headings
                faults = [f"There is no {name} column." for name in NEEDED if name not in given]
                faults += [f"There are two {name} columns." for name in KINDS if headings.count(name) > 1]
                if faults:
                    raise InputError(listing([*faults, COLUMNS]))
                roles = tuple(
                    Role(KINDS.get(heading, "skip"), heading, stated_in(text_of(cell)).unit)
                    for heading, cell in zip(headings, cells, strict=True)
                )
                return Layout(
                    sheet, place, roles, dict.fromkeys(range(place + 1, len(sheet.rows)), "product")
                )
    raise InputError(f"There is no participant column. {COLUMNS}")


def _read(layout: Layout, decimal: Decimal | None, units: Units) -> tuple[list[Participant], list[str]]:
    sheet, totals = layout.sheet, [row for row in layout.row_kinds if is_total(layout.label(row))]
    rows = [row for row in layout.row_kinds if row not in totals]
    if not 0 < len(rows) <= MOST_PARTICIPANTS:
        raise InputError(f"It has {len(rows):,} participants, and must have 1 to {MOST_PARTICIPANTS}.")
    entries = Entries(layout, decimal, units.time if units.time in MINUTES else None)
    faults = [
        f"{question} Say which with --{option.replace('_', '-')}."
        for option, question in entries.questions.items()
    ]
    # An unquoted 220,000 pushes a row's numbers one column on, the last of them out of the table.
    faults += [
        f"{layout.place(row, column)}: it has no heading. A number with a comma needs quotes around it."
        for column in layout.columns("skip")
        for row in rows
        if not layout.heading(column) and numeral(text_of(sheet.rows[row][column]))
    ]
    (names,) = layout.columns("product")
    people: dict[str, Participant | None] = {}
    for row in rows:
        name, numbers, before = unmarked(text_of(sheet.rows[row][names])), {}, len(faults)
        if not 0 < len(name) <= LONGEST_NAME or name in people:
            cause = "used twice" if name and name in people else "too long" if name else "missing"
            faults.append(f"{layout.place(row, names)}: the name is {cause}.")
        if name == UNCALCULATED:
            faults.append(f"{layout.place(row, names)}: {RECALCULATE}")
        for column in layout.columns("route"):
            try:
                numbers["makespan"] = units.time_until(text_of(sheet.rows[row][column]))
            except InputError as error:
                if sheet.rows[row][column] != "" or not layout.columns("time"):
                    faults.append(f"{layout.place(row, column)}: {error}")
        for column in layout.columns("income", "time", "use"):
            role = layout.roles[column]
            field, (entry,) = role.name, entries.column(column, [row], Key(role.kind))
            if entry is not None and field in numbers:
                faults.append(f"{layout.place(row, column)}: give a makespan or a finish, not both.")
            elif isinstance(entry, float):
                numbers[field] = entry
            elif entry and (why := entries.cause(column, entry)) != "":
                why = why or f"'{shortened(entry)}' is not a number."
                faults.append(f"{layout.place(row, column)}: {why}")
            elif not entry and field in NEEDED and field not in numbers:
                faults.append(f"{layout.place(row, column)}: the cell is empty.")
        people[name] = None
        if len(faults) == before and not entries.questions:
            try:
                people[name] = Participant(name, **numbers, finish=None)
            except InputError as error:
                faults.append(f"{sheet.row_name(row, name)}: {error}")
    if faults:
        raise InputError(listing(faults))
    lines = [sheet.column_name(column, layout.heading(column)) for column in layout.columns("skip")]
    lines += [sheet.row_name(row, layout.label(row)) for row in totals]
    left_out = [f"{line} of the targets table was left out." for line in lines]
    return [*filter(None, people.values())], [*left_out, *hidden_notes(layout), *entries.notes]
