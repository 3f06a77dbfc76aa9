"""Quick ways from a guess to a real plan. None of them proves anything."""

import math
from collections.abc import Iterator

import numpy as np

from goalprog.search.linear import ROUNDING_ERROR, Box, Lots, Solution
from goalprog.search.program import Program
from models.plant.configuration import Configuration
from models.plant.shop import Vector


def resort(program: Program, configuration: Configuration, cutoff: float = math.inf) -> Iterator[Solution]:
    """The best amounts for a configuration, then the best configuration for those, while that helps."""
    while best := program.follow_quickly(configuration, cutoff):
        yield best
        again = program.scheduler.best(best.amounts, configuration)
        if again.key == configuration.key:
            return
        configuration, cutoff = again, best.cost - 10 * ROUNDING_ERROR * abs(best.cost)


def pin(program: Program, lots: Lots) -> Solution | None:
    """The cost of exactly these amounts; None if they break a constraint."""
    return program.follow(program.configuration_of(lots), (lots.amounts, lots.amounts), is_pinned=True)


def fractions(amounts: Vector) -> Vector:
    """Each amount's distance from a whole number."""
    return np.abs(amounts - amounts.round())


def split(box: Box, product: int, amount: float) -> tuple[Box, Box]:
    """The two boxes that leave out this fractional amount."""
    lower, upper = box[0].copy(), box[1].copy()
    upper[product], lower[product] = math.floor(amount), math.ceil(amount)
    return (box[0], upper), (lower, box[1])


def dive(program: Program, start: Solution, cutoff: float) -> Solution | None:
    """Round one amount at a time in the better direction, letting the unrounded ones adjust."""
    configuration = program.configuration_of(start)
    solution, box = start, (np.floor(start.amounts), np.ceil(start.amounts))
    while (open_by := fractions(solution.amounts)).any():
        product = int(np.where(open_by > 0, np.abs(program.shop.incomes), -1).argmax())
        sides = [
            (found, side)
            for side in split(box, product, solution.amounts[product])
            if (found := program.follow(configuration, side, cutoff))
        ]
        if not sides:
            return None
        solution, box = min(sides, key=lambda pair: pair[0].cost)
    return solution
