"""The first page: targets in, the closest plan and the frontier out."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import further_goals, pricing, remedies, what_if, why
from goalprog.app.pages.plan.details import details, main_amounts
from goalprog.app.pages.plan.header import header
from goalprog.app.pages.plan.wishes import is_overlaid, other_shop_type, wishes
from goalprog.app.parts import display
from goalprog.app.parts.downloads import of_plan
from goalprog.app.parts.frontier_chart import clicks, frontier_chart, move_marks, send_marks
from goalprog.app.parts.waiting import explain, follow_the_search
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.replies import Reply
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.engine.goals.turns import turns_of
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.marks import Overlay
from goalprog.presentation.charts.picture import ZOOM_HINT
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.sentences import plan_proof, plan_sentences, shop_label, snapshot_proof
from goalprog.presentation.what_if import what_if_sentences
from goalprog.project import Project
from goalprog.service.tasks import FrontierRequest, Progress
from goalprog.service.workers import Stale
from models.errors import GoalprogError, SolverError

# The browser paints what arrives together in one go, so the answer is sent a moment ahead.
HEAD_START = 0.12
# It is busy for this long after a request, so a quick answer needs a longer start.
BROWSER_BUSY = 0.2


@dataclass(frozen=True)
class _Shown:
    """The plant, or the what-if that is being tried on it."""

    project: Project
    # Its own comes first.
    frontiers: list[Progress]
    reply: Reply
    sentences: list[str]
    overlay: Overlay | None = None


def plan_page() -> None:
    """Laid out top down, but filled answer first: each element sent before it would delay it."""
    browser_free_at = time.monotonic() + BROWSER_BUSY
    above, changes, top = st.container(), st.container(), st.container(key="answer", gap=None)
    shown, trouble = None, ""
    try:
        with top:
            try:
                shown = _what_if() if state.project().what_if and state.project().targets else None
            except GoalprogError as error:
                trouble = str(error)
            shown = shown or _as_it_is()
            display.headline(*shown.sentences)
            project, snapshot, answer = shown.project, shown.frontiers[0].snapshot, shown.reply.answer
            assert project.targets
            turns = turns_of(snapshot, project.targets, answer)
            picture = frontier_picture(
                snapshot,
                project.targets,
                answer,
                project.units,
                shown.overlay,
                clicks(),
                has_table_steps=has_table_steps(project),
                turns=() if state.project().what_if else turns or (),
            )
            picture = send_marks("frontier", picture)
        time.sleep(max(HEAD_START, browser_free_at - time.monotonic()))
    except Stale:
        return
    except GoalprogError as error:
        with top:
            explain(error)
        with above:
            header(state.project(), None, [])
        _targets_alone()
        return

    left, middle, right = st.columns([5, 9, 4] if state.project().what_if else [5, 10, 3], gap="medium")
    with middle:
        frontier_chart("frontier", picture, state.project().shop.fingerprint)
        _status(shown)
    with right:
        main_amounts(project, answer, shown.overlay.plan if shown.overlay else None)
    with left, st.container(gap="xsmall"):
        wishes(state.project().solvable, snapshot, turns)
    with changes:
        what_if.strip(trouble)
    with above:
        header(project, answer, of_plan(project, shown.frontiers[0].request, answer))
    _below(project, answer, snapshot)
    move_marks()


def _frontiers(requests: list[FrontierRequest]) -> list[Progress]:
    visitor = state.visitor()
    with (
        st.container(),
        nullcontext() if visitor.knows(requests) else st.spinner("Working out the frontier…"),
    ):
        return visitor.frontiers(requests)


def _as_it_is() -> _Shown:
    request, other = state.frontier_request(), other_shop_type(state.project())
    frontiers = _frontiers([request, replace(request, shop_type=other)] if is_overlaid() else [request])
    snapshot = frontiers[0].snapshot
    if not state.project().targets:
        state.change(targets=opening_targets(snapshot))
    project = state.project().solvable
    assert project.targets
    reply = state.visitor().reply(frontiers[0], project.targets)
    sentences = plan_sentences(reply.answer, reply.reach, snapshot, project.targets, project.units)
    overlay = Overlay(shop_label(other), frontiers[1].snapshot) if frontiers[1:] else None
    return _Shown(project, frontiers, reply, sentences, overlay)


def _what_if() -> _Shown:
    project, request = state.project().solvable, state.frontier_request()
    trial = what_if.tried(project)
    assert project.targets and trial.targets
    before, after = _frontiers([request, FrontierRequest.of(trial, request.horizon)])
    old, new = state.visitor().replies([(before, project.targets), (after, trial.targets)])
    overlay = Overlay("As it is", before.snapshot, old.answer)
    return _Shown(
        trial,
        [after, before],
        new,
        what_if_sentences(project, old, trial, new, state.visitor().is_searching),
        overlay,
    )


def _targets_alone() -> None:
    """Where the frontier is known and only these targets have no answer, others can still be set."""
    if state.project().targets and (progress := state.visitor().shown_frontier):
        with st.container(gap="xsmall", width=320):
            wishes(state.project().solvable, progress.snapshot, None)


def _below(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    sections: dict[str, list[Callable[[Project, Answer, Snapshot], None]]] = {
        "Schedule": [details],
        "Why": [why.section, remedies.section, why.every_limit],
        "Price of time": [pricing.section],
        "Further goals": [further_goals.section],
    }
    tabs = st.tabs(list(sections), key="tab", on_change="rerun", bind="query-params")
    for tab, parts in zip(tabs, sections.values(), strict=True):
        for part in parts if tab.open else ():
            with tab, st.container():
                part(project, answer, snapshot)


def _status(shown: _Shown) -> None:
    visitor, frontiers = state.visitor(), shown.frontiers
    drawn = display.literal(snapshot_proof(frontiers[0].snapshot, shown.project.units))
    proofs = f"{plan_proof(shown.reply.answer)} {drawn}"

    def draw() -> None:
        if not all(progress.finished for progress in frontiers):
            st.progress(visitor.share_done, f":small[Refining the frontier. {proofs}]")
        elif visitor.is_proving:
            st.caption(f":material/hourglass_top: Checking for a better plan. {proofs}")
        else:
            st.caption(f"{proofs} Click the frontier to aim there.", help=ZOOM_HINT)

    with st.container(key="status", gap="xsmall"):
        follow_the_search(draw)
    for failure in {progress.failure for progress in frontiers} - {""}:
        explain(SolverError(f"Refining the frontier stopped early. {failure}"))
