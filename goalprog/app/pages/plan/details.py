"""A plan in detail: the schedule, the amounts, the money, the time and the resources."""

import html

import streamlit as st

from goalprog.app.parts import display
from goalprog.figures import plain
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.sentences import plant_label
from goalprog.presentation.tables import (
    SHARE_HEADINGS,
    account_table,
    amounts_table,
    time_decimals,
    use_table,
)
from goalprog.project import Project
from models.plan import Plan

MOST_AMOUNTS = 14


def main_amounts(project: Project, plan: Plan) -> None:
    """Those that earn most."""
    earned = dict(zip(project.shop.names, project.shop.incomes * plan.amounts, strict=True))
    made = sorted((name for name, amount in plan.quantities.items() if amount), key=lambda it: -earned[it])
    shown = made if len(made) <= MOST_AMOUNTS else made[: MOST_AMOUNTS - 1]
    cells = [(html.escape(name), plain(plan.quantities[name])) for name in shown]
    if rest := len(made) - len(shown):
        cells.append((f"And {rest:,} more, below", ""))
    rows = "".join(f'<tr><td title="{name}">{name}</td><td>{amount}</td></tr>' for name, amount in cells)
    st.html(
        f'<table class="amounts"><caption>{"Make" if made else "Nothing is made"}</caption>{rows}</table>'
    )
    st.caption(f"{plant_label(project)}.")


def details(project: Project, plan: Plan, *_: object) -> None:
    shop, units = project.shop, project.units
    if plan.schedule:
        display.chart(
            gantt_picture(shop, plan, units),
            "gantt",
            height=gantt_height(shop, units),
            key=f"gantt_{shop.fingerprint}",
            alt="When each product's lot runs on each machine, and when the machines are idle",
        )
    else:
        st.text("This plan takes no machine time.")

    _tables(project, plan)


def _tables(project: Project, plan: Plan) -> None:
    shop, units = project.shop, project.units
    money, time = (account_table(account(project, plan)) for account in (money_account, time_account))
    tables = [
        ("What to make", amounts_table(shop, plan, units), "Amount and income per product"),
        ("Where the time goes", time, "Work, set-ups and idle time at each station"),
        ("Where the money goes", money, "The plan's income and each of its costs"),
        ("What it uses", use_table(shop, plan, units), "Use of each resource and machine"),
    ]
    shown = [(title, table, alt) for title, table, alt in tables if not table.empty]
    share = st.column_config.ProgressColumn(
        format="percent", width=90, min_value=0, max_value=1, step=0.01, color="blue"
    )
    formats = dict.fromkeys(SHARE_HEADINGS, share) | {
        heading: st.column_config.NumberColumn(format=f"%,.{places}f")
        for heading, places in time_decimals(time).items()
    }
    for first in range(0, len(shown), 2):
        for column, (title, table, alt) in zip(st.columns([5, 6], gap="medium"), shown[first:], strict=False):
            with column:
                st.subheader(title, anchor=False)
                display.table(table, alt, **formats)
