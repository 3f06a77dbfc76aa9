"""Reading and changing one figure of one order, and adding an order."""

from dataclasses import replace

from goalprog.project import Project
from goalprog.tables.columns import Key
from goalprog.tables.draft import Entry, free_name, shortened
from goalprog.tables.editing import with_cell, with_row, without_row
from goalprog.tables.moments import working_time
from goalprog.tables.units import Units
from models.errors import InputError

# For each kind of lever on one order, its column in the order book.
ORDER_COLUMNS = {
    "due": "due",
    "release": "release",
    "quantity": "quantity",
    "firm": "firm",
    "order price": "price",
}
NEW_ORDER = "new order"


def order_figure(project: Project, kind: str, name: str) -> float:
    """Return one figure of an order. Firm is 1 and a quote 0, and no due date is an infinite one."""
    shop = project.shop
    order = next(order for order in shop.orders if order.name == name)
    usual_price = shop.products[shop.product_numbers[order.product]].income
    figures = {
        "due": order.due,
        "release": order.release,
        "quantity": order.quantity,
        "firm": float(order.is_firm),
        "order price": usual_price if order.price is None else order.price,
    }
    return figures[kind]


def with_order_figure(project: Project, kind: str, name: str, value: float) -> Project:
    """Return the project with one figure of an order changed. A quantity of 0 drops the order."""
    if value == order_figure(project, kind, name):
        return project
    row = project.draft.names("orders").index(name)
    if kind == "quantity" and value == 0:
        # A goal on the order's lateness goes with it.
        return replace(project, draft=without_row(project.draft, "orders", row)).solvable

    entry: Entry = value
    if kind == "firm":
        if value not in (0, 1):
            raise InputError("Write 1 for a firm order, or 0 for a quote.")
        entry = "yes" if value else "no"
    elif kind in ("due", "release"):
        entry = _moment_entry(value, project.units, is_due=kind == "due")
    return replace(project, draft=with_cell(project.draft, Key(ORDER_COLUMNS[kind], "orders"), row, entry))


def with_new_order(project: Project, product: str, quantity: float, due: float | None) -> Project:
    """Return the project with one more firm order, at the product's price. A quantity of 0 adds none."""
    if quantity == 0:
        return project
    name = free_name(f"New {shortened(product)}", list(project.draft.names("orders")))
    cells: dict[str, Entry] = {"order": name, "product": product, "quantity": quantity}
    if due is not None:
        cells["due"] = _moment_entry(due, project.units, is_due=True)
    return replace(project, draft=with_row(project.draft, "orders", cells))


def _moment_entry(time: float, units: Units, is_due: bool) -> Entry:
    """Return a working time as a date if one stands for just that time, since a scenario shows its cells."""
    moment = units.moment(time, is_start=not is_due) if time >= 0 else None
    if moment:
        text = moment.isoformat(sep=" ", timespec="minutes")
        if working_time(text, units, is_due) == time:
            return text
    return time
