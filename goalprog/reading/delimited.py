"""Reading delimited text as a sheet: CSV, TSV and pasted cells."""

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
from goalprog.reading.sheet import MOST_COLUMNS, Cell, CellBudget, Sheet, build_sheet
from goalprog.tables.vocabulary import documented_heading
from models.errors import InputError

SEPARATORS = ",\t;|"
# Excel's way of naming the separator in a first line, such as sep=;
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)

_OTHER_FORMATS = ("<?xml", "<html", "<!DOCTYPE", "<table", "%PDF")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1a\ufffd]")
_CHARACTERS_SAMPLED_FOR_FORMAT = 2000
# A file is binary if more than one character in this many is unprintable.
_CHARACTERS_PER_UNPRINTABLE = 20

# How much of the text each separator is tried on.
_CHARACTERS_SAMPLED = 50_000
_ROWS_SAMPLED = 60
_COLUMNS_SAMPLED = 12

_LONG_ROWS_NOTED = 3


def text_sheet(text: str) -> Sheet:
    """Return the sheet that a text holds. The separator is guessed, unless the first line names it."""
    if _is_another_format(text):
        raise InputError(NOT_A_TABLE)
    separator_line = _SEPARATOR_LINE.match(text)
    if separator_line:
        separator = separator_line[1]
        text = text[separator_line.end() :]
    else:
        sample = text[:_CHARACTERS_SAMPLED]
        separator = max(SEPARATORS, key=lambda candidate: _separator_score(sample, candidate))

    row_widths: dict[int, int] = {}

    def numbered_rows() -> Iterator[tuple[int, list[Cell]]]:
        number = 0
        try:
            for number, cells in enumerate(_split_rows(text, separator), start=1):
                if any(cells):
                    row_widths[number] = len(cells)
                    yield number, list(map(str.strip, cells))
        except csv.Error:
            raise InputError(
                f"Row {number + 1} has a cell without an end. Is a closing quote missing?"
            ) from None

    sheet = build_sheet("", numbered_rows(), CellBudget())
    notes = _long_row_notes(row_widths) if separator == "," else ()
    return replace(sheet, separator=separator, notes=notes)


def _is_another_format(text: str) -> bool:
    """Return whether the text is markup, a PDF or binary data."""
    head = text[:_CHARACTERS_SAMPLED_FOR_FORMAT]
    if head.lstrip().startswith(_OTHER_FORMATS):
        return True
    return len(_UNPRINTABLE.findall(head)) > len(head) / _CHARACTERS_PER_UNPRINTABLE


def _split_rows(text: str, separator: str) -> Iterator[list[str]]:
    def lines() -> Iterator[str]:
        for line in io.StringIO(text, newline=""):
            # This is checked before the line becomes a list, which takes many times its size.
            if line.count(separator) > MOST_COLUMNS:
                raise InputError(f"The file has more than {MOST_COLUMNS:,} columns.")
            yield line

    return csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " ")


def _separator_score(text: str, separator: str) -> tuple[int, int, int]:
    """Return how many headings, numbers and cells a separator sets apart. The right one scores highest."""
    cells: list[str] = []
    with suppress(csv.Error, InputError):
        for row in islice(_split_rows(text, separator), _ROWS_SAMPLED):
            if len(row) > 1:
                cells += row[:_COLUMNS_SAMPLED]
    headings = [cell for cell in cells if documented_heading(cell)]
    numbers = [cell for cell in cells if numeral(cell)]
    return len(headings), len(numbers), len(cells)


def _long_row_notes(row_widths: dict[int, int]) -> tuple[str, ...]:
    """Return notes on rows with extra cells. An unquoted 1,5 pushes later cells into the wrong columns."""
    if not row_widths:
        return ()
    commonest_width, _ = Counter(row_widths.values()).most_common(1)[0]
    first_width = next(iter(row_widths.values()))
    usual_width = max(commonest_width, first_width)
    long_rows = [number for number, width in row_widths.items() if width > usual_width]
    return tuple(
        f"Row {number} has more commas than the other rows. A number with a comma needs quotes around it."
        for number in long_rows[:_LONG_ROWS_NOTED]
    )
