"""Results in a plant manager's words, for the app and the command alike."""

from collections.abc import Sequence

from goalprog.figures import percent, percent_at_most
from goalprog.frontiers.result import Frontier
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.compromise import Concession
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.reach import Reach
from goalprog.goals.targets import Targets
from goalprog.presentation.curve import flats, is_in_whole_units
from goalprog.project import Project
from goalprog.table.units import Units
from models.plan import Plan

METHODS = {
    "weighted": ("Smallest total miss", "Adds up both misses. Often meets one target in full."),
    "minmax": ("Share the miss fairly", "Keeps the larger of the two misses small."),
    "lexicographic": ("One target comes first", "Gets as close as it can to that one, then to the other."),
}
SCALES = {"target": "Its target", "range": "The frontier's range"}
# Closer than this to a target is "on target": no rounded figure would show the difference.
ON_TARGET = 5e-6


def shop_label(shop_type: str) -> str:
    kind, _, is_common = shop_type.partition("-")
    return f"{kind.capitalize()} shop" + (", one sequence" if is_common else "")


def amounts_label(project: Project) -> str:
    steps = project.shop.column("step")
    if not steps.any():
        return "Whole units" if project.whole_units else "Divisible"
    if steps.all():
        return "In the table's steps"
    return f"In the table's steps, or else {'whole' if project.whole_units else 'divisible'}"


def method_label(targets: Targets) -> str:
    label = METHODS[targets.method][0]
    return f"{label}: {targets.first}" if targets.method == "lexicographic" else label


def plan_sentences(
    answer: Answer, reach: Reach, snapshot: Snapshot, targets: Targets, units: Units
) -> list[str]:
    """The headline, then the details."""
    is_ruled_out = snapshot.rules_out(targets.income, targets.makespan)
    sentences = [
        answer_sentence(answer, targets, units, is_ruled_out),
        *reach_sentences(reach, targets, units),
    ]
    if targets.goals:
        best = snapshot.best_within(answer.makespan) or answer
        sentences.append(goals_sentence(answer, best.income, units))
    return [*sentences, *answer._notes]


def answer_sentence(answer: Answer, targets: Targets, units: Units, is_ruled_out: bool = False) -> str:
    """`is_ruled_out` says that something other than the answer proves that no plan meets both targets."""
    income, time = _margins(answer, targets)
    earns = f"{units.money(answer.income)} ({_against(income, targets.income, 'above target', 'short')})"
    takes = f"{units.duration(answer.makespan)} ({_against(time, targets.makespan, 'under target', 'over')})"
    if min(income, time) >= 0:
        beaten = (income > 0) + (time > 0)
        verdict = (
            "Both targets are met.",
            "Both targets are met, and one is beaten.",
            "Both targets are beaten.",
        )
        return f"{verdict[beaten]} The best plan earns {earns} in {takes}."
    is_optimal = answer.status == "optimal"
    misses_by_more_than_gap = (
        -income > answer.gap * abs(targets.income) or -time > answer.gap * targets.makespan
    )
    plan = f"The closest plan{'' if is_optimal else ' found'} earns {earns} in {takes}."
    if targets.goals and not is_ruled_out:
        proven = "The targets and the further goals can't all be met."
        return f"{proven if is_optimal else 'No plan found meets the targets and the further goals.'} {plan}"
    if is_ruled_out or (is_optimal and misses_by_more_than_gap):
        return f"Both targets can't be met together. {plan}"
    return f"No plan found meets both targets. {plan}"


def reach_sentences(reach: Reach, targets: Targets, units: Units) -> tuple[str, str]:
    """What keeping only the makespan target gives, and what keeping only the income target takes."""
    time, money = units.duration(targets.makespan), units.money(targets.income)
    found = "" if reach.is_proven else " found"
    return (
        f"No plan{found} finishes within {time}."
        if reach.income is None
        else f"The best income{found} within {time} is {units.money(reach.income)}.",
        f"No plan{found} earns {money}."
        if reach.makespan is None
        else f"The shortest makespan{found} that earns {money} is {units.duration(reach.makespan)}.",
    )


