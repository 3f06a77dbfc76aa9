"""Telling whether one version of a plant differs from another only by having more machine time, or less.

More time cannot make the best plan worse, so a difference the other way round is the search's doing.
"""

from datetime import timedelta

from goalprog.project import Project
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, DOWN_UNIT, DUE, HOURS, RELEASE
from goalprog.tables.draft import Entry
from goalprog.tables.moments import working_time
from goalprog.whatif.hour_edits import hours_of
from goalprog.whatif.moments import as_date
from goalprog.whatif.past import time_now, with_dated_update, with_progress_stated
from goalprog.whatif.weeks import FRIDAY_INDEX, open_minutes


def capacity_change(old: Project, new: Project) -> int:
    """Return 1 if the new version only gives machines more time, -1 if it only takes some away, or else 0."""
    if _apart_from_hours(old) != _apart_from_hours(new) or not _have_same_past(old, new):
        return 0
    if old.deadline != new.deadline and not (
        is_moved_to_saturday(old, new) or is_moved_to_saturday(new, old)
    ):
        return 0
    return _has_all_time_of(new, old) - _has_all_time_of(old, new)


def _apart_from_hours(project: Project) -> tuple[object, ...]:
    """Return what two versions must share for a plan of the one with less time to suit the other."""
    draft, calendar = project.draft, project.units.calendar
    moments = [
        as_date(entry, project.units, key == RELEASE) for key in (DUE, RELEASE) for entry in draft[key]
    ]
    columns = {
        key: cells
        for key, cells in draft.columns.items()
        if key not in (HOURS, DUE, RELEASE) and key.group != "downtime"
    }
    targets = project.targets
    if targets and project.deadline:
        # The same date has another working time under other hours.
        targets = targets.changed(makespan=0.0)
    dates = calendar and (calendar.start, calendar.days_off, calendar.waits)
    return (
        columns,
        moments,
        targets,
        dates,
        project.shop_type,
        project.whole_units,
        project.units.time,
    )


def _have_same_past(old: Project, new: Project) -> bool:
    old, new = with_dated_update(old), with_dated_update(new)
    return old.update == new.update or with_progress_stated(old).update == with_progress_stated(new).update


def _has_all_time_of(project: Project, other: Project) -> bool:
    """Return whether each machine is open whenever it is in the other version."""
    if project.units.calendar:
        for machine in project.draft.hours_in_use:
            if not open_minutes(*hours_of(project, machine)) >= open_minutes(*hours_of(other, machine)):
                return False
    return _downtime_rows(project) <= _downtime_rows(other)


def _downtime_rows(project: Project) -> set[tuple[Entry, ...]]:
    """Return the rows of downtime that are not over yet."""
    units = project.units
    rows: set[tuple[Entry, ...]] = set()
    for machine, begin, end, unit in project.draft.rows_of([DOWN_MACHINE, DOWN_FROM, DOWN_TO, DOWN_UNIT]):
        if end is not None and working_time(end, units, is_due=True) > time_now(project):
            rows.add((machine, as_date(begin, units, True), as_date(end, units, False), unit))
    return rows


def is_due_on_saturday_instead(old: Project, new: Project) -> bool:
    """Return whether the old deadline is on a Friday, and the new one is on the next day or at its end."""
    if is_moved_to_saturday(old, new):
        return True
    if not (old.deadline and new.deadline and old.deadline.weekday() == FRIDAY_INDEX):
        return False
    return new.deadline.date() == old.deadline.date() + timedelta(days=1)


def is_moved_to_saturday(old: Project, new: Project) -> bool:
    """Return whether the old deadline is on a Friday, and the new one is the end of the next day's work."""
    if not (old.deadline and old.deadline.weekday() == FRIDAY_INDEX and new.units.calendar):
        return False
    return new.deadline == new.units.calendar.end_of(old.deadline.date() + timedelta(days=1))
