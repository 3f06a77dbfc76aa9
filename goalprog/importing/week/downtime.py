"""The stretches in which machines stand still, and the days on which the whole plant does."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from goalprog.dates.hours import DAY
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.calendar_rules import DOWNTIME
from goalprog.importing.week.clock import periods_in, time_of_day
from goalprog.importing.week.machines import machines_in, machines_named
from goalprog.importing.week.moments import Dates
from goalprog.importing.week.standing import holds
from goalprog.reading.sheet import Cell
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, NAMES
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
        assembly.ledger.left_out += [f"{table.name}: the plan has no dates." for table in tables]
        return
    stops = [stop for table in tables for stop in _stops_in(table, assembly)]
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
        if holds(table, row, "stop", assembly.ledger):
            stops.append(Stop(machines, *_stretch_of(table, row, dates, assembly)))
    return stops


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
    return begins, dates.entry(last or first, to_time)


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
