"""What holds a plan back, and the best next step, from the plans with each bottleneck eased."""

from goalprog.presentation.bottlenecks import holding_sentence
from goalprog.presentation.worth import Worth
from goalprog.project import Change
from goalprog.whatif.bottlenecks import critical_shares, time_to_spare
from goalprog.whatif.changes import words_for
from goalprog.whatif.easing import Easing


def what_holds_it_back(easing: Easing) -> str:
    """Return which limit holds the plan back and what easing it would gain, or "" if there is no plan."""
    project, best = easing.asked, easing.best
    if not best:
        return ""
    shares = critical_shares(project.shop, best)
    return holding_sentence(project.units, best, easing.plans, shares, time_to_spare(project, best))


def best_next_step(easing: Easing) -> tuple[Change, Worth] | None:
    """Return the change that does most good after its cost, with its worth, or None if none does any.

    Less lateness comes first, and then a sooner end where the deadline is missed. Otherwise a change that
    is known to pay goes before one whose cost has not been given, and a later deadline comes last.
    """
    project, best = easing.asked, easing.best
    if not best:
        return None
    steps = [
        (change, Worth.of(project, best, [change], plan))
        for change, plan in (easing.plans | easing.costed).items()
    ]
    misses_deadline = best.makespan_overrun > 0

    def urgent_gains(worth: Worth) -> tuple[float, float]:
        return worth.comparison.later_share, worth.comparison.delay_share if misses_deadline else 0.0

    def rank(step: tuple[Change, Worth]) -> tuple[float, ...]:
        change, worth = step
        is_uncosted = not worth.charges
        only_waits = is_uncosted and change.kind == "makespan-target"
        return *urgent_gains(worth), only_waits, is_uncosted, *worth.rank

    helpful = [(change, worth) for change, worth in steps if (*urgent_gains(worth), -worth.left) < (0, 0, 0)]
    return min(helpful, key=rank, default=None)


def next_step_sentence(easing: Easing) -> str:
    """Return the best next step with what it earns and costs, or "" if no change was found to do any good."""
    step = best_next_step(easing)
    if not step:
        return ""
    change, worth = step
    sentence = f"{words_for(change, easing.asked.units)}. {worth.summary}"
    return sentence if worth.charges else f"{sentence} No cost has been given for it."
