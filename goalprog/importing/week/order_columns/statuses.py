"""The evidence for the columns of an order book that say whether an order is still to be made."""

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.blocks import says_nothing
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.column_tests import (
    beside,
    headed,
    holds_dates,
    holds_ticks,
    is_money,
    mostly,
)
from goalprog.importing.week.order_columns.amounts import is_delivered, is_remaining
from goalprog.importing.week.order_columns.dates import is_due_day
from goalprog.importing.week.statuses import status_in
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.sheet import Cell, text_of

_LONGEST_STATUS = 25
_OF_STATUSES = ("open", "finished", "cancelled", "quote", "held", "partly", "negated", "begun", "placed")
_OF_OTHER_DATES = (
    "due",
    "entered",
    "release",
    "awaited",
    "agreed",
    "revised",
    "start_of_day",
    "cut_off",
    "aside_status",
)


def _is_status(cell: Cell) -> bool:
    is_word = isinstance(cell, str) and len(cell) < _LONGEST_STATUS and not any(map(str.isdigit, cell))
    return is_word and status_in(str(cell)) is not None


def _is_only_a_status(cell: Cell) -> bool:
    """Return whether all its words are known, as those of a customer called "Complete Kitchens" are not."""
    words = plain_words(text_of(cell)).split()
    is_phrase = says_only(text_of(cell), "open", "finished", "cancelled", "quote", "held")
    return _is_status(cell) and (
        is_phrase or all(says(word, *_OF_STATUSES) or len(word) < 3 for word in words)
    )


def _is_headed_status(column: ColumnClues) -> bool:
    is_other = holds_dates(column) or column.has("available", "quantity") or headed(column, "aside_status")
    is_place = says_only(column.heading.text, "state") and not any(map(_is_status, column.cells))
    return headed(column, "status") and not is_other and not is_place


def _holds_statuses(column: ColumnClues) -> bool:
    is_other = headed(column, "customer", "priority", "aside_status", "due") or column.has("description")
    is_plain = any(map(_is_only_a_status, column.cells))
    return not (column.names_products or is_other) and is_plain and mostly(column, _is_status)


def _may_hold_statuses(column: ColumnClues) -> bool:
    """Return whether a column that is otherwise unknown calls some order finished or cancelled."""
    is_other = headed(column, "customer", "aside_status", "status") or column.has("description", "product")
    if is_other or column.names_products or _holds_statuses(column) or beside(column, _is_headed_status):
        return False
    return any(isinstance(cell, str) and says_only(cell, "finished", "cancelled") for cell in column.cells)


def _affirms_heading(column: ColumnClues) -> bool:
    """Return whether a heading such as "Shipped" is a status, with a tick or a date wherever it holds."""
    heading = column.heading.text
    if not status_in(heading) or headed(column, "priority", "aside_status", "to_be"):
        return False
    is_dated = holds_dates(column) and headed(column, "finished", "cancelled")
    is_flag = column.is_numeric and set(column.numbers) <= {0, 1} and says_only(heading, "firm", "cancelled")
    is_reason = headed(column, "reason") and headed(column, "cancelled")
    return bool(column.cells) and (holds_ticks(column) or is_dated or is_flag or is_reason)


def _says_gone(column: ColumnClues) -> bool:
    text = column.heading.text.removesuffix(" date")
    return says_only(text, "gone") and (holds_ticks(column) or holds_dates(column))


def _shows_despatch(column: ColumnClues) -> bool:
    """Return whether some lines have an invoice's number or date, and nothing else says what has gone."""
    if not (headed(column, "paperwork") or _says_gone(column)) or is_money(column) or column.has("quantity"):
        return False
    if headed(column, "worth", "customer", "contact", "to", "to_be", "deadline") or _affirms_heading(column):
        return False
    is_told = any(beside(column, test) for test in (_is_headed_status, is_delivered, is_remaining))
    is_numbered = mostly(column, lambda cell: any(map(str.isdigit, str(cell))) or says_nothing(cell))
    return (is_numbered or holds_ticks(column)) and not is_told


def _dates_only_some_lines(column: ColumnClues) -> bool:
    """Return whether some lines have a date of which no rule knows, and nothing else says what has gone."""
    if not holds_dates(column) or not beside(column, is_due_day) or headed(column, *_OF_OTHER_DATES):
        return False
    is_told = any(beside(column, test) for test in (_is_headed_status, is_delivered, is_remaining))
    dues = (other for other in column.table.columns if other is not column and is_due_day(other))
    return not is_told and len(column.cells) < max(len(other.cells) for other in dues)


RULES: list[ColumnRule] = [
    Rule("status", STRONG, "its heading names a status", _is_headed_status),
    Rule("status", STRONG, "its cells are statuses of orders", _holds_statuses),
    Rule("status", SIGN, "some of its cells are statuses of orders", _may_hold_statuses),
    Rule("status", DECISIVE, "its heading is a status, which its cells affirm or deny", _affirms_heading),
    Rule("status", 2 * DECISIVE, "it shows which orders have gone out", _shows_despatch),
    Rule("status", SIGN, "only some lines have such a date", _dates_only_some_lines),
]
