"""How the open lines of the order books become the plant's orders, or else its products' demand."""

from collections import defaultdict
from difflib import get_close_matches

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.cells import Cells, Figure, added
from goalprog.importing.plant.items import EARNINGS, Item
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.amendments import with_a_quantity, with_amendments, with_quantities_multiplied
from goalprog.importing.week.books import with_a_row_for_each_date, with_details
from goalprog.importing.week.elsewhere import without_what_is_made
from goalprog.importing.week.free_goods import add_free_goods
from goalprog.importing.week.jobs import share_out_job_times, with_own_work
from goalprog.importing.week.legends import legend_in
from goalprog.importing.week.lines import Line, listed_lines, open_lines, order_names, scaled
from goalprog.importing.week.old_lines import with_reductions, without_the_past, without_the_replaced
from goalprog.importing.week.order_rules import DETAILS, ORDERS
from goalprog.importing.week.packs import settle_units
from goalprog.importing.week.sections import with_dates_of_sections
from goalprog.importing.week.statuses import Statuses
from goalprog.importing.week.unread_columns import of_own_site, with_unnamed_costs
from goalprog.importing.week.words import says
from goalprog.tables.columns import Key
from goalprog.tables.draft import Entry
from goalprog.tables.text import named, shortened
from goalprog.tables.vocabulary import unmarked

# Only a table of orders can hold these. Without them, one table can hold the plant.
_OF_SINGLE_ORDERS = ("due", "release", "price", "value", "income", "discount", "extra", "time", "rate")
_ROWS_SAMPLED = 40
_MOST_MISSPELT = 3
_AS_DEMAND = {
    "max": "Make at most these",
    "min": "Make at least these",
    "both": "Make exactly these",
    "orders": "Make each order as a lot of its own",
}
_DUE_DATES = {"orders": "Yes, each is an order with that date", "skip": "No, leave the dates out"}
_WITHOUT_ORDERS = {"yes": "Yes, leave this table out", "no": "No, some of its orders should count"}
_BESIDE_DEMAND = {
    "within": "The demand includes the orders",
    "beside": "The demand comes on top of the orders",
    "orders": "Make only the orders",
}


def read_orders(assembly: Assembly) -> None:
    """Find the open lines of all order books and their products, and settle what else may be made."""
    books = [_whole_book(table, assembly) for table in assembly.tables if table.kind == ORDERS]
    lines = [line for book in books for line in _lines_with_products(book, assembly)]
    if not books:
        assembly.order_lines = _dated_demand(assembly)
        return
    start = assembly.calendar.start if assembly.calendar else None
    lines = without_the_replaced(lines, assembly.ledger)
    lines = with_reductions(without_the_past(lines, start, assembly.ledger), assembly.ledger)
    for table in assembly.items.rows:
        for column in table.having("due"):
            assembly.ledger.left_out.append(
                f"{table.column_name(column)}: the orders' own dates count instead."
            )
    if not lines and assembly.amounts.get("max") and assembly.items.series(*EARNINGS):
        text = f"{books[0].name}: no order is open for a product that has times. Plan by the demand alone?"
        if assembly.ledger.ask(books[0].key, "no orders", text, _WITHOUT_ORDERS) == "yes":
            assembly.ledger.left_out += [f"{book.name}: none of its orders is open." for book in books]
            return
    if not lines:
        assembly.ledger.obstacles.append(f"{books[0].name}: no order is open for a product that has times.")
        assembly.needs_income = False
        return
    settle_units(lines, assembly)
    add_free_goods(lines, assembly.ledger)
    if _are_only_demand(lines, assembly) and _took_as_demand(lines, assembly):
        return
    assembly.needs_income = False
    assembly.order_lines = without_what_is_made(lines, assembly)
    if not assembly.order_lines:
        assembly.ledger.obstacles.append(f"{books[0].name}: nothing is left to make for any order.")
    _settle_demand(lines, assembly)


def _whole_book(table: Table, assembly: Assembly) -> Table:
    """Return a book with a row for each line, and with what the tables of details say of each."""
    book = with_a_quantity(with_amendments(table), assembly.ledger)
    book = with_quantities_multiplied(book, assembly.ledger)
    for details in assembly.tables:
        if details.kind == DETAILS:
            book = with_details(book, details, assembly.items.directory, assembly.ledger)
    book = with_dates_of_sections(with_a_row_for_each_date(book), assembly.ledger)
    book = with_unnamed_costs(book, assembly)
    if book is not table:
        assembly.items.cells[book] = Cells(book, assembly.ledger)
    return book


