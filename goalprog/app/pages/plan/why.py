"""Why the plan is as it is: what makes orders late, which limits bind, and what they are worth."""

import math
from collections.abc import Callable, Collection
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.pages.plan.shown import Screen, Shown
from goalprog.app.pages.plan.slots import Slots
from goalprog.app.parts import display, live
from goalprog.app.parts.waiting import in_background
from goalprog.engine.goals.closest import Answer
from goalprog.figures import counted, plain
from goalprog.presentation.bottlenecks import relief_effect
from goalprog.presentation.estimates import sure_words
from goalprog.presentation.left_out import break_even_table, left_out_sentences
from goalprog.presentation.next_step import best_next_step, what_holds_it_back
from goalprog.presentation.order_reasons import late_headline, late_reason
from goalprog.project import Project
from goalprog.service.planner import Planner
from goalprog.tables.stated_units import machine_label
from goalprog.whatif.bottlenecks import critical_shares, judged_makespan, tightness, time_to_spare
from goalprog.whatif.changes import words_for
from goalprog.whatif.easing import PATIENCE, Easing, ease_each, time_allowed
from goalprog.whatif.lateness import late_orders
from goalprog.whatif.overruling import fixed_products
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices
from goalprog.whatif.studies import basis_of
from models.errors import listed

SECONDS = 5.0
# Further late orders are in a fold.
LATE_ORDERS_SHOWN = 4
BASES = {
    "rate": "Each holds within its range, while the other limits stay as they are.",
    "sequence": "Each holds within its range, for this plan's sequence, with the other limits as they are.",
}


def section(screen: Screen, slots: Slots) -> None:
    """Leave the places for what makes orders late, and for what holds the plan back."""
    slots.add(_late_orders)
    slots.add(_bottlenecks)


def _late_orders(shown: Shown) -> None:
    units = shown.project.units
    late = late_orders(shown.project.shop, shown.answer)
    if not late:
        return
    notes = [(late_headline(order, units), late_reason(order, units)) for order in late]
    with st.container(key="late_orders"):
        display.notes(notes[:LATE_ORDERS_SHOWN])
        if len(notes) > LATE_ORDERS_SHOWN:
            with st.expander(counted(len(notes) - LATE_ORDERS_SHOWN, "more late order")):
                display.notes(notes[LATE_ORDERS_SHOWN:])


def _ease(
    planner: Planner, project: Project, answer: Answer, fixed: Collection[str], is_stale: Callable[[], bool]
) -> Easing:
    solve = partial(planner.answers_for, patience=PATIENCE, is_stale=is_stale)
    return ease_each(project, answer, solve, fixed)


def _bottlenecks(shown: Shown) -> None:
    """Each figure is that of the what-if beside it."""
    project, answer, planner = shown.project, shown.answer, server.planner()
    assert project.targets
    units = project.units
    within = units.within(project.targets.pinned_to(answer.income, judged_makespan(answer)).makespan)
    fixed = fixed_products(state.project().what_if) if shown.is_what_if else ()
    easing = in_background(
        "Working out what holds the plan back…",
        (basis_of(project), time_allowed(project, answer), units, project.change_costs, fixed),
        partial(_ease, planner, project, answer, fixed),
        version=planner.pools.of(project.shop).newest,
    )
    if not easing:
        return
    best = easing.best
    if not best:
        st.text(f"No plan found finishes {within}. {_path_words(critical_shares(project.shop, answer))}")
        return
    is_sold_out = time_to_spare(easing.asked, best) is not None
    path = "" if is_sold_out else _path_words(critical_shares(project.shop, best))
    display.title(what_holds_it_back(easing), path)
    with st.container(key="reliefs", gap="xxsmall", width=900 if best.orders else 620):
        for change, plan in easing.plans.items():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.text(words_for(change, units), width="stretch")
                # This can be long, and must wrap on a phone.
                st.text(relief_effect(best, plan, units, change), width="stretch", text_alignment="right")
                st.button("Try", key=f"relief_{hash(change)}", on_click=state.try_changes, args=[[change]])
        if project.change_costs:
            _next_step(easing)
    caption = f"Against the best income {within}, which is {units.money(best.income)}"
    if project.targets.safety:
        sure = sure_words(project.targets)
        caption = f"Against a plan that is {sure} {within}, and earns {units.money(best.income)}"
    if not units.has_tradeoff:
        caption = f"Against the plan that {units.achievement(best.income, best.makespan)}"
    elif best.makespan_overrun:
        outcome = units.outcome(best.income, best.makespan)
        caption = f"Against the plan that comes closest to finishing {within}, which earns {outcome}"
    if best.lateness:
        caption += f", with {units.delay(best.lateness)} of lateness"
    aside = " Further goals are left aside." if project.targets.goals else ""
    st.caption(display.literal(f"{caption}.{aside}"))


def _next_step(easing: Easing) -> None:
    """Show the change that is best after its cost. Without a cost, the list above says the same."""
    step = best_next_step(easing)
    if not step or not step[1].charges:
        return
    change, worth = step
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="next_step"):
        display.note(f"The best next step: {words_for(change, easing.asked.units)}", worth.summary)
        st.button("Try", key="try_next_step", on_click=state.try_changes, args=[[change]])


