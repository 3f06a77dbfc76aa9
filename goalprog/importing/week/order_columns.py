"""The evidence for what each column of an order book holds."""

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule
from goalprog.importing.survey.blocks import says_nothing
from goalprog.importing.survey.clues import KNOWN_SHARE, ColumnClues, share_known
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.clock import is_date, week_number
from goalprog.importing.week.column_tests import (
    beside,
    headed,
    holds_dates,
    holds_days,
    holds_ticks,
    holds_times_of_day,
    is_amount,
    is_identifier,
    is_money,
    is_order_number,
    is_rate,
    is_timed,
    is_work,
    mostly,
)
from goalprog.importing.week.price_bases import count_in
from goalprog.importing.week.statuses import status_in
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.numerals import is_currency
from goalprog.reading.sheet import Cell, Measure

_LONGEST_STATUS = 25
# In words, as in "Week 12 qty".
_LONGEST_WEEK = 3


# Who orders what


def _leads_with_reference(column: ColumnClues) -> bool:
    is_reference = column.place == 0 and says_only(column.heading.text, "reference")
    is_only_number = not column.names_products and not beside(column, is_order_number)
    return is_reference and is_only_number and beside(column, _is_due_day)


def _leads_with_number(column: ColumnClues) -> bool:
    """Return whether it identifies rows that have a customer and a date, whatever a trade calls an order."""
    is_other = column.has("product", "quantity") or headed(column, "customer", "line", "week", "reference")
    if column.place or is_other or column.names_products or holds_dates(column):
        return False
    is_numbered = not column.is_numeric and mostly(column, lambda cell: str(cell)[-1].isdigit())
    is_dated = beside(column, _is_due_day) or beside(column, _is_headed_by_date)
    return (
        is_numbered and is_dated and beside(column, _names_customers) and not beside(column, is_order_number)
    )


def _repeats_order_numbers(column: ColumnClues) -> bool:
    is_other = column.names_products or is_order_number(column) or beside(column, is_order_number)
    is_figure = column.is_numeric and not is_identifier(column)
    return not (is_other or is_figure) and share_known(column.table.known.orders, column.cells) > KNOWN_SHARE


def _numbers_lines(column: ColumnClues) -> bool:
    is_figure = is_money(column) or column.has("quantity") or column.heading.is_timed or column.heading.span
    # In SAP an order's items are its lines.
    is_named = headed(column, "line") or (column.heading.text == "Item" and not column.names_products)
    return is_named and column.is_numeric and not (is_figure or headed(column, "worth", "discount"))


def _names_products(column: ColumnClues) -> bool:
    is_figure = column.has("quantity") or headed(column, "line", "counted") or is_money(column)
    return column.names_products and not is_order_number(column) and not (column.is_numeric and is_figure)


def _is_headed_product(column: ColumnClues) -> bool:
    is_figure = column.is_numeric and not (column.names_products or is_identifier(column))
    is_other = (
        is_figure or holds_dates(column) or headed(column, "family", "status") or _numbers_lines(column)
    )
    return column.has("product") and not is_other


def _describes_product(column: ColumnClues) -> bool:
    is_other = column.is_numeric or holds_dates(column) or headed(column, "customer", "status")
    return column.has("description", "material") and not is_other and not column.has("operation", "station")


def _names_customers(column: ColumnClues) -> bool:
    is_other = column.is_numeric or holds_dates(column) or column.has("product")
    return headed(column, "customer") and not is_other and not headed(column, "their_reference")


_NAMES: list[ColumnRule] = [
    Rule("order", STRONG, "it holds the numbers of orders", is_order_number),
    Rule(
        "order", -SIGN - HINT, "it is the customer's own reference", lambda column: headed(column, "theirs")
    ),
    Rule("order", SIGN, "it leads the table with a reference", _leads_with_reference),
    Rule("order", SIGN, "it leads the table with a number for each row", _leads_with_number),
    Rule("order", SIGN, "it has the numbers of orders", _repeats_order_numbers),
    Rule("line", STRONG, "it numbers the lines of an order", _numbers_lines),
    Rule("product", STRONG + HINT, "its cells name products", _names_products),
    Rule("product", SIGN, "its heading names a product", _is_headed_product),
    Rule("product", SIGN, "it describes what is ordered", _describes_product),
    Rule("customer", STRONG, "its heading names a customer", _names_customers),
]


# How much


def _is_whole_order(column: ColumnClues) -> bool:
    return is_amount(column) and not headed(column, "delivered", "remaining") and not _is_value(column)


def _is_headed_quantity(column: ColumnClues) -> bool:
    is_named = column.has("quantity") or headed(column, "ordered")
    return _is_whole_order(column) and is_named and not column.has("available", "min", "max", "pack")


def _is_said_to_be_ordered(column: ColumnClues) -> bool:
    return _is_headed_quantity(column) and headed(column, "ordered", "order")


