"""The columns of the tables that a plant may have beside the shop table: operations, changeovers, orders.

Here `synonyms` is a regular expression for the other headings that a file may give the column.
"""

from goalprog.tables.declaration import Column, Group

_PRODUCT = Column(
    kind="product",
    field="product",
    unit="text",
    meaning="Product",
    help="A name from the table of products.",
    synonyms="product name|item|article|part",
    default="",
)

_OPERATIONS = (
    _PRODUCT,
    Column(
        kind="step",
        field="step",
        unit="amount",
        meaning="Step",
        help="Steps run by rising number. Rows with the same step are alternatives, and a lot takes one.",
        synonyms="step (no|number)|seq|sequence",
        if_empty="the cell is empty. Number a product's steps, as in 10, 20, 30.",
    ),
    Column(
        kind="machine",
        field="station",
        unit="text",
        meaning="Machine",
        help="The machine that does this step. It may come again at a later step.",
        synonyms="station|work ?cent(re|er)",
        default="",
    ),
    Column(
        kind="time",
        field="time_per_unit",
        unit="time",
        meaning="Time",
        help="Time per unit.",
        synonyms="(run|unit|cycle) time",
    ),
    Column(
        kind="setup",
        field="setup",
        unit="time",
        meaning="Set-up time",
        help="Time to prepare the machine for a lot. None is needed right after the same product and step.",
        synonyms="(setup|set up)( time)?",
        presence="added",
        phrase="set-up",
    ),
    Column(
        kind="wait",
        field="wait",
        unit="time",
        meaning="Waiting time",
        help="The lot dries, cools or travels this long after the step.",
        synonyms="wait(ing)?( time)?",
        presence="added",
    ),
)

_CHANGEOVERS = (
    Column(
        kind="from",
        field="from_family",
        unit="text",
        meaning="From",
        help="The family that the machine has just made. * means any.",
        synonyms="from (family|product)",
        default="",
    ),
    Column(
        kind="to",
        field="to_family",
        unit="text",
        meaning="To",
        help="The family that it makes next. * means any.",
        synonyms="to (family|product)",
        default="",
    ),
    Column(
        kind="time",
        field="time",
        unit="time",
        meaning="Time",
        help="How long the changeover takes. A pair of families without a row takes no time.",
        synonyms="changeover( time)?|duration",
    ),
    Column(
        kind="machine",
        field="machine",
        unit="text",
        meaning="Machine",
        help="The machine that the row is for. Empty means any.",
        synonyms="station|work ?cent(re|er)",
        default="",
        presence="added",
    ),
)

_ORDERS = (
    Column(
        kind="order",
        field="name",
        unit="text",
        meaning="Order",
        help="The order's name or number. Each order is made whole, as one lot.",
        synonyms="order ?(no|nr|number|id|name|#)",
        default="",
    ),
    _PRODUCT,
    Column(
        kind="quantity",
        field="quantity",
        unit="amount",
        meaning="Quantity",
        help="How many units are ordered.",
        synonyms="qty",
        if_empty="the cell is empty. Write how many are ordered.",
        if_zero="a quantity must be above 0.",
    ),
    Column(
        kind="due",
        field="due",
        unit="moment",
        meaning="Due",
        help="When it should be ready: a date if the plant has a calendar, or else a time from the start.",
        synonyms="due (date|time|by|on|at)|deadline",
        may_be_negative=True,
        presence="added",
    ),
    Column(
        kind="release",
        field="release",
        unit="moment",
        meaning="Release",
        help="No work on the order starts before this.",
        synonyms="release (date|time)|earliest start|not before",
        may_be_negative=True,
        presence="added",
    ),
    Column(
        kind="price",
        field="price",
        unit="money",
        meaning="Price",
        help="Per unit, in place of the product's price or income.",
        synonyms="unit price",
        may_be_negative=True,
        presence="added",
    ),
    Column(
        kind="firm",
        field="is_firm",
        unit="text",
        meaning="Firm",
        help="Write no for a quote, which the plan takes whole or declines. Empty means yes.",
        default="",
        presence="added",
    ),
    Column(
        kind="late cost",
        field="late_cost",
        unit="money",
        meaning="Late cost",
        help="Taken off the income for each unit of time that it is late. Empty makes the date a promise.",
        synonyms="lateness cost|late penalty",
        presence="added",
        stored_as="late_cost",
    ),
    Column(
        kind="customer",
        field="customer",
        unit="text",
        meaning="Customer",
        help="Who the order is for. It is shown beside the order.",
        synonyms="client|customer name",
        default="",
        presence="added",
    ),
)

_TABLES: dict[Group, tuple[Column, ...]] = {
    "operations": _OPERATIONS,
    "changeovers": _CHANGEOVERS,
    "orders": _ORDERS,
}
FURTHER_COLUMNS = {group: {column.kind: column for column in columns} for group, columns in _TABLES.items()}
