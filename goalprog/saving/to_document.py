"""Turning a project into its document: the dicts and lists that are saved as JSON.

The keys and their order are a stored format, which docs/saving.md describes.
"""

from dataclasses import asdict
from typing import Any

from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.targets import Targets
from goalprog.project import Change, Project
from goalprog.replanning.release import Release
from goalprog.saving.stored_decisions import stored_decision_inputs
from goalprog.saving.stored_releases import stored_release
from goalprog.saving.stored_updates import stored_update
from goalprog.tables.columns import Column, Group, declared
from goalprog.tables.draft import Draft
from goalprog.tables.text import Entry, shown

FORMAT = "goalprog project"
VERSION = 6
# What a project file has under "imported" while its tables are still those that were imported.
AS_THE_SHOP = "shop"
# The lists of a shop table, in the order in which they are stored.
STORED_GROUPS: tuple[Group, ...] = ("machines", "resources", "products")


def document_of(project: Project) -> dict[str, Any]:
    """Return the document of a project. Each of its scenarios is a document of the same form.

    The released plan is left out, since only the plant itself keeps one, and no scenario or workshop room.
    """
    document = settings_of(project)
    document["shop"] = table_of(project.draft)
    if project.update:
        document["update"] = stored_update(project.update)
    document["scenarios"] = [document_of(scenario) for scenario in project.scenarios]
    return document


def release_of(release: Release) -> dict[str, Any]:
    """Return what a document has under "released": the plan, and the project that it was made for."""
    return stored_release(release) | {"project": document_of(release.project)}


def settings_of(project: Project) -> dict[str, Any]:
    """Return a document without its tables, update and scenarios, which are large and change less often."""
    settings: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "name": project.name,
        "units": {"currency": project.units.currency, "time": project.units.time},
        "shop_type": project.shop_type,
        "whole_units": project.whole_units,
        "targets": _stored_targets(project.targets) if project.targets else None,
        "price_of_time": asdict(project.pricing),
    }
    if project.units.calendar:
        settings["calendar"] = _stored_calendar(project.units.calendar)
    if project.finish:
        settings["finish"] = project.finish.isoformat(timespec="minutes")
    if project.what_if:
        settings["what_if"] = [_change(change) for change in project.what_if]
    if project.import_choices:
        settings["import_choices"] = dict(project.import_choices)
    return settings | stored_decision_inputs(project)


def table_of(draft: Draft) -> dict[str, Any]:
    """Return the "shop" of a document: a list of rows for the machines, the resources and the products.

    Each further table that the plant has follows as a list of its own, even if it has no rows yet.
    """
    groups = (*STORED_GROUPS, *draft.tables)
    table: dict[str, Any] = {group: _stored_rows(draft, group) for group in groups}
    # The rows cannot tell an optional column that is still empty from one that is not there.
    added = [list(key) for key in draft.columns if key.column.presence == "added"]
    if added:
        table["added"] = added
    return table


def stored_name(column: Column) -> str:
    """Return the key under which a stored row has this column."""
    return column.stored_as or column.kind


def _stored_targets(targets: Targets) -> dict[str, Any]:
    return targets.as_stated() | {"goals": [asdict(goal) for goal in targets.goals]}


def _stored_calendar(calendar: Calendar) -> dict[str, Any]:
    return {
        "start": calendar.start.isoformat(timespec="minutes"),
        "hours": calendar.hours,
        "days_off": [day.isoformat() for day in calendar.days_off],
        "waits": calendar.waits,
    }


def _stored_rows(draft: Draft, group: Group) -> list[dict[str, Any]]:
    """Return a dict for each row of a group. An optional column is left out of rows where it is empty."""
    rows: list[dict[str, Any]] = [{} for _ in draft.names(group)]
    for column in declared(group):
        keys = draft.copies(column.kind, group)
        if not keys:
            # In a plant without resources, each product still has its list of uses, with nothing in it.
            cells_by_row: list[tuple[Entry, ...]] = [() for _ in rows]
        elif any(key in draft.columns for key in keys):
            cells_by_row = draft.rows_of(keys)
        else:
            continue
        for row, cells in zip(rows, cells_by_row, strict=True):
            if column.presence == "always" or any(cell is not None for cell in cells):
                row[stored_name(column)] = _stored_value(column, cells)
    return rows


def _stored_value(column: Column, cells: tuple[Entry, ...]) -> Any:
    """Return a row's cell for a column, or all its cells if there is one for each machine or resource."""
    if column.unit == "text":
        cells = tuple(shown(cell) for cell in cells)
    if column.per:
        return cells
    return cells[0]


def _change(change: Change) -> dict[str, Any]:
    """Return one step of a what-if. Only a new order has a due date."""
    return {name: value for name, value in change._asdict().items() if value is not None}
