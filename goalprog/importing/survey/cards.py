"""Blocks that name their product in a title, and have no column for it.

Such are recipe cards, a sheet for each product's costing, and a printed list with a line above each group.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from goalprog.importing.headings import heading_of
from goalprog.importing.names import Directory, loosely
from goalprog.importing.sources import Found
from goalprog.importing.survey.blocks import ROWS_SAMPLED, Block, is_figure, is_measure, is_word, part_of
from goalprog.importing.survey.shapes import with_headings
from goalprog.reading.sheet import Cell, Sheet, text_of

_HEADING = "Product"
_BETWEEN_PARTS = re.compile(r": | [-\u2013] | \(|\)")
# A line that names a product has at most a word such as "Parent", the product's number and its name.
_MOST_TITLE_CELLS = 4
_MOST_ROWS_OF_COSTINGS = 1000


def as_cards(blocks: Sequence[Found]) -> list[Found]:
    """Return the blocks, with each of several like lists that give one product's price made a table."""
    blocks = _with_ends_joined(_with_feet_apart(blocks))
    labels = {id(found): _labels_of_card(found.block) for found in blocks}
    counts = Counter(labels.values())
    cards = [found for found in blocks if labels[id(found)] and counts[labels[id(found)]] > 1]
    sources = Counter(found.source for found in cards)
    names = {id(found): _name_of(found, is_alone=sources[found.source] == 1) for found in cards}
    are_versions = any(heading_of(name).has("period", "month", "past") for name in names.values())
    has_own_list = any(
        _has_prices(found.block) for found in blocks if found.source in sources and id(found) not in names
    )
    if are_versions or has_own_list or len(set(names.values()) - {""}) < len(cards):
        return list(blocks)
    return [_as_table(found, names[id(found)]) if id(found) in names else found for found in blocks]


def _with_feet_apart(blocks: Sequence[Found]) -> list[Found]:
    """Return the blocks, with each of several like costings cut into its lines and the list at its foot."""
    with_cards = {found.source for found in blocks if _labels_of_card(found.block)}
    costings = {id(found): _costings_in(found.block) for found in blocks if found.source not in with_cards}
    counts = Counter(_labels_of_card(foot) for own in costings.values() for _, foot in own)
    parts = []
    for found in blocks:
        own = costings.get(id(found))
        if not own or any(counts[_labels_of_card(foot)] < 2 for _, foot in own):
            parts.append(found)
            continue
        for number, block in enumerate(chain.from_iterable(own)):
            suffix = f" card {number}" * bool(number)
            parts.append(replace(found, block=block, key=found.key + suffix, flag=found.flag + suffix))
    return parts


def _with_ends_joined(blocks: Sequence[Found]) -> list[Found]:
    """Return the blocks, with the lists above and below the lines of a sheet's one costing made one."""
    labels = {id(found): _labels_of_card(found.block) for found in blocks}
    counts = Counter(labels.values())
    ends = defaultdict(list)
    for found in blocks:
        if labels[id(found)] and counts[labels[id(found)]] > 1:
            ends[found.source].append(found)
    joined: dict[int, Found | None] = {}
    for own in ends.values():
        if len(own) == 2 and labels[id(own[0])].isdisjoint(labels[id(own[1])]):
            head, foot = (with_headings(_with_figures(found.block.sheet)) for found in own)
            rows, numbers = [*head.rows[1:], *foot.rows[1:]], [*head.row_numbers[1:], *foot.row_numbers[1:]]
            block = Block(replace(head, rows=rows, row_numbers=numbers), own[0].block.above, is_list=True)
            joined |= {id(own[0]): replace(own[0], block=block), id(own[1]): None}
    return [kept for found in blocks if (kept := joined.get(id(found), found))]


def _with_figures(sheet: Sheet) -> Sheet:
    """Return a card without lines such as "Drawing no., A-17". One that names the product stays."""

    def only_describes(cells: Sequence[Cell]) -> bool:
        filled = [cell for cell in cells if cell != ""]
        label = heading_of(text_of(next(iter(filled), "")))
        is_name = label.has("product", "description") and not label.has("code")
        return len(filled) == 2 and not is_name and not any(map(is_figure, filled))

    return part_of(sheet, [row for row, cells in enumerate(sheet.rows) if not only_describes(cells)])


def _costings_in(block: Block) -> list[tuple[Block, Block]]:
    """Return the lines and the foot of each costing in a block, or none if it has anything else."""
    sheet, rows = block.sheet, block.sheet.rows
    if block.is_list or not 0 < len(rows) <= _MOST_ROWS_OF_COSTINGS:
        return []
    # Where the headings come again, the row above them names the next product.
    starts = [row for row in range(2, len(rows)) if rows[row] == rows[0] and not _is_entry(rows[row - 1])]
    costings = []
    for start, end in zip([0, *starts], [*(row - 1 for row in starts), len(rows)], strict=True):
        above = part_of(sheet, [start - 1]) if start else block.above
        foot = _foot_of(Block(part_of(sheet, range(start, end)), above))
        if not foot:
            return []
        costings.append((Block(part_of(sheet, range(start, end - len(foot.sheet.rows))), above), foot))
    return costings


