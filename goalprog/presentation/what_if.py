"""The effect of a change, in words. What is smaller than the search can tell is never given as a figure."""

from collections.abc import Mapping

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.replies import Reply
from goalprog.engine.plan import Plan
from goalprog.presentation.sentences import outcome
from goalprog.project import Change, Project
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import overrun_change
from goalprog.whatif.changes import is_clear, words_for
from goalprog.whatif.lateness import lateness_change, names_of_late
from models.errors import listed

NO_EFFECT = "no effect"
UNCLEAR = "no clear effect"
MOST_ORDERS_NAMED = 4


def income_effect(old: Plan, new: Plan, units: Units) -> str:
    """Return how the new plan's income differs, such as "$500 more", or that there is no clear effect."""
    return _gain_words(new.income, old.income, old, new, units)


def time_effect(old: Plan, new: Plan, units: Units) -> str:
    """Return how the new plan's makespan differs, such as "3 h less", or that there is no clear effect."""
    delay = new.makespan - old.makespan
    if not is_clear(delay, old.makespan, old.gap, new.gap):
        return _no_effect_words(old, new)
    direction = "more" if delay > 0 else "less"
    return f"{units.duration(abs(delay))} {direction}"


def lateness_effect(old: Plan, new: Plan, units: Units) -> str:
    """Return how the lateness of the promises differs, such as "3 h less", or that there is no effect."""
    change = lateness_change(old, new)
    if change:
        return f"{units.duration(abs(change))} {'more' if change > 0 else 'less'}"
    if not (old.lateness or new.lateness):
        return NO_EFFECT
    return _no_effect_words(old, new)


def effects_of(old: Plan, new: Plan, units: Units) -> list[str]:
    """Return each clear difference as what the new plan does, such as "earns $500 more". Lateness leads."""
    effects = {
        "has {} lateness": lateness_effect(old, new, units),
        "earns {}": income_effect(old, new, units),
        "takes {}": time_effect(old, new, units),
    }
    return [phrase.format(effect) for phrase, effect in effects.items() if effect not in (NO_EFFECT, UNCLEAR)]


def relief_effect(best: Answer, eased: Answer, units: Units) -> str:
    """Return what easing a bottleneck does to the best income, and before that to lateness and overrun."""
    income = income_effect(best, eased, units)
    effects = []
    if lateness_change(best, eased):
        effects.append(f"{lateness_effect(best, eased, units)} lateness")
    if delay := overrun_change(best, eased):
        effects.append(f"ends {units.duration(abs(delay))} {'later' if delay > 0 else 'sooner'}")
    if income not in (NO_EFFECT, UNCLEAR):
        effects.append(f"{income} income" if effects or best.lateness else income)
        if best.lateness and not lateness_change(best, eased):
            effects.insert(0, f"{lateness_effect(best, eased, units)} on lateness")
    elif effects:
        effects.append(f"{income} on income")
    return ", ".join(effects) or income


def what_if_sentences(
    project: Project, old: Reply, trial: Project, new: Reply, is_searching: bool = False
) -> list[str]:
    """Return what a what-if changes: the difference, the two plans, and what can be earned by the deadline.

    `project` and `old` are the plant as it is and its result. `trial` and `new` are with the change.
    """
    units = trial.units
    difference = _difference_sentence(old.answer, new.answer, units, is_searching)
    new_plan = outcome(new.answer, units)
    assert trial.targets
    if not (new.answer.income_shortfall or new.answer.makespan_overrun or trial.targets.has_extreme):
        new_plan += ", and meets both targets"
    sentences = [
        f"{difference} It {new_plan}.",
        f"As it is, the plant {outcome(old.answer, project.units)}.",
    ]
    if old.answer.orders or new.answer.orders:
        sentences[0] = f"{_who_is_late_sentence(old.answer, new.answer)} {sentences[0]}"
        sentences[1:1] = _quotes_sentences(old.answer, new.answer)

    old_best = old.reach.income
    new_best = new.reach.income
    # Where the best incomes are those of the two plans, this sentence would only repeat the others.
    is_repetition = old_best == old.answer.income and new_best == new.answer.income
    if old_best is not None and new_best is not None and not is_repetition:
        subject = "The best income" if new.reach.is_proven else "The best income found"
        effect = _gain_words(new_best, old_best, old.answer, new.answer, units)
        in_time = units.within(trial.targets.makespan)
        sentences.append(f"{subject} {in_time} is {units.money(new_best)}: {effect}.")
    return sentences


