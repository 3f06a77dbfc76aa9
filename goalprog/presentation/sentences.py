"""Results in a plant manager's words, for the app and the command alike."""

from collections.abc import Callable, Sequence

from goalprog.dates.clock_changes import notes_on_clocks
from goalprog.dates.typed import day_name, moment_name
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import Concession
from goalprog.engine.goals.kept import SavedFigures
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.reach import Reach
from goalprog.engine.goals.targets import Targets
from goalprog.engine.goals.turns import Turn
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import finish_date
from goalprog.figures import percent, percent_at_most
from goalprog.presentation.curve import flats, has_table_steps
from goalprog.presentation.estimates import (
    as_planned,
    estimate_proof,
    safe_makespan_in,
    safe_reach_sentences,
    surely_done,
)
from goalprog.presentation.orders import (
    is_less_late,
    is_only_lateness_open,
    least_words,
    led_by_promises,
    order_book_sentences,
    promise_sentence,
    resting_sentence,
)
from goalprog.presentation.single_plan import mix_sentence, schedule_sentence
from goalprog.presentation.verdict import ON_TARGET, margins_of, verdict_on
from goalprog.project import Project
from goalprog.tables.units import Units
from models.plant.shop import Shop

# The label and the help text of each way to weigh one miss against the other.
METHODS = {
    "weighted": ("Smallest total miss", "Adds up both misses. Often meets one target in full."),
    "minmax": ("Share the miss fairly", "Keeps the larger of the two misses small."),
}
# The label of each thing that a miss can be measured as a share of.
SCALES = {"target": "Its target", "range": "The frontier's range"}
MOST_LABEL = "As much as possible"
SOONEST_LABEL = "As soon as possible"
MOST_DAYS_OFF_NAMED = 20
# A margin of more than this many times its target is given without a percentage.
LARGEST_SHARE_SHOWN = 10


# The settings


def shop_label(shop_type: str) -> str:
    """Return the name of a shop type, such as "Job shop, one sequence" for "job-common"."""
    kind, _, variant = shop_type.partition("-")
    label = f"{kind.capitalize()} shop"
    return f"{label}, one sequence" if variant else label


def amounts_label(project: Project) -> str:
    """Return a label that says whether the amounts are divisible, whole, or multiples of a step."""
    steps = {float(step or project.whole_units) for step in project.shop.column("step")}
    if steps <= {0}:
        return "Divisible"
    if steps == {1}:
        return "Whole units"
    if steps == {0, 1}:
        return "Some products in whole units"
    if steps & {0, 1}:
        return "Some products in whole packs or batches"
    return "Whole packs or batches"


def plant_label(project: Project) -> str:
    """Return the shop type and the kind of amounts together, such as "Flow shop, whole units"."""
    is_stepped = project.whole_units or has_table_steps(project)
    amounts = amounts_label(project).lower() if is_stepped else "divisible units"
    if not project.units.has_times:
        return f"No machines, {amounts}"
    return f"{shop_label(project.shop_type)}, {amounts}"


def method_label(targets: Targets) -> str:
    """Return the name of the rule that decides when both targets can't be met."""
    if targets.wants_most and targets.wants_soonest:
        return "The most income, and then the soonest finish"
    if targets.must:
        return f"The {targets.must} target is a must"
    label, _help_text = METHODS[targets.method]
    return label


def deadline_name(project: Project) -> str:
    """Return the makespan target as a date if there is a calendar, or else as a duration."""
    assert project.targets
    if project.targets.wants_soonest:
        return SOONEST_LABEL
    calendar = project.units.calendar
    deadline = project.deadline
    if calendar and deadline:
        return moment_name(deadline, calendar.start.year)
    return project.units.duration(project.targets.makespan)


