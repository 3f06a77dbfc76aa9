"""Above the board: the plan that the floor is running, and how the plan on the page stands to it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.building import built_once
from goalprog.app.pages.plan.replanning import release_dialogs, update_dialog
from goalprog.app.pages.plan.shown import Screen, Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display, downloads, live, printing
from goalprog.app.parts.clock import browser_time
from goalprog.dates.typed import moment_name
from goalprog.presentation.replanning import moved_sentence, order_sentences, update_notes
from goalprog.project import Project
from goalprog.replanning.release import Release
from goalprog.replanning.update import Update, moment_words
from goalprog.service import running_plan
from goalprog.tables.units import Units

WHAT_IF_FIRST = "Go back to the plant as it is first."


def first_button(screen: Screen | None) -> None:
    """Draw the header's button, which is all that shows of this until a plan is released."""
    project = state.project()
    if screen and not project.released and not project.update and not project.what_if:
        st.button(
            "Release this plan",
            key="first_release",
            type="tertiary",
            icon=":material/task_alt:",
            on_click=_release,
            args=[screen],
        )


def _release(screen: Screen) -> None:
    # It is read first, since a move that arrives with the click must not change what is released.
    shown = screen.shown
    if shown.is_what_if or _is_released(shown):
        live.outdate()
    elif not shown.answer.schedule:
        state.autosave().notice = "This plan takes no machine time, so there is nothing to release."
        live.outdate()
    else:
        state.update(lambda plant: running_plan.releasing(plant, shown.project, shown.answer, browser_time()))


def _is_released(shown: Shown) -> bool:
    """Return whether the plan on the page is the very one that the floor is running."""
    project = state.project()
    if not project.released or not running_plan.is_as_released(project):
        return False
    running = project.released.answer
    return (shown.answer.schedule, shown.answer.quantities) == (running.schedule, running.quantities)


def strip(screen: Screen | None, slots: Slots) -> None:
    """Draw the strip if there is a released plan or an update. `screen` is None if the page has no plan."""
    project = state.project()
    if not project.released and not project.update:
        return
    with st.container(border=True, gap="xsmall", key="released"):
        _heading(project, shows_what_if=bool(screen and project.what_if))
        if running_plan.starts_anew(project):
            _new_start(project)
        elif screen is None:
            _ways_out(project)
        elif not project.what_if:
            slots.add(lambda _: _comparison(screen))


def _heading(project: Project, shows_what_if: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if not project.released:
            # A workshop's copy of a plant has the update, but not the release.
            st.text("This plan goes on from an earlier one.", width="stretch")
            st.button("Plan afresh…", on_click=release_dialogs.ask_before_withdrawing)
            return
        st.markdown(_title(project.released), width="stretch")
        st.button(
            "Update…",
            icon=":material/update:",
            disabled=shows_what_if or running_plan.starts_anew(project),
            help=WHAT_IF_FIRST if shows_what_if else None,
            on_click=update_dialog.ask,
        )
        _menu(project.released)


def _title(release: Release) -> str:
    released_at = moment_name(release.released_at, browser_time().year)
    running = f"The floor is running revision {release.revision}"
    return f":green[:material/task_alt:] **{running}**, released {released_at}"


def _menu(release: Release) -> None:
    with (
        st.popover("Released plan", icon=":material/description:", key="released_menu"),
        st.container(width=300, gap="xsmall"),
    ):
        st.button(
            "Print its sheets",
            icon=":material/print:",
            width="stretch",
            on_click=printing.show_released_sheets,
            args=[release],
        )
        for download in downloads.of_release(release):
            download.button(release.project.name)
        st.button(
            "Withdraw it and plan afresh…",
            icon=":material/restart_alt:",
            type="tertiary",
            on_click=release_dialogs.ask_before_withdrawing,
        )


def _new_start(project: Project) -> None:
    """Draw the choice between a new week and a start that was moved by mistake."""
    assert project.units.calendar and project.released
    start = moment_words(project.units.calendar.start, project.units)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        display.sentence(f"The plant now starts on {start}, after that plan began. Is it a new week?")
        st.button("Plan afresh…", type="primary", on_click=release_dialogs.ask_before_withdrawing)
        st.button("Put the start back", on_click=_change, args=[_with_released_start])


def _change(changing: Callable[[Project], Project]) -> None:
    state.update(changing)


def _with_released_start(project: Project) -> Project:
    calendar, release = project.units.calendar, project.released
    if not calendar or not release or not release.project.units.calendar:
        return project
    calendar = replace(calendar, start=release.project.units.calendar.start)
    return project.with_units(replace(project.units, calendar=calendar))


def _ways_out(project: Project) -> None:
    """Draw what can be taken back when there is no new plan. The page says why there is none."""
    if not project.released:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        display.sentence("It stays as it is, and can be printed. There is no new plan, for the reason below.")
        if running_plan.has_open_update(project):
            st.button("Discard the update", on_click=release_dialogs.discard)
        if not running_plan.has_released_data(project):
            st.button(
                "Put the shop data back",
                help="As it was at the release. Undo, under Shop data, brings your edits back.",
                on_click=_change,
                args=[running_plan.with_released_data],
            )


def _comparison(screen: Screen) -> None:
    shown, project = screen.shown, state.project()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="comparison"):
        if _is_released(shown):
            display.sentence("It is the plan below. When the week goes differently, press Update.")
            return
        text, has_moves = built_once(
            "comparison",
            shown.project,
            shown.answer,
            lambda: _difference(project, shown),
            choice=(project.update, project.released, project.targets),
        )
        display.sentence(text)
        if has_moves:
            st.button("What moved", type="tertiary", icon=":material/list:", on_click=_moves, args=[screen])
        st.button("Release this plan", type="primary", on_click=_release, args=[screen])
        if running_plan.has_open_update(project):
            st.button("Discard the update", on_click=release_dialogs.discard)


def _moves(screen: Screen) -> None:
    release_dialogs.show_moves(screen.shown)


def _difference(project: Project, shown: Shown) -> tuple[str, bool]:
    """Return what to say of a plan that is not the released one, and whether it has a list of moves."""
    if project.update:
        plan = shown.project.stated(shown.answer)
        sentences = [
            f"New plan {_from_now(project.update, project.units)}: {_as_clause(moved_sentence(plan.moved))}",
            *order_sentences(project.update, plan, project.units),
            *update_notes(project.update, project.units),
        ]
        return " ".join(sentences), bool(plan.moved)
    assert project.released
    running, units = project.released.answer, project.released.project.units
    if shown.answer.schedule == running.schedule and project.units == units:
        return "The shop data has changed since. The plan below still has the same schedule.", False
    other = "The plan below is another, and"
    if running_plan.has_released_data(project) and shown.project.targets == project.released.project.targets:
        other = "The search has since found the plan below, which"
    achievement = units.achievement(running.income, running.makespan)
    return (
        f"It {achievement}. {other} takes nothing as begun. To keep what has begun, press Update.",
        False,
    )


def _from_now(update: Update, units: Units) -> str:
    return f"{'from' if units.calendar else 'after'} {moment_words(update.now, units)}"


def _as_clause(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
