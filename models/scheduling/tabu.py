"""A brief tabu search for fixed amounts, with Nowicki and Smutnicki's swaps (1996) on a longest path.

It serves small shops, and large ones until the compiled search is ready.
"""

from itertools import pairwise

import numpy as np

from models.plant.shop import Indices, Vector
from models.plant.workload import Workload
from models.scheduling.network import Arc, Network, Timing
from models.tolerances import ROUNDING_ERROR

# A swap may not be undone for a number of steps that is drawn from this range.
TENURES = (4, 12)


def shortened(
    workload: Workload,
    amounts: Vector,
    order: list[int],
    units: Indices | None,
    steps: int,
    random: np.random.Generator,
) -> list[int]:
    """Return the best order met in so many steps.

    All its operations must take time, or a swap can deadlock.
    """
    values = workload.layout.values(amounts)
    lengths = workload.lengths(values)
    loads = workload.station_durations(amounts).sum(axis=1) / workload.shop.counts
    lower_bound = max(workload.lot_lengths(values).max(), loads.max())
    lots = workload.lot_numbers

    best_order = order
    to_beat = np.inf
    tabu_until: dict[Arc, int] = {}
    for step, tenure in enumerate(random.integers(*TENURES, steps + 1).tolist()):
        network = Network(workload, order, units)
        timing = network.timing(lengths)
        makespan = timing.makespan
        if makespan < to_beat:
            best_order = order
            to_beat = makespan * (1 - ROUNDING_ERROR)
        if to_beat <= lower_bound:
            break

        path = timing.path_from(timing.tails.index(makespan))
        on_machines = [(first, second) for first, second in pairwise(path) if lots[first] != lots[second]]
        swaps = list(pairwise(path)) if workload.is_open else on_machines
        if not swaps:
            break
        estimates = {swap: _estimate(network, timing, *swap) for swap in _at_block_ends(swaps, on_machines)}
        allowed = [swap for swap in estimates if tabu_until.get(swap, 0) <= step or estimates[swap] < to_beat]
        if allowed:
            first, second = min(allowed, key=estimates.__getitem__)
        else:
            first, second = swaps[random.integers(len(swaps))]
        tabu_until[second, first] = step + tenure
        order = _swapped(network, first, second)
    return best_order


def _at_block_ends(swaps: list[Arc], on_machines: list[Arc]) -> list[Arc]:
    """Leave out the swaps in the middle of a run on one machine, which keep the path as long as it was."""
    inner = {first for first, _ in on_machines} & {second for _, second in on_machines}
    return [swap for swap in swaps if not inner.issuperset(swap)]


def _estimate(network: Network, timing: Timing, first: int, second: int) -> float:
    """Return the longest path through either operation after a swap, a lower bound on the new makespan."""
    before = network.predecessors
    after = network.successors
    ends, tails, durations, delays = timing.ends, timing.tails, timing.durations, timing.delays

    def machine_free(operation: int) -> float:
        return ends[before.on_machine[operation]]

    def lot_ready(operation: int) -> float:
        previous = before.in_lot[operation]
        return ends[previous] + delays[previous]

    if before.on_machine[second] == first:
        # They share a machine, and each keeps its place in its own lot.
        second_end = max(machine_free(first), lot_ready(second)) + durations[second]
        first_end = max(second_end, lot_ready(first)) + durations[first]
        return max(
            second_end + delays[second] + tails[after.in_lot[second]],
            first_end + tails[after.on_machine[second]],
            first_end + delays[first] + tails[after.in_lot[first]],
        )
    # They share a lot of an open shop, and each keeps its place on its own machine.
    second_end = max(lot_ready(first), machine_free(second)) + durations[second]
    first_end = max(second_end + delays[second], machine_free(first)) + durations[first]
    return max(
        second_end + tails[after.on_machine[second]],
        first_end + delays[first] + tails[after.in_lot[second]],
        first_end + tails[after.on_machine[first]],
    )


def _swapped(network: Network, first: int, second: int) -> list[int]:
    """Return the order with `first` behind `second`. What waits for `first` moves along with it."""
    order = network.order
    on_machine, in_lot = network.predecessors
    first_place = order.index(first)
    second_place = order.index(second, first_place)
    # A dictionary serves as a set that keeps its order.
    moved = {first: None}
    staying = []
    for operation in order[first_place + 1 : second_place]:
        if on_machine[operation] in moved or in_lot[operation] in moved:
            moved[operation] = None
        else:
            staying.append(operation)
    # Where lots overlap, `second` may itself wait for one of the moved, and then no swap is possible.
    if {on_machine[second], in_lot[second]} & (moved.keys() - {first}):
        return order
    return [*order[:first_place], *staying, second, *moved, *order[second_place + 1 :]]
