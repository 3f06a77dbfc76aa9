"""Shortening a schedule for fixed amounts, by swapping neighbours on a longest path."""

from itertools import pairwise

import numpy as np

from models.plant.shop import Vector
from models.scheduling.network import Selection, Timing, as_list


def shortened(
    order: list[int], durations: Vector, is_open: bool, steps: int, random: np.random.Generator
) -> list[int]:
    """The best order met in a tabu search. All of its operations must take time, or a swap can deadlock."""
    lengths, (machines, products) = as_list(durations), durations.shape
    bound = (1 + 1e-9) * max(durations.sum(axis=0).max(), durations.sum(axis=1).max())
    best, shortest = order, np.inf
    barred_until: dict[tuple[int, int], int] = {}
    for step, wait in enumerate(random.integers(4, 12, steps + 1).tolist()):
        chain = Selection(order, machines, products)
        timing = chain.timing(lengths)
        if (makespan := max(timing.ends)) < shortest * (1 - 1e-9):
            best, shortest = order, makespan
        if shortest <= bound:
            break
        path = timing.path_through(timing.ends.index(makespan))
        swaps = [pair for pair in pairwise(path) if is_open or pair[0] // products == pair[1] // products]
        if not swaps:
            break
        estimates = {swap: _after_swapping(chain, timing, *swap) for swap in _at_block_ends(swaps, products)}
        allowed = [
            it for it in estimates if barred_until.get(it, 0) <= step or estimates[it] < shortest * (1 - 1e-9)
        ]
        first, second = (
            min(allowed, key=estimates.__getitem__) if allowed else swaps[random.integers(len(swaps))]
        )
        barred_until[second, first] = step + wait
        order = _swapped(chain, first, second)
    return best


def _at_block_ends(swaps: list[tuple[int, int]], products: int) -> list[tuple[int, int]]:
    """A swap in the middle of a run on one machine leaves the path as long as it was."""
    same = [swap for swap in swaps if swap[0] // products == swap[1] // products]
    inner = {first for first, _ in same} & {second for _, second in same}
    return [swap for swap in swaps if not inner.issuperset(swap)]


def _after_swapping(chain: Selection, timing: Timing, first: int, second: int) -> float:
    """The longest path through either of the two, which is a lower bound on the new makespan."""
    shared = 0 if chain.before[0][second] == first else 1
    ends, tails, lengths = timing.ends, timing.tails, timing.durations
    before, after = chain.before[1 - shared], chain.after[1 - shared]
    second_end = max(ends[chain.before[shared][first]], ends[before[second]]) + lengths[second]
    first_end = max(second_end, ends[before[first]]) + lengths[first]
    return max(
        second_end + tails[after[second]],
        first_end + max(tails[chain.after[shared][second]], tails[after[first]]),
    )


def _swapped(chain: Selection, first: int, second: int) -> list[int]:
    """What waits for `first` moves behind `second` along with it."""
    order, (on_machine, of_product) = chain.order, chain.before
    start = order.index(first)
    end = order.index(second, start)
    delayed, kept = {first: None}, []
    for operation in order[start + 1 : end]:
        if on_machine[operation] in delayed or of_product[operation] in delayed:
            delayed[operation] = None
        else:
            kept.append(operation)
    return [*order[:start], *kept, second, *delayed, *order[end + 1 :]]
