"""Dates on which a calendar says that there is work, among its days off."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from goalprog.dates.hours import WEEKDAYS, Period
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.clock import Stint, hours_text
from goalprog.importing.week.due_dates import due_days
from goalprog.importing.week.machine_hours import lasting
from goalprog.importing.week.remarked_hours import stints_of
from goalprog.importing.week.words import says, says_only
from goalprog.tables.columns import HOURS


def is_worked(table: Table, row: int) -> bool | None:
    """Return whether a row says that its date is worked, or None if it does not say."""
    for column in table.having("standing", "skip"):
        text = table.text(row, column)
        if says_only(column.heading.text, "worked") and says_only(text, "yes", "no"):
            return says_only(text, "yes")
        is_a_kind = column.meaning == "standing" or says(column.heading.text, "kind", "reason")
        if is_a_kind and says_only(text, "worked", "day_off") and not says(column.heading.text, "status"):
            return says_only(text, "worked")
    for column in table.having("length", "period", "from time"):
        heading, text = column.heading.text, table.text(row, column)
        is_of_work = says(heading, "worked", "works") and not says(
            heading, "holiday", "downtime", "lost_time"
        )
        if is_of_work and not table.having("station"):
            return any(digit in text for digit in "123456789")
    return None


def idle_on(
    day: date, worked: list[Period] | timedelta | None, machines: list[Load], place: str, assembly: Assembly
) -> list[tuple[Load, datetime, datetime]]:
    """Return when the machines stand still on a day with hours of its own, and ask about any extra hours.

    `worked` is the day's periods, or how long it lasts, or None for an ordinary day.
    """
    midnight = datetime.combine(day, time())
    idle = []
    extra: dict[Load, list[Stint]] = {}
    for machine in machines:
        week = _week_of(machine, assembly)
        usual = [period for weekday, period in week if weekday == day.weekday()]
        periods = usual or [period for weekday, period in week if weekday == week[0][0]]
        if isinstance(worked, timedelta):
            minutes = round(worked / timedelta(minutes=1))
            periods = [period for _, period in lasting([(0, period) for period in periods], minutes)]
        elif worked:
            periods = worked
        for start, end in _without(usual, periods):
            idle.append((machine, midnight + timedelta(minutes=start), midnight + timedelta(minutes=end)))
        if more := _without(periods, usual):
            extra[machine] = [(day.weekday(), period) for period in more]
    if extra:
        _settle_extra_hours(day, extra, place, assembly)
    return idle


def _week_of(machine: Load, assembly: Assembly) -> list[Stint]:
    assert assembly.calendar
    own = dict(zip(assembly.machines, assembly.columns.get(HOURS, ()), strict=False))
    return stints_of(str(own.get(machine) or assembly.calendar.hours))


def _without(periods: list[Period], others: list[Period]) -> list[Period]:
    for begins, ends in others:
        pieces = [
            piece for start, end in periods for piece in ((start, min(end, begins)), (max(start, ends), end))
        ]
        periods = [(start, end) for start, end in pieces if start < end]
    return periods


def _settle_extra_hours(day: date, extra: dict[Load, list[Stint]], place: str, assembly: Assembly) -> None:
    """Ask whether hours that are worked on one date count in every week or in none."""
    calendar = assembly.calendar
    assert calendar
    if not calendar.start.date() <= day <= max(due_days(assembly), default=date.max):
        assembly.ledger.left_out.append(f"{place}: these extra hours lie outside the time that is planned.")
        return
    hours = hours_text(next(iter(extra.values())))
    text = f"{place} adds the hours {hours}. A plan has the same hours in every week. Do these count?"
    options = {"no": "No, plan without them", "weekly": f"Yes, on every {WEEKDAYS[day.weekday()]}"}
    if assembly.ledger.ask("", f"extra {hours}", text, options) == "no":
        assembly.ledger.left_out.append(f"{place}: as you chose.")
        return
    weeks = [
        hours_text(_week_of(machine, assembly) + extra.get(machine, [])) for machine in assembly.machines
    ]
    if len(set(weeks)) == 1:
        assembly.calendar = replace(calendar, hours=weeks[0])
        assembly.columns.pop(HOURS, None)
    else:
        assembly.columns[HOURS] = [None if week == calendar.hours else week for week in weeks]
