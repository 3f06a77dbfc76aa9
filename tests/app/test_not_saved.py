import sys
from unittest.mock import Mock

from streamlit.testing.v1 import AppTest

from goalprog.app.hosting import server
from tests.conftest import ROOT


def test_without_a_data_folder_it_works_and_says_so(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GOALPROG_DATA", str(tmp_path / "file" / "data"))
    # The shop data page solves nothing.
    monkeypatch.setattr(server, "planner", Mock())
    # Streamlit puts its script in this place, where later tests' worker processes would look.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    app.session_state.destination = "data"
    app.run()
    before = app.session_state.autosave.work.project.draft

    next(button for button in app.button if button.label == "Add a resource").click()
    app.session_state.destination = "data"
    app.run()
    assert not app.exception and app.session_state.autosave.work.project.draft != before
    assert app.warning[0].value.startswith("Your work is not being saved.")
