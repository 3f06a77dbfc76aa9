"""The questions that a user's files leave open, and those that were answered for them."""

from datetime import date
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from goalprog.app.parts import display
from goalprog.app.parts.binding import showing
from goalprog.app.parts.intake import change, choose, current, lacks_start
from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import PRESETS
from goalprog.dates.typed import moment_name
from goalprog.importing.intake import Intake
from goalprog.importing.ledger import Question
from goalprog.importing.updating import HOURS, START
from goalprog.tables.text import shortened

MOST_BUTTONS = 6
# An answer often settles later questions, so those wait.
MOST_OPEN_QUESTIONS = 3
MOST_ASSUMPTIONS_UNFOLDED = 2
# The questions that take any answer, with an example of one.
_TYPED = {START: "Or type it: 2027-01-04 07:00", HOURS: "Or type them: Mon-Fri 07:00-15:30"}


def questions(intake: Intake) -> None:
    """Draw the open questions, and those that the user has answered, so that an answer can be changed."""
    waiting = intake.open_questions[MOST_OPEN_QUESTIONS:]
    asked = [question for question in intake.ledger.questions.values() if not _is_assumed(question)]
    for question in _in_steady_order([question for question in asked if question not in waiting], intake):
        with st.container(border=True, key=f"question_{hash(question.key)}"):
            _question(question)
    if waiting:
        st.caption(f"{len(waiting)} more may follow.")


def _in_steady_order(asked: list[Question], intake: Intake) -> list[Question]:
    """Return the questions as they stand on the page, and then the new ones, the most far-reaching first."""
    files, places = st.session_state.get("question_places", (None, {}))
    if files is not intake.files:
        places = {}
    ordered = sorted(asked, key=lambda question: (places.get(question.key, len(places)), question.reach))
    places = {question.key: place for place, question in enumerate(ordered)}
    st.session_state.question_places = intake.files, places
    return ordered


def assumptions(intake: Intake) -> None:
    """Draw the questions that the import has answered by itself."""
    assumed = [question for question in intake.ledger.questions.values() if _is_assumed(question)]
    if not assumed:
        return
    box: DeltaGenerator
    if len(assumed) > MOST_ASSUMPTIONS_UNFOLDED:
        box = st.expander(f"Check {len(assumed)} answers that were assumed", key="assumptions")
    else:
        box = st.container(border=True)
    with box:
        for question in assumed:
            _question(question)


def _is_assumed(question: Question) -> bool:
    return question.answer is not None and not question.is_chosen


def _question(question: Question) -> None:
    options, write = dict(question.options), partial(choose, question.key)
    # Other files may put the same question with other answers.
    key = f"ask_{question.key}_{hash(tuple(options))}"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        display.sentence(question.text)
        if len(options) > MOST_BUTTONS:
            bound = showing(key, question.answer, write, "index")
            if question.answer:
                bound["index"] = list(options).index(question.answer)
            st.selectbox(
                "Answer",
                options,
                format_func=options.__getitem__,
                label_visibility="collapsed",
                width=360,
                **bound,
            )
        else:
            st.pills(
                "Answer",
                options,
                format_func=lambda option: display.literal(shortened(options[option], 60)),
                wrap=True,
                label_visibility="collapsed",
                **showing(key, question.answer, write, "default"),
            )
        if question.is_free or question.key in _TYPED:
            st.text_input(
                "Another answer",
                placeholder=_TYPED.get(question.key, "Or type it"),
                label_visibility="collapsed",
                width=260,
                **showing(f"typed_{question.key}", "", write),
            )


def calendar_fields(intake: Intake) -> None:
    """Ask for the start and the hours of documented tables with dates, which put no questions."""
    calendar = intake.calendar
    if not calendar and not lacks_start(intake):
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
        display.sentence("The tables have dates. When does the plan start, and in which hours do you work?")
        st.text_input(
            "Work starts",
            placeholder="2027-01-04 07:00",
            width=220,
            **showing("intake_start", moment_name(calendar.start) if calendar else "", _set_start),
        )
        if calendar:
            st.text_input("Hours", width=280, **showing("intake_hours", calendar.hours, _set_hours))


def _set_start(start: str) -> None:
    calendar = current().calendar
    hours = next(iter(PRESETS.values()))
    if calendar:
        hours = calendar.hours
    change(lambda intake: intake.with_calendar(_calendar(start, hours)))


def _set_hours(hours: str) -> None:
    if calendar := current().calendar:
        change(lambda intake: intake.with_calendar(_calendar(calendar.start, hours)))


def _calendar(start: str | date, hours: str) -> Calendar:
    """Return the calendar with waits by the clock, as the app proposes for any new one."""
    return Calendar.typed(start, hours, waits="clock")
