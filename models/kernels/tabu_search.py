"""Separate sequences for fixed lots: tabu search on the blocks of a longest path.

An operation moves to an end of its block, or from an end into it (Zhang, Li, Guan and Rao 2007). Heads and
tails price a move and rule out cycles (Balas and Vazacopoulos 1998). At a station an operation may also
change machines (Mastrolilli and Gambardella 2000). In an open shop a lot's own operations form blocks too.
"""

import numpy as np

from models.kernels.basics import (
    ZERO,
    Ints,
    Record,
    Records,
    below,
    entry,
    kernel,
    records,
    run_state,
    uniform,
)
from models.kernels.disjunctive_graph import FIRSTS, LOT, MACHINE, ORDER, link_up, move, onward, ready
from models.plant.configuration import Configuration
from models.plant.operations import Operations
from models.plant.shop import Vector

# More rows of `lists`: a longest path, the chain that leads on from each step of it, and the best order.
PATH, CHAINS, BEST = range(3, 6)


class TabuSearch:
    def __init__(self, operations: Operations, amounts: Vector, start: Configuration, seed: int) -> None:
        self.amounts, self._start, counts = amounts, start, operations.shop.counts
        durations, delays = (it.ravel() for it in operations.spans(operations.values(amounts)))
        is_made = durations[start.sequence] > 0
        self._made, self._others = made, _ = start.sequence[is_made], start.sequence[~is_made]
        stations, products = np.divmod(made, operations.product_count)
        fields = "place lane best_lane first_lane lanes product is_carried settled_until"
        self.nodes = records(len(made) + 1, "duration end tail", fields)
        self.links = records((2, len(made) + 1), "delay", "before after rank")
        nodes, links = self.nodes[:-1], self.links[:, :-1]
        nodes["duration"], nodes["product"], links["delay"][LOT] = durations[made], products, delays[made]
        nodes["first_lane"], nodes["lanes"] = (counts.cumsum() - counts)[stations], counts[stations]
        nodes["best_lane"] = nodes["first_lane"] + (0 if start.units is None else start.units[made])
        nodes["lane"], self.nodes["lane"][-1] = nodes["best_lane"], counts.sum()
        links["rank"] = products, stations
        self.lists = np.tile(np.arange(max(len(made), counts.sum(), len(amounts))), (6, 1))
        # By chain, operation and another's rank in that chain: until when it may not go before that one.
        self.barred = np.zeros((2, len(made), max(operations.shape)), np.int64)
        # The best move that is allowed, and a random one that is not.
        self.moves = records(2, "length", "ties operation chain lane earlier later")
        self.state = run_state(seed, "bound makespan recent", "is_open step tenure restart")
        self.state["is_open"], self.state["makespan"] = operations.is_open, np.inf

    def run(self) -> None:
        search(self.nodes, self.links, self.lists, self.barred, self.moves, self.state)

    @property
    def has_plan(self) -> bool:
        return bool(self.state["makespan"] < np.inf)

    @property
    def configuration(self) -> Configuration:
        units = None if self._start.units is None else self._start.units.copy()
        if units is not None:
            units[self._made] = (self.nodes["best_lane"] - self.nodes["first_lane"])[:-1]
        order = self._made[self.lists[BEST, : len(self._made)]]
        return Configuration(np.concatenate([self._others, order]), units=units)


@kernel
def _longest_path(nodes: Records, links: Records, lists: Ints, makespan: float, state: Record) -> int:
    slack, it, ties, count = 1e-12 * makespan, len(nodes) - 1, 0, 0
    for lane in range(nodes[-1].lane):
        if nodes[lists[FIRSTS, lane]].tail >= makespan - slack:
            ties += 1
            it = lists[FIRSTS, lane] if uniform(state) * ties < 1 else it
    while it != len(nodes) - 1:
        lead = onward(nodes, links, MACHINE, it) - onward(nodes, links, LOT, it)
        chain = MACHINE if lead > slack or (lead >= -slack and uniform(state) < 0.5) else LOT
        lists[PATH, count], lists[CHAINS, count], count = it, chain, count + 1
        it = links[chain, it].after
    return count


@kernel
def estimate(nodes: Records, links: Records, path: Ints, chain: int, old: int, new: int) -> float:
    """The longest path through the operations that change places, if one of a block moves."""
    first, last, turn = (old, new, 1) if old < new else (new, old, -1)
    time, longest = ready(nodes, links, chain, path[first]), 0.0
    for place in range(first, last + 1):
        it = path[old if place == new else place + turn]
        time = max(time, ready(nodes, links, 1 - chain, it)) + nodes[it].duration
        longest = max(longest, time + onward(nodes, links, 1 - chain, it))
        time += links[chain, it].delay
    return max(longest, time + nodes[links[chain, path[last]].after].tail)


@kernel
def _is_no_path(source: Record, target: Record) -> bool:
    """Along a path the ends rise and the tails fall."""
    return target.end <= source.end or target.tail >= source.tail or not (source.tail and target.tail)


@kernel
def _consider(moves: Records, length: float, until: int, what: tuple[int, ...], state: Record) -> None:
    is_barred = until > state.step and length >= state.recent * (1 - 1e-12)
    kept, length = moves[1 if is_barred else 0], 0.0 if is_barred else length
    if length <= kept.length:
        kept.ties = kept.ties + 1 if length == kept.length else 1
        if uniform(state) * kept.ties < 1:
            kept.length = length
            kept.operation, kept.chain, kept.lane, kept.earlier, kept.later = what


