"""What an own plan's rows mean, what it breaks, and what is said about it."""

import math
import random
from dataclasses import replace

import pytest

from goalprog.engine.baseline.comparison import compare
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan, own_plan_of
from goalprog.engine.baseline.worked import reworked, work_out
from goalprog.engine.search.deadline import counting_effort
from goalprog.presentation.own_plan import own_plan_lines, own_plan_words
from goalprog.presentation.report.questions import _gain
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.orders import Mode, Order
from models.plant.shop import Limit, Product, Shop
from models.shop_types import run_as
from tests.reference.detailed.books import order_book
from tests.reference.detailed.checks import assert_real_plan

HOURS = Units("€", "hour")
SAW = (Limit("Saw"),)
# An hour at the saw earns 10 with shelves, 20 with tables and 5 with stools.
JOINERY = Shop(
    (
        Product("Table", 40, (2,), (5,), maximum=10),
        Product("Shelf", 10, (1,), (1,), maximum=30),
        Product("Stool", 5, (1,), (1,), maximum=30),
    ),
    SAW,
    (Limit("Oak", 80),),
)
BOOK = Shop(
    (Product("Table", 40, (1,), maximum=0), Product("Shelf", 10, (1,), maximum=0)),
    SAW,
    orders=(
        Order("A1", "Table", 4, due=4),
        Order("A2", "Shelf", 6, due=20),
        Order("A3", "Table", 3, due=30, price=50),
        Order("Q1", "Table", 5, price=60, is_firm=False),
    ),
)


def plan_of(*rows):
    return OwnPlan(tuple(OwnLot(*row) for row in rows))


def compared(shop, *rows, shop_type="flow"):
    with counting_effort():
        return compare(run_as(shop, shop_type), plan_of(*rows), 5)


def test_the_gain_the_time_saved_and_the_changes_that_bring_them():
    baseline = compared(JOINERY, ("Table", 5), ("Stool", 10))
    assert baseline.to_dict() == {
        "income": 250,
        "makespan": 20,
        "breaks": [],
        "gain": pytest.approx(150),
        "time_saved": pytest.approx(7.5),
        "other_breaks": [],
        "is_proven": True,
    }
    assert own_plan_lines(baseline, HOURS) == [
        "Your own plan earns €250 in 20 h. "
        "The best plan earns €150 more (60%) in the same time, or the same income 7 h 30 min sooner.",
        "Together, 2 changes bring all €150, with the lots arranged anew:",
        "  Make 5 more Table, 10 in all: +€200",
        "  Make no Stool instead of 10: \u2212€50",
    ]


def test_a_change_that_brings_little_is_left_out():
    baseline = compared(JOINERY, ("Table", 9.9), ("Stool", 20))
    [changes] = own_plan_words(baseline, HOURS).change_lists
    assert changes.heading == "Together, 2 changes bring €100 of the €102, with the lots arranged anew:"
    assert [change for change, _ in changes.changes] == ["Add 20 Shelf", "Make no Stool instead of 20"]


def test_a_plan_that_is_as_good_is_told_so():
    baseline = compared(JOINERY, ("Table", 10), ("Shelf", 5))
    assert own_plan_lines(baseline, HOURS) == ["Your own plan earns €450 in 25 h. No plan does better."]


def test_a_plan_that_breaks_a_limit_is_also_compared_like_for_like():
    shop = replace(JOINERY, resources=(Limit("Oak", 50),))
    baseline = compared(shop, ("Table", 10), ("Shelf", 10), ("Stool", 20))
    # The best plan makes 30 shelves and 4 tables of its oak, and with 80 oak 10 tables.
    assert (baseline.breaks, baseline.gain, baseline.time_saved) == (("Oak",), pytest.approx(460 - 600), None)
    words = own_plan_words(baseline, HOURS)
    assert words.breaks == ["It needs 80 of Oak, and only 50 is available."]
    assert words.verdict == (
        "But it needs 30 more Oak than there is. With that, the best plan earns €100 more (17%) in the same "
        "time. The best plan that keeps every limit earns €140 less."
    )
    assert words.change_lists[-1].heading == "The best plan earns €140 less in all, with these changes:"
    # After a sentence on the report's own plan, "It" would be taken to mean that one.
    assert _gain(baseline._richest, baseline, HOURS).details[:2] == [words.outcome, words.breaks[0]]


def test_a_shortage_is_told_in_the_measure_of_its_resource():
    shop = replace(JOINERY, resources=(Limit("Oak (kg/pc)", 50),))
    words = own_plan_words(compared(shop, ("Table", 10), ("Shelf", 10), ("Stool", 20)), HOURS)
    assert words.verdict.startswith("But it needs 30 kg more Oak than there is.")
    assert words.breaks == ["It needs 80 kg of Oak, and only 50 kg is available."]


def test_every_kind_of_limit_has_a_name():
    table, shelf, stool = JOINERY.products
    shop = Shop(
        (replace(table, step=2), replace(shelf, minimum=8), replace(stool, min_lot=5)),
        (Limit("Saw", available=20),),
        (Limit("Oak", required=70),),
    )
    baseline = compared(shop, ("Table", 11), ("Stool", 2), ("Stool", 6))
    assert baseline.breaks == ("time:Saw", "required:Oak")
    assert baseline.other_breaks == ("max:Table", "step:Table", "min:Shelf", "min lot:Stool", "lots:Stool")
    assert own_plan_words(baseline, HOURS).verdict == "It breaks the plant's limits, as every plan does."


