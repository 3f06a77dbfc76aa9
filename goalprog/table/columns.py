"""Each column and special row of the shop table, declared once for all that reads, shows or writes it."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

Group = Literal["products", "machines", "resources"]
# A "total" is in the unit of the column that it stands under.
Unit = Literal["text", "money", "time", "amount", "resource", "total"]

# The column that makes each machine or resource, and under which its special rows stand.
MAIN_COLUMNS: dict[Group, str] = {"machines": "time", "resources": "use"}
GROUPS: tuple[Group, ...] = ("products", *MAIN_COLUMNS)
# A table has one of the two.
INCOMES = ("income", "price")
MOST_MACHINES = 100


@dataclass(frozen=True)
class Column:
    """A special row is declared the same way: it is a column of the list of machines or resources."""

    # Its heading, up to the colon.
    kind: str
    # What it fills in `Product` or `Limit`.
    field: str
    unit: Unit
    # Its name in the matching step, and its help in the editor.
    meaning: str = ""
    help: str | None = None
    # A pattern for the words that suggest it in a heading of the user's own.
    synonyms: str = ""
    # What an empty cell means, or else why it is a fault.
    default: float | str = 0.0
    if_empty: str = ""
    # Why 0 is a fault, if it is.
    if_zero: str = ""
    # Never for a machine.
    may_be_negative: bool = False
    # Another column that it must not exceed, and what to say if it does.
    at_most: tuple[str, str] | None = None
    # "added" is there once the file or the user has put it there; "filled" only while it has an entry.
    presence: Literal["always", "added", "filled"] = "always"
    # A column with one copy for each machine or resource.
    per: Group | None = None
    # How a sentence names it or such a copy, if not by its kind.
    phrase: str = ""
    # The groups that a special row is for.
    groups: tuple[Group, ...] = tuple(MAIN_COLUMNS)
    # Its key in the project file, if that is not its kind.
    stored_as: str = ""
    is_lever: bool = False


_COLUMNS = (
    Column(
        "product",
        "name",
        "text",
        "Product name",
        synonyms="products?|items?|articles?|names?|models?|produkte?|artikel|produits?|productos?",
        default="",
        stored_as="name",
    ),
    Column(
        "income",
        "income",
        "money",
        "Income per unit",
        "What one unit earns.",
        "income|margins?|profits?|contributions?|deckungsbeitrag|db|gewinn|marge|margen|beneficio|zysk",
        if_empty="the cell is empty. Write 0 if it earns nothing.",
        may_be_negative=True,
        is_lever=True,
    ),
    Column(
        "price",
        "income",
        "money",
        "Price per unit",
        "What one unit sells for, before its costs.",
        if_empty="the cell is empty. Write 0 if it is not sold.",
        may_be_negative=True,
        presence="added",
        is_lever=True,
    ),
    Column(
        "cost",
        "cost",
        "money",
        "Cost per unit",
        "Taken off the price or income of each unit.",
        may_be_negative=True,
        presence="added",
        is_lever=True,
    ),
    Column(
        "time",
        "times",
        "time",
        "Machine time",
        "Time per unit. Empty means 0.",
        "time|duration|machine|zeit|dauer|temps|tiempo|czas",
        per="machines",
        phrase="time on {}",
        stored_as="times",
    ),
    Column(
        "setup",
        "setups",
        "time",
        "Set-up time",
        "Time to prepare a machine, once for each lot.",
        presence="added",
        per="machines",
        phrase="set-up on {}",
        stored_as="setups",
    ),
    Column(
        "wait",
        "waits",
        "time",
        "Waiting time",
        "The lot dries, cools or travels this long after a machine.",
        presence="added",
        per="machines",
        phrase="wait after {}",
        stored_as="waits",
    ),
    Column(
        "use",
        "uses",
        "resource",
        "Resource use",
        "Use per unit. Empty means 0.",
        may_be_negative=True,
        per="resources",
        phrase="use of {}",
        stored_as="uses",
    ),
    Column(
        "setup cost",
        "setup_cost",
        "money",
        "Set-up cost",
        "Taken off once for a product that is made.",
        presence="added",
        phrase="set-up cost",
        stored_as="setup_cost",
        is_lever=True,
    ),
    Column(
        "min lot",
        "min_lot",
        "amount",
        "Min lot",
        "Make none, or at least this many.",
        presence="added",
        stored_as="min_lot",
        is_lever=True,
    ),
    Column(
        "step",
        "step",
        "amount",
        "Step",
        "Make a multiple of this: 1 for pieces, 12 for boxes.",
        presence="added",
        is_lever=True,
    ),
    Column(
        "transfer",
        "transfer",
        "amount",
        "Transfer batch",
        "Units move on to the next machine in batches of this size.",
        if_zero="a batch must be above 0. Leave it empty if the lot moves whole.",
        presence="added",
        phrase="transfer batch",
        is_lever=True,
    ),
    Column(
        "min",
        "minimum",
        "amount",
        "Min amount",
        "Firm orders: make at least this many.",
        "minimum|least|firm|committed|contract(ed)?|orders?|ordered|mindestmenge|lower",
        at_most=("max", "{} is above the max of {}."),
        is_lever=True,
    ),
    Column(
        "max",
        "maximum",
        "amount",
        "Max amount",
        "Demand: make at most this many. Empty means no limit.",
        "max|maximum|most|demand|forecast|market|nachfrage|absatz|demande|demanda|popyt|upper",
        default=math.inf,
        is_lever=True,
    ),
    Column(
        "route",
        "route",
        "text",
        "Route",
        "For a job shop: the machines that a lot visits, in order, such as Paint>Saw.",
        "routes?|routings?|sequence|path|steps|operations|arbeitsplan|gamme|ruta",
        default="",
        presence="filled",
    ),
)
_SPECIAL_ROWS = (
    Column(
        "available",
        "available",
        "total",
        help="The most that a plan may use. Empty means no limit.",
        synonyms=r"availab\w*|capacit\w*|limits?|stock|supply|inventory|on hand|rhs|maximum|verfügbar",
        default=math.inf,
        may_be_negative=True,
    ),
    Column(
        "required",
        "required",
        "total",
        help="The least that a plan must use. Usually empty.",
        synonyms="required|requirements?|minimum|at least",
        default=-math.inf,
        may_be_negative=True,
        at_most=("available", "{} is required, but only {} is available."),
    ),
    Column(
        "machines",
        "count",
        "amount",
        "Number of machines",
        "How many identical machines a station has. Empty means 1.",
        default=1,
        presence="added",
        groups=("machines",),
        stored_as="count",
    ),
    Column(
        "cost",
        "cost",
        "money",
        "Cost",
        "Per time unit of a machine's work, or per unit of a resource.",
        may_be_negative=True,
        presence="added",
    ),
)
COLUMNS = {column.kind: column for column in _COLUMNS}
SPECIAL_ROWS = {row.kind: row for row in _SPECIAL_ROWS}
SIDES = ("available", "required")
_NAME = Column("name", "name", "text", default="")


def declared(group: Group) -> list[Column]:
    """In the order of the editor, the names first."""
    if group == "products":
        return [*COLUMNS.values()]
    return [_NAME, *(row for row in SPECIAL_ROWS.values() if group in row.groups)]


class Key(NamedTuple):
    """One column of a draft. `of` is the place of the machine or resource, if there is a copy for each."""

    kind: str
    group: Group = "products"
    of: int = 0

    @property
    def column(self) -> Column:
        return COLUMNS[self.kind] if self.group == "products" else SPECIAL_ROWS.get(self.kind, _NAME)

    @property
    def unit(self) -> Unit:
        return COLUMNS[MAIN_COLUMNS[self.group]].unit if self.column.unit == "total" else self.column.unit


NAMES = {group: Key(declared(group)[0].kind, group) for group in GROUPS}
ROUTE = Key("route")
INCOME, PRICE = map(Key, INCOMES)
COUNT = Key("machines", "machines")
