"""Cutting a sheet into the tables that stand beside and below one another on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from goalprog.importing.headings import heading_of
from goalprog.importing.vocabulary import UNIT_OF, unit_in
from goalprog.reading.numerals import DASH, is_currency, numeral
from goalprog.reading.sheet import UNCALCULATED, Cell, Sheet, text_of
from goalprog.reading.special_rows import SIGNS

ROWS_SAMPLED = 40
_NOTHING = ("n/a", "n.a.", "na", "none", "x", "no")
# What a row of a table that has its products across may be about, however few of them it has a number for.
_PER_PRODUCT = ("income", "price", "min", "demand", "order", "firm", "lot", "setup", "pack", "moq")


@dataclass(frozen=True)
class Block:
    # Its first row holds the headings, unless it is a list of names with one number each.
    sheet: Sheet
    # The rows above it.
    above: Sheet
    is_list: bool = False


@lru_cache(maxsize=2**16)
def is_figure(cell: Cell) -> bool:
    """ "3 Seater" and "1. Products" are not."""
    if not isinstance(cell, str):
        return True
    found = numeral(cell)
    return cell == UNCALCULATED or bool(
        found and (not found.affix or is_unit(found.affix) or "/" in found.affix)
    )


def says_nothing(cell: Cell) -> bool:
    """Return whether a cell is a dash, "n/a" or the like."""
    return isinstance(cell, str) and (cell.casefold() in _NOTHING or bool(DASH.fullmatch(cell)))


def is_word(cell: Cell) -> bool:
    return (
        isinstance(cell, str)
        and bool(cell)
        and not (is_figure(cell) or cell in SIGNS or DASH.fullmatch(cell))
    )


def is_unit(cell: Cell) -> bool:
    text = text_of(cell).strip("()[] ")
    return unit_in(text) in UNIT_OF.values() or is_currency(text.partition("/")[0]) or text == "%"


def part_of(sheet: Sheet, rows: Sequence[int], columns: Sequence[int] | None = None) -> Sheet:
    """Without the rows and columns that are empty in it."""
    cells = [sheet.rows[row] for row in rows]
    kept = [
        c
        for c in (range(len(sheet.column_numbers)) if columns is None else columns)
        if any(row[c] != "" for row in cells)
    ]
    if len(kept) < len(sheet.column_numbers):
        cells = [[row[c] for c in kept] for row in cells]
    filled = [k for k, row in enumerate(cells) if row.count("") < len(row)]
    return replace(
        sheet,
        rows=[cells[k] for k in filled],
        row_numbers=[sheet.row_numbers[rows[k]] for k in filled],
        column_numbers=[sheet.column_numbers[c] for c in kept],
    )


def block_from(sheet: Sheet, heading_row: int) -> Block:
    """For a user who says where the headings are."""
    return Block(part_of(sheet, range(heading_row, len(sheet.rows))), part_of(sheet, range(heading_row)))


def pointed_block(sheet: Sheet, first_row: int, last_row: int, first: int, last: int) -> Block | None:
    """Return the block in an area that the user has pointed at, or None if that is empty."""
    rows = [row for row, number in enumerate(sheet.row_numbers) if first_row <= number <= last_row]
    columns = [column for column, number in enumerate(sheet.column_numbers) if first <= number <= last]
    part = part_of(sheet, rows, columns)
    if not part.rows:
        return None
    return Block(part, part_of(sheet, []))


def blocks_of(sheet: Sheet) -> Iterator[Block]:
    cuts = [c for c in range(1, len(sheet.column_numbers) - 1) if _begins_a_table(sheet, c)]
    for first, last in pairwise([0, *cuts, len(sheet.column_numbers)]):
        yield from _stacked(part_of(sheet, range(len(sheet.rows)), range(first, last)) if cuts else sheet)


def _begins_a_table(sheet: Sheet, c: int) -> bool:
    """After an empty column come names of its own, with numbers beside them."""
    if sheet.column_numbers[c] == sheet.column_numbers[c - 1] + 1:
        return False
    rows = [row for row in sheet.rows[:ROWS_SAMPLED] if row[c] != ""]
    named = [row for row in rows if is_word(row[c]) and any(map(is_figure, row[c + 1 : c + 4]))]
    if (
        2 * len(named) < len(rows) - 1
        or not named
        or not any(is_figure(it) for row in sheet.rows[:ROWS_SAMPLED] for it in row[:c])
    ):
        return False
    is_abreast = all((row[c] != "") == any(it != "" for it in row[:c]) for row in sheet.rows[3:ROWS_SAMPLED])
    titles = [heading_of(text_of(cell)) for cell in rows[0][c : c + 2]]
    return not is_abreast or any(
        it.has("station", "material", "resource", "product", "available") for it in titles
    )


def _stacked(sheet: Sheet) -> Iterator[Block]:
    figures = [[c for c, cell in enumerate(row) if is_figure(cell)] for row in sheet.rows]
    listed = _listed_rows(sheet, figures)
    rows = [row for row in range(len(sheet.rows)) if row not in listed]
    starts: list[tuple[int, int]] = []
    numeric: set[int] = set()
    last_figures = -1
    for place, row in enumerate(rows):
        if not figures[row] or _has_numbered_headings(sheet, row, figures[row], bool(starts)):
            continue
        if starts and _counts_products(sheet.rows[row], figures[row]):
            starts.append((last_figures + 1, place))
            last_figures = place
            continue
        between = rows[last_figures + 1 : place]
        heading = _heading_among(
            sheet, between, figures[row], numeric, rows[starts[-1][1]] if starts else None
        )
        if heading is not None:
            starts.append((last_figures + 1, last_figures + 1 + between.index(heading)))
            numeric = set()
        elif not starts:
            starts.append((0, place))
        numeric.update(figures[row])
        last_figures = place
    if not starts and rows:
        starts = [(0, 0)]
    for (top, heading), (end, _) in pairwise([*starts, (len(rows), 0)]):
        # Rows without numbers belong to the table above for as long as no empty row parts them from it.
        while 0 < top < heading and sheet.row_numbers[rows[top]] == sheet.row_numbers[rows[top - 1]] + 1:
            top += 1
        after = next((later for first, later in starts if first == end), len(rows))
        while end < after and sheet.row_numbers[rows[end]] == sheet.row_numbers[rows[end - 1]] + 1:
            end += 1
        yield _with_tall_headings(part_of(sheet, rows[heading:end]), part_of(sheet, rows[top:heading]))
    for title in dict.fromkeys(listed.values()):
        members = [row for row, its in listed.items() if its == title and row != title]
        yield Block(part_of(sheet, members), part_of(sheet, [] if title is None else [title]), is_list=True)


def _with_tall_headings(sheet: Sheet, above: Sheet) -> Block:
    """Return a block in which a heading that is empty takes the text right above it."""
    if not above.rows or not sheet.rows or above.row_numbers[-1] + 1 != sheet.row_numbers[0]:
        return Block(sheet, above)
    upper = [above.at(above.row_numbers[-1], number) for number in sheet.column_numbers]
    if not any(upper[1:]):
        return Block(sheet, above)
    headings = [cell if cell != "" or not is_word(text) else text for cell, text in zip(sheet.rows[0], upper, strict=True)]
    return Block(replace(sheet, rows=[headings, *sheet.rows[1:]]), above)


def _counts_products(cells: Sequence[Cell], figures: list[int]) -> bool:
    """Return whether a row reads "Product, 1, 2, 3"."""
    is_counting = len(figures) > 1 and [cells[c] for c in figures] == list(range(1, len(figures) + 1))
    return is_counting and figures[0] > 0 and heading_of(text_of(cells[figures[0] - 1])).topics == {"product"}


def _has_numbered_headings(sheet: Sheet, row: int, figures: list[int], has_begun: bool) -> bool:
    """As where products have only article numbers, or weeks only theirs."""
    first = next(cell for cell in sheet.rows[row] if cell != "")
    if has_begun or not is_word(first) or len(figures) < 2:
        return False
    heading = heading_of(text_of(first))
    return (
        heading.has("product", "code")
        and not heading.topics - {"product", "code", "count", "filler", "description"}
        and not any(len([*filter(is_word, above)]) > 1 for above in sheet.rows[:row])
    )


def _heading_among(
    sheet: Sheet, rows: list[int], figures: list[int], numeric: set[int], former: int | None
) -> int | None:
    """Of the rows without numbers just above one with them. None if the table above goes on."""

    def words(row: int) -> list[Cell]:
        return [cell for cell in sheet.rows[row] if cell != "" and cell not in SIGNS]

    candidates = [row for row in rows if any(sheet.rows[row][c] not in ("", *SIGNS) for c in figures)]
    if not candidates:
        return None
    # A row of units stands below the headings, and one that groups them above.
    worded = [
        row
        for row in candidates
        if not all(is_unit(cell) for c in figures if is_word(cell := sheet.rows[row][c]) or is_figure(cell))
    ] or candidates
    heading = max(worded, key=lambda row: (sum(sheet.rows[row][c] != "" for c in figures), row))
    if former is None:
        return heading
    cells, old = sheet.rows[heading], sheet.rows[former]
    over = [c for c in numeric if cells[c] != "" and old[c] != ""]
    is_parted = sheet.row_numbers[heading] > sheet.row_numbers[heading - 1] + 1 or heading != rows[0]
    is_fresh = (
        len(words(heading)) > 1
        and all(is_word(cells[c]) for c in over)
        and len({cells[c] for c in over}) == len(over)
    )
    is_repeated = over and all(text_of(cells[c]).casefold() == text_of(old[c]).casefold() for c in over)
    named = [c for c in figures if old[c] != ""]
    is_below_names = named and 2 * sum(cells[c] != "" for c in named) > len(named)
    if is_repeated or not is_fresh or not is_below_names:
        return None
    return (
        heading
        if is_parted or (over and any(heading_of(text_of(it)).topics for it in words(heading)[1:]))
        else None
    )


def _listed_rows(sheet: Sheet, figures: list[list[int]]) -> dict[int, int | None]:
    """Rows such as "Oak in stock, 85" that stand apart from any table, each with its title's row."""
    if (
        max(map(len, figures), default=0) < 2
        and not any(len([*filter(is_word, row)]) < 2 for row in sheet.rows[:1])
        and len([*filter(is_word, sheet.rows[0])]) > 1
        and not figures[0]
    ):
        return {}
    gaps = [
        row for row in range(1, len(sheet.rows)) if sheet.row_numbers[row] > sheet.row_numbers[row - 1] + 1
    ]
    listed: dict[int, int | None] = {}
    for first, end in pairwise([0, *gaps, len(sheet.rows)]):
        labels = {
            row: heading_of(
                " ".join(text_of(cell) for cell in sheet.rows[row][: figures[row][0]] if is_word(cell))
            )
            for row in range(first, end)
            if len(figures[row]) == 1 and (end - first <= ROWS_SAMPLED or end - row <= ROWS_SAMPLED)
        }
        labels = {
            row: it
            for row, it in labels.items()
            if it.text and not any(cell in SIGNS for cell in sheet.rows[row])
        }
        others = [row for row in range(first, end) if row not in labels]
        title = (
            others[0]
            if others == [first] and not figures[first] and len([*filter(is_word, sheet.rows[first])]) == 1
            else None
        )
        is_run = (not others or title is not None) and len({figures[row][0] for row in labels}) == 1
        is_run &= not any(it.has(*_PER_PRODUCT) and not it.has("total") for it in labels.values())
        is_run &= title is not None or (
            all(it.name for it in labels.values()) and any(it.topics or it.unit for it in labels.values())
        )
        for row, label in labels.items():
            is_limit = (
                label.name
                and label.has("available")
                and not label.has(*_PER_PRODUCT)
                and not any(
                    len(figures[it]) == 1 and not heading_of(text_of(sheet.rows[it][0])).has("available")
                    for it in (row - 1,)
                    if it >= first
                )
            )
            if is_run or is_limit:
                listed[row] = title if is_run else None
        if is_run and title is not None:
            listed[title] = title
    return listed
