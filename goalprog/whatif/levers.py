"""The inputs that a what-if can change, each with one number."""

import math
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from goalprog.project import Project
from goalprog.table.draft import LimitRow, ProductRow, shortened, tidy_name
from goalprog.table.units import Units
from models.errors import InputError

# The lever's kind, the draft's group of rows, and the field in each.
_CELLS = {
    "use": ("resources", "available"),
    "time": ("machines", "available"),
    "required": ("machines", "required"),
    "income": ("products", "income"),
    "min": ("products", "minimum"),
    "max": ("products", "maximum"),
}
_TARGETS = {
    "income-target": "income",
    "makespan-target": "makespan",
    "income-weight": "income_weight",
    "makespan-weight": "makespan_weight",
}
SPELLINGS = (
    "use:RESOURCE, time:MACHINE, speed:MACHINE, income:PRODUCT, min:PRODUCT, max:PRODUCT, incomes, "
    + ", ".join(_TARGETS)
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
            "income": f"Income of {name}",
            "min": f"Min of {name}",
            "max": f"Max of {name}",
            "incomes": "All incomes (%)",
        }.get(self.kind) or self.kind.replace("-", " ").capitalize()

    def value(self, project: Project) -> float:
        """Infinite where there is no limit."""
        if self.kind in _TARGETS:
            return getattr(project.targets, _TARGETS[self.kind])
        if self.kind not in _CELLS:
            return 100.0
        group, field = _CELLS[self.kind]
        entry = next(getattr(row, field) for row in getattr(project.draft, group) if row.name == self.name)
        return entry if entry is not None else 0.0 if self.kind == "min" else math.inf

    def set(self, project: Project, value: float) -> Project:
        draft, value = project.draft, _tidy(value)
        changes: dict[str, Any]
        if self.kind in _TARGETS:
            assert project.targets
            changes = {_TARGETS[self.kind]: value}
            return replace(project, targets=replace(project.targets, **changes))
        if self.kind in _CELLS:
            group, field = _CELLS[self.kind]
            cell: dict[str, Any] = {field: value}
            rows: tuple[ProductRow | LimitRow, ...] = getattr(draft, group)
            changes = {group: tuple(replace(row, **cell) if row.name == self.name else row for row in rows)}
        else:
            changes = {"products": tuple(self._scaled(project, value))}
        return replace(project, draft=replace(draft, **changes))

    def _scaled(self, project: Project, percent: float) -> list[ProductRow]:
        rows = zip(project.draft.products, project.shop.products, strict=True)
        if self.kind == "incomes":
            # Up means up for a product that makes a loss too.
            return [
                replace(row, income=_tidy(p.income + abs(p.income) * (percent / 100 - 1))) for row, p in rows
            ]
        if percent <= 0:
            raise InputError("A machine's speed must be above 0%.")
        m = [machine.name for machine in project.draft.machines].index(self.name)
        return [
            replace(row, times=(*row.times[:m], _tidy(p.times[m] * 100 / percent), *row.times[m + 1 :]))
            for row, p in rows
        ]


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")


def levers_of(project: Project) -> list[Lever]:
    draft = project.draft
    return [
        *(Lever("use", row.name) for row in draft.resources),
        *(Lever(kind, row.name) for kind in ("speed", "time") for row in draft.machines),
        *map(Lever, ("incomes", *_TARGETS)),
        *(Lever(kind, row.name) for kind in ("income", "max", "min") for row in draft.products),
    ]


def parse_lever(text: str, project: Project) -> Lever:
    kind, _, name = text.partition(":")
    if (lever := Lever(kind.strip().lower(), tidy_name(name))) not in levers_of(project):
        meant = get_close_matches(str(lever), map(str, levers_of(project)), 1, 0.8)
        hint = f"Did you mean {meant[0]}?" if meant else f"The inputs are {SPELLINGS}."
        raise InputError(f"This table has no input '{shortened(text)}' to vary. {hint}")
    return lever
