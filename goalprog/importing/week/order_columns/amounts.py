"""The evidence for the columns of an order book that say how much is ordered, and how much is still open."""

from itertools import takewhile

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.column_tests import (
    PACKS_OF,
    beside,
    headed,
    holds_dates,
    is_amount,
    is_money,
    is_one_of_a_series,
    is_order_number,
    mostly,
)
from goalprog.importing.week.order_columns.dates import (
    is_due_day,
    is_due_number,
    is_headed_by_date,
    is_one_of_several_drops,
)
from goalprog.importing.week.order_columns.money import is_price, is_value
from goalprog.importing.week.order_columns.names import names_products
from goalprog.importing.week.words import says_only
from goalprog.reading.sheet import Cell, text_of


def _is_whole_order(column: ColumnClues) -> bool:
    is_other = headed(column, "delivered", "remaining", "conversion") or _is_in_base_units(column)
    return is_amount(column) and not is_other and not is_value(column)


def _is_in_base_units(column: ColumnClues) -> bool:
    """Return whether it is like "Quantity (Base)", which repeats another column in the products' units."""
    is_named = is_amount(column) and column.has("quantity") and column.has("base")
    return is_named and beside(column, _is_in_units_of_sale)


def _is_in_units_of_sale(column: ColumnClues) -> bool:
    return is_amount(column) and column.has("quantity") and not column.has("base")


def _is_base_quantity(column: ColumnClues) -> bool:
    return _is_in_base_units(column) and not headed(column, "delivered", "remaining")


def _is_break(column: ColumnClues) -> bool:
    is_listed = not (beside(column, is_order_number) or beside(column, is_due_day))
    return is_amount(column) and headed(column, "from_quantity") and is_listed and beside(column, is_price)


def _is_set_aside(column: ColumnClues) -> bool:
    """Return whether it is like "Reserved Quantity", which is some part of the quantity beside it."""
    return is_amount(column) and headed(column, "set_aside") and beside(column, _may_be_all_of_it)


def _may_be_all_of_it(column: ColumnClues) -> bool:
    is_named = column.has("quantity") or headed(column, "ordered")
    return _is_whole_order(column) and is_named and not headed(column, "set_aside", "line")


def _is_headed_quantity(column: ColumnClues) -> bool:
    is_named = column.has("quantity") or (headed(column, "ordered") and not headed(column, "line"))
    if _is_set_aside(column):
        return False
    return _is_whole_order(column) and is_named and not column.has("available", "min", "max", "pack")


def _is_said_to_be_ordered(column: ColumnClues) -> bool:
    is_named = column.has("quantity") or says_only(column.heading.text, "ordered")
    is_unrivalled = is_named or not beside(column, _is_bare_quantity)
    return _is_headed_quantity(column) and headed(column, "ordered", "order") and is_unrivalled


def _is_bare_quantity(column: ColumnClues) -> bool:
    return column.is_numeric and column.heading.topics == {"quantity"} and not column.heading.name


def _holds_written_quantities(column: ColumnClues) -> bool:
    """Return whether its cells are like "6 x 12" or "ca. 50", below a heading that names a quantity."""
    is_named = column.has("quantity") or (headed(column, "ordered") and mostly(column, _is_packs_of))
    if not is_named or column.is_numeric or column.has("unit", "price") or holds_dates(column):
        return False
    has_digits = mostly(column, lambda cell: any(map(str.isdigit, text_of(cell))))
    return has_digits and not beside(column, _is_headed_quantity)


def _is_packs_of(cell: Cell) -> bool:
    return bool(PACKS_OF.fullmatch(text_of(cell)))


def _is_headed_by_unit(column: ColumnClues) -> bool:
    """Return whether a heading is just what is counted, as "Cases" and "Kg" are, and "25 kg bags" is not."""
    heading = column.heading
    is_other = heading.per_unit or any(map(str.isdigit, heading.text.replace("000", "").replace("m2", "")))
    is_counted = (
        headed(column, "counted") or heading.unit or (column.has("demand") and beside(column, is_due_day))
    )
    is_plain = _is_whole_order(column) and not headed(column, "price_unit") and not column.has("available")
    return bool(is_plain and is_counted and not is_other and not beside(column, _is_headed_quantity))


