"""Pinned scenarios side by side."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import asking, display, live
from goalprog.app.parts.binding import showing
from goalprog.app.parts.pinning import what_if_as_scenario
from goalprog.app.parts.waiting import explain, follow_the_search
from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.presentation.charts.comparison import COLOURS, comparison_picture
from goalprog.presentation.comparison import input_differences, with_differences
from goalprog.presentation.sentences import bettered_sentence
from goalprog.project import LONGEST_PLANT_NAME, Change, Project
from goalprog.service.keeping import bettered_plan
from goalprog.service.tasks import FrontierRequest
from goalprog.service.workers import Stale
from goalprog.tables.draft import free_name
from goalprog.whatif import scenarios
from goalprog.whatif.solved_scenarios import solved_as
from models.errors import GoalprogError, InputError

MOST_COMPARED = len(COLOURS)


def section(what_if: Sequence[Change]) -> None:
    """Draw the scenarios, beside the plant as it is and its open what-if where those are not pinned."""
    project = state.project()
    pinned_as = scenarios.pinned_as(project)
    names = [scenario.name for scenario in project.scenarios]
    tried = what_if_as_scenario(project) if what_if else None
    now = []
    if not pinned_as:
        name = free_name(scenarios.AS_IT_IS if tried else "Now", names)
        now.append(replace(project, name=name, scenarios=(), what_if=()))
    if tried and not scenarios.pinned_as(project, tried):
        now.append(replace(tried, name=free_name(tried.name, names)))
    room = MOST_COMPARED - len(now)
    chosen = [name for name in st.session_state.get("compared", names) if name in names][-room:]
    left, right = st.columns([5, 13], gap="medium")
    with left:
        _pin(project, tried)
        for name in names:
            _scenario(name, chosen, has_room=len(chosen) < room, is_present=name == pinned_as and not tried)
    with right:
        compared = [scenario for scenario in project.scenarios if scenario.name in chosen] + now
        if project.units.has_tradeoff:
            st.subheader("Frontiers and closest plans", anchor=False)
        if len(compared) < 2:
            st.info(
                "Try a what-if on the Plan page and keep it as a scenario. "
                "Or pin the plant as it is, change its data or targets, and see the two side by side here."
            )
        live.run(partial(_comparison_or_failure, compared, project))


def _comparison_or_failure(compared: list[Project], project: Project) -> None:
    try:
        _comparison(compared, project)
    except Stale:
        return
    except GoalprogError as error:
        explain(error)


def _pin(project: Project, tried: Project | None) -> None:
    """Draw the form that pins the open what-if, or without one the plant as it is."""

    def pinning(now: Project) -> Project:
        name = st.session_state.pin_name.strip()
        if not tried:
            return scenarios.pinning(now, name)
        newest = what_if_as_scenario(now)
        return scenarios.keeping_what_if(now, replace(newest, name=name or newest.name))

    def pin() -> None:
        count = len(state.project().scenarios)
        if state.update(pinning):
            for scenario in state.project().scenarios[count:]:
                _show(scenario.name, True)

    is_pinned = bool(scenarios.pinned_as(project, tried))
    with st.form("pin", clear_on_submit=True):
        st.text_input(
            "**Pin this what-if**" if tried else "**Pin the present state**",
            key="pin_name",
            placeholder=tried.name if tried else "Name of the scenario",
            max_chars=LONGEST_PLANT_NAME,
            disabled=is_pinned,
        )
        st.form_submit_button(
            "Pinned" if is_pinned else "Pin", icon=":material/keep:", disabled=is_pinned, on_click=pin
        )


def _restoring(project: Project, name: str) -> Project:
    """Return the project in a scenario's state. That ends the open what-if, which is pinned if it fits."""
    tried = None
    with suppress(InputError):
        tried = what_if_as_scenario(project) if project.what_if else None
    return scenarios.restoring(scenarios.keeping_what_if(project, tried) if tried else project, name)


def _show(name: str, is_shown: bool) -> None:
    names = st.session_state.get("compared", [scenario.name for scenario in state.project().scenarios])
    st.session_state.compared = [other for other in names if other != name] + ([name] if is_shown else [])


