"""What other tables say of the open orders: deliveries, customers' discounts, and finished stock."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.retired import age_of
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.finished_stock import ask_about_stock
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.mentions import amend_by_remarks, without_mentioned
from goalprog.importing.week.order_rules import DELIVERIES
from goalprog.importing.week.price_checks import list_prices
from goalprog.importing.week.words import says
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, share_in, text_of
from goalprog.tables.draft import Entry

_DELIVERED = {"delivered": "Yes, make only the rest", "skip": "No, leave it out"}
_REPEATS = {
    "skip": "The same orders, so leave it out",
    "delivered": "What has been delivered of them",
    "more": "Further lines, which are made too",
}
_DOUBLES = {"last": "Only the last of each", "all": "All of them"}
_DISCOUNTS = {"discount": "Yes, take it off", "skip": "No, leave it out"}


class _Found(NamedTuple):
    """A figure in another table, with the loose spelling of the name in its row."""

    name: str
    cell: Cell
    row: int


def _without_repeats(lines: list[Line], assembly: Assembly) -> list[Line]:
    """Ask about a second table with the same orders in it, which may be a copy or a log of deliveries."""
    books = list(dict.fromkeys(line.table for line in lines))
    # The book proper is the one that says when its orders are due, and how they stand.
    books.sort(key=lambda book: -len(book.having("due", "status", "customer")))
    known: dict[tuple[str, object], Line] = {}
    for book in books:
        own = [line for line in lines if line.table is book]
        repeats = {line: known[key] for line in own if (key := (line.number, line.item)) in known}
        answer = "more"
        if repeats:
            labels = listed_lines([line.label for line in repeats])
            text = f"{book.name} has orders {labels} again. What does it hold?"
            answer = assembly.ledger.ask(book.key, "repeated orders", text, _REPEATS, reach=WHOLE_COLUMN)
        if answer == "more":
            known |= {(line.number, line.item): line for line in own if line.number}
            continue
        lines = [line for line in lines if line.table is not book]
        if answer == "skip":
            assembly.ledger.left_out.append(f"{book.name}: it repeats other orders.")
            continue
        for repeat, line in repeats.items():
            if not isinstance(repeat.quantity, str):
                _take_off(repeat.quantity, line)
    return lines


def _without_doubles(lines: list[Line], assembly: Assembly) -> list[Line]:
    """Ask about lines of one book with the same order, line, product and date, of which one may be stale."""
    alike = defaultdict(list)
    for line in lines:
        # Lines that differ in another text, such as a colour or an address, are not the same.
        texts = [
            column
            for column in line.table.having("skip")
            if not says(column.heading.text, "revision", "remark")
        ]
        details: tuple[Cell, ...] = (
            line.text("line"),
            line.text("due"),
            line.text("price"),
            *map(line.cell, texts),
        )
        if _revision_of(line, is_of_order=True):
            # An amendment may change the date and the price too.
            details = (line.text("line"),)
        if line.number and not line.product_column:
            alike[line.table, line.number, line.item, details].append(line)
    for group in alike.values():
        group.sort(key=lambda line: age_of(_revision_of(line), ""))
    doubles = [group for group in alike.values() if len(group) > 1 and _may_be_stale(group)]
    if not doubles:
        return lines
    labels = listed_lines([group[0].label for group in doubles])
    text = f"Orders {labels} have the same line more than once. Which lines count?"
    if assembly.ledger.ask("", "double lines", text, _DOUBLES) == "all":
        return lines
    assembly.ledger.left_out.append(f"Orders {labels}: all but the last of each line that is repeated.")
    stale = {line for group in doubles for line in _stale_among(group)}
    return [line for line in lines if line not in stale]


def _revision_of(line: Line, is_of_order: bool = False) -> str:
    """Return a line's revision. A bare "Rev" may also be that of the drawing."""
    for column in line.table.having("skip"):
        heading = column.heading.text
        if says(heading, "amendment") or (
            says(heading, "revision") and (says(heading, "order", "theirs") or not is_of_order)
        ):
            return line.table.text(line.row, column) or "0"
    return ""


def _stale_among(lines: list[Line]) -> list[Line]:
    """Return all but the last line, or all but those of the order's last revision."""
    if latest := _revision_of(lines[-1], is_of_order=True):
        return [line for line in lines if _revision_of(line, is_of_order=True) != latest]
    return lines[:-1]


def _may_be_stale(lines: list[Line]) -> bool:
    if _revision_of(lines[0], is_of_order=True):
        return bool(_stale_among(lines))
    has_revisions = any(says(column.heading.text, "revision") for column in lines[0].table.columns)
    return has_revisions or bool(lines[0].text("line")) or len({line.ordered for line in lines}) == 1


def without_what_is_made(lines: list[Line], assembly: Assembly) -> list[Line]:
    """Return the lines, less the deliveries and the finished stock that the user wants taken off."""
    lines = _without_doubles(_without_repeats(lines, assembly), assembly)
    _take_off_deliveries(lines, assembly)
    lines = without_mentioned(lines, assembly)
    amend_by_remarks(lines, assembly)
    _take_off_stock(lines, assembly)
    if covered := [line.label for line in lines if not line.quantity]:
        assembly.ledger.left_out.append(f"Orders {listed_lines(covered)}: nothing is left to make.")
    return [line for line in lines if line.quantity]


