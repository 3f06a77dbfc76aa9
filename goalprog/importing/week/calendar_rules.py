"""The evidence for tables of shifts, and for working hours in a list of machines."""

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
    is_money,
    mostly,
    titled,
)
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import Cell, text_of

SHIFTS, DOWNTIME = "shifts", "downtime"
_LONGEST_DAYS, _LONGEST_HOURS = 40, 200
_HOURS_A_DAY, _MINUTES_A_DAY = 24, 1440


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


def lists_products(table: TableClues) -> bool:
    return any(column.names_products and not column.is_numeric for column in table.columns)


def lists_people(table: TableClues) -> bool:
    return not table.having("station") and says(table.headings[0].text, "person")


def is_about_stops(table: TableClues) -> bool:
    title = "".join(title.text for title in table.titles[:1])
    is_titled = says(title, "downtime", "holiday") and not says(title, "shift")
    # Beside "AM", "PM" is the afternoon and not planned maintenance.
    has_mornings = any(plain_words(heading.text).split()[:1] == ["am"] for heading in table.headings)
    topics = ("reason", "holiday") if has_mornings else ("reason", "holiday", "downtime")
    return is_titled or any(headed(column, *topics) for column in table.columns)


def _states_hours(cell: Cell) -> bool:
    return (
        isinstance(cell, str) and len(cell) < _LONGEST_HOURS and not is_date(cell) and bool(stints_in(cell))
    )


def holds_periods(column: ColumnClues) -> bool:
    """Return whether a column holds periods of a day. Unannounced, "6-14" may be a size or a number."""
    if headed(column, "hours", "shift") or column.has("time") or weekdays_in(column.heading.text):
        return any(map(_states_hours, column.cells)) and not column.is_numeric
    return mostly(column, lambda cell: ":" in str(cell) and _states_hours(cell))


def _holds_hours(column: ColumnClues) -> bool:
    # A footnote with hours may stand below the days of a table that has its starts and ends elsewhere.
    has_footnote = mostly(column, _names_weekdays) and beside(column, _starts_shifts)
    return holds_periods(column) and not (has_footnote or headed(column, "break", "remark", "overtime"))


def _holds_weekdays(column: ColumnClues) -> bool:
    is_other = column.names_machines or headed(column, "remark", "overtime", "downtime")
    # Under a weekday, "L" is the late shift and no Spanish Monday.
    is_other = is_other or (column.place > 0 and len(weekdays_in(column.heading.text)) == 1)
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
    is_other = column.is_numeric or holds_periods(column) or _holds_weekdays(column)
    return headed(column, "shift") and not is_other and not headed(column, "remark")


def _holds_shift_lengths(column: ColumnClues) -> bool:
    """Return whether a column says for how long work goes on from the start beside it."""
    heading = column.heading
    is_named = headed(column, "duration", "hours") or len(weekdays_in(heading.text)) == 1
    is_other = headed(column, "break", "start", "end", "overtime", "operators") or column.has(
        "available", "count"
    )
    if not is_named or is_other or heading.span == "week" or is_money(column) or holds_ticks(column):
        return False
    if headed(column, "shift") and not (headed(column, "duration") or heading.is_timed):
        return False
    longest = _MINUTES_A_DAY if heading.unit == "minute" else _HOURS_A_DAY
    is_length = mostly(column, is_clock_time) or (
        column.is_numeric and max(column.numbers, default=0) <= longest
    )
    return is_length and beside(column, _starts_shifts) and not beside(column, _ends_shifts)


def _holds_validity(column: ColumnClues) -> bool:
    """Return whether a column has the dates from or until which shifts are worked."""
    if not holds_dates(column) or is_about_stops(column.table):
        return False
    is_edge = headed(column, "start", "end") and titled(column.table, "shift") and beside(column, _holds_runs)
    return headed(column, "in_force") or is_edge


def _holds_runs(column: ColumnClues) -> bool:
    return _holds_weekdays(column) and any(len(weekdays_in(str(cell))) > 1 for cell in column.cells)


def _ends_validity(column: ColumnClues) -> bool:
    return headed(column, "end") or plain_words(column.heading.text).startswith("expir")


def _says_what_takes_place(column: ColumnClues) -> bool:
    is_status = headed(column, "status") and not (column.is_numeric or holds_moments(column))
    return is_status or (holds_ticks(column) and not weekdays_in(column.heading.text))


STANDING: ColumnRule = Rule("standing", SIGN, "it says which rows hold", _says_what_takes_place)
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
    return bool(table.having("hours") or (table.having("start") and table.having("end", "length")))


def _assigns_shifts(table: TableClues) -> bool:
    return bool(table.having("shift") and table.having("station"))


def _limits_machines(table: TableClues) -> bool:
    """Return whether it is a list of machines that says more about them than their hours."""
    figures = [column for column in table.columns if column not in table.having(*HOURS_MEANINGS, "length")]
    return bool(table.having("station")) and any(
        column.has("available", "count", "cost", "rate", "setup") or column.heading.currency
        for column in figures
        if column.is_numeric and not headed(column, "overtime", "operators")
    )


def _stops_machines(table: TableClues) -> bool:
    return is_about_stops(table) and bool(table.having("station"))


def _is_dated(table: TableClues) -> bool:
    # A footnote below the weekdays may name a date.
    dated = [column for column in table.columns if holds_dates(column) and not _holds_validity(column)]
    return any(not _names_weekdays(column.cells[0]) for column in dated)


_SHIFT_TEXTS = {
    "station": "Name of a machine",
    **HOURS_MEANINGS,
    "length": "Length of the shift",
    "standing": "Whether it is worked",
    "from": "First day on which it holds",
    "to": "Last day on which it holds",
}
SHIFT_TABLE = TableKind(
    SHIFTS,
    "Shifts",
    _SHIFT_TEXTS,
    [
        *HOURS_RULES,
        STANDING,
        Rule("station", SIGN, "its cells name machines", names_machines),
        Rule("length", CERTAIN, "it says how long work goes on", _holds_shift_lengths),
        Rule(
            "from",
            CERTAIN,
            "it says from when a shift is worked",
            lambda column: _holds_validity(column) and not _ends_validity(column),
        ),
        Rule(
            "to",
            CERTAIN,
            "it says until when a shift is worked",
            lambda column: _holds_validity(column) and _ends_validity(column),
        ),
    ],
    [
        Rule(SHIFTS, CERTAIN, "it says when work starts and ends", _states_shifts),
        Rule(SHIFTS, DECISIVE + SIGN, "it says which shifts each machine works", _assigns_shifts),
        Rule(SHIFTS, RULED_OUT, "it is about certain dates", _is_dated),
        Rule(SHIFTS, RULED_OUT, "it says when machines stand still", _stops_machines),
        Rule(SHIFTS, RULED_OUT, "it lists products", lists_products),
        Rule(SHIFTS, RULED_OUT, "it is a list of machines", _limits_machines),
        Rule(SHIFTS, RULED_OUT, "it lists people", lists_people),
        Rule(SHIFTS, RULED_OUT, "", lambda table: table.sheet.is_turned and not table.having("start")),
    ],
    of_text=_SHIFT_TEXTS,
    may_be_turned=True,
)
