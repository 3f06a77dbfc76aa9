"""What each order earns, and what it costs if it is late."""

from math import log
from statistics import median

from goalprog.dates.hours import HOUR, joint_week
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.importing.week.elsewhere import less_customers_discounts
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.order_rules import ORDERS
from goalprog.importing.week.orders import add_order_column
from goalprog.importing.week.price_checks import count_near, reconciled
from goalprog.importing.week.words import says
from goalprog.reading.numerals import is_currency, is_same_currency
from goalprog.tables.columns import HOURS, INCOME, PRICE, Key
from goalprog.tables.draft import Entry
from goalprog.tables.text import shown
from goalprog.tables.units import MINUTES

_MONEY = ("price", "value", "income", "cost", "late cost")
_PRICE_FOR = {"line": "For the whole line", "unit": "For each unit"}
_DISCOUNTS = {
    "percent": "A percentage: 5 is 5%",
    "share": "A share: 0.05 is 5%",
    "money": "Money off each unit",
}
_PENALTY_SPANS = {
    "day": "For each day",
    "hour": "For each hour",
    "week": "For each week",
    "skip": "Leave it out, and treat the dates as promises",
}
# Most prices of orders are within this share of the list price.
_USUAL_DISCOUNT = 0.35
# The working day of a plant without a calendar.
_USUAL_DAY = 8 * HOUR
_USUAL_WEEK = 5 * _USUAL_DAY


def write_prices(assembly: Assembly) -> None:
    """Give each order its own price, and each product that has none a price that lets the plant open."""
    lines = assembly.order_lines
    if not lines:
        return
    _settle_currency(assembly)
    pricing = _Pricing(assembly)
    prices = [pricing.price_of(line) if line.table.kind == ORDERS else None for line in lines]
    prices = less_customers_discounts(assembly, reconciled(assembly, prices))
    add_order_column(assembly, "price", prices)
    _fill_product_prices(assembly, prices)


class _Pricing:
    """Works out what takes the place of the product's price or income for each order."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._is_net = PRICE not in assembly.columns
        self._earned = self._by_product(PRICE) or self._by_product(INCOME)
        self._costs = self._by_product(Key("cost"))
        self._list_prices = self._earned
        if self._is_net:
            self._list_prices = {
                item: figure.value
                for series in assembly.items.series("price")[:1]
                for item, figure in series.figures.items()
                if not isinstance(figure.value, str)
            }
        self._is_for_line: dict[tuple[Table, int], bool] = {}
        self._discounts: dict[Table, str] = {}
        self._noted: set[str] = set()

    def _by_product(self, key: Key) -> dict[object, float]:
        pairs = zip(self._assembly.products, self._assembly.columns.get(key, ()), strict=False)
        return {item: entry for item, entry in pairs if isinstance(entry, float)}

    def price_of(self, line: Line) -> Entry:
        """Return an order's entry under `price`, or None if the product's own holds."""
        price = self._charged(line)
        if price is None:
            return self._from_margin(line)
        if isinstance(price, str):
            return price
        if not self._is_net:
            return scaled(price - self._own_cost(line), 1)
        # The product has a margin. The order's price can only move that by what it differs from the list.
        if line.item in self._list_prices and line.item in self._earned:
            self._note("An order earns its product's margin, plus what its price is above the product's.")
            return scaled(self._earned[line.item] + price - self._list_prices[line.item], 1)
        self._leave_out(
            line, ("price", "value"), "the products have margins, and no prices to compare it with"
        )
        return None

    def _charged(self, line: Line) -> float | str | None:
        price = self._for_one_unit(line, "price")
        discount = line.figure("discount")
        if price is None and line.table.having("value") and (value := self._for_one_unit(line, "value")):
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
        value = self._for_one_unit(line, "value")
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

    def _from_margin(self, line: Line) -> Entry:
        margin = self._for_one_unit(line, "income")
        if isinstance(margin, float):
            return scaled(margin + self._costs.get(line.item, 0), 1)
        return margin

    def _own_cost(self, line: Line) -> float:
        """Return the cost of one unit that the order book itself states, unless the product has one."""
        if line.item in self._costs:
            self._leave_out(line, ("cost",), "the products' own costs count instead")
            return 0
        costs = [self._of_column(line, column) for column in line.table.having("cost")]
        if costs:
            names = " and ".join(column.heading.text for column in line.table.having("cost"))
            self._note(f"The price of each order is net of its {names}.")
        return sum(cost for cost in costs if isinstance(cost, float))

    def _for_one_unit(self, line: Line, meaning: str) -> float | str | None:
        for column in line.table.having(meaning)[:1]:
            return self._of_column(line, column)
        return None

    def _of_column(self, line: Line, column: Column) -> float | str | None:
        figure = line.cells.figure(line.row, column)
        if figure is None or isinstance(figure.value, str):
            return figure and figure.value
        if (line.table, column.place) not in self._is_for_line:
            self._is_for_line[line.table, column.place] = self._is_for_whole_line(line.table, column)
        if self._is_for_line[line.table, column.place]:
            if isinstance(line.ordered, str):
                return None
            return figure.value / line.ordered
        base = line.figure("base")
        count = column.heading.count
        if isinstance(base, float) and base > 0:
            count = base
        return figure.value / count / _size_of_priced_unit(line, column)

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

    def _note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self._assembly.ledger.guesses.append(text)

    def _leave_out(self, line: Line, meanings: tuple[str, ...], cause: str) -> None:
        for column in line.table.having(*meanings):
            if (text := f"{line.table.column_name(column)}: {cause}.") not in self._noted:
                self._noted.add(text)
                self._assembly.ledger.left_out.append(text)


def _are_fractions(line: Line, column: Column) -> bool:
    figures = (line.cells.figure(row, column) for row in line.table.rows("entry"))
    return all(figure.value < 1 for figure in figures if figure and isinstance(figure.value, float))


def _size_of_priced_unit(line: Line, column: Column) -> float:
    """Return how many of the product's own units a price is for."""
    ordered_in = "".join(quantity.heading.unit for quantity in line.table.having("quantity")[:1])
    return line.unit_size * (ratio(column.heading.per_unit, ordered_in) or 1)


