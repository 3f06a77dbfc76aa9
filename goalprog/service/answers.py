"""Keep one answer to each question, whoever asks it and on whichever page.

A question is a shop, the way that it is run, and targets. Its answer changes only for a better plan.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial

from cachetools import LRUCache

from goalprog.engine.goals.replies import Reply
from goalprog.engine.goals.targets import Targets
from goalprog.service.plan_pool import PlanPool, PlanPools
from goalprog.service.progress import FrontierRequest, Progress
from goalprog.service.tasks import reply_to
from goalprog.service.workers import Pool

# The cache is measured in the operations of the schedules that it keeps.
CACHE_OPERATIONS = 1_000_000
# What an answer counts for apart from its schedule.
OVERHEAD_OPERATIONS = 200
# Stands for the hash of the frontier where there is none.
NO_FRONTIER = 0


@dataclass(frozen=True)
class CachedAnswer:
    """Holds the best reply to a question so far, and what has already been tried for it."""

    reply: Reply
    # The hash of the frontier that it was held against.
    frontier_hash: int
    # The arrival number up to which it has taken in the plant's pool.
    seen: int
    # The longest search that it has had, in seconds.
    patience: float


def question_key(request: FrontierRequest, targets: Targets) -> Hashable:
    """Return what identifies a question. The horizon is left out, since it only limits what is drawn."""
    return request.shop.fingerprint, request.shop_type, request.whole_units, targets


def is_final(request: FrontierRequest, reply: Reply) -> bool:
    """Return whether no search and no other plan could improve a reply.

    A proof says nothing of how much a plan moves, so one that goes on from an earlier plan is never final.
    """
    return reply.is_proven and request.shop.earlier is None


class Answers:
    """Finds answers in worker processes, and caches them for all users. Any thread may use it."""

    def __init__(self, pools: PlanPools, time_limit: float) -> None:
        self._pools = pools
        self._time_limit = time_limit
        # It guards the cache, and is never held during a search.
        self._lock = threading.Lock()
        self._cache: LRUCache[Hashable, CachedAnswer] = LRUCache(CACHE_OPERATIONS, getsizeof=_size_in_cache)

    def known(self, request: FrontierRequest, targets: Targets) -> CachedAnswer | None:
        """Return the cached answer to this question, or None. It never searches."""
        with self._lock:
            return self._cache.get(question_key(request, targets))

    def is_behind(self, request: FrontierRequest, cached: CachedAnswer) -> bool:
        """Return whether the plant's pool has new plans that might improve this answer."""
        return not is_final(request, cached.reply) and cached.seen < self._pools.of(request.shop).newest

    def get(
        self,
        request: FrontierRequest,
        progress: Progress | None,
        targets: Targets,
        patience: float,
        workers: Pool,
        is_stale: Callable[[], bool],
    ) -> Reply:
        """Return the best known reply to the question, waiting for one of the workers if there is work to do.

        It is searched for only if it has not yet had this much patience. Otherwise it is only held against
        what is new: `progress`, which is the frontier if there is one, and the plans in the plant's pool.
        """
        pool = self._pools.of(request.shop)
        cached = self.known(request, targets)
        frontier_hash = hash(progress.packed) if progress else NO_FRONTIER

        search_seconds = patience
        if cached and (cached.patience >= patience or is_final(request, cached.reply)):
            search_seconds = 0.0
        if cached and search_seconds == 0 and self._is_up_to_date(request, cached, frontier_hash):
            return cached.reply

        # A proven frontier should hold all that a new question needs, so the pool's plans are left out.
        has_proven_frontier = progress is not None and progress.is_proven
        skips_pool = has_proven_frontier and not cached and not targets.safety
        if targets.safety and not cached:
            # No frontier keeps the plans that were made safe, since they are slow as planned.
            warm_starts, seen = pool.since(0, with_frontiers=progress is None)
        else:
            warm_starts, seen = pool.since(_already_seen(pool, cached, progress, skips_pool))

        frontier_or_request = progress.packed if progress else request
        previous_reply = cached.reply if cached else None
        task = partial(
            reply_to,
            frontier_or_request,
            targets,
            warm_starts,
            previous_reply,
            search_seconds,
            self._time_limit,
        )
        reply = workers.run(task, self._time_limit, is_stale)

        seen = pool.add(reply.warm_starts, seen)
        if skips_pool and not is_final(request, reply):
            # The frontier was not enough after all, so the whole pool is offered next time.
            seen = 0
        found = CachedAnswer(reply, frontier_hash, seen, patience)
        return self._store(question_key(request, targets), found, started_from=cached)

    def _is_up_to_date(self, request: FrontierRequest, cached: CachedAnswer, frontier_hash: int) -> bool:
        """Return whether neither the frontier nor the pool has anything new for this answer."""
        has_new_frontier = frontier_hash not in (NO_FRONTIER, cached.frontier_hash)
        return not has_new_frontier and not self.is_behind(request, cached)

    def _store(self, key: Hashable, found: CachedAnswer, started_from: CachedAnswer | None) -> Reply:
        """Cache what a search has found, and return the reply that now stands.

        Another thread may have stored an answer since this search started. Of two searches that overlap the
        longer one stands, and it takes in the other's plans from the pool.
        """
        with self._lock:
            current = self._cache.get(key)
            if current and current.patience > found.patience:
                if current is not started_from:
                    return current.reply
                found = replace(found, patience=current.patience)
            self._cache[key] = found
        return found.reply


def _already_seen(
    pool: PlanPool, cached: CachedAnswer | None, progress: Progress | None, skips_pool: bool
) -> int:
    """Return the arrival number up to which the pool's plans need not be offered to a search."""
    if cached:
        return cached.seen
    if skips_pool:
        return pool.newest
    if progress:
        # The earlier plans are part of the frontier, which the search is given too.
        return progress.seen
    return 0


def _size_in_cache(cached: CachedAnswer) -> int:
    # The cache would refuse an item that is larger than itself.
    return min(CACHE_OPERATIONS, OVERHEAD_OPERATIONS + len(cached.reply.answer.schedule))
