"""Changing when a plant's machines work, so that every date in the project stays as it is.

Where a function takes a machine's name, an empty one stands for all machines.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import DAYS_A_WEEK, HOUR
from goalprog.figures import tidy
from goalprog.project import Project
from goalprog.replanning.update import date_of
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, DOWN_UNIT, DUE, RELEASE
from goalprog.tables.draft import Draft
from goalprog.tables.editing import without_row
from goalprog.tables.hours_editing import with_downtime, with_machine_hours
from goalprog.tables.moments import working_time
from goalprog.tables.references import proper_names
from goalprog.tables.stated_units import machine_label
from goalprog.whatif.clock import count_alike
from goalprog.whatif.moments import as_date, moment_entry
from goalprog.whatif.past import time_now, with_dated_update, with_progress_stated
from goalprog.whatif.weeks import (
    FRIDAY_INDEX,
    SATURDAY_INDEX,
    has_free_saturday,
    with_longer_days,
    with_saturday,
)
from models.errors import InputError

# The kinds of lever about hours. Each is 0 in the plant as it is.
EXTRA_HOURS = "hours"
SATURDAY_HOURS = "saturday hours"
DOWN = "down"

NEEDS_CALENDAR = (
    "Other hours need a calendar. Set one under Working hours in the app, with --start, "
    "or with start= in Python."
)
NEEDS_FREE_SATURDAY = "A Saturday shift needs working hours that leave Saturday free."


def hours_of(project: Project, machine: str) -> list[str]:
    """Return the hours that a machine works, or those of all. Raises InputError without a calendar."""
    calendar = _calendar_of(project)
    in_use = project.draft.hours_in_use
    if not machine:
        return [text or calendar.hours for text in in_use.values()] or [calendar.hours]
    if machine not in in_use:
        raise InputError(f"No product needs a machine called {machine_label(machine)}.")
    return [in_use[machine] or calendar.hours]


def _calendar_of(project: Project) -> Calendar:
    if not project.units.calendar:
        raise InputError(NEEDS_CALENDAR)
    return project.units.calendar


def _calendar_for(project: Project, machine: str) -> Calendar:
    """Return the calendar of one machine."""
    [hours] = hours_of(project, machine)
    return _calendar_of(project).of_machine(hours)


def can_work_saturday(project: Project, machine: str = "") -> bool:
    """Return whether the plant has a calendar, in which the machine, or any machine, has Saturday free."""
    return bool(project.units.calendar) and any(map(has_free_saturday, hours_of(project, machine)))


def saturday_comes_in_time(project: Project, other_dates: Iterable[float]) -> bool:
    """Return whether the next Saturday comes by the deadline, or by any of these other working times.

    A Friday counts, since its end stands for the end of the week.
    """
    units = project.units
    today = _calendar_of(project).start
    if project.update:
        today = date_of(project.update.now, units) or today
    friday = today.date() + timedelta(days=(SATURDAY_INDEX - today.weekday()) % DAYS_A_WEEK - 1)
    moments = [units.moment(time) for time in other_dates]
    if project.deadline:
        moments.append(project.deadline)
    return any(moment is None or moment.date() >= friday for moment in moments)


def with_extra_hours(project: Project, machine: str, hours: float) -> Project:
    """Return the project in which each working day ends so many hours later, or earlier."""
    minutes = round(hours * HOUR)
    if minutes == 0:
        return project
    if minutes < 0:
        project = with_progress_stated(project)
    return _with_hours(project, machine, partial(with_longer_days, minutes=minutes))


def with_saturday_shift(project: Project, machine: str, hours: float | None = None) -> Project:
    """Return the project with work on Saturdays, for so many hours or else as on the working day before.

    A deadline on a Friday moves to that Saturday's end, since it stands for the end of the week.
    """
    if hours is not None and hours < 0:
        raise InputError("The hours on a Saturday cannot be below 0.")
    minutes = None if hours is None else round(hours * HOUR)
    if minutes == 0:
        return project
    if not can_work_saturday(project, machine):
        raise InputError(NEEDS_FREE_SATURDAY)
    longer = _with_hours(project, machine, partial(with_saturday, minutes=minutes))
    deadline = project.deadline
    if deadline and deadline.weekday() == FRIDAY_INDEX:
        return longer.due(deadline.date() + timedelta(days=1))
    return longer


def _with_hours(project: Project, machine: str, edit: Callable[[str], str]) -> Project:
    """Return the project with one machine's hours edited, or else the plant's and every machine's own."""
    calendar, draft = _calendar_of(project), project.draft
    if machine:
        [hours] = hours_of(project, machine)
        draft = with_machine_hours(draft, machine, edit(hours))
    else:
        for name, hours in draft.hours_in_use.items():
            if hours:
                draft = with_machine_hours(draft, name, edit(hours))
        if not all(draft.hours_in_use.values()) or not draft.hours_in_use:
            calendar = replace(calendar, hours=edit(calendar.hours))
    units = draft.units_for(replace(project.units, calendar=calendar))
    edited = replace(project, draft=draft, units=units)
    if not count_alike(project.units, units):
        edited = _with_dates_of(project, edited)
    return _without_overtime_in_the_past(project, edited)


