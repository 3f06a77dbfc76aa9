"""The best divisible amounts for a plan's own lots, machines and sequences, by linear programs."""

import math
from collections.abc import Sequence

from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.detailed.stage_program import StageProgram
from models.detailed.extent import Scale
from models.detailed.figures import FLOW_TIME
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import Rank, Stage
from models.errors import UnboundedError
from models.formulations.detailed.fixed_sequence import fixed_sequence_model
from models.kernels.detailed.timed import Timed, timed
from models.plant.shop import Vector

SECONDS_FOR_A_PROGRAM = 1.0
# In lots and operations together: the size that is polished at any time, and what each second left adds.
ALWAYS_POLISHED = 400
SIZE_PER_SECOND = 250


def is_worth_polishing(plant: DetailedPlant, plan: Timed, deadline: Deadline) -> bool:
    """Return whether a plan makes any lot whose amount is divisible, and there is time for its program."""
    size = len(plant.lots) + len(plan.arrangement.sequence)
    if size > ALWAYS_POLISHED + SIZE_PER_SECOND * max(0.0, deadline.remaining):
        return False
    amounts = plan.arrangement.amounts.tolist()
    return any(lot.is_divisible and amount > 0 for lot, amount in zip(plant.lots, amounts, strict=True))


class Polisher:
    """Finds other amounts for one plan. Any mix of two results is a plan, unless a closure parts them."""

    def __init__(self, plant: DetailedPlant, plan: Timed, scale: Scale) -> None:
        self._plant = plant
        self._arrangement = plan.arrangement
        model = fixed_sequence_model(plant, plan.arrangement, plan.starts, plan.ends, scale)
        self._program = StageProgram(model, scale)

    def best(self, ranks: Sequence[Rank], held: Sequence[float] = (0.0,)) -> Timed | None:
        """Return the plan that keeps the first ranks at `held`, and is best in the others in turn."""
        held = list(held)
        amounts = None
        for rank in ranks[len(held) :]:
            if any(term.figure == FLOW_TIME for term in rank.terms):
                break
            self._program.set_stage(Stage(tuple(ranks[: len(held) + 1]), (*held, math.inf)))
            try:
                cost = self._program.solve(Deadline(SECONDS_FOR_A_PROGRAM))
            except (OutOfTime, UnboundedError):
                break
            if math.isinf(cost):
                break
            held.append(cost)
            if cost < rank.ceiling or amounts is None:
                amounts = self._amounts()
        if amounts is None:
            return None
        return timed(self._plant, self._arrangement._replace(amounts=amounts))

    def _amounts(self) -> Vector:
        value_of = self._program.values_by_variable()
        amounts = self._arrangement.amounts.copy()
        for number, lot in enumerate(self._plant.lots):
            if lot.is_divisible and amounts[number] > 0:
                amounts[number] = lot.allowed_near(value_of(self._program.model.amount[lot.name]))
        return amounts
