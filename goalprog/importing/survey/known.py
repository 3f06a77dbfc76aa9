"""The names of products, machines and materials that one pass over the tables has found."""

from collections.abc import Sequence

from goalprog.importing.headings import heading_of
from goalprog.importing.names import Directory, loosely, singular
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_word
from goalprog.importing.survey.clues import Known
from goalprog.importing.survey.ordered import is_turned_wrongly, linked_products, lists_what_is_ordered
from goalprog.importing.survey.proper_names import could_mislead
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time
from goalprog.importing.week.price_bases import prices_charged
from goalprog.importing.week.words import says
from goalprog.reading.sheet import text_of

MOST_LIMIT_ROWS = 2000
_FIRST_COLUMNS = 8


def known_from(tables: Sequence[Table], before: Known) -> Known:
    """Return what these tables name. `before` is what was known when they were read."""
    known = Known(is_settled=bool(before.meanings))
    linked = linked_products(tables)
    # A product that is called "Price tag" does not make its row a column of prices.
    tables = [table for table in tables if not is_turned_wrongly(table, linked)]
    of_products = [table for table in tables if table.kind == "products"]
    listing = [table for table in of_products if table.having(*EARNINGS)]
    # Beside a named price, a bare sum of money such as "£ per tonne" does not make a list of products.
    named = [table for table in listing if any(map(is_named_earning, table.having(*EARNINGS)))]
    listing = named or listing
    for table in [] if named else _priced_materials(tables, listing):
        listing = [other for other in listing if other is not table]
        for name in _column_texts(table, 0):
            known.materials.add(loosely(name), [name])
    known.has_named_earnings = bool(named)
    known.has_price_list = any(_is_price_list(table, of_products) for table in listing)
    known.has_list_prices = not all(map(_names_customers, named))
    known.has_further_tables = any(table.kind not in ("products", "limits", "skip") for table in tables)
    if any(lists_what_is_ordered(table, tables) for table in listing):
        linked = list(before.linked)
    known.linked = linked
    for name in linked:
        known.products.add(loosely(name), [name])
        known.ordered.add(loosely(name), [name])
    # A jobbing shop keeps its routings by the numbers of its orders.
    naming = ("product", "code") if linked else ("product", "code", "order")
    for table in listing or [table for table in tables if table.kind in ("products", "orders")]:
        _add_names(known.products, table, *naming)
    for table in of_products:
        known.meanings |= {column.meaning for column in table.columns}
        _add_resources(known, table)
    for table in tables:
        if table.kind == "limits":
            _add_limits(known, table)
        for column in table.having("station") * (table.kind == "shifts"):
            names = (name for name in _names(table, column) if could_mislead(heading_of(name)))
            known.misleading.update(map(loosely, names))
        # In an early pass, materials with delivery dates may pass for orders, but they have no customers.
        if table.kind == "orders" and table.having("order", "customer"):
            _add_names(known.ordered, table, "product")
        if table.kind in ("orders", "order details") and table.having("order", "customer", "from quantity"):
            for name, price in prices_charged(table):
                known.charged[name] = max(price, known.charged.get(name, 0))
        if table.kind == "orders" and table.having("quantity", "quantity of", "quantity on", "remaining"):
            _add_names(known.orders, table, "order")
        if table.kind in ("orders", "order details") and table.having("order", "quantity", "remaining"):
            _add_names(known.customers, table, "customer")
    return known


def _is_price_list(table: Table, of_products: Sequence[Table]) -> bool:
    """Return whether it is called a price list, and has one sum of money for another table's products."""
    is_called_so = any(
        title.has("price") and not title.has("purchase", "material", "cost") for title in table.titles
    )
    names = _column_texts(table, 0)
    others = (other for other in of_products if other is not table)
    is_for_them = any(_are_mostly_in(names, _column_texts(other, 0)) for other in others)
    return is_called_so and is_for_them and len(table.having("price", "cost")) == 1


def _names_customers(table: Table) -> bool:
    return any(says(column.heading.text, "customer") for column in table.having("skip", "product", "code"))


