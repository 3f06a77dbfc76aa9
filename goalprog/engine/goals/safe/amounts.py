"""Fits the amounts of an arrangement to goals on its safe makespan.

The safe makespan is a smooth curve in the amounts. So it is replaced by its tangents, and a linear program
chooses amounts within a *radius* of the present ones. A step that fails adds a tangent and narrows it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from goalprog.engine.goals.goal_set import INCOME, MAKESPAN
from goalprog.engine.goals.safe.amount_step import AmountStep
from goalprog.engine.goals.safe.tangents import Limits, Tangent, has_due_dates, tangents_at
from goalprog.engine.goals.safe.trials import Judge, Trial
from goalprog.engine.search.deadline import Deadline
from models.detailed.arranging import arranged
from models.detailed.lots import Lot
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.timed import Timed, timed
from models.plan import Candidate
from models.plant.shop import Vector
from models.tolerances import NOTICEABLE, SMALLEST_SCALE

# Slopes are measured over this share of the distance that an amount may move.
SHARE_MEASURED = 0.2
NARROWING = 3
# A step's work is its free lots times its operations. With due dates, each lot takes a timing in Python.
MOST_WORK = 250_000
MOST_WORK_WITH_DATES = 30_000
LEAST_RADIUS = 0.005
# A tangent lies below its curve, so a step ends a little beyond the makespan target. The plan is then
# tightened, by steps that aim below the target by each of these shares in turn.
MARGINS = (0.0001, 0.0004, 0.002, 0.01)
# Such a step has a radius of this many times the share of the makespan that it is to save.
RADIUS_FOR_A_SAVING = 4


def usual_amounts(plant: DetailedPlant, plan: Timed, lots: Sequence[int]) -> Vector:
    """Return the amount with which each of these lots would take about as long as the plan's lots do."""
    work = float((plan.ends - plan.starts).sum()) / max(1, int(np.count_nonzero(plan.arrangement.amounts)))
    amounts = []
    for lot in lots:
        per_unit = sum(min(mode.time_per_unit for mode in step) for step in plant.routing_of(lot))
        usual = work / per_unit if per_unit and work else plan.arrangement.amounts.item(lot)
        amounts.append(min(max(usual, plant.lots[lot].least), plant.lots[lot].most))
    return np.array(amounts)


class Fitting:
    """The search for one arrangement's amounts. `best` is the closest plan that it has met."""

    def __init__(self, judge: Judge, trial: Trial, most_lateness: float, deadline: Deadline) -> None:
        self._judge = judge
        self._most_lateness = most_lateness
        self._deadline = deadline
        self._target = judge.goal_set.makespan.target
        self.best = trial
        # The plan from which the next step is taken. It may be a little too long.
        self._centre = trial
        self._tangents: dict[Trial, tuple[Tangent, Limits]] = {}
        # The trials of the steps that have failed, whose tangents keep later steps from failing alike.
        self._failed: list[Trial] = []

    def run(self, radius: float, most_steps: int) -> Trial:
        """Return the closest plan. The radius is the share of its size by which each amount may move."""
        for _ in range(most_steps):
            trial = self._step(radius, MARGINS[0])
            if trial is None:
                break
            if self._promises_more(trial):
                self._centre = trial
            else:
                self._failed.append(trial)
                radius /= NARROWING
            if radius < LEAST_RADIUS or self._deadline.passed:
                break
        self._tighten()
        return self.best

    def _tighten(self) -> None:
        """Bring the centre within the makespan target, if the goals would like it better there."""
        goal_set = self._judge.goal_set
        for margin in MARGINS:
            centre = self._centre
            if centre.judged.makespan <= self._target or not self._free_lots(centre) or not self._tangents:
                return
            if self.best.plan.keeps_limits and not goal_set.is_closer(
                self._promise_of(centre), self.best.judged
            ):
                return
            saving = margin + 1 - self._target / centre.judged.makespan
            self._centre = self._step(min(1.0, RADIUS_FOR_A_SAVING * saving), margin) or centre
            if self._centre is centre:
                return

    def _promises_more(self, trial: Trial) -> bool:
        if not (trial.plan.keeps_limits and self._centre.plan.keeps_limits):
            return trial.plan.keeps_limits
        return self._judge.goal_set.is_closer(self._promise_of(trial), self._promise_of(self._centre))

    def _promise_of(self, trial: Trial) -> Candidate:
        """Return a plan's figures, or about those that it has when cut to fit, if they are closer."""
        judged = trial.judged
        tangent, _ = next(reversed(self._tangents.values()))
        by_free_lots = tangent.slopes @ tangent.amounts
        overrun = judged.makespan - self._target
        if not 0 < overrun < by_free_lots[MAKESPAN]:
            return judged
        lost = max(0.0, by_free_lots[INCOME]) * overrun / by_free_lots[MAKESPAN]
        cut = replace(judged, makespan=self._target, income=judged.income - lost)
        return cut if self._judge.goal_set.is_closer(cut, judged) else judged

    def _free_lots(self, trial: Trial) -> list[int]:
        lots = self._judge.plant.lots
        return [
            lot
            for lot in np.flatnonzero(trial.arrangement.amounts).tolist()
            if lots[lot].least < lots[lot].most
        ]

    def _step(self, radius: float, margin: float) -> Trial | None:
        """Return the trial of new amounts, or None if the linear program has no others."""
        judge, centre = self._judge, self._centre
        plant, goal_set = judge.plant, judge.goal_set
        numbers = self._free_lots(centre)
        most_work = MOST_WORK_WITH_DATES if has_due_dates(plant) else MOST_WORK
        if not 0 < len(numbers) * len(centre.steps) <= most_work:
            return None
        self._deadline.spend()
        lots = [plant.lots[number] for number in numbers]
        amounts, sequence, options = centre.arrangement
        usual = usual_amounts(plant, centre.plan, numbers)
        reach = np.maximum(radius * np.maximum(amounts[numbers], usual / 2), [lot.step for lot in lots])

        others = [trial for trial in dict.fromkeys([*self._tangents, *self._failed]) if trial is not centre]
        trials = [*(trial for trial in others if self._free_lots(trial) == numbers), centre]
        for trial in trials:
            if trial not in self._tangents:
                self._tangents[trial] = tangents_at(
                    judge, trial, numbers, SHARE_MEASURED * reach, self._most_lateness
                )
        aims = goal_set.with_targets(goal_set.income.target, self._target * (1 - margin))
        tangents = [self._tangents[trial][0] for trial in trials]
        wanted = AmountStep(aims, lots, reach, tangents, self._tangents[centre][1]).amounts()
        if wanted is None:
            return None

        new_amounts = amounts.copy()
        new_amounts[numbers] = list(map(_allowed, lots, wanted.tolist(), usual.tolist()))
        if np.allclose(new_amounts, amounts, rtol=NOTICEABLE, atol=0):
            return None
        trial = judge.trial(timed(plant, arranged(plant, new_amounts, sequence.tolist(), options)))
        if judge.is_closer(trial, self.best):
            self.best = trial
        return trial


def _allowed(lot: Lot, amount: float, usual: float) -> float:
    """Return the allowed amount that is nearest. A lot that has shrunk to a crumb is dropped."""
    is_crumb = lot.is_divisible and amount <= min(2 * lot.least, SMALLEST_SCALE * usual)
    return 0.0 if is_crumb and not lot.is_required else lot.allowed_near(amount)
