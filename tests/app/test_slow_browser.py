"""A browser that lags behind its server, played by hand."""

import sys
from types import SimpleNamespace

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.testing.v1 import AppTest

from goalprog.app.hosting import streamlit_fixes


def two_views_of_one_number():
    import streamlit as st
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    from goalprog.app.hosting import streamlit_fixes
    from goalprog.app.parts.binding import receipt, showing

    def write(number):
        if number == 13:
            # As the next request does on its arrival.
            get_script_run_ctx().script_requests.request_stop()
        st.session_state.written.append(number)

    streamlit_fixes.apply()
    number = st.session_state.setdefault("written", [10])[-1]
    st.number_input("Box", **showing("box", number, write))
    st.slider("Slider", 0, 20, **showing("slider", number, write))
    receipt()


@pytest.fixture
def app(monkeypatch):
    # Streamlit puts its script in this place, where later tests' worker processes would look.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    return AppTest.from_function(two_views_of_one_number, default_timeout=60).run()


def send(app, box, slider, drawing):
    """One request. Returns all that has been written so far."""
    app.number_input("box").set_value(box)
    app.slider("slider").set_value(slider)
    app.number_input("receipt").set_value(drawing)
    return app.run().session_state.written


def test_values_that_the_browser_receives_late_are_not_the_users(app):
    for slider in (9, 8, 7):
        send(app, 10, slider, drawing=1)
    for box, drawing in ((10, 1), (9, 2), (8, 3), (7, 4)):
        assert send(app, box, 7, drawing) == [10, 9, 8, 7]
        assert (app.number_input("box").value, app.slider("slider").value) == (7, 7)


def test_the_user_may_go_straight_back_to_a_replaced_value(app):
    send(app, 10, 9, drawing=1)
    assert send(app, 10, 9, drawing=2) == [10, 9, 10]


def test_a_new_value_counts_before_the_replacement_arrives_and_outlasts_it(app):
    send(app, 10, 9, drawing=1)
    assert send(app, 15, 9, drawing=1) == [10, 9, 15]
    assert app.number_input("box").proto.set_value
    assert send(app, 9, 9, drawing=2) == [10, 9, 15]


def test_a_widget_that_the_user_moves_is_not_written_to(app):
    for slider in (9, 10, 9):
        send(app, 10, slider, drawing=1)
        assert not app.slider("slider").proto.set_value
    assert app.session_state.written == [10, 9, 10, 9]


def test_an_edit_is_kept_when_the_next_request_overtakes_it(app):
    assert send(app, 13, 10, drawing=1) == [10, 13]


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
