"""The evidence that a table is an order book."""

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import TableClues
from goalprog.importing.survey.kinds import TableKind, TableRule
from goalprog.importing.week.column_tests import RULED_OUT, headed, titled
from goalprog.importing.week.order_columns import ORDER_COLUMNS
from goalprog.importing.week.own_plan_rules import is_plan

ORDERS = "orders"

_TEXTS = {
    "order": "Order number",
    "line": "Line of the order",
    "product": "Product",
    "customer": "Customer",
    "unit": "Unit of the quantity",
    "due": "Due",
    "due time": "Time of day at which it is due",
    "release": "Earliest start",
    "entered": "Date of the order",
    "status": "Status",
    "station": "Name of a machine",
    "sequence": "Number of the operation",
}
_FIGURES = {
    "quantity": "Quantity ordered",
    "quantity of": "Quantity of the product that the heading names",
    "delivered": "Quantity delivered",
    "remaining": "Quantity still open",
    "price": "Price per unit",
    "base": "Units that the price is for",
    "discount": "Discount",
    "value": "Value of the whole line",
    "income": "Margin",
    "cost": "Cost",
    "late cost": "Penalty for lateness",
    "time": "Time on a machine",
    "rate": "Pieces per time on a machine",
    "setup": "Set-up time",
}


def _has_numbered_orders(table: TableClues) -> bool:
    return bool(table.having("order") and table.having("quantity", "remaining"))


def _has_statuses(table: TableClues) -> bool:
    return bool(table.having("status") and (table.having("order", "due") or titled(table, "book")))


def _counts_deliveries(table: TableClues) -> bool:
    return bool(table.having("delivered") and table.having("quantity") and titled(table, "book"))


def _is_titled_as_orders(table: TableClues) -> bool:
    return titled(table, "book") and bool(table.having("order", "due", "customer", "status"))


def _says_nothing_to_make(table: TableClues) -> bool:
    is_job = table.having("order") and table.having("due")
    is_sized = table.having("quantity", "remaining", "time") or is_job
    is_grid = table.having("quantity of") and table.having("order", "customer", "due")
    return not (is_grid or (table.having("order", "product") and is_sized))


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


def _lists_purchases(table: TableClues) -> bool:
    if table.having("customer") or any(column.names_products for column in table.columns):
        return False
    is_of_suppliers = any(headed(column, "supplier") or column.names_materials for column in table.columns)
    return is_of_suppliers or titled(table, "supplier")


def _is_routing(table: TableClues) -> bool:
    is_booked = table.having("due", "status") or _has_numbered_orders(table)
    return bool(table.having("time", "rate", "setup")) and not is_booked


def _is_past(table: TableClues) -> bool:
    return titled(table, "history") and not table.having("status", "remaining")


def _is_dated_recipe(table: TableClues) -> bool:
    is_dated = any(headed(column, "validity") for column in table.columns)
    return is_dated and "material" in table.topics and not table.having("order", "customer")


_ORDER_TABLE: list[TableRule] = [
    Rule(ORDERS, DECISIVE + SIGN, "its rows have order numbers", _has_numbered_orders),
    Rule(ORDERS, DECISIVE + SIGN, "its rows have due dates", lambda table: table.having("due")),
    Rule(ORDERS, DECISIVE, "its rows have customers", lambda table: table.having("customer")),
    Rule(ORDERS, STRONG, "its orders have a status", _has_statuses),
    Rule(ORDERS, DECISIVE + SIGN, "it says what has been delivered", _counts_deliveries),
    Rule(ORDERS, DECISIVE, "its title names orders", _is_titled_as_orders),
    Rule(ORDERS, RULED_OUT, "its rows do not say what is to be made", _says_nothing_to_make),
    Rule(ORDERS, RULED_OUT, "it has one row for each product, with its own figures", _is_range_of_products),
    Rule(ORDERS, RULED_OUT, "it lists what is bought", _lists_purchases),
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
