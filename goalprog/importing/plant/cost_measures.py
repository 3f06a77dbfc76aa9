"""Costs that may be written otherwise than the price: with a minus, or in its pence or thousands."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import THOUSAND, money_scale
from goalprog.importing.plant.amounts import total_of
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.cost_parts import numbers_of, term_of
from goalprog.importing.plant.items import Series
from goalprog.importing.plant.loads import Load
from goalprog.importing.rules.signs import agree
from goalprog.reading.sheet import few_of

COSTS = ("cost", "setup cost", "cost share", "hourly cost")
_OF_A_MINUS = {"cost": "It is a cost all the same", "credit": "It is money that comes in"}


def without_minus_signs(found: Mapping[str, list[Series]], ledger: Ledger) -> dict[str, list[Series]]:
    """Return the columns of COSTS. A figure below zero stays so only if a margin or the user confirms it."""
    costs = [one for kind in COSTS for one in found[kind]]
    negative = [one for one in costs if any(figure.number < 0 for figure in one.figures.values())]
    if not negative or _gives_a_margin(found):
        return {kind: found[kind] for kind in COSTS}
    # Accounts show every cost with a minus. Beside costs without one, it may well mark a credit.
    is_habit = all(figure.number <= 0 for one in costs for figure in one.figures.values())
    is_habit = is_habit and not any(one.column.heading.has("credit", "scrap") for one in costs)
    turned = {}
    for group in [negative] if is_habit else [[one] for one in negative]:
        text = (
            f"There are figures below zero in {few_of([one.name for one in group])}. What is such a figure?"
        )
        name, likely = f"minus in {group[0].title}", "cost" if is_habit else None
        if ledger.ask(group[0].table.key, name, text, _OF_A_MINUS, likely, reach=WHOLE_COLUMN) == "cost":
            for one in group:
                turned[one] = replace(one, figures={item: _unsigned(it) for item, it in one.figures.items()})
    return {kind: [turned.get(one, one) for one in found[kind]] for kind in COSTS}


def _gives_a_margin(found: Mapping[str, list[Series]]) -> bool:
    """Return whether a stated margin is a price less the costs as they are written."""
    for margin in found["income"]:
        products = list(margin.figures)
        gross = numbers_of(total_of([margin, *found["cost"]]), products)
        if found["cost"] and any(agree(gross, numbers_of(one.figures, products)) for one in found["price"]):
            return True
    return False


def settle_minus_rates(loads: Sequence[Load], ledger: Ledger) -> None:
    """Ask what a rate below zero is, unless it stands in the shop table's own row of costs."""
    rates = {load: load.limits["cost"] for load in loads if "cost" in load.limits}
    negative = [load for load, (rate, heading) in rates.items() if rate.number < 0 and heading.text != "cost"]
    if not negative:
        return
    text = f"The cost of {few_of([load.name for load in negative])} is below zero. What is such a figure?"
    if ledger.ask("", "minus in rates", text, _OF_A_MINUS, reach=WHOLE_COLUMN) == "cost":
        for load in negative:
            load.limits["cost"] = _unsigned(rates[load][0]), rates[load][1]


def _unsigned(figure: Figure) -> Figure:
    return figure.times(-1) if figure.number < 0 else figure


def scaled_like_the_price(costs: list[Series], prices: Sequence[Series], ledger: Ledger) -> list[Series]:
    """Return the costs, after asking whether they are in pence or thousands, as the price is."""
    scale = money_scale(prices[0].column.heading.text) if prices else 1
    if scale == 1:
        return costs
    price = prices[0]
    doubted = [cost for cost in costs if _fits_when_scaled(cost, price, scale)]
    if not doubted:
        return costs
    small = "thousands" if scale == THOUSAND else "hundredths"
    text = f"{price.name} is in {small}. And {few_of([term_of(cost) for cost in doubted])}?"
    options = {small: f"In {small} too", "whole": "In whole units of money"}
    if ledger.ask(price.table.key, "scale of costs", text, options, reach=WHOLE_COLUMN) == "whole":
        return costs
    scaled = {cost: {item: figure.times(scale) for item, figure in cost.figures.items()} for cost in doubted}
    return [replace(cost, figures=scaled[cost]) if cost in scaled else cost for cost in costs]


def _fits_when_scaled(cost: Series, price: Series, scale: float) -> bool:
    products = [item for item in cost.figures if item in price.figures]
    spent, earned = (sum(numbers_of(one.figures, products)) for one in (cost, price))
    if money_scale(cost.column.heading.text) != 1 or not 0 < spent * scale < earned:
        return False
    return scale == THOUSAND or spent > earned
