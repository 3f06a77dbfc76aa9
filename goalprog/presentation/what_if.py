"""The effect of a change, in words. What is smaller than the search can tell is never given as a figure."""

from collections.abc import Mapping

from goalprog.goals.closest import Answer
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.replies import Reply
from goalprog.presentation.sentences import outcome
from goalprog.project import Change, Project
from goalprog.table.units import Units
from goalprog.whatif.changes import is_clear, words_for

UNCLEAR = "no clear effect"


def _nothing(old: ProvenPlan, new: ProvenPlan) -> str:
    return "no effect" if old.status == new.status == "optimal" else UNCLEAR


def income_effect(old: ProvenPlan, new: ProvenPlan, units: Units) -> str:
    if not is_clear(gain := new.income - old.income, old.income, old.gap, new.gap):
        return _nothing(old, new)
    return f"{units.money(abs(gain))} {'more' if gain > 0 else 'less'}"


def time_effect(old: ProvenPlan, new: ProvenPlan, units: Units) -> str:
    if not is_clear(delay := new.makespan - old.makespan, old.makespan, old.gap, new.gap):
        return _nothing(old, new)
    return f"{units.duration(abs(delay))} {'more' if delay > 0 else 'less'}"


def what_if_sentences(
    project: Project, old: Reply, trial: Project, new: Reply, is_searching: bool = False
) -> list[str]:
    """The difference, then the two plans, then what can be earned by the deadline."""
    units, was, now = trial.units, old.answer, new.answer
    effects = (("earns", income_effect(was, now, units)), ("takes", time_effect(was, now, units)))
    clear = [f"{verb} {effect}" for verb, effect in effects if effect != _nothing(was, now)]
    verdict = f"The plan {' and '.join(clear)}" if clear else _nothing(was, now).capitalize()
    if is_searching and not clear and _nothing(was, now) == UNCLEAR:
        verdict += " so far"
    is_met = not (now.income_shortfall or now.makespan_overrun)
    sentences = [
        f"{verdict}. It {outcome(now, units)}{', and meets both targets' if is_met else ''}.",
        f"As it is, the plant {outcome(was, project.units)}.",
    ]
    before, after = old.reach.income, new.reach.income
    if before is not None and after is not None and (before, after) != (was.income, now.income):
        assert trial.targets
        gain = after - before
        effect = f"{units.money(abs(gain))} {'more' if gain > 0 else 'less'}"
        effect = effect if is_clear(gain, before, was.gap, now.gap) else _nothing(was, now)
        found = "" if new.reach.is_proven else " found"
        within = units.within(trial.targets.makespan)
        sentences.append(f"The best income{found} {within} is {units.money(after)}: {effect}.")
    return sentences


def holding_sentence(
    units: Units, best: Answer, eased: Mapping[Change, Answer], critical: Mapping[str, float]
) -> str:
    """`best` is the richest plan in time, and `eased` the same with each relief, the best first."""
    gaining = [
        it
        for it, new in eased.items()
        if new.income > best.income and income_effect(best, new, units) != _nothing(best, new)
    ]
    if not gaining:
        if all(it.status == "optimal" for it in (best, *eased.values())):
            return "No single limit holds the plan back. Ten percent more of any of these earns nothing."
        return "No single limit was found to hold the plan back. None of these has a clear effect."
    first, machine = gaining[0], next(iter(critical), "")
    subject = {
        "makespan-target": f"Time, most of all on {machine}," if len(critical) > 1 else "Time",
        "speed": first.name,
        "use": first.name,
        "time": f"The available time on {first.name}",
        "max": f"The demand for {first.name}",
    }[first.kind]
    relief, gain = words_for(first, units), income_effect(best, eased[first], units)
    return f"{subject} holds the plan back. With {relief} it would earn {gain}."
