"""The evidence that a table is an order book, or says more about the orders of one."""

from dataclasses import replace

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import KNOWN_SHARE, TableClues, share_known
from goalprog.importing.survey.kinds import TableKind, TableRule
from goalprog.importing.week.column_tests import CERTAIN, RULED_OUT, headed, is_amount, mostly, titled
from goalprog.importing.week.order_columns import ORDER_COLUMNS
from goalprog.importing.week.own_plan_rules import is_plan
from goalprog.reading.numerals import is_currency
from goalprog.reading.sheet import Cell, text_of

ORDERS, DETAILS, DELIVERIES, RATES = "orders", "order details", "deliveries", "exchange rates"

_TEXTS = {
    "order": "Order number",
    "line": "Line of the order",
    "product": "Product",
    "customer": "Customer",
    "unit": "Unit of the quantity",
    "due": "Due",
    "due time": "Time of day at which it is due",
    "revised due": "Revised due date",
    "due of": "Date of the quantity beside it",
    "release": "Earliest start",
    "entered": "Date of the order",
    "status": "Status",
    "base": "Units that the price is for",
    "taxed": "Whether the price includes tax",
    "free issue": "Whether the customer supplies the material",
    "station": "Name of a machine",
    "sequence": "Number of the operation",
}
_FIGURES = {
    "quantity": "Quantity ordered",
    "quantity of": "Quantity of the product that the heading names",
    "quantity on": "Quantity due on its own date",
    "delivered": "Quantity delivered",
    "taken off": "Quantity to take off",
    "free goods": "Quantity free of charge",
    "revised quantity": "Revised quantity",
    "share done": "Share that is done",
    "pack size": "Units in each pack that is ordered",
    "unit size": "Units of the product in the line's unit",
    "base quantity": "Quantity in the product's own unit",
    "remaining": "Quantity still open",
    "from quantity": "Quantity from which the price holds",
    "price": "Price per unit",
    "discount": "Discount",
    "extra": "Surcharge, commission or carriage",
    "tax": "Tax that the price includes",
    "value": "Value of the whole line",
    "income": "Margin",
    "cost": "Cost",
    "late cost": "Penalty for lateness",
    "time": "Time on a machine",
    "rate": "Pieces per time on a machine",
    "setup": "Set-up time",
}
_OF_DELIVERIES = ("order", "line", "product", "delivered")


def _has_numbered_orders(table: TableClues) -> bool:
    return bool(table.having("order") and table.having("quantity", "remaining"))


def _has_statuses(table: TableClues) -> bool:
    return bool(table.having("status") and (table.having("order", "due") or titled(table, "book")))


def _counts_deliveries(table: TableClues) -> bool:
    return bool(table.having("delivered") and table.having("quantity") and titled(table, "book"))


def _is_titled_as_orders(table: TableClues) -> bool:
    return titled(table, "book") and bool(table.having("order", "due", "customer", "status"))


def _has_dates_across(table: TableClues) -> bool:
    is_booked = table.having("order", "customer") or (titled(table, "book") and titled(table, "firm"))
    return bool(table.having("quantity on") and table.having("product") and is_booked)


def _heads_orders(table: TableClues) -> bool:
    """Return whether it says once for each order what holds for its lines, which another table has."""
    if table.having("product", "quantity", "quantity of", "quantity on", "delivered", "remaining", "time"):
        return False
    is_known = any(
        column.is_distinct and share_known(table.known.orders, column.cells) > KNOWN_SHARE
        for column in table.having("order")
    )
    return is_known and bool(table.having("status", "customer", "due", "discount")) and not is_plan(table)


def _prices_by_customer(table: TableClues) -> bool:
    if table.having("order", "quantity", "quantity on", "remaining", "due", "time", "rate", "cost", "income"):
        return False
    customers = table.having("customer")
    is_repeated = not all(column.is_distinct for column in table.having("product"))
    has_limits = any(column.is_numeric and column.has("max", "min", "demand") for column in table.columns)
    # In the first pass, no order book has been seen yet.
    are_known = not table.known.meanings or any(
        share_known(table.known.customers, column.cells) > KNOWN_SHARE for column in customers
    )
    is_list = customers and table.having("product") and table.having("price") and not has_limits
    is_special = is_repeated or titled(table, "customer") or table.known.has_list_prices
    return bool(is_list) and are_known and is_special


