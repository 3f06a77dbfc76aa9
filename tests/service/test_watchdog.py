from types import SimpleNamespace

import pytest

from goalprog.service import watchdog

LIMIT = 10


@pytest.mark.parametrize(
    ("share_of_a_core", "given_up_at"),
    [
        pytest.param(0.97, 15, id="looping"),
        pytest.param(0.0005, 15, id="standing still"),
        # It used to be killed at 15 seconds too, when it had worked for a quarter of a second of its grace.
        pytest.param(0.048, 105, id="waiting for the processor"),
    ],
)
def test_only_work_and_standing_still_use_up_the_grace(share_of_a_core, given_up_at, monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(watchdog, "GRACE_SECONDS", 5)
    monkeypatch.setattr(watchdog, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(watchdog, "_processor_seconds", lambda pid: 100 + share_of_a_core * clock.now)
    watching = watchdog.Watchdog(1, LIMIT)
    while not watching.has_hung() and clock.now < 1000:
        clock.now += 1
    assert clock.now == given_up_at
