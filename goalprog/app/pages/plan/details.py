"""Below the answer: the schedule, the amounts, the money, the time, the resources and the trade-offs."""

import streamlit as st

from goalprog.app.parts import display
from goalprog.frontiers.snapshot import Snapshot
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.sentences import tradeoff_sentence
from goalprog.presentation.tables import (
    SHARE_HEADINGS,
    WEIGHT_HEADINGS,
    account_table,
    amounts_table,
    time_decimals,
    tradeoffs_table,
    use_table,
)
from goalprog.project import Project
from models.plan import Plan


def details(project: Project, plan: Plan, snapshot: Snapshot) -> None:
    shop, units = project.shop, project.units
    st.subheader("Schedule", anchor=False)
    if plan.schedule:
        display.chart(
            gantt_picture(shop, plan, units),
            "gantt",
            height=gantt_height(shop),
            key=f"gantt_{shop.fingerprint}",
            alt="When each product's lot runs on each machine, and when the machines are idle",
        )
    else:
        st.text("This plan takes no machine time.")

    _tables(project, plan)

    st.subheader("What more time earns", anchor=False)
    st.text(tradeoff_sentence(snapshot, plan.makespan, units))
    weight = st.column_config.NumberColumn(format="%.5f")
    display.table(
        tradeoffs_table(snapshot, units),
        "Trade-offs between the weighted-sum points",
        **dict.fromkeys(WEIGHT_HEADINGS, weight),
    )
    st.caption(
        "Each row is a weighted-sum point: the plan with the highest "
        "*weight* · income − (1 − *weight*) · makespan, for every weight in its range. "  # noqa: RUF001
        "The two ratios are averages on the way to the next row."
    )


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
