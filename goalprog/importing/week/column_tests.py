"""Tests of a column or a table that the rules of a real week share."""

import re
from collections.abc import Callable
from weakref import WeakKeyDictionary

from goalprog.importing.evidence import DECISIVE
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.vocabulary import is_time
from goalprog.importing.week.clock import cell_readings, is_clock_time, is_date, week_number, weekdays_in
from goalprog.importing.week.statuses import is_tick
from goalprog.importing.week.words import digits_in, plain_words, says, says_only
from goalprog.reading.sheet import Cell, text_of

# The score of what leaves no doubt, whatever the rules of other families say, and of what excludes a meaning.
CERTAIN = 2 * DECISIVE
RULED_OUT = -8 * DECISIVE
# A number of packs and their size, as in "6 x 12".
PACKS_OF = re.compile(
    r"(?i)(\d{1,9}) ?(?:(?:cs|cases?|box(?:es)?|ctns?|cartons?|packs?) )?(?:[x*\u00d7]|of) ?(\d{1,9})"
)
_LONGEST_DAY_NAME = 16
_ORDER_SIGN = re.compile(r"(?i)ord\.? ?#")
_LEAST_SERIAL = 100
_MOST_IN_SERIES = 60
# In "No. of sets" the word is no French OF, which is a works order.
_COUNT_OF = re.compile(r"(?i:no\.?|nr\.?|number|#) (?:of|Of) \w")
# The places that pass each test of `beside`. Every column asks, and a table may have thousands.
_PASSING: WeakKeyDictionary[TableClues, dict[object, list[int]]] = WeakKeyDictionary()


def mostly(column: ColumnClues, test: Callable[[Cell], object]) -> bool:
    """Return whether at least half of a column's cells pass a test."""
    return 2 * sum(bool(test(cell)) for cell in column.cells) >= max(1, len(column.cells))


def headed(column: ColumnClues, *topics: str) -> bool:
    """Return whether a column's heading has a word of these topics of words.toml."""
    return says(column.heading.text, *topics)


def titled(table: TableClues, *topics: str) -> bool:
    """Return whether a table's title or its sheet's name has a word of these topics of words.toml."""
    return any(says(title.text, *topics) for title in table.titles)


def beside(column: ColumnClues, test: Callable[[ColumnClues], object]) -> bool:
    """Return whether another column of the same table passes a test."""
    passing = _PASSING.setdefault(column.table, {})
    if test not in passing:
        passing[test] = [other.place for other in column.table.columns if test(other)]
    return any(place != column.place for place in passing[test])


def is_one_of_a_series(column: ColumnClues) -> bool:
    """Return whether another heading differs from its own only by a number, as "Qty 1" does from "Qty 2"."""
    text = column.heading.text
    if len(digits_in(text)) != 1:
        return False
    bare = text.replace(digits_in(text), "")
    others = (other.text for other in column.table.headings[:_MOST_IN_SERIES] if other.text != text)
    return any(other.replace(digits_in(other), "") == bare for other in others)


def holds_dates(column: ColumnClues) -> bool:
    """Return whether a column holds dates. Numbers count only under a heading that announces dates."""
    if headed(column, "date", "due") and not column.has("quantity") and mostly(column, cell_readings):
        return True
    return mostly(column, is_date)


def holds_days(column: ColumnClues) -> bool:
    """Return whether a column holds dates, weekdays or the numbers of weeks."""
    return holds_dates(column) or mostly(column, _names_a_day_or_week)


def _names_a_day_or_week(cell: Cell) -> bool:
    is_short = isinstance(cell, str) and len(cell) < _LONGEST_DAY_NAME
    return is_short and bool(week_number(str(cell)) or weekdays_in(str(cell)))


def holds_times_of_day(column: ColumnClues) -> bool:
    """Return whether a column holds times of day, rather than lengths of time."""
    return headed(column, "due", "start", "end") and mostly(column, is_clock_time)


def holds_ticks(column: ColumnClues) -> bool:
    """Return whether a column's cells only say yes or no, in words."""
    return mostly(column, lambda cell: isinstance(cell, str) and not cell.isdigit() and is_tick(cell))


def is_money(column: ColumnClues) -> bool:
    """Return whether a column holds sums of money."""
    is_named = column.has("price", "cost", "income", "revenue") or headed(column, "penalty")
    return column.is_numeric and bool(is_named or column.heading.currency)


def is_timed(column: ColumnClues) -> bool:
    """Return whether a column holds lengths of time."""
    return column.is_numeric and column.heading.is_timed and not is_money(column) and not holds_dates(column)


