"""The money on a line of an order book, for one unit of its product."""

from math import log
from statistics import median

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.discounts import Discounts
from goalprog.importing.week.extras import extras_of, tax_in
from goalprog.importing.week.lines import Line
from goalprog.importing.week.price_bases import count_in, is_whole_lot
from goalprog.importing.week.price_checks import by_product, count_near, list_prices
from goalprog.importing.week.price_lists import PriceLists
from goalprog.importing.week.words import says
from goalprog.tables.columns import Key
from goalprog.tables.draft import Entry

_PRICE_FOR = {"line": "For the whole line", "unit": "For each unit"}
# Most prices of orders are within this share of the list price.
_USUAL_DISCOUNT = 0.35


class UnitPrices:
    """Reads prices, values and discounts, and asks once for each column what its figures are for."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._costs = by_product(assembly, Key("cost"))
        self._list_prices = list_prices(assembly)
        self._is_for_line: dict[tuple[Table, int], bool] = {}
        self._discounts = Discounts(assembly, self._list_prices, self.for_one_unit)
        self._price_lists = PriceLists(assembly)

    def charged(self, line: Line) -> float | str | None:
        """Return what the customer pays for one unit, or None if the line does not say."""
        price = self._after_discounts(line)
        if isinstance(price, str):
            return price
        ledger = self._assembly.ledger
        if price is not None and line.table.having("price", "value"):
            price /= 1 + tax_in(line, ledger)
        return price

    def with_extras(self, line: Line, price: Entry) -> Entry:
        """Return a line's price with its surcharges, and less its commissions."""
        basis = price if price is not None else self._list_prices.get(line.item)
        if isinstance(basis, float) and (extras := extras_of(line, basis, self._assembly.ledger)):
            return basis + extras
        return price

    def _after_discounts(self, line: Line) -> float | str | None:
        price = self.for_one_unit(line, "price")
        if price is None and line.table.having("value") and (value := self.for_one_unit(line, "value")):
            return value
        if isinstance(price, float) and line.table.having("value"):
            price /= self._hidden_count(line, price)
        is_stated = price is not None
        if price is None:
            price = self._price_lists.price_of(line)
        for column in line.table.having("discount"):
            figure = line.cells.figure(line.row, column)
            if not figure or not figure.value or (is_stated and self._discounts.are_taken(line.table)):
                continue
            if isinstance(figure.value, str):
                return figure.value
            price = price if price is not None else self._list_prices.get(line.item)
            if isinstance(price, float):
                price *= 1 - self._discounts.share(line, column, figure.value, price)
        return price

    def _hidden_count(self, line: Line, price: float) -> int:
        """Return for how many units a price is, if the line's value shows that it may be 100 or 1000."""
        value = self.for_one_unit(line, "value")
        if not isinstance(value, float) or value <= 0 or not (count := count_near(price / value)):
            return 1
        column = line.table.having("price")[0]
        text = f"{line.table.column_name(column)}: the values of the lines do not fit it. What is it for?"
        options = {str(count): f"For {count} units", "1": "For each unit"}
        ledger = self._assembly.ledger
        return int(ledger.ask(line.table.key, f"price per {count}", text, options, reach=WHOLE_COLUMN))

    def for_one_unit(self, line: Line, meaning: str) -> float | str | None:
        """Return one unit's share of the line's money in its first column of this meaning."""
        for column in line.table.having(meaning)[:1]:
            return self.of_column(line, column)
        return None

    def of_column(self, line: Line, column: Column) -> float | str | None:
        """Return one unit's share of the line's money in a column, in the plant's currency."""
        figure = line.cells.figure(line.row, column)
        if figure is None or isinstance(figure.value, str):
            return figure and figure.value
        money = figure.value * line.exchange_rate
        base = line.text("base")
        if (line.table, column.place) not in self._is_for_line:
            self._is_for_line[line.table, column.place] = self._is_for_whole_line(line.table, column)
        if self._is_for_line[line.table, column.place] or (base and is_whole_lot(base)):
            if isinstance(line.ordered, str) or not line.ordered:
                return None
            return money / line.ordered
        count = (column.meaning != "value" and count_in(base)) or column.heading.count
        return money / count / _size_of_priced_unit(line, column)

    def _is_for_whole_line(self, table: Table, column: Column) -> bool:
        heading = column.heading
        is_for_each = says(heading.text, "each") or says(heading.above, "each") or heading.per_unit
        if is_for_each or heading.count != 1 or (table.having("base") and column.meaning != "value"):
            return False
        if column.meaning == "value" and self._is_like_list_prices(table):
            text = f"{table.column_name(column)}: is this for each unit, or for the whole line?"
            options = dict(reversed(_PRICE_FOR.items()))
            return self._assembly.ledger.ask(table.key, "money", text, options, reach=WHOLE_COLUMN) == "line"
        if column.meaning == "value" or heading.has("total") or not table.having("quantity", "remaining"):
            return True
        if not table.having("order", "customer") and table.having("time", "rate"):
            return False
        if column.meaning == "price" and not self._may_be_for_whole_line(table, column):
            return False
        text = f"{table.column_name(column)}: is this for each unit, or for the whole line?"
        ledger = self._assembly.ledger
        options = _PRICE_FOR
        if self._ignores_the_quantity(table, column):
            options = dict(reversed(_PRICE_FOR.items()))
        # One answer holds for all of a book's money.
        return ledger.ask(table.key, "money", text, options, reach=WHOLE_COLUMN) == "line"

    def _ignores_the_quantity(self, table: Table, column: Column) -> bool:
        """Return whether a product's figure stays about the same from one quantity to another."""
        first: dict[str, tuple[float, float]] = {}
        gaps = []
        for line in self._assembly.order_lines:
            figure = line.cells.figure(line.row, column) if line.table is table else None
            if not figure or isinstance(line.ordered, str) or min(figure.number, line.ordered) <= 0:
                continue
            money, ordered = first.setdefault(line.text("product"), (figure.number, line.ordered))
            if ordered != line.ordered:
                growth = log(figure.number / money)
                gaps.append(abs(growth - log(line.ordered / ordered)) - abs(growth))
        return bool(gaps) and median(gaps) > 0

    def _is_like_list_prices(self, table: Table) -> bool:
        """Return whether each value of a line of several units is about the price of just one."""
        factors = [
            value / self._list_prices[line.item]
            for line in self._assembly.order_lines
            if line.table is table and line.ordered != 1 and self._list_prices.get(line.item)
            if isinstance(value := line.figure("value"), float)
        ]
        is_named = says(table.having("value")[0].heading.text, "worth")
        return bool(factors) and not is_named and all(abs(factor - 1) < _USUAL_DISCOUNT for factor in factors)

    def _may_be_for_whole_line(self, table: Table, column: Column) -> bool:
        """Return whether a price is nearer to that of the line than to that of a unit, or is a job's."""
        known = self._list_prices or self._costs
        gaps = []
        for line in self._assembly.order_lines:
            price = line.figure("price")
            if line.table is not table or not isinstance(price, float) or isinstance(line.ordered, str):
                continue
            if min(price, known.get(line.item, 0), line.ordered) > 0:
                times = price / known[line.item]
                gaps.append(abs(log(times)) - abs(log(times / line.ordered)))
        if gaps:
            return median(gaps) > 0
        return not table.having("value") and bool(says(column.heading.text, "order") or table.having("time"))


def _size_of_priced_unit(line: Line, column: Column) -> float:
    """Return how many of the product's own units a price is for."""
    heading = column.heading.text
    if line.table.having("pack size") and says(heading, "each") and not says(heading, "pack"):
        return 1
    ordered_in = "".join(quantity.heading.unit for quantity in line.table.having("quantity")[:1])
    return line.unit_size * (ratio(column.heading.per_unit, ordered_in) or 1)
