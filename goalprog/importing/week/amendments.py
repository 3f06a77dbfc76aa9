"""An order book without dittos, revisions and partial quantities, so that each cell stands alone."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.survey.blocks import is_figure, says_nothing
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.books import Origin, rearranged
from goalprog.importing.week.column_tests import PACKS_OF
from goalprog.importing.week.words import says, says_only
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, few_of, text_of

_DITTOS = ('"', "''", "\u3003", "\u201d", "ditto", "do.", "dto.")
_SHORTEST_CODE = 4
_NO_AMOUNTS = ("priority", "week", "date")
_REVISED = {"revised quantity": "quantity", "revised due": "due"}


def with_amendments(book: Table) -> Table:
    """Return a book in which a ditto repeats the cell above, and a revised figure replaces the first one."""
    revisions = [
        (new.place, old.place)
        for revised, meaning in _REVISED.items()
        for new in book.having(revised)
        for old in book.having(meaning)[:1]
    ]
    prices = [column.place for column in book.having("price", "value")]
    rows = [list(cells) for cells in book.sheet.rows]
    for above, cells in pairwise(rows[1:]):
        for place, cell in enumerate(cells):
            if cell in _DITTOS:
                cells[place] = above[place]
    for cells in rows[1:]:
        for new, old in revisions:
            if cells[new] != "" and not says_nothing(cells[new]):
                cells[old] = cells[new]
        for place in prices:
            if isinstance(text := cells[place], str) and says_only(text, "free_of_charge"):
                cells[place] = 0.0
    if rows == [list(cells) for cells in book.sheet.rows]:
        return book
    return replace(book, sheet=replace(book.sheet, rows=rows))


def with_quantities_multiplied(book: Table, ledger: Ledger) -> Table:
    """Return a book in which a quantity such as "6 x 12" is one number, as the user says."""
    found = {
        (row, column): match
        for column in book.having("quantity", "remaining", "delivered")
        for row in book.rows("entry")
        if (match := PACKS_OF.fullmatch(book.text(row, column)))
    }
    if not found:
        return book
    (row, column), first = next(iter(found.items()))
    text = f"{book.place(row, column)}: how many of the product is '{first[0]}'?"
    options = {
        "multiply": str(int(first[1]) * int(first[2])),
        "packs": f"{first[1]}, since it counts in packs",
    }
    is_multiplied = (
        ledger.ask(book.key, "packs in quantities", text, options, reach=WHOLE_COLUMN) == "multiply"
    )
    rows = [list(cells) for cells in book.sheet.rows]
    for (row, column), match in found.items():
        rows[row][column.place] = float(match[1]) * (float(match[2]) if is_multiplied else 1)
    return replace(book, sheet=replace(book.sheet, rows=rows))


def with_a_quantity(book: Table, ledger: Ledger) -> Table:
    """Ask about the unknown amounts of a book without quantities, which may be those of several sizes."""
    if book.having("quantity", "quantity of", "quantity on", "remaining"):
        return book
    amounts = [column for column in book.having("skip") if _holds_amounts(book, column)]
    if not amounts:
        return book
    options = {column.title: f"{column.title} is the quantity" for column in amounts}
    if len(amounts) > 1:
        options = {"sum": "They add up to the quantity", **options}
    titles = few_of([column.title for column in amounts])
    text = f"{book.name} has no plain quantity, but has {titles}. What is ordered?"
    answer = ledger.ask(book.key, "quantity", text, options | {"one": "One unit of each"}, reach=WHOLE_COLUMN)
    parts = [column for column in amounts if answer in ("sum", column.title)]
    if not parts:
        return book
    width = len(book.columns)
    rows: list[Sequence[Cell]] = [(*book.sheet.rows[0], "Quantity")]
    rows += [
        (*cells, sum(size_of(cells[part.place]) or 0.0 for part in parts)) for cells in book.sheet.rows[1:]
    ]
    unread = {f"{book.column_name(part)}." for part in parts}
    ledger.left_out = [line for line in ledger.left_out if line not in unread]
    ledger.guesses.append(f"{book.name}: the quantity is {' plus '.join(part.title for part in parts)}.")

    def origin(row: int, column: Column) -> Origin:
        return book, row, parts[0] if column.place == width else column

    numbers = [*book.sheet.column_numbers, book.sheet.column_numbers[parts[0].place]]
    sheet = replace(book.sheet, rows=rows, column_numbers=numbers)
    columns = [*book.columns, Column(width, heading_of("Quantity"), "quantity")]
    return rearranged(book, origin, sheet=sheet, columns=columns)


def _holds_amounts(book: Table, column: Column) -> bool:
    heading = column.heading
    is_other = heading.currency or heading.is_percent or heading.has("aside", "measure", "sequence")
    if (
        is_other
        or column.is_chosen
        or column.reasons
        or (len(heading.text) > 1 and says(heading.text, *_NO_AMOUNTS))
    ):
        return False
    cells = [cell for row in book.rows("entry") if (cell := book.sheet.rows[row][column.place]) != ""]
    if heading.has("code") and _look_like_codes(cells):
        return False
    return any(map(is_figure, cells)) and all(is_figure(cell) or says_nothing(cell) for cell in cells)


def _look_like_codes(cells: list[Cell]) -> bool:
    """Return whether numbers are long and all of one length. Under "No." any others may be counts."""
    lengths = {len(text_of(cell)) for cell in cells}
    return len(lengths) == 1 and min(lengths) >= _SHORTEST_CODE
