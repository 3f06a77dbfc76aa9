"""What a product earns, with each of its own costs taken off once."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import combinations

from goalprog.importing.headings import CENTS
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import BATCH
from goalprog.importing.plant.amounts import for_the_period, total_of
from goalprog.importing.plant.cells import SHARE, Figure
from goalprog.importing.plant.cost_measures import COSTS, scaled_like_the_price, without_minus_signs
from goalprog.importing.plant.cost_parts import (
    numbers_of,
    term_of,
    without_deposits,
    without_full_costs,
    without_parts,
    without_sums,
)
from goalprog.importing.plant.currencies import in_one_currency
from goalprog.importing.plant.items import EARNINGS, Figures, Item, Items, Series, by_title
from goalprog.importing.plant.loads import Loads
from goalprog.importing.plant.tax import without_tax
from goalprog.importing.rules.signs import agree
from goalprog.importing.vocabulary import ratio
from goalprog.reading.numerals import is_currency

_SIGNS = {"EUR": "€", "EURO": "€", "EUROS": "€", "USD": "$", "GBP": "£", "ZŁ": "PLN", "INR": "₹", "RS": "₹"}
# A share is rounded more coarsely than money is.
_SHARE_ROUNDING = 0.006
# A mark-up of more than this is a percentage. One of less may be a fraction or a multiplier.
_LARGEST_MULTIPLIER = 5
_MOST_COSTS_COMBINED = 8
_WHERE_GIVEN = " where given"
_LIST_PRICE = re.compile(r"(?i)(?:(?:list|catalog(?:ue)?|gross) )?price\W*|listenpreis\W*")


@dataclass
class Money:
    """The products' own figures of money."""

    # By the shop table's column.
    columns: dict[str, Figures] = field(default_factory=dict)
    # The first term of the formula in the files' own words, and the columns that it comes from.
    earned: str = ""
    earnings: list[Series] = field(default_factory=list)
    costs: list[Series] = field(default_factory=list)
    # A column of margins that is just the price less those costs.
    margin: Series | None = None
    currency: str = ""

    @property
    def is_net(self) -> bool:
        """Whether the files give what is left after the costs, rather than a price."""
        return "income" in self.columns


def money_of(
    items: Items, loads: Loads, ledger: Ledger, needs_income: bool, bought: Collection[Item]
) -> Money:
    """Return the products' incomes, or their prices and costs. What is `bought` is no product."""
    found = {
        kind: for_the_period(_of_products(items.series(kind), bought), ledger, adds_up=False)
        for kind in (*EARNINGS, "cost")
    }
    found |= {kind: items.series(kind) for kind in COSTS if kind not in found}
    found |= without_minus_signs(found, ledger)
    found["cost"] = scaled_like_the_price(found["cost"], found["price"], ledger)
    if not any(table.kind == "orders" for table in items.cells):
        found = in_one_currency(found, items.remarks, ledger)
    setups = found["setup cost"]
    costs = found["cost"]
    for setup in list(setups):
        if for_each := _for_each_batch(setup, items):
            setups.remove(setup)
            costs.append(for_each)
    # Orders that lose money have a question of their own.
    if not any(table.kind == "orders" for table in items.cells):
        costs = _for_one_piece(found["cost"], found["price"], setups, ledger)
    costs = without_deposits(without_parts(costs, found["price"], ledger), ledger)
    costs = without_sums(without_full_costs(costs, items, ledger), ledger)
    _keep_what_fits(found, costs, ledger)
    income, price, share, markup = (_one_of(found[kind], kind, ledger) for kind in EARNINGS)
    if income and price and not income.column.is_chosen and _is_share(income, price, ledger):
        income, share = None, income
    if price and not (income or share):
        price = without_tax(price, items, ledger)
    if price:
        costs += [_part_of(price, one, ledger) for one in found["cost share"]]
    costs += [_for_the_hours(one, loads) for one in found["hourly cost"]]

    if income and price:
        costs, income = _beyond_the_margin(income, price, costs, ledger)

    money = _earnings(income, price, share, markup, costs, ledger)
    _add_credits(money, items.series("credit"))
    if not money.columns and not needs_income:
        money = Money({"price": {}, "cost": total_of(costs)}, "price", [], costs)
    elif not money.columns and (part := share or markup):
        ledger.obstacles.append(f"{part.name} is a share, and no column says of what.")
    elif not money.columns:
        ledger.obstacles.append("No column was found for the income per unit, or the price.")

    used = money.earnings + money.costs
    why = f"{money.earned} counts it already"
    if money.costs and not money.is_net:
        why = "it follows from the price and the costs"
    unused = [one for one in (income, price, share, markup, *costs) if one and one not in used]
    ledger.left_out += [f"{one.name}: {why}." for one in unused if money.columns]
    if setups:
        money.columns["setup cost"] = total_of(setups)
    money.currency = _currency([*used, *setups], ledger)
    return money


