"""Questions about the money of an order book that does not fit the rest of the files."""

from math import inf, isclose
from statistics import median

from goalprog.figures import plain
from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.words import says
from goalprog.reading.rough_numbers import size_of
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
# One line is asked about if its price is this many times its product's, or this many times its cost.
_FAR, _MOST_MARK_UP = 3, 70
_DOZEN = 12
# The number of units in a pack of each product.
Sizes = dict[object, float]


def count_near(factor: float) -> int | None:
    """Return 100 or 1000 if a factor between two prices is about that, or else None."""
    return next((count for count in _COUNTS if count / _ORDINARY < factor < count * _ORDINARY), None)


def by_product(assembly: Assembly, key: Key) -> dict[object, float]:
    """Return the figure that each product has in a column of the draft."""
    pairs = zip(assembly.products, assembly.columns.get(key, ()), strict=False)
    return {item: entry for item, entry in pairs if isinstance(entry, float)}


def list_prices(assembly: Assembly) -> dict[object, float]:
    """Return the products' own prices, also where the draft has their margins instead."""
    if PRICE in assembly.columns:
        return by_product(assembly, PRICE)
    figures = (pair for series in assembly.items.series("price")[:1] for pair in series.figures.items())
    return {item: figure.value for item, figure in figures if not isinstance(figure.value, str)}


def reconciled(assembly: Assembly, prices: list[Entry]) -> list[Entry]:
    """Return the orders' prices, once the user has explained those that are unlike their products'."""
    by_line = dict(zip(assembly.order_lines, prices, strict=True))
    for book in dict.fromkeys(line.table for line in by_line):
        for column in (book.having("price") or book.having("value"))[:1]:
            own = {
                line: price
                for line, price in by_line.items()
                if line.table is book and isinstance(price, float) and price > 0
            }
            by_line.update(_explained(book, column, own, assembly))
            by_line.update(_against_costs(book, column, own, assembly))
    return list(by_line.values())


def _explained(
    book: Table, column: Column, prices: dict[Line, float], assembly: Assembly
) -> dict[Line, Entry]:
    """Return the prices of a book that change by the user's answer."""
    listed = list_prices(assembly)
    factors = {
        line: price / listed[line.item] for line, price in prices.items() if listed.get(line.item, 0) > 0
    }
    is_confirmed = column.is_chosen or f"{book.key}?money" in assembly.ledger.questions
    are_all_odd = bool(factors) and _are_odd(column, list(factors.values()), is_confirmed)
    far = {line: factor for line, factor in factors.items() if not 1 / _FAR < factor < _FAR}
    if not (are_all_odd or far):
        return {}
    # Where only some lines are far off, the others are right as they stand.
    odd = list(far) if far and len(far) < len(factors) else list(prices)
    sizes = _fitting_sizes(far or factors, assembly)
    is_high = median((far or factors).values()) > 1
    options = {}
    for name in sizes:
        if not is_high and PRICE in assembly.columns:
            options[f"products per {name}"] = f"The products' prices and costs are for {name} units"
        if is_high and column.meaning == "price":
            options[f"orders per {name}"] = f"The orders' prices are for {name} units"
        if is_high:
            options[f"quantities in {name}"] = f"The orders count packs of {name} units"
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
        place = book.column_name(column)
        if len(odd) < len(prices):
            place += f", orders {listed_lines([line.label for line in odd])}"
        assembly.ledger.left_out.append(f"{place}: the products' prices count instead.")
        return dict.fromkeys(odd)
    what, _, name = answer.split(" ", 2)
    own_sizes: Sizes = {line.item: sizes[name].get(line.item, 1.0) for line in odd}
    if what == "products":
        _divide(assembly, (PRICE, _COST), sizes[name] if len(odd) == len(prices) else own_sizes)
        return {}
    if what == "quantities":
        _multiply_quantities(odd, own_sizes, assembly)
    return {line: scaled(prices[line], 1 / own_sizes[line.item]) for line in odd}


