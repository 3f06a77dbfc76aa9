"""One planner serves the whole server; each open page talks to it through a Visitor."""

import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from cachetools import LRUCache

from goalprog.api import DEFAULT_TIME_LIMIT
from goalprog.goals.targets import Targets
from goalprog.service.frontiers import LEASE_SECONDS, Frontiers
from goalprog.service.sweeping import CORES
from goalprog.service.tasks import FrontierRequest, Progress, Reply, reply_to
from goalprog.service.workers import Pool, Result, Stale
from models.errors import GoalprogError

# How long a slider move waits for a proof before it shows the best plan so far.
PATIENCE = 0.04
# A slider that is still moving should not start a thorough solve at each step.
SETTLING_SECONDS = 0.3


class Planner:
    def __init__(self, time_limit: float = DEFAULT_TIME_LIMIT) -> None:
        self.time_limit = time_limit
        self.quick = Pool(warm=2, most=8)
        self.thorough = Pool(warm=0, most=2, is_background=True)
        self.studies = Pool(warm=0, most=max(2, CORES), is_background=True)
        self.frontiers = Frontiers(self.quick, time_limit)

    def close(self) -> None:
        for part in (self.frontiers, self.studies, self.thorough, self.quick):
            part.close()


@dataclass(eq=False)
class _Question:
    packed: bytes
    targets: Targets
    best: Reply | None = None
    proving: threading.Thread | None = None
    # Whether the page has been given the last word on it.
    is_settled: bool = False


class Visitor:
    """Has one question at a time. Asking another drops whatever is being done for the last."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._requests: Sequence[FrontierRequest] = ()
        self._shown: list[Progress] = []
        self._question: _Question | None = None
        self._last_seen = time.monotonic()
        self._studied: LRUCache[Hashable, Any] = LRUCache(24)
        self._wanted: Hashable = None

    def knows(self, requests: Sequence[FrontierRequest]) -> bool:
        return all(map(self._planner.frontiers.known, requests))

    def frontiers(self, requests: Sequence[FrontierRequest]) -> list[Progress]:
        """Each frontier as far as it is known."""
        keys = [request.key for request in requests]
        if keys[:1] != [request.key for request in self._requests[:1]]:
            self._question = None
        self._requests, self._shown, self._wanted = requests, [], None
        self._renew_lease()

        def is_stale() -> bool:
            return keys != [request.key for request in self._requests]

        shown = [self._planner.frontiers.get(request, is_stale) for request in requests]
        if is_stale():
            raise Stale
        self._shown = shown
        return shown

    def reply(self, progress: Progress, targets: Targets, proves: bool = True) -> Reply:
        """The closest plan, at once and never worse than this frontier. Its proof may follow as news."""
        question = self._question
        if not (
            question and question.best and (question.packed, question.targets) == (progress.packed, targets)
        ):
            question = self._question = _Question(progress.packed, targets)
            question.best = self._solve(self._planner.quick, question, PATIENCE)
        # Against an unfinished frontier a proof would be outdated before it was done.
        if proves and progress.finished and not question.best.is_proven and not question.proving:
            question.proving = threading.Thread(target=self._prove, args=(question,), daemon=True)
            question.proving.start()
        question.is_settled = not (question.proving and question.proving.is_alive())
        return question.best

    def has_studied(self, key: Hashable) -> bool:
        return key in self._studied

    def study(self, key: Hashable, task: Callable[[], Result], is_quick: bool = False) -> Result:
        """Wait for longer work, and keep its result under `key`. Asking for frontiers drops the work."""
        self._wanted = key
        if key not in self._studied:
            pool = self._planner.quick if is_quick else self._planner.studies
            self._studied[key] = pool.run(task, self._planner.time_limit, lambda: self._wanted != key)
        return self._studied[key]

    @property
    def is_proving(self) -> bool:
        """Whether the last reply may yet be bettered."""
        return bool(self._question and not self._question.is_settled)

    @property
    def is_searching(self) -> bool:
        return self.is_proving or not all(progress.finished for progress in self._shown)

    def has_news(self) -> bool:
        """Whether asking again would give something better. Calling this keeps the work going."""
        question = self._question
        is_proven = (
            question and question.proving and not question.proving.is_alive() and not question.is_settled
        )
        return self.has_better_frontiers() or not question or bool(is_proven)

    def has_better_frontiers(self) -> bool:
        self._renew_lease()
        known = self._planner.frontiers.known
        return any(
            known(request) is not shown for request, shown in zip(self._requests, self._shown, strict=False)
        )

    def share_done(self, seconds_left: float) -> float:
        return min(1.0, max(0.0, 1 - seconds_left / self._planner.time_limit))

    def start_over(self) -> None:
        """After a failure: forget what was found, so that it is worked out again."""
        for request in self._requests:
            if (known := self._planner.frontiers.known(request)) and known.failure:
                self._planner.frontiers.forget(request)
        self._question = None

    def _renew_lease(self) -> None:
        self._last_seen = time.monotonic()
        self._planner.frontiers.watch(self, self._requests)

    def _solve(self, pool: Pool, question: _Question, patience: float) -> Reply:
        time_limit = self._planner.time_limit

        def is_stale() -> bool:
            is_gone = question.proving and time.monotonic() > self._last_seen + LEASE_SECONDS
            return self._question is not question or bool(is_gone)

        task = partial(reply_to, question.packed, question.targets, patience, time_limit)
        return pool.run(task, time_limit, is_stale)

    def _prove(self, question: _Question) -> None:
        time.sleep(SETTLING_SECONDS)
        # If this fails the quick plan stands, with its own proven gap.
        with suppress(Stale, GoalprogError):
            reply = self._solve(self._planner.thorough, question, self._planner.time_limit)
            assert question.best
            if reply.answer.gap <= question.best.answer.gap or reply.answer.status == "optimal":
                question.best = reply
