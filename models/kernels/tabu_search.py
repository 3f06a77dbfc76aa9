"""Separate sequences for fixed lots: a tabu search that starts again from its best whenever it stalls."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from models.kernels.compiled_search import CompiledSearch, example_workload, new_state
from models.kernels.disjunctive_graph import LINK, LOT, MACHINE, NODE, Graph, link_up, move
from models.kernels.kernel import Numbers, Record, copy, kernel, random_below, uniform
from models.kernels.tabu_moves import MOVE, Neighbourhood, choose_move, forbid_undoing
from models.plant.configuration import Configuration
from models.plant.shop import Indices, Vector
from models.plant.workload import Workload
from models.tolerances import FLOAT_ERROR

# No one setting suits all shops, so each restart draws its own. A tenure is drawn from a range, and the steps
# until the next restart are those given for each operation, times a factor of up to RESTART_SPREAD.
TENURES_ON_ROUTES = (4, 11)
TENURES_IN_OPEN_SHOP = (2, 8)
STEPS_PER_OPERATION_ON_ROUTES = 20
STEPS_PER_OPERATION_IN_OPEN_SHOP = 1
RESTART_SPREAD = 8
# A new best puts the restart off until at least this many steps for each operation from then.
STEPS_PER_OPERATION_AFTER_A_GAIN = 4
# No move stays tabu for longer.
LONGEST_TABU = 20


class TabuArrays(NamedTuple):
    """The present schedule, its neighbourhood, and the best schedule so far."""

    graph: Graph
    near: Neighbourhood
    best_order: Numbers
    best_machines: NDArray[np.int64]


@kernel
def _restart(arrays: TabuArrays, state: Record) -> float:
    """Go back to the best schedule, with new settings and nothing tabu. Returns its makespan."""
    graph = arrays.graph
    count = len(graph.order)
    copy(arrays.best_order, graph.order, count)
    for operation in range(count):
        graph.nodes[operation].machine = arrays.best_machines[operation]

    shortest_tenure, longest_tenure = TENURES_ON_ROUTES
    steps_per_operation = STEPS_PER_OPERATION_ON_ROUTES
    if state.is_open:
        shortest_tenure, longest_tenure = TENURES_IN_OPEN_SHOP
        steps_per_operation = STEPS_PER_OPERATION_IN_OPEN_SHOP
    state.tenure = shortest_tenure + random_below(state, longest_tenure - shortest_tenure)
    state.step += LONGEST_TABU
    state.restart_at = state.step + int(count * steps_per_operation * RESTART_SPREAD ** uniform(state))
    return link_up(graph)


@kernel
def _keep_as_best(arrays: TabuArrays, makespan: float, state: Record) -> None:
    graph = arrays.graph
    count = len(graph.order)
    if makespan < state.makespan * (1 - FLOAT_ERROR):
        state.restart_at = max(state.restart_at, state.step + STEPS_PER_OPERATION_AFTER_A_GAIN * count)
    state.makespan = makespan
    copy(graph.order, arrays.best_order, count)
    for operation in range(count):
        arrays.best_machines[operation] = graph.nodes[operation].machine


@kernel
def search(arrays: TabuArrays, state: Record) -> None:
    """Search until the work is used up or the bound is reached. It goes on where it last stopped."""
    graph = arrays.graph
    count = len(graph.order)
    while count > 0 and state.work > 0 and state.makespan > state.bound and not state.is_stopped:
        if state.step >= state.restart_at:
            state.current = _restart(arrays, state)
        # Taking equals too lets it drift along a plateau.
        if state.current <= state.makespan:
            _keep_as_best(arrays, state.current, state)

        chosen = choose_move(graph, arrays.near, state.current, state)
        state.step += 1
        state.work -= count
        state.current = -1.0
        if chosen.length < np.inf:
            forbid_undoing(
                graph, arrays.near, chosen, state.step + state.tenure + random_below(state, state.tenure)
            )
            state.current = move(
                graph, chosen.operation, chosen.chain, chosen.machine, chosen.earlier, chosen.later
            )
        if state.current < 0:
            # There was no move, or it made a cycle.
            state.restart_at = 0


class TabuSearch(CompiledSearch):
    """Looks for the shortest schedule of given amounts. It stops at a makespan of `bound`."""

    main = staticmethod(search)

    def __init__(
        self, workload: Workload, amounts: Vector, start: Configuration, seed: int, bound: float = 0.0
    ) -> None:
        self._workload = workload
        self._amounts = amounts
        self._start = start
        durations, delays = workload.durations_and_delays(workload.layout.values(amounts))
        is_run = durations[start.sequence] > 0
        # The graph numbers the operations that are run from 0, in the order of the start.
        self._run = start.sequence[is_run]
        self._not_run = start.sequence[~is_run]
        graph = self._graph(durations, delays)

        count = len(self._run)
        most_ranks = max(workload.lot_count, int(workload.steps_along_route.max(initial=0)) + 1)
        near = Neighbourhood(
            path=np.zeros(count, np.uint32),
            chains=np.zeros(count, np.uint32),
            order_tabu_until=np.zeros((2, count, most_ranks), np.int64),
            machine_tabu_until=np.zeros(count, np.int64),
            moves=np.zeros(2, MOVE),
        )
        self.arrays = TabuArrays(graph, near, graph.order.copy(), graph.nodes["machine"][:count].copy())
        self.state = new_state(seed, "bound makespan current", "is_open step tenure restart_at")
        self.state["is_open"] = workload.is_open
        self.state["bound"] = bound
        self.state["makespan"] = np.inf

    def _graph(self, durations: Vector, delays: Vector) -> Graph:
        workload = self._workload
        run = self._run
        count = len(run)
        nodes = np.zeros(count + 1, NODE)
        nodes["duration"][:count] = durations[run]
        nodes["lot"][:count] = workload.lot_of[run]
        nodes["machine"][:count] = np.take(workload.machines_of(self._start.units), run)
        nodes["first_machine"][:count] = workload.first_machines[run]
        nodes["machine_count"][:count] = workload.shop.counts[workload.station_of[run]]
        links = np.zeros((2, count + 1), LINK)
        links["delay"][LOT, :count] = delays[run]
        links["rank"][MACHINE, :count] = workload.lot_of[run]
        links["rank"][LOT, :count] = workload.steps_along_route[run]
        return Graph(
            nodes,
            links,
            order=np.arange(count, dtype=np.uint32),
            first_on_machine=np.zeros(workload.shop.counts.sum(), np.uint32),
            scratch=np.zeros(max(count, workload.lot_count), np.uint32),
        )

    @classmethod
    def example(cls) -> Self:
        workload = example_workload()
        return cls(workload, np.ones(1), Configuration(np.arange(1), visits=workload.visits), seed=0)

    @property
    def has_plan(self) -> bool:
        return bool(self.state["makespan"] < np.inf)

    @property
    def amounts(self) -> Vector:
        return self._amounts

    @property
    def configuration(self) -> Configuration:
        units: Indices | None = None
        if self._start.units is not None:
            units = self._start.units.copy()
            units[self._run] = self.arrays.best_machines - self._workload.first_machines[self._run]
        sequence = np.concatenate([self._not_run, self._run[self.arrays.best_order]])
        return Configuration(sequence, units=units, visits=self._workload.visits)
