"""A sweep or a ranking as it is kept with the work."""

import hashlib
import math
from dataclasses import dataclass

import numpy as np

from goalprog.figures import tidy
from goalprog.goals.closest import Answer
from goalprog.project import Project
from goalprog.table.columns import COUNT, MOST_MACHINES
from goalprog.table.draft import Entry
from goalprog.whatif.changes import is_clear
from goalprog.whatif.levers import Lever, levers_of
from goalprog.whatif.sweeps import MOST_INPUTS, Setting, Trial
from models.plant.operations import Operations

MOST_STUDIES = 12


@dataclass(frozen=True)
class Effect:
    """Of moving one input one way, on the best income."""

    trial: Trial
    is_higher: bool
    # None where no plan meets the makespan target.
    change: float | None
    is_clear: bool


@dataclass(frozen=True)
class Study:
    plant: str
    # Tells whether the plant or its targets have changed since.
    basis: str
    income_target: float
    makespan_target: float
    # By how much a ranking moves each input. None for a sweep of one.
    percent: float | None
    # For each trial, the value that its input has in the plant.
    nows: tuple[float, ...]
    trials: tuple[Trial, ...]

    @property
    def lever(self) -> Lever | None:
        return self.trials[0].setting[0] if self.percent is None else None

    def ranked(self) -> dict[Lever, list[Effect]]:
        """The largest effect first. The first trial is the plant as it is."""
        base, effects = self.trials[0].answer, dict[Lever, list[Effect]]()
        for trial, now in zip(self.trials[1:], self.nows[1:], strict=True):
            answer, (lever, value) = trial.answer, trial.setting
            if base and answer and not answer.makespan_overrun:
                change = answer.income - base.income
                effect = Effect(
                    trial, value > now, change, is_clear(change, base.income, base.gap, answer.gap)
                )
            else:
                effect = Effect(trial, value > now, None, True)
            effects.setdefault(lever, []).append(effect)
        # One that leaves no plan at all comes first.
        sizes = {
            lever: max(math.inf if it.change is None else abs(it.change) for it in its)
            for lever, its in effects.items()
        }
        return dict(sorted(effects.items(), key=lambda item: -sizes[item[0]]))


def basis_of(project: Project) -> str:
    facts = project.shop.fingerprint, project.shop_type, project.whole_units, project.solvable.targets
    return hashlib.sha256(repr(facts).replace(".0,", ",").encode()).hexdigest()[:16]


def tornado_settings(project: Project, answer: Answer, share: float) -> list[Setting]:
    """No change first, then each input down and up. Of many, those nearest to this plan are tried."""
    shop = project.shop
    amounts = answer.amounts
    lots = dict(zip(shop.names, (np.abs(shop.incomes) * amounts).tolist(), strict=True))
    used = {
        Lever(kind, limit.name): total
        for kind, limit, total in zip(
            ["time"] * len(shop.machines) + ["use"] * len(shop.resources),
            shop.limits,
            Operations(shop).totals(amounts),
            strict=True,
        )
    }

    def nearness(lever: Lever) -> tuple[int, float]:
        if lever in used:
            return (1 if used[lever] > (1 - share) * values[lever] else -1), 0
        return (0, lots[lever.name]) if lever.is_per_product else (2, 0)

    def ends(lever: Lever) -> list[float]:
        now = values[lever]
        if lever.is_whole:
            return [count for count in (now - 1, now + 1) if 1 <= count <= MOST_MACHINES]
        return [now - share * abs(now), now + share * abs(now)]

    # A box of 10.8 is no choice that a plant has, and a whole machine would dwarf all else in a plain plant.
    ignored = ["incomes", "prices", "step", "income-target", "income-weight", "makespan-weight"]
    ignored += [] if COUNT in project.draft.columns else ["machines"]
    values = {
        lever: lever.value(project)
        for lever in levers_of(project)
        if lever.kind not in ignored and lever != Lever("setups")
    }
    levers = sorted(
        (one for one, value in values.items() if 0 < abs(value) < math.inf), key=nearness, reverse=True
    )
    steps = [(one, value) for one in levers[:MOST_INPUTS] for value in ends(one)]
    return [(Lever("incomes"), 100.0), *steps]


def ranking_rows(study: Study) -> list[list[Entry]]:
    rows: list[list[Entry]] = [["input", "now", "value", "income", "change", "effect", "gap"]]
    nows = dict(zip(study.trials, study.nows, strict=True))
    for effect in (it for effects in study.ranked().values() for it in effects):
        (lever, value), answer = effect.trial.setting, effect.trial.answer
        row: list[Entry] = [str(lever), nows[effect.trial], value]
        if answer and effect.change is not None:
            rows.append(
                [
                    *row,
                    answer.income,
                    tidy(effect.change),
                    "clear" if effect.is_clear else "not clear",
                    answer.gap,
                ]
            )
        else:
            rows.append([*row, None, None, "no plan", None])
    return rows
