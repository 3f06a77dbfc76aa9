"""Results of longer work, kept so that every page and report of a planner tells the same."""

import threading
from collections.abc import Callable, Hashable
from typing import Any
from weakref import WeakKeyDictionary

from cachetools import LRUCache

from goalprog.service.planner import Planner
from goalprog.service.workers import Result

MOST_RESULTS_KEPT = 64

_lock = threading.Lock()
_kept: WeakKeyDictionary[Planner, LRUCache[Hashable, Any]] = WeakKeyDictionary()


def remembered(planner: Planner, key: Hashable, work: Callable[[], Result]) -> Result:
    """Return what the work gave before, or else do it. Of two that overlap, the first to end stands."""
    with _lock:
        kept = _kept.setdefault(planner, LRUCache(MOST_RESULTS_KEPT))
        if key in kept:
            return kept[key]
    result = work()
    with _lock:
        return kept.setdefault(key, result)


def replace_remembered(planner: Planner, key: Hashable, result: object) -> None:
    """Put a better result in place of one that `remembered` has given."""
    with _lock:
        _kept[planner][key] = result
