"""The evidence for the columns of an order book that say what an order brings in."""

from collections.abc import Callable
from itertools import product

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.qualifiers import unknown_words
from goalprog.importing.survey.clues import ColumnClues
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.column_tests import (
    beside,
    headed,
    holds_dates,
    is_amount,
    is_money,
    is_timed,
    mostly,
)
from goalprog.importing.week.price_bases import count_in, is_whole_lot
from goalprog.importing.week.statuses import is_tick
from goalprog.importing.week.words import plain_words, says, says_only
from goalprog.reading.numerals import is_currency
from goalprog.reading.sheet import Cell, Measure, text_of

_MOST_COMPARED = 40
# A discount leaves more than this share of a line's value.
_LEAST_NET = 0.6


def _is_extra(column: ColumnClues) -> bool:
    """Return whether it holds a surcharge, a commission, carriage or a fee, beside the price of the goods."""
    if not column.is_numeric or is_timed(column) or holds_dates(column) or headed(column, "penalty"):
        return False
    is_sum = is_money(column) or headed(column, "charge") or mostly(column, _is_sum_of_money)
    is_other = column.has("price", "quantity", "total", "material") or headed(column, "gross")
    is_named = headed(column, "commission", "surcharge") or (is_sum and headed(column, "carriage", "one_off"))
    is_named |= is_sum and headed(column, "per_order") and _has_words_of_its_own(column)
    return is_named and not is_other and not headed(column, "included")


def _has_words_of_its_own(column: ColumnClues) -> bool:
    """Return whether a heading of money says what it is for, and that is not the goods: "Engraving £"."""
    is_known = column.has("price", "cost", "income", "revenue") or headed(column, "worth", "net")
    words = (word for word in unknown_words(column.heading.text) if len(word) > 3)
    return not is_known and any(not says(word, "charge", "agreed", "quote", "listed") for word in words)


def _may_be_extra(column: ColumnClues) -> bool:
    """Return whether only a currency makes it a price, though the products have their own."""
    return is_price(column) and _has_words_of_its_own(column) and column.table.known.has_named_earnings


def _is_tax_rate(column: ColumnClues) -> bool:
    is_rate = column.is_numeric and column.has("tax") and column.heading.is_percent
    is_included = beside(column, _includes_tax) and not beside(column, _is_charged_price)
    return is_rate and (is_included or beside(column, _says_whether_taxed))


def _says_whether_taxed(column: ColumnClues) -> bool:
    return (
        headed(column, "with_tax") and bool(column.cells) and all(is_tick(text_of(it)) for it in column.cells)
    )


def _includes_tax(column: ColumnClues) -> bool:
    return is_price(column) and headed(column, "with_tax")


