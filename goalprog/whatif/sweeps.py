"""Solving again and again with one input changed each time."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import dataclass, replace

import numpy as np

from goalprog.checks import check_number
from goalprog.figures import tidy
from goalprog.goals.closest import Answer, closest_plan
from goalprog.goals.targets import Targets
from goalprog.project import Project
from goalprog.table.columns import COUNT, MOST_MACHINES
from goalprog.table.draft import LARGEST, Entry
from goalprog.table.units import Units
from goalprog.whatif.levers import Lever, levers_of
from models.errors import GoalprogError, InputError
from models.plant.operations import Operations

MOST_POINTS = 10_000
# A tornado tries this many inputs, both ways.
MOST_INPUTS = 60
HEADINGS = ("status", "gap", "income", "makespan", "income_shortfall", "makespan_overrun", "message")

Setting = tuple[Lever, float]


@dataclass(frozen=True)
class Trial:
    setting: Setting
    # Without its amounts and schedule. None if the point failed.
    answer: Answer | None
    message: str = ""

    @property
    def row(self) -> list[Entry]:
        if not self.answer:
            return [self.setting[1], "failed", *[None] * 5, self.message]
        return [self.setting[1], *(getattr(self.answer, name) for name in HEADINGS[:-1]), None]


def sweep_rows(trials: Sequence[Trial], units: Units) -> list[list[Entry]]:
    """With their headings. A calendar adds a last column."""
    rows: list[list[Entry]] = [[str(trials[0].setting[0]), *HEADINGS], *(trial.row for trial in trials)]
    if units.calendar:
        moments = (trial.answer and units.moment(trial.answer.makespan) for trial in trials)
        dates = [it.isoformat(timespec="minutes") if it else None for it in moments]
        rows = [[*row, cell] for row, cell in zip(rows, ["finishes_at", *dates], strict=True)]
    return rows


def evenly(lever: Lever, first: float, last: float, points: int) -> list[Setting]:
    check_number("first value", first)
    check_number("last value", last)
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"A sweep takes from 2 to {MOST_POINTS:,} points, not {points}.")
    values = [*map(tidy, np.linspace(first, last, points))]
    if lever.is_whole:
        if not all(end in range(1, MOST_MACHINES + 1) for end in (first, last)):
            raise InputError(f"The number of machines runs between whole numbers from 1 to {MOST_MACHINES}.")
        values = [*dict.fromkeys(float(math.floor(value + 0.5)) for value in values)]
    return [(lever, value) for value in values]


def attempt(project: Project, setting: Setting, time_limit: float) -> Trial:
    try:
        changed = setting[0].set(project, setting[1])
        assert changed.targets
        shop_type = changed.run
        answer = closest_plan(shop_type, changed.targets, time_limit)
    except GoalprogError as error:
        return Trial(setting, None, " ".join(str(error).splitlines()))
    return Trial(setting, replace(answer, quantities={}, schedule=()))


def sweep(
    project: Project, settings: Sequence[Setting], executor: Executor, time_limit: float
) -> Iterator[tuple[int, Trial]]:
    """Each setting's place and its trial, as they finish. Closing this cancels the rest."""
    project = replace(project, scenarios=())
    futures = {
        executor.submit(attempt, project, setting, time_limit): i for i, setting in enumerate(settings)
    }
    try:
        for future in as_completed(futures):
            place = futures[future]
            try:
                trial = future.result()
            # However a worker is lost, only its point is.
            except Exception as error:
                cause = (
                    str(error)
                    if isinstance(error, GoalprogError)
                    else f"The worker failed ({type(error).__name__})."
                )
                trial = Trial(settings[place], None, cause)
            yield place, trial
    finally:
        for future in futures:
            future.cancel()


def for_best_income(project: Project) -> Project:
    """With targets whose closest plan is the richest one within the makespan target."""
    assert project.targets
    targets = Targets(LARGEST, project.targets.makespan, method="lexicographic", first="makespan")
    return replace(project, targets=targets)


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
