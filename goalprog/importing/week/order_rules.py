"""The evidence that a table is an order book, or the planner's own plan."""

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule
from goalprog.importing.survey.clues import ColumnClues, TableClues
from goalprog.importing.survey.kinds import TableKind, TableRule
from goalprog.importing.week.clock import is_clock_time
from goalprog.importing.week.column_tests import (
    CERTAIN,
    RULED_OUT,
    headed,
    holds_days,
    is_amount,
    is_money,
    is_order_number,
    is_rate,
    is_work,
    mostly,
    titled,
)
from goalprog.importing.week.order_columns import ORDER_COLUMNS
from goalprog.importing.week.words import says

ORDERS, OWN_PLAN = "orders", "own plan"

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
    Rule(ORDERS, RULED_OUT, "it is a plan for the orders", lambda table: _is_plan(table)),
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


def _says_where_or_when(column: ColumnClues) -> bool:
    is_when = (holds_days(column) or mostly(column, is_clock_time)) and not headed(column, "due")
    is_where = not column.is_numeric and (column.names_machines or column.has("station"))
    return is_when or is_where or (column.is_numeric and headed(column, "turn"))


def _names_what_is_planned(column: ColumnClues) -> bool:
    return (column.names_products and not column.has("quantity")) or is_order_number(column)


def _is_planned_amount(column: ColumnClues) -> bool:
    return is_amount(column) and not _names_what_is_planned(column) and not _says_where_or_when(column)


def _is_called_own(table: TableClues) -> bool:
    return any(says(title.text, "ours") and says(title.text, "own_plan") for title in table.titles)


def _has_facts_of_its_own(table: TableClues) -> bool:
    """Return whether a table gives what the plant needs, and a plan would only repeat."""
    if any(map(is_money, table.columns)) or table.is_titled("demand"):
        return True
    if table.topics & {"demand", "max", "min", "available"}:
        return True
    has_times = any(is_work(column) or is_rate(column) or column.has("setup") for column in table.columns)
    has_dues = any(headed(column, "due", "status", "customer") for column in table.columns)
    return (has_times or has_dues) and not _is_called_own(table)


def _is_plan(table: TableClues) -> bool:
    """Return whether a table is titled as a plan, and says that it is the user's or where things are made."""
    is_placed = any(map(_says_where_or_when, table.columns))
    return _may_be_plan(table) and (is_placed or _is_called_own(table))


def _may_be_plan(table: TableClues) -> bool:
    is_about_products = any(map(_names_what_is_planned, table.columns))
    is_titled = titled(table, "own_plan") and not titled(table, "shift", "downtime", "changeover")
    return is_titled and is_about_products and not _has_facts_of_its_own(table)


def _has_only_amounts(table: TableClues) -> bool:
    amounts = table.having("amount")
    return _may_be_plan(table) and len(amounts) == 1 and not amounts[0].has("order", "firm", "material")


PLANNERS_PLAN = TableKind(
    OWN_PLAN,
    "Your own plan, which is left out",
    {"product": "Product or order", "amount": "Amount", "place": "Where or when it is made"},
    [
        Rule("product", STRONG, "its cells name products or orders", _names_what_is_planned),
        Rule("amount", SIGN, "it holds amounts", _is_planned_amount),
        Rule("place", SIGN, "it says where or when", _says_where_or_when),
    ],
    [
        Rule(OWN_PLAN, STRONG, "its title names a plan, and it has nothing but amounts", _has_only_amounts),
        Rule(OWN_PLAN, CERTAIN, "it is a plan of your own, which says what is made where or when", _is_plan),
    ],
    of_text=("product", "amount", "place"),
)
