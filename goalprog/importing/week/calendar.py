"""The plant's calendar: its hours as the files state them, and its start."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import ALWAYS, DAY, HOUR, PRESETS, week_of
from goalprog.dates.typed import YEARS, moment_name, moment_of
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.week.calendar_rules import DOWNTIME
from goalprog.importing.week.clock import hours_text, monday_of_week, readings_of, week_number, weekdays_in
from goalprog.importing.week.due_dates import due_days, needs_calendar
from goalprog.importing.week.machine_hours import AVAILABLE, add_hours_of_lists, take_off_daily_stops
from goalprog.importing.week.machines import machines_in
from goalprog.importing.week.notes import remarks_in, stated_hours, stated_starts
from goalprog.importing.week.phrases import hours_in
from goalprog.importing.week.remarked_hours import (
    ask_for_hours,
    ask_or_type,
    settle_doubts,
    unread_hours,
)
from goalprog.importing.week.shifts import Hours, hours_in_tables
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import HOURS

START, NO_DATES = "start", "none"
# An order book whose dates lie this far ahead at most is taken to be today's.
_CURRENT = timedelta(weeks=8)
_CELLS_SEARCHED = 200


def write_calendar(assembly: Assembly) -> None:
    """Give the plant a calendar if its files have dates or hours, and its machines their own hours."""
    remarks = remarks_in(assembly.sources, assembly.tables)
    hours = hours_in_tables(assembly)
    if not (_has_dates(assembly) or hours or assembly.calendar):
        return
    if not hours:
        _add_hours_of_remarks(hours, remarks, assembly)
    plant_hours = _plant_hours(hours, assembly)
    start = _start(plant_hours, hours, remarks, assembly)
    if start is None:
        if hours:
            assembly.ledger.left_out.append("The working hours: a plan without a start cannot follow them.")
        return
    if plant_hours is None:
        plant_hours = _asked_hours(remarks, assembly)
        hours.are_given = True
    plant_hours = settle_doubts(hours, plant_hours, remarks, assembly)
    if not assembly.calendar and start.time() == time():
        start = _opening(start.date(), plant_hours, hours)
    assembly.calendar = replace(assembly.calendar or Calendar(start), hours=plant_hours)
    has_weeks = any(due > start.date() + timedelta(weeks=1) for due in due_days(assembly))
    add_hours_of_lists(hours, plant_hours, has_weeks, assembly)
    take_off_daily_stops(hours, plant_hours, assembly)
    own_hours = [hours_text(hours.of_machine.get(machine, ())) for machine in assembly.machines]
    if set(own_hours) - {"", plant_hours}:
        assembly.columns[HOURS] = [None if text in ("", plant_hours) else text for text in own_hours]
    if not assembly.time_unit and assembly.machines:
        text = "The machines' times state no unit, which dates need. What are they in?"
        options = {"minute": "Minutes", "hour": "Hours", "second": "Seconds", "day": "Days"}
        assembly.time_unit = assembly.ledger.ask("", "time unit", text, options)


def _has_dates(assembly: Assembly) -> bool:
    return any(table.kind == DOWNTIME for table in assembly.tables) or any(
        needs_calendar(line.cell(column), column)
        for line in assembly.order_lines
        for column in line.table.having("due", "release")
    )


def _add_hours_of_remarks(hours: Hours, remarks: list[str], assembly: Assembly) -> None:
    for remark, _ in stated_hours(remarks):
        stints = hours_in(remark)
        if not stints or (hours.of_plant and len(weekdays_in(remark)) == 1):
            # A break or a single day amends the hours, and is asked about with them.
            continue
        assembly.ledger.guesses.append(f"Working hours were read from '{remark[:120]}'.")
        machines = machines_in(remark, assembly.machines)
        for machine in machines:
            hours.of_machine[machine] += stints
        if not machines:
            hours.of_plant += stints


def _plant_hours(hours: Hours, assembly: Assembly) -> str | None:
    """Return the hours of the machines without their own, or None if nothing says. The user's go first."""
    own = Counter(hours_text(stints) for stints in hours.of_machine.values())
    stated = hours_text(hours.of_plant) or next((text for text, _ in own.most_common(1)), None)
    if assembly.calendar and assembly.calendar.hours != ALWAYS:
        if hours.of_plant and week_of(assembly.calendar.hours) != week_of(str(stated)):
            assembly.ledger.left_out.append(f"The hours {stated}: those that you gave count instead.")
        hours.are_given = True
        return assembly.calendar.hours
    others = [machine.name for machine in assembly.machines if machine not in hours.of_machine]
    if stated and others and not hours.of_plant:
        assembly.ledger.guesses.append(f"No hours are stated for {few_of(others)}, so {stated} holds.")
    return stated


