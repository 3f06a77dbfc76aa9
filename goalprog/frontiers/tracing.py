"""One configuration's concave curve, as far to both sides as it beats what is known."""

from collections.abc import Iterator

from goalprog.frontiers.bound_sets import BoundSets, Made
from goalprog.frontiers.dichotomic import Candidate, dichotomic
from goalprog.frontiers.ends import candidate_for, candidate_of
from goalprog.search.linear import Lots
from goalprog.search.program import Program


def trace(program: Program, bounds: BoundSets, lots: Lots, cell: Made, precision: float) -> Iterator[None]:
    """Amounts that have a step stay as they are."""
    configuration, found = program.configuration_of(lots), candidate_for(program, lots)
    box = program.box_of(configuration)
    if not box or program.domain.is_stepped.all():
        bounds.add_plan(found)
        yield
        return
    box = program.domain.pinned_steps(box, found.amounts)

    def followed() -> Candidate | None:
        solution = program.follow_quickly(configuration, box)
        return candidate_of(program, solution.amounts, configuration) if solution else None

    def best_within(makespan: float) -> Candidate | None:
        """Or else the configuration's quickest plan."""
        program.limit_makespan(longest=makespan)
        program.charge_for_time(0)
        if best := followed():
            return best
        program.limit_makespan()
        program.minimise(program.model.makespan)
        if quickest := followed():
            program.limit_makespan(longest=quickest.makespan)
            program.charge_for_time(0)
        return quickest and (followed() or quickest)

    def best_at(price: float) -> Candidate:
        program.limit_makespan()
        program.charge_for_time(price)
        return followed() or found

    candidates = [found]
    for direction in (-1, 1):
        reach = cell.end - cell.start
        while candidate := best_within(found.makespan + direction * reach):
            candidates.append(candidate)
            yield
            has_ended = abs(candidate.makespan - found.makespan) < 0.99 * reach
            if has_ended or candidate.income <= bounds.made.at(candidate.makespan) + precision / 10:
                break
            reach *= 2

    candidates.sort(key=lambda candidate: (candidate.makespan, candidate.income))
    for chord in dichotomic(candidates, best_at, lambda _: precision):
        bounds.add_segment(chord.left, chord.right)
        yield
    bounds.add_plan(found)
