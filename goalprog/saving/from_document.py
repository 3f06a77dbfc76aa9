"""Reading a project from its document: the dicts and lists that were saved as JSON.

Every released version of the format must stay readable. A document may have been edited by hand, so every
value is checked.
"""

import math
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from goalprog.dates.calendar import Calendar
from goalprog.dates.typed import moment_of
from goalprog.engine.frontiers.pricing import Pricing
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import Targets
from goalprog.project import LONGEST_PLANT_NAME, Change, Project
from goalprog.saving.json_fields import damaged, dataclass_from, one_of, optional, required
from goalprog.saving.stored_decisions import decision_inputs_from
from goalprog.saving.stored_releases import release_from
from goalprog.saving.stored_updates import update_from
from goalprog.saving.to_document import AS_THE_SHOP, FORMAT, STORED_GROUPS, VERSION, stored_name
from goalprog.tables.columns import (
    FAMILY,
    FURTHER_GROUPS,
    INCOME,
    LOTS,
    NAMES,
    PRICE,
    SET_FOR,
    SINGULAR,
    Column,
    Group,
    Key,
    declared,
)
from goalprog.tables.draft import Draft, check_rows, check_size
from goalprog.tables.text import Entry, shortened, tidy_name
from goalprog.tables.units import LONGEST_CURRENCY, TIME_UNITS, Units
from goalprog.whatif.changes import MOST_CHANGES
from goalprog.whatif.scenarios import pinning
from models.errors import InputError
from models.shop_types import SHOP_TYPES

# This is more than can be typed, since the app adds to names, as in "My plant (2)".
_LONGEST_STORED_NAME = 2 * LONGEST_PLANT_NAME
_LONGEST_TEXT_ENTRY = 200
_FIRST_VERSION_WITH_OPTIONAL_COLUMNS = 2
_FIRST_VERSION_WITH_FURTHER_TABLES = 4
_COLUMNS_OF_VERSION_4 = (FAMILY, LOTS, SET_FOR)
_FIRST_VERSION_WITH_HOURS_AND_RELEASES = 5
_MACHINE_HOURS = Key("hours", "machines")


def project_from(document: Any) -> Project:
    """Return the whole project in a document. Raises InputError if it cannot be read."""
    project = _project_without_scenarios(document)
    for stored in optional(document, "scenarios", list):
        scenario = _project_without_scenarios(stored)
        project = pinning(project, scenario.name, scenario)
    if document.get("imported") == AS_THE_SHOP:
        project = replace(project, imported=project.draft)
    elif stored_tables := _since_version_5(document, "imported"):
        project = replace(project, imported=_draft(stored_tables, document["version"]))
    if stored_release := _since_version_5(document, "released"):
        frozen = _project_without_scenarios(required(stored_release, "project", dict, "the released plan"))
        project = replace(project, released=release_from(stored_release, frozen))
    return project


def _since_version_5(document: dict[str, Any], key: str) -> dict[str, Any] | None:
    """Return the object under a key, if there is one. Earlier versions passed over such a key."""
    if document["version"] < _FIRST_VERSION_WITH_HOURS_AND_RELEASES or document.get(key) is None:
        return None
    return required(document, key, dict)


def _project_without_scenarios(document: Any) -> Project:
    version = _readable_version(document)
    stored_units = required(document, "units", dict)
    stored_targets = _targets_with_goals(document)
    stored_update = _since_version_5(document, "update")
    return Project(
        name=shortened(required(document, "name", str), _LONGEST_STORED_NAME) or "My plant",
        draft=_draft(required(document, "shop", dict), version),
        units=_units(stored_units, document),
        shop_type=one_of(document, "shop_type", SHOP_TYPES),
        whole_units=required(document, "whole_units", bool),
        targets=dataclass_from(Targets, stored_targets, Targets.stated) if stored_targets else None,
        pricing=dataclass_from(Pricing, optional(document, "price_of_time", dict)),
        finish=_finish(document),
        what_if=_what_if(document),
        import_choices=_import_choices(document),
        update=update_from(stored_update) if stored_update else None,
        **decision_inputs_from(document),
    )


