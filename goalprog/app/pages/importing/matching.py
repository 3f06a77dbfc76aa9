"""The step between a user's own files and a plant: a summary to check, questions, and what is left out."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.importing.details import details
from goalprog.app.parts import display
from goalprog.app.parts.binding import showing
from goalprog.app.parts.intake import accept, choose, current, receive
from goalprog.importing.intake import LAYOUT, WHOLE_PIECES, Intake
from goalprog.importing.ledger import Question
from goalprog.tables.draft import shortened
from goalprog.tables.files import file_tables
from goalprog.tables.text import legible
from models.errors import listing

PREVIEW_ROWS = 200
MOST_BUTTONS = 6


def matching(intake: Intake) -> None:
    ledger = intake.ledger
    as_before = "The choices that you made for the last file of this layout are filled in."
    display.title(
        intake.summary, as_before if LAYOUT in intake.choices else f"Check how {intake.name} was read."
    )
    with st.container(gap="xsmall", key="findings"):
        for question in ledger.questions.values():
            _question(question)
        if ledger.obstacles:
            advice = (
                "Say what the columns hold under \u201cHow each part is read\u201d, or add the missing file."
            )
            if intake.has_further_tables:
                advice = "Mend the files, and open them again."
            display.problem("Before this plant can be opened", listing([*ledger.obstacles, advice]))
        if ledger.faults:
            advice = "" if ledger.obstacles else " You can open the plant and mend them there."
            display.problem(f"Some cells need attention.{advice}", listing(ledger.faults))
        for title, lines in (
            (":orange[:material/warning:] **Check**", ledger.warnings),
            ("**Assumed**", intake.assumptions),
            ("**Left out**", ledger.left_out),
        ):
            if lines:
                with st.container(horizontal=True, wrap=True):
                    st.markdown(title, width=90)
                    st.text(listing([*dict.fromkeys(lines)]), width="stretch")
    _buttons(intake)
    # Documented tables leave no guesses to correct.
    if not intake.has_further_tables:
        part = st.expander("How each part is read", bool(ledger.obstacles), key="details", on_change="rerun")
        with part:
            if part.open:
                details(intake)
    _preview(intake)


def _question(question: Question) -> None:
    """An answered one stays, so that the answer can be changed."""
    options, key, write = question.options, f"ask_{question.key}", partial(choose, question.key)
    with st.container(border=True, gap="xsmall"):
        st.text(question.text)
        if len(options) > MOST_BUTTONS:
            bound = showing(key, question.answer, write, "index")
            bound["index"] = [*options].index(question.answer) if question.answer else None
            st.selectbox(
                "Answer",
                options,
                format_func=options.__getitem__,
                label_visibility="collapsed",
                width=360,
                **bound,
            )
        else:
            st.segmented_control(
                "Answer",
                options,
                format_func=lambda it: display.literal(shortened(options[it], 60)),
                label_visibility="collapsed",
                **showing(key, question.answer, write, "default"),
            )


def _buttons(intake: Intake) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        is_held = bool(intake.ledger.obstacles or intake.open_questions)
        st.button("Open this plant", type="primary", disabled=is_held, on_click=lambda: accept(current()))
        if intake.is_counted:
            is_whole = intake.choices.get(WHOLE_PIECES) == "yes"
            st.toggle(
                "Make whole pieces only",
                **showing("whole_pieces", is_whole, lambda it: choose(WHOLE_PIECES, "yes" * it)),
            )
        st.space("stretch")
        with st.popover("Add a file", icon=":material/add:"):
            key = f"more_{id(intake.files)}"
            st.file_uploader(
                "Routings, recipes, stock or hours",
                accept_multiple_files=True,
                key=key,
                on_change=_add,
                args=[key],
            )
        st.button("Cancel", on_click=lambda: st.session_state.update(is_matching=False))


def _add(key: str) -> None:
    before = current()
    if more := [(file.name, file.getvalue()) for file in st.session_state[key]]:
        receive([*before.files, *more])
    if fault := st.session_state.pop("import_fault", ""):
        st.session_state.update(intake=before, is_matching=True)
        state.autosave().notice = fault


def _preview(intake: Intake) -> None:
    draft = intake.draft
    if intake.has_further_tables:
        for name, (first_row, *other_rows) in file_tables(draft).items():
            cells = [[*map(legible, row)] for row in other_rows[:PREVIEW_ROWS]]
            st.markdown(f"**{name.capitalize()}**")
            display.text_table([*map(legible, first_row)], cells, name.capitalize())
    elif count := len(draft.products):
        rows = draft.rows
        del rows[PREVIEW_ROWS:count]
        headings = [draft.title(key) for key in draft.keys("products")]
        display.text_table(headings, [[*map(legible, row)] for row in rows], "The plant as it will be opened")
