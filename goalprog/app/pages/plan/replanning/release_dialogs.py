"""The small dialogs about a released plan: what moved, discarding an update, and withdrawing the plan."""

import html
from collections.abc import Sequence
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.shown import Shown
from goalprog.app.parts import dialogs, display
from goalprog.presentation.replanning import moves_table
from goalprog.project import Project
from goalprog.service.running_plan import AddedRow, added_rows, discarding, withdrawing
from goalprog.tables.columns import DOWN_FROM, DOWN_MACHINE, DOWN_TO, NAMES, Key
from goalprog.tables.draft import Draft
from goalprog.tables.text import shown
from models.errors import listed

# More added rows than this came from a file or a paste, and not from the Update dialog.
MOST_ROWS_OFFERED = 12
# A longer list of moves is a grid, which draws only what is in sight and can be searched.
MOST_PLAIN_ROWS = 300
_MOST_ROWS_NAMED = 4


def show_moves(on_page: Shown) -> None:
    """Open the list of what moved. It holds still while the search goes on."""
    dialogs.show(partial(_moves_dialog, on_page))


@st.dialog("What moved", width="large", on_dismiss=dialogs.close)
def _moves_dialog(on_page: Shown) -> None:
    headings, rows = moves_table(on_page.project, on_page.project.stated(on_page.answer))
    label = "The steps that differ from the released plan"
    if len(rows) > MOST_PLAIN_ROWS:
        display.text_table(headings, rows, label, words=len(headings))
    else:
        st.html(_table_html(headings, rows, label))


def _table_html(headings: Sequence[str], rows: Sequence[Sequence[str]], label: str) -> str:
    """Return a table whose columns, unlike a grid's, are as wide as their longest text."""
    head = "".join(f'<th scope="col" class="words">{heading}</th>' for heading in headings)
    body = ""
    for row in rows:
        cells = "".join(f'<td class="words">{html.escape(cell)}</td>' for cell in row)
        body += f"<tr>{cells}</tr>"
    return (
        f'<div class="account orders moves"><div tabindex="0" role="region" aria-label="{label}">'
        f"<table><thead><tr>{head}</tr></thead>{body}</table></div></div>"
    )


def discard() -> None:
    """Discard the open update, after asking what is to become of any breakdowns and orders."""
    project = state.project()
    if not project.released:
        return
    if added_rows(project):
        dialogs.show(_discard_dialog)
    else:
        state.update(lambda latest: discarding(latest, ()))


@st.dialog("Discard the update", on_dismiss=dialogs.close)
def _discard_dialog() -> None:
    project = state.project()
    st.text("The time and the progress that you gave are forgotten. Also take out of the shop data:")
    added = added_rows(project)
    chosen = [
        row
        for row in added[-MOST_ROWS_OFFERED:]
        if st.checkbox(
            display.literal(_row_words(project.draft, row)),
            value=len(added) <= MOST_ROWS_OFFERED,
            key=f"discard_{row}",
        )
    ]
    if len(added) > MOST_ROWS_OFFERED:
        st.caption(f"{len(added) - MOST_ROWS_OFFERED:,} more have been added since the release, and stay.")
    if dialogs.pressed("Discard", type="primary"):
        state.update(lambda latest: discarding(latest, chosen))
        dialogs.close()
        st.rerun()


def already_entered(project: Project) -> str:
    """Return a sentence with the breakdowns and orders that are new since the release, or "" if none is."""
    rows = [_row_words(project.draft, row) for row in added_rows(project)]
    if not rows:
        return ""
    return f"Already entered: {listed(rows, _MOST_ROWS_NAMED)}. You can correct that under Shop data."


def _row_words(draft: Draft, added: AddedRow) -> str:
    if added.group == "downtime":
        machine, begin, end = (shown(draft[key][added.row]) for key in (DOWN_MACHINE, DOWN_FROM, DOWN_TO))
        return f"{machine} down from {begin} until {end}"
    keys = NAMES["orders"], Key("quantity", "orders"), Key("product", "orders")
    name, quantity, product = (shown(draft[key][added.row]) for key in keys)
    return f"{name}: {quantity} {product}"


def ask_before_withdrawing() -> None:
    """Open the dialog that withdraws the released plan."""
    dialogs.show(_withdraw_dialog)


@st.dialog("Plan afresh", on_dismiss=dialogs.close)
def _withdraw_dialog() -> None:
    project = state.project()
    st.text(
        "The released plan is withdrawn, and all progress is forgotten. The next plan begins at the plant's "
        "start, with nothing begun. This cannot be undone, so download any sheets that you want to keep."
    )
    if project.draft.names("orders") or project.draft.names("downtime"):
        st.text("Orders and downtime stay in the shop data. Take out there what is delivered or over.")
    if dialogs.pressed("Withdraw and plan afresh", type="primary"):
        state.update(withdrawing)
        dialogs.close()
        st.rerun()
