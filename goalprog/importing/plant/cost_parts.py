"""Costs that hold one another: a sum and its terms, rival costs of a piece, and "of which" columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.amounts import total_of
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import EARNINGS, Figures, Item, Items, Series, by_title
from goalprog.importing.qualifiers import is_a_part, is_on_top, scope_of
from goalprog.importing.rules.signs import agree
from goalprog.importing.stated.words import is_fixed_cost
from goalprog.importing.vocabulary import GENERAL_COST, folded

_DEPOSIT = re.compile(r"\b(?:deposits?|refundable|\w*pfand|consigne|kaucja)\b")
_FULL = re.compile(r"(?i)\b(?:full|absorbed|all[- ]in|selbstkosten|vollkosten)")


def term_of(series: Series) -> str:
    """Return a heading as a term of the formula, without its unit."""
    title = series.column.title
    return (title.partition("(")[0].partition("[")[0].strip() or title).replace("_", " ")


def numbers_of(figures: Figures, products: Sequence[Item]) -> list[float]:
    """Return the products' figures, with 0 for those that have none."""
    return [figures.get(item, Figure(0.0)).number for item in products]


def is_general(cost: Series) -> bool:
    """Return whether a cost may hold any other, as "Unit cost" may."""
    heading = cost.column.heading
    is_plain = heading.has("cost") and not own_words(cost)
    return (heading.has("total") or is_plain) and not is_of_a_recipe(cost)


def own_words(cost: Series) -> list[str]:
    """Return the words that say what a cost is for. What it includes or excludes is not among them."""
    words = re.findall(r"[^\W_]+", scope_of(cost.column.heading.name).subject)
    return [word for word in words if word not in GENERAL_COST]


def names(words: str, name: str, topic: str = "") -> bool:
    """Return whether some words of a heading name a thing, or the topic of its whole group."""
    stems = stems_of(" ".join(word for word in words.split() if folded(word) not in GENERAL_COST))
    return bool(stems & stems_of(name)) or heading_of(words).has(topic)


def without_parts(costs: list[Series], prices: Sequence[Series], ledger: Ledger) -> list[Series]:
    """Return the costs, less those that a heading calls a part of another. A fixed part may come off it."""
    for part in costs:
        others = [other for other in costs if other is not part]
        holders = [one for one in others if _is_included(part, one)]
        if part.column.is_chosen or not (holders or is_a_part(part.column.heading.text)):
            continue
        wholes = [one for one in (*others, *prices) if not is_a_part(one.column.heading.text)]
        before = [one for one in wholes if one.table is part.table and one.column.place < part.column.place]
        before.sort(key=lambda one: -one.column.place)
        named = [price for price in prices if "price" in part.title.casefold()]
        whole = next(iter(holders or named or before or wholes), None)
        if whole is None:
            continue
        if whole in prices:
            text = f"{part.name}: is this taken off {term_of(whole)}?"
            options = {"yes": "Yes, the plant does not keep it", "no": "No, leave it out"}
            if ledger.ask(part.table.key, part.title, text, options, reach=WHOLE_COLUMN) == "yes":
                continue
        elif _may_be_fixed(part, whole):
            text = f"{part.name}: is this paid whatever is made?"
            options = {"yes": f"Yes, take it out of {term_of(whole)}", "no": "No, it counts for each piece"}
            if ledger.ask(part.table.key, part.title, text, options, reach=WHOLE_COLUMN) == "yes":
                credit = replace(part, figures={item: one.times(-1) for item, one in part.figures.items()})
                whole.figures = total_of([whole, credit])
                ledger.guesses.append(f"{part.name} was taken out of {term_of(whole)}.")
                costs = others
                continue
        ledger.left_out.append(f"{part.name}: {term_of(whole)} counts it already.")
        costs = others
    return costs


def _may_be_fixed(part: Series, whole: Series) -> bool:
    """Return whether a part of a cost may be paid whatever is made. Any part of a "full cost" may."""
    heading = part.column.heading
    if heading.has("variable", "material", "expense"):
        return False
    return heading.has("fixed", "overhead") or is_fixed_cost(heading) or bool(_FULL.search(whole.title))


def without_deposits(costs: list[Series], ledger: Ledger) -> list[Series]:
    """Return the costs, less the deposits that the user says are only held and paid back."""
    kept = []
    for cost in costs:
        is_called_so = _DEPOSIT.search(scope_of(cost.title).subject) and not is_a_part(cost.title)
        if is_called_so and not (cost.column.is_chosen or cost.column.heading.has("cost")):
            text = f"{cost.name}: does this come off what a piece earns?"
            options = {"no": "No, it is only held and paid back", "yes": "Yes, it is a cost"}
            if ledger.ask(cost.table.key, cost.title, text, options, reach=WHOLE_COLUMN) == "no":
                ledger.left_out.append(f"{cost.name}: it is paid back.")
                continue
        kept.append(cost)
    return kept


