"""Money for a dozen beside money for one piece."""

import re
from dataclasses import replace

from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.items import Series
from goalprog.importing.vocabulary import folded

DOZEN = 12
_FOR_A_DOZEN = re.compile(r"(?<![a-z])(?:doz(?:en)?s?|dz|dutzend|dtzd|douzaines?|docenas?|tuzin)(?![a-z])")
_FOR_A_PIECE = re.compile(r"(?<![a-z])(?:each|ea|piece|pc|unit|item|stuck|stk|unite|unidad|szt)(?![a-z])")


def on_one_basis(found: dict[str, list[Series]], ledger: Ledger) -> dict[str, list[Series]]:
    """Return the incomes, prices and costs all for a piece or all for a dozen, as the user says."""
    money = [one for kind in ("income", "price", "cost") for one in found[kind]]
    dozens = [one for one in money if _FOR_A_DOZEN.search(folded(one.column.heading.text))]
    others = [one for one in money if one not in dozens]
    pieces = [one for one in others if _FOR_A_PIECE.search(folded(one.column.heading.text))]
    if not dozens or not pieces:
        return found
    text = (
        f"{dozens[0].name} is for a dozen, and {pieces[0].title} for one piece. "
        "What are the times, the demand and the other figures for?"
    )
    options = {"piece": "Single pieces", "dozen": "Dozens"}
    changed, factor = dozens, 1 / DOZEN
    if ledger.ask(dozens[0].table.key, "counted by", text, options, reach=WHOLE_COLUMN) == "dozen":
        changed, factor = pieces, DOZEN

    def converted(one: Series) -> Series:
        if one not in changed:
            return one
        return replace(one, figures={item: figure.times(factor) for item, figure in one.figures.items()})

    return {kind: list(map(converted, series)) for kind, series in found.items()}
