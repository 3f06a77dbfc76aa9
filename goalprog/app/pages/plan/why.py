"""Why the plan is as it is: which limits bind, and what they are worth."""

import math
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.waiting import studied
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.figures import plain
from goalprog.presentation.left_out import break_even_table, left_out_sentences
from goalprog.presentation.what_if import holding_sentence, income_effect
from goalprog.project import Project
from goalprog.service.workers import Stale
from goalprog.whatif.bottlenecks import critical_shares, reliefs, tightness
from goalprog.whatif.changes import changed, words_for
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices
from goalprog.whatif.studies import basis_of
from goalprog.whatif.sweeps import for_best_income
from models.errors import listed

SECONDS = 5.0
PATIENCE = 0.5
BASES = {
    "rate": "Each holds within its range, while the other limits stay as they are.",
    "sequence": "Each holds within its range, for this plan's sequence, with the other limits as they are.",
}


def section(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    """Each figure is that of the what-if beside it."""
    assert project.targets
    visitor, units, asked = state.visitor(), project.units, for_best_income(project)
    within = units.within(project.targets.makespan)
    try:
        with st.container(), st.spinner("Working out what holds the plan back…"):
            [best] = visitor.answers([asked], PATIENCE)
            if not best or best.makespan_overrun:
                st.text(f"No plan found finishes {within}. {_path_words(answer)}")
                return
            changes = reliefs(project, best)
            best, *found = visitor.answers([asked, *(changed(asked, [it]) for it in changes)], PATIENCE)
    except Stale:
        return
    if not best:
        return
    pairs = [(change, plan) for change, plan in zip(changes, found, strict=True) if plan]
    eased = dict(sorted(pairs, key=lambda pair: -round(pair[1].income / (abs(best.income) or 1), 6)))
    display.title(holding_sentence(units, best, eased, critical_shares(best)), _path_words(best))
    with st.container(key="reliefs", gap="xxsmall", width=620):
        for change, plan in eased.items():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.text(words_for(change, units), width="stretch")
                st.text(income_effect(best, plan, units))
                st.button("Try", key=f"relief_{hash(change)}", on_click=state.try_changes, args=[[change]])
    aside = " Further goals are left aside." if project.targets.goals else ""
    st.caption(
        display.literal(f"Against the best income {within}, which is {units.money(best.income)}.{aside}")
    )


def _path_words(plan: Answer) -> str:
    shares = [f"{share:.0%} on {machine}" for machine, share in critical_shares(plan).items()]
    return f"The chain of work that ends last lies {listed(shares, 4)}." if shares[1:] else ""


def every_limit(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    with (part := st.expander("Every limit, and what is not made", key="every_limit", on_change="rerun")):
        if part.open:
            _limits(project, answer)


def _limits(project: Project, answer: Answer) -> None:
    assert project.targets
    shop, run, within = project.shop, project.run, max(answer.makespan, project.targets.makespan)
    # While a large plan is still being bettered, one look is enough.
    plan = None if state.visitor().is_searching else (answer.income, answer.makespan)
    task = partial(shadow_prices, run, answer.candidate, within, SECONDS, True, bool(run.steps.any()))
    if (shadows := studied("Working out each limit…", ("why", basis_of(project), plan), task)) is None:
        return
    tight = tightness(run, answer, within)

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
        st.caption(f"The figures are for the best income {project.units.within(within)}. {how}")
    if unmade:
        st.subheader("What is not made", anchor=False)
        for sentence in left_out_sentences(shop, unmade):
            st.text(sentence)
        display.text_table(*break_even_table(project, unmade), "Products that are not made")


def _label(project: Project, shadow: ShadowPrice) -> str:
    shop, times = project.shop, project.units.times
    if shadow.kind == "makespan":
        return f"Makespan ({times})"
    if shadow.kind in ("min", "max"):
        return f"{'Demand' if shadow.kind == 'max' else 'Firm orders'} for {shop.names[shadow.index]}"
    name = (f"{times} on " if shadow.index < len(shop.machines) else "") + shop.limits[shadow.index].name
    return f"{shadow.kind.capitalize()} {name}"


def _worth(project: Project, shadow: ShadowPrice) -> str:
    if shadow.income_per_unit is None:
        return "leaves no plan" if shadow.basis else "not worked out"
    return project.units.price(shadow.income_per_unit) if shadow.income_per_unit else "nothing"


def _row(project: Project, shadow: ShadowPrice, binds: bool) -> list[str]:
    row = [_label(project, shadow), plain(shadow.used), plain(shadow.limit), "yes" if binds else "no"]
    return [*row, _worth(project, shadow), _range(*shadow.holds) if shadow.holds else ""]


def _range(low: float, high: float) -> str:
    low, high = (0 if abs(end) < 1e-6 * min(1e6, high - low) else end for end in (low, high))
    if math.isinf(low):
        return f"up to {plain(high)}" if math.isfinite(high) else "any"
    return f"{plain(low)} to {plain(high)}" if math.isfinite(high) else f"{plain(low)} or more"
