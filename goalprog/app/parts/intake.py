"""The files that were last imported, and opening the plant that they come to."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.hosting.held_files import Held
from goalprog.app.parts import address
from goalprog.importing.adding import with_more_files
from goalprog.importing.intake import Intake, take_in_all
from goalprog.importing.opening import File
from goalprog.importing.updating import START, read_for, without_start
from goalprog.reading.opening import name_for_files
from goalprog.tables.dating import needs_calendar
from goalprog.tables.text import shortened
from goalprog.tables.units import MINUTES
from models.errors import InputError, listed

HIDDEN = "?hidden"
# The part of the page's address that leads back to files that are still being checked.
ADDRESS_KEY = "files"
_KEY_BYTES = 16
_MOST_FILES_NAMED = 3


def current() -> Intake:
    """Return the files that were last imported, with the choices made so far."""
    return st.session_state.intake


def _keep(intake: Intake) -> None:
    """Make this the reading that the page shows. Raises InputError if the files cannot be read that way."""
    # Asking for the draft reads the files.
    if intake.draft:
        st.session_state.intake = intake


def change(changing: Callable[[Intake], Intake]) -> None:
    """Change the reading. If that fails it stays as it is, and the page says why until the next change."""
    st.session_state.refusal = ""
    try:
        _keep(changing(current()))
    except InputError as error:
        st.session_state.refusal = str(error)


def uploader(label: str, take: Callable[[Sequence[File]], None]) -> None:
    """Draw a field for files that is emptied at once, so that a refused file does not come with the next."""
    key = st.session_state.setdefault("uploader_key", f"upload_{secrets.token_hex(4)}")

    def pass_on() -> None:
        if files := st.session_state[key]:
            st.session_state.pop("uploader_key", None)
            take([(file.name, file.getvalue()) for file in files])

    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=pass_on)


def receive(files: Sequence[File]) -> None:
    """Open the files if they leave no doubt and are no update, or else show how they would be read."""
    cancel()
    st.session_state.update(intake=None, import_fault="", refusal="", is_as_before=False)
    state.go_to("import")
    try:
        taken = take_in_all(name_for_files([name for name, _ in files]), files)
        if isinstance(taken, Intake):
            _receive_tables(taken)
        elif state.updating():
            raise InputError(
                "This is a whole project. Choose \u201cOpen a new plant instead\u201d to open it."
            )
        elif state.open_project(taken):
            state.go_to("plan")
    except InputError as error:
        st.session_state.import_fault = str(error)


def _receive_tables(intake: Intake) -> None:
    if state.updating():
        state.bring_files(is_update=True)
        _keep(read_for(state.project(), intake))
    else:
        intake = without_start(intake.as_before(state.autosave().work.projects))
        if intake.is_clear and not lacks_start(intake):
            accept(intake, intake.notes)
            return
        _keep(intake)
        st.session_state.is_as_before = bool(intake.choices)
    st.session_state.is_matching = True


def lacks_start(intake: Intake) -> bool:
    """Return whether the plant has dates, and no question asks for the start that they need."""
    units = intake.plant.units
    is_asked = START in intake.ledger.questions
    return needs_calendar(intake.draft) and units.time in MINUTES and not units.calendar and not is_asked


def add_files(files: Sequence[File]) -> None:
    """Read more files together with the present ones, and with the same answers."""
    change(lambda intake: with_more_files(intake, list(files)))


def accept(intake: Intake, notes: Sequence[str] = ()) -> None:
    """Open the intake's plant. `notes` are those that the user has not seen yet."""
    if state.open_project(replace(intake.project, imported=intake.draft)):
        cancel()
        st.session_state.update(intake=intake, import_notes=notes)
        state.go_to("data" if intake.project.faults else "plan")


def cancel() -> None:
    """Stop checking the files."""
    st.session_state.is_matching = False
    server.held_files.drop(st.session_state.pop("files_key", ""))


def keep_address(is_shown: bool) -> None:
    """Have the address lead back to the files that are being checked, while their page is shown."""
    key = ""
    if is_shown and st.session_state.get("is_matching"):
        key = _hold()
    address.keep(ADDRESS_KEY, key)


def _hold() -> str:
    """Have the server hold the files and the answers for a reload, and return the key to them."""
    key = st.session_state.setdefault("files_key", secrets.token_hex(_KEY_BYTES))
    intake = current()
    held = Held(
        intake.name,
        intake.files,
        intake.code_page,
        intake.choices,
        intake.remembered,
        intake.calendar,
        state.updating(),
    )
    server.held_files.put(key, held)
    return key


def resume(key: str) -> None:
    """Go on checking the files that the server holds under a key."""
    held = server.held_files.get(key)
    if not held:
        st.session_state.import_fault = "The files that you were checking are gone. Open them again."
        return
    if held.updating and held.updating.plant != state.project().name:
        st.session_state.import_fault = "The plant that you were updating is no longer open. Choose it again."
        return
    taken = take_in_all(held.name, held.files, held.code_page or None)
    assert isinstance(taken, Intake)
    intake = replace(
        taken,
        choices=held.choices,
        remembered=held.remembered,
        calendar=held.calendar,
        code_page=held.code_page,
    )
    st.session_state.update(intake=intake, is_matching=True, files_key=key, updating=held.updating)


def choose(key: str, answer: str | None) -> None:
    """Take an answer or a correction, unless the files cannot be read with it."""
    change(lambda intake: intake.choosing({key: answer or ""}))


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
        choices, notes = after.project.import_choices, after.project.import_notes
        state.update(
            lambda now: replace(
                now.with_draft(after.draft), imported=after.draft, import_choices=choices, import_notes=notes
            )
        )
        st.session_state.update(intake=after, import_notes=after.notes)
    else:
        accept(after, after.notes)


def file_names(intake: Intake) -> str:
    """Return the names of the files, for a sentence."""
    return listed([shortened(name) for name, _ in intake.files], _MOST_FILES_NAMED)
