"""Cutting a sheet into the tables that stand beside and below one another on it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.vocabulary import UNIT_OF, unit_in
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.stacking import parts_of_moments
from goalprog.reading.numerals import DASH, is_currency, numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, Sheet, text_of
from goalprog.reading.special_rows import SIGNS

ROWS_SAMPLED = 40
# A table with so many figures in a row has more than one for whatever it says of its products.
_WIDE = 3
_NOTHING = ("n/a", "n.a.", "na", "none", "x", "no")
_NO_BOUND = re.compile(
    r"(?i)no (?:limit|cap|max(?:imum)?|min(?:imum)?|contract)|un(?:limited|capped|restricted)|any|∞"
    r"|unbegrenzt|unbeschränkt|beliebig|keine? \w*(?:grenze|limit)|illimitée?|sans limite|sin l[ií]mite"
    r"|ilimitad[oa]|bez limitu"
)
# Small change and packs, which are units only after a number.
_AFFIXES = ("p", "pence", "ct", "\u00a2", "doz", "dozen", "cases", "boxes", "cartons", "packs", "pallets")
_THOUSANDS = re.compile(r"'?000'?s|'000")
# What a row of a table that has its products across may be about, however few of them it has a number for.
_PER_PRODUCT = ("income", "price", "min", "demand", "order", "firm", "lot", "setup", "pack", "moq")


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


def _is_measure(cell: Cell) -> bool:
    """Return whether a cell only says what a column is in, as "kg", "pence" and "per dozen" do."""
    text = text_of(cell).strip("()[] ").lower()
    return is_unit(cell) or text in _AFFIXES or text.startswith("per ") or bool(_THOUSANDS.fullmatch(text))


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


def blocks_of(sheet: Sheet) -> Iterator[Block]:
    """Yield a sheet's blocks, from left to right and from top to bottom."""
    parts = parts_of_moments(sheet)
    if len(parts) > 1:
        for rows in parts:
            yield from _side_by_side(part_of(sheet, rows))
    else:
        yield from _side_by_side(sheet)


def _side_by_side(sheet: Sheet) -> Iterator[Block]:
    width = len(sheet.column_numbers)
    cuts = [column for column in range(1, width - 1) if _begins_a_table(sheet, column)]
    if not cuts:
        yield from _stacked(sheet)
        return
    for first, end in pairwise([0, *cuts, width]):
        yield from _stacked(part_of(sheet, range(len(sheet.rows)), range(first, end)))


def _begins_a_table(sheet: Sheet, column: int) -> bool:
    """Return whether, after an empty column, there come names of its own with numbers beside them."""
    if sheet.column_numbers[column] == sheet.column_numbers[column - 1] + 1:
        return False
    sample = sheet.rows[:ROWS_SAMPLED]
    rows = [row for row in sample if row[column] != ""]
    named = [
        row for row in rows if is_word(row[column]) and any(map(is_figure, row[column + 1 : column + 4]))
    ]
    has_table_before = any(is_figure(cell) for row in sample for cell in row[:column])
    if not named or 2 * len(named) < len(rows) - 2 or not has_table_before:
        return False
    if any(is_word(row[column]) and row[column : column + 2] == row[:2] and is_word(row[1]) for row in rows):
        # It has the headings of the table on its left.
        return True
    is_abreast = all((row[column] != "") == any(cell != "" for cell in row[:column]) for row in sample[3:])
    titles = [heading_of(text_of(cell)) for cell in rows[0][column : column + 2]]
    return not is_abreast or any(
        title.has("station", "material", "resource", "product", "available") for title in titles
    )


def _stacked(sheet: Sheet) -> Iterator[Block]:
    figures = [[column for column, cell in enumerate(row) if is_figure(cell)] for row in sheet.rows]
    listed = _listed_rows(sheet, figures)
    rows = [row for row in range(len(sheet.rows)) if row not in listed]
    starts = _starts(sheet, rows, figures)

    def is_attached(place: int) -> bool:
        return sheet.row_numbers[rows[place]] == sheet.row_numbers[rows[place - 1]] + 1

    for (top, heading), (end, next_heading) in pairwise([*starts, (len(rows), len(rows))]):
        # Rows without numbers belong to the table above for as long as no empty row parts them from it.
        while 0 < top < heading and is_attached(top):
            top += 1
        while end < next_heading and is_attached(end):
            end += 1
        yield _with_tall_headings(part_of(sheet, rows[heading:end]), part_of(sheet, rows[top:heading]))
    for title in dict.fromkeys(listed.values()):
        members = [row for row, own_title in listed.items() if own_title == title and row != title]
        above = [row for row in listed if row == title]
        yield Block(part_of(sheet, members), part_of(sheet, above), is_list=True)


