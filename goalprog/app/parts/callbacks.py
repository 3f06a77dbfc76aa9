"""Lets a request's callbacks finish when the next request arrives.

Streamlit would stop them at their next use of the session state, and yet count the widgets' new values as
reported. On a busy server that loses an edit which is quickly followed by another.
"""

import threading
from typing import Any

from streamlit.runtime.state.safe_session_state import SafeSessionState

_TURN = "callbacks_turn"
_first_turn = threading.Lock()


def _call_back_to_the_end(run: SafeSessionState, *arguments: Any, **options: Any) -> None:
    with _first_turn:
        if _TURN not in run._state:
            run._state[_TURN] = threading.Lock()
        turn = run._state[_TURN]
    with turn, run._lock:
        # A request that is overtaken before it begins is dropped whole, and the next one has its values.
        (stop_if_overtaken := run._yield_callback)()
        vars(run)["_yield_callback"] = lambda: None
        try:
            run._state.on_script_will_rerun(*arguments, **options)
        finally:
            vars(run)["_yield_callback"] = stop_if_overtaken


def let_callbacks_finish() -> None:
    SafeSessionState.on_script_will_rerun = _call_back_to_the_end  # type: ignore[method-assign, assignment]
