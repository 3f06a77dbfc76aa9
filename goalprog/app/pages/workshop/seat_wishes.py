"""A participant's wishes on their phone. Each counts as soon as it is chosen, like a move of a slider."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.wishes import KINDS_ABOUT_PRODUCTS, MOST_WISHES, Kind, Wish
from goalprog.engine.plan import Plan
from goalprog.figures import plain
from goalprog.presentation.wishes import own_wishes_words
from goalprog.workshop.seat import SeatView
from models.errors import InputError
from models.plant.shop import Shop

FAULT = "wish_fault"
# The amount that "at least" starts from if the plan makes none of a product that has no smallest lot.
FIRST_AMOUNT = 10.0

# A wish without its amount: its kind, and the name of its product or order. It is empty for no wish.
Subject = tuple[Kind, str] | tuple[()]
NO_WISH: Subject = ()


def wish_fields(view: SeatView, person: Participant, plan: Plan, change: Callable[..., None]) -> None:
    """Draw a field for each wish and one for a further wish. `change` takes the keyword `wishes`."""
    shop, units = view.round.project.shop, view.round.project.units
    labels = _labels_of(shop)

    # By field. Two fields may report their changes before the page is drawn again.
    in_fields: dict[int, Wish | None] = dict(enumerate(person.wishes))

    def put(place: int, make_wish: Callable[[], Wish | None]) -> None:
        try:
            changed = in_fields | {place: make_wish()}
            change(wishes=list(filter(None, changed.values())))
            in_fields.update(changed)
        except InputError as error:
            st.session_state[FAULT] = str(error)

    def choose(place: int, subject: Subject) -> None:
        others = [wish for field, wish in in_fields.items() if wish and field != place]
        put(place, lambda: _first_wish(*subject, shop, plan, others) if subject else None)

    def set_amount(place: int, amount: float) -> None:
        wish = in_fields[place]
        if wish and wish.is_about_a_product:
            put(place, lambda: replace(wish, amount=amount))

    for place, wish in enumerate([*person.wishes, None][:MOST_WISHES]):
        chosen = (wish.kind, wish.name) if wish else NO_WISH
        in_use = {(other.kind, other.name) for other in person.wishes if other != wish}
        own_labels = {NO_WISH: "No wish" if wish else "Add a wish (optional)", **labels}
        if wish:
            # A quote may have become firm since it was wished for.
            own_labels.setdefault(chosen, str(wish))
        options = [subject for subject in own_labels if subject not in in_use]
        with st.container(horizontal=True, gap="xsmall", key=f"wish_row_{place}"):
            st.selectbox(
                f"Wish {place + 1}",
                format_func=own_labels.__getitem__,
                label_visibility="collapsed",
                **choosing(f"wish_{place}", options, chosen, partial(choose, place)),
            )
            if wish and wish.is_about_a_product:
                st.number_input(
                    f"Amount of wish {place + 1}",
                    step=1.0,
                    format="%.10g",
                    label_visibility="collapsed",
                    width=100,
                    **showing(f"amount_{place}", float(wish.amount), partial(set_amount, place)),
                )

    if fault := st.session_state.pop(FAULT, ""):
        st.warning(display.literal(fault))
    for wish in view.lapsed:
        st.warning(display.literal(f"Your wish '{wish}' no longer fits the plant, so it is left out."))
    if person.wishes:
        st.text(own_wishes_words(person, plan, units))


def has_new_fault() -> bool:
    """Return whether a wish has just been refused, which the person has yet to see."""
    return FAULT in st.session_state


def _labels_of(shop: Shop) -> dict[Subject, str]:
    """Return all that can be wished for in a plant, each with the words that offer it."""
    labels: dict[Subject, str] = {}
    for order in shop.orders:
        about = ", ".join(filter(None, [order.customer, f"{plain(order.quantity)} {order.product}"]))
        if not order.is_firm:
            labels["taken", order.name] = f"{order.name} taken ({about})"
        if math.isfinite(order.due):
            labels["on time", order.name] = f"{order.name} on time ({about})"
    for name in shop.names:
        for kind in KINDS_ABOUT_PRODUCTS:
            labels[kind, name] = f"{name}, {kind}"
    return labels


def _first_wish(kind: Kind, name: str, shop: Shop, plan: Plan, others: list[Wish]) -> Wish:
    """Return a newly chosen wish. Its amount starts from the plan's, within the person's other wish."""
    if kind not in KINDS_ABOUT_PRODUCTS:
        return Wish(kind, name)
    made = plan.quantities[name]
    bounds = [other.amount for other in others if other.is_about_a_product and other.name == name]
    if kind == "at least":
        product = shop.products[shop.product_numbers[name]]
        first_amount = max(product.min_lot, product.step) or FIRST_AMOUNT
        return Wish(kind, name, min([float(round(made)) or first_amount, *bounds]))
    return Wish(kind, name, max([float(round(made)), *bounds]))
