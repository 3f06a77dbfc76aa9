"""Setting up a sweep of one input, or a ranking of all."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.what_ifs import findings
from goalprog.app.parts import asking, dialogs, live
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.waiting import explain
from goalprog.checks import LARGEST_NUMBER
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.further import per_unit_of
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.figures import plain
from goalprog.presentation.sentences import deadline_name
from goalprog.project import Project
from goalprog.service.workers import Stale
from goalprog.tables.columns import MOST_MACHINES
from goalprog.whatif.levers import Lever, levers_of
from goalprog.whatif.studies import tornado_settings
from goalprog.whatif.sweeps import evenly
from models.errors import GoalprogError

MOST_POINTS = 200


def one_input() -> None:
    _section(_range_controls)


def all_inputs() -> None:
    _section(_tornado_controls)


def _section(controls: Callable[[Project, Answer], Lever | None]) -> None:
    try:
        project, answer = _present()
    except Stale:
        return
    except GoalprogError as error:
        explain(error)
        return
    left, right = st.columns([5, 13], gap="medium")
    with left, st.container(border=True):
        lever = controls(project, answer)
    with right:
        live.run(partial(findings.show, project, lever))


def _present() -> tuple[Project, Answer]:
    project, visitor = state.project(), state.visitor()
    [progress] = asking.frontiers([(project, state.frontier_request())])
    targets = project.solvable.targets or opening_targets(progress.snapshot)
    if not project.targets:
        state.change(targets=targets)
    answer = visitor.reply(progress, targets, proves=False).answer
    return replace(project.bare, targets=targets, what_if=()), answer


def _remembered(name: str, default: object) -> Any:
    """Widgets forget their values when the page is left."""
    return st.session_state.setdefault("sweep_choices", {}).get(name, default)


def _remember(name: str) -> Callable[[Any], None]:
    return lambda value: st.session_state.sweep_choices.update({name: value})


def _range_controls(project: Project, answer: Answer) -> Lever:
    levers = levers_of(project)
    last = next((it.lever for it in reversed(findings.kept(project)) if it.lever), None)
    lever = chosen if (chosen := _remembered("lever", last)) in levers else levers[0]
    st.selectbox(
        "Input",
        format_func=lambda it: it.label(project.units),
        **choosing("sweep_lever", levers, lever, _remember("lever")),
    )
    now = lever.value(project)
    caption = f"It is {plain(now, 6)} now." if math.isfinite(now) else "It has no limit now."
    if lever.kind == "makespan-target" and project.deadline:
        caption = f"It is {plain(now, 6)} working {project.units.times} now: {deadline_name(project)}."
    st.caption(caption)
    ends = []
    least, most = (1, MOST_MACHINES) if lever.is_whole else (-LARGEST_NUMBER, LARGEST_NUMBER)
    for column, label, default in zip(
        st.columns(2), ("From", "To"), _usual_range(project, answer, lever), strict=True
    ):
        name = f"{label}_{hash((project.name, lever))}"
        ends.append(_remembered(name, default))
        column.number_input(
            label,
            least,
            most,
            format="%d" if lever.is_whole else "%.12g",
            step=1 if lever.is_whole else 1.0,
            **showing(name, ends[-1], _remember(name)),
        )
    points = MOST_MACHINES if lever.is_whole else _remembered("points", 21)
    if not lever.is_whole:
        st.slider("Points", 2, MOST_POINTS, **showing("sweep_points", points, _remember("points")))
    if dialogs.pressed("Run the sweep", type="primary", width="stretch"):
        findings.start(project, answer, evenly(lever, ends[0], ends[1], points))
    return lever


def _usual_range(project: Project, answer: Answer, lever: Lever) -> tuple[float, float]:
    assert project.targets
    now = lever.value(replace(project, targets=project.targets.pinned_to(answer.income, answer.makespan)))
    if lever.kind.endswith("weight"):
        return 0.0, 5.0 * (now or 1)
    if lever.is_whole:
        return max(1, int(now) - 2), min(MOST_MACHINES, int(now) + 3)
    if lever.kind == "setups":
        return 0.0, 150.0
    if lever.kind in ("cost", "setup cost") and not now:
        return 0.0, 100.0
    if 0 < abs(now) < math.inf:
        return float(f"{now - abs(now) / 2:.3g}"), float(f"{now + abs(now) / 2:.3g}")
    subject = f"{lever.kind if lever.kind in ('use', 'time') else 'product'}:{lever.name}"
    used = abs(per_unit_of(project.shop, subject) @ answer.amounts) if lever.name else 0
    return 0.0, float(f"{1.5 * used or 100:.2g}")


def _tornado_controls(project: Project, answer: Answer) -> None:
    percent = _remembered("percent", 10)
    st.slider(
        "Move each input down and up by",
        1,
        50,
        format="%d%%",
        **showing("sweep_percent", percent, _remember("percent")),
    )
    if dialogs.pressed("Rank the inputs", type="primary", width="stretch"):
        findings.start(project, answer, tornado_settings(project, answer, percent / 100), percent)
