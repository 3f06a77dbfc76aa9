"""The import's switch for whole pieces shows what the plant will be opened with."""

import sys

from streamlit.testing.v1 import AppTest


def buttons_for_a_file_with_a_remark():
    import streamlit as st

    from goalprog.app.pages.importing.matching import _buttons
    from tests.importing.plants import taken

    table = "Whole pieces only.\n\nProduct,Margin,Max sales,Saw (min)\nGate,60,50,4\nPost,15,200,1\n"
    _buttons(st.session_state.setdefault("intake", taken(table)), is_update=False, is_held=False)


def test_a_remark_switches_whole_pieces_on_and_the_user_can_switch_them_off(monkeypatch):
    # Streamlit puts its script in this place, where later tests' worker processes would look.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    app = AppTest.from_function(buttons_for_a_file_with_a_remark, default_timeout=120).run()
    assert app.toggle[0].value
    app.toggle[0].set_value(False).run()
    assert not (app.exception or app.toggle[0].value or app.session_state.intake.is_whole)
