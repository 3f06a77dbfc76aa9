"""Time limits."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import ClassVar

from models.errors import SolverError

DEFAULT_TIME_LIMIT = 10.0


class OutOfTime(SolverError):
    """Caught wherever there is a plan to fall back on; otherwise it reaches the user."""

    def __init__(self, message: str = "No plan was found in the time allowed. Allow more time.") -> None:
        super().__init__(message)


class _Effort:
    """A clock that runs on work done, so that the same question always stops at the same place."""

    now = 0.0


_effort: ContextVar[_Effort | None] = ContextVar("effort", default=None)


@contextmanager
def counting_effort() -> Iterator[None]:
    """Within this, a deadline's second stands for a thousand linear programs."""
    token = _effort.set(_Effort())
    try:
        yield
    finally:
        _effort.reset(token)


def is_counting_effort() -> bool:
    return _effort.get() is not None


def _now() -> float:
    return effort.now if (effort := _effort.get()) else time.monotonic()


class Deadline:
    # A worker process or Ctrl-C sets this, so that every deadline passes at once.
    is_recalled: ClassVar[Callable[[], bool]] = lambda: False

    def __init__(self, seconds: float) -> None:
        self.reset(seconds)

    def reset(self, seconds: float) -> None:
        self._end = _now() + seconds

    @property
    def remaining(self) -> float:
        return 0.0 if Deadline.is_recalled() else self._end - _now()

    @property
    def passed(self) -> bool:
        return self.remaining <= 0

    def share(self, share: float) -> "Deadline":
        return Deadline(share * self.remaining)

    def check(self) -> None:
        if self.passed:
            raise OutOfTime

    def spend(self) -> float:
        """Count one linear program, and say how many real seconds it may take."""
        if effort := _effort.get():
            effort.now += 0.001
            return math.inf
        return self.remaining
