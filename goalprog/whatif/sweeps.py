"""Solving again and again with one input changed each time.

Each setting is a point of the sweep, and is known by its index among the settings.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from goalprog.checks import check_number
from goalprog.dates.clock_changes import notes_on_clocks
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.spans import NO_SPANS
from goalprog.engine.frontiers.warm_starts import WarmStarts, warm_start_of
from goalprog.engine.goals.goal_set import goal_set_of
from goalprog.engine.goals.targets import MOST, Targets
from goalprog.figures import tidy
from goalprog.project import Project
from goalprog.tables.draft import Entry
from goalprog.tables.units import MINUTES, Units
from goalprog.whatif.levers import Lever
from goalprog.whatif.trials import HEADINGS, ORDER_HEADINGS, Setting, Trial, have_orders, solve_trial
from models.errors import GoalprogError, InputError
from models.tolerances import ROUNDING_ERROR

MOST_POINTS = 10_000
# A tornado tries this many inputs, both ways, after the plant as it is.
MOST_INPUTS = 60
MOST_TORNADO_POINTS = 2 * MOST_INPUTS + 1
# A point takes plans from this many points on each side.
NEIGHBOURS = 3
# How many points are under way at a time, unless the caller says otherwise.
DEFAULT_WIDTH = 64


def settings_for(lever: Lever, values: Iterable[Any]) -> list[Setting]:
    """Return a setting for each of a user's values. Raise InputError unless they are a list of numbers."""
    given: list[float] = []
    if isinstance(values, Iterable):
        # One too many is enough to refuse them, even if they never end.
        given = list(islice(values, MOST_POINTS + 1))
    if not 0 < len(given) <= MOST_POINTS:
        raise InputError(f"A sweep takes a list of 1 to {MOST_POINTS:,} values.")
    for value in given:
        check_number("value", value)
    return [(lever, float(value)) for value in given]


def evenly(lever: Lever, first: float, last: float, points: int) -> list[Setting]:
    """Return evenly spaced settings from the first value to the last, or raise InputError.

    The values of a lever that takes whole numbers are rounded and tried once each, so there may be
    fewer than `points`.
    """
    check_number("first value", first)
    check_number("last value", last)
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"A sweep takes from 2 to {MOST_POINTS:,} points, not {points}.")
    values = [tidy(value) for value in np.linspace(first, last, points)]
    if lever.is_whole:
        allowed = lever.whole_values
        if first not in allowed or last not in allowed:
            subject = "The number of machines" if lever.kind == "machines" else f"The input {lever}"
            raise InputError(f"{subject} runs between whole numbers from {allowed[0]} to {allowed[-1]}.")
        rounded_half_up = [float(math.floor(value + 0.5)) for value in values]
        values = list(dict.fromkeys(rounded_half_up))
    return [(lever, value) for value in values]


def for_best_income(project: Project, makespan: float) -> Project:
    """Return the project with targets whose closest plan earns the most within this makespan."""
    return replace(project, targets=Targets.stated(MOST, makespan).under(project.variability))


