"""The room's wishes on the projector."""

from functools import partial

import streamlit as st

from goalprog.app.hosting import server
from goalprog.app.parts import display
from goalprog.app.parts.waiting import in_background
from goalprog.engine.plan import Plan
from goalprog.presentation.wishes import study_remark, wish_tables
from goalprog.service.tasks import Progress
from goalprog.service.wishes import question_of, wish_study
from goalprog.workshop.views import Result


def room_wishes(now: Result, progress: Progress, plan: Plan) -> None:
    """Draw who gets their wish at once, and the costs and conflicts as soon as they are known."""
    people, units = now.people, now.round.project.units
    if not any(person.wishes for person in people):
        return
    with st.container(key="wishes", gap="xsmall"):
        tables = st.container(gap="xsmall")
        study = in_background(
            "Working out what each wish costs, and which conflict…",
            question_of(progress, people, plan),
            partial(wish_study, server.planner(), progress, people, plan),
        )
        with tables:
            for title, (headings, rows) in wish_tables(people, plan, study, units).items():
                display.text_table(headings, rows, title, words=len(headings))
        if study:
            st.caption(study_remark(study, units))