def _is_headed_by_unit(column: ColumnClues) -> bool:
    """Return whether a heading is just what is counted, as "Cases" and "Kg" are, and "25 kg bags" is not."""
    heading = column.heading
    is_other = heading.per_unit or any(map(str.isdigit, heading.text.replace("000", "").replace("m2", "")))
    is_counted = (
        headed(column, "counted") or heading.unit or (column.has("demand") and beside(column, _is_due_day))
    )
    is_plain = _is_whole_order(column) and not headed(column, "price_unit") and not column.has("available")
    return bool(is_plain and is_counted and not is_other and not beside(column, _is_headed_quantity))


def _is_only_amount(column: ColumnClues) -> bool:
    is_other = column.has("aside") or headed(column, "priority", "line", "week") or _is_due_number(column)
    is_plain = (
        _is_whole_order(column)
        and not is_other
        and not _is_price(column)
        and not _is_headed_by_product(column)
    )
    return is_plain and column.place > 0 and not beside(column, is_amount) and beside(column, _names_products)


def _is_headed_by_product(column: ColumnClues) -> bool:
    return column.is_numeric and column.table.known.products.find(column.heading.text) is not None


def _is_headed_by_date(column: ColumnClues) -> bool:
    """Return whether it holds what is wanted on the day, or in the week, that its heading names."""
    text = column.heading.text
    is_dated = is_date(text) or (week_number(text) and len(plain_words(text).split()) <= _LONGEST_WEEK)
    return column.is_numeric and bool(is_dated) and not says(text, "status", "remaining", "delivered")


def _is_sum_across(column: ColumnClues) -> bool:
    is_wide = beside(column, _is_headed_by_date) or beside(column, _is_headed_by_product)
    return is_wide and column.has("total") and not (column.heading.currency or is_money(column))


def _is_delivered(column: ColumnClues) -> bool:
    return is_amount(column) and headed(column, "delivered") and not headed(column, "remaining", "worth")


def _is_remaining(column: ColumnClues) -> bool:
    return is_amount(column) and headed(column, "remaining") and not headed(column, "worth")


def _may_be_part_of_quantity(column: ColumnClues) -> bool:
    """Return whether an unknown heading has amounts that run from nothing up to what is ordered."""
    is_known = _is_headed_quantity(column) or _is_headed_by_unit(column) or _is_headed_by_product(column)
    is_other = column.has("aside", "measure", "tax", "sequence", "available") or bool(column.heading.unit)
    is_other = is_other or headed(
        column, "priority", "line", "week", "discount", "extra_charge", "due", "pack"
    )
    if not _is_whole_order(column) or is_known or is_other or _is_price(column):
        return False
    if beside(column, _is_delivered) or beside(column, _is_remaining):
        return False
    wholes = (
        other for other in column.table.columns if _is_headed_quantity(other) or _is_headed_by_unit(other)
    )
    for whole in wholes:
        pairs = [(part, total) for part, total in zip(column.aligned, whole.aligned, strict=True) if total]
        is_within = all(0 <= part <= total for part, total in pairs) and any(part for part, _ in pairs)
        if is_within and any(part in (0, total) for part, total in pairs):
            return True
    return False


def _names_units(column: ColumnClues) -> bool:
    return column.has("unit") and not column.is_numeric and not column.has("price", "time")


_QUANTITIES: list[ColumnRule] = [
    Rule("quantity", STRONG, "its heading names a quantity", _is_headed_quantity),
    Rule("quantity", SIGN, "its heading says that it is ordered", _is_said_to_be_ordered),
    Rule("quantity", SIGN, "its heading names what the products are counted in", _is_headed_by_unit),
    Rule("quantity", SIGN, "it is the only column of amounts", _is_only_amount),
    Rule("quantity of", 2 * DECISIVE, "its heading is a product", _is_headed_by_product),
    Rule("quantity on", 2 * DECISIVE, "its heading is a date", _is_headed_by_date),
    Rule("skip", DECISIVE, "it is the sum of the columns beside it", _is_sum_across),
    Rule("delivered", STRONG, "its heading says that this much has gone out", _is_delivered),
    Rule("remaining", STRONG, "its heading says that this much is still open", _is_remaining),
    *(
        Rule(meaning, SIGN, "its amounts are parts of what is ordered", _may_be_part_of_quantity)
        for meaning in ("delivered", "remaining")
    ),
    Rule("unit", STRONG, "its heading names a unit", _names_units),
]


# When


def _is_due_day(column: ColumnClues) -> bool:
    return holds_days(column) and headed(column, "due") and not _dates_something_else(column)


def _dates_something_else(column: ColumnClues) -> bool:
    return headed(column, "entered", "release", "finished") and not headed(column, "to_be")


