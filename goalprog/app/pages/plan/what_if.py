"""Trying changes on the Plan page. The plant's data is not touched."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import costs
from goalprog.app.pages.plan.hour_forms import changing_hours, putting_a_machine_down
from goalprog.app.pages.plan.order_forms import adding_an_order, changing_an_order
from goalprog.app.parts import dialogs, display
from goalprog.app.parts.downloads import PlanOnPage
from goalprog.app.parts.pinning import what_if_as_scenario
from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.project import Change, Project
from goalprog.reading.typed_changes import typed_change
from goalprog.whatif import scenarios
from goalprog.whatif.bottlenecks import suggestions
from goalprog.whatif.changes import changed, changes_calendar, dated, words_for
from goalprog.whatif.costs import costable
from goalprog.whatif.hour_offers import hour_suggestions
from goalprog.whatif.levers import levers_with_effect
from goalprog.whatif.overruling import is_overruling
from models.errors import InputError

_NO_PLAN = "There is no plan"
# Draws a form, and returns its changes once it is sent.
_Form = Callable[[Project], list[Change]]


def ask(newest: Callable[[], PlanOnPage]) -> None:
    """Open the dialog. Its offers are for the plan that it first shows, and hold still after that."""
    dialogs.show(partial(_dialog, cache(newest)))


@st.dialog("What if…", width="medium", on_dismiss=dialogs.close)
def _dialog(on_page: Callable[[], PlanOnPage]) -> None:
    project, _, plan = on_page()
    offers = [*suggestions(project, plan), *hour_suggestions(project, plan)]
    with st.container(horizontal=True, gap="xsmall"):
        for change in offers:
            if dialogs.pressed(display.literal(words_for(change, project.units))):
                _try(project, change)
    form = _chosen_form(project, plan)
    try:
        changes = form(project)
        if changes:
            changed(project, changes).run  # noqa: B018
    except InputError as error:
        st.error(display.literal(str(error)))
        return
    if changes:
        _try(project, *changes)


def _chosen_form(project: Project, plan: Plan) -> _Form:
    """Offer the forms that the plant has a use for, and return the one to draw."""
    forms: dict[str, _Form] = {}
    if project.shop.orders:
        forms["Change an order"] = changing_an_order
    if "orders" in project.draft.tables:
        forms["Add an order"] = adding_an_order
    default = next(iter(forms), "Any input")
    if project.draft.hours_in_use:
        forms["Machine down"] = partial(putting_a_machine_down, plan=plan)
        if project.units.calendar:
            forms["Hours"] = partial(changing_hours, plan=plan)
    if default in forms:
        forms["Other input"] = _changing_an_input
    else:
        forms = {default: _changing_an_input, **forms}
    return forms[st.segmented_control("**Or**", forms, default=default, required=True)]


def _changing_an_input(project: Project) -> list[Change]:
    """Draw the form, and return its change once it is sent. Raises InputError if it cannot be read."""
    levers = [
        lever
        for lever in levers_with_effect(project)
        if not (lever.kind.endswith("-weight") or lever.is_on_order or lever.is_about_hours)
    ]
    lever = st.selectbox("Input", levers, format_func=lambda it: it.label(project.units).removesuffix(" (%)"))
    label = "By"
    if not lever.is_in_percent:
        now = lever.value(project)
        label = f"By (it is {plain(now, 6) if math.isfinite(now) else 'unlimited'} now)"
    with st.form("own_change", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        text = st.text_input(label, key="change_by", placeholder="+10%, -20, or =100 for a new value")
        is_sent = dialogs.pressed("Try it", st.form_submit_button, type="primary")
    return [typed_change(lever, text)] if is_sent else []


def _try(project: Project, *changes: Change) -> None:
    state.try_changes([dated(change, project.units) for change in changes])
    dialogs.close()
    st.rerun()


def strip(trouble: str, can_keep: bool = True) -> None:
    """Draw the changes of the open what-if, and the `trouble` that leaves it without an answer, if any."""
    project = state.project()
    if not project.what_if:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="what_if"):
        st.markdown("**What if**", width="content")
        for place, change in enumerate(project.what_if):
            st.button(
                display.literal(words_for(change, project.units)),
                key=f"change_{place}",
                icon=":material/close:",
                icon_position="right",
                on_click=partial(
                    state.change, what_if=(*project.what_if[:place], *project.what_if[place + 1 :])
                ),
            )
        if not trouble:
            costs.button(costable(project, project.what_if), "what_if_costs")
        st.space("stretch")
        if can_keep:
            st.button(
                "Keep as a scenario",
                type="tertiary",
                icon=":material/keep:",
                disabled=bool(trouble),
                on_click=_keep,
            )
        st.button(
            "Back to the plant as it is",
            type="tertiary",
            icon=":material/undo:",
            on_click=partial(state.change, what_if=()),
        )
    if trouble:
        title = "This what-if has no answer."
        if any(map(is_overruling, project.what_if)) and trouble.startswith(_NO_PLAN):
            title = "No plan is left with the amounts that you have fixed."
            trouble += " A fixed amount counts as the product's min and max."
        display.problem(f"{title} Below is the plant as it is.", trouble)
    elif any(map(changes_calendar, project.what_if)) and any(it.is_set for it in project.shop.machines):
        st.caption("The machines' available hours stay as they are in the table.")


def _keep() -> None:
    def pin_both(project: Project) -> Project:
        return replace(scenarios.keeping_what_if(project, what_if_as_scenario(project)), what_if=())

    if state.update(pin_both):
        st.session_state.pop("compared", None)
        st.session_state.mode = "Scenarios"
        state.go_to("compare")
