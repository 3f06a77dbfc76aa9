"""The timing function in Python, its compiled twin, and lots that no shop table can describe."""

import random

import numpy as np
import pytest

from models.kernels import loading
from models.kernels.annealing import MAKESPAN, Aim, Annealing
from models.kernels.annealing_moves import RANGE
from models.kernels.iterated_greedy import IteratedGreedy
from models.kernels.tabu_search import TabuSearch
from models.plant.configuration import Configuration
from models.plant.lots import Lot, Operation
from models.plant.orders import Mode
from models.plant.shop import Limit, Product, Shop
from models.plant.workload import Workload
from models.scheduling.dispatching import with_machines
from models.scheduling.network import Network, PartialNetwork
from tests.conftest import seeds


def workload_of(routes, counts=(1, 1), transfers=None, **options):
    """A route is a list of steps, and a step a list of its modes. All lots are of one product."""
    machines = tuple(Limit(f"M{number}", count=count) for number, count in enumerate(counts))
    shop = Shop((Product("Part", 1, (1,) * len(counts), setup_cost=1),), machines)
    numbers = iter(range(1000))
    lots = []
    for lot, route in enumerate(routes):
        operations = tuple(Operation(next(numbers), lot, tuple(modes)) for modes in route)
        lots.append(Lot(lot, 0, operations, transfers[lot] if transfers else 0))
    return Workload(shop, lots, **options)


def times_of(workload, amounts, order, units=None):
    lengths = workload.lengths(workload.layout.values(np.array(amounts, dtype=float)))
    network = Network(workload, list(order), units)
    return network.times(lengths).starts[:-1], network.makespan(lengths)


def test_two_lots_of_one_product_and_a_route_that_returns():
    there_and_back = [[Mode(0, 1, setup=2)], [Mode(1, 3, wait=4)], [Mode(0, 2)]]
    workload = workload_of([there_and_back, there_and_back])
    # The first lot runs 0-7, 7-22, rests until 26, and runs 26-36. The second, of 1 unit, fits in between.
    assert times_of(workload, [5, 1], [0, 3, 1, 4, 2, 5]) == ([0, 7, 26, 7, 22, 36], 38)


def test_an_operation_runs_in_the_mode_that_is_chosen():
    routes = [[[Mode(0, 2)]], [[Mode(0, 1), Mode(1, 3)]]]
    assert times_of(workload_of(routes), [4, 4], [0, 1]) == ([0, 8], 12)
    assert times_of(workload_of(routes, chosen_modes=[0, 1]), [4, 3], [0, 1]) == ([0, 0], 9)


def random_workload(seed, has_stations, returns=True):
    dice = random.Random(seed)
    counts = [dice.randint(1, 3) if has_stations else 1 for _ in range(4)]

    def route():
        stations = [dice.randrange(4) for _ in range(dice.randint(1, 5))]
        return [
            [Mode(station, dice.randint(1, 9), dice.choice([0, 5]), dice.choice([0, 0, 12]))]
            for station in (stations if returns else dict.fromkeys(stations))
        ]

    transfers = [dice.choice([0, 0, 2]) for _ in range(6)]
    workload = workload_of(
        [route() for _ in range(6)], counts, transfers, is_open=has_stations and seed % 3 == 0
    )
    return workload, np.array([dice.uniform(1, 9) for _ in range(6)]), dice


def shuffled_operations(workload, dice):
    remaining = [iter(route) for route in workload.routes]
    return np.array(
        [next(remaining[lot]) for lot in dice.sample(workload.lot_numbers, workload.operation_count)]
    )


def after_work(search, work):
    pytest.importorskip("numba")
    assert loading.is_ready(type(search), may_wait=True)
    search.state["work"] = work
    loading.run(search)
    return search


def annealed(workload, amounts, start):
    ranges = np.zeros(workload.lot_count, RANGE)
    ranges[:] = (0, 20, 0.5, 0, 10)
    # Its limits read the shop by product, and the timing does not.
    return after_work(Annealing(workload, amounts, start, 1, ranges, Aim(1e6), heat=20), 3e4)


@seeds(12)
def test_the_compiled_list_has_the_times_that_python_gives_it(seed):
    workload, amounts, dice = random_workload(seed, has_stations=True)
    search = annealed(
        workload, amounts, with_machines(workload, amounts, shuffled_operations(workload, dice))
    )
    schedule = search.arrays.schedule
    amounts = schedule.lots["amount"].copy()
    order = schedule.order[: search.state["order_length"]].astype(np.intp)
    _, makespan = times_of(workload, amounts, order, with_machines(workload, amounts, order).units)
    assert search.arrays.limits["total"][MAKESPAN] * 1e6 == pytest.approx(makespan, rel=1e-12)


@seeds(12)
def test_heads_and_tails_stay_true_through_thousands_of_moves(seed):
    workload, amounts, _ = random_workload(seed, has_stations=False)
    search = annealed(workload, amounts, Configuration(np.arange(6)))
    schedule = search.arrays.schedule
    order = workload.operations_of(schedule.order[: search.state["order_length"]].tolist())
    _, makespan = times_of(workload, schedule.lots["amount"], order)
    assert search.arrays.limits["total"][MAKESPAN] * 1e6 == pytest.approx(makespan, rel=1e-12)


@seeds(12)
def test_the_compiled_sequencers_claim_the_makespan_that_python_gives_their_order(seed):
    workload, amounts, dice = random_workload(seed, has_stations=True)
    start = with_machines(workload, amounts, shuffled_operations(workload, dice))
    tabu = after_work(TabuSearch(workload, amounts, start, seed), 2e4)
    found = tabu.configuration
    assert tabu.state["makespan"] == pytest.approx(
        times_of(workload, amounts, found.sequence, found.units)[1]
    )

    workload, amounts, _ = random_workload(seed, has_stations=False, returns=False)
    greedy = after_work(IteratedGreedy(workload, amounts, Configuration(np.arange(6)), seed), 2e4)
    order = workload.operations_of(greedy.configuration.sequence.tolist())
    assert greedy.state["makespan"] == pytest.approx(times_of(workload, amounts, order)[1])


@seeds(12)
def test_a_partial_network_with_every_arc_is_the_whole_one_from_both_ends(seed):
    workload, amounts, dice = random_workload(seed, has_stations=True, returns=False)
    configuration = with_machines(workload, amounts, shuffled_operations(workload, dice))
    network = Network(workload, configuration.sequence.tolist(), configuration.units)
    lengths = workload.lengths(workload.layout.values(amounts))
    whole = network.timing(lengths)
    partial = PartialNetwork(workload, [arc for arc in network.arcs() if arc[1] >= 0]).timing(lengths)
    assert whole.makespan == pytest.approx(network.makespan(lengths))
    assert (partial.starts, partial.tails) == (pytest.approx(whole.starts), pytest.approx(whole.tails))
