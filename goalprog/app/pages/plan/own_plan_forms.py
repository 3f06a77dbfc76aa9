"""The dialogs that bring the planner's own plan and edit it. A plan with a fault stays in its dialog."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.reading.frames import further_frame_sheet
from goalprog.reading.own_plan import own_plan_in, own_plan_on, released_as_own_plan
from goalprog.reading.own_plan_headings import HEADINGS_HELP
from models.errors import InputError
from models.plant.shop import Shop

EDITED = ", edited"
# A plan and the notes on how it was read.
_Read = tuple[OwnPlan, list[str]]


def ask_for_one() -> None:
    """Open the dialog in which a plan is pasted, uploaded or taken from the release."""
    dialogs.show(_bringing_dialog)


def edit() -> None:
    """Open the dialog with the own plan's rows."""
    if own_plan := state.project().own_plan:
        dialogs.show(partial(_editing_dialog, own_plan))


@st.dialog("Add your own plan", on_dismiss=dialogs.close)
def _bringing_dialog() -> None:
    project = state.project()
    shop = project.shop
    example = "\n".join(["product\tamount", *(f"{name}\t10" for name in shop.names[:2])])
    with st.form("own_plan_cells", border=False):
        text = st.text_area("Paste its cells from your spreadsheet", placeholder=example, height=150)
        st.caption(HEADINGS_HELP)
        is_pasted = dialogs.pressed("Compare", st.form_submit_button, type="primary")
    fault = st.container()
    file = st.file_uploader("Or open its file")
    release = project.released
    is_released = release and dialogs.pressed(f"Take the released plan, revision {release.revision}")
    try:
        if release and is_released:
            _adopt(released_as_own_plan(release), [])
        elif is_pasted and text.strip():
            _adopt(*own_plan_in(text, shop))
        elif file:
            _adopt(*own_plan_in(file.getvalue(), shop, file.name))
        elif is_pasted:
            raise InputError("Paste or type the products and their amounts first.")
    except InputError as error:
        with fault:
            display.problem("This plan cannot be read", str(error))


@st.dialog("Edit your own plan", width="medium", on_dismiss=dialogs.close)
def _editing_dialog(own_plan: OwnPlan) -> None:
    shop = state.project().shop
    rows = _rows_of(own_plan, shop)
    # A name that the plant has lost must stay in its cell until the user deals with it.
    products = dict.fromkeys([*shop.names, *(lot.product for lot in own_plan.lots)])
    columns = {
        "Product": st.column_config.SelectboxColumn(options=list(products)),
        "Amount": st.column_config.NumberColumn(min_value=0, format="%.12g"),
        "Sequence": st.column_config.NumberColumn(format="%.12g"),
    }
    st.caption("An amount of 0 takes a row out. What you leave empty is arranged as well as can be.")
    edited = st.data_editor(rows, num_rows="dynamic", hide_index=True, column_config=columns, placeholder="")
    if not dialogs.pressed("Compare", type="primary"):
        return
    try:
        _adopt(*as_edited(own_plan, edited, shop))
    except InputError as error:
        display.problem("This plan cannot be read", str(error))


def _rows_of(own_plan: OwnPlan, shop: Shop) -> pd.DataFrame:
    """Return the plan as a table, without the columns that neither it nor the plant has a use for."""
    lots = own_plan.lots
    columns = {
        "Product": pd.Series([lot.product for lot in lots], dtype=object),
        "Amount": pd.Series([lot.amount for lot in lots], dtype=float),
    }
    if shop.orders or any(lot.order for lot in lots):
        columns["Order"] = pd.Series([lot.order for lot in lots], dtype=object)
    if shop.machines:
        columns["Sequence"] = pd.Series([lot.sequence for lot in lots], dtype=float)
    if shop.is_detailed or any(lot.machine for lot in lots):
        columns["Machine"] = pd.Series([lot.machine for lot in lots], dtype=object)
    return pd.DataFrame(columns)


def as_edited(own_plan: OwnPlan, rows: pd.DataFrame, shop: Shop) -> _Read:
    """Return the plan that the edited rows state. Raises InputError with each fault."""
    read, notes = own_plan_on(further_frame_sheet(rows.reset_index(drop=True), "product"), shop)
    lots = read.lots
    if list(map(_arrangement, lots)) == list(map(_arrangement, own_plan.lots)):
        # The rows do not show a released plan's steps, which hold for as long as only amounts change.
        lots = tuple(replace(new, steps=old.steps) for new, old in zip(lots, own_plan.lots, strict=True))
    if lots == own_plan.lots:
        return own_plan, notes
    source = own_plan.source.removesuffix(EDITED)
    return OwnPlan(lots, source and source + EDITED), notes


def _arrangement(lot: OwnLot) -> OwnLot:
    return replace(lot, amount=0.0, steps=())


def _adopt(own_plan: OwnPlan, notes: list[str]) -> None:
    st.session_state.own_plan_notes = own_plan, notes
    state.change(own_plan=own_plan)
    dialogs.close()
    st.rerun()
