"""The events of a plan's calendar file, numbered so that they replace those of the plan before it."""

import hashlib
import heapq
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice

from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.floor.changes import floor_jobs
from goalprog.presentation.floor.clock import worked_stretches
from goalprog.presentation.floor.instructions import batch_sentences, clock_rest_sentence
from goalprog.presentation.floor.jobs import Job, machine_names
from goalprog.presentation.orders import AMOUNT_DIGITS
from goalprog.project import Project
from goalprog.replanning.events import CalendarEvent
from goalprog.replanning.release import Release
from goalprog.replanning.update import Update
from goalprog.tables.units import Units

EVENT_ID_LENGTH = 32
# Pauses may add this many events to one for each job and changeover. The file ends where they run out.
MOST_FURTHER_EVENTS = 5000
_MINUTE = timedelta(minutes=1)


def calendar_events(project: Project, plan: Plan) -> tuple[CalendarEvent, ...]:
    """Return the plan's events, and then the cancellations of all that its earlier plans had besides.

    The earlier plans are those of the project's release or update. There are no events for a plan that has
    no dates.
    """
    calendar = project.units.calendar
    if not (calendar and project.units.moment(plan.makespan)):
        return ()
    earlier_revision, earlier_events = _earlier(project)
    # What was over before the plant's start is the history of another week, which this plan leaves alone.
    unmatched = {event.key: event for event in earlier_events if event.ends_at > calendar.start}
    ids = _Ids(project)
    events = []
    for event, job in _planned_events(project, plan)[0]:
        before = unmatched.pop(event.key, None)
        if before:
            events.append(_following(before, event))
        else:
            uid = ids.of(event, job.operation.machine, job.operation.product, earlier_revision)
            events.append(event._replace(uid=uid))
    # A cancellation is repeated in every later file, since a calendar may have missed the one that made it.
    events += [_following(event, event._replace(is_cancelled=True)) for event in unmatched.values()]
    return tuple(events)


def released_events(release: Release) -> tuple[CalendarEvent, ...]:
    """Return the events of a released plan. They are worked out afresh only if it has no record of them."""
    return release.events or calendar_events(release.project, release.plan)


def first_left_out(project: Project, plan: Plan) -> datetime | None:
    """Return the start of the first event for which the file has no room, or None if it holds them all."""
    return _planned_events(project, plan)[1]


def _following(before: CalendarEvent, event: CalendarEvent) -> CalendarEvent:
    """Return an event as the next version of an earlier one. Its sequence number rises if it differs."""
    event = event._replace(uid=before.uid, sequence=before.sequence)
    if event == before:
        return before
    return event._replace(sequence=before.sequence + 1)


def _earlier(project: Project) -> tuple[int, tuple[CalendarEvent, ...]]:
    """Return the revision and the events of the newest plan before this one. Without one, that is 0."""
    released, update = project.released, project.update
    if released and not (update and update.revision >= released.revision and update.events):
        return released.revision, released_events(released)
    if update:
        return update.revision, update.events or tuple(_unrecorded_events(project, update))
    return 0, ()


class _Ids:
    """Gives ids to a project's new events. Those of a first plan are the same in every goalprog version."""

    def __init__(self, project: Project) -> None:
        assert project.units.calendar
        self._plant = project.name, project.units.calendar.start
        self._goes_by_lot = replace(project.shop, timetable=None, earlier=None).is_detailed

    def of(self, event: CalendarEvent, station: str, product: str, earlier_revision: int = 0) -> str:
        """Return the id of an event that no earlier plan had."""
        identity: list[object] = [*self._plant, station, product]
        # With orders or routings a step can move to another machine, and a machine can see a product twice.
        if self._goes_by_lot:
            identity = [*self._plant, event.lot, event.step]
        if event.is_changeover:
            identity.append("changeover")
        # The revision keeps it from taking the id of an event that was left behind as history.
        if event.part > 1 or earlier_revision:
            identity += [event.part, earlier_revision]
        return f"{hashlib.sha256(repr(tuple(identity)).encode()).hexdigest()[:EVENT_ID_LENGTH]}@goalprog"


def _unrecorded_events(project: Project, update: Update) -> Iterator[CalendarEvent]:
    """Yield the events of an earlier plan that has no record of them, as far as its schedule tells.

    The versions of goalprog that kept no record wrote one event for each job and one for each changeover.
    """
    units, ids, names = project.units, _Ids(project), machine_names(project.shop)
    for run in update.schedule:
        starts_at = run.starts_at or units.moment(run.start, is_start=True)
        ends_at = run.ends_at or units.moment(run.end)
        if not (starts_at and ends_at):
            continue
        machine = names.get((run.machine, run.unit), run.machine)
        summary = f"{machine}: {_lot_words(run.lot, run.amount, run.product, run.lot != run.product)}"
        ends_at = max(ends_at, starts_at + _MINUTE)
        events = [CalendarEvent(run.lot, run.step, False, 1, starts_at, ends_at, summary, machine, "")]
        if run.changeover:
            events.append(events[0]._replace(is_changeover=True, summary=f"{machine}: Changeover"))
        for event in events:
            yield event._replace(uid=ids.of(event, run.machine, run.product))


def _planned_events(project: Project, plan: Plan) -> tuple[list[tuple[CalendarEvent, Job]], datetime | None]:
    """Return the events that fit into a file, machine by machine, and the start of the first left out."""
    queues = floor_jobs(project, plan)
    room = MOST_FURTHER_EVENTS + sum(1 + bool(operation.changeover) for operation in plan.schedule)
    by_machine = [_machine_events(machine, jobs, project.units) for machine, jobs in queues.items()]
    by_time = heapq.merge(*by_machine, key=lambda pair: pair[0].starts_at)
    places = {machine: place for place, machine in enumerate(queues)}
    events = sorted(islice(by_time, room), key=lambda pair: places[pair[0].location])
    return events, next((event.starts_at for event, _ in by_time), None)


def _machine_events(machine: str, jobs: list[Job], units: Units) -> Iterator[tuple[CalendarEvent, Job]]:
    """Yield an event for each unbroken part of a machine's changeovers and jobs, in the order of time."""
    for job in jobs:
        run = job.operation
        lot = _lot_words(run.lot, run.amount, run.product, job.lot_label == run.lot)
        tasks = [(False, run.start, run.end, lot, _description(job, units))]
        if run.changeover:
            changeover = job.changeover_starts, job.changeover_ends, job.changeover_title, f"Before {lot}."
            tasks.insert(0, (True, *changeover))
        for is_changeover, start, end, title, description in tasks:
            summary = f"{machine}: {title}"
            for part, stretch in enumerate(worked_stretches(start, end, job.times.hours, units), start=1):
                key = run.lot, run.step, is_changeover, part
                yield CalendarEvent(*key, *stretch, summary, machine, description), job
                # It does not say of how many parts, or a longer job would change those that stay in place.
                summary = f"{machine}: {title} (continued)"


def _lot_words(lot: str, amount: float, product: str, names_lot: bool) -> str:
    words = f"{plain(amount, AMOUNT_DIGITS)} \u00d7 {product}"
    if names_lot:
        return f"{lot}, {words}"
    return words


def _description(job: Job, units: Units) -> str:
    notes = []
    if job.planned and job.planned.order.customer:
        notes.append(f"For {job.planned.order.customer}.")
    if job.planned and (due := job.planned.due_words(units)):
        notes.append(f"Due {due}.")
    if job.operation.setup:
        notes.append(f"Set-up until {units.when(job.setup_ends)}.")
    return " ".join([*notes, *batch_sentences(job, units), clock_rest_sentence(job, units)]).strip()
