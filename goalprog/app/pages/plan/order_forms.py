"""The forms of the "What if…" dialog that change an order, or add one."""

import math

import streamlit as st

from goalprog.app.parts import dialogs
from goalprog.checks import LARGEST_NUMBER
from goalprog.figures import exact, plain
from goalprog.project import Change, Project
from goalprog.reading.typed_changes import typed_change
from goalprog.tables.columns import RELEASE
from goalprog.tables.units import Units
from goalprog.whatif.changes import change_to, dropping
from goalprog.whatif.levers import Lever, number_for
from goalprog.whatif.moments import due_words, typed_date
from goalprog.whatif.order_edits import NEW_ORDER
from goalprog.whatif.past import begun_lots
from models.errors import InputError
from models.plant.orders import Order

NUMBER_WIDTH = 130
_NOTHING_CHANGED = "Change one of the order's figures first."


def changing_an_order(project: Project) -> list[Change]:
    """Draw the form, and return its changes once it is sent. Raises InputError if they cannot be read."""
    units = project.units
    orders = {order.name: order for order in project.shop.orders}
    name = st.selectbox("Order", orders, format_func=lambda name: _order_words(orders[name], units))
    moments = ["release", "due"] if RELEASE in project.draft.columns else ["due"]
    if name in begun_lots(project):
        return _changing_a_begun_order(project, name)
    # Each order has a form of its own, so that its fields start from its figures.
    with st.form(f"order_change_{hash(orders[name])}", border=False):
        with st.container(horizontal=True):
            figures = {
                "quantity": _number_field("Quantity", float(orders[name].quantity), least=0.0),
                "order price": _number_field("Unit price", float(Lever("order price", name).value(project))),
            }
            shown = {kind: _present_moment(Lever(kind, name), project) for kind in moments}
            typed = {kind: _moment_field(kind.capitalize(), shown[kind], units) for kind in moments}
        with st.container(horizontal=True, vertical_alignment="center"):
            figures["firm"] = float(st.checkbox("Firm", orders[name].is_firm, width="stretch"))
            is_sent = dialogs.pressed("Try it", st.form_submit_button, type="primary")
            is_dropped = dialogs.pressed("Try without it", st.form_submit_button)

    if is_dropped or (is_sent and figures["quantity"] == 0):
        return [dropping(name)]
    if not is_sent:
        return []
    changes = []
    for kind, figure in figures.items():
        if figure != Lever(kind, name).value(project):
            changes.append(change_to(Lever(kind, name), figure))
    for kind in moments:
        if typed[kind] != shown[kind]:
            changes.append(_moved(Lever(kind, name), typed[kind], units))
    if not changes:
        raise InputError(_NOTHING_CHANGED)
    return changes


def _changing_a_begun_order(project: Project, name: str) -> list[Change]:
    """Draw the form for an order on which work has begun, which must be made as it is."""
    price_lever, due_lever = Lever("order price", name), Lever("due", name)
    old_price, old_due = float(price_lever.value(project)), _present_moment(due_lever, project)
    st.caption("Work on it has begun, so only its price and its due date can change.")
    with st.form(f"begun_{hash((name, old_price, old_due))}", border=False):
        with st.container(horizontal=True):
            price = _number_field("Unit price", old_price)
            due = _moment_field("Due", old_due, project.units)
        if not dialogs.pressed("Try it", st.form_submit_button, type="primary"):
            return []
    changes = []
    if price != old_price:
        changes.append(change_to(price_lever, price))
    if due != old_due:
        changes.append(_moved(due_lever, due, project.units))
    if not changes:
        raise InputError(_NOTHING_CHANGED)
    return changes


def adding_an_order(project: Project) -> list[Change]:
    """Draw the form, and return its change once it is sent. Raises InputError if it cannot be read."""
    with st.form("new_order", border=False):
        with st.container(horizontal=True):
            product = st.selectbox("Product", project.shop.names)
            quantity = _number_field("Quantity", None, least=0.0)
            due = _moment_field("Due", "", project.units)
        is_sent = dialogs.pressed("Try it", st.form_submit_button, type="primary")
    if not is_sent:
        return []
    if not quantity:
        raise InputError("Give the order a quantity above 0.")
    change = change_to(new_order_lever(product, due, project.units), quantity)
    return [change._replace(at=typed_date(due, project.units)) if due else change]


def new_order_lever(product: str, due: str, units: Units) -> Lever:
    """Return the lever of a new order with the due date that was typed, if any. Raises InputError."""
    return Lever(NEW_ORDER, product, number_for(Lever("due"), due, units) if due else None)


def moment_text(time: float, units: Units, is_start: bool = False) -> str:
    """Return a working time as it can be typed: as a date if there is a calendar."""
    return units.when(time, is_start) if units.calendar else exact(time)


def moment_label(label: str, units: Units) -> str:
    """Return the label of a field for a date, or without a calendar for a time from the start."""
    return label if units.calendar else f"{label} ({units.times})"


def _present_moment(lever: Lever, project: Project) -> str:
    """Return an order's due date or release as it can be typed, or "" if it has none."""
    time = lever.value(project)
    is_release = lever.kind == "release"
    if math.isinf(time) or (is_release and time == 0):
        return ""
    return moment_text(time, project.units, is_start=is_release)


def _moment_field(label: str, text: str, units: Units) -> str:
    kind = "A date, such as Friday 16:00." if units.calendar else f"In {units.times} from the start."
    shift = f" Or +10 for 10 {'working ' if units.calendar else ''}{units.times} later." if text else ""
    return st.text_input(moment_label(label, units), text, placeholder="None", help=kind + shift).strip()


def _number_field(label: str, value: float | None, least: float = -LARGEST_NUMBER) -> float:
    typed = st.number_input(label, least, LARGEST_NUMBER, value, step=1.0, format="%.12g", width=NUMBER_WIDTH)
    return typed or 0.0


def _moved(lever: Lever, text: str, units: Units) -> Change:
    """Return the change to a due date or release that was typed as a new one, or as a shift such as +60."""
    if text.startswith(("+", "-", "\N{MINUS SIGN}")):
        return typed_change(lever, text)
    if not text and lever.kind == "due":
        raise InputError("A due date can be moved, but not removed. Give the order a later one.")
    text = text or "0"
    return change_to(lever, number_for(lever, text, units))._replace(at=typed_date(text, units))


def _order_words(order: Order, units: Units) -> str:
    """Return words such as "A2: 25 Shaft for Mill & Co, due Fri 8 Jan 16:00"."""
    customer = f" for {order.customer}" if order.customer else ""
    due = due_words(order.due if math.isfinite(order.due) else None, units)
    quote = "" if order.is_firm else " (quote)"
    return f"{order.name}: {plain(order.quantity)} {order.product}{customer}{due}{quote}"