def holding_sentence(
    units: Units, best: Answer, eased: Mapping[Change, Answer], critical: Mapping[str, float]
) -> str:
    """Return which limit holds the plan back most, and what easing it would gain. Lateness comes first.

    `best` is the plan that earns most within the makespan target. `eased` has that plan for each way to
    ease a limit, the best first. `critical` has the machines on the critical path, the main one first.
    """
    helpful_changes = [change for change, plan in eased.items() if _is_clearly_better(best, plan)]
    if not helpful_changes:
        if all(plan.status == "optimal" for plan in (best, *eased.values())):
            outcome_words = "gains nothing" if best.lateness or best.makespan_overrun else "earns nothing"
            return f"No single limit holds the plan back. Ten percent more of any of these {outcome_words}."
        return "No single limit was found to hold the plan back. None of these has a clear effect."
    change = helpful_changes[0]
    bottleneck = _bottleneck_words(change, list(critical))
    relief = words_for(change, units)
    if lateness_change(best, eased[change]):
        gain = lateness_effect(best, eased[change], units)
        return f"{bottleneck} holds the orders up. With {relief} there would be {gain} lateness."
    if delay := overrun_change(best, eased[change]):
        return (
            f"{bottleneck} holds the plan back. With {relief} it would end {units.duration(-delay)} sooner."
        )
    gain = income_effect(best, eased[change], units)
    return f"{bottleneck} holds the plan back. With {relief} it would earn {gain}."


def _no_effect_words(old: Plan, new: Plan) -> str:
    """Return the words for a difference that is too small to tell. Only two proven plans show no effect."""
    return NO_EFFECT if old.status == new.status == "optimal" else UNCLEAR


def _gain_words(new_income: float, old_income: float, old: Plan, new: Plan, units: Units) -> str:
    """Return how two incomes differ. The gaps of the two plans say whether the difference is clear."""
    gain = new_income - old_income
    if not is_clear(gain, old_income, old.gap, new.gap):
        return _no_effect_words(old, new)
    direction = "more" if gain > 0 else "less"
    return f"{units.money(abs(gain))} {direction}"


def _difference_sentence(old: Answer, new: Answer, units: Units, is_searching: bool) -> str:
    no_effect = _no_effect_words(old, new)
    clear_effects = effects_of(old, new, units)
    if clear_effects:
        return f"The plan {listed(clear_effects)}."
    if is_searching and no_effect == UNCLEAR:
        return f"{no_effect.capitalize()} so far."
    return f"{no_effect.capitalize()}."


def _orders_that(names: list[str], singular: str, plural: str) -> str:
    """Return a clause about some orders, such as "A1 and A2 become late"."""
    return f"{listed(names, MOST_ORDERS_NAMED)} {singular if len(names) == 1 else plural}"


def _who_is_late_sentence(old: Plan, new: Plan) -> str:
    """Return which orders become late with a change, and which are on time again."""
    was_late, is_late = names_of_late(old), names_of_late(new)
    made = {result.order for result in new.orders if result.accepted}
    newly_late = [name for name in is_late if name not in was_late]
    rescued = [name for name in was_late if name in made and name not in is_late]
    if not is_late:
        return "No order is late any more." if was_late else "No order becomes late."
    clauses = []
    if newly_late:
        clauses.append(_orders_that(newly_late, "becomes late", "become late"))
    if rescued:
        clauses.append(_orders_that(rescued, "is now on time", "are now on time"))
    if not newly_late:
        clauses.append(_orders_that(is_late, "is still late", "are still late"))
    return f"{', and '.join(clauses)}."


def _quotes_sentences(old: Plan, new: Plan) -> list[str]:
    """Return a sentence on the quotes that a change wins or loses, if there are any."""
    was_taken = {result.order: result.accepted for result in old.orders}
    won = [result.order for result in new.orders if result.accepted and was_taken.get(result.order) is False]
    lost = [result.order for result in new.orders if not result.accepted and was_taken.get(result.order)]
    clauses = []
    if won:
        clauses.append(_orders_that(won, "is now taken", "are now taken"))
    if lost:
        clauses.append(_orders_that(lost, "is now declined", "are now declined"))
    return [f"{', and '.join(clauses)}."] if clauses else []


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
