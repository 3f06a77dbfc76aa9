"""Cutting a sheet into the tables that stand beside and below one another on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from goalprog.importing.headings import heading_of
from goalprog.importing.survey.blocks import (
    ROWS_SAMPLED,
    Block,
    is_figure,
    is_measure,
    is_word,
    part_of,
    word_count,
)
from goalprog.importing.survey.lists import BARE_VALUE, listed_rows
from goalprog.importing.week.clock import is_date
from goalprog.importing.week.stacking import columns_of_moments, parts_of_moments
from goalprog.reading.sheet import Cell, Sheet, text_of
from goalprog.reading.special_rows import SIGNS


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
    cuts = columns_of_moments(sheet) or [
        column for column in range(1, width - 1) if _begins_a_table(sheet, column)
    ]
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
    if rows and _is_looked_up(rows[0], sample, column):
        return True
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


def _is_looked_up(headings: Sequence[Cell], rows: Sequence[Sequence[Cell]], column: int) -> bool:
    """Return whether a column such as "Band" lists once each value that "Sawing band" on its left repeats."""
    below = rows[rows.index(headings) + 1 :]
    words = set(text_of(headings[column]).casefold().split())
    keys = [row[column] for row in below if row[column] != ""]
    if not is_word(headings[column]) or len(set(keys)) < max(2, len(keys)):
        return False
    for place, heading in enumerate(headings[:column]):
        values = [row[place] for row in below if row[place] != ""]
        if words <= set(text_of(heading).casefold().split()) and len(set(values)) < len(values):
            return set(values) <= set(keys)
    return False


def _stacked(sheet: Sheet) -> Iterator[Block]:
    figures = [[column for column, cell in enumerate(row) if is_figure(cell)] for row in sheet.rows]
    listed = listed_rows(sheet, figures)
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
        band, above = part_of(sheet, rows[heading:end]), part_of(sheet, rows[top:heading])
        yield from _tables_abreast(band, above)
    for title in dict.fromkeys(listed.values()):
        own = [row for row, own_title in listed.items() if own_title == title]
        members, titles = [row for row in own if figures[row]], [row for row in own if not figures[row]]
        yield Block(part_of(sheet, members), part_of(sheet, titles), is_list=True)


def _tables_abreast(band: Sheet, above: Sheet) -> Iterator[Block]:
    """Yield the tables in a band of rows. A wider table above or below may have hidden the gap in it."""
    width = len(band.column_numbers)
    cuts = [
        column
        for column in range(2, width - 1)
        if _begins_a_table(band, column) and all(map(is_word, band.rows[0][column : column + 2]))
    ]
    if not cuts:
        yield _with_tall_headings(band, above)
        return
    for first, end in pairwise([0, *cuts, width]):
        table = part_of(band, range(len(band.rows)), range(first, end))
        own = [place for place, number in enumerate(above.column_numbers) if number in table.column_numbers]
        yield _with_tall_headings(table, part_of(above, range(len(above.rows)), own))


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
        headings = (place for place, row in enumerate(rows[:-1]) if word_count(sheet.rows[row]) > 1)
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
        and all(word_count(above) < 2 for above in sheet.rows[:row])
    )


def _heading_among(sheet: Sheet, rows: list[int], figures: list[int]) -> int | None:
    """Return the likeliest headings among the rows of text just above a row with figures in these columns."""

    def has_only_units(row: int) -> bool:
        cells = [sheet.rows[row][column] for column in figures]
        return all(is_measure(cell) for cell in cells if is_word(cell) or is_figure(cell))

    def width(row: int) -> tuple[int, ...]:
        """Of two rows that are as wide, the headings tell the columns apart, and may come again below."""
        cells = _cells_over(sheet, row, figures)
        is_distinct = len(set(cells)) == len(cells) > 1
        later = range(rows[-1] + 1, len(sheet.rows))[:ROWS_SAMPLED]
        comes_again = is_distinct and any(_cells_over(sheet, other, figures) == cells for other in later)
        # The settings above the first figure may be texts, such as the name of the firm.
        heads_values = len(cells) == 1 and bool(BARE_VALUE.fullmatch(text_of(cells[0])))
        return len(cells), heads_values, len(set(cells)) > 1, is_distinct, comes_again, row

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


def _cells_over(sheet: Sheet, row: int, columns: list[int]) -> list[Cell]:
    return [cell for column in columns if (cell := sheet.rows[row][column]) != ""]


def _are_new_headings(
    cells: Sequence[Cell], old: Sequence[Cell], figures: list[int], numeric: set[int], is_parted: bool
) -> bool:
    """Return whether a row of text begins another table. `old` and `numeric` describe the one above."""
    words = [cell for cell in cells if cell != "" and cell not in SIGNS]
    over = [column for column in numeric if cells[column] != "" and old[column] != ""]
    is_fresh = all(is_word(cells[column]) for column in over) and len(
        {cells[column] for column in over}
    ) == len(over)
    # Two like tables may stand side by side.
    half = words[: len(words) // 2]
    is_fresh |= is_parted and words == 2 * half and len(set(half)) == len(half) > 1
    is_repeated = over and all(
        text_of(cells[column]).casefold() == text_of(old[column]).casefold() for column in over
    )
    # Figures that lie under none of the old headings need new ones all the more.
    named = [column for column in figures if old[column] != ""] or figures * is_parted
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
