"""The products that the tables name, and the figures that they give for each."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from goalprog.importing.ledger import Ledger
from goalprog.importing.names import Directory, loosely
from goalprog.importing.plant.cells import Cells, Figure, added
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.sheet import UNCALCULATED, few_of
from goalprog.tables.draft import check_size
from goalprog.tables.vocabulary import unmarked

EARNINGS = ("income", "price", "share", "markup")
_FIGURES = (*EARNINGS, "cost", "setup cost", "min", "max", "min lot", "step", "transfer", "available")


@dataclass(eq=False)
class Item:
    name: str
    code: str = ""
    is_named_by_code: bool = False


@dataclass(eq=False)
class Series:
    """One figure for each product, from one column. In a long table, for one period."""

    table: Table
    column: Column
    period: str = ""
    figures: dict[Item, Figure] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.period or self.column.heading.text

    @property
    def name(self) -> str:
        return self.table.column_name(self.column)


class Items:
    def __init__(self, tables: Sequence[Table], ledger: Ledger) -> None:
        self.all: list[Item] = []
        self.directory: Directory[Item] = Directory()
        self.cells = {table: Cells(table, ledger) for table in tables}
        # For each table of products, the product of each of its rows.
        self.rows: dict[Table, dict[int, Item]] = {}
        # What the files say how to make, though it is no product.
        self.strangers: set[str] = set()
        self._ledger = ledger
        self._series: dict[tuple[str, str, str], Series] = {}
        tables = [it for it in tables if it.kind == "products"]
        listing = [it for it in tables if it.having(*EARNINGS)] or tables[:1]
        # A table with names and numbers tells the others that they mean the same product.
        for table in [
            *listing,
            *sorted((it for it in tables if it not in listing), key=lambda it: not it.having("code")),
        ]:
            self.rows[table] = self._identified(
                table, table.layout == listing[0].layout if table in listing else False
            )
        self.rows = {table: self.rows[table] for table in tables}
        for table in tables:
            for column in table.having(*_FIGURES):
                if column.meaning != "available" or not table.having("station", "material"):
                    self._collect(table, column)

    def series(self, *meanings: str) -> list[Series]:
        return [it for it in self._series.values() if it.column.meaning in meanings]

    def _identified(self, table: Table, is_listing: bool) -> dict[int, Item]:
        naming, coding = table.having("product")[:1], table.having("code")
        is_coded = not naming or naming[0].heading.has("code")
        found: dict[int, Item] = {}
        known: dict[tuple[str, ...], Item | None] = {}
        strangers: dict[str, None] = {}
        spellings: tuple[str, ...] = ()
        for row in table.rows("entry"):
            texts = tuple(unmarked(table.text(row, it)) for it in (*coding, *naming))
            # A long table may name a product only on its first row.
            spellings = texts if any(texts) or not table.is_long else spellings
            if spellings not in known or (is_listing and not table.is_long):
                names = [it for it in spellings if it]
                if UNCALCULATED in names:
                    self._ledger.obstacles.append(
                        f"{table.row_name(row)}: its name is a formula that was never calculated."
                    )
                item = (
                    None
                    if is_listing and not table.is_long
                    else self.directory.find(*names[: 1 if is_listing else None])
                )
                if not item and is_listing and names:
                    self.all.append(item := Item(names[-1], names[0] if names[1:] else "", is_coded))
                if item:
                    self.directory.add(item, names)
                    if item.is_named_by_code and names[1:] and not is_coded:
                        item.name, item.code, item.is_named_by_code = names[-1], names[0], False
                elif names:
                    strangers[names[-1]] = None
                known[spellings] = item
            if item := known[spellings]:
                found[row] = item
        if strangers:
            self._ledger.warnings.append(
                f"{table.name}: {few_of([*strangers])} {'are' if len(strangers) > 1 else 'is'} not in "
                "the list of products with a price, and left out."
            )
        if table.having("station", "material", "time"):
            self.strangers |= {loosely(name) for names, item in known.items() if not item for name in names}
        if len(self.all) > 50_000:
            check_size(len(self.all), 0)
        return found

    def _collect(self, table: Table, column: Column) -> None:
        cells, periods, meaning = self.cells[table], table.having("period")[:1], column.meaning
        # Order lines add up. Any other figure is only repeated.
        adds_up = meaning in ("min", "max") and not table.having("station", "material")
        adds_up |= meaning == "setup cost" and bool(table.having("station"))
        adds_up |= meaning == "cost" and table.is_long and not table.having(*EARNINGS, "period")
        clashes: dict[str, None] = {}
        for row, item in self.rows[table].items():
            if not (figure := cells.figure(row, column)):
                continue
            figure = figure.times(1 / column.heading.count)
            period = table.text(row, periods[0]) if periods else ""
            key = meaning, loosely(column.heading.text), period
            if key not in self._series:
                self._series[key] = Series(table, column, period)
            figures = self._series[key].figures
            if item not in figures:
                figures[item] = figure
            elif adds_up:
                figures[item] = Figure(added([figures[item].value, figure.value]), figure.unit)
            elif figures[item] != figure:
                clashes[item.name] = None
        if clashes:
            self._ledger.warnings.append(
                f"{table.column_name(column)} has several figures for {few_of([*clashes])}. "
                "The first was taken."
            )