def _with_dates_of(original: Project, edited: Project) -> Project:
    """Return the edited project with each working time replaced by the date that it stood for."""
    units, draft = original.units, edited.draft
    for key, is_start in ((DUE, False), (RELEASE, True), (DOWN_FROM, True), (DOWN_TO, False)):
        if key in draft.columns:
            draft = draft.with_column(key, [as_date(entry, units, is_start) for entry in draft[key]])
    edited = replace(edited, draft=draft, update=with_dated_update(original).update)
    if original.deadline:
        return edited.due(original.deadline)
    return edited


def _without_overtime_in_the_past(original: Project, edited: Project) -> Project:
    """Return an updated plant with each machine down in those of its added hours that are already past."""
    now = original.update and date_of(original.update.now, original.units)
    if not now:
        return edited
    draft = edited.draft
    for machine in draft.hours_in_use:
        usual, longer = _calendar_for(original, machine), _calendar_for(edited, machine)
        for begin, end in _added_periods(usual, longer, now):
            draft = with_downtime(draft, machine, begin, end)
    return replace(edited, draft=draft)


def _added_periods(usual: Calendar, longer: Calendar, until: datetime) -> Iterator[tuple[datetime, datetime]]:
    """Yield the stretches up to a moment by which the longer calendar's periods outlast the usual ones."""
    for opens, closes in longer.periods():
        if opens >= until:
            return
        end = min(closes, until)
        begin = opens + timedelta(minutes=usual.worked_by(end) - usual.worked_by(opens))
        if begin < end:
            yield begin, end


def hours_added(original: Project, edited: Project, until: datetime | None) -> float:
    """Return for how many more hours any machine is open, from now until a plan ends.

    A stretch of overtime or a shift that has begun by then counts in full, since it is paid in full.
    """
    if until is None:
        return 0.0
    stretches = []
    for machine in edited.draft.hours_in_use:
        usual, longer = _calendar_for(original, machine), _calendar_for(edited, machine)
        periods = _added_periods(usual, longer, until + timedelta(days=1))
        stretches += [(begin, end) for begin, end in periods if begin < until]
    counted_until = (original.update and date_of(original.update.now, original.units)) or datetime.min
    total = timedelta()
    for begin, end in sorted(stretches):
        if end > counted_until:
            total += end - max(begin, counted_until)
            counted_until = end
    return total / timedelta(hours=1)


def working_days(project: Project, machine: str, until: float) -> list[date]:
    """Return the days on which a machine works, from now up to a working time. There is at least one.

    A day for which it is down already is left out.
    """
    units, calendar = project.units, _calendar_for(project, machine)
    now = units.moment(time_now(project)) or calendar.start
    last_moment = units.moment(until) or now
    station = project.shop.hours.working[project.draft.machines.index(machine)]
    days: list[date] = []
    for opens, closes in calendar.periods():
        if days and opens > last_moment:
            break
        if closes <= now or opens.date() in days[-1:]:
            continue
        stretch = units.time_until(max(opens, now)), units.time_until(closes)
        if any(any(hours.open_between(*stretch)) for hours in station):
            days.append(opens.date())
    return days


def with_day_down(project: Project, machine: str, day: str, unit: int | None) -> Project:
    """Return the project with a machine down for all the work that it would begin on a day."""
    calendar = _calendar_for(project, machine)
    begin = calendar.beginning_of(day)
    last_day = begin.date()
    periods = calendar.periods_on(begin.toordinal())
    if periods:
        # The night shift of the day before may still be running at midnight.
        begin += timedelta(minutes=periods[0][0])
    if project.update:
        begin = max(begin, date_of(project.update.now, project.units) or begin)
    if begin >= calendar.end_of(last_day):
        raise InputError(f"{machine_label(machine)} cannot be down on a day that is already over.")
    return replace(project, draft=with_downtime(project.draft, machine, begin, last_day, unit))


def with_time_down(
    project: Project, machine: str, begin: float | str | None, length: float, unit: int | None
) -> Project:
    """Return the project with a machine down for so much of the plant's working time, by default from now."""
    if length < 0:
        raise InputError("The length of a downtime cannot be below 0.")
    units = project.units
    first = time_now(project) if begin is None else working_time(begin, units, is_due=False)
    if first < time_now(project):
        raise InputError(f"A downtime cannot begin before the time now, {units.when(time_now(project))}.")
    if length == 0:
        return project
    stretch = moment_entry(first, units, is_due=False), moment_entry(tidy(first + length), units, is_due=True)
    if isinstance(stretch[0], str) != isinstance(stretch[1], str):
        stretch = first, tidy(first + length)
    return replace(project, draft=with_downtime(project.draft, machine, *stretch, unit))


def without_downtime_beyond(draft: Draft, machine: str, count: float) -> Draft:
    """Return the draft without the downtime of the units that a station of so many machines lacks."""
    rows = list(enumerate(zip(proper_names(draft, DOWN_MACHINE), draft[DOWN_UNIT], strict=True)))
    for row, (name, unit) in reversed(rows):
        if name == machine and isinstance(unit, float) and unit > count:
            draft = without_row(draft, "downtime", row)
    return draft
