"""The stretches in which machines stand still, and the days on which the whole plant does."""

from dataclasses import dataclass, replace
from datetime import date, time, timedelta

from goalprog.dates.hours import DAY, HOUR
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.calendar_rules import DOWNTIME, SHIFTS
from goalprog.importing.week.clock import (
    hours_text,
    is_date,
    period_between,
    periods_in,
    readings_of,
    time_of_day,
    weekdays_in,
    without_break,
)
from goalprog.importing.week.machines import machines_in, machines_named, machines_of_row
from goalprog.importing.week.moments import Dates
from goalprog.importing.week.remarked_hours import stints_of
from goalprog.importing.week.standing import holds
from goalprog.importing.week.undated_stops import took_off_the_hours
from goalprog.importing.week.words import says
from goalprog.importing.week.worked_days import idle_on, is_worked
from goalprog.reading.sheet import Cell
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, HOURS, NAMES
from goalprog.tables.moments import on_the_clock
from goalprog.tables.units import MINUTES
from models.errors import InputError

_LONGEST_CLOSURE = 62


@dataclass(frozen=True)
class Stop:
    """A stretch in which some machines stand still. Its ends are written as a draft holds them."""

    machines: list[Load]
    begins: str
    ends: str


def write_downtime(assembly: Assembly) -> None:
    """Add the table of downtime, and give the calendar the whole days on which all machines stand still."""
    tables = [table for table in assembly.tables if table.kind == DOWNTIME]
    if not assembly.calendar:
        unused = [table for table in tables if not took_off_the_hours(table, assembly)]
        assembly.ledger.left_out += [f"{table.name}: the plan has no dates." for table in unused]
        assembly.ledger.left_out += [
            f"{table.column_name(column)}: the plan has no dates."
            for table in assembly.tables
            for column in table.having("daily stop", "free from")
        ]
        return
    stops = [stop for table in tables if _lists_stops(table, assembly) for stop in _stops_in(table, assembly)]
    stops += _stops_until_free(assembly) + _stops_below_shifts(assembly)
    days_off = set(assembly.calendar.days_off)
    names = dict(zip(assembly.machines, assembly.columns[NAMES["machines"]], strict=True))
    rows = []
    for stop in stops:
        if stop.machines is assembly.machines and (days := _whole_days(stop)):
            days_off.update(days)
        else:
            rows += [(names[machine], stop.begins, stop.ends or None) for machine in stop.machines]
    assembly.calendar = replace(assembly.calendar, days_off=tuple(sorted(days_off)))
    for key, entries in zip((DOWN_MACHINE, DOWN_FROM, DOWN_TO), zip(*rows, strict=True), strict=False):
        assembly.columns[key] = list(entries)


def _lists_stops(table: Table, assembly: Assembly) -> bool:
    """Return whether a table's stretches are stops. Unless it says so, they may as well be extra hours."""
    texts = [*(title.text for title in table.titles), *(column.heading.text for column in table.columns)]
    texts += [table.text(row, column) for column in table.having("skip") for row in table.rows("entry")[:1]]
    is_extra = any(says(title.text, "overtime", "also") for title in table.titles)
    is_marked = all(is_worked(table, row) is not None for row in table.rows("entry"))
    if (
        table.is_chosen
        or is_marked
        or (not is_extra and any(says(text, "downtime", "holiday", "reason") for text in texts))
    ):
        return True
    options = {"yes": "Yes, they stand still", "no": "No, leave the table out"}
    if is_extra:
        options = dict(reversed(options.items()))
    text = f"{table.name}: do the machines stand still at these times?"
    if assembly.ledger.ask(table.key, "stops", text, options) == "no":
        assembly.ledger.left_out.append(f"{table.name}: a plan cannot have extra hours on certain dates.")
        return False
    return True


def _stops_until_free(assembly: Assembly) -> list[Stop]:
    """Return a stop from the start for each machine whose list says from when it can be used."""
    assert assembly.calendar
    start, stops = assembly.calendar.start, []
    for table in assembly.tables:
        for column in table.having("free from"):
            dates = Dates(table, assembly.ledger)
            for row in table.rows("entry"):
                free = dates.moment(table.sheet.rows[row][column.place])
                if free and free.time() == time() and says(column.heading.text, "end_of_day"):
                    free += timedelta(days=1)
                if free and free > start:
                    machines = machines_of_row(table, row, assembly)
                    stops.append(Stop(machines, f"{start:%Y-%m-%d %H:%M}", f"{free:%Y-%m-%d %H:%M}"))
    return stops


