"""The schedule for other programs: CSV and iCalendar."""

import hashlib
from datetime import UTC, datetime
from typing import NamedTuple

from goalprog.engine.plan import Plan
from goalprog.figures import plain, tidy
from goalprog.presentation.accounts import lot_heading
from goalprog.presentation.exports import CSV_ENCODING, csv_text
from goalprog.presentation.features import has_named_lots, has_returning_routes, has_setups
from goalprog.presentation.floor.jobs import Job, jobs_of
from goalprog.presentation.floor.sheets import sheets_html
from goalprog.presentation.orders import AMOUNT_DIGITS
from goalprog.presentation.text_table import rows_from_columns
from goalprog.project import Project
from goalprog.tables.draft import Entry
from models.errors import InputError

EVENT_ID_LENGTH = 32


def schedule_csv(project: Project, plan: Plan) -> bytes:
    """Return a CSV file with a row for each job. Its times are dates if there is a calendar."""
    shop, units = project.shop, project.units
    has_dates = units.moment(plan.makespan) is not None
    unit = "" if has_dates else f" ({units.times})"

    def time_cell(time: float, is_start: bool) -> Entry:
        if has_dates:
            return f"{units.moment(time, is_start):%Y-%m-%d %H:%M}"
        return tidy(time)

    queues = jobs_of(shop, plan)
    jobs = [job for queue in queues.values() for job in queue]
    columns: dict[str, list[Entry]] = {
        "Machine": [machine for machine, queue in queues.items() for _ in queue]
    }
    if has_named_lots(shop):
        columns[lot_heading(shop)] = [job.lot_label for job in jobs]
    columns["Product"] = [job.operation.product for job in jobs]
    if has_returning_routes(shop):
        columns["Step"] = [float(job.operation.step) for job in jobs]
    columns["Amount"] = [tidy(job.operation.amount) for job in jobs]
    if shop.changeovers:
        columns[f"Changeover starts{unit}"] = [
            time_cell(job.machine_free, is_start=True) if job.operation.changeover else None for job in jobs
        ]
        columns[f"Changeover ends{unit}"] = [
            time_cell(job.changeover_ends, is_start=False) if job.operation.changeover else None
            for job in jobs
        ]
    if has_setups(shop):
        columns[f"Set-up starts{unit}"] = [time_cell(job.operation.start, is_start=True) for job in jobs]
    # Work that takes no time must not start the morning after the job has ended.
    columns[f"Work starts{unit}"] = [time_cell(job.work_starts, is_start=job.has_work) for job in jobs]
    columns[f"Ends{unit}"] = [time_cell(job.operation.end, is_start=False) for job in jobs]
    return csv_text([list(columns), *rows_from_columns(columns)]).encode(CSV_ENCODING)


class _Event(NamedTuple):
    """A job or a changeover in a calendar file. Its start and end are working times."""

    # What it is known by within its plant. This stays when its times change, so that a newer file updates it.
    identity: tuple[object, ...]
    start: float
    end: float
    summary: str
    description: str


def schedule_ics(project: Project, plan: Plan) -> bytes:
    """Return an iCalendar file with an event for each job and changeover. Its times have no zone."""
    import icalendar

    units = project.units
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//goalprog//schedule//EN")
    calendar.add("version", "2.0")
    for machine, jobs in jobs_of(project.shop, plan).items():
        for event in (event for job in jobs for event in _events_of(project, job)):
            start = units.moment(event.start, is_start=True)
            end = units.moment(event.end)
            if not (start and end and units.calendar):
                raise InputError("This plan ends too far in the future for a calendar file.")
            identity = repr((project.name, units.calendar.start, *event.identity))
            entry = icalendar.Event()
            entry.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:EVENT_ID_LENGTH]}@goalprog")
            entry.add("dtstamp", datetime.now(UTC))
            entry.add("dtstart", start)
            entry.add("dtend", max(start, end))
            entry.add("summary", f"{machine}: {event.summary}")
            entry.add("location", machine)
            if event.description:
                entry.add("description", event.description)
            calendar.add_component(entry)
    return calendar.to_ical()


def _events_of(project: Project, job: Job) -> list[_Event]:
    """Return a job's event, after that of its changeover if it has one."""
    units = project.units
    operation = job.operation
    # In a detailed plant a step can move to another machine, and a machine can see a product many times.
    identity: tuple[object, ...] = (operation.machine, operation.product)
    if project.shop.is_detailed:
        identity = (operation.lot, operation.step)

    summary = f"{plain(operation.amount, AMOUNT_DIGITS)} \u00d7 {operation.product}"
    if job.lot_label == operation.lot:
        summary = f"{operation.lot}, {summary}"
    notes = []
    if job.planned and job.planned.order.customer:
        notes.append(f"For {job.planned.order.customer}.")
    if job.planned and (due := job.planned.due_words(units)):
        notes.append(f"Due {due}.")
    if operation.setup:
        notes.append(f"Set-up until {units.when(job.work_starts)}.")

    work = _Event(identity, operation.start, operation.end, summary, " ".join(notes))
    if not operation.changeover:
        return [work]
    changeover = _Event(
        (*identity, "changeover"),
        job.machine_free,
        job.changeover_ends,
        job.changeover_title,
        f"Before {summary}.",
    )
    return [changeover, work]


# The function that writes each kind of file for the floor, by the file's suffix.
FLOOR_FILES = {".html": sheets_html, ".csv": schedule_csv, ".ics": schedule_ics}
