"""What a join link opens. The key in the address is the room's at first, and then the participant's own."""

from pathlib import Path

import streamlit as st

from goalprog.app.hosting import server
from goalprog.app.pages.workshop.acting import attempt, has_changed, show_refusal
from goalprog.app.pages.workshop.seat_page import REFRESH_SECONDS, seat_page
from goalprog.app.parts import display, live
from goalprog.workshop.records import LONGEST_NAME, NoAccess
from goalprog.workshop.seat import Seat, door, join
from models.errors import GoalprogError

ADDRESS_KEY = "join"
RETURNING = Path(__file__).with_name("returning.js").read_text("utf-8")


def join_page() -> None:
    key = st.query_params[ADDRESS_KEY]
    # The back button leads to the room's key again.
    if own_key := st.session_state.setdefault("seats", {}).get(key):
        key = st.query_params[ADDRESS_KEY] = own_key
    seat = Seat(server.database(), key)
    try:
        try:
            view = seat.view()
        except NoAccess:
            _door(key)
            return
    except GoalprogError as error:
        st.session_state.seats = {}
        display.problem("No room here", str(error))
        _remember(gone=key if isinstance(error, NoAccess) else "")
        return
    seat_page(seat, view)
    _remember(room=view.join_key, key=key, name=view.name)


def _remember(**seat: str) -> None:
    st.components.v2.component("returning", js=RETURNING)(key="returning", data=seat)


def _wait_until_open(key: str) -> None:
    def has_opened() -> bool:
        return has_changed(lambda: door(server.database(), key).is_open, False)

    if has_opened():
        st.rerun()
    live.watch(has_opened, REFRESH_SECONDS)


def _door(key: str) -> None:
    def enter() -> None:
        st.session_state.seats[key] = join(server.database(), key, st.session_state.own_name)

    room = door(server.database(), key)
    display.title(room.room_name, "A workshop on this plant's production plan")
    _remember(room=key)
    if not room.is_open:
        # A click on Join just after the room has closed is refused for this very reason.
        st.session_state.pop("refusal", None)
        st.info("The room is closed to newcomers. Ask the facilitator to open it.")
        live.run(lambda: _wait_until_open(key))
        return
    show_refusal()
    with st.form("door"):
        st.text_input("Your name", key="own_name", max_chars=LONGEST_NAME, autocomplete="given-name")
        st.form_submit_button("Join", type="primary", width="stretch", on_click=attempt, args=[enter])
