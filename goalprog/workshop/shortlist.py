"""Finding the plans that a room can vote on."""

from collections.abc import Sequence
from math import isclose

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.compromise import RULES, Rule, find_compromise
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import CLEARLY, closer_than, scheduled
from goalprog.engine.plan import Plan
from goalprog.workshop.records import OWN_PLAN, Entry, Option
from models.shop_types import ShopType

# The most participants whose own plans are offered.
OWN_PLANS = 6
# The seconds after which each search settles for the best plan that it has found.
PATIENCE = 0.3
# Two plans whose incomes and makespans differ by no more than this share are offered as one.
_DUPLICATE_TOLERANCE = 2e-4


def candidates(
    shop_type: ShopType,
    snapshot: Snapshot,
    entries: Sequence[Entry],
    rule: Rule,
    time_limit: float,
    first: Plan | None = None,
) -> list[Option]:
    """Return the plans from which the facilitator can pick a shortlist. No title names anyone.

    The compromise under `rule` comes first, then the one under the other rule, then a spread of people's
    own plans. `first` is the compromise under `rule`, if that is known already.
    """
    people = [entry.person for entry in entries]
    chosen_entries = _spread_by_makespan(entries)

    def compromise_of(group: list[Participant], group_rule: Rule) -> Plan:
        return find_compromise(shop_type, group, group_rule, time_limit, snapshot, PATIENCE)

    other_rule = next(other for other in RULES if other != rule)
    options = [
        Option(RULES[rule], first or compromise_of(people, rule)),
        Option(RULES[other_rule], compromise_of(people, other_rule)),
    ]
    for entry in chosen_entries:
        # This is the very plan that its owner's phone showed.
        own = entry.option
        if own is None:
            # An older store did not keep that plan, so it is found again.
            own = Option(OWN_PLAN, compromise_of([entry.person], "sum"))
        better = closer_than(own.plan, shop_type.shop, snapshot, entry.person)
        if better:
            options.append(Option(f"{OWN_PLAN}, improved", scheduled(shop_type, better)))
        options.append(own)
    return _without_duplicates(options)


def are_alike(one: Plan, other: Plan, share: float = CLEARLY) -> bool:
    """Return whether two plans' incomes, and their makespans too, differ by no more than this share."""
    same_income = isclose(one.income, other.income, rel_tol=share)
    same_makespan = isclose(one.makespan, other.makespan, rel_tol=share)
    return same_income and same_makespan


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


def _without_duplicates(options: list[Option]) -> list[Option]:
    """Return the options without any whose plan is all but the same as an earlier one's."""
    distinct: list[Option] = []
    for option in options:
        if not any(are_alike(earlier.plan, option.plan, _DUPLICATE_TOLERANCE) for earlier in distinct):
            distinct.append(option)
    return distinct