def _add_credits(money: Money, credits: list[Series]) -> None:
    for kind in money.columns.keys() & {"price", "income"}:
        for credit in credits:
            own = replace(credit, figures=money.columns[kind])
            summed = total_of([own, credit])
            money.columns[kind] = {item: summed[item] for item in own.figures}
            money.earned += f" + {term_of(credit)}"


def _for_each_batch(cost: Series, items: Items) -> Series | None:
    """Return a cost for each batch as that of a planned unit, if the work is for such batches too."""
    bases, heading = items.bases, cost.column.heading
    if heading.per != BATCH or heading.has("setup", "fixed") or not bases.works_in_batches:
        return None
    figures = {
        item: figure.times(1 / bases.sizes.of(BATCH, bases.unit, item, cost.name))
        for item, figure in cost.figures.items()
    }
    return replace(cost, figures=figures)


def _of_products(series: list[Series], bought: Collection[Item]) -> list[Series]:
    """Return the series without the figures of materials and parts, and without those that have no others."""
    kept = []
    for one in series:
        own = {
            item: figure for item, figure in one.figures.items() if not item.is_part and item not in bought
        }
        if len(own) == len(one.figures):
            kept.append(one)
        elif any(figure.value for figure in own.values()):
            kept.append(replace(one, figures=own))
    return kept


def _for_one_piece(
    costs: list[Series], prices: list[Series], setups: list[Series], ledger: Ledger
) -> list[Series]:
    """Return the costs of one piece. One that is mostly above the price may belong among the `setups`."""
    options = {"lot": "Once for each lot", "100": "100 pieces", "1000": "1,000 pieces", "piece": "One piece"}
    options |= {"skip": "Nothing that the plan pays for"}
    kept = []
    for cost in costs:
        above = [
            all(figure.number > price.figures[item].number for price in prices if item in price.figures)
            for item, figure in cost.figures.items()
            if figure.number and any(item in price.figures for price in prices)
        ]
        answer = "piece"
        is_plain = cost.column.is_chosen or cost.column.heading.text.casefold() == "cost"
        is_mostly_above = len(above) > 1 and 2 * sum(above) > len(above)
        if is_mostly_above and cost.column.heading.has("cost") and not is_plain:
            text = f"{cost.name} is more than the price of most products. What is it for?"
            answer = ledger.ask(cost.table.key, f"basis of {cost.title}", text, options, reach=WHOLE_COLUMN)
        if answer == "piece":
            kept.append(cost)
        elif answer == "lot":
            setups.append(cost)
        elif answer == "skip":
            ledger.left_out.append(f"{cost.name}: as you chose.")
        else:
            figures = {item: figure.times(1 / int(answer)) for item, figure in cost.figures.items()}
            kept.append(replace(cost, figures=figures))
    return kept


def _earnings(
    income: Series | None,
    price: Series | None,
    share: Series | None,
    markup: Series | None,
    costs: list[Series],
    ledger: Ledger,
) -> Money:
    """Return what the products earn: a stated margin, or the price and costs if they come to the same."""
    cost = total_of(costs)
    margin = income
    if price and share and not income:
        margin = _part_of(price, share, ledger)
    if price and (not margin or (costs and _is_difference(margin, price, cost))):
        return Money({"price": price.figures, "cost": cost}, term_of(price), [price], costs, margin)
    if income and income.column.heading.text.casefold() == "income" and not price:
        # As in the shop table, where `cost` is taken off `income`.
        return Money({"income": income.figures, "cost": cost}, term_of(income), [income], costs)
    if income:
        return Money({"income": income.figures}, term_of(income), [income])
    if price and share and margin:
        return Money({"income": margin.figures}, f"{term_of(price)} \u00d7 {term_of(share)}", [price, share])
    if markup and costs:
        earned = _part_of(replace(markup, figures=cost), markup, ledger)
        return Money({"income": earned.figures}, f"cost \u00d7 {term_of(markup)}", [markup, *costs])
    return Money()


