"""Small tables that give a cost or a time for each class of product, such as the carriage for each size."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.names import loosely
from goalprog.importing.sources import Found
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.clues import Known
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.sheet import Cell, Sheet, text_of

_MOST_TABLES = 30
# What a class has as a whole, which none of its products has for itself.
_SHARED = ("available", "max", "min", "demand", "setup", "total", "budget", "fixed", "past", "lot")
_OF_CLASSES = ("skip", "unit", "family", "time", "use")


def with_lookups(blocks: Sequence[Found], tables: Sequence[Table], known: Known) -> list[Found]:
    """Return the blocks, with a row for each product in those that go by a class which the products have.

    `tables` are how the blocks were read without that.
    """
    joined = list(blocks)
    if len(blocks) > _MOST_TABLES:
        return joined
    classes = [
        (place, table, column)
        for place, table in enumerate(tables)
        if table.kind == "products" and not table.is_long and table.having("product")
        for column in table.having(*_OF_CLASSES)
    ]
    for place, (found, table) in enumerate(zip(blocks, tables, strict=True)):
        if not _may_be_a_lookup(found, table, known):
            continue
        for listing_place, listing, column in classes:
            if listing is table or not (sheet := _by_product(found.block.sheet, listing, column)):
                continue
            joined[place] = replace(found, block=replace(found.block, sheet=sheet))
            if column.meaning != "family":
                linking = joined[listing_place]
                joined[listing_place] = replace(linking, links=linking.links | {column.heading.text})
            break
    return joined


def _may_be_a_lookup(found: Found, table: Table, known: Known) -> bool:
    """Return whether a short table has figures for each piece, and names nothing that the plant has."""
    rows = found.block.sheet.rows
    is_open = table.kind in ("skip", "limits", "products") and not (table.kind == "skip" and table.reasons)
    if not is_open or found.block.is_list or found.topics or not 2 < len(rows) <= ROWS_SAMPLED:
        return False
    directories = known.machines, known.materials, known.products
    if any(names.find(text_of(cells[0])) for names in directories for cells in rows[1:]):
        return False
    columns = found.block.sheet.columns[1:]
    headings = [heading_of(text_of(cells[0])) for cells in columns if any(map(is_figure, cells[1:]))]
    return bool(headings) and all(map(_is_for_each_piece, headings))


def _is_for_each_piece(heading: Heading) -> bool:
    is_measured = heading.currency or heading.is_timed or heading.has("cost", "expense", "deduction")
    return (
        bool(is_measured) and heading.per_unit in ("", "pcs") and not (heading.span or heading.has(*_SHARED))
    )


def _by_product(sheet: Sheet, listing: Table, column: Column) -> Sheet | None:
    """Return a lookup with each product in the place of its class, or None unless it has all the classes."""
    words, others = (set(map(loosely, text.split())) for text in (text_of(sheet.rows[0][0]), column.title))
    if not words or not (words <= others or others <= words):
        return None
    row_of = {loosely(text_of(cells[0])): row for row, cells in enumerate(sheet.rows) if row}
    members = {
        listing.label(row): row_of.get(loosely(text))
        for row in listing.rows("entry")
        if (text := listing.text(row, column))
    }
    if len(row_of) < len(sheet.rows) - 1 or not members or None in members.values():
        return None
    lines = sorted((row or 0, product) for product, row in members.items())
    rows: list[Sequence[Cell]] = [("Product", *sheet.rows[0][1:])]
    rows += [(product, *sheet.rows[row][1:]) for row, product in lines]
    numbers = [sheet.row_numbers[0], *(sheet.row_numbers[row] for row, _ in lines)]
    return replace(sheet, rows=rows, row_numbers=numbers)
