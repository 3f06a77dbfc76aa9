"""A sweep or a ranking as it is kept with the work.

A sweep tries many values of one input. A ranking moves many inputs down and up, for a tornado chart.
"""

import hashlib
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import tidy
from goalprog.project import Change, Project
from goalprog.tables.columns import COUNT, HOURS, MOST_MACHINES
from goalprog.tables.draft import Entry
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import judged_makespan
from goalprog.whatif.changes import change_to, is_clear
from goalprog.whatif.clock import common_units
from goalprog.whatif.lateness import lateness_change
from goalprog.whatif.levers import UNCHANGED_PERCENT, Lever, levers_of
from goalprog.whatif.overruling import step_of
from goalprog.whatif.past import fewest_machines
from goalprog.whatif.sweeps import MOST_INPUTS
from goalprog.whatif.trials import Setting, Trial, have_orders
from models.detailed.lots import rounded_down, rounded_up
from models.errors import InputError
from models.plant.shop import Shop

MOST_STUDIES = 12

_FINGERPRINT_LENGTH = 16
# A step is among these because a box of 10.8 is no choice that a plant has.
_UNRANKED_KINDS = ("incomes", "prices", "step", "income-target", "income-weight", "makespan-weight")
# A ranking with too many inputs keeps those of the highest priority.
_PRIORITY_OF_SLACK_LIMIT = -1
_PRIORITY_OF_PRODUCT_CELL = 0
_PRIORITY_OF_TIGHT_LIMIT = 1
_PRIORITY_OF_OTHER_INPUT = 2


@dataclass(frozen=True)
class Effect:
    """What moving one input in one direction does to the best income, and to the lateness."""

    trial: Trial
    # Whether the input was raised.
    is_higher: bool
    # The change in income. It is None where no plan meets the makespan target.
    change: float | None
    # Whether the change is more than the search's noise.
    is_clear: bool
    # The change in the lateness of the promises. It is 0 unless it is clear.
    lateness_change: float = 0.0

    @property
    def matters(self) -> bool:
        """Whether either change is clear."""
        return self.is_clear or self.lateness_change != 0


@dataclass(frozen=True)
class Study:
    """The trials of a sweep or a ranking, with the plant and targets that they were made for."""

    plant: str
    # The project's `basis_of_study`, which tells whether the plant or its targets have changed since.
    basis: str
    # An extreme has no number, and so is None. A ranking always has a makespan.
    income_target: float | None
    makespan_target: float | None
    # By how much a ranking moves each input. It is None for a sweep.
    percent: float | None
    # For each trial, the value that its input has in the plant.
    nows: tuple[float, ...]
    # In a ranking, the first trial is the plant as it is.
    trials: tuple[Trial, ...]
    # The changes of the what-if that was open when it was started. Each trial makes one more.
    what_if: tuple[Change, ...] = ()

    @property
    def lever(self) -> Lever | None:
        """The input that a sweep varies. It is None for a ranking."""
        if self.percent is not None:
            return None
        lever, _ = self.trials[0].setting
        return lever

    @property
    def gap(self) -> float:
        """The largest gap of any of its plans."""
        return max((trial.answer.gap for trial in self.trials if trial.answer), default=0.0)

    def change_of(self, trial: Trial) -> Change:
        """Return the change with which a what-if shows a trial's plan."""
        (lever, value), now = trial.setting, self.nows[self.trials.index(trial)]
        if self.percent is None or lever.is_whole:
            return change_to(lever, value)
        if not math.isclose(abs(value - now), abs(now) * self.percent / 100):
            return change_to(lever, value, now)
        return Change(lever.kind, lever.name, "%", float(self.percent if value > now else -self.percent))

    def ranked(self) -> dict[Lever, list[Effect]]:
        """Return the effects of each input in a ranking, starting with the input that has the largest.

        Any change in lateness outranks every change in income.
        """
        base = self.trials[0].answer
        effects: dict[Lever, list[Effect]] = {}
        for trial, present_value in zip(self.trials[1:], self.nows[1:], strict=True):
            lever, _ = trial.setting
            effects.setdefault(lever, []).append(_effect_of(trial, present_value, base))
        largest_first = sorted(effects, key=lambda lever: _largest_changes(effects[lever]), reverse=True)
        return {lever: effects[lever] for lever in largest_first}


