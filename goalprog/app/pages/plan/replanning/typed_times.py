"""The times that are typed into an update. A weekday counts from today, and not from the plant's start."""

import re
from datetime import date, datetime, timedelta

from goalprog.dates.typed import day_name, moment_of
from goalprog.project import Project
from goalprog.replanning.update import Moment, date_of, working_time_of
from models.errors import InputError

_TIME_OF_DAY = re.compile(r"\d{1,2}(:\d\d|(:\d\d)? ?[ap]m)|noon", re.IGNORECASE)
_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1}
# A floor that is behind may still be working on a plan for this long after its finish.
_LONGEST_OVERRUN = timedelta(days=7)


def earliest_now(project: Project) -> Moment:
    """Return the time of the released plan's own update, or else the plant's start."""
    assert project.released
    frozen, calendar = project.released.project, project.units.calendar
    if not calendar:
        return working_time_of(frozen.update.now, frozen.units) if frozen.update else 0.0
    if frozen.update:
        return date_of(frozen.update.now, project.units) or calendar.start
    return project.units.moment(0) or calendar.start


def likely_now(project: Project, clock: datetime) -> Moment:
    """Return the time to propose: the clock's while the plan is under way, or else the last known."""
    assert project.released
    last_known = earliest_now(project)
    if project.update and project.units.calendar:
        last_known = date_of(project.update.now, project.units) or last_known
    elif project.update and not isinstance(project.update.now, datetime):
        last_known = project.update.now
    finish = project.units.moment(project.released.answer.makespan)
    if finish and isinstance(last_known, datetime) and last_known <= clock <= finish + _LONGEST_OVERRUN:
        return clock.replace(second=0, microsecond=0)
    return last_known


def typed_moment(label: str, text: str, today: date, since: date) -> date:
    """Return the moment in a field, or the day if it names no time. Raises InputError that names the field.

    A time alone is on `today`, and a weekday alone is the first from `since`.
    """
    text = " ".join(text.split())
    if _TIME_OF_DAY.fullmatch(text):
        text = f"today {text}"
    for word, days in _DAYS_AHEAD.items():
        text = re.sub(word, day_name(today + timedelta(days=days)), text, flags=re.IGNORECASE)
    try:
        moment = moment_of(text, since)
        # The two readings differ only for a day without a time.
        if moment_of(text, since, is_deadline=True) != moment:
            return moment.date()
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    return moment