def _path_words(critical: dict[str, float]) -> str:
    shares = [f"{share:.0%} on {machine_label(machine)}" for machine, share in critical.items()]
    return f"The chain of work that ends last lies {listed(shares, 4)}." if shares[1:] else ""


def every_limit(screen: Screen, slots: Slots) -> None:
    """Draw the fold for the table of limits, which is worked out only while it is open."""
    # A detailed plant's limits have no rates, and the Schedule tab has what it uses of each.
    if screen.shown.project.shop.is_detailed:
        return
    with (
        part := st.expander("Every limit, and what is not made", key="every_limit", on_change=live.outdate)
    ):
        if part.open:
            slots.add(_limits)


def _limits(shown: Shown) -> None:
    project, answer, planner = shown.project, shown.answer, server.planner()
    assert project.targets
    shop, run = project.shop, project.run
    # With a confidence, the time between the plan's end and the target is its margin, and is not free.
    within = answer.makespan if project.targets.safety else max(answer.makespan, project.targets.makespan)
    # While a large plan is still being bettered, one look is enough.
    plan = None if state.visitor().is_searching else (answer.income, answer.makespan)
    task = partial(shadow_prices, run, answer.candidate, within, SECONDS, True, bool(run.steps.any()))
    job = partial(planner.studies.run, task, planner.time_limit)
    shadows = in_background("Working out each limit…", basis_of(project), job, version=plan)
    if shadows is None:
        return
    if not project.units.has_times:
        shadows = [shadow for shadow in shadows if shadow.kind != "makespan"]
    tight = tightness(run, answer, max(within, project.targets.makespan))

    def binds(shadow: ShadowPrice) -> bool:
        sides = {"makespan": [tight.time], "available": tight.limits, "max": tight.demands}
        return shadow.binds or (shadow.kind in sides and sides[shadow.kind][shadow.index])

    unmade = [shadow for shadow in shadows if shadow.kind == "min" and shadow.limit == 0]
    limits = [
        it
        for it in shadows
        if it not in unmade and (it.kind not in ("min", "max") or binds(it) or it.income_per_unit)
    ]
    # By what the same share more of each would earn, since their units differ.
    limits.sort(key=lambda shadow: (-abs(shadow.income_per_unit or 0) * abs(shadow.limit), not binds(shadow)))
    headings = ("Limit", "In this plan", "Limit is", "Reached", "One more earns", "While the limit is")
    # In steps, one more unit of a limit says little. The what-ifs above take its place.
    width = 4 if run.steps.any() else 6
    rows = [_row(project, shadow, binds(shadow))[:width] for shadow in limits]
    display.text_table(headings[:width], rows, "What each limit is worth")
    if run.steps.any():
        st.caption("A limit is reached when not one more piece of a product that is wanted fits.")
    else:
        bases = {shadow.basis for shadow in shadows}
        how = next((words for basis, words in reversed(BASES.items()) if basis in bases), "")
        if project.units.has_times:
            how = f"The figures are for the best income {project.units.within(within)}. {how}"
        st.caption(how)
    if unmade:
        st.subheader("What is not made", anchor=False)
        for sentence in left_out_sentences(shop, unmade):
            st.text(sentence)
        display.text_table(*break_even_table(project, unmade), "Products that are not made")


def _label(project: Project, shadow: ShadowPrice) -> str:
    shop, times = project.shop, project.units.times
    if shadow.kind == "makespan":
        return f"Finish (per {project.units.time})" if project.units.calendar else f"Makespan ({times})"
    if shadow.kind in ("min", "max"):
        return f"{'Demand' if shadow.kind == 'max' else 'Firm orders'} for {shop.names[shadow.index]}"
    name = shop.limits[shadow.index].name
    if shadow.index < len(shop.machines):
        name = f"{times} on {machine_label(name)}"
    return f"{shadow.kind.capitalize()} {name}"


def _worth(project: Project, shadow: ShadowPrice) -> str:
    if shadow.income_per_unit is None:
        return "leaves no plan" if shadow.basis else "not worked out"
    return project.units.price(shadow.income_per_unit) if shadow.income_per_unit else "nothing"


def _row(project: Project, shadow: ShadowPrice, binds: bool) -> list[str]:
    is_date = shadow.kind == "makespan" and project.units.calendar
    figure: Callable[[float], str] = project.units.when if is_date else plain
    row = [_label(project, shadow), figure(shadow.used), figure(shadow.limit), "yes" if binds else "no"]
    return [*row, _worth(project, shadow), _range(*shadow.holds, figure) if shadow.holds else ""]


def _range(low: float, high: float, figure: Callable[[float], str]) -> str:
    low, high = (0 if abs(end) < 1e-6 * min(1e6, high - low) else end for end in (low, high))
    if math.isinf(low):
        return f"up to {figure(high)}" if math.isfinite(high) else "any"
    return f"{figure(low)} to {figure(high)}" if math.isfinite(high) else f"{figure(low)} or more"
