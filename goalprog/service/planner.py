"""One planner serves the whole server. Each open page talks to it through a Visitor."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.project import Project
from goalprog.service.answers import Answers
from goalprog.service.executors import CORES
from goalprog.service.frontiers import Frontiers
from goalprog.service.plan_pool import MOST_SHARING_ROUNDS, PlanPools
from goalprog.service.progress import FrontierRequest, Progress
from goalprog.service.visitor import Visitor
from goalprog.service.workers import Pool
from models.errors import GoalprogError

__all__ = ["Planner", "Visitor"]

WARM_QUICK_WORKERS = 2
MOST_QUICK_WORKERS = 8
MOST_THOROUGH_WORKERS = 2
# Even a computer with one core may run this many studies at a time.
LEAST_STUDY_CAPACITY = 2
# The share of the time limit that `look_closer` searches for.
CLOSER_LOOK_SHARE = 0.5


class Planner:
    """Owns the worker processes, and the plans, frontiers and answers that all pages share.

    The `quick` workers do what a page cannot be drawn without. Those for `studies` do the longer work that a
    user waits for, such as remedies, sweeps and reports. The `thorough` ones improve and prove answers that
    are already shown, so they run at a lower priority.
    """

    def __init__(self, time_limit: float = DEFAULT_TIME_LIMIT) -> None:
        self.time_limit = time_limit
        self.quick = Pool(warm=WARM_QUICK_WORKERS, most=MOST_QUICK_WORKERS)
        self.thorough = Pool(warm=0, most=MOST_THOROUGH_WORKERS, is_background=True)
        self.studies = Pool(warm=0, most=max(LEAST_STUDY_CAPACITY, CORES))
        self.pools = PlanPools()
        self.frontiers = Frontiers(self.quick, self.pools, time_limit)
        self.answers = Answers(self.pools, time_limit)
        # One at a time, so that a full room leaves the other thorough worker to those who wait for it.
        self._closer_looks = ThreadPoolExecutor(max_workers=1, thread_name_prefix="closer look")

    def look_closer(self, progress: Progress, targets: Targets) -> None:
        """Search near these targets in the background. What is found reaches every page through the pool."""
        if progress.is_proven:
            return
        patience = CLOSER_LOOK_SHARE * self.time_limit
        self._closer_looks.submit(
            self.answers.get, progress.request, progress, targets, patience, self.thorough, _is_program_ending
        )

    def answers_for(
        self, projects: Sequence[Project], patience: float, is_stale: Callable[[], bool]
    ) -> list[Answer | None]:
        """Return each project's closest plan, or None for one that has no plan.

        They are asked again while their pools keep growing, so that each gains from the others' plans.
        """
        answer_for = partial(self._answer_for, patience=patience, is_stale=is_stale)
        # As many at a time as there are warm quick workers, so that no others need to be started.
        with ThreadPoolExecutor(WARM_QUICK_WORKERS) as threads:
            for _ in range(MOST_SHARING_ROUNDS):
                arrivals_before = self._newest_arrivals(projects)
                answers = list(threads.map(answer_for, projects))
                if self._newest_arrivals(projects) == arrivals_before:
                    break
        return answers

    def close(self) -> None:
        """Drop all work, and end the worker processes."""
        self._closer_looks.shutdown(wait=False, cancel_futures=True)
        self.frontiers.close()
        self.studies.close()
        self.thorough.close()
        self.quick.close()

    def _answer_for(self, project: Project, patience: float, is_stale: Callable[[], bool]) -> Answer | None:
        """Return the project's closest plan, or None. Its frontier is used only if it is already known."""
        try:
            request = FrontierRequest.of(project)
            targets = project.solvable.targets
            assert targets
            progress = self.frontiers.known(request)
            return self.answers.get(request, progress, targets, patience, self.quick, is_stale).answer
        except GoalprogError:
            return None

    def _newest_arrivals(self, projects: Sequence[Project]) -> list[int]:
        return [self.pools.of(project.shop).newest for project in projects]


def _is_program_ending() -> bool:
    return not threading.main_thread().is_alive()
