"""The price of time: the best net income, and bounds on the trade-off."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.pages.plan.plan_board import aim_at
from goalprog.app.pages.plan.shown import Screen, Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display, quick_chart
from goalprog.app.parts.binding import showing
from goalprog.checks import LARGEST_NUMBER
from goalprog.engine.frontiers.pricing import best_net, within_bounds
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.sentences import tradeoff_sentence
from goalprog.presentation.tables import WEIGHT_HEADINGS, tradeoffs_table
from goalprog.project import Project

CHART_HEIGHT = 450


def section(screen: Screen, slots: Slots) -> None:
    """Draw the fields for the price of time, with slots for what follows from them."""
    project = screen.shown.project
    caption = "Say what time costs you, or what it should earn, and the chart marks the plans that pay."
    if any(order.is_promise for order in project.shop.orders):
        caption += " Promises come first, so all of them have the least lateness that was found."
    st.caption(caption)
    left, right = st.columns([5, 13], gap="medium")
    with left, st.container(border=True):
        _price("cost", f"**One {project.units.time} of makespan costs**", project)
        slots.add(_best_net)
    with left, st.container(border=True):
        st.markdown(f"**One more {project.units.time} should earn**")
        for side, column in zip(("least", "most"), st.columns(2), strict=True):
            with column:
                _price(side, f"At {side}", project)
        slots.add(_within_bounds)
    with right:
        slots.add(_chart)
    slots.add(_tradeoffs)


def _best_net(shown: Shown) -> None:
    cost, units, snapshot = shown.project.pricing.cost, shown.project.units, shown.snapshot
    if cost is None:
        return
    best = best_net(snapshot.frontier, cost)
    is_at_horizon = snapshot.goes_on and best is snapshot.richest
    is_proven = snapshot.frontier.status == "optimal" and not is_at_horizon
    net, ours = (units.money(plan.income - cost * plan.makespan) for plan in (best, shown.answer))
    st.text(
        f"The best net income{'' if is_proven else ' found'} is {net}, from earning "
        f"{units.outcome(best.income, best.makespan)}. Your plan nets {ours}."
    )
    if is_at_horizon:
        st.text("That is as far as the frontier is drawn. More time may net more.")
    st.button("Aim there", on_click=aim_at, args=[best.income, best.makespan])


def _within_bounds(shown: Shown) -> None:
    pricing, units = shown.project.pricing, shown.project.units
    if not pricing.has_bounds:
        return
    corners = within_bounds(shown.snapshot.frontier, pricing.least, pricing.most)
    ends = dict.fromkeys(units.outcome(end.income, end.makespan) for end in corners[:1] + corners[-1:])
    st.text(
        f"Within these bounds: {' up to '.join(ends)}." if ends else "The lower bound is above the upper one."
    )


def _chart(shown: Shown) -> None:
    project = shown.project
    picture = frontier_picture(
        shown.snapshot,
        project.targets,
        shown.answer,
        project.units,
        pricing=project.pricing,
        has_table_steps=has_table_steps(project),
        shows_gap=False,
        safe_curve=shown.reply.safe_curve,
    )
    data = quick_chart.picture_data(picture, project.shop.fingerprint)
    quick_chart.draw("priced", data, CHART_HEIGHT, "The frontier, with the plans that pay", aim_at)


def _tradeoffs(shown: Shown) -> None:
    snapshot, units = shown.snapshot, shown.project.units
    table = tradeoffs_table(snapshot, units)
    if "Finishes" in table:
        table = table.drop(columns=units.makespan_label)
    st.subheader("What more time earns", anchor=False)
    st.text(tradeoff_sentence(snapshot, shown.answer.makespan, units))
    weight = st.column_config.NumberColumn(format="%.5f")
    display.table(
        table,
        "Trade-offs between the weighted-sum points",
        **dict.fromkeys(WEIGHT_HEADINGS, weight),
    )
    st.caption(
        "Each row is a weighted-sum point: the plan with the highest "
        "*weight* · income − (1 − *weight*) · makespan, for every weight in its range. "  # noqa: RUF001
        "The two ratios are averages on the way to the next row."
    )


def _price(field: str, label: str, project: Project) -> None:
    def write(name: str, price: Any) -> None:
        state.change(pricing=replace(state.project().pricing, **{name: price}))

    price = getattr(project.pricing, field)
    binding = showing(f"price_{field}", price, partial(write, field))
    # Only a field without a default can be emptied again, so a new one is given its price in this way.
    binding["value"] = None
    st.session_state.setdefault(binding["key"], price)
    st.number_input(
        label,
        0.0,
        LARGEST_NUMBER,
        format="%.12g",
        step=1.0,
        placeholder=project.units.currency or "Amount",
        **binding,
    )
