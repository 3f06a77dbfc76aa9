"""Whether the costs of machines and materials count, or a product's own figures hold them already."""

import re
from collections.abc import Sequence

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.amounts import total_of
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.cost_parts import (
    is_general,
    is_of_a_recipe,
    names,
    numbers_of,
    own_words,
    term_of,
)
from goalprog.importing.plant.items import Item, Series
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.money import Money
from goalprog.importing.plant.units import rate_of
from goalprog.importing.qualifiers import scope_of, unknown_words
from goalprog.importing.rules.signs import agree
from goalprog.reading.sheet import few_of

# The topic of a product's cost column that would hold each group of costs.
_TOPICS = {"machine costs": "station", "labour costs": "labour", "material costs": "material"}
# The words of a cost that stands beside each group, and does not hold it.
_BESIDE = {
    "machine costs": re.compile(r"(?i)\b(?:other|sundry|misc|sonstig|wage|piece ?work)"),
    "labour costs": re.compile(r"(?i)\b(?:other|sundry|misc|sonstig)"),
    "material costs": re.compile(r"(?i)\b(?:other|sundry|misc|sonstig|wage|piece ?work|conversion)"),
}
# A standard cost may be a little out of date, and still be meant to hold what now costs more.
_STALE = 0.8
# The figures of so many products, machines and materials are enough to recognise a sum.
_COMPARED = 40


def settle_rates(money: Money, loads: Sequence[Load], products: Sequence[Item], ledger: Ledger) -> list[str]:
    """Drop the rates that would be taken off twice, and return the words for the groups that count."""
    products = products[:_COMPARED]
    priced = [load for load in loads if "cost" in load.limits]
    is_documented = all(load.limits["cost"][1].text == "cost" for load in priced)
    if not (is_documented and money.earned.casefold() in ("income", "price")):
        # A cost that is just that of some machines or materials holds nothing else.
        explained = []
        for cost in money.costs:
            held = _held_by(cost, [load for load in priced if "cost" in load.limits], products)
            if held and agree(numbers_of(cost.figures, products), _charges(held, products)):
                explained.append(cost)
            _drop(held, cost, ledger)
        for group in _TOPICS:
            members = [load for load in priced if "cost" in load.limits and _group_of(load) == group]
            if members and (holder := _holder(money, explained, group, members, products, ledger)):
                _drop(members, holder, ledger)
        _settle_losses(money, [load for load in priced if "cost" in load.limits], products, ledger)
    groups = {_group_of(load) for load in priced if "cost" in load.limits}
    return [group for group in _TOPICS if group in groups]


def _settle_losses(money: Money, priced: list[Load], products: Sequence[Item], ledger: Ledger) -> None:
    """Ask what is wrong if the rates leave no product anything to earn."""
    if any(question.answer is None for question in ledger.questions.values()):
        # Another answer may yet mend it.
        return
    earnings = numbers_of(money.columns.get("income") or money.columns.get("price", {}), products)
    costs = numbers_of(money.columns.get("cost", {}), products)
    left = [earned - cost for earned, cost in zip(earnings, costs, strict=True)]
    pairs = zip(left, _charges(priced, products), strict=True)
    if max(left, default=0) <= 0 or any(margin > charge for margin, charge in pairs):
        return
    groups = {group: [load for load in priced if _group_of(load) == group] for group in _TOPICS}
    group = max(groups, key=lambda group: sum(_charges(groups[group], products)))
    # The least count that leaves a margin is the likeliest.
    count = next(
        n for n in (100, 1000) if n == 1000 or sum(_charges(groups[group], products)) < n * sum(left)
    )
    options = {
        "uses": f"What a product takes is given for {count:,} pieces",
        "rates": f"The {group} are for {count:,} units",
        "skip": f"Leave the {group} out",
        "keep": "They do lose money",
    }
    if groups[group][0].kind == "time":
        del options["uses"]
    text = f"After the {group}, no product earns anything. Why?"
    answer = ledger.ask("", "no income", text, options, reach=WHOLE_COLUMN)
    for load in groups[group]:
        rate, heading = load.limits["cost"]
        if answer == "uses":
            load.figures["time"] = {item: use.times(1 / count) for item, use in load.figures["time"].items()}
        elif answer == "rates":
            load.limits["cost"] = rate.times(1 / count), heading
        elif answer == "skip":
            del load.limits["cost"]
            ledger.left_out.append(f"The cost of {load.name}: as you chose.")


def _group_of(load: Load) -> str:
    if load.is_labour:
        return "labour costs"
    if load.kind == "time":
        return "machine costs"
    return "material costs"


def _charges(loads: Sequence[Load], products: Sequence[Item]) -> list[float]:
    """Return what one piece of each product costs at these rates."""
    charges = []
    for item in products:
        uses = ((load, load.figures["time"].get(item, Figure(0.0))) for load in loads)
        charges.append(sum(use.number * rate_of(load, use.unit).number for load, use in uses if use.number))
    return charges


