"""One configuration's concave curve, as far to both sides of a plan as it beats what is known."""

from collections.abc import Iterator

from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.dichotomic import dichotomic
from goalprog.engine.search.program import Program
from models.plan import Candidate, candidate_of
from models.plant.domain import Box

# A plan that gets less than this share of the way to the makespan asked for is an end of its curve.
SHARE_OF_REACH = 0.99


def trace(
    program: Program, bounds: BoundSets, plan: Candidate, reach: float, precision: float
) -> Iterator[None]:
    """Add a plan and its configuration's curve to the frontier. Yields after each linear program or two.

    It looks `reach` of makespan to each side at first, and twice as far each time. Amounts that have a step
    stay as they are. The curve may lack `precision` of income.
    """
    box = program.box_of(program.configuration_of(plan))
    if box is None or program.domain.is_stepped.all():
        bounds.add_plan(plan)
        yield
        return
    curve = _ConfigurationCurve(program, plan, program.domain.with_fixed_steps(box, plan.amounts))

    points = [plan]
    for direction in (-1, 1):
        distance = reach
        while True:
            point = curve.best_within(plan.makespan + direction * distance)
            if point is None:
                break
            points.append(point)
            yield
            has_ended = abs(point.makespan - plan.makespan) < SHARE_OF_REACH * distance
            if has_ended or point.income <= bounds.curve.at(point.makespan) + precision / 10:
                break
            distance *= 2

    points.sort(key=lambda point: (point.makespan, point.income))
    for chord in dichotomic(points, curve.best_at_price, lambda _: precision):
        bounds.add_segment(chord.left, chord.right)
        yield
    bounds.add_plan(plan)


class _ConfigurationCurve:
    """Finds points of the curve of one plan's configuration."""

    def __init__(self, program: Program, plan: Candidate, box: Box) -> None:
        self._program = program
        self._plan = plan
        self._configuration = program.configuration_of(plan)
        self._box = box

    def best_within(self, makespan: float) -> Candidate | None:
        """Return the richest plan within a makespan, or else the configuration's quickest."""
        richest = self._richest_within(makespan)
        if richest is not None:
            return richest
        self._program.limit_makespan()
        self._program.minimise(self._program.model.makespan)
        quickest = self._solve()
        if quickest is None:
            return None
        return self._richest_within(quickest.makespan) or quickest

    def best_at_price(self, price: float) -> Candidate:
        """Return the plan that earns the most after paying for its makespan."""
        self._program.limit_makespan()
        self._program.charge_for_time(price)
        return self._solve() or self._plan

    def _richest_within(self, makespan: float) -> Candidate | None:
        self._program.limit_makespan(longest=makespan)
        self._program.charge_for_time(0)
        return self._solve()

    def _solve(self) -> Candidate | None:
        optimum = self._program.good_amounts(self._configuration, self._box)
        if optimum is None:
            return None
        return candidate_of(self._program.shop_type, optimum.amounts, self._configuration)