def _prices_by_quantity(table: TableClues) -> bool:
    """Return whether it has several prices for an ordered product, each from some quantity on."""
    if not (table.having("from quantity") and table.having("price")) or table.having("cost", "time", "rate"):
        return False
    if any(headed(column, "supplier") for column in table.columns) or titled(table, "supplier"):
        return False
    is_repeated = any(
        len(set(column.cells)) < len(table.entries)
        for column in table.having("product")
        if not table.known.meanings or share_known(table.known.ordered, column.cells) > 0
    )
    return is_repeated and (table.known.has_further_tables or not table.known.meanings)


def _logs_deliveries(table: TableClues) -> bool:
    are_known = any(share_known(table.known.orders, column.cells) > 0 for column in table.having("order"))
    amounts = [column for column in table.columns if is_amount(column) and not headed(column, "line")]
    return are_known and bool(amounts) and amounts == table.having("delivered")


def _says_nothing_to_make(table: TableClues) -> bool:
    is_job = table.having("order") and table.having("due")
    is_sized = table.having("quantity", "remaining", "time") or is_job
    is_grid = table.having("quantity of") and table.having("order", "customer", "due")
    return not (is_grid or _has_dates_across(table) or (table.having("order", "product") and is_sized))


def _is_range_of_products(table: TableClues) -> bool:
    """Return whether a table describes products, though it may name a customer or a status for each."""
    is_repeated = not all(column.is_distinct for column in table.having("product"))
    if table.having("order") and (is_repeated or table.having("due", "status", "customer")):
        return False
    has_limits = any(column.is_numeric and column.has("max", "min") for column in table.columns)
    has_own_figures = has_limits or table.having("time", "rate", "cost", "income", "setup")
    is_dated = table.having("due") and table.having("quantity", "remaining") and not has_limits
    is_demand = any(column.has("demand", "order") for column in table.having("quantity"))
    return bool(has_own_figures) and (not is_dated or (is_demand and not is_repeated))


def _is_forecast(table: TableClues) -> bool:
    """Return whether it has each product's demand for one period, whose date is no promise to anyone."""
    dates = table.having("due")
    if table.having("customer", "status") or any(headed(column, "due") for column in dates):
        return False
    is_demand = any(column.is_numeric and headed(column, "forecast") for column in table.columns)
    is_one_period = all(len(set(column.cells)) == 1 for column in dates)
    return is_demand and bool(dates) and is_one_period and not table.having("order")


def _lists_purchases(table: TableClues) -> bool:
    if table.having("customer") or any(column.names_products for column in table.columns):
        return False
    if any(column.has("demand") for column in table.having("order")):
        # A sales order may quote its customer's purchase order.
        return False
    is_of_suppliers = any(headed(column, "supplier") or column.names_materials for column in table.columns)
    return is_of_suppliers or titled(table, "supplier")


def _lists_stock(table: TableClues) -> bool:
    """Return whether its amounts are what is on hand. Its lots and their dates are then no orders."""
    amounts = table.having("quantity")
    is_titled_so = table.is_called("stock") and not (table.is_called("order") or table.having("due"))
    is_stock = all(
        (is_titled_so or column.has("stock")) and not column.has("order", "demand") for column in amounts
    )
    return (
        bool(amounts) and is_stock and not table.having("customer", "remaining", "quantity on", "quantity of")
    )


def _is_routing(table: TableClues) -> bool:
    is_booked = table.having("due", "status") or _has_numbered_orders(table)
    return bool(table.having("time", "rate", "setup")) and not is_booked


def _is_past(table: TableClues) -> bool:
    return titled(table, "history") and not table.having("status", "remaining")


def _is_dated_recipe(table: TableClues) -> bool:
    is_dated = any(headed(column, "validity") for column in table.columns)
    return is_dated and "material" in table.topics and not table.having("order", "customer")


