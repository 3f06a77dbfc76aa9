"""The products that the tables name, and the figures that they give for each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from goalprog.importing.description import Range, column_range
from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.measures import states_a_measure
from goalprog.importing.names import Directory, loosely
from goalprog.importing.plant.bases import Bases
from goalprog.importing.plant.cells import Cells, Figure, added
from goalprog.importing.plant.column_measures import AMOUNT, ROLES
from goalprog.importing.plant.namesakes import namesakes
from goalprog.importing.plant.price_bases import bases_of
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.sheet import UNCALCULATED, few_of
from goalprog.tables.draft import check_size
from goalprog.tables.vocabulary import unmarked

__all__ = ["EARNINGS", "Figures", "Item", "Items", "Series"]

_MONEY = (*EARNINGS, "cost", "cost share", "hourly cost", "setup cost")
_FIGURES: tuple[str, ...] = (
    *_MONEY,
    "min",
    "max",
    "min lot",
    "step",
    "transfer",
    "available",
    "stock change",
)
_FIGURES += ("more demand", "less demand", "demand share", "credit")
# A list of articles may hold many that are not planned, but not more than this.
_MOST_ITEMS = 50_000


@dataclass(eq=False)
class Item:
    """A product, or anything else in the list that the products are in."""

    name: str
    code: str = ""
    is_named_by_code: bool = False
    # What it is counted in, if its list says so.
    unit: str = ""
    # Whether it only goes into other items, and is not planned for its own sake.
    is_part: bool = False


Figures = dict[Item, Figure]


@dataclass(eq=False)
class Series:
    """One figure for each product, from one column. In a long table, for one period."""

    table: Table
    column: Column
    period: str = ""
    figures: Figures = field(default_factory=dict)

    @property
    def title(self) -> str:
        """Its period, or else its heading."""
        return self.period or self.column.title

    @property
    def name(self) -> str:
        """How a message names its column."""
        return self.table.column_name(self.column)

    @property
    def origin(self) -> Range:
        """The range of its column."""
        return column_range(self.table, self.column)


def by_title(series: Sequence[Series]) -> dict[str, Series]:
    """Return the series under titles that differ, as the options of a question need."""
    if len({loosely(one.title) for one in series}) == len(series):
        return {one.title: one for one in series}
    return {one.name: one for one in series}


class Items:
    """The products of all tables, joined by their names and numbers."""

    def __init__(self, tables: Sequence[Table], ledger: Ledger, remarks: Sequence[str] = ()) -> None:
        self.all: list[Item] = []
        self.remarks = remarks
        self.directory: Directory[Item] = Directory()
        sentences = (sentence for remark in remarks for sentence in remark.split(". "))
        statements = [heading_of(sentence) for sentence in sentences if states_a_measure(sentence)]
        self.cells = {table: Cells(table, ledger, tables, statements) for table in tables}
        # For each table, the first row of each name that is no product.
        self.strangers: dict[Table, list[int]] = defaultdict(list)
        self._ledger = ledger
        self._series: dict[tuple[str, str, str], list[Series]] = defaultdict(list)

        tables = [table for table in tables if table.kind == "products"]
        self._components = {
            loosely(table.text(row, column))
            for table in tables
            for column in table.having("material")
            for row in table.rows("entry")
        }
        listing = [table for table in tables if table.having(*EARNINGS)] or tables[:1]
        # A table with both names and numbers goes first, since it tells the others that they are the same.
        others = sorted(
            (table for table in tables if table not in listing), key=lambda table: not table.having("code")
        )
        found = {table: self._identified(table, table.layout == listing[0].layout) for table in listing}
        found |= {table: self._identified(table, is_listing=False) for table in others}
        # For each table of products, the product of each of its rows.
        self.rows: dict[Table, dict[int, Item]] = {table: found[table] for table in tables}
        self.bases = Bases(self.rows, self.cells, remarks, ledger)
        for table in tables:
            for column in table.having(*_FIGURES):
                if column.meaning != "available" or not table.having("station", "material"):
                    self._collect(table, column)
            for column in table.having("base") * (not table.is_long):
                self._collect(table, column)
        if earnings := self.series(*EARNINGS):
            sold = {item for one in earnings for item, figure in one.figures.items() if figure.value}
            for item in self.all:
                names = {loosely(name) for name in (item.name, item.code) if name}
                item.is_part = item not in sold and not names.isdisjoint(self._components)
            self._keep_commitments(sold)

    def series(self, *meanings: str) -> list[Series]:
        """Return the series of the columns with these meanings."""
        return [one for alike in self._series.values() for one in alike if one.column.meaning in meanings]

    def forget(self, series: Series) -> None:
        """Drop a series that has been put to another use than its meaning says."""
        for alike in self._series.values():
            if series in alike:
                alike.remove(series)

    def _keep_commitments(self, sold: set[Item]) -> None:
        """One column may have what is committed of each material's stock, and of each product's sales."""
        for one in self.series("stock change"):
            if one.column.heading.has("firm") and (own := sold & one.figures.keys()):
                figures = {item: one.figures.pop(item) for item in self.all if item in own}
                self.keep(Series(one.table, replace(one.column, meaning="min"), one.period, figures))

    def _identified(self, table: Table, is_listing: bool) -> dict[int, Item]:
        """Return the product of each row. Only a listing brings new ones."""
        naming = table.having("code") + table.having("product")[:1]
        if table.is_long and not is_listing:
            naming = _without_shared_names(table, naming)
        units = table.having("unit")[:1]
        found: dict[int, Item] = {}
        strange_rows: dict[tuple[str, ...], list[int]] = defaultdict(list)
        known: dict[tuple[str, ...], Item | None] = {}
        names: tuple[str, ...] = ()
        for row in table.rows("entry"):
            texts = tuple(unmarked(text) for column in naming if (text := table.text(row, column)))
            # A long table may name a product only on its first row.
            if texts or not table.is_long:
                names = texts
            if UNCALCULATED in texts:
                self._ledger.obstacles.append(
                    f"{table.row_name(row)}: its name is a formula that was never calculated."
                )
            if names and (names not in known or (is_listing and not table.is_long)):
                known[names] = self._item(table, names, is_listing)
            if item := known.get(names):
                found[row] = item
                if units and not table.is_long:
                    item.unit = item.unit or table.text(row, units[0])
            elif names:
                strange_rows[names].append(row)
        if strange_rows:
            found = self._with_namesakes(table, found, strange_rows)
        if len(self.all) > _MOST_ITEMS:
            check_size(len(self.all), 0)
        return found

    def _item(self, table: Table, names: tuple[str, ...], is_listing: bool) -> Item | None:
        is_coded = all(column.heading.has("code") for column in table.having("product")[:1])
        item = None
        if not is_listing:
            item = self.directory.find(*names)
        elif table.is_long:
            item = self.directory.find(names[0])
        # The files may say how a component is made, though it is in no list.
        is_made_part = loosely(names[0]) in self._components and bool(
            table.having("station", "material", "time")
        )
        if not item and (is_listing or is_made_part):
            item = Item(names[-1], names[0] * (len(names) > 1), is_coded)
            self.all.append(item)
        if item:
            self.directory.add(item, names)
            if item.is_named_by_code and len(names) > 1 and not is_coded:
                item.name, item.code, item.is_named_by_code = names[-1], names[0], False
        return item

    def _with_namesakes(
        self, table: Table, found: dict[int, Item], strange_rows: dict[tuple[str, ...], list[int]]
    ) -> dict[int, Item]:
        """Return the rows with those whose names are another spelling of a product's, and note the rest."""
        present = set(found.values())
        missing = {item.name: item for item in self.all if item not in present}
        joined = namesakes(table, [names[-1] for names in strange_rows], missing, self._ledger)
        for names, rows in strange_rows.items():
            if item := joined.get(names[-1]):
                self.directory.add(item, names)
                found |= dict.fromkeys(rows, item)
            else:
                self.strangers[table].append(rows[0])
        return dict(sorted(found.items())) if joined else found

    def _collect(self, table: Table, column: Column) -> None:
        periods = table.having("period")[:1]
        is_added = _adds_up(table, column.meaning)
        by_period: dict[str, Figures] = defaultdict(dict)
        clashes: dict[str, None] = {}
        bases = bases_of(table, column, self.cells[table], self._ledger)
        # A cell that is merged over a product's steps holds one figure, and not one for each.
        repeats = {row for rows in table.merged_rows(column) for row in rows[1:]}
        for row, item in self.rows[table].items():
            figure = self.cells[table].figure(row, column)
            if not figure:
                continue
            figure = figure.times(self._factor(table, row, column, bases))
            figures = by_period["".join(table.text(row, period) for period in periods)]
            if item not in figures:
                figures[item] = figure
            elif is_added and row not in repeats:
                figures[item] = Figure(added([figures[item].value, figure.value]), figure.unit)
            elif figures[item] != figure and row not in repeats:
                clashes[item.name] = None
        if clashes:
            name = table.column_name(column)
            self._ledger.warnings.append(
                f"{name} has several figures for {few_of(list(clashes))}. The first was taken."
            )
        for period, figures in by_period.items():
            self.keep(Series(table, column, period, figures))

    def _factor(self, table: Table, row: int, column: Column, bases: Sequence[Column]) -> float:
        """Return what brings a figure to the planned unit."""
        if ROLES.get(column.meaning) == AMOUNT:
            return self.bases.units_in(table, row, column)
        if column.meaning in ROLES and column.heading.count == 1:
            for base in bases:
                if (size := self.cells[table].figure(row, base)) and size.number > 0:
                    return 1 / size.number
        return 1 / self.bases.units_in(table, row, column)

    def keep(self, new: Series) -> None:
        """Add a series. Those with one heading are one, as long as they do not disagree about a product."""
        alike = self._series[new.column.meaning, loosely(new.column.heading.text), new.period]
        for old in alike:
            shared = [item for item in new.figures if item in old.figures]
            if old.table is new.table:
                # Such columns fill the places of the other products with zeros.
                shared = [item for item in shared if new.figures[item].value and old.figures[item].value]
            if all(new.figures[item] == old.figures[item] for item in shared):
                old.figures |= {
                    item: figure
                    for item, figure in new.figures.items()
                    if figure.value or item not in old.figures
                }
                return
        alike.append(new)


def _without_shared_names(table: Table, naming: list[Column]) -> list[Column]:
    """Return the columns that tell the products apart. A name that several share would make them one."""
    if len(naming) < 2:
        return naming
    counts = {column: len(set(table.sheet.columns[column.place]) - {""}) for column in naming}
    first = min(naming, key=lambda column: column.place)
    return [column for column in naming if counts[column] >= counts[first]]


def _adds_up(table: Table, meaning: str) -> bool:
    """Return whether a product's figures on several rows add up, as lines of demand do, or are repeats."""
    if meaning in ("min", "max"):
        return not table.having("station", "material")
    if meaning == "setup cost":
        return bool(table.having("station"))
    return meaning == "cost" and table.is_long and not table.having(*EARNINGS, "period")
