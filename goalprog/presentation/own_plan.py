"""An own plan against the best plans, in words. The terminal, the page and the report all use these.

Every text is plain, so whoever shows it must escape the user's names.
"""

from typing import NamedTuple

from goalprog.engine.baseline.changes import AmountChange, Changes, is_later
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.baseline.worked import Rearrangement
from goalprog.engine.plan import Plan
from goalprog.figures import counted, percent, plain
from goalprog.presentation.own_plan_breaks import break_sentences, shortage_words
from goalprog.tables.units import Units
from models.errors import NAMES_LISTED, listed
from models.tolerances import LEAST_CLEAR_DIFFERENCE

OWN_PLAN = "Your own plan"
# In a workshop, "your own plan" would be the one for a participant's own targets.
PLANTS_OWN_PLAN = "The plant's own plan"
MOST_SHORTAGES_NAMED = 2
MOST_LOTS_IN_A_SEQUENCE = 8
_MINUS_SIGN = "\u2212"


class ChangeWords(NamedTuple):
    """One change to an own plan, and what it brings, as in "Add 60 Table" and "+€3,180"."""

    change: str
    brings: str


class ChangeList(NamedTuple):
    """Some changes, under a sentence that says what they come to together."""

    heading: str
    changes: list[ChangeWords]


class OwnPlanWords(NamedTuple):
    """All that is said about an own plan, in the order in which it is shown."""

    # What the plan itself earns and takes.
    outcome: str
    # The one sentence on how much better the best plans are.
    verdict: str
    breaks: list[str]
    change_lists: list[ChangeList]
    # What the figures rest on, or "".
    caveat: str


def own_plan_words(baseline: Baseline, units: Units, name: str = OWN_PLAN) -> OwnPlanWords:
    """Return everything that there is to say about a comparison with the plan of this name."""
    lists = [_rearranged(baseline, units), _other_amounts(baseline, units)]
    return OwnPlanWords(
        f"{name} {units.achievement(baseline.income, baseline.makespan)}.",
        verdict(baseline, units),
        break_sentences(baseline, units),
        [changes for changes in lists if changes],
        _caveat(baseline),
    )


def own_plan_lines(baseline: Baseline, units: Units) -> list[str]:
    """Return the same as lines for a terminal."""
    words = own_plan_words(baseline, units)
    lines = [f"{words.outcome} {words.verdict}", *(f"  {sentence}" for sentence in words.breaks)]
    for heading, changes in words.change_lists:
        lines += [heading, *(f"  {change}: {brings}" for change, brings in changes)]
    return [*lines, words.caveat] if words.caveat else lines


# The one sentence


def verdict(baseline: Baseline, units: Units) -> str:
    """Return how much more the best plan earns in the same time, or how much sooner it earns the same."""
    worked, richest = baseline._worked, baseline._richest
    if richest is None:
        return "It breaks the plant's limits, as every plan does."
    if worked.is_allowed and is_later(richest, worked.plan):
        return "No plan that was found keeps the promises as well."
    is_too_late = is_later(worked.plan, richest)
    best = "the best plan" if richest.status == "optimal" else "the best plan found"
    gains = _gains(baseline, units)

    if worked.is_allowed and not is_too_late:
        if gains:
            return f"The best plan {gains}."
        return "No plan does better." if baseline.is_proven else "No better plan was found."

    kept = _what_is_kept(baseline, is_too_late)
    if gains:
        return f"Unlike it, {best} {kept}, and {gains}."
    loss = _loss(baseline, units)
    if fair := like_for_like(baseline, units, "But it"):
        return f"{fair} {best.capitalize()} that {kept} {loss or 'does as well'}."
    if loss:
        return f"Unlike it, {best} {kept}, but {loss}{_in_its_time(units) if baseline.gain else ''}."
    return f"Unlike it, {best} {kept}, and does as well otherwise."


