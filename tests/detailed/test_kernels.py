"""The compiled searches of a detailed plant, each by itself."""

import itertools
import math
import random
from dataclasses import replace

import pytest

import goalprog
from goalprog.engine.search.detailed import quote_fitting
from models.detailed.arranging import first_arrangement
from models.detailed.extent import scale_of
from models.detailed.plant import detailed_plant
from models.detailed.ranks import FIRST_RANKS, QUICKEST, RICHEST, Stage, within
from models.detailed_checks import check_detailed
from models.detailed_plans import as_candidate, detailed_schedule
from models.errors import SolverError
from models.kernels import interpreting, loading
from models.kernels.detailed.cooling import Aim, Cooling, Dispatching
from models.kernels.detailed.enumeration import Enumeration
from models.kernels.detailed.iterated_greedy import GreedyWithChangeovers
from models.kernels.detailed.tabu_search import FlexibleTabuSearch
from models.kernels.detailed.timed import timed
from models.plant.orders import Changeover, Mode, Order
from models.plant.shop import Limit, Product, Shop
from tests.conftest import seeds
from tests.detailed.cases import every_shop_type
from tests.reference.detailed.books import order_book
from tests.reference.detailed.brute_force import every_outcome
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.plants import Size, mixed_plant


def run(search, work, runner=loading):
    pytest.importorskip("numba")
    assert loading.is_ready(type(search), may_wait=True)
    search.state["work"] = work
    search.state["pace"] = 1 / work
    runner.run(search)
    return timed(search.plant, search.found()[0])


def firm_plant(seed, shop_type, lots, steps):
    """Return one unit of each of some products, with changeovers, and in a job shop with alternatives."""
    dice = random.Random(seed)

    def modes(step):
        stations = dice.sample(range(steps), dice.randint(1, 2)) if shop_type == "job" else [step]
        return tuple(
            Mode(at, dice.randint(1, 30), dice.randint(0, 5), dice.choice([0, 0, 7])) for at in stations
        )

    names = [f"P{number}" for number in range(lots)]
    fixed = {"minimum": 1, "maximum": 1, "step": 1}
    products = [
        Product(name, 1, (0,) * steps, **fixed, routing=tuple(map(modes, range(steps)))) for name in names
    ]
    machines = [Limit(f"M{number}", set_for=dice.choice(["", *names])) for number in range(steps)]
    changeovers = [
        Changeover(one, other, dice.randint(0, 20), machine.name)
        for machine in machines
        for one, other in itertools.permutations(names, 2)
    ]
    return Shop(tuple(products), tuple(machines), changeovers=tuple(changeovers))


def sequencer(kind, shop, shop_type):
    plant = detailed_plant(shop, shop_type, False)
    assert kind.suits(plant)
    return kind(plant, timed(plant, first_arrangement(plant)), 0.0, seed=1)


def cooling(shop, shop_type):
    plant = detailed_plant(shop, shop_type, False)
    start = timed(plant, first_arrangement(plant))
    ranks = (*FIRST_RANKS, within(1.5 * start.makespan), RICHEST)
    return Cooling(
        plant, start, Aim(ranks, 3, -math.inf, scale_of(plant, start.makespan)), 1.0, 1, Dispatching(0.2)
    )


@seeds(4)
@pytest.mark.parametrize(
    ("kind", "shop_type", "lots", "steps"),
    [(FlexibleTabuSearch, "job", 3, 2), (GreedyWithChangeovers, "flow", 6, 3)],
)
def test_a_search_for_the_makespan_finds_the_shortest(kind, shop_type, lots, steps, seed):
    shop = firm_plant(seed, shop_type, lots, steps)
    search = sequencer(kind, shop, shop_type)
    shortest = min(outcome.makespan for outcome in every_outcome(shop, shop_type))
    assert run(search, 3_000_000).makespan == search.state["best"] == shortest


