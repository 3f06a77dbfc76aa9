"""The sentences on what holds a plan back."""

from collections.abc import Mapping

import numpy as np

from goalprog.engine.goals.closest import Answer
from goalprog.presentation.effects import (
    NO_EFFECT,
    UNCLEAR,
    income_effect,
    lateness_effect,
    no_effect_words,
)
from goalprog.project import Change
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import overrun_change
from goalprog.whatif.changes import is_clear, words_for
from goalprog.whatif.lateness import lateness_change


def relief_effect(best: Answer, eased: Answer, units: Units, change: Change | None = None) -> str:
    """Return what easing a bottleneck does to the best income, and before that to lateness and overrun."""
    if change and _only_saves(change, best, eased):
        return f"saves {units.money(eased.income - best.income)} in running costs"
    income = income_effect(best, eased, units)
    effects = []
    if lateness_change(best, eased):
        effects.append(f"{lateness_effect(best, eased, units)} lateness")
    if delay := overrun_change(best, eased):
        effects.append(f"ends {units.delay(abs(delay))} {'later' if delay > 0 else 'sooner'}")
    if not units.has_money:
        return ", ".join(effects) or no_effect_words(best, eased)
    if income not in (NO_EFFECT, UNCLEAR):
        effects.append(f"{income} income" if effects or best.lateness else income)
        if best.lateness and not lateness_change(best, eased):
            effects.insert(0, f"{lateness_effect(best, eased, units)} on lateness")
    elif effects:
        effects.append(f"{income} on income")
    return ", ".join(effects) or income


def holding_sentence(
    units: Units,
    best: Answer,
    eased: Mapping[Change, Answer],
    critical: Mapping[str, float],
    spare: float | None = None,
) -> str:
    """Return which limit holds the plan back most, and what easing it would gain. Lateness comes first.

    `best` is the plan that earns most within the makespan target. `eased` has that plan for each way to
    ease a limit, the best first. `critical` has the machines on the critical path, the main one first.
    `spare` is the time that is left over, if the plan makes all that is wanted.
    """
    helpful_changes = [
        change
        for change, plan in eased.items()
        if _is_clearly_better(best, plan) and not _only_saves(change, best, plan)
    ]
    if spare is not None:
        return _sold_out_sentence(units, best, {change: eased[change] for change in helpful_changes}, spare)
    if not helpful_changes:
        if all(plan.status == "optimal" for plan in (best, *eased.values())):
            return "No single limit holds the plan back. A little more of any one allows no better plan."
        return (
            "No single limit was found to hold the plan back. A little more of any one has no clear effect."
        )
    change = helpful_changes[0]
    bottleneck = _bottleneck_words(change, list(critical))
    relief = words_for(change, units)
    if lateness_change(best, eased[change]):
        gain = lateness_effect(best, eased[change], units)
        return f"{bottleneck} holds the orders up. With {relief} there would be {gain} lateness."
    if delay := overrun_change(best, eased[change]):
        return f"{bottleneck} holds the plan back. With {relief} it would end {units.delay(-delay)} sooner."
    gain = income_effect(best, eased[change], units)
    return f"{bottleneck} holds the plan back. With {relief} it would earn {gain}."


def _sold_out_sentence(units: Units, best: Answer, helpful: Mapping[Change, Answer], spare: float) -> str:
    """Return that the plan makes all that is wanted, and what more demand would earn."""
    sentence = "Demand holds the plan back: it makes all that is wanted"
    if spare:
        sentence += f", with {units.delay(spare)} to spare"
    for change, plan in helpful.items():
        if change.kind == "max":
            gain = income_effect(best, plan, units)
            return f"{sentence}. With {words_for(change, units)} it would earn {gain}."
    return f"{sentence}."


def _only_saves(change: Change, best: Answer, eased: Answer) -> bool:
    """Return whether a quicker machine earns more only because the same work takes fewer paid hours."""
    if change.kind not in ("speed", "changeovers") or not _is_clearly_better(best, eased):
        return False
    if lateness_change(best, eased) or overrun_change(best, eased):
        return False
    old_orders, new_orders = (
        [(order.accepted, order.late) for order in plan.orders] for plan in (best, eased)
    )
    return old_orders == new_orders and np.allclose(best.amounts, eased.amounts)


def _is_clearly_better(old: Answer, new: Answer) -> bool:
    """Return whether the new plan has less lateness or overrun, whatever its income, or else earns more."""
    later_by = lateness_change(old, new) or overrun_change(old, new)
    if later_by:
        return later_by < 0
    gain = new.income - old.income
    return gain > 0 and is_clear(gain, old.income, old.gap, new.gap)


def _bottleneck_words(change: Change, critical_machines: list[str]) -> str:
    """Return the limit that a change eases, as the subject of a sentence."""
    if change.kind == "makespan-target":
        return (
            f"Time, most of all on {machine_label(critical_machines[0])},"
            if len(critical_machines) > 1
            else "Time"
        )
    subjects = {
        "speed": machine_label(change.name),
        "use": change.name,
        "time": f"The available time on {machine_label(change.name)}",
        "changeovers": "The time for changeovers",
        "max": f"The demand for {change.name}",
    }
    return subjects[change.kind]
