"""One answer to each question, whoever asks it and on whichever page. It moves only to a better plan."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

from cachetools import LRUCache

from goalprog.goals.replies import Reply
from goalprog.goals.targets import Targets
from goalprog.service.plan_pool import PlanPools
from goalprog.service.tasks import FrontierRequest, Progress, reply_to
from goalprog.service.workers import Pool

# In operations of the schedules that are kept.
CACHE_SIZE = 1_000_000


@dataclass(frozen=True)
class Known:
    reply: Reply
    # The hash of the frontier that it was held against, and how far it has taken in the plant's pool.
    frontier: int
    seen: int
    # The longest search that it has had.
    patience: float


def key_of(request: FrontierRequest, targets: Targets) -> Hashable:
    """How far the frontier is drawn makes no other question."""
    return request.key[:-1], targets


class Answers:
    def __init__(self, pools: PlanPools, time_limit: float) -> None:
        self._pools, self._time_limit = pools, time_limit
        self._lock = threading.Lock()
        self._cache: LRUCache[Hashable, Known] = LRUCache(
            CACHE_SIZE, lambda it: min(CACHE_SIZE, 200 + len(it.reply.answer.schedule))
        )

    def known(self, request: FrontierRequest, targets: Targets) -> Known | None:
        with self._lock:
            return self._cache.get(key_of(request, targets))

    def is_behind(self, request: FrontierRequest, known: Known) -> bool:
        """Whether the pool has plans that might better it."""
        return not known.reply.is_proven and known.seen < self._pools.of(request.shop).newest

    def get(
        self,
        request: FrontierRequest,
        progress: Progress | None,
        targets: Targets,
        patience: float,
        workers: Pool,
        is_stale: Callable[[], bool],
    ) -> Reply:
        """It is searched for only if it has not yet had this much patience."""
        pool, known = self._pools.of(request.shop), self.known(request, targets)
        frontier = hash(progress.packed) if progress else 0
        seconds = 0.0 if known and (known.patience >= patience or known.reply.is_proven) else patience
        if known and not seconds and frontier in (0, known.frontier) and not self.is_behind(request, known):
            return known.reply
        is_exact = progress and progress.snapshot.frontier.status == "optimal"
        seeds, seen = pool.since(
            known.seen if known else pool.newest if is_exact else progress.seen if progress else 0
        )
        about, before = progress.packed if progress else request, known.reply if known else None
        task = partial(reply_to, about, targets, seeds, before, seconds, self._time_limit)
        reply = workers.run(task, self._time_limit, is_stale)
        seen = pool.add(reply.seeds, seen)
        if is_exact and not known and not reply.is_proven:
            seen = 0
        with self._lock:
            latest = self._cache.get(key := key_of(request, targets))
            # Of two searches that overlap the longer one stands. It takes in the other's plans from the pool.
            if latest and latest is not known and latest.patience > patience:
                return latest.reply
            longest = max(patience, latest.patience if latest else 0)
            self._cache[key] = Known(reply, frontier, seen, longest)
        return reply