def is_work(column: ColumnClues) -> bool:
    """Return whether a column holds the time that some work takes."""
    is_other = headed(column, "deadline", "release", "lead_time", "penalty", "entered")
    return is_timed(column) and not (is_other or column.has("aside", "wait") or holds_times_of_day(column))


def is_rate(column: ColumnClues) -> bool:
    """Return whether a column holds the units that are made in a length of time."""
    heading = column.heading
    return column.is_numeric and is_time(heading.span) and not is_money(column) and not is_time(heading.unit)


def is_identifier(column: ColumnClues) -> bool:
    """Return whether a heading says that its cells identify something, as "Order no" does."""
    is_count = column.has("quantity") or headed(column, "counted")
    return (column.has("code") or "#" in column.heading.text) and not is_count


def is_order_number(column: ColumnClues) -> bool:
    """Return whether a column holds the numbers of orders or jobs."""
    if _is_serial(column) or is_only_reference(column) or _ORDER_SIGN.fullmatch(column.heading.text):
        return True
    if not headed(column, "order") or holds_dates(column) or is_money(column) or column.heading.is_timed:
        return False
    if headed(column, "status", "kind", "line", "worth") or column.has("quantity", "description"):
        return False
    if _COUNT_OF.match(column.heading.text) and column.is_numeric:
        return False
    if is_identifier(column):
        return True
    if column.is_numeric:
        # "Order" may also head what is ordered, and "Batch" the size of one.
        words = plain_words(column.heading.text).split()
        is_bare = all(says_only(word, "order", "order_kind") for word in words)
        is_bare = is_bare or says_only(column.heading.text, "order")
        is_placed = column.place <= 1 or (_has_long_numbers(column) and beside(column, _is_headed_quantity))
        return is_bare and is_placed and beside(column, _names_what_is_ordered)
    return mostly(column, lambda cell: any(map(str.isdigit, text_of(cell))))


def _has_long_numbers(column: ColumnClues) -> bool:
    """Return whether its numbers are as long, as close together and as unround as serial numbers are."""
    numbers = column.numbers or [0]
    is_close = min(numbers) > 10 * _LEAST_SERIAL and max(numbers) < 1.25 * min(numbers)
    return is_close and any(number % 5 for number in numbers)


def _is_headed_quantity(column: ColumnClues) -> bool:
    return column.is_numeric and column.has("quantity")


def is_only_reference(column: ColumnClues) -> bool:
    """Return whether dated lines begin with the numbers of the customers' orders, and have no others."""
    is_named = column.place == 0 and headed(column, "customer") and headed(column, "their_reference")
    return is_named and not beside(column, _is_headed_order) and beside(column, holds_dates)


def _is_serial(column: ColumnClues) -> bool:
    """Return whether it leads dated quantities with numbers that rise as only serial numbers do."""
    if column.place or column.has("quantity", "product") or not column.is_numeric:
        return False
    numbers = column.numbers
    if len(set(numbers)) < 2 or any(number % 1 for number in numbers) or holds_dates(column):
        return False
    is_close = min(numbers) > _LEAST_SERIAL and max(numbers) < 1.25 * min(numbers)
    is_round = all(number % 5 == 0 for number in numbers)
    is_other = is_round or headed(column, "customer", "week", "counted") or beside(column, _is_headed_order)
    is_in_a_book = all(beside(column, test) for test in (holds_dates, _counts_something, _may_name_products))
    return is_close and is_in_a_book and not is_other


def _may_name_products(column: ColumnClues) -> bool:
    return column.has("product", "code") and not is_money(column) and not _counts_something(column)


def _is_headed_order(column: ColumnClues) -> bool:
    return column.place > 0 and is_order_number(column) and not headed(column, "theirs")


def _counts_something(column: ColumnClues) -> bool:
    return column.is_numeric and (column.has("quantity") or headed(column, "counted", "ordered", "remaining"))


def _names_what_is_ordered(column: ColumnClues) -> bool:
    """Return whether a column further to the right than an order's number says what, for whom or by when."""
    is_quantity = column.is_numeric and column.has("quantity")
    is_product = column.has("product") or column.names_products
    return column.place > 0 and (is_quantity or is_product or headed(column, "customer", "deadline"))


def is_amount(column: ColumnClues) -> bool:
    """Return whether a column holds plain amounts of something."""
    heading = column.heading
    # "Qty O/S" is what is outstanding, and no rate for a second.
    is_pace = heading.span and not (heading.span == "second" and headed(column, "remaining"))
    if not column.is_numeric or heading.is_timed or is_pace or heading.is_percent:
        return False
    return not (is_money(column) or is_identifier(column) or holds_dates(column) or is_order_number(column))
