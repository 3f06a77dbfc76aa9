"""Where a visitor lands when the command names a file."""

import sys
from unittest.mock import Mock

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from goalprog.app.hosting import server
from tests.conftest import KUCHTA, ROOT


@pytest.mark.parametrize(("path", "title"), [("import", "Import"), ("data", "Shop data")])
def test_an_address_that_names_a_page_opens_that_page(tmp_path, monkeypatch, path, title):
    monkeypatch.setenv("GOALPROG_DATA", str(tmp_path))
    monkeypatch.setattr(server, "opening_files", [(KUCHTA.name, KUCHTA.read_bytes())])
    # These pages solve nothing.
    monkeypatch.setattr(server, "planner", Mock())
    # Streamlit puts its script in this place, where later tests' worker processes would look.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    # AppTest's own way to choose a page knows only pages that are files.
    app._page_hash = calc_hash(path)
    app.run()
    assert (app.session_state.page_shown, app.session_state.autosave.work.project.name) == (title, "kuchta")
    assert not app.exception
