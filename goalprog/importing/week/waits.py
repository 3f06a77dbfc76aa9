"""Whether holds, queues and outside work go on while the plant is closed, and how long a day of them is."""

from dataclasses import replace

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import DAY, DAYS_A_WEEK
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column
from goalprog.importing.week.lines import scaled
from goalprog.importing.week.words import says

_WAITS = {"clock": "Yes, they pass by the clock", "working": "No, only in working hours"}


def settle_waits(assembly: Assembly) -> None:
    """Let waits go on through nights and weekends, unless their headings say that they are working time."""
    waits = {key: entries for key, entries in assembly.columns.items() if key.kind == "wait"}
    if not any(map(any, waits.values())):
        return
    columns = [
        column
        for table in assembly.tables
        for column in table.having("wait", "queue")
        if any(assembly.items.cells[table].size(row, column) for row in table.rows("entry"))
    ]
    in_days = [column for column in columns if column.heading.unit == "day"]
    if not assembly.calendar:
        _warn(in_days, "without a calendar, a day counts as 24 hours of work.", assembly)
        return
    working = [column for column in columns if says(column.heading.text, "working_days")]
    likely = "working" if working and working == columns else "clock"
    text = "Do holds and outside lead times go on while the plant is closed?"
    if assembly.ledger.ask("", "waits", text, _WAITS, likely) == "clock":
        assembly.calendar = replace(assembly.calendar, waits="clock")
        _warn(working, "nights and weekends count towards this too.", assembly)
        return
    assembly.calendar = replace(assembly.calendar, waits="working")
    if in_days and in_days == working == columns:
        minutes = _working_day(assembly.calendar)
        for entries in waits.values():
            entries[:] = [scaled(it, minutes / DAY) if isinstance(it, float) else it for it in entries]
        assembly.ledger.guesses.append(f"A working day of waiting is {minutes / 60:.3g} working hours.")
    else:
        _warn(in_days, "a day counts as 24 hours of work.", assembly)


def _warn(columns: list[Column], text: str, assembly: Assembly) -> None:
    assembly.ledger.warnings += [f"'{column.heading.text}': {text}" for column in columns]


def _working_day(calendar: Calendar) -> float:
    """Return the minutes that are worked on an average working day."""
    usual = replace(calendar, days_off=())
    first = calendar.start.toordinal()
    days = sum(bool(usual.periods_on(day)) for day in range(first, first + DAYS_A_WEEK))
    return usual.minutes_a_week / days
