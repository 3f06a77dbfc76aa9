"""Run sweeps: on workers of their own for the command and Python, and in the background for the app."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.further import check_subject
from goalprog.engine.search.without_compiler import misses_the_compiler, say_it_is_slower
from goalprog.project import Project
from goalprog.service.executors import CORES, LocalExecutor, cluster_executor, local_executor
from goalprog.service.plan_pool import PlanPool
from goalprog.service.workers import Pool
from goalprog.whatif.studies import Study
from goalprog.whatif.sweeps import Setting, Sweep, Trial, for_best_income, sweep

# A cluster's size may change, so it is given this many points at a time whatever its size.
MOST_POINTS_ON_CLUSTER = 1000

# The patience of each point in the app: in a sweep, in a ranking's rough pass, and in its second look.
SWEEP_PATIENCE = 2.0
ROUGH_PATIENCE = 0.06
SECOND_LOOK_PATIENCE = SWEEP_PATIENCE / 2
# A point goes on for this long only while it has no plan at all.
POINT_TIME_LIMIT = 10.0

# A study starts from this many of the pool's first plans, and at most as many again from the rest.
STARTING_WARM_STARTS = 40
# How many of a ranking's inputs get a second look.
SECOND_LOOK_INPUTS = 8
# The first point of a ranking is the plant as it is.
BASELINE_INDEX = 0


def sweep_on_own_workers(
    project: Project, settings: Sequence[Setting], scheduler: str | None, time_limit: float
) -> Iterator[tuple[int, Trial]]:
    """Yield each setting's index and its trial as it finishes, and again whenever it is improved.

    The points run on the Dask cluster at the address `scheduler`, or else on new local workers.
    """
    assert project.targets
    for goal in project.targets.goals:
        # This raises InputError, before any worker starts, for a goal about something not in the table.
        check_subject(project.shop, goal.of)
    # A cluster's workers may have the compiler even if this computer lacks it.
    if scheduler is None and misses_the_compiler(project.run):
        say_it_is_slower()

    workers = local_executor(time_limit) if scheduler is None else cluster_executor(scheduler)
    points_at_a_time = MOST_POINTS_ON_CLUSTER if scheduler else CORES
    with workers as executor:
        yield from sweep(project, settings, executor, time_limit, points_at_a_time)


class Run:
    """Works on a sweep or a ranking in a background thread, while a page looks at it or cancels it.

    A sweep gives one input many values. A ranking moves many inputs, each by the study's percentage.

    Attributes
    ----------
    count
        The number of points in the study.
    lever
        The input that a sweep varies, or None for a ranking.
    is_fresh
        Whether the points are searched for, rather than only offered the pool's plans.
    is_rough
        Whether a ranking still has only its rough first figures. Its largest effects then get a second look.
    steps
        How many times a point has been solved or improved so far.
    seen
        The arrival number of the newest answer in the pool that the points have been offered.
    """

    def __init__(
        self, workers: Pool, plans: PlanPool, project: Project, study: Study, is_done: bool = False
    ) -> None:
        """Start the work. A study that `is_done` only takes in the plans that have been found since."""
        is_ranking = study.percent is not None
        self.count = len(study.trials)
        self.lever = study.lever
        self.is_fresh = not is_done
        self.is_rough = self.is_fresh and is_ranking
        self.steps = 0
        self.seen = 0

        self._plans = plans
        self._study = study
        self._executor = LocalExecutor(workers, POINT_TIME_LIMIT)
        if is_ranking:
            assert study.makespan_target is not None
            project = for_best_income(project, study.makespan_target)
        settings = [trial.setting for trial in study.trials]
        self._sweep = Sweep(project, settings, self._executor, POINT_TIME_LIMIT, CORES)
        if is_done:
            self._sweep.trials.update(enumerate(study.trials))

        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    @property
    def study(self) -> Study:
        """Return the study with the points that are done so far."""
        # The background thread changes the trials, so they are copied in one step.
        trials = self._sweep.trials.copy()
        indices = sorted(trials)
        return replace(
            self._study,
            nows=tuple(self._study.nows[index] for index in indices),
            trials=tuple(trials[index] for index in indices),
        )

    @property
    def is_running(self) -> bool:
        """Return whether the work has neither ended nor been cancelled."""
        return self._thread.is_alive() and not self._executor.cancelled.is_set()

    def cancel(self) -> None:
        """Drop the points that are not done, without waiting for the workers to stop."""
        self._executor.cancelled.set()

    def _work(self) -> None:
        """Solve the points until all are done or the run is cancelled, and add their plans to the pool."""
        with self._executor:
            self._add_to_pool(self._sweep.trials)
            for index in self._solve_points():
                if self._executor.cancelled.is_set():
                    # A point that was cut short is left out, so that it does not show as a failure.
                    if not self._sweep.trials[index].answer:
                        del self._sweep.trials[index]
                    break
                self._add_to_pool([index])
                self.steps += 1

    def _add_to_pool(self, indices: Iterable[int]) -> None:
        """Add the plans of these points to the plant's pool."""
        warm_starts = [self._sweep.trials[index].warm_start for index in indices]
        self._plans.add([warm_start for warm_start in warm_starts if warm_start])

    def _solve_points(self) -> Iterator[int]:
        """Go through the stages of the study, and yield a point's index each time that it is solved."""
        if self.is_fresh:
            patience = ROUGH_PATIENCE if self.is_rough else SWEEP_PATIENCE
            yield from self._sweep.search(range(self.count), patience, self._starting_warm_starts())

        if self.is_rough:
            yield from self._sweep.share()
            indices = self._points_for_second_look()
            self.is_rough = False
            yield from self._sweep.search(indices, SECOND_LOOK_PATIENCE)

        # The number is read before the plans, so that one which arrives in between still counts as new.
        self.seen = self._plans.newest_answer
        warm_starts, _ = self._plans.since(0, with_frontiers=False)
        yield from self._sweep.share(warm_starts)

    def _starting_warm_starts(self) -> list[Segment]:
        """Return the pool's first plans, which are its newest answers, and an even sample of the rest."""
        warm_starts, _ = self._plans.since(0)
        stride = 1 + len(warm_starts) // STARTING_WARM_STARTS
        return warm_starts[:STARTING_WARM_STARTS] + warm_starts[STARTING_WARM_STARTS::stride]

    def _points_for_second_look(self) -> list[int]:
        """Return the unproven points among a ranking's baseline and the inputs with the largest effects."""
        leading_levers = list(self.study.ranked())[:SECOND_LOOK_INPUTS]
        indices = []
        for index, trial in self._sweep.trials.items():
            if not trial.answer or trial.answer.status == "optimal":
                continue
            lever, _ = trial.setting
            if index == BASELINE_INDEX or lever in leading_levers:
                indices.append(index)
        return indices