def calendar_words(units: Units) -> str:
    """Return when work starts, the working hours and the days off. Without a calendar, return ""."""
    calendar = units.calendar
    if not calendar:
        return ""
    start = calendar.moment(0) or calendar.start
    words = f"Starts {moment_name(start)}, works {calendar.hours}"
    if calendar.days_off:
        named_days = [day_name(day, calendar.start.year) for day in calendar.days_off[:MOST_DAYS_OFF_NAMED]]
        words += f", except {', '.join(named_days)}"
    if len(calendar.days_off) > MOST_DAYS_OFF_NAMED:
        words += " and more"
    if units.time == "day":
        return f"{words}. A day in the table is 24 working hours."
    return f"{words}."


# The closest plan


def plan_sentences(
    shop: Shop, answer: Answer, reach: Reach, snapshot: Snapshot, targets: Targets, units: Units
) -> list[str]:
    """Return all that is said about the closest plan: the headline first, then the details."""
    is_ruled_out = snapshot.rules_out(targets.income, targets.makespan)
    sentences = [answer_sentence(shop, answer, targets, units, is_ruled_out)]
    sentences += order_book_sentences(shop, answer, units)
    if units.has_tradeoff and not targets.has_extreme:
        sentences += _reach_sentences(reach, targets, units)
    if targets.goals:
        sentences.append(goals_sentence(answer, snapshot, targets, units))
    sentences += notes_on_clocks(units.calendar, [finish_date(shop, answer, units)])
    return list(dict.fromkeys([*sentences, *answer._notes]))


def answer_sentence(
    shop: Shop, answer: Answer, targets: Targets, units: Units, is_ruled_out: bool = False
) -> str:
    """Return the headline: whether the orders are on time and the targets met, and what the plan achieves.

    `is_ruled_out` says that something other than the answer proves that no plan meets both targets.
    """
    if not units.has_times:
        sentence = mix_sentence(shop, answer, targets, units)
    elif not units.has_money:
        sentence = schedule_sentence(answer, targets, units)
    else:
        sentence = targets_sentence(answer, targets, units, is_ruled_out)
    if targets.safety:
        # The confidence is about the finish, and not about each order's date.
        promises, resting = promise_sentence(shop, answer, units), resting_sentence(shop, answer, units)
        return f"{as_planned(promises)} {sentence} {as_planned(resting)}".strip()
    return led_by_promises(sentence, shop, answer, units)


def targets_sentence(answer: Answer, targets: Targets, units: Units, is_ruled_out: bool = False) -> str:
    """Return the part of the headline that is about the two targets."""
    if targets.safety:
        return _safe_sentence(answer, targets, units, is_ruled_out)
    if targets.has_extreme:
        return _extreme_sentence(answer, targets, units)
    verdict = verdict_on(answer, targets, is_ruled_out)
    subject = "The best plan" if verdict.is_met else "The closest plan"
    if answer.status != "optimal":
        subject += " found"
    margins = margins_of(answer, targets)
    income = f"{units.money(answer.income)} ({_income_margin_words(margins.income, targets.income)})"
    makespan_margin = _makespan_margin_words(margins.makespan, targets.makespan, units)
    makespan = f"{units.within(answer.makespan, 'in')} ({makespan_margin})"
    return f"{verdict.sentence} {subject} earns {income} {makespan}."


def _safe_sentence(answer: Answer, targets: Targets, units: Units, is_ruled_out: bool) -> str:
    """Return the headline under a confidence, whose time is the safe makespan."""
    verdict = verdict_on(answer, targets, is_ruled_out and not targets.has_extreme)
    margins = margins_of(answer, targets)
    subject = "The plan" if verdict.is_met else "The closest plan found"
    income, done = units.money(answer.income), surely_done(answer, targets, units)
    if not targets.has_extreme:
        income += f" ({_income_margin_words(margins.income, targets.income)})"
        done += f" ({_makespan_margin_words(margins.makespan, targets.makespan, units)})"
    sentence = f"{subject} earns {income}, and {done}."
    if targets.has_extreme and min(margins) >= 0:
        return sentence
    return f"{verdict.sentence} {sentence}"


