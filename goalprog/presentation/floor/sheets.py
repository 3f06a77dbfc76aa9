"""Pages to print: one for each machine, one for the orders, and one for the material."""

from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import jinja2

from goalprog.dates.typed import day_name, moment_name
from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.features import has_returning_routes
from goalprog.presentation.floor.jobs import Job, jobs_of
from goalprog.presentation.orders import AMOUNT_DIGITS, orders_text, planned_orders, promise_sentence
from goalprog.presentation.sentences import calendar_words
from goalprog.project import Project
from goalprog.tables.units import Units
from models.plant.shop import Shop

TEMPLATE_FILE = Path(__file__).with_name("sheets.html")
MATERIAL_TITLE = "Material needed"
ORDERS_TITLE = "Orders"


class Page(NamedTuple):
    """One printed page, which holds one table of text."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    # A line above the table.
    note: str = ""
    # The places of the rows that are changeovers.
    changeover_rows: frozenset[int] = frozenset()


def floor_pages(project: Project, plan: Plan) -> list[Page]:
    """Return a page for each machine that has work, and then any for the orders and the material."""
    pages = [
        _machine_page(project.shop, machine, jobs, project.units)
        for machine, jobs in jobs_of(project.shop, plan).items()
        if jobs
    ]
    return pages + [
        page for page in (_orders_page(project, plan), _material_page(project, plan)) if page.rows
    ]


def sheets_html(project: Project, plan: Plan, pages: list[Page] | None = None) -> bytes:
    """Return an HTML file that prints the given pages, or else all of the plan's pages."""
    if pages is None:
        pages = floor_pages(project, plan)
    template = jinja2.Template(TEMPLATE_FILE.read_text("utf-8"), autoescape=True, trim_blocks=True)
    html = template.render(
        plant=project.name,
        pages=pages,
        names_each_page=project.shop.is_detailed,
        calendar=calendar_words(project.units) or "Times count from the start of the plan.",
        finish=project.units.within(plan.makespan),
        printed=f"{datetime.now():%Y-%m-%d %H:%M}",
    )
    return html.encode()


def _machine_page(shop: Shop, machine: str, jobs: list[Job], units: Units) -> Page:
    """Return a machine's list of jobs and changeovers, without the columns that would be empty."""
    shows_steps = has_returning_routes(shop)
    rows: list[dict[str, str]] = []
    changeover_rows = set()
    for job in jobs:
        operation = job.operation
        if operation.changeover:
            changeover_rows.add(len(rows))
            rows.append(
                {
                    "Product": job.changeover_title,
                    "Day": _day_cell(job.machine_free, units),
                    "Work": _time_span(job.machine_free, job.machine_free, job.changeover_ends, units),
                }
            )
        row = {
            "Order": job.lot_label if shop.orders else "",
            # Without orders, a lot's name is its product's and a number.
            "Product": operation.product if shop.orders else job.lot_label or operation.product,
            "How many": plain(operation.amount, AMOUNT_DIGITS),
            "Step": str(operation.step) if shows_steps else "",
            "Day": _day_cell(operation.start, units),
            "Set-up": _setup_cell(job, units),
            "Work": _work_cell(job, units),
            "Then to": _next_step_cell(job, units),
        }
        rows.append(row)
    # The last row is a job's, and so has every heading.
    headings = [heading for heading in rows[-1] if any(row.get(heading) for row in rows)]
    cells = [[row.get(heading, "") for heading in headings] for row in rows]
    return Page(machine, headings, cells, changeover_rows=frozenset(changeover_rows))


def _day_cell(time: float, units: Units) -> str:
    start = units.moment(time, is_start=True)
    return day_name(start, start.year) if start else ""


def _setup_cell(job: Job, units: Units) -> str:
    if not job.operation.setup:
        return ""
    return _time_span(job.operation.start, job.operation.start, job.work_starts, units)


def _work_cell(job: Job, units: Units) -> str:
    if not job.has_work:
        return ""
    return _time_span(job.operation.start, job.work_starts, job.operation.end, units)


def _next_step_cell(job: Job, units: Units) -> str:
    if not job.wait:
        return job.next_machine
    return f"Rests {units.duration(job.wait)}. {job.next_machine}".strip()


def _time_span(job_start: float, start: float, end: float, units: Units) -> str:
    """Return when a part of a job runs: by the clock if there is a calendar, or else from the start."""
    job_begins = units.moment(job_start, is_start=True)
    starts_at = units.moment(start, is_start=True)
    ends_at = units.moment(end)
    if not (job_begins and starts_at and ends_at):
        return f"{units.duration(start)} \u2013 {units.duration(end)}"
    ends_at = max(starts_at, ends_at)
    return f"{_clock_time(starts_at, job_begins)} \u2013 {_clock_time(ends_at, job_begins)}"


def _clock_time(moment: datetime, job_begins: datetime) -> str:
    """Return a moment as text. On the day on which the job begins it needs no date."""
    if moment.date() == job_begins.date():
        return f"{moment:%H:%M}"
    return moment_name(moment, job_begins.year)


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
    first_starts: dict[str, float] = {}
    for operation in sorted(plan.schedule, key=lambda operation: operation.start):
        first_starts.setdefault(operation.product, operation.start)
    needed_at = {product: first_starts.get(product, 0.0) for product in shop.names}

    rows = []
    resource_usage = shop.usage[len(shop.machines) :]
    for resource, use_per_unit in zip(shop.resources, resource_usage, strict=True):
        use_per_lot = (use_per_unit * plan.amounts).tolist()
        needs = {product: use for product, use in zip(shop.names, use_per_lot, strict=True) if use}
        total = sum(needs.values())
        if total > 0:
            products = sorted(needs, key=lambda product: needed_at[product])
            first_needed = project.units.when(needed_at[products[0]], is_start=True)
            breakdown = "; ".join(f"{product} {plain(needs[product])}" for product in products)
            rows.append([resource.name, plain(total, AMOUNT_DIGITS), first_needed, breakdown])
    return Page(MATERIAL_TITLE, ["Material", "How much", "First needed", "For"], rows)
