"""Writing a detailed plant as a folder of CSV files."""

import csv
import math


def write_folder(shop, folder):
    """Write each table that the shop has, and return the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    tables = {
        "products": _product_rows(shop),
        "operations": _operation_rows(shop),
        "machines": _machine_rows(shop),
        "changeovers": _changeover_rows(shop),
        "orders": _order_rows(shop),
    }
    for name, rows in tables.items():
        if rows:
            _write_table(folder / f"{name}.csv", rows)
    return folder


def _write_table(path, rows):
    """A column whose cells are all empty is left out."""
    filled = [{heading: cell for heading, cell in row.items() if _has_content(cell)} for row in rows]
    headings = dict.fromkeys(heading for row in rows for heading in row)
    used = [heading for heading in headings if any(heading in row for row in filled)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, used, lineterminator="\n")
        writer.writeheader()
        writer.writerows(filled)


def _has_content(cell):
    return cell not in (None, "", math.inf, -math.inf)


def _product_rows(shop):
    rows = []
    for product in shop.products:
        row = {"product": product.name, "price": product.income, "cost": product.cost or None}
        if not product.routing:
            for kind, cells in (("time", product.times), ("setup", product.setups), ("wait", product.waits)):
                row |= {
                    f"{kind}:{machine.name}": cell
                    for machine, cell in zip(shop.machines, cells, strict=False)
                }
        row |= {f"use:{limit.name}": use for limit, use in zip(shop.resources, product.uses, strict=True)}
        row |= {
            "min": product.minimum or None,
            "max": product.maximum,
            "route": product.route,
            "setup cost": product.setup_cost or None,
            "min lot": product.min_lot or None,
            "step": product.step or None,
            "transfer": product.transfer or None,
            "family": product.family,
            "lots": None if product.lots == 1 else product.lots,
        }
        rows.append(row)
    for side in ("available", "required", "cost"):
        cells = {f"use:{limit.name}": getattr(limit, side) for limit in shop.resources}
        if any(map(_has_content, cells.values())):
            rows.append({"product": side, **cells})
    return rows


def _operation_rows(shop):
    return [
        {
            "product": product.name,
            "step": 10 * number,
            "machine": shop.machines[mode.station].name,
            "time": mode.time_per_unit,
            "setup": mode.setup or None,
            "wait": mode.wait or None,
        }
        for product in shop.products
        for number, step in enumerate(product.routing, 1)
        for mode in step
    ]


def _machine_rows(shop):
    """The table has no column for a machine's `required`."""
    assert all(machine.required == -math.inf for machine in shop.machines)
    return [
        {
            "machine": machine.name,
            "count": machine.count,
            "available": machine.available,
            "cost": machine.cost or None,
            "set for": machine.set_for,
        }
        for machine in shop.machines
    ]


def _changeover_rows(shop):
    return [
        {"machine": row.machine, "from": row.from_family, "to": row.to_family, "time": row.time}
        for row in shop.changeovers
    ]


def _order_rows(shop):
    return [
        {
            "order": order.name,
            "product": order.product,
            "quantity": order.quantity,
            "due": order.due,
            "release": order.release or None,
            "price": order.price,
            "firm": None if order.is_firm else "no",
            "late cost": order.late_cost,
        }
        for order in shop.orders
    ]