def _extreme_sentence(answer: Answer, targets: Targets, units: Units) -> str:
    """Return the headline for "as much as possible" or "as soon as possible"."""
    is_proven = answer.status == "optimal"
    if min(margins_of(answer, targets)) < 0:
        closest = "The closest plan" if is_proven else "The closest plan found"
        return f"{verdict_on(answer, targets, False).sentence} {closest} {outcome(answer, units)}."

    beside_goals = " beside the further goals" if targets.goals else ""
    has_date = units.moment(answer.makespan) is not None
    income = units.money(answer.income)
    finish = units.when(answer.makespan)
    if targets.wants_most:
        in_time = "" if targets.wants_soonest else f" {units.within(targets.makespan)}"
        most = income if is_proven else f"at least {income}"
        takes = "finishes" if has_date else "takes"
        return f"The most you can earn{in_time}{beside_goals} is {most}. That plan {takes} {finish}."
    soonest = finish if has_date else f"in {finish}"
    if not is_proven:
        soonest += " at the latest"
    wanted = units.money(targets.income)
    return f"The soonest you can earn {wanted}{beside_goals} is {soonest}. That plan earns {income}."


def _income_margin_words(margin: float, target: float) -> str:
    if margin == 0:
        return "on target"
    share = _share_of_target(margin, target)
    if not share:
        return "above target" if margin > 0 else "below target"
    return f"{share} above target" if margin > 0 else f"{share} short"


def _makespan_margin_words(margin: float, target: float, units: Units) -> str:
    if margin == 0:
        return "on target"
    if units.calendar:
        duration = units.delay(abs(margin))
        return f"{duration} early{units.in_working_time}" if margin > 0 else f"{duration} {units.too_long}"
    share = _share_of_target(margin, target)
    if not share:
        return "under target" if margin > 0 else "over target"
    return f"{share} under target" if margin > 0 else f"{share} over"


def _share_of_target(margin: float, target: float) -> str:
    """Return the margin as a percentage of its target, or "" where a percentage would say nothing."""
    if target == 0 or abs(margin) > LARGEST_SHARE_SHOWN * abs(target):
        return ""
    return percent(abs(margin / target))


def _reach_sentences(reach: Reach, targets: Targets, units: Units) -> list[str]:
    """Return what each target would allow by itself."""
    if targets.safety:
        return safe_reach_sentences(reach, targets, units)
    return [_best_income_sentence(reach, targets, units), _shortest_makespan_sentence(reach, targets, units)]


def _best_income_sentence(reach: Reach, targets: Targets, units: Units) -> str:
    """Return what can be earned if only the makespan target is kept."""
    in_time = units.within(targets.makespan)
    if reach.income is None:
        no_plan = "No plan" if reach.is_proven else "No plan found yet"
        return f"{no_plan} finishes {in_time}."
    best_income = "The best income" if reach.is_proven else "The best income found"
    return f"{best_income} {in_time} is {units.money(reach.income)}."


def _shortest_makespan_sentence(reach: Reach, targets: Targets, units: Units) -> str:
    """Return how long it takes if only the income target is kept."""
    income = units.money(targets.income)
    if reach.makespan is None:
        no_plan = "No plan" if reach.is_proven else "No plan found yet"
        return f"{no_plan} earns {income}."
    subject = "The earliest finish" if units.calendar else "The shortest makespan"
    if not reach.is_proven:
        subject += " found"
    return f"{subject} that earns {income} is {units.when(reach.makespan)}."


def bettered_sentence(saved: SavedFigures, units: Units) -> str:
    """Return the news that a better plan has replaced the one that was saved with the work."""
    earned = f"earned {units.outcome(saved.income, saved.makespan)}"
    if not units.has_money:
        earned = f"finished {units.within(saved.makespan, 'in')}"
    if saved.lateness:
        earned += f", with {units.delay(saved.lateness)} of lateness"
    return f"A better plan has been found than the saved one, which {earned}."


