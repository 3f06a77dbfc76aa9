"""The titles, notes and labelled figures that stand beside a sheet's tables."""

import re
from collections.abc import Iterator, Sequence

from goalprog.importing.sources import Source
from goalprog.reading.sheet import text_of

# Remarks stand among a sheet's first and last rows.
_ROWS_SEARCHED = 40
_WHOLE_PIECES = re.compile(r"(?i)\bwhole (?:pieces|items|units|numbers)\b|\bganze St(?:ü|ue)ck|\bganzzahlig")


def remarks_in(sources: Sequence[Source]) -> Iterator[str]:
    """Yield the text of each row that has only one or two cells."""
    for source in sources:
        rows = source.sheet.rows
        for cells in (*rows[:_ROWS_SEARCHED], *rows[_ROWS_SEARCHED:][-_ROWS_SEARCHED:]):
            if len(cells) - cells.count("") <= 2:
                yield " ".join(text_of(cell) for cell in cells if cell != "")


def remark_on_whole_pieces(sources: Sequence[Source]) -> str:
    """Return a remark such as "Whole pieces only", or nothing."""
    return next((text for text in remarks_in(sources) if _WHOLE_PIECES.search(text)), "")