def _stops_below_shifts(assembly: Assembly) -> list[Stop]:
    """Ask about each footnote of the shifts that names a date, such as "Closed 6 January 2027"."""
    stops = []
    for table in assembly.tables:
        for row in table.rows("entry") if table.kind == SHIFTS else ():
            filled = [cell for cell in table.sheet.rows[row] if cell != ""]
            note = str(filled[0]) if len(filled) == 1 else ""
            if not (readings_of(note) and says(note, "holiday", "downtime")):
                continue
            days = [str(moment.date()) for moment in readings_of(note)]
            text = f"A note says '{note[:120]}'. When is there no work? You can also type 'DATE to DATE'."
            options = {**{day: f"On {day}" for day in days}, "none": "Leave this note out"}
            answer = assembly.ledger.ask(table.key, f"closed {days[0]}", text, options, is_free=True)
            if answer != "none":
                first, _, last = answer.partition(" to ")
                machines = machines_in(note, assembly.machines) or assembly.machines
                stops.append(Stop(machines, first, last or first))
    return stops


def _took_as_weekly(table: Table, row: int, machines: list[Load], assembly: Assembly) -> bool:
    """Take a stop such as "Every Wednesday, 08:00 to 10:00" out of its machines' hours."""
    assert assembly.calendar
    first = _cell(table, row, "from")
    texts = [*map(str, table.sheet.rows[row]), *(title.text for title in table.titles)]
    if not any(says(text, "recurring") for text in texts):
        return False
    start, end = (time_of_day(_cell(table, row, kind)) for kind in ("from time", "to time"))
    if start is not None and end is None and (length := _length_of(table, row, assembly)):
        end = start + round(length / timedelta(minutes=1))
    pauses = periods_in(str(_cell(table, row, "period")))
    if start is not None and end is not None:
        pauses = [period_between(start, end)]
    days = weekdays_in(str(first))
    if is_date(first) or not (days and pauses):
        assembly.ledger.warnings.append(f"{table.row_name(row)}: this stop is planned only once.")
        return False
    own = assembly.columns.setdefault(HOURS, [None] * len(assembly.machines))
    for place in map(assembly.machines.index, machines):
        stints = stints_of(str(own[place] or assembly.calendar.hours))
        cut = without_break([stint for stint in stints if stint[0] in days], pauses[0])
        own[place] = hours_text([stint for stint in stints if stint[0] not in days] + cut)
    return True


def _whole_days(stop: Stop) -> list[date]:
    try:
        first, last = date.fromisoformat(stop.begins), date.fromisoformat(stop.ends)
    except ValueError:
        return []
    if (last - first).days > _LONGEST_CLOSURE:
        return []
    return [first + timedelta(days=offset) for offset in range((last - first).days + 1)]


def _stops_in(table: Table, assembly: Assembly) -> list[Stop]:
    dates = Dates(table, assembly.ledger)
    titled = [machine for title in table.titles for machine in machines_in(title.text, assembly.machines)]
    stops: list[Stop] = []
    machines: list[Load] | None = None
    for row in table.rows("entry"):
        if _cell(table, row, "from") == "":
            assembly.ledger.left_out.append(f"{table.row_name(row)}: it has no date.")
            continue
        if names := [text for column in table.having("station") if (text := table.text(row, column))]:
            machines = machines_named(names, table.row_name(row), assembly)
        elif not table.having("station") or machines is None:
            words = " ".join(table.text(row, column) for column in table.having("skip"))
            machines = machines_in(words, assembly.machines) or titled or assembly.machines
        worked = is_worked(table, row)
        if worked and dates.moment(_cell(table, row, "from")):
            stops += _stops_beside_work(table, row, dates, machines, assembly)
        elif holds(table, row, "stop", assembly.ledger) and not _took_as_weekly(
            table, row, machines, assembly
        ):
            stops.append(Stop(machines, *_stretch_of(table, row, dates, assembly)))
    return stops


