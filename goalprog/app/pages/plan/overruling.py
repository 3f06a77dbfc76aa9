"""The dialog that fixes a product's amount or keeps it out. Either is one more change of the what-if."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.shown import Shown
from goalprog.app.parts import dialogs, display
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import counted, plain
from goalprog.project import Change, Project
from goalprog.reading.typed_changes import typed_number
from goalprog.whatif.changes import changed
from goalprog.whatif.overruling import fixing, keeping_out, left_to_the_plan, orders_for, step_of
from models.errors import InputError, listed

_DIGITS_SHOWN = 6


def ask(product: str = "") -> None:
    """Open the dialog, on this product if one is given. It holds still at the plan that is on the page."""
    if screen := st.session_state.get("screen"):
        dialogs.show(partial(_dialog, screen.shown, product))


@st.dialog("Fix an amount", on_dismiss=dialogs.close)
def _dialog(shown: Shown, clicked: str) -> None:
    names = shown.project.shop.names
    product = st.selectbox("Product", names, names.index(clicked) if clicked in names else 0)
    plant = state.project()
    others = left_to_the_plan(plant.what_if, product)
    planned = figures_of(shown.project.shop, shown.answer).free.item(names.index(product))
    try:
        # A what-if that has no answer is not on the page, and may not even fit the plant.
        start = changed(plant, others) if shown.is_what_if else plant
        changes = _form(start, product, planned, is_fixed=others != plant.what_if)
        if changes is None:
            return
        changed(start, changes).run  # noqa: B018
    except InputError as error:
        st.error(display.literal(str(error)))
        return
    state.update(lambda now: replace(now, what_if=left_to_the_plan(now.what_if, product)))
    state.try_changes(changes)
    dialogs.close()
    st.rerun()


def _form(project: Project, product: str, planned: float, is_fixed: bool) -> list[Change] | None:
    """Draw the form, and once it is sent return what is to hold for the product. Raises InputError."""
    orders = orders_for(project, product)
    st.caption(display.literal(_facts(project, product, orders)))
    with st.form(f"amount_{hash((product, planned))}", border=False):
        label = "Beside its orders, make exactly" if orders else "Make exactly"
        # The field has no grouped thousands, since a number such as 1,125 could be read in two ways.
        text = st.text_input(label, plain(planned, _DIGITS_SHOWN).replace(",", ""))
        with st.container(horizontal=True, gap="xsmall"):
            is_sent = dialogs.pressed("Plan the rest", st.form_submit_button, type="primary")
            out = f"Keep it out, and drop {counted(len(orders), 'order')}" if orders else "Keep it out"
            is_out = dialogs.pressed(out, st.form_submit_button)
            is_freed = is_fixed and dialogs.pressed("Let the plan choose", st.form_submit_button)
    if is_freed:
        return []
    if is_out:
        return [keeping_out(product)]
    return [fixing(project, product, typed_number(text))] if is_sent else None


def _facts(project: Project, product: str, orders: list[str]) -> str:
    """Return what the tables say about a product's amount."""
    row = project.shop.products[project.shop.product_numbers[product]]
    step = step_of(project, product)
    rules = {
        f"a min of {plain(row.minimum)}": row.minimum > 0,
        f"a max of {plain(row.maximum)}": 0 < row.maximum < math.inf,
        f"steps of {plain(step)}": step not in (0, 1),
        f"a min lot of {plain(row.min_lot)}": row.min_lot > 0,
    }
    sentences = []
    if orders:
        sentences.append(f"In the order book it has {listed(orders, 4)}.")
    if stated := [words for words, holds in rules.items() if holds]:
        sentences.append(f"The table gives it {listed(stated, len(stated))}.")
    return " ".join([*sentences, "The rest is planned again, and the plant's data is not touched."])
