"""Quick ways from a linear program's optimum to allowed amounts. None of them proves anything."""

import math

import numpy as np

from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.program import Program
from models.plant.configuration import Configuration
from models.plant.domain import Box
from models.plant.lot_values import MADE

# While more lots than this are partly started, the surer half of them is settled at once.
LOTS_SETTLED_SINGLY = 6


def round_down(program: Program, optimum: Optimum) -> Optimum | None:
    """Return the plan with each amount rounded down to its step, or None if that breaks a constraint."""
    amounts = np.maximum(program.domain.below(optimum.amounts), program.box.lower)
    return program.cost_of(amounts, optimum.configuration)


def round_by_diving(program: Program, start: Optimum, cutoff: float) -> Optimum | None:
    """Round one amount at a time in the better direction, and let the unrounded ones adjust."""
    domain = program.domain
    configuration = program.configuration_of(start)
    allowed = program.box_of(configuration)
    if allowed is None:
        return None
    box = Box(
        np.maximum(allowed.lower, domain.below(start.amounts) * domain.is_stepped),
        np.where(domain.is_stepped, np.minimum(allowed.upper, domain.above(start.amounts)), allowed.upper),
    )
    income_of_a_step = np.abs(program.shop.incomes) * domain.steps
    optimum = start
    while True:
        is_fractional = domain.fractions(optimum.amounts) > 0
        if not is_fractional.any():
            return optimum
        lot = int(np.where(is_fractional, income_of_a_step, -1).argmax())
        best = _best_part(program, configuration, domain.split(box, lot, optimum.amounts[lot]), cutoff)
        if best is None:
            return None
        optimum, box = best


def choose_lots(program: Program, configuration: Configuration) -> Configuration | None:
    """Return the configuration with only the lots that the linear program finds worth their start."""
    assert configuration.choices is not None
    domain = program.domain
    lower, upper = program.box
    box = Box(lower, np.where(configuration.choices.is_made, upper, lower))
    optimum = program.best_amounts(configuration, box)
    if optimum is None:
        return None
    while True:
        partly_started = np.flatnonzero(domain.partial_starts(optimum.amounts, optimum.solution))
        if len(partly_started) == 0:
            return program.scheduler.fitted(configuration, domain.without_crumbs(optimum.amounts))
        made = program.layout.block(optimum.solution, MADE)
        surest_first = partly_started[np.argsort(-np.abs(made[partly_started] - 0.5))]
        if len(surest_first) > LOTS_SETTLED_SINGLY:
            surer = surest_first[: len(surest_first) // 2]
            is_started = made[surer] >= 0.5
            settled = domain.with_lots(
                box, made=surer[is_started].tolist(), left_out=surer[~is_started].tolist()
            )
            parts = [] if settled is None else [settled]
        else:
            parts = domain.split(box, surest_first.item(0), 0)
        best = _best_part(program, configuration, parts, math.inf)
        if best is None:
            return None
        optimum, box = best


def _best_part(
    program: Program, configuration: Configuration, parts: list[Box], cutoff: float
) -> tuple[Optimum, Box] | None:
    """Return the cheapest of the boxes with its optimum, or None if none has one under the cutoff."""
    best = None
    for box in parts:
        optimum = program.best_amounts(configuration, box, cutoff)
        if optimum is not None and (best is None or optimum.cost < best[0].cost):
            best = optimum, box
    return best
