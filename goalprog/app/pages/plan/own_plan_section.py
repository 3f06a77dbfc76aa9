"""The planner's own plan: the buttons that bring, edit and remove it, and all of its comparison."""

from dataclasses import replace

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan import own_plan_forms
from goalprog.app.pages.plan.findings import WORKING_OUT, own_plan_lead
from goalprog.app.pages.plan.shown import Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display
from goalprog.engine.baseline.comparison import Baseline
from goalprog.figures import counted
from goalprog.presentation.own_plan import OWN_PLAN, own_plan_words
from goalprog.project import Change


def section(slots: Slots) -> None:
    """Draw the buttons, with a slot for the comparison."""
    own_plan = state.project().own_plan
    st.subheader(OWN_PLAN, anchor=False)
    if own_plan is None:
        with st.container(horizontal=True):
            st.button("Add your own plan…", icon=":material/add:", on_click=own_plan_forms.ask_for_one)
            if "removed_own_plan" in st.session_state:
                st.button("Bring it back", type="tertiary", icon=":material/undo:", on_click=_bring_back)
        st.caption("Give the plan that you would run anyway, and see how much there is to gain.")
        return
    st.text(": ".join(filter(None, [own_plan.source, counted(len(own_plan.lots), "lot")])))
    with st.container(horizontal=True):
        st.button("Edit…", type="tertiary", icon=":material/edit:", on_click=own_plan_forms.edit)
        st.button("Replace…", type="tertiary", icon=":material/upload:", on_click=own_plan_forms.ask_for_one)
        st.button("Remove", type="tertiary", icon=":material/delete:", on_click=_remove)
    read_plan, notes = st.session_state.get("own_plan_notes", (None, []))
    if notes and read_plan == own_plan:
        st.caption(display.literal(" ".join(notes)))
    slots.add(_comparison)


def _remove() -> None:
    if own_plan := state.project().own_plan:
        st.session_state.removed_own_plan = own_plan
        state.change(own_plan=None)


def _bring_back() -> None:
    if own_plan := st.session_state.pop("removed_own_plan", None):
        state.update(lambda now: replace(now, own_plan=own_plan))


def _comparison(shown: Shown) -> None:
    if shown.compared is None:
        st.caption(f":material/hourglass_top: {WORKING_OUT}")
        return
    if shown.baseline is None:
        display.problem("Your own plan cannot be compared", str(shown.compared.error))
        return
    words = own_plan_words(shown.baseline, shown.project.units)
    parts = [display.paragraph(own_plan_lead(shown, words.outcome), words.verdict)]
    parts.append(display.pairs("What it breaks", [(sentence,) for sentence in words.breaks], "breaks"))
    parts += [display.pairs(heading, changes) for heading, changes in words.change_lists]
    if words.caveat:
        parts.append(display.paragraph("", words.caveat))
    st.html(f'<div class="judging">{"".join(parts)}</div>')
    if changes := _making_up_for(shown.baseline):
        st.button(
            "Try with what it lacks", icon=":material/science:", on_click=state.try_changes, args=[changes]
        )


def _making_up_for(baseline: Baseline) -> list[Change]:
    """Return the changes that give the plant as much of each resource and machine as the own plan needs."""
    return [
        Change("time" if broken.is_machine else "use", broken.subject, "=", broken.value)
        for broken in baseline._worked.breaks
        if broken.kind == "available"
    ]
