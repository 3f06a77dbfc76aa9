"""Time limits, on the clock or in work done."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ClassVar

from models.errors import SolverError

DEFAULT_TIME_LIMIT = 10.0
# Where effort is counted, one linear program stands for this many seconds.
SECONDS_PER_PROGRAM = 0.001


class OutOfTime(SolverError):
    """Caught wherever there is a plan to fall back on; otherwise it reaches the user."""

    def __init__(self, message: str = "No plan was found in the time allowed. Allow more time.") -> None:
        super().__init__(message)


class _EffortClock:
    """A clock that runs on work done, so that the same question always stops at the same place."""

    now = 0.0


_effort_clock: ContextVar[_EffortClock | None] = ContextVar("effort", default=None)


@contextmanager
def counting_effort() -> Iterator[None]:
    """Within this block, a deadline's second stands for a thousand linear programs."""
    token = _effort_clock.set(_EffortClock())
    try:
        yield
    finally:
        _effort_clock.reset(token)


def is_counting_effort() -> bool:
    """Return whether deadlines now count work instead of time."""
    return _effort_clock.get() is not None


def _now() -> float:
    clock = _effort_clock.get()
    return time.monotonic() if clock is None else clock.now


class Deadline:
    """A moment by which some work should end."""

    # A worker process or Ctrl-C replaces this, so that every deadline passes at once.
    is_recalled: ClassVar[Callable[[], bool]] = lambda: False

    def __init__(self, seconds: float) -> None:
        self.reset(seconds)

    def reset(self, seconds: float) -> None:
        """Move the deadline to this many seconds from now."""
        self._end = _now() + seconds

    @property
    def remaining(self) -> float:
        """The seconds that are left. They are negative once it has passed."""
        if Deadline.is_recalled():
            return 0.0
        return self._end - _now()

    @property
    def passed(self) -> bool:
        """Whether no time is left."""
        return self.remaining <= 0

    def share(self, share: float) -> "Deadline":
        """Return an earlier deadline, after this share of the time that is left."""
        return Deadline(share * self.remaining)

    def portion(self, seconds: float) -> "Deadline":
        """Return a deadline after so many of the seconds that are left. It moves when this one is reset."""
        return _Portion(self, max(0.0, self.remaining - seconds))

    def check(self) -> None:
        """Raise OutOfTime if it has passed."""
        if self.passed:
            raise OutOfTime

    def spend(self) -> float:
        """Count one linear program, and return how many real seconds it may take."""
        clock = _effort_clock.get()
        if clock is None:
            return self.remaining
        clock.now += SECONDS_PER_PROGRAM
        return math.inf


class _Portion(Deadline):
    """Passes when another deadline has only so many seconds left."""

    def __init__(self, whole: Deadline, reserved: float) -> None:
        self._whole = whole
        self._reserved = reserved

    @property
    def remaining(self) -> float:
        """The seconds that are left. They are negative once it has passed."""
        return self._whole.remaining - self._reserved


def count_as_spent(seconds: float) -> None:
    """Where effort is counted, let this much of it pass."""
    clock = _effort_clock.get()
    if clock is not None:
        clock.now += max(0.0, seconds)
