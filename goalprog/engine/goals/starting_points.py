"""The plans that a goal solve starts from, so that its answer is never worse than what is already known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from goalprog.engine.frontiers.snapshot import Snapshot
from models.plan import Candidate
from models.plant.configuration import Configuration
from models.plant.shop import Shop
from models.tolerances import CLEAR_OF_ROUNDING


@dataclass(frozen=True)
class StartingPoints:
    """What is worth a try at the start of each stage."""

    shop: Shop
    makespan_target: float
    # Of plans that miss equally little, the solve keeps the first.
    plans: Sequence[Candidate] = ()
    # Configurations that did well for a like question, though their amounts may not fit this one.
    configurations: Sequence[Configuration] = ()
    snapshot: Snapshot | None = None
    # The snapshot's closest plan.
    on_curve: Candidate | None = None

    def plans_beside(self, best: Candidate | None) -> list[Candidate]:
        """Return the plans to try, given the best one of the stages so far."""
        from_curve = []
        if best is None:
            if self.on_curve is not None:
                from_curve.append(self.on_curve)
        elif self.snapshot is not None:
            to_beat = best.income + CLEAR_OF_ROUNDING * self.shop.turnover_of(best.amounts)
            for makespan in {best.makespan, max(best.makespan, self.makespan_target)}:
                plan = self.snapshot.best_within(makespan)
                if plan is not None and plan.income > to_beat:
                    from_curve.append(plan)
        return [*self.plans, *map(self._within_min_and_max, from_curve)]

    def _within_min_and_max(self, plan: Candidate) -> Candidate:
        """A mix of two plans can lie a rounding error outside them."""
        return replace(plan, amounts=np.clip(plan.amounts, self.shop.minimums, self.shop.maximums))
