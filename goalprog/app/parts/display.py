"""Putting text, tables and charts on the page. Users' text never passes through Markdown."""

import html
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.tables import decimals_for

ROW_HEIGHT = 33
MOST_ROWS_SHOWN = 16


def literal(text: str) -> str:
    """For a label that holds a few of the user's characters, such as a currency sign."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def title(text: str, aside: str, **layout: Any) -> None:
    st.html(
        f'<div class="title" style="overflow-wrap:anywhere;line-height:1.3">'
        f'<b style="font-size:1.2rem">{html.escape(text)}</b>'
        f'<div style="opacity:.8">{html.escape(aside)}</div></div>',
        **layout,
    )


def notes(titles_and_texts: Sequence[tuple[str, str]]) -> None:
    """Draw a list of notes, each with a few bold words above a sentence or two."""
    items = "".join(
        f'<div class="note"><b>{html.escape(title)}</b><div>{html.escape(text)}</div></div>'
        for title, text in titles_and_texts
    )
    st.html(f'<div style="display:grid;gap:.6rem;overflow-wrap:anywhere;line-height:1.35">{items}</div>')


def note(title: str, text: str) -> None:
    """Draw a few bold words above a line of text, in the room that a row's buttons leave."""
    st.html(f'<div class="row-note"><b>{html.escape(title)}</b><div>{html.escape(text)}</div></div>')


def sentence(text: str) -> None:
    """Draw a text in the room that a row's buttons leave."""
    st.html(f'<div class="row-note" role="status">{html.escape(text)}</div>')


def paragraph(lead: str, *sentences: str) -> str:
    """Return the HTML of a paragraph that opens in bold. Empty sentences are left out."""
    return f"<p><b>{html.escape(lead)}</b> {html.escape(' '.join(filter(None, sentences)))}</p>"


def pairs(caption: str, rows: Sequence[Sequence[str]], style: str = "") -> str:
    """Return the HTML of a list of texts, each with any figure on its right, or "" if there are none."""
    if not rows:
        return ""
    cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in rows)
    body = "".join(f"<tr>{row}</tr>" for row in cells)
    return f'<table class="pairs {style}"><caption>{html.escape(caption)}</caption>{body}</table>'


def headline(sentences: str, *details: str, size: float = 1.3) -> None:
    """The first sentence is the verdict."""
    verdict, _, rest = sentences.partition(". ")
    st.html(
        '<div role="status" class="answer">'
        f'<p style="font-size:{size}rem;line-height:1.35;margin:0 0 .3rem">'
        f"<b>{html.escape(verdict.removesuffix('.'))}.</b> {html.escape(rest)}</p>"
        f'<p style="margin:0;opacity:.8">{html.escape(" ".join(details))}</p></div>'
    )


def problem(title: str, cause: str) -> None:
    with st.container(border=True):
        st.error(title, icon=":material/error:")
        st.text(cause)


def chart(picture: Picture, name: str, **options: Any) -> None:
    datasets = {table: picture.frame(table) for table in picture.tables}
    st.container(key=name).vega_lite_chart({**picture.spec, "datasets": datasets}, **options)


def text_table(headings: Sequence[str], rows: Sequence[Sequence[str]], alt: str, words: int = 1) -> None:
    """The first `words` columns go left and the rest right. Headings may repeat."""
    st.dataframe(
        pd.DataFrame(rows, columns=[*map(str, range(len(headings)))], dtype="string"),
        hide_index=True,
        column_config={
            str(index): st.column_config.TextColumn(
                heading or " ", alignment="left" if index < words else "right"
            )
            for index, heading in enumerate(headings)
        },
        height="content" if len(rows) <= MOST_ROWS_SHOWN else MOST_ROWS_SHOWN * ROW_HEIGHT,
        row_height=ROW_HEIGHT,
        alt=alt,
    )


def table(frame: pd.DataFrame, alt: str, **columns: Any) -> None:
    """Numbers are separated, with the decimals that their column needs."""
    config = {
        heading: st.column_config.NumberColumn(
            format=f"%,.{decimals_for(heading, frame[heading].to_numpy())}f"
        )
        for heading, kind in frame.dtypes.items()
        if kind == "float64" and isinstance(heading, str)
    }
    for heading in frame.select_dtypes("datetime"):
        config[str(heading)] = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm")
    st.dataframe(
        frame,
        hide_index=True,
        column_config=config | columns,
        placeholder="",
        row_height=ROW_HEIGHT,
        alt=alt,
    )


def scroll_up(occasion: float | None) -> None:
    """Once for each new occasion."""
    script = f"<script>document.querySelector('[data-testid=stMain]').scrollTo(0, 0) // {occasion}</script>"
    with st.container(key="scroll_up"):
        if occasion is not None:
            st.html(script, unsafe_allow_javascript=True)