def _loss(baseline: Baseline, units: Units) -> str:
    """Return how the best plan falls behind an own plan that breaks something, or "" if it does not."""
    assert baseline._richest
    if baseline.gain is None:
        longer = f"{units.delay(baseline._richest.makespan - baseline.makespan)} longer"
        return f"takes {longer}{units.in_working_time}{_and_earns(baseline, units)}"
    if baseline.gain < 0 and units.has_money:
        return f"earns {units.money(-baseline.gain)} less"
    return ""


def _gains(baseline: Baseline, units: Units) -> str:
    """Return a phrase such as "earns €1,961 more (20%) in the same time, or the same 9 h sooner", or ""."""
    gain, time_saved = baseline.gain or 0.0, baseline.time_saved or 0.0
    more = sooner = ""
    if gain > 0 and units.has_money:
        more = _more(gain, baseline, baseline._richest, units) + _in_its_time(units)
    if time_saved > 0:
        sooner = f"{_at_least(baseline._quickest)}{units.delay(time_saved)} sooner{units.in_working_time}"
        if units.moment(baseline.makespan - time_saved):
            sooner += f", {units.within(baseline.makespan - time_saved)}"
    if more and sooner:
        return f"earns {more}, or the same income {sooner}"
    if sooner:
        return f"earns the same {sooner}" if units.has_money else f"finishes {sooner}"
    return f"earns {more}" if more else ""


def _more(gain: float, baseline: Baseline, best: Plan | None, units: Units) -> str:
    share = f" ({percent(gain / baseline.income)})" if baseline.income > 0 else ""
    return f"{_at_least(best)}{units.money(gain)} more{share}"


def _at_least(best: Plan | None) -> str:
    return "" if best and best.status == "optimal" else "at least "


def _in_its_time(units: Units) -> str:
    return " in the same time" if units.has_times else ""


def _and_earns(baseline: Baseline, units: Units) -> str:
    assert baseline._richest
    difference = baseline._richest.income - baseline.income
    if not units.has_money or abs(difference) <= LEAST_CLEAR_DIFFERENCE * abs(baseline.income):
        return ""
    return f", and earns {units.money(abs(difference))} {'more' if difference > 0 else 'less'}"


def _what_is_kept(baseline: Baseline, is_too_late: bool) -> str:
    """Return what the best plan does that the own plan does not, as in "keeps every limit and promise"."""
    assert baseline._richest
    kinds = {broken.kind for broken in baseline._worked.breaks}
    phrases = []
    if kinds - {"order", "due"}:
        phrases.append("keeps every limit")
    if "order" in kinds:
        phrases.append("makes every firm order")
    if is_too_late:
        phrases.append("is less late" if baseline._richest.lateness else "keeps every promise")
    return listed(phrases).replace("limit and keeps every promise", "limit and promise")


def like_for_like(baseline: Baseline, units: Units, subject: str) -> str:
    """Return what the own plan lacks, and what a plan would gain that had as much, or "" if none would.

    `subject` opens the sentence, as in "Yours".
    """
    best = baseline._stretched
    if best is None or not units.has_money:
        return ""
    more = _more(best.income - baseline.income, baseline, best, units) + _in_its_time(units)
    breaks = [broken for broken in baseline._worked.breaks if broken.kind != "due"]
    if len(breaks) > MOST_SHORTAGES_NAMED or any(broken.kind != "available" for broken in breaks):
        return f"{subject} breaks the plant's limits. A plan that may go as far earns {more}."
    shortages = listed([shortage_words(broken, units) for broken in breaks])
    return f"{subject} needs {shortages} than there is. With that, the best plan earns {more}."


def _caveat(baseline: Baseline) -> str:
    sentences = []
    if any(broken.kind == "available" and not broken.is_machine for broken in baseline._worked.breaks):
        sentences.append("A delivery counts only if you add it to what is available.")
    if baseline._worked.forbids_overtaking:
        sentences.append(
            "Every machine keeps to the given sequence, even if it has to wait for a lot. "
            "If the floor lets lots overtake, leave the sequence out."
        )
    if not baseline._worked.is_proven:
        sentences.append(
            "What that plan leaves open was arranged as well as could be found in the time. "
            "A better arrangement may exist, which would leave less to gain."
        )
    return " ".join(sentences)


# The changes


