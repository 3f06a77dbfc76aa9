"""The evidence for tables of shifts and of downtime, and for working hours in a list of machines."""

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.survey.kinds import ColumnRule, TableKind
from goalprog.importing.week.clock import (
    is_clock_time,
    is_date,
    periods_in,
    stints_in,
    time_of_day,
    weekdays_in,
)
from goalprog.importing.week.column_tests import (
    CERTAIN,
    RULED_OUT,
    beside,
    headed,
    holds_dates,
    holds_ticks,
    mostly,
)
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import Cell, text_of

SHIFTS, DOWNTIME = "shifts", "downtime"
_LONGEST_DAYS, _LONGEST_HOURS = 40, 200


def names_machines(column: ColumnClues) -> bool:
    """Return whether a column's cells name machines, by the other tables or by its heading."""
    if holds_moments(column) or mostly(column, is_clock_time):
        return False
    return column.names_machines or (column.has("station", "resource") and not column.is_numeric)


def holds_moments(column: ColumnClues) -> bool:
    """Return whether a column holds dates, or weekdays with or without a time."""
    return holds_dates(column) or mostly(column, _names_weekdays) or mostly(column, _is_weekday_and_time)


def _names_weekdays(cell: Cell) -> bool:
    is_words = isinstance(cell, str) and len(cell) < _LONGEST_DAYS and not any(map(str.isdigit, cell))
    return is_words and bool(weekdays_in(str(cell)))


def _is_weekday_and_time(cell: Cell) -> bool:
    day, _, time = text_of(cell).partition(" ")
    return _names_weekdays(day) and is_clock_time(time)


def _lists_products(table: TableClues) -> bool:
    return any(column.names_products and not column.is_numeric for column in table.columns)


def _lists_people(table: TableClues) -> bool:
    return not table.having("station") and says(table.headings[0].text, "person")


def _is_about_stops(table: TableClues) -> bool:
    title = "".join(title.text for title in table.titles[:1])
    is_titled = says(title, "downtime", "holiday") and not says(title, "shift")
    # Beside "AM", "PM" is the afternoon and not planned maintenance.
    has_mornings = any(plain_words(heading.text).split()[:1] == ["am"] for heading in table.headings)
    topics = ("reason", "holiday") if has_mornings else ("reason", "holiday", "downtime")
    return is_titled or any(headed(column, *topics) for column in table.columns)


# Shifts


def _states_hours(cell: Cell) -> bool:
    return (
        isinstance(cell, str) and len(cell) < _LONGEST_HOURS and not is_date(cell) and bool(stints_in(cell))
    )


def _holds_periods(column: ColumnClues) -> bool:
    """Return whether a column holds periods of a day. Unannounced, "6-14" may be a size or a number."""
    if headed(column, "hours", "shift") or column.has("time") or weekdays_in(column.heading.text):
        return any(map(_states_hours, column.cells)) and not column.is_numeric
    return mostly(column, lambda cell: ":" in str(cell) and _states_hours(cell))


def _holds_hours(column: ColumnClues) -> bool:
    # A footnote with hours may stand below the days of a table that has its starts and ends elsewhere.
    has_footnote = mostly(column, _names_weekdays) and beside(column, _starts_shifts)
    return _holds_periods(column) and not (has_footnote or headed(column, "break", "remark", "overtime"))


def _holds_weekdays(column: ColumnClues) -> bool:
    is_other = column.names_machines or headed(column, "remark", "overtime", "downtime")
    is_expected = headed(column, "days", "shift", "hours") or column.place > 0 or not column.heading.text
    return mostly(column, _names_weekdays) and is_expected and not is_other


def _is_edge(column: ColumnClues, edge: str) -> bool:
    if not headed(column, edge) or headed(column, "break") or column.has("setup", "cost", "available"):
        return False
    if mostly(column, is_clock_time):
        return not column.heading.unit or headed(column, "shift")
    words = plain_words(column.heading.text).split()
    says_only_that = all(says_only(word, edge, "shift", "hours") for word in words)
    return says_only_that and mostly(column, lambda cell: time_of_day(cell) is not None)


