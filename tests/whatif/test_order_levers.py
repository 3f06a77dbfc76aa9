import json
import math
import random
from dataclasses import replace
from datetime import datetime
from itertools import product as every

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.targets import Targets
from goalprog.presentation.comparison import input_differences
from goalprog.project import Change, Project
from goalprog.saving.from_document import project_from
from goalprog.saving.to_document import document_of
from goalprog.tables.from_shop import draft_of
from goalprog.tables.units import Units
from goalprog.whatif.changes import SATURDAY, changed, dropping, words_for
from goalprog.whatif.levers import Lever, levers_of, number_for, parse_lever
from goalprog.whatif.sweeps import evenly
from models.errors import InputError
from models.plant.orders import ANY, Changeover, Order
from tests.presentation.order_book import SHOP
from tests.reference.detailed.rules import changeover_time
from tests.whatif.test_levers import PROJECT as PLAIN

PROJECT = Project("Paint", draft_of(SHOP), Units("€", "minute"), "job", targets=Targets(300.0, 200.0))
# From Monday 4 January, for eight hours a day.
WEEK = Calendar(datetime(2027, 1, 4, 8), "Mon-Fri 08:00-16:00")
DATED = replace(PROJECT, units=Units("€", "minute", WEEK))
A1, A2, Q1, Q2 = SHOP.orders


def varied(text, value, project=PROJECT):
    return parse_lever(text, project).set(project, value).shop


@pytest.mark.parametrize("lever", levers_of(PROJECT), ids=str)
def test_a_lever_at_its_present_value_changes_nothing(lever):
    assert parse_lever(str(lever), PROJECT) == lever
    if math.isfinite(now := lever.value(PROJECT)):
        assert lever.set(PROJECT, now).shop == SHOP


def test_a_plant_without_orders_or_changeovers_has_none_of_their_levers():
    assert not [lever for lever in levers_of(PLAIN) if lever.is_on_order or lever.kind == "changeovers"]


@pytest.mark.parametrize(
    ("change", "words", "orders"),
    [
        (Change("due", "A2", "+", 90), "A2 due 1 h 30 min later", (A1, replace(A2, due=130), Q1, Q2)),
        (Change("due", "A2", "=", 60), "A2 due at 1 h", (A1, replace(A2, due=60), Q1, Q2)),
        (Change("release", "A1", "=", 5), "A1 released at 5 min", (replace(A1, release=5), A2, Q1, Q2)),
        (Change("quantity", "A1", "%", 50), "Quantity of A1 +50%", (replace(A1, quantity=15), A2, Q1, Q2)),
        (dropping("A2"), "Without A2", (A1, Q1, Q2)),
        (Change("firm", "Q1", "=", 1), "Q1 as firm", (A1, A2, replace(Q1, is_firm=True), Q2)),
        (Change("firm", "A1", "=", 0), "A1 as a quote", (replace(A1, is_firm=False), A2, Q1, Q2)),
        (Change("order price", "Q2", "+", 5), "Unit price of Q2 +5", (A1, A2, Q1, replace(Q2, price=35))),
        (
            Change("new order", "Black", "=", 3, due=120),
            "A new order for 3 Black, due at 2 h",
            (*SHOP.orders, Order("New Black", "Black", 3, due=120)),
        ),
    ],
)
def test_a_change_to_the_order_book_is_made_named_and_saved(change, words, orders):
    assert changed(PROJECT, [change]).shop == replace(SHOP, orders=orders)
    assert words_for(change, PROJECT.units) == words
    text = json.dumps(document_of(replace(PROJECT, what_if=(change,))))
    assert project_from(json.loads(text)).what_if == (change,)


def test_dropping_every_order_leaves_the_demand_as_it_was_and_room_for_a_new_order():
    empty = changed(PROJECT, [dropping(order.name) for order in SHOP.orders])
    assert empty.shop == replace(SHOP, orders=())
    again = changed(empty, [Change("new order", "White", "=", 2)] * 2).shop
    assert [order.name for order in again.orders] == ["New White", "New White (2)"]
    assert again.products == SHOP.products


def test_a_moved_date_is_kept_as_a_date():
    lever = parse_lever("due:A2", DATED)
    assert number_for(lever, "2027-01-05", DATED.units) == 960
    moved = changed(DATED, [Change("due", "A2", "=", 6 * 480)])
    assert input_differences([DATED, moved]) == [
        ["Order A2", "5 White, due 40, at 26", "5 White, due 2027-01-11 16:00, at 26"]
    ]
    assert changed(moved, [SATURDAY]).shop.orders[1].due == 7 * 480
    assert parse_lever("new order:White, due=2027-01-05 09:00", DATED) == Lever("new order", "White", 540)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: varied("firm:Q1", 0.5), "1 for a firm order"),
        (lambda: evenly(Lever("firm", "Q1"), 0, 2, 3), "from 0 to 1"),
        (lambda: varied("changeovers", -1), "below 0%"),
        (lambda: varied("quantity:A1", -1), "A1"),
        (lambda: varied("release:A2", 50), "before the release"),
        (lambda: varied("due:A9", 50), "no input 'due:A9'"),
        (lambda: varied("new order:White,due=Friday", 5), "needs a calendar"),
        (lambda: changed(PROJECT, [dropping("A1"), Change("due", "A1", "+", 5)]), "no longer has"),
    ],
)
def test_a_change_that_cannot_be_made_says_why(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_speeds_and_set_ups_reach_every_visit_of_a_routing():
    black = varied("speed:Mixer", 200).products[1].routing
    assert [[mode[1:3] for mode in step] for step in black] == [[(1, 5)], [(1, 9), (3, 0)], [(0.5, 0)]]
    black = varied("setups:Line 1", 50).products[1].routing
    assert [[mode.setup for mode in step] for step in black] == [[5], [4.5, 0], [0]]


def test_all_prices_and_all_incomes_reach_an_orders_own_price():
    assert [order.price for order in Lever("prices").set(PROJECT, 150).shop.orders] == [None, 39, None, None]
    # A unit of White costs 4, with 2 for resin and 1 on the mixer.
    assert varied("incomes", 200).orders[1].price == 26 + 19


def test_shorter_changeovers_on_one_machine_leave_the_others_and_every_precedence_alone():
    products = (*SHOP.products, replace(SHOP.products[0], name="Grey"))
    products += (replace(SHOP.products[0], name="Ivory", family="White"),)
    families = ["White", "Black", "Grey", ANY]
    for seed in range(60):
        dice = random.Random(seed)
        keys = dice.sample(list(every(families, families, ["Mixer", ANY, "Line 1"])), dice.randint(8, 20))
        rows = tuple(Changeover(old, new, dice.randint(1, 99), machine) for old, new, machine in keys)
        shop = replace(SHOP, products=products, changeovers=rows)
        halved = varied("changeovers:Mixer", 50, replace(PROJECT, draft=draft_of(shop)))
        for station, before, after in every(range(3), products, products):
            expected = changeover_time(shop, station, before, after) * (0.5 if station == 0 else 1)
            assert changeover_time(halved, station, before, after) == expected