def _fitting_sizes(factors: dict[Line, float], assembly: Assembly) -> dict[str, Sizes]:
    """Return, by name, the sizes of packs that most lines' prices are off by."""
    candidates: dict[str, Sizes] = {}
    for table, rows in assembly.items.rows.items():
        for column in table.having("skip", "step"):
            sizes = {item: size_of(table.sheet.rows[row][column.place]) for row, item in rows.items()}
            candidates[column.title] = {item: size for item, size in sizes.items() if size and size > 0}
    candidates |= {str(count): dict.fromkeys(assembly.products, count) for count in (*_COUNTS, _DOZEN)}
    fitting = {}
    for name, candidate in candidates.items():
        rests = [max(factor, 1 / factor) / candidate.get(line.item, inf) for line, factor in factors.items()]
        is_pack = max(candidate.values(), default=0) > _ORDINARY**2
        if is_pack and 2 * sum(1 / _ORDINARY < rest < _ORDINARY for rest in rests) > len(rests):
            fitting[name] = candidate
    return fitting


def _against_costs(
    book: Table, column: Column, prices: dict[Line, float], assembly: Assembly
) -> dict[Line, Entry]:
    """Return the prices that change, where there is no list price and the costs are far too low for them."""
    costs = by_product(assembly, _COST)
    factors = {
        line: price / costs[line.item] for line, price in prices.items() if costs.get(line.item, 0) > 0
    }
    far = [line for line, factor in factors.items() if factor > _MOST_MARK_UP]
    if not far or list_prices(assembly):
        return {}
    factor = median(factors[line] for line in far)
    counts = [count for count in reversed(_COUNTS) if count < factor * _ORDINARY]
    options = {f"orders per {count}": f"The orders' prices are for {count} units" for count in counts}
    options |= {f"quantities in {count}": f"The orders count packs of {count} units" for count in counts[:1]}
    text = (
        f"{book.column_name(column)}: order {far[0].label} comes to {plain(prices[far[0]])} a unit, and its "
        f"product costs {plain(costs[far[0].item])}. Is that right?"
    )
    options["orders"] = "Yes, use the orders' own figures"
    answer = assembly.ledger.ask(book.key, "order prices", text, options, reach=WHOLE_COLUMN)
    if answer == "orders":
        return {}
    count = int(answer.rpartition(" ")[2])
    if answer.startswith("quantities"):
        _multiply_quantities(far, dict.fromkeys(assembly.products, count), assembly)
    return {line: scaled(prices[line], 1 / count) for line in far}


def _are_odd(column: Column, factors: list[float], is_confirmed: bool) -> bool:
    """Return whether the factors between the orders' prices and their products' need an explanation."""
    if all(isclose(factor, 1, rel_tol=_ROUNDING) for factor in factors):
        return False
    is_named = is_confirmed or column.meaning == "price" or says(column.heading.text, "worth")
    is_uniform = len(factors) > 1 and isclose(min(factors), max(factors), rel_tol=_ROUNDING)
    may_include_tax = is_uniform and _LEAST_TAX < factors[0] < _MOST_TAX
    return not is_named or may_include_tax or not 1 / _ORDINARY < median(factors) < _ORDINARY


def _divide(assembly: Assembly, keys: tuple[Key, ...], sizes: Sizes) -> None:
    for key in assembly.columns.keys() & keys:
        pairs = zip(assembly.products, assembly.columns[key], strict=True)
        assembly.columns[key] = [entry and scaled(entry, 1 / sizes.get(item, 1)) for item, entry in pairs]


def _multiply_quantities(lines: list[Line], sizes: Sizes, assembly: Assembly) -> None:
    for line in lines:
        size = sizes[line.item]
        line.unit_size *= size
        line.ordered, line.quantity = scaled(line.ordered, size), scaled(line.quantity, size)
    assembly.columns[Key("quantity", "orders")] = [line.quantity for line in assembly.order_lines]


def settle_losses(assembly: Assembly) -> None:
    """Ask what is wrong if most orders bring in less than their products cost."""
    lines = assembly.order_lines
    listed = by_product(assembly, PRICE) or by_product(assembly, INCOME)
    costs = by_product(assembly, _COST)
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
        _divide(assembly, (_COST,), dict.fromkeys(assembly.products, counts[answer]))
    elif answer == "skip":
        del assembly.columns[_COST]
        assembly.formula = ""
        assembly.ledger.left_out.append("The products' costs: as you chose.")