def _effect_of(trial: Trial, present_value: float, base: Answer | None) -> Effect:
    """Return how the trial's income compares with `base`, the answer for the plant as it is."""
    answer = trial.answer
    _, value = trial.setting
    is_higher = value > present_value
    if not base or not answer:
        return Effect(trial, is_higher, change=None, is_clear=True)
    later_by = lateness_change(base, answer)
    if answer.makespan_overrun:
        return Effect(trial, is_higher, change=None, is_clear=True, lateness_change=later_by)
    change = answer.income - base.income
    return Effect(trial, is_higher, change, is_clear(change, base.income, base.gap, answer.gap), later_by)


def _largest_changes(effects: list[Effect]) -> tuple[float, float]:
    """Return the sizes of the largest changes in lateness and in income."""
    return max(abs(effect.lateness_change) for effect in effects), largest_income_change(effects)


def largest_income_change(effects: list[Effect]) -> float:
    """Return the size of the largest change in income. Leaving no plan at all outranks any other."""
    return max(math.inf if effect.change is None else abs(effect.change) for effect in effects)


def basis_of(project: Project) -> str:
    """Return a fingerprint of all that a plan depends on: the plant, how it is run, and its targets.

    Saved plans are found by it, so the way it is computed must not change.
    """
    facts = (project.shop.fingerprint, project.shop_type, project.whole_units, project.solvable.targets)
    # A target of 300 and one of 300.0 are the same.
    text = repr(facts).replace(".0,", ",")
    if project.targets and project.targets.has_extreme:
        text += repr((project.targets.wants_most, project.targets.wants_soonest))
    return _digest(text)


def basis_of_study(project: Project, lever: Lever | None) -> str:
    """Return `basis_of` for a sweep of this lever, or for a ranking, with the calendar where that counts.

    What other hours would do, and when a wait by the clock ends, cannot be told from working times.
    """
    calendar = project.units.calendar
    if not (calendar and lever and (lever.is_about_hours or calendar.waits == "clock")):
        return basis_of(project)
    facts = calendar.start, calendar.hours, *calendar.days_off, calendar.waits, *project.draft[HOURS]
    return _digest("|".join([basis_of(project), *map(str, facts)]))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:_FINGERPRINT_LENGTH]


def units_of_sweep(project: Project, study: Study) -> Units:
    """Return the units on whose scale all of a sweep's plans can be drawn."""
    lever = study.lever
    if not (lever and lever.changes_calendar):
        return project.units
    # More hours only ever add to the open time, so the largest value that the plant allows has it all.
    for value in sorted((trial.setting[1] for trial in study.trials if trial.answer), reverse=True):
        with suppress(InputError):
            return common_units(project.units, [lever.set(project, value).units])
    return project.units


def time_for_ranking(project: Project, answer: Answer, snapshot: Snapshot) -> float:
    """Return the makespan within which a ranking compares incomes. Usually that is the target."""
    assert project.targets
    if project.targets.wants_soonest:
        return judged_makespan(answer)
    if answer.orders and not snapshot.best_within(project.targets.makespan):
        # Orders that do not fit the target would leave nothing to compare.
        return snapshot.segments[0].left.makespan
    return project.targets.makespan


