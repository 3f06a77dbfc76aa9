"""A product that has several rows in the list of prices, as one for each customer or market."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.survey.blocks import is_figure, is_word
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.sheet import Cell, few_of

_MOST_ROWS = 500
_MOST_OFFERED = 4
_ALL = "all"


def with_variants(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    """Return the tables with each such row made a product of its own, or with only the chosen rows."""
    listings = [table for table in tables if table.kind == "products" and table.having(*EARNINGS)]
    if len(listings) != 1 or any(table.kind == "orders" for table in tables):
        return list(tables)
    listing = _with_names_filled_down(listings[0])
    tables = [listing if table is listings[0] else table for table in tables]
    rows = _repeated_rows(listing)
    telling = _telling_column(listing, rows) if rows else None
    others = [table for table in tables if table.kind == "products" and table is not listing]
    # A demand in another table would be that of all the rows together, which a plant cannot hold.
    if not telling or any(table.having("min", "max", "available") for table in others):
        return list(tables)

    names = few_of(list(dict.fromkeys(map(listing.label, rows))))
    values = list(dict.fromkeys(listing.text(row, telling) for row in rows))
    options = {_ALL: "All: each is sold, at its own price and up to its own demand"}
    options |= {value: f"Only those with {value}" for value in values[:_MOST_OFFERED] if value != _ALL}
    text = f"{listing.name}: several rows are for {names}, and differ in {telling.title}. Which count?"
    answer = ledger.ask(listing.key, f"repeats by {telling.title}", text, options, reach=WHOLE_TABLE)
    if answer != _ALL:
        dropped = {row: "skip" for row in rows if listing.text(row, telling) != answer}
        changed = {listing: replace(listing, row_kinds={**listing.row_kinds, **dropped})}
    else:
        suffixes = {row: [listing.text(row, telling)] for row in rows}
        changed = {listing: renamed(listing, suffixes), **with_suffixes(others, listing, suffixes)}
    return [changed.get(table, table) for table in tables]


def with_suffixes(
    others: Sequence[Table], listing: Table, suffixes: Mapping[int, list[str]]
) -> dict[Table, Table]:
    """Return each other table with a product's rows once for every suffix that it has in the listing."""
    by_name: dict[str, list[str]] = defaultdict(list)
    for row, own in suffixes.items():
        for name in _names(listing, row):
            by_name[name] += own
    return {table: renamed(table, _suffixes_by_row(table, by_name)) for table in others}


def _with_names_filled_down(listing: Table) -> Table:
    """Return the list with the name from above on each row that has only its size or kind, and a price."""
    naming, sheet = listing.having("product"), listing.sheet
    if len(naming) != 1 or listing.is_long or listing.having("code") or len(sheet.rows) > _MOST_ROWS:
        return listing
    place, income = naming[0].place, listing.having(*EARNINGS)[0].place
    rows, kinds = list(sheet.rows), dict(listing.row_kinds)
    for row, (above, cells) in enumerate(pairwise(sheet.rows), 1):
        kinds_beside = [at for at, cell in enumerate(cells) if is_word(cell) and is_word(above[at])]
        is_a_sum = any(heading_of(str(cells[at])).has("total", "result") for at in kinds_beside)
        goes_on = kinds.get(row - 1) == "entry" and kinds[row] == "skip" and cells[place] == ""
        if goes_on and is_figure(cells[income]) and kinds_beside and not (is_a_sum or sheet.is_hidden(row)):
            rows[row] = (*cells[:place], rows[row - 1][place], *cells[place + 1 :])
            kinds[row] = "entry"
    if kinds == listing.row_kinds:
        return listing
    return replace(listing, sheet=replace(sheet, rows=rows), row_kinds=kinds)


def _names(table: Table, row: int) -> list[str]:
    texts = (table.text(row, column) for column in table.having("product", "code"))
    return list(dict.fromkeys(loosely(text) for text in texts if text))


def _repeated_rows(listing: Table) -> list[int]:
    rows = listing.rows("entry")
    if listing.is_long or len(rows) > _MOST_ROWS:
        return []
    counts = Counter(tuple(_names(listing, row)) for row in rows)
    return [row for row in rows if counts[tuple(_names(listing, row))] > 1]


def _telling_column(listing: Table, rows: list[int]) -> Column | None:
    """Return the first column of text that tells each product's rows apart."""
    for column in listing.columns:
        cells = [listing.sheet.rows[row][column.place] for row in rows]
        keys = {(*_names(listing, row), cell) for row, cell in zip(rows, cells, strict=True)}
        if not column.holds_figures and all(map(is_word, cells)) and len(keys) == len(rows):
            return column
    return None


def _suffixes_by_row(table: Table, suffixes: Mapping[str, list[str]]) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    names: list[str] = []
    for row in table.rows("entry"):
        # A long table may name a product only on its first row.
        names = _names(table, row) or names
        found[row] = next((suffixes[name] for name in names if name in suffixes), [])
    return found


def renamed(table: Table, suffixes: Mapping[int, list[str]]) -> Table:
    """Return the table with each of these rows once for every suffix, which its names then end in."""
    sheet, naming = table.sheet, table.having("product", "code")
    rows: list[Sequence[Cell]] = []
    numbers, kinds = [], {}
    names: dict[int, str] = {}
    for row, cells in enumerate(sheet.rows):
        names = {one.place: text for one in naming if (text := table.text(row, one))} or names
        copies = [
            [f"{names[place]} ({suffix})" if place in names else cell for place, cell in enumerate(cells)]
            for suffix in suffixes.get(row, ())
        ]
        for copy in copies or [list(cells)]:
            if row:
                kinds[len(rows)] = table.row_kinds[row]
            rows.append(tuple(copy))
            numbers.append(sheet.row_numbers[row])
    return replace(table, sheet=replace(sheet, rows=rows, row_numbers=numbers), row_kinds=kinds)
