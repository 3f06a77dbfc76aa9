"""The columns and special rows of the shop table.

Each is declared once, here, for all the code that reads, shows or writes the table.

In a file, the table has a row for each product and a column for each machine and resource. Under the
products come special rows, such as "available", which describe the machines and resources. In memory the
same data are three lists, called groups. There a special row is a column of the machines or the resources.

The operations, changeovers, orders and downtime are further groups, each a table of its own in a file too.
"""

import math
from typing import NamedTuple

from goalprog.tables.declaration import Column, Group, Unit
from goalprog.tables.further_columns import FURTHER_COLUMNS

# The kind of column that introduces each machine or resource, and under which its special rows stand.
MAIN_COLUMNS: dict[Group, str] = {"machines": "time", "resources": "use"}
GROUPS: tuple[Group, ...] = ("products", "machines", "resources")
# The tables that a plant may have beside the shop table.
FURTHER_GROUPS: tuple[Group, ...] = tuple(FURTHER_COLUMNS)
SINGULAR: dict[Group, str] = {group: group.removesuffix("s") for group in (*GROUPS, *FURTHER_GROUPS)}
MOST_ROWS: dict[Group, int] = {
    "operations": 20_000,
    "changeovers": 100_000,
    "orders": 2_000,
    "downtime": 5_000,
}
# A table has one of these two columns, never both.
INCOMES = ("income", "price")
# The most identical machines that one station can have.
MOST_MACHINES = 100
# The most lots of one product that a plan may make beside the orders.
MOST_LOTS = 20
# With orders an empty max means no more than the min, so a product without a max says this instead.
NO_LIMIT = "no limit"

_COLUMNS = (
    Column(
        kind="product",
        field="name",
        unit="text",
        meaning="Product name",
        default="",
        stored_as="name",
    ),
    Column(
        kind="income",
        field="income",
        unit="money",
        meaning="Income per unit",
        help="What one unit earns.",
        if_empty="the cell is empty. Write 0 if it earns nothing.",
        may_be_negative=True,
        is_lever=True,
    ),
    Column(
        kind="price",
        field="income",
        unit="money",
        meaning="Price per unit",
        help="What one unit sells for, before its costs.",
        if_empty="the cell is empty. Write 0 if it is not sold.",
        may_be_negative=True,
        presence="added",
        is_lever=True,
    ),
    Column(
        kind="cost",
        field="cost",
        unit="money",
        meaning="Cost per unit",
        help="Taken off the price or income of each unit.",
        may_be_negative=True,
        presence="added",
        is_lever=True,
    ),
    Column(
        kind="time",
        field="times",
        unit="time",
        meaning="Machine time",
        help="Time per unit. Empty means 0.",
        per="machines",
        phrase="time on {}",
        stored_as="times",
    ),
    Column(
        kind="setup",
        field="setups",
        unit="time",
        meaning="Set-up time",
        help="Time to prepare a machine, once for each lot.",
        presence="added",
        per="machines",
        phrase="set-up on {}",
        stored_as="setups",
    ),
    Column(
        kind="wait",
        field="waits",
        unit="time",
        meaning="Waiting time",
        help="The lot dries, cools or travels this long after a machine.",
        presence="added",
        per="machines",
        phrase="wait after {}",
        stored_as="waits",
    ),
    Column(
        kind="use",
        field="uses",
        unit="resource",
        meaning="Resource use",
        help="Use per unit. Empty means 0.",
        may_be_negative=True,
        per="resources",
        phrase="use of {}",
        stored_as="uses",
    ),
    Column(
        kind="setup cost",
        field="setup_cost",
        unit="money",
        meaning="Set-up cost",
        help="Taken off once for a product that is made.",
        presence="added",
        phrase="set-up cost",
        stored_as="setup_cost",
        is_lever=True,
    ),
    Column(
        kind="min lot",
        field="min_lot",
        unit="amount",
        meaning="Min lot",
        help="Make none, or at least this many.",
        presence="added",
        stored_as="min_lot",
        is_lever=True,
    ),
    Column(
        kind="step",
        field="step",
        unit="amount",
        meaning="Step",
        help="Make a multiple of this: 1 for pieces, 12 for boxes.",
        presence="added",
        is_lever=True,
    ),
    Column(
        kind="transfer",
        field="transfer",
        unit="amount",
        meaning="Transfer batch",
        help="Units move on to the next machine in batches of this size.",
        if_zero="a batch must be above 0. Leave it empty if the lot moves whole.",
        presence="added",
        phrase="transfer batch",
        is_lever=True,
    ),
    Column(
        kind="min",
        field="minimum",
        unit="amount",
        meaning="Min amount",
        help="Firm orders: make at least this many.",
        at_most=("max", "{} is above the max of {}."),
        is_lever=True,
    ),
    Column(
        kind="max",
        field="maximum",
        unit="amount",
        meaning="Max amount",
        help="Demand: make at most this many. Empty means no limit.",
        default=math.inf,
        is_lever=True,
    ),
    Column(
        kind="route",
        field="route",
        unit="text",
        meaning="Route",
        help="For a job shop: the machines that a lot visits, in order, such as Paint>Saw.",
        default="",
        presence="filled",
    ),
    Column(
        kind="family",
        field="family",
        unit="text",
        meaning="Family",
        help="Products of one family share their changeovers. Empty means the product's own name.",
        default="",
        presence="added",
    ),
    Column(
        kind="lots",
        field="lots",
        unit="amount",
        meaning="Number of lots",
        help="Make it in up to this many lots, beside its orders. Empty means 1.",
        default=1,
        most=MOST_LOTS,
        presence="added",
    ),
)

