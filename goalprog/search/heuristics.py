"""Quick ways from a guess to a real plan. None of them proves anything."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from goalprog.search.domain import Box
from goalprog.search.linear import ROUNDING_ERROR, Lots, Solution
from goalprog.search.program import Program
from models.plant.configuration import Configuration
from models.plant.operations import MADE

# While more choices than this are open, the surer half of them is settled at once.
CHOICES_TRIED_SINGLY = 6


def resort(program: Program, configuration: Configuration, cutoff: float = math.inf) -> Iterator[Solution]:
    """The best amounts for a configuration, then the best configuration for those, while that helps."""
    while best := program.follow_quickly(configuration, cutoff=cutoff):
        yield best
        again = program.scheduler.best(program.domain.without_crumbs(best.amounts), configuration)
        if again.key == configuration.key:
            return
        configuration, cutoff = again, best.cost - 10 * ROUNDING_ERROR * abs(best.cost)


def pin(program: Program, lots: Lots) -> Solution | None:
    """The cost of exactly these amounts; None if they break a constraint."""
    return program.follow(program.configuration_of(lots), (lots.amounts, lots.amounts), is_pinned=True)


def round_down(program: Program, solution: Solution) -> Solution | None:
    return pin(
        program, replace(solution, amounts=np.maximum(program.domain.below(solution.amounts), program.box[0]))
    )


def tidied(program: Program, solution: Solution) -> Solution:
    """Without the lots that are started for nothing, unless a required total needs their set-ups."""
    amounts = program.domain.without_crumbs(solution.amounts)
    found = None if amounts is solution.amounts else pin(program, replace(solution, amounts=amounts))
    if found and found.cost <= solution.cost + 10 * ROUNDING_ERROR * program.solver.problem.cost_size:
        return replace(found, cost=min(found.cost, solution.cost))
    return solution


def choose_lots(program: Program, configuration: Configuration) -> Configuration | None:
    """Which of a configuration's lots are worth their start, settled by the linear program's lead."""
    assert configuration.choices
    domain, (lower, upper) = program.domain, program.box
    box = lower, np.where(configuration.choices.is_made, upper, lower)
    solution = program.follow(configuration, box)
    while solution and len(
        doubtful := np.flatnonzero(domain.open_starts(solution.amounts, solution.rule_values))
    ):
        made = program.operations.block(solution.rule_values, MADE)
        doubtful = doubtful[np.argsort(-np.abs(made[doubtful] - 0.5))]
        if len(doubtful) > CHOICES_TRIED_SINGLY:
            surer = doubtful[: len(doubtful) // 2]
            started, dropped = (surer[is_it].tolist() for is_it in (made[surer] >= 0.5, made[surer] < 0.5))
            sides = [domain.decided(box, started, dropped)]
        else:
            sides = [*domain.split(box, doubtful.item(0), 0)]
        solution, box = _best_side(program, configuration, [*filter(None, sides)], math.inf)
    return (
        program.scheduler.fitted(configuration, domain.without_crumbs(solution.amounts)) if solution else None
    )


def dive(program: Program, start: Solution, cutoff: float) -> Solution | None:
    """Round one amount at a time in the better direction, letting the unrounded ones adjust."""
    domain, configuration = program.domain, program.configuration_of(start)
    if not (whole := program.box_of(configuration)):
        return None
    box = (
        np.maximum(whole[0], domain.below(start.amounts) * domain.is_stepped),
        np.where(domain.is_stepped, np.minimum(whole[1], domain.above(start.amounts)), whole[1]),
    )
    solution: Solution | None = start
    while solution and (open_by := domain.fractions(solution.amounts)).any():
        product = int(np.where(open_by > 0, np.abs(program.shop.incomes) * domain.steps, -1).argmax())
        sides = domain.split(box, product, solution.amounts[product])
        solution, box = _best_side(program, configuration, sides, cutoff)
    return solution


def _best_side(
    program: Program, configuration: Configuration, sides: list[Box], cutoff: float
) -> tuple[Solution | None, Box]:
    found = [(solution, side) for side in sides if (solution := program.follow(configuration, side, cutoff))]
    return min(found, key=lambda pair: pair[0].cost) if found else (None, program.box)
