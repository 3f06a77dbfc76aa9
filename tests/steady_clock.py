"""Time limits that count a process's own processor time, so that a busy computer changes no result.

A test whose result depends on where a search is cut short needs more than this, since processors differ.
It counts effort.
"""

import time
from types import SimpleNamespace

from goalprog.engine.search import deadline
from goalprog.service import workers

# A worker that has to wait for the processor has not hung.
GRACE_SECONDS = 120
_prepare_as_usual = workers._prepare_process


def install():
    """Make it so in this process, and in the workers that it starts from now on."""
    deadline.time = SimpleNamespace(monotonic=time.process_time)
    workers.GRACE_SECONDS = GRACE_SECONDS
    workers._prepare_process = _prepare_worker


def _prepare_worker(server_pid, recall, _is_background):
    install()
    # At low priority, the other tests would leave it no time at all.
    _prepare_as_usual(server_pid, recall, is_background=False)
