"""The titles, notes and labelled figures that stand beside a sheet's tables."""

import re
from collections.abc import Iterator, Sequence

from goalprog.importing.headings import heading_of
from goalprog.importing.sources import Source
from goalprog.reading.sheet import text_of

# Remarks stand among a sheet's first and last rows.
_ROWS_SEARCHED = 40
_WHOLE_PIECES = re.compile(r"(?i)\bwhole (?:pieces|items|units|numbers)\b|\bganze St(?:ü|ue)ck|\bganzzahlig")
_WHOLE_THINGS = re.compile(r"(?i)\bwhole (\w{3,})s only\b|\bonly whole (\w{3,})s\b")


def remarks_in(sources: Sequence[Source]) -> Iterator[str]:
    """Yield the text of each row that has only one or two cells."""
    for source in sources:
        rows = source.sheet.rows
        for cells in (*rows[:_ROWS_SEARCHED], *rows[_ROWS_SEARCHED:][-_ROWS_SEARCHED:]):
            if len(cells) - cells.count("") <= 2:
                yield " ".join(text_of(cell) for cell in cells if cell != "")


def remark_on_whole_pieces(sources: Sequence[Source]) -> str:
    """Return a remark such as "Whole pieces only", or nothing."""
    for text in remarks_in(sources):
        found = _WHOLE_THINGS.search(text)
        if _WHOLE_PIECES.search(text) or (found and _is_sold_by(found[1] or found[2], sources)):
            return text
    return ""


def _is_sold_by(things: str, sources: Sequence[Source]) -> bool:
    """Return whether a price or a margin is for one of these. "Whole eggs only" may be about a recipe."""
    per = re.compile(rf"(?i)(?:\bper |/ ?)(?:{things}|{things.removesuffix('e')})\b")
    rows = (cells for source in sources for cells in source.sheet.rows[:_ROWS_SEARCHED])
    texts = (cell for cells in rows for cell in cells if isinstance(cell, str) and per.search(cell))
    return any(heading_of(text).has("price", "income") for text in texts)