class Sweep:
    """Solves a project for each of many settings, on an executor.

    The points pass their plans to one another, so that none is worse than its neighbour's plan.
    `trials` holds the best trial so far for each point that has been solved.
    """

    def __init__(
        self,
        project: Project,
        settings: Sequence[Setting],
        executor: Executor,
        time_limit: float,
        width: int = DEFAULT_WIDTH,
    ) -> None:
        """Prepare a sweep in which each point has the time limit, and `width` are under way at a time."""
        # The project is sent to a worker for every point.
        self._project = project.bare
        self._settings = settings
        self._executor = executor
        self._time_limit = time_limit
        self._width = width
        self.trials: dict[int, Trial] = {}
        # Pairs of a point and a warm start's key. No point is offered a warm start twice, so sharing comes to
        # an end.
        self._offered: set[tuple[int, bytes]] = set()

    def search(
        self, places: Iterable[int], patience: float, warm_starts: Sequence[Segment] = ()
    ) -> Iterator[int]:
        """Search at each of these points for `patience` seconds, and yield each point as it is done.

        Closing the generator cancels the rest.
        """
        # This stays lazy, so that each point gets the plans that are known by the time it starts.
        tasks = ((point, [*warm_starts, *_warm_starts_near(point, self.trials)]) for point in places)
        yield from self._solve_all(tasks, patience)

    def share(self, warm_starts: Sequence[Segment] = ()) -> Iterator[int]:
        """Solve points again until none would gain from another's plan, or from these warm starts.

        Yields each such point as it is done.
        """
        improvements = self._find_improvements(warm_starts)
        while improvements:
            tasks = ((point, [warm_start]) for point, warm_start in improvements.items())
            yield from self._solve_all(tasks, patience=0)
            improvements = self._find_improvements(())

    def _find_improvements(self, warm_starts: Sequence[Segment]) -> dict[int, Segment]:
        """Return a better start for each point that has one among its neighbours' plans and these.

        A plan is carried from point to point for as far as it is the best, up and then down.
        """
        trials = dict(self.trials)
        points = sorted(trials)
        improvements = {}
        for point in (*points, *reversed(points)):
            if not _may_improve(trials[point]):
                continue
            try:
                warm_start = self._better_warm_start(point, trials, warm_starts)
            except GoalprogError:
                # No plan can help a point whose setting makes the plant invalid.
                continue
            if warm_start and (point, warm_start.key) not in self._offered:
                improvements[point] = warm_start
                trials[point] = replace(trials[point], warm_start=warm_start)
        self._offered |= {(point, warm_start.key) for point, warm_start in improvements.items()}
        return improvements

    def _better_warm_start(
        self, point: int, trials: Mapping[int, Trial], warm_starts: Sequence[Segment]
    ) -> Segment | None:
        """Return the best of these warm starts and the neighbours' plans, if it beats the point's own."""
        trial = trials[point]
        lever, value = self._settings[point]
        changed = lever.set(self._project, value)
        shop_type = changed.run
        assert changed.targets

        own_plan = trial.plan_in(shop_type)
        spans = trial.answer._spans if trial.answer else NO_SPANS
        is_better = goal_set_of(shop_type, changed.targets, spans).is_closer
        best_plan = WarmStarts(shop_type, [*warm_starts, *_warm_starts_near(point, trials)]).best(
            is_better, own_plan
        )
        if best_plan is None or best_plan is own_plan:
            return None
        return warm_start_of(shop_type, best_plan)

    def _solve_all(self, tasks: Iterator[tuple[int, list[Segment]]], patience: float) -> Iterator[int]:
        """Solve each point from its warm starts, `width` at a time, and yield each point as it is done."""
        under_way: dict[Future[Trial], int] = {}
        try:
            while True:
                for point, warm_starts in islice(tasks, self._width - len(under_way)):
                    under_way[self._submit(point, warm_starts, patience)] = point
                if not under_way:
                    return
                for future in wait(under_way, return_when=FIRST_COMPLETED).done:
                    point = under_way.pop(future)
                    self._record(point, future)
                    yield point
        finally:
            for future in under_way:
                future.cancel()

    def _submit(self, point: int, warm_starts: list[Segment], patience: float) -> Future[Trial]:
        """Start solving a point on the executor."""
        setting = self._settings[point]
        old_trial = self.trials.get(point)
        return self._executor.submit(
            solve_trial, self._project, setting, self._time_limit, patience, warm_starts, old_trial
        )

    def _record(self, point: int, future: Future[Trial]) -> None:
        """Keep a finished point's trial. If its worker failed, an earlier trial of the point stands."""
        try:
            self.trials[point] = future.result()
        # However a worker is lost, only its point is.
        except Exception as error:
            self.trials.setdefault(point, Trial(self._settings[point], None, _failure_message(error)))


def _may_improve(trial: Trial) -> bool:
    """Return whether another point's plan is worth trying in this trial's place."""
    if not trial.answer:
        return True
    if trial.answer.gap < ROUNDING_ERROR:
        return False
    # A large study is stored without its plans, which leaves nothing to compare another plan with.
    return trial.warm_start is not None


