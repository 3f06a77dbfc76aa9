"""The column beside the frontier: who is late, which quotes to take, and what to make."""

import html
from collections.abc import Sequence, Set

import numpy as np

from goalprog.app.pages.plan.shown import Shown
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import plain, signed
from goalprog.presentation.orders import by_urgency, planned_orders, time_cell
from goalprog.project import Change, Project
from goalprog.whatif.overruling import is_overruling
from models.plant.shop import Shop, Vector

# The most rows of the amounts by themselves, and of each list where there are orders.
MOST_AMOUNTS = 14
MOST_IN_A_LIST = 5
# It also reaches the products that the lists leave out.
_OVERRULE = '<p><button type="button" class="link" data-product="">Fix an amount…</button></p>'


def glance_html(shown: Shown, what_if: Sequence[Change]) -> str:
    """Return the column as HTML. A click on an amount overrules it."""
    project, plan = shown.project, shown.answer
    shop = project.shop
    fixed = {change.name for change in what_if if is_overruling(change) and shown.is_what_if}
    if shop.orders:
        also = _amounts(shop, "Also make", figures_of(shop, plan).free, None, fixed, MOST_IN_A_LIST)
        lists = _order_lists(project, plan) + also
        if lists:
            return lists + _OVERRULE
    before = shown.overlay.plan.amounts if shown.overlay and shown.overlay.plan else None
    if shop.orders:
        # These are the orders' totals, which no fixed amount stands for.
        fixed = set()
    amounts = _amounts(shop, "Make", plan.amounts, before, fixed, MOST_AMOUNTS)
    return (amounts or '<table class="amounts"><caption>Nothing is made</caption></table>') + _OVERRULE


def _order_lists(project: Project, plan: Plan) -> str:
    orders = by_urgency(planned_orders(project.shop, plan))
    units = project.units
    late = [
        (planned.order.name, time_cell(units.delay(planned.late), units))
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


def _amounts(
    shop: Shop, caption: str, amounts: Vector, before: Vector | None, fixed: Set[str], most: int
) -> str:
    """Return the fixed amounts, then those that earn most, or beside earlier ones that have changed most."""
    old = 0 * amounts if before is None else before
    worths = np.abs(shop.incomes * (amounts - old))
    worths[[name in fixed for name in shop.names]] = np.inf
    rows = []
    for product in np.argsort(-worths, kind="stable").tolist():
        name = shop.names[product]
        if amounts[product] or old[product] or name in fixed:
            change = [] if before is None else [signed(amounts[product] - old[product], old[product])]
            rows.append((name, _amount_button(name, amounts[product], name in fixed), *change))
    if before is not None and not any(change for *_, change in rows):
        # An empty column would only cut the names short.
        rows = [row[:-1] for row in rows]
    return _list(caption, rows, most)


def _amount_button(product: str, amount: float, is_fixed: bool) -> str:
    name = html.escape(product)
    style, hint = ("link is-fixed", "Fixed by you") if is_fixed else ("link", "Fix this amount")
    return (
        f'<button type="button" class="{style}" data-product="{name}" title="{hint}" '
        f'aria-label="{plain(amount)} {name}: {hint}">{plain(amount)}</button>'
    )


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