def _add_names(directory: Directory[str], table: Table, *meanings: str) -> None:
    for column in table.having(*meanings):
        for name in _names(table, column):
            directory.add(loosely(name), [name])


def _priced_materials(tables: Sequence[Table], listing: Sequence[Table]) -> list[Table]:
    """Return the tables with prices by a measure, whose names another table gives to each listed product."""
    found = []
    for table in tables:
        headings = [
            heading_of(text_of(cell)) for row in table.sheet.rows[:1] for cell in row[:_FIRST_COLUMNS]
        ]
        if not any(it.currency and it.per_unit and not is_time(it.per_unit) for it in headings):
            continue
        names = _column_texts(table, 0)
        products = {name for other in listing if other is not table for name in _column_texts(other, 0)}
        recipes = [other for other in tables if _are_mostly_in(_column_texts(other, 0), products)]
        if names.isdisjoint(products) and any(
            _are_mostly_in(_column_texts(recipe, place), names)
            for recipe in recipes
            for place in range(1, _FIRST_COLUMNS)
        ):
            found.append(table)
    return found


def _column_texts(table: Table, place: int) -> set[str]:
    cells = (cell for row in table.sheet.rows[1:ROWS_SAMPLED] for cell in row[place : place + 1])
    return {text_of(cell) for cell in cells if is_word(cell)}


def _are_mostly_in(names: set[str], others: set[str]) -> bool:
    return 2 * len(names & others) > len(names)


def is_named_earning(column: Column) -> bool:
    """Return whether a column is called a price or a margin, and is not just some sum of money."""
    return column.is_chosen or column.heading.has("price", "income", "revenue", "markup")


def _names(table: Table, column: Column) -> set[str]:
    cells = {table.sheet.rows[row][column.place] for row in table.rows("entry")}
    return set(map(text_of, cells - {""}))


def _add_resources(known: Known, table: Table) -> None:
    for directory, naming, wide in (
        (known.machines, "station", ("time", "rate")),
        (known.materials, "material", ("use",)),
    ):
        names = {name for column in table.having(naming) for name in _names(table, column)}
        if not table.having(naming):
            names = {column.heading.text for column in table.having(*wide)}
        for name in names:
            directory.add(loosely(name), [name])


def lists_only_machines(table: Table) -> bool:
    """Return whether each row of limits is a machine. Among "Saw hours", one without hours need not be."""
    if not table.having("station") or table.having("station")[0].heading.has("station"):
        return bool(table.having("station"))
    return not any(heading_of(table.label(row)).is_timed for row in table.rows("entry")[:MOST_LIMIT_ROWS])


def _add_limits(known: Known, table: Table) -> None:
    units = [column.heading.unit for column in table.having("available")]
    is_all_machines = lists_only_machines(table)
    # Under "Constraint" or "Item", a row such as "Max tables" means what it says.
    is_a_list_of_things = any(
        it.heading.has("station", "material") for it in table.having("station", "material")
    )
    for row in table.rows("entry")[:MOST_LIMIT_ROWS]:
        names = [
            name
            for column in table.having("station", "material", "code")
            if (name := table.text(row, column))
        ]
        if not names:
            continue
        label = heading_of(names[0])
        stated = [heading_of(f"({table.text(row, column)})").unit for column in table.having("unit")]
        unit = next(filter(None, [*stated, label.unit, *units]), "")
        if (
            table.having("available")
            and not table.having("available")[0].heading.text
            and (label.has("price", "cost") or (label.currency and label.per_unit))
        ):
            continue
        kind = ""
        if label.currency or label.has("budget"):
            kind = "money"
        elif is_time(unit) or (is_all_machines and not unit):
            kind = "time"
        elif unit:
            kind = "use"
        known.limited.add((loosely(names[0]), kind), names)
        known.counted_in |= {singular(table.text(row, column)) for column in table.having("unit")}
        if kind in ("time", "use") and is_a_list_of_things and could_mislead(label):
            known.misleading.add(loosely(names[0]))
