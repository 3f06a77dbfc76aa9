"""A project: a plant's table, how the plant is run, and the targets that are set for it."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import NamedTuple

from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.engine.frontiers.pricing import Pricing
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.further import subjects_of
from goalprog.engine.goals.kept import KeptAnswer, KeptFrontier
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.variability import Variability
from goalprog.replanning.comparison import AnyPlan, revised
from goalprog.replanning.events import CalendarEvent
from goalprog.replanning.release import Release
from goalprog.replanning.update import Update, working_time_of
from goalprog.tables.columns import MAIN_COLUMNS, Group
from goalprog.tables.draft import Draft
from goalprog.tables.faults import Fault
from goalprog.tables.text import distinct_names
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.shop import Shop
from models.shop_types import ShopType, run_as

LONGEST_PLANT_NAME = 80
# The word before the colon in the subject of a goal on each group's rows.
_SUBJECT_KINDS: dict[Group, str] = {"products": "product", **MAIN_COLUMNS, "orders": "lateness"}


class Change(NamedTuple):
    """One step of a what-if: an input, and how it changes. Project files store the fields by name."""

    # The kind of input, and the product, machine, resource or order that it belongs to, if any.
    kind: str
    name: str = ""
    # "%" changes the input by a share, "+" changes it by the amount, and "=" sets it to the amount.
    how: str = "="
    amount: float = 0.0
    # The working time at which a new order is due, if it has a date.
    due: float | None = None
    # When a downtime begins, as a date or a working time. For a new due date, release or deadline it is the
    # date that the working time stands for, which holds whatever becomes of the hours.
    at: float | str | None = None
    # The one machine of a station that is down, from 1. None means all of them.
    unit: int | None = None


class ChangeCost(NamedTuple):
    """What it costs to change one input. It holds for every what-if and remedy that changes that input."""

    # The kind of input and what it belongs to, as in a `Change`.
    kind: str
    name: str
    amount: float
    # "plan" is paid once for this plan, and "purchase" once for all plans. "hour" and "unit" are paid for
    # each hour or unit that is added.
    per: str = "plan"


class Outlay(NamedTuple):
    """What the changes of a what-if cost in all."""

    each_plan: float = 0.0
    purchase: float = 0.0


@dataclass(frozen=True)
class ImportNotes:
    """How a plant's last files were understood, in sentences. Project files store the fields by name."""

    # Each question that the user answered, with the answer.
    answers: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    # What cannot be right, or cannot be modelled.
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Project:
    """Everything that a user has entered about one plant. This is what a project file holds."""

    name: str
    draft: Draft
    units: Units = field(default_factory=Units)
    shop_type: str = "flow"
    whole_units: bool = False
    # None until the frontier is known and targets can be suggested.
    targets: Targets | None = None
    pricing: Pricing = field(default_factory=Pricing)
    scenarios: tuple["Project", ...] = ()
    # The makespan target as it was typed. It is kept because many dates can stand for one working time.
    finish: datetime | None = None
    # What is being tried on the Plan page. It leaves the rest of the project as it is.
    what_if: tuple[Change, ...] = ()
    # What its user chose on importing it. The next file of the same layout starts from these.
    import_choices: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    # The tables as its last file gave them. What differs from them was edited by hand.
    imported: Draft | None = field(default=None, compare=False, repr=False, kw_only=True)
    # The best plans that were found for it. The store has them, and a project file does not.
    kept_answers: tuple[KeptAnswer, ...] = field(default=(), compare=False, repr=False)
    kept_frontier: KeptFrontier | None = field(default=None, compare=False, repr=False)
    # The earlier plan that every new one goes on from, with the time now and the floor's progress.
    update: Update | None = field(default=None, repr=False)
    # The plan that the floor is running.
    released: Release | None = field(default=None, repr=False)
    # The planner's own plan, which the best plans are compared with.
    own_plan: OwnPlan | None = field(default=None, repr=False, kw_only=True)
    # How much the times vary, if the user has said so.
    variability: Variability | None = field(default=None, repr=False, kw_only=True)
    change_costs: tuple[ChangeCost, ...] = field(default=(), repr=False, kw_only=True)
    # What the what-if cost from which this scenario was pinned. A scenario no longer knows its changes.
    outlay: Outlay | None = field(default=None, repr=False, kw_only=True)
    # The report lists these two, and no plan depends on them. The user has typed the assumptions.
    assumptions: tuple[str, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    import_notes: ImportNotes = field(default=ImportNotes(), compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        # The plant is open whenever any machine is, so its working time depends on the tables too.
        object.__setattr__(self, "units", self.draft.units_for(self.units))
        # A confidence is part of the question, so it goes wherever the targets go.
        if self.targets:
            object.__setattr__(self, "targets", self.targets.under(self.variability))

    @property
    def bare(self) -> "Project":
        """The project without its scenarios, kept plans, release and last file, which no worker needs."""
        return replace(self, scenarios=(), kept_answers=(), kept_frontier=None, released=None, imported=None)

    @property
    def shop(self) -> Shop:
        """The shop that the tables describe. Raises InputError for faults, or for an `update_fault`."""
        shop = self.draft.shop_in(self.units)
        if self.update is None:
            return shop
        return self.update.applied_to(shop, self.units)

    @property
    def update_fault(self) -> str | None:
        """Why the update does not fit the calendar, if it does not."""
        if self.update:
            try:
                self.update.check(self.units)
            except InputError as error:
                return str(error)
        return None

    @property
    def faults(self) -> list[Fault]:
        """Everything that is wrong with the tables, their dates included."""
        return self.draft.faults_in(self.units)

    @property
    def run(self) -> ShopType:
        """The shop together with the way it is run, which is what the solvers take."""
        return run_as(self.shop, self.shop_type, self.whole_units)

    @property
    def solvable(self) -> "Project":
        """The project without the goals on anything that has been removed from the table.

        The project itself keeps those goals, so they count again if their subject comes back.
        """
        if not self.targets or not self.targets.goals:
            return self
        subjects = set(subjects_of(self.shop))
        goals = tuple(goal for goal in self.targets.goals if goal.of in subjects)
        return replace(self, targets=replace(self.targets, goals=goals))

    @property
    def deadline(self) -> datetime | None:
        """The makespan target as a date, or None without a calendar or without such a target."""
        calendar = self.units.calendar
        if not self.targets or self.targets.wants_soonest or not calendar:
            return None
        makespan = self.targets.makespan
        # The date that was typed holds for as long as it still stands for the target.
        if self.finish and self.finish >= calendar.start and self.units.time_until(self.finish) == makespan:
            return self.finish
        return self.units.moment(makespan)

    def stated(self, plan: AnyPlan) -> AnyPlan:
        """Return one of its plans as users get it: with dates, and compared with any earlier plan."""
        return revised(plan.dated(self.shop, self.units), self.update, self.units)

    def releasing(
        self, answer: Answer, released_at: datetime, events: tuple[CalendarEvent, ...] = ()
    ) -> "Project":
        """Return the project with one of its answers as the plan that the floor is running."""
        last_revision = max(
            (earlier.revision for earlier in (self.released, self.update) if earlier), default=0
        )
        copy = replace(self.bare, what_if=())
        return replace(self, released=Release(copy, answer, last_revision + 1, released_at, events))

    def due(self, finish: str | date) -> "Project":
        """Return the project with a finish date as its makespan target. It must already have targets."""
        makespan = self.units.time_until(finish)
        assert self.targets and self.units.calendar
        targets = self.targets.changed(makespan=makespan)
        return replace(self, targets=targets, finish=self.units.calendar.deadline(finish))

    def with_units(self, units: Units) -> "Project":
        """Return the project with other units or another calendar.

        Other hours or days off keep the deadline's date. Another start moves the deadline along.
        """
        changed = replace(self, units=units)
        if self.update and self.units.calendar and not units.calendar:
            now = working_time_of(self.update.now, self.units)
            changed = replace(changed, update=replace(self.update, now=now))
        return changed._with_deadline_of(self)

    def with_draft(self, draft: Draft) -> "Project":
        """Return the project with an edited table.

        A goal follows its subject if that was renamed, and other hours of a machine keep the deadline's date.
        """
        changed = replace(self, draft=draft)
        if self.targets and self.targets.goals:
            renamed = _renamed_subjects(self.draft, draft)
            goals = tuple(replace(goal, of=renamed.get(goal.of, goal.of)) for goal in self.targets.goals)
            changed = replace(changed, targets=replace(self.targets, goals=goals))
        return changed._with_deadline_of(self)

    def with_tables(self, draft: Draft, units: Units) -> "Project":
        """Return the project with a newer file's tables. A name that changes there is another thing's."""
        return replace(self, draft=draft, units=units)._with_deadline_of(self)

    def _with_deadline_of(self, before: "Project") -> "Project":
        """Return the project with the deadline's date as it was, if only its hours have changed since."""
        old_calendar = before.units.calendar
        new_calendar = self.units.calendar
        if not old_calendar or not new_calendar or new_calendar.start != old_calendar.start:
            return self
        # How waits pass has no bearing on working time.
        if replace(new_calendar, waits=old_calendar.waits) == old_calendar:
            return self
        deadline = before.deadline
        if deadline is None:
            return self
        return self.due(deadline)


def _renamed_subjects(before: Draft, after: Draft) -> dict[str, str]:
    """Return the new subject for each old one that an edit renamed, as in {"time:Saw": "time:Band saw"}."""
    renamed = {}
    for group, kind in _SUBJECT_KINDS.items():
        old_names, new_names = before.names(group), after.names(group)
        # Once rows have been added or removed, their places no longer say which is which.
        if len(old_names) != len(new_names):
            continue
        edits = [(old, new) for old, new in zip(old_names, new_names, strict=True) if old != new]
        # A name that has left one row and entered another has moved, and its goals stay with it.
        moved = {old for old, _ in edits} & {new for _, new in edits}
        old_subjects, new_subjects = distinct_names(old_names), distinct_names(new_names)
        for row, (old, new) in enumerate(zip(old_names, new_names, strict=True)):
            if old not in moved and new not in moved:
                renamed[f"{kind}:{old_subjects[row]}"] = f"{kind}:{new_subjects[row]}"
    return renamed
