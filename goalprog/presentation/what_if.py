"""The sentences on a what-if."""

from goalprog.engine.goals.replies import Reply
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import modes_used
from goalprog.presentation.effects import (
    NO_EFFECT,
    UNCLEAR,
    Comparison,
    gain_words,
    income_effect,
    lateness_effect,
    time_effect,
)
from goalprog.presentation.estimates import sure_words
from goalprog.presentation.orders import resting_sentence
from goalprog.presentation.overruling import cost_of_overruling, overruled_limits
from goalprog.presentation.sentences import deadline_name, outcome
from goalprog.presentation.worth import Worth, left_words
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.whatif.capacity import capacity_change, is_due_on_saturday_instead
from goalprog.whatif.costs import charges_for, outlay_of
from goalprog.whatif.lateness import names_of_late
from goalprog.whatif.overruling import is_overruling
from models.errors import listed

MOST_ORDERS_NAMED = 4


def effects_of(old: Plan, new: Plan, units: Units) -> list[str]:
    """Return each clear difference between two plans of one calendar, such as "earns $500 more"."""
    effects = {
        "has {} lateness": lateness_effect(old, new, units),
        "earns {}": income_effect(old, new, units),
        "takes {}": time_effect(old, new, units),
    }
    return [phrase.format(effect) for phrase, effect in effects.items() if effect not in (NO_EFFECT, UNCLEAR)]


def what_if_sentences(
    project: Project, old: Reply, trial: Project, new: Reply, is_searching: bool = False
) -> list[str]:
    """Return what a what-if changes: the difference, the two plans, and what can be earned by the deadline.

    `project` and `old` are the plant as it is and its result. `trial` and `new` are with the change.
    """
    units = trial.units
    comparison = Comparison(project, old.answer, trial, new.answer)
    difference = _difference_sentence(comparison, is_searching)
    subject = "It"
    if project.what_if and all(map(is_overruling, project.what_if)) and cost_of_overruling(comparison):
        difference, subject = cost_of_overruling(comparison), "The plan"
    new_plan = outcome(new.answer, units)
    assert trial.targets
    is_met = not (new.answer.income_shortfall or new.answer.makespan_overrun)
    if is_met and units.has_tradeoff and not trial.targets.has_extreme:
        new_plan += ", and meets both targets"
    sentences = [
        _with_last_wait(f"{difference} {subject} {new_plan}.", trial, new.answer),
        _with_last_wait(f"As it is, the plant {outcome(old.answer, project.units)}.", project, old.answer),
    ]
    worth = Worth(comparison, charges_for(project, project.what_if, new.answer.makespan))
    if worth.charges:
        sentences[:1] = [worth.summary, _with_last_wait(f"The plan {new_plan}.", trial, new.answer)]
    if old.answer.orders or new.answer.orders:
        sentences[0] = f"{_who_is_late_sentence(old.answer, new.answer)} {sentences[0]}"
        sentences[1:1] = _quotes_sentences(old.answer, new.answer)

    if is_due_on_saturday_instead(project, trial):
        sentences.append(f"The deadline moves from Friday to {deadline_name(trial)}.")
    sentences += _cautions(comparison) + overruled_limits(project)

    old_best = old.reach.income
    new_best = new.reach.income
    # Where the best incomes are those of the two plans, this sentence would only repeat the others.
    is_repetition = old_best == old.answer.income and new_best == new.answer.income
    if units.has_tradeoff and old_best is not None and new_best is not None and not is_repetition:
        subject = "The best income" if new.reach.is_proven else "The best income found"
        if trial.targets.safety:
            subject = f"The income that is {sure_words(trial.targets)}"
        effect = gain_words(new_best, old_best, old.answer, new.answer, units)
        if (new_best - old_best) * capacity_change(project, trial) < 0 and effect != NO_EFFECT:
            effect = UNCLEAR
        in_time = units.within(trial.targets.makespan)
        if worth.charges and new_best > old_best and effect not in (NO_EFFECT, UNCLEAR):
            # That plan may run until the deadline, and so need more of the overtime.
            outlay = outlay_of(charges_for(project, project.what_if, trial.targets.makespan))
            effect += f", {left_words(new_best - old_best, outlay, units)}"
        sentences.append(f"{subject} {in_time} is {units.money(new_best)}: {effect}.")
    return sentences


def _with_last_wait(sentence: str, project: Project, plan: Plan) -> str:
    """Return a sentence on a plan's end, and then until when it rests if that is in closed hours."""
    return f"{sentence} {resting_sentence(project.shop, plan, project.units)}".rstrip()


def _difference_sentence(comparison: Comparison, is_searching: bool) -> str:
    if is_searching and comparison.sentence == f"{UNCLEAR.capitalize()}.":
        return f"{UNCLEAR.capitalize()} so far."
    return comparison.sentence


def _cautions(comparison: Comparison) -> list[str]:
    """Return what must be said where the two plans' figures would mislead."""
    if comparison.is_false_gain:
        return ["Less machine time is no gain: the plant as it is could do as well as this plan."]
    if comparison.has_gain and capacity_change(comparison.old_project, comparison.new_project) < 0:
        return ["Less machine time is no gain: this plan only strikes another balance."]
    if comparison.is_false_loss:
        return ["More machine time is no loss: the search has only not matched the other plan."]
    orders = zip(comparison.new_project.shop.orders, comparison.new.orders, strict=True)
    if not comparison.is_by_clock:
        return []
    cautions = []
    if any(order.late_cost and result.late for order, result in orders):
        cautions.append("A late cost runs while the plant is open, so it changes with the hours.")
    shop = comparison.new_project.shop
    has_waits = any(mode.wait for mode in modes_used(shop, comparison.new))
    if has_waits and shop.timetable and not shop.timetable.waits_by_clock:
        # Overtime on a machine that holds nothing back would otherwise help for no reason that shows.
        cautions.append("Waits pass while any machine is open, so they change with the hours too.")
    return cautions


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
