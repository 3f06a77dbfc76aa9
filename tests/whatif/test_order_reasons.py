"""The figures are read off the schedule that is drawn in tests/presentation/order_book.py."""

import math
from dataclasses import replace

import pytest

from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import OrderResult
from goalprog.presentation.order_reasons import late_headline, late_reason, obstacle_reason, tried_reason
from goalprog.tables.units import Units
from goalprog.whatif.lateness import late_orders
from goalprog.whatif.quotes import declined_in
from tests.presentation.order_book import PLAN, SHOP

UNITS = Units("€", "minute")
A1, A2, Q1, Q2 = SHOP.orders


def test_a_late_order_names_the_machines_lots_and_changeovers_that_it_waits_for():
    promise, priced = late_orders(SHOP, PLAN)
    assert late_headline(promise, UNITS) == "A2 is 20 min late"
    assert (
        late_reason(promise, UNITS) == "It waits 25 min for Mixer, behind A1; 11 min for Line 1, behind A1."
    )
    assert late_headline(priced, UNITS) == "Q1 is 15 min late, which costs €30"
    # From 0 to 50, and from 100 to 127. Of the second wait, 1 + 15 minutes are changeovers.
    assert late_reason(priced, UNITS) == (
        "It waits 1 h 17 min for Mixer, behind A1, A2 and White, with 31 min of changeovers."
    )


def test_an_order_whose_own_work_is_too_long_is_late_in_every_plan():
    shop = replace(SHOP, orders=(A1, replace(A2, release=25), Q1, Q2))
    assert late_reason(late_orders(shop, PLAN)[0], UNITS) == (
        "No plan has it on time: its own work takes at least 20 min, and it is due 15 min after its release. "
        "It also waits 11 min for Line 1, behind A1."
    )


@pytest.mark.parametrize(
    ("changes", "deadline", "reason"),
    [
        ({}, 200, "It lacks stock: it needs 80 Resin, and the firm orders leave 35."),
        (
            {"quantity": 10, "due": 39},
            200,
            "It would be late itself: its work takes at least 40 min",
        ),
        ({"quantity": 10, "price": 10}, 200, "It loses money: it brings in €100 and costs at least €105."),
        (
            {"quantity": 10, "release": 170, "due": math.inf},
            200,
            "It does not fit the deadline: at best it is ready in 3 h 30 min.",
        ),
    ],
)
def test_what_the_tables_prove_against_a_quote(changes, deadline, reason):
    shop = replace(SHOP, orders=(A1, A2, Q1, replace(Q2, **changes)))
    [quote] = declined_in(shop, PLAN, deadline)
    assert obstacle_reason(quote, quote.obstacle, shop, UNITS).startswith(reason)


def test_a_quote_that_could_just_be_made_has_no_obstacle():
    shop = replace(SHOP, orders=(A1, A2, Q1, replace(Q2, quantity=10, due=40, price=10.5)))
    assert declined_in(shop, PLAN, 200)[0].obstacle is None


def test_a_quote_that_was_tried_is_judged_by_lateness_before_income():
    orders = (OrderResult("A1", True, 70, 10), *PLAN.orders[1:3], OrderResult("Q2", True, 90, 0))
    firm = replace(PLAN, income=PLAN.income + 100, lateness=30.0, orders=orders)
    assert tried_reason(Q2, PLAN, firm, Targets(300, 200), UNITS) == (
        "It would make A1 late. With it the plan has 10 min more lateness and earns €100 more."
    )
    unproven = tried_reason(Q2, PLAN, replace(firm, gap=0.05), Targets(300, 200), UNITS)
    assert unproven.startswith("It would make A1 late, as far as the search can tell. With it the best")


@pytest.mark.parametrize(
    ("changes", "income", "verdict"),
    [
        ({"makespan": 230.0, "makespan_overrun": 30.0}, "max", "It does not fit the deadline."),
        ({"makespan": 230.0, "makespan_overrun": 30.0}, 300, "It would take the plan past the deadline."),
        ({"income": 300.0}, "max", "It earns less than it costs or crowds out."),
        ({"income": 400.0, "makespan": 150.0}, 300, "It is not needed for the targets."),
        ({}, 300, "It makes no difference"),
    ],
)
def test_a_quote_that_makes_nobody_late_is_judged_by_the_targets(changes, income, verdict):
    reason = tried_reason(Q2, PLAN, replace(PLAN, **changes), Targets.stated(income, 200), UNITS)
    assert reason.startswith(verdict)