def _act(action: Callable[[Project, str], Project], name: str) -> None:
    if state.update(lambda now: action(now, name)) and action is _restoring:
        # Undo would bring back the earlier table, but not the targets that went with it.
        state.forget_history()


def _scenario(name: str, chosen: list[str], has_room: bool, is_present: bool) -> None:
    def rename(new_name: str) -> None:
        place = [scenario.name for scenario in state.project().scenarios].index(name)
        state.update(lambda now: scenarios.renaming(now, name, new_name))
        _show(state.project().scenarios[place].name, name in chosen)

    def tick(is_shown: bool) -> None:
        st.session_state.compared = chosen
        _show(name, is_shown)

    key = f"scenario_{hash(name)}"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.checkbox(
            "Compare this scenario",
            label_visibility="collapsed",
            disabled=name not in chosen and not has_room,
            **showing(f"{key}_shown", name in chosen, tick),
        )
        st.text_input("Scenario name", label_visibility="collapsed", **showing(f"{key}_name", name, rename))
        with st.popover("", icon=":material/more_vert:", key=f"{key}_menu", help="Restore or delete"):
            for label, icon, action in (
                ("Restore", "history", _restoring),
                ("Delete", "delete", scenarios.without),
            ):
                st.button(
                    label,
                    key=f"{key}_{label}",
                    icon=f":material/{icon}:",
                    type="tertiary",
                    disabled=label == "Restore" and is_present,
                    on_click=_act,
                    args=[action, name],
                )


def _solved(compared: list[Project]) -> dict[int, tuple[Project, Frontier, Answer]]:
    """Return the scenarios that can be planned, by their places. The plant as it is now may come last."""
    plant = state.project()
    # The page's copies are from before the plans that its live part has kept since.
    newest = {scenario.name: scenario for scenario in plant.scenarios}
    requests = {}
    projects = {}
    with st.container():
        for place, scenario in enumerate(compared):
            project = newest.get(scenario.name) or replace(scenario, kept_answers=plant.kept_answers)
            try:
                request = FrontierRequest.of(project)
                [progress] = asking.frontiers([(project, request)])
            except GoalprogError as error:
                display.problem("A scenario cannot be planned", f"{scenario.name}: {error}")
                continue
            requests[place] = request
            projects[place] = replace(
                project,
                targets=project.solvable.targets or opening_targets(progress.request.shop, progress.snapshot),
            )
    frontiers = state.visitor().frontiers(list(requests.values()))
    asked = list(zip(projects.values(), frontiers, strict=True))

    solved = {}
    for place, (project, progress), reply in zip(projects, asked, asking.replies(asked), strict=True):
        if project.name in newest:
            asking.keep_for_scenario(project, reply)
        else:
            asking.keep(progress, [(project, reply)])
        solved[place] = solved_as(project, progress.snapshot, reply)
    return solved


def _announce_better_plans(solved: Iterable[tuple[Project, Frontier, Answer]]) -> None:
    for project, _, answer in solved:
        saved = bettered_plan(project, answer)
        if saved:
            st.text(f"{project.name}: {bettered_sentence(saved, project.units)}")


def _comparison(compared: list[Project], project: Project) -> None:
    solved = _solved(compared)
    if any(scenario.units.has_tradeoff for scenario, _, _ in solved.values()):
        picture = comparison_picture(list(solved.values()), project.units)
        display.chart(picture, "comparison", height=370, alt="Each scenario's frontier and closest plan")
    with st.container():
        _announce_better_plans(solved.values())
        if state.visitor().is_searching:
            st.caption(":material/hourglass_top: Still looking for better plans.")
        follow_the_search()
    if len(compared) > 1:
        headings = ["", *(scenario.name for scenario in compared)]
        answers = [solved[place][2] if place in solved else None for place in range(len(compared))]
        for title, key_name, table in (
            ("The plans", "plans", with_differences(headings, compared, answers)),
            ("What differs in the inputs", "inputs", (headings, input_differences(compared))),
        ):
            st.subheader(title, anchor=False)
            with st.container(key=key_name):
                display.text_table(*table, title)
