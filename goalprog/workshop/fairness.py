"""Comparing finished plans for one group of people, whichever search each came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isclose

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.compromise import Concession, Rule, concessions_for, is_fairer
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.preview import CLEARLY
from goalprog.engine.plan import Plan
from models.plant.shop import Shop
from models.tolerances import NOTICEABLE, ROUNDING_ERROR

# Two plans whose incomes and makespans differ by no more than this share count as one.
SAME_PLAN = 2e-4


def other_rule(rule: Rule) -> Rule:
    """Return the rule that is not this one."""
    return "sum" if rule == "minmax" else "minmax"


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
        """Return whether a plan is noticeably better than another under a rule.

        Promises come first, and the other rule breaks a tie.
        """
        if not _are_as_late(new, old):
            return new.lateness < old.lateness
        new_misses, old_misses = self.concessions(new), self.concessions(old)
        if is_fairer(new_misses, old_misses, rule):
            return True
        is_no_worse = self._miss_under(rule, new) <= self._miss_under(rule, old) + ROUNDING_ERROR
        if is_no_worse and is_fairer(new_misses, old_misses, other_rule(rule)):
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

    def gap_of(self, plan: Plan, found: Plan, rule: Rule) -> float:
        """Return a plan's gap, given the plan that a later search under the same rule has found.

        That search has proven how small the miss can get, which holds for every plan that is as late.
        """
        if not _are_as_late(plan, found):
            return plan.gap
        own_miss, found_miss = self._miss_under(rule, plan), self._miss_under(rule, found)
        least_miss = found_miss - found.gap * max(1.0, found_miss)
        gap_in_miss = (own_miss - least_miss) / max(1.0, own_miss)
        return min(plan.gap, max(found.gap, gap_in_miss, self._gap_in_income(plan, found)))

    def _miss_under(self, rule: Rule, plan: Plan) -> float:
        misses = [concession.miss for concession in self.concessions(plan)]
        return max(misses) if rule == "minmax" else sum(misses)

    def _gap_in_income(self, plan: Plan, found: Plan) -> float:
        """Return the share that a plan which takes no longer could earn more, or infinity if unknown."""
        gap = inf
        if are_alike(plan, found, SAME_PLAN):
            apart = _share_between(plan.income, found.income) + _share_between(plan.makespan, found.makespan)
            gap = found.gap + apart
        # The frontier's proof is about the plans that are no later than its own.
        snapshot = self.snapshot
        is_covered = plan.makespan <= snapshot.horizon and plan.lateness <= snapshot.lateness
        richest = snapshot.best_within(plan.makespan)
        if is_covered and richest and plan.income:
            gap = min(gap, (richest.income + snapshot.lack - plan.income) / abs(plan.income))
        return gap
