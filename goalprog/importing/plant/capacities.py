"""What the columns of a table of limits come to for one machine or material."""

import math
import re
from dataclasses import dataclass, field, replace

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.plant.cells import SHARE, Cells, Figure, added
from goalprog.importing.plant.stock_units import StockUnit, pack_in_heading, pack_priced, stock_unit
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio, units_like
from goalprog.reading.numerals import is_currency
from goalprog.reading.sheet import Cell
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.columns import SIDES

# By the shop table's special row, or "setup": a figure, and the heading or label that it came under.
Stated = dict[str, tuple[Figure, Heading]]

# What a number of shifts, days or weeks multiplies: a figure for one of these spans.
SPANS_COUNTED = {"shifts": ("shift",), "days": ("shift", "day"), "weeks": ("shift", "day", "week")}
_FOR_A_PERSON = re.compile(r"(?i)(?:\bper |/ ?)(?:person|man|operator|worker|head|labou?r)\b")
# An efficiency above this is a percentage, whatever its heading says.
_LARGEST_FRACTION = 1.5


def sides_of(sign: Cell, is_limit_first: bool) -> tuple[str, ...]:
    """Return whether a limit beside a sign is "available", "required" or both."""
    sides = SIGNS[str(sign)]
    if is_limit_first:
        return tuple(side for side in SIDES if side not in sides) or sides
    return sides