@pytest.mark.parametrize(
    ("tables", "income", "other_breaks"),
    [
        (7, 370, ()),
        (12, 670, ()),
        (9, 450, ("max:Table",)),
        (4, 220, ("order:A3",)),
        (5, 270, ("order:A3",)),
    ],
)
def test_a_product_s_amount_serves_firm_orders_and_then_quotes(tables, income, other_breaks):
    baseline = compared(BOOK, ("Table", tables), ("Shelf", 6))
    assert (baseline.income, baseline.makespan, baseline.other_breaks) == (income, tables + 6, other_breaks)


def test_a_sequence_that_misses_a_promise_is_mended():
    baseline = compared(BOOK, ("A2", 6, 1), ("A1", 4, 2), ("A3", 3, 3))
    assert (baseline.other_breaks, baseline.gain) == (("due:A1",), 0)
    words = own_plan_words(baseline, HOURS)
    assert words.verdict == "Unlike it, the best plan keeps every promise, and does as well otherwise."
    assert words.breaks == ["Order A1 is 6 h late: it is due within 4 h."]
    [[_, [(change, brings)]]] = words.change_lists
    assert change.startswith("Begin the lots in the order A1, ")
    assert brings == "6 h less late"


def test_a_plan_that_leaves_out_a_firm_order_has_no_gain():
    baseline = compared(BOOK, ("Table", 7))
    assert (baseline.gain, baseline.other_breaks) == (None, ("order:A2",))
    assert own_plan_words(baseline, HOURS).verdict == (
        "Unlike it, the best plan makes every firm order, but takes 6 h longer, and earns €60 more."
    )


def test_another_machine_and_dates_in_a_plant_without_prices():
    routing = ((Mode(0, 1), Mode(1, 1)),)
    shop = Shop(
        tuple(Product(name, 0, (0, 0), maximum=0, routing=routing) for name in "AB"),
        (Limit("Line 1"), Limit("Line 2")),
        orders=(Order("O1", "A", 8), Order("O2", "B", 3)),
    )
    baseline = compared(shop, ("A", 8, None, "Line 1"), ("B", 3, None, "Line 1"), shop_type="job")
    units = replace(HOURS.with_dates("2027-01-04 08:00", "Mon-Fri 08:00-16:00", ()), has_money=False)
    words = own_plan_words(baseline, units)
    assert words.outcome == "Your own plan finishes by Tue 5 Jan 11:00."
    assert words.verdict == "The best plan finishes 3 h sooner in working time, by Mon 4 Jan 16:00."
    [[_, [(change, brings)]]] = words.change_lists
    assert ("to Line 2" in change, brings) == (True, "3 h sooner")


def test_a_plant_without_machines_has_only_a_gain():
    shop = Shop(tuple(replace(product, times=()) for product in JOINERY.products), (), JOINERY.resources)
    baseline = compared(shop, ("Table", 10), ("Stool", 30))
    assert (baseline.makespan, baseline.gain) == (0, pytest.approx(150))
    assert own_plan_lines(baseline, replace(HOURS, has_times=False))[:2] == [
        "Your own plan earns €550. The best plan earns €150 more (27%).",
        "Together, 2 changes bring all €150:",
    ]


@pytest.mark.parametrize(
    ("row", "message"), [(("Bench", 1), "makes Bench, which"), (("Table", 1, None, "Mill"), "Table on Mill")]
)
def test_something_that_the_plant_has_lost_gets_a_message(row, message):
    with pytest.raises(InputError, match=message):
        compared(JOINERY, row)


def test_a_large_plan_keeps_its_instructions_is_repeatable_and_says_that_it_is_unproven():
    shop = order_book(16)
    dice = random.Random(0)
    rows = [(order.name, order.quantity, dice.randint(1, 4)) for order in shop.orders]

    def worked_out():
        with counting_effort():
            return work_out(run_as(shop, "job"), plan_of(*rows), 0.2)

    worked = worked_out()
    assert not worked.is_proven
    assert_real_plan(shop, "job", worked.plan)
    assert worked.plan.schedule == worked_out().plan.schedule
    turns = {name: turn for name, _, turn in rows}
    last_turns = {}
    for run in sorted(worked.plan.schedule, key=lambda run: run.start):
        assert turns[run.lot] >= last_turns.get((run.machine, run.unit), -math.inf)
        last_turns[run.machine, run.unit] = turns[run.lot]


def test_a_better_arrangement_of_what_is_left_open_is_no_gain():
    run = run_as(BOOK, "flow")
    late = work_out(run, plan_of(("A2", 6, 1), ("A1", 4, 2), ("A3", 3, 3)), 1)
    on_time = late.rearrangements[0].plan
    assert reworked(run, replace(late, is_proven=False), [on_time]) is None
    left_open = replace(late, is_proven=False, own_plan=plan_of(("Shelf", 6), ("Table", 7)))
    assert reworked(run, left_open, [on_time]).breaks == ()


def test_a_schedule_whose_route_has_changed_keeps_its_sequence():
    plan = work_out(run_as(BOOK, "flow"), plan_of(("A2", 6, 1), ("A1", 4, 2), ("A3", 3, 3)), 1).plan
    products = tuple(replace(product, times=(1, 1)) for product in BOOK.products)
    longer = replace(BOOK, products=products, machines=(*SAW, Limit("Paint")))
    assert work_out(run_as(longer, "flow"), own_plan_of(plan), 1).plan.makespan == 6 + 6 + 4 + 3