def _lists_currencies(table: TableClues) -> bool:
    """Return whether each row has only a currency, or a pair of them, with its rate."""
    figures = [column for column in table.columns if column.is_numeric]
    has_currencies = any(
        column.cells and column.is_distinct and all(map(_names_currencies, column.cells))
        for column in table.columns[:2]
    )
    is_keyed = any(column.has("product") or headed(column, "order", "customer") for column in table.columns)
    return has_currencies and 0 < len(figures) <= 2 and not is_keyed


def _names_currencies(cell: Cell) -> bool:
    return all(is_currency(part.strip()) for part in text_of(cell).split("/"))


_ORDER_TABLE: list[TableRule] = [
    Rule(ORDERS, DECISIVE + SIGN, "its rows have order numbers", _has_numbered_orders),
    Rule(ORDERS, DECISIVE + SIGN, "its rows have due dates", lambda table: table.having("due")),
    Rule(ORDERS, DECISIVE, "its rows have customers", lambda table: table.having("customer")),
    Rule(ORDERS, DECISIVE, "it has quantities below dates", _has_dates_across),
    Rule(ORDERS, RULED_OUT, "the lines of its orders are in another table", _heads_orders),
    Rule(ORDERS, STRONG, "its orders have a status", _has_statuses),
    Rule(ORDERS, DECISIVE + SIGN, "it says what has been delivered", _counts_deliveries),
    Rule(ORDERS, DECISIVE, "its title names orders", _is_titled_as_orders),
    Rule(ORDERS, RULED_OUT, "its rows do not say what is to be made", _says_nothing_to_make),
    Rule(ORDERS, RULED_OUT, "it has one row for each product, with its own figures", _is_range_of_products),
    Rule(ORDERS, RULED_OUT, "it is a forecast for one period", _is_forecast),
    Rule(ORDERS, RULED_OUT, "it lists what is bought", _lists_purchases),
    Rule(ORDERS, RULED_OUT, "it lists what is in stock", _lists_stock),
    Rule(ORDERS, RULED_OUT, "it is a routing or a list of products", _is_routing),
    Rule(ORDERS, RULED_OUT, "its dates say when the lines of a recipe are valid", _is_dated_recipe),
    Rule(ORDERS, RULED_OUT, "its title says that it is past", _is_past),
    Rule(ORDERS, RULED_OUT, "it is a plan for the orders", is_plan),
]

ORDER_BOOK = TableKind(
    ORDERS,
    "Orders",
    _TEXTS | _FIGURES,
    ORDER_COLUMNS,
    _ORDER_TABLE,
    of_text=_TEXTS,
    single=("quantity", "remaining", "delivered", "due", "release", "price", "value", "late cost"),
)
ORDER_DETAILS = replace(
    ORDER_BOOK,
    name=DETAILS,
    label="More about the orders",
    table_rules=[
        Rule(DETAILS, CERTAIN, "it has a row for each order, whose lines are elsewhere", _heads_orders),
        Rule(DETAILS, CERTAIN, "it has the prices that each customer pays", _prices_by_customer),
        Rule(DETAILS, CERTAIN, "it has prices that depend on the quantity", _prices_by_quantity),
    ],
)
DELIVERY_LOG = replace(
    ORDER_BOOK,
    name=DELIVERIES,
    label="Deliveries of the orders",
    # It takes no more than the amounts, so nothing else in it is worth a question.
    column_rules=[rule for rule in ORDER_COLUMNS if rule.meaning in _OF_DELIVERIES and rule.score > 0],
    table_rules=[Rule(DELIVERIES, CERTAIN, "it says what has gone out for each order", _logs_deliveries)],
    single=(),
)
EXCHANGE_RATES = TableKind(
    RATES,
    "Rates of exchange",
    {"exchange rate": "Rate of exchange", "currency": "Currency"},
    [
        Rule("exchange rate", SIGN, "it holds numbers", lambda column: column.is_numeric),
        Rule("currency", SIGN, "it holds currencies", lambda column: mostly(column, _names_currencies)),
    ],
    [Rule(RATES, CERTAIN, "it has a figure for each currency", _lists_currencies)],
    of_text=("currency",),
)
