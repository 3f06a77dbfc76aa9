"""A schedule of fixed lots as linked lists, with ends and tails that are kept up to date move by move.

Each operation is in two *chains*: its machine's and its lot's. One more operation, which has no length and
the highest number, stands at both ends of every chain.
"""

from typing import NamedTuple

from models.kernels.kernel import Numbers, Records, kernel, record_type
from models.kernels.timing import earliest_end

# The two chains.
MACHINE = 0
LOT = 1

# `end` is the earliest, and `tail` the time from the start until all is done. `place` is that in the order.
NODE = record_type(
    floats="duration end tail",
    integers="place machine first_machine machine_count lot is_carried",
)
# An operation's neighbours in one chain, and the time that must pass after it in that chain. `rank` tells it
# from the others in the chain: on a machine it is the lot's number, and in a lot the step on the route.
LINK = record_type(floats="delay", numbers="before after rank")


class Graph(NamedTuple):
    """The operations that are run, and how they are linked."""

    nodes: Records
    # A row for each of the two chains.
    links: Records
    # An order in which each operation follows those that it waits for.
    order: Numbers
    first_on_machine: Numbers
    # Room to work in, with an entry for each operation or lot.
    scratch: Numbers


@kernel
def no_operation(graph: Graph) -> int:
    """Return the number of the operation that stands at both ends of every chain."""
    return len(graph.order)


@kernel
def ready(graph: Graph, chain: int, operation: int) -> float:
    """Return when an operation may start, as far as one of its chains goes."""
    earlier = graph.links[chain, operation].before
    return graph.nodes[earlier].end + graph.links[chain, earlier].delay


@kernel
def onward(graph: Graph, chain: int, operation: int) -> float:
    """Return the time that must follow an operation's end, as far as one of its chains goes."""
    link = graph.links[chain, operation]
    return link.delay + graph.nodes[link.after].tail


@kernel
def link_up(graph: Graph) -> float:
    """Build the chains from the order and from each operation's machine, and return the makespan."""
    none = no_operation(graph)
    first_of_lot = graph.scratch
    first_of_lot[:] = none
    graph.first_on_machine[:] = none
    for place in range(len(graph.order) - 1, -1, -1):
        operation = graph.order[place]
        node = graph.nodes[operation]
        node.place = place
        _link_between(graph, MACHINE, operation, none, graph.first_on_machine[node.machine])
        _link_between(graph, LOT, operation, none, first_of_lot[node.lot])
        graph.first_on_machine[node.machine] = operation
        first_of_lot[node.lot] = operation
    return _retime(graph, 0, len(graph.order) - 1)


@kernel
def move(graph: Graph, operation: int, chain: int, machine: int, earlier: int, later: int) -> float:
    """Put an operation between two neighbours. Returns the makespan, or -1 if the graph now has a cycle."""
    none = no_operation(graph)
    node = graph.nodes[operation]
    link = graph.links[chain, operation]
    graph.links[chain, link.before].after = link.after
    graph.links[chain, link.after].before = link.before
    if chain == MACHINE:
        if link.before == none:
            graph.first_on_machine[node.machine] = link.after
        if earlier == none:
            graph.first_on_machine[machine] = operation
        node.machine = machine
    _link_between(graph, chain, operation, earlier, later)

    old_place = node.place
    new_place = old_place
    if earlier != none and graph.nodes[earlier].place > old_place:
        new_place = graph.nodes[earlier].place
    elif later != none and graph.nodes[later].place < old_place:
        new_place = graph.nodes[later].place
    if new_place != old_place and not _carry_past(graph, old_place, new_place):
        return -1.0
    return _retime(graph, min(old_place, new_place), max(old_place, new_place))


@kernel
def _link_between(graph: Graph, chain: int, operation: int, earlier: int, later: int) -> None:
    graph.links[chain, earlier].after = operation
    graph.links[chain, later].before = operation
    graph.links[chain, operation].before = earlier
    graph.links[chain, operation].after = later


@kernel
def _retime(graph: Graph, first_place: int, last_place: int) -> float:
    """Work out the ends from the first place on, and the tails up to the last.

    The others have not changed.
    """
    nodes = graph.nodes
    for place in range(first_place, len(graph.order)):
        operation = graph.order[place]
        machine_free = nodes[graph.links[MACHINE, operation].before].end
        nodes[operation].end = earliest_end(
            machine_free, ready(graph, LOT, operation), nodes[operation].duration
        )
    for place in range(last_place, -1, -1):
        operation = graph.order[place]
        on_machine = nodes[graph.links[MACHINE, operation].after].tail
        nodes[operation].tail = earliest_end(
            on_machine, onward(graph, LOT, operation), nodes[operation].duration
        )
    makespan = 0.0
    for operation in graph.first_on_machine:
        makespan = max(makespan, nodes[operation].tail)
    return makespan


@kernel
def _carry_past(graph: Graph, old_place: int, new_place: int) -> bool:
    """Mend the order: one operation passes another, and takes along those that depend on it.

    Returns False if the passed operation is among those, which means that the graph has a cycle.
    """
    nodes = graph.nodes
    step = 1 if new_place > old_place else -1
    passed = graph.order[new_place]
    carried = graph.scratch
    carried_count = 0
    free_place = old_place
    for place in range(old_place, new_place + step, step):
        operation = graph.order[place]
        on_machine = graph.links[MACHINE, operation]
        in_lot = graph.links[LOT, operation]
        if step > 0:
            depends = nodes[on_machine.before].is_carried or nodes[in_lot.before].is_carried
        else:
            depends = nodes[on_machine.after].is_carried or nodes[in_lot.after].is_carried
        if place == old_place or depends:
            nodes[operation].is_carried = 1
            carried[carried_count] = operation
            carried_count += 1
        else:
            graph.order[free_place] = operation
            nodes[operation].place = free_place
            free_place += step

    has_no_cycle = not nodes[passed].is_carried
    for operation in carried[:carried_count]:
        graph.order[free_place] = operation
        nodes[operation].place = free_place
        nodes[operation].is_carried = 0
        free_place += step
    return has_no_cycle
