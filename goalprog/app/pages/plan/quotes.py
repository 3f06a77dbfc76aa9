"""The quotes that the plan declines: why, and what it would mean to take one."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.plan.shown import Screen
from goalprog.app.parts import display
from goalprog.app.parts.waiting import in_background
from goalprog.engine.goals.closest import Answer
from goalprog.figures import plain
from goalprog.presentation.order_reasons import obstacle_reason, tried_reason
from goalprog.project import Project
from goalprog.service.planner import Planner
from goalprog.whatif.changes import changed
from goalprog.whatif.quotes import DeclinedQuote, as_firm, declined_in
from goalprog.whatif.studies import basis_of
from models.plant.orders import Order

# Each quote that is listed may take a solve, so a long list comes in parts.
QUOTES_AT_A_TIME = 6
PATIENCE = 0.3


def declined_quotes(screen: Screen) -> None:
    """Draw each declined quote with its reason, and a button that tries it as firm. Call it in a slot."""
    project, answer = screen.shown.project, screen.shown.answer
    assert project.targets
    quotes = declined_in(project.shop, answer, _deadline(project))
    if not quotes:
        return
    count = st.session_state.get("quotes_listed", QUOTES_AT_A_TIME)
    st.subheader("Declined quotes", anchor=False)
    rows = st.container(key="quotes", gap="xsmall")
    firm_plans = _firm_plans(project, [quote.order for quote in quotes[:count] if not quote.obstacle])
    with rows:
        for quote in quotes[:count]:
            _row(quote, _reason(quote, project, answer, firm_plans), project)
    if len(quotes) > count:
        st.button(
            f"Show more ({len(quotes) - count:,} left)",
            key="more_quotes",
            type="tertiary",
            icon=":material/expand_more:",
            on_click=partial(st.session_state.update, quotes_listed=count + QUOTES_AT_A_TIME),
        )


def _deadline(project: Project) -> float:
    assert project.targets
    return math.inf if project.targets.wants_soonest else project.targets.makespan


def _firm_plans(project: Project, quotes: list[Order]) -> dict[str, Answer | None]:
    """Return the closest plan with each quote made firm, by its name. It is empty until they are known."""
    if not quotes:
        return {}
    planner = server.planner()
    found = in_background(
        "Trying each quote as firm…",
        (basis_of(project), *quotes),
        partial(_try_each, planner, project.bare, quotes),
        version=planner.pools.of(project.shop).newest,
    )
    return found or {}


def _try_each(
    planner: Planner, project: Project, quotes: list[Order], is_stale: Callable[[], bool]
) -> dict[str, Answer | None]:
    versions = [changed(project, [as_firm(quote)]) for quote in quotes]
    answers = planner.answers_for(versions, PATIENCE, is_stale)
    return {quote.name: answer for quote, answer in zip(quotes, answers, strict=True)}


def _reason(
    quote: DeclinedQuote, project: Project, answer: Answer, firm_plans: dict[str, Answer | None]
) -> str:
    assert project.targets
    if quote.obstacle:
        return obstacle_reason(quote, quote.obstacle, project.shop, project.units)
    if quote.order.name not in firm_plans:
        return "…"
    firm_plan = firm_plans[quote.order.name]
    return tried_reason(quote.order, answer, firm_plan, project.targets, project.units)


def _row(quote: DeclinedQuote, reason: str, project: Project) -> None:
    order = quote.order
    customer = f" for {order.customer}" if order.customer else ""
    title = f"{order.name}: {plain(order.quantity)} {order.product}{customer}"
    if project.units.has_money:
        title += f", worth {project.units.money(quote.sales)}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        display.notes([(title, reason)])
        if not quote.is_ruled_out:
            st.button(
                "Try as firm",
                key=f"quote_{hash(order.name)}",
                on_click=state.try_changes,
                args=[[as_firm(order)]],
            )