def _starts_shifts(column: ColumnClues) -> bool:
    return _is_edge(column, "start")


def _ends_shifts(column: ColumnClues) -> bool:
    return _is_edge(column, "end")


def _holds_breaks(column: ColumnClues) -> bool:
    if not headed(column, "break"):
        return False
    has_lengths = column.is_numeric or any(
        periods_in(text_of(cell)) or is_clock_time(cell) for cell in column.cells
    )
    is_of_shifts = beside(column, _holds_hours) or beside(column, _starts_shifts)
    return has_lengths and is_of_shifts


def _names_shifts(column: ColumnClues) -> bool:
    is_other = column.is_numeric or _holds_periods(column) or _holds_weekdays(column)
    return headed(column, "shift") and not is_other and not headed(column, "remark")


def _says_what_takes_place(column: ColumnClues) -> bool:
    is_status = headed(column, "status") and not (column.is_numeric or holds_moments(column))
    return is_status or (holds_ticks(column) and not weekdays_in(column.heading.text))


_STANDING: ColumnRule = Rule("standing", SIGN, "it says which rows hold", _says_what_takes_place)
HOURS_MEANINGS = {
    "hours": "Working hours",
    "days": "Working days",
    "start": "Start of the shift",
    "end": "End of the shift",
    "shift": "Name of the shift",
    "break": "Break",
}
HOURS_RULES: list[ColumnRule] = [
    Rule("hours", CERTAIN, "its cells are working hours", _holds_hours),
    Rule("days", CERTAIN, "its cells name weekdays", _holds_weekdays),
    Rule("start", CERTAIN, "it holds the times at which work starts", _starts_shifts),
    Rule("end", CERTAIN, "it holds the times at which work ends", _ends_shifts),
    Rule("break", CERTAIN, "it holds the breaks of shifts", _holds_breaks),
    Rule("shift", STRONG, "it names shifts", _names_shifts),
]


def _states_shifts(table: TableClues) -> bool:
    return bool(table.having("hours") or (table.having("start") and table.having("end")))


def _assigns_shifts(table: TableClues) -> bool:
    return bool(table.having("shift") and table.having("station"))


def _limits_machines(table: TableClues) -> bool:
    """Return whether it is a list of machines that says more about them than their hours."""
    figures = [column for column in table.columns if column not in table.having(*HOURS_MEANINGS)]
    return bool(table.having("station")) and any(
        column.has("available", "count", "cost", "rate", "setup") or column.heading.currency
        for column in figures
        if column.is_numeric and not headed(column, "overtime", "operators")
    )


def _stops_machines(table: TableClues) -> bool:
    return _is_about_stops(table) and bool(table.having("station"))


def _is_dated(table: TableClues) -> bool:
    # A footnote below the weekdays may name a date.
    return any(holds_dates(column) and not _names_weekdays(column.cells[0]) for column in table.columns)


SHIFT_TABLE = TableKind(
    SHIFTS,
    "Shifts",
    {"station": "Name of a machine", **HOURS_MEANINGS, "standing": "Whether it is worked"},
    [*HOURS_RULES, _STANDING, Rule("station", SIGN, "its cells name machines", names_machines)],
    [
        Rule(SHIFTS, CERTAIN, "it says when work starts and ends", _states_shifts),
        Rule(SHIFTS, DECISIVE + SIGN, "it says which shifts each machine works", _assigns_shifts),
        Rule(SHIFTS, RULED_OUT, "it is about certain dates", _is_dated),
        Rule(SHIFTS, RULED_OUT, "it says when machines stand still", _stops_machines),
        Rule(SHIFTS, RULED_OUT, "it lists products", _lists_products),
        Rule(SHIFTS, RULED_OUT, "it is a list of machines", _limits_machines),
        Rule(SHIFTS, RULED_OUT, "it lists people", _lists_people),
    ],
    of_text=("station", "standing", *HOURS_MEANINGS),
)


