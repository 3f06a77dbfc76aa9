"""The Sweep page: vary one input over a range, or rank them all."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.waiting import explain, rerun_when
from goalprog.checks import LARGEST_NUMBER
from goalprog.figures import percent_at_most, plain
from goalprog.goals.closest import Answer
from goalprog.goals.further import per_unit_of
from goalprog.goals.suggestions import opening_targets
from goalprog.goals.targets import Criterion
from goalprog.presentation.charts.sweep import sweep_picture
from goalprog.presentation.charts.tornado import tornado_picture
from goalprog.presentation.exports import csv_text
from goalprog.project import Project
from goalprog.service.sweeping import Run
from goalprog.service.workers import Stale
from goalprog.table.columns import MOST_MACHINES
from goalprog.whatif.levers import Lever, levers_of
from goalprog.whatif.sweeps import MOST_INPUTS, Setting, evenly, for_best_income, sweep_rows, tornado_settings
from models.errors import GoalprogError, listing

SECONDS_PER_POINT = 2.0
MOST_POINTS = 200
MODES = ("Vary one input", "Rank all inputs")


def sweep_page() -> None:
    try:
        project, answer = _present()
    except Stale:
        return
    except GoalprogError as error:
        explain(error)
        return
    left, right = st.columns([5, 13], gap="medium")
    with left:
        display.title("Sweep", project.name)
        mode = _remembered("mode", MODES[0])
        st.segmented_control(
            "Kind of sweep",
            MODES,
            required=True,
            label_visibility="collapsed",
            width="stretch",
            **showing("sweep_mode", mode, _remember("mode"), "default"),
        )
        with st.container(border=True):
            (_range_controls if mode == MODES[0] else _tornado_controls)(project, answer)
    with right:
        run = st.session_state.get("sweep_run")
        if run and (st.session_state.sweep_origin[1] is None) == (mode == MODES[0]):
            _results(run, project)
        else:
            st.info("See how the closest plan moves with one input, or rank all inputs by their effect.")


def _present() -> tuple[Project, Answer]:
    project, visitor = state.project(), state.visitor()
    [progress] = visitor.frontiers([state.frontier_request()])
    targets = project.solvable.targets or opening_targets(progress.snapshot)
    return replace(project, targets=targets, scenarios=()), visitor.reply(progress, targets).answer


def _remembered(name: str, default: object) -> Any:
    """Widgets forget their values when the page is left."""
    return st.session_state.setdefault("sweep_choices", {}).get(name, default)


def _remember(name: str) -> Callable[[Any], None]:
    return lambda value: st.session_state.sweep_choices.update({name: value})


def _start(source: Project, project: Project, settings: list[Setting], percent: float | None = None) -> None:
    if run := st.session_state.get("sweep_run"):
        run.cancel()
    st.session_state.sweep_run = Run(server.planner().studies, project, settings, SECONDS_PER_POINT)
    st.session_state.sweep_origin = source, percent


def _range_controls(project: Project, answer: Answer) -> None:
    levers = levers_of(project)
    lever = chosen if (chosen := _remembered("lever", None)) in levers else levers[0]
    st.selectbox(
        "Input",
        format_func=lambda it: it.label(project.units),
        **choosing("sweep_lever", levers, lever, _remember("lever")),
    )
    now = lever.value(project)
    st.caption(f"It is {plain(now, 6)} now." if math.isfinite(now) else "It has no limit now.")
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
    if st.button("Run the sweep", type="primary", width="stretch"):
        _start(project, project, evenly(lever, ends[0], ends[1], points))


def _usual_range(project: Project, answer: Answer, lever: Lever) -> tuple[float, float]:
    now = lever.value(project)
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
    if st.button("Rank the inputs", type="primary", width="stretch"):
        _start(project, for_best_income(project), tornado_settings(project, answer, percent / 100), percent)


def _results(run: Run, project: Project) -> None:
    source, percent = st.session_state.sweep_origin
    is_running, done, count = run.is_running, run.done, len(run.settings)
    with st.container(
        horizontal=True, vertical_alignment="center", key="sweep_status", height=48, border=False
    ):
        if is_running:
            st.progress(len(done) / count, f"{len(done)} of {count} points")
            st.button("Cancel", on_click=run.cancel)
        else:
            gap = max((trial.answer.gap for trial in done if trial.answer), default=0)
            st.text(
                (
                    f"All {count} points are done."
                    if len(done) == count
                    else f"Cancelled after {len(done)} of {count} points."
                )
                + (f" A plan may be up to {percent_at_most(gap)} from the best." if gap > 1e-4 else "")
                + (" The plant or its targets have changed since." if source != project else ""),
                width="stretch",
            )
            if percent is None and done:
                table = csv_text(sweep_rows(done, project.units))
                st.download_button(
                    "Download CSV",
                    table.encode("utf-8-sig"),
                    "sweep.csv",
                    "text/csv",
                    icon=":material/download:",
                    on_click="ignore",
                )
    with st.container():
        if percent is None:
            for outcome in get_args(Criterion):
                picture = sweep_picture(run.project, run.settings[0][0], done, outcome)
                display.chart(
                    picture, f"sweep_{outcome}", height=290, alt=f"The closest plan's {outcome} at each value"
                )
        else:
            _tornado(run, percent)
        if failures := [
            f"{it.setting[0].label(source.units)} at {plain(it.setting[1], 6)}: {it.message}"
            for it in done
            if not it.answer
        ]:
            display.problem(f"{len(failures)} of the points failed", listing(failures))
    if is_running:
        rerun_when(lambda: not run.is_running or len(run.done) > len(done))


def _tornado(run: Run, percent: float) -> None:
    base, *trials = run.trials
    if not (base and base.answer and run.project.targets):
        return
    within = run.project.units.within(run.project.targets.makespan)
    if base.answer.makespan_overrun:
        st.info(f"No plan finishes {within}, so there is no income to compare. Allow a longer makespan.")
    elif done := [trial for trial in trials if trial]:
        st.subheader(f"What moves the best income {within}", anchor=False)
        picture = tornado_picture(run.project, base.answer.income, done, percent)
        display.chart(
            picture,
            "tornado",
            height=110 + 17 * len(picture.tables["bars"]),
            alt="The inputs, ranked by their effect",
        )
        caption = "The largest effects, each with the other inputs as they are."
        if len({lever for lever, _ in run.settings[1:]}) == MOST_INPUTS:
            caption += f" Only the {MOST_INPUTS} inputs nearest to this plan were tried."
        st.caption(caption)
