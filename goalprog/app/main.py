"""The app's frame: its pages, and what stands on all of them."""

import time
from datetime import timedelta
from pathlib import Path

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server, streamlit_fixes
from goalprog.app.pages.data.data_page import data_page
from goalprog.app.pages.importing.import_page import import_page
from goalprog.app.pages.plan.plan_page import plan_page
from goalprog.app.pages.what_ifs.what_ifs_page import compare_page, sweep_page
from goalprog.app.pages.workshop import join_page, room_page
from goalprog.app.parts import components, dialogs, display, intake, live, saving

STYLE_SHEETS = [
    Path(__file__).with_name(name).read_text("utf-8")
    for name in ("style.css", "board.css", "grid.css", "sheet.css")
]
STYLE = f"<style>{''.join(STYLE_SHEETS)}</style>"
# The keys are the pages' addresses, which users' links rely on.
PAGES = {
    "plan": (plan_page, "Plan", "show_chart"),
    "compare": (compare_page, "What-ifs", "compare_arrows"),
    "sweep": (sweep_page, "Sweep", "tune"),
    "workshop": (room_page.room_page, "Workshop", "groups"),
    "data": (data_page, "Shop data", "table"),
    "import": (import_page, "Import", "upload"),
}
# Buttons and old links lead to these.
UNLISTED = ("import", "sweep")


def main() -> None:
    streamlit_fixes.apply()
    is_guest = join_page.ADDRESS_KEY in st.query_params
    st.set_page_config(page_title="goalprog", page_icon="🎯", layout="centered" if is_guest else "wide")
    st.html(STYLE)
    live.note_whole_page()
    if is_guest:
        components.mount("connection.js", "connection", {})
        join_page.join_page()
    else:
        _pages()
    _rerun_on_reconnecting()
    # What the page has changed while it was drawn, it has also shown.
    live.note_whole_page()


def _pages() -> None:
    is_arriving = "autosave" not in st.session_state
    if is_arriving:
        _arrive()
    pages = {
        path: st.Page(
            draw,
            title=title,
            icon=f":material/{icon}:",
            url_path=path,
            default=path == "plan",
            visibility="hidden" if path in UNLISTED else "visible",
        )
        for path, (draw, title, icon) in PAGES.items()
    }
    page = st.navigation(list(pages.values()), position="top")
    # The file from the command line leads to its plan only if the address names no page. What needs to be
    # said about the file is on Import.
    if is_arriving and page.url_path and st.session_state.get("destination") != "import":
        st.session_state.pop("destination", None)
    # Kept until it is reached: a cell edit that arrives meanwhile starts a run on the old page.
    destination = pages.get(st.session_state.get("destination", ""), page)
    if destination.title != page.title:
        st.switch_page(destination)
    st.session_state.pop("destination", None)
    if st.session_state.get("page_shown") != page.title:
        st.session_state.page_shown = page.title
        dialogs.close()
        state.visitor().background.drop_all()
    top = st.container(gap="xsmall")
    display.scroll_up(time.time() if st.session_state.pop("show_top", False) else None)
    with st.container():
        page.run()
    with top:
        saving.notices()
    saving.keep_address()
    intake.keep_address(is_shown=page.url_path == "import")
    components.mount("leaving.js", "leaving", {})
    with st.container():
        dialogs.draw()


@st.fragment(run_every=timedelta(days=1))
def _rerun_on_reconnecting() -> None:
    """Only a page with a timer does so. Any other would lose its first edit after a server restart."""


def _arrive() -> None:
    autosave = state.autosave()
    st.session_state.host_key = st.query_params.get(room_page.ADDRESS_KEY, "")
    if work_id := st.query_params.get(saving.ADDRESS_KEY):
        autosave.load(work_id)
    elif st.session_state.host_key:
        room_page.adopt_its_plant()
    elif server.opening_files and st.query_params.pop("open", "") == server.opening_key:
        intake.receive(server.opening_files)
    if files_key := st.query_params.get(intake.ADDRESS_KEY):
        intake.resume(files_key)
