"""Five places where Streamlit loses something while the page is being drawn again."""

import threading
import time
from typing import Any

from streamlit.runtime.app_session import AppSession
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.scriptrunner import ScriptRunnerEvent
from streamlit.runtime.state.safe_session_state import SafeSessionState

KEPT_SECONDS = 60
_TURN = "callbacks_turn"
_LATEST = "latest_run"
_first_turn = threading.Lock()
_handle_event: Any = AppSession._handle_scriptrunner_event_on_event_loop
_request_rerun: Any = AppSession.request_rerun
_finish_run: Any = SafeSessionState.on_script_finished


def _turn_of(run: SafeSessionState) -> threading.Lock:
    """Return the lock that all runs of a session share. Streamlit gives each run one of its own."""
    with _first_turn:
        if _TURN not in run._state:
            run._state[_TURN] = threading.Lock()
        turn: threading.Lock = run._state[_TURN]
    return turn


def _call_back_to_the_end(run: SafeSessionState, *arguments: Any, **options: Any) -> None:
    """The next request would stop callbacks midway, with their widgets' new values counted as reported."""
    with _turn_of(run), run._lock:
        # A request that is overtaken before it begins is dropped whole, and the next one has its values.
        (stop_if_overtaken := run._yield_callback)()
        vars(run)["_yield_callback"] = lambda: None
        vars(run)[_LATEST] = run._state[_LATEST] = object()
        try:
            run._state.on_script_will_rerun(*arguments, **options)
        finally:
            vars(run)["_yield_callback"] = stop_if_overtaken


def _tidy_up_only_after_the_latest_run(run: SafeSessionState, *arguments: Any, **options: Any) -> None:
    """A run that ends just as the next begins would clear the click that the next one has come for."""
    with _turn_of(run):
        is_overtaken = _LATEST in vars(run) and vars(run)[_LATEST] is not run._state[_LATEST]
        if not is_overtaken:
            _finish_run(run, *arguments, **options)


def _drop_old_downloads(files: MediaFileManager) -> None:
    """A run replaces its download buttons, and the old ones would fail while the browser shows them."""
    shown = {it for of_page in files._files_by_session_and_coord.values() for it in of_page.values()}
    now, downloads = time.monotonic(), dict[str, Any](files._deferred_callables)
    for file_id, download in downloads.items():
        if file_id not in shown and now - download.setdefault("replaced_at", now) > KEPT_SECONDS:
            files._drop_deferred_id(file_id)


def _deliver_the_end_of_a_run(
    session: AppSession, sender: Any, event: ScriptRunnerEvent, *arguments: Any, **options: Any
) -> None:
    """A request that comes just as a run has ended would discard what that run has not yet delivered.

    That is harmless before a run of the whole page. A fragment's run, such as a look for news, would leave
    the rest of the page as it was before the user's click.
    """
    current = session._scriptrunner
    is_overtaken_by_fragment = (
        current is not None and current is not sender and current._requests._rerun_data.fragment_id_queue
    )
    if not is_overtaken_by_fragment or event == ScriptRunnerEvent.SHUTDOWN:
        _handle_event(session, sender, event, *arguments, **options)
        return
    session._scriptrunner = sender
    try:
        _handle_event(session, sender, event, *arguments, **options)
    finally:
        session._scriptrunner = current


def _ignore_the_page_being_left(session: AppSession, request: Any, *arguments: Any, **options: Any) -> None:
    """A look for news from the old page would be merged with the request for a new one, and undo it."""
    if request and request.fragment_id and request.page_script_hash and session._scriptrunner:
        earlier = session._scriptrunner._requests._rerun_data
        is_for_other_page = earlier.page_script_hash not in ("", request.page_script_hash)
        if is_for_other_page and not earlier.fragment_id_queue:
            return
    _request_rerun(session, request, *arguments, **options)


def apply() -> None:
    AppSession.request_rerun = _ignore_the_page_being_left  # type: ignore[method-assign, assignment]
    AppSession._handle_scriptrunner_event_on_event_loop = _deliver_the_end_of_a_run  # type: ignore[method-assign, assignment]
    SafeSessionState.on_script_will_rerun = _call_back_to_the_end  # type: ignore[method-assign, assignment]
    SafeSessionState.on_script_finished = _tidy_up_only_after_the_latest_run  # type: ignore[method-assign, assignment]
    MediaFileManager._remove_orphaned_deferred_callables = _drop_old_downloads  # type: ignore[method-assign, assignment]
