"""The first page: targets in, the closest plan and the frontier out."""

import time
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import controls, display, state
from goalprog.app.details import details
from goalprog.app.downloads import Download, of_story
from goalprog.app.frontier_chart import frontier_chart
from goalprog.app.waiting import explain, rerun_when
from goalprog.app.whatif import further_goals, pricing, remedies, why
from goalprog.charts.frontier import Overlay
from goalprog.charts.picture import ZOOM_HINT
from goalprog.files.results import results_workbook
from goalprog.files.writing import XLSX_TYPE
from goalprog.frontiers.survey import Survey
from goalprog.goals.closest import Answer
from goalprog.goals.suggestions import opening_targets, spans_of
from goalprog.project import Project
from goalprog.report.story import own_story
from goalprog.service.tasks import Progress, Reply
from goalprog.service.workers import Stale
from goalprog.wording import plan_proof, plan_sentences, shop_label, survey_proof
from models.errors import GoalprogError, SolverError

# The browser paints what arrives together in one go, so the sentence is sent a moment ahead.
HEAD_START = 0.03
# It is busy for this long after a request, so a quick answer needs a longer start.
BROWSER_BUSY = 0.11


def plan_page() -> None:
    """Laid out top down, but filled answer first: each element sent before it would delay it."""
    project, browser_free_at = state.project(), time.monotonic() + BROWSER_BUSY
    names = [project.shop_type, *([controls.other_shop_type(project)] if controls.is_overlaid() else [])]
    header, top = st.container(), st.container(key="answer")
    frontiers: list[Progress] = []
    reply = None
    results: list[Download] = []
    try:
        setups = [replace(state.setup(), shop_type=name) for name in names]
        with top, nullcontext() if state.visitor().knows(setups) else st.spinner("Working out the frontier…"):
            frontiers = state.visitor().frontiers(setups)
        if not project.targets:
            state.change(targets=opening_targets(frontiers[0].survey))
        project = state.project().solvable
        assert project.targets
        targets = project.targets
        reply = state.visitor().reply(frontiers[0], targets)
        survey = frontiers[0].survey
        sentences = plan_sentences(reply.answer, reply.reach, survey, targets, project.units)
        with top:
            display.headline(*sentences)
        workbook = partial(results_workbook, project, reply.answer, survey, sentences)
        results += of_story(partial(own_story, project, survey, reply.answer, sentences))
        results.append(Download("Results workbook", " results.xlsx", XLSX_TYPE, workbook))
        time.sleep(max(HEAD_START, browser_free_at - time.monotonic()))
    except Stale:
        return
    except GoalprogError as error:
        with top:
            explain(error)

    if frontiers:
        left, right = st.columns([5, 13], gap="medium")
        if reply:
            with right:
                frontier_chart(
                    "frontier", project, frontiers[0].survey, reply.answer, _overlay(project, frontiers)
                )
                _status(project, frontiers, reply)
        with left:
            controls.target_controls(targets, spans_of(frontiers[0].survey), project.units)
    with header:
        controls.plant_controls(project, results)
    if reply:
        _below(project, reply.answer, frontiers[0].survey)


def _below(project: Project, answer: Answer, survey: Survey) -> None:
    sections = {
        "Schedule and amounts": details,
        "Why": why.section,
        "What would it take": remedies.section,
        "Price of time": pricing.section,
        "Further goals": further_goals.section,
    }
    # A section that is still empty would shorten the page and make it jump.
    st.html("<style>.st-key-section {min-height: 85vh}</style>")
    for tab, section in zip(
        st.tabs(list(sections), key="section", on_change="rerun"), sections.values(), strict=True
    ):
        if tab.open:
            with tab:
                section(project, answer, survey)


def _overlay(project: Project, frontiers: list[Progress]) -> Overlay | None:
    label = shop_label(controls.other_shop_type(project))
    return Overlay(label, frontiers[1].survey) if frontiers[1:] else None


def _status(project: Project, frontiers: list[Progress], reply: Reply) -> None:
    visitor = state.visitor()
    proofs = f"{plan_proof(reply.answer)} {display.literal(survey_proof(frontiers[0].survey, project.units))}"
    refining = [progress for progress in frontiers if not progress.finished]
    with st.container(key="status", gap="xsmall"):
        if refining:
            seconds = max(progress.seconds_left for progress in refining)
            st.progress(visitor.share_done(seconds), f":small[Refining the frontier. {proofs}]")
        elif visitor.is_proving:
            st.caption(f":material/hourglass_top: Checking for a better plan. {proofs}")
        else:
            st.caption(f"{proofs} Click the frontier to aim there. {ZOOM_HINT}")
        for failure in {progress.failure for progress in frontiers} - {""}:
            explain(SolverError(f"Refining the frontier stopped early. {failure}"))
    if refining or visitor.is_proving:
        rerun_when(visitor.has_news)
