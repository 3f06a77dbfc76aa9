"""A chart that is updated in place, for those that change with every plan."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from goalprog.app.parts import components
from goalprog.presentation.charts.picture import Picture, rows_of


def picture_data(picture: Picture, subject: str) -> dict[str, Any]:
    """Return a picture as JSON. A zoom lasts for as long as the subject stays the same."""
    tables = {name: rows_of(table) for name, table in picture.tables.items()}
    return {"design": picture.design, "tables": tables, "values": picture.values, "subject": subject}


def draw(
    key: str, picture: dict[str, Any], height: int, alt: str, on_pick: Callable[..., object] | None = None
) -> None:
    """Draw what `picture_data` gave. `on_pick` takes the income and the makespan of a clicked plan."""

    def report() -> None:
        picked = st.session_state[key].get("picked")
        if picked and on_pick:
            on_pick(picked["income"], picked["makespan"])

    data = {"vega": components.vega_address(), "picture": picture, "alt": alt}
    components.mount("chart.js", key, data, height=height, on_picked_change=report)
