"""Finding the plans that a room can vote on."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.engine.baseline.changes import is_later
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.compromise import RULES, Rule, find_compromise
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import closer_than, scheduled
from goalprog.engine.plan import Plan
from goalprog.workshop.fairness import SAME_PLAN, Jury, are_alike, grant_alike, other_rule
from goalprog.workshop.records import OWN_PLAN, PLANTS_PLAN, Entry, Option
from models.shop_types import ShopType
from models.tolerances import UNSETTLED_GAP, WIDEST_GAP

# The most participants whose own plans are offered.
OWN_PLANS = 6
# The seconds after which each search settles for the best plan that it has found.
PATIENCE = 1.5
# The title of the compromise on the projector, once a better one has been found for its rule.
AS_SHOWN = "The compromise as it was shown"


def candidates(
    shop_type: ShopType,
    snapshot: Snapshot,
    entries: Sequence[Entry],
    rule: Rule,
    time_limit: float,
    first: Plan | None = None,
    known: Sequence[Plan] = (),
) -> list[Option]:
    """Return the plans from which the facilitator can pick a shortlist. No title names anyone.

    The compromise under `rule` comes first, then the one under the other rule, then a spread of people's
    own plans. `first` is the compromise that the room has been shown, and `known` are plans that longer
    searches have found since. Each rule's plan is the best of them all under that rule.
    """
    people = [entry.person for entry in entries]
    jury = Jury(shop_type.shop, snapshot, people)

    def compromise_of(group: list[Participant], group_rule: Rule) -> Plan:
        return find_compromise(shop_type, group, group_rule, time_limit, snapshot, PATIENCE)

    own_options = []
    for entry in _spread_by_makespan(entries):
        # This is the very plan that its owner's phone showed.
        own = entry.option
        if own is None:
            # An older store did not keep that plan, so it is found again.
            own = Option(OWN_PLAN, compromise_of([entry.person], "sum"))
        better = closer_than(own.plan, shop_type.shop, snapshot, entry.person)
        if better:
            own_options.append(Option(f"{OWN_PLAN}, improved", scheduled(shop_type, better)))
        own_options.append(own)

    is_proven = first is not None and first.status == "optimal"
    found = {
        rule: first if first and is_proven else compromise_of(people, rule),
        other_rule(rule): compromise_of(people, other_rule(rule)),
    }
    shown = [Option(AS_SHOWN, first)] if first else []
    if first and not jury.prefers(found[rule], first, rule):
        found[rule] = replace(first, gap=jury.gap_of(first, found[rule], rule))

    rivals = [*found.values(), *known, *(option.plan for option in (*shown, *own_options))]
    compromises = [_best_under(each_rule, plan, rivals, jury) for each_rule, plan in found.items()]
    return _without_duplicates([*compromises, *shown, *own_options], people)


def with_plants_plan(options: Sequence[Option], baseline: Baseline) -> list[Option]:
    """Return the options with the plant's own plan among them, after the compromises."""
    place = sum(option.title in RULES.values() for option in options)
    own = Option(PLANTS_PLAN, replace(baseline._worked.plan, gap=_gap_of_plants_plan(baseline)))
    return [*options[:place], own, *options[place:]]


def _gap_of_plants_plan(baseline: Baseline) -> float:
    """Return the own plan's gap, which is 0 only if no plan is richer, quicker or less late."""
    richest = baseline._richest
    if richest is None:
        return WIDEST_GAP
    is_beaten = baseline.gain or baseline.time_saved or is_later(baseline._worked.plan, richest)
    if baseline.is_proven and not is_beaten:
        return 0.0
    if baseline.income <= 0:
        return WIDEST_GAP
    most_income = richest.income + richest.gap * abs(richest.income)
    return min(max(most_income / baseline.income - 1, UNSETTLED_GAP), WIDEST_GAP)


def _best_under(rule: Rule, found: Plan, rivals: Sequence[Plan], jury: Jury) -> Option:
    """Return the rule's option: the plan that its own search has found, unless a rival is better."""
    best = jury.best_of([found, *rivals], rule)
    if best is not found:
        # Its own gap may be about another question, so only what this rule's search has proven counts.
        gap = jury.gap_of(replace(best, gap=WIDEST_GAP), found, rule)
        best = replace(best, gap=max(gap, UNSETTLED_GAP))
    return Option(RULES[rule], best)


def _spread_by_makespan(entries: Sequence[Entry]) -> list[Entry]:
    """Return up to OWN_PLANS answers, at even steps in rank from the shortest own plan to the longest."""
    by_makespan = sorted(entries, key=lambda entry: entry.own_plan.makespan)
    last_rank = len(by_makespan) - 1
    spread = []
    for step in range(OWN_PLANS):
        entry = by_makespan[round(step * last_rank / (OWN_PLANS - 1))]
        if entry not in spread:
            spread.append(entry)
    return spread


def _without_duplicates(options: list[Option], people: Sequence[Participant]) -> list[Option]:
    """Return the options without any whose plan is all but the same as an earlier one's."""
    distinct: list[Option] = []
    for option in options:
        alike = [earlier.plan for earlier in distinct if are_alike(earlier.plan, option.plan, SAME_PLAN)]
        if not any(grant_alike(plan, option.plan, people) for plan in alike):
            distinct.append(option)
    return distinct
