"""The timing function as Python, one rule at a time, on plans that are small enough to time on paper."""

from dataclasses import replace

import numpy as np
import pytest

from models.detailed.plant import Arrangement, DetailedPlant, detailed_plant
from models.detailed.underway import MachineUnderway, Underway
from models.kernels.detailed.timed import floor_with, layout_as_lists, timed
from models.kernels.detailed.timing import append, hold, soonest_option
from models.plant.earlier_plan import EarlierPlan
from models.plant.hours import ALWAYS_OPEN, Hours
from models.plant.orders import Changeover, Mode, Order
from models.plant.shop import Limit, Product, Shop
from models.plant.timetable import Timetable

SAW, MILL = 0, 1
MACHINES = Limit("Saw"), Limit("Mill")
AMOUNT = 4
CLOSED_FROM_8_TO_20 = Hours.of([(0, 8), (20, np.inf)])


def product(name, *steps, **fields):
    return Product(name, 1, (0, 0), maximum=0, routing=tuple((mode,) for mode in steps), **fields)


def shop_of(*products, **fields):
    """Each product has one order."""
    orders = tuple(Order(f"{product.name} 1", product.name, AMOUNT) for product in products)
    return Shop(products, MACHINES, orders=orders, **fields)


def starts(shop):
    """Time the operations in the order of their numbers."""
    plant = detailed_plant(shop, "job", False)
    options = np.array([operation.options[0] for operation in plant.operations])
    amounts = np.full(len(plant.lots), float(AMOUNT))
    return timed(plant, Arrangement(amounts, np.arange(len(options)), options)).starts.tolist()


def empty(plant):
    layout = layout_as_lists(plant)
    return layout, floor_with(layout, plant, [AMOUNT] * len(plant.lots))


@pytest.mark.parametrize(
    "timetable", [None, Timetable(ALWAYS_OPEN, ((Hours.of([(0, 50), (60, np.inf)]),), (ALWAYS_OPEN,)))]
)
@pytest.mark.parametrize(
    ("mill", "start"),
    [(Mode(MILL, 3), 2), (Mode(MILL, 1), 5), (Mode(MILL, 1, setup=2), 3)],
    ids=["slower", "quicker", "quicker with a set-up"],
)
def test_a_machine_begins_with_the_first_batch_and_never_runs_out(mill, start, timetable):
    door = product("Door", Mode(SAW, 2), mill, transfer=1)
    assert starts(shop_of(door, timetable=timetable)) == pytest.approx([0, start])


def test_two_products_of_one_family_need_its_own_changeover():
    doors = [product(name, Mode(SAW, 2), family="Doors") for name in ("Oak", "Ash")]
    assert starts(shop_of(*doors, changeovers=(Changeover("Doors", "Doors", 3),))) == [0, 11]


def test_another_step_of_the_same_product_needs_its_set_up():
    door = product("Door", Mode(SAW, 2), Mode(SAW, 1, setup=5), Mode(MILL, 1))
    assert starts(shop_of(door)) == [0, 8, 17]


def test_a_wait_by_the_clock_begins_before_the_night():
    timetable = Timetable(CLOSED_FROM_8_TO_20, ((CLOSED_FROM_8_TO_20,), (CLOSED_FROM_8_TO_20,)))
    door = product("Door", Mode(SAW, 2, wait=15), Mode(MILL, 1))
    assert starts(shop_of(door, timetable=timetable)) == [0, 11]


def test_a_held_operation_waits():
    layout, floor = empty(detailed_plant(shop_of(product("Door", Mode(SAW, 2))), "job", False))
    hold(layout, floor, 0, 0, not_before=7)
    append(layout, floor, 0, 0, 0)
    assert floor.runs[0].start == 7


@pytest.mark.parametrize(("planned_next", "start"), [(1, 20), (None, 23)])
def test_only_a_planned_changeover_may_have_begun_before_now(planned_next, start):
    products = product("Door", Mode(SAW, 2)), product("Shelf", Mode(SAW, 1))
    shop = shop_of(*products, changeovers=(Changeover("Door", "Shelf", 3),), earlier=EarlierPlan((), now=20))
    saw = MachineUnderway(free=8, work=8, last=0, next=planned_next)
    layout, floor = empty(DetailedPlant(shop, "job", False, Underway(now=20, machines={SAW: saw})))
    append(layout, floor, 1, 1, 0)
    assert floor.runs[1].start == start
    assert floor.machines[SAW].work == 8 + 3 + AMOUNT


@pytest.mark.parametrize(("wait", "station"), [(3, SAW), (5, MILL)])
def test_the_soonest_machine_is_the_one_after_which_the_lot_is_ready_first(wait, station):
    door = replace(product("Door"), routing=((Mode(SAW, 1, wait=wait), Mode(MILL, 2)),))
    plant = detailed_plant(shop_of(door), "job", False)
    assert plant.options[soonest_option(*empty(plant), 0, 0.0)].mode.station == station
