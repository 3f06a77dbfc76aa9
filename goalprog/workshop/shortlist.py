"""The plans that a room can vote on."""

from collections.abc import Sequence
from math import isclose

from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.compromise import RULES, Rule, find_compromise
from goalprog.goals.participants import Participant
from goalprog.goals.preview import CLEARLY, closer_than, scheduled
from goalprog.goals.proven import ProvenPlan
from goalprog.workshop.records import OWN_PLAN, Entry, Option
from models.shop_types import ShopType

OWN_PLANS = 6
PATIENCE = 0.3


def candidates(
    shop_type: ShopType,
    snapshot: Snapshot,
    entries: Sequence[Entry],
    rule: Rule,
    time_limit: float,
    first: ProvenPlan | None = None,
) -> list[Option]:
    """Both compromises, this rule's first, then a spread of people's own plans. No title names anyone."""
    people = [entry.person for entry in entries]
    by_makespan, steps = sorted(entries, key=lambda entry: entry.own_plan.makespan), range(OWN_PLANS)
    spread = dict.fromkeys(by_makespan[round(k * (len(people) - 1) / steps[-1])] for k in steps)

    def solved(title: str, voices: list[Participant], their_rule: Rule) -> Option:
        return Option(title, find_compromise(shop_type, voices, their_rule, time_limit, snapshot, PATIENCE))

    other = next(one for one in RULES if one != rule)
    found = [
        Option(RULES[rule], first) if first else solved(RULES[rule], people, rule),
        solved(RULES[other], people, other),
    ]
    for entry in spread:
        # This is the very plan that its owner's phone showed.
        own = entry.option or solved(OWN_PLAN, [entry.person], "sum")
        if better := closer_than(own.plan, shop_type.shop, snapshot, entry.person):
            found.append(Option(f"{OWN_PLAN}, improved", scheduled(shop_type, better)))
        found.append(own)
    options: list[Option] = []
    for option in found:
        if not any(are_alike(it.plan, option.plan, 2e-4) for it in options):
            options.append(option)
    return options


def are_alike(one: ProvenPlan, other: ProvenPlan, share: float = CLEARLY) -> bool:
    return isclose(one.income, other.income, rel_tol=share) and isclose(
        one.makespan, other.makespan, rel_tol=share
    )
