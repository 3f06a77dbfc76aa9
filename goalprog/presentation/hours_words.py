"""The machines' own hours, their downtime and how waits count, in words."""

from collections import defaultdict
from datetime import timedelta

from goalprog.dates.hours import spelled_out
from goalprog.dates.typed import moment_name
from goalprog.tables.columns import HOURS
from goalprog.tables.downtime import Downtime, downtime_in
from goalprog.tables.draft import Draft
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import distinct_names, shown
from goalprog.tables.units import MINUTES, Units
from models.errors import listed

WAITS_WORDS = {
    "working": "Waits pause outside the working hours.",
    "clock": "Waits run on through nights and weekends.",
}
# The tables among the inputs have the rest.
MOST_NAMED = 6


def states_waits(draft: Draft) -> bool:
    """Return whether a draft has any wait, even while it has faults."""
    return any(any(draft[key]) for key in draft.columns if key.kind == "wait")


def hours_notes(draft: Draft, units: Units) -> dict[str, str]:
    """Return a sentence each on own hours, downtime and waits, by a label, as far as the plant has them."""
    notes = {}
    if any(draft[HOURS]):
        notes["Own hours"] = _own_hours_sentence(draft)
    if draft.names("downtime") and not draft.faults_in(units):
        rows = downtime_in(draft, draft.units_for(units))
        stretches = [f"{_machine_words(row)} {stretch_words(row, units)}" for row in rows if row.end > 0]
        if stretches:
            notes["Downtime"] = f"Down: {listed(stretches, MOST_NAMED)}."
    if units.calendar and states_waits(draft):
        notes["Waits"] = WAITS_WORDS[units.calendar.waits]
    return notes


def _own_hours_sentence(draft: Draft) -> str:
    machines = defaultdict(list)
    for name, hours in zip(distinct_names(draft.machines), draft[HOURS], strict=True):
        if hours:
            machines[spelled_out(shown(hours))].append(machine_label(name))
    sentences = [
        f"{listed(names, MOST_NAMED)} {'works' if len(names) == 1 else 'work'} {hours}."
        for hours, names in machines.items()
    ]
    if len(sentences) > MOST_NAMED:
        sentences[MOST_NAMED:] = ["Further machines have hours of their own."]
    return " ".join(sentences)


def _machine_words(row: Downtime) -> str:
    label = machine_label(row.machine)
    return f"{label} #{row.unit}" if row.unit else label


def stretch_words(row: Downtime, units: Units) -> str:
    """Return a row of `downtime_in` as in "from Fri 8 Jan 06:00 to Fri 8 Jan 22:00"."""
    return f"from {_clock_words(row.begin, units)} to {_clock_words(row.end, units)}"


def _clock_words(time: float, units: Units) -> str:
    calendar = units.calendar
    if not calendar:
        return units.duration(time)
    return moment_name(
        calendar.start + timedelta(minutes=round(time * MINUTES[units.time])), calendar.start.year
    )
