"""The inputs that a what-if can change, each with one number."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches
from typing import Any

from goalprog.checks import check_number
from goalprog.engine.goals.targets import MOST, SOONEST
from goalprog.figures import tidy
from goalprog.project import Project
from goalprog.tables.columns import COLUMNS, COUNT, INCOMES, MOST_MACHINES, PRICE, Key
from goalprog.tables.draft import Draft, Entry, shortened, tidy_name
from goalprog.tables.moments import working_time
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from goalprog.whatif.hour_edits import (
    DOWN,
    EXTRA_HOURS,
    NEEDS_CALENDAR,
    NEEDS_FREE_SATURDAY,
    SATURDAY_HOURS,
    can_work_saturday,
    with_extra_hours,
    with_saturday_shift,
    with_time_down,
    without_downtime_beyond,
)
from goalprog.whatif.moments import due_words, from_words, typed_date
from goalprog.whatif.order_edits import (
    KINDS_OF_BEGUN_ORDER,
    NEW_ORDER,
    ORDER_COLUMNS,
    order_figure,
    with_new_order,
    with_order_figure,
)
from goalprog.whatif.past import begun_lots, fewest_machines, with_progress_stated
from goalprog.whatif.scaling import (
    at_speed,
    machines_changed_over,
    machines_with_setups,
    with_scaled_changeovers,
    with_scaled_incomes,
    with_scaled_setups,
)
from models.errors import InputError

# The present value of every lever that is in percent.
UNCHANGED_PERCENT = 100.0

_DURATION_KINDS = ("speed", "setups", "changeovers")
_PERCENT_KINDS = (*_DURATION_KINDS, "incomes", "prices")
_HOURS_KINDS = (EXTRA_HOURS, SATURDAY_HOURS, DOWN)
_MACHINE_KINDS = ("time", "required", "speed", "setups", "changeovers", "machines", *_HOURS_KINDS)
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
        "use:RESOURCE, time:MACHINE, speed:MACHINE, setups:MACHINE, changeovers:MACHINE, machines:MACHINE",
        *(f"{kind}:PRODUCT" for kind in _PER_PRODUCT_KINDS),
        *(f"{kind}:ORDER" for kind in ORDER_COLUMNS),
        f"{NEW_ORDER}:PRODUCT[,due=MOMENT]",
        f"{EXTRA_HOURS}:MACHINE, {SATURDAY_HOURS}:MACHINE, {DOWN}:MACHINE[,from=MOMENT][,unit=N]",
        f"incomes, prices, setups, changeovers, {EXTRA_HOURS}, {SATURDAY_HOURS}",
        *_TARGET_FIELDS,
    ]
)
# How alike, from 0 to 1, a mistyped lever and a real one must be for the real one to be suggested.
_LEAST_SIMILARITY = 0.8
_WITH_DUE_DATE = re.compile(r"(?P<product>.+), *due *=(?P<due>.+)", re.IGNORECASE)
_DOWNTIME_OPTION = re.compile(r", *(from|unit) *=", re.IGNORECASE)


@dataclass(frozen=True)
class Lever:
    """One input of a project, which can be read and set as a single number.

    A speed, set-up and changeover times, and all incomes or prices together, are in percent of what they
    are now. A new order's number is its quantity, and a downtime's its length in working time. Other hours
    are counted in hours, whatever the table's time unit.
    """

    kind: str
    # The machine, resource, product or order. It is empty for a lever of the whole plant or of the targets.
    name: str = ""
    # The working time at which a new order is due, if it has a date.
    due: float | None = None
    # When a downtime begins, if not at once, and the one machine of its station that is down, if not all.
    at: float | str | None = None
    unit: int | None = None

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
    def is_on_order(self) -> bool:
        """Whether the lever changes or adds one order."""
        return self.kind in ORDER_COLUMNS or self.kind == NEW_ORDER

    @property
    def is_about_hours(self) -> bool:
        """Whether the lever changes when a machine works."""
        return self.kind in _HOURS_KINDS

    @property
    def changes_calendar(self) -> bool:
        """Whether the plans for two of its values can be compared only by the clock."""
        return self.kind in (EXTRA_HOURS, SATURDAY_HOURS)

    @property
    def whole_values(self) -> range:
        """The values of a lever that takes only whole numbers. It is empty for any other."""
        return {"machines": range(1, MOST_MACHINES + 1), "firm": range(2)}.get(self.kind, range(0))

    @property
    def is_whole(self) -> bool:
        """Whether the lever takes only whole numbers."""
        return bool(self.whole_values)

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
        """The name of its machine, resource, product or order, as people should read it."""
        if self.unit:
            return f"{machine_label(self.name)} #{self.unit}"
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
        if self.kind == "changeovers" and not self.name:
            return "All changeover times (%)"
        where = f"on {self.subject}" if self.name else "on all machines"
        labels = {
            EXTRA_HOURS: f"Extra hours a day {where}",
            SATURDAY_HOURS: f"Saturday hours {where}",
            DOWN: f"Downtime of {self.subject}{from_words(self.at, units)} ({units.times})",
            "use": f"Available {self.name}",
            "time": f"Available {units.times} on {self.subject}",
            "speed": f"Speed of {self.subject} (%)",
            "setups": f"Set-up times on {self.subject} (%)",
            "changeovers": f"Changeover times on {self.subject} (%)",
            "due": f"Due date of {self.name}",
            "release": f"Release of {self.name}",
            "quantity": f"Quantity of {self.name}",
            "firm": f"{self.name} as a quote (0) or firm (1)",
            "order price": f"Unit price of {self.name}",
            NEW_ORDER: f"A new order for {self.name}{due_words(self.due, units)}",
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
        if self.kind in ORDER_COLUMNS:
            return order_figure(project, self.kind, self.name)
        if self.kind == NEW_ORDER or self.is_about_hours:
            return 0.0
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
        if self.kind in ORDER_COLUMNS:
            return with_order_figure(project, self.kind, self.name, value)
        if self.kind == NEW_ORDER:
            return with_new_order(project, self.name, value, self.due)
        if self.kind == EXTRA_HOURS:
            return with_extra_hours(project, self.name, value)
        if self.kind == SATURDAY_HOURS:
            return with_saturday_shift(project, self.name, value)
        if self.kind == DOWN:
            return with_time_down(project, self.name, self.at, value, self.unit)
        if self.kind == "machines" and 1 <= value < fewest_machines(project, self.name):
            last_one = f"{self.subject} #{fewest_machines(project, self.name)}"
            raise InputError(f"{last_one} has begun work in this plan, so it cannot go. Try it as down.")
        if self.kind in _DURATION_KINDS and value != UNCHANGED_PERCENT:
            project = with_progress_stated(project)
        return replace(project, draft=self._changed_draft(project, value))

    def _cell_column(self, draft: Draft) -> Key:
        """Return the column that holds the lever's cell."""
        if self.kind in INCOMES:
            return draft.income_key
        return _CELL_COLUMNS[self.kind]

    def _changed_draft(self, project: Project, value: float) -> Draft:
        """Return the tables with the lever's cell, or all the cells that it scales, changed."""
        draft = project.draft
        if self.kind == "machines":
            return without_downtime_beyond(self._with_cell(draft, value), self.name, value)
        if self.kind in _CELL_COLUMNS:
            return self._with_cell(draft, value)
        if self.kind in ("incomes", "prices"):
            return with_scaled_incomes(draft, project.shop, value, is_after_costs=self.kind == "incomes")
        if self.kind == "setups":
            return with_scaled_setups(draft, self.name, value)
        if self.kind == "changeovers":
            return with_scaled_changeovers(draft, self.name, value)
        return at_speed(draft, self.name, value)

    def _with_cell(self, draft: Draft, value: float) -> Draft:
        """Return the draft with the value in the lever's cell."""
        key = self._cell_column(draft)
        new_entry: Entry = value
        # Some columns refuse a 0, and take an empty cell to mean "none".
        if value == 0 and key.column.if_zero:
            new_entry = None
        rows = zip(draft.names(key.group), draft[key], strict=True)
        return draft.with_column(key, [new_entry if name == self.name else entry for name, entry in rows])


