"""Time limits that count a process's own processor time, so that a busy computer changes no result.

A test whose result depends on where a search is cut short needs more than this, since processors differ.
It counts effort.
"""

import time
from types import SimpleNamespace

from goalprog.engine.search import deadline
from goalprog.service import watchdog, workers

# The watchdog takes a task's limit by the clock, which on a busy computer runs out long before these do.
GRACE_SECONDS = 120
_prepare_as_usual = workers._prepare_process


def install():
    """Make it so in this process, and in the workers that it starts from now on."""
    deadline.time = SimpleNamespace(monotonic=time.process_time)
    watchdog.GRACE_SECONDS = GRACE_SECONDS
    workers._prepare_process = _prepare_worker


def _prepare_worker(*arguments):
    install()
    _prepare_as_usual(*arguments)
