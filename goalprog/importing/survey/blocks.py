"""A rectangle of a sheet that may be a table, and what kind of thing each of its cells is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from goalprog.importing.vocabulary import UNIT_OF, unit_in
from goalprog.reading.numerals import DASH, is_currency, numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, Sheet, text_of
from goalprog.reading.special_rows import SIGNS

ROWS_SAMPLED = 40
_NOTHING = ("n/a", "n.a.", "na", "none", "x", "no")
_NO_BOUND = re.compile(
    r"(?i)no (?:limit|cap|max(?:imum)?|min(?:imum)?|contract)|un(?:limited|capped|restricted)|any|∞"
    r"|unbegrenzt|unbeschränkt|beliebig|keine? \w*(?:grenze|limit)|illimitée?|sans limite|sin l[ií]mite"
    r"|ilimitad[oa]|bez limitu"
)
# Small change and packs, which are units only after a number.
_AFFIXES = ("p", "pence", "ct", "\u00a2", "doz", "dozen", "cases", "boxes", "cartons", "packs", "pallets")
_THOUSANDS = re.compile(r"'?000'?s|'000")


@dataclass(frozen=True)
class Block:
    """A rectangle of a sheet that may be a table."""

    # Its first row holds the headings, unless it is a list of names with one number each.
    sheet: Sheet
    # The rows above it.
    above: Sheet
    is_list: bool = False
    # Whether its headings are known to run down its first column.
    is_across: bool = False
    # Whether it was cut off a grid of products. Its sheet then has a row for each machine or material.
    is_margin: bool = False


@lru_cache(maxsize=2**16)
def is_figure(cell: Cell) -> bool:
    """Return whether a cell is a number, perhaps with a unit. "3 Seater" and "1. Products" are not."""
    if not isinstance(cell, str):
        return True
    found = numeral(cell)
    if not found or _THOUSANDS.fullmatch(cell):
        return cell == UNCALCULATED
    return not found.affix or is_unit(found.affix) or "/" in found.affix or found.affix.lower() in _AFFIXES


def says_nothing(cell: Cell) -> bool:
    """Return whether a cell is a dash, "n/a", "no limit" or the like."""
    if not isinstance(cell, str):
        return False
    return cell.casefold() in _NOTHING or bool(DASH.fullmatch(cell) or _NO_BOUND.fullmatch(cell))


def is_word(cell: Cell) -> bool:
    """Return whether a cell is text, rather than a figure, a sign or a dash."""
    return (
        isinstance(cell, str)
        and bool(cell)
        and not (is_figure(cell) or cell in SIGNS or DASH.fullmatch(cell))
    )


def is_unit(cell: Cell) -> bool:
    """Return whether a cell names a unit or a currency."""
    text = text_of(cell).strip("()[] ")
    return unit_in(text) in UNIT_OF.values() or is_currency(text.partition("/")[0]) or text == "%"


def is_measure(cell: Cell) -> bool:
    """Return whether a cell only says what a column is in, as "kg", "$ each" and "per dozen" do."""
    text = text_of(cell).strip("()[] ").lower()
    if is_unit(cell) or text in _AFFIXES or text.startswith("per ") or _THOUSANDS.fullmatch(text):
        return True
    first, _, rest = text.partition(" ")
    return is_unit(first) and (rest in ("ea", "ea.", "each", "apiece") or rest.startswith(("per ", "/")))


def word_count(cells: Sequence[Cell]) -> int:
    """Return how many of these cells are text."""
    return sum(map(is_word, cells))


def part_of(sheet: Sheet, rows: Sequence[int], columns: Sequence[int] | None = None) -> Sheet:
    """Return a part of a sheet, without the rows and columns that are empty in it."""
    if columns is None:
        columns = range(len(sheet.column_numbers))
    cells = [sheet.rows[row] for row in rows]
    kept = [column for column in columns if any(row[column] != "" for row in cells)]
    if len(kept) < len(sheet.column_numbers):
        cells = [[row[column] for column in kept] for row in cells]
    filled = [place for place, row in enumerate(cells) if row.count("") < len(row)]
    return replace(
        sheet,
        rows=[cells[place] for place in filled],
        row_numbers=[sheet.row_numbers[rows[place]] for place in filled],
        column_numbers=[sheet.column_numbers[column] for column in kept],
    )


def block_from(sheet: Sheet, heading_row: int) -> Block:
    """Return the block whose headings are in the row that the user has chosen."""
    return Block(part_of(sheet, range(heading_row, len(sheet.rows))), part_of(sheet, range(heading_row)))


def pointed_block(sheet: Sheet, first_row: int, last_row: int, first: int, last: int) -> Block | None:
    """Return the block in an area that the user has pointed at, or None if that is empty."""
    rows = [row for row, number in enumerate(sheet.row_numbers) if first_row <= number <= last_row]
    columns = [column for column, number in enumerate(sheet.column_numbers) if first <= number <= last]
    part = part_of(sheet, rows, columns)
    if not part.rows:
        return None
    if sum(map(is_figure, part.rows[0])) == sum(map(is_figure, part.rows[-1])) > 0:
        # It has no headings, so its columns go by their letters.
        part = replace(
            part,
            rows=[[""] * len(part.rows[0]), *part.rows],
            row_numbers=[part.row_numbers[0], *part.row_numbers],
        )
    return Block(part, part_of(sheet, []))