def number_for(lever: Lever, value: Any, units: Units) -> Any:
    """Return a value that a user gave for a lever, with a text or a date turned into a number.

    Raises InputError for a text that is neither. Anything else is returned as it is.
    """
    if isinstance(value, str):
        with suppress(ValueError):
            return float(value)
        if not (lever.is_moment and units.calendar):
            hint = " A date needs a calendar." if lever.is_moment else ""
            raise InputError(f"'{shortened(value)}' is not a number.{hint}")
    if not (lever.is_moment and isinstance(value, str | date)):
        return value
    if lever.kind == "makespan-target":
        return units.time_until(value)
    return working_time(str(value), units, is_due=lever.kind == "due")


def levers_of(project: Project) -> list[Lever]:
    """Return every lever that the project has, in the order in which they are offered to a user."""
    draft = project.draft
    levers = [Lever("use", resource) for resource in draft.resources]
    levers += [Lever("speed", machine) for machine in draft.machines]
    levers += [Lever("time", machine) for machine in draft.machines]
    # A job shop with one sequence has one machine at each station.
    if project.shop_type != "job-common":
        levers += [Lever("machines", machine) for machine in draft.machines]

    levers += _levers_on_hours(project)

    machines_by_kind = {"setups": machines_with_setups(draft), "changeovers": machines_changed_over(draft)}
    for kind, machines in machines_by_kind.items():
        if machines:
            levers += [*(Lever(kind, machine) for machine in machines), Lever(kind)]
    if draft.income_key == PRICE:
        levers.append(Lever("prices"))
    levers.append(Lever("incomes"))
    levers += [Lever(kind) for kind in _TARGET_FIELDS]

    for kind in sorted(_PER_PRODUCT_KINDS):
        if Key(kind) in draft.columns:
            levers += [Lever(kind, product) for product in draft.products]
    if draft.has_orders:
        begun = begun_lots(project)
        for order in draft.names("orders"):
            kinds = KINDS_OF_BEGUN_ORDER if order in begun else ORDER_COLUMNS
            levers += [Lever(kind, order) for kind in kinds]
    # The table stays when a what-if drops its last order, so that another can take its place.
    if "orders" in draft.tables:
        levers += [Lever(NEW_ORDER, product) for product in draft.products]
    return levers


