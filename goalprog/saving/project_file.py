"""A project as JSON, described in docs/saving.md. Every released version must stay readable."""

import json
import math
from dataclasses import MISSING, asdict, fields
from datetime import date
from typing import Any

from goalprog.dates.calendar import Calendar
from goalprog.dates.typed import moment_of
from goalprog.frontiers.pricing import Pricing
from goalprog.goals.further import FurtherGoal
from goalprog.goals.targets import Targets
from goalprog.project import LONGEST_PLANT_NAME, Change, Project
from goalprog.table.columns import GROUPS, INCOME, MAIN_COLUMNS, NAMES, PRICE, Column, Group, Key, declared
from goalprog.table.draft import MOST_CELLS, Draft, Entry, check_size, shortened, shown, tidy_name
from goalprog.table.units import LONGEST_CURRENCY, TIME_UNITS, Units
from goalprog.whatif.changes import MOST_CHANGES
from goalprog.whatif.scenarios import pinning
from models.errors import InputError
from models.shop_types import SHOP_TYPES

FORMAT = "goalprog project"
VERSION = 2
_KINDS = {str: "text", bool: "true or false", int: "a whole number", list: "a list", dict: "an object"}


def project_json(project: Project) -> str:
    """One product to a line, so that two versions of a file can be compared."""

    def dump(value: Any, depth: int = 0) -> str:
        if depth > 2 or not isinstance(value, dict | list) or not value:
            return json.dumps(value, ensure_ascii=False)
        if isinstance(value, dict):
            brackets, items = "{}", [f"{dump(key)}: {dump(item, depth + 1)}" for key, item in value.items()]
        else:
            brackets, items = "[]", [dump(item, depth + 1) for item in value]
        new_line = "\n" + "  " * depth
        return brackets[0] + ",".join(f"{new_line}  {item}" for item in items) + new_line + brackets[1]

    return dump(document_of(project)) + "\n"


def document_of(project: Project) -> dict[str, Any]:
    scenarios = [*map(document_of, project.scenarios)]
    return settings_of(project) | {"shop": table_of(project.draft)} | {"scenarios": scenarios}


