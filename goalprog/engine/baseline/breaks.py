"""The limits, amounts and promises that an own plan does not keep."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from goalprog.engine.baseline.lots import MadeLot
from goalprog.engine.plan import Plan
from models.plant.shop import Product, Shop, Vector
from models.shop_types import ShopType
from models.tolerances import CHECK_TOLERANCE

KindOfBreak = Literal["available", "required", "min", "max", "min lot", "step", "lots", "order", "due"]


class Break(NamedTuple):
    """One rule that is broken, with the plan's figure and the one that the tables state."""

    kind: KindOfBreak
    # The machine, resource, product or order.
    subject: str
    # Under "order" both are amounts, and under "due" they are the lateness and the due time.
    value: float
    limit: float
    is_machine: bool = False

    @property
    def is_limit(self) -> bool:
        """Whether it is about the total of a machine or a resource."""
        return self.kind in ("available", "required")

    @property
    def name(self) -> str:
        """Its public name, such as "Wood", "required:time:Saw" or "max:Table"."""
        subject = f"time:{self.subject}" if self.is_machine else self.subject
        return subject if self.kind == "available" else f"{self.kind}:{subject}"


def stretched(shop: Shop, breaks: Sequence[Break]) -> Shop | None:
    """Return the shop with each broken limit, min and max moved to the plan's own figure.

    It is None if there are none, or if the plan breaks rules that cannot be stretched.
    """
    fields = {"available": "available", "required": "required", "min": "minimum", "max": "maximum"}
    changes: dict[tuple[str, str], dict[str, Any]] = defaultdict(dict)
    for broken in (broken for broken in breaks if broken.kind != "due"):
        if broken.kind not in fields:
            return None
        group = "machines" if broken.is_machine else "resources" if broken.is_limit else "products"
        changes[group, broken.subject][fields[broken.kind]] = broken.value
    if not changes:
        return None
    tables: dict[str, Any] = {
        group: tuple(replace(row, **changes[group, row.name]) for row in getattr(shop, group))
        for group in ("machines", "resources", "products")
    }
    return replace(shop, **tables)


def breaks_of(run: ShopType, lots: Sequence[MadeLot], plan: Plan, totals: Vector) -> tuple[Break, ...]:
    """Return what a plan of these lots breaks, given its total of each of `Shop.limits`."""
    stock = defaultdict(list)
    for lot in lots:
        if lot.is_stock:
            stock[lot.order.product].append(lot.order.quantity)
    breaks = [*_of_limits(run.shop, plan, totals), *sorted(_of_orders(run.shop, lots, plan), key=_urgency)]
    for product, step in zip(run.shop.products, run.steps.tolist(), strict=True):
        breaks += _of_product(product, step, stock[product.name])
    return tuple(breaks)


def _urgency(broken: Break) -> float:
    """An order that is not made comes first, and then the one that is latest."""
    return -broken.value if broken.kind == "due" else -np.inf


def _of_limits(shop: Shop, plan: Plan, totals: Vector) -> Iterator[Break]:
    slacks = CHECK_TOLERANCE * np.maximum(np.abs(shop.usage) @ plan.amounts, totals)
    for number, limit in enumerate(shop.limits):
        total, is_machine = totals.item(number), number < len(shop.machines)
        if total > limit.available + slacks[number]:
            yield Break("available", limit.name, total, limit.available, is_machine)
        if total < limit.required - slacks[number]:
            yield Break("required", limit.name, total, limit.required, is_machine)


def _of_orders(shop: Shop, lots: Sequence[MadeLot], plan: Plan) -> Iterator[Break]:
    made = {lot.order.name: lot.order.quantity for lot in lots}
    lateness = {result.order: result.late for result in plan.orders}
    for order in shop.orders:
        amount = made.get(order.name, 0.0)
        if amount < order.quantity and (order.is_firm or amount > 0):
            yield Break("order", order.name, amount, order.quantity)
        if order.is_promise and (late := lateness.get(order.name)):
            yield Break("due", order.name, late, order.due)


def _of_product(product: Product, step: float, amounts: Sequence[float]) -> Iterator[Break]:
    """`amounts` are those of its lots for stock."""
    total = sum(amounts)
    if total < product.minimum * (1 - CHECK_TOLERANCE):
        yield Break("min", product.name, total, product.minimum)
    if total > product.maximum * (1 + CHECK_TOLERANCE):
        yield Break("max", product.name, total, product.maximum)
    if amounts and min(amounts) < product.min_lot * (1 - CHECK_TOLERANCE):
        yield Break("min lot", product.name, min(amounts), product.min_lot)
    for amount in amounts if step else ():
        if abs(amount - step * round(amount / step)) > CHECK_TOLERANCE * step:
            yield Break("step", product.name, amount, step)
            break
    if len(amounts) > product.lots:
        yield Break("lots", product.name, len(amounts), product.lots)