def figures_by_name(
    names: set[str], topic: str, assembly: Assembly
) -> Iterator[tuple[Table, str, list[_Found]]]:
    """Yield each heading of a topic in another table whose rows have these names, with its figures."""
    for table in assembly.tables:
        is_unread = table.kind in ("skip", "limits") and not table.is_chosen
        if not (is_unread or table.kind == DELIVERIES) or len(table.sheet.rows) < 2:
            continue
        columns = [(text_of(cells[0]), cells[1:]) for cells in table.sheet.columns]
        keys = ([loosely(text_of(cell)) for cell in cells] for _, cells in columns)
        own_names = next((key for key in keys if names.intersection(key) - {""}), [])
        for heading, cells in columns:
            if not says(heading, topic) or says(heading, "date", "worth", "reference"):
                continue
            found = map(_Found, own_names, cells, count(1))
            if figures := [one for one in found if one.name in names and size_of(one.cell)]:
                yield table, heading, figures


def _take_off_deliveries(lines: list[Line], assembly: Assembly) -> None:
    if all(line.table.having("delivered", "remaining") for line in lines):
        logs = (table for table in assembly.tables if table.kind == DELIVERIES)
        assembly.ledger.left_out += [f"{log.name}: the orders say themselves what is open." for log in logs]
    by_number = defaultdict(list)
    for line in lines:
        if line.number and not line.table.having("delivered", "remaining"):
            by_number[loosely(line.number)].append(line)
    for table, heading, figures in figures_by_name(set(by_number), "delivered", assembly):
        text = f"{table.name}: is '{heading}' to be taken off the open orders?"
        if assembly.ledger.ask(table.key, heading, text, _DELIVERED, reach=WHOLE_COLUMN) == "skip":
            assembly.ledger.left_out.append(f"{table.name}: as you chose.")
            continue
        assembly.ledger.guesses.append(f"{table.name}: only '{heading}' is used, as what has gone out.")
        for number, cell, row in figures:
            candidates = _lines_meant(by_number[number], table, row, assembly)
            if len({line.item for line in candidates}) > 1:
                assembly.ledger.warnings.append(
                    f"{table.row_name(row)} is left out: it does not say which line of its order it is for."
                )
            elif candidates:
                amount = (size_of(cell) or 0) * candidates[0].unit_size
                for line in candidates:
                    amount = _take_off(amount, line)


def _lines_meant(lines: list[Line], table: Table, row: int, assembly: Assembly) -> list[Line]:
    """Return those lines of an order that a delivery may be for, by the product or the line that it names."""
    for heading, cell in zip(table.sheet.rows[0], table.sheet.rows[row], strict=True):
        text = text_of(cell)
        if says(text_of(heading), "line") and text and lines[0].text("line"):
            lines = [line for line in lines if loosely(line.text("line")) == loosely(text)]
        elif isinstance(cell, str) and (item := assembly.items.directory.find(text)):
            lines = [line for line in lines if line.item is item]
        if not lines:
            break
    return lines


def _take_off(amount: float, line: Line) -> float:
    """Take as much of an amount off a line as it has, and return the rest."""
    if isinstance(line.quantity, str):
        return amount
    taken = min(amount, line.quantity)
    line.quantity = scaled(line.quantity - taken, 1)
    return amount - taken


def _take_off_stock(lines: list[Line], assembly: Assembly) -> None:
    for series in assembly.items.series("available")[:1]:
        stock = {item: figure.number for item, figure in series.figures.items() if figure.number > 0}
        if not any(line.item in stock for line in lines):
            continue
        if ask_about_stock(series.table, series.column, assembly.ledger) == "use":
            for line in lines:
                if line.item and line.item in stock and not line.is_quote:
                    stock[line.item] = _take_off(stock[line.item], line)
                    series.figures.pop(line.item, None)


def less_customers_discounts(assembly: Assembly, prices: list[Entry]) -> list[Entry]:
    """Return the orders' prices, with the discount that a list of customers gives to those without one."""
    lines = assembly.order_lines
    listed = list_prices(assembly)
    customers = {
        place: loosely(line.text("customer"))
        for place, line in enumerate(lines)
        if listed and prices[place] in (None, listed.get(line.item)) and not line.table.having("discount")
    }
    prices = list(prices)
    for table, heading, figures in figures_by_name(set(customers.values()), "discount", assembly):
        text = f"{table.name}: does '{heading}' come off the prices of these customers' orders?"
        if assembly.ledger.ask(table.key, heading, text, _DISCOUNTS, reach=WHOLE_COLUMN) == "skip":
            continue
        assembly.ledger.guesses.append(f"{table.name}: only '{heading}' is used, as a share of the price.")
        shares = shares_of(figures)
        for place, customer in customers.items():
            item = lines[place].item
            if customer in shares and (price := listed.get(item)):
                prices[place] = scaled(price, 1 - shares[customer])
    return prices


def shares_of(figures: list[_Found]) -> dict[str, float]:
    """Return each discount as a share. Plain numbers are percentages, unless all are less than 1."""
    whole = 100
    if all((size_of(cell) or 0) < 1 for _, cell, _ in figures):
        whole = 1
    return {name: share_in(cell) or (size_of(cell) or 0) / whole for name, cell, _ in figures}
