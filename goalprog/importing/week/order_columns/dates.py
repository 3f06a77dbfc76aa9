"""The evidence for the columns of an order book that say when it is due and may begin."""

from datetime import datetime

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.clock import cell_readings, is_date, week_number, weekdays_in
from goalprog.importing.week.column_tests import (
    beside,
    headed,
    holds_dates,
    holds_days,
    holds_times_of_day,
    is_money,
    is_one_of_a_series,
    is_timed,
)
from goalprog.importing.week.words import digits_in, plain_words, says, says_only

# In words, as in "Week 12 qty".
_LONGEST_WEEK = 3


def _dates_one_of_several(column: ColumnClues) -> bool:
    return holds_dates(column) and is_one_of_a_series(column) and beside(column, is_one_of_several_drops)


def is_one_of_several_drops(column: ColumnClues) -> bool:
    """Return whether it is a quantity such as "Qty 2", which has a "Date 2" beside it."""
    if not (column.is_numeric and column.has("quantity") and is_one_of_a_series(column)):
        return False
    neighbours = column.table.columns[max(0, column.place - 1) : column.place + 2]
    number = digits_in(column.heading.text)
    is_dated = any(holds_dates(other) and digits_in(other.heading.text) == number for other in neighbours)
    return is_dated and not headed(column, "delivered")


def _is_revised_due(column: ColumnClues) -> bool:
    """Return whether its dates replace those that were first wanted, wherever it has one."""
    if not holds_dates(column) or _dates_something_else(column) or not beside(column, _is_first_due):
        return False
    return headed(column, "revised") or (headed(column, "firm") and not _dates_the_confirmation(column))


def _dates_the_confirmation(column: ColumnClues) -> bool:
    """Return whether its dates all lie before those wanted, and so only say when each order was confirmed."""
    return all(own < due for own, due in _beside_due(column))


def _first_due_beside(column: ColumnClues) -> ColumnClues:
    return next(other for other in column.table.columns if other is not column and _is_first_due(other))


def _beside_due(column: ColumnClues) -> list[tuple[datetime, datetime]]:
    """Return its date and the due date, for each of the first lines that has both."""
    wanted = _first_due_beside(column)
    rows = (column.table.sheet.rows[row] for row in column.table.entries)
    pairs = ((cell_readings(cells[column.place]), cell_readings(cells[wanted.place])) for cells in rows)
    return [(own[0], due[0]) for own, due in pairs if own and due]


def _is_first_due(column: ColumnClues) -> bool:
    return is_due_day(column) and not headed(column, "revised", "firm")


def _is_headed_by_weekday(column: ColumnClues) -> bool:
    text = column.heading.text
    is_one_word = len(plain_words(text).split()) == 1 and len(text) > 2 and "#" not in text
    return is_one_word and len(weekdays_in(text)) == 1


def is_headed_by_date(column: ColumnClues) -> bool:
    """Return whether it holds what is wanted on the day, or in the week, that its heading names."""
    text = column.heading.text
    is_dated = is_date(text) or (week_number(text) and len(plain_words(text).split()) <= _LONGEST_WEEK)
    if _is_headed_by_weekday(column):
        # "SO #" and "MO #" number orders, so a name as short as these needs another day beside it.
        is_short = len(plain_words(text)) <= 2
        is_dated = not is_short or beside(column, _is_headed_by_weekday)
    return column.is_numeric and bool(is_dated) and not says(text, "status", "remaining", "delivered")


def is_due_day(column: ColumnClues) -> bool:
    """Return whether it holds days, and its heading says when they are wanted."""
    return holds_days(column) and headed(column, "due") and not _dates_something_else(column)


def _dates_something_else(column: ColumnClues) -> bool:
    return headed(column, "entered", "release", "finished") and not headed(column, "to_be")


def is_due_number(column: ColumnClues) -> bool:
    """Return whether it holds deadlines as plain numbers, such as those of weeks."""
    is_named = headed(column, "deadline") or (headed(column, "due") and headed(column, "week"))
    is_other = column.has("quantity") or is_money(column) or holds_dates(column) or _is_due_time(column)
    return is_named and column.is_numeric and not is_other


def _is_agreed_day(column: ColumnClues) -> bool:
    return holds_days(column) and headed(column, "agreed") and not _dates_something_else(column)


def _is_bare_date(column: ColumnClues) -> bool:
    return holds_dates(column) and says_only(column.heading.text, "date")


def _may_be_due(column: ColumnClues) -> bool:
    """Return whether a column has dates that are not plainly others, in a table without plain due dates."""
    is_other = _dates_something_else(column) or headed(column, "start", "last") or is_due_day(column)
    return holds_dates(column) and not is_other and not beside(column, is_due_day)


def _is_due_time(column: ColumnClues) -> bool:
    return holds_times_of_day(column) and headed(column, "due") and beside(column, holds_dates)


def _dates_the_order(column: ColumnClues) -> bool:
    return holds_dates(column) and headed(column, "entered") and not headed(column, "finished", "to_be")


def _is_release(column: ColumnClues) -> bool:
    is_bare = column.is_numeric and says_only(column.heading.text, "release") and not column.has("available")
    return headed(column, "release") and (holds_dates(column) or is_timed(column) or is_bare)


def _may_be_release(column: ColumnClues) -> bool:
    """Return whether it dates something that is awaited, and that comes before the orders are due."""
    is_known = is_due_day(column) or _dates_something_else(column) or headed(column, "paperwork", "gone")
    is_named = headed(column, "awaited") and holds_dates(column) and not is_known
    return is_named and beside(column, _is_first_due) and all(own < due for own, due in _beside_due(column))


def _follows_every_due_date(column: ColumnClues) -> bool:
    """Return whether each line has a date in it, and none of those is before the line is due."""
    if not holds_dates(column) or not beside(column, _is_first_due):
        return False
    pairs = _beside_due(column)
    return len(pairs) >= len(_first_due_beside(column).cells) and all(own >= due for own, due in pairs)


def _is_cut_off(column: ColumnClues) -> bool:
    return headed(column, "cut_off") and _follows_every_due_date(column)


RULES: list[ColumnRule] = [
    Rule("due", STRONG, "it holds days, and its heading says when they are wanted", is_due_day),
    Rule("due", STRONG, "its heading names a deadline", is_due_number),
    Rule("due", SIGN, "these dates were agreed", _is_agreed_day),
    Rule("due", SIGN, "it holds dates, and no other column says when orders are due", _may_be_due),
    Rule("revised due", 2 * DECISIVE, "these dates were agreed later", _is_revised_due),
    Rule("due of", 2 * DECISIVE, "it dates one of several deliveries", _dates_one_of_several),
    Rule("due time", DECISIVE, "it holds the times of day at which orders are due", _is_due_time),
    Rule("entered", STRONG, "it dates the order itself", _dates_the_order),
    Rule("entered", SIGN, "it holds dates", _is_bare_date),
    Rule("release", STRONG, "its heading says when work can begin", _is_release),
    *(Rule(meaning, SIGN, "the work may wait for it", _may_be_release) for meaning in ("release", "skip")),
    Rule("skip", 2 * DECISIVE, "it says when late goods would be refused", _is_cut_off),
]
