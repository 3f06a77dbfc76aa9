"""The neighbourhood of the compiled tabu search: moves on the blocks of a longest path.

A *block* is a run of operations of the path that follow one another in one chain. An operation moves to an
end of its block, or from an end into it (Zhang, Li, Guan and Rao 2007). Ends and tails price a move and rule
out cycles (Balas and Vazacopoulos 1998). At a station an operation may also change machines (Mastrolilli and
Gambardella 2000). In an open shop a lot's own operations form blocks too.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.kernels.disjunctive_graph import LOT, MACHINE, Graph, no_operation, onward, ready
from models.kernels.kernel import Numbers, Record, Records, kernel, record_type, uniform
from models.kernels.timing import earliest_end
from models.tolerances import FLOAT_ERROR

# A move puts an operation between two neighbours in one chain. `length` is the estimate of the new makespan.
MOVE = record_type(floats="length", integers="ties operation chain machine earlier later")
# The two moves that are kept: the best that is allowed, and a random one that is tabu, in case none is.
ALLOWED = 0
TABU = 1


class Neighbourhood(NamedTuple):
    """A longest path, what is tabu, and the moves that were chosen on that path."""

    path: Numbers
    # The chain that leads on from each operation of the path.
    chains: Numbers
    # By chain, operation and another's rank in that chain: the step until which it may not go before that
    # one.
    order_tabu_until: NDArray[np.int64]
    # By operation: the step until which it may not change machines again.
    machine_tabu_until: NDArray[np.int64]
    moves: Records


@kernel
def choose_move(graph: Graph, near: Neighbourhood, makespan: float, state: Record) -> Record:
    """Return the best move on a random longest path. Its length is infinite if there is none."""
    count = _find_longest_path(graph, near, makespan, state)
    near.moves[ALLOWED].length = np.inf
    near.moves[TABU].length = np.inf
    first = 0
    while first < count - 1:
        chain = near.chains[first]
        last = first + 1
        while last < count - 1 and near.chains[last] == chain:
            last += 1
        if chain == MACHINE or state.is_open:
            # Nothing is gained at the very end of the path, unless a wait follows.
            back_matters = last < count - 1 or graph.links[LOT, near.path[last]].delay > 0
            _consider_block(graph, near, first, last, back_matters, state)
        state.work -= (last - first) ** 2
        first = last
    for operation in near.path[:count]:
        if graph.nodes[operation].machine_count > 1:
            _consider_other_machines(graph, near, operation, state)
    state.work -= 30 * count
    if near.moves[ALLOWED].length < np.inf:
        return near.moves[ALLOWED]
    return near.moves[TABU]


@kernel
def forbid_undoing(graph: Graph, near: Neighbourhood, chosen: Record, until: int) -> None:
    """Make the way back from a move tabu, before that move is made."""
    operation = chosen.operation
    chain = chosen.chain
    passed = operation
    if chosen.machine != graph.nodes[operation].machine:
        near.machine_tabu_until[operation] = until
    elif (
        chosen.earlier != no_operation(graph)
        and graph.nodes[chosen.earlier].place > graph.nodes[operation].place
    ):
        while passed != chosen.earlier:
            passed = graph.links[chain, passed].after
            near.order_tabu_until[chain, operation, graph.links[chain, passed].rank] = until
    else:
        while passed != chosen.later:
            passed = graph.links[chain, passed].before
            near.order_tabu_until[chain, passed, graph.links[chain, operation].rank] = until


@kernel
def _find_longest_path(graph: Graph, near: Neighbourhood, makespan: float, state: Record) -> int:
    """Write one of the longest paths, drawn at random, and return how many operations it has."""
    slack = FLOAT_ERROR * makespan
    operation = no_operation(graph)
    ties = 0
    for first in graph.first_on_machine:
        if graph.nodes[first].tail >= makespan - slack:
            ties += 1
            if uniform(state) * ties < 1:
                operation = first
    count = 0
    while operation != no_operation(graph):
        machine_is_longer_by = onward(graph, MACHINE, operation) - onward(graph, LOT, operation)
        chain = LOT
        if machine_is_longer_by > slack or (machine_is_longer_by >= -slack and uniform(state) < 0.5):
            chain = MACHINE
        near.path[count] = operation
        near.chains[count] = chain
        count += 1
        operation = graph.links[chain, operation].after
    return count


@kernel
def _consider_block(
    graph: Graph, near: Neighbourhood, first: int, last: int, back_matters: bool, state: Record
) -> None:
    """Try each shift to or from an end of the block that lies between two places of the path, once."""
    chain = near.chains[first]
    for inner in range(first + 1, last + 1):
        # Nothing is gained at the very start of the path, unless the block's other end changes too.
        front_matters = first > 0 or inner == last
        if front_matters:
            _consider_shift(graph, near, chain, inner, first, state)
        if front_matters and inner > first + 1:
            _consider_shift(graph, near, chain, first, inner, state)
        if back_matters and inner < last:
            _consider_shift(graph, near, chain, inner, last, state)
        if back_matters and inner < last - 1:
            _consider_shift(graph, near, chain, last, inner, state)


@kernel
def _consider_shift(graph: Graph, near: Neighbourhood, chain: int, old: int, new: int, state: Record) -> None:
    """Try moving the operation at one place of the path to another place of the same block."""
    links = graph.links
    other_chain = 1 - chain
    operation = near.path[old]
    passed = near.path[new]
    if old < new:
        makes_no_cycle = _has_no_path(graph, links[other_chain, operation].after, passed)
        earlier, later = passed, links[chain, passed].after
    else:
        makes_no_cycle = _has_no_path(graph, passed, links[other_chain, operation].before)
        earlier, later = links[chain, passed].before, passed
    if not makes_no_cycle and abs(old - new) > 1:
        return
    length = _estimate_shift(graph, near.path, chain, old, new)
    if length > near.moves[ALLOWED].length:
        return

    tabu_until = 0
    for place in range(old + 1, new + 1):
        tabu_until = max(
            tabu_until, near.order_tabu_until[chain, near.path[place], links[chain, operation].rank]
        )
    for place in range(new, old):
        tabu_until = max(
            tabu_until, near.order_tabu_until[chain, operation, links[chain, near.path[place]].rank]
        )
    _offer(near, length, tabu_until, operation, chain, graph.nodes[operation].machine, earlier, later, state)


@kernel
def _estimate_shift(graph: Graph, path: Numbers, chain: int, old: int, new: int) -> float:
    """Return the longest path through the operations that change places."""
    other_chain = 1 - chain
    first = min(old, new)
    last = max(old, new)
    # The operations that are passed each move one place towards the old one.
    offset = 1 if old < new else -1
    time = ready(graph, chain, path[first])
    longest = 0.0
    for place in range(first, last + 1):
        operation = path[old] if place == new else path[place + offset]
        end = earliest_end(time, ready(graph, other_chain, operation), graph.nodes[operation].duration)
        longest = max(longest, end + onward(graph, other_chain, operation))
        time = end + graph.links[chain, operation].delay
    return max(longest, time + graph.nodes[graph.links[chain, path[last]].after].tail)


@kernel
def _consider_other_machines(graph: Graph, near: Neighbourhood, operation: int, state: Record) -> None:
    """Try every place on the station's other machines that makes no cycle."""
    nodes = graph.nodes
    node = nodes[operation]
    in_lot = graph.links[LOT, operation]
    arrival = ready(graph, LOT, operation)
    rest = onward(graph, LOT, operation)
    for machine in range(node.first_machine, node.first_machine + node.machine_count):
        if machine == node.machine:
            continue
        earlier = no_operation(graph)
        later = graph.first_on_machine[machine]
        while _has_no_path(graph, in_lot.after, earlier):
            length = earliest_end(nodes[earlier].end, arrival, node.duration) + max(rest, nodes[later].tail)
            if length <= near.moves[ALLOWED].length and _has_no_path(graph, later, in_lot.before):
                tabu_until = near.machine_tabu_until[operation]
                _offer(near, length, tabu_until, operation, MACHINE, machine, earlier, later, state)
            if later == no_operation(graph):
                break
            earlier = later
            later = graph.links[MACHINE, later].after


@kernel
def _has_no_path(graph: Graph, source: int, target: int) -> bool:
    """Return True only if no path leads from one to the other.

    Along a path the ends rise and the tails fall.
    """
    if source == no_operation(graph) or target == no_operation(graph):
        return True
    nodes = graph.nodes
    return nodes[target].end <= nodes[source].end or nodes[target].tail >= nodes[source].tail


@kernel
def _offer(
    near: Neighbourhood,
    length: float,
    tabu_until: int,
    operation: int,
    chain: int,
    machine: int,
    earlier: int,
    later: int,
    state: Record,
) -> None:
    """Keep a move if it is the best of its kind so far. Each of those that tie has the same chance."""
    kept = near.moves[ALLOWED]
    # A move that promises a new best is allowed even if it is tabu.
    if tabu_until > state.step and length >= state.makespan * (1 - FLOAT_ERROR):
        kept = near.moves[TABU]
        length = 0.0
    if length < kept.length:
        kept.ties = 0
    if length <= kept.length:
        kept.ties += 1
        if uniform(state) * kept.ties < 1:
            kept.length = length
            kept.operation = operation
            kept.chain = chain
            kept.machine = machine
            kept.earlier = earlier
            kept.later = later
