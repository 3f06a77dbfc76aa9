"""Telling whoever waits how a search is getting on."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

SECONDS_BETWEEN = 0.5
# Takes an income, a makespan and a gap.
Show = Callable[[float, float, float], None]


@dataclass
class _Watcher:
    show: Show
    due: float


_watcher: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(show: Show) -> Iterator[None]:
    token = _watcher.set(_Watcher(show, time.monotonic() + 2 * SECONDS_BETWEEN))
    try:
        yield
    finally:
        _watcher.reset(token)


def tell(figures: Callable[[], tuple[float, float, float] | None]) -> None:
    """They are worked out only if it is time to show them."""
    if (watcher := _watcher.get()) and time.monotonic() > watcher.due and (found := figures()):
        watcher.show(*found)
        watcher.due = time.monotonic() + SECONDS_BETWEEN
