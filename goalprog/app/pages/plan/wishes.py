"""Beside the chart: the targets, their weight, and the rarer settings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.calendar_dialog import edit_calendar
from goalprog.app.parts.targets import TargetControls
from goalprog.checks import LARGEST_NUMBER
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.suggestions import beyond_reach, spans_of
from goalprog.engine.goals.targets import Criterion, Targets
from goalprog.engine.goals.turns import Turn
from goalprog.presentation.sentences import METHODS, SCALES, deadline_name, turns_sentence
from goalprog.project import Project

SETTINGS_HEIGHT = 310


def other_shop_type(project: Project) -> str:
    if project.shop_type != "open":
        return "open"
    return "job" if project.draft.has_routes else "flow"


def is_overlaid() -> bool:
    return st.session_state.get("is_overlaid", False)


def wishes(project: Project, snapshot: Snapshot, turns: Sequence[Turn] | None) -> None:
    """`turns` is None where the plan does not jump with the weight."""
    targets, units = project.targets, project.units
    assert targets
    controls = TargetControls(
        targets, spans_of(snapshot), units, state.change_targets, deadline_name(project), _set_finish
    )
    with st.container(border=True, gap="xsmall"):
        controls.income()
        with _must_line("income", targets):
            st.button("As much as possible", type="tertiary", on_click=_want_most, args=[snapshot])
    with st.container(border=True, gap="xsmall"):
        controls.makespan()
        with _must_line("makespan", targets):
            label = "Working hours" if units.calendar else "Use dates"
            st.button(label, icon=":material/calendar_month:", type="tertiary", on_click=edit_calendar)
    with st.container(border=True, gap="xxsmall", key="weight_box"):
        controls.weight()
        if targets.must:
            st.caption("A must outweighs the other target.")
        elif turns is not None:
            st.caption(display.literal(turns_sentence(turns, units)))
    menu = st.popover(
        "More settings", icon=":material/tune:", type="tertiary", key="settings", on_change="rerun"
    )
    # In a closed menu, widgets would not hear of changes, and would go on sending their old values.
    if menu.open:
        with menu:
            _settings(project, targets)
    else:
        # The menu picks the side to open on before it is filled.
        menu.space(SETTINGS_HEIGHT)


def _set_finish(text: str) -> None:
    due = state.project().due(text)
    state.change(targets=due.targets, finish=due.finish)


def _want_most(snapshot: Snapshot) -> None:
    state.change_targets(income=beyond_reach(snapshot))
    _set_must("makespan", True)


def _set_must(name: Criterion, is_must: bool) -> None:
    if not (targets := state.project().targets):
        return
    if not targets.must:
        st.session_state.method_before = targets.method
    method = "lexicographic" if is_must else st.session_state.get("method_before", "weighted")
    # A target without weight would not come first.
    weights = (
        {}
        if targets.income_weight and targets.makespan_weight
        else {"income_weight": 1.0, "makespan_weight": 1.0}
    )
    state.change_targets(method=method, first=name if is_must else "income", **weights)


def _must_line(name: Criterion, targets: Targets) -> st.delta_generator.DeltaGenerator:
    line = st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center")
    line.checkbox("Must", **showing(f"must_{name}", targets.must == name, partial(_set_must, name)))
    return line


def _write(field: str, value: object) -> None:
    state.change_targets(**{field: value})


def _settings(project: Project, targets: Targets) -> None:
    shown = replace(targets, method="weighted") if targets.must else targets
    st.radio(
        "When both targets can't be met",
        format_func=lambda method: METHODS[method][0],
        captions=[caption for _, caption in METHODS.values()],
        disabled=bool(targets.must),
        help="These are weighted and min-max goal programming. A must is lexicographic.",
        **choosing("method", list(METHODS), shown.method, partial(_write, "method")),
    )
    st.radio(
        "Measure a miss as a share of",
        format_func=SCALES.__getitem__,
        horizontal=True,
        help="Money and time can be weighed against each other only as shares. "
        "The range runs from the quickest plan to the richest.",
        **choosing("scale", list(SCALES), targets.scale, partial(_write, "scale")),
    )
    with st.container(horizontal=True):
        for field in (f"{name}_weight" for name in get_args(Criterion)):
            binding = showing(field, float(getattr(targets, field)), partial(_write, field))
            label = field.replace("_", " ").capitalize()
            st.number_input(label, 0.0, LARGEST_NUMBER, step=0.5, format="%g", width=150, **binding)
    st.toggle(
        f"Compare with {other_shop_type(project)} shop",
        **showing("overlay", is_overlaid(), lambda on: st.session_state.update(is_overlaid=on)),
    )
