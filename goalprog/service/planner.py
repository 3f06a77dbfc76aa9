"""One planner serves the whole server; each open page talks to it through a Visitor."""

import threading
import time
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from cachetools import LRUCache

from goalprog.goals.closest import Answer
from goalprog.goals.replies import Reply
from goalprog.goals.targets import Targets
from goalprog.project import Project
from goalprog.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.service.answers import Answers, key_of
from goalprog.service.frontiers import LEASE_SECONDS, Frontiers
from goalprog.service.plan_pool import PlanPools
from goalprog.service.sweeping import CORES
from goalprog.service.tasks import FrontierRequest, Progress
from goalprog.service.workers import Pool, Result, Stale
from models.errors import GoalprogError

# How long a slider move waits for a proof before it shows the best plan so far.
PATIENCE = 0.04
# A search that follows in the background while the frontier is still being refined.
CLOSER_LOOK = 1.5
# A slider that is still moving should not start a thorough solve at each step.
SETTLING_SECONDS = 0.3
# How often answers that are shown together pass their plans to one another.
ROUNDS = 5


class Planner:
    def __init__(self, time_limit: float = DEFAULT_TIME_LIMIT) -> None:
        self.time_limit = time_limit
        self.quick = Pool(warm=2, most=8)
        self.thorough = Pool(warm=0, most=2, is_background=True)
        self.studies = Pool(warm=0, most=max(2, CORES), is_background=True)
        self.pools = PlanPools()
        self.frontiers = Frontiers(self.quick, self.pools, time_limit)
        self.answers = Answers(self.pools, time_limit)
        # One at a time, so that a full room leaves the other thorough worker to those who wait for it.
        self._looks = ThreadPoolExecutor(1, "closer look")

    def look_closer(self, progress: Progress, targets: Targets) -> None:
        """Search near these targets in the background. What is found reaches every page through the pool."""

        def is_ending() -> bool:
            return not threading.main_thread().is_alive()

        if progress.snapshot.frontier.status != "optimal":
            asked = progress.request, progress, targets, self.time_limit / 2
            self._looks.submit(self.answers.get, *asked, self.thorough, is_ending)

    def answers_for(
        self, projects: Sequence[Project], patience: float, is_stale: Callable[[], bool]
    ) -> list[Answer | None]:
        def answer(project: Project) -> Answer | None:
            try:
                request, targets = FrontierRequest.of(project), project.solvable.targets
                assert targets
                progress = self.frontiers.known(request)
                return self.answers.get(request, progress, targets, patience, self.quick, is_stale).answer
            except GoalprogError:
                return None

        # Two at a time, so that the quick workers need no others beside them.
        with ThreadPoolExecutor(2) as threads:
            for _ in range(ROUNDS):
                newest = [self.pools.of(it.shop).newest for it in projects]
                found = [*threads.map(answer, projects)]
                if newest == [self.pools.of(it.shop).newest for it in projects]:
                    break
        return found

    def close(self) -> None:
        self._looks.shutdown(wait=False, cancel_futures=True)
        for part in (self.frontiers, self.studies, self.thorough, self.quick):
            part.close()


@dataclass(eq=False)
class _Question:
    progress: Progress
    targets: Targets
    shown: Reply | None = None
    proving: threading.Thread | None = None
    tried: float = 0.0
    # Whether the page has been given the outcome of its proof, if it has one.
    is_settled: bool = True


