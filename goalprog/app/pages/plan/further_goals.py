"""Editing the further goals."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.shown import Screen, Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts.binding import choosing, showing
from goalprog.checks import LARGEST_NUMBER, LAST_PRIORITY
from goalprog.engine.goals.further import (
    MOST_GOALS,
    SENSES,
    FurtherGoal,
    subject_label,
    subjects_of,
)
from goalprog.figures import plain
from goalprog.presentation.sentences import goals_sentence
from goalprog.whatif.lateness import names_of_late

PRIORITY_HELP = "Priority 1 is met as far as it can be, then 2, and so on. Equal ones are weighed together."
LATENESS = "lateness:"


def section(screen: Screen, slots: Slots) -> None:
    """Draw a row of fields for each goal, with a slot for how the plan meets it."""
    stored, subjects = state.project().targets, subjects_of(screen.shown.project.shop)
    assert stored

    def add() -> None:
        _splice(len(stored.goals), _first_guess(screen.shown, subjects, stored.priority))

    caption = (
        "A goal may be missed, unlike a limit. Its miss counts as a share of its target, times its weight."
    )
    if any(order.is_promise for order in screen.shown.project.shop.orders):
        caption += " Promises come first, so a goal chooses among the plans with their least total lateness."
    st.caption(caption)
    # In a box of their own, so that the button below keeps its place and with it the focus.
    with st.container():
        for place, goal in enumerate(stored.goals):
            _row(place, goal, subjects, slots)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button(
            "Add a goal",
            key="add_goal",
            icon=":material/add:",
            disabled=len(stored.goals) >= MOST_GOALS,
            on_click=add,
        )
        if stored.goals:
            st.space("stretch")
            binding = showing(
                "priority", stored.priority, lambda number: state.change_targets(priority=number)
            )
            st.number_input(
                "Priority of the income and makespan targets",
                1,
                LAST_PRIORITY,
                help=PRIORITY_HELP,
                width=320,
                **binding,
            )
    slots.add(_summary)


def _first_guess(shown: Shown, subjects: list[str], priority: int) -> FurtherGoal:
    """Return the goal that a new row starts as: the latest order on time, or else an amount as it is now."""
    late = names_of_late(shown.answer)
    if late:
        return FurtherGoal(f"{LATENESS}{late[0]}", "<=", 0.0, priority=priority)
    return FurtherGoal(subjects[0], ">=", float(int(shown.answer.amounts[0])), priority=priority)


def _summary(shown: Shown) -> None:
    answer = shown.answer
    if answer.goals:
        assert shown.project.targets
        st.text(goals_sentence(answer, shown.snapshot, shown.project.targets, shown.project.units))


def _result(goal: FurtherGoal, shown: Shown) -> None:
    assert shown.project.targets
    result = dict(zip(shown.project.targets.goals, shown.answer.goals, strict=True)).get(goal)
    if result:
        figure = shown.project.units.duration if goal.of.startswith(LATENESS) else plain
        verdict = f":red[missed by {figure(result.miss)}]" if result.miss else ":green[met]"
        st.markdown(f"The plan has {figure(result.value)}: **{verdict}**")
    else:
        st.markdown(":orange[No longer in the table, so it is ignored]")


def _splice(place: int, *goals: FurtherGoal) -> None:
    if targets := state.project().targets:
        state.change_targets(goals=(*targets.goals[:place], *goals, *targets.goals[place + 1 :]))


def _write(place: int, field: str, value: Any) -> None:
    if (targets := state.project().targets) and place < len(targets.goals):
        goal = targets.goals[place]
        changes = {field: value}
        if field == "of" and value.startswith(LATENESS) and not goal.of.startswith(LATENESS):
            # Lateness can only be kept down, and an amount would make no sense as its target.
            changes |= {"sense": "<=", "target": 0.0}
        _splice(place, replace(goal, **changes))


def _row(place: int, goal: FurtherGoal, subjects: list[str], slots: Slots) -> None:
    def number(field: str, least: float, most: float, label: str = "", **options: Any) -> None:
        value = type(least)(getattr(goal, field))
        binding = showing(f"goal_{place}_{field}", value, partial(_write, place, field))
        st.number_input(label or field.capitalize(), least, most, width=115, **options, **binding)

    is_lateness = goal.of.startswith(LATENESS)
    with st.container(border=True, horizontal=True, vertical_alignment="bottom", key=f"goal_{place}"):
        for field, label, options, words, width in (
            ("of", "Goal", list(dict.fromkeys([*subjects, goal.of])), subject_label, 270),
            ("sense", "Should be", ["<="] if is_lateness else list(SENSES), SENSES.__getitem__, 120),
        ):
            binding = choosing(
                f"goal_{place}_{field}", options, getattr(goal, field), partial(_write, place, field)
            )
            st.selectbox(label, format_func=words, width=width, **binding)
        unit = state.project().units.times.capitalize() if is_lateness else ""
        number("target", -LARGEST_NUMBER, LARGEST_NUMBER, unit, format="%.12g", step=1.0)
        number("weight", 0.0, LARGEST_NUMBER, format="%g", step=1.0)
        number("priority", 1, LAST_PRIORITY, help=PRIORITY_HELP)
        slots.add(partial(_result, goal))
        st.button(
            "Remove", key=f"goal_{place}_remove", icon=":material/close:", on_click=_splice, args=[place]
        )