def _beyond_the_margin(
    margin: Series, price: Series, costs: list[Series], ledger: Ledger
) -> tuple[list[Series], Series | None]:
    """Return the costs and the margin that count, where the margin takes off only some of the costs."""
    if (
        len(costs) > _MOST_COSTS_COMBINED
        or margin.column.is_chosen
        or _is_difference(margin, price, total_of(costs))
    ):
        return costs, margin
    parts = (part for size in range(1, len(costs)) for part in combinations(costs, size))
    held = next((part for part in parts if _is_difference(margin, price, total_of(part))), None)
    if held is None:
        return costs, margin
    rest = [cost for cost in costs if cost not in held]
    text = f"{margin.name} does not take off {' and '.join(map(term_of, rest))}. Should the plan?"
    options = {"no": f"No, {term_of(margin)} counts as it stands", "yes": "Yes, take off all costs"}
    if ledger.ask(margin.table.key, "further costs", text, options, reach=WHOLE_COLUMN) == "yes":
        ledger.left_out.append(f"{margin.name}: it leaves out some costs.")
        return costs, None
    ledger.left_out += [f"{cost.name}: it does not count." for cost in rest]
    return list(held), margin


def _keep_what_fits(found: dict[str, list[Series]], costs: list[Series], ledger: Ledger) -> None:
    """Of several prices, keep the one from which the only margin was worked out."""
    if len(found["income"]) != 1 or len(found["price"]) < 2:
        return
    fitting = [
        price for price in found["price"] if _is_difference(found["income"][0], price, total_of(costs))
    ]
    kept = (fitting or found["price"])[0]
    why = f"{kept.name} counts instead"
    ledger.left_out += [f"{price.name}: {why}." for price in found["price"] if price is not kept]
    found["price"] = [kept]


def _one_of(series: list[Series], kind: str, ledger: Ledger) -> Series | None:
    """Return the series that counts. If several disagree, the user is asked."""
    if not series:
        return None
    ranked = sorted(series, key=lambda one: (not one.column.heading.has("net"), -len(one.figures)))
    rivals = [one for one in ranked if one.column.is_chosen] or ranked
    # Beside a price, a revenue is a total.
    rivals = [one for one in rivals if not one.column.heading.has("revenue")] or rivals
    best = rivals[0]
    options = by_title([one for one in rivals if one is best or one.figures != best.figures])
    if len(options) > 1:
        what = {"price": "price", "markup": "mark-up"}.get(kind, "margin")
        text = f"Several columns could be the {what}. Which one counts?"
        amended = _amended(best, options)
        titles = {
            title: f"{title.removesuffix(_WHERE_GIVEN)} where given, else {best.title}" for title in amended
        }
        titles |= {title: title for title in options}
        on_top = [one for one in rivals if kind == "price" and _is_a_small_part_of(best, one)]
        if on_top:
            titles["sum"] = f"{best.title} plus {' and '.join(one.title for one in on_top)}"
        likely = next(iter(options)) if kind == "price" and _is_the_net_price(best, rivals) else None
        answer = ledger.ask(best.table.key, kind, text, titles, likely, reach=WHOLE_COLUMN)
        if answer == "sum" and on_top:
            heading = replace(best.column.heading, text=" + ".join(map(term_of, (best, *on_top))))
            return replace(
                best, column=replace(best.column, heading=heading), figures=total_of([best, *on_top])
            )
        if answer in amended:
            return amended[answer]
        best = options[answer]
    ledger.left_out += [f"{one.name}: {term_of(best)} counts instead." for one in series if one is not best]
    return best


def _is_a_small_part_of(price: Series, other: Series) -> bool:
    """Return whether other money is too little to be the price, as what the offcuts fetch is."""
    products = list(other.figures)
    pairs = zip(numbers_of(other.figures, products), numbers_of(price.figures, products), strict=True)
    return all(2 * own < whole for own, whole in pairs)


def _amended(whole: Series, rivals: dict[str, Series]) -> dict[str, Series]:
    """Return the series as changed by each rival that lists only some of its products."""
    return {
        title + _WHERE_GIVEN: replace(whole, figures=whole.figures | rival.figures)
        for title, rival in rivals.items()
        if rival.figures.keys() < whole.figures.keys()
    }