def levers_with_effect(project: Project) -> list[Lever]:
    """Return the levers without those that can change nothing in a plant without machines or prices."""
    idle_kinds: set[str] = set()
    if not project.units.has_tradeoff:
        idle_kinds |= _TARGET_FIELDS.keys()
    if not project.units.has_money:
        idle_kinds |= {"incomes", "prices", *INCOMES, "order price"}
    return [lever for lever in levers_of(project) if lever.kind not in idle_kinds]


def _levers_on_hours(project: Project) -> list[Lever]:
    """Return the levers on when the machines work. Without a calendar there is only their downtime."""
    machines = list(project.draft.hours_in_use)
    levers = []
    if project.units.calendar and machines:
        levers += [Lever(EXTRA_HOURS, name) for name in (*machines, "")]
        levers += [
            Lever(SATURDAY_HOURS, name) for name in (*machines, "") if can_work_saturday(project, name)
        ]
    return levers + [Lever(DOWN, machine) for machine in machines]


def downtime_lever(project: Project, machine: str, begin: str, unit: int | None) -> Lever:
    """Return the lever of a downtime that begins when a user typed, or else at once. Raises InputError."""
    at = None
    if begin:
        at = number_for(Lever("release"), begin, project.units)
        check_number("beginning of the downtime", at, least=0)
        at = typed_date(begin, project.units) or at
    lever = Lever(DOWN, machine, at=at, unit=unit)
    # What is wrong with it would otherwise fail at every point of a sweep.
    lever.set(project, 1.0).shop  # noqa: B018
    return lever


def _parse_downtime(text: str, project: Project) -> Lever:
    """Return the lever for a text such as "Mill,from=Tuesday,unit=2"."""
    machine, *parts = _DOWNTIME_OPTION.split(text)
    options = {name.lower(): value.strip() for name, value in zip(parts[::2], parts[1::2], strict=True)}
    unit = options.get("unit")
    if unit is not None and not re.fullmatch(r"[1-9][0-9]{0,5}", unit):
        raise InputError(f"The unit that is down must be a whole number from 1, not '{shortened(unit)}'.")
    machine = parse_lever(f"{DOWN}:{machine}", project).name
    return downtime_lever(project, machine, options.get("from", ""), int(unit) if unit else None)


def why_not_offered(lever: Lever, project: Project) -> str:
    """Return why the project lacks a lever that its tables would have, or "" if there is no such reason."""
    if lever.kind == "machines" and project.shop_type == "job-common":
        return "A job shop with one sequence has one machine at each station. Use --shop job."
    if lever.changes_calendar and not project.units.calendar:
        return NEEDS_CALENDAR
    if lever.kind == SATURDAY_HOURS and lever.name in ("", *project.draft.hours_in_use):
        return NEEDS_FREE_SATURDAY
    if lever.kind in ORDER_COLUMNS and lever.name in begun_lots(project):
        return f"Work on {lever.name} has begun, so only its due date and its price can change."
    return ""


def parse_lever(text: str, project: Project) -> Lever:
    """Return the lever that a text such as "speed:Saw" names. Raise InputError if the project has none."""
    kind, _, name = text.partition(":")
    kind = kind.strip().lower()
    if kind == "income":
        # In a table of prices, this varies the price.
        kind = project.draft.income_key.kind
    if kind == DOWN and _DOWNTIME_OPTION.search(name):
        return _parse_downtime(name, project)

    due = None
    if kind == NEW_ORDER and (parts := _WITH_DUE_DATE.fullmatch(name)):
        name = parts["product"]
        due = number_for(Lever("due"), parts["due"].strip(), project.units)
        check_number("due date", due, least=0)

    lever = Lever(kind, tidy_name(name))
    levers = levers_of(project)
    if lever in levers:
        return replace(lever, due=due)
    if reason := why_not_offered(lever, project):
        raise InputError(reason)
    similar = get_close_matches(str(lever), map(str, levers), n=1, cutoff=_LEAST_SIMILARITY)
    hint = f"Did you mean {similar[0]}?" if similar else f"The inputs are {SPELLINGS}."
    raise InputError(f"This table has no input '{shortened(text)}' to vary. {hint}")
