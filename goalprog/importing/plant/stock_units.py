"""The unit beside a stock, which may be a pack with its size, as in "16 kg sacks" or "box of 500"."""

import re
from typing import NamedTuple

from goalprog.importing.headings import heading_of
from goalprog.importing.measures import scale_of
from goalprog.importing.vocabulary import PACK_OF, UNIT_OF, folded, is_time

_AMOUNT = re.compile(r"(?<![\w.,/])x?(\d{1,3}(?:,\d{3})+|\d+(?:[.,]\d+)?)[ -]?([^\W\d_]+[23]?)?")
PACKS = re.compile(
    r"(?i)\b(sack|bag|drum|roll|reel|bale|sheet|coil|pack|case|box|carton|pallet|tub|barrel|tote|cone|spool"
    r"|bar|keg|pail|tin|can|ibc|length|bundle|crate)(?:e?s)?\b"
)


class StockUnit(NamedTuple):
    """That one of a stock is so many of a unit."""

    unit: str = ""
    size: float = 1.0


def stock_unit(text: str) -> StockUnit:
    """Return what a cell in a column of units says. A unit that is not known stays as written."""
    heading, plain = heading_of(f"({text})"), folded(text)
    amounts = _AMOUNT.findall(plain)
    if heading.span or is_time(heading.unit) or heading.currency:
        return StockUnit(heading.unit or text.casefold())
    if scale_of(f"({text})") != 1:
        return StockUnit(heading.unit or "pcs", scale_of(f"({text})"))
    if PACK_OF.get(plain.rstrip("s.")) == "dozen":
        return StockUnit("pcs", 12)
    if len(amounts) == 1:
        number, word = amounts[0]
        size = float(re.sub(r",(?=\d{3})", "", number).replace(",", "."))
        # The 18 of "18 mm sheets" says how thick they are.
        if size and UNIT_OF.get(word) not in ("mm", "cm"):
            return StockUnit(UNIT_OF.get(word) or heading.unit or "pcs", size)
    return StockUnit(heading.unit or text.casefold())


def pack_in_heading(text: str) -> StockUnit | None:
    """Return the size in a heading such as "Stock (25 kg bags)", or None."""
    for inside in re.findall(r"\(([^()]*)\)", text):
        if PACKS.search(inside) and (found := stock_unit(inside)).size != 1:
            return found
    return None


def pack_priced(text: str) -> StockUnit | None:
    """Return the size in a heading such as "Price per 25 kg bag", or None."""
    _, *after = re.split(r"(?i)\bper |/", text, maxsplit=1)
    words = after[0].partition("(")[0].strip(" )") if after else ""
    if PACKS.search(words) and (found := stock_unit(words)).size != 1 and found.unit != "pcs":
        return found
    return None
