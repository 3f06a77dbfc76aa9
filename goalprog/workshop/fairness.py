"""Comparing finished plans for one group of people, whichever search each came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.compromise import Concession, Rule, concessions_for, is_fairer
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import CLEARLY
from goalprog.engine.plan import Plan
from models.plant.shop import Shop
from models.tolerances import NOTICEABLE, ROUNDING_ERROR

# Two plans whose incomes and makespans differ by no more than this share count as one.
SAME_PLAN = 2e-4


def are_alike(one: Plan, other: Plan, share: float = CLEARLY) -> bool:
    """Return whether two plans' incomes, and their makespans too, differ by no more than this share."""
    same_income = isclose(one.income, other.income, rel_tol=share)
    same_makespan = isclose(one.makespan, other.makespan, rel_tol=share)
    return same_income and same_makespan


def grants_as_much(one: Plan, other: Plan, people: Sequence[Participant]) -> bool:
    """Return whether a plan comes about as near to each of the people's wishes as another does."""
    for wish in {wish for person in people for wish in person.wishes}:
        own, others = wish.miss(one), wish.miss(other)
        if others is not None and (own is None or own > (1 + CLEARLY) * others):
            return False
    return True


def grant_alike(one: Plan, other: Plan, people: Sequence[Participant]) -> bool:
    """Return whether two plans do about the same for each of the people's wishes."""
    return grants_as_much(one, other, people) and grants_as_much(other, one, people)


def _are_as_late(one: Plan, other: Plan) -> bool:
    return isclose(one.lateness, other.lateness, rel_tol=NOTICEABLE)


def _share_between(one: float, other: float) -> float:
    return abs(one - other) / max(abs(one), abs(other)) if one != other else 0.0


@dataclass(frozen=True)
class Jury:
    """The people whose answers count, who judge plans of one plant."""

    shop: Shop
    snapshot: Snapshot
    people: Sequence[Participant]

    def concessions(self, plan: Plan) -> tuple[Concession, ...]:
        """Return what each person gives up with a plan."""
        return concessions_for(self.shop, self.snapshot.spans, plan, self.people)

    def prefers(self, new: Plan, old: Plan, rule: Rule) -> bool:
        """Return whether a plan is noticeably better than another under a rule. Promises come first."""
        if not _are_as_late(new, old):
            return new.lateness < old.lateness
        new_misses, old_misses = self.concessions(new), self.concessions(old)
        if is_fairer(new_misses, old_misses, rule):
            return True
        if are_alike(new, old, SAME_PLAN) and grant_alike(new, old, self.people):
            return False
        pairs = zip(new_misses, old_misses, strict=True)
        nobody_loses = all(now.miss <= before.miss + ROUNDING_ERROR for now, before in pairs)
        if nobody_loses and not grants_as_much(old, new, self.people):
            return True
        return nobody_loses and new.income >= old.income and new.makespan <= old.makespan

    def best_of(self, plans: Sequence[Plan], rule: Rule) -> Plan:
        """Return the best plan under a rule. Of plans that are about as good, it is the first."""
        best, *others = plans
        for plan in others:
            if self.prefers(plan, best, rule):
                best = plan
        return best

    def gap_of(self, plan: Plan, found: Plan) -> float:
        """Return a plan's gap, given the plan that a later search of the same question has found.

        What that search has proven holds for the plan too, if the two differ by next to nothing.
        """
        if not are_alike(plan, found, SAME_PLAN) or not _are_as_late(plan, found):
            return plan.gap
        pairs = zip(self.concessions(plan), self.concessions(found), strict=True)
        difference = max(
            _share_between(plan.income, found.income) + _share_between(plan.makespan, found.makespan),
            sum(max(0.0, own.miss - other.miss) for own, other in pairs),
        )
        return min(plan.gap, found.gap + difference)
