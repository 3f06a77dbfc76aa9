"""Why the plan is as it is: which limits bind, and what they are worth."""

import math
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.waiting import studied
from goalprog.figures import plain
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.left_out import break_even_table, left_out_sentences
from goalprog.project import Project
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices

SECONDS = 5.0
BASES = {
    "rate": "Each holds within its range, while the other limits stay as they are.",
    "sequence": "Each holds within its range, for this plan's sequence, with the other limits as they are.",
    "resolved": "{}, each comes from solving again with one more unit.",
    "estimated": "{}, each comes from solving again with one more unit. "
    "Those marked ≈ are estimates: there was no time to prove both solves.",
}


def section(project: Project, answer: Answer, snapshot: Snapshot) -> None:
    assert project.targets
    shop, units, within = project.shop, project.units, max(answer.makespan, project.targets.makespan)
    task = partial(
        shadow_prices,
        project.run,
        answer.candidate,
        within,
        SECONDS,
        True,
    )
    # While a large plan is still being bettered, one look is enough. A finer frontier can better it too.
    key = (
        "why",
        shop.fingerprint,
        project.shop_type,
        project.whole_units,
        project.targets,
        None if state.visitor().is_proving else (answer.income, answer.makespan),
    )
    if (shadows := studied("Working out what each limit is worth…", key, task)) is None:
        return
    unmade = [shadow for shadow in shadows if shadow.kind == "min" and shadow.limit == 0]
    limits = [
        w
        for w in shadows
        if w not in unmade and (w.kind not in ("min", "max") or w.binds or w.income_per_unit)
    ]
    # By what the same share more of each would earn, since their units differ.
    limits.sort(key=lambda shadow: (-abs(shadow.income_per_unit or 0) * abs(shadow.limit), not shadow.binds))

    holding = [_label(project, shadow) for shadow in limits if shadow.income_per_unit]
    more = f"; and {len(holding) - 4} more" if len(holding) > 4 else ""
    if holding:
        st.text(f"What holds the income back: {'; '.join(holding[:4])}{more}.")
    elif any(shadow.basis in (None, "estimated") for shadow in limits):
        st.text("No single limit was found to hold the income back.")
    elif has_table_steps(project):
        st.text(
            "One more unit of any one limit earns nothing. Amounts go up in steps, so a larger change may."
        )
    else:
        st.text("No single limit holds the income back.")
    loads = project.run.operations.durations(answer.amounts).sum(axis=1) / shop.counts
    if len(loads) > 1 and answer.makespan:
        busiest = int(loads.argmax())
        kind = "station" if shop.counts[busiest] > 1 else "machine"
        st.text(
            f"The busiest {kind} is {shop.machines[busiest].name}, "
            f"at work for {loads[busiest] / answer.makespan:.0%} of the makespan"
            + (", set-ups included." if shop.setups[busiest].any() else ".")
        )
    headings = ("Limit", "In this plan", "Limit is", "Reached", "One more earns", "While the limit is")
    # In steps a worth holds over no range.
    width = 5 if project.run.steps.any() else 6
    display.text_table(
        headings[:width],
        [_row(project, shadow)[:width] for shadow in limits],
        "What each limit is worth",
    )
    within = next(shadow.limit for shadow in shadows if shadow.kind == "makespan")
    bases = {shadow.basis for shadow in shadows}
    st.caption(
        f"The figures are for the best income {units.within(within)}"
        + (", leaving further goals aside. " if project.targets.goals else ". ")
        + next((BASES[basis] for basis in reversed(BASES) if basis in bases), "").format(
            "With steps" if has_table_steps(project) else "In whole units"
        )
    )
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
    amount = project.units.price(shadow.income_per_unit) if shadow.income_per_unit else "nothing"
    return f"≈ {amount}" if shadow.basis == "estimated" else amount


def _row(project: Project, shadow: ShadowPrice) -> list[str]:
    row = [_label(project, shadow), plain(shadow.used), plain(shadow.limit), "yes" if shadow.binds else "no"]
    return [*row, _worth(project, shadow), _range(*shadow.holds) if shadow.holds else ""]


def _range(low: float, high: float) -> str:
    low, high = (0 if abs(end) < 1e-6 * min(1e6, high - low) else end for end in (low, high))
    if math.isinf(low):
        return f"up to {plain(high)}" if math.isfinite(high) else "any"
    return f"{plain(low)} to {plain(high)}" if math.isfinite(high) else f"{plain(low)} or more"
