"""The files that were last imported, and opening the plant that they come to."""

from collections.abc import Sequence

import streamlit as st

from goalprog.app import state
from goalprog.importing.intake import File, Intake, take_in_all
from goalprog.project import Project
from goalprog.reading.opening import name_for_files
from models.errors import InputError

HIDDEN = "?hidden"


def current() -> Intake:
    return st.session_state.intake


def receive(files: Sequence[File]) -> None:
    """Open them if they leave no doubt, or else show how they would be read."""
    st.session_state.update(intake=None, import_fault="", is_matching=False)
    state.go_to("import")
    try:
        taken = take_in_all(name_for_files([name for name, _ in files]), files)
        if isinstance(taken, Project):
            if state.open_project(taken):
                state.go_to("plan")
        elif (taken := taken.as_before(state.autosave().work.projects)).is_clear:
            accept(taken, taken.notes)
        else:
            st.session_state.update(intake=taken, is_matching=True)
    except InputError as error:
        st.session_state.import_fault = str(error)


def accept(intake: Intake, notes: Sequence[str] = ()) -> None:
    """`notes` are those that the user has not seen yet."""
    if state.open_project(intake.project):
        st.session_state.update(intake=intake, is_matching=False, import_notes=notes)
        state.go_to("data" if intake.project.faults else "plan")


def choose(key: str, answer: str | None) -> None:
    """One with which the files cannot be read is not taken."""
    changed = current().choosing({key: answer or ""})
    try:
        if changed.draft:
            st.session_state.intake = changed
    except InputError as error:
        state.autosave().notice = str(error)


def hidden_offer() -> None:
    intake: Intake | None = st.session_state.get("intake")
    if intake and HIDDEN in intake.ledger.questions and intake.choices.get(HIDDEN) != "skip":
        st.button(
            "Leave out what is hidden", icon=":material/visibility_off:", on_click=_reopen_without_hidden
        )


def _reopen_without_hidden() -> None:
    """A plant that was edited meanwhile is kept beside the new one."""
    before, after, now = current().project, current().choosing({HIDDEN: "skip"}), state.project()
    if (now.draft, now.units, now.shop_type) == (before.draft, after.project.units, after.project.shop_type):
        state.edit(lambda _: after.draft)
        st.session_state.update(intake=after, import_notes=after.notes)
    else:
        accept(after, after.notes)
