"""The import page: a file, pasted cells, a template or a blank plant."""

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.importing.matching import matching
from goalprog.app.parts import display
from goalprog.app.parts.downloads import Download
from goalprog.app.parts.intake import receive
from goalprog.examples import full_template, template
from goalprog.presentation.exports import XLSX_TYPE
from goalprog.presentation.templates import template_workbook
from goalprog.project import Project
from goalprog.tables.draft import BLANK

TEMPLATES = (
    Download("Simple template", " template.xlsx", XLSX_TYPE, lambda: template_workbook(template())),
    Download(
        "Template with orders, operations and changeovers",
        " full template.xlsx",
        XLSX_TYPE,
        lambda: template_workbook(full_template(), "minute"),
    ),
)


def import_page() -> None:
    if st.session_state.get("is_matching"):
        matching(st.session_state.intake)
        return
    st.subheader("Bring your own plant", anchor=False)
    st.caption(
        "Your own workbook is fine, or several files: products with prices, times or routings, recipes, "
        "stock and machine hours. You check how they were read in the next step."
    )
    with st.container():
        if fault := st.session_state.pop("import_fault", ""):
            display.problem("This file cannot be opened", fault)
    upload, paste = st.columns(2, gap="medium", border=True)
    with upload:
        st.markdown("**Open one or more files**")
        st.file_uploader(
            "Excel, OpenDocument, CSV or TSV, or a goalprog project",
            accept_multiple_files=True,
            key="upload",
            on_change=_take_upload,
        )
    with paste, st.form("paste", border=False):
        st.markdown("**Paste cells**")
        st.text_area("Copy the table from your spreadsheet, with its headings", key="pasted", height=130)
        st.form_submit_button(
            "Read the cells", on_click=lambda: receive([("Pasted plant", st.session_state.pasted.encode())])
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("No table yet?", width="content")
        for download in TEMPLATES:
            download.button("goalprog", is_wide=False)
        st.button("Start from blank", icon=":material/add:", on_click=_start_blank)
        if st.session_state.get("intake"):
            st.space("stretch")
            st.button("Read the last table differently", icon=":material/undo:", on_click=state.match_again)


def _take_upload() -> None:
    if files := st.session_state.upload:
        receive([(file.name, file.getvalue()) for file in files])


def _start_blank() -> None:
    if state.open_project(Project("My plant", BLANK)):
        state.go_to("data")
