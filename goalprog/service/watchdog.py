"""Tell a worker that has hung from one that only has to wait for the processor."""

import time

import psutil

# How long past its time limit a task may work, or stand still, before it counts as hung.
GRACE_SECONDS = 5.0
# A process with no more than this share of a core is standing still, and only its timers are running.
IDLE_SHARE = 0.005
# Even a process with a core to itself gets a little less than all of it.
FULL_SHARE = 0.9


class Watchdog:
    """Watches the process `pid` during one task, whose time limit is `seconds`.

    The grace after the limit is counted in processor time, since on a busy computer even a task that stops
    punctually may need many seconds to hand over its result. A process that stands still uses none, so it
    gets the same grace by the clock.
    """

    def __init__(self, pid: int | None, seconds: float) -> None:
        """`pid` is None if the process has failed to start."""
        self._pid = pid
        self._next_look = time.monotonic() + seconds
        # The process's processor time at each look. The first look is at the time limit.
        self._readings: list[float] = []

    def has_hung(self) -> bool:
        """Return whether the task should be given up. It is meant to be asked many times a second."""
        now = time.monotonic()
        if now < self._next_look:
            return False
        self._next_look = now + GRACE_SECONDS
        self._readings.append(_processor_seconds(self._pid))
        if len(self._readings) == 1:
            return False
        since_the_limit = self._readings[-1] - self._readings[0]
        since_the_last_look = self._readings[-1] - self._readings[-2]
        is_standing_still = since_the_last_look <= IDLE_SHARE * GRACE_SECONDS
        return is_standing_still or since_the_limit >= FULL_SHARE * GRACE_SECONDS


def _processor_seconds(pid: int | None) -> float:
    """Return the processor time that a process has used, or 0 if there is no such process."""
    if pid is None:
        return 0.0
    try:
        times = psutil.Process(pid).cpu_times()
    except psutil.Error:
        return 0.0
    return times.user + times.system
