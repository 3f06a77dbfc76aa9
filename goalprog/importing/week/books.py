"""An order book as one row for each line, with all that other tables of the book say of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import Directory, loosely
from goalprog.importing.plant.items import Item
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.price_breaks import rows_reached
from goalprog.importing.week.words import digits_in
from goalprog.reading.sheet import Cell

# A table, one of its rows and one of its columns.
Origin = tuple[Table, int, Column]
_JOINED: tuple[str, ...] = (
    "customer",
    "due",
    "due time",
    "release",
    "status",
    "price",
    "base",
    "discount",
    "late cost",
)
_JOINED += ("taxed", "tax", "free issue")


@dataclass(frozen=True, eq=False)
class _Rearranged(Table):
    """A table that is not in the files as it stands. Messages name the cells that it was made of."""

    origin: Callable[[int, Column], Origin] | None = None

    def column_name(self, column: Column) -> str:
        assert self.origin
        table, _, own = self.origin(1, column)
        return table.column_name(own)

    def place(self, row: int, column: Column) -> str:
        assert self.origin
        table, own_row, own = self.origin(row, column)
        return table.place(own_row, own)


def rearranged(book: Table, origin: Callable[[int, Column], Origin], **changes: object) -> Table:
    """Return a book with some fields changed. `origin` gives the cell that each of its own came from."""
    own = {field.name: getattr(book, field.name) for field in fields(Table)}
    return _Rearranged(**own | changes, origin=origin)  # type: ignore[arg-type]


def with_a_row_for_each_date(book: Table) -> Table:
    """Return a book whose dates run across the columns as one with a quantity and a due date in each row."""
    dated = book.having("quantity on")
    if not dated:
        return book
    sheet, width = book.sheet, len(book.columns)
    rows: list[Sequence[Cell]] = [(*sheet.rows[0], "Quantity", "Due")]
    sources = [(0, dated[0])]
    for row in book.row_kinds:
        cells = sheet.rows[row]
        filled = [column for column in dated if cells[column.place] not in ("", 0)]
        for column in filled:
            rows.append((*cells, cells[column.place], _date_of(column, book, row)))
            sources.append((row, column))
        if not filled:
            rows.append((*cells, "", ""))
            sources.append((row, dated[0]))

    def origin(row: int, column: Column) -> Origin:
        own_row, own = sources[row]
        return book, own_row, own if column.place >= width else column

    # A total for all the dates, or its value, is not that of any one line.
    of_whole_row = ("quantity on", "quantity", "delivered", "remaining", "value", "due")
    columns = [
        replace(column, meaning="skip") if column.meaning in of_whole_row else column
        for column in book.columns
    ]
    columns.append(Column(width, replace(dated[0].heading, text="Quantity", count=1.0), "quantity"))
    columns.append(Column(width + 1, heading_of("Due"), "due", is_text=True))
    long_sheet = replace(
        sheet,
        rows=rows,
        row_numbers=[sheet.row_numbers[row] for row, _ in sources],
        column_numbers=[*sheet.column_numbers, *[sheet.column_numbers[dated[0].place]] * 2],
    )
    kinds = {row: book.row_kinds[own_row] for row, (own_row, _) in enumerate(sources) if row}
    return rearranged(book, origin, sheet=long_sheet, columns=columns, row_kinds=kinds)


def _date_of(column: Column, book: Table, row: int) -> Cell:
    """Return the date of a quantity: its heading, or the cell beside it, as with "Qty 2" and "Date 2"."""
    for dates in book.having("due of"):
        if digits_in(dates.heading.text) == digits_in(column.heading.text):
            return book.sheet.rows[row][dates.place]
    return book.sheet.rows[0][column.place]


def with_details(book: Table, details: Table, products: Directory[Item], ledger: Ledger) -> Table:
    """Return a book with the columns of a table that has a row for each order, or each customer's product."""
    keys = ["order"] if details.having("order") else ["customer", "product"]
    if details.having("from quantity"):
        keys = ["product"]
    if not all(book.having(key) and details.having(key) for key in keys):
        return book
    added = []
    for column in details.having(*_JOINED):
        if keys == ["product"] and column.meaning == "customer":
            continue
        if column.meaning not in keys and (column.meaning == "status" or not book.having(column.meaning)):
            added.append(column)
        elif column.meaning not in (*keys, "customer"):
            ledger.left_out.append(f"{details.column_name(column)}: the lines' own counts instead.")
    if details.having("from quantity"):
        partner_of = rows_reached(book, details, products)
    else:
        partners = {key: row for row, key in reversed(_keys_of(details, keys, products).items())}
        partner_of = {row: partners.get(key) for row, key in _keys_of(book, keys, products).items()}
    partner_of[0] = 0
    width = len(book.columns)
    rows = []
    for row, cells in enumerate(book.sheet.rows):
        partner = partner_of.get(row)
        more = ["" if partner is None else details.sheet.rows[partner][column.place] for column in added]
        rows.append((*cells, *more))

    def origin(row: int, column: Column) -> Origin:
        if column.place < width:
            return book, row, column
        return details, partner_of.get(row) or 0, added[column.place - width]

    numbers = [details.sheet.column_numbers[column.place] for column in added]
    sheet = replace(book.sheet, rows=rows, column_numbers=[*book.sheet.column_numbers, *numbers])
    columns = [*book.columns, *(replace(column, place=width + at) for at, column in enumerate(added))]
    return rearranged(book, origin, sheet=sheet, columns=columns)


def _keys_of(table: Table, meanings: Sequence[str], products: Directory[Item]) -> dict[int, object]:
    """Return what each entry has under these meanings. An order or a customer may be named only once."""
    keys: dict[int, object] = {}
    name = ""
    for row in table.rows("entry"):
        cells = table.sheet.rows[row]
        if cells.count("") < len(cells) - 1:
            name = loosely(table.text(row, table.having(meanings[0])[0])) or name
            texts = [table.text(row, column) for column in table.having(*meanings[1:])]
            keys[row] = name, products.find(*texts) or tuple(texts)
    return keys
