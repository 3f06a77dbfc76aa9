"""A printable page inside the app, with a button that prints it."""

from pathlib import Path

import streamlit as st

SCRIPT = Path(__file__).with_name("print_view.js").read_text("utf-8")


def print_view(html: str, title: str) -> None:
    """Draw the page. `title` names it for a screen reader."""
    component = st.components.v2.component("printing", js=SCRIPT, isolate_styles=False)
    component(key="printing", data={"html": html, "title": title})
