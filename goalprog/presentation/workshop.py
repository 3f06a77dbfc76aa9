"""A room's results in words and tables of text, for the facilitator's page and the report alike."""

from collections.abc import Sequence
from statistics import median

from goalprog.figures import percent, plain
from goalprog.goals.compromise import Concession
from goalprog.goals.participants import Participant
from goalprog.presentation.sentences import outcome
from goalprog.table.units import Units
from goalprog.workshop.host import Result
from goalprog.workshop.records import letter

# Headings, then rows.
TextTable = tuple[list[str], list[list[str]]]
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
    return ["Participant", "Wants", "Within", "Weight on income", "Short by", "Over by", "Miss"], [
        [
            person.name,
            units.money(person.income),
            units.when(person.makespan),
            f"{person.targets.income_weight:.0%}",
            units.money(given.income_shortfall) if given.income_shortfall else ABSENT,
            units.duration(given.makespan_overrun) if given.makespan_overrun else ABSENT,
            percent(given.miss) if given.miss else "none",
        ]
        for person, given in pairs
    ]


def votes_table(result: Result) -> TextTable:
    units = result.round.project.units
    return ["Plan", "Chosen as", "Earns", units.finish_label, "Votes"], [
        [letter(place), it.title, units.money(it.plan.income), units.when(it.plan.makespan), str(votes)]
        for place, (it, votes) in enumerate(zip(result.round.shortlist, result.votes, strict=True))
    ]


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
    return ["Participant", "Wants", *change, "Within", *change, "Weight on income"], [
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


def decision_sentence(result: Result) -> str:
    decision = result.round.decision
    assert decision
    tally = [votes for it, votes in zip(result.round.shortlist, result.votes, strict=True) if it == decision]
    support = f" It had {tally[0]} of {sum(result.votes)} votes." if tally and any(result.votes) else ""
    return f"The room has decided. The plan {outcome(decision.plan, result.round.project.units)}.{support}"


def _middle(people: Sequence[Participant]) -> Participant:
    share = median(person.targets.income_weight for person in people)
    incomes, makespans = [it.income for it in people], [it.makespan for it in people]
    return Participant("The median", median(incomes), median(makespans), share, 1 - share)
