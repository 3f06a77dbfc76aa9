"""What an imported plant is in a sentence, and whether it counts in pieces."""

import math

from goalprog.figures import counted
from goalprog.tables.columns import SINGULAR, Key
from goalprog.tables.draft import Draft


def summary_of(draft: Draft, formula: str) -> str:
    """Return how many rows each of the draft's tables has, and how its income is worked out."""
    counts = {"product": len(draft.products)}
    more_counts = {"station": len(draft.machines), "material": len(draft.resources)}
    row_words = SINGULAR | {"downtime": "downtime period"}
    more_counts |= {row_words[group]: len(draft.names(group)) for group in draft.tables}
    counts |= {word: count for word, count in more_counts.items() if count}
    sizes = ", ".join(counted(count, word) for word, count in counts.items())
    if draft.is_for_scheduling_alone:
        return f"{sizes}. There are no prices, so it opens for scheduling alone."
    if not draft.machines:
        sizes += ", and no machine"
    if formula:
        return f"{sizes}. Income = {formula}."
    return f"{sizes}."


def is_counted(draft: Draft) -> bool:
    """Return whether the products plainly come in pieces, and have no step yet."""
    amounts = [
        amount
        for kind in ("min", "max", "min lot")
        for amount in draft.values(Key(kind))
        if 0 < amount < math.inf
    ]
    return bool(amounts) and all(amount == int(amount) for amount in amounts) and not all(draft[Key("step")])
