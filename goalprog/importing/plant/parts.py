"""A plant while it is put together, and when it is done."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from goalprog.dates.calendar import Calendar
from goalprog.importing.description import Range
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.sources import Source
from goalprog.importing.survey.tables import Table
from goalprog.importing.unread.passages import Passage
from goalprog.importing.week.lines import Line
from goalprog.tables.columns import Key
from goalprog.tables.draft import Draft, Entry
from goalprog.tables.units import Units


class Doubt(NamedTuple):
    """A table, a row or a remark with figures that nothing has read, and that could change the plan."""

    title: str
    table: Table | None = None
    row: int | None = None
    # Whether it is a figure beside a label or in a remark, whose meaning the assembly asks for.
    is_loose: bool = False
    # What a limit that no product uses has available.
    figure: Figure | None = None
    # How a question names it, if the title says too little.
    words: str = ""


@dataclass(frozen=True)
class Plant:
    """What the files come to."""

    draft: Draft
    units: Units
    # How the income is worked out, in the files' own words.
    formula: str = ""
    # For each column of the draft, the ranges of the files that it came from, where that is known.
    origins: Mapping[Key, Sequence[Range]] = field(default_factory=dict)
    # The ranges that were read, if the plant does not come from the surveyed tables.
    ranges: Sequence[Range] = ()
    # For each product, the costs that its `cost` cell is the sum of, each with its heading.
    cost_terms: Mapping[str, Sequence[tuple[str, float]]] = field(default_factory=dict)
    doubts: Sequence[Doubt] = ()
    # The keys of columns that say nothing of a plan, in tables that name nothing of the plant.
    unrelated: Set[str] = frozenset()


@dataclass(eq=False)
class Assembly:
    """The parts of a plant. The steps in `registry` may change any of them."""

    tables: Sequence[Table]
    ledger: Ledger
    calendar: Calendar | None
    items: Items
    loads: Loads
    sources: Sequence[Source] = ()
    # The words of the files that no table accounts for.
    passages: Sequence[Passage] = ()
    # The open lines of the order books, unless they only add up to a demand.
    order_lines: list[Line] = field(default_factory=list)
    # Whether it is a fault that no table of products has an income or a price.
    needs_income: bool = True
    # Each product's figure under "min", "max", "min lot", "step" and "transfer".
    amounts: dict[str, dict[Item, Figure]] = field(default_factory=dict)
    # What nothing has read so far, and the rows outside the tables' entries that something has.
    doubts: list[Doubt] = field(default_factory=list)
    explained: set[tuple[Table, int]] = field(default_factory=set)
    unrelated: set[str] = field(default_factory=set)
    # The remarks that a question has been put about, and the rows of limits that give a machine's pace.
    read_remarks: set[str] = field(default_factory=set)
    paces: set[tuple[Table, int]] = field(default_factory=set)

    # These are filled in only before the last steps. The lists are in the order of the draft's rows.
    products: list[Item] = field(default_factory=list)
    machines: list[Load] = field(default_factory=list)
    resources: list[Load] = field(default_factory=list)
    time_unit: str = ""
    currency: str = ""
    formula: str = ""
    columns: dict[Key, list[Entry]] = field(default_factory=dict)
    origins: dict[Key, list[Range]] = field(default_factory=dict)
