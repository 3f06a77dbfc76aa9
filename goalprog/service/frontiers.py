"""Frontiers shared by all users: sketched at once, then refined while someone is looking."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from cachetools import LRUCache, TTLCache

from goalprog.frontiers.seeds import Seed
from goalprog.search.deadline import OutOfTime
from goalprog.service.plan_pool import PlanPools
from goalprog.service.tasks import FrontierRequest, Key, Progress, adopt, search_frontier
from goalprog.service.workers import Pool, Stale
from models.errors import GoalprogError

CACHE_BYTES = 256 * 2**20
# Enough to finish a small shop, so that its first frontier is also its last.
FIRST_SECONDS = 0.25
SLICE_SECONDS = 0.5
# A page that has not asked for this long counts as closed.
LEASE_SECONDS = 5.0


class Frontiers:
    def __init__(
        self, quick: Pool, pools: PlanPools, time_limit: float, cache_bytes: int = CACHE_BYTES
    ) -> None:
        self._quick, self._pools, self._time_limit = quick, pools, time_limit
        # One process, since a paused search lives in its memory.
        self._background = Pool(warm=1, most=1, is_background=True)
        self._lock = threading.Condition()
        # A frontier is held packed and unpacked. One that outweighs the cache pushes all the others out.
        self._cache: LRUCache[Key, Progress] = LRUCache(
            cache_bytes, lambda progress: min(cache_bytes, 4 * len(progress.packed) + len(progress.findings))
        )
        self._watched: TTLCache[object, Sequence[FrontierRequest]] = TTLCache(10_000, LEASE_SECONDS)
        self._is_closed = False
        threading.Thread(target=self._refine, name="frontiers", daemon=True).start()

    def watch(self, visitor: object, requests: Sequence[FrontierRequest]) -> None:
        """Have these refined for a while, in place of what the visitor watched before."""
        with self._lock:
            self._watched[visitor] = requests
            self._lock.notify()

    def known(self, request: FrontierRequest) -> Progress | None:
        with self._lock:
            return self._cache.get(request.key)

    def get(self, request: FrontierRequest, is_stale: Callable[[], bool]) -> Progress:
        if progress := self.known(request):
            return progress
        pool = self._pools.of(request.shop)
        task = partial(search_frontier, request, FIRST_SECONDS, self._time_limit, False, pool.since(0)[0])
        first, seeds = self._quick.run(task, self._time_limit, is_stale)
        pool.add_frontier(request.key, seeds, 0)
        # Refining starts afresh in another process, so it gets the whole time limit.
        first = replace(first, seconds_left=self._time_limit)
        with self._lock:
            self._lock.notify()
            return self._cache.setdefault(request.key, first)

    def forget(self, request: FrontierRequest) -> None:
        with self._lock:
            self._cache.pop(request.key, None)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            self._lock.notify()
        self._background.close()

    def _unfinished(self) -> dict[Key, tuple[FrontierRequest, Progress]]:
        return {
            request.key: (request, progress)
            for requests in list(self._watched.values())
            for request in requests
            if (progress := self._cache.get(request.key)) and self._has_work(request, progress)
        }

    def _has_work(self, request: FrontierRequest, progress: Progress) -> bool:
        if not progress.finished:
            return True
        is_open = not progress.failure and progress.snapshot.frontier.status != "optimal"
        return is_open and progress.seen < self._pools.of(request.shop).newest

    def _refine(self) -> None:
        last_turns: dict[Key, float] = {}
        while True:
            with self._lock:
                while not (self._is_closed or (waiting := self._unfinished())):
                    self._lock.wait()
                if self._is_closed:
                    return
            last_turns = {key: last_turns.get(key, 0.0) for key in waiting}
            key = min(last_turns, key=last_turns.__getitem__)
            last_turns[key] = time.monotonic()
            try:
                progress = self._advanced(*waiting[key])
            except Stale:
                return
            with self._lock:
                self._cache[key] = progress

    def _advanced(self, request: FrontierRequest, before: Progress) -> Progress:
        pool = self._pools.of(request.shop)
        seeds, seen = pool.since(before.seen)
        task: Callable[[], tuple[Progress, list[Seed]] | None] = (
            partial(adopt, before, seeds)
            if before.finished
            else partial(search_frontier, request, SLICE_SECONDS, before.seconds_left, True, seeds)
        )
        try:
            found = self._background.run(task, self._time_limit)
        except GoalprogError as error:
            failure = "" if isinstance(error, OutOfTime) or before.finished else str(error)
            return replace(before, finished=True, seen=seen, failure=failure)
        if not found:
            return replace(before, seen=seen)
        after, own = found
        # A search that had to start again is not shown until it has caught up.
        if after.snapshot.frontier.gap > before.snapshot.frontier.gap + 1e-9 and not before.finished:
            return replace(after, packed=before.packed, findings=before.findings)
        return replace(after, seen=pool.add_frontier(request.key, own, seen))
