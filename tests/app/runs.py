"""Waiting for a page to be done, by what it and its server say to each other."""

import time
from weakref import WeakSet

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

# Generous, since two cores serve the browsers, the servers and the other tests at once.
PATIENCE = 45_000
# On the page's own clock, so that it ends after the 150 ms for which a widget holds a change back.
DEBOUNCED = "new Promise(done => setTimeout(() => setTimeout(done, 170)))"
IS_DRAWN = """document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && !document.querySelector('[data-waiting]:not([data-waiting="0"])')"""
IDLE = "new Promise(done => requestIdleCallback(done, {timeout: 2000}))"

_unanswered, _unstarted = WeakSet(), WeakSet()


def follow_runs(page):
    def sent(frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            _unanswered.add(page)
            _unstarted.add(page)

    def received(frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            _unstarted.discard(page)
        elif message.HasField("script_finished") and page not in _unstarted:
            is_cut_short = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            (_unanswered.add if is_cut_short else _unanswered.discard)(page)

    def opened(socket):
        socket.on("framesent", sent)
        socket.on("framereceived", received)

    page.on("websocket", opened)


def settle(page):
    """Until all that the user did has been answered and drawn."""
    given_up_at = time.monotonic() + PATIENCE / 1000
    page.evaluate(DEBOUNCED)
    while page in _unanswered or not page.evaluate(f"{IDLE}.then(() => {IS_DRAWN})") or page in _unanswered:
        assert time.monotonic() < given_up_at, f"The page is still running: {_why_not_done(page)}"
        page.wait_for_timeout(40)


def _why_not_done(page):
    if page in _unstarted:
        return "no run has begun for its last request."
    return "a run has not ended." if page in _unanswered else "it is not drawn."
