"""The margin of a grid of products: the lines beside them that are about its machines and materials.

A grid has each product's time on each machine, or its use of each material. A plain margin gives each of
those one limit, one cost and one count, and is read where it stands. Any other margin, such as a stock with
a part that is reserved, is cut off and read as the table of limits that it is.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import Ledger, flag_key
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.sources import Found
from goalprog.importing.survey.blocks import Block, is_figure, part_of
from goalprog.importing.survey.clues import Known
from goalprog.importing.survey.tables import Table
from goalprog.reading.sheet import Sheet
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.columns import SPECIAL_ROWS

# More lines than this are a list of other articles.
_WIDEST_MARGIN = 16
_SIZE = re.compile(r"\d ?[^\W\d_]+\)?$")
_NAMES = {"time": "Machine", "rate": "Machine", "use": "Material"}


def split_at_margin(found: Found, table: Table, known: Known, ledger: Ledger) -> list[Found]:
    """Return the block, or its grid and its tables of limits. `table` is how the whole block was read."""
    is_grid = table.kind == "products" and not table.is_long and table.having("product")
    if not is_grid or found.topics or table.own_key:
        return [found]
    rows = _margin(table, known)
    if any(_is_chosen(table, row, ledger) for row in rows) or (rows and _has_signs(table)):
        return [found]
    parts = [part for part in _by_resources(table, rows) if _is_table_of_limits(table, part)]
    if not parts:
        return [found]
    grid = _without(found.block.sheet, table, [row for part in parts for row in part])
    return [
        replace(found, block=replace(found.block, sheet=grid)),
        *(_as_limits(found, table, part, number) for number, part in enumerate(parts, start=1)),
    ]


def _margin(table: Table, known: Known) -> list[int]:
    """Return the rows before and after the products, as far as they are seen to be about something else."""
    entries = table.rows("entry")
    first = next((row for row in entries if _is_product(table, row, known)), None)
    if first is None:
        return []
    last = next(row for row in reversed(entries) if _is_product(table, row, known))
    margin = []
    for outwards in (range(first - 1, 0, -1), range(last + 1, len(table.sheet.rows))):
        rows = [row for row in outwards if table.row_kinds[row] != "skip"]
        if len(rows) <= _WIDEST_MARGIN:
            # Products that no other table has may stand between the known ones and the margin.
            start = next((place for place, row in enumerate(rows) if _begins_margin(table, row)), len(rows))
            margin += rows[start:]
    return sorted(margin)


def _is_product(table: Table, row: int, known: Known) -> bool:
    if earnings := table.having(*EARNINGS):
        return any(table.text(row, column) for column in earnings)
    names = (table.text(row, column) for column in table.having("product", "code"))
    return bool(known.products.find(*names) or known.ordered.find(table.label(row)))


def _begins_margin(table: Table, row: int) -> bool:
    """Return whether a row is one of limits, or has a unit and no size, unlike the product "Pot 5 l"."""
    label = heading_of(table.label(row))
    has_unit = bool(label.unit or label.currency or label.is_percent) and label.unit != "pcs"
    is_headed = has_unit and bool(label.topics or label.is_timed) and not _SIZE.search(label.text)
    # "Stock (bales)" says only that before its brackets, unlike "Stock pot (large)".
    bare = heading_of(label.text.partition("(")[0])
    return table.row_kinds[row] in SPECIAL_ROWS or is_headed or (bare.has("available") and not bare.name)


def _is_chosen(table: Table, row: int, ledger: Ledger) -> bool:
    return any(ledger.choices.get(key) for key in (table.row_key(row), flag_key(f"row {table.label(row)}")))


def _has_signs(table: Table) -> bool:
    return any(cell in SIGNS for row in table.rows("skip") for cell in table.sheet.rows[row])


def _places(table: Table, rows: Iterable[int]) -> set[int]:
    """Return the places of the columns in which these rows have figures."""
    cells = (enumerate(table.sheet.rows[row]) for row in rows)
    return {place for own in cells for place, cell in own if is_figure(cell)}


def _by_resources(table: Table, rows: Sequence[int]) -> list[list[int]]:
    """Return the rows in groups that share no column, as the machines' hours and the materials' stock do."""
    groups: list[list[int]] = []
    for row in rows:
        sharing = [group for group in groups if _places(table, group) & _places(table, [row])]
        groups = [group for group in groups if group not in sharing]
        groups.append(sorted([row, *(other for group in sharing for other in group)]))
    return sorted(groups)


def _is_table_of_limits(table: Table, rows: Sequence[int]) -> bool:
    """Return whether labelled rows are only about machines and materials, and more than a plain margin."""
    meanings = {table.columns[place].meaning for place in _places(table, rows)} - {"skip"}
    labels = table.having("product")[0]
    if not meanings or not meanings <= _NAMES.keys() or not all(table.text(row, labels) for row in rows):
        return False
    if any(
        heading_of(table.label(row)).span in ("shift", "day")
        for row in rows
        if table.row_kinds[row] == "available"
    ):
        return True
    stated = Counter((table.row_kinds[row], place) for row in rows for place in _places(table, [row]))
    return max(stated.values()) > 1 or any(table.row_kinds[row] == "entry" for row in rows)


def _without(sheet: Sheet, table: Table, rows: Sequence[int]) -> Sheet:
    """Return a block's sheet without some of its table's rows, which are its columns if that is turned."""
    gone = {table.sheet.row_numbers[row] for row in rows}
    if table.sheet.is_turned:
        columns = [place for place, number in enumerate(sheet.column_numbers) if number not in gone]
        return part_of(sheet, range(len(sheet.rows)), columns)
    return part_of(sheet, [row for row, number in enumerate(sheet.row_numbers) if number not in gone])


def _as_limits(found: Found, table: Table, rows: Sequence[int], number: int) -> Found:
    """Return a part of the margin as a block with a row for each machine or material."""
    filled = {place for row in rows for place, cell in enumerate(table.sheet.rows[row]) if cell != ""}
    places = [column.place for column in table.having(*_NAMES) if column.place in filled]
    places = sorted({*places, *_places(table, rows)})
    sheet = part_of(table.sheet, [0, *rows], [table.having("product")[0].place, *places]).turned
    # The grid's corner heads the products, or says what their figures are in.
    names = {_NAMES.get(table.columns[place].meaning, "Resource") for place in places}
    corner = names.pop() if len(names) == 1 else "Resource"
    sheet = replace(sheet, rows=[(corner, *sheet.rows[0][1:]), *sheet.rows[1:]])
    above = found.block.above if table.sheet.is_turned else part_of(found.block.above, [])
    name = "limits" if number == 1 else f"limits {number}"
    block = Block(sheet, above, is_margin=True)
    return Found(block, found.source, f"{found.key} {name}", f"{found.flag} {name}")
