"""Pages to print: one for each machine, one for the orders, and one for the material."""

from pathlib import Path

import jinja2

from goalprog.dates.typed import moment_name
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import finish_date
from goalprog.figures import plain
from goalprog.presentation.floor.changes import Changes
from goalprog.presentation.floor.edition import edition_words, issue_words, on_paper
from goalprog.presentation.floor.machine_page import NO_CALENDAR, machine_pages
from goalprog.presentation.floor.page import Page, RowMarks
from goalprog.presentation.orders import AMOUNT_DIGITS, orders_text, planned_orders, promise_sentence
from goalprog.presentation.sentences import calendar_words
from goalprog.project import Project
from models.plan import ScheduledOperation
from models.tolerances import beyond_rounding

TEMPLATE_FILE = Path(__file__).with_name("sheets.html")
MATERIAL_TITLE = "Material needed"
ORDERS_TITLE = "Orders"


def floor_pages(project: Project, plan: Plan) -> list[Page]:
    """Return the machines' pages, and then any for the orders and the material."""
    project, plan = on_paper(project, plan)
    further_pages = _orders_page(project, plan), _material_page(project, plan)
    return machine_pages(project, plan) + [page for page in further_pages if page.rows]


def sheets_html(project: Project, plan: Plan, pages: list[Page] | None = None) -> bytes:
    """Return an HTML file that prints the given pages, or else all of the plan's pages."""
    project, plan = on_paper(project, plan)
    if pages is None:
        pages = floor_pages(project, plan)
    template = jinja2.Template(TEMPLATE_FILE.read_text("utf-8"), autoescape=True, trim_blocks=True)
    html = template.render(
        plant=project.name,
        has_times=project.units.has_times,
        pages=pages,
        plain_row=RowMarks(),
        names_each_page=project.shop.is_detailed,
        calendar=calendar_words(project.units) or NO_CALENDAR,
        finish=_finish_words(project, plan),
        edition=edition_words(project, plan),
        issued=issue_words(project, plan),
    )
    return html.encode()


def _finish_words(project: Project, plan: Plan) -> str:
    """Return when the last lot is ready, which after a rest by the clock may be in closed hours."""
    units = project.units
    finish = finish_date(project.shop, plan, units)
    if finish and units.calendar:
        return f"by {moment_name(finish, units.calendar.start.year)}"
    return units.within(plan.makespan)


def _orders_page(project: Project, plan: Plan) -> Page:
    """Return the orders that are made, as they become ready."""
    accepted = [planned for planned in planned_orders(project.shop, plan) if planned.is_accepted]
    accepted.sort(key=lambda planned: planned.ready or 0.0)
    headings, rows = orders_text(accepted, project.units, leaving_out=("Status", "Late cost"))
    return Page(ORDERS_TITLE, headings, rows, promise_sentence(project.shop, plan, project.units))


def _material_page(project: Project, plan: Plan) -> Page:
    """Return how much of each resource is needed, when it is first needed, and for which products."""
    shop = project.shop
    # A lot needs its material when it first reaches a machine. One that needs no machine needs it at once.
    first_operations: dict[str, ScheduledOperation] = {}
    for operation in sorted(plan.schedule, key=lambda operation: operation.start):
        first_operations.setdefault(operation.lot, operation)
    changes = Changes(project, plan)
    amounts = plan.amounts
    first_starts: dict[str, float] = {}
    for operation in first_operations.values():
        if changes.state(operation) == "To do":
            first_starts.setdefault(operation.product, operation.start)
        else:
            number = shop.product_numbers[operation.product]
            amounts[number] = beyond_rounding(amounts[number] - operation.amount, operation.amount)
    needed_at = {product: first_starts.get(product, 0.0) for product in shop.names}

    rows = []
    resource_usage = shop.usage[len(shop.machines) :]
    for resource, use_per_unit in zip(shop.resources, resource_usage, strict=True):
        use_per_lot = (use_per_unit * amounts).tolist()
        needs = {product: use for product, use in zip(shop.names, use_per_lot, strict=True) if use}
        total = sum(needs.values())
        if total > 0:
            products = sorted(needs, key=lambda product: needed_at[product])
            first_needed = project.units.when(needed_at[products[0]], is_start=True)
            breakdown = "; ".join(f"{product} {plain(needs[product])}" for product in products)
            rows.append([resource.name, plain(total, AMOUNT_DIGITS), first_needed, breakdown])
    note = ""
    if project.update:
        note = "This leaves out the lots that have begun."
    if not shop.machines:
        rows = [[name, total, breakdown] for name, total, _, breakdown in rows]
        return Page(MATERIAL_TITLE, ["Material", "How much", "For"], rows, note)
    return Page(MATERIAL_TITLE, ["Material", "How much", "First needed", "For"], rows, note)
