"""Pages to print: one for each machine, and one for the material."""

from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import jinja2

from goalprog.dates.typed import day_name, moment_name
from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.floor.jobs import Job, jobs_of
from goalprog.presentation.sentences import calendar_words
from goalprog.presentation.text_table import rows_from_columns
from goalprog.project import Project
from goalprog.tables.units import Units

TEMPLATE_FILE = Path(__file__).with_name("sheets.html")
MATERIAL_TITLE = "Material needed"
# The significant digits of an amount to make or to fetch.
AMOUNT_DIGITS = 5


class Page(NamedTuple):
    """One printed page, which holds one table of text."""

    title: str
    headings: list[str]
    rows: list[list[str]]


def floor_pages(project: Project, plan: Plan) -> list[Page]:
    """Return a page for each machine that has work, and then one for the material if any is needed."""
    pages = [
        _machine_page(machine, jobs, project.units)
        for machine, jobs in jobs_of(project.shop, plan).items()
        if jobs
    ]
    material_page = _material_page(project, plan)
    if material_page.rows:
        pages.append(material_page)
    return pages


def sheets_html(project: Project, plan: Plan, pages: list[Page] | None = None) -> bytes:
    """Return an HTML file that prints the given pages, or else all of the plan's pages."""
    if pages is None:
        pages = floor_pages(project, plan)
    template = jinja2.Template(TEMPLATE_FILE.read_text("utf-8"), autoescape=True, trim_blocks=True)
    html = template.render(
        plant=project.name,
        pages=pages,
        calendar=calendar_words(project.units) or "Times count from the start of the plan.",
        finish=project.units.within(plan.makespan),
        printed=f"{datetime.now():%Y-%m-%d %H:%M}",
    )
    return html.encode()


def _machine_page(machine: str, jobs: list[Job], units: Units) -> Page:
    """Return a machine's list of jobs, without the columns that would be empty."""
    columns = {
        "Product": [job.operation.product for job in jobs],
        "How many": [plain(job.amount, AMOUNT_DIGITS) for job in jobs],
        "Day": [_day_cell(job, units) for job in jobs],
        "Set-up": [_setup_cell(job, units) for job in jobs],
        "Work": [_work_cell(job, units) for job in jobs],
        "Then to": [_next_step_cell(job, units) for job in jobs],
    }
    filled_columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    return Page(machine, list(filled_columns), rows_from_columns(filled_columns))


def _day_cell(job: Job, units: Units) -> str:
    start = units.moment(job.operation.start, is_start=True)
    return day_name(start, start.year) if start else ""


def _setup_cell(job: Job, units: Units) -> str:
    if not job.operation.setup:
        return ""
    return _time_span(job, job.operation.start, job.work_starts, units)


def _work_cell(job: Job, units: Units) -> str:
    if not job.has_work:
        return ""
    return _time_span(job, job.work_starts, job.operation.end, units)


def _next_step_cell(job: Job, units: Units) -> str:
    if not job.wait:
        return job.next_machine
    return f"Rests {units.duration(job.wait)}. {job.next_machine}".strip()


def _time_span(job: Job, start: float, end: float, units: Units) -> str:
    """Return when a part of a job runs: by the clock if there is a calendar, or else from the start."""
    job_begins = units.moment(job.operation.start, is_start=True)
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


def _material_page(project: Project, plan: Plan) -> Page:
    """Return how much of each resource is needed, when it is first needed, and for which lots."""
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
