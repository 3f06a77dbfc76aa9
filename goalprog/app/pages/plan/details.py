"""A plan in detail: the schedule, the amounts, the money, the time and the resources."""

import html
import math

import numpy as np
import pandas as pd
import streamlit as st

from goalprog.app.parts import display
from goalprog.engine.plan import Plan
from goalprog.figures import column_decimals, plain, signed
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
    for first in range(0, len(shown), 2):
        for column, (title, table, alt) in zip(st.columns([5, 6], gap="medium"), shown[first:], strict=False):
            decimals = time_decimals(table) if table is time else {}
            with column:
                if len(table) <= display.MOST_ROWS_SHOWN:
                    st.html(_short_table(title, table, decimals))
                else:
                    _long_table(title, table, alt, decimals)


def _short_table(title: str, table: pd.DataFrame, decimals: dict[str, int]) -> str:
    """Plain HTML costs the server and the browser far less than a grid, at every move of a slider."""

    def cell(heading: str, number: float, places: int) -> str:
        if math.isnan(number):
            return "<td></td>"
        if heading in SHARE_HEADINGS:
            return f'<td class="share" style="--share:{min(number, 1):.0%}">{number:.0%}</td>'
        return f"<td>{round(number, places) + 0.0:,.{places}f}</td>"

    headings, rows = [*map(str, table.columns)], table.to_numpy()
    columns = [[f'<th scope="row">{html.escape(name)}</th>' for name in rows[:, 0]]]
    for heading, numbers in zip(headings[1:], rows[:, 1:].T.astype(float), strict=True):
        places = decimals.get(heading, column_decimals(numbers))
        columns.append([cell(heading, number, places) for number in numbers.tolist()])
    head = "".join(f'<th scope="col">{html.escape(it)}</th>' for it in headings)
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    return f'<div class="account"><h3>{title}</h3><table><thead><tr>{head}</tr></thead>{body}</table></div>'


def _long_table(title: str, table: pd.DataFrame, alt: str, decimals: dict[str, int]) -> None:
    share = st.column_config.ProgressColumn(
        format="percent", width=90, min_value=0, max_value=1, step=0.01, color="blue"
    )
    formats = {it: st.column_config.NumberColumn(format=f"%,.{places}f") for it, places in decimals.items()}
    st.subheader(title, anchor=False)
    display.table(table, alt, **dict.fromkeys(SHARE_HEADINGS, share), **formats)
