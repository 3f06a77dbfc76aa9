"""Turning a Shop back into a draft, so that one which was built in Python can be edited, varied and saved."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from goalprog.tables.columns import MAX, NO_LIMIT, PRICE, Column, Group, Key, declared
from goalprog.tables.dating import dated
from goalprog.tables.draft import Draft
from goalprog.tables.text import Entry
from goalprog.tables.units import Units
from models.plant.orders import ANY
from models.plant.shop import Shop

Columns = dict[Key, list[Entry]]


def shop_on_calendar(shop: Shop, units: Units) -> tuple[Shop, Units]:
    """Return a shop from `read_shop` with its dates and its timetable in these units, and the units for it.

    Raises InputError if its dates or hours do not fit the calendar, or if they need one and there is none.
    """
    if shop._draft:
        units = shop._draft.units_for(units)
        shop._draft.check_in(units)
        return dated(shop, shop._draft, units), units
    # A shop that was built in Python has no dates or hours, but its waits may pass by the clock.
    if units.calendar and units.calendar.waits == "clock" and not shop.timetable:
        shop = replace(shop, timetable=draft_of(shop).shop_in(units).timetable)
    return shop, units


def draft_of(shop: Shop) -> Draft:
    """Return a draft whose shop means the same as this one. Its moments are working times.

    It has no hours or downtime. A shop gets those only from a draft, which it then keeps.
    """
    columns = _record_columns("products", shop.products)
    columns |= _record_columns("machines", shop.machines)
    columns |= _record_columns("resources", shop.resources)
    if shop.orders:
        columns[MAX] = [NO_LIMIT if entry is None else entry for entry in columns[MAX]]
    columns |= _table_columns("operations", _operation_rows(shop))
    columns |= _table_columns("changeovers", _changeover_rows(shop))
    columns |= _table_columns("orders", _order_rows(shop))
    return Draft(columns)


def _record_columns(group: Group, records: Sequence[Any]) -> Columns:
    """Return the columns of the products, the machines or the resources, but no empty optional ones."""
    columns: Columns = {}
    for column in declared(group):
        if Key(column.kind, group) == PRICE or not column.field:
            continue
        values = [getattr(record, column.field) for record in records]
        if column.per:
            for index in range(max(map(len, values))):
                cells = [_entry(column, value[index]) if value else None for value in values]
                if column.presence == "always" or any(cells):
                    columns[Key(column.kind, group, index)] = cells
            continue
        cells = [_entry(column, value) for value in values]
        if column.presence == "always" or any(cell is not None for cell in cells):
            columns[Key(column.kind, group)] = cells
    return columns


def _entry(column: Column, value: float | str) -> Entry:
    if value == column.default and not column.if_empty:
        return None
    if isinstance(value, str):
        return value
    return float(value)


def _table_columns(group: Group, rows: Iterable[Sequence[Entry]]) -> Columns:
    """Return the columns of a further table, from rows with a cell for each declared column."""
    columns: Columns = {}
    for column, cells in zip(declared(group), zip(*rows, strict=True), strict=False):
        if column.presence == "always" or any(cell is not None for cell in cells):
            entries = [cell if cell is None or isinstance(cell, str) else float(cell) for cell in cells]
            columns[Key(column.kind, group)] = entries
    return columns


def _operation_rows(shop: Shop) -> Iterable[Sequence[Entry]]:
    for product in shop.products:
        for step, modes in enumerate(product.routing, start=1):
            for mode in modes:
                machine = shop.machines[mode.station].name
                yield product.name, step, machine, mode.time_per_unit, mode.setup or None, mode.wait or None


def _changeover_rows(shop: Shop) -> Iterable[Sequence[Entry]]:
    for from_family, to_family, time, machine in shop.changeovers:
        yield from_family, to_family, time, None if machine == ANY else machine


def _order_rows(shop: Shop) -> Iterable[Sequence[Entry]]:
    for order in shop.orders:
        yield (
            order.name,
            order.product,
            order.quantity,
            order.due if math.isfinite(order.due) else None,
            order.release or None,
            order.price,
            None if order.is_firm else "no",
            order.late_cost,
            order.customer or None,
        )
