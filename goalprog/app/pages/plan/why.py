"""Why the plan is as it is: which limits bind, and what they are shadow."""

import math
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.waiting import studied
from goalprog.figures import plain
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.project import Project
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices

SECONDS = 5.0
BASES = {
    "rate": "Each holds within its range, while the other limits stay as they are.",
    "sequence": "Each holds within its range, for this plan's sequence, with the other limits as they are.",
    "resolved": "In whole units each comes from solving again with one more unit.",
    "estimated": "In whole units each comes from solving again with one more unit. "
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
    # While a large plan is still being bettered, one look at it is enough.
    key = (
        "why",
        shop.fingerprint,
        project.shop_type,
        project.whole_units,
        project.targets,
        state.visitor().is_proving,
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
    st.text(
        f"What holds the income back: {'; '.join(holding[:4])}{more}."
        if holding
        else "No single limit holds the income back."
    )
    loads = project.run.operations.durations(answer.amounts).sum(axis=1)
    if len(loads) > 1 and answer.makespan:
        name, busy = shop.machines[loads.argmax()].name, loads.max() / answer.makespan
        st.text(f"The busiest machine is {name}, at work for {busy:.0%} of the makespan.")
    headings = ("Limit", "In this plan", "Limit is", "Reached", "One more earns", "While the limit is")
    display.text_table(
        headings[: 6 - project.whole_units],
        [_row(project, shadow) for shadow in limits],
        "What each limit is worth",
    )
    bases = {shadow.basis for shadow in shadows}
    st.caption(
        f"The figures are for the best income within {units.duration(within)}"
        + (", leaving further goals aside. " if project.targets.goals else ". ")
        + next((BASES[basis] for basis in reversed(BASES) if basis in bases), "")
    )
    if unmade:
        st.subheader("What is not made", anchor=False)
        rows = [
            [
                shop.names[w.index],
                units.price(shop.incomes.item(w.index)),
                _amount(project, w, w.break_even, "never: it does not fit"),
            ]
            for w in unmade
        ]
        display.text_table(
            ("Product", "Earns now", "Worth making if it earned more than"),
            rows,
            "Products that are not made",
        )


def _label(project: Project, shadow: ShadowPrice) -> str:
    shop, times = project.shop, project.units.times
    if shadow.kind == "makespan":
        return f"Makespan ({times})"
    if shadow.kind in ("min", "max"):
        return f"{'Demand' if shadow.kind == 'max' else 'Firm orders'} for {shop.names[shadow.index]}"
    name = (f"{times} on " if shadow.index < len(shop.machines) else "") + shop.limits[shadow.index].name
    return f"{shadow.kind.capitalize()} {name}"


def _amount(project: Project, shadow: ShadowPrice, money: float | None, impossible: str) -> str:
    if money is None:
        return impossible if shadow.basis else "not worked out"
    amount = project.units.price(money) if money else "nothing"
    return f"≈ {amount}" if shadow.basis == "estimated" else amount


def _row(project: Project, shadow: ShadowPrice) -> list[str]:
    row = [_label(project, shadow), plain(shadow.used), plain(shadow.limit), "yes" if shadow.binds else "no"]
    row.append(_amount(project, shadow, shadow.income_per_unit, "leaves no plan"))
    return row if project.whole_units else [*row, _range(*shadow.holds) if shadow.holds else ""]


def _range(low: float, high: float) -> str:
    low, high = (0 if abs(end) < 1e-6 * min(1e6, high - low) else end for end in (low, high))
    if math.isinf(low):
        return f"up to {plain(high)}" if math.isfinite(high) else "any"
    return f"{plain(low)} to {plain(high)}" if math.isfinite(high) else f"{plain(low)} or more"
