"""Overruling the plan: fixing a product's amount, or keeping the product out."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.checks import check_number
from goalprog.figures import plain, tidy
from goalprog.project import Change, Project
from goalprog.tables.columns import MAX, MIN
from goalprog.tables.editing import with_cell
from goalprog.whatif.order_edits import with_order_figure
from goalprog.whatif.past import begun_amount, begun_lots
from models.detailed.lots import rounded_down, rounded_up
from models.errors import InputError, listed

# The kinds of change. The first two both fix what is made beside any orders, and differ in their words.
AMOUNT = "amount"
EXTRA_AMOUNT = "extra amount"
# None of the product is made, and its orders are dropped.
KEPT_OUT = "kept out"

_DIGITS_SHOWN = 6


def is_overruling(change: Change) -> bool:
    """Return whether the change takes a product's amount out of the plan's hands."""
    return change.kind in (AMOUNT, EXTRA_AMOUNT, KEPT_OUT)


def fixed_products(changes: Sequence[Change]) -> tuple[str, ...]:
    """Return the products whose amounts these changes overrule."""
    return tuple(change.name for change in changes if is_overruling(change))


def orders_for(project: Project, product: str) -> list[str]:
    """Return the names of a product's orders, quotes included."""
    return [order.name for order in project.shop.orders if order.product == product]


def fixing(project: Project, product: str, amount: float) -> Change:
    """Return the change with which exactly this much of a product is made, beside any orders for it."""
    return Change(EXTRA_AMOUNT if orders_for(project, product) else AMOUNT, product, "=", amount)


def keeping_out(product: str) -> Change:
    """Return the change with which none of a product is made, not even for its orders."""
    return Change(KEPT_OUT, product)


def left_to_the_plan(changes: Sequence[Change], product: str) -> tuple[Change, ...]:
    """Return the changes without any that overrules this product."""
    return tuple(change for change in changes if not (is_overruling(change) and change.name == product))


def overruled(project: Project, change: Change) -> Project:
    """Return the project in which the product's min and max are both the amount.

    Raises InputError for an amount that cannot be made.
    """
    product = change.name
    if product not in project.draft.products:
        raise InputError(f"The plant no longer has the product {product}.")
    amount = tidy(change.amount)
    _check_amount(project, product, amount)
    if change.kind == KEPT_OUT:
        project = _without_orders_for(project, product)
    row = project.draft.products.index(product)
    return replace(project, draft=with_cell(with_cell(project.draft, MIN, row, amount), MAX, row, amount))


def step_of(project: Project, product: str) -> float:
    """Return what a product's amount is a multiple of, or 0 if it is divisible."""
    shop = project.shop
    return shop.products[shop.product_numbers[product]].step or float(project.whole_units)


def _check_amount(project: Project, product: str, amount: float) -> None:
    check_number("amount", amount, least=0)
    begun = begun_amount(project, product)
    if amount < begun:
        raise InputError(f"Work on {_shown(begun)} {product} has begun, so the plan cannot make less.")
    if amount in (0, begun):
        return
    step = step_of(project, product)
    least = rounded_up(project.shop.min_lots.item(project.shop.product_numbers[product]), step)
    if amount < least and least > step:
        raise InputError(f"A lot of {product} is at least {_shown(least)}. Make that many or more, or none.")
    below, above = rounded_down(amount, step), rounded_up(amount, step)
    if below != above:
        how = "whole units" if step == 1 else f"steps of {_shown(step)}"
        raise InputError(f"{product} is made in {how}. Make {_shown(below)} or {_shown(above)}.")


def _without_orders_for(project: Project, product: str) -> Project:
    orders = orders_for(project, product)
    begun = sorted(begun_lots(project).intersection(orders))
    if begun:
        raise InputError(f"Work on {listed(begun, 4)} has begun, so {product} cannot be kept out.")
    for order in orders:
        project = with_order_figure(project, "quantity", order, 0.0)
    return project


def overruling_words(change: Change) -> str:
    """Return a few words for the change, such as "Exactly 6 Desk"."""
    how_many = f"Exactly {_shown(change.amount)}" if change.amount else "No"
    beside = " beside its orders" if change.kind == EXTRA_AMOUNT else ""
    return f"{how_many} {change.name}{beside}"


def _shown(amount: float) -> str:
    return plain(amount, _DIGITS_SHOWN)
