"""The inputs that a what-if can change, each with one number."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from goalprog.figures import tidy
from goalprog.project import Project
from goalprog.table.columns import COLUMNS, Key
from goalprog.table.draft import shortened, tidy_name
from goalprog.table.units import Units
from models.errors import InputError

_PER_PRODUCT = [kind for kind, column in COLUMNS.items() if column.is_lever]
# The column in which each kind of lever changes one cell.
_CELLS = {
    "use": Key("available", "resources"),
    "time": Key("available", "machines"),
    "required": Key("required", "machines"),
} | {kind: Key(kind) for kind in _PER_PRODUCT}
_TARGETS = {
    "income-target": "income",
    "makespan-target": "makespan",
    "income-weight": "income_weight",
    "makespan-weight": "makespan_weight",
}
SPELLINGS = ", ".join(
    [
        "use:RESOURCE, time:MACHINE, speed:MACHINE",
        *map("{}:PRODUCT".format, _PER_PRODUCT),
        "incomes",
        *_TARGETS,
    ]
)


@dataclass(frozen=True)
class Lever:
    """A speed, and all incomes together, are in percent of what they are now."""

    kind: str
    name: str = ""

    def __str__(self) -> str:
        return f"{self.kind}:{self.name}" if self.name else self.kind

    def label(self, units: Units) -> str:
        name = self.name
        return {
            "use": f"Available {name}",
            "time": f"Available {units.times} on {name}",
            "speed": f"Speed of {name} (%)",
            **{kind: f"{kind.capitalize()} of {name}" for kind in _PER_PRODUCT},
            "incomes": "All incomes (%)",
        }.get(self.kind) or self.kind.replace("-", " ").capitalize()

    def value(self, project: Project) -> float:
        """Infinite where there is no limit."""
        if self.kind in _TARGETS:
            return getattr(project.targets, _TARGETS[self.kind])
        if self.kind not in _CELLS:
            return 100.0
        draft, key = project.draft, _CELLS[self.kind]
        return draft.values(key)[draft.names(key.group).index(self.name)]

    def set(self, project: Project, value: float) -> Project:
        draft, value = project.draft, tidy(value)
        if self.kind in _TARGETS:
            assert project.targets
            changes: dict[str, Any] = {_TARGETS[self.kind]: value}
            return replace(project, targets=replace(project.targets, **changes))
        if self.kind in _CELLS:
            key = _CELLS[self.kind]
            rows = zip(draft.names(key.group), draft[key], strict=True)
            cells = [value if name == self.name else entry for name, entry in rows]
        elif self.kind == "incomes":
            key = Key("income")
            # Up means up for a product that makes a loss too.
            cells = [tidy(income + abs(income) * (value / 100 - 1)) for income in draft.values(key)]
        elif value > 0:
            key = Key("time", of=draft.machines.index(self.name))
            cells = [tidy(time * 100 / value) for time in draft.values(key)]
        else:
            raise InputError("A machine's speed must be above 0%.")
        return replace(project, draft=draft.with_column(key, cells))


def levers_of(project: Project) -> list[Lever]:
    draft = project.draft
    kinds = sorted(kind for kind in _PER_PRODUCT if Key(kind) in draft.columns)
    return [
        *(Lever("use", name) for name in draft.resources),
        *(Lever(kind, name) for kind in ("speed", "time") for name in draft.machines),
        *map(Lever, ("incomes", *_TARGETS)),
        *(Lever(kind, name) for kind in kinds for name in draft.products),
    ]


def parse_lever(text: str, project: Project) -> Lever:
    kind, _, name = text.partition(":")
    if (lever := Lever(kind.strip().lower(), tidy_name(name))) not in levers_of(project):
        meant = get_close_matches(str(lever), map(str, levers_of(project)), 1, 0.8)
        hint = f"Did you mean {meant[0]}?" if meant else f"The inputs are {SPELLINGS}."
        raise InputError(f"This table has no input '{shortened(text)}' to vary. {hint}")
    return lever
