"""What the files themselves say that their codes of status mean."""

import re
from collections.abc import Iterator, Sequence

from goalprog.importing.names import loosely
from goalprog.importing.sources import Source
from goalprog.reading.sheet import text_of

# A legend is short, and stands this near to the top or the bottom of its sheet.
_ROWS_SEARCHED = 60
_MOST_CELLS = 3
# As in "Status: 10 = quote, 20 = firm (not begun); X - cancelled".
_EXPLAINED = re.compile(r"(?<![\w.])(\w{1,6}) ?(?:=| [-\u2013] ) ?([^\W\d][^,;=(.\d]*)")


def legend_in(sources: Sequence[Source]) -> dict[str, list[str]]:
    """Return the words that stand beside each short code anywhere in the files, by its loose spelling."""
    legend: dict[str, list[str]] = {}
    for code, words in _explanations(sources):
        legend.setdefault(loosely(code), []).append(words.strip())
    return legend


def _explanations(sources: Sequence[Source]) -> Iterator[tuple[str, str]]:
    for source in sources:
        rows = source.sheet.rows
        for row in (*rows[:_ROWS_SEARCHED], *rows[_ROWS_SEARCHED:][-_ROWS_SEARCHED:]):
            cells = [cell for cell in row if cell != ""]
            if 1 < len(cells) <= _MOST_CELLS and isinstance(cells[1], str):
                yield text_of(cells[0]), cells[1].partition("(")[0]
            for cell in cells:
                if isinstance(cell, str) and " " in cell:
                    yield from _EXPLAINED.findall(cell)
