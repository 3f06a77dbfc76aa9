"""The money on a line of an order book, for one unit of its product."""

from math import log
from statistics import median

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.lines import Line
from goalprog.importing.week.price_bases import count_in
from goalprog.importing.week.price_checks import by_product, count_near, list_prices
from goalprog.importing.week.words import says
from goalprog.tables.columns import Key

_PRICE_FOR = {"line": "For the whole line", "unit": "For each unit"}
_DISCOUNTS = {
    "percent": "A percentage: 5 is 5%",
    "share": "A share: 0.05 is 5%",
    "money": "Money off each unit",
}
# Most prices of orders are within this share of the list price.
_USUAL_DISCOUNT = 0.35


class UnitPrices:
    """Reads prices, values and discounts, and asks once for each column what its figures are for."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._costs = by_product(assembly, Key("cost"))
        self._list_prices = list_prices(assembly)
        self._is_for_line: dict[tuple[Table, int], bool] = {}
        self._discounts: dict[Table, str] = {}

    def charged(self, line: Line) -> float | str | None:
        """Return what the customer pays for one unit, or None if the line does not say."""
        price = self.for_one_unit(line, "price")
        discount = line.figure("discount")
        if price is None and line.table.having("value") and (value := self.for_one_unit(line, "value")):
            return value
        if isinstance(price, float) and line.table.having("value"):
            price /= self._hidden_count(line, price)
        if price is None and discount:
            price = self._list_prices.get(line.item)
        if isinstance(discount, str):
            return discount
        if discount and isinstance(price, float):
            return price * (1 - self._discount_share(line, discount, price))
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

    def _discount_share(self, line: Line, discount: float, price: float) -> float:
        column = line.table.having("discount")[0]
        figure = line.cells.figure(line.row, column)
        if figure and figure.unit == "%":
            return discount / 100
        if line.table not in self._discounts:
            # A heading's % is not enough where all the figures are fractions.
            likely = "percent" if column.heading.is_percent and not _are_fractions(line, column) else None
            text = f"{line.table.column_name(column)}: what is this discount?"
            ledger = self._assembly.ledger
            self._discounts[line.table] = ledger.ask(
                line.table.key, column.heading.text, text, _DISCOUNTS, likely
            )
        return discount / {"percent": 100, "share": 1, "money": price or 1}[self._discounts[line.table]]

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
        if (line.table, column.place) not in self._is_for_line:
            self._is_for_line[line.table, column.place] = self._is_for_whole_line(line.table, column)
        if self._is_for_line[line.table, column.place]:
            if isinstance(line.ordered, str):
                return None
            return money / line.ordered
        count = count_in(line.text("base")) or column.heading.count
        return money / count / _size_of_priced_unit(line, column)

    def _is_for_whole_line(self, table: Table, column: Column) -> bool:
        heading = column.heading
        if says(heading.text, "each") or heading.per_unit or heading.count != 1 or table.having("base"):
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
        # One answer holds for all of a book's money.
        return ledger.ask(table.key, "money", text, _PRICE_FOR, reach=WHOLE_COLUMN) == "line"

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


def _are_fractions(line: Line, column: Column) -> bool:
    figures = (line.cells.figure(row, column) for row in line.table.rows("entry"))
    return all(figure.value < 1 for figure in figures if figure and isinstance(figure.value, float))


def _size_of_priced_unit(line: Line, column: Column) -> float:
    """Return how many of the product's own units a price is for."""
    ordered_in = "".join(quantity.heading.unit for quantity in line.table.having("quantity")[:1])
    return line.unit_size * (ratio(column.heading.per_unit, ordered_in) or 1)
