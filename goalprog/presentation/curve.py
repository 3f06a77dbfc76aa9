"""The shape of a frontier. Between two of its pieces there is no plan, so the income is flat, then jumps."""

from itertools import pairwise

from goalprog.frontiers.result import Frontier, Point
from goalprog.project import Project

# As a share of the highest income. Less than this is rounding error.
LEAST_JUMP = 1e-6


def flats(frontier: Frontier) -> list[tuple[Point, Point]]:
    """Where more time earns nothing, until another lot or sequence fits."""
    return [(a[-1], Point(a[-1].income, b[0].makespan)) for a, b in pairwise(frontier.curve)]


def jumps(frontier: Frontier) -> list[tuple[Point, Point]]:
    least = LEAST_JUMP * max(abs(corner.income) for corner in frontier.supported)
    return [
        (foot, piece[0])
        for (_, foot), piece in zip(flats(frontier), frontier.curve[1:], strict=True)
        if piece[0].income - foot.income > least
    ]


def staircase(frontier: Frontier) -> list[Point]:
    """The most income within each makespan, as one line that never rises above what can be made."""
    points = [*frontier.curve[0]]
    for (_, foot), piece in zip(flats(frontier), frontier.curve[1:], strict=True):
        points += [foot, *piece]
    return points


def has_table_steps(project: Project) -> bool:
    return bool(project.shop.column("step").any())


def is_in_whole_units(frontier: Frontier) -> bool:
    """Not so where some products are divisible, or a step is a fraction."""
    return all(len(piece) == 1 for piece in frontier.curve) and all(
        amount.is_integer() for corner in frontier.supported for amount in corner.quantities.values()
    )