def _is_included(part: Series, whole: Series) -> bool:
    included = scope_of(whole.column.heading.text).included
    return bool(included) and names(included, " ".join(own_words(part)))


def is_of_a_recipe(cost: Series) -> bool:
    """Return whether a cost is the sum over the lines of a recipe, and so that of its materials."""
    return bool(cost.table.having("material")) and not cost.table.having(*EARNINGS)


def without_sums(costs: list[Series], ledger: Ledger) -> list[Series]:
    """Return the costs, less those that others hold already."""

    def likely_sums_first(cost: Series) -> tuple[bool, bool, int]:
        return not cost.column.heading.has("total"), not is_general(cost), -cost.column.place

    for cost in sorted(costs, key=likely_sums_first):
        others = [other for other in costs if other is not cost]
        if not others or cost not in costs or cost.column.is_chosen:
            continue
        products = list(cost.figures)
        own, rest = numbers_of(cost.figures, products), numbers_of(total_of(others), products)
        before = [other for other in others if other.column.place < cost.column.place]
        is_total = cost.column.heading.has("total")
        is_sum = (is_general(cost) or len(others) > 1) and agree(own, rest)
        twins = [other for other in others if agree(own, numbers_of(other.figures, products))]
        if twins and len(set(own)) > 2:
            ledger.left_out.append(f"{cost.name}: {term_of(twins[0])} is the same cost.")
            costs = others
        elif is_sum or (is_total and agree(own, numbers_of(total_of(before), products))):
            ledger.left_out.append(f"{cost.name}: it is the sum of other costs.")
            costs = others
        elif is_general(cost) and (rivals := [other for other in others if is_general(other)]):
            costs = _one_general_cost([*rivals, cost], costs, ledger)
        elif is_general(cost):
            held = _held_by(cost, others, ledger)
            ledger.left_out += [f"{other.name}: {term_of(cost)} counts it already." for other in held]
            costs = [other for other in costs if other not in held]
    return costs


def _held_by(cost: Series, others: list[Series], ledger: Ledger) -> list[Series]:
    """Return the costs that a general one includes. It is asked about unless headings or figures tell."""
    excluded = scope_of(cost.column.heading.text).excluded
    others = [
        other
        for other in others
        if not names(excluded, " ".join(own_words(other)))
        # A part that is still here is one of the price.
        and not (is_on_top(other.title) or is_a_part(other.title))
    ]
    products = list(cost.figures)
    pairs = zip(numbers_of(cost.figures, products), numbers_of(total_of(others), products), strict=True)
    if not others or any(whole < part for whole, part in pairs):
        return []
    text = f"{cost.name}: does it include {' and '.join(map(term_of, others))}?"
    options = {"yes": "Yes, it is included", "no": "No, take off both"}
    likely = "yes" if cost.column.heading.has("total") else None
    return others * (ledger.ask(cost.table.key, cost.title, text, options, likely) == "yes")


def _one_general_cost(rivals: list[Series], costs: list[Series], ledger: Ledger) -> list[Series]:
    """Return the costs, after asking which of rivals such as "Standard cost" and "Unit cost" counts."""
    if not set.intersection(*(set(rival.figures) for rival in rivals)):
        return costs
    titled = by_title([cost for cost in costs if cost in rivals])
    options = {title: title for title in titled} | {"sum": "They add up"}
    text = "Several columns could be the cost of a piece. Which one counts?"
    answer = ledger.ask("", "cost", text, options, reach=WHOLE_COLUMN)
    losers = [cost for title, cost in titled.items() if answer not in (title, "sum")]
    ledger.left_out += [f"{cost.name}: {answer} counts instead." for cost in losers]
    return [cost for cost in costs if cost not in losers]


def without_full_costs(costs: list[Series], items: Items, ledger: Ledger) -> list[Series]:
    """Return the costs, less one that is the sum of the others and of the overheads that are left out."""
    for cost in costs:
        table, others = cost.table, [other for other in costs if other is not cost]
        overheads = [column for column in table.having("skip") if column.heading.has("overhead", "fixed")]
        if not (others and overheads) or cost.column.is_chosen or table not in items.rows:
            continue
        rows, cells = items.rows[table], items.cells[table]
        products = list(rows.values())
        fixed = [sum(cells.size(row, column) for column in overheads) for row in rows]
        sums = [sum(parts) for parts in zip(fixed, numbers_of(total_of(others), products), strict=True)]
        if agree(numbers_of(cost.figures, products), sums):
            ledger.left_out.append(f"{cost.name}: it is the sum of other costs and overheads.")
            return others
    return costs
