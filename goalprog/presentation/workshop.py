"""A room's results in words and tables of text, for the facilitator's page and the report alike."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress
from statistics import median

from goalprog.dates.calendar import Calendar
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.compromise import Concession
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import CLEARLY
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import percent, plain
from goalprog.presentation.ballot import safe_finish, sureness, times_vary
from goalprog.presentation.comparison import input_differences
from goalprog.presentation.effects import finish_name
from goalprog.presentation.orders import is_less_late, led_by_promises, order_names_words, order_tallies
from goalprog.presentation.sentences import outcome, shortfall_and_overrun
from goalprog.presentation.text_table import ABSENT, TextTable, rows_from_columns
from goalprog.presentation.wishes import granted_tally
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.workshop.records import PLANTS_PLAN, Round, letter
from goalprog.workshop.views import Result
from models.errors import listed
from models.plant.shop import Shop

MOST_PRODUCTS_NAMED = 12
MOST_CHANGES_NAMED = 4
# Weighted misses that agree to this many decimals are a tie, and keep the people in their order.
MISS_DECIMALS = 7
# A gain of less than this share of the frontier's range of incomes is rounding error.
INCOME_NOISE = 1e-6


def disagreement_sentence(people: Sequence[Participant], units: Units) -> str:
    """Return how far apart the people's income targets lie, and how far apart their makespan targets."""
    lowest = min(person.income for person in people)
    highest = max(person.income for person in people)
    if lowest == highest:
        on_income = f"Everyone wants {units.money(lowest)}."
    else:
        on_income = f"Income targets run from {units.money(lowest)} to {units.money(highest)}."

    shortest = min(person.makespan for person in people)
    longest = max(person.makespan for person in people)
    if shortest == longest:
        on_makespan = f"Everyone wants to finish {units.within(shortest)}."
    else:
        on_makespan = f"Finish targets run from {units.when(shortest)} to {units.when(longest)}."
    if not units.has_times:
        return on_income
    if not units.has_money:
        return on_makespan
    return f"{on_income} {on_makespan}"


def concessions_table(
    people: Sequence[Participant], concessions: Sequence[Concession], units: Units
) -> TextTable:
    """Return what each person wants and what they give up. Whoever gives up most comes first."""
    headings = [
        "Participant",
        "Short by",
        "Late by (working time)" if units.calendar else "Over by",
        "Wants",
        units.deadline_label,
        "Weight on income",
        "Weighted miss",
    ]
    ranked = sorted(zip(people, concessions, strict=True), key=_rounded_miss, reverse=True)
    rows = []
    for person, concession in ranked:
        shortfall, overrun = shortfall_and_overrun(concession, person, units)
        rows.append(
            [
                person.name,
                shortfall or ABSENT,
                overrun or ABSENT,
                units.money(person.income),
                units.when(person.makespan),
                f"{person.targets.income_weight:.0%}",
                percent(concession.miss) if concession.miss else "none",
            ]
        )
    # Each column says which of the two a plant must have for it.
    has_both = units.has_tradeoff
    is_shown = [True, units.has_money, units.has_times, units.has_money, units.has_times, has_both, True]
    return list(compress(headings, is_shown)), [list(compress(row, is_shown)) for row in rows]


def _rounded_miss(person_and_concession: tuple[Participant, Concession]) -> float:
    _, concession = person_and_concession
    return round(concession.miss, MISS_DECIMALS)


