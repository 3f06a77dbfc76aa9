"""Columns of an order book that no rule has read, and that may yet change the plan."""

from dataclasses import replace
from math import isclose

from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.books import rearranged
from goalprog.importing.week.lines import Line, listed_lines
from goalprog.importing.week.words import says
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import few_of

_COSTS = {"cost": "Yes, take it off the price", "skip": "No, leave it out"}
_ALL = "all"
_MOST_SITES = 8
# Rounding and small discounts keep a line's value within this share of its quantity times its price.
_SLACK = 0.1


def with_unnamed_costs(book: Table, assembly: Assembly) -> Table:
    """Return the book once the user has said which of its unread figures are costs, such as "Powder/pc"."""
    if not book.having("price", "value") or assembly.items.series("cost", "income"):
        return book
    ledger, columns = assembly.ledger, list(book.columns)
    doubtful = [column for column in book.having("skip") if _may_be_a_cost(book, column)]
    doubtful += [column for column in book.having("value") if _falls_short_of_the_price(book, column)]
    for column in doubtful:
        place = book.column_name(column)
        text = f"{place}: is this a cost?"
        answer = ledger.ask(book.key, f"cost {column.title}", text, _COSTS, reach=WHOLE_COLUMN)
        columns[column.place] = replace(column, meaning=answer)
        if answer == "cost":
            ledger.left_out = [line for line in ledger.left_out if line != f"{place}."]
        elif column.meaning == "value":
            ledger.left_out.append(f"{place}: as you chose.")
    if columns == list(book.columns):
        return book
    return rearranged(book, lambda row, column: (book, row, column), columns=columns)


def _may_be_a_cost(book: Table, column: Column) -> bool:
    """Return whether it has figures below the prices, and its heading does not say that they are no money."""
    heading = column.heading
    is_other = heading.has("measure", "aside", "tax", "code", "quantity", "sequence", "price", "total")
    is_other |= heading.unit not in ("", "pcs") or heading.is_percent
    is_other |= says(heading.text, "priority", "line", "week", "worth", "extra_charge", "gross", "listed")
    is_for_each = says(heading.text, "each") or heading.per_unit or heading.currency or heading.has("expense")
    if column.is_chosen or is_other or not (is_for_each or book.having("time", "rate")):
        return False
    price = book.having("price", "value")[0]
    rows = [book.sheet.rows[row] for row in book.rows("entry")[:ROWS_SAMPLED]]
    pairs = [
        (size_of(cells[column.place]) or 0, size_of(cells[price.place]) or 0)
        for cells in rows
        if cells[column.place] != "" and is_figure(cells[column.place])
    ]
    return 2 * sum(0 < own < charged for own, charged in pairs) > len(pairs)


def _falls_short_of_the_price(book: Table, column: Column) -> bool:
    """Return whether money that was taken for the lines' values is too little to be quantity times price."""
    is_named = says(column.heading.text, "worth", "net")
    if column.is_chosen or is_named or not book.having("price") or book.having("base", "discount"):
        return False
    price = book.having("price")[0]
    quantities = book.having("remaining") or book.having("quantity")
    factors = []
    for row in book.rows("entry")[:ROWS_SAMPLED]:
        cells = book.sheet.rows[row]
        value, charged = size_of(cells[column.place]), size_of(cells[price.place])
        quantity = size_of(cells[quantities[0].place]) if quantities else 1
        if value and charged and quantity:
            factors.append(quantity * charged / price.heading.count / value)
    # One round factor on every line shows a price for 100 or 1000, which has a question of its own.
    if any(all(isclose(factor, count, rel_tol=_SLACK) for factor in factors) for count in (100, 1000)):
        return False
    return 2 * sum(factor > 1 + _SLACK for factor in factors) > len(factors)


def of_own_site(lines: list[Line], book: Table, ledger: Ledger) -> list[Line]:
    """Return the lines of the site that the user plans, if the book has those of several."""
    for column in book.having("skip"):
        heading = column.heading.text
        if column.is_chosen or not says(heading, "site") or says(heading, "customer", "due", "to", "contact"):
            continue
        texts = {
            line: book.text(line.row, column) or book.text(line.first_row or line.row, column)
            for line in lines
        }
        sites = {loosely(text): text for text in texts.values() if text}
        if not 1 < len(sites) <= _MOST_SITES:
            continue
        options = {name: f"Only {name}" for name in sites.values()} | {_ALL: "All of them"}
        if not book.having("customer") and 2 * len(sites) > len(lines):
            # With a site for nearly every order, these are more likely to be where the goods go.
            options = {_ALL: options[_ALL], **options}
        text = (
            f"{book.column_name(column)} has {few_of(list(sites.values()))}. Whose orders are planned here?"
        )
        answer = ledger.ask("", "site", text, options, reach=WHOLE_TABLE, key=f"{book.key}?site")
        if answer == _ALL:
            return lines
        # A line that names no site is kept, since nothing says that it is made elsewhere.
        others = {line: None for line, text in texts.items() if text and loosely(text) != loosely(answer)}
        labels = listed_lines([line.label for line in others])
        ledger.left_out.append(book.within(f"Orders {labels}: they are not made at {answer}."))
        return [line for line in lines if line not in others]
    return lines
