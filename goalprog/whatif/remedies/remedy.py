"""A remedy: a change to the plant, with the words in which it is put to a user."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goalprog.engine.frontiers.segments import Segment
from goalprog.figures import plain
from goalprog.project import Change, Project
from goalprog.whatif.changes import OPEN_SHOP, change_to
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

    def changes(self, project: Project) -> list[Change]:
        """Return the remedy as the changes of a what-if on this project."""
        changes = [change_to(lever, value, lever.value(project)) for lever, value in self.settings]
        if self.shop_type:
            changes.append(OPEN_SHOP)
        return changes

    def applied_to(self, project: Project) -> Project:
        """Return the project with the remedy carried out."""
        for lever, value in self.settings:
            project = lever.set(project, value)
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
    """Return the remedy that improves one lever by this amount. Set-ups fall, and all else rises."""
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