def _dated_demand(assembly: Assembly) -> list[Line]:
    """Return an order for each product that has a due date beside its demand, if the user wants that."""
    least, most = (assembly.amounts.setdefault(kind, {}) for kind in ("min", "max"))
    for table, rows in assembly.items.rows.items():
        for column in table.having("due")[:1]:
            text = f"{table.column_name(column)}: must each product's demand be made by then?"
            if not (least or most) or assembly.ledger.ask(table.key, "due dates", text, _DUE_DATES) == "skip":
                assembly.ledger.left_out.append(
                    f"{table.column_name(column)}: no orders are made of these dates."
                )
                continue
            lines = []
            amounts = dict(least or most)
            for row, item in rows.items():
                if table.text(row, column) and (quantity := _number(amounts.pop(item, None))):
                    cells = assembly.items.cells[table]
                    lines.append(Line(table, cells, row, item.name, quantity, quantity, False, item))
                    least.pop(item, None)
                    most[item] = Figure(max(0.0, _number(most.get(item)) - quantity))
            assembly.needs_income = not lines
            return lines
    return []


def _lines_with_products(book: Table, assembly: Assembly) -> list[Line]:
    items, ledger = assembly.items, assembly.ledger
    is_only_book = sum(table.kind == ORDERS for table in assembly.tables) == 1
    statuses = Statuses(book, ledger, is_only_book, legend_in(assembly.sources))
    lines = of_own_site(open_lines(book, items.cells[book], statuses, ledger), book, ledger)
    has_routings = any(table.having("time", "rate") for table in items.rows)
    if lines and book.having("time", "rate") and not has_routings:
        return with_own_work(lines, assembly)
    for column in book.having("time", "rate", "setup", "station", "sequence"):
        ledger.left_out.append(f"{book.column_name(column)}: the products' own routings count instead.")
    for column in book.having("entered"):
        ledger.left_out.append(f"{book.column_name(column)}: the plan does not depend on it.")
    unnamed = _column_of_products(book, assembly)
    known: dict[tuple[str, ...], Item | None] = {}
    by_number = []
    for line in lines:
        texts = line.texts("product") or [book.text(line.row, column) for column in unnamed]
        names = tuple(unmarked(text) for text in texts if text)
        if names not in known:
            known[names] = items.directory.find(*names)
        line.item = known[names]
        if not line.item and line.number:
            line.item = items.directory.find(line.number)
            by_number.append(line)
    share_out_job_times(by_number, assembly)
    _settle_misspellings([line for line in lines if not line.item], assembly)
    if len(by_number) < len(lines) and not book.having("quantity", "quantity of", "remaining"):
        ledger.warnings.append(f"{book.name}: no column has the quantities, so each order is for one unit.")
    if strangers := [named(line.label, line.text("product")) for line in lines if not line.item]:
        ledger.warnings.append(
            book.within(f"Orders {listed_lines(strangers)}: left out, since no table has such a product.")
        )
    return [line for line in lines if line.item]


def _settle_misspellings(strangers: list[Line], assembly: Assembly) -> None:
    """Ask about the few unknown products whose names are close to those of known ones."""
    texts = dict.fromkeys(line.text("product") for line in strangers)
    if not texts or len(texts) > _MOST_MISSPELT:
        return
    known = {name: item for item in assembly.items.all for name in (item.name, item.code) if name}
    for text in texts:
        if not (close := get_close_matches(text, known)):
            continue
        book = strangers[0].table
        question = f"{book.name}: no table has the product '{shortened(text)}'. Which one is meant?"
        options = {name: name for name in close} | {"skip": "None, so leave its orders out"}
        item = known.get(assembly.ledger.ask(book.key, f"product {shortened(text)}", question, options))
        for line in strangers:
            if line.text("product") == text:
                line.item = item


def _column_of_products(book: Table, assembly: Assembly) -> list[Column]:
    """Return the column that was not understood, and yet names a product in most of its rows."""
    rows = book.rows("entry")[:_ROWS_SAMPLED]
    for column in book.having("skip"):
        found = sum(assembly.items.directory.find(book.text(row, column)) is not None for row in rows)
        if 2 * found > len(rows) and not column.is_chosen:
            return [column]
    return []


def _totals(lines: list[Line]) -> dict[Item, Figure]:
    quantities = defaultdict(list)
    for line in lines:
        if line.item:
            quantities[line.item].append(line.quantity)
    return {item: Figure(added(amounts)) for item, amounts in quantities.items()}