# Downtime


def _is_last(column: ColumnClues) -> bool:
    return headed(column, "restart") or (headed(column, "end") and not headed(column, "start", "holiday"))


def _holds_first_days(column: ColumnClues) -> bool:
    # A weekday may stand beside its date.
    repeats_date = not holds_dates(column) and beside(column, holds_dates)
    return holds_moments(column) and not _is_last(column) and not repeats_date


def _holds_last_days(column: ColumnClues) -> bool:
    return holds_moments(column) and _is_last(column)


def _holds_first_times(column: ColumnClues) -> bool:
    return mostly(column, is_clock_time) and not headed(column, "end", "duration")


def _holds_last_times(column: ColumnClues) -> bool:
    return mostly(column, is_clock_time) and _is_last(column)


def _holds_lengths(column: ColumnClues) -> bool:
    heading = column.heading
    is_length = headed(column, "duration", "days") or heading.is_timed
    return column.is_numeric and is_length and not (column.has("available") or heading.span)


def _dates_stops(table: TableClues) -> bool:
    return bool(table.having("from")) and _is_about_stops(table)


def _dates_stretches_of_machines(table: TableClues) -> bool:
    has_ends = table.having("to", "to time") and any(map(holds_dates, table.having("from")))
    return bool(table.having("station") and has_ends)


def _lists_goods(table: TableClues) -> bool:
    is_stock = any(column.names_materials and not column.names_machines for column in table.columns[:2])
    return is_stock or _lists_products(table)


def _records_past_stops(table: TableClues) -> bool:
    firsts = table.having("from")
    return bool(firsts) and all(headed(column, "last") for column in firsts) and not table.having("to")


def _lists_machines(table: TableClues) -> bool:
    has_limits = any(column.is_numeric and column.has("available", "count") for column in table.columns)
    is_past = any(headed(column, "last") for column in table.having("from"))
    return bool(table.having("station")) and (has_limits or is_past) and not table.having("to", "to time")


_DOWNTIME_TEXTS = {
    "station": "Name of a machine",
    "from": "First day, or when it stops",
    "to": "Last day, or when it works again",
    "from time": "Time of day at which it stops",
    "to time": "Time of day at which it works again",
    "standing": "Whether it takes place",
    "period": "Hours in which it stands still",
}
DOWNTIME_TABLE = TableKind(
    DOWNTIME,
    "Downtime and days off",
    _DOWNTIME_TEXTS | {"length": "How long it stands still"},
    [
        Rule("station", STRONG, "its cells name machines", names_machines),
        Rule("from", STRONG, "it holds the days on which something begins", _holds_first_days),
        Rule("to", STRONG, "it holds the days on which something ends", _holds_last_days),
        Rule("from time", STRONG, "it holds the times at which something begins", _holds_first_times),
        Rule("to time", STRONG, "it holds the times at which something ends", _holds_last_times),
        Rule("period", STRONG, "it holds periods of a day", _holds_periods),
        _STANDING,
        Rule("length", SIGN, "it holds lengths of time", _holds_lengths),
    ],
    [
        Rule(DOWNTIME, CERTAIN, "it dates stops or days off", _dates_stops),
        Rule(
            DOWNTIME, DECISIVE, "it gives machines a stretch between two dates", _dates_stretches_of_machines
        ),
        Rule(DOWNTIME, RULED_OUT, "it lists products or materials", _lists_goods),
        Rule(DOWNTIME, RULED_OUT, "its dates are past", _records_past_stops),
        Rule(DOWNTIME, RULED_OUT, "it lists people", _lists_people),
        Rule(DOWNTIME, RULED_OUT, "it is a list of machines", _lists_machines),
    ],
    of_text=_DOWNTIME_TEXTS,
    single=("from", "to"),
)
