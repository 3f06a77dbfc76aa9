"""A room's results in words and tables of text, for the facilitator's page and the report alike."""

from collections.abc import Sequence
from statistics import median

from goalprog.figures import percent, plain
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.compromise import Concession
from goalprog.goals.participants import Participant
from goalprog.goals.preview import CLEARLY
from goalprog.presentation.sentences import outcome, plain_misses
from goalprog.table.units import Units
from goalprog.workshop.records import Round, letter
from goalprog.workshop.views import Result
from models.errors import listed
from models.plan import Plan
from models.plant.shop import Shop

# Headings, then rows.
TextTable = tuple[list[str], list[list[str]]]
MOST_NAMED = 12
ABSENT = "\u2013"


def disagreement_sentence(people: Sequence[Participant], units: Units) -> str:
    incomes, makespans = sorted(it.income for it in people), sorted(it.makespan for it in people)
    income = (
        f"Everyone wants {units.money(incomes[0])}"
        if incomes[0] == incomes[-1]
        else f"Income targets run from {units.money(incomes[0])} to {units.money(incomes[-1])}"
    )
    makespan = (
        f"Everyone wants to finish {units.within(makespans[0])}"
        if makespans[0] == makespans[-1]
        else f"Finish targets run from {units.when(makespans[0])} to {units.when(makespans[-1])}"
    )
    return f"{income}. {makespan}."


def concessions_table(
    people: Sequence[Participant], concessions: Sequence[Concession], units: Units
) -> TextTable:
    """Whoever gives up most comes first."""
    pairs = sorted(zip(people, concessions, strict=True), key=lambda pair: -round(pair[1].miss, 7))
    misses = "Short by", "Late by (working time)" if units.calendar else "Over by"
    return ["Participant", *misses, "Wants", units.deadline_label, "Weight on income", "Weighted miss"], [
        [
            person.name,
            *(words or ABSENT for words in plain_misses(given, person, units)),
            units.money(person.income),
            units.when(person.makespan),
            f"{person.targets.income_weight:.0%}",
            percent(given.miss) if given.miss else "none",
        ]
        for person, given in pairs
    ]


def votes_table(result: Result) -> TextTable:
    units, shortlist = result.round.project.units, result.round.shortlist
    tally = [*map(str, result.votes)] or ["open"] * len(shortlist)
    return ["Plan", "Chosen as", "Earns", units.finish_label, "Votes"], [
        [letter(place), it.title, units.money(it.plan.income), units.when(it.plan.makespan), votes]
        for place, (it, votes) in enumerate(zip(shortlist, tally, strict=True))
    ]


def making_words(shop: Shop, plan: Plan) -> str:
    """What it makes and drops. In the table's order, to compare plans by. A cut list goes by income."""
    earned = dict(zip(shop.names, shop.incomes * plan.amounts, strict=True))
    names = sorted(earned, key=lambda it: -earned[it]) if len(earned) > MOST_NAMED else earned
    made = [f"{plain(plan.quantities[it])} {it}" for it in names if plan.quantities[it]]
    dropped = [name for name, amount in plan.quantities.items() if not amount]
    words = f"Makes {listed(made, MOST_NAMED)}." if made else "Makes nothing."
    return f"{words} Drops {listed(dropped, MOST_NAMED)}." if made and dropped else words


def beaten_words(one: Round, snapshot: Snapshot) -> str:
    """Whether the search has since done clearly better than the decided plan, or than one on the ballot."""
    plans = {letter(place): it.plan for place, it in enumerate(one.shortlist)}
    if one.decision:
        plans = {one.decision_letter or "the decided plan": one.decision.plan}
    for name, plan in plans.items():
        better = snapshot.best_within(plan.makespan)
        if better and better.income > plan.income + CLEARLY * abs(plan.income) + 1e-6 * snapshot.spans.income:
            more = one.project.units.money(better.income - plan.income)
            return f"A plan has since been found that earns {more} more than {name}, and takes no longer."
    return ""


def moves_table(result: Result, before: Result | None) -> TextTable:
    """One round's targets, each with its change since the round before, and their medians."""
    units = result.round.project.units
    earlier = {person.name: person for person in before.people} if before else {}
    pairs = [(person, earlier.get(person.name)) for person in result.people]
    if pairs[1:]:
        pairs.append((_middle(result.people), _middle([*earlier.values()]) if earlier else None))

    def moved(new: Participant, old: Participant | None, field: str) -> list[str]:
        step = getattr(new, field) - getattr(old, field) if old else None
        text = "new" if step is None else f"{'+' if step > 0 else ''}{plain(step)}" if step else ABSENT
        return [text] if before else []

    change = ["Change"] if before else []
    return ["Participant", "Wants", *change, units.deadline_label, *change, "Weight on income"], [
        [
            new.name,
            units.money(new.income),
            *moved(new, old, "income"),
            units.when(new.makespan),
            *moved(new, old, "makespan"),
            f"{new.targets.income_weight:.0%}",
        ]
        for new, old in pairs
    ]


def decided_words(one: Round) -> str:
    assert one.decision
    subject = (
        f"The room has decided on {one.decision_letter}. It"
        if one.decision_letter
        else "The room has decided. The plan"
    )
    return f"{subject} {outcome(one.decision.plan, one.project.units)}."


def decision_sentence(result: Result) -> str:
    tally = {letter(place): votes for place, votes in enumerate(result.votes)}
    has_support = result.round.decision_letter and any(result.votes)
    support = (
        f" It had {tally[result.round.decision_letter]} of {sum(result.votes)} votes." if has_support else ""
    )
    return decided_words(result.round) + support


def _middle(people: Sequence[Participant]) -> Participant:
    share = median(person.targets.income_weight for person in people)
    incomes, makespans = [it.income for it in people], [it.makespan for it in people]
    return Participant("The median", median(incomes), median(makespans), share, 1 - share)