class Visitor:
    """Has the questions that its page shows. Asking others drops whatever is being done for those."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._requests: Sequence[FrontierRequest] = ()
        self._shown: list[Progress] = []
        self._questions: dict[Hashable, _Question] = {}
        self._last_seen = time.monotonic()
        self._studied: LRUCache[Hashable, Any] = LRUCache(24)
        self._turn = 0

    def knows(self, requests: Sequence[FrontierRequest]) -> bool:
        return all(map(self._planner.frontiers.known, requests))

    def frontiers(self, requests: Sequence[FrontierRequest]) -> list[Progress]:
        """Each frontier as far as it is known."""
        keys = [request.key for request in requests]
        self._questions = {key: it for key, it in self._questions.items() if it.progress.request.key in keys}
        self._requests, self._shown, self._turn = requests, [], self._turn + 1
        self._renew_lease()

        def is_stale() -> bool:
            return keys != [request.key for request in self._requests]

        shown = [self._planner.frontiers.get(request, is_stale) for request in requests]
        if is_stale():
            raise Stale
        self._shown = shown
        return shown

    def reply(self, progress: Progress, targets: Targets, proves: bool = True) -> Reply:
        """The closest plan, at once and never worse than any that is known. Its proof may follow as news."""
        return self.replies([(progress, targets)], proves)[0]

    def _reply(self, question: _Question, progress: Progress, proves: bool) -> Reply:
        planner, request, targets = self._planner, progress.request, question.targets
        question.progress, is_proving = progress, bool(question.proving and question.proving.is_alive())
        question.shown = reply = self._solve(planner.quick, question, PATIENCE)
        # Against an unfinished frontier a proof would be outdated before it was done.
        due = planner.time_limit if progress.finished else min(CLOSER_LOOK, planner.time_limit)
        known = planner.answers.known(request, targets)
        if (
            proves
            and not (reply.is_proven or is_proving)
            and known
            and max(known.patience, question.tried) < due
        ):
            question.proving = threading.Thread(target=self._prove, args=(question, due), daemon=True)
            question.tried, is_proving = due, True
            question.proving.start()
        question.is_settled = not is_proving
        return reply

    def replies(self, asked: Sequence[tuple[Progress, Targets]], proves: bool = True) -> list[Reply]:
        """For versions of a plant that are shown side by side. Each takes in what the others have found."""
        keys = [key_of(progress.request, targets) for progress, targets in asked]
        self._questions = questions = {
            key: self._questions.get(key) or _Question(*it) for key, it in zip(keys, asked, strict=True)
        }
        for _ in range(ROUNDS):
            found = [self._reply(questions[key], it[0], proves) for key, it in zip(keys, asked, strict=True)]
            if not asked[1:] or not self._is_behind():
                break
        return found

    def answers(self, projects: Sequence[Project], patience: float) -> list[Answer | None]:
        """The same, where no frontier is needed. None for one that has no plan."""
        return self._planner.answers_for(projects, patience, partial(self._has_moved_on, self._turn))

    def has_studied(self, key: Hashable) -> bool:
        return key in self._studied

    def study(self, key: Hashable, task: Callable[[], Result], is_quick: bool = False) -> Result:
        """Wait for longer work, and keep its result under `key`. Asking for frontiers drops the work."""
        if key not in self._studied:
            pool = self._planner.quick if is_quick else self._planner.studies
            self._studied[key] = pool.run(
                task, self._planner.time_limit, partial(self._has_moved_on, self._turn)
            )
        return self._studied[key]

    @property
    def shown_frontier(self) -> Progress | None:
        return next(iter(self._shown), None)

    @property
    def is_proving(self) -> bool:
        return not all(question.is_settled for question in self._questions.values())

    @property
    def is_searching(self) -> bool:
        return self.is_proving or not all(progress.finished for progress in self._shown)

    @property
    def may_improve(self) -> bool:
        """Whether any search, here or on another page, could still change what is shown."""
        is_open = any(it.snapshot.frontier.status != "optimal" for it in self._shown)
        return (
            self.is_searching
            or is_open
            or any(it.shown and not it.shown.is_proven for it in self._questions.values())
        )

    def has_news(self) -> bool:
        """Whether asking again would give something better. Calling this keeps the work going."""
        if self.has_better_frontiers():
            return True
        for question in [*self._questions.values()]:
            if not question.is_settled and question.proving and not question.proving.is_alive():
                return True
            with suppress(Stale, GoalprogError):
                new, old = self._solve(self._planner.quick, question, 0), question.shown
                if not old or (new.answer, new.reach) != (old.answer, old.reach):
                    return True
        return False

    def has_better_frontiers(self) -> bool:
        self._renew_lease()
        known = self._planner.frontiers.known
        return any(
            self._is_worth_drawing(known(request), shown)
            for request, shown in zip(self._requests, self._shown, strict=False)
        )

    @property
    def share_done(self) -> float:
        """Of refining the frontiers, by now."""
        known = filter(None, map(self._planner.frontiers.known, self._requests))
        return min(map(self._share_of, known), default=0.0)

    def start_over(self) -> None:
        """After a failure: forget what was found, so that it is worked out again."""
        for request in self._requests:
            if (known := self._planner.frontiers.known(request)) and known.failure:
                self._planner.frontiers.forget(request)
        self._questions = {}

    def _share_of(self, progress: Progress) -> float:
        left = 0.0 if progress.finished else progress.seconds_left / self._planner.time_limit
        return min(1.0, max(0.0, 1 - left))

    def _is_worth_drawing(self, now: Progress | None, shown: Progress) -> bool:
        """A page takes long to draw and most gains come early, so each update waits twice as long."""
        is_due = not now or now.finished or shown.finished or self._share_of(now) > 2 * self._share_of(shown)
        return is_due and not shown.looks_like(now)

    def _has_moved_on(self, turn: int) -> bool:
        """A page that waits for something is still looking at its frontiers."""
        if time.monotonic() > self._last_seen + 1:
            self._renew_lease()
        return self._turn != turn

    def _is_behind(self) -> bool:
        answers = self._planner.answers
        asked = [
            (it.progress.request, answers.known(it.progress.request, it.targets))
            for it in self._questions.values()
        ]
        return any(known and answers.is_behind(request, known) for request, known in asked)

    def _renew_lease(self) -> None:
        self._last_seen = time.monotonic()
        self._planner.frontiers.watch(self, self._requests)

    def _solve(self, workers: Pool, question: _Question, patience: float) -> Reply:
        def is_stale() -> bool:
            is_gone = workers is self._planner.thorough and time.monotonic() > self._last_seen + LEASE_SECONDS
            return question not in self._questions.values() or is_gone

        progress = question.progress
        return self._planner.answers.get(
            progress.request, progress, question.targets, patience, workers, is_stale
        )

    def _prove(self, question: _Question, patience: float) -> None:
        time.sleep(SETTLING_SECONDS)
        # If this fails the quick plan stands, with its own proven gap.
        with suppress(Stale, GoalprogError):
            self._solve(self._planner.thorough, question, patience)
