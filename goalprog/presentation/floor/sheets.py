"""Pages to print: one for each machine, and one for the material."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import jinja2

from goalprog.dates.typed import day_name, moment_name
from goalprog.figures import plain
from goalprog.presentation.floor.jobs import Job, jobs_of
from goalprog.presentation.sentences import calendar_words
from goalprog.project import Project
from goalprog.table.units import Units
from models.plan import Plan

MATERIAL = "Material needed"


class Page(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]


def floor_pages(project: Project, plan: Plan) -> list[Page]:
    jobs = jobs_of(project.shop, plan)
    pages = [_machine_page(name, its, project.units) for name, its in jobs.items() if its]
    return pages + ([material] if (material := _material_page(project, plan)).rows else [])


def sheets_html(project: Project, plan: Plan, pages: list[Page] | None = None) -> bytes:
    template = jinja2.Template(
        Path(__file__).with_name("sheets.html").read_text("utf-8"), autoescape=True, trim_blocks=True
    )
    return template.render(
        plant=project.name,
        pages=floor_pages(project, plan) if pages is None else pages,
        calendar=calendar_words(project.units) or "Times count from the start of the plan.",
        finish=project.units.within(plan.makespan),
        printed=f"{datetime.now():%Y-%m-%d %H:%M}",
    ).encode()


def _span(units: Units, job: Job, start: float, end: float) -> str:
    """A time on the day on which the job begins needs no date."""
    begins, first, last = units.moment(job.lot.start, True), units.moment(start, True), units.moment(end)
    if not (begins and first and last):
        return f"{units.duration(start)} \u2013 {units.duration(end)}"
    return " \u2013 ".join(
        f"{it:%H:%M}" if it.date() == begins.date() else moment_name(it, begins.year)
        for it in (first, max(first, last))
    )


def _machine_page(name: str, jobs: list[Job], units: Units) -> Page:
    def onward(job: Job) -> str:
        return f"Rests {units.duration(job.wait)}. {job.then}".strip() if job.wait else job.then

    cells: dict[str, Callable[[Job], str]] = {
        "Product": lambda it: it.lot.product,
        "How many": lambda it: plain(it.amount, 5),
        "Day": lambda it: day_name(day, day.year) if (day := units.moment(it.lot.start, True)) else "",
        "Set-up": lambda it: _span(units, it, it.lot.start, it.work_starts) if it.lot.setup else "",
        "Work": lambda it: _span(units, it, it.work_starts, it.lot.end) if it.has_work else "",
        "Then to": onward,
    }
    columns = {heading: its for heading, cell in cells.items() if any(its := [*map(cell, jobs)])}
    return Page(name, [*columns], [*map(list, zip(*columns.values(), strict=True))])


def _material_page(project: Project, plan: Plan) -> Page:
    """A lot needs its material when it first reaches a machine."""
    shop, units, amounts = project.shop, project.units, plan.amounts
    starts = {lot.product: lot.start for lot in sorted(plan.schedule, key=lambda lot: -lot.start)}
    rows = []
    for resource, uses in zip(shop.resources, shop.usage[len(shop.machines) :], strict=True):
        needs = {name: it for name, it in zip(shop.names, (uses * amounts).tolist(), strict=True) if it}
        if (total := sum(needs.values())) > 0:
            order = sorted(needs, key=lambda name: starts.get(name, 0.0))
            parts = "; ".join(f"{name} {plain(needs[name])}" for name in order)
            first = units.when(starts.get(order[0], 0.0), is_start=True)
            rows.append([resource.name, plain(total, 5), first, parts])
    return Page(MATERIAL, ["Material", "How much", "First needed", "For"], rows)
