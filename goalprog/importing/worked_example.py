"""One product of an imported plant worked through, so that its user can check the reading by hand."""

import math
from collections.abc import Mapping, Sequence

from goalprog.figures import counted, plain, tidy
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import DUE
from goalprog.tables.draft import Draft, shortened
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from models.detailed.routings import routings_of
from models.errors import InputError
from models.plant.orders import Mode, Order, Routing
from models.plant.shop import Shop

# Enough to recognise a figure of one's own sheet.
DIGITS = 6
MOST_STEPS_SHOWN = 8
# Fewer hours than this for a unit are hard to picture, and the sheet has most likely given a rate.
FEWEST_HOURS_WITHOUT_RATE = 0.01
_SYMBOLS = {"second": " s", "minute": " min", "hour": " h", "time unit": ""}

# The costs that make up one cost per unit, each with its name.
CostTerms = Sequence[tuple[str, float]]


def worked_example(
    draft: Draft, units: Units, cost_terms: Mapping[str, CostTerms] | None = None, product: str = ""
) -> str:
    """Return a line such as "Table: 300 - 86 materials = 214; Saw 12 min, then Paint 20 min".

    By default it is about the product that shows the most. `cost_terms` go by product.
    A draft with faults gives "".
    """
    if draft.faults or not draft.products:
        return ""
    shop = draft.undated_shop
    routings = _routings(shop)
    number = shop.product_numbers.get(product)
    if number is None:
        number = _most_telling(shop, routings)
    orders = [order for order in shop.orders if order.product == shop.names[number]]

    parts = []
    if not draft.is_for_scheduling_alone:
        parts.append(_income(shop, number, orders, (cost_terms or {}).get(shop.names[number], ())))
    parts += [
        _steps(shop, routings[number], units),
        _uses(shop, number),
        _demand(draft, number, orders, units),
    ]
    return f"{shortened(shop.names[number])}: {'; '.join(part for part in parts if part)}"


def _routings(shop: Shop) -> list[Routing]:
    try:
        return routings_of(shop, follows_routes=True)
    except InputError:
        # A route that does not fit its times is reported when the plant is planned as a job shop.
        return routings_of(shop, follows_routes=False)


def _most_telling(shop: Shop, routings: Sequence[Routing]) -> int:
    """Return the first of the products that have the most kinds of things to check."""
    ordered = {order.product for order in shop.orders}

    def kinds_shown(number: int) -> tuple[bool, int]:
        product = shop.products[number]
        steps = routings[number]
        modes = [mode for step in steps for mode in step]
        features = (
            product.income,
            product.cost,
            any(product.uses),
            steps,
            len(steps) > 1,
            len(modes) > len(steps),
            any(mode.setup for mode in modes),
            any(mode.wait for mode in modes),
        )
        return product.name in ordered, sum(map(bool, features))

    return max(range(len(shop.products)), key=kinds_shown)


def _income(shop: Shop, number: int, orders: Sequence[Order], terms: CostTerms) -> str:
    """Return the sum that leads to the income per unit. A product without a price takes an order's."""
    product = shop.products[number]
    price = product.income
    words = _figure(price)
    priced_order = next((order for order in orders if order.price), None)
    if not price and priced_order and priced_order.price:
        price = priced_order.price
        words = f"{_figure(price)} in order {shortened(priced_order.name)}"

    # The line shows what the plant holds, so terms that do not come to its cost are not used.
    if not math.isclose(sum(cost for _, cost in terms), product.cost):
        terms = [("cost", product.cost)]
    at_rates = shop.rates * shop.usage[:, number]
    costs = [
        *((cost, shortened(name)) for name, cost in terms),
        (at_rates[len(shop.machines) :].sum(), "materials"),
        (at_rates[: len(shop.machines)].sum(), "machines"),
    ]
    costs = [(cost, name) for cost, name in costs if cost]
    if costs:
        for cost, name in costs:
            words += f" {'-' if cost > 0 else '+'} {_figure(abs(cost))} {name}"
        words += f" = {_figure(tidy(price) - tidy(sum(cost for cost, _ in costs)))}"
    else:
        words = f"earns {words}"
    if product.setup_cost:
        words += f", less {_figure(product.setup_cost)} for a set-up"
    return words


def _steps(shop: Shop, routing: Routing, units: Units) -> str:
    steps = [" or ".join(_mode(shop, mode, units) for mode in step) for step in routing[:MOST_STEPS_SHOWN]]
    if len(routing) > MOST_STEPS_SHOWN:
        steps.append(counted(len(routing) - MOST_STEPS_SHOWN, "more step"))
    return ", then ".join(steps)


def _mode(shop: Shop, mode: Mode, units: Units) -> str:
    """Return one way to do a step, such as "Paint 20 min (set-up 15 min, wait 240 min)"."""
    words = shortened(machine_label(shop.machines[mode.station].name))
    if mode.time_per_unit:
        # Without a unit, the time would read as part of a name such as "Line 2".
        joint = " for " if units.time == "time unit" else " "
        words += joint + _time(mode.time_per_unit, units)
    asides = [
        f"{name} {_time(time, units)}" for name, time in (("set-up", mode.setup), ("wait", mode.wait)) if time
    ]
    if units.time == "hour" and 0 < mode.time_per_unit < FEWEST_HOURS_WITHOUT_RATE:
        asides.insert(0, f"{_figure(1 / mode.time_per_unit)} an hour")
    if asides:
        words += f" ({', '.join(asides)})"
    return words


def _uses(shop: Shop, number: int) -> str:
    uses = zip(shop.products[number].uses, shop.resources, strict=True)
    used = [f"{_figure(use)} {shortened(resource.name)}" for use, resource in uses if use]
    if not used:
        return ""
    return f"uses {few_of(used)}"


def _demand(draft: Draft, number: int, orders: Sequence[Order], units: Units) -> str:
    """Return the product's orders, or else its min and max."""
    shop = draft.undated_shop
    if orders:
        first = orders[0]
        words = f"order {shortened(first.name)} for {_figure(first.quantity)}"
        due = draft[DUE][shop.orders.index(first)]
        if isinstance(due, str):
            words += f", due {due}"
        elif due is not None:
            words += f", due at {_time(due, units)}"
        if len(orders) > 1:
            words += f", and {counted(len(orders) - 1, 'more order')}"
        return words
    product = shop.products[number]
    if product.minimum == product.maximum:
        return f"exactly {_figure(product.minimum)}"
    bounds = []
    if product.minimum:
        bounds.append(f"at least {_figure(product.minimum)}")
    if product.maximum < math.inf:
        bounds.append(f"at most {_figure(product.maximum)}")
    return " and ".join(bounds)


def _time(time: float, units: Units) -> str:
    """Return a time in the table's own unit, unrounded, since it is to be found again in the sheet."""
    if units.time in _SYMBOLS:
        return f"{_figure(time)}{_SYMBOLS[units.time]}"
    return units.duration(time)


def _figure(number: float) -> str:
    return plain(number, DIGITS)
