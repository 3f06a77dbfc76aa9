"""What a product earns, with each cost taken off once."""

from dataclasses import dataclass, field

from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.amounts import Figures, for_the_period
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.items import Item, Items, Series
from goalprog.importing.rules.signs import agree
from goalprog.importing.vocabulary import GENERAL_COST, folded
from goalprog.reading.numerals import is_currency

_SIGNS = {"EUR": "€", "EURO": "€", "EUROS": "€", "USD": "$", "GBP": "£", "ZŁ": "PLN"}


@dataclass
class Money:
    # By the shop table's column.
    columns: dict[str, Figures] = field(default_factory=dict)
    # The headings of the formula.
    earned: str = ""
    costs: list[Series] = field(default_factory=list)
    currency: str = ""

    @property
    def is_net(self) -> bool:
        return "income" in self.columns


def term_of(series: Series) -> str:
    heading = series.column.heading
    return (heading.text.partition("(")[0].partition("[")[0].strip() or heading.text).replace("_", " ")


def money_of(items: Items, ledger: Ledger, needs_income: bool) -> Money:
    income, price, share, markup = (
        _one_of(items.series(kind), kind, ledger) for kind in ("income", "price", "share", "markup")
    )
    costs = _without_sums(for_the_period(items.series("cost"), ledger, adds_up=False), ledger)
    cost = _sum(costs)
    if income and price and not income.column.is_chosen and _is_share(income, price, ledger):
        income, share = None, income
    money = Money()
    if (
        price
        and costs
        and (not income or _is_difference(income, price, cost))
        and not (share and not income and not _is_difference(_share_of(share, price), price, cost))
    ):
        money = Money({"price": price.figures, "cost": cost}, term_of(price), costs)
    elif income:
        is_documented = income.column.heading.text.casefold() == "income" and not price
        money = Money(
            {"income": income.figures} | ({"cost": cost} if is_documented and costs else {}),
            term_of(income),
            costs * is_documented,
        )
    elif price and share:
        money = Money(
            {"income": _share_of(share, price).figures}, f"{term_of(price)} \u00d7 {term_of(share)}"
        )
    elif markup and costs:
        money = Money(
            {"income": _share_of(markup, Series(markup.table, markup.column, "", cost)).figures},
            f"cost \u00d7 {term_of(markup)}",
        )
    elif price:
        money = Money({"price": price.figures}, term_of(price))
    elif part := share or markup:
        ledger.obstacles.append(f"{part.name} is a share, and no column says of what.")
    elif not needs_income:
        money = Money({"price": {}, "cost": cost}, "price", costs)
    else:
        ledger.obstacles.append("No column was found for the income per unit, or the price.")
    used = [
        it for it in (income, price, share, markup) if it and term_of(it) in money.earned.split(" \u00d7 ")
    ] + money.costs
    if markup in used:
        used += costs
    for series in (
        it for it in (income, price, share, markup, *costs) if it and it not in used and money.columns
    ):
        why = (
            "it follows from the price and the costs"
            if money.costs and not money.is_net
            else f"{money.earned} counts it already"
        )
        ledger.left_out.append(f"{series.name}: {why}.")
    if setups := items.series("setup cost"):
        money.columns["setup cost"] = _sum(setups)
    money.currency = _currency([*used, *setups], ledger)
    return money


def _one_of(series: list[Series], kind: str, ledger: Ledger) -> Series | None:
    series = for_the_period(series, ledger, adds_up=False)
    if len(series) < 2:
        return series[0] if series else None

    def rank(it: Series) -> tuple[bool, ...]:
        heading = it.column.heading
        return (
            it.column.is_chosen,
            not heading.has("revenue") or heading.has("price"),
            heading.has("filler", "unit") or "/" in heading.text or " per " in heading.text,
            heading.has("net"),
        )

    best = max(series, key=rank)
    rivals = {
        it.title: it
        for it in series
        if rank(it)[:2] == rank(best)[:2] and (it is best or it.figures != best.figures)
    }
    if len(rivals) > 1:
        text = f"Several columns could be the {'margin' if kind != 'price' else kind}. Which one counts?"
        best = rivals[ledger.ask(best.table.key, kind, text, {it: it for it in rivals}, best.title)]
    ledger.left_out += [f"{it.name}: {term_of(best)} counts instead." for it in series if it is not best]
    return best


