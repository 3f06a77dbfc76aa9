"""The room's wishes on the projector."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.parts import display
from goalprog.app.parts.waiting import explain
from goalprog.engine.goals.wish_costs import WishStudy
from goalprog.engine.plan import Plan
from goalprog.presentation.wishes import study_remark, wish_tables
from goalprog.service.background import Outcome
from goalprog.service.tasks import Progress
from goalprog.service.wishes import question_of, wish_study
from goalprog.workshop.views import Result


def study_of(now: Result, progress: Progress, plan: Plan) -> Outcome[WishStudy | None] | None:
    """Return the costs and conflicts, or None while they are being worked out in the background."""
    job = partial(wish_study, server.planner(), progress, now.people, plan)
    return state.visitor().background.outcome("wishes", question_of(progress, now.people, plan), job)


def draw(now: Result, plan: Plan, outcome: Outcome[WishStudy | None] | None) -> None:
    """Draw who gets their wish at once, and the costs and conflicts as soon as they are known."""
    units = now.round.project.units
    study = outcome.result if outcome else None
    with st.container(key="wishes", gap="xsmall"):
        for title, (headings, rows) in wish_tables(now.people, plan, study, units).items():
            display.text_table(headings, rows, title, words=len(headings))
        if study:
            st.caption(study_remark(study, plan, units))
        elif outcome and outcome.error:
            explain(outcome.error)
        else:
            st.caption(":material/hourglass_top: Working out what each wish costs, and which conflict…")
