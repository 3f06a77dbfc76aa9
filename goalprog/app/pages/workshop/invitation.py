"""How people get into a room, and who has."""

import html
from functools import lru_cache, partial

import segno
import streamlit as st

from goalprog.app.hosting import server, sharing
from goalprog.app.pages.workshop.acting import attempt
from goalprog.app.parts.binding import showing
from goalprog.workshop.host import Host
from goalprog.workshop.views import HostView

NOT_SHARED = (
    "Only this computer can join. To let phones in, stop goalprog and start it with `goalprog --share`. "
    "This room will still be here."
)


def base_url() -> str:
    return server.shared_url or (st.context.url or "").rstrip("/").removesuffix("/workshop")


@lru_cache(maxsize=16)
def _qr_code(link: str) -> str:
    return segno.make(link, error="m").png_data_uri(scale=8, border=3)


def invitation(view: HostView) -> None:
    show_link(f"{base_url()}/?join={view.join_key}", "join_link")


def show_link(link: str, key: str) -> None:
    if sharing.is_local(link):
        st.warning(NOT_SHARED)
    else:
        st.html(
            f'<img src="{_qr_code(link)}" alt="QR code of the join link" '
            'style="display:block;margin:auto;width:min(100%,34vh);image-rendering:pixelated">'
        )
    with st.container(key=key):
        st.code(link, language=None, wrap_lines=True)


def attendance(host: Host, view: HostView) -> None:
    """Draw how many have responded, and who has unless names are off. The room's door and wishes follow."""
    if view.now.round.shortlist:
        count = f"{view.vote_count} of {len(view.names)} have voted"
    else:
        count = f"{view.answer_count} of {len(view.names)} have answered"
    chips = "".join(
        '<span style="padding:.1rem .6rem;border-radius:1rem;overflow-wrap:anywhere;'
        + ('background:#14966b38">✓ ' if is_done else 'border:1px dashed #8a8f98">')
        + f"{html.escape(name)}</span>"
        for name, is_done in view.attendance.items()
    )
    st.html(
        '<div class="attendance" role="status" style="font-size:1.1rem">'
        f"<b>{count if view.names else 'Nobody has joined yet'}</b>"
        f'<div style="display:flex;flex-wrap:wrap;gap:.3rem;margin-top:.3rem">{chips}</div></div>'
    )
    st.toggle(
        "Open to newcomers", **showing("is_open", view.is_open, partial(attempt, host.switch, "is_open"))
    )
    this_round = view.now.round
    if this_round.takes_answers:
        allow = partial(attempt, host.allow_wishes, this_round.number)
        st.toggle("Allow wishes", **showing("takes_wishes", this_round.takes_wishes, allow))
