"""What a plan's calendar file held, which the next plan needs to know in order to replace it."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from goalprog.engine.results import as_json
from models.errors import InputError

# iCalendar's integers have 32 bits, and the next plan must be able to count on.
_LARGEST_SEQUENCE = 2**30


class CalendarEvent(NamedTuple):
    """One unbroken part of a job, or of the changeover before it."""

    lot: str
    step: int
    is_changeover: bool
    # Which of the parts between its machine's pauses it is, from 1.
    part: int
    starts_at: datetime
    ends_at: datetime
    summary: str
    location: str
    description: str
    uid: str = ""
    sequence: int = 0
    is_cancelled: bool = False

    @property
    def key(self) -> tuple[str, int, bool, int]:
        """What it is known by from one plan to the next."""
        return self.lot, self.step, self.is_changeover, self.part


def events_as_json(events: Iterable[CalendarEvent]) -> list[dict[str, Any]]:
    """Return the events as a result or a project file holds them."""
    return [as_json(event._asdict()) for event in events]


def events_from_json(rows: object) -> tuple[CalendarEvent, ...]:
    """Return the events that `events_as_json` wrote. Raises InputError for anything else."""
    if not isinstance(rows, list):
        raise InputError("The earlier plan's 'events' must be a list, as goalprog wrote it.")
    return tuple(_event_from(row, number) for number, row in enumerate(rows, start=1))


def _event_from(row: object, number: int) -> CalendarEvent:
    fields: dict[str, Any] = {}
    for name, kind in CalendarEvent.__annotations__.items():
        value = None
        if isinstance(row, dict):
            value = row.get(name)
        if kind is datetime:
            value = _moment_from(value)
        if not isinstance(value, kind) or (isinstance(value, int) and not 0 <= value <= _LARGEST_SEQUENCE):
            raise InputError(f"Entry {number} of the earlier plan's 'events' has no valid '{name}'.")
        fields[name] = value
    event = CalendarEvent(**fields)
    if event.ends_at <= event.starts_at:
        raise InputError(f"Entry {number} of the earlier plan's 'events' does not end after it starts.")
    return event


def _moment_from(text: object) -> datetime | None:
    """Return the time on the plant's own clock that a text states, or None if it states none."""
    try:
        moment = datetime.fromisoformat(str(text))
    except ValueError:
        return None
    if moment.tzinfo:
        return None
    return moment
