"""The shortest schedule of given lots, where each machine has its own order and steps have alternatives.

Tabu search runs in episodes. Each begins from a dispatching rule, or from a blend of two earlier episodes'
best schedules, and ends when it has long found nothing shorter.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from models.detailed.arranging import first_arrangement
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.dispatching import Dispatcher, dispatch, dispatcher_of, draw_rule
from models.kernels.detailed.layout import layout_of
from models.kernels.detailed.shelf import BEST, DetailedSearch, Shelf, empty_shelf, example_plant, shelve
from models.kernels.detailed.tabu_moves import (
    BAN_PLACES,
    NODE,
    NONE,
    Graph,
    ban_on_option,
    ban_on_order,
    choose_move,
)
from models.kernels.detailed.timed import Timed, timed
from models.kernels.detailed.timing import (
    append,
    changeover_between,
    clear,
    empty_floor,
    set_amount,
    setup_after,
)
from models.kernels.kernel import Floats, Numbers, Record, kernel, random_below, uniform
from models.tolerances import FLOAT_ERROR

POPULATION = 8
# An episode ends after this many iterations without a shorter schedule, or this many for each operation.
PATIENCE = 2000
PATIENCE_PER_OPERATION = 6
# A ban lasts for this many iterations and up to this share of the path's length more.
SHORTEST_BAN = 5
BAN_PER_PATH_LENGTH = 0.7
# An estimate counts this share of the work that a move adds.
WEIGHT_OF_WORK = 0.3
# The slot of the present episode's best schedule. The population has the slots before it.
EPISODE = POPULATION


class Tabu(NamedTuple):
    """All that a tabu search works on."""

    graph: Graph
    shelf: Shelf
    population: Shelf
    # Room for operations, and for a number for each.
    stack: Numbers
    keys: Floats
    dispatcher: Dispatcher


@kernel
def _link_as_timed(graph: Graph, count: int) -> None:
    """Make the graph that of the floor's schedule."""
    for machine in range(len(graph.firsts)):
        graph.firsts[machine] = NONE
    for place in range(count - 1, -1, -1):
        operation = graph.floor.sequence[place]
        graph.nodes[operation].option = graph.floor.runs[operation].option
        _insert(graph, operation, NONE)


@kernel
def _insert(graph: Graph, operation: int, before: int) -> None:
    node = graph.nodes[operation]
    machine = graph.layout.options[node.option].machine
    node.before = before
    if before == NONE:
        node.after = graph.firsts[machine]
        graph.firsts[machine] = operation
    else:
        node.after = graph.nodes[before].after
        graph.nodes[before].after = operation
    if node.after != NONE:
        graph.nodes[node.after].before = operation


@kernel
def _remove(graph: Graph, operation: int) -> None:
    node = graph.nodes[operation]
    if node.before == NONE:
        graph.firsts[graph.layout.options[node.option].machine] = node.after
    else:
        graph.nodes[node.before].after = node.after
    if node.after != NONE:
        graph.nodes[node.after].before = node.before


@kernel
def _time_graph(graph: Graph, stack: Numbers, count: int) -> None:
    """Time the operations, each once those before it on its machine and of its lot have been."""
    layout = graph.layout
    floor = graph.floor
    clear(layout, floor)
    waiting = 0
    for place in range(count):
        operation = floor.sequence[place]
        node = graph.nodes[operation]
        node.blockers = int(node.before != NONE) + int(node.earlier != NONE)
        stack[waiting] = operation
        waiting += int(node.blockers == 0)
    for place in range(count):
        operation = stack[place]
        node = graph.nodes[operation]
        option = layout.options[node.option]
        lot = floor.lots[layout.operations[operation].lot]
        node.arrival = lot.ready
        node.setup = setup_after(layout.options[floor.machines[option.machine].last], option)
        node.work = option.per_unit * lot.amount
        append(layout, floor, operation, node.option, place)
        node.start = floor.runs[operation].start
        node.end = floor.runs[operation].end
        waiting = _unblock(graph, stack, waiting, node.after)
        waiting = _unblock(graph, stack, waiting, node.later)


@kernel
def _unblock(graph: Graph, stack: Numbers, waiting: int, operation: int) -> int:
    if operation == NONE:
        return waiting
    graph.nodes[operation].blockers -= 1
    stack[waiting] = operation
    return waiting + int(graph.nodes[operation].blockers == 0)


