"""The plans that a room can vote on."""

from collections.abc import Sequence
from math import isclose

from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.compromise import RULES, Rule, find_compromise
from goalprog.goals.participants import Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.workshop.records import Entry, Option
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
    by_makespan = [entry.person for entry in sorted(entries, key=lambda entry: entry.own_plan.makespan)]
    steps = range(OWN_PLANS)
    spread = dict.fromkeys(by_makespan[round(k * (len(people) - 1) / steps[-1])] for k in steps)
    questions: list[tuple[str, list[Participant], Rule]] = [
        *((RULES[one], people, one) for one in sorted(RULES, key=lambda one: one != rule)),
        *(("A participant's own plan", [person], "sum") for person in spread),
    ]
    options = [Option(RULES[rule], first)] if first else []
    for title, voices, their_rule in questions[len(options) :]:
        plan = find_compromise(shop_type, voices, their_rule, time_limit, snapshot, PATIENCE)
        if not any(
            isclose(it.plan.income, plan.income, rel_tol=2e-4)
            and isclose(it.plan.makespan, plan.makespan, rel_tol=2e-4)
            for it in options
        ):
            options.append(Option(title, plan))
    return options
