"""The first page: targets in, the closest plan and the frontier out."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import further_goals, pricing, remedies, why
from goalprog.app.pages.plan.details import details, main_amounts
from goalprog.app.pages.plan.header import header
from goalprog.app.pages.plan.wishes import is_overlaid, other_shop_type, wishes
from goalprog.app.parts import display
from goalprog.app.parts.downloads import Download, for_the_floor, of_story
from goalprog.app.parts.frontier_chart import frontier_chart
from goalprog.app.parts.waiting import explain, rerun_when
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.suggestions import opening_targets
from goalprog.goals.turns import turns_of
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
    names = [project.shop_type, *([other_shop_type(project)] if is_overlaid() else [])]
    above, top = st.container(), st.container(key="answer")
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
        results += for_the_floor(project, reply.answer)
        time.sleep(max(HEAD_START, browser_free_at - time.monotonic()))
    except Stale:
        return
    except GoalprogError as error:
        with top:
            explain(error)

    if frontiers:
        snapshot, turns = frontiers[0].snapshot, None
        left, middle, right = st.columns([5, 10, 3], gap="medium")
        if reply:
            turns = turns_of(snapshot, targets, reply.answer)
            with middle:
                overlay = _overlay(project, frontiers)
                frontier_chart("frontier", project, snapshot, reply.answer, overlay, turns=turns or ())
                _status(project, frontiers, reply)
            with right:
                main_amounts(project, reply.answer)
        with left, st.container(gap="xsmall"):
            wishes(project, snapshot, turns)
    with above:
        header(project, reply.answer if reply else None, results)
    if reply:
        _below(project, reply.answer, frontiers[0].snapshot)


def _below(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    sections: dict[str, list[Callable[[Project, Answer, Snapshot], None]]] = {
        "Schedule": [details],
        "Why": [why.section, remedies.section],
        "Price of time": [pricing.section],
        "Further goals": [further_goals.section],
    }
    tabs = st.tabs(list(sections), key="tab", on_change="rerun", bind="query-params")
    for tab, parts in zip(tabs, sections.values(), strict=True):
        for part in parts if tab.open else ():
            with tab, st.container():
                part(project, answer, snapshot)


def _overlay(project: Project, frontiers: list[Progress]) -> Overlay | None:
    label = shop_label(other_shop_type(project))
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
            st.caption(f"{proofs} Click the frontier to aim there.", help=ZOOM_HINT)
        for failure in {progress.failure for progress in frontiers} - {""}:
            explain(SolverError(f"Refining the frontier stopped early. {failure}"))
    if refining or visitor.is_proving:
        rerun_when(visitor.has_news)
