"""The step between a user's own files and a plant: questions, checks, and their sheets as they were read."""

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.importing import questions, updating
from goalprog.app.pages.importing.findings import Findings, findings
from goalprog.app.pages.importing.sheet_view import sheets
from goalprog.app.parts import display
from goalprog.app.parts.binding import showing
from goalprog.app.parts.intake import accept, add_files, cancel, choose, current, file_names, uploader
from goalprog.importing.intake import WHOLE_PIECES, Intake
from goalprog.importing.worked_example import worked_example
from goalprog.tables.files import file_tables
from goalprog.tables.text import legible
from models.errors import listing

PREVIEW_ROWS = 200


def matching(intake: Intake) -> None:
    """Draw how the files were read, with the button that opens their plant or updates the open one."""
    is_update = state.updating() is not None
    is_held = bool(intake.ledger.obstacles or intake.open_questions)
    display.title(intake.summary, _lead(intake))
    with st.container(gap="xsmall", key="findings"):
        if refusal := st.session_state.get("refusal"):
            st.error(display.literal(refusal), icon=":material/error:")
        questions.questions(intake)
        if not is_update:
            questions.calendar_fields(intake)
        _problems(intake)
        if is_update and not is_held:
            updating.changes(intake)
    # For an update, the changes are what is to be checked, and the reading is mostly last week's.
    if is_update:
        _buttons(intake, is_update, is_held)
    with st.container(gap="xsmall"):
        _findings(intake)
        questions.assumptions(intake)
    if not is_update:
        _buttons(intake, is_update, is_held)
    # Documented tables leave no guesses to correct.
    if intake.has_further_tables:
        _preview(intake)
        return
    with st.container(gap="xsmall", key="sheets"):
        sheets(intake)
    preview = st.expander("The plant as it was read", key="preview", on_change="rerun")
    if preview.open:
        with preview:
            _preview(intake)


def _lead(intake: Intake) -> str:
    if state.updating():
        return f"Check what changes when {state.project().name} is updated from {file_names(intake)}."
    if st.session_state.get("is_as_before"):
        return "The choices that you made for the last file of this layout are filled in."
    return f"Check the reading of {file_names(intake)}."


def _problems(intake: Intake) -> None:
    ledger = intake.ledger
    # While a question is open, what stands in for its answer may be the cause.
    if intake.open_questions:
        return
    if ledger.obstacles:
        advice = (
            "Click a column below to say what it holds, drag over a table that was missed, or add a file."
        )
        if intake.has_further_tables:
            advice = "Mend the files, and open them again."
        display.problem("Before this plant can be opened", listing([*ledger.obstacles, advice]))
    if ledger.faults:
        title = "Some cells need attention."
        if not ledger.obstacles:
            title += " You can open the plant and mend them there."
        display.problem(title, listing(ledger.faults))


def _findings(intake: Intake) -> None:
    ledger, plant = intake.ledger, intake.plant
    example = ""
    if not ledger.obstacles:
        example = worked_example(plant.draft, plant.units, plant.cost_terms)
    findings(
        Findings("Check", [*ledger.warnings, *intake.lapsed_choices], shown=5, mark="warning"),
        Findings("For example", [example]),
        Findings("Totals", ledger.confirmations, shown=1, mark="agreed"),
        Findings("Assumed", intake.assumptions, shown=2),
        Findings("Left out", ledger.left_out),
    )


def _buttons(intake: Intake, is_update: bool, is_held: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if is_update:
            updating.button(is_held)
        else:
            st.button("Open this plant", type="primary", disabled=is_held, on_click=lambda: accept(current()))
        if intake.open_questions:
            st.caption("Answer what is still open above.", width="content")
        elif is_update and not is_held and updating.waits_for_start():
            st.caption("Choose when the plan starts.", width="content")
        if intake.is_counted and not is_update:
            st.toggle(
                "Make whole pieces only", **showing("whole_pieces", intake.is_whole, _choose_whole_pieces)
            )
        st.space("stretch")
        with st.popover("Add a file", icon=":material/add:"):
            uploader("Orders, routings, stock or hours. A file replaces one of the same name.", add_files)
        st.button("Cancel", on_click=cancel)


def _choose_whole_pieces(is_whole: bool) -> None:
    choose(WHOLE_PIECES, "yes" if is_whole else "no")


def _preview(intake: Intake) -> None:
    if not intake.draft.products:
        return
    for name, (first_row, *other_rows) in file_tables(intake.draft).items():
        cells = [[*map(legible, row)] for row in other_rows[:PREVIEW_ROWS]]
        st.markdown(f"**{name.capitalize()}**")
        display.text_table([*map(legible, first_row)], cells, name.capitalize())
