"""Where a visitor's work is kept: the page's address, the downloads, and deleting it."""

from collections.abc import Callable, Sequence
from pathlib import Path

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import address, dialogs, display
from goalprog.app.parts.downloads import Download
from goalprog.app.parts.intake import cancel, hidden_offer
from goalprog.presentation.exports import (
    XLSX_TYPE,
    calendar_note,
    csv_archive,
    fits_one_table,
    table_csv,
    table_workbook,
)
from goalprog.saving.project_file import project_json
from goalprog.tables.draft import Draft
from goalprog.tables.units import Units
from models.errors import listing

ADDRESS_KEY = "work"
EARLIER_WORK = Path(__file__).with_name("earlier_work.js").read_text("utf-8")


def keep_address() -> None:
    autosave = state.autosave()
    address.keep(ADDRESS_KEY, autosave.id)
    st.components.v2.component("earlier_work", js=EARLIER_WORK)(
        key="earlier_work",
        data={
            "key": ADDRESS_KEY,
            "id": autosave.id,
            "name": autosave.work.project.name,
            "gone": autosave.gone,
        },
    )


def notices() -> None:
    autosave = state.autosave()
    if autosave.trouble:
        with st.container(border=True, gap="xsmall"):
            st.warning(
                "Your work is not being saved. Download the project to keep it.", icon=":material/warning:"
            )
            st.text(f"{autosave.trouble} Set GOALPROG_DATA to a folder that can be written.")
    if autosave.notice:
        _notice("notice", autosave.notice, lambda: setattr(autosave, "notice", ""))
    if (notes := st.session_state.get("import_notes")) and not st.session_state.get("is_matching"):
        _notice(
            "import_notes_box",
            listing(notes),
            lambda: st.session_state.pop("import_notes", None),
            state.match_again,
        )
    _update_note()


def _update_note() -> None:
    """Say what an update from a file has done, for as long as that is the last change of the plant."""
    note, done = st.session_state.get("update_note"), state.history().done
    if not note or not done or "imported" not in done[-1] or state.updating():
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="update_note_box"):
        display.sentence(note)
        st.button("Undo the update", icon=":material/undo:", on_click=_undo_update)
        st.button("OK", key="update_note_ok", on_click=st.session_state.pop, args=["update_note", None])


def _undo_update() -> None:
    if st.session_state.pop("update_note", None):
        state.step("undo")


def _notice(
    key: str, text: str, dismiss: Callable[[], object], review: Callable[[], None] | None = None
) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=key):
        st.markdown(":blue[:material/info:]", width="content")
        st.text(text, width="stretch")
        if review:
            hidden_offer()
            st.button("Read it differently", on_click=review)
        st.button("OK", key=f"{key}_ok", on_click=dismiss)  # type: ignore[arg-type]


def open_button(is_first: bool = False) -> None:
    st.button(
        "Open your own file",
        key="open_file",
        type="primary" if is_first else "secondary",
        icon=":material/upload:",
        on_click=state.bring_files,
    )


def update_button() -> None:
    """Draw the button that leads to updating the open plant from a newer file."""
    st.button(
        "Update from a file", icon=":material/sync:", on_click=state.bring_files, kwargs={"is_update": True}
    )


def menu(results: Sequence[Download] = (), results_name: str = "") -> None:
    """Draw the Download menu. The project file has the targets as they are when it is asked for.

    The files of the results are called by `results_name`, which tells a what-if's from the plant's own.
    """
    autosave = state.autosave()
    project = autosave.work.project
    inputs = [
        Download(
            "Project file",
            ".goalprog.json",
            "application/json",
            lambda: project_json(autosave.work.project).encode(),
        ),
        *_table_downloads(project.draft, project.units),
    ]
    with (
        st.popover("Download", icon=":material/download:", key="save_menu"),
        st.container(width=300, gap="xsmall"),
    ):
        if not autosave.trouble:
            st.caption(
                "Your work is saved as you go, under this page's address. "
                "Bookmark it to come back. Anyone with the address can open it."
            )
        for download in results:
            download.button(results_name)
        for download in inputs:
            download.button(project.name)
        st.button(
            "Delete…",
            icon=":material/delete:",
            type="tertiary",
            on_click=dialogs.show,
            args=[_ask_before_deleting],
        )


def _table_downloads(draft: Draft, units: Units) -> list[Download]:
    if fits_one_table(draft):
        return [Download("Shop table as CSV", ".csv", "text/csv", lambda: table_csv(draft))]
    note = calendar_note(draft, units)
    return [
        Download("Tables as a workbook", ".xlsx", XLSX_TYPE, lambda: table_workbook(draft, units.time, note)),
        Download(
            "Tables as CSV files",
            " tables.zip",
            "application/zip",
            lambda: csv_archive(draft, units.time, note),
        ),
    ]


@st.dialog("Delete", on_dismiss=dialogs.close)
def _ask_before_deleting() -> None:
    work, fresh = state.autosave().work, state.fresh_work()
    st.text(
        f"Saved under this address: {', '.join(work.names)}, and any workshop rooms.\n"
        "Deleting cannot be undone."
    )
    with st.container(horizontal=True):
        if dialogs.pressed("Delete the open plant"):
            state.leave_plant(lambda autosave: autosave.change(lambda it: it.without_current(fresh.project)))
            dialogs.close()
            st.rerun()
        if dialogs.pressed("Delete all my work", type="primary"):
            cancel()
            st.session_state.intake = None
            if state.leave_plant(lambda autosave: autosave.delete(fresh)):
                state.autosave().notice = "Your work is deleted."
            dialogs.close()
            st.rerun()
