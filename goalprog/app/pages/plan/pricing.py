"""The price of time: the best net income, and bounds on the trade-off."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.binding import showing
from goalprog.app.parts.frontier_chart import aim_at, clicks, frontier_chart
from goalprog.checks import LARGEST_NUMBER
from goalprog.engine.frontiers.pricing import best_net, within_bounds
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.sentences import tradeoff_sentence
from goalprog.presentation.tables import WEIGHT_HEADINGS, tradeoffs_table
from goalprog.project import Project
from goalprog.tables.units import Units


def section(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    assert project.targets
    units, pricing, frontier = project.units, project.pricing, snapshot.frontier
    st.caption("Say what time costs you, or what it should earn, and the chart marks the plans that pay.")
    left, right = st.columns([5, 13], gap="medium")
    with left, st.container(border=True):
        _price("cost", f"**One {units.time} of makespan costs**", project)
        if pricing.cost is not None:
            best = best_net(frontier, pricing.cost)
            is_proven = frontier.status == "optimal" and not (snapshot.goes_on and best is snapshot.richest)
            net, ours = (units.money(plan.income - pricing.cost * plan.makespan) for plan in (best, answer))
            st.text(
                f"The best net income{'' if is_proven else ' found'} is {net}, from earning "
                f"{units.outcome(best.income, best.makespan)}. Your plan nets {ours}."
            )
            if snapshot.goes_on and best is snapshot.richest:
                st.text("That is as far as the frontier is drawn. More time may net more.")
            st.button("Aim there", on_click=aim_at, args=[best.income, best.makespan])
    with left, st.container(border=True):
        st.markdown(f"**One more {units.time} should earn**")
        for side, column in zip(("least", "most"), st.columns(2), strict=True):
            with column:
                _price(side, f"At {side}", project)
        if pricing.has_bounds:
            corners = within_bounds(frontier, pricing.least, pricing.most)
            ends = dict.fromkeys(units.outcome(it.income, it.makespan) for it in corners[:1] + corners[-1:])
            st.text(
                f"Within these bounds: {' up to '.join(ends)}."
                if ends
                else "The lower bound is above the upper one."
            )
    with right:
        picture = frontier_picture(
            snapshot,
            project.targets,
            answer,
            units,
            None,
            clicks(),
            pricing,
            has_table_steps=has_table_steps(project),
        )
        frontier_chart("priced", picture, project.shop.fingerprint)
    _tradeoffs(snapshot, answer, units)


def _tradeoffs(snapshot: Snapshot, plan: Answer, units: Units) -> None:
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


def _price(field: str, label: str, project: Project) -> None:
    def write(name: str, price: Any) -> None:
        state.change(pricing=replace(state.project().pricing, **{name: price}))

    price = getattr(project.pricing, field)
    # Without a default the field can be emptied again.
    binding = showing(f"price_{field}", price, partial(write, field))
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
