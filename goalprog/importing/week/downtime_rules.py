"""The evidence for tables of downtime and days off."""

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.survey.kinds import TableKind
from goalprog.importing.week.calendar_rules import (
    DOWNTIME,
    STANDING,
    holds_moments,
    holds_periods,
    is_about_stops,
    lists_people,
    lists_products,
    names_machines,
)
from goalprog.importing.week.clock import is_clock_time
from goalprog.importing.week.column_tests import (
    CERTAIN,
    RULED_OUT,
    beside,
    headed,
    holds_dates,
    holds_ticks,
    mostly,
    titled,
)
from goalprog.importing.week.words import says_only
from goalprog.reading.sheet import text_of


def _is_last(column: ColumnClues) -> bool:
    if headed(column, "last"):
        # "Last day" follows "First day", and "Last service" is past.
        return headed(column, "date") and any(map(holds_dates, column.table.columns[: column.place]))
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
    return bool(table.having("from")) and (is_about_stops(table) or _marks_days_off(table))


def _marks_days_off(table: TableClues) -> bool:
    """Return whether it is a calendar that says of its dates whether they are worked."""
    return any(map(holds_dates, table.having("from"))) and any(
        (says_only(column.heading.text.rstrip("?"), "worked") and holds_ticks(column))
        or any(isinstance(cell, str) and says_only(cell, "day_off") for cell in column.cells)
        or (titled(table, "shift") and mostly(column, lambda cell: says_only(text_of(cell), "worked")))
        for column in table.columns
    )


def _says_whether_worked(column: ColumnClues) -> bool:
    return mostly(column, lambda cell: says_only(text_of(cell), "worked", "day_off"))


def _dates_stretches_of_machines(table: TableClues) -> bool:
    has_ends = table.having("to", "to time") and any(map(holds_dates, table.having("from")))
    return bool(table.having("station") and has_ends)


def _lists_goods(table: TableClues) -> bool:
    is_stock = any(column.names_materials and not column.names_machines for column in table.columns[:2])
    return is_stock or lists_products(table)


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
        Rule("period", STRONG, "it holds periods of a day", holds_periods),
        STANDING,
        Rule("standing", SIGN, "it says which days are worked", _says_whether_worked),
        Rule("length", SIGN, "it holds lengths of time", _holds_lengths),
    ],
    [
        Rule(DOWNTIME, CERTAIN, "it dates stops or days off", _dates_stops),
        Rule(
            DOWNTIME, DECISIVE, "it gives machines a stretch between two dates", _dates_stretches_of_machines
        ),
        Rule(DOWNTIME, RULED_OUT, "it lists products or materials", _lists_goods),
        Rule(DOWNTIME, RULED_OUT, "its dates are past", _records_past_stops),
        Rule(DOWNTIME, RULED_OUT, "it lists people", lists_people),
        Rule(DOWNTIME, RULED_OUT, "it is a list of machines", _lists_machines),
    ],
    of_text=_DOWNTIME_TEXTS,
    single=("from", "to"),
)
