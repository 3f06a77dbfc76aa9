"""Where a sweep runs: on the local workers, or on a Dask cluster."""

import os
import pkgutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from goalprog.goals.further import per_unit_of
from goalprog.project import Project
from goalprog.service.plan_pool import PlanPool
from goalprog.service.workers import Pool
from goalprog.whatif.studies import Study
from goalprog.whatif.sweeps import Setting, Sweep, Trial, for_best_income, sweep
from models.errors import InputError, listing

CORES = min(os.cpu_count() or 1, 16)
SECONDS_PER_POINT, ROUGH_SECONDS, SECONDS_FOR_A_PLAN = 2.0, 0.06, 10.0
# On a cluster, whose size may change.
MOST_UNDER_WAY = 1000
FIRST_SEEDS, SECOND_LOOKS = 40, 8
# Looked up by name, which needs only the standard library and works across versions of Python.
FINGERPRINT_NAME = "goalprog.service.release:FINGERPRINT"


class LocalExecutor(ThreadPoolExecutor):
    """Each thread waits for one worker process, so a process that dies takes only its own task along."""

    def __init__(self, pool: Pool, seconds: float) -> None:
        super().__init__(CORES)
        self._pool, self._seconds = pool, seconds
        self.cancelled = threading.Event()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future:
        work = partial(task, *arguments, **options)
        return super().submit(self._pool.run, work, self._seconds, self.cancelled.is_set)


@contextmanager
def executor_at(scheduler: str | None, seconds: float) -> Iterator[Executor]:
    if scheduler is None:
        with closing(Pool(warm=CORES, most=CORES)) as pool, LocalExecutor(pool, seconds) as local:
            try:
                yield local
            finally:
                local.cancelled.set()
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install goalprog with its extra: pip install '.[dask]'"
        ) from None
    try:
        client = Client(scheduler, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        _check_cluster(client)
        yield client.get_executor(pure=False)


def swept(
    project: Project, settings: Sequence[Setting], scheduler: str | None, time_limit: float
) -> Iterator[tuple[int, Trial]]:
    """As `sweep`, on workers of its own."""
    assert project.targets
    for goal in project.targets.goals:
        per_unit_of(project.shop, goal.of)
    with executor_at(scheduler, time_limit) as executor:
        yield from sweep(project, settings, executor, time_limit, MOST_UNDER_WAY if scheduler else CORES)


def _check_cluster(client: Any) -> None:
    """The scheduler unpacks each task too, so it needs goalprog as much as the workers do."""
    try:
        on_scheduler = client.run_on_scheduler(pkgutil.resolve_name, FINGERPRINT_NAME)
    except Exception as error:
        on_scheduler = error
    while not (on_workers := client.run(pkgutil.resolve_name, FINGERPRINT_NAME, on_error="return")):
        print("The cluster has no workers yet. Waiting for one; press Ctrl+C to stop.", file=sys.stderr)
        # An adaptive cluster starts a worker only when there is a task.
        client.submit(os.getpid, pure=False).result()
    found = {"The scheduler": on_scheduler} | {f"Worker {name}": it for name, it in on_workers.items()}
    own = pkgutil.resolve_name(FINGERPRINT_NAME)
    if faults := [f"{who} {_fault(it)}." for who, it in found.items() if it != own]:
        raise InputError(
            f"{listing(faults)}\nInstall this same goalprog on the scheduler and on every worker, with "
            "pip install '.[dask]' in a copy of its source folder, and restart them."
        )


def _fault(found: str | Exception) -> str:
    missing = found.name if isinstance(found, ModuleNotFoundError) else None
    if missing == "goalprog":
        return "does not have goalprog"
    if isinstance(found, str) or (missing and missing.startswith("goalprog.")):
        return "has another version of goalprog"
    return f"cannot load goalprog ({type(found).__name__}: {found})"


class Run:
    """A sweep or a ranking in the background, which a page can look at and cancel."""

    def __init__(
        self, workers: Pool, plans: PlanPool, project: Project, study: Study, is_done: bool = False
    ) -> None:
        """A study that is done only takes in the plans that have been found since."""
        self._plans, self._study, self.count, self.lever = plans, study, len(study.trials), study.lever
        self._executor = LocalExecutor(workers, SECONDS_FOR_A_PLAN)
        asked = project if study.percent is None else for_best_income(project)
        self._sweep = Sweep(
            asked, [it.setting for it in study.trials], self._executor, SECONDS_FOR_A_PLAN, CORES
        )
        self._sweep.trials |= dict(enumerate(study.trials)) if is_done else {}
        self.is_fresh, self.steps, self.seen = not is_done, 0, 0
        # A ranking's first figures are rough, and its largest effects then get a second look.
        self.is_rough = self.is_fresh and study.percent is not None
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    @property
    def study(self) -> Study:
        """With the points that are done."""
        trials = sorted(self._sweep.trials.copy().items())
        nows = tuple(self._study.nows[place] for place, _ in trials)
        return replace(self._study, nows=nows, trials=tuple(trial for _, trial in trials))

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive() and not self._executor.cancelled.is_set()

    def cancel(self) -> None:
        self._executor.cancelled.set()

    def _work(self) -> None:
        with self._executor:
            self._publish(self._sweep.trials)
            for place in self._steps():
                if self._executor.cancelled.is_set():
                    if not self._sweep.trials[place].answer:
                        del self._sweep.trials[place]
                    break
                self._publish([place])
                self.steps += 1

    def _publish(self, places: Iterable[int]) -> None:
        self._plans.add([seed for place in places if (seed := self._sweep.trials[place].seed)])

    def _steps(self) -> Iterator[int]:
        sweep = self._sweep
        if self.is_fresh:
            seeds = self._plans.since(0)[0]
            seeds = seeds[:FIRST_SEEDS] + seeds[FIRST_SEEDS :: 1 + len(seeds) // FIRST_SEEDS]
            yield from sweep.search(
                range(self.count), ROUGH_SECONDS if self.is_rough else SECONDS_PER_POINT, seeds
            )
        if self.is_rough:
            yield from sweep.share()
            self.is_rough, leading = False, [*self.study.ranked()][:SECOND_LOOKS]
            unproven = {
                place: it for place, it in sweep.trials.items() if it.answer and it.answer.status != "optimal"
            }
            places = [place for place, it in unproven.items() if not place or it.setting[0] in leading]
            yield from sweep.search(places, SECONDS_PER_POINT / 2)
        self.seen = self._plans.newest_answer
        yield from sweep.share(self._plans.since(0, with_frontiers=False)[0])
