"""A plan in detail: the schedule, the amounts, the money, the time and the resources."""

import html
import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from goalprog.app.pages.plan.shown import Screen
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display, quick_chart
from goalprog.engine.plan import Plan
from goalprog.figures import plain, signed
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.tables import (
    SHARE_HEADINGS,
    Columns,
    account_columns,
    amounts_columns,
    decimals_for,
    time_decimals,
    use_columns,
)
from goalprog.project import Project

MOST_AMOUNTS = 14


def amounts_html(project: Project, plan: Plan, before: Plan | None) -> str:
    """Return the amounts that earn most, or beside an earlier plan those that have changed most."""
    amounts = plan.amounts
    old = before.amounts if before else 0 * amounts
    worths = np.abs(project.shop.incomes * (amounts - old))
    made = [
        product for product in np.argsort(-worths, kind="stable").tolist() if amounts[product] or old[product]
    ]
    shown = made if len(made) <= MOST_AMOUNTS else made[: MOST_AMOUNTS - 1]
    rows = ""
    for product in shown:
        name = html.escape(project.shop.names[product])
        step = f"<td>{signed(amounts[product] - old[product], old[product])}</td>" if before else ""
        rows += f'<tr><td title="{name}">{name}</td><td>{plain(amounts[product])}</td>{step}</tr>'
    caption = "Make" if made else "Nothing is made"
    rest = f"<p>And {len(made) - len(shown):,} more, under Schedule.</p>" if made != shown else ""
    return f'<table class="amounts"><caption>{caption}</caption>{rows}</table>{rest}'


def section(screen: Screen, slots: Slots) -> None:
    """Leave the place for the Schedule tab."""
    slots.add(lambda shown: details(shown.project, shown.answer))


class _Table(NamedTuple):
    title: str
    columns: Columns
    alt: str
    # For the columns that do not choose their own.
    decimals: dict[str, int]

    @property
    def length(self) -> int:
        return len(next(iter(self.columns.values())))


class _Details(NamedTuple):
    """All that is built for one plan."""

    gantt: dict[str, Any] | None
    short_tables: str
    long_tables: list[_Table]


def details(project: Project, plan: Plan) -> None:
    """Draw the schedule and the tables. They are built again only for another plan."""
    key = project.draft, project.units, plan.quantities, plan.schedule
    built_for, built = st.session_state.get("built_plan_details", (None, None))
    if built_for != key:
        built = _build(project, plan)
        st.session_state.built_plan_details = key, built

    if built.gantt:
        alt = "When each product's lot runs on each machine, and when the machines are idle"
        quick_chart.draw("gantt", built.gantt, gantt_height(project.shop, project.units), alt)
    else:
        st.text("This plan takes no machine time.")
    for table in built.long_tables:
        _long_table(*table)
    if built.short_tables:
        st.html(f'<div class="accounts">{built.short_tables}</div>')


def _build(project: Project, plan: Plan) -> _Details:
    shop, units = project.shop, project.units
    gantt = None
    if plan.schedule:
        gantt = quick_chart.picture_data(gantt_picture(shop, plan, units), shop.fingerprint)

    time = account_columns(time_account(project, plan))
    money = account_columns(money_account(project, plan))
    tables = [
        _Table("What to make", amounts_columns(shop, plan, units), "Amount and income per product", {}),
        _Table(
            "Where the time goes", time, "Work, set-ups and idle time at each station", time_decimals(time)
        ),
        _Table("Where the money goes", money, "The plan's income and each of its costs", {}),
        _Table("What it uses", use_columns(shop, plan, units), "Use of each resource and machine", {}),
    ]
    short = [table for table in tables if 0 < table.length <= display.MOST_ROWS_SHOWN]
    long = [table for table in tables if table.length > display.MOST_ROWS_SHOWN]
    return _Details(
        gantt, "".join(_short_table(table.title, table.columns, table.decimals) for table in short), long
    )


def _short_table(title: str, table: Columns, decimals: dict[str, int]) -> str:
    """Plain HTML costs the server and the browser far less than a grid, at every move of a slider."""

    def cell(heading: str, number: float, places: int) -> str:
        if math.isnan(number):
            return "<td></td>"
        if heading in SHARE_HEADINGS:
            return f'<td class="share" style="--share:{min(number, 1):.0%}">{number:.0%}</td>'
        return f"<td>{round(number, places) + 0.0:,.{places}f}</td>"

    headings = list(table)
    columns = [[f'<th scope="row">{html.escape(name)}</th>' for name in table[headings[0]]]]
    for heading in headings[1:]:
        numbers = np.asarray(table[heading], float)
        places = decimals.get(heading, decimals_for(heading, numbers))
        columns.append([cell(heading, number, places) for number in numbers.tolist()])
    head = "".join(f'<th scope="col">{html.escape(it)}</th>' for it in headings)
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True))
    return f'<div class="account"><h3>{title}</h3><table><thead><tr>{head}</tr></thead>{body}</table></div>'


def _long_table(title: str, table: Columns, alt: str, decimals: dict[str, int]) -> None:
    share = st.column_config.ProgressColumn(
        format="percent", width=90, min_value=0, max_value=1, step=0.01, color="blue"
    )
    formats = {it: st.column_config.NumberColumn(format=f"%,.{places}f") for it, places in decimals.items()}
    st.subheader(title, anchor=False)
    display.table(pd.DataFrame(table), alt, **dict.fromkeys(SHARE_HEADINGS, share), **formats)