def votes_table(result: Result) -> TextTable:
    """Return the plans on a round's shortlist, each with its votes, or with "open" until the vote ends."""
    units = result.round.project.units
    shortlist = result.round.shortlist
    tally = [str(votes) for votes in result.votes] if result.votes else ["open"] * len(shortlist)
    columns = {
        "Plan": [letter(index) for index in range(len(shortlist))],
        "Chosen as": [option.title for option in shortlist],
        "Earns": [units.money(option.plan.income) for option in shortlist],
        units.finish_label: [finish_name(result.round.project, option.plan) for option in shortlist],
    }
    project = result.round.project
    if times_vary(project):
        columns[sureness(project)] = [units.when(safe_finish(project, option.plan)) for option in shortlist]
    orders = [", ".join(order_tallies(result.round.project.shop, option.plan)) for option in shortlist]
    if any(orders):
        columns["Orders"] = orders
    granted = [granted_tally(result.people, option.plan) for option in shortlist]
    if any(granted):
        columns["Grants"] = granted
    columns["Votes"] = tally
    return list(columns), rows_from_columns(columns)


def making_words(shop: Shop, plan: Plan) -> str:
    """Return which products a plan makes and which it drops. With orders, return how it fares with those.

    They are in the table's order, so that plans can be compared. Where the list may be cut short, those
    that earn most come first.
    """
    figures = figures_of(shop, plan)
    amounts = dict(zip(shop.names, figures.free.tolist(), strict=True))
    names = list(shop.names)
    if len(names) > MOST_PRODUCTS_NAMED:
        earned = dict(zip(shop.names, shop.incomes * figures.free, strict=True))
        names.sort(key=lambda name: earned[name], reverse=True)
    made = listed([f"{plain(amounts[name])} {name}" for name in names if amounts[name]], MOST_PRODUCTS_NAMED)
    if shop.orders:
        extra = f"Also makes {made}." if made else "Makes nothing beside the orders."
        return f"{order_names_words(shop, plan)} {extra}".lstrip()
    if not made:
        return "Makes nothing."
    words = f"Makes {made}."
    dropped = [name for name, amount in amounts.items() if not amount]
    if dropped:
        words += f" Drops {listed(dropped, MOST_PRODUCTS_NAMED)}."
    return words


def beaten_words(this_round: Round, snapshot: Snapshot, has_wishes: bool = False) -> str:
    """Return a warning if the search has since done clearly better than the room's plan, or else "".

    The room's plan is the decided one, or any on the ballot while there is no decision. The plant's own plan
    was never claimed to be the best. With wishes, a plan that earns more need not be better.
    """
    if this_round.decision:
        options = {this_round.decision_letter or "the decided plan": this_round.decision}
    else:
        options = {letter(index): option for index, option in enumerate(this_round.shortlist)}
    plans = {name: option.plan for name, option in options.items() if option.title != PLANTS_PLAN}
    for name, plan in plans.items():
        least = snapshot.segment_ends[0].lateness
        if is_less_late(least, plan.lateness):
            saved = this_round.project.units.delay(plan.lateness - least)
            return f"A plan has since been found whose promises are {saved} less late than those of {name}."
        best = snapshot.best_within(plan.makespan)
        income_to_beat = plan.income + CLEARLY * abs(plan.income) + INCOME_NOISE * snapshot.spans.income
        if best and best.income > income_to_beat and not has_wishes:
            gain = this_round.project.units.money(best.income - plan.income)
            return f"A plan has since been found that earns {gain} more than {name}, and takes no longer."
    return ""


def moves_table(result: Result, before: Result | None) -> TextTable:
    """Return one round's targets and their medians, each with its change since the round before, if any."""
    units = result.round.project.units
    earlier_people = {person.name: person for person in before.people_for(result)} if before else {}
    pairs = [(person, earlier_people.get(person.name)) for person in result.people]
    if len(pairs) > 1:
        earlier_median = _median_participant(list(earlier_people.values())) if earlier_people else None
        pairs.append((_median_participant(result.people), earlier_median))

    # A round whose answers are hidden has nothing to compare with.
    if before and not before.people:
        before = None
    if before:
        time_change = f"Change{units.in_working_time}"
        headings = ["Participant", "Wants", "Change", units.deadline_label, time_change, "Weight on income"]
    else:
        headings = ["Participant", "Wants", units.deadline_label, "Weight on income"]
    rows = []
    for person, earlier in pairs:
        income = units.money(person.income)
        makespan = units.when(person.makespan)
        weight = f"{person.targets.income_weight:.0%}"
        if before:
            income_change = makespan_change = "new"
            if earlier:
                income_change = _change_words(person.income - earlier.income, units.money)
                makespan_change = _change_words(person.makespan - earlier.makespan, units.duration)
            rows.append([person.name, income, income_change, makespan, makespan_change, weight])
        else:
            rows.append([person.name, income, makespan, weight])
    if any(person.wishes for person in result.people):
        headings.append("Wishes")
        for row, (person, _) in zip(rows, pairs, strict=True):
            row.append(", ".join(map(str, person.wishes)) or ABSENT)
    return headings, rows