def turns_sentence(turns: Sequence[Turn], units: Units) -> str:
    """Return at which weights on income the closest plan would next change, and to what."""
    if not turns:
        return "No weight changes this plan."
    changes = [f"at {turn.percent}% to {units.outcome(turn.income, turn.makespan)}" for turn in turns]
    return f"The plan next changes {', and '.join(changes)}."


def goals_sentence(answer: Answer, snapshot: Snapshot, targets: Targets, units: Units) -> str:
    """Return how many further goals are met, and what they cost against the frontier.

    The cost is in income, or in time where the soonest plan was asked for.
    """
    met_goals = [goal for goal in answer.goals if not goal.miss]
    if len(answer.goals) > 1:
        tally = f"{len(met_goals)} of {len(answer.goals)} further goals met"
    elif met_goals:
        tally = "The further goal is met"
    else:
        tally = "The further goal is missed"
    if not units.has_money or (units.has_times and targets.wants_soonest and not targets.wants_most):
        quickest = snapshot.quickest_earning(min(targets.income, answer.income)) or answer
        delay = answer.makespan - quickest.makespan
        if delay <= ON_TARGET * answer.makespan:
            return f"{tally}, at no cost in time."
        return f"{tally}, at a cost of {units.delay(delay)}{units.in_working_time} against the frontier."
    best_income = (snapshot.best_within(answer.makespan) or answer).income
    cost = best_income - answer.income
    if cost <= ON_TARGET * abs(best_income):
        return f"{tally}, at no cost in income."
    return f"{tally}, at a cost of {units.money(cost)} against the frontier."


def tradeoff_sentence(snapshot: Snapshot, makespan: float, units: Units) -> str:
    """Return what one more unit of time earns, from this makespan up to the next weighted-sum point."""
    frontier = snapshot.frontier
    for corner, tradeoff in zip(frontier.supported[1:], frontier.tradeoffs, strict=True):
        if makespan < corner.makespan * (1 - ON_TARGET):
            income_per_time = tradeoff.income_per_time
            best = snapshot.best_within(makespan)
            # On a frontier in pieces, a plan can lie well below the line between two weighted-sum points.
            if best and flats(frontier):
                income_per_time = (corner.income - best.income) / (corner.makespan - makespan)
            return (
                f"From this plan, one more {units.time} earns {units.price(income_per_time)} "
                f"on average, up to {units.when(corner.makespan)}."
            )
    if snapshot.goes_on:
        return "The frontier is not drawn beyond this plan."
    if frontier.status != "optimal":
        return "No plan found yet earns more, however long it takes."
    return "This plan has the highest income: more time earns nothing more."


def outcome(plan: Plan, units: Units) -> str:
    """Return a plan's income and makespan as the end of a sentence, such as "earns $500 in 8 h"."""
    safe_makespan = safe_makespan_in(plan)
    if not safe_makespan:
        return units.achievement(plan.income, plan.makespan)
    finish = f"a safe finish {units.within(safe_makespan)}"
    return f"earns {units.money(plan.income)} with {finish}" if units.has_money else f"has {finish}"


def newer_outcome(newer: Plan, older: Plan, units: Units) -> str:
    """Return `outcome` for a plan that is offered in place of another. Less lateness is said first."""
    if is_less_late(newer.lateness, older.lateness):
        return f"is {units.delay(older.lateness - newer.lateness)} less late, and {outcome(newer, units)}"
    return outcome(newer, units)


# A group's compromise


def compromise_sentence(shop: Shop, plan: Plan, concessions: Sequence[Concession], units: Units) -> str:
    """Return the headline of a compromise: what it earns and takes, and the most that anyone gives up."""
    shortfall = max(concession.income_shortfall for concession in concessions)
    overrun = max(concession.makespan_overrun for concession in concessions)
    misses = []
    if shortfall:
        misses.append(f"{units.money(shortfall)} short")
    if overrun:
        misses.append(f"{units.delay(overrun)} {units.too_long}")
    if misses:
        sentence = f"The compromise {outcome(plan, units)}. Nobody is more than {' or '.join(misses)}."
    elif any(concession.miss for concession in concessions):
        # Only a wish is missed.
        sentence = f"The compromise {outcome(plan, units)}. It meets everyone's targets."
    else:
        sentence = f"Nobody has to give way. The compromise {outcome(plan, units)}."
    return led_by_promises(sentence, shop, plan, units)


