"""The machines' own working hours, and the hours in which they keep the plant open."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import spelled_out, week_of
from goalprog.tables.columns import HOURS, Key
from goalprog.tables.faults import Fault
from goalprog.tables.references import proper_names
from goalprog.tables.text import distinct_names, shortened, shown, tidy_name
from models.errors import InputError

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft


def on_one_line(hours: str) -> str:
    """Return working hours as a cell holds them, with a semicolon in place of each line break."""
    lines = (tidy_name(line).strip("; ") for line in hours.splitlines())
    return "; ".join(line for line in lines if line)


def hours_faults(draft: "Draft") -> Iterator[Fault]:
    """Yield a fault for each machine whose hours cannot be read."""
    for row, entry in enumerate(draft[HOURS]):
        cause = why_no_hours(shown(entry))
        if cause:
            yield Fault(HOURS, row, cause)


def why_no_hours(text: str) -> str:
    """Return why a text is not a week's working hours, or "" if it is or if it is empty."""
    if not text:
        return ""
    if text.replace(".", "").replace(",", "").isdigit():
        return (
            f"{shortened(text)} does not say when the machine works. Write its hours as in "
            "'Mon-Fri 06:00-14:00'. A total goes under 'available'."
        )
    try:
        week_of(spelled_out(text))
    except InputError as error:
        return str(error)
    return ""


def hours_in_use(draft: "Draft") -> dict[str, str]:
    """Return the hours of each machine that some product can use, by its name.

    They are "" where the plant's hours hold, and also while they cannot be read.
    """
    used = _machines_in_use(draft)
    texts = zip(distinct_names(draft.machines), map(shown, draft[HOURS]), strict=True)
    return {name: "" if why_no_hours(text) else spelled_out(text) for name, text in texts if name in used}


def _machines_in_use(draft: "Draft") -> set[str]:
    used = set(proper_names(draft, Key("machine", "operations")))
    routed = set(proper_names(draft, Key("product", "operations")))
    rows = [row for row, product in enumerate(distinct_names(draft.products)) if product not in routed]
    for station, name in enumerate(distinct_names(draft.machines)):
        times, setups = (draft[Key(kind, of=station)] for kind in ("time", "setup"))
        if any(times[row] or setups[row] for row in rows):
            used.add(name)
    return used


def open_hours(draft: "Draft", calendar: Calendar) -> tuple[str, ...]:
    """Return the distinct hours that the machines work, or none if all work just the calendar's own."""
    if not any(draft[HOURS]):
        return ()
    texts = sorted({text or calendar.hours for text in draft.hours_in_use.values()})
    if all(week_of(text) == week_of(calendar.hours) for text in texts):
        return ()
    return tuple(texts)
