"""The evidence for the columns of an order book that say who orders what."""

from goalprog.importing.evidence import DECISIVE, HINT, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import KNOWN_SHARE, ColumnClues, share_known
from goalprog.importing.survey.kinds import ColumnRule
from goalprog.importing.week.column_tests import (
    beside,
    headed,
    holds_dates,
    is_identifier,
    is_money,
    is_only_reference,
    is_order_number,
    mostly,
)
from goalprog.importing.week.order_columns.dates import is_due_day, is_headed_by_date
from goalprog.importing.week.words import says_only


def _leads_with_reference(column: ColumnClues) -> bool:
    is_reference = column.place == 0 and says_only(column.heading.text, "reference")
    is_only_number = not column.names_products and not beside(column, is_order_number)
    return is_reference and is_only_number and beside(column, is_due_day)


def _is_second_reference(column: ColumnClues) -> bool:
    return headed(column, "theirs") and not is_only_reference(column)


def _is_beside_own_number(column: ColumnClues) -> bool:
    return headed(column, "theirs") and is_order_number(column) and beside(column, _is_own_number)


def _is_own_number(column: ColumnClues) -> bool:
    return is_order_number(column) and not headed(column, "theirs")


def _leads_with_number(column: ColumnClues) -> bool:
    """Return whether it identifies rows that have a customer and a date, whatever a trade calls an order."""
    is_other = column.has("product", "quantity") or headed(column, "customer", "line", "week", "reference")
    if column.place or is_other or column.names_products or holds_dates(column):
        return False
    is_numbered = not column.is_numeric and mostly(column, lambda cell: str(cell)[-1].isdigit())
    is_dated = beside(column, is_due_day) or beside(column, is_headed_by_date)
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


def names_products(column: ColumnClues) -> bool:
    """Return whether its cells name products, and are no figures that happen to look like their numbers."""
    if headed(column, "unit_of_measure") or (headed(column, "entered", "due") and holds_dates(column)):
        return False
    is_figure = column.has("quantity") or headed(column, "line", "counted") or is_money(column)
    return column.names_products and not is_order_number(column) and not (column.is_numeric and is_figure)


def _is_headed_product(column: ColumnClues) -> bool:
    is_figure = column.is_numeric and not (column.names_products or is_identifier(column))
    is_other = (
        is_figure or holds_dates(column) or headed(column, "family", "status") or _numbers_lines(column)
    )
    return (column.has("product") or headed(column, "article")) and not is_other


def _describes_product(column: ColumnClues) -> bool:
    is_other = column.is_numeric or holds_dates(column) or headed(column, "customer", "status")
    is_other = is_other or _says_who_supplies(column)
    return column.has("description", "material") and not is_other and not column.has("operation", "station")


def _says_who_supplies(column: ColumnClues) -> bool:
    is_named = headed(column, "free_issue") or (column.has("material") and headed(column, "supplied"))
    return is_named and not (column.is_numeric or holds_dates(column))


def _names_customers(column: ColumnClues) -> bool:
    is_other = column.is_numeric or holds_dates(column) or column.has("product")
    return headed(column, "customer") and not is_other and not headed(column, "their_reference")


RULES: list[ColumnRule] = [
    Rule("order", STRONG, "it holds the numbers of orders", is_order_number),
    Rule("order", -SIGN - HINT, "it is the customer's own reference", _is_second_reference),
    Rule("skip", STRONG, "it is the customer's own reference", _is_beside_own_number),
    Rule("order", SIGN, "it leads the table with a reference", _leads_with_reference),
    Rule("order", SIGN, "it leads the table with a number for each row", _leads_with_number),
    Rule("order", SIGN, "it has the numbers of orders", _repeats_order_numbers),
    Rule("line", STRONG, "it numbers the lines of an order", _numbers_lines),
    Rule("product", STRONG + HINT, "its cells name products", names_products),
    Rule("product", SIGN, "its heading names a product", _is_headed_product),
    Rule("product", SIGN, "it describes what is ordered", _describes_product),
    Rule("free issue", DECISIVE, "it says who supplies the material", _says_who_supplies),
    Rule("customer", STRONG, "its heading names a customer", _names_customers),
]