def _rearranged(baseline: Baseline, units: Units) -> ChangeList | None:
    steps = baseline._worked.rearrangements
    if not steps:
        return None
    changes = [
        ChangeWords(_rearrangement(step, number > 0), _brought(step, units))
        for number, step in enumerate(steps)
    ]
    return ChangeList(
        f"With the same amounts, it could finish {units.within(steps[-1].plan.makespan, 'in')}:", changes
    )


def _rearrangement(step: Rearrangement, follows_another: bool) -> str:
    if step.moves:
        moves = [f"{lot} to {'/'.join(dict.fromkeys(machines))}" for lot, machines in step.moves]
        verb = "Then move" if follows_another else "Move"
        return f"{verb} {listed(moves, NAMES_LISTED)}, and sequence the lots anew"
    lots = list(dict.fromkeys(run.lot for run in sorted(step.plan.schedule, key=lambda run: run.start)))
    order = ", ".join(lots[:MOST_LOTS_IN_A_SEQUENCE])
    if len(lots) > MOST_LOTS_IN_A_SEQUENCE:
        order += f" and {len(lots) - MOST_LOTS_IN_A_SEQUENCE:,} more"
    return f"{'Then begin' if follows_another else 'Begin'} the lots in the order {order}"


def _brought(step: Rearrangement, units: Units) -> str:
    parts = []
    if step.lateness_saved:
        parts.append(f"{units.delay(step.lateness_saved)} less late")
    if step.time_saved:
        parts.append(f"{units.delay(abs(step.time_saved))} {'sooner' if step.time_saved > 0 else 'longer'}")
    if step.income_gained:
        parts.append(_signed(step.income_gained, units))
    return ", ".join(parts)


def _other_amounts(baseline: Baseline, units: Units) -> ChangeList | None:
    changes = baseline._changes
    if not changes or not changes.amounts or not units.has_money:
        return None
    if baseline._worked.is_allowed and not baseline.gain:
        return None
    rows = [ChangeWords(_amount_change(change), _signed(change.income, units)) for change in changes.amounts]
    if changes.further_products:
        others = f"Changes to {counted(changes.further_products, 'more product')}"
        rows.append(ChangeWords(others, _signed(changes.rest, units)))
    elif changes.rest:
        rows.append(ChangeWords("Other costs of machines and lateness", _signed(changes.rest, units)))
    return ChangeList(_amounts_heading(baseline, changes, units), rows)


def _amounts_heading(baseline: Baseline, changes: Changes, units: Units) -> str:
    assert baseline.gain is not None
    if changes.further_products or changes.gain <= 0:
        earns = "as much"
        if changes.gain:
            earns = f"{units.money(abs(changes.gain))} {'more' if changes.gain > 0 else 'less'}"
        return f"The best plan earns {earns} in all, with these changes:"
    count = len(changes.amounts)
    subject = "One change brings" if count == 1 else f"Together, {count} changes bring"
    share = f"{units.money(changes.gain)} of the {units.money(baseline.gain)}"
    if units.money(changes.gain) == units.money(baseline.gain):
        share = f"all {units.money(baseline.gain)}"
    return f"{subject} {share}{', with the lots arranged anew' * units.has_times}:"


def _amount_change(change: AmountChange) -> str:
    name, own, new = change.product, change.own_amount, change.amount
    orders = [f"take {listed(change.taken, NAMES_LISTED)}"] if change.taken else []
    orders += [f"decline {listed(change.declined, NAMES_LISTED)}"] if change.declined else []
    if plain(own) == plain(new) and orders:
        words = f"Make as much {name}"
    elif not new:
        words = f"Make no {name} instead of {plain(own)}"
    elif not own:
        words = f"Add {plain(new)} {name}"
    else:
        words = f"Make {plain(abs(new - own))} {'more' if new > own else 'less'} {name}, {plain(new)} in all"
    return f"{words} ({', '.join(orders)})" if orders else words


def _signed(amount: float, units: Units) -> str:
    return f"{_MINUS_SIGN if amount < 0 else '+'}{units.money(abs(amount))}"
