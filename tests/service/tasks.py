"""Tasks for a worker to import."""

import os
import time

import swiglpk

from goalprog.engine.search.deadline import Deadline

# Seconds on the clock, which only a test that fails uses up.
PATIENCE = 180


def work_until_recalled(started):
    started.with_suffix(".new").write_text(str(os.getpid()))
    started.with_suffix(".new").rename(started)
    deadline = Deadline(60)
    while True:
        deadline.check()
        time.sleep(0.01)


def abort_in_glpk():
    swiglpk.glp_add_rows(swiglpk.glp_create_prob(), 0)


def wait_for(condition):
    given_up_at = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < given_up_at
        time.sleep(0.01)
