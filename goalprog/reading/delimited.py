"""CSV, TSV and pasted cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from goalprog.reading.decoding import NOT_A_TABLE
from goalprog.reading.numerals import numeral
from goalprog.reading.sheet import MOST_COLUMNS, Budget, Cell, Sheet
from goalprog.table.vocabulary import documented_heading
from models.errors import InputError

SEPARATORS = ",\t;|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)


def text_sheet(text: str) -> Sheet:
    head = text[:2000]
    if head.lstrip().startswith(("<?xml", "<html", "<!DOCTYPE", "<table", "%PDF")) or (
        len(re.findall("[\x00-\x08\x0e-\x1a\ufffd]", head)) > len(head) / 20
    ):
        raise InputError(NOT_A_TABLE)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda separator: _fit(text[:50_000], separator))
    widths: dict[int, int] = {}

    def rows() -> Iterator[tuple[int, list[Cell]]]:
        number = 0
        try:
            for number, row in enumerate(_split(text, separator), 1):
                if any(row):
                    widths[number] = len(row)
                    yield number, [*map(str.strip, row)]
        except csv.Error:
            raise InputError(
                f"Row {number + 1} has a cell without an end. Is a closing quote missing?"
            ) from None

    sheet = Budget().sheet("", rows())
    return replace(sheet, separator=separator, notes=_long_rows(widths) if separator == "," else ())


def _split(text: str, separator: str) -> Iterator[list[str]]:
    def lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=""):
            # Checked before the line becomes a list, which takes many times its size.
            if line.count(separator) > MOST_COLUMNS:
                raise InputError(f"The file has more than {MOST_COLUMNS:,} columns.")
            yield line

    return csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " ")


def _fit(text: str, separator: str) -> tuple[int, int, int]:
    """The right separator sets apart the most headings, or else the most numbers."""
    cells: list[str] = []
    with suppress(csv.Error, InputError):
        cells.extend(cell for row in islice(_split(text, separator), 60) for cell in row[:12] if len(row) > 1)
    headings = sum(bool(documented_heading(cell)) for cell in cells)
    return headings, sum(bool(numeral(cell)) for cell in cells), len(cells)


def _long_rows(widths: dict[int, int]) -> tuple[str, ...]:
    """An unquoted 1,5 pushes the cells after it into the wrong columns."""
    usual = max(Counter(widths.values()).most_common(1)[0][0], next(iter(widths.values()))) if widths else 0
    return tuple(
        f"Row {number} has more commas than the other rows. A number with a comma needs quotes around it."
        for number, width in widths.items()
        if width > usual
    )[:3]
