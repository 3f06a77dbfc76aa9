"""What an update means for each job: whether it is done or running, and how it differs from before."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Literal

from goalprog.dates.typed import moment_name
from goalprog.engine.plan import Plan
from goalprog.engine.results import Move
from goalprog.figures import plain
from goalprog.presentation.floor.jobs import Job, jobs_of, machine_names
from goalprog.presentation.orders import AMOUNT_DIGITS
from goalprog.project import Project
from goalprog.replanning.comparison import moves
from goalprog.replanning.update import PlannedOperation, working_time_of
from goalprog.tables.units import MINUTES
from models.plan import ScheduledOperation
from models.tolerances import CHECK_TOLERANCE

State = Literal["Running", "To do", "Done"]


def floor_jobs(project: Project, plan: Plan) -> dict[str, list[Job]]:
    """Return `jobs_of` a plan. A changeover that has begun stays where the earlier plan's papers had it.

    An earlier update may have put it off until its own time, which the schedule alone does not tell.
    """
    queues = jobs_of(project.shop, plan)
    update, units = project.update, project.units
    if not (update and units.calendar):
        return queues
    begun = {
        (event.location, event.lot, event.step): working_time_of(event.starts_at, units)
        for event in update.events
        if event.is_changeover and event.part == 1 and not event.is_cancelled
    }
    now, minute = working_time_of(update.now, units), 1 / MINUTES[units.time]
    for machine, jobs in queues.items():
        for place, job in enumerate(jobs):
            start = begun.get((machine, job.operation.lot, job.operation.step), math.inf)
            # The earlier papers' times are rounded to the minute.
            if job.operation.changeover and job.changeover_starts + minute <= start <= now:
                start = min(job.times.hours.opening(start), job.times.changeover_start)
                jobs[place] = replace(job, changeover_starts=start)
    return queues


class Changes:
    """A plan as seen from the time of its update. Without an update, all is to do and nothing has changed."""

    def __init__(self, project: Project, plan: Plan) -> None:
        self._units = project.units
        self._names = machine_names(project.shop)
        earlier = project.shop.earlier
        self._now = 0.0
        self._moves: tuple[Move, ...] = ()
        self._planned: dict[tuple[str, int], PlannedOperation] = {}
        self._reported: set[tuple[str, int]] = set()
        if project.update and earlier:
            self._reported = earlier.reported_as_begun()
            self._planned = {(run.lot, run.step): run for run in project.update.schedule}
            self._now = earlier.now
            self._moves = moves(plan, project.update, project.units)
        self._move_of = {(move.lot, move.step): move for move in self._moves if move.change != "dropped"}

    def state(self, operation: ScheduledOperation) -> State:
        """Return where an operation stands."""
        slack = CHECK_TOLERANCE * self._now
        # Nobody knows when a job began that is ahead of its plan, so its start need not be before now.
        if operation.start >= self._now - slack and (operation.lot, operation.step) not in self._reported:
            return "To do"
        if operation.end > self._now + slack:
            return "Running"
        return "Done"

    def left(self, job: Job) -> float:
        """Return how much of a job's lot is still to be made. A piece that is half made counts as left."""
        operation, hours = job.operation, job.times.hours
        if self.state(operation) == "Done":
            return 0.0
        if self.state(operation) == "To do" or not job.mode.time_per_unit:
            return operation.amount
        work_left = hours.worked_by(operation.end) - hours.worked_by(max(self._now, operation.start))
        left = min(operation.amount, work_left / job.mode.time_per_unit)
        if float(operation.amount).is_integer():
            return float(math.ceil(left - CHECK_TOLERANCE * operation.amount))
        return left

    def change_words(self, job: Job) -> str:
        """Return how a job differs from the earlier plan, as in "Was to start at Wed 7 Oct 10:00"."""
        if self.state(job.operation) == "Done":
            return ""
        move = self._move_of.get((job.operation.lot, job.operation.step))
        if move is None:
            return self._other_end_words(job.operation)
        if move.change == "added":
            return "New"
        words = ["Was"]
        was_amount = plain(move.was_amount or 0.0, AMOUNT_DIGITS)
        if was_amount != plain(job.operation.amount, AMOUNT_DIGITS):
            words.append(f"a lot of {was_amount}")
        if move.change == "machine":
            words.append(f"on {self._machine(move.was_machine, move.was_unit)}")
        was_start = self._was_start(move)
        if was_start != self._units.when(job.operation.start, is_start=True):
            words.append(f"to start at {was_start}")
        # A change that is too small to show in print is none to an operator.
        if len(words) == 1:
            return ""
        return " ".join(words)

    def _other_end_words(self, operation: ScheduledOperation) -> str:
        """Return the earlier end of a job that starts as it did, if it now ends at another time."""
        planned = self._planned.get((operation.lot, operation.step))
        if planned is None:
            return ""
        was_end = self._earlier_time(planned.end, planned.ends_at)
        if was_end == self._units.when(operation.end, is_start=operation.end == operation.start):
            return ""
        return f"Was to end at {was_end}"

    def taken_off(self, machine: str) -> list[str]:
        """Return a few words on each job that the earlier plan had on a machine, and this one has not."""
        jobs = []
        for move in self._moves:
            has_left = move.change in ("dropped", "machine")
            if not has_left or self._machine(move.was_machine, move.was_unit) != machine:
                continue
            fate = "dropped"
            if move.change == "machine":
                fate = f"now on {self._machine(move.machine, move.unit)}"
            jobs.append(f"{move.lot} of {self._was_start(move)} ({fate})")
        return jobs

    def _machine(self, station: str | None, unit: int | None) -> str:
        assert station is not None and unit is not None
        # The earlier plan's machine may since have been removed from the tables.
        return self._names.get((station, unit), f"{station} #{unit}".removesuffix(" #1"))

    def _was_start(self, move: Move) -> str:
        return self._earlier_time(move.was_start or 0.0, move.was_starts_at)

    def _earlier_time(self, time: float, date: datetime | None) -> str:
        """Return a time of the earlier plan. Its date counts, since the hours may have changed."""
        if date and self._units.calendar:
            return moment_name(date, self._units.calendar.start.year)
        return self._units.when(time)