def _is_due_number(column: ColumnClues) -> bool:
    is_named = headed(column, "deadline") or (headed(column, "due") and headed(column, "week"))
    is_other = column.has("quantity") or is_money(column) or holds_dates(column) or _is_due_time(column)
    return is_named and column.is_numeric and not is_other


def _is_agreed_day(column: ColumnClues) -> bool:
    return holds_days(column) and headed(column, "agreed") and not _dates_something_else(column)


def _is_bare_date(column: ColumnClues) -> bool:
    return holds_dates(column) and says_only(column.heading.text, "date")


def _may_be_due(column: ColumnClues) -> bool:
    """Return whether a column has dates that are not plainly others, in a table without plain due dates."""
    is_other = _dates_something_else(column) or headed(column, "start") or _is_due_day(column)
    return holds_dates(column) and not is_other and not beside(column, _is_due_day)


def _is_due_time(column: ColumnClues) -> bool:
    return holds_times_of_day(column) and headed(column, "due") and beside(column, holds_dates)


def _dates_the_order(column: ColumnClues) -> bool:
    return holds_dates(column) and headed(column, "entered") and not headed(column, "finished", "to_be")


def _is_release(column: ColumnClues) -> bool:
    is_bare = column.is_numeric and says_only(column.heading.text, "release") and not column.has("available")
    return headed(column, "release") and (holds_dates(column) or is_timed(column) or is_bare)


_MOMENTS: list[ColumnRule] = [
    Rule("due", STRONG, "it holds days, and its heading says when they are wanted", _is_due_day),
    Rule("due", STRONG, "its heading names a deadline", _is_due_number),
    Rule("due", SIGN, "these dates were agreed", _is_agreed_day),
    Rule("due", SIGN, "it holds dates, and no other column says when orders are due", _may_be_due),
    Rule("due time", DECISIVE, "it holds the times of day at which orders are due", _is_due_time),
    Rule("entered", STRONG, "it dates the order itself", _dates_the_order),
    Rule("entered", SIGN, "it holds dates", _is_bare_date),
    Rule("release", STRONG, "its heading says when work can begin", _is_release),
]


# Status


def _is_status(cell: Cell) -> bool:
    is_word = isinstance(cell, str) and len(cell) < _LONGEST_STATUS and not any(map(str.isdigit, cell))
    return is_word and status_in(str(cell)) is not None


def _is_headed_status(column: ColumnClues) -> bool:
    is_other = holds_dates(column) or column.has("available", "quantity") or headed(column, "aside_status")
    is_place = says_only(column.heading.text, "state") and not any(map(_is_status, column.cells))
    return headed(column, "status") and not is_other and not is_place


def _holds_statuses(column: ColumnClues) -> bool:
    is_other = headed(column, "customer", "priority", "aside_status", "due") or column.has("description")
    return not (column.names_products or is_other) and mostly(column, _is_status)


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


def _shows_despatch(column: ColumnClues) -> bool:
    """Return whether some lines have an invoice's number or date, and nothing else says what has gone."""
    if not headed(column, "paperwork") or is_money(column) or column.has("quantity"):
        return False
    if headed(column, "worth", "customer", "to_be", "deadline") or _affirms_heading(column):
        return False
    is_told = any(beside(column, test) for test in (_is_headed_status, _is_delivered, _is_remaining))
    is_numbered = mostly(column, lambda cell: any(map(str.isdigit, str(cell))) or says_nothing(cell))
    return is_numbered and not is_told


_STATUSES: list[ColumnRule] = [
    Rule("status", STRONG, "its heading names a status", _is_headed_status),
    Rule("status", STRONG, "its cells are statuses of orders", _holds_statuses),
    Rule("status", SIGN, "some of its cells are statuses of orders", _may_hold_statuses),
    Rule("status", DECISIVE, "its heading is a status, which its cells affirm or deny", _affirms_heading),
    Rule("status", 2 * DECISIVE, "it shows which orders have gone out", _shows_despatch),
]


# Money


def _is_other_money(column: ColumnClues) -> bool:
    is_share = headed(column, "discount") and not column.has("price")
    return (
        is_share
        or _is_price_unit(column)
        or headed(column, "penalty")
        or column.has("cost", "income", "purchase")
    )


def _is_for_each(column: ColumnClues) -> bool:
    """Return whether a heading such as "Each", "$/case" or "EUR per 100" says that it is for one amount."""
    heading = column.heading
    is_per_pack = "/" in heading.text and headed(column, "pack", "counted")
    is_other = heading.span or headed(column, "extra_charge")
    is_per_amount = (is_per_pack or heading.per_unit or heading.count != 1) and not is_other
    return headed(column, "each", "charge") or bool(is_per_amount)


