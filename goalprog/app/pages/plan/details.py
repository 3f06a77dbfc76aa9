"""A plan in detail: the schedule, the amounts, the money, the time and the resources."""

import html

import numpy as np
import streamlit as st

from goalprog.app.parts import display
from goalprog.figures import plain, signed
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


def main_amounts(project: Project, plan: Plan, before: Plan | None) -> None:
    """Those that earn most, or beside an earlier plan those that have changed most."""
    amounts = plan.amounts
    old = before.amounts if before else 0 * amounts
    worths = np.abs(project.shop.incomes * (amounts - old))
    made = [j for j in np.argsort(-worths, kind="stable").tolist() if amounts[j] or old[j]]
    shown = made if len(made) <= MOST_AMOUNTS else made[: MOST_AMOUNTS - 1]
    rows = ""
    for j in shown:
        name, amount = html.escape(project.shop.names[j]), plan.quantities[project.shop.names[j]]
        step = f"<td>{signed(amount - old[j], old[j])}</td>" if before else ""
        rows += f'<tr><td title="{name}">{name}</td><td>{plain(amount)}</td>{step}</tr>'
    st.html(
        f'<table class="amounts"><caption>{"Make" if made else "Nothing is made"}</caption>{rows}</table>'
    )
    rest = f"And {len(made) - len(shown):,} more, under Schedule. " if made != shown else ""
    st.caption(f"{rest}{plant_label(project)}.")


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
