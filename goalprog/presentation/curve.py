"""The shape of a frontier. Between two of its pieces there is no plan, so the income is flat, then jumps."""

from itertools import pairwise

from goalprog.engine.frontiers.result import Frontier, Point
from goalprog.project import Project

# A rise of less than this share of the highest income is rounding error, and not a jump.
LEAST_JUMP = 1e-6


def flats(frontier: Frontier) -> list[tuple[Point, Point]]:
    """Return the start and the end of each flat stretch between two pieces of the curve.

    Along a flat stretch more time earns nothing, until another lot or sequence fits.
    """
    stretches = []
    for piece, next_piece in pairwise(frontier.curve):
        start = piece[-1]
        end = Point(start.income, next_piece[0].makespan)
        stretches.append((start, end))
    return stretches


def jumps(frontier: Frontier) -> list[tuple[Point, Point]]:
    """Return the foot and the top of each jump, where the income rises at once after a flat stretch."""
    least_rise = LEAST_JUMP * max(abs(corner.income) for corner in frontier.supported)
    rises = []
    for (_, foot), next_piece in zip(flats(frontier), frontier.curve[1:], strict=True):
        top = next_piece[0]
        if top.income - foot.income > least_rise:
            rises.append((foot, top))
    return rises


def staircase(frontier: Frontier) -> list[Point]:
    """Return the most income within each makespan, as one line that never rises above what can be made."""
    points = list(frontier.curve[0])
    for (_, foot), next_piece in zip(flats(frontier), frontier.curve[1:], strict=True):
        points += [foot, *next_piece]
    return points


def has_table_steps(project: Project) -> bool:
    """Return whether the table itself says that some product is made in steps, such as boxes of 12."""
    return bool(project.shop.column("step").any())


def is_in_whole_units(frontier: Frontier) -> bool:
    """Return whether the frontier consists of separate plans whose amounts are whole numbers.

    That is not so where some products are divisible, or where a step is a fraction.
    """
    if any(len(piece) != 1 for piece in frontier.curve):
        return False
    return all(amount.is_integer() for corner in frontier.supported for amount in corner.quantities.values())
