"""Compiled searches along a frontier. Each starts from the curve's own plan at its makespan."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from goalprog.frontiers.bound_sets import BoundSets, Made
from goalprog.frontiers.ends import candidate_for
from goalprog.frontiers.tracing import trace
from goalprog.search.explorer import Explorer
from goalprog.search.linear import Lots
from goalprog.search.program import Program
from models.kernels.interfaces import Aim
from models.plan import broken_limit
from models.plant.shop import Vector

# Many short searches do more for a curve than a few long ones.
SECONDS_PER_OPERATION, SECONDS_AHEAD = 1.2e-4, 0.3


def explore(
    program: Program, bounds: BoundSets, explorer: Explorer, lacking: Mapping[Made, float], tolerance: float
) -> Iterator[None]:
    """Take in what was found, and search on where the most is lacked."""
    random, cells = program.scheduler.random, [*lacking]
    seconds = SECONDS_PER_OPERATION * program.operations.per_unit.size

    @cache
    def chances() -> tuple[Vector, Vector]:
        widths = np.maximum([min(it.end, bounds.ends.richest.makespan) - it.start for it in cells], 0)
        return widths, (widths * [*lacking.values()]).cumsum()

    def start_and_aim() -> tuple[Lots, Aim]:
        widths, sums = chances()
        chosen = int(sums.searchsorted(random.random() * sums[-1]))
        makespan = cells[chosen].start + random.random() * widths.item(chosen)
        source = bounds.made.cell_at(makespan).source or cells[chosen].source
        assert source
        return source.within(makespan), Aim(makespan, 0)

    finds = [
        candidate_for(program, it) for it in explorer.finds() if not broken_limit(program.shop, it.amounts)
    ]
    explorer.keep_busy(start_and_aim, math.ceil(SECONDS_AHEAD / seconds), seconds)
    for find in finds:
        if (
            gain := find.income - bounds.made.at(find.makespan)
        ) > tolerance and find.makespan < bounds.horizon:
            cell = bounds.made.cell_at(find.makespan)
            bounds.add_plan(find)
            yield from trace(program, bounds, find, cell, max(tolerance, gain / 2))
