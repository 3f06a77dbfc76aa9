"""How two plans differ, in words. What is smaller than the search can tell is never given as a figure."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from goalprog.dates.hours import DAY, HOUR
from goalprog.dates.typed import moment_name
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import finish_date
from goalprog.figures import counted
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import judged_makespan
from goalprog.whatif.capacity import capacity_change
from goalprog.whatif.changes import is_clear
from goalprog.whatif.clock import (
    ByTheClock,
    Rescaling,
    by_the_clock,
    common_units,
    count_alike,
    minutes_between,
)
from goalprog.whatif.lateness import lateness_change, names_of_late
from models.errors import listed

NO_EFFECT = "no effect"
UNCLEAR = "no clear effect"
_IN_MINUTES = Units(time="minute")


def income_effect(old: Plan, new: Plan, units: Units) -> str:
    """Return how the new plan's income differs, such as "$500 more", or that there is no clear effect."""
    return gain_words(new.income, old.income, old, new, units)


def time_effect(old: Plan, new: Plan, units: Units) -> str:
    """Return how the new plan's makespan differs, such as "3 h less", or that there is no clear effect."""
    delay = judged_makespan(new) - judged_makespan(old)
    if not is_clear(delay, old.makespan, old.gap, new.gap):
        return no_effect_words(old, new)
    direction = "more" if delay > 0 else "less"
    return f"{units.delay(abs(delay))} {direction}"


def lateness_effect(old: Plan, new: Plan, units: Units) -> str:
    """Return how the lateness of the promises differs, such as "3 h less", or that there is no effect."""
    change = lateness_change(old, new)
    if change:
        return f"{units.delay(abs(change))} {'more' if change > 0 else 'less'}"
    if not (old.lateness or new.lateness):
        return NO_EFFECT
    return no_effect_words(old, new)


def no_effect_words(old: Plan, new: Plan) -> str:
    """Return the words for a difference that is too small to tell. Only two proven plans show no effect."""
    return NO_EFFECT if old.status == new.status == "optimal" else UNCLEAR


def gain_words(new_income: float, old_income: float, old: Plan, new: Plan, units: Units) -> str:
    """Return how two incomes differ. The gaps of the two plans say whether the difference is clear."""
    gain = new_income - old_income
    if not is_clear(gain, old_income, old.gap, new.gap):
        return no_effect_words(old, new)
    direction = "more" if gain > 0 else "less"
    return f"{units.money(abs(gain))} {direction}"


def finish_name(project: Project, plan: Plan) -> str:
    """Return when a plan's last lot is ready, even if its last wait ends in closed hours."""
    units = project.units
    finish = finish_date(project.shop, plan, units)
    if finish and units.calendar:
        return moment_name(finish, units.calendar.start.year)
    return units.when(plan.makespan)


def _judged_finish(project: Project, plan: Plan) -> datetime | None:
    """Return the date that is held against the deadline, which with a confidence is the safe one."""
    if judged_makespan(plan) == plan.makespan:
        return finish_date(project.shop, plan, project.units)
    return project.units.moment(judged_makespan(plan))