def _stops_beside_work(
    table: Table, row: int, dates: Dates, machines: list[Load], assembly: Assembly
) -> list[Stop]:
    """Return the usual hours that are not worked on the dates to which a row gives hours of their own."""
    first = dates.moment(_cell(table, row, "from"))
    assert first
    last = dates.moment(_cell(table, row, "to")) or first
    start, end = (time_of_day(_cell(table, row, kind)) for kind in ("from time", "to time"))
    length = _length_of(table, row, assembly)
    periods = periods_in(str(_cell(table, row, "period")))
    if start is not None and end is None and length:
        end = start + round(length / timedelta(minutes=1))
    if start is not None and end is not None:
        periods = [period_between(start, end)]
    elif last.time() != time():
        periods = [period_between(first.hour * HOUR + first.minute, last.hour * HOUR + last.minute)]
    return [
        Stop([machine], f"{begins:%Y-%m-%d %H:%M}", f"{ends:%Y-%m-%d %H:%M}")
        for offset in range(min((last - first).days, _LONGEST_CLOSURE) + 1)
        for machine, begins, ends in idle_on(
            first.date() + timedelta(days=offset), periods or length, machines, table.row_name(row), assembly
        )
    ]


def _cell(table: Table, row: int, meaning: str) -> Cell:
    return next((table.sheet.rows[row][column.place] for column in table.having(meaning)), "")


def _stretch_of(table: Table, row: int, dates: Dates, assembly: Assembly) -> tuple[str, str]:
    first, last, from_time, to_time = (
        _cell(table, row, kind) for kind in ("from", "to", "from time", "to time")
    )
    for start, end in periods_in(str(_cell(table, row, "period")))[:1]:
        from_time, to_time = timedelta(minutes=start), timedelta(minutes=end % DAY)
    begins = dates.entry(first, from_time)
    if last == "" and to_time == "" and (length := _length_of(table, row, assembly)):
        return _lasting(begins, length, assembly)
    if last == "" and table.having("to") and to_time == "" and ":" in begins:
        return begins, ""
    if last == "" and (moment := dates.moment(first)):
        start_minute, end_minute = time_of_day(from_time), time_of_day(to_time)
        day = moment.date()
        if start_minute is not None and end_minute is not None and end_minute <= start_minute:
            day += timedelta(days=1)
        if end_minute is None:
            return begins, str(day)
        return (
            begins,
            f"{(moment.combine(day, moment.min.time()) + timedelta(minutes=end_minute)):%Y-%m-%d %H:%M}",
        )
    ends = dates.entry(last or first, to_time)
    if ":" not in ends and dates.moment(last) and says(table.having("to")[0].heading.text, "restart"):
        # The machine works again on the day on which it is back.
        ends += " 00:00"
    return begins, ends


def _length_of(table: Table, row: int, assembly: Assembly) -> timedelta | None:
    for column in table.having("length")[:1]:
        figure = assembly.items.cells[table].figure(row, column)
        if figure and not isinstance(figure.value, str) and 0 < figure.value < 1e6:
            unit = figure.unit
            if unit not in MINUTES:
                text = f"{table.column_name(column)}: what is this in?"
                options = {"hour": "Hours", "minute": "Minutes", "day": "Days"}
                unit = assembly.ledger.ask(table.key, column.heading.text, text, options)
            return timedelta(minutes=figure.value * MINUTES[unit])
    return None


def _lasting(begins: str, length: timedelta, assembly: Assembly) -> tuple[str, str]:
    """Return the ends of a stop of some length. One without a time of day begins when the plant opens."""
    calendar = assembly.calendar
    assert calendar
    try:
        start = on_the_clock(begins, calendar, False)
    except InputError:
        return begins, begins
    if ":" not in begins and (periods := calendar.periods_on(start.toordinal())) and length.days < 1:
        start += timedelta(minutes=periods[0][0])
        assembly.ledger.guesses.append("A stop without a time of day begins when the plant opens.")
    return f"{start:%Y-%m-%d %H:%M}", f"{start + length:%Y-%m-%d %H:%M}"
