"""Tabu search for fixed amounts, with Nowicki and Smutnicki's swaps (1996) on a longest path."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from models.plant.operations import Operations
from models.plant.shop import Vector
from models.scheduling.network import Selection, Timing


def shortened(
    order: list[int],
    units: NDArray[np.intp] | None,
    operations: Operations,
    amounts: Vector,
    steps: int,
    random: np.random.Generator,
) -> list[int]:
    """The best order met in a tabu search. All of its operations must take time, or a swap can deadlock."""
    lengths, loads = operations.lengths(operations.values(amounts)), operations.durations(amounts).sum(axis=1)
    products, is_open = operations.product_count, operations.is_open
    bound = (1 + 1e-9) * max(operations.lot_lengths(amounts).max(), (loads / operations.shop.counts).max())
    best, shortest = order, np.inf
    barred_until: dict[tuple[int, int], int] = {}
    for step, wait in enumerate(random.integers(4, 12, steps + 1).tolist()):
        selection = Selection(order, operations.shape, units)
        timing = selection.timing(lengths)
        if (makespan := timing.makespan) < shortest * (1 - 1e-9):
            best, shortest = order, makespan
        if shortest <= bound:
            break
        path = timing.path_from(timing.tails.index(makespan))
        swaps = [pair for pair in pairwise(path) if is_open or pair[0] // products == pair[1] // products]
        if not swaps:
            break
        estimates = {
            swap: _after_swapping(selection, timing, *swap) for swap in _at_block_ends(swaps, products)
        }
        allowed = [
            it for it in estimates if barred_until.get(it, 0) <= step or estimates[it] < shortest * (1 - 1e-9)
        ]
        first, second = (
            min(allowed, key=estimates.__getitem__) if allowed else swaps[random.integers(len(swaps))]
        )
        barred_until[second, first] = step + wait
        order = _swapped(selection, first, second)
    return best


def _at_block_ends(swaps: list[tuple[int, int]], products: int) -> list[tuple[int, int]]:
    """A swap in the middle of a run on one machine leaves the path as long as it was."""
    same = [swap for swap in swaps if swap[0] // products == swap[1] // products]
    inner = {first for first, _ in same} & {second for _, second in same}
    return [swap for swap in swaps if not inner.issuperset(swap)]


def _after_swapping(selection: Selection, timing: Timing, first: int, second: int) -> float:
    """The longest path through either of the two, which is a lower bound on the new makespan."""
    shared = 0 if selection.before[0][second] == first else 1
    ends, tails, lengths, delays = timing.ends, timing.tails, timing.durations, timing.delays
    before, after, other = selection.before, selection.after, 1 - shared

    # Side 0 is the machine's, and side 1 the lot's, where delays count.
    def ready(operation: int, side: int) -> float:
        return ends[before[side][operation]] + side * delays[before[side][operation]]

    second_end = max(ready(first, shared), ready(second, other)) + lengths[second]
    first_end = max(second_end + shared * delays[second], ready(first, other)) + lengths[first]
    return max(
        second_end + other * delays[second] + tails[after[other][second]],
        first_end + shared * delays[first] + tails[after[shared][second]],
        first_end + other * delays[first] + tails[after[other][first]],
    )


def _swapped(selection: Selection, first: int, second: int) -> list[int]:
    """What waits for `first` moves behind `second` along with it."""
    order, (on_machine, of_product) = selection.order, selection.before
    start = order.index(first)
    end = order.index(second, start)
    delayed, kept = {first: None}, []
    for operation in order[start + 1 : end]:
        if on_machine[operation] in delayed or of_product[operation] in delayed:
            delayed[operation] = None
        else:
            kept.append(operation)
    # Where lots overlap, `second` may itself wait for one of them.
    if {on_machine[second], of_product[second]} & (delayed.keys() - {first}):
        return order
    return [*order[:start], *kept, second, *delayed, *order[end + 1 :]]
