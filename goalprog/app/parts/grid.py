"""An editable table of text in which consecutive edits all stick.

st.data_editor reports all edits since it was given its data, and forgets them when given other data.
So it keeps the rows that it began with, until what it stands for is changed from outside.
"""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from goalprog.app.parts.display import ROW_HEIGHT

FINISH_EDIT = Path(__file__).with_name("finish_edit.js").read_text("utf-8")

# A row's place among those that the grid began with, or None if it was added; and its cells.
Rows = list[tuple[int | None, list[str]]]


@dataclass
class _Beginning:
    rows: list[list[str]]
    stands_for: object
    # Random, because after a restart the browser sends its old edits again.
    key: str = field(default_factory=lambda: secrets.token_hex(4))


def forget_all() -> None:
    st.session_state.grids = {}


def finish_edits_before_leaving() -> None:
    st.components.v2.component("finish_edit", js=FINISH_EDIT)(key="finish_edit")


def grid(
    name: str,
    value: Callable[[], object],
    rows: Callable[[], list[list[str]]],
    columns: Sequence[Any],
    write: Callable[[Rows], bool],
    **options: Any,
) -> None:
    """`value` gives what the grid stands for, and `rows` the same as text. `write` may ask to start over."""
    grids = st.session_state.grids
    # An edit can itself take a column away, as clearing the last route does.
    is_reshaped = name in grids and any(len(row) != len(columns) for row in grids[name].rows[:1])
    if name not in grids or is_reshaped or grids[name].stands_for != value():
        grids[name] = _Beginning(rows(), value())
    beginning = grids[name]
    key, ids = f"{name}_{beginning.key}", [f"c{index}" for index in range(len(columns))]

    def report() -> None:
        if st.session_state.grids.get(name) is not beginning or beginning.stands_for != value():
            return
        edits = st.session_state[key]

        def edited(cells: list[str], changes: dict[str, Any]) -> list[str]:
            return (
                [changes.get(at, cell) or "" for at, cell in zip(ids, cells, strict=True)]
                if changes
                else cells
            )

        changed, deleted = edits["edited_rows"], set(edits["deleted_rows"])
        result: Rows = [
            (i, edited(row, changed.get(i, {}))) for i, row in enumerate(beginning.rows) if i not in deleted
        ]
        is_outdated = write(result + [(None, edited([""] * len(ids), row)) for row in edits["added_rows"]])
        # Without new rows, places are all that tells one row from another, and a deletion moves them.
        has_moved = deleted and options.get("num_rows") == "delete"
        beginning.stands_for = None if has_moved or is_outdated else value()

    with st.container(key=name):
        st.data_editor(
            pd.DataFrame(beginning.rows, columns=ids, dtype="string"),
            key=key,
            on_change=report,
            column_config=dict(zip(ids, columns, strict=True)),
            hide_index=True,
            placeholder="",
            row_height=ROW_HEIGHT,
            **options,
        )


def number_column(label: str, meaning: str | None) -> Any:
    """Text, since a number column would turn a typed 1,5 into 15 without a word."""
    return st.column_config.TextColumn(label, help=meaning, alignment="right")