def _held_by(cost: Series, loads: list[Load], products: Sequence[Item]) -> list[Load]:
    """Return the machines or materials that a column is the cost of, by its figures or by its name."""
    figures = numbers_of(cost.figures, products)
    groups = [[load for load in loads if _group_of(load) == group] for group in _TOPICS]
    for members in (loads, *groups, *([load] for load in loads[:_COMPARED])):
        if members and any(figures) and agree(figures, _charges(members, products)):
            return members
    words = stems_of(" ".join(own_words(cost)))
    included = scope_of(cost.column.heading.text).included
    return [load for load in loads if (words and words == stems_of(load.name)) or _is_among(load, included)]


def _is_among(load: Load, words: str) -> bool:
    return bool(words) and names(words, load.name, _TOPICS[_group_of(load)])


def _may_hold(
    cost: Series, members: Sequence[Load], costs: Sequence[Series], products: Sequence[Item]
) -> bool:
    """Return whether a cost may hold these rates. So may the only one, if large enough and not understood."""
    heading = cost.column.heading
    excluded = scope_of(heading.text).excluded
    if any(_is_among(load, excluded) for load in members):
        return False
    is_named = any(names(excluded, " ".join(own_words(other))) for other in costs)
    if unknown_words(excluded) and not is_named and _group_of(members[0]) == "material costs":
        # "Excl. metal" speaks of the pewter.
        return False
    if _BESIDE[_group_of(members[0])].search(heading.text) and not is_general(cost):
        return False
    is_understood = heading.has("expense", "process", "overhead", "setup", *_TOPICS.values())
    pairs = zip(numbers_of(cost.figures, products), _charges(members, products), strict=True)
    is_large = all(figure > charge for figure, charge in pairs)
    return is_general(cost) or (len(costs) == 1 and heading.has("cost") and is_large and not is_understood)


def _is_named_after(cost: Series, group: str) -> bool:
    if words := own_words(cost):
        return all(heading_of(word).has(_TOPICS[group]) for word in words)
    return group == "material costs" and is_of_a_recipe(cost)


def _holder(
    money: Money,
    explained: list[Series],
    group: str,
    members: list[Load],
    products: Sequence[Item],
    ledger: Ledger,
) -> Series | None:
    """Return the column that holds a group's costs already. The user is asked where that may be so."""
    own = [cost for cost in money.costs if _is_named_after(cost, group)]
    general = [
        cost
        for cost in money.costs
        if _may_hold(cost, members, money.costs, products) and cost not in explained
    ]
    general = [cost for cost in general if any(numbers_of(cost.figures, products))]
    likely = None
    if money.is_net:
        holder, likely = money.earnings[0], "yes"
        text = f"{holder.name}: is it net of"
    elif own or general:
        holder = (own or general)[0]
        text = f"{holder.name}: does it include"
        pairs = zip(numbers_of(holder.figures, products), _charges(members, products), strict=True)
        is_too_small = any(figure < _STALE * charge for figure, charge in pairs)
        if not is_too_small and (own or money.margin or holder.column.heading.has("total")):
            likely = "yes"
    elif money.margin:
        holder = money.margin
        text = f"{holder.name}: does it count as it stands, without"
    else:
        return None
    options = {"yes": "Yes, do not take them off", "no": "No, take them off too"}
    if holder in general and group == "material costs":
        options["instead"] = f"Use the rates instead of {term_of(holder)}"
    text += f" the {group} of {few_of([load.name for load in members])}?"
    answer = ledger.ask(holder.table.key, group, text, options, likely, reach=WHOLE_COLUMN)
    if answer == "yes":
        return holder
    if answer == "instead":
        ledger.left_out.append(f"{holder.name}: the {group} count instead.")
        money.costs.remove(holder)
        money.columns["cost"] = total_of(money.costs)
    return None


def _drop(loads: Sequence[Load], holder: Series, ledger: Ledger) -> None:
    if loads:
        listed = few_of([load.name for load in loads])
        ledger.left_out.append(f"The costs of {listed}: {term_of(holder)} counts them already.")
    for load in loads:
        del load.limits["cost"]


def settle_setup_charges(money: Money, machines: Sequence[Load], ledger: Ledger) -> None:
    """A stated set-up cost may hold what the machine costs for the time of the set-up."""
    stated = money.columns.get("setup cost", {})
    charged = [
        load
        for load in machines
        if "cost" in load.limits
        and load.limits["cost"][1].text != "cost"
        and any(item in stated for item in load.figures["setup"])
    ]
    if not charged:
        return
    text = f"Does the set-up cost include the hourly rate of {few_of([load.name for load in charged])}?"
    options = {"no": "No, the time of the set-up is charged too", "yes": "Yes, it is all that a set-up costs"}
    if ledger.ask("", "set-up cost", text, options) == "no":
        return
    ledger.guesses.append("The machines' cost for the set-up time was taken out of each set-up cost.")
    for load in charged:
        for item, setup in load.figures["setup"].items():
            if item in stated and not isinstance(stated[item].value, str):
                stated[item] = Figure(
                    max(0.0, stated[item].number - setup.number * rate_of(load, setup.unit).number)
                )
