"""Simulated annealing of everything at once: what is made, on which machines, and in what order.

It lowers the cost in one rank, the *focus*. The ranks before it may be broken for a while, at a price that
rises while they are and falls while they are not. So the search keeps crossing the edge of what is allowed,
which is where the best plans lie. Only the plans that are better in the true order of the ranks are kept.
"""

from typing import NamedTuple

import numpy as np

from models.detailed.figures import EXCESS, FLOW_TIME, INCOME, LATENESS, LATENESS_RANK, MAKESPAN
from models.kernels.detailed.amount_moves import change_one, change_two
from models.kernels.detailed.dispatching import Dispatcher, dispatch, draw_rule
from models.kernels.detailed.layout import Layout
from models.kernels.detailed.lifting import Standing, stand_on, time_move
from models.kernels.detailed.schedule_moves import (
    change_machine,
    join_kin,
    move_family,
    move_lot,
    pass_neighbours,
    return_to_plan,
    swap_lots,
    trade_machines,
)
from models.kernels.detailed.scoring import Judge, add_up_amounts, add_up_times, cost_in
from models.kernels.detailed.shelf import BEST, Shelf, shelve
from models.kernels.detailed.timing import Floor, append, clear, set_amount
from models.kernels.kernel import Floats, Numbers, Record, copy, exponential, kernel, uniform

# A price stays within this factor of its usual size.
PRICE_RANGE = 1e4
# What one move costs beside the timing of its operations, in units of work.
WORK_OF_A_MOVE = 40


class Bench(NamedTuple):
    """All that an annealing works on."""

    layout: Layout
    floor: Floor
    judge: Judge
    standing: Standing
    # Beside the best plan, it has the richest in each of some equal stretches of the makespan.
    shelf: Shelf
    # The figures of the present plan, with the makespan as it is felt.
    felt: Floats
    # The lots whose amounts can change.
    open_lots: Numbers
    dispatcher: Dispatcher


@kernel
def _crowding(floor: Floor, state: Record) -> float:
    """Return how far the machines, on average, work into the last stretch of a plan that is too long.

    The makespan alone does not change until the last of them ends sooner, so it gives moves little to go by.
    """
    threshold = max(state.deadline, floor.figures[MAKESPAN] - state.last_stretch)
    crowding = 0.0
    for machine in range(len(floor.machines)):
        crowding += max(0.0, floor.machines[machine].free - threshold)
    return crowding / len(floor.machines)


@kernel
def _energy(judge: Judge, figures: Floats, state: Record) -> float:
    energy = 0.0
    for number in range(state.focus):
        rank = judge.ranks[number]
        energy += rank.weight * max(0.0, cost_in(judge, number, figures, True) - rank.held)
    return energy + judge.ranks[state.focus].weight * cost_in(judge, state.focus, figures, True)


@kernel
def _felt_energy(bench: Bench, state: Record) -> float:
    """Return the energy of the floor's plan."""
    figures = bench.floor.figures
    makespan = figures[MAKESPAN]
    state.felt_makespan = makespan + state.weight_of_crowding * _crowding(bench.floor, state)
    figures[MAKESPAN] = state.felt_makespan
    energy = _energy(bench.judge, figures, state)
    figures[MAKESPAN] = makespan
    return energy


@kernel
def _keep_if_best(bench: Bench, state: Record, count: int) -> None:
    """Shelve the floor's plan if it is better than the best so far, whose costs the ranks hold."""
    judge = bench.judge
    figures = bench.floor.figures
    for number in range(len(judge.ranks)):
        rank = judge.ranks[number]
        gain = rank.held - cost_in(judge, number, figures, True)
        if gain < -rank.noise:
            return
        if gain > rank.noise:
            for later in range(number, len(judge.ranks)):
                judge.ranks[later].held = cost_in(judge, later, figures, True)
            shelve(bench.shelf, BEST, bench.floor, count)
            if number <= state.focus:
                state.energy = np.inf
            if judge.ranks[state.focus].held <= state.enough:
                state.is_done = 1
            return


@kernel
def _keep_if_efficient(bench: Bench, state: Record, count: int) -> None:
    """Shelve the floor's plan if it is the richest in its stretch of the makespan."""
    figures = bench.floor.figures
    lateness = bench.judge.ranks[LATENESS_RANK]
    if figures[EXCESS] > 0 or figures[LATENESS] > lateness.held + lateness.noise:
        return
    stretch = (figures[MAKESPAN] - state.first_stretch) / state.stretch_length
    if 0 <= stretch < len(bench.shelf.slots) - 1:
        slot = bench.shelf.slots[1 + int(stretch)]
        is_quicker = figures[INCOME] == slot.income and figures[MAKESPAN] < slot.makespan
        if figures[INCOME] > slot.income or is_quicker:
            slot.income = figures[INCOME]
            slot.makespan = figures[MAKESPAN]
            shelve(bench.shelf, 1 + int(stretch), bench.floor, count)


