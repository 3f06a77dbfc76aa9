"""Putting slips right: people's answers, names and links, and the room itself."""

from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.workshop.acting import attempt, confirm, show_refusal, view_in_dialog
from goalprog.app.pages.workshop.invitation import base_url, show_link
from goalprog.app.parts import dialogs
from goalprog.app.parts.binding import showing
from goalprog.workshop.host import Host
from goalprog.workshop.records import LONGEST_NAME
from goalprog.workshop.views import HostView


@st.dialog("People and room", width="medium", on_dismiss=dialogs.close)
def people_dialog(host: Host) -> None:
    view = view_in_dialog(host)
    show_refusal()
    # With keys, the open tab and the chosen person outlast the room's updates.
    answers, people, room = st.tabs(
        ["Answers", "Names and links", "Room"], key="people_tab", on_change="rerun"
    )
    with answers:
        _answers(host, view)
    with people:
        _people(host, view)
    with room:
        _room(host, view)


def _answers(host: Host, view: HostView) -> None:
    now, units = view.now, view.now.round.project.units
    if not now.round.takes_answers:
        st.text("This round's answers are fixed. Back opens them again.")
        return
    if not (now.entries or now.left_out):
        st.text("Once answers are revealed, one can be left out or sent back here.")
    for entry in sorted((*now.entries, *now.left_out), key=lambda entry: entry.person.name):
        person, is_out = entry.person, entry in now.left_out
        with st.container(horizontal=True, vertical_alignment="center", key=f"answer_{hash(person.name)}"):
            wanted = [units.outcome(person.income, person.makespan), *map(str, person.wishes)]
            st.text(f"{person.name}: {', '.join(wanted)}", width="stretch")
            for label, action in (
                ("Count it" if is_out else "Leave out", partial(host.leave_out, is_left_out=not is_out)),
                ("Send back", host.send_back),
            ):
                st.button(
                    label,
                    key=f"{label}_{hash(person.name)}",
                    on_click=attempt,
                    args=[action, now.round.number, person.name],
                )


def _people(host: Host, view: HostView) -> None:
    if not (name := st.selectbox("Participant", view.names, None, key="person")):
        return
    key = hash((view.join_key, name))
    with st.form(f"rename_{key}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name", name, max_chars=LONGEST_NAME, key=f"name_{key}")
        st.form_submit_button(
            "Rename", on_click=lambda: attempt(host.rename, name, st.session_state[f"name_{key}"])
        )

    def renew() -> None:
        st.session_state[f"link_{key}"] = host.new_link(name)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Give a new link", on_click=attempt, args=[renew])
        st.caption("For another phone. Their answers stay, and the old link stops working.", width="stretch")
    if link := st.session_state.get(f"link_{key}"):
        show_link(f"{base_url()}/?join={link}", "own_link")
        st.caption("Whoever opens it answers as this person, so let only them scan it.")
    with st.container(horizontal=True, vertical_alignment="center"):
        is_sure = st.checkbox("Their answers and votes in every round go for good", key=f"sure_{key}")
        confirm("Remove", host.remove, name, disabled=not is_sure, is_main=False)


def _scenarios(host: Host, view: HostView) -> None:
    """Offer what the room has, and what this page's own work has for the plant. The room knows no others."""
    plant = view.now.round.project.name
    own = next((project for project in state.autosave().work.projects if project.name == plant), None)
    scenarios = {scenario.name: scenario for scenario in (*view.scenarios, *(own.scenarios if own else ()))}

    def share(names: list[str]) -> None:
        attempt(host.share_scenarios, [scenarios[name] for name in names])

    if scenarios:
        st.multiselect(
            "Scenarios in the room's report",
            sorted(scenarios),
            placeholder="None",
            help="The room gets a copy of each, which anyone with the facilitator link can read.",
            **showing("reported", [scenario.name for scenario in view.scenarios], share, "default"),
        )


def _room(host: Host, view: HostView) -> None:
    _scenarios(host, view)
    with st.expander("Facilitator link"):
        st.caption("It runs this room from any browser. Keep it off the projector.")
        st.code(f"{base_url()}/workshop?room={host.key}", language=None, wrap_lines=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        confirm("All rooms", lambda: st.session_state.update(host_key=""), is_main=False)
        st.space("stretch")
        is_sure = st.checkbox("Delete this room for good")
        confirm("Delete", _delete, host, disabled=not is_sure, is_main=False)


def _delete(host: Host) -> None:
    host.delete()
    st.session_state.host_key = ""
