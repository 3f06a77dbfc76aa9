"""Results in a plant manager's words, for the app and the command alike."""

from collections.abc import Callable, Sequence

from goalprog.dates.typed import day_name, moment_name
from goalprog.figures import percent, percent_at_most
from goalprog.frontiers.result import Frontier
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.compromise import Concession
from goalprog.goals.participants import Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.reach import Reach
from goalprog.goals.targets import Targets
from goalprog.goals.turns import Turn
from goalprog.presentation.curve import flats, is_in_whole_units
from goalprog.project import Project
from goalprog.table.units import Units
from models.plan import Plan

METHODS = {
    "weighted": ("Smallest total miss", "Adds up both misses. Often meets one target in full."),
    "minmax": ("Share the miss fairly", "Keeps the larger of the two misses small."),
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


def plant_label(project: Project) -> str:
    is_stepped = project.whole_units or project.shop.column("step").any()
    amounts = amounts_label(project).lower() if is_stepped else "divisible units"
    return f"{shop_label(project.shop_type)}, {amounts}"


def method_label(targets: Targets) -> str:
    return f"The {targets.must} target is a must" if targets.must else METHODS[targets.method][0]


def deadline_name(project: Project) -> str:
    assert project.targets
    calendar, deadline = project.units.calendar, project.deadline
    if calendar and deadline:
        return moment_name(deadline, calendar.start.year)
    return project.units.duration(project.targets.makespan)


def calendar_words(units: Units) -> str:
    if not (calendar := units.calendar):
        return ""
    off = ", ".join(day_name(day, calendar.start.year) for day in calendar.days_off[:20])
    words = f"Starts {moment_name(calendar.moment(0) or calendar.start)}, works {calendar.hours}"
    words += f", except {off}{' and more' if calendar.days_off[20:] else ''}." if off else "."
    return f"{words} A day in the table is 24 working hours." if units.time == "day" else words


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
    against = _against(time, targets.makespan, "under target", "over")
    if units.calendar and time:
        against = f"{units.duration(abs(time))} {'early' if time > 0 else 'late'}"
    figures = f"earns {earns} {units.within(answer.makespan, 'in')} ({against})."
    found = "" if answer.status == "optimal" else " found"
    if min(income, time) >= 0:
        verdict = ("met.", "met, and one is beaten.", "beaten.")[(income > 0) + (time > 0)]
        return f"Both targets are {verdict} The best plan{found} {figures}"
    plan = f"The closest plan{found} {figures}"
    if targets.goals and not is_ruled_out:
        proven = "The targets and the further goals can't all be met."
        return f"{'No plan found yet meets the targets and the further goals.' if found else proven} {plan}"
    # The gap is of the weighted miss, so a target without weight proves nothing by being missed.
    costs = {
        "income": -income / (abs(targets.income) or 1) * targets.income_weight,
        "makespan": -time / (targets.makespan or 1) * targets.makespan_weight,
    }
    proves = {name: not found and cost > answer.gap * max(1, cost) for name, cost in costs.items()}
    if (must := targets.must) and getattr(targets, f"{must}_weight") and not targets.goals:
        name = "deadline" if must == "makespan" else "income target"
        if costs[must] <= 0:
            return f"The {name} is met. The best plan{found} {figures}"
        return (
            f"The {name} can't be met. {plan}"
            if proves[must]
            else f"No plan found yet meets the {name}. {plan}"
        )
    if is_ruled_out or any(proves.values()):
        return f"Both targets can't be met together. {plan}"
    return f"No plan found yet meets both targets. {plan}"


def reach_sentences(reach: Reach, targets: Targets, units: Units) -> tuple[str, str]:
    """What keeping only the makespan target gives, and what keeping only the income target takes."""
    time, money = units.within(targets.makespan), units.money(targets.income)
    found, none = ("", "No plan") if reach.is_proven else (" found", "No plan found yet")
    quickest = "earliest finish" if units.calendar else "shortest makespan"
    return (
        f"{none} finishes {time}."
        if reach.income is None
        else f"The best income{found} {time} is {units.money(reach.income)}.",
        f"{none} earns {money}."
        if reach.makespan is None
        else f"The {quickest}{found} that earns {money} is {units.when(reach.makespan)}.",
    )


def turns_sentence(turns: Sequence[Turn], units: Units) -> str:
    changes = [f"at {it.percent}% to {units.outcome(it.income, it.makespan)}" for it in turns]
    return f"The plan next changes {', and '.join(changes)}." if turns else "No weight changes this plan."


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
                f"on average, up to {units.when(corner.makespan)}."
            )
    if snapshot.goes_on:
        return "The frontier is not drawn beyond this plan."
    if frontier.status != "optimal":
        return "No plan found yet earns more, however long it takes."
    return "This plan has the highest income: more time earns nothing more."


def outcome(plan: Plan, units: Units) -> str:
    return f"earns {units.outcome(plan.income, plan.makespan)}"


def compromise_sentence(plan: Plan, concessions: Sequence[Concession], units: Units) -> str:
    short, over = (
        max(it.income_shortfall for it in concessions),
        max(it.makespan_overrun for it in concessions),
    )
    if not (short or over):
        return f"Nobody has to give way. The compromise {outcome(plan, units)}."
    misses = [f"{units.money(short)} short"] if short else []
    misses += [f"{units.duration(over)} {units.too_long}"] if over else []
    return f"The compromise {outcome(plan, units)}. Nobody is more than {' or '.join(misses)}."


def concession_words(given: Concession, person: Participant, units: Units) -> str:
    short, over = plain_misses(given, person, units)
    misses = ([f"{short} short"] if short else []) + ([f"{over} {units.too_long}"] if over else [])
    return f"For you that is {' and '.join(misses)}." if misses else "That meets both of your targets."


def plain_misses(given: Concession, person: Participant, units: Units) -> tuple[str, str]:
    """The shortfall and the overrun, each with its share of the target. Empty where there is none."""

    def words(miss: float, target: float, say: Callable[[float], str]) -> str:
        return "" if not miss else f"{say(miss)} ({percent(abs(miss / target))})" if target else say(miss)

    return words(given.income_shortfall, person.income, units.money), words(
        given.makespan_overrun, person.makespan, units.duration
    )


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
    return f"{proof} It is drawn up to {units.when(snapshot.horizon)}, and goes on."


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
