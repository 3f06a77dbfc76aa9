"""The discounts of an order book, and whether its prices have them taken off already."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from math import isclose

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.extras import are_fractions
from goalprog.importing.week.lines import Line
from goalprog.importing.week.words import says

_KINDS = {
    "percent": "A percentage: 5 is 5%",
    "share": "A share: 0.05 is 5%",
    "money": "Money off each unit",
}
_DISCOUNTED = {"already": "No, the prices are net of it", "still": "Yes, take it off"}
_ROUNDING = 0.003


class Discounts:
    """Reads discounts, and settles once for each book whether they are still to come off."""

    def __init__(
        self,
        assembly: Assembly,
        list_prices: Mapping[object, float],
        for_one_unit: Callable[[Line, str], float | str | None],
    ) -> None:
        self._assembly, self._list_prices, self._for_one_unit = assembly, list_prices, for_one_unit
        self._kinds: dict[str, str] = {}
        self._are_taken: dict[Table, bool] = {}

    def share(self, line: Line, column: Column, discount: float, price: float) -> float:
        """Return the share of a price that a discount is."""
        figure = line.cells.figure(line.row, column)
        if figure and figure.unit == "%":
            return discount
        if column.key not in self._kinds:
            # A heading's % is not enough where all the figures are fractions.
            is_percent = column.heading.is_percent and not are_fractions(line.table, column)
            text = f"{line.table.column_name(column)}: what is this discount?"
            self._kinds[column.key] = self._assembly.ledger.ask(
                line.table.key, column.heading.text, text, _KINDS, "percent" if is_percent else None
            )
        return discount / {"percent": 100, "share": 1, "money": price or 1}[self._kinds[column.key]]

    def are_taken(self, book: Table) -> bool:
        """Return whether a book's prices have their discounts taken off already."""
        if book not in self._are_taken:
            self._are_taken[book] = self._settled(book)
            if self._are_taken[book]:
                place = book.column_name(book.having("discount")[0])
                self._assembly.ledger.left_out.append(f"{place}: the prices are net of it already.")
        return self._are_taken[book]

    def _settled(self, book: Table) -> bool:
        lines = [line for line in self._assembly.order_lines if line.table is book]
        discounted = [line for line in lines if line.figure("discount")]
        price, discount = book.having("price")[0], book.having("discount")[0]
        is_called_net = says(price.heading.text, "net")
        has_list = any(column.heading.has("price") for column in book.having("skip"))
        if says(price.heading.text, "after_discount") or (is_called_net and has_list):
            return True
        if all(map(self._is_below_the_list, discounted)):
            doubt = "the prices are below their products' by just this"
        elif self._follow_their_discounts(lines):
            doubt = "a product's price differs from line to line by just this"
        elif all(map(self._has_value_at_its_price, discounted)):
            doubt = "the values of the lines do not have it taken off"
        elif says(discount.heading.text, "included") or (is_called_net and not self._are_gross(lines)):
            doubt = f"{price.title} may be net of it"
        else:
            return False
        text = f"{book.column_name(discount)}: {doubt}. Is it still to come off?"
        answer = self._assembly.ledger.ask(book.key, "discounted", text, _DISCOUNTED, reach=WHOLE_COLUMN)
        return answer == "already"

    def _is_below_the_list(self, line: Line) -> bool:
        return self._is_less_its_discount(line, self._list_prices.get(line.item))

    def _is_less_its_discount(self, line: Line, full: object) -> bool:
        """Return whether a line's price is a full price less its discount."""
        price, discount = self._for_one_unit(line, "price"), line.figure("discount")
        if not (isinstance(price, float) and isinstance(discount, float) and isinstance(full, float)):
            return False
        rests = (full * (1 - discount), full * (1 - discount / 100), full - discount)
        return not isclose(price, full) and any(isclose(price, rest, rel_tol=_ROUNDING) for rest in rests)

    def _follow_their_discounts(self, lines: Sequence[Line]) -> bool:
        """Return whether each product's prices would be one and the same with the discounts put back."""
        groups = [group for group in _by_product(lines) if _have_several_discounts(group)]
        return bool(groups) and any(
            all(self._come_from_one_price(group, whole) for group in groups) for whole in (1, 100)
        )

    def _come_from_one_price(self, lines: Sequence[Line], whole: float) -> bool:
        fulls = []
        for line in lines:
            price, discount = self._for_one_unit(line, "price"), line.figure("discount") or 0.0
            if isinstance(price, float) and isinstance(discount, float) and discount < whole:
                fulls.append(price / (1 - discount / whole))
        is_one = len(fulls) == len(lines) and isclose(min(fulls), max(fulls), rel_tol=_ROUNDING)
        return is_one and len({line.figure("price") for line in lines}) > 1

    def _has_value_at_its_price(self, line: Line) -> bool:
        price, value = (self._for_one_unit(line, meaning) for meaning in ("price", "value"))
        return isinstance(price, float) and isinstance(value, float) and isclose(price, value, rel_tol=1e-4)

    def _are_gross(self, lines: Sequence[Line]) -> bool:
        """Return whether the figures show that prices are net only of tax, and not of their discounts."""
        for line in lines:
            price, value = (self._for_one_unit(line, meaning) for meaning in ("price", "value"))
            if line.figure("discount") and isinstance(price, float):
                is_listed = isclose(price, self._list_prices.get(line.item, 0))
                if is_listed or (isinstance(value, float) and value < price * (1 - _ROUNDING)):
                    return True
        groups = filter(_have_several_discounts, _by_product(lines))
        return any(len({line.figure("price") for line in group}) == 1 for group in groups)


def _by_product(lines: Sequence[Line]) -> list[list[Line]]:
    groups = defaultdict(list)
    for line in lines:
        groups[line.item].append(line)
    return list(groups.values())


def _have_several_discounts(lines: Sequence[Line]) -> bool:
    return len({line.figure("discount") or 0 for line in lines}) > 1
