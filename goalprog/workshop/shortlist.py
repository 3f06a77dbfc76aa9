"""The plans that a room can vote on."""

from collections.abc import Sequence
from math import isclose

from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.compromise import RULES, Rule, find_compromise
from goalprog.goals.participants import Participant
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
    # Each is the very plan that its owner's phone showed.
    found += [entry.option or solved(OWN_PLAN, [entry.person], "sum") for entry in spread]
    options: list[Option] = []
    for option in found:
        if not any(
            isclose(it.plan.income, option.plan.income, rel_tol=2e-4)
            and isclose(it.plan.makespan, option.plan.makespan, rel_tol=2e-4)
            for it in options
        ):
            options.append(option)
    return options