@kernel
def _propose(bench: Bench, state: Record) -> bool:
    """Make one random move, and return whether there is anything to try."""
    layout = bench.layout
    standing = bench.standing
    if state.count == 0 or uniform(state) < state.share_of_amount_moves:
        if len(bench.open_lots) == 0:
            return False
        state.has_other_amounts = 1
        if uniform(state) < 0.5:
            return change_one(layout, bench.floor, standing, state, bench.open_lots)
        return change_two(layout, bench.floor, standing, state, bench.open_lots)
    if state.share_of_returns > 0 and uniform(state) < state.share_of_returns:
        return return_to_plan(layout, standing, state)
    dice = uniform(state)
    if dice < state.share_of_lot_moves:
        dice = uniform(state)
        if dice < 0.5:
            return move_lot(layout, standing, state)
        if dice < 0.8:
            return swap_lots(layout, standing, state)
        return move_family(layout, standing, state)
    dice = uniform(state)
    if dice < 0.4:
        return pass_neighbours(layout, standing, state)
    if dice < 0.7:
        return change_machine(layout, standing, state)
    if dice < 0.85:
        return trade_machines(layout, standing, state)
    return join_kin(layout, standing, state)


@kernel
def _time_best(bench: Bench) -> int:
    """Put the best plan on the floor, and return how many operations it has."""
    shelf = bench.shelf
    for lot in range(len(bench.layout.lots)):
        set_amount(bench.layout, bench.floor, lot, shelf.amounts[lot])
    clear(bench.layout, bench.floor)
    for place in range(shelf.slots[BEST].count):
        append(bench.layout, bench.floor, shelf.sequences[place], shelf.options[place], place)
    return shelf.slots[BEST].count


@kernel
def _adapt(bench: Bench, state: Record) -> None:
    """Cool down, and move the prices of the earlier ranks."""
    state.temperature = state.hottest * (state.coldest / state.hottest) ** min(1.0, state.progress)
    judge = bench.judge
    is_astray = False
    for number in range(state.focus):
        rank = judge.ranks[number]
        if cost_in(judge, number, bench.felt, True) > rank.held + rank.noise:
            rank.weight = min(rank.weight * state.price_rise, rank.usual_weight * PRICE_RANGE)
            is_astray = True
        else:
            rank.weight = max(rank.weight * state.price_fall, rank.usual_weight * state.least_price)
    if not is_astray:
        state.last_within = state.progress
    elif state.progress > state.last_within + state.longest_astray:
        state.last_within = state.progress
        state.goes_back = 1
    state.energy = _energy(judge, bench.felt, state)


@kernel
def anneal(bench: Bench, state: Record) -> None:
    """Search until the work is used up, or the focus costs little enough."""
    layout = bench.layout
    floor = bench.floor
    standing = bench.standing
    while state.work > 0 and not state.is_done:
        work_before = state.work
        state.move += 1
        state.lifted_count = 0
        state.has_other_amounts = 0
        state.thrift = exponential(state)
        allowed_rise = state.temperature * exponential(state)
        count = -1
        is_dispatched = False
        if state.goes_back:
            count = _time_best(bench)
            state.goes_back = 0
            state.has_other_amounts = 1
            allowed_rise = np.inf
        elif state.progress < state.share_of_dispatching or state.move <= state.least_dispatches:
            spread = uniform(state) ** 2 if state.energy_of_best_rule < np.inf else 0.0
            draw_rule(bench.dispatcher, state, spread)
            count = dispatch(layout, floor, bench.dispatcher, state)
            is_dispatched = True
            allowed_rise = 0.0
        elif _propose(bench, state):
            count = time_move(layout, floor, standing, state)

        is_taken = False
        if count >= 0:
            income, excess = state.income_of_amounts, state.excess_of_amounts
            if state.has_other_amounts or state.are_totals_stale:
                income, excess = add_up_amounts(layout, floor)
                state.are_totals_stale = 0
            add_up_times(layout, floor, income, excess)
            state.work -= count + len(layout.lots) // 2
            _keep_if_best(bench, state, count)
            _keep_if_efficient(bench, state, count)
            energy = _felt_energy(bench, state)
            if is_dispatched and energy < state.energy_of_best_rule:
                state.energy_of_best_rule = energy
                copy(bench.dispatcher.tried, bench.dispatcher.best, len(bench.dispatcher.best))
            if not state.has_other_amounts:
                # Making more always adds to the flow time, which is not to count against it.
                allowed_rise -= state.tidiness * (floor.figures[FLOW_TIME] - bench.felt[FLOW_TIME])
            is_taken = energy <= state.energy + allowed_rise
            if is_taken:
                state.energy = energy
                state.income_of_amounts, state.excess_of_amounts = income, excess
                stand_on(layout, floor, standing, state, count)
                for figure in range(len(bench.felt)):
                    bench.felt[figure] = floor.figures[figure]
                bench.felt[MAKESPAN] = state.felt_makespan
                state.work -= 2 * count
        if state.has_other_amounts and not is_taken:
            for lot in range(len(layout.lots)):
                set_amount(layout, floor, lot, standing.amounts[lot])
            state.are_totals_stale = 1

        state.work -= WORK_OF_A_MOVE
        state.progress += state.pace * (work_before - state.work)
        if state.progress >= state.next_adaptation:
            state.next_adaptation = state.progress + state.between_adaptations
            _adapt(bench, state)
