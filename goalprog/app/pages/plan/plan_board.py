"""The planner's board: what it shows of the open project, and what its moves do to that."""

from dataclasses import replace
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import overruling, risk_section, single_plan
from goalprog.app.pages.plan.at_a_glance import glance_html
from goalprog.app.pages.plan.findings import findings_of
from goalprog.app.pages.plan.shown import Shown, is_compared, other_shop_type
from goalprog.app.parts import board
from goalprog.app.parts.calendar_dialog import edit_calendar
from goalprog.engine.goals.suggestions import aimed_at
from goalprog.engine.goals.turns import Turn, turns_of
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.picture import ZOOM_HINT
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.risk import USUAL_CONFIDENCE
from goalprog.presentation.sentences import (
    bettered_sentence,
    deadline_name,
    plan_proof,
    plant_label,
    snapshot_proof,
    turns_sentence,
)
from goalprog.project import Project
from goalprog.service.keeping import bettered_plan
from goalprog.service.tasks import Progress
from goalprog.whatif.changes import target_shifts
from models.errors import GoalprogError

AIMING_HINT = "Drag the cross, or click the frontier to aim there."


def draw(shown: Shown) -> None:
    """Draw the board for an answer."""
    project, plant = shown.project, state.project().solvable
    if not plant.units.has_tradeoff:
        single_plan.draw(shown, _with_news_of_a_better_plan(shown))
        return
    assert project.targets and plant.targets
    is_explained = st.session_state.get("is_explained", False)
    # The turns are read off the ordinary frontier, which a confidence does not plan against.
    turns = None if project.targets.safety else turns_of(shown.snapshot, project.targets, shown.answer)
    picture = frontier_picture(
        shown.snapshot,
        project.targets,
        shown.answer,
        project.units,
        shown.overlay,
        has_table_steps=has_table_steps(project),
        turns=() if shown.is_what_if else turns or (),
        shows_gap=is_explained,
        baseline=shown.baseline,
        assessment=shown.chances.assessment if shown.chances else None,
        safe_curve=shown.reply.safe_curve,
    )
    before = None
    if shown.is_what_if and shown.overlay:
        shifts = target_shifts(plant, project)
        before = board.Before(shown.overlay.snapshot, plant.units, shifts, shown.overlay.safe_curve)
    scene = board.Scene(
        plant.shop.fingerprint,
        project.shop,
        shown.snapshot,
        project.units,
        plant.targets,
        deadline_name(plant),
        shown.answer,
        _with_news_of_a_better_plan(shown),
        picture,
        before,
        shown.reply.safe_curve,
    )
    is_searching = state.visitor().is_searching
    # With one machine all shop types are the same, and a what-if has a second frontier already.
    can_compare = not shown.is_what_if and (len(plant.shop.machines) > 1 or is_compared())
    extras = board.Extras(
        proof=plan_proof(shown.answer, is_searching),
        explanation=_explanation(shown) if is_explained else "",
        is_searching=is_searching,
        weight_aside=_weight_aside(shown, turns),
        made=glance_html(shown, plant.what_if),
        other_shop_type=other_shop_type(plant) if can_compare else "",
        is_compared=is_compared(),
        findings=findings_of(shown),
    )
    board.draw(scene, MOVES, extras)


def draw_without_answer() -> None:
    """Where the frontier is known and only these targets have no answer, others can still be set."""
    progress = state.visitor().shown_frontier
    plant = state.project()
    if not progress or not plant.targets or not plant.units.has_tradeoff or not _is_for(progress, plant):
        return
    picture = frontier_picture(progress.snapshot, None, None, plant.units, shows_gap=False)
    scene = board.Scene(
        plant.shop.fingerprint,
        plant.shop,
        progress.snapshot,
        plant.units,
        plant.targets,
        deadline_name(plant),
        None,
        [],
        picture,
    )
    board.draw(scene, MOVES, board.Extras())


def _is_for(progress: Progress, plant: Project) -> bool:
    """The frontier that was last shown may be from before an edit, even one that left no plant to plan."""
    try:
        return progress.request.shop.fingerprint == plant.shop.fingerprint
    except GoalprogError:
        return False


def _with_news_of_a_better_plan(shown: Shown) -> list[str]:
    saved = bettered_plan(shown.project, shown.answer)
    if not saved:
        return shown.sentences
    headline, *details = shown.sentences
    return [headline, bettered_sentence(saved, shown.project.units), *details]


def _explanation(shown: Shown) -> str:
    frontier = snapshot_proof(shown.snapshot, shown.project.units)
    return f"{plant_label(shown.project)}. {frontier} {AIMING_HINT} {ZOOM_HINT}"


def _weight_aside(shown: Shown, turns: list[Turn] | None) -> str:
    targets, snapshot = shown.project.targets, shown.snapshot
    assert targets
    if shown.project.shop.orders and len(snapshot.frontier.supported) == 1 and not snapshot.goes_on:
        so_far = "" if snapshot.frontier.status == "optimal" else " so far"
        return f"The frontier is a single plan{so_far}, so the targets have nothing to choose between."
    if targets.has_extreme:
        return "The weight counts when both targets are numbers."
    if targets.must:
        return "A must outweighs the other target."
    return "" if turns is None else turns_sentence(turns, shown.project.units)


def aim_at(income: float, makespan: float) -> None:
    """Set the targets so that a plan with these figures just meets them."""
    income, makespan = aimed_at(income, makespan)
    _end_what_ifs_on_targets()
    _change_targets(income=income, makespan=makespan)


def _end_what_ifs_on_targets() -> None:
    """Such a what-if would move the target on from where it is aimed."""
    what_if = state.project().what_if
    others = tuple(change for change in what_if if not change.kind.endswith("-target"))
    if others != what_if:
        state.change(what_if=others)


def _change_targets(**changes: Any) -> None:
    def moved(project: Project) -> Project:
        return replace(project, targets=project.targets and project.targets.changed(**changes))

    state.move(moved)


MOVES = board.Moves(
    subject=lambda: state.project().name,
    change=_change_targets,
    finish_by=lambda text: state.move(lambda project: project.due(text)),
    actions={
        "aim": _end_what_ifs_on_targets,
        "dates": edit_calendar,
        "sure": lambda: risk_section.set_confidence(USUAL_CONFIDENCE),
        "unsure": lambda: risk_section.set_confidence(None),
        "compare": lambda: st.session_state.update(is_compared=True),
        "alone": lambda: st.session_state.update(is_compared=False),
        "explain": lambda: st.session_state.update(is_explained=True),
        "hide": lambda: st.session_state.update(is_explained=False),
    },
    overrule=overruling.ask,
)