def _settle_currency(assembly: Assembly) -> None:
    signs = {assembly.currency: ""}
    for line in assembly.order_lines:
        for column in line.table.having(*_MONEY):
            figure = line.cells.figure(line.row, column)
            signs.setdefault(column.heading.currency or (figure.unit if figure else ""), line.label)
        for column in line.table.columns:
            if says(column.heading.text, "currency") and line.table.having("price", "value"):
                signs.setdefault(line.table.text(line.row, column), line.label)
    first, *others = [sign for sign in signs if sign and is_currency(sign)] or [""]
    assembly.currency = first
    for other in others:
        if not is_same_currency(first, other):
            assembly.ledger.obstacles.append(
                f"Order {signs[other]} is in {other}, and other money in {first}. "
                "Give all money in one currency."
            )


def _fill_product_prices(assembly: Assembly, prices: list[Entry]) -> None:
    """Give a product without a price the lowest of its orders, or 0 if it has none."""
    columns, ledger = assembly.columns, assembly.ledger
    key = PRICE if PRICE in columns else INCOME
    earned = columns.get(key) or [None] * len(assembly.products)
    if not any(entry is not None for entry in (*earned, *prices)):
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


def write_late_costs(assembly: Assembly) -> None:
    """Give each order its penalty for one time unit of working time."""
    lines = assembly.order_lines
    books = [book for book in dict.fromkeys(line.table for line in lines) if book.having("late cost")]
    if not books:
        return
    if Key("due", "orders") not in assembly.columns:
        for book in books:
            assembly.ledger.left_out.append(
                f"{book.column_name(book.having('late cost')[0])}: no order is due."
            )
        return
    lengths = {book: _penalty_length(book, assembly) for book in books}
    own_prices = assembly.columns.get(Key("price", "orders"), [None] * len(lines))
    product_prices = dict(zip(assembly.products, assembly.columns.get(PRICE, ()), strict=False))
    entries: list[Entry] = []
    for line, own_price in zip(lines, own_prices, strict=True):
        penalty = None
        if lengths.get(line.table) and line.text("due"):
            penalty = _penalty_of(line, own_price or product_prices.get(line.item))  # type: ignore[arg-type]
        entries.append(penalty and scaled(penalty, 1 / lengths[line.table]))
    add_order_column(assembly, "late cost", entries)


def _penalty_of(line: Line, price: Entry) -> Entry:
    """Return an order's penalty as money for the whole line. It may be given as a share, or per unit."""
    column = line.table.having("late cost")[0]
    figure = line.cells.figure(line.row, column)
    if figure is None or isinstance(line.quantity, str):
        return None
    if figure.unit == "%" or column.heading.is_percent:
        if not isinstance(price, float):
            return None
        return scaled(figure.value, price * line.quantity / 100)
    if says(column.heading.text, "piece"):
        return scaled(figure.value, line.quantity)
    return figure.value


def _penalty_length(book: Table, assembly: Assembly) -> float:
    """Return the working time that a book's penalties are for, in the plant's unit, or 0 for none."""
    column = book.having("late cost")[0]
    span = column.heading.span
    if span not in (*MINUTES, "week"):
        text = f"{book.column_name(column)}: for how much lateness is this penalty?"
        span = assembly.ledger.ask(book.key, column.heading.text, text, _PENALTY_SPANS)
    if span == "skip":
        assembly.ledger.left_out.append(f"{book.column_name(column)}: as you chose.")
        return 0
    minutes = working_minutes_in(span, assembly)
    unit = assembly.time_unit or "minute"
    if span in ("day", "week"):
        assembly.ledger.guesses.append(
            f"{book.column_name(column)}: a {span}'s penalty is spread over the {minutes / HOUR:g} hours "
            f"that the plant works in a {span}."
        )
    return minutes / MINUTES[unit]


def working_minutes_in(span: str, assembly: Assembly) -> float:
    """Return the minutes that the plant works in a working day, a week or a shorter span."""
    if span not in ("day", "week"):
        return MINUTES[span]
    if not assembly.calendar:
        return {"day": _USUAL_DAY, "week": _USUAL_WEEK}[span]
    own_hours = assembly.columns.get(HOURS, [None])
    week = joint_week(tuple(sorted({shown(hours) or assembly.calendar.hours for hours in own_hours})))
    days = [sum(end - start for start, end in periods) for periods in week if periods]
    if span == "week":
        return sum(days)
    return median(days)