def concession_words(concession: Concession, person: Participant, units: Units) -> str:
    """Return a sentence that tells one person how far the group's plan misses their own targets."""
    shortfall, overrun = shortfall_and_overrun(concession, person, units)
    misses = []
    if shortfall:
        misses.append(f"{shortfall} short")
    if overrun:
        misses.append(f"{overrun} {units.too_long}")
    if not misses:
        return "That meets both of your targets."
    return f"For you that is {' and '.join(misses)}."


def shortfall_and_overrun(concession: Concession, person: Participant, units: Units) -> tuple[str, str]:
    """Return a person's two misses as text, each with its share of the target, or "" where there is none."""
    shortfall = _miss_with_share(concession.income_shortfall, person.income, units.money)
    overrun = _miss_with_share(concession.makespan_overrun, person.makespan, units.duration)
    return shortfall, overrun


def _miss_with_share(miss: float, target: float, with_unit: Callable[[float], str]) -> str:
    if not miss:
        return ""
    if not target:
        return with_unit(miss)
    return f"{with_unit(miss)} ({percent(abs(miss / target))})"


# What is proven


def plan_proof(answer: Plan, is_searching: bool = False) -> str:
    """Return a sentence that says that the plan is optimal, or how much better another might be."""
    if answer.status == "optimal":
        return "The plan is proven optimal."
    if isinstance(answer, Answer) and answer.safe_makespan:
        return estimate_proof(answer, is_searching)
    doubt = better_plan_words(answer.gap, answer.lateness)
    return f"Still searching: {doubt}." if is_searching else f"{doubt.capitalize()}."


def better_plan_words(gap: float, lateness: float) -> str:
    """Return a clause on what an unproven plan leaves open. Its gap says nothing about its lateness."""
    if is_only_lateness_open(gap, lateness):
        return "a plan that is less late may exist"
    better = f"up to {percent_at_most(gap)} better"
    if lateness:
        better = f"that is less late, or {better},"
    return f"a plan {better} may exist"


def frontier_proof(snapshot: Snapshot, units: Units) -> str:
    """Return whether the frontier's plans miss their promises, and how far the frontier is proven."""
    frontier = snapshot.frontier
    lateness = snapshot.lateness
    is_proven = frontier.status == "optimal"
    if is_proven:
        proof = "The frontier is proven optimal."
    elif is_only_lateness_open(frontier.gap, lateness):
        proof = "Plans that are less late may exist, and would have another frontier."
    elif _has_one_income(snapshot):
        proof = f"No plan earns more, but one may be up to {percent_at_most(frontier.gap)} quicker."
    else:
        gap = percent_at_most(frontier.gap)
        proof = f"The frontier may lie higher in places, by at most {gap} of the highest income."
    if not lateness:
        return proof
    missed = f"These plans miss their promises by {units.delay(lateness)} in all"
    return f"{missed}, {least_words(is_proven)}. {proof}"


def _has_one_income(snapshot: Snapshot) -> bool:
    """Return whether the quickest plan is proven to earn the most, as in a book of firm orders only."""
    income = snapshot.quickest.income
    return snapshot.most_income - income <= ON_TARGET * abs(income)


def snapshot_proof(snapshot: Snapshot, units: Units) -> str:
    """Return what is proven of the frontier, and where its drawing stops if it goes on beyond that."""
    proof = frontier_proof(snapshot, units)
    if not snapshot.goes_on:
        return proof
    return f"{proof} It is drawn up to {units.when(snapshot.horizon)}, and goes on."