@dataclass
class Capacities:
    """The columns of one table of limits that count."""

    table: Table
    cells: Cells
    # What is available is the sum of the supplies, times the factors and the days, less the deductions
    # and with the additions.
    supplies: list[Column] = field(default_factory=list)
    factors: list[Column] = field(default_factory=list)
    days: float = 1.0
    deductions: list[Column] = field(default_factory=list)
    additions: list[Column] = field(default_factory=list)
    rates: list[Column] = field(default_factory=list)
    # The numbers of machines that are out of service.
    idle: list[Column] = field(default_factory=list)
    # The deductions that are for all of a row's machines together, though the supply is for each.
    shared: list[Column] = field(default_factory=list)

    def numbers(self, column: Column) -> list[float]:
        """Return a column's first figures, with each efficiency as a fraction."""
        return [self._number(row, column) for row in self.table.rows("entry")[:ROWS_SAMPLED]]

    def _number(self, row: int, column: Column) -> float:
        figure = self.cells.figure(row, column)
        if not figure:
            return float(column.meaning in ("factor", "machines", "price base", "size"))
        is_share = column.meaning == "factor" and not column.heading.has(*SPANS_COUNTED)
        if is_share and figure.unit != SHARE and figure.number > _LARGEST_FRACTION:
            return figure.number / 100
        return figure.number

    def efficiency_in(self, row: int) -> float:
        """Return the part of a row's factors that says how fast its machine works, not how long."""
        columns = [column for column in self.factors if column.heading.has("efficiency")]
        return math.prod(
            self._number(row, column) for column in columns if not column.heading.has("available")
        )

    def stated_in(self, row: int, name: str) -> Stated:
        """Return what a row says about the machine or material of this name."""
        table = self.table
        label = heading_of(name)
        if hours := self._own_hours(row, label):
            return {"available": (hours, label)}
        texts = [text for column in table.having("unit") if (text := table.text(row, column))]
        signs = list(filter(is_currency, texts))
        units = [heading_of(f"({text})") for text in texts if text not in signs]
        written, size = next((stock_unit(unit.text[1:-1]) for unit in units), StockUnit())
        if self.supplies and (pack := pack_in_heading(self.supplies[0].heading.text)):
            written, size = pack
        if table.having("size"):
            size = 1.0
        stated: Stated = {}
        for column in table.having("required", "machines", "setup"):
            if figure := self.cells.figure(row, column):
                if column.meaning == "required":
                    figure = Figure(figure.times(size).value, written or figure.unit or label.unit)
                stated[column.meaning] = figure, column.heading
        if rate := self._rate(row, next((unit.span for unit in units if unit.span), written), label):
            is_for_the_pack = not (rate[1].span or rate[1].per_unit or rate[1].count != 1)
            heading = replace(rate[1], currency=signs[0]) if signs else rate[1]
            stated["cost"] = rate[0].times(1 / size if is_for_the_pack else 1), heading
        if supply := self._supply(row, written, label):
            heading = self.supplies[0].heading
            if not heading.unit or pack_in_heading(heading.text):
                supply = supply.times(size)
            if not heading.text:
                heading = replace(label, topics=label.topics | heading.topics)
            for kind in self._kinds_of_supply(row, label):
                if kind == "cost":
                    supply = Figure(supply.value, label.span or label.per_unit or written or label.unit)
                stated[kind] = supply, heading
        return self._less_idle_machines(row, stated)

    def _less_idle_machines(self, row: int, stated: Stated) -> Stated:
        """Return a row's figures for the machines that work. Hours that are for all of them shrink too."""
        idle = sum(self._number(row, column) for column in self.idle)
        if not idle or not {"machines", "available"} <= stated.keys():
            return stated
        (count, counted), (hours, heading) = stated["machines"], stated["available"]
        working = count.number - idle
        if not working or heading.has("total"):
            hours = hours.times(working / count.number)
        return stated | {"machines": (Figure(max(1.0, working)), counted), "available": (hours, heading)}

    def beside_pace(self, row: int, name: str) -> Stated:
        """Return what a row with a machine's pace says. Its unit and a bare rate are the pace's."""
        rates = [column for column in self.rates if column.heading.currency or column.heading.has("cost")]
        columns = [column for column in self.table.columns if column.meaning != "unit"]
        return replace(self, table=replace(self.table, columns=columns), rates=rates).stated_in(row, name)

    def _own_hours(self, row: int, label: Heading) -> Figure | None:
        """Return the figure of a row such as "Oven hours, 48" that stands below a table of other things."""
        if not is_time(label.unit) or label.currency or label.has("cost", "price", "rate") or not self.rates:
            return None
        filled = [
            column for column in self.table.columns if is_figure(self.table.sheet.rows[row][column.place])
        ]
        is_foreign = not any(
            column.heading.is_timed or column.heading.span == "hour" for column in self.table.columns
        )
        has_own_unit = any(column.heading.unit for column in self.supplies)
        if len(filled) != 1 or not (is_foreign and has_own_unit):
            return None
        return Figure(self.cells.size(row, filled[0]), label.unit)

    def _supply(self, row: int, written: str, label: Heading) -> Figure | None:
        figures = [figure for column in self.supplies if (figure := self.cells.figure(row, column))]
        if not figures:
            return None
        heading, unit = self.supplies[0].heading, figures[0].unit
        if not unit or unit == heading.unit:
            # A name such as "Steel 2 mm" has a unit that is not that of its stock.
            is_in_label = is_time(label.unit) or not any(map(str.isdigit, label.text))
            unit = (
                written
                or (label.unit * is_in_label * (not unit or is_time(unit) != is_time(label.unit)))
                or unit
            )
        supply = Figure(added(figure.value for figure in figures), unit)
        # A stock that is in kilograms already is not multiplied by what a sack holds.
        counts_packs = heading.unit in ("", "pcs") or not units_like(heading.unit)
        for column in self.table.having("size")[:1] * counts_packs:
            supply = Figure(supply.times(self._number(row, column)).value, column.heading.unit or written)
        supply = supply.times(self.days * math.prod(self._number(row, column) for column in self.factors))
        for column in (*self.additions, *self.deductions):
            if (taken := self.cells.figure(row, column)) and not isinstance(supply.value, str):
                amount = taken.number * (ratio(taken.unit, unit) or 1)
                if taken.unit == SHARE:
                    amount = taken.number * supply.value
                elif column.heading.is_percent:
                    amount = taken.number / 100 * supply.value
                if column in self.shared:
                    amount /= self._number(row, self.table.having("machines")[0]) or 1
                if column in self.additions:
                    amount = -amount
                supply = Figure(max(0.0, supply.value - amount), unit)
        return supply

    def _kinds_of_supply(self, row: int, label: Heading) -> tuple[str, ...]:
        """A sign beside the figure says which side it limits. In a plain list, each name says what it is."""
        column = self.supplies[0]
        for place, cell in enumerate(self.table.sheet.rows[row]):
            if cell in SIGNS:
                return sides_of(cell, column.place < place)
        if column.heading.text:
            return ("available",)
        if label.has("cost", "price") and (label.span == "hour" or label.per_unit):
            return ("cost",)
        if label.has("result", "income", "decision") and not label.has("available", "max", "min", "demand"):
            return ()
        is_hourly = label.has("rate") and label.span == "hour" and not label.unit
        is_money = label.currency or (column.heading.currency and not label.has("available", "max", "budget"))
        is_for_one = (
            label.span or label.per_unit or (label.per and not label.has("available", "max", "budget"))
        )
        is_a_rate = label.has("rate") and bool(label.per_unit) and not is_time(label.unit)
        if is_hourly or is_a_rate or label.has("cost", "price") or (is_money and is_for_one):
            return ("cost",)
        if label.has("count") and label.has("station") and not label.is_timed:
            return ("machines",)
        if label.has("min"):
            return ("required",)
        return ("available",)

    def _rate(self, row: int, written: str, label: Heading) -> tuple[Figure, Heading] | None:
        figures = [figure for column in self.rates if (figure := self.cells.figure(row, column))]
        if not figures:
            return None
        heading = self.rates[0].heading
        if is_currency(figures[0].unit) and not heading.currency:
            heading = replace(heading, currency=figures[0].unit)
        rate = Figure(added(figure.value for figure in figures), heading.span or heading.per_unit or written)
        for crew in self.table.having("operators")[:1] * bool(_FOR_A_PERSON.search(heading.text)):
            rate = rate.times(self.cells.size(row, crew) or 1)
        if pack := pack_priced(heading.text):
            return Figure(rate.times(1 / pack.size).value, pack.unit), heading
        sizes = [size for size in self.table.having("size") if is_for_the_pack(heading, size.heading)]
        if sizes:
            rate = Figure(rate.value, sizes[0].heading.unit or written)
        for base in self.table.having("price base") + sizes[:1]:
            rate = rate.times(1 / (self._number(row, base) or 1))
        return rate, heading


def is_for_the_pack(price: Heading, size: Heading) -> bool:
    """Return whether a price names the pack of a column of sizes, as "Pack price" does for "Qty in pack"."""
    words, others = (set(re.findall(r"[a-z]{3,}", heading.text.casefold())) for heading in (price, size))
    return bool(words & others - {"per"}) and not price.per_unit
