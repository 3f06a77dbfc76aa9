"""The first page: targets in, the closest plan and the frontier out."""

import time
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import further_goals, pricing, remedies, why
from goalprog.app.pages.plan.details import details
from goalprog.app.parts import controls, display
from goalprog.app.parts.downloads import Download, of_story
from goalprog.app.parts.frontier_chart import frontier_chart
from goalprog.app.parts.waiting import explain, rerun_when
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.suggestions import opening_targets, spans_of
from goalprog.presentation.charts.frontier import Overlay
from goalprog.presentation.charts.picture import ZOOM_HINT
from goalprog.presentation.exports import XLSX_TYPE
from goalprog.presentation.report.story import own_story
from goalprog.presentation.results_workbook import results_workbook
from goalprog.presentation.sentences import plan_proof, plan_sentences, shop_label, snapshot_proof
from goalprog.project import Project
from goalprog.service.tasks import Progress, Reply
from goalprog.service.workers import Stale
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
        requests = [replace(state.frontier_request(), shop_type=name) for name in names]
        with (
            top,
            nullcontext() if state.visitor().knows(requests) else st.spinner("Working out the frontier…"),
        ):
            frontiers = state.visitor().frontiers(requests)
        if not project.targets:
            state.change(targets=opening_targets(frontiers[0].snapshot))
        project = state.project().solvable
        assert project.targets
        targets = project.targets
        reply = state.visitor().reply(frontiers[0], targets)
        snapshot = frontiers[0].snapshot
        sentences = plan_sentences(reply.answer, reply.reach, snapshot, targets, project.units)
        with top:
            display.headline(*sentences)
        workbook = partial(results_workbook, project, reply.answer, snapshot, sentences)
        results += of_story(partial(own_story, project, snapshot, reply.answer, sentences))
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
                    "frontier", project, frontiers[0].snapshot, reply.answer, _overlay(project, frontiers)
                )
                _status(project, frontiers, reply)
        with left:
            controls.target_controls(targets, spans_of(frontiers[0].snapshot), project.units)
    with header:
        controls.plant_controls(project, results)
    if reply:
        _below(project, reply.answer, frontiers[0].snapshot)


def _below(project: Project, answer: Answer, snapshot: Snapshot) -> None:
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
                section(project, answer, snapshot)


def _overlay(project: Project, frontiers: list[Progress]) -> Overlay | None:
    label = shop_label(controls.other_shop_type(project))
    return Overlay(label, frontiers[1].snapshot) if frontiers[1:] else None


def _status(project: Project, frontiers: list[Progress], reply: Reply) -> None:
    visitor = state.visitor()
    proofs = (
        f"{plan_proof(reply.answer)} {display.literal(snapshot_proof(frontiers[0].snapshot, project.units))}"
    )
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