def _foot_of(block: Block) -> Block | None:
    """Return the last rows of a costing, which have one figure each and a price or a margin among them."""
    rows = block.sheet.rows
    if not 0 < len(rows) <= ROWS_SAMPLED:
        return None
    first = len(rows)
    while first and sum(map(is_figure, rows[first - 1])) == 1 and any(map(is_word, rows[first - 1])):
        first -= 1
    foot = Block(part_of(block.sheet, range(first, len(rows))), block.above, is_list=True)
    is_recipe = first > 1 and any(heading_of(text_of(cell)).has("quantity", "usage") for cell in rows[0])
    return foot if is_recipe and _labels_of_card(foot) else None


def _labels_of_card(block: Block) -> frozenset[str]:
    """Return the labels of a list with one figure each, if one of them is a price or a margin."""
    if len(block.sheet.rows) > ROWS_SAMPLED:
        return frozenset()
    sheet = _with_figures(block.sheet)
    if not sheet.rows or not all(sum(map(is_figure, row)) == 1 for row in sheet.rows):
        return frozenset()
    labels = [text_of(row[0]) for row in with_headings(sheet).rows[1:]]
    if not any(heading_of(label).has("price", "income") for label in labels):
        return frozenset()
    return frozenset(map(loosely, labels))


def _has_prices(block: Block) -> bool:
    headings = [heading_of(text_of(cell)) for row in block.sheet.rows[:1] for cell in row]
    is_recipe = any(heading.has("quantity", "usage", "material") for heading in headings)
    return not (block.is_list or is_recipe) and any(heading.has("price", "income") for heading in headings)


def _name_of(found: Found, is_alone: bool) -> str:
    """Return the product of a card: its sheet's name if it has the sheet to itself, or else its title."""
    if is_alone:
        return found.source.title
    return next(iter(_titles(found.block)), "").rpartition(": ")[2]


def _titles(block: Block) -> list[str]:
    return [text_of(cell) for row in reversed(block.above.rows) for cell in row if is_word(cell)]


def _as_table(found: Found, name: str) -> Found:
    """Return a list as a table with its one product across."""
    sheet = with_headings(_with_figures(found.block.sheet), is_measure)
    rows: list[Sequence[Cell]] = [(_HEADING, name)]
    rows += [(f"{label} ({unit})" if unit else label, figure) for label, figure, unit in sheet.rows[1:]]
    sheet = replace(sheet, rows=rows, column_numbers=sheet.column_numbers[:2])
    return replace(found, block=Block(sheet, part_of(sheet, []), is_across=True))


def with_owners(found: Found, products: Directory[str], has_twins: bool) -> Sheet | None:
    """Return a block with a first column for the product that stands above each row, or None if none does.

    The title of the block or of its sheet counts only if its headings come again, in it or in a twin.
    """
    sheet = found.block.sheet
    owner = ""
    if has_twins or any(cells == sheet.rows[0] for cells in sheet.rows[1:ROWS_SAMPLED]):
        owner = _product_in([*_titles(found.block), found.source.title], products)
    sampled = {
        row: _product_above(cells, products) for row, cells in enumerate(sheet.rows[:ROWS_SAMPLED]) if row
    }
    first = next((row for row in sampled if _is_entry(sheet.rows[row]) and not sampled[row][1]), None)
    if first is None or not (owner or any(name for row, (_, name) in sampled.items() if row < first)):
        return None
    # A list may head each group with its product, and name that in the rows as well.
    owners = {products.find(name) for name in (owner, *(name for _, name in sampled.values())) if name}
    entries = [sheet.rows[row] for row in sampled if _is_entry(sheet.rows[row])]
    if 2 * sum(any(products.find(text_of(cell)) in owners for cell in cells) for cells in entries) > len(
        entries
    ):
        return None
    place_of = {_shape(sheet.rows[row]): place for row, (place, name) in sampled.items() if name}

    rows: list[Sequence[Cell]] = [(_HEADING, *sheet.rows[0])]
    numbers = [sheet.row_numbers[0]]
    for number, cells in zip(sheet.row_numbers[1:], sheet.rows[1:], strict=True):
        # A line like those that name a product begins a group too, as that of a part does.
        if _shape(cells) in place_of and not _is_entry(cells):
            owner = _product_above(cells, products)[1] or text_of(cells[place_of[_shape(cells)]])
        elif cells != sheet.rows[0]:
            rows.append((owner, *cells))
            numbers.append(number)
    # The new column lies under the first of the sheet's own.
    columns = [sheet.column_numbers[0], *sheet.column_numbers]
    return replace(sheet, rows=rows, row_numbers=numbers, column_numbers=columns)


def _is_entry(cells: Sequence[Cell]) -> bool:
    """Return whether a row has figures. The number after a word such as "Parent:" is a name."""
    is_labelled = isinstance(cells[0], str) and cells[0].endswith(":")
    return any(map(is_figure, cells[2 * is_labelled :]))


def _shape(cells: Sequence[Cell]) -> tuple[bool, ...]:
    return tuple(cell != "" for cell in cells)


def _product_above(cells: Sequence[Cell], products: Directory[str]) -> tuple[int, str]:
    """Return the place and the name of the product in a line without figures, or else no name."""
    if len(cells) - cells.count("") <= _MOST_TITLE_CELLS and not _is_entry(cells):
        for place, cell in enumerate(cells):
            if name := _product_in([text_of(cell)], products):
                return place, name
    return 0, ""


def _product_in(titles: Sequence[str], products: Directory[str]) -> str:
    """Return the first of these titles, or of their parts, that is a product."""
    parts = (part.strip() for title in titles for part in (title, *_BETWEEN_PARTS.split(title)))
    return next((part for part in parts if part and products.find(part)), "")
