"""One machine's page: its hours, and its jobs and changeovers in order."""

from dataclasses import replace
from datetime import timedelta
from typing import get_args

from goalprog.dates.typed import day_name, moment_name
from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.features import has_returning_routes
from goalprog.presentation.floor.changes import Changes, State, floor_jobs
from goalprog.presentation.floor.clock import clock_time
from goalprog.presentation.floor.instructions import batch_sentences, clock_rest_sentence, pause_sentence
from goalprog.presentation.floor.jobs import Job, machine_names
from goalprog.presentation.floor.page import Page, RowMarks
from goalprog.presentation.orders import AMOUNT_DIGITS
from goalprog.presentation.sentences import calendar_words
from goalprog.project import Project
from goalprog.tables.downtime import downtime_in
from goalprog.tables.units import MINUTES, Units

NO_CALENDAR = "Times count from the start of the plan."
_HEADINGS = ("Order", "Product", "How many", "Left", "Step", "Day", "Set-up", "Work", "Then to")

_Row = tuple[dict[str, str], RowMarks]


def machine_pages(project: Project, plan: Plan) -> list[Page]:
    """Return a page for each machine that has work, or that had some in the earlier plan."""
    queues, changes = floor_jobs(project, plan), Changes(project, plan)
    downtime = _downtime_words(project, plan)
    shows_steps = has_returning_routes(project.shop)
    offered = [heading for heading in _HEADINGS if heading != "Step" or shows_steps]
    pages = []
    for (station, unit), machine in machine_names(project.shop).items():
        rows = _rows(project, queues[machine], changes)
        note = ""
        if taken_off := changes.taken_off(machine):
            note = f"No longer on this machine: {'; '.join(taken_off)}."
        if not (rows or note):
            continue
        hours = _hours_words(project, station)
        if stretches := [words for name, only, words in downtime if name == station and only in (None, unit)]:
            hours += f" Down {'; '.join(stretches)}."
        headings = [heading for heading in offered if any(row.get(heading) for row, _ in rows)]
        cells = [[row.get(heading, "") for heading in headings] for row, _ in rows]
        pages.append(Page(machine, headings, cells, note, dict(enumerate(marks for _, marks in rows)), hours))
    return pages


def _hours_words(project: Project, station: str) -> str:
    units = project.units
    if not units.calendar:
        return NO_CALENDAR
    hours = project.draft.hours_in_use.get(station) or units.calendar.hours
    return calendar_words(replace(units, calendar=replace(units.calendar, hours=hours, open_hours=())))


def _downtime_words(project: Project, plan: Plan) -> list[tuple[str, int | None, str]]:
    """Return the station, the unit and the times of each downtime between the plan's start and its end."""
    units, calendar = project.units, project.units.calendar
    minutes = MINUTES.get(units.time, 1.0)
    plan_ends = plan.makespan
    if calendar and (last_moment := units.moment(plan.makespan)):
        plan_ends = (last_moment - calendar.start) / timedelta(minutes=minutes)

    def words(time_on_the_clock: float) -> str:
        if not calendar:
            return units.duration(time_on_the_clock)
        moment = calendar.start + timedelta(minutes=round(time_on_the_clock * minutes))
        return moment_name(moment, calendar.start.year)

    return [
        (row.machine, row.unit, f"from {words(row.begin)} to {words(row.end)}")
        for row in sorted(downtime_in(project.draft, units), key=lambda row: row.begin)
        if row.begin < min(row.end, plan_ends)
    ]


def _rows(project: Project, jobs: list[Job], changes: Changes) -> list[_Row]:
    """Return a machine's rows. After an update, what is done comes last, since it is of least use."""
    rows: list[_Row] = []
    for state in get_args(State):
        section: list[_Row] = []
        for job in jobs:
            if changes.state(job.operation) != state:
                continue
            # The changeover before a job that has begun is over.
            if job.operation.changeover and state == "To do":
                section.append(_changeover_row(project, job))
            section.append(_job_row(project, job, changes))
        if section and project.update:
            cells, marks = section[0]
            section[0] = cells, marks._replace(section=state)
        rows += section
    return rows


def _changeover_row(project: Project, job: Job) -> _Row:
    start, end, units = job.changeover_starts, job.changeover_ends, project.units
    cells = {
        "Product": job.changeover_title,
        "Day": _day_cell(start, units),
        "Work": _time_span(start, start, end, units),
    }
    pauses = pause_sentence(project.shop, job, start, end, units)
    return cells, RowMarks(is_changeover=True, notes=tuple(filter(None, [pauses])))


def _job_row(project: Project, job: Job, changes: Changes) -> _Row:
    shop, units, operation = project.shop, project.units, job.operation
    state = changes.state(operation)
    cells = {
        # Without orders, a lot's name is its product's and a number.
        "Product": job.lot_label or operation.product,
        "How many": plain(operation.amount, AMOUNT_DIGITS),
        "Step": str(operation.step),
        "Day": _day_cell(operation.start, units),
        "Then to": job.next_machine,
    }
    if shop.orders:
        cells |= {"Order": job.lot_label, "Product": operation.product}
    if state == "Running":
        cells["Left"] = plain(changes.left(job), AMOUNT_DIGITS)
    if operation.setup:
        cells["Set-up"] = _time_span(operation.start, operation.start, job.setup_ends, units)
    if job.has_work:
        cells["Work"] = _time_span(operation.start, job.work_starts, operation.end, units)
    rest = clock_rest_sentence(job, units)
    if job.wait and not (rest or job.batches_out):
        cells["Then to"] = f"Rests {units.duration(job.wait)}. {job.next_machine}".strip()

    # A lot that is done here may still be resting.
    notes = [rest]
    if state != "Done":
        pauses = pause_sentence(shop, job, operation.start, operation.end, units)
        notes = [*batch_sentences(job, units), pauses, rest]
    marks = RowMarks(
        is_done=state == "Done", change=changes.change_words(job), notes=tuple(filter(None, notes))
    )
    return cells, marks


def _day_cell(time: float, units: Units) -> str:
    start = units.moment(time, is_start=True)
    if start is None:
        return ""
    return day_name(start, start.year)


def _time_span(job_start: float, start: float, end: float, units: Units) -> str:
    """Return when a part of a job runs: by the clock if there is a calendar, or else from the start."""
    job_begins = units.moment(job_start, is_start=True)
    starts_at = units.moment(start, is_start=True)
    ends_at = units.moment(end)
    if not (job_begins and starts_at and ends_at):
        return f"{units.duration(start)} \u2013 {units.duration(end)}"
    ends_at = max(starts_at, ends_at)
    return f"{clock_time(starts_at, job_begins)} \u2013 {clock_time(ends_at, job_begins)}"
