"""Solving again and again with one input changed each time."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from goalprog.checks import check_number
from goalprog.figures import tidy
from goalprog.frontiers.seeds import Seed, Seedbed, seed_of
from goalprog.frontiers.spans import NO_SPANS
from goalprog.goals.closest import Answer, closest_plan
from goalprog.goals.ranking import closer
from goalprog.goals.replies import better_of
from goalprog.goals.targets import Targets
from goalprog.project import Project
from goalprog.table.columns import MOST_MACHINES
from goalprog.table.draft import LARGEST, Entry
from goalprog.table.units import Units
from goalprog.whatif.levers import Lever
from models.errors import GoalprogError, InputError

MOST_POINTS = 10_000
# A tornado tries this many inputs, both ways.
MOST_INPUTS = 60
# A point takes plans from this many on each side.
NEIGHBOURS = 3
HEADINGS = ("status", "gap", "income", "makespan", "income_shortfall", "makespan_overrun", "message")

Setting = tuple[Lever, float]


@dataclass(frozen=True, eq=False)
class Trial:
    setting: Setting
    # Without its amounts and schedule. None if the point failed.
    answer: Answer | None
    message: str = ""
    seed: Seed | None = None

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


def settings_for(lever: Lever, values: Iterable[float]) -> list[Setting]:
    given = [*islice(values, MOST_POINTS + 1)] if isinstance(values, Iterable) else []
    if not 0 < len(given) <= MOST_POINTS:
        raise InputError(f"A sweep takes a list of 1 to {MOST_POINTS:,} values.")
    for value in given:
        check_number("value", value)
    return [(lever, float(value)) for value in given]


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


def attempt(
    project: Project,
    setting: Setting,
    time_limit: float,
    patience: float,
    seeds: Sequence[Seed],
    old: Trial | None,
) -> Trial:
    """Never worse than the old trial, or than a seed that fits."""
    try:
        changed = setting[0].set(project, setting[1])
        run, targets = changed.run, changed.targets
        assert targets
        answer = closest_plan(
            run, targets, time_limit, None, patience, [*seeds, old.seed] if old and old.seed else seeds
        )
    except GoalprogError as error:
        return old or Trial(setting, None, " ".join(str(error).splitlines()))
    if old and old.answer and old.seed:
        quantities = dict(zip(run.shop.names, old.seed.plan.amounts.tolist(), strict=True))
        whole = replace(old.answer, quantities=quantities, _configuration=old.seed.plan.configuration)
        answer = better_of(run, targets, answer, whole)
    bare = replace(answer, quantities={}, schedule=(), _configuration=None)
    return Trial(setting, bare, "", seed_of(run, answer.candidate))


class Sweep:
    """Its points pass their plans to one another, so that none is worse than its neighbour's plan."""

    def __init__(
        self,
        project: Project,
        settings: Sequence[Setting],
        executor: Executor,
        time_limit: float,
        width: int = 64,
    ) -> None:
        """`width` points are under way at a time."""
        self._project, self._settings = replace(project, scenarios=()), settings
        self._executor, self._time_limit, self._width = executor, time_limit, width
        self.trials: dict[int, Trial] = {}
        self._offered: set[tuple[int, int]] = set()

    def search(self, places: Iterable[int], patience: float, seeds: Sequence[Seed] = ()) -> Iterator[int]:
        """Yields each place as it is done. Closing this cancels the rest."""
        yield from self._solved(
            ((it, [*seeds, *self._seeds_near(it, self.trials)]) for it in places), patience
        )

    def share(self, seeds: Sequence[Seed] = ()) -> Iterator[int]:
        """Until no point would gain from another's plan, or from these."""
        while gains := self._gains(seeds):
            yield from self._solved(((place, [seed]) for place, seed in gains.items()), 0)
            seeds = ()

    def _seeds_near(self, place: int, trials: Mapping[int, Trial]) -> list[Seed]:
        """In a ranking the first point is the plant as it is, which is near to all."""
        near = (
            (0, *range(place - NEIGHBOURS, place + NEIGHBOURS + 1))
            if place
            else [*trials][: 2 * MOST_INPUTS + 1]
        )
        return [seed for it in near if it != place and it in trials and (seed := trials[it].seed)]

    def _gains(self, seeds: Sequence[Seed]) -> dict[int, Seed]:
        """A plan is carried from point to point for as far as it is the best, up and then down."""
        trials, gains, places = dict(self.trials), {}, sorted(self.trials)
        for place in (*places, *reversed(places)):
            answer, seed, (lever, value) = trials[place].answer, trials[place].seed, self._settings[place]
            if answer and (answer.gap < 1e-9 or not seed):
                continue
            with suppress(GoalprogError):
                changed = lever.set(self._project, value)
                run, own = changed.run, seed.plan if seed else None
                assert changed.targets
                is_better = closer(run, changed.targets, answer._spans if answer else NO_SPANS)
                best = Seedbed(run, [*seeds, *self._seeds_near(place, trials)]).best(is_better, own)
                if best and best is not own and (place, (new := seed_of(run, best)).key) not in self._offered:
                    gains[place], trials[place] = new, replace(trials[place], seed=new)
        self._offered |= {(place, seed.key) for place, seed in gains.items()}
        return gains

    def _solved(self, points: Iterator[tuple[int, list[Seed]]], patience: float) -> Iterator[int]:
        futures: dict[Future[Trial], int] = {}
        try:
            while True:
                for place, seeds in islice(points, self._width - len(futures)):
                    question = self._project, self._settings[place], self._time_limit, patience, seeds
                    futures[self._executor.submit(attempt, *question, self.trials.get(place))] = place
                if not futures:
                    return
                for future in wait(futures, return_when=FIRST_COMPLETED).done:
                    place = futures.pop(future)
                    try:
                        self.trials[place] = future.result()
                    # However a worker is lost, only its point is.
                    except Exception as error:
                        is_worded = isinstance(error, GoalprogError)
                        cause = str(error) if is_worded else f"The worker failed ({type(error).__name__})."
                        self.trials.setdefault(place, Trial(self._settings[place], None, cause))
                    yield place
        finally:
            for future in futures:
                future.cancel()


def sweep(
    project: Project, settings: Sequence[Setting], executor: Executor, time_limit: float, width: int = 64
) -> Iterator[tuple[int, Trial]]:
    """Each setting's place and its trial, as they finish, and again when one is bettered."""
    points = Sweep(project, settings, executor, time_limit, width)
    for steps in (points.search(range(len(settings)), time_limit), points.share()):
        for place in steps:
            yield place, points.trials[place]


def for_best_income(project: Project) -> Project:
    """With targets whose closest plan is the richest one within the makespan target."""
    assert project.targets
    targets = Targets(LARGEST, project.targets.makespan, method="lexicographic", first="makespan")
    return replace(project, targets=targets)