def _is_the_net_price(price: Series, rivals: list[Series]) -> bool:
    """Return whether only this price is called net or selling, and the others are list prices above it."""
    products = list(price.figures)
    own = numbers_of(price.figures, products)
    others = [other for other in rivals if other is not price]
    return price.column.heading.has("net") and all(
        _LIST_PRICE.fullmatch(term_of(other))
        and all(net <= listed for net, listed in zip(own, numbers_of(other.figures, products), strict=True))
        for other in others
    )


def _is_difference(margin: Series, price: Series, cost: Figures) -> bool:
    """Return whether each product's margin is its price less its cost, apart from rounding."""
    products = list(margin.figures)
    slack = _SHARE_ROUNDING * (margin.column.meaning != "income")
    triples = zip(
        *(numbers_of(figures, products) for figures in (price.figures, cost, margin.figures)), strict=True
    )
    return all(
        agree([earned - spent], [left]) or abs(earned - spent - left) <= slack * abs(earned)
        for earned, spent, left in triples
    )


def _is_share(margin: Series, price: Series, ledger: Ledger) -> bool:
    """Return whether a column of margins without a % is a share of the price all the same."""
    products = list(margin.figures)
    margins, prices = numbers_of(margin.figures, products), numbers_of(price.figures, products)
    is_small = all(0 <= number < 1 for number in margins) and max(prices, default=0) > 5
    is_above = (
        any(number > earned for number, earned in zip(margins, prices, strict=True)) and max(margins) <= 100
    )
    if margin.column.heading.currency or not (is_small or is_above):
        return False
    options = {"share": "A share of the price", "income": "Money for each unit"}
    return (
        ledger.ask(margin.table.key, margin.title, f"{margin.name}: what is this?", options, "share")
        == "share"
    )


def _part_of(whole: Series, share: Series, ledger: Ledger) -> Series:
    """Return a share of each product's figure."""
    bare = [abs(figure.number) for figure in share.figures.values() if figure.unit != SHARE]
    largest = max(bare, default=0)
    scale = "fraction"
    if largest > 1:
        scale = "percent"
    if share.column.meaning == "markup" and 1 < largest <= _LARGEST_MULTIPLIER:
        options = {
            "multiplier": f"The price is {largest:g} times the cost",
            "fraction": f"{100 * largest:g}% is added to the cost",
            "percent": f"{largest:g}% is added to the cost",
        }
        text = f"{share.name}: what does {largest:g} mean here?"
        scale = ledger.ask(share.table.key, share.title, text, options, reach=WHOLE_COLUMN)
    figures = {}
    for item, figure in share.figures.items():
        fraction = figure.number
        if figure.unit != SHARE:
            fraction = {"fraction": fraction, "percent": fraction / 100, "multiplier": fraction - 1}[scale]
        if isinstance(figure.value, str):
            figures[item] = figure
        elif item in whole.figures:
            figures[item] = whole.figures[item].times(fraction)
    return replace(share, figures=figures)


def _for_the_hours(rate: Series, loads: Loads) -> Series:
    """Return what a rate in a product's own row comes to, for its hours of labour or else of machines."""
    labour = [load for load in loads.all if load.is_labour and rate.column.heading.has("labour")]
    figures = {}
    for item, figure in rate.figures.items():
        times = [load.figures["time"].get(item, Figure(0.0)) for load in labour or loads.of_kind("time")]
        figures[item] = figure.times(sum(time.number * (ratio(time.unit, "hour") or 1) for time in times))
    return replace(rate, figures=figures)


def _currency(series: list[Series], ledger: Ledger) -> str:
    """Return the currency of these figures. Several currencies keep the plant from opening."""
    signs = {
        sign: one
        for one in series
        for sign in {one.column.heading.currency, *(figure.unit for figure in one.figures.values())}
        if is_currency(sign) and sign != CENTS
    }
    kinds = {_SIGNS.get(sign.upper(), sign.upper()): sign for sign in signs}
    if len(kinds) > 1:
        first, second, *_ = kinds.values()
        ledger.obstacles.append(
            f"{signs[second].name} is in {second}, and {term_of(signs[first])} in {first}. "
            "Give all money in one currency."
        )
    return next(iter(signs), "")
