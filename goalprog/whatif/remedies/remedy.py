"""A remedy: a change to the plant, with the words in which it is put to a user."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from goalprog.dates.typed import moment_name
from goalprog.engine.frontiers.segments import Segment
from goalprog.figures import decimals, plain, tidy
from goalprog.project import Change, Project
from goalprog.tables.units import MINUTES
from goalprog.whatif.changes import OPEN_SHOP, change_to, changed, dated, dropping, words_for
from goalprog.whatif.levers import Lever
from models.errors import listed

# The size of a remedy is found, and shown, to this many significant digits.
REMEDY_DIGITS = 3
# The old and new values of a limit are shown to this many.
_LIMIT_DIGITS = 6
# How a sentence lists each kind of lever that can be part of a combined remedy.
_PHRASES = {
    "speed": "the speed of {name}",
    "incomes": "all incomes",
    "use": "{name}",
    "time": "the available time on {name}",
}


@dataclass(frozen=True)
class Remedy:
    """A change to some of the plant's inputs, or to its shop type."""

    sentence: str
    # A few words, to name a scenario.
    name: str
    # Each lever that it moves, with the new value.
    settings: tuple[tuple[Lever, float], ...] = ()
    # It is empty if the shop type stays.
    shop_type: str = ""
    # Whether it is proven that one less in the third digit is not enough.
    is_smallest: bool = True
    # A change of hours, which is made as a what-if makes it.
    of_hours: Change | None = None

    def changes(self, project: Project) -> list[Change]:
        """Return the remedy as the changes of a what-if on this project."""
        changes = []
        for lever, value in self.settings:
            if lever.kind == "quantity" and value == 0:
                changes.append(dropping(lever.name))
            elif lever.is_moment and project.units.calendar:
                changes.append(dated(change_to(lever, value), project.units))
            else:
                changes.append(change_to(lever, value, lever.value(project)))
        if self.of_hours:
            changes.append(self.of_hours)
        if self.shop_type:
            changes.append(OPEN_SHOP)
        return changes

    def applied_to(self, project: Project) -> Project:
        """Return the project with the remedy carried out."""
        for lever, value in self.settings:
            project = lever.set(project, value)
        if self.of_hours:
            project = changed(project, [self.of_hours])
        return replace(project, shop_type=self.shop_type or project.shop_type)


@dataclass(frozen=True)
class Remedies:
    """What a search for remedies has found."""

    # Changes of one thing, each of which is enough by itself.
    single: tuple[Remedy, ...]
    # A rise of several inputs by the same percentage.
    combined: Remedy | None
    # False if the time ran out first.
    is_complete: bool
    # The plans that meet the targets with these remedies.
    warm_starts: tuple[Segment, ...] = ()


OPEN_SHOP_REMEDY = Remedy(
    sentence="Run it as an open shop, where a lot may visit the machines in any order.",
    name="Open shop",
    shop_type="open",
)


def single_remedy(project: Project, lever: Lever, amount: float) -> Remedy:
    """Return the remedy that improves one lever by this amount. Set-ups and changeovers fall."""
    old_value = lever.value(project)
    new_value = old_value + amount
    shown = plain(amount, REMEDY_DIGITS)
    if lever.kind == "speed":
        sentence = f"Make {lever.subject} {shown}% faster."
        name = f"{lever.subject} {shown}% faster"
    elif lever.kind == "setups":
        new_value = old_value - amount
        sentence = f"Make the set-ups on {lever.subject} {shown}% shorter."
        name = f"{lever.subject} set-ups -{shown}%"
    elif lever.kind == "changeovers":
        new_value = old_value - amount
        sentence = f"Make all changeovers {shown}% shorter."
        name = f"Changeovers -{shown}%"
    elif lever.kind == "machines":
        sentence = f"Get one more machine at {lever.subject}: {old_value + 1:.0f} instead of {old_value:.0f}."
        name = f"One more {lever.subject}"
    elif lever.kind == "incomes":
        sentence = f"Raise all incomes by {shown}%."
        name = f"Incomes +{shown}%"
    else:
        supply = lever.subject if lever.kind == "use" else f"{project.units.times} on {lever.subject}"
        comparison = f"{plain(new_value, _LIMIT_DIGITS)} instead of {plain(old_value, _LIMIT_DIGITS)}"
        sentence = f"Get {shown} more {supply}: {comparison}."
        name = f"+{shown} {supply}"
    return Remedy(sentence, name, settings=((lever, new_value),))


def later_dates_remedy(project: Project, delays: Mapping[str, float], is_smallest: bool) -> Remedy:
    """Return the remedy that moves each of these orders' due dates by its delay, rounded up."""
    settings = []
    phrases = []
    for order, delay in delays.items():
        last_digit = 10.0 ** -decimals(delay, REMEDY_DIGITS)
        if project.units.calendar:
            # A date is given to the minute.
            last_digit = 1 / MINUTES[project.units.time]
        rounded_up = tidy(math.ceil(tidy(delay / last_digit)) * last_digit)
        lever = Lever("due", order)
        settings.append((lever, lever.value(project) + rounded_up))
        phrases.append(f"{order} by {project.units.duration(rounded_up)}")
    sentence = f"Move the due date of {listed(phrases)}{project.units.in_working_time}."
    return Remedy(sentence, "Later due dates", tuple(settings), is_smallest=is_smallest)


def hours_remedy(project: Project, change: Change) -> Remedy:
    """Return the remedy of longer days or of a Saturday shift. Raises InputError if it does not fit."""
    name = words_for(change, project.units)
    sentence = f"Work {name[0].lower()}{name[1:]}"
    if not change.name:
        sentence += " on all machines"
    deadline = changed(project, [change]).deadline
    if deadline and deadline != project.deadline:
        sentence += f", which moves the deadline to {moment_name(deadline, deadline.year)}"
    return Remedy(f"{sentence}.", name, of_hours=change)


def dropping_remedy(order: str) -> Remedy:
    """Return the remedy that takes an order out of the order book."""
    return Remedy(f"Leave out {order}.", f"Without {order}", ((Lever("quantity", order), 0.0),))


def combined_remedy(project: Project, levers: Sequence[Lever], percent: float) -> Remedy:
    """Return the remedy that raises each of the levers by this percentage."""
    settings = []
    for lever in levers:
        old_value = lever.value(project)
        settings.append((lever, old_value + abs(old_value) * percent / 100))
    phrases = [_PHRASES[lever.kind].format(name=lever.subject) for lever in levers]
    shown = plain(percent, REMEDY_DIGITS)
    return Remedy(
        sentence=f"Raise {listed(phrases, len(phrases))} by {shown}% each.",
        name=f"Several +{shown}%",
        settings=tuple(settings),
    )
