"""What each order earns."""

from goalprog.importing.plant.parts import Assembly
from goalprog.importing.week.currencies import settle_currencies
from goalprog.importing.week.elsewhere import less_customers_discounts
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.missing_prices import ask_for_missing_prices
from goalprog.importing.week.order_rules import ORDERS
from goalprog.importing.week.orders import add_order_column
from goalprog.importing.week.price_checks import by_product, list_prices, reconciled
from goalprog.importing.week.side_costs import less_commissions, with_free_issue
from goalprog.importing.week.unit_prices import UnitPrices
from goalprog.tables.columns import INCOME, PRICE, Key
from goalprog.tables.draft import Entry


def write_prices(assembly: Assembly) -> None:
    """Give each order its own price, and each product that has none a price that lets the plant open."""
    lines = assembly.order_lines
    if not lines:
        return
    settle_currencies(assembly)
    unit_prices = UnitPrices(assembly)
    charged = [unit_prices.charged(line) if line.table.kind == ORDERS else None for line in lines]
    charged = less_customers_discounts(assembly, reconciled(assembly, charged))
    charged = less_commissions(assembly, charged)
    charged = [unit_prices.with_extras(line, price) for line, price in zip(lines, charged, strict=True)]
    charged = with_free_issue(assembly, charged)
    earnings = _Earnings(assembly, unit_prices)
    prices = [earnings.of(line, price) for line, price in zip(lines, charged, strict=True)]
    add_order_column(assembly, "price", prices)
    _fill_product_prices(assembly, prices)


class _Earnings:
    """Works out what takes the place of the product's price or income for each order."""

    def __init__(self, assembly: Assembly, unit_prices: UnitPrices) -> None:
        self._assembly, self._unit_prices = assembly, unit_prices
        self._is_net = PRICE not in assembly.columns
        self._margins = by_product(assembly, INCOME)
        self._costs = by_product(assembly, Key("cost"))
        self._list_prices = list_prices(assembly)
        self._noted: set[str] = set()

    def of(self, line: Line, price: Entry) -> Entry:
        """Return an order's entry under `price`, or None if the product's own holds."""
        if line.table.kind != ORDERS or isinstance(price, str):
            return price
        if line.paid_share != 1 and (full := self._list_prices.get(line.item) if price is None else price):
            price = full * line.paid_share
        if price is None:
            return self._from_margin(line)
        if not self._is_net:
            return scaled(price - self._own_cost(line), 1)
        # The product has a margin. The order's price can only move that by what it differs from the list.
        if line.item in self._list_prices and line.item in self._margins:
            self._note("An order earns its product's margin, plus what its price is above the product's.")
            return scaled(self._margins[line.item] + price - self._list_prices[line.item], 1)
        self._leave_out(
            line, ("price", "value"), "the products have margins, and no prices to compare it with"
        )
        return None

    def _from_margin(self, line: Line) -> Entry:
        margin = self._unit_prices.for_one_unit(line, "income")
        if isinstance(margin, float):
            return scaled(margin + self._costs.get(line.item, 0), 1)
        return margin

    def _own_cost(self, line: Line) -> float:
        """Return the cost of one unit that the order book itself states, unless the product has one."""
        if line.item in self._costs:
            self._leave_out(line, ("cost",), "the products' own costs count instead")
            return 0
        costs = [self._unit_prices.of_column(line, column) for column in line.table.having("cost")]
        if costs:
            names = " and ".join(column.heading.text for column in line.table.having("cost"))
            self._note(f"The price of each order is net of its {names}.")
        return sum(cost for cost in costs if isinstance(cost, float))

    def _note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self._assembly.ledger.guesses.append(text)

    def _leave_out(self, line: Line, meanings: tuple[str, ...], cause: str) -> None:
        for column in line.table.having(*meanings):
            if (text := f"{line.table.column_name(column)}: {cause}.") not in self._noted:
                self._noted.add(text)
                self._assembly.ledger.left_out.append(text)


def _fill_product_prices(assembly: Assembly, prices: list[Entry]) -> None:
    """Give a product without a price the lowest of its orders, or 0 if it has none."""
    columns, ledger = assembly.columns, assembly.ledger
    key = PRICE if PRICE in columns else INCOME
    earned = columns.get(key) or [None] * len(assembly.products)
    if not any(entry is not None for entry in (*earned, *prices)):
        ask_for_missing_prices(assembly)
        _schedule_alone(assembly)
        return
    lowest: dict[object, float] = {}
    for line, price in zip(assembly.order_lines, prices, strict=True):
        if isinstance(price, float):
            lowest[line.item] = min(price, lowest.get(line.item, price))
    unpriced = {item for item, entry in zip(assembly.products, earned, strict=True) if entry is None}
    lines = zip(assembly.order_lines, prices, strict=True)
    if missing := [line.label for line, price in lines if price is None and line.item in unpriced]:
        ledger.warnings.append(
            f"Orders {listed_lines(missing)} have no price. "
            "They count at the lowest of their product, or at 0."
        )
    columns[key] = [
        lowest.get(item, 0.0) if item in unpriced else entry
        for item, entry in zip(assembly.products, earned, strict=True)
    ]


def _schedule_alone(assembly: Assembly) -> None:
    """Take all money out of a plant without prices, whose costs would only make every plan a loss."""
    costs = [key for key in assembly.columns if key.kind in ("cost", "setup cost")]
    if any(any(assembly.columns[key]) for key in costs):
        assembly.ledger.left_out.append("All costs: there are no prices to take them off.")
    for key in (*costs, PRICE):
        assembly.columns.pop(key, None)
    assembly.columns[INCOME] = [0.0] * len(assembly.products)
    assembly.formula = ""
    assembly.ledger.guesses.append("No table has prices, so the orders are only scheduled.")