def _readable_version(document: Any) -> int:
    """Return the format version, after checking that this is a project and that it is not too new."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This JSON file is not a goalprog project.")
    version = required(document, "version", int)
    if version > VERSION:
        raise InputError(
            f"This project was saved by a newer goalprog, in format version {version}. "
            f"This one reads up to version {VERSION}. Update goalprog to open it."
        )
    return version


# The settings


def _targets_with_goals(document: dict[str, Any]) -> dict[str, Any] | None:
    """Return the stored fields of the targets with their further goals built, or None without targets."""
    if document.get("targets") is None:
        return None
    stored = required(document, "targets", dict)
    goals = tuple(dataclass_from(FurtherGoal, goal) for goal in optional(stored, "goals", list))
    return stored | {"goals": goals}


def _units(stored_units: dict[str, Any], document: dict[str, Any]) -> Units:
    currency = tidy_name(required(stored_units, "currency", str, within="units"))
    time_unit = one_of(stored_units, "time", TIME_UNITS)
    return Units(currency[:LONGEST_CURRENCY], time_unit, _calendar(document))


def _calendar(document: dict[str, Any]) -> Calendar | None:
    if "calendar" not in document:
        return None
    stored = required(document, "calendar", dict)
    start = required(stored, "start", str, within="calendar")
    hours = required(stored, "hours", str, within="calendar")
    calendar = Calendar.typed(start, hours, optional(stored, "days_off", list))
    if document["version"] < _FIRST_VERSION_WITH_HOURS_AND_RELEASES or "waits" not in stored:
        return calendar
    if one_of(stored, "waits", ("working", "clock")) == "clock":
        return replace(calendar, waits="clock")
    return calendar


def _finish(document: dict[str, Any]) -> datetime | None:
    text = optional(document, "finish", str)
    if not text:
        return None
    return moment_of(text, date.today())


def _what_if(document: dict[str, Any]) -> tuple[Change, ...]:
    stored_changes = optional(document, "what_if", list)
    return tuple(_change(stored) for stored in stored_changes[:MOST_CHANGES])


def _change(stored: Any) -> Change:
    kind = required(stored, "kind", str, within="what_if")
    name = required(stored, "name", str, within="what_if")
    amount = _entry(stored.get("amount"))
    if not isinstance(amount, float):
        raise damaged("'amount' in what_if must be a number")
    how = one_of(stored, "how", ("%", "+", "="))
    due = _entry(stored.get("due"))
    if isinstance(due, str):
        raise damaged("'due' in what_if must be a number")
    unit = stored.get("unit")
    if unit is not None and (type(unit) is not int or unit < 1):
        raise damaged("'unit' in what_if must be a whole number from 1")
    return Change(kind, name, how, amount, due, _entry(stored.get("at")), unit)


def _import_choices(document: dict[str, Any]) -> tuple[tuple[str, str], ...]:
    stored = optional(document, "import_choices", dict)
    return tuple((question, str(choice)) for question, choice in stored.items())


# The tables


def _draft(shop: dict[str, Any], version: int) -> Draft:
    rows = {group: required(shop, group, list, within="shop") for group in STORED_GROUPS}
    check_size(len(rows["products"]), len(rows["machines"]) + len(rows["resources"]))
    for group in FURTHER_GROUPS:
        if group in shop and version >= _first_version_with(group):
            rows[group] = required(shop, group, list, within="shop")
            check_rows(group, len(rows[group]))
    added = optional(shop, "added", list)

    columns: dict[Key, list[Entry]] = {}
    for group in rows:
        for key, cells in _columns_of(group, rows, version).items():
            has_entries = any(cell is not None for cell in cells)
            if has_entries or list(key) in added or key == NAMES[group]:
                columns[key] = cells
    if INCOME in columns and PRICE in columns:
        raise damaged("its products have both an 'income' and a 'price'")
    return Draft(columns)


def _first_version_with(further_table: Group) -> int:
    if further_table == "downtime":
        return _FIRST_VERSION_WITH_HOURS_AND_RELEASES
    return _FIRST_VERSION_WITH_FURTHER_TABLES


def _columns_of(group: Group, rows: dict[Group, list[Any]], version: int) -> dict[Key, list[Entry]]:
    """Return the cells of every column that a group could have, the empty columns included."""
    copy_counts = {}
    for column in _known_columns(group, version):
        copy_counts[column] = len(rows[column.per]) if column.per else 1
    keys = [Key(column.kind, group, index) for column, count in copy_counts.items() for index in range(count)]

    table = []
    for number, row in enumerate(rows[group], start=1):
        place = f"{SINGULAR[group]} {number}"
        cells = []
        for column, count in copy_counts.items():
            cells.extend(_cells(row, column, count, place))
        table.append(cells)
    return {key: [cells[position] for cells in table] for position, key in enumerate(keys)}


def _known_columns(group: Group, version: int) -> list[Column]:
    """Return the columns that a version had. It passed over other keys, so they still mean nothing in it."""
    columns = declared(group)
    if version < _FIRST_VERSION_WITH_HOURS_AND_RELEASES:
        columns = [column for column in columns if Key(column.kind, group) != _MACHINE_HOURS]
    if version < _FIRST_VERSION_WITH_FURTHER_TABLES:
        columns = [column for column in columns if Key(column.kind, group) not in _COLUMNS_OF_VERSION_4]
    if version < _FIRST_VERSION_WITH_OPTIONAL_COLUMNS:
        columns = [column for column in columns if column.presence != "added"]
    return columns


def _cells(row: Any, column: Column, count: int, place: str) -> list[Entry]:
    """Return a row's cells for the `count` copies of a column. `place` names the row in messages."""
    name = stored_name(column)
    if column.presence != "always" and name not in row:
        return [None] * count
    if column.unit == "text":
        return [tidy_name(required(row, name, str, within=place)) or None]
    if not column.per:
        return [_entry(row.get(name))]
    values = required(row, name, list, within=place)
    if len(values) != count:
        raise damaged(f"'{name}' in {place} must have {count} entries")
    return [_entry(value) for value in values]


def _entry(value: Any) -> Entry:
    """Return a stored value as a cell. What is not a number is kept as text, and the draft points it out."""
    if value is None:
        return None
    # isinstance would let true and false pass as numbers.
    if type(value) in (float, int) and math.isfinite(value):
        # Adding 0.0 turns an integer into a float, and -0.0 into 0.0.
        return value + 0.0
    return shortened(str(value), _LONGEST_TEXT_ENTRY) or None