def _starts(sheet: Sheet, rows: list[int], figures: list[list[int]]) -> list[tuple[int, int]]:
    """Return the places in `rows` of the text above each table, and of its headings."""
    starts: list[tuple[int, int]] = []
    # The columns in which the current table has figures, and the place after its last row with any.
    numeric: set[int] = set()
    top = 0
    for place, row in enumerate(rows):
        if not figures[row] or (not starts and _has_numbered_headings(sheet, row, figures[row])):
            continue
        between = rows[top:place]
        heading = _heading_among(sheet, between, figures[row])
        if starts and heading is not None:
            is_parted = (
                heading != between[0] or sheet.row_numbers[heading] > sheet.row_numbers[heading - 1] + 1
            )
            old = sheet.rows[rows[starts[-1][1]]]
            is_section = is_parted and _has_own_columns(sheet.rows[heading], old, sheet.rows[row])
            if not (
                is_section or _are_new_headings(sheet.rows[heading], old, figures[row], numeric, is_parted)
            ):
                heading = None
        if heading is not None:
            starts.append((top, top + between.index(heading)))
            numeric = set()
        elif not starts or _counts_products(sheet.rows[row], figures[row]):
            starts.append((top, place))
        numeric.update(figures[row])
        top = place + 1
    if rows and not starts:
        headings = (place for place, row in enumerate(rows[:-1]) if _word_count(sheet.rows[row]) > 1)
        return [(0, next(headings, 0))]
    return starts


def _with_tall_headings(sheet: Sheet, above: Sheet) -> Block:
    """Return a block in which a heading that is empty takes the text right above it."""
    if not above.rows or not sheet.rows or above.row_numbers[-1] + 1 != sheet.row_numbers[0]:
        return Block(sheet, above)
    upper = [above.at(above.row_numbers[-1], number) for number in sheet.column_numbers]
    if not any(upper[1:]):
        return Block(sheet, above)
    headings = [
        cell if cell != "" or not is_word(text) else text
        for cell, text in zip(sheet.rows[0], upper, strict=True)
    ]
    return Block(replace(sheet, rows=[headings, *sheet.rows[1:]]), above)


def _counts_products(cells: Sequence[Cell], figures: list[int]) -> bool:
    """Return whether a row reads "Product, 1, 2, 3"."""
    is_counting = len(figures) > 1 and [cells[c] for c in figures] == list(range(1, len(figures) + 1))
    return is_counting and figures[0] > 0 and heading_of(text_of(cells[figures[0] - 1])).topics == {"product"}


def _has_numbered_headings(sheet: Sheet, row: int, figures: list[int]) -> bool:
    """Return whether a first row with figures is the headings, as where products have only numbers."""
    first = next(cell for cell in sheet.rows[row] if cell != "")
    if not is_word(first) or len(figures) < 2:
        return False
    heading = heading_of(text_of(first))
    is_label = heading.topics <= {"product", "code", "count", "filler", "description"}
    return (
        heading.has("product", "code")
        and is_label
        and all(_word_count(above) < 2 for above in sheet.rows[:row])
    )


def _heading_among(sheet: Sheet, rows: list[int], figures: list[int]) -> int | None:
    """Return the likeliest headings among the rows of text just above a row with figures in these columns."""

    def has_only_units(row: int) -> bool:
        cells = [sheet.rows[row][column] for column in figures]
        return all(_is_measure(cell) for cell in cells if is_word(cell) or is_figure(cell))

    def width(row: int) -> tuple[int, bool, int]:
        """Of two rows that are as wide, one that says the same over each column only gives their measure."""
        cells = [cell for column in figures if (cell := sheet.rows[row][column]) != ""]
        return len(cells), len(set(cells)) > 1, row

    candidates = [
        row
        for row in rows
        if any(sheet.rows[row][column] not in ("", *SIGNS) for column in figures)
        and not _are_dated_alike(sheet.rows[row], sheet.rows[rows[-1] + 1])
    ]
    # A row of units stands below the headings, and one that groups them above.
    worded = [row for row in candidates if not has_only_units(row)] or candidates
    return max(worded, key=width, default=None)


