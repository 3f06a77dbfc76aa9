"""The checks of a plan. Each case passes at the edge of one rule, and is refused just beyond it."""

from dataclasses import replace

import numpy as np
import pytest

from models.checks import check_amounts, check_schedule
from models.detailed.plant import DetailedPlant, detailed_plant
from models.detailed.underway import Underway
from models.detailed_checks import check_detailed
from models.errors import SolverError
from models.plan import ScheduledOperation
from models.plant.orders import Changeover, Order
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as

SAW_AND_MILL = Limit("Saw"), Limit("Mill")
DOOR = Product("Door", 50, (2, 1))
SHELF = Product("Shelf", 9, (1, 0))


def doors(machine, start, **fields):
    """Four doors take 8 on the saw and 4 on the mill."""
    step, length = {"Saw": (1, 8), "Mill": (2, 4)}[machine]
    run = ScheduledOperation("Door", machine, start, start + length, lot="Door", amount=4, step=step)
    return replace(run, **fields)


def shelves(start, lot="Shelf", **fields):
    return ScheduledOperation("Shelf", "Saw", start, start + 2, lot=lot, amount=2, **fields)


def check_plain(door, shop_type, schedule):
    check_schedule(run_as(Shop((door,), SAW_AND_MILL), shop_type), np.array([4.0]), schedule)


def check(shop, schedule, underway=None):
    plant = DetailedPlant(shop, "job", False, underway) if underway else detailed_plant(shop, "job", False)
    made = {
        name: sum(run.amount for run in schedule if (run.product, run.step) == (name, 1))
        for name in shop.names
    }
    check_detailed(plant, made, schedule)


def refused(fault):
    return pytest.raises(SolverError, match=fault)


def test_a_lot_is_nothing_or_at_least_the_minimum_lot():
    shop_type = run_as(Shop((replace(DOOR, min_lot=4),), SAW_AND_MILL), "flow")
    check_amounts(shop_type, np.array([0.0]))
    check_amounts(shop_type, np.array([4.0]))
    with refused("limit on Door"):
        check_amounts(shop_type, np.array([3.9]))


def test_a_station_of_one_has_no_second_machine():
    check_plain(DOOR, "flow", [doors("Saw", 0), doors("Mill", 8)])
    with refused("not there"):
        check_plain(DOOR, "flow", [doors("Saw", 0), doors("Mill", 8, unit=2)])


@pytest.mark.parametrize("shop_type", ["flow", "open"])
def test_a_lot_rests_before_its_next_step(shop_type):
    door = replace(DOOR, waits=(3, 0))
    check_plain(door, shop_type, [doors("Saw", 0), doors("Mill", 11)])
    with refused("overlapping|before it has arrived"):
        check_plain(door, shop_type, [doors("Saw", 0), doors("Mill", 10.9)])


def test_a_quicker_machine_waits_for_the_last_batch():
    door = replace(DOOR, transfer=1)
    check_plain(door, "flow", [doors("Saw", 0), doors("Mill", 5)])
    with refused("before it has arrived"):
        check_plain(door, "flow", [doors("Saw", 0), doors("Mill", 4.9)])


def test_a_set_up_waits_for_the_first_batch():
    shop = Shop((replace(DOOR, transfer=1, setups=(0, 5)),), SAW_AND_MILL)
    check(shop, [doors("Saw", 0), doors("Mill", 2, setup=5, end=11)])
    with refused("before it has arrived"):
        check(shop, [doors("Saw", 0), doors("Mill", 1.9, setup=5, end=10.9)])


def test_what_has_begun_stays_and_new_work_is_not_in_the_past():
    shop = Shop((DOOR,), SAW_AND_MILL)
    underway = Underway(now=10, settled=(doors("Saw", 0),))
    check(shop, [doors("Saw", 0), doors("Mill", 10)], underway)
    with refused("changes what has begun"):
        check(shop, [doors("Saw", 10), doors("Mill", 18)], underway)
    with refused("in the past"):
        check(shop, [doors("Saw", 0), doors("Mill", 9.9)], underway)


def test_a_firm_order_is_made_and_not_before_its_release():
    shop = Shop((SHELF,), SAW_AND_MILL, orders=(Order("A1", "Shelf", 2, release=5),))
    check(shop, [shelves(5, "A1")])
    with refused("before its release"):
        check(shop, [shelves(4.9, "A1")])
    with refused("does not make A1"):
        check(shop, [])


def test_a_changeover_needs_room_between_two_lots():
    shop = Shop((DOOR, SHELF), SAW_AND_MILL, changeovers=(Changeover("Door", "Shelf", 3),))
    first = [doors("Saw", 0), doors("Mill", 8)]
    check(shop, [*first, shelves(11, changeover=3)])
    with refused("overlapping"):
        check(shop, [*first, shelves(10.9, changeover=3)])


def test_a_machines_hours_hold_for_all_its_lots_together():
    shop = Shop((replace(SHELF, lots=2),), (Limit("Saw", 3.9), Limit("Mill")))
    check(shop, [shelves(0)])
    with refused("limit on Saw"):
        check(shop, [shelves(0), shelves(2, "Shelf #2")])


def test_a_product_has_no_more_lots_than_it_may():
    shop = Shop((replace(SHELF, lots=2),), SAW_AND_MILL)
    check(shop, [shelves(0), shelves(2, "Shelf #2")])
    with refused("limit on Shelf"):
        check(shop, [shelves(0), shelves(2, "Shelf #2"), shelves(4, "Shelf #3")])
