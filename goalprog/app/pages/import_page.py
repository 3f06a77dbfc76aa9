"""The import page: a file, pasted cells, a template or a blank plant."""

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.matching import accept, matching
from goalprog.examples import template
from goalprog.presentation.exports import XLSX_TYPE, table_workbook
from goalprog.project import Project
from goalprog.reading.intake import take_in
from goalprog.reading.opening import name_for
from goalprog.table.draft import BLANK
from models.errors import InputError


def receive(name: str, content: bytes) -> None:
    """Open the file if it leaves no doubt, or else show how it would be read."""
    st.session_state.update(intake=None, import_fault="", is_matching=False)
    state.go_to("import")
    try:
        taken = take_in(name, content)
        if isinstance(taken, Project):
            if state.open_project(taken):
                state.go_to("plan")
        elif taken.is_clear:
            accept(taken, taken.notes)
        else:
            st.session_state.update(intake=taken, is_matching=True)
    except InputError as error:
        st.session_state.import_fault = str(error)


def import_page() -> None:
    if st.session_state.get("is_matching"):
        matching(st.session_state.intake)
        return
    st.subheader("Bring your own plant", anchor=False)
    st.caption(
        "One product to a row or column, with its income, its time on each machine and what it uses. "
        "Your own headings are fine: you match them in the next step."
    )
    with st.container():
        if fault := st.session_state.pop("import_fault", ""):
            display.problem("This file cannot be opened", fault)
    upload, paste = st.columns(2, gap="medium", border=True)
    with upload:
        st.markdown("**Open a file**")
        st.file_uploader(
            "Excel, OpenDocument, CSV or TSV, or a goalprog project", key="upload", on_change=_take_upload
        )
    with paste, st.form("paste", border=False):
        st.markdown("**Paste cells**")
        st.text_area("Copy the table from your spreadsheet, with its headings", key="pasted", height=130)
        st.form_submit_button(
            "Read the cells", on_click=lambda: receive("Pasted plant", st.session_state.pasted.encode())
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("No table yet?", width="content")
        st.download_button(
            "Download a template",
            lambda: table_workbook(template()),
            "goalprog template.xlsx",
            XLSX_TYPE,
            icon=":material/download:",
            on_click="ignore",
        )
        st.button("Start from blank", icon=":material/add:", on_click=_start_blank)
        if st.session_state.get("intake"):
            st.space("stretch")
            st.button("Read the last table differently", icon=":material/undo:", on_click=state.match_again)


def _take_upload() -> None:
    if file := st.session_state.upload:
        receive(name_for(file.name), file.getvalue())


def _start_blank() -> None:
    if state.open_project(Project("My plant", BLANK)):
        state.go_to("data")
