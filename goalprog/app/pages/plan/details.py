"""A plan in detail: the orders, the schedule, the amounts, the money, the time and the resources."""

import html
import math
from typing import NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from goalprog.app.pages.plan import overruling
from goalprog.app.pages.plan.building import built_once
from goalprog.app.pages.plan.order_book import order_table
from goalprog.app.pages.plan.quotes import declined_quotes
from goalprog.app.pages.plan.schedule_chart import schedule_chart
from goalprog.app.pages.plan.shown import Screen
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display
from goalprog.engine.plan import Plan
from goalprog.presentation.accounts import money_account, time_account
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


def section(screen: Screen, slots: Slots) -> None:
    """Leave the place for the Schedule tab."""
    if screen.shown.project.shop.orders:
        slots.add(lambda shown: order_table(shown.project, shown.answer, shown.chances))
        slots.add(lambda _: declined_quotes(screen))
    slots.add(lambda shown: details(shown.project, shown.answer))
    # Any other plant has this on its board.
    if not screen.shown.project.units.has_tradeoff:
        st.button("Fix an amount…", type="tertiary", icon=":material/edit:", on_click=overruling.ask)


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
    """The tables of one plan. The short ones are HTML."""

    short_tables: str
    long_tables: list[_Table]


def details(project: Project, plan: Plan) -> None:
    """Draw the schedule and the tables. They are built again only for another plan."""
    if project.units.has_times:
        schedule_chart(project, plan)
    built = built_once("plan_tables", project, plan, lambda: _build(project, plan))
    for table in built.long_tables:
        _long_table(*table)
    if built.short_tables:
        st.html(f'<div class="accounts">{built.short_tables}</div>')


def _build(project: Project, plan: Plan) -> _Details:
    shop, units = project.shop, project.units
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
        "".join(_short_table(table.title, table.columns, table.decimals) for table in short), long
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