@kernel
def _find_tails(graph: Graph, state: Record, count: int) -> tuple[float, int]:
    """Work out every tail. Returns the makespan, and a random one of the operations that end it."""
    layout = graph.layout
    makespan = -1.0
    last = 0
    ties = 0
    for place in range(count - 1, -1, -1):
        operation = graph.floor.sequence[place]
        node = graph.nodes[operation]
        option = layout.options[node.option]
        node.onward = option.wait + node.delivery
        if node.later != NONE:
            node.onward += graph.nodes[node.later].tail
        elif node.end + node.onward >= makespan:
            ties = ties + 1 if node.end + node.onward == makespan else 1
            makespan = node.end + node.onward
            if uniform(state) * ties < 1:
                last = operation
        node.rest = node.onward
        if node.after != NONE:
            following = graph.nodes[node.after]
            changeover = changeover_between(layout.changeovers, option, layout.options[following.option])
            node.rest = max(node.rest, changeover + following.tail)
        node.tail = node.setup + node.work + node.rest
    return makespan, last


@kernel
def _find_path(graph: Graph, state: Record, last: int) -> int:
    """Follow a longest path back from its last operation, and return its length."""
    length = 0
    operation = last
    while operation != NONE:
        graph.path[length] = operation
        length += 1
        node = graph.nodes[operation]
        waits_for_machine = node.start > node.arrival
        if not waits_for_machine and node.before != NONE and graph.nodes[node.before].end == node.start:
            waits_for_machine = uniform(state) < 0.5
        operation = node.before if waits_for_machine else node.earlier
    return length


@kernel
def _make_move(graph: Graph, state: Record, path_length: int) -> None:
    """Make the move that was chosen, and ban what would undo it."""
    operation = state.moved
    node = graph.nodes[operation]
    until = state.iteration + state.shortest_ban + int(uniform(state) * state.ban_per_length * path_length)
    if state.new_option != node.option:
        graph.bans[ban_on_option(operation, node.option)] = until
    else:
        passed = node.after
        while passed != NONE and passed != state.new_before:
            passed = graph.nodes[passed].after
        if passed != NONE:
            while passed != operation:
                graph.bans[ban_on_order(operation, passed)] = until
                passed = graph.nodes[passed].before
        else:
            passed = node.before
            while passed != state.new_before:
                graph.bans[ban_on_order(passed, operation)] = until
                passed = graph.nodes[passed].before
    _remove(graph, operation)
    node.option = state.new_option
    _insert(graph, operation, state.new_before)


@kernel
def _copy_slot(shelf: Shelf, source: int, target: int, size: int) -> None:
    shelf.slots[target].makespan = shelf.slots[source].makespan
    shelf.slots[target].is_filled = 1
    for place in range(shelf.slots[source].count):
        shelf.sequences[target * size + place] = shelf.sequences[source * size + place]
        shelf.options[target * size + place] = shelf.options[source * size + place]


@kernel
def _blend(tabu: Tabu, state: Record) -> None:
    """Time a schedule in which each operation lies between its places in two others, on either's machine."""
    graph = tabu.graph
    population = tabu.population
    size = len(graph.nodes)
    one = random_below(state, POPULATION)
    other = (one + 1 + random_below(state, POPULATION - 1)) % POPULATION
    for place in range(state.count):
        operation = population.sequences[one * size + place]
        tabu.keys[operation] = place
        graph.nodes[operation].option = population.options[one * size + place]
    for place in range(state.count):
        operation = population.sequences[other * size + place]
        tabu.keys[operation] += place
        if uniform(state) < 0.5:
            graph.nodes[operation].option = population.options[other * size + place]
        new_place = place
        while new_place > 0 and tabu.keys[tabu.stack[new_place - 1]] > tabu.keys[operation]:
            tabu.stack[new_place] = tabu.stack[new_place - 1]
            new_place -= 1
        tabu.stack[new_place] = operation
    clear(graph.layout, graph.floor)
    for place in range(state.count):
        append(graph.layout, graph.floor, tabu.stack[place], graph.nodes[tabu.stack[place]].option, place)


@kernel
def _begin_episode(tabu: Tabu, state: Record) -> None:
    """Let the last episode's best schedule displace the population's longest, and set up the next."""
    graph = tabu.graph
    slots = tabu.population.slots
    if state.episodes == 0:
        for lot in range(len(graph.floor.lots)):
            set_amount(graph.layout, graph.floor, lot, tabu.shelf.amounts[lot])
        clear(graph.layout, graph.floor)
        for place in range(state.count):
            append(graph.layout, graph.floor, tabu.shelf.sequences[place], tabu.shelf.options[place], place)
    else:
        longest = 0
        for slot in range(POPULATION):
            if slots[slot].makespan > slots[longest].makespan:
                longest = slot
        if slots[EPISODE].makespan <= slots[longest].makespan:
            _copy_slot(tabu.population, EPISODE, longest, len(graph.nodes))
        if state.episodes < POPULATION:
            draw_rule(tabu.dispatcher, state, 1.0)
            dispatch(graph.layout, graph.floor, tabu.dispatcher, state)
        else:
            _blend(tabu, state)
    _link_as_timed(graph, state.count)
    state.episodes += 1
    state.episode_best = np.inf
    state.last_gain = state.iteration