def clock_duration(minutes: float) -> str:
    """Return a time on the clock, such as "3 h 20 min" or, to the nearest hour, "1 day 22 h"."""
    if minutes < DAY:
        return _IN_MINUTES.duration(minutes)
    days, hours = divmod(round(minutes / HOUR), DAY // HOUR)
    return f"{counted(days, 'day')} {hours} h" if hours else counted(days, "day")


@dataclass(frozen=True)
class Comparison:
    """The plans of two versions of a plant. If their calendars differ, times are compared by the clock."""

    old_project: Project
    old: Plan
    new_project: Project
    new: Plan

    @property
    def is_by_clock(self) -> bool:
        """Whether the two plans' working times stand for different dates."""
        return not count_alike(self.old_project.units, self.new_project.units)

    @property
    def income(self) -> str:
        """How the new plan's income differs, such as "$500 more"."""
        return self._unless_noise(income_effect(self.old, self.new, self.old_project.units))

    @property
    def finish(self) -> str:
        """How its end differs, such as "3 h less" or, by the clock, "2 days sooner"."""
        if not self.is_by_clock:
            return self._unless_noise(time_effect(self.old, self.new, self.old_project.units))
        if not self._delay:
            return no_effect_words(self.old, self.new)
        return self._unless_noise(
            f"{clock_duration(abs(self._delay))} {'later' if self._delay > 0 else 'sooner'}"
        )

    @property
    def lateness(self) -> str:
        """How the lateness of its promises differs, such as "3 h less"."""
        if not self.is_by_clock:
            return self._unless_noise(lateness_effect(self.old, self.new, self.old_project.units))
        if not (self.old.lateness or self.new.lateness):
            return NO_EFFECT
        if not self._later_by:
            return no_effect_words(self.old, self.new)
        return self._unless_noise(
            f"{clock_duration(abs(self._later_by))} {'more' if self._later_by > 0 else 'less'}"
        )

    @property
    def effects(self) -> list[str]:
        """Each clear difference as what the new plan does, such as "earns $500 more". Lateness leads."""
        effects = {
            "has {} lateness by the clock" if self.is_by_clock else "has {} lateness": self.lateness,
            "earns {}": self.income,
            "finishes {}" if self.is_by_clock else "takes {}": self.finish,
        }
        return [
            phrase.format(words) for phrase, words in effects.items() if words not in (NO_EFFECT, UNCLEAR)
        ]

    @property
    def sentence(self) -> str:
        """All clear differences in one sentence, or that there is none."""
        if self.effects:
            return f"The plan {listed(self.effects)}."
        if self.is_false_gain:
            return "No loss was found."
        return f"{no_effect_words(self.old, self.new).capitalize()}."

    @property
    def gain(self) -> float:
        """How much more the new plan earns, or 0 if that is not clear."""
        return 0.0 if self.income in (NO_EFFECT, UNCLEAR) else self.new.income - self.old.income

    @property
    def gains_time(self) -> bool:
        """Whether the new plan is clearly less late, or else as late and clearly ends sooner."""
        return (self._later_by or self._delay) < 0 and not self.is_false_gain

    @property
    def later_share(self) -> float:
        """By what share of the old plan's lateness the new one is later, or 0 if that is not clear."""
        old_lateness = self._by_clock[0].lateness if self.is_by_clock else self.old.lateness
        return self._later_by / (old_lateness or 1)

    @property
    def delay_share(self) -> float:
        """By what share of the old plan's length the new one ends later, or 0 if that is not clear."""
        if not self._delay:
            return 0.0
        new_end = Rescaling(self.new_project.units, self.old_project.units).time(judged_makespan(self.new))
        return new_end / (judged_makespan(self.old) or 1) - 1

    @cached_property
    def is_false_gain(self) -> bool:
        """Whether the new plan is only better, though its version only has less machine time."""
        return self._directions == {1} and capacity_change(self.old_project, self.new_project) < 0

    @property
    def has_gain(self) -> bool:
        """Whether the new plan is clearly better in some way, or has an order on time that was late."""
        is_any_rescued = not set(names_of_late(self.old)) <= set(names_of_late(self.new))
        return 1 in self._directions or is_any_rescued

    @cached_property
    def is_false_loss(self) -> bool:
        """Whether the new plan is unproven and only worse, though its version only has more machine time."""
        if self.new.status == "optimal" or self._directions != {-1}:
            return False
        return capacity_change(self.old_project, self.new_project) > 0

    def _unless_noise(self, words: str) -> str:
        if words != NO_EFFECT and (self.is_false_gain or self.is_false_loss):
            return UNCLEAR
        return words

    @property
    def _directions(self) -> set[int]:
        """It has 1 if the new plan is clearly better in some way, and -1 if it is clearly worse in some."""
        gain = self.new.income - self.old.income
        if not is_clear(gain, self.old.income, self.old.gap, self.new.gap):
            gain = 0.0
        return {1 if benefit > 0 else -1 for benefit in (gain, -self._delay, -self._later_by) if benefit}

    @cached_property
    def _by_clock(self) -> tuple[ByTheClock, ByTheClock]:
        return by_the_clock(self.old_project, self.old), by_the_clock(self.new_project, self.new)

    @cached_property
    def _delay(self) -> float:
        """How much later the new plan ends, or 0 if that is not clear. By the clock it is in minutes."""
        # A minute's noise can cost a weekend on the clock, so it is judged in the time that either works.
        scale = common_units(self.old_project.units, [self.new_project.units])
        old_end = Rescaling(self.old_project.units, scale).time(judged_makespan(self.old))
        delay = Rescaling(self.new_project.units, scale).time(judged_makespan(self.new)) - old_end
        if not is_clear(delay, old_end, self.old.gap, self.new.gap):
            return 0.0
        if not self.is_by_clock:
            return delay
        old, new = _judged_finish(self.old_project, self.old), _judged_finish(self.new_project, self.new)
        return minutes_between(old, new) if old and new else 0.0

    @cached_property
    def _later_by(self) -> float:
        """How much later its promises are, or 0 if that is not clear. By the clock it is in minutes."""
        if not self.is_by_clock:
            return lateness_change(self.old, self.new)
        old, new = (
            replace(plan, lateness=figures.lateness, makespan=0.0)
            for plan, figures in zip((self.old, self.new), self._by_clock, strict=True)
        )
        return lateness_change(old, new)
