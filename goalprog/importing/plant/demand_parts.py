"""Columns that add to the demand or come off it, and a demand that may count in another unit."""

import re
from collections.abc import Sequence

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.cells import SHARE, Figure, added
from goalprog.importing.plant.items import Figures, Items, Series
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.typed_numbers import ask_for_number
from goalprog.importing.qualifiers import bracketed, is_a_part, is_on_top, scope_of, unknown_words
from goalprog.importing.vocabulary import ratio

_ON_TOP_OF = re.compile(r"(?i)\b(?:excl|excluding|on top of|in addition to)\b")
_OF_EXTRAS = {
    "extra": "It can be sold on top of that",
    "firm extra": "It must be made, on top of that",
    "firm part": "It must be made, and is a part of that",
    "skip": "Leave it out",
}
# A demand is in doubt if all of it takes less than this share of each limit.
_SMALL_SHARE = 0.125


def split_off_extras(found: dict[str, list[Series]], items: Items, ledger: Ledger) -> list[Series]:
    """Return the columns that add to the demand. They are taken out of the maxima that were `found`."""
    extras = items.series("more demand")
    plain = [one for one in found["max"] if not is_on_top(one.column.heading.text)]
    for series in [*found["max"], *found["min"]] * bool(plain):
        if not is_on_top(series.column.heading.text) or series.column.is_chosen:
            continue
        kind = "max" if series in found["max"] else "min"
        options = _OF_EXTRAS
        if kind == "min":
            options = {"firm extra": options["firm extra"]} | options
        text = f"{series.name}: how does this go with {plain[0].title}?"
        answer = ledger.ask(series.table.key, series.title, text, options, reach=WHOLE_COLUMN)
        found[kind].remove(series)
        if answer == "skip":
            ledger.left_out.append(f"{series.name}: as you chose.")
        if answer.startswith("firm"):
            found["min"].append(series)
        if answer.endswith("extra"):
            extras.append(series)
    return extras


def adjust_demand(
    amounts: dict[str, Figures],
    found: dict[str, list[Series]],
    extras: Sequence[Series],
    items: Items,
    ledger: Ledger,
) -> None:
    """Add the extras and the firm orders that a demand does not hold, and take off what stock covers."""
    most = amounts["max"]
    for shares in items.series("demand share"):
        is_percent = any(share.unit != SHARE and share.number > 1 for share in shares.figures.values())
        for item in most.keys() & shares.figures.keys():
            most[item] = most[item].times(shares.figures[item].number / (100 if is_percent else 1))
    if len(found["max"]) == 1 and not extras and _leaves_out_firm_orders(found, amounts, ledger):
        _add(most, amounts["min"], 1)
    for series in extras:
        _add(most, series.figures, 1)
    for series in [*items.series("less demand"), *_stock_that_ships(found["max"], items, ledger)]:
        _add(most, series.figures, -1)
        _add(amounts["min"], series.figures, -1)


def _add(bounds: Figures, figures: Figures, sign: int) -> None:
    for item in bounds.keys() & figures.keys():
        total = added([bounds[item].value, figures[item].times(sign).value])
        bounds[item] = Figure(total if isinstance(total, str) else max(0.0, total))


def _leaves_out_firm_orders(
    found: dict[str, list[Series]], amounts: dict[str, Figures], ledger: Ledger
) -> bool:
    """Return whether the firm orders come on top of the demand, as its heading or its figures may suggest."""
    demand = found["max"][0]
    heading = demand.column.heading.text
    if not found["min"] or demand in found["min"]:
        return False
    _, *after = _ON_TOP_OF.split(heading)
    if after and heading_of(after[-1]).has("firm"):
        return True
    firm = found["min"][0]
    above = [
        least.number > amounts["max"][item].number
        for item, least in amounts["min"].items()
        if least.number and item in amounts["max"]
    ]
    # One firm order above its demand is more likely a slip, which the trial of the plant names.
    is_smaller = sum(above) > 1 and not is_a_part(firm.column.heading.text)
    is_called_so = is_on_top(heading) or heading_of(scope_of(heading).excluded).has("firm", "order")
    if not (is_smaller or is_called_so) or scope_of(heading).included:
        return False
    text = f"{demand.name}: does this come on top of {firm.title}?"
    options = {"yes": "Yes, the two add up to the most that is sold", "no": "No, it is the whole demand"}
    return ledger.ask(demand.table.key, "on top", text, options, reach=WHOLE_COLUMN) == "yes"


def _stock_that_ships(demands: Sequence[Series], items: Items, ledger: Ledger) -> list[Series]:
    """Return the stocks of products that cover some demand, as the user says."""
    if not demands or any(table.kind == "orders" for table in items.cells):
        return []
    shipped = []
    for stock in items.series("available"):
        remark = bracketed(stock.column.heading.text)
        is_remarked = len(remark.split()) > 1 and bool(unknown_words(remark))
        if not any(
            figure.number > 0 and item in demands[0].figures for item, figure in stock.figures.items()
        ):
            continue
        text = f"{stock.name}: is this taken off {demands[0].title}?"
        options = {"yes": "Yes, make only the rest", "no": "No, leave it out"}
        likely = None
        if not is_remarked:
            # Most lists of articles show a stock, and few planners mean it to be sold first.
            likely, options = "no", dict(reversed(options.items()))
        if ledger.ask(stock.table.key, stock.title, text, options, likely, reach=WHOLE_COLUMN) == "yes":
            shipped.append(stock)
            items.forget(stock)
    return shipped


def settle_demand_unit(
    amounts: dict[str, Figures], items: Items, loads: Sequence[Load], ledger: Ledger
) -> None:
    """Ask what a demand counts in, if its heading has an unknown word and it would leave the plant idle."""
    demands = items.series("max")
    words = [word for one in demands[:1] for word in unknown_words(bracketed(one.column.heading.text))]
    shares = [_share_taken(load, amounts["max"]) for load in loads if "available" in load.limits]
    is_all_bounded = all(item in amounts["max"] for load in loads for item in load.figures["time"])
    if len(words) != 1 or not is_all_bounded or not 0 < max(shares, default=0) < _SMALL_SHARE:
        return
    if any(words[0][:4] in one.title.casefold() for one in items.series("price", "income")):
        return
    counts = sorted((12, 100, 144, 1000), key=lambda count: abs(count * max(shares) - 1.5))
    options = {"1": "One piece"} | {str(count): f"{count:,} pieces" for count in counts}
    text = f"{demands[0].name} would leave the plant nearly idle. How much is 1 in '{words[0]}'?"
    count = ask_for_number(ledger, demands[0].table.key, "demand unit", text, options)
    for kind in ("max", "min"):
        if any(words[0] in unknown_words(one.title) for one in items.series(kind)):
            amounts[kind] = {item: figure.times(count) for item, figure in amounts[kind].items()}


def _share_taken(load: Load, demand: Figures) -> float:
    limit = load.limits["available"][0]
    uses = load.figures["time"].items()
    taken = sum(
        use.number * (ratio(use.unit, limit.unit) or 1) * demand[item].number
        for item, use in uses
        if item in demand
    )
    return taken / limit.number if limit.number else 1.0
