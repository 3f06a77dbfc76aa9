"""Each further column of an order book that could change the plan is used, or asked about."""

import pytest

from tests.importing.test_spread_books import COSTS, PARTS, book, prices, quantities
from tests.importing.weeks import asked, imported, rows


def answered(answers, **sheets):
    """Return the intake, which must ask exactly these questions."""
    assert asked(**sheets) == list(answers)
    return imported(answers, **sheets)


@pytest.mark.parametrize(
    ("columns", "answers", "expected"),
    [
        (("Unit price", 100, 0, "FOC"), {}, [100, 0, 0]),
        (("Unit price,Surcharge per unit", "100,5", "20,0", "20,1"), {}, [105, 20, 21]),
        (("Discount", "10%", "5%", "0%"), {}, [90, 19, None]),
        (("Commission %", 10, 5, 0), {}, [90, 19, None]),
        (("Delivery cost £", 50, 25, 0), {"Delivery cost £": "deduct line"}, [95, 19.5, None]),
        (("Tooling charge £", 250, 0, 0), {"Tooling charge £": "add line"}, [125, None, None]),
        (("Discount 1 %,Discount 2 %", "10,5", "5,0", "0,0"), {}, [85.5, 19, None]),
        (("List price,Discount %,Net price", "100,10,90", "20,5,19", "20,0,20"), {}, [90, 19, 20]),
        (("Unit price,Discount %", "90,10", "19,5", "20,0"), {"discounted": "already"}, [90, 19, 20]),
        (("Price inc VAT", 120, 24, 18), {"tax": "20"}, [100, 20, 15]),
        (("Price inc VAT,VAT %", "120,20", "21,5", "18,20"), {}, [100, 20, 15]),
    ],
)
def test_what_an_order_earns(columns, answers, expected):
    assert prices(answered(answers, Parts=PARTS, Orders=book(*columns))) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("columns", "answers", "expected"),
    [
        (("Qty cancelled", 3, 0, 0), {}, [7, 50, 20]),
        (("Revised qty", 12, "", "-"), {}, [12, 50, 20]),
        (("Delivered 1,Delivered 2", "3,4", "5,", ","), {}, [3, 45, 20]),
        (("Delivery quantity", 4, 0, 20), {}, [6, 50]),
        (("% complete", "50%", "0%", "100%"), {"partly done": "rest"}, [5, 50]),
        (("Out?", "", "Y", ""), {"status Out?": "skip"}, [10, 20]),
        (("Source", "Make", "Bought in", "Make"), {"status Bought in": "skip"}, [10, 20]),
    ],
)
def test_what_is_still_to_be_made(columns, answers, expected):
    assert list(quantities(answered(answers, Parts=PARTS, Orders=book(*columns))).values()) == expected


@pytest.mark.parametrize(
    ("columns", "cells", "answers", "expected"),
    [
        ("S,M,L", "10,6,4", {"quantity": "sum"}, 20),
        ("S,M,L,Total", "10,6,4,20", {}, 20),
        ("Boxes,Units per box", "10,6", {"ordered by box": "units"}, 60),
        ("Qty", "2 doz", {"ordered by doz": "units"}, 24),
    ],
)
def test_a_quantity_in_parts_or_packs(columns, cells, answers, expected):
    orders = f"Order,Customer,Part,{columns},Due\nA1,North,Gate,{cells},2027-01-08\n"
    assert quantities(answered(answers, Parts=PARTS, Orders=orders)) == {"A1": expected}


@pytest.mark.parametrize(
    "orders",
    [
        "Order,Part,Qty,Requested,Confirmed\nA1,Gate,10,2027-01-05,2027-01-08\nA2,Gate,4,2027-01-15,\n",
        "Order,Part,Qty 1,Date 1,Qty 2,Date 2\nA1,Gate,10,2027-01-08,4,2027-01-15\n",
        "Order,Customer,Part,Qty,Due\nA1,North,Gate,10,2027-01-08\nA2,ditto,ditto,4,2027-01-15\n",
        "Customer,Part,Wk 1,Wk 2\nNorth,Gate,10,4\n",
    ],
)
def test_each_delivery_gets_its_date(orders):
    assert rows(imported(Parts=PARTS, Orders=orders), "orders", "product", "quantity", "due") == [
        ("Gate", 10, "2027-01-08"),
        ("Gate", 4, "2027-01-15"),
    ]


def test_a_line_that_comes_again_with_a_revision_is_a_question():
    orders = "Order,Rev,Part,Qty,Due\nA1,1,Gate,10,2027-01-08\nA1,2,Gate,12,2027-01-08\n"
    assert quantities(answered({"double lines": "last"}, Parts=COSTS, Orders=orders)) == {"A1": 12}


def test_an_order_takes_the_price_for_its_band_or_its_quantity():
    parts = "Part,{},Material cost,Saw (min)\nGate,100,80,40,4\nPost,20,15,5,1\n"
    banded = parts.format("Retail price,Trade price")
    assert prices(imported(Parts=banded, Orders=book("Band", "Trade", "Retail", "Trade"))) == [80, 20, 15]
    customers = "Customer,Band\nNorth,Retail\nSouth,Trade\n"
    assert prices(imported(Parts=banded, Orders=book(), Customers=customers)) == [100, 15, 20]
    graded = parts.format("Price 1-24,Price 25+")
    assert prices(imported({"price": "Price 1-24"}, Parts=graded, Orders=book())) == [100, 15, 20]


def test_a_penalty_that_is_shown_as_a_percentage_is_that_share_of_the_line():
    intake = imported(Parts=PARTS, Orders=book("Late penalty per hour", "6%", "", ""))
    assert rows(intake, "orders", "late cost")[0] == (0.06 * 1000 / 60,)


def test_a_word_for_groups_may_head_the_products():
    costs = "Cable type,Material cost\nH07,0.2\nNYM,0.5\n"
    steps = "Cable type,Step,Machine,Run (min)\nH07,1,Drawing,1\nH07,2,Extruder,2\nNYM,1,Drawing,3\n"
    orders = "Order,Cable type,Qty,Unit price,Due\nA1,H07,50,0.4,2027-01-08\nA2,NYM,40,0.8,2027-01-08\n"
    assert rows(imported(Costs=costs, Steps=steps, Orders=orders), "products", "cost") == [(0.2,), (0.5,)]


@pytest.mark.parametrize(
    "columns",
    [
        ("Invoice to", "HQ 1", "", "HQ 2"),
        ("VAT %,VAT £,Deposit paid £", "20,200,50", "20,200,0", "20,80,0"),
        ("Terms", "30 days", "COD", "Credit"),
        ("Notes", "deliver to gate 2", "do not hold", "sent drawing 3"),
        ("Confirmed", "2027-01-02", "2027-01-02", "2027-01-03"),
    ],
)
def test_a_harmless_column_changes_nothing(columns):
    assert imported(Parts=PARTS, Orders=book(*columns)).draft == imported(Parts=PARTS, Orders=book()).draft
