"""A schedule of fixed lots as linked lists, with heads and tails that are kept up to date move by move.

Each operation is in two chains: its machine's and its lot's. `links` has a row for each. One more operation,
with no length, stands at both ends of every chain. An operation's `end` is its earliest, and its `tail` the
time from its start until all is done. A lane is one machine of a station.
"""

import numpy as np

from models.kernels.basics import ZERO, Ints, Records, kernel

MACHINE, LOT = np.arange(2)
# The rows of `lists`: an order in which each operation follows those that it waits for, each lane's first
# operation, and room to work in.
ORDER, FIRSTS, SCRATCH = range(3)


@kernel
def link_up(nodes: Records, links: Records, lists: Ints) -> float:
    """Build the chains from the order and the lanes. Returns the makespan."""
    none = len(nodes) - 1
    for chain in range(1, -1, -1):
        for group in range(lists.shape[1]):
            lists[FIRSTS, group] = none
        for place in range(none - 1, -1, -1):
            it = lists[ORDER, place]
            group = nodes[it].lane if chain == MACHINE else nodes[it].product
            links[chain, it].before, links[chain, it].after = none, lists[FIRSTS, group]
            links[chain, lists[FIRSTS, group]].before = it
            lists[FIRSTS, group], nodes[it].place = it, place
    return _retime(nodes, links, lists, ZERO, none - 1)


@kernel
def ready(nodes: Records, links: Records, chain: int, it: int) -> float:
    """When an operation may start, as far as one of its chains goes."""
    earlier = np.uint64(links[np.uint64(chain), np.uint64(it)].before)
    return nodes[earlier].end + links[np.uint64(chain), earlier].delay


@kernel
def onward(nodes: Records, links: Records, chain: int, it: int) -> float:
    """The time after its end."""
    link = links[np.uint64(chain), np.uint64(it)]
    return link.delay + nodes[np.uint64(link.after)].tail


@kernel
def _retime(nodes: Records, links: Records, lists: Ints, first: int, last: int) -> float:
    """Only heads from the first place on can have changed, and only tails up to the last."""
    for place in range(first, len(nodes) - 1):
        it = np.uint64(lists[ORDER, np.uint64(place)])
        start = max(nodes[np.uint64(links[MACHINE, it].before)].end, ready(nodes, links, LOT, np.int64(it)))
        nodes[it].end = start + nodes[it].duration
    for place in range(last, -1, -1):
        it = np.uint64(lists[ORDER, np.uint64(place)])
        rest = max(nodes[np.uint64(links[MACHINE, it].after)].tail, onward(nodes, links, LOT, np.int64(it)))
        nodes[it].tail = rest + nodes[it].duration
    makespan = 0.0
    for lane in range(nodes[-1].lane):
        makespan = max(makespan, nodes[lists[FIRSTS, lane]].tail)
    return makespan


@kernel
def move(
    nodes: Records, links: Records, lists: Ints, it: int, chain: int, lane: int, earlier: int, later: int
) -> float:
    """Put an operation between two neighbours. Returns the makespan, or -1 if the graph now has a cycle."""
    none, place, link = len(nodes) - 1, nodes[it].place, links[chain, it]
    links[chain, link.before].after, links[chain, link.after].before = link.after, link.before
    if chain == MACHINE:
        if link.before == none:
            lists[FIRSTS, nodes[it].lane] = link.after
        if earlier == none:
            lists[FIRSTS, lane] = it
        nodes[it].lane = lane
    links[chain, earlier].after = links[chain, later].before = it
    link.before, link.after, goal = earlier, later, place
    if earlier != none and nodes[earlier].place > place:
        goal = nodes[earlier].place
    elif later != none and nodes[later].place < place:
        goal = nodes[later].place
    if goal != place and not _carry_past(nodes, links, lists, place, goal):
        return -1.0
    return _retime(nodes, links, lists, min(place, goal), max(place, goal))


@kernel
def _carry_past(nodes: Records, links: Records, lists: Ints, place: int, goal: int) -> bool:
    """Mend the order: an operation passes the one at `goal`, and takes along those that depend on it."""
    step, passed, count, free = 1 if goal > place else -1, lists[ORDER, goal], 0, place
    for at in range(place, goal + step, step):
        it = lists[ORDER, at]
        on_machine, of_lot = links[MACHINE, it], links[LOT, it]
        one, other = (on_machine.before, of_lot.before) if step > 0 else (on_machine.after, of_lot.after)
        if at == place or nodes[one].is_carried or nodes[other].is_carried:
            nodes[it].is_carried, lists[SCRATCH, count], count = 1, it, count + 1
        else:
            lists[ORDER, free], nodes[it].place, free = it, free, free + step
    is_sound = not nodes[passed].is_carried
    for i in range(count):
        it = lists[SCRATCH, i]
        lists[ORDER, free], nodes[it].place, nodes[it].is_carried, free = it, free, 0, free + step
    return is_sound
