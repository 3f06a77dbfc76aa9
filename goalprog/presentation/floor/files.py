"""The schedule for other programs: CSV and iCalendar."""

import hashlib
from datetime import UTC, datetime
from typing import Any

from goalprog.engine.plan import Plan
from goalprog.figures import plain, tidy
from goalprog.presentation.exports import CSV_ENCODING, csv_text
from goalprog.presentation.floor.jobs import Job, jobs_of
from goalprog.presentation.floor.sheets import AMOUNT_DIGITS, sheets_html
from goalprog.project import Project
from goalprog.tables.draft import Entry
from models.errors import InputError

EVENT_ID_LENGTH = 32


def schedule_csv(project: Project, plan: Plan) -> bytes:
    """Return a CSV file with a row for each job. Its times are dates if there is a calendar."""
    units = project.units
    has_dates = units.moment(plan.makespan) is not None
    has_setups = project.shop.setups.any()

    def time_cell(time: float, is_start: bool) -> Entry:
        if has_dates:
            return f"{units.moment(time, is_start):%Y-%m-%d %H:%M}"
        return tidy(time)

    time_headings = ["Set-up starts", "Work starts", "Ends"] if has_setups else ["Work starts", "Ends"]
    if not has_dates:
        time_headings = [f"{heading} ({units.times})" for heading in time_headings]
    rows: list[list[Entry]] = [["Machine", "Product", "Amount", *time_headings]]
    for machine, jobs in jobs_of(project.shop, plan).items():
        for job in jobs:
            row: list[Entry] = [machine, job.operation.product, tidy(job.amount)]
            if has_setups:
                row.append(time_cell(job.operation.start, is_start=True))
            # Work that takes no time must not start the morning after the job has ended.
            row.append(time_cell(job.work_starts, is_start=job.has_work))
            row.append(time_cell(job.operation.end, is_start=False))
            rows.append(row)
    return csv_text(rows).encode(CSV_ENCODING)


def schedule_ics(project: Project, plan: Plan) -> bytes:
    """Return an iCalendar file with an event for each job. Times have no zone, like the plant's calendar."""
    import icalendar

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//goalprog//schedule//EN")
    calendar.add("version", "2.0")
    for machine, jobs in jobs_of(project.shop, plan).items():
        for job in jobs:
            event = icalendar.Event()
            for name, value in _event_properties(project, machine, job).items():
                event.add(name, value)
            calendar.add_component(event)
    return calendar.to_ical()


def _event_properties(project: Project, machine: str, job: Job) -> dict[str, Any]:
    units = project.units
    operation = job.operation
    start = units.moment(operation.start, is_start=True)
    end = units.moment(operation.end)
    if not (start and end and units.calendar):
        raise InputError("This plan ends too far in the future for a calendar file.")

    # An operation keeps its id when its times change, so that a newer file updates its event.
    identity = repr((project.name, units.calendar.start, operation.machine, operation.product))
    event_id = hashlib.sha256(identity.encode()).hexdigest()[:EVENT_ID_LENGTH]
    properties = {
        "uid": f"{event_id}@goalprog",
        "dtstamp": datetime.now(UTC),
        "dtstart": start,
        "dtend": max(start, end),
        "summary": f"{machine}: {plain(job.amount, AMOUNT_DIGITS)} \u00d7 {operation.product}",
        "location": machine,
    }
    if operation.setup:
        properties["description"] = f"Set-up until {units.when(job.work_starts)}."
    return properties


# The function that writes each kind of file for the floor, by the file's suffix.
FLOOR_FILES = {".html": sheets_html, ".csv": schedule_csv, ".ics": schedule_ics}
