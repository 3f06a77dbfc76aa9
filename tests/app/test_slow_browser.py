"""A browser that lags behind its server, played by hand."""

import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.scriptrunner import RerunData, ScriptRunnerEvent
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequests
from streamlit.runtime.state.common import WidgetMetadata
from streamlit.runtime.state.safe_session_state import SafeSessionState
from streamlit.runtime.state.session_state import SessionState
from streamlit.testing.v1 import AppTest

from goalprog.app.hosting import streamlit_fixes


def two_views_of_one_number():
    import streamlit as st
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    from goalprog.app.hosting import streamlit_fixes
    from goalprog.app.parts.binding import showing

    def write(number):
        if number == 13:
            # As the next request does on its arrival.
            get_script_run_ctx().script_requests.request_stop()
        st.session_state.written.append(number)

    streamlit_fixes.apply()
    number = st.session_state.setdefault("written", [10])[-1]
    st.number_input("Box", **showing("box", number, write))
    st.slider("Slider", 0, 20, **showing("slider", number, write))


@pytest.fixture
def app(monkeypatch):
    # Streamlit puts its script in this place, where later tests' worker processes would look.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    return AppTest.from_function(two_views_of_one_number, default_timeout=60).run()


def test_values_that_a_late_browser_still_sends_are_not_the_users(app):
    """The browser has not heard that the box changed, and sends its 10 with every move of the slider."""
    box, slider = app.number_input[0].id, app.slider[0].id
    for position in (9, 8, 7):
        request = WidgetStates()
        request.widgets.add(id=box, double_value=10)
        request.widgets.add(id=slider).double_array_value.data.append(position)
        app._run(request)
    assert app.session_state.written == [10, 9, 8, 7]
    assert (app.number_input[0].value, app.slider[0].value) == (7, 7)


def test_the_user_may_go_straight_back_to_a_replaced_value(app):
    app.slider[0].set_value(9).run()
    assert app.number_input[0].set_value(10).run().session_state.written == [10, 9, 10]


def test_a_widget_that_the_user_moves_is_neither_written_to_nor_replaced(app):
    first = app.slider[0].id
    for position in (9, 10, 9):
        app.slider[0].set_value(position).run()
        assert app.slider[0].id == first and not app.slider[0].proto.set_value
    assert app.session_state.written == [10, 9, 10, 9]


def test_an_edit_is_kept_when_the_next_request_overtakes_it(app):
    assert app.number_input[0].set_value(13).run().session_state.written == [10, 13]


def test_a_download_button_works_for_a_minute_after_it_is_replaced(monkeypatch):
    def sweep(at):
        monkeypatch.setattr(streamlit_fixes, "time", SimpleNamespace(monotonic=lambda: at))
        files.remove_orphaned_files()

    streamlit_fixes.apply()
    files = MediaFileManager(MemoryMediaFileStorage("/media"))
    old = files.add_deferred(lambda: b"plan", "text/csv", "toolbar")
    sweep(at=0)
    new = files.add_deferred(lambda: b"plan", "text/csv", "toolbar")
    for at in (500, 559):
        sweep(at)
    assert files.execute_deferred(old).endswith(".csv")
    sweep(at=561)
    with pytest.raises(MediaFileStorageError):
        files.execute_deferred(old)
    assert files.execute_deferred(new).endswith(".csv")


@pytest.mark.parametrize(("next_fragment", "is_delivered"), [("news", True), (None, False)])
def test_the_end_of_a_run_is_delivered_when_only_a_fragment_runs_next(next_fragment, is_delivered):
    streamlit_fixes.apply()
    requests = ScriptRequests()
    requests.request_rerun(RerunData(fragment_id=next_fragment))
    ended, next_run, message, delivered = object(), SimpleNamespace(_requests=requests), ForwardMsg(), []
    session = SimpleNamespace(_scriptrunner=next_run, _state=None, _enqueue_forward_msg=delivered.append)

    async def handle():
        session._event_loop = asyncio.get_running_loop()
        event = ScriptRunnerEvent.ENQUEUE_FORWARD_MSG
        AppSession._handle_scriptrunner_event_on_event_loop(session, ended, event, message)

    # Playwright may have an event loop running in this thread.
    with ThreadPoolExecutor() as thread:
        thread.submit(asyncio.run, handle()).result()
    assert delivered == ([message] if is_delivered else []) and session._scriptrunner is next_run


@pytest.mark.parametrize(("looking_page", "is_merged"), [("plan", False), ("data", True)])
def test_a_look_for_news_does_not_undo_a_change_of_page(looking_page, is_merged):
    streamlit_fixes.apply()
    requests = ScriptRequests()
    requests.request_rerun(RerunData(page_script_hash="data"))
    session = MagicMock()
    session._scriptrunner = SimpleNamespace(_requests=requests, request_rerun=requests.request_rerun)
    look = ClientState(page_script_hash=looking_page, fragment_id="lookout", is_auto_rerun=True)
    AppSession.request_rerun(session, look)
    run = requests.on_scriptrunner_ready().rerun_data
    assert (run.page_script_hash, run.is_auto_rerun) == ("data", is_merged)


def test_a_run_that_ends_late_does_not_clear_the_click_of_the_next():
    streamlit_fixes.apply()
    state, click = SessionState(), WidgetStates()
    click.widgets.add(id="button", trigger_value=True)
    widgets = state._new_widget_state
    widgets.set_widget_metadata(WidgetMetadata("button", bool, bool, value_type="trigger_value"))
    earlier, later = (SafeSessionState(state, lambda: None) for _ in range(2))
    earlier.on_script_will_rerun(WidgetStates())
    later.on_script_will_rerun(click)

    earlier.on_script_finished(frozenset())
    assert widgets["button"] is True
    later.on_script_finished(frozenset())
    assert widgets["button"] is False
