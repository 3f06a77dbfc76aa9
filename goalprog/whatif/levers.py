"""The inputs that a what-if can change, each with one number."""

import math
from dataclasses import dataclass, replace
from difflib import get_close_matches

from goalprog.engine.goals.targets import MOST, SOONEST
from goalprog.figures import tidy
from goalprog.project import Project
from goalprog.tables.columns import COLUMNS, COUNT, INCOMES, MOST_MACHINES, PRICE, Key
from goalprog.tables.draft import Draft, Entry, shortened, tidy_name
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from models.errors import InputError

# The present value of every lever that is in percent.
UNCHANGED_PERCENT = 100.0

_PERCENT_KINDS = ("speed", "setups", "incomes", "prices")
_MACHINE_KINDS = ("time", "required", "speed", "setups", "machines")
_PER_PRODUCT_KINDS = [kind for kind, column in COLUMNS.items() if column.is_lever]
# For each kind of lever that changes one cell of the table, the column of that cell.
_CELL_COLUMNS = {
    "use": Key("available", "resources"),
    "time": Key("available", "machines"),
    "required": Key("required", "machines"),
    "machines": COUNT,
    **{kind: Key(kind) for kind in _PER_PRODUCT_KINDS},
}
# For each kind of lever that changes the targets, its field of `Targets`.
_TARGET_FIELDS = {
    "income-target": "income",
    "makespan-target": "makespan",
    "income-weight": "income_weight",
    "makespan-weight": "makespan_weight",
}
# How each kind of lever is typed, for help texts and error messages.
SPELLINGS = ", ".join(
    [
        "use:RESOURCE, time:MACHINE, speed:MACHINE, setups:MACHINE, machines:MACHINE",
        *(f"{kind}:PRODUCT" for kind in _PER_PRODUCT_KINDS),
        "incomes, prices, setups",
        *_TARGET_FIELDS,
    ]
)
# How alike, from 0 to 1, a mistyped lever and a real one must be for the real one to be suggested.
_LEAST_SIMILARITY = 0.8


@dataclass(frozen=True)
class Lever:
    """One input of a project, which can be read and set as a single number.

    A speed, set-up times, and all incomes or prices together, are in percent of what they are now.
    """

    kind: str
    # The machine, resource or product. It is empty for a lever of the whole plant or of the targets.
    name: str = ""

    def __str__(self) -> str:
        """Return the lever as it is typed, such as "speed:Saw"."""
        if self.name:
            return f"{self.kind}:{self.name}"
        return self.kind

    @property
    def is_per_product(self) -> bool:
        """Whether the lever is a cell in one product's row."""
        return self.kind in _PER_PRODUCT_KINDS

    @property
    def is_whole(self) -> bool:
        """Whether the lever takes only whole numbers."""
        return self.kind == "machines"

    @property
    def is_moment(self) -> bool:
        """Whether the lever's values are points in working time, which a calendar shows as dates."""
        return self.kind in ("makespan-target", "due", "release")

    @property
    def is_in_percent(self) -> bool:
        """Whether the lever's values are percentages of what the plant has now."""
        return self.kind in _PERCENT_KINDS

    @property
    def subject(self) -> str:
        """The name of its machine, resource or product, as people should read it."""
        if self.kind in _MACHINE_KINDS:
            return machine_label(self.name)
        return self.name

    def label(self, units: Units) -> str:
        """Return the lever's name for a user, such as "Speed of Saw (%)"."""
        if self.is_per_product:
            phrase = COLUMNS[self.kind].phrase or self.kind
            return f"{phrase.capitalize()} of {self.name}"
        if self.kind == "setups" and not self.name:
            return "All set-up times (%)"
        labels = {
            "use": f"Available {self.name}",
            "time": f"Available {units.times} on {self.subject}",
            "speed": f"Speed of {self.subject} (%)",
            "setups": f"Set-up times on {self.subject} (%)",
            "machines": f"Machines at {self.subject}",
            "incomes": "All incomes (%)",
            "prices": "All prices (%)",
        }
        if self.kind in labels:
            return labels[self.kind]
        return self.kind.replace("-", " ").capitalize()

    def value(self, project: Project) -> float:
        """Return the lever's present value in the project. It is infinite where there is no limit."""
        if self.kind in _TARGET_FIELDS:
            assert project.targets
            stated = project.targets.as_stated()[_TARGET_FIELDS[self.kind]]
            return math.inf if stated in (MOST, SOONEST) else stated
        if self.kind not in _CELL_COLUMNS:
            return UNCHANGED_PERCENT
        draft = project.draft
        key = self._cell_column(draft)
        row = draft.names(key.group).index(self.name)
        return draft.values(key)[row]

    def set(self, project: Project, value: float) -> Project:
        """Return a copy of the project in which the lever has this value."""
        value = tidy(value)
        if self.kind in _TARGET_FIELDS:
            assert project.targets
            return replace(project, targets=project.targets.changed(**{_TARGET_FIELDS[self.kind]: value}))
        columns = {**project.draft.columns, **self._changed_columns(project.draft, value)}
        return replace(project, draft=Draft(columns))

    def _cell_column(self, draft: Draft) -> Key:
        """Return the column that holds the lever's cell."""
        if self.kind in INCOMES:
            return draft.income_key
        return _CELL_COLUMNS[self.kind]

    def _changed_columns(self, draft: Draft, value: float) -> dict[Key, list[Entry]]:
        """Return the new entries of each column that the value changes."""
        if self.kind in _CELL_COLUMNS:
            return self._with_cell(draft, value)
        if self.kind in ("incomes", "prices"):
            return self._scaled_incomes(draft, value)
        if self.kind == "setups":
            return self._scaled_setups(draft, value)
        return self._times_at_speed(draft, value)

    def _with_cell(self, draft: Draft, value: float) -> dict[Key, list[Entry]]:
        """Return the lever's column, with the value in the lever's row."""
        key = self._cell_column(draft)
        new_entry: Entry = value
        # Some columns refuse a 0, and take an empty cell to mean "none".
        if value == 0 and key.column.if_zero:
            new_entry = None
        rows = zip(draft.names(key.group), draft[key], strict=True)
        return {key: [new_entry if name == self.name else entry for name, entry in rows]}

    def _scaled_incomes(self, draft: Draft, percent: float) -> dict[Key, list[Entry]]:
        """Return the column of incomes or prices. A percentage of incomes is one of incomes after costs."""
        cells = draft.values(draft.income_key)
        has_costs = any(key.kind == "cost" for key in draft.columns)
        bases = cells
        if self.kind == "incomes" and has_costs:
            bases = draft.shop.incomes.tolist()
        rise = percent / 100 - 1
        # With abs(), up means up for a product that makes a loss too.
        pairs = zip(cells, bases, strict=True)
        return {draft.income_key: [tidy(cell + abs(base) * rise) for cell, base in pairs]}

    def _scaled_setups(self, draft: Draft, percent: float) -> dict[Key, list[Entry]]:
        """Return the set-up times of the lever's machine, or of every machine if it names none."""
        if percent < 0:
            raise InputError("Set-up times cannot be below 0%.")

        def scaled(entry: Entry) -> Entry:
            if isinstance(entry, float | int):
                return tidy(entry * percent / 100)
            return entry

        keys = _setup_columns(draft)
        if self.name:
            keys = [key for key in keys if draft.owner(key) == self.name]
        return {key: [scaled(entry) for entry in draft[key]] for key in keys}

    def _times_at_speed(self, draft: Draft, percent: float) -> dict[Key, list[Entry]]:
        """Return the times per unit on the lever's machine, when it runs at this percentage of its speed."""
        if percent <= 0:
            raise InputError("A machine's speed must be above 0%.")
        key = Key("time", of=draft.machines.index(self.name))
        return {key: [tidy(time * 100 / percent) for time in draft.values(key)]}


