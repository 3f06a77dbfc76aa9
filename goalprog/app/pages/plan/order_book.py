"""The table of a plan's orders: when each is due and ready, and which quotes are taken."""

import html
from collections.abc import Mapping

import streamlit as st

from goalprog.app.pages.plan.building import built_once
from goalprog.app.pages.plan.judging import Chances
from goalprog.engine.plan import Plan
from goalprog.presentation.orders import (
    PlannedOrder,
    by_urgency,
    orders_text,
    planned_orders,
    word_column_count,
)
from goalprog.presentation.risk import chance_words
from goalprog.project import Project

# A phone leaves these out, to have room for the dates.
MINOR_HEADINGS = ("Customer", "Product", "Quantity")
CHANCE_HEADING = "Chance on time"


def order_table(project: Project, plan: Plan, chances: Chances | None = None) -> None:
    """Draw the orders with the late ones first, if the plant has any. Varying times add their chances."""
    if not plan.orders:
        return
    shares = chances.assessment.order_chances if chances else {}
    table = built_once("order_table", project, plan, lambda: _table_html(project, plan, shares), shares)
    if chances and chances.is_outdated:
        table = f'<div class="has-outdated-chances">{table}</div>'
    st.html(table)


def _table_html(project: Project, plan: Plan, shares: Mapping[str, float]) -> str:
    orders = by_urgency(planned_orders(project.shop, plan))
    headings, rows = orders_text(orders, project.units)
    if shares:
        headings = [*headings, CHANCE_HEADING]
        words = {order: chance_words(share) for order, share in shares.items()}
        rows = [[*row, words.get(planned.order.name, "")] for planned, row in zip(orders, rows, strict=True)]
    word_columns = word_column_count(headings)
    classes = [
        f' class="{"words" if column < word_columns else ""} {"minor" if heading in MINOR_HEADINGS else ""}"'
        for column, heading in enumerate(headings)
    ]

    head = "".join(
        f'<th scope="col"{kind}>{heading}</th>' for kind, heading in zip(classes, headings, strict=True)
    )
    body = []
    for planned, (name, *cells) in zip(orders, rows, strict=True):
        rest = "".join(
            f"<td{kind}>{html.escape(cell)}</td>" for kind, cell in zip(classes[1:], cells, strict=True)
        )
        body.append(f'<tr class="{_row_class(planned)}"><th scope="row">{html.escape(name)}</th>{rest}</tr>')
    title = "Orders" if all(order.is_firm for order in project.shop.orders) else "Orders and quotes"
    # A long table scrolls in its box, which the keyboard must be able to reach.
    return (
        f'<div class="account orders"><h3>{title} ({len(orders):,})</h3>'
        '<div tabindex="0" role="region" aria-label="Orders">'
        f"<table><thead><tr>{head}</tr></thead>{''.join(body)}</table></div></div>"
    )


def _row_class(planned: PlannedOrder) -> str:
    if not planned.is_accepted:
        return "declined"
    return "late" if planned.late else ""
