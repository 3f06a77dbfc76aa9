"""Reading and changing one figure of one order, and adding an order."""

from dataclasses import replace

from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import ready_dates
from goalprog.project import Project
from goalprog.tables.columns import Key
from goalprog.tables.draft import Entry, free_name, shortened
from goalprog.tables.editing import with_cell, with_row, without_row
from goalprog.whatif.moments import moment_entry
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
# Once work on an order has begun, only these of its figures can change.
KINDS_OF_BEGUN_ORDER = ("due", "order price")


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
        entry = moment_entry(value, project.units, is_due=kind == "due")
    return replace(project, draft=with_cell(project.draft, Key(ORDER_COLUMNS[kind], "orders"), row, entry))


def with_order_date(project: Project, kind: str, name: str, date: str) -> Project:
    """Return the project with an order's due date or release, which may lie in closed hours."""
    row = project.draft.names("orders").index(name)
    return replace(project, draft=with_cell(project.draft, Key(ORDER_COLUMNS[kind], "orders"), row, date))


def delays_needed(project: Project, plan: Plan) -> dict[str, float]:
    """Return by how much working time each late order's due date must move for this plan to keep it."""
    ready_at = ready_dates(project.shop, plan, project.units)
    delays = {}
    for order, result in zip(project.shop.orders, plan.orders, strict=True):
        if not result.late or result.ready is None:
            continue
        delays[order.name] = result.ready - order.due
        if ready_at.get(order.name) != project.units.moment(result.ready):
            # It is ready in closed hours, so only a time after the next opening keeps it.
            delays[order.name] += project.shop.hours.least_lateness
    return delays


def with_new_order(project: Project, product: str, quantity: float, due: float | str | None) -> Project:
    """Return the project with one more firm order, at the product's price. A quantity of 0 adds none."""
    if quantity == 0:
        return project
    name = free_name(f"New {shortened(product)}", list(project.draft.names("orders")))
    cells: dict[str, Entry] = {"order": name, "product": product, "quantity": quantity}
    if isinstance(due, str):
        cells["due"] = due
    elif due is not None:
        cells["due"] = moment_entry(due, project.units, is_due=True)
    return replace(project, draft=with_row(project.draft, "orders", cells))
