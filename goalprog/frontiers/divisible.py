"""The frontier in divisible units: the upper envelope of one concave curve per configuration."""

from collections.abc import Iterator

from goalprog.frontiers.bound_sets import BoundSets, Made
from goalprog.frontiers.dichotomic import Candidate, dichotomic
from goalprog.frontiers.ends import candidate_for, candidate_of, find_ends
from goalprog.frontiers.refine import refine, tolerance_of
from goalprog.search.diagnosis import lost_plan
from goalprog.search.linear import Lots
from goalprog.search.program import Program
from models.plant.configuration import Configuration

# The precision of the first approximation, and of the second, as shares of the highest income.
PRECISIONS = (4e-3, 3e-4)


class DivisibleFrontier:
    def __init__(self, program: Program, horizon: float) -> None:
        self.program = program
        self.bounds = BoundSets(find_ends(program), program.sizes, horizon)
        self._outline = [self.bounds.ends.quickest, self.bounds.ends.richest]

    def steps(self) -> Iterator[None]:
        """Improve the bounds, yielding whenever it is worth showing."""
        program, bounds = self.program, self.bounds
        first, second = (share * bounds.yardstick for share in PRECISIONS)
        for _ in self._approximate(first):
            pass
        yield
        if program.tuning.is_exact:
            yield from self._approximate(bounds.noise if program.tuning.is_linear else second)
        yield from refine(program, bounds, self._trace)

    def _approximate(self, tolerance: float) -> Iterator[None]:
        """Dichotomic search with the configuration left open. Each chord gives a bound and real plans."""
        program, bounds = self.program, self.bounds

        def best_at(price: float) -> Candidate:
            program.charge_for_time(price)
            relaxed = program.relax({}, program.box, slack=tolerance / (10 * price) if price else 0)
            if relaxed is None:
                raise lost_plan(program.shop)
            return Candidate(relaxed.makespan, relaxed.income, relaxed.amounts)

        outline, start = self._outline[:1], 0.0
        for chord in dichotomic(self._outline, best_at, lambda _: tolerance):
            left, right = chord.left.amounts, chord.right.amounts
            configuration = program.scheduler.best(left + right)
            bounds.add_segment(
                candidate_of(program, left, configuration), candidate_of(program, right, configuration)
            )
            bounds.add_bound(start, chord.right.makespan, chord.price, chord.best.net(chord.price))
            outline.append(chord.right)
            start = chord.right.makespan
            yield
        self._outline = outline

    def _trace(self, lots: Lots, cell: Made, precision: float) -> Iterator[None]:
        """Add the curve of these lots' configuration, as far to both sides as it beats what is known."""
        program, bounds = self.program, self.bounds
        configuration, found = program.configuration_of(lots), candidate_for(program, lots)
        candidates = [found]
        for direction in (-1, 1):
            reach = cell.end - cell.start
            while candidate := self._best_within(configuration, found.makespan + direction * reach):
                candidates.append(candidate)
                yield
                has_ended = abs(candidate.makespan - found.makespan) < 0.99 * reach
                if has_ended or candidate.income <= bounds.made.at(candidate.makespan) + precision / 10:
                    break
                reach *= 2

        def best_at(price: float) -> Candidate:
            program.charge_for_time(price)
            solution = program.follow_quickly(configuration)
            return candidate_of(program, solution.amounts, configuration) if solution else found

        program.limit_makespan()
        candidates.sort(key=lambda candidate: (candidate.makespan, candidate.income))
        precision = (
            min(precision, tolerance_of(program, bounds) / 10) if program.tuning.is_small else precision
        )
        for chord in dichotomic(candidates, best_at, lambda _: precision):
            bounds.add_segment(chord.left, chord.right)
            yield
        bounds.add_plan(found)

    def _best_within(self, configuration: Configuration, makespan: float) -> Candidate | None:
        """The configuration's best plan within this makespan, or else its quickest plan."""
        program = self.program
        program.limit_makespan(longest=makespan)
        program.charge_for_time(0)
        if not (solution := program.follow_quickly(configuration)):
            program.limit_makespan()
            program.minimise(program.model.makespan)
            if quickest := program.follow_quickly(configuration):
                program.limit_makespan(longest=program.scheduler.makespan(quickest.amounts, configuration))
                program.charge_for_time(0)
                solution = program.follow_quickly(configuration) or quickest
        return candidate_of(program, solution.amounts, configuration) if solution else None