@kernel
def search(tabu: Tabu, state: Record) -> None:
    """Search until the work is used up, or the makespan is short enough."""
    graph = tabu.graph
    while state.work > 0 and not state.is_done:
        if state.episodes == 0 or state.iteration > state.last_gain + state.patience:
            _begin_episode(tabu, state)
        state.iteration += 1
        state.work -= 4 * state.count
        _time_graph(graph, tabu.stack, state.count)
        makespan, last = _find_tails(graph, state, state.count)
        if makespan < state.episode_best:
            state.episode_best = makespan
            state.last_gain = state.iteration
            shelve(tabu.population, EPISODE, graph.floor, state.count)
            tabu.population.slots[EPISODE].makespan = makespan
        if makespan < state.best:
            state.best = makespan
            shelve(tabu.shelf, BEST, graph.floor, state.count)
            state.is_done = makespan <= state.enough
        length = _find_path(graph, state, last)
        if choose_move(graph, state, length):
            _make_move(graph, state, length)
        else:
            state.last_gain = -state.patience


class FlexibleTabuSearch(DetailedSearch):
    """Looks for the shortest schedule of a plan's lots. It stops at a makespan of `enough`."""

    main = staticmethod(search)

    def __init__(self, plant: DetailedPlant, start: Timed, enough: float, seed: int) -> None:
        self.plant = plant
        self.begin_from(start.arrangement)
        count = len(plant.operations)
        nodes = np.zeros(count, NODE)
        steps = np.array([operation.step for operation in plant.operations])
        nodes["earlier"] = np.where(steps > 0, np.arange(count) - 1, NONE)
        nodes["later"] = np.where(np.roll(steps, -1) > 0, np.arange(count) + 1, NONE)
        graph = Graph(
            layout_of(plant),
            empty_floor(plant),
            nodes,
            np.zeros(len(plant.stations), np.int64),
            np.zeros(count, np.uint32),
            np.zeros(BAN_PLACES, np.int64),
        )
        population = empty_shelf(plant, POPULATION + 1)
        population.slots["makespan"] = np.inf
        self.arrays = Tabu(
            graph,
            self.shelf,
            population,
            np.zeros(count + 1, np.uint32),
            np.zeros(count),
            dispatcher_of(plant),
        )

        options = graph.layout.options
        longest_gap = graph.layout.changeovers.max() + options["within"].max() + options["setup"].max()
        self.state = self.new_state(
            seed,
            "estimate episode_best",
            "count has_gaps patience shortest_ban "
            "ties moved new_option new_before iteration last_gain episodes",
            best=start.makespan,
            enough=enough,
            reach=start.makespan,
            weight_of_work=WEIGHT_OF_WORK,
            longest_gap=float(longest_gap),
            ban_per_length=BAN_PER_PATH_LENGTH,
            shortest_ban=SHORTEST_BAN,
            patience=max(PATIENCE, PATIENCE_PER_OPERATION * count),
            count=len(start.arrangement.sequence),
            has_gaps=int(plant.has_gaps),
        )

    def aim_at(self, deadlines: Sequence[float]) -> None:
        """Lower the most by which any lot passes its deadline instead, and stop once none does."""
        # From this far off, a lot without a deadline never seems the last.
        horizon = max(filter(math.isfinite, deadlines), default=0.0) + 2 * self.state["best"]
        for lot, deadline in enumerate(deadlines):
            self.arrays.graph.nodes["delivery"][self.plant.operations_of(lot)[-1:]] = max(
                0.0, horizon - deadline
            )
        self.state["best"] = np.inf
        self.state["enough"] = horizon * (1 + FLOAT_ERROR)

    @staticmethod
    def suits(plant: DetailedPlant) -> bool:
        """Return whether its graph describes a plant's schedules."""
        has_one_graph = not (plant.is_open or plant.keeps_one_sequence or plant.shop.column("transfer").any())
        return has_one_graph and plant.runs_undisturbed

    @classmethod
    def example(cls) -> Self:
        plant = example_plant()
        return cls(plant, timed(plant, first_arrangement(plant)), 0.0, 0)
