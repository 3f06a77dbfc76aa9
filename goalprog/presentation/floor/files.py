"""The schedule for other programs: CSV and iCalendar."""

import hashlib
from datetime import UTC, datetime

from goalprog.figures import plain, tidy
from goalprog.presentation.exports import csv_text
from goalprog.presentation.floor.jobs import jobs_of
from goalprog.presentation.floor.sheets import sheets_html
from goalprog.project import Project
from goalprog.table.draft import Entry
from models.errors import InputError
from models.plan import Plan


def schedule_csv(project: Project, plan: Plan) -> bytes:
    units = project.units
    is_dated = bool(units.moment(plan.makespan))

    def cell(time: float, is_start: bool) -> Entry:
        return f"{units.moment(time, is_start):%Y-%m-%d %H:%M}" if is_dated else tidy(time)

    moments = ["Set-up starts", "Work starts", "Ends"][0 if project.shop.setups.any() else 1 :]
    headings = [
        "Machine",
        "Product",
        "Amount",
        *(it if is_dated else f"{it} ({units.times})" for it in moments),
    ]
    rows: list[list[Entry]] = [[*headings]]
    for machine, jobs in jobs_of(project.shop, plan).items():
        for job in jobs:
            times = [cell(job.lot.start, True), cell(job.work_starts, job.has_work), cell(job.lot.end, False)]
            rows.append([machine, job.lot.product, tidy(job.amount), *times[-len(moments) :]])
    return csv_text(rows).encode("utf-8-sig")


def schedule_ics(project: Project, plan: Plan) -> bytes:
    """Times have no zone, like the plant's calendar. A lot keeps its id, so a newer file updates it."""
    import icalendar

    units, calendar = project.units, icalendar.Calendar()
    calendar.add("prodid", "-//goalprog//schedule//EN")
    calendar.add("version", "2.0")
    for machine, jobs in jobs_of(project.shop, plan).items():
        for job in jobs:
            start, end = units.moment(job.lot.start, is_start=True), units.moment(job.lot.end)
            if not (start and end and units.calendar):
                raise InputError("This plan ends too far in the future for a calendar file.")
            identity = repr((project.name, units.calendar.start, job.lot.machine, job.lot.product))
            event = icalendar.Event()
            event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@goalprog")
            event.add("dtstamp", datetime.now(UTC))
            event.add("dtstart", start)
            event.add("dtend", max(start, end))
            event.add("summary", f"{machine}: {plain(job.amount, 5)} \u00d7 {job.lot.product}")
            event.add("location", machine)
            if job.lot.setup:
                event.add("description", f"Set-up until {units.when(job.work_starts)}.")
            calendar.add_component(event)
    return calendar.to_ical()


FLOOR_FILES = {".html": sheets_html, ".csv": schedule_csv, ".ics": schedule_ics}