def tornado_settings(project: Project, answer: Answer, share: float) -> list[Setting]:
    """Return a ranking's settings: no change first, then each input down and up by this share.

    Of more than `MOST_INPUTS` inputs, those that matter most to the answer's plan are tried.
    """
    shop = project.shop
    amounts = answer.amounts
    lot_incomes = dict(zip(shop.names, (np.abs(shop.incomes) * amounts).tolist(), strict=True))
    used = _use_of_limits(shop, answer)
    present_values = _rankable_values(project)

    def priority(lever: Lever) -> tuple[int, float]:
        if lever in used:
            binds_when_lowered = used[lever] > (1 - share) * present_values[lever]
            if binds_when_lowered:
                return _PRIORITY_OF_TIGHT_LIMIT, 0
            return _PRIORITY_OF_SLACK_LIMIT, 0
        if lever.is_per_product:
            return _PRIORITY_OF_PRODUCT_CELL, lot_incomes[lever.name]
        return _PRIORITY_OF_OTHER_INPUT, 0

    no_change = (Lever("incomes"), UNCHANGED_PERCENT)
    settings = [no_change]
    for lever in sorted(present_values, key=priority, reverse=True)[:MOST_INPUTS]:
        values = _down_and_up(project, lever, present_values[lever], share)
        settings += [(lever, value) for value in values]
    return settings


def _use_of_limits(shop: Shop, plan: Answer) -> dict[Lever, float]:
    """Return how much the plan uses of each machine's time and of each resource."""
    levers = [Lever("time", machine.name) for machine in shop.machines]
    levers += [Lever("use", resource.name) for resource in shop.resources]
    return dict(zip(levers, figures_of(shop, plan).totals, strict=True))


def _rankable_values(project: Project) -> dict[Lever, float]:
    """Return the present value of each input that a ranking may move."""
    has_stations = COUNT in project.draft.columns
    values = {}
    for lever in levers_of(project):
        # Orders are as their customers gave them, and a percentage of a date means nothing.
        if lever.kind in _UNRANKED_KINDS or lever.is_on_order:
            continue
        # Each machine's are ranked instead.
        if lever in (Lever("setups"), Lever("changeovers")):
            continue
        # In a plant without stations, a whole machine would dwarf all else.
        if lever.kind == "machines" and not has_stations:
            continue
        value = lever.value(project)
        # A share of nothing, or of no limit, is no change.
        if 0 < abs(value) < math.inf:
            values[lever] = value
    return values


def _down_and_up(project: Project, lever: Lever, value: float, share: float) -> list[float]:
    """Return the values to try on either side of this one. A station moves by one machine."""
    if lever.is_whole:
        fewest = fewest_machines(project, lever.name)
        return [count for count in (value - 1, value + 1) if fewest <= count <= MOST_MACHINES]
    lower, higher = value - share * abs(value), value + share * abs(value)
    step = step_of(project, lever.name) if lever.kind in ("min", "max") else 0.0
    # A limit on an amount must move far enough to allow one more step.
    if step and lever.kind == "min":
        lower = min(lower, rounded_up(value, step) - step)
    elif step:
        higher = max(higher, rounded_down(value, step) + step)
    return [lower, higher]


def ranking_rows(study: Study) -> list[list[Entry]]:
    """Return a ranking as a table: its headings, and then a row for each effect in ranked order."""
    rows: list[list[Entry]] = [["input", "now", "value", "income", "change", "effect", "gap"]]
    with_orders = have_orders(study.trials)
    if with_orders:
        rows[0] += ["lateness", "lateness_change"]
    present_values = dict(zip(study.trials, study.nows, strict=True))
    for effects in study.ranked().values():
        for effect in effects:
            lever, value = effect.trial.setting
            rows.append([str(lever), present_values[effect.trial], value, *_outcome_cells(effect)])
            if with_orders:
                answer = effect.trial.answer
                rows[-1] += [answer.lateness, tidy(effect.lateness_change)] if answer else [None, None]
    return rows


def _outcome_cells(effect: Effect) -> list[Entry]:
    """Return the cells under the headings income, change, effect and gap."""
    answer = effect.trial.answer
    if not answer or effect.change is None:
        return [None, None, "no plan", None]
    verdict = "clear" if effect.is_clear else "not clear"
    return [answer.income, tidy(effect.change), verdict, answer.gap]
