"""Updating the open plant from newer files: its start, what changes, and what becomes of edits by hand."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.importing.findings import Findings, findings
from goalprog.app.parts import display
from goalprog.app.parts.binding import showing
from goalprog.app.parts.intake import change, current, file_names
from goalprog.dates.typed import moment_name
from goalprog.importing.intake import Intake
from goalprog.importing.updating import FileUpdate, UpdateOptions, later_start, updated
from goalprog.project import Project
from models.errors import InputError, listing

# More edits than this are kept or dropped together.
MOST_EDITS_TICKED = 8


def follow_calendar() -> None:
    """Have the files of an update read with the plant's calendar, at the start that the user has chosen."""
    options = state.updating()
    if not options:
        return
    calendar = state.project().units.calendar
    if calendar and options.start:
        calendar = replace(calendar, start=options.start)
    if calendar and calendar != current().calendar:
        change(lambda intake: intake.with_calendar(calendar))


def changes(intake: Intake) -> None:
    """Draw what the update would do, with the choices about it."""
    project, update = state.project(), _update()
    _start(project)
    with st.container(border=True, gap="xsmall", key="changes"):
        st.html(f"<b>{update.summary}</b>")
        findings(
            Findings("Check", update.warnings, mark="warning"),
            *(Findings(title, lines, shown=2) for title, lines in update.changes.items()),
            Findings("Your edits that go", update.lost_edits, mark="warning"),
        )
        _edits(update)
        _release(project)
        if update.project.faults and not intake.ledger.faults:
            faults = [update.project.draft.describe(fault) for fault in update.project.faults]
            display.problem("After the update, some cells need attention.", listing(faults))


def button(is_held: bool) -> None:
    """Draw the button that applies the update. It waits for the choice of a start that is on offer."""
    st.button("Update this plant", type="primary", disabled=is_held or waits_for_start(), on_click=_apply)


def waits_for_start() -> bool:
    """Return whether a later start is on offer, and the user has neither taken nor declined it."""
    return bool(_offered_start() and not _options().start)


def _options() -> UpdateOptions:
    options = state.updating()
    assert options
    return options


def _set(**fields: Any) -> None:
    st.session_state.update(updating=replace(_options(), **fields), refusal="")


def _update() -> FileUpdate:
    """Return the update, which is worked out again only if something that it depends on has changed."""
    inputs = state.project(), current(), _options()
    known = st.session_state.get("file_update")
    if not known or any(old is not new for old, new in zip(known[0], inputs, strict=True)):
        known = st.session_state.file_update = inputs, updated(inputs[0], inputs[1].project, inputs[2])
    return known[1]


def _offered_start() -> datetime | None:
    """Return the start that the files call for, which is worked out once for them."""
    intake = current()
    known = st.session_state.get("offered_start")
    if not known or known[0] is not intake.files:
        known = st.session_state.offered_start = intake.files, later_start(state.project(), intake)
    return known[1]


def _start(project: Project) -> None:
    calendar = project.units.calendar
    if not calendar:
        return
    chosen, offered = _options().start, _offered_start()
    text = "When does the plan start?"
    if offered:
        text = f"These files seem to be for a later week. {text}"
    labels = {start: f"Move it to {moment_name(start)}" for start in (offered, chosen) if start}
    labels[calendar.start] = f"Keep {moment_name(calendar.start)}"
    if not offered:
        chosen = chosen or calendar.start
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
        display.sentence(text)
        st.pills(
            "Start",
            labels,
            format_func=labels.__getitem__,
            required=True,
            wrap=True,
            label_visibility="collapsed",
            **showing(f"update_start_{hash(tuple(labels))}", chosen, _move_start, "default"),
        )
        st.text_input(
            "Another start",
            placeholder="Or type it: 2027-01-04 07:00",
            label_visibility="collapsed",
            width=240,
            **showing("typed_update_start", "", _type_start),
        )


def _type_start(text: str) -> None:
    calendar = state.project().units.calendar
    try:
        if calendar and text.strip():
            _move_start(calendar.beginning_of(text))
    except InputError as error:
        st.session_state.refusal = str(error)


def _move_start(start: datetime | None) -> None:
    calendar = state.project().units.calendar
    # A later start is a new week, which the released plan is no part of.
    _set(start=start, withdraws=bool(calendar and start and start > calendar.start))


def _edits(update: FileUpdate) -> None:
    """Draw a tick for each edit by hand that can be made again, or one for all if there are many."""
    edits, dropped = update.edits, _options().dropped
    if len(edits) > MOST_EDITS_TICKED:
        st.checkbox(
            f"Keep the {len(edits):,} edits that you made by hand",
            **showing("keeps_edits", not dropped.issuperset(edits), partial(_keep_edits, edits)),
        )
        findings(Findings("Your edits", edits, shown=2))
        return
    for edit in edits:
        bound = showing(f"keeps_edit_{hash(edit)}", edit not in dropped, partial(_keep_edits, [edit]))
        st.checkbox(f"Keep your edit. {display.literal(edit)}", **bound)


def _keep_edits(edits: list[str], is_kept: bool) -> None:
    dropped = _options().dropped.difference(edits)
    if not is_kept:
        dropped = dropped.union(edits)
    _set(dropped=dropped)


def _release(project: Project) -> None:
    if not project.released:
        return
    withdraws = _options().withdraws
    st.checkbox(
        f"Withdraw the released plan, revision {project.released.revision}, and plan afresh",
        **showing("withdraws", withdraws, lambda is_ticked: _set(withdraws=is_ticked)),
    )
    if withdraws:
        st.caption("Its progress is forgotten, and nothing counts as begun. Undo brings both back.")
    else:
        st.caption("The floor keeps that plan and its progress until you release another.")


def _apply() -> None:
    # A second click arrives when the update is done.
    if not state.updating():
        return
    follow_calendar()
    name, update = file_names(current()), _update()
    if state.update(lambda _: update.project, (*state.PLANT_FIELDS, *state.FILE_FIELDS)):
        state.bring_files()
        for key in ("file_update", "offered_start", "import_notes", "horizon"):
            st.session_state.pop(key, None)
        st.session_state.update_note = f"Updated from {name}. {update.summary}"
        state.go_to("data" if update.project.faults else "plan")
