"""The Gantt chart on a page, with the choice between a lane for each machine and one for each order."""

from typing import Any

import streamlit as st

from goalprog.app.pages.plan.building import built_once
from goalprog.app.parts import quick_chart
from goalprog.engine.plan import Plan
from goalprog.presentation.accounts import lot_heading
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.charts.gantt_orders import (
    LANES_ON_A_PAGE,
    lots_by_due_date,
    order_gantt_height,
    order_gantt_picture,
)
from goalprog.presentation.charts.picture import ZOOM_HINT
from goalprog.presentation.features import has_named_lots
from goalprog.project import Project

# Up to this many lots are drawn together, so that a book a little over a page does not get a second one.
MOST_LANES_UNPAGED = 60


def schedule_chart(project: Project, plan: Plan) -> None:
    """Draw the chart, and above it the choice of lanes if a product can have several lots."""
    shop, units = project.shop, project.units
    if not plan.schedule:
        st.text("This plan takes no machine time.")
        return
    lots = _chosen_lots(project, plan) if has_named_lots(shop) else []

    def build() -> dict[str, Any]:
        if lots:
            return quick_chart.picture_data(
                order_gantt_picture(shop, plan, units, lots), f"{shop.fingerprint} by lot"
            )
        return quick_chart.picture_data(gantt_picture(shop, plan, units), shop.fingerprint)

    if lots:
        height = order_gantt_height(shop, len(lots))
        alt = "Each lot's way through the machines, and when it is due"
    else:
        height = gantt_height(shop, units)
        alt = "When each product's lot runs on each machine, and when the machines are idle"
    quick_chart.draw("gantt", built_once("gantt", project, plan, build, lots), height, alt)


def _chosen_lots(project: Project, plan: Plan) -> list[str]:
    """Draw the choice of lanes. Return the lots that get one each, or none where the machines do."""
    noun = lot_heading(project.shop).lower()
    labels = {"machine": "By machine", "lot": f"By {noun}"}
    with st.container(horizontal=True, vertical_alignment="center"):
        lanes = st.segmented_control(
            "Lanes",
            list(labels),
            default="machine",
            format_func=labels.__getitem__,
            required=True,
            label_visibility="collapsed",
            key="gantt_lanes",
        )
        if lanes == "machine":
            st.caption(f"Click a bar to follow its {noun}. {ZOOM_HINT}")
            return []
        lots = lots_by_due_date(project.shop, plan)
        if len(lots) <= MOST_LANES_UNPAGED:
            return lots
        pages = _pages(lots, {result.order for result in plan.orders if result.late})
        page = st.selectbox(
            "Lanes shown", list(pages), label_visibility="collapsed", width=230, key="gantt_page"
        )
        return pages[page]


def _pages(lots: list[str], late: set[str]) -> dict[str, list[str]]:
    """Return the late lots and then all lots, in pages. A page keeps its name while the search goes on."""
    pages = {}
    for kind, group in (("Late", [lot for lot in lots if lot in late]), ("By due date", lots)):
        for number, first in enumerate(range(0, len(group), LANES_ON_A_PAGE), start=1):
            pages[f"{kind}, page {number}"] = group[first : first + LANES_ON_A_PAGE]
    return pages