@pytest.mark.parametrize(
    ("kind", "shop_type"), [(FlexibleTabuSearch, "job"), (GreedyWithChangeovers, "flow")]
)
def test_a_search_for_the_makespan_is_the_same_in_python(kind, shop_type):
    shop = firm_plant(0, shop_type, 8, 4)
    compiled, plain = (
        run(sequencer(kind, shop, shop_type), 40_000, runner) for runner in (loading, interpreting)
    )
    assert compiled.arrangement.sequence.tolist() == plain.arrangement.sequence.tolist()


@every_shop_type(2)
def test_the_annealing_is_the_same_in_python_and_knows_its_plan(shop_type, seed):
    """Python also checks every index, which machine code does not."""
    shop = mixed_plant(seed, shop_type, Size(5, 3, 8), is_divisible=bool(seed % 2))
    searches = [cooling(shop, shop_type) for _ in range(2)]
    compiled, plain = run(searches[0], 60_000), run(searches[1], 60_000, interpreting)
    assert compiled.figures == pytest.approx(plain.figures)
    assert searches[0].arrays.judge.ranks["held"][-1] == pytest.approx(-compiled.income)


def test_the_listing_is_the_same_in_python_however_often_it_is_paused():
    plant = detailed_plant(firm_plant(3, "job", 3, 2), "job", False)
    stage = Stage((*FIRST_RANKS, QUICKEST), (0.0, 0.0, 1000.0))
    whole, paused = (Enumeration(plant, stage, scale_of(plant, 100).figures, 1000.0) for _ in range(2))
    shortest = run(whole, 10**9).makespan
    while not paused.state["is_done"]:
        paused.state["work"] = 500
        interpreting.run(paused)
    assert whole.state["is_done"] and paused.least_cost == whole.least_cost == shortest


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"start": -1}, "before it has arrived|overlapping|wrong time"),
        ({"start": -1, "end": -1}, "before it has arrived|overlapping"),
        ({"changeover": 1}, "wrong time"),
        ({"setup": 1}, "wrong time"),
        ({"unit": 1}, "cannot take it"),
    ],
)
def test_the_check_refuses_a_schedule_with_a_slip(change, fault):
    plant = detailed_plant(firm_plant(0, "flow", 4, 3), "flow", False)
    plan = timed(plant, first_arrangement(plant))
    quantities = dict(zip(plant.shop.names, as_candidate(plant, plan).amounts, strict=True))
    *others, last = detailed_schedule(plant, plan)
    check_detailed(plant, quantities, [*others, last])
    slipped = type(last)(**vars(last) | {name: getattr(last, name) + by for name, by in change.items()})
    with pytest.raises(SolverError, match=fault):
        check_detailed(plant, quantities, [*others, slipped])


@seeds(3)
def test_tabu_search_keeps_promises_that_some_schedule_just_keeps(seed):
    shop = firm_plant(seed, "job", 6, 3)
    ready = run(sequencer(FlexibleTabuSearch, shop, "job"), 20_000).ready
    orders = tuple(Order(f"For {name}", name, 1, due) for name, due in zip(shop.names, ready, strict=True))
    products = tuple(replace(product, minimum=0, maximum=0) for product in shop.products)
    search = sequencer(FlexibleTabuSearch, replace(shop, products=products, orders=orders), "job")
    assert timed(search.plant, search.found()[0]).lateness > 0
    search.aim_at(ready.tolist())
    assert run(search, 50_000_000).lateness == 0 and search.state["is_done"]


def test_fitting_takes_more_quotes_than_annealing_alone(monkeypatch):
    shop = order_book(150, has_setups=True, quote_share=0.5)
    question = {"income": "max", "makespan": 1e6, "shop_type": "job", "effort": 0.6}
    fitted = goalprog.solve(shop, **question)
    assert_real_plan(shop, "job", fitted)
    monkeypatch.setattr(quote_fitting, "FEWEST_OPERATIONS", math.inf)
    annealed = goalprog.solve(shop, **question)
    assert fitted.lateness == annealed.lateness == 0 and fitted.income > 1.02 * annealed.income
