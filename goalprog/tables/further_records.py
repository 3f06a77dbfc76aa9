"""Turning the further tables of a draft without faults into a shop's orders, routings and changeovers."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING

from goalprog.tables.columns import DUE, FAMILY, RELEASE, SET_FOR, Key
from goalprog.tables.references import proper_names
from goalprog.tables.text import Entry, shown
from goalprog.tables.vocabulary import says_firm
from models.plant.orders import ANY, Changeover, Mode, Order, Routing
from models.plant.shop import Limit, Product, Shop

if TYPE_CHECKING:
    from goalprog.tables.draft import Draft


def assembled_shop(
    draft: "Draft", products: tuple[Product, ...], machines: tuple[Limit, ...], resources: tuple[Limit, ...]
) -> Shop:
    """Return the shop of these records and of the draft's further tables. Dates are left out."""
    if FAMILY in draft.columns or draft.has_operations:
        routings = _routings(draft)
        products = tuple(
            replace(product, family=family if product.family else "", routing=routings.get(product.name, ()))
            for product, family in zip(products, draft.references.product_families, strict=True)
        )
    if SET_FOR in draft.columns:
        families = proper_names(draft, SET_FOR)
        machines = tuple(
            replace(machine, set_for=family) for machine, family in zip(machines, families, strict=True)
        )
    return Shop(products, machines, resources, orders=_orders(draft), changeovers=_changeovers(draft))


def _routings(draft: "Draft") -> dict[str, Routing]:
    """Return the routing of each product that has operations."""
    product_key, step_key, machine_key, *time_keys = draft.possible_keys("operations")
    stations = {name: station for station, name in enumerate(draft.machines)}
    rows = zip(
        proper_names(draft, product_key),
        draft.values(step_key),
        proper_names(draft, machine_key),
        *map(draft.values, time_keys),
        strict=True,
    )
    steps_by_product: dict[str, dict[float, list[Mode]]] = defaultdict(lambda: defaultdict(list))
    for product, step, machine, *times in rows:
        steps_by_product[product][step].append(Mode(stations[machine], *times))
    return {
        product: tuple(tuple(steps[step]) for step in sorted(steps))
        for product, steps in steps_by_product.items()
    }


def _changeovers(draft: "Draft") -> tuple[Changeover, ...]:
    """Return the changeovers. A row that is repeated counts once."""
    if not draft.names("changeovers"):
        return ()
    from_key, to_key, time_key, machine_key = draft.possible_keys("changeovers")
    machines = [name or ANY for name in proper_names(draft, machine_key)]
    columns = (proper_names(draft, from_key), proper_names(draft, to_key), draft.values(time_key), machines)
    return tuple(dict.fromkeys(map(Changeover, *columns)))


def _orders(draft: "Draft") -> tuple[Order, ...]:
    if not draft.has_orders:
        return ()
    products = proper_names(draft, Key("product", "orders"))
    keys = draft.possible_keys("orders")
    orders = []
    for name, product, row in zip(draft.names("orders"), products, draft.rows_of(keys), strict=True):
        cells = {key.kind: entry for key, entry in zip(keys, row, strict=True)}
        order = Order(
            name,
            product,
            quantity=_number(cells["quantity"]) or 0.0,
            due=_moment(cells[DUE.kind], if_none=math.inf),
            release=_moment(cells[RELEASE.kind], if_none=0.0),
            price=_number(cells["price"]),
            is_firm=bool(says_firm(shown(cells["firm"]))),
            late_cost=_number(cells["late cost"]),
            customer=shown(cells["customer"]),
        )
        orders.append(order)
    return tuple(orders)


def _number(entry: Entry) -> float | None:
    if entry is None or isinstance(entry, str):
        return None
    return float(entry)


def _moment(entry: Entry, if_none: float) -> float:
    """Return a moment that is given as a working time. One before the start counts from the start."""
    time = _number(entry)
    if time is None:
        return if_none
    return max(0.0, time)