def _is_price(column: ColumnClues) -> bool:
    is_named = column.has("price") or (is_money(column) and _is_for_each(column))
    is_named |= says_only(column.heading.text, "charge") or (
        headed(column, "priced")
        and not column.heading.is_timed
        and not column.has("quantity", "cost")
        and not column.heading.unit
    )
    return column.is_numeric and is_named and not _is_other_money(column) and not column.has("total")


def _is_price_before_charging(column: ColumnClues) -> bool:
    return headed(column, "gross", "listed") and beside(column, _is_charged_price)


def _is_charged_price(column: ColumnClues) -> bool:
    return _is_price(column) and not headed(column, "gross", "listed")


def _is_value(column: ColumnClues) -> bool:
    if not column.is_numeric or is_timed(column) or _is_other_money(column) or _is_price(column):
        return False
    is_shown_as_money = bool(column.heading.currency) or mostly(column, _is_sum_of_money)
    if column.has("quantity"):
        # "Amount" may be either.
        return is_shown_as_money or (headed(column, "worth") and beside(column, _is_plainly_quantity))
    return (headed(column, "worth") or is_shown_as_money) and not column.heading.unit


def _is_plainly_quantity(column: ColumnClues) -> bool:
    return column.is_numeric and column.has("quantity") and not headed(column, "worth")


def _is_sum_of_money(cell: Cell) -> bool:
    return isinstance(cell, Measure) and is_currency(cell.unit)


def _is_net_value(column: ColumnClues) -> bool:
    return _is_value(column) and not headed(column, "gross", "remaining", "delivered", "extra_charge")


def _is_margin(column: ColumnClues) -> bool:
    return column.is_numeric and column.has("income") and not column.heading.is_percent


def _is_cost(column: ColumnClues) -> bool:
    return (
        column.is_numeric and column.has("cost") and not headed(column, "penalty") and not column.heading.span
    )


def _is_price_unit(column: ColumnClues) -> bool:
    if says_only(column.heading.text, "price_unit"):
        return bool(column.cells) and all(count_in(cell) for cell in column.cells)
    texts = [cell for cell in column.cells if isinstance(cell, str) and plain_words(cell).startswith("per ")]
    return bool(texts) and all(count_in(cell) for cell in column.cells)


def _is_discount(column: ColumnClues) -> bool:
    return column.is_numeric and headed(column, "discount") and not column.has("price")


def _is_unknown_share(column: ColumnClues) -> bool:
    is_other = column.has("tax", "income", "markup", "unmodelled") or is_money(column)
    is_other = is_other or headed(column, "discount", "gross", "delivered", "extra_charge", "status")
    return column.is_numeric and column.heading.is_percent and any(column.numbers) and not is_other


def _is_penalty(column: ColumnClues) -> bool:
    return column.is_numeric and headed(column, "penalty") and not column.heading.is_timed


_MONEY: list[ColumnRule] = [
    Rule("price", STRONG, "its heading names a price", _is_price),
    Rule("price", -STRONG, "another column has the price that is charged", _is_price_before_charging),
    Rule("value", SIGN, "it holds the value of the whole line", _is_net_value),
    Rule("income", STRONG, "its heading names a margin", _is_margin),
    Rule("cost", STRONG, "its heading names a cost", _is_cost),
    Rule("base", 2 * DECISIVE, "it says how many units the price is for", _is_price_unit),
    Rule("discount", STRONG, "its heading names a discount", _is_discount),
    Rule("skip", SIGN, "its heading does not say what it is a share of", _is_unknown_share),
    Rule("discount", SIGN, "it holds percentages", _is_unknown_share),
    Rule("late cost", STRONG, "its heading names a penalty for lateness", _is_penalty),
]


# A job's own work


def _names_machines(column: ColumnClues) -> bool:
    return column.has("station") and not column.is_numeric and not headed(column, "status")


def _numbers_operations(column: ColumnClues) -> bool:
    is_named = (column.has("operation") and column.has("sequence")) or says_only(column.heading.text, "step")
    return column.is_numeric and is_named and not column.heading.is_timed


def _is_running_time(column: ColumnClues) -> bool:
    is_sum = column.has("total") and beside(column, is_work)
    return is_work(column) and not column.has("setup") and not is_sum


def _is_setup(column: ColumnClues) -> bool:
    return column.is_numeric and column.has("setup") and not is_money(column)


_WORK: list[ColumnRule] = [
    Rule("station", STRONG, "its cells name machines", _names_machines),
    Rule("sequence", STRONG, "it numbers the operations", _numbers_operations),
    Rule("time", SIGN, "it holds times", _is_running_time),
    Rule("setup", STRONG, "its heading names a set-up", _is_setup),
    Rule("rate", SIGN, "it holds units for a length of time", is_rate),
]

ORDER_COLUMNS = [*_NAMES, *_QUANTITIES, *_MOMENTS, *_STATUSES, *_MONEY, *_WORK]