_SPECIAL_ROWS = (
    Column(
        kind="available",
        field="available",
        unit="total",
        help="The most that a plan may use. Empty means no limit.",
        synonyms=r"availab\w*|capacit\w*|limits?|stock|supply|inventory|on hand|rhs|maximum|verfügbar",
        default=math.inf,
        may_be_negative=True,
    ),
    Column(
        kind="required",
        field="required",
        unit="total",
        help="The least that a plan must use. Usually empty.",
        synonyms="required|requirements?|minimum|at least",
        default=-math.inf,
        may_be_negative=True,
        at_most=("available", "{} is required, but only {} is available."),
    ),
    Column(
        kind="machines",
        field="count",
        unit="amount",
        meaning="Number of machines",
        help="How many identical machines a station has. Empty means 1.",
        default=1,
        most=MOST_MACHINES,
        presence="added",
        groups=("machines",),
        stored_as="count",
    ),
    Column(
        kind="cost",
        field="cost",
        unit="money",
        meaning="Cost",
        help="Per time unit of a machine's work, or per unit of a resource.",
        may_be_negative=True,
        presence="added",
    ),
)

COLUMNS = {column.kind: column for column in _COLUMNS}
SPECIAL_ROWS = {row.kind: row for row in _SPECIAL_ROWS}
# The special rows that bound the total of a machine or resource, from above and from below.
SIDES = ("available", "required")
# The names of the machines or resources. A file has them in its headings, as in "time:Saw".
_NAME_COLUMN = Column(kind="name", field="name", unit="text", default="")
# The shop table has no place for these two. A file has them in a table of the machines.
_SET_FOR_COLUMN = Column(
    kind="set for",
    field="set_for",
    unit="text",
    meaning="Set for",
    help="The family that the machine is ready for at the start.",
    default="",
    presence="added",
    groups=("machines",),
    stored_as="set_for",
)
_HOURS_COLUMN = Column(
    kind="hours",
    field="",
    unit="text",
    meaning="Working hours",
    help="Its own working hours, such as Mon-Fri 06:00-14:00 or Two shifts. Empty means the plant's.",
    default="",
    presence="added",
    groups=("machines",),
)
_LIMIT_COLUMNS = {
    column.kind: column for column in (_NAME_COLUMN, *_SPECIAL_ROWS, _SET_FOR_COLUMN, _HOURS_COLUMN)
}


def declared(group: Group) -> list[Column]:
    """Return every column that a group can have, in the order of the editor. The names come first."""
    if group == "products":
        return list(COLUMNS.values())
    if group in FURTHER_COLUMNS:
        return list(FURTHER_COLUMNS[group].values())
    return [column for column in _LIMIT_COLUMNS.values() if group in column.groups]


class Key(NamedTuple):
    """The address of one column in a draft.

    Project files store a key as a list, so the order of the fields must not change.
    """

    kind: str
    group: Group = "products"
    # The index of the machine or resource, if the column has a copy for each.
    of: int = 0

    @property
    def column(self) -> Column:
        """The declaration of this column."""
        if self.group == "products":
            return COLUMNS[self.kind]
        if self.group in FURTHER_COLUMNS:
            return FURTHER_COLUMNS[self.group][self.kind]
        return _LIMIT_COLUMNS.get(self.kind, _NAME_COLUMN)

    @property
    def unit(self) -> Unit:
        """The unit of the entries. For a total, that is the unit of the column that it stands under."""
        if self.column.unit == "total":
            return COLUMNS[MAIN_COLUMNS[self.group]].unit
        return self.column.unit


# The column that holds each group's names. A row of a further table goes by its first column.
NAMES = {group: Key(declared(group)[0].kind, group) for group in SINGULAR}
ROUTE = Key("route")
INCOME = Key("income")
PRICE = Key("price")
# The number of identical machines at each station.
COUNT = Key("machines", "machines")
MIN = Key("min")
MAX = Key("max")
FAMILY = Key("family")
LOTS = Key("lots")
SET_FOR = Key("set for", "machines")
DUE = Key("due", "orders")
RELEASE = Key("release", "orders")
HOURS = Key("hours", "machines")
DOWN_MACHINE = Key("machine", "downtime")
DOWN_FROM = Key("from", "downtime")
DOWN_TO = Key("to", "downtime")
DOWN_UNIT = Key("unit", "downtime")