@kernel
def _consider_shift(
    nodes: Records,
    links: Records,
    path: Ints,
    barred: Ints,
    moves: Records,
    shift: tuple[int, ...],
    state: Record,
) -> None:
    chain, old, new = shift
    it, passed, until = path[old], path[new], ZERO
    if old < new:
        is_safe = _is_no_path(nodes[links[1 - chain, it].after], nodes[passed])
        earlier, later = passed, links[chain, passed].after
    else:
        is_safe = _is_no_path(nodes[passed], nodes[links[1 - chain, it].before])
        earlier, later = links[chain, passed].before, passed
    if is_safe or old - new in (1, -1):
        length = estimate(nodes, links, path, chain, old, new)
        if length <= moves[0].length:
            for place in range(old + 1, new + 1):
                until = max(until, barred[chain, path[place], links[chain, it].rank])
            for place in range(new, old):
                until = max(until, barred[chain, it, links[chain, path[place]].rank])
            _consider(moves, length, until, (it, chain, nodes[it].lane, earlier, later), state)


@kernel
def _consider_lanes(
    nodes: Records, links: Records, lists: Ints, moves: Records, it: int, state: Record
) -> None:
    node, none = nodes[it], len(nodes) - 1
    arrival, rest = ready(nodes, links, LOT, it), onward(nodes, links, LOT, it)
    leading, following = nodes[links[LOT, it].before], nodes[links[LOT, it].after]
    for lane in range(node.first_lane, node.first_lane + node.lanes):
        earlier, later = none, lists[FIRSTS, lane]
        while lane != node.lane and _is_no_path(following, nodes[earlier]):
            length = max(arrival, nodes[earlier].end) + node.duration + max(rest, nodes[later].tail)
            if length <= moves[0].length and _is_no_path(nodes[later], leading):
                _consider(moves, length, node.settled_until, (it, MACHINE, lane, earlier, later), state)
            if later == none:
                break
            earlier, later = later, links[MACHINE, later].after


@kernel
def _choose(
    nodes: Records, links: Records, lists: Ints, barred: Ints, moves: Records, count: int, state: Record
) -> None:
    """Of the moves on a path of this many operations."""
    moves[0].length = moves[1].length = np.inf
    first, path = ZERO, lists[PATH]
    while first < count - 1:
        chain, last = lists[CHAINS, first], first + 1
        while last < count - 1 and lists[CHAINS, last] == chain:
            last += 1
        # Nothing is gained at the very start of the path, nor at its very end unless a wait follows.
        at_front, at_back = first > 0, last < count - 1 or links[LOT, path[last]].delay > 0
        for inner in range(first + 1, last + 1 if chain == MACHINE or state.is_open else 0):
            for old, new, is_useful in (
                (inner, first, at_front or inner == last),
                (first, inner, (at_front or inner == last) and inner > first + 1),
                (inner, last, at_back and inner < last),
                (last, inner, at_back and inner < last - 1),
            ):
                if is_useful:
                    _consider_shift(nodes, links, path, barred, moves, (chain, old, new), state)
        state.work -= (last - first) ** 2
        first = last
    for place in range(count):
        if nodes[path[place]].lanes > 1:
            _consider_lanes(nodes, links, lists, moves, path[place], state)


@kernel
def _bar_the_way_back(nodes: Records, links: Records, barred: Ints, chosen: Record, until: int) -> None:
    it, chain, passed = chosen.operation, chosen.chain, chosen.operation
    if chosen.lane != nodes[it].lane:
        nodes[it].settled_until = until
    elif chosen.earlier != len(nodes) - 1 and nodes[chosen.earlier].place > nodes[it].place:
        while passed != chosen.earlier:
            passed = links[chain, passed].after
            barred[chain, it, links[chain, passed].rank] = until
    else:
        while passed != chosen.later:
            passed = links[chain, passed].before
            barred[chain, passed, links[chain, it].rank] = until


@entry
def search(nodes: Records, links: Records, lists: Ints, barred: Ints, moves: Records, state: Record) -> None:
    """Goes on where it stopped. When it finds nothing for a while, it starts again from its best."""
    count, makespan = len(nodes) - 1, link_up(nodes, links, lists) if state.step else -1.0
    while count and state.work > 0 and state.makespan > state.bound and not state.is_stopped:
        if makespan < 0 or state.step > state.restart:
            for it in range(count):
                lists[ORDER, it], nodes[it].lane = lists[BEST, it], nodes[it].best_lane
            # No one setting suits all shops.
            state.tenure = 2 + below(state, 6) if state.is_open else 4 + below(state, 7)
            state.step += 20
            state.restart = state.step + int(count * (1 if state.is_open else 20) * 8 ** uniform(state))
            makespan, state.recent = link_up(nodes, links, lists), state.makespan
        # Taking equals too lets it drift along a plateau.
        if makespan <= state.makespan:
            if makespan < state.makespan * (1 - 1e-12):
                state.restart = max(state.restart, state.step + 4 * count)
            state.makespan = state.recent = makespan
            for it in range(count):
                lists[BEST, it], nodes[it].best_lane = lists[ORDER, it], nodes[it].lane
        length = _longest_path(nodes, links, lists, makespan, state)
        _choose(nodes, links, lists, barred, moves, length, state)
        state.step, state.work, makespan = state.step + 1, state.work - count - 30 * length, -1.0
        chosen = moves[0 if moves[0].length < np.inf else 1]
        if chosen.length < np.inf:
            _bar_the_way_back(
                nodes, links, barred, chosen, state.step + state.tenure + below(state, state.tenure)
            )
            makespan = move(
                nodes, links, lists, chosen.operation, chosen.chain, chosen.lane, chosen.earlier, chosen.later
            )
