"""Tabu search for fixed amounts, with Nowicki and Smutnicki's swaps (1996) on a longest path."""

from itertools import pairwise

import numpy as np

from models.plant.operations import Operations
from models.plant.shop import Vector
from models.scheduling.network import Selection, Timing


def shortened(
    order: list[int], operations: Operations, amounts: Vector, steps: int, random: np.random.Generator
) -> list[int]:
    """The best order met in a tabu search. All of its operations must take time, or a swap can deadlock."""
    lengths, durations = operations.lengths(amounts), operations.durations(amounts)
    (machines, products), is_open = operations.shape, operations.is_open
    bound = (1 + 1e-9) * max(durations.sum(axis=0).max(), durations.sum(axis=1).max())
    best, shortest = order, np.inf
    barred_until: dict[tuple[int, int], int] = {}
    for step, wait in enumerate(random.integers(4, 12, steps + 1).tolist()):
        selection = Selection(order, machines, products)
        timing = selection.timing(lengths)
        if (makespan := max(timing.ends)) < shortest * (1 - 1e-9):
            best, shortest = order, makespan
        if shortest <= bound:
            break
        path = timing.path_through(timing.ends.index(makespan))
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
    ends, tails, lengths = timing.ends, timing.tails, timing.durations
    before, after = selection.before[1 - shared], selection.after[1 - shared]
    second_end = max(ends[selection.before[shared][first]], ends[before[second]]) + lengths[second]
    first_end = max(second_end, ends[before[first]]) + lengths[first]
    return max(
        second_end + tails[after[second]],
        first_end + max(tails[selection.after[shared][second]], tails[after[first]]),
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
    return [*order[:start], *kept, second, *delayed, *order[end + 1 :]]