def goals_sentence(answer: Answer, best_income: float, units: Units) -> str:
    """`best_income` is the frontier's at the plan's makespan."""
    count, met = len(answer.goals), sum(not goal.miss for goal in answer.goals)
    tally = (
        f"{met} of {count} further goals met"
        if count > 1
        else f"The further goal is {'met' if met else 'missed'}"
    )
    cost = best_income - answer.income
    if cost <= ON_TARGET * abs(best_income):
        return f"{tally}, at no cost in income."
    return f"{tally}, at a cost of {units.money(cost)} against the frontier."


def tradeoff_sentence(snapshot: Snapshot, makespan: float, units: Units) -> str:
    frontier = snapshot.frontier
    for corner, step in zip(frontier.supported[1:], frontier.tradeoffs, strict=True):
        if makespan < corner.makespan * (1 - ON_TARGET):
            rate, best = step.income_per_time, snapshot.best_within(makespan)
            # On a frontier in pieces, a plan can lie well below the line between two weighted-sum points.
            if best and flats(frontier):
                rate = (corner.income - best.income) / (corner.makespan - makespan)
            return (
                f"From this plan, one more {units.time} earns {units.price(rate)} "
                f"on average, up to a makespan of {units.duration(corner.makespan)}."
            )
    if snapshot.goes_on:
        return "The frontier is not drawn beyond this plan."
    return "This plan has the highest income: more time earns nothing more."


def outcome(plan: Plan, units: Units) -> str:
    return f"earns {units.money(plan.income)} in {units.duration(plan.makespan)}"


def compromise_sentence(plan: Plan, concessions: Sequence[Concession], units: Units) -> str:
    misses = [one.miss for one in concessions]
    if not any(misses):
        return f"Nobody has to give way. The compromise {outcome(plan, units)}."
    return (
        f"The compromise {outcome(plan, units)}. "
        f"The worst miss is {percent(max(misses))}, and the average {percent(sum(misses) / len(misses))}."
    )


def concession_words(given: Concession, units: Units) -> str:
    misses = [f"{units.money(given.income_shortfall)} short"] if given.income_shortfall else []
    if given.makespan_overrun:
        misses.append(f"{units.duration(given.makespan_overrun)} over")
    return f"For you that is {' and '.join(misses)}." if misses else "That meets both of your targets."


def plan_proof(answer: ProvenPlan) -> str:
    if answer.status == "optimal":
        return "The plan is proven optimal."
    return f"A plan up to {percent_at_most(answer.gap)} better may exist."


def frontier_proof(frontier: Frontier, whole_units: bool) -> str:
    if frontier.status == "optimal":
        return "The frontier is proven optimal."
    is_whole = whole_units and is_in_whole_units(frontier)
    subject = "Unlisted whole-unit plans may earn more" if is_whole else "The frontier may lie higher"
    return f"{subject}, by at most {percent_at_most(frontier.gap)} of the highest income."


def snapshot_proof(snapshot: Snapshot, units: Units) -> str:
    proof = frontier_proof(snapshot.frontier, snapshot.whole_units)
    if not snapshot.goes_on:
        return proof
    return f"{proof} It is drawn up to {units.duration(snapshot.horizon)}, and goes on."


def _margins(answer: Answer, targets: Targets) -> tuple[float, float]:
    """How far each target is beaten; negative where it is missed."""
    income = -answer.income_shortfall or max(0, answer.income - targets.income)
    time = -answer.makespan_overrun or max(0, targets.makespan - answer.makespan)
    return (
        income if abs(income) > ON_TARGET * abs(targets.income) else 0.0,
        time if abs(time) > ON_TARGET * targets.makespan else 0.0,
    )


def _against(margin: float, target: float, better: str, worse: str) -> str:
    if margin == 0:
        return "on target"
    word = better if margin > 0 else worse
    if target == 0 or abs(margin) > 10 * abs(target):
        return {"short": "below target", "over": "over target"}.get(word, word)
    return f"{percent(abs(margin / target))} {word}"