def _asked_hours(remarks: list[str], assembly: Assembly) -> str:
    """Return the hours that the user chooses. None are assumed while the files seem to state some."""
    options = {hours: f"{name}: {hours}" for name, hours in PRESETS.items()}
    text, likely = "The files do not say when the plant works.", None
    if place := unread_hours(remarks, assembly):
        text = f"{place} may say when the plant works, but no hours could be read there."
    elif assembly.calendar:
        likely = ALWAYS
    return ask_for_hours(assembly.ledger, "hours", f"{text} What are its hours?", options, likely)


def _start(plant_hours: str | None, hours: Hours, remarks: list[str], assembly: Assembly) -> datetime | None:
    """Return when the plan starts, or None for a plan without dates. Midnight means when work begins."""
    if assembly.calendar:
        return assembly.calendar.start
    stated = stated_starts(remarks)
    options = {}
    for moment in [*stated, *_likely_days(remarks, assembly)]:
        if plant_hours and moment.time() == time():
            moment = _opening(moment.date(), plant_hours, hours)
        label = moment_name(moment)
        if not plant_hours:
            label = label.removesuffix(" 00:00")
        options[f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")] = label
    options = dict(list(options.items())[:4]) | {NO_DATES: "Plan without dates or working hours"}
    text, likely = "When does the plan start?", None
    is_mix = not assembly.order_lines
    if len(stated) == 1 and (plant_hours or not is_mix):
        text, likely = f"{text} The files say '{next(iter(stated.values()))[:120]}'.", next(iter(options))
    elif is_mix and (_has_limits_of_time(assembly) or not plant_hours):
        # Nothing in a product mix is due, and the hours that are available say what the shifts come to.
        likely = NO_DATES
    answer = ask_or_type(assembly.ledger, START, text, options, likely, _typed_start)
    if answer == NO_DATES:
        return None
    return _typed_start(answer)


def _typed_start(text: str) -> datetime:
    return moment_of(text, date.today())


def _has_limits_of_time(assembly: Assembly) -> bool:
    return AVAILABLE in assembly.columns


def _opening(day: date, plant_hours: str, hours: Hours) -> datetime:
    """Return when the first machine starts work, on this day or else on the next on which any does."""
    weeks = [week_of(text) for text in (plant_hours, *map(hours_text, hours.of_machine.values()))]
    while not (starts := [week[day.weekday()][0][0] for week in weeks if week[day.weekday()]]):
        day += timedelta(days=1)
    return datetime.combine(day, time(*divmod(min(starts) % DAY, HOUR)))


def _likely_days(remarks: list[str], assembly: Assembly) -> list[datetime]:
    """Return days on which the plan may start, by the week that a title names and by the files' dates."""
    today = date.today()
    dates = due_days(assembly) or _any_dates(assembly)
    # Exports write 1899-12-30, 1970-01-01 or 9999-12-31 where there is no date.
    known = sorted(day for day in dates if YEARS[0] < day.year < YEARS[-1]) or [today]
    first, middle = known[0], known[len(known) // 2]
    days = [monday_of_week(week, middle) for remark in remarks if (week := week_number(remark))][:1]
    next_monday = today + timedelta(days=-today.weekday() % 7)
    if today <= known[-1] and first - today <= _CURRENT:
        days += [today, next_monday]
    first_monday = first - timedelta(days=first.weekday())
    days += [
        first_monday,
        first_monday - timedelta(weeks=1),
        middle - timedelta(days=middle.weekday()),
        next_monday,
    ]
    return [datetime.combine(day, time()) for day in days]


def _any_dates(assembly: Assembly) -> list[date]:
    rows = (row for source in assembly.sources for row in source.sheet.rows[:_CELLS_SEARCHED])
    texts = {cell for row in rows for cell in row[:_CELLS_SEARCHED] if isinstance(cell, str)}
    return [moment.date() for text in texts for moment in readings_of(text)[:1]]