def _is_headed_count(column: ColumnClues) -> bool:
    is_named = column.is_numeric and column.place > 0 and says_only(column.heading.text, "how_many")
    is_rivalled = any(
        beside(column, test) for test in (_is_headed_quantity, _is_headed_by_unit, is_remaining)
    )
    return is_named and not is_rivalled and beside(column, is_order_number) and beside(column, holds_dates)


def _is_only_amount(column: ColumnClues) -> bool:
    is_other = column.has("aside") or headed(column, "priority", "line", "week") or is_due_number(column)
    is_plain = (
        _is_whole_order(column)
        and not is_other
        and not is_price(column)
        and not _is_headed_by_product(column)
    )
    return is_plain and column.place > 0 and not beside(column, is_amount) and beside(column, names_products)


def _is_headed_by_product(column: ColumnClues) -> bool:
    return column.is_numeric and column.table.known.products.find(column.heading.text) is not None


def _is_sum_across(column: ColumnClues) -> bool:
    is_wide = beside(column, is_headed_by_date) or beside(column, _is_headed_by_product)
    return is_wide and column.has("total") and not (column.heading.currency or is_money(column))


def _is_taken_off(column: ColumnClues) -> bool:
    """Return whether it holds what was cancelled, or one of several deliveries."""
    is_one_delivery = headed(column, "delivered") and is_one_of_a_series(column)
    is_cancelled = headed(column, "cancelled") and (
        column.has("quantity") or max(column.numbers, default=0) > 1
    )
    return is_amount(column) and (is_one_delivery or is_cancelled)


def _is_revised_quantity(column: ColumnClues) -> bool:
    return _is_headed_quantity(column) and headed(column, "revised") and beside(column, _is_headed_quantity)


def _is_only_enquired(column: ColumnClues) -> bool:
    """Return whether it holds what was first asked for, beside a quantity that every line has."""
    return _is_headed_quantity(column) and headed(column, "enquired") and beside(column, _is_agreed_quantity)


def _is_agreed_quantity(column: ColumnClues) -> bool:
    is_named = (_is_headed_quantity(column) and not column.heading.name) or _is_said_to_be_ordered(column)
    return is_named and not headed(column, "enquired") and all(column.aligned)


def _counts_free_goods(column: ColumnClues) -> bool:
    is_named = is_amount(column) and headed(column, "free_goods")
    return is_named and beside(column, _is_headed_quantity) and not beside(column, is_remaining)


def _is_share_done(column: ColumnClues) -> bool:
    return column.is_numeric and column.heading.is_percent and headed(column, "progress", "delivered")


def _is_pack_size(column: ColumnClues) -> bool:
    is_named = column.has("pack") or (headed(column, "pack") and "/" in column.heading.text)
    return is_amount(column) and is_named and beside(column, _counts_packs)


def _counts_packs(column: ColumnClues) -> bool:
    is_size = column.has("pack") or "/" in column.heading.text
    return is_amount(column) and headed(column, "pack") and not is_size


def _is_sum_of_sizes(column: ColumnClues) -> bool:
    """Return whether a bare total is the sum of the columns on its left, as that of a garment's sizes is."""
    if not says_only(column.heading.text, "worth") or not column.is_numeric or column.heading.currency:
        return False
    if beside(column, is_headed_by_date) or beside(column, _is_headed_by_product):
        return False
    parts = list(takewhile(is_amount, reversed(column.table.columns[: column.place])))
    sums = [sum(figures) for figures in zip(*(part.aligned for part in parts), strict=True)]
    return len(parts) > 1 and sums == column.aligned and not any(map(_is_headed_quantity, parts))


def _is_delivery_quantity(column: ColumnClues) -> bool:
    """Return whether a "Delivery quantity" beside another is nothing for some lines, and so what has gone."""
    is_named = _is_headed_quantity(column) and headed(column, "incoming") and 0 in column.aligned
    return is_named and beside(column, _is_headed_quantity)


def is_delivered(column: ColumnClues) -> bool:
    """Return whether its heading says that this much has gone out."""
    is_other = headed(column, "remaining", "worth") or (
        column.has("operation") and not column.has("quantity")
    )
    return is_amount(column) and headed(column, "delivered") and not is_other


