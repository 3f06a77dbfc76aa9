"""Lists of sentences under a few words each, of which only the first show until the rest are asked for."""

import html
from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

MOST_LINES = 500


class Findings(NamedTuple):
    """Some sentences of one sort. `mark` is the class in sheet.css that puts a sign before the title."""

    title: str
    lines: Sequence[str]
    shown: int = 3
    mark: str = ""


def findings(*groups: Findings) -> None:
    """Draw each group that has any lines."""
    items = "".join(_item(group) for group in groups if any(group.lines))
    if items:
        st.html(f'<dl class="findings">{items}</dl>')


def _item(group: Findings) -> str:
    lines = [f"<div>{html.escape(line)}</div>" for line in dict.fromkeys(group.lines)]
    content = "".join(lines)
    # A single further line takes no more room than the offer to show it.
    if len(lines) > group.shown + 1:
        rest = "".join(lines[group.shown : MOST_LINES])
        if len(lines) > MOST_LINES:
            rest += f"<div>And {len(lines) - MOST_LINES:,} more.</div>"
        summary = f"<summary>{len(lines) - group.shown:,} more</summary>"
        content = f'{"".join(lines[: group.shown])}<details>{summary}<div tabindex="0">{rest}</div></details>'
    return f'<dt class="{group.mark}">{html.escape(group.title)}</dt><dd>{content}</dd>'