def _is_other_money(column: ColumnClues) -> bool:
    is_share = headed(column, "discount") and not column.has("price")
    return (
        is_share
        or _is_extra(column)
        or _is_price_unit(column)
        or _says_whether_taxed(column)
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


def is_price(column: ColumnClues) -> bool:
    """Return whether it holds the price of one unit, or of a fixed number of them."""
    is_named = column.has("price") or (is_money(column) and _is_for_each(column))
    is_named |= says_only(column.heading.text, "charge") or (
        headed(column, "priced")
        and not column.heading.is_timed
        and not column.has("quantity", "cost")
        and not column.heading.unit
    )
    is_for_line = column.has("total") or headed(column, "extended", "per_order")
    return column.is_numeric and is_named and not _is_other_money(column) and not is_for_line


def _is_price_before_charging(column: ColumnClues) -> bool:
    is_named = _is_gross(column) or headed(column, "listed")
    return is_price(column) and is_named and beside(column, _is_charged_price)


def _is_charged_price(column: ColumnClues) -> bool:
    is_other = _is_gross(column) or headed(column, "listed")
    return is_price(column) and not is_other and not _is_extended_price(column)


def is_value(column: ColumnClues) -> bool:
    """Return whether it holds money for the whole line."""
    if not column.is_numeric or is_timed(column) or _is_other_money(column) or is_price(column):
        return False
    if _is_cost_beside_price(column):
        return False
    is_shown_as_money = bool(column.heading.currency) or mostly(column, _is_sum_of_money)
    if column.has("quantity"):
        # "Amount" may be either.
        return is_shown_as_money or (headed(column, "worth") and beside(column, _is_plainly_quantity))
    return (headed(column, "worth", "extended") or is_shown_as_money) and not column.heading.unit


def _is_cost_beside_price(column: ColumnClues) -> bool:
    """Return whether it is less than the price, with which it shares a heading above such as "£ per copy"."""
    heading = column.heading
    if not (column.is_numeric and says(heading.above, "each") and heading.name) or _is_other_money(column):
        return False
    if column.has("price", "tax", "total") or headed(column, "worth", "net", "gross", "listed"):
        return False
    prices = (other for other in column.table.columns[:_MOST_COMPARED] if other.has("price"))
    return any(
        other.heading.above == heading.above and sum(column.aligned) < sum(other.aligned) for other in prices
    )


def _is_plainly_quantity(column: ColumnClues) -> bool:
    return column.is_numeric and column.has("quantity") and not headed(column, "worth")


def _is_sum_of_money(cell: Cell) -> bool:
    return isinstance(cell, Measure) and is_currency(cell.unit)


def _is_net_value(column: ColumnClues) -> bool:
    return is_value(column) and not (
        _is_gross(column) or headed(column, "remaining", "delivered", "extra_charge")
    )


def _is_gross(column: ColumnClues) -> bool:
    if says_only(column.heading.text, "worth"):
        return beside(column, _is_untaxed_value)
    return headed(column, "gross") and not headed(column, "without_tax")


def _is_untaxed_value(column: ColumnClues) -> bool:
    return is_value(column) and headed(column, "untaxed", "without_tax")


def _is_for_the_accounts(column: ColumnClues) -> bool:
    is_tax = column.is_numeric and column.has("tax") and not is_price(column) and not _is_net_value(column)
    return is_tax or (is_value(column) and not _is_net_value(column))


def _is_margin(column: ColumnClues) -> bool:
    return column.is_numeric and column.has("income") and not column.heading.is_percent


def _is_cost(column: ColumnClues) -> bool:
    return (
        column.is_numeric and column.has("cost") and not headed(column, "penalty") and not column.heading.span
    )


def _extends(column: ColumnClues, is_alike: Callable[[ColumnClues], bool]) -> bool:
    """Return whether it is about the quantity times another column of its kind, as "Ext price" is."""
    if not is_alike(column) or not beside(column, is_alike):
        return False
    columns = column.table.columns[:_MOST_COMPARED]
    for each, amount in product(filter(is_alike, columns), filter(is_amount, columns)):
        figures = [row for row in zip(column.aligned, each.aligned, amount.aligned, strict=True) if all(row)]
        is_telling = len({count for _, _, count in figures if count > 2}) > 1
        if is_telling and all(_LEAST_NET < whole / (one * count) < 1.001 for whole, one, count in figures):
            return each is not column
    return False


def _is_extended_price(column: ColumnClues) -> bool:
    return _extends(column, is_price)


def _is_extended_cost(column: ColumnClues) -> bool:
    return _extends(column, _is_cost) or _extends(column, _is_margin)


def _is_price_unit(column: ColumnClues) -> bool:
    if says_only(column.heading.text, "price_unit"):
        return bool(column.cells) and all(map(_is_base, column.cells))
    texts = [cell for cell in column.cells if isinstance(cell, str) and plain_words(cell).startswith("per ")]
    return bool(texts) and all(map(_is_base, column.cells))


def _is_base(cell: Cell) -> bool:
    return bool(count_in(cell)) or is_whole_lot(cell)


def _is_discount(column: ColumnClues) -> bool:
    return column.is_numeric and headed(column, "discount") and not column.has("price")


def _is_unknown_share(column: ColumnClues) -> bool:
    is_other = column.has("tax", "income", "markup", "unmodelled") or is_money(column)
    is_other = is_other or headed(column, "discount", "gross", "delivered", "extra_charge", "status")
    return column.is_numeric and column.heading.is_percent and any(column.numbers) and not is_other


def _is_penalty(column: ColumnClues) -> bool:
    return column.is_numeric and headed(column, "penalty") and not column.heading.is_timed


RULES: list[ColumnRule] = [
    Rule("price", STRONG, "its heading names a price", is_price),
    Rule("price", -STRONG, "another column has the price that is charged", _is_price_before_charging),
    Rule("skip", STRONG, "another column has the price that is charged", _is_price_before_charging),
    Rule("skip", SIGN, "it is tax, a payment or a part of the line's value", _is_for_the_accounts),
    Rule("value", SIGN, "it holds the value of the whole line", _is_net_value),
    Rule("value", DECISIVE, "it is the price times the quantity", _is_extended_price),
    Rule("skip", DECISIVE, "it is another column times the quantity", _is_extended_cost),
    Rule("income", STRONG, "its heading names a margin", _is_margin),
    Rule("cost", STRONG, "its heading names a cost", _is_cost),
    Rule("cost", DECISIVE, "it is money for each unit, and less than the price", _is_cost_beside_price),
    Rule("base", 2 * DECISIVE, "it says how many units the price is for", _is_price_unit),
    Rule("discount", STRONG, "its heading names a discount", _is_discount),
    Rule("skip", SIGN, "its heading does not say what it is a share of", _is_unknown_share),
    Rule("discount", SIGN, "it holds percentages", _is_unknown_share),
    Rule("extra", 2 * DECISIVE, "it is money beside the price of the goods", _is_extra),
    Rule("extra", STRONG, "it may be money beside the price of the goods", _may_be_extra),
    Rule("tax", 2 * DECISIVE, "it is the tax that the price includes", _is_tax_rate),
    Rule("taxed", 2 * DECISIVE, "it says whether the price includes tax", _says_whether_taxed),
    Rule("late cost", STRONG, "its heading names a penalty for lateness", _is_penalty),
]
