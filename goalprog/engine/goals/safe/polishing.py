"""A local search that changes a plan's amounts, lots, machines and sequences to suit the runs themselves.

The best plan for fixed times keeps every machine busy to the last minute, so that any delay is the plan's. A
safer plan leaves slack where that is cheap, which no stretch of the makespan can ask for.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from goalprog.engine.goals.goal_set import CRITERIA, GoalSet
from goalprog.engine.goals.safe.amounts import Fitting
from goalprog.engine.goals.safe.moves import Moves
from goalprog.engine.goals.safe.trials import Judge, Trial, plan_in_shop
from goalprog.engine.plan import Plan
from goalprog.engine.risk.assessment import runs_for
from goalprog.engine.risk.luck import Luck
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.deadline import Deadline
from models.detailed.plant import Arrangement, detailed_plant
from models.detailed_plans import as_timed
from models.kernels.detailed.timed import timed
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import NOTICEABLE

# A larger plant or plan is not polished, since a move would take long and gain little.
MOST_POSSIBLE_OPERATIONS = 10_000
MOST_OPERATIONS = 2_000
SEARCH_RUNS = 1_000
# Those runs may overstate what bad luck adds to a makespan by this share.
DOUBT_OF_SEARCH_RUNS = 0.2
# The first radius and the most steps for fitting the amounts: of a start, after a change of lots, after a
# change of order, and on the fresh runs.
FIRST_FIT = (0.1, 12)
FIT_OF_LOTS = (0.4, 5)
FIT_OF_ORDER = (0.12, 3)
CONFIRMING_FIT = (0.015, 2)
CHANCE_OF_OTHER_LOTS = 0.25
# A new order is worth fitting the amounts to if it lengthens the safe makespan by less than a random share,
# which has this mean.
MEAN_LOSS_ALLOWED = 0.01
# The search ends after so many moves for each operation have failed, in a row, to gain this share.
FAILURES_PER_OPERATION = 25
CLEAR_GAIN = 5e-4
# A plan that overruns keeps its lots for this share of the time, or until so many moves have failed.
SHARE_FOR_REORDERING = 0.6
REORDERINGS_PER_OPERATION = 8
# A safer order can be hoped to save this share of what bad luck adds to a makespan.
HOPED_SAVING = 0.3


def can_be_polished(shop_type: ShopType, plan: Plan) -> bool:
    """Return whether a plant is small enough, given a plan of about the size that is sought."""
    return shop_type.shop.size <= MOST_POSSIBLE_OPERATIONS and len(plan.schedule) <= MOST_OPERATIONS


class Polishing:
    """Improves the plans of one question."""

    def __init__(self, shop_type: ShopType, goal_set: GoalSet, variability: Variability) -> None:
        assert variability.confidence is not None
        self._shop_type = shop_type
        self._plant = shop_type.detailed or detailed_plant(
            shop_type.shop, shop_type.name, shop_type.whole_units
        )
        luck = Luck(variability.spread, SEARCH_RUNS, "search")
        self._judge = Judge(self._plant, shop_type.name, goal_set, luck, variability.confidence)

    def as_it_stands(self, start: Candidate, to_beat: Candidate | None = None) -> Plan | None:
        """Return a plan with just its own sequences.

        The result is None if it does not fit the plant, or if the search's runs show that it is no match for
        `to_beat`.
        """
        plan = as_timed(self._plant, start)
        if plan is None or not plan.keeps_limits:
            return None
        if to_beat is not None:
            judged = self._judge.trial(plan).judged
            with_luck = judged.makespan - DOUBT_OF_SEARCH_RUNS * (judged.makespan - plan.makespan)
            if not self._judge.goal_set.is_closer(replace(judged, makespan=with_luck), to_beat):
                return None
        return plan_in_shop(self._shop_type, self._plant, plan)

    def fitted_to_runs(self, start: Candidate, deadline: Deadline) -> Plan | None:
        """Return a plan with only its amounts changed, however little time there is.

        The result is None if there are no amounts to choose.
        """
        if not any(lot.least < lot.most for lot in self._plant.lots):
            return None
        trial = self._first_trial(start, deadline)
        return None if trial is None else self._confirmed(trial, deadline)

    def improved(self, starts: Sequence[Candidate], deadline: Deadline) -> Iterator[Plan]:
        """Yield what becomes of the starts, the most promising first, for as long as there is time."""
        trials = [
            trial for start in starts if not deadline.passed and (trial := self._first_trial(start, deadline))
        ]
        while trials:
            best = trials[0]
            for trial in trials[1:]:
                if self._judge.goal_set.is_closer(_hope_for(trial), _hope_for(best)):
                    best = trial
            trials.remove(best)
            yield self._confirmed(self._improved(best, deadline), deadline)
            if deadline.passed:
                return

    def _first_trial(self, start: Candidate, deadline: Deadline) -> Trial | None:
        plan = as_timed(self._plant, start)
        if plan is None or not plan.keeps_limits:
            return None
        return Fitting(self._judge, self._judge.trial(plan), plan.lateness, deadline).run(*FIRST_FIT)

    def _confirmed(self, trial: Trial, deadline: Deadline) -> Plan:
        """Return the plan with its amounts fitted to the fresh runs, and tightened until it holds there."""
        judge = replace(self._judge, luck=Luck(self._judge.luck.spread, runs_for(len(trial.steps))))
        trial = Fitting(judge, judge.trial(trial.plan), trial.plan.lateness, deadline).run(*CONFIRMING_FIT)
        return plan_in_shop(self._shop_type, self._plant, trial.plan)

    def _improved(self, best: Trial, deadline: Deadline) -> Trial:
        """Make random moves, and keep each that brings the plan closer."""
        judge, random = self._judge, self._shop_type.random
        moves = Moves(judge, best, random)
        failures = 0
        reordering_until = deadline.share(SHARE_FOR_REORDERING)
        while failures < FAILURES_PER_OPERATION * len(best.steps) and not deadline.passed:
            if self._plant.goes_on and self._meets_targets(best):
                # A running floor is not to be disturbed for a wider margin.
                break
            deadline.spend()
            failures += 1
            # Dropping a lot would end an overrun at once, so a safer order of the same lots is sought first.
            may_be_reordered = (
                failures < REORDERINGS_PER_OPERATION * len(best.steps) and not reordering_until.passed
            )
            keeps_lots = self._plant.has_fixed_lots or (
                may_be_reordered and judge.goal_set.makespan.miss(best.judged.makespan) > 0
            )
            has_other_lots = not keeps_lots and random.random() < CHANCE_OF_OTHER_LOTS
            arrangement = moves.with_other_lots() if has_other_lots else moves.reordered()
            trial = arrangement and self._tried(arrangement, best, has_other_lots, deadline)
            if trial and judge.is_closer(trial, best):
                if _differs_clearly(trial, best):
                    failures = 0
                best = trial
                moves = Moves(judge, best, random)
        return best

    def _meets_targets(self, trial: Trial) -> bool:
        goal_set = self._judge.goal_set
        misses = goal_set.misses(goal_set.values(trial.judged))
        return not any(misses[goal] for goal in CRITERIA)

    def _tried(
        self, arrangement: Arrangement, best: Trial, has_other_lots: bool, deadline: Deadline
    ) -> Trial | None:
        """Return the trial of a move with its amounts fitted, or None if it is plainly worse."""
        judge = self._judge
        plan = timed(self._plant, arrangement)
        most_lateness = best.plan.lateness
        if has_other_lots:
            return Fitting(judge, judge.trial(plan), most_lateness, deadline).run(*FIT_OF_LOTS)
        longest = best.judged.makespan * (1 + self._shop_type.random.exponential(MEAN_LOSS_ALLOWED))
        if plan.makespan > longest or plan.lateness > most_lateness * (1 + NOTICEABLE):
            return None
        trial = judge.trial(plan)
        if trial.judged.makespan > longest or trial.judged.makespan == best.judged.makespan:
            return None
        return Fitting(judge, trial, most_lateness, deadline).run(*FIT_OF_ORDER)


def _hope_for(trial: Trial) -> Candidate:
    """Return the figures that a plan might have once it is polished."""
    saving = HOPED_SAVING * (trial.judged.makespan - trial.plan.makespan)
    return replace(trial.judged, makespan=trial.judged.makespan - saving)


def _differs_clearly(trial: Trial, other: Trial) -> bool:
    """Return whether a better plan gains more than a closer fit of the amounts would."""
    pairs = ((trial.judged.makespan, other.judged.makespan), (trial.plan.income, other.plan.income))
    return not all(math.isclose(new, old, rel_tol=CLEAR_GAIN) for new, old in pairs)
