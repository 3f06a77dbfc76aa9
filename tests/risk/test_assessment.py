"""The figures of a plan's runs, against closed forms."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

import goalprog
from goalprog.engine.risk.assessment import assess, runs_for
from goalprog.engine.risk.luck import Luck
from models.plant.orders import Order
from models.plant.shop import Limit, Product, Shop
from tests.reference.detailed.clock import Diary, clocked, never_closed
from tests.reference.detailed.progress import going_on

SPREAD = 0.2
VARIANCE = math.log(1 + SPREAD**2)
LOG_OF_MULTIPLE = NormalDist(-VARIANCE / 2, math.sqrt(VARIANCE))
SAW_AND_LATHE = (Limit("Saw"), Limit("Lathe"))


def chance_within(time, planned):
    return LOG_OF_MULTIPLE.cdf(math.log(time / planned))


def ten_of(name, *times, **cells):
    return Product(name, 1, times, minimum=10, maximum=10, **cells)


def quickest(shop):
    return goalprog.solve(shop, income="max", makespan="min", shop_type="job", effort=0.1)


def test_luck_has_the_stated_mean_and_spread_and_is_independent():
    luck = Luck(SPREAD, 10_000)
    rows = [luck.multiples("A", 1), luck.multiples("A", 2), luck.multiples("B", 1)]
    rows.append(luck._replace(purpose="search").multiples("A", 1))
    assert np.mean(rows, axis=1) == pytest.approx(1, abs=0.007)
    assert np.std(rows, axis=1) == pytest.approx(SPREAD, abs=0.007)
    assert np.corrcoef(rows) == pytest.approx(np.eye(4), abs=0.035)


def test_one_operation_is_lognormal_with_its_setup_but_without_its_wait():
    shop = Shop((ten_of("A", 8, setups=(20,), waits=(50,)),), (Limit("Saw"),))
    risk = assess(shop, "job", quickest(shop), SPREAD).risk(160)
    assert risk.runs == 10_000
    assert risk.on_time == pytest.approx(chance_within(110, 100), abs=0.012)
    percentiles = [50 + 100 * math.exp(LOG_OF_MULTIPLE.inv_cdf(share)) for share in (0.5, 0.8, 0.95)]
    assert [risk.p50, risk.p80, risk.p95] == pytest.approx(percentiles, rel=0.008)


def test_two_machines_must_both_be_done_and_the_busier_decides_more_often():
    shop = Shop((ten_of("A", 10, 0), ten_of("B", 0, 9)), SAW_AND_LATHE)
    assessment = assess(shop, "job", quickest(shop), SPREAD)
    both = chance_within(110, 100) * chance_within(110, 90)
    assert assessment.chance_within(110) == pytest.approx(both, abs=0.012)
    saw_is_last = NormalDist(0, math.sqrt(2 * VARIANCE)).cdf(math.log(100 / 90))
    assert [(operation.lot, share) for operation, share in assessment.deciding] == [
        ("A", pytest.approx(saw_is_last, abs=0.012)),
        ("B", pytest.approx(1 - saw_is_last, abs=0.012)),
    ]


def test_work_before_a_late_release_never_decides_and_each_order_has_its_chance():
    products = (Product("A", 1, (10, 5), maximum=0), Product("B", 1, (10, 0), maximum=0))
    orders = (Order("Late", "A", 10, release=1000), Order("Early", "B", 10, due=115))
    shop = Shop(products, SAW_AND_LATHE, orders=orders)
    assessment = assess(shop, "job", quickest(shop), SPREAD)
    assert [(run.lot, run.machine, share) for run, share in assessment.deciding] == [
        ("Late", "Saw", 1),
        ("Late", "Lathe", 1),
    ]
    assert assessment.order_chances == {"Early": pytest.approx(chance_within(115, 100), abs=0.012)}


def test_two_plans_meet_the_same_luck():
    small = Shop((ten_of("A", 10, 0),), SAW_AND_LATHE)
    large = Shop((ten_of("Other", 0, 0.01), ten_of("A", 20, 0)), SAW_AND_LATHE)
    one, other = (assess(shop, "job", quickest(shop), SPREAD).makespans for shop in (small, large))
    assert other == pytest.approx(2 * one)


def test_work_that_slips_into_downtime_waits_for_its_end():
    always = Diary([(0, 1e12)])
    shop = clocked(
        Shop((ten_of("A", 10),), (Limit("Saw"),)), "job", always, [[always.without(110, 500)]], False
    ).shop
    assessment = assess(shop, "job", quickest(shop), SPREAD)
    assert assessment.chance_within(500) == assessment.chance_within(110)
    assert assessment.kept_in(0.95) == pytest.approx(
        390 + 100 * math.exp(LOG_OF_MULTIPLE.inv_cdf(0.95)), rel=0.003
    )


def test_after_an_update_only_what_is_left_varies():
    plant = never_closed(Shop((ten_of("A", 10, 10),), SAW_AND_LATHE), "job")
    shop = going_on(plant, quickest(plant.shop), 160).shop
    assessment = assess(shop, "job", quickest(shop), SPREAD)
    assert assessment.chance_within(205) == pytest.approx(chance_within(45, 40), abs=0.012)
    assert [operation.machine for operation, _ in assessment.deciding] == ["Lathe"]


def test_a_machine_that_is_under_way_cannot_end_before_its_last_batch():
    plant = never_closed(Shop((ten_of("A", 10, 10, transfer=1),), SAW_AND_LATHE), "job")
    shop = going_on(plant, quickest(plant.shop), 50).shop
    both = chance_within(55, 50) * chance_within(65, 60)
    assert assess(shop, "job", quickest(shop), SPREAD).chance_within(115) == pytest.approx(both, abs=0.012)


def test_a_plan_that_makes_nothing_is_always_on_time():
    shop = Shop((replace(ten_of("A", 10), income=-1, minimum=0),), (Limit("Saw"),))
    assessment = assess(shop, "job", quickest(shop), SPREAD)
    assert (assessment.risk(0).on_time, assessment.risk(None).on_time, assessment.deciding) == (1, None, ())


def test_a_large_plan_has_fewer_runs():
    assert list(map(runs_for, (0, 500, 501, 2500, 20_000))) == [10_000, 10_000, 5000, 2000, 1000]