def is_machine_count(value: float) -> bool:
    """Return whether a station can have this number of machines."""
    return value in range(1, MOST_MACHINES + 1)


def _setup_columns(draft: Draft) -> list[Key]:
    """Return the set-up columns in which some product has a set-up time."""
    return [key for key in draft.keys("products") if key.kind == "setup" and any(draft[key])]


def levers_of(project: Project) -> list[Lever]:
    """Return every lever that the project has, in the order in which they are offered to a user."""
    draft = project.draft
    levers = [Lever("use", resource) for resource in draft.resources]
    levers += [Lever("speed", machine) for machine in draft.machines]
    levers += [Lever("time", machine) for machine in draft.machines]
    # A job shop with one sequence has one machine at each station.
    if project.shop_type != "job-common":
        levers += [Lever("machines", machine) for machine in draft.machines]

    setup_columns = _setup_columns(draft)
    if setup_columns:
        levers += [Lever("setups", draft.owner(key)) for key in setup_columns]
        levers.append(Lever("setups"))
    if draft.income_key == PRICE:
        levers.append(Lever("prices"))
    levers.append(Lever("incomes"))
    levers += [Lever(kind) for kind in _TARGET_FIELDS]

    for kind in sorted(_PER_PRODUCT_KINDS):
        if Key(kind) in draft.columns:
            levers += [Lever(kind, product) for product in draft.products]
    return levers


def parse_lever(text: str, project: Project) -> Lever:
    """Return the lever that a text such as "speed:Saw" names. Raise InputError if the project has none."""
    kind, _, name = text.partition(":")
    kind = kind.strip().lower()
    if kind == "income":
        # In a table of prices, this varies the price.
        kind = project.draft.income_key.kind
    if kind == "machines" and project.shop_type == "job-common":
        raise InputError("A job shop with one sequence has one machine at each station. Use --shop job.")

    lever = Lever(kind, tidy_name(name))
    levers = levers_of(project)
    if lever in levers:
        return lever
    similar = get_close_matches(str(lever), map(str, levers), n=1, cutoff=_LEAST_SIMILARITY)
    hint = f"Did you mean {similar[0]}?" if similar else f"The inputs are {SPELLINGS}."
    raise InputError(f"This table has no input '{shortened(text)}' to vary. {hint}")