def _numbers(figures: Figures, among: list[Item]) -> list[float]:
    values = (figures[item].value if item in figures else 0.0 for item in among)
    return [0.0 if isinstance(it, str) else it for it in values]


def _sum(series: list[Series]) -> Figures:
    products = dict.fromkeys(item for it in series for item in it.figures)
    return {
        item: Figure(added(it.figures[item].value for it in series if item in it.figures))
        for item in products
    }


def is_general(cost: Series) -> bool:
    """Such as "Unit cost", which may hold any other."""
    heading = cost.column.heading
    return heading.has("total") or all(folded(it) in GENERAL_COST for it in heading.name.split())


def _without_sums(costs: list[Series], ledger: Ledger) -> list[Series]:
    for cost in sorted(
        costs, key=lambda it: (not it.column.heading.has("total"), not is_general(it), -it.column.place)
    ):
        others, products = [it for it in costs if it is not cost], [*cost.figures]
        if not others or cost not in costs or cost.column.is_chosen:
            continue
        own, rest = _numbers(cost.figures, products), _numbers(_sum(others), products)
        before = _numbers(_sum([it for it in others if it.column.place < cost.column.place]), products)
        may_be_sum = is_general(cost) or len(others) > 1
        if may_be_sum and (agree(own, rest) or (cost.column.heading.has("total") and agree(own, before))):
            ledger.left_out.append(f"{cost.name}: it is the sum of other costs.")
            costs = others
        elif is_general(cost) and not any(map(is_general, others)) and all(map(float.__ge__, own, rest)):
            text = f"{cost.name}: does it include {' and '.join(map(term_of, others))}?"
            likely = "yes" if cost.column.heading.has("total") else None
            if (
                ledger.ask(
                    cost.table.key,
                    cost.title,
                    text,
                    {"yes": "Yes, it is included", "no": "No, take off both"},
                    likely,
                )
                == "yes"
            ):
                ledger.left_out += [f"{it.name}: {term_of(cost)} counts it already." for it in others]
                costs = [cost]
    return costs


def _is_difference(income: Series, price: Series, cost: Figures) -> bool:
    products = [*income.figures]
    earned, costs = _numbers(price.figures, products), _numbers(cost, products)
    margins = _numbers(income.figures, products)
    # A share is rounded more coarsely than money is.
    slack = 0.006 * (income.column.meaning != "income")
    return all(
        agree([a - b], [c]) or abs(a - b - c) <= slack * abs(a)
        for a, b, c in zip(earned, costs, margins, strict=True)
    )


def _is_share(margin: Series, price: Series, ledger: Ledger) -> bool:
    if any(it.unit == "%" for it in margin.figures.values()):
        return True
    products = [*margin.figures]
    margins, prices = _numbers(margin.figures, products), _numbers(price.figures, products)
    is_small = all(0 <= it < 1 for it in margins) and max(prices, default=0) > 5
    is_above = all(0 <= it <= 100 for it in margins) and any(map(float.__gt__, margins, prices))
    if margin.column.heading.currency or not (is_small or is_above):
        return False
    options = {"share": "A share of the price", "income": "Money for each unit"}
    return (
        ledger.ask(margin.table.key, margin.title, f"{margin.name}: what is this?", options, "share")
        == "share"
    )


def _share_of(share: Series, whole: Series) -> Series:
    is_percent = any(abs(it) > 1 for it in _numbers(share.figures, [*share.figures]))
    figures = {
        item: part
        if isinstance(part.value, str)
        else whole.figures[item].times(part.value / (100 if is_percent or part.unit == "%" else 1))
        for item, part in share.figures.items()
        if item in whole.figures
    }
    return Series(share.table, share.column, "", figures)


def _currency(series: list[Series], ledger: Ledger) -> str:
    signs = {
        sign: it
        for it in series
        for sign in {it.column.heading.currency, *(figure.unit for figure in it.figures.values())}
        if is_currency(sign)
    }
    kinds = {_SIGNS.get(sign.upper(), sign.upper()): sign for sign in signs}
    if len(kinds) > 1:
        first, second, *_ = kinds.values()
        ledger.obstacles.append(
            f"{signs[second].name} is in {second}, and {term_of(signs[first])} in {first}. "
            "Give all money in one currency."
        )
    return next(iter(signs), "")
