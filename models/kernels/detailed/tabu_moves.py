"""The moves of the tabu search, and estimates of the makespan that each would give.

An operation on a longest path moves along its own machine, or to any place on another where it cannot close
a circle. That neighbourhood is the one of Mastrolilli and Gambardella (2000). The estimates allow for
changeovers and skipped set-ups.
"""

from typing import NamedTuple

import numpy as np

from models.kernels.detailed.layout import Layout
from models.kernels.detailed.timing import Floor, changeover_between, setup_after
from models.kernels.kernel import Numbers, Record, Records, kernel, record_type, uniform

# `before` and `after` are its neighbours on its machine, and `earlier` and `later` those of its lot.
# `tail` is the longest time from its start to the end of the plan, and `rest` that from its end.
# `onward` is the part of `rest` that goes through its own lot. `work` is its time without its set-up.
# `delivery` is a time that counts after a lot's last operation. It is longer the sooner the lot is due.
NODE = record_type(
    "arrival start end work setup tail rest onward delivery",
    "before after earlier later blockers",
    "option",
)
NONE = -1
# So many bans can be told apart. Two that share a place only make the search a little stricter.
BAN_PLACES = 2**15


class Graph(NamedTuple):
    """A schedule as the order of the operations on each machine."""

    layout: Layout
    floor: Floor
    nodes: Records
    # Each machine's first operation.
    firsts: Records
    # A longest path, from its end back to its start.
    path: Numbers
    # The iteration until which a pair may not be put in an order, or an operation on a machine.
    bans: Records


@kernel
def ban_on_order(first: int, second: int) -> int:
    """Return the place of the ban on one operation coming before another."""
    return (first * 7919 + second * 104729) % BAN_PLACES


@kernel
def ban_on_option(operation: int, option: int) -> int:
    """Return the place of the ban on an operation taking an option."""
    return (operation * 15485863 + option * 32452843 + 1) % BAN_PLACES


@kernel
def _start_after(graph: Graph, before: int, free: float, option: Record, arrival: float) -> float:
    """Return when the work on an option begins, after its set-up, if it follows an operation or NONE."""
    layout = graph.layout
    previous = layout.machines[option.machine].first_state if before == NONE else graph.nodes[before].option
    last = layout.options[previous]
    start = max(arrival, free + changeover_between(layout.changeovers, last, option))
    return start + setup_after(last, option)


@kernel
def _rest_before(graph: Graph, option: Record, after: int, from_work: float, onward: float) -> float:
    """Return the time from an option's end to the plan's, if an operation or NONE follows it.

    `from_work` is the time from when that operation's work begins to the end of the plan.
    """
    if after == NONE:
        return onward
    following = graph.layout.options[graph.nodes[after].option]
    gap = changeover_between(graph.layout.changeovers, option, following) + setup_after(option, following)
    return max(onward, gap + from_work)


@kernel
def _end_of(graph: Graph, operation: int) -> float:
    return 0.0 if operation == NONE else graph.nodes[operation].end


@kernel
def _from_work(graph: Graph, operation: int) -> float:
    return 0.0 if operation == NONE else graph.nodes[operation].work + graph.nodes[operation].rest


@kernel
def _may_lead_to(graph: Graph, source: int, target: int) -> bool:
    """Return False only if no path leads from one operation to another."""
    if source == NONE or target == NONE:
        return False
    one = graph.nodes[source]
    other = graph.nodes[target]
    return source == target or (one.end <= other.start and one.rest >= other.tail)


@kernel
def _consider(
    state: Record, estimate: float, is_banned: bool, operation: int, option: int, before: int
) -> None:
    """Note a move if it is the best so far. It puts an operation on an option, right after `before`."""
    if is_banned and estimate >= state.episode_best:
        # If every move is banned, a random one is made.
        estimate = 1e300 * (1 + uniform(state))
    if estimate < state.estimate:
        state.ties = 1
    elif estimate == state.estimate:
        state.ties += 1
        if uniform(state) * state.ties >= 1:
            return
    else:
        return
    state.estimate = estimate
    state.moved = operation
    state.new_option = option
    state.new_before = before


