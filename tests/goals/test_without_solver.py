"""There is always a plan where a simple one exists, and its gap is true."""

import math
import random
from dataclasses import replace

import pytest

import goalprog
from goalprog.engine.frontiers.sketch import sketch_of
from goalprog.engine.frontiers.snapshot import snapshot_of
from models.bounds.lagrangian import income_line
from models.constructive import quick_plan
from models.plant.domain import Domain
from models.plant.magnitudes import magnitudes_of
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.goals.test_shop_floor import HORIZON, changed, every_floor, richest_within
from tests.reference.checks import assert_real_plan, assert_within_limits, income_on
from tests.reference.shop_floor import FloorModel, floor_shop, real_plant


def simple_floor(seed, shop_type, machines):
    """One in which making nothing is allowed."""
    shop = changed(floor_shop(seed, shop_type, machines), minimum=lambda product: 0)
    return replace(shop, machines=tuple(replace(machine, required=-math.inf) for machine in shop.machines))


def test_five_thousand_products_with_setups_have_a_good_plan_without_any_solver():
    """It used to end in "No plan was found"."""
    shop = real_plant(5000, 2)
    within = 0.25 * (shop.times @ shop.maximums).max()
    plan = richest_within(shop, within, effort=0)
    assert_real_plan(shop, "flow", plan)
    assert plan.makespan <= within and plan.status == "feasible" and plan.gap < 0.1


@every_floor(3)
def test_a_plan_without_a_solver_is_real_and_never_understates_its_gap(shop_type, machines, seed):
    shop, dice = simple_floor(seed, shop_type, machines), random.Random(seed)
    income, makespan = dice.uniform(80, 600), dice.uniform(40, 400)
    plan = goalprog.solve(shop, income=income, makespan=makespan, shop_type=shop_type, effort=0)
    assert_real_plan(shop, shop_type, plan)
    assert plan.status == "feasible"

    model = FloorModel(shop, shop_type, HORIZON)
    least = model.least(model.miss(-model.income, -income) + model.miss(model.makespan, makespan))
    cost = plan.income_shortfall / income + plan.makespan_overrun / makespan
    assert cost - least <= plan.gap * max(1, cost) + 1e-6
    most = FloorModel(shop, shop_type, plan.makespan + 1e-7).most_income()
    assert most - plan.income <= plan.gap * max(abs(plan.income), 1e-3) + 2e-3


@every_floor(3)
def test_a_quick_plan_and_the_priced_limits_lie_on_either_side_of_the_optimum(shop_type, machines, seed):
    shop = simple_floor(seed, shop_type, machines)
    run = run_as(shop, shop_type)
    domain = Domain(run.workload, run.steps, magnitudes_of(shop))
    line = income_line(shop, domain.stated_box(), 300)
    for within in (90, 300):
        most = FloorModel(shop, shop_type, within).most_income()
        assert most <= line.net + line.price_of_time * within + 1e-5
        plan = quick_plan(run, domain, within)
        assert plan is None or (plan.makespan <= within and plan.income <= most + 2e-3)


@every_floor(1)
def test_a_sketched_frontier_can_be_made_and_lacks_no_more_than_its_gap(shop_type, machines, seed):
    shop = simple_floor(seed, shop_type, machines)
    run = run_as(shop, shop_type)
    snapshot = snapshot_of(run, sketch_of(run))
    for corner in snapshot.frontier.supported:
        assert_within_limits(shop, corner.quantities, corner.income)
    for within in (50, 140, 400):
        lack = FloorModel(shop, shop_type, within).most_income() - income_on(snapshot.frontier.curve, within)
        assert -2e-3 <= lack <= snapshot.lack + 2e-3


def test_a_frontier_without_any_time_is_its_sketch():
    frontier = goalprog.frontier(real_plant(60, 3), effort=0)
    assert frontier.status == "feasible" and len(frontier.supported) > 3


def test_a_shop_without_a_simple_plan_still_says_that_the_time_ran_out():
    shop = Shop((Product("Table", 9, (2,), maximum=10),), (Limit("Saw", required=5),))
    with pytest.raises(goalprog.SolverError, match="time allowed"):
        goalprog.frontier(shop, effort=0)
