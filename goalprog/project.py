"""A piece of work: a plant, how it is run, and what is hoped for."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import NamedTuple

from goalprog.frontiers.pricing import Pricing
from goalprog.goals.further import subjects_of
from goalprog.goals.targets import Targets
from goalprog.table.columns import GROUPS, MAIN_COLUMNS
from goalprog.table.draft import Draft
from goalprog.table.units import Units
from models.plant.shop import Shop
from models.shop_types import ShopType, run_as

LONGEST_PLANT_NAME = 80


class Change(NamedTuple):
    """One step of a what-if: an input, and by what share ("%"), by how much ("+") or to what ("=")."""

    kind: str
    name: str = ""
    how: str = "="
    amount: float = 0.0


@dataclass(frozen=True)
class Project:
    name: str
    draft: Draft
    units: Units = field(default_factory=Units)
    shop_type: str = "flow"
    whole_units: bool = False
    # None until the frontier is known and targets can be suggested.
    targets: Targets | None = None
    pricing: Pricing = field(default_factory=Pricing)
    scenarios: tuple["Project", ...] = ()
    # The makespan target as it was typed. Many dates can stand for one working time.
    finish: datetime | None = None
    # What is being tried on the Plan page. It leaves the rest as it is.
    what_if: tuple[Change, ...] = ()
    # What its user chose on importing it. The next file of the same layout starts from these.
    import_choices: tuple[tuple[str, str], ...] = field(default=(), compare=False)

    @property
    def shop(self) -> Shop:
        """Raises InputError while the draft has faults."""
        return self.draft.shop

    @property
    def run(self) -> ShopType:
        return run_as(self.shop, self.shop_type, self.whole_units)

    @property
    def solvable(self) -> "Project":
        """Without goals on what has been removed from the table. They return if it does."""
        if not self.targets or not self.targets.goals:
            return self
        subjects = set(subjects_of(self.shop))
        goals = tuple(goal for goal in self.targets.goals if goal.of in subjects)
        return replace(self, targets=replace(self.targets, goals=goals))

    @property
    def deadline(self) -> datetime | None:
        """The makespan target as a date, if there is a calendar."""
        if not (self.targets and (calendar := self.units.calendar)):
            return None
        finish, makespan = self.finish, self.targets.makespan
        is_current = finish and finish >= calendar.start and self.units.time_until(finish) == makespan
        return finish if is_current else self.units.moment(makespan)

    def due(self, finish: str | date) -> "Project":
        makespan = self.units.time_until(finish)
        assert self.targets and self.units.calendar
        targets = replace(self.targets, makespan=makespan)
        return replace(self, targets=targets, finish=self.units.calendar.deadline(finish))

    def with_units(self, units: Units) -> "Project":
        """Other hours keep the deadline's date. Another start moves it along."""
        old, new, changed = self.units.calendar, units.calendar, replace(self, units=units)
        if self.deadline and old and new and old != new and old.start == new.start:
            return changed.due(self.deadline)
        return changed

    def with_draft(self, draft: Draft) -> "Project":
        """Goals follow what is renamed."""
        if not self.targets or not self.targets.goals:
            return replace(self, draft=draft)
        renamed: dict[str, str] = {}
        for group in GROUPS:
            kind, old, new = MAIN_COLUMNS.get(group, "product"), self.draft.names(group), draft.names(group)
            if len(old) == len(new):
                pairs = zip(old, new, strict=True)
                renamed |= {
                    f"{kind}:{a}": f"{kind}:{b}" for a, b in pairs if b and a not in new and b not in old
                }
        goals = tuple(replace(goal, of=renamed.get(goal.of, goal.of)) for goal in self.targets.goals)
        return replace(self, draft=draft, targets=replace(self.targets, goals=goals))