@kernel
def _to_other_machines(graph: Graph, state: Record, operation: int) -> None:
    layout = graph.layout
    node = graph.nodes[operation]
    step = layout.operations[operation]
    amount = graph.floor.lots[step.lot].amount
    after_wait = node.onward - layout.options[node.option].wait
    for number in range(step.first_option, step.first_option + step.option_count):
        if number == node.option:
            continue
        option = layout.options[number]
        work = option.per_unit * amount
        onward = option.wait + after_wait
        # More work in all leaves less room for later moves.
        burden = state.weight_of_work * (work + option.setup - node.work - node.setup)
        is_banned = graph.bans[ban_on_option(operation, number)] > state.iteration
        before = NONE
        after = graph.firsts[option.machine]
        while not _may_lead_to(graph, node.later, before):
            if not _may_lead_to(graph, after, node.earlier):
                begins = _start_after(graph, before, _end_of(graph, before), option, node.arrival)
                if (
                    begins + work + onward + burden > state.estimate
                    and begins > node.arrival + state.longest_gap
                ):
                    break
                rest = _rest_before(graph, option, after, _from_work(graph, after), onward)
                _consider(state, begins + work + rest + burden, is_banned, operation, number, before)
                state.work -= 1
            if after == NONE:
                break
            before = after
            after = graph.nodes[after].after
        state.work -= 4


@kernel
def _forwards(graph: Graph, state: Record, operation: int, nearest: int, furthest: int) -> None:
    """Try putting an operation after the next ones on its machine, from `nearest` to `furthest` away."""
    node = graph.nodes[operation]
    option = graph.layout.options[node.option]
    before = node.before
    free = _end_of(graph, before)
    passed = node.after
    longest = 0.0
    is_banned = False
    for distance in range(1, furthest + 1):
        if passed == NONE or _may_lead_to(graph, node.later, passed):
            return
        other = graph.nodes[passed]
        free = (
            _start_after(graph, before, free, graph.layout.options[other.option], other.arrival) + other.work
        )
        longest = max(longest, free + other.onward)
        is_banned = is_banned or graph.bans[ban_on_order(passed, operation)] > state.iteration
        if distance >= nearest:
            end = _start_after(graph, passed, free, option, node.arrival) + node.work
            rest = _rest_before(graph, option, other.after, _from_work(graph, other.after), node.onward)
            _consider(state, max(longest, end + rest), is_banned, operation, node.option, passed)
        before = passed
        passed = other.after
        state.work -= 2


@kernel
def _backwards(graph: Graph, state: Record, operation: int, nearest: int, furthest: int) -> None:
    """Try putting an operation before each of the previous ones on its machine, as `_forwards` does after."""
    node = graph.nodes[operation]
    option = graph.layout.options[node.option]
    after = node.after
    from_work = _from_work(graph, after)
    passed = node.before
    longest = 0.0
    is_banned = False
    for distance in range(1, furthest + 1):
        if passed == NONE or _may_lead_to(graph, passed, node.earlier):
            return
        other = graph.nodes[passed]
        from_work = other.work + _rest_before(
            graph, graph.layout.options[other.option], after, from_work, other.onward
        )
        longest = max(longest, other.arrival + other.setup + from_work)
        is_banned = is_banned or graph.bans[ban_on_order(operation, passed)] > state.iteration
        if distance >= nearest:
            end = (
                _start_after(graph, other.before, _end_of(graph, other.before), option, node.arrival)
                + node.work
            )
            rest = _rest_before(graph, option, passed, from_work, node.onward)
            _consider(state, max(longest, end + rest), is_banned, operation, node.option, other.before)
        after = passed
        passed = other.before
        state.work -= 2


@kernel
def choose_move(graph: Graph, state: Record, length: int) -> bool:
    """Note the best move of any operation on a path of this length. Returns whether there is one."""
    state.estimate = np.inf
    last = 0
    while last < length:
        # A block is a stretch of the path on one machine.
        first = last
        while first + 1 < length and graph.nodes[graph.path[first]].before == graph.path[first + 1]:
            first += 1
        for place in range(last, first + 1):
            operation = graph.path[place]
            ahead = place - last
            behind = first - place
            # Unless the order changes the gaps, only a new first or last operation can shorten a block.
            is_free = state.has_gaps or ahead == 0 or behind == 0
            _forwards(graph, state, operation, 1 if is_free else ahead, ahead + 2 * state.has_gaps)
            _backwards(graph, state, operation, 1 if is_free else behind, behind + 2 * state.has_gaps)
            _to_other_machines(graph, state, operation)
        last = first + 1
    return state.estimate < np.inf
