"""The schedule as a CSV file."""

from goalprog.engine.plan import Plan
from goalprog.figures import tidy
from goalprog.presentation.accounts import lot_heading
from goalprog.presentation.exports import CSV_ENCODING, csv_text
from goalprog.presentation.features import has_named_lots, has_returning_routes, has_setups
from goalprog.presentation.floor.changes import Changes, floor_jobs
from goalprog.presentation.floor.edition import on_paper, revision_of
from goalprog.presentation.floor.instructions import first_batch_date, pause_sentence
from goalprog.presentation.floor.jobs import Job
from goalprog.presentation.text_table import rows_from_columns
from goalprog.project import Project
from goalprog.replanning.update import date_of, working_time_of
from goalprog.tables.draft import Entry
from goalprog.tables.units import Units

_DATE_FORMAT = "%Y-%m-%d %H:%M"

_Row = dict[str, Entry]


def schedule_csv(project: Project, plan: Plan) -> bytes:
    """Return a CSV file with a row for each job. Its times are dates if there is a calendar."""
    project, plan = on_paper(project, plan)
    queues = floor_jobs(project, plan)
    jobs = [job for queue in queues.values() for job in queue]
    times = _Times(project.units, plan)
    columns: dict[str, list[Entry]] = {
        "Machine": [machine for machine, queue in queues.items() for _ in queue],
        **_main_columns(project, jobs, times),
    }
    # These come last and only where they apply, so that the others keep their places.
    changes, revision = Changes(project, plan), revision_of(project, plan)
    further = [
        {**_instructions(project, job, times), "Revision": revision, **_update(project, job, changes, times)}
        for job in jobs
    ]
    for heading in next(iter(further), {}):
        if any(row[heading] is not None for row in further):
            columns[heading] = [row[heading] for row in further]
    return csv_text([list(columns), *rows_from_columns(columns)]).encode(CSV_ENCODING)


class _Times:
    """Writes a plan's working times as dates, or else as numbers under a heading that names their unit."""

    def __init__(self, units: Units, plan: Plan) -> None:
        self._units = units
        self.are_dates = units.moment(plan.makespan) is not None

    def heading(self, words: str) -> str:
        if self.are_dates:
            return words
        return f"{words} ({self._units.times})"

    def cell(self, time: float, is_start: bool = False) -> Entry:
        if self.are_dates:
            return f"{self._units.moment(time, is_start):{_DATE_FORMAT}}"
        return tidy(time)


def _main_columns(project: Project, jobs: list[Job], times: _Times) -> dict[str, list[Entry]]:
    shop = project.shop
    columns: dict[str, list[Entry]] = {}
    if has_named_lots(shop):
        columns[lot_heading(shop)] = [job.lot_label for job in jobs]
    columns["Product"] = [job.operation.product for job in jobs]
    if has_returning_routes(shop):
        columns["Step"] = [float(job.operation.step) for job in jobs]
    columns["Amount"] = [tidy(job.operation.amount) for job in jobs]
    if shop.changeovers:
        columns[times.heading("Changeover starts")] = [
            times.cell(job.changeover_starts, is_start=True) if job.operation.changeover else None
            for job in jobs
        ]
        columns[times.heading("Changeover ends")] = [
            times.cell(job.changeover_ends) if job.operation.changeover else None for job in jobs
        ]
    if has_setups(shop):
        columns[times.heading("Set-up starts")] = [
            times.cell(job.operation.start, is_start=True) for job in jobs
        ]
    # Work that takes no time must not start the morning after the job has ended.
    columns[times.heading("Work starts")] = [times.cell(job.work_starts, job.has_work) for job in jobs]
    columns[times.heading("Ends")] = [times.cell(job.operation.end) for job in jobs]
    return columns


def _instructions(project: Project, job: Job, times: _Times) -> _Row:
    """Return a job's cells on its batches, its pauses and a rest by the clock. One without any is None."""
    first_goes = times.heading("First batch goes")
    row: _Row = dict.fromkeys(
        ["Starts with first batch from", "Passes on in batches of", first_goes, "Batches go to"]
    )
    if job.batches_in:
        row["Starts with first batch from"] = job.batches_in.sender
    if job.batches_out:
        row["Passes on in batches of"] = tidy(job.batches_out.batch)
        row[first_goes] = tidy(job.batches_out.first_done + job.wait)
        if times.are_dates:
            row[first_goes] = f"{first_batch_date(job, project.units):{_DATE_FORMAT}}"
        row["Batches go to"] = job.batches_out.receiver
    pauses = pause_sentence(project.shop, job, job.operation.start, job.operation.end, project.units)
    row["Pauses"] = pauses.removeprefix("Pauses ").removesuffix(".") or None
    row["Rests until"] = None
    if job.times.ready_by_clock is not None and times.are_dates:
        row["Rests until"] = f"{job.times.ready_at(project.units):{_DATE_FORMAT}}"
    return row


def _update(project: Project, job: Job, changes: Changes, times: _Times) -> _Row:
    """Return a job's cells on the update, if there is one."""
    if not project.update:
        return {}
    now: Entry = tidy(working_time_of(project.update.now, project.units))
    if times.are_dates and (date := date_of(project.update.now, project.units)):
        now = f"{date:{_DATE_FORMAT}}"
    return {
        times.heading("As of"): now,
        "State": changes.state(job.operation),
        "Left": tidy(changes.left(job)),
        "Change": changes.change_words(job),
    }
