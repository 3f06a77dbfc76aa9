"""Share frontiers between all users. Each is sketched at once, then refined while someone is looking."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from cachetools import LRUCache, TTLCache

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.search.deadline import OutOfTime
from goalprog.service.plan_pool import PlanPools
from goalprog.service.progress import FrontierKey, FrontierRequest, Progress
from goalprog.service.tasks import adopt_warm_starts, search_frontier
from goalprog.service.workers import Pool, Stale
from models.errors import GoalprogError

CACHE_BYTES = 256 * 2**20
# A frontier is held both packed and unpacked, which counts as this many times its packed size.
MEMORY_PER_PACKED_BYTE = 4

# Enough to finish a small shop, so that its first frontier is also its last.
SKETCH_SECONDS = 0.25
# How long one frontier is refined before the next has its turn.
TURN_SECONDS = 0.5
# A page that has not asked for this long counts as closed.
LEASE_SECONDS = 5.0
MOST_VISITORS = 10_000
# Gaps that differ by no more than this are the same.
GAP_TOLERANCE = 1e-9


class Frontiers:
    """Caches frontiers, and runs a thread that refines the watched ones in turn. Any thread may use it."""

    def __init__(
        self, quick: Pool, pools: PlanPools, time_limit: float, cache_bytes: int = CACHE_BYTES
    ) -> None:
        """Start the refining thread and its worker. The first sketches are made by the `quick` workers."""

        def size_in_cache(progress: Progress) -> int:
            size = MEMORY_PER_PACKED_BYTE * len(progress.packed) + len(progress.findings)
            # A frontier that outweighs the cache is still kept, and pushes all the others out.
            return min(cache_bytes, size)

        self._quick = quick
        self._pools = pools
        self._time_limit = time_limit
        # One process, since a paused search lives in its memory.
        self._background = Pool(warm=1, most=1, is_background=True)

        # It guards the three fields below, and wakes the refining thread. It is never held during a search.
        self._condition = threading.Condition()
        self._cache: LRUCache[FrontierKey, Progress] = LRUCache(cache_bytes, getsizeof=size_in_cache)
        self._watched: TTLCache[object, Sequence[FrontierRequest]] = TTLCache(MOST_VISITORS, LEASE_SECONDS)
        self._is_closed = False

        threading.Thread(target=self._refine_until_closed, name="frontiers", daemon=True).start()

    def watch(self, visitor: object, requests: Sequence[FrontierRequest]) -> None:
        """Have these frontiers refined for LEASE_SECONDS, in place of what the visitor watched before."""
        with self._condition:
            self._watched[visitor] = requests
            self._condition.notify()

    def known(self, request: FrontierRequest) -> Progress | None:
        """Return the cached frontier, or None. It never searches."""
        with self._condition:
            return self._cache.get(request.key)

    def get(self, request: FrontierRequest, is_stale: Callable[[], bool]) -> Progress:
        """Return the frontier as far as it is known, waiting for a first sketch if there is none."""
        cached = self.known(request)
        if cached:
            return cached

        pool = self._pools.of(request.shop)
        warm_starts, _ = pool.since(0)
        task = partial(
            search_frontier, request, SKETCH_SECONDS, self._time_limit, resume=False, warm_starts=warm_starts
        )
        sketch, found_warm_starts = self._quick.run(task, self._time_limit, is_stale)
        pool.add_frontier(request.key, found_warm_starts, seen=0)

        # Refining starts afresh in another process, so it gets the whole time limit.
        sketch = replace(sketch, seconds_left=self._time_limit)
        with self._condition:
            self._condition.notify()
            # If another thread has stored this frontier meanwhile, that one stands.
            return self._cache.setdefault(request.key, sketch)

    def forget(self, request: FrontierRequest) -> None:
        """Drop the cached frontier, so that it is worked out again when it is next asked for."""
        with self._condition:
            self._cache.pop(request.key, None)

    def close(self) -> None:
        """Stop the refining thread and its worker."""
        with self._condition:
            self._is_closed = True
            self._condition.notify()
        self._background.close()

    def _refine_until_closed(self) -> None:
        """Give turn after turn to the unfinished frontier that has waited longest. A new one goes first."""
        last_turn_at: dict[FrontierKey, float] = {}
        while True:
            unfinished = self._wait_for_work()
            if unfinished is None:
                return
            last_turn_at = {key: last_turn_at.get(key, 0.0) for key in unfinished}
            key = min(last_turn_at, key=last_turn_at.__getitem__)
            last_turn_at[key] = time.monotonic()

            request, progress = unfinished[key]
            try:
                refined = self._refine_for_one_turn(request, progress)
            except Stale:
                # The worker has been closed, or the program is ending.
                return
            with self._condition:
                self._cache[key] = refined

    def _wait_for_work(self) -> dict[FrontierKey, tuple[FrontierRequest, Progress]] | None:
        """Wait until some watched frontiers can be improved, and return them. Return None once closed."""
        with self._condition:
            while not self._is_closed:
                unfinished = self._unfinished()
                if unfinished:
                    return unfinished
                self._condition.wait()
        return None

    def _unfinished(self) -> dict[FrontierKey, tuple[FrontierRequest, Progress]]:
        """Return the watched frontiers that can be improved. The caller holds the lock."""
        unfinished = {}
        for requests in list(self._watched.values()):
            for request in requests:
                progress = self._cache.get(request.key)
                if progress and self._has_work(request, progress):
                    unfinished[request.key] = (request, progress)
        return unfinished

    def _has_work(self, request: FrontierRequest, progress: Progress) -> bool:
        """Return whether the search is still going, or has ended unproven and the pool has new plans."""
        if not progress.finished:
            return True
        if progress.failure or progress.is_proven:
            return False
        return progress.seen < self._pools.of(request.shop).newest

    def _refine_for_one_turn(self, request: FrontierRequest, before: Progress) -> Progress:
        """Offer the frontier the pool's new plans, search on if it is unfinished, and return the result."""
        pool = self._pools.of(request.shop)
        warm_starts, seen = pool.since(before.seen)
        task: Callable[[], tuple[Progress, list[Segment]] | None]
        if before.finished:
            task = partial(adopt_warm_starts, before, warm_starts)
        else:
            task = partial(
                search_frontier,
                request,
                TURN_SECONDS,
                before.seconds_left,
                resume=True,
                warm_starts=warm_starts,
            )

        try:
            outcome = self._background.run(task, self._time_limit)
        except GoalprogError as error:
            # The curve so far stands. Users hear of the error only if it cut a search short of its time.
            is_harmless = isinstance(error, OutOfTime) or before.finished
            failure = "" if is_harmless else str(error)
            return replace(before, finished=True, seen=seen, failure=failure)
        if outcome is None:
            return replace(before, seen=seen)

        after, found_warm_starts = outcome
        has_wider_gap = after.snapshot.frontier.gap > before.snapshot.frontier.gap + GAP_TOLERANCE
        # Less lateness comes first, whatever the gap.
        is_behind = (after.snapshot.lateness, has_wider_gap) > (before.snapshot.lateness, False)
        if is_behind and not before.finished:
            # A search that had to start again is not shown until it has caught up.
            return replace(after, packed=before.packed, findings=before.findings)
        seen = pool.add_frontier(request.key, found_warm_starts, seen)
        return replace(after, seen=seen)