def _warm_starts_near(point: int, trials: Mapping[int, Trial]) -> list[Segment]:
    """Return the plans of a point's neighbours.

    In a ranking the first point is the plant as it is, so that point is a neighbour of all.
    """
    if point == 0:
        neighbours = list(trials)[:MOST_TORNADO_POINTS]
    else:
        neighbours = [0, *range(point - NEIGHBOURS, point + NEIGHBOURS + 1)]
    warm_starts = []
    for neighbour in neighbours:
        trial = trials.get(neighbour)
        if neighbour != point and trial and trial.warm_start:
            warm_starts.append(trial.warm_start)
    return warm_starts


def _failure_message(error: Exception) -> str:
    """Return what to tell a user about an error from a worker."""
    if isinstance(error, GoalprogError):
        return str(error)
    return f"The worker failed ({type(error).__name__})."


def sweep(
    project: Project,
    settings: Sequence[Setting],
    executor: Executor,
    time_limit: float,
    width: int = DEFAULT_WIDTH,
) -> Iterator[tuple[int, Trial]]:
    """Yield each setting's index and its trial as they finish, and again whenever one is improved."""
    running = Sweep(project, settings, executor, time_limit, width)
    for point in running.search(range(len(settings)), time_limit):
        yield point, running.trials[point]
    for point in running.share():
        yield point, running.trials[point]


def sweep_rows(trials: Sequence[Trial], units: Units) -> list[list[Entry]]:
    """Return a sweep as a table: its headings, and then a row for each trial.

    Orders and a confidence add their columns. A calendar adds the date of a due date or release that is
    varied, and last the date on which each plan finishes. Where the hours are varied, the lateness is given
    by the clock too.
    """
    lever, _ = trials[0].setting
    headings: list[Entry] = [str(lever), *HEADINGS]
    with_orders = have_orders(trials)
    if with_orders:
        headings += ORDER_HEADINGS
    with_safety = any(trial.answer and trial.answer.safe_makespan is not None for trial in trials)
    if with_safety:
        headings.append("safe_makespan")
    with_clock_lateness = with_orders and lever.changes_calendar
    if with_clock_lateness:
        headings.append("lateness_by_clock")
    with_own_date = bool(units.calendar) and lever.kind in ("due", "release")
    if with_own_date:
        headings.append(f"{lever.kind}_at")
    if units.calendar:
        headings.append("finishes_at")
    rows = [headings]
    for trial in trials:
        row = trial.row
        if with_orders:
            row += trial.order_cells
        if with_safety:
            row.append(trial.answer.safe_makespan if trial.answer else None)
        if with_clock_lateness:
            row.append(trial.by_clock and tidy(trial.by_clock.lateness / MINUTES[units.time]))
        if with_own_date:
            row.append(_date_of(trial.setting[1], units, is_start=lever.kind == "release"))
        if units.calendar:
            row.append(_finish_of(trial, units))
        rows.append(row)
    return rows


def sweep_notes(trials: Iterable[Trial], units: Units) -> tuple[str, ...]:
    """Return a warning if a change to or from summer time upsets the dates of a sweep."""
    return notes_on_clocks(units.calendar, [trial.by_clock.finish for trial in trials if trial.by_clock])


def _finish_of(trial: Trial, units: Units) -> str | None:
    """Return the date on which a trial's plan finishes, if it has one."""
    lever, _ = trial.setting
    # Any other study outlasts a change of the calendar, so its dates are worked out afresh.
    needs_own_date = lever.changes_calendar or (units.calendar and units.calendar.waits == "clock")
    if needs_own_date and trial.by_clock and trial.by_clock.finish:
        return trial.by_clock.finish.isoformat(timespec="minutes")
    return _date_of(trial.answer.makespan, units) if trial.answer else None


def _date_of(time: float, units: Units, is_start: bool = False) -> str | None:
    """Return the date and time of day of a working time, or None if it has none."""
    moment = units.moment(time, is_start) if time >= 0 else None
    if not moment:
        return None
    return moment.isoformat(timespec="minutes")