def _is_only_invoiced(column: ColumnClues) -> bool:
    """Return whether it counts what is invoiced, beside what is shipped. Invoices follow the goods."""
    return is_delivered(column) and headed(column, "invoiced") and beside(column, _is_shipped)


def _is_shipped(column: ColumnClues) -> bool:
    return is_delivered(column) and not headed(column, "invoiced")


def is_remaining(column: ColumnClues) -> bool:
    """Return whether its heading says that this much is still open."""
    return is_amount(column) and headed(column, "remaining") and not headed(column, "worth")


def _may_be_part_of_quantity(column: ColumnClues) -> bool:
    """Return whether an unknown heading has amounts that run from nothing up to what is ordered."""
    is_known = _is_headed_quantity(column) or _is_headed_by_unit(column) or _is_headed_by_product(column)
    is_other = column.has("aside", "measure", "tax", "sequence", "available") or bool(column.heading.unit)
    is_other = is_other or headed(
        column, "priority", "line", "week", "discount", "extra_charge", "due", "pack"
    )
    is_other = is_other or (_is_set_aside(column) and headed(column, "to"))
    if not _is_whole_order(column) or is_known or is_other or is_price(column):
        return False
    if beside(column, is_delivered) or beside(column, is_remaining):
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


RULES: list[ColumnRule] = [
    Rule("quantity", STRONG, "its heading names a quantity", _is_headed_quantity),
    Rule("quantity", STRONG, "its heading names a quantity", _holds_written_quantities),
    Rule("quantity", SIGN, "its heading says that it is ordered", _is_said_to_be_ordered),
    Rule("quantity", SIGN, "its heading names what the products are counted in", _is_headed_by_unit),
    Rule("quantity", SIGN, "its heading is just a word for how many", _is_headed_count),
    Rule("quantity", SIGN, "it is the only column of amounts", _is_only_amount),
    Rule("quantity of", 2 * DECISIVE, "its heading is a product", _is_headed_by_product),
    Rule("quantity on", 2 * DECISIVE, "its heading is a date", is_headed_by_date),
    Rule("skip", DECISIVE, "it is the sum of the columns beside it", _is_sum_across),
    Rule("delivered", STRONG, "its heading says that this much has gone out", is_delivered),
    Rule(
        "skip",
        SIGN,
        "it is empty, or only says what is still to be invoiced",
        lambda column: _is_set_aside(column) and (headed(column, "paperwork") or not any(column.numbers)),
    ),
    Rule("skip", DECISIVE, "another column has what has gone out", _is_only_invoiced),
    Rule("remaining", STRONG, "its heading says that this much is still open", is_remaining),
    *(
        Rule(meaning, SIGN, "its amounts are parts of what is ordered", _may_be_part_of_quantity)
        for meaning in ("delivered", "remaining")
    ),
    Rule("quantity on", 2 * DECISIVE, "it is one of several deliveries", is_one_of_several_drops),
    Rule("quantity", 2 * DECISIVE, "it is the sum of the sizes beside it", _is_sum_of_sizes),
    Rule("delivered", 2 * DECISIVE, "it is nothing for lines that have not begun", _is_delivery_quantity),
    Rule("taken off", 2 * DECISIVE, "it is cancelled, or one of several deliveries", _is_taken_off),
    Rule("revised quantity", 2 * DECISIVE, "its heading says that it was changed", _is_revised_quantity),
    Rule("skip", 2 * DECISIVE, "another column has what was ordered in the end", _is_only_enquired),
    Rule("free goods", 3 * DECISIVE, "it counts units that are free of charge", _counts_free_goods),
    Rule("share done", 2 * DECISIVE, "it says how much of each line is done", _is_share_done),
    Rule("pack size", 2 * DECISIVE, "it says how many units are in what is counted", _is_pack_size),
    Rule(
        "unit size",
        2 * DECISIVE,
        "it converts the unit",
        lambda it: is_amount(it) and headed(it, "conversion"),
    ),
    Rule("skip", DECISIVE, "it repeats another column in other units", _is_in_base_units),
    Rule("base quantity", 2 * DECISIVE, "it is the quantity in the products' units", _is_base_quantity),
    Rule("from quantity", 2 * DECISIVE, "it says from which quantity a price holds", _is_break),
    Rule("unit", STRONG, "its heading names a unit", _names_units),
]
