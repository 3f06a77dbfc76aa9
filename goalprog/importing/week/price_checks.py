"""Questions about the money of an order book that does not fit the rest of the files."""

from math import isclose
from statistics import median

from goalprog.figures import plain
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.words import says
from goalprog.tables.columns import INCOME, PRICE, Key
from goalprog.tables.draft import Entry

_COST = Key("cost")
# The numbers of units for which prices are commonly given.
_COUNTS = (100, 1000)
# An ordinary discount or surcharge keeps a price within this factor of the list price.
_ORDINARY = 1.5
# Prices that are all above the list by one factor between these may include tax.
_LEAST_TAX, _MOST_TAX = 1.045, 1.275
_ROUNDING = 0.005


def count_near(factor: float) -> int | None:
    """Return 100 or 1000 if a factor between two prices is about that, or else None."""
    return next((count for count in _COUNTS if count / _ORDINARY < factor < count * _ORDINARY), None)


def reconciled(assembly: Assembly, prices: list[Entry]) -> list[Entry]:
    """Return the orders' prices, once the user has explained those that are unlike their products'."""
    by_line = dict(zip(assembly.order_lines, prices, strict=True))
    for book in dict.fromkeys(line.table for line in by_line):
        for column in (book.having("price") or book.having("value"))[:1]:
            own = {
                line: price
                for line, price in by_line.items()
                if line.table is book and isinstance(price, float)
            }
            by_line.update(_explained(book, column, own, assembly))
    return list(by_line.values())


def _by_product(assembly: Assembly, key: Key) -> dict[object, float]:
    pairs = zip(assembly.products, assembly.columns.get(key, ()), strict=False)
    return {item: entry for item, entry in pairs if isinstance(entry, float) and entry > 0}


def _explained(
    book: Table, column: Column, prices: dict[Line, float], assembly: Assembly
) -> dict[Line, Entry]:
    """Return the prices of a book that change by the user's answer."""
    listed = _by_product(assembly, PRICE)
    factors = {
        line: price / listed[line.item] for line, price in prices.items() if price > 0 and line.item in listed
    }
    is_confirmed = column.is_chosen or f"{book.key}?money" in assembly.ledger.questions
    if not factors or book.having("cost") or not _are_odd(column, list(factors.values()), is_confirmed):
        return {}
    factor = median(factors.values())
    count = count_near(max(factor, 1 / factor)) or 0
    options = {}
    if count and factor < 1:
        options[f"products per {count}"] = f"The products' prices and costs are for {count} units"
    if count and factor > 1 and column.meaning == "price":
        options[f"orders per {count}"] = f"The orders' prices are for {count} units"
    if count and factor > 1:
        options[f"quantities in {count}"] = f"The orders' quantities are in {count}s"
    options |= {"products": "Use the products' prices", "orders": "Use the orders' own figures"}
    line = max(factors, key=lambda line: max(factors[line], 1 / factors[line]))
    text = (
        f"{book.column_name(column)}: order {line.label} comes to {plain(prices[line])} a unit, and its "
        f"product's price is {plain(listed[line.item])}. Which is right?"
    )
    answer = assembly.ledger.ask(book.key, "order prices", text, options, reach=WHOLE_COLUMN)
    if answer == "orders":
        return {}
    if answer == "products":
        assembly.ledger.left_out.append(f"{book.column_name(column)}: the products' prices count instead.")
        return dict.fromkeys(prices)
    if answer.startswith("products per"):
        _divide(assembly, (PRICE, _COST), count)
        return {}
    if answer.startswith("quantities"):
        _multiply_quantities(book, count, assembly)
    return {line: scaled(price, 1 / count) for line, price in prices.items()}


def _are_odd(column: Column, factors: list[float], is_confirmed: bool) -> bool:
    """Return whether the factors between the orders' prices and their products' need an explanation."""
    if all(isclose(factor, 1, rel_tol=_ROUNDING) for factor in factors):
        return False
    is_named = is_confirmed or column.meaning == "price" or says(column.heading.text, "worth")
    is_uniform = len(factors) > 1 and isclose(min(factors), max(factors), rel_tol=_ROUNDING)
    may_include_tax = is_uniform and _LEAST_TAX < factors[0] < _MOST_TAX
    return not is_named or may_include_tax or not 1 / _ORDINARY < median(factors) < _ORDINARY


def _divide(assembly: Assembly, keys: tuple[Key, ...], count: int) -> None:
    for key in assembly.columns.keys() & keys:
        assembly.columns[key] = [entry and scaled(entry, 1 / count) for entry in assembly.columns[key]]


def _multiply_quantities(book: Table, count: int, assembly: Assembly) -> None:
    for line in assembly.order_lines:
        if line.table is book:
            line.ordered, line.quantity = scaled(line.ordered, count), scaled(line.quantity, count)
    assembly.columns[Key("quantity", "orders")] = [line.quantity for line in assembly.order_lines]


def settle_losses(assembly: Assembly) -> None:
    """Ask what is wrong if most orders bring in less than their products cost."""
    lines = assembly.order_lines
    listed = _by_product(assembly, PRICE) or _by_product(assembly, INCOME)
    costs = _by_product(assembly, _COST)
    own_prices = assembly.columns.get(Key("price", "orders"), [None] * len(lines))
    factors = {}
    for line, own_price in zip(lines, own_prices, strict=True):
        price = own_price or listed.get(line.item)
        if isinstance(price, float) and 0 < price < costs.get(line.item, 0):
            factors[line] = costs[line.item] / price
    if 2 * len(factors) <= len(lines):
        return
    # A cost is seldom less than a tenth of its price, so the least count that leaves a margin is likeliest.
    counts = {f"per {count}": count for count in _COUNTS if count / 20 < median(factors.values()) < count}
    options = {name: f"The costs are for {count} units" for name, count in counts.items()}
    options |= {"keep": "They do lose money", "skip": "Leave the products' costs out"}
    text = f"Orders {listed_lines([line.label for line in factors])} cost more than they bring in. Why?"
    answer = assembly.ledger.ask("", "losses", text, options, reach=WHOLE_COLUMN)
    if answer in counts:
        _divide(assembly, (_COST,), counts[answer])
    elif answer == "skip":
        del assembly.columns[_COST]
        assembly.formula = ""
        assembly.ledger.left_out.append("The products' costs: as you chose.")