def _median_participant(people: Sequence[Participant]) -> Participant:
    """Return a made-up person who has the median of each target and of the weights."""
    income = median(person.income for person in people)
    makespan = median(person.makespan for person in people)
    income_weight = median(person.targets.income_weight for person in people)
    return Participant("The median", income, makespan, income_weight, 1 - income_weight)


def _change_words(change: float, with_unit: Callable[[float], str]) -> str:
    if change == 0:
        return ABSENT
    return f"{'+' if change > 0 else '-'}{with_unit(abs(change))}"


def plant_change_words(before: Project, after: Project) -> str:
    """Return how a round's plant differs from that of the round before, or "" if it does not."""
    # The facilitator's own targets are no part of the plant.
    old, new = (replace(project, targets=None, finish=None) for project in (before, after))
    if old == new:
        return ""
    if old.name != new.name:
        return f"This round is about another plant, {new.name}."
    changes = _input_changes(old, new)
    if old.update != new.update:
        changes.insert(0, "The floor's progress has been updated")
    if old.own_plan != new.own_plan:
        changes.append("The plant's own plan has changed")
    if not changes:
        return ""
    if len(changes) > MOST_CHANGES_NAMED:
        named = MOST_CHANGES_NAMED - 1
        changes[named:] = ["There are further changes"]
    return f"The plant has changed since the last round. {'. '.join(changes)}."


def _input_changes(old: Project, new: Project) -> list[str]:
    """Return a phrase for each input that differs, such as "Available Oak: from 400 to 300"."""
    changes = []
    for label, *cells in input_differences([old, new]):
        was, now = ("none" if cell == ABSENT else cell.removesuffix(".") for cell in cells)
        if label == "Calendar":
            changes += _calendar_changes(old.units.calendar, new.units.calendar, now)
        else:
            changes.append(f"{label}: from {was} to {now}")
    return changes


def _calendar_changes(old: Calendar | None, new: Calendar | None, whole: str) -> list[str]:
    """Return the new hours if only they differ, or else `whole`, which describes all of the new calendar."""
    if old and new and (old.start, old.days_off) == (new.start, new.days_off) and old.hours != new.hours:
        return [f"The hours are now {new.hours}"]
    return [f"The calendar is now: {whole}"]


def decided_words(this_round: Round) -> str:
    """Return which plan the room has decided on, what it earns and takes, and if orders are late."""
    assert this_round.decision
    project, plan = this_round.project, this_round.decision.plan
    figures = outcome(plan, project.units)
    if this_round.decision_letter:
        decided = f"The room has decided on {this_round.decision_letter}. It {figures}."
    else:
        decided = f"The room has decided. The plan {figures}."
    return led_by_promises(decided, project.shop, plan, project.units)


def decision_sentence(result: Result) -> str:
    """Return the room's decision, with the votes that it had if it was on the ballot."""
    decided = decided_words(result.round)
    decision_letter = result.round.decision_letter
    if not decision_letter or not any(result.votes):
        return decided
    tally = {letter(index): votes for index, votes in enumerate(result.votes)}
    return f"{decided} It had {tally[decision_letter]} of {sum(result.votes)} votes."
