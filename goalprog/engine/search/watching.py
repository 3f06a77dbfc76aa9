"""Telling whoever waits how a search is getting on."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

SECONDS_BEFORE_FIRST = 1.0
SECONDS_BETWEEN = 0.5


class Figures(NamedTuple):
    """The best plan so far, and its gap."""

    income: float
    makespan: float
    gap: float
    lateness: float = 0.0


Show = Callable[[Figures], None]


@dataclass
class _Watcher:
    show: Show
    next_due: float


_watcher: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(show: Show) -> Iterator[None]:
    """Within this block, a long search passes its figures to `show` from time to time."""
    token = _watcher.set(_Watcher(show, time.monotonic() + SECONDS_BEFORE_FIRST))
    try:
        yield
    finally:
        _watcher.reset(token)


def report_progress(work_out_figures: Callable[[], Figures | None]) -> None:
    """Show a search's figures if someone is watching and it is time. Only then are they worked out."""
    watcher = _watcher.get()
    if watcher is None or time.monotonic() <= watcher.next_due:
        return
    figures = work_out_figures()
    if figures is not None:
        watcher.show(figures)
        watcher.next_due = time.monotonic() + SECONDS_BETWEEN