def settings_of(project: Project) -> dict[str, Any]:
    """All but the table and the scenarios, which are large and change less often."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": project.name,
        "units": {"currency": project.units.currency, "time": project.units.time},
        "shop_type": project.shop_type,
        "whole_units": project.whole_units,
        "targets": project.targets and asdict(project.targets),
        "price_of_time": asdict(project.pricing),
    } | {key: value for key, value in _extras(project).items() if value}


def _extras(project: Project) -> dict[str, Any]:
    calendar = project.units.calendar
    return {
        "calendar": calendar
        and {
            "start": calendar.start.isoformat(timespec="minutes"),
            "hours": calendar.hours,
            "days_off": [day.isoformat() for day in calendar.days_off],
        },
        "finish": project.finish and project.finish.isoformat(timespec="minutes"),
        "what_if": [change._asdict() for change in project.what_if],
        "import_choices": dict(project.import_choices),
    }


def table_of(draft: Draft) -> dict[str, Any]:
    table: dict[str, Any] = {group: _stored_rows(draft, group) for group in (*MAIN_COLUMNS, "products")}
    # The rows cannot tell an optional column that is still empty from one that is not there.
    added = [[*key] for key in draft.columns if key.column.presence == "added"]
    return table | ({"added": added} if added else {})


def _stored_rows(draft: Draft, group: Group) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in draft.names(group)]
    for column in declared(group):
        keys = draft.copies(column.kind, group)
        if keys and not any(key in draft.columns for key in keys):
            continue
        for row, cells in zip(rows, draft.rows_of(keys) or [()] * len(rows), strict=True):
            if column.presence == "always" or any(cell is not None for cell in cells):
                stored = [*map(shown, cells)] if column.unit == "text" else cells
                row[column.stored_as or column.kind] = stored if column.per else stored[0]
    return rows


def project_from_json(text: str) -> Project:
    if text.count(",") > 2 * MOST_CELLS:
        raise InputError(f"The project file has more than {MOST_CELLS:,} cells.")
    try:
        return project_from(json.loads(text, parse_constant=str))
    except json.JSONDecodeError as error:
        raise _damaged(f"line {error.lineno}, column {error.colno} is not valid JSON") from None
    except (RecursionError, OverflowError):
        raise _damaged("it holds something far too large") from None
    except ValueError as error:
        raise error if isinstance(error, InputError) else _damaged("it holds a number far too long") from None


def project_from(document: Any, is_scenario: bool = False) -> Project:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This JSON file is not a goalprog project.")
    version = _field(document, "version", int)
    if version > VERSION:
        raise InputError(
            f"This project was saved by a newer goalprog, in format version {version}. "
            f"This one reads up to version {VERSION}. Update goalprog to open it."
        )
    units = _field(document, "units", dict)
    targets = None if document.get("targets") is None else _field(document, "targets", dict)
    goals = tuple(_built(FurtherGoal, goal) for goal in _optional(targets or {}, "goals", list))
    project = Project(
        shortened(_field(document, "name", str), 2 * LONGEST_PLANT_NAME) or "My plant",
        _draft(_field(document, "shop", dict), version),
        Units(
            tidy_name(_field(units, "currency", str, "units"))[:LONGEST_CURRENCY],
            _choice(units, "time", TIME_UNITS),
            _calendar(_field(document, "calendar", dict)) if "calendar" in document else None,
        ),
        _choice(document, "shop_type", SHOP_TYPES),
        _field(document, "whole_units", bool),
        None if targets is None else _built(Targets, targets | {"goals": goals}),
        _built(Pricing, _optional(document, "price_of_time", dict)),
        finish=moment_of(it, date.today()) if (it := _optional(document, "finish", str)) else None,
        what_if=tuple(map(_change, _optional(document, "what_if", list)[:MOST_CHANGES])),
        import_choices=tuple(
            (key, str(it)) for key, it in _optional(document, "import_choices", dict).items()
        ),
    )
    for scenario in [] if is_scenario else _optional(document, "scenarios", list):
        state = project_from(scenario, is_scenario=True)
        project = pinning(project, state.name, state)
    return project


def _calendar(stored: dict[str, Any]) -> Calendar:
    start, hours = (_field(stored, key, str, "calendar") for key in ("start", "hours"))
    return Calendar.typed(start, hours, _optional(stored, "days_off", list))


def _change(stored: Any) -> Change:
    kind, name = (_field(stored, key, str, "what_if") for key in ("kind", "name"))
    if not isinstance(amount := _entry(stored.get("amount")), float):
        raise _damaged("'amount' in what_if must be a number")
    return Change(kind, name, _choice(stored, "how", ("%", "+", "=")), amount)


def _damaged(cause: str) -> InputError:
    return InputError(f"The project file is damaged: {cause}.")


def _field(holder: Any, key: str, kind: type, within: str = "") -> Any:
    value = holder.get(key) if isinstance(holder, dict) else None
    if type(value) is not kind:
        place = f" in {within}" if within else ""
        raise _damaged(f"'{key}'{place} must be {_KINDS[kind]}")
    return value


def _choice(holder: dict[str, Any], key: str, choices: Any) -> str:
    if _field(holder, key, str) not in choices:
        raise _damaged(f"'{key}' must be one of {', '.join(choices)}")
    return holder[key]


def _optional(holder: dict[str, Any], key: str, kind: type) -> Any:
    return _field(holder, key, kind) if key in holder else kind()


def _built(kind: Any, document: Any) -> Any:
    """A dataclass that checks its own fields."""
    given = document if isinstance(document, dict) else {}
    try:
        return kind(
            **{f.name: given.get(f.name) for f in fields(kind) if f.name in given or f.default is MISSING}
        )
    except InputError as error:
        raise _damaged(str(error)[0].lower() + str(error)[1:-1]) from None


def _entry(value: Any) -> Entry:
    """Whatever is not a number is kept as text, and the draft points it out."""
    if type(value) in (float, int) and math.isfinite(value):
        return value + 0.0
    return None if value is None else shortened(str(value), 200) or None


def _draft(shop: dict[str, Any], version: int) -> Draft:
    rows = {group: _field(shop, group, list, "shop") for group in (*MAIN_COLUMNS, "products")}
    check_size(len(rows["products"]), len(rows["machines"]) + len(rows["resources"]))
    columns: dict[Key, tuple[Entry, ...]] = {}
    added = _optional(shop, "added", list)
    for group in GROUPS:
        # Version 1 had no optional columns, and passed over keys that it did not know.
        known = [it for it in declared(group) if version > 1 or it.presence != "added"]
        widths = [(it, len(rows[it.per]) if it.per else 1) for it in known]
        keys = [Key(it.kind, group, of) for it, width in widths for of in range(width)]
        table = [
            [cell for it, width in widths for cell in _cells(row, it, width, f"{group[:-1]} {number}")]
            for number, row in enumerate(rows[group], 1)
        ]
        for place, key in enumerate(keys):
            cells = tuple(row[place] for row in table)
            if [*key] in added or any(cell is not None for cell in cells) or key == NAMES[group]:
                columns[key] = cells
    if INCOME in columns and PRICE in columns:
        raise _damaged("its products have both an 'income' and a 'price'")
    return Draft(columns)


def _cells(row: Any, column: Column, width: int, place: str) -> list[Entry]:
    key = column.stored_as or column.kind
    is_optional = column.presence != "always"
    if column.unit == "text":
        return [tidy_name(_optional(row, key, str) if is_optional else _field(row, key, str, place)) or None]
    if not column.per or (is_optional and key not in row):
        return [_entry(row.get(key))] * width
    if len(_field(row, key, list, place)) != width:
        raise _damaged(f"'{key}' in {place} must have {width} entries")
    return [*map(_entry, row[key])]
