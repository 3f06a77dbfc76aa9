"""The inputs that a what-if can change, each with one number."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from goalprog.figures import tidy
from goalprog.project import Project
from goalprog.table.columns import COLUMNS, COUNT, INCOMES, PRICE, Key
from goalprog.table.draft import Draft, Entry, shortened, tidy_name
from goalprog.table.units import Units
from models.errors import InputError

_PER_PRODUCT = [kind for kind, column in COLUMNS.items() if column.is_lever]
# The column in which each kind of lever changes one cell.
_CELLS = {
    "use": Key("available", "resources"),
    "time": Key("available", "machines"),
    "required": Key("required", "machines"),
    "machines": COUNT,
} | {kind: Key(kind) for kind in _PER_PRODUCT}
_TARGETS = {
    "income-target": "income",
    "makespan-target": "makespan",
    "income-weight": "income_weight",
    "makespan-weight": "makespan_weight",
}
SPELLINGS = ", ".join(
    [
        "use:RESOURCE, time:MACHINE, speed:MACHINE, setups:MACHINE, machines:MACHINE",
        *map("{}:PRODUCT".format, _PER_PRODUCT),
        "incomes, prices, setups",
        *_TARGETS,
    ]
)


@dataclass(frozen=True)
class Lever:
    """A speed, set-up times, and all incomes or prices together, are in percent of what they are now."""

    kind: str
    name: str = ""

    def __str__(self) -> str:
        return f"{self.kind}:{self.name}" if self.name else self.kind

    @property
    def is_per_product(self) -> bool:
        return self.kind in _PER_PRODUCT

    @property
    def is_whole(self) -> bool:
        return self.kind == "machines"

    def label(self, units: Units) -> str:
        name = self.name
        return {
            "use": f"Available {name}",
            "time": f"Available {units.times} on {name}",
            "speed": f"Speed of {name} (%)",
            "setups": f"Set-up times on {name} (%)" if name else "All set-up times (%)",
            "machines": f"Machines at {name}",
            **{kind: f"{(COLUMNS[kind].phrase or kind).capitalize()} of {name}" for kind in _PER_PRODUCT},
            "incomes": "All incomes (%)",
            "prices": "All prices (%)",
        }.get(self.kind) or self.kind.replace("-", " ").capitalize()

    def value(self, project: Project) -> float:
        """Infinite where there is no limit."""
        if self.kind in _TARGETS:
            return getattr(project.targets, _TARGETS[self.kind])
        if self.kind not in _CELLS:
            return 100.0
        draft, key = project.draft, self._cell(project.draft)
        return draft.values(key)[draft.names(key.group).index(self.name)]

    def set(self, project: Project, value: float) -> Project:
        draft, value = project.draft, tidy(value)
        if self.kind in _TARGETS:
            assert project.targets
            changes: dict[str, Any] = {_TARGETS[self.kind]: value}
            return replace(project, targets=replace(project.targets, **changes))
        return replace(project, draft=Draft({**draft.columns, **self._columns(draft, value)}))

    def _cell(self, draft: Draft) -> Key:
        return draft.income_key if self.kind in INCOMES else _CELLS[self.kind]

    def _columns(self, draft: Draft, value: float) -> dict[Key, list[Entry]]:
        """Those that the value changes."""
        if self.kind in _CELLS:
            key = self._cell(draft)
            new = None if value == 0 and key.column.if_zero else value
            rows = zip(draft.names(key.group), draft[key], strict=True)
            return {key: [new if name == self.name else entry for name, entry in rows]}
        if self.kind in ("incomes", "prices"):
            typed = draft.values(draft.income_key)
            is_net = self.kind == "incomes" and any(key.kind == "cost" for key in draft.columns)
            pairs = zip(typed, draft.shop.incomes.tolist() if is_net else typed, strict=True)
            # Up means up for a product that makes a loss too.
            return {draft.income_key: [tidy(old + abs(base) * (value / 100 - 1)) for old, base in pairs]}
        if self.kind == "setups":
            if value < 0:
                raise InputError("Set-up times cannot be below 0%.")
            return {
                key: [tidy(it * value / 100) if isinstance(it, float | int) else it for it in draft[key]]
                for key in _setups(draft)
                if self.name in ("", draft.owner(key))
            }
        if value <= 0:
            raise InputError("A machine's speed must be above 0%.")
        key = Key("time", of=draft.machines.index(self.name))
        return {key: [tidy(time * 100 / value) for time in draft.values(key)]}


def _setups(draft: Draft) -> list[Key]:
    return [key for key in draft.keys("products") if key.kind == "setup" and any(draft[key])]


def levers_of(project: Project) -> list[Lever]:
    draft = project.draft
    kinds = sorted(kind for kind in _PER_PRODUCT if Key(kind) in draft.columns)
    setups = [draft.owner(key) for key in _setups(draft)]
    stations = () if project.shop_type == "job-common" else draft.machines
    return [
        *(Lever("use", name) for name in draft.resources),
        *(Lever(kind, name) for kind in ("speed", "time") for name in draft.machines),
        *(Lever("machines", name) for name in stations),
        *(Lever("setups", name) for name in ([*setups, ""] if setups else [])),
        *([Lever("prices")] if draft.income_key == PRICE else []),
        *map(Lever, ("incomes", *_TARGETS)),
        *(Lever(kind, name) for kind in kinds for name in draft.products),
    ]


def parse_lever(text: str, project: Project) -> Lever:
    kind, _, name = text.partition(":")
    kind = kind.strip().lower()
    lever = Lever(project.draft.income_key.kind if kind == "income" else kind, tidy_name(name))
    if kind == "machines" and project.shop_type == "job-common":
        raise InputError("A job shop with one sequence has one machine at each station. Use --shop job.")
    if lever not in levers_of(project):
        meant = get_close_matches(str(lever), map(str, levers_of(project)), 1, 0.8)
        hint = f"Did you mean {meant[0]}?" if meant else f"The inputs are {SPELLINGS}."
        raise InputError(f"This table has no input '{shortened(text)}' to vary. {hint}")
    return lever