def _are_only_demand(lines: list[Line], assembly: Assembly) -> bool:
    has_incomes = bool(assembly.items.series(*EARNINGS))
    books = {line.table for line in lines}
    is_plain = not any(book.having(*_OF_SINGLE_ORDERS) for book in books)
    return has_incomes and is_plain and not any(line.is_quote for line in lines)


def _took_as_demand(lines: list[Line], assembly: Assembly) -> bool:
    """Add up each product's orders as its least or its most, unless the user wants them kept apart."""
    book = lines[0].table
    columns = book.having("quantity", "remaining")
    if not columns:
        return False
    least, most = (assembly.amounts.setdefault(kind, {}) for kind in ("min", "max"))
    likely = "max"
    if most:
        likely = "min"
    elif book.having("status"):
        likely = "both"
    text = f"{book.column_name(columns[0])}: must these orders be made?"
    answer = assembly.ledger.ask(book.key, columns[0].heading.text, text, _AS_DEMAND, likely)
    if answer == "orders":
        return False
    totals = _totals(lines)
    if answer in ("min", "both"):
        for item, total in totals.items():
            if _number(total) >= _number(least.get(item)):
                least[item] = total
    if answer in ("max", "both"):
        most |= {item: totals.get(item, Figure(0.0)) for item in assembly.items.all}
        cause = f"{book.column_name(columns[0])} has no open order"
        assembly.ledger.unlisted += [(item.name, cause) for item in assembly.items.all if item not in totals]
    return True


def _number(figure: Figure | None) -> float:
    if figure is None or isinstance(figure.value, str):
        return 0.0
    return figure.value


def _settle_demand(lines: list[Line], assembly: Assembly) -> None:
    """Leave each product's min and max with what is to be made beside its orders."""
    least, most = (assembly.amounts.setdefault(kind, {}) for kind in ("min", "max"))
    totals = _totals([line for line in lines if not line.is_quote])
    if least and all(_number(figure) == _number(totals.get(item)) for item, figure in least.items()):
        assembly.ledger.guesses.append(
            "The products' least amounts are the sums of their orders, and count once."
        )
        least.clear()
    if not any(map(_number, [*least.values(), *most.values()])):
        assembly.ledger.guesses.append("Only the orders are made, since no table states any further demand.")
        return
    names = " and ".join(dict.fromkeys(series.title for series in assembly.items.series("min", "max")[:2]))
    text = f"Beside the orders, the products have a demand ({names}). Does that include the orders?"
    options = _BESIDE_DEMAND
    headings = [series.column.heading for series in assembly.items.series("min", "max")]
    if all(
        heading.name and not heading.has("demand", "order", "firm", "period", "month") for heading in headings
    ):
        # A heading such as "Max load" is more likely to describe the product.
        options = {"orders": options["orders"], **options}
    likely = None
    if headings and all(says(heading.text, "on_top") for heading in headings):
        likely = "beside"
    answer = assembly.ledger.ask("", "demand", text, options, likely, reach=WHOLE_COLUMN)
    for figures in (least, most):
        if answer == "orders":
            figures.clear()
        for item, figure in figures.items():
            if answer == "within" and not isinstance(figure.value, str):
                figures[item] = Figure(max(0.0, figure.value - _number(totals.get(item))))


def write_orders(assembly: Assembly) -> None:
    """Add the table of orders, without its money and its dates."""
    names = dict(zip(assembly.products, assembly.columns[Key("product")], strict=True))
    if unplanned := [line.label for line in assembly.order_lines if line.item not in names]:
        assembly.ledger.warnings.append(f"Orders {listed_lines(unplanned)}: left out, as their products are.")
    lines = assembly.order_lines = [line for line in assembly.order_lines if line.item in names]
    if not lines:
        return
    assembly.columns[Key("order", "orders")] = [*order_names(lines)]
    assembly.columns[Key("product", "orders")] = [names[line.item] for line in lines if line.item]
    assembly.columns[Key("quantity", "orders")] = [scaled(line.quantity, 1) for line in lines]
    add_order_column(assembly, "firm", ["no" if line.is_quote else None for line in lines])
    add_order_column(assembly, "customer", [line.text("customer") or None for line in lines])


def add_order_column(assembly: Assembly, kind: str, entries: list[Entry]) -> None:
    """Add a column to the table of orders, unless it is empty."""
    if any(entry is not None for entry in entries):
        assembly.columns[Key(kind, "orders")] = entries
