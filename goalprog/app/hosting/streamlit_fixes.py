"""Two places where Streamlit loses what a user does while the page is being drawn again."""

import threading
import time
from typing import Any

from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.state.safe_session_state import SafeSessionState

KEPT_SECONDS = 60
_TURN = "callbacks_turn"
_first_turn = threading.Lock()


def _call_back_to_the_end(run: SafeSessionState, *arguments: Any, **options: Any) -> None:
    """The next request would stop callbacks midway, with their widgets' new values counted as reported."""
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


def _drop_old_downloads(files: MediaFileManager) -> None:
    """A run replaces its download buttons, and the old ones would fail while the browser shows them."""
    shown = {it for of_page in files._files_by_session_and_coord.values() for it in of_page.values()}
    now, downloads = time.monotonic(), dict[str, Any](files._deferred_callables)
    for file_id, download in downloads.items():
        if file_id not in shown and now - download.setdefault("replaced_at", now) > KEPT_SECONDS:
            files._drop_deferred_id(file_id)


def apply() -> None:
    SafeSessionState.on_script_will_rerun = _call_back_to_the_end  # type: ignore[method-assign, assignment]
    MediaFileManager._remove_orphaned_deferred_callables = _drop_old_downloads  # type: ignore[method-assign, assignment]