def _are_dated_alike(cells: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Return whether two rows have dates in one column. The upper is then an entry too, and no heading."""
    return any(is_date(cell) and is_date(other) for cell, other in zip(cells, below, strict=True))


def _are_new_headings(
    cells: Sequence[Cell], old: Sequence[Cell], figures: list[int], numeric: set[int], is_parted: bool
) -> bool:
    """Return whether a row of text begins another table. `old` and `numeric` describe the one above."""
    words = [cell for cell in cells if cell != "" and cell not in SIGNS]
    over = [column for column in numeric if cells[column] != "" and old[column] != ""]
    is_fresh = all(is_word(cells[column]) for column in over) and len(
        {cells[column] for column in over}
    ) == len(over)
    is_repeated = over and all(
        text_of(cells[column]).casefold() == text_of(old[column]).casefold() for column in over
    )
    named = [column for column in figures if old[column] != ""]
    covers_most = 2 * sum(cells[column] != "" for column in named) > len(named)
    if len(words) < 2 or is_repeated or not is_fresh or not covers_most:
        return False
    return is_parted or bool(over and any(heading_of(text_of(word)).topics for word in words[1:]))


def _has_own_columns(cells: Sequence[Cell], old: Sequence[Cell], first_row: Sequence[Cell]) -> bool:
    """Return whether headings name the same products again, and then further columns of figures.

    Constraints with signs such as <= stay with the table above, whose figures they often repeat.
    """
    places = [place for place, cell in enumerate(first_row) if is_figure(cell) and is_word(cells[place])]
    same = [place for place in places if cells[place] == old[place]]
    return 0 < len(same) < len(places) and not any(cell in SIGNS for cell in first_row)


def _listed_rows(sheet: Sheet, figures: list[list[int]]) -> dict[int, int | None]:
    """Return the rows such as "Oak in stock, 85" that are in no table, each with its title's row."""
    widest = max(map(len, figures), default=0)
    is_narrow = widest < 2
    if is_narrow and sheet.rows and not figures[0] and _word_count(sheet.rows[0]) > 1:
        return {}
    numbers = sheet.row_numbers
    gaps = [row for row in range(1, len(sheet.rows)) if numbers[row] > numbers[row - 1] + 1]
    listed: dict[int, int | None] = {}
    has_table_above = False
    for first, end in pairwise([0, *gaps, len(sheet.rows)]):
        labels = _labels(sheet, figures, range(max(first, end - ROWS_SAMPLED), end))
        others = [row for row in range(first, end) if row not in labels]
        title = None
        if others == [first] and not figures[first] and _word_count(sheet.rows[first]) == 1:
            title = first
        if labels and not has_table_above and widest >= _WIDE and _are_group_titles(others, labels, figures):
            # A figure above the first table is no part of it, though the table's first title touches it.
            listed |= dict.fromkeys(labels)
            has_table_above = True
            continue
        is_aligned = (not others or title is not None) and len({figures[row][0] for row in labels}) == 1
        # Alone on its sheet, a list with a capacity in it is one of assumptions, whatever else it has.
        has_capacity = any(label.has("available") and label.name for label in labels.values())
        may_be_of_products = has_table_above or (is_narrow and not has_capacity)
        is_lone_sum = len(labels) == 1 and widest >= _WIDE and all(map(_is_sum_of_money, labels.values()))
        if is_aligned and (
            is_lone_sum or _is_list(list(labels.values()), title is not None, may_be_of_products)
        ):
            listed |= dict.fromkeys(range(first, end), title)
        else:
            listed |= {
                row: None for row, label in labels.items() if _is_lone_limit(sheet, figures, row, label)
            }
        has_table_above = has_table_above or any(
            _word_count(sheet.rows[row]) > 1 or figures[row] for row in others
        )
    return listed


def _are_group_titles(others: list[int], labels: dict[int, Heading], figures: list[list[int]]) -> bool:
    """Return whether a run of rows goes on from labelled figures to a row of text, and then to a table."""
    return bool(others) and max(labels) < others[0] and not figures[others[0]]


def _is_sum_of_money(label: Heading) -> bool:
    """Return whether a label names earnings. Beside many products, one such figure is that of them all."""
    return label.has("income", "revenue") and not label.per_unit


def _word_count(cells: Sequence[Cell]) -> int:
    return sum(map(is_word, cells))


def _labels(sheet: Sheet, figures: list[list[int]], rows: range) -> dict[int, Heading]:
    """Return the words before the figure, for each row that has just one."""
    labels = {}
    for row in rows:
        cells = sheet.rows[row]
        if len(figures[row]) != 1 or any(cell in SIGNS for cell in cells) or _is_a_record(sheet, row, rows):
            continue
        if text := " ".join(text_of(cell) for cell in cells[: figures[row][0]] if is_word(cell)):
            labels[row] = heading_of(text)
    return labels


def _is_a_record(sheet: Sheet, row: int, run: range) -> bool:
    """Return whether a row has several texts, each below a heading, as an order for "Acme Supply" has."""
    places = [place for place, cell in enumerate(sheet.rows[row]) if cell != ""]
    if len(places) <= _WIDE:
        return False
    tops = (sheet.rows[top] for top in run[:2] if top < row)
    is_headed = any(all(is_word(top[place]) for place in places) for top in tops)
    return is_headed or any(map(is_date, sheet.rows[row]))


def _is_list(labels: list[Heading], has_title: bool, may_be_of_products: bool) -> bool:
    """Return whether rows with one figure each are a list, rather than a part of the table above."""
    if not may_be_of_products:
        return True
    if any(label.has(*_PER_PRODUCT) and not (label.has("total") or label.per_unit) for label in labels):
        return False
    return has_title or (
        all(label.name for label in labels)
        and any(label.topics or label.unit or label.span in ("week", "month", "year") for label in labels)
    )


def _is_lone_limit(sheet: Sheet, figures: list[list[int]], row: int, label: Heading) -> bool:
    if not label.name or not label.has("available") or label.has(*_PER_PRODUCT):
        return False
    is_adjacent = row > 0 and sheet.row_numbers[row] == sheet.row_numbers[row - 1] + 1
    is_in_a_column = is_adjacent and len(figures[row - 1]) == 1
    return not is_in_a_column or heading_of(text_of(sheet.rows[row - 1][0])).has("available")
