"""The import page: a file, pasted cells, a template or a blank plant."""

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.importing import updating
from goalprog.app.pages.importing.matching import matching
from goalprog.app.parts import display
from goalprog.app.parts.downloads import Download
from goalprog.app.parts.intake import current, receive, uploader
from goalprog.examples import EXAMPLES, full_template, template
from goalprog.presentation.exports import XLSX_TYPE
from goalprog.presentation.templates import template_workbook
from goalprog.project import Project
from goalprog.tables.draft import BLANK, shortened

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
    """Draw the ways to bring in a plant, or how the files that were brought have been read."""
    if st.session_state.get("is_matching"):
        updating.follow_calendar()
        matching(current())
        return
    _heading()
    with st.container():
        if fault := st.session_state.pop("import_fault", ""):
            display.problem("This file cannot be opened", fault)
    upload, paste = st.columns(2, gap="medium", border=True)
    with upload:
        st.markdown("**Open one or more files**")
        uploader("Excel, OpenDocument, CSV or TSV, or a goalprog project", receive)
    with paste, st.form("paste", border=False):
        st.markdown("**Paste cells**")
        st.text_area("Copy the table from your spreadsheet, with its headings", key="pasted", height=130)
        st.form_submit_button(
            "Read the cells", on_click=lambda: receive([("Pasted plant", st.session_state.pasted.encode())])
        )
    if not state.updating():
        _other_beginnings()


def _heading() -> None:
    name = state.project().name
    with st.container(horizontal=True, vertical_alignment="center"):
        if state.updating():
            display.title(
                f"Update {name} from a file",
                "It keeps its calendar, targets, scenarios and corrections. You see what changes first.",
            )
            st.button("Open a new plant instead", on_click=state.bring_files)
            return
        st.subheader("Bring your own plant", anchor=False)
        if name not in EXAMPLES:
            st.button(
                display.literal(f"Update {shortened(name)} from a file"),
                icon=":material/sync:",
                on_click=state.bring_files,
                kwargs={"is_update": True},
            )
    st.caption(
        "Your own workbook is fine, or several files: products with prices, orders, times or routings, "
        "recipes, stock and machine hours. You check how they were read in the next step."
    )


def _other_beginnings() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("No table yet?", width="content")
        for download in TEMPLATES:
            download.button("goalprog", is_wide=False)
        st.button("Start from blank", icon=":material/add:", on_click=_start_blank)
        if st.session_state.get("intake"):
            st.space("stretch")
            st.button("Read the last table differently", icon=":material/undo:", on_click=state.match_again)


def _start_blank() -> None:
    if state.open_project(Project("My plant", BLANK)):
        state.go_to("data")
