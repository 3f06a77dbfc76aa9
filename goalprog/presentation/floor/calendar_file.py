"""The schedule as an iCalendar file (RFC 5545)."""

from collections.abc import Sequence
from datetime import UTC, datetime

from goalprog.dates.typed import moment_name
from goalprog.engine.plan import Plan
from goalprog.presentation.floor.edition import release_of
from goalprog.presentation.floor.events import calendar_events, first_left_out, released_events
from goalprog.project import Project
from goalprog.replanning.events import CalendarEvent
from models.errors import InputError


def schedule_ics(project: Project, plan: Plan) -> bytes:
    """Return a calendar file with the plan's events. Its times have no zone.

    For the released plan, the file is the same whenever it is made.
    """
    if not project.units.moment(plan.makespan):
        raise InputError("This plan ends too far in the future for a calendar file.")
    notes = calendar_notes(project, plan)
    if release := release_of(project, plan):
        return _file_of(released_events(release), release.released_at, notes)
    return _file_of(calendar_events(project, plan), datetime.now(UTC), notes)


def calendar_notes(project: Project, plan: Plan) -> list[str]:
    """Return a sentence if the calendar file does not reach to the plan's end."""
    if not project.units.moment(plan.makespan):
        return []
    left_out = first_left_out(project, plan)
    if left_out is None:
        return []
    return [
        f"The plan has too many events for a calendar file, which therefore ends at {moment_name(left_out)}. "
        "The sheets and the CSV file have all of it."
    ]


def _file_of(events: Sequence[CalendarEvent], revised_at: datetime, notes: list[str]) -> bytes:
    import icalendar

    # It has no METHOD, since that would make it a message between an organiser and those invited.
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//goalprog//schedule//EN")
    calendar.add("version", "2.0")
    if notes:
        calendar.add("description", " ".join(notes))
    for event in events:
        entry = icalendar.Event()
        entry.add("uid", event.uid)
        entry.add("sequence", event.sequence)
        entry.add("dtstamp", revised_at.astimezone(UTC))
        entry.add("dtstart", event.starts_at)
        entry.add("dtend", event.ends_at)
        entry.add("location", event.location)
        if event.is_cancelled:
            entry.add("status", "CANCELLED")
            # A program that takes no notice of the status still shows the title.
            entry.add("summary", f"Cancelled: {event.summary}")
        else:
            # An event that comes back must not keep the status of its cancellation.
            entry.add("status", "CONFIRMED")
            entry.add("summary", event.summary)
            if event.description:
                entry.add("description", event.description)
        calendar.add_component(entry)
    return calendar.to_ical()
