"""The column beside the frontier: who is late, which quotes to take, and what to make."""

import html
from collections.abc import Sequence

import numpy as np

from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import plain, signed
from goalprog.presentation.orders import by_urgency, planned_orders, time_cell
from goalprog.project import Project
from models.plant.shop import Shop, Vector

# The most rows of the amounts by themselves, and of each list where there are orders.
MOST_AMOUNTS = 14
MOST_IN_A_LIST = 5


def glance_html(project: Project, plan: Plan, before: Plan | None) -> str:
    """Return the column as HTML. `before` is the plan without the what-if, if one is being tried."""
    shop = project.shop
    lists = ""
    if shop.orders:
        lists = _order_lists(project, plan) + _amounts(
            shop, "Also make", figures_of(shop, plan).free, None, MOST_IN_A_LIST
        )
    return (
        lists
        or _amounts(shop, "Make", plan.amounts, before.amounts if before else None, MOST_AMOUNTS)
        or '<table class="amounts"><caption>Nothing is made</caption></table>'
    )


def _order_lists(project: Project, plan: Plan) -> str:
    orders = by_urgency(planned_orders(project.shop, plan))
    units = project.units
    late = [
        (planned.order.name, time_cell(units.duration(planned.late), units))
        for planned in orders
        if planned.late
    ]
    quotes = [
        (planned.order.name, "take" if planned.is_accepted else "decline")
        for planned in orders
        if not planned.order.is_firm
    ]
    if len(quotes) > MOST_IN_A_LIST:
        # The first few of many would say less than the two counts.
        taken = sum(verdict == "take" for _, verdict in quotes)
        quotes = [("Take", f"{taken:,}"), ("Decline", f"{len(quotes) - taken:,}")]
    return _list("Late", late, MOST_IN_A_LIST, "in-words") + _list(
        "Quotes", quotes, MOST_IN_A_LIST, "in-words"
    )


def _amounts(shop: Shop, caption: str, amounts: Vector, before: Vector | None, most: int) -> str:
    """Return the amounts that earn most, or beside earlier ones those that have changed most."""
    old = 0 * amounts if before is None else before
    worths = np.abs(shop.incomes * (amounts - old))
    rows = []
    for product in np.argsort(-worths, kind="stable").tolist():
        if amounts[product] or old[product]:
            change = [] if before is None else [signed(amounts[product] - old[product], old[product])]
            rows.append((shop.names[product], plain(amounts[product]), *change))
    return _list(caption, rows, most)


def _list(caption: str, rows: Sequence[Sequence[str]], most: int, style: str = "") -> str:
    """Return a table of names and figures, cut off after `most` lines, or "" if there are no rows."""
    if not rows:
        return ""
    shown = rows if len(rows) <= most else rows[: most - 1]
    body = ""
    for name, *figures in shown:
        cells = "".join(f"<td>{figure}</td>" for figure in figures)
        body += f'<tr><td title="{html.escape(name)}">{html.escape(name)}</td>{cells}</tr>'
    rest = f"<p>And {len(rows) - len(shown):,} more, under Schedule.</p>" if len(shown) < len(rows) else ""
    return f'<table class="amounts {style}"><caption>{caption}</caption>{body}</table>{rest}'
