"""What cannot be right in a plant that was put together from guesses, and what it is in a sentence."""

import math
from collections.abc import Iterator

from goalprog.figures import counted, plain
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import SINGULAR, Key
from goalprog.tables.draft import Draft


def summary_of(draft: Draft, formula: str) -> str:
    counts = {
        "product": len(draft.products),
        "station": len(draft.machines),
    }
    more_counts = {"material": len(draft.resources)}
    row_words = SINGULAR | {"downtime": "downtime period"}
    more_counts |= {row_words[group]: len(draft.names(group)) for group in draft.tables}
    counts |= {word: count for word, count in more_counts.items() if count}
    sizes = ", ".join(counted(count, word) for word, count in counts.items())
    return f"{sizes}. Income = {formula}." if formula else f"{sizes}."


def warnings_about(draft: Draft) -> Iterator[str]:
    if draft.faults or not draft.products or not draft.machines:
        return
    shop = draft.shop
    for limit, uses in zip(shop.limits, shop.usage, strict=True):
        if (uses > 0).any() and (uses >= 0).all() and limit.available < (least := uses[uses > 0].min()):
            yield (
                f"{limit.name} has {plain(limit.available)} available, and one piece takes at least "
                f"{plain(least)}. Check their units."
            )
    if (shop.incomes <= 0).all():
        yield "No product earns anything. Check that no cost is taken off twice."
    elif losing := [name for name, income in zip(shop.names, shop.incomes, strict=True) if income < 0]:
        yield f"Each unit of {few_of(losing)} costs more than it brings in."
    if idle := [name for name, visits in zip(shop.names, shop.visits.T, strict=True) if not visits.any()]:
        yield f"No machine has any work for {few_of(idle)}."


def is_counted(draft: Draft) -> bool:
    """Whether the products plainly come in pieces, and have no step yet."""
    amounts = [
        it for kind in ("min", "max", "min lot") for it in draft.values(Key(kind)) if 0 < it < math.inf
    ]
    return bool(amounts) and all(it == int(it) for it in amounts) and not all(draft[Key("step")])
