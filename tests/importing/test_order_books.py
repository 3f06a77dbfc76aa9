"""A planner's own order book becomes the plant's orders."""

from datetime import datetime

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.importing.week.statuses import status_in
from tests.importing.weeks import asked, imported, rows

PARTS = "Part,Price,Material cost,Saw (min),Weld (min)\nGate,100,40,4,9\nPost,20,5,1,2\n"
UNPRICED = "Part,Saw (min),Weld (min)\nGate,4,9\nPost,1,2\n"


def test_closed_lines_are_left_out_by_name_and_quotes_are_not_firm():
    book = """\
Order no,Customer,Part,Qty,Shipped qty,Unit price,Due date,Status
A1,North,Gate,10,4,110,2027-01-05,Part shipped
A2,South,Post,30,30,21,2027-01-05,Shipped
A3,North,Post,50,0,22,2027-01-06,Cancelled
A4,East,Post,25,0,,2027-01-08 12:00,Quote
"""
    assert asked(Parts=PARTS, Orders=book) == ["quotes"]
    assert rows(imported({"quotes": "skip"}, Parts=PARTS, Orders=book), "orders", "order") == [("A1",)]
    intake = imported({"quotes": "quote"}, Parts=PARTS, Orders=book)
    assert rows(intake, "orders", "order", "product", "quantity", "due", "price", "firm", "customer") == [
        ("A1", "Gate", 6, "2027-01-05", 110, None, "North"),
        ("A4", "Post", 25, "2027-01-08 12:00", None, "no", "East"),
    ]
    notes = " ".join(intake.ledger.left_out)
    assert "A2: the status is 'Shipped'" in notes and "A3: the status is 'Cancelled'" in notes


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("In progress", "firm"),
        ("Not shipped", "firm"),
        ("teilgeliefert", "firm"),
        ("Not confirmed", "quote"),
        ("Livrée", "finished"),
        ("anulowane", "cancelled"),
        ("On hold", "held"),
        ("Quote sent", "quote"),
        ("Amber", None),
    ],
)
def test_what_a_status_says(text, status):
    assert status_in(text) == status


def test_an_unknown_status_is_a_question():
    book = "Order,Part,Qty,Due,Status\nA1,Gate,10,2027-01-05,Open\nA2,Post,5,2027-01-05,Amber\n"
    assert asked(Parts=PARTS, Orders=book) == ["status Amber"]
    assert rows(imported({"status Amber": "skip"}, Parts=PARTS, Orders=book), "orders", "order") == [("A1",)]


def test_a_date_or_a_tick_under_a_status_closes_a_line():
    book = """\
Job no,Part,Qty,Due,Despatched on,Cancelled?
1,Gate,10,2027-01-05,2027-01-02,N
2,Gate,11,2027-01-05,,Y
3,Post,12,2027-01-06,,N
"""
    assert rows(imported(Parts=PARTS, Jobs=book), "orders", "order", "quantity") == [("3", 12)]


def test_the_lines_of_one_order_may_state_its_heading_only_once():
    book = """\
Order no,Customer,Due,Status,Line,Part,Qty
A1,North,2027-01-05,Open,10,Gate,3
,,,,20,Post,4
A2,South,2027-01-06,Shipped,10,Gate,5
,,,,20,Post,6
"""
    assert rows(imported(Parts=PARTS, Orders=book), "orders", "order", "quantity", "due", "customer") == [
        ("A1/10", 3, "2027-01-05", "North"),
        ("A1/20", 4, "2027-01-05", "North"),
    ]


def test_a_german_export_with_open_quantities_and_a_price_unit():
    book = """\
Auftrag;Pos;Kunde;Artikel;Menge;Offene Menge;Preis;PE;Rabatt %;Auftragsdatum;Liefertermin
4711;10;Nord;Gate;200;150;9500,00;100;10;01.12.2026;05.01.2027
4712;10;Süd;Post;30;0;20,50;1;0;02.12.2026;06.01.2027
4713;10;Süd;Post;40;40;20,50;1;0;02.12.2026;KW 2
"""
    assert rows(imported(Parts=PARTS, Aufträge=book), "orders", "order", "quantity", "price", "due") == [
        ("4711", 150, 85.5, "2027-01-05"),
        ("4713", 40, 20.5, "2027-01-15"),
    ]


@pytest.mark.parametrize(("heading", "cost"), [("per day", 120 / 480), ("per hour", 2), ("% per day", 2.5)])
def test_a_penalty_is_spread_over_working_time(heading, cost):
    book = f"Order,Part,Qty,Due,Late penalty {heading}\nA1,Gate,10,2027-01-05,120\nA2,Post,5,2027-01-05,\n"
    assert rows(imported(Parts=PARTS, Orders=book), "orders", "late cost") == [(cost,), (None,)]


def test_an_orders_price_is_never_counted_as_a_margin():
    book = "Order,Part,Qty,Unit price,Due\nA1,Gate,10,90,2027-01-05\n"
    listed = imported(Parts="Part,List price,Margin,Saw (min)\nGate,100,30,4\nPost,20,5,1\n", Orders=book)
    assert rows(listed, "orders", "price") == [(20,)]
    margins = imported(Parts="Part,Margin,Saw (min)\nGate,30,4\nPost,5,1\n", Orders=book)
    assert rows(margins, "orders", "price") == [(None,)]


def test_a_price_that_looks_like_that_of_the_whole_line_is_a_question():
    book = "Order,Part,Qty,Price,Due\nA1,Gate,10,950,2027-01-05\nA2,Post,50,1000,2027-01-05\n"
    assert asked(Parts=PARTS, Orders=book) == ["money"]
    assert rows(imported({"money": "line"}, Parts=PARTS, Orders=book), "orders", "price") == [(95,), (20,)]


def test_tonnes_are_ordered_of_what_is_priced_by_the_kilogram():
    grades = "Product,Price £/kg,Extruder kg/h\nWhite,3,250\nBlack,2,300\n"
    book = "Order,Product,Qty (t),Price £/t,Due\nA1,White,1.5,2800,2027-01-05\n"
    assert rows(imported(Grades=grades, Orders=book), "orders", "quantity", "price") == [(1500, 2.8)]


def test_an_order_book_without_prices_is_only_scheduled():
    intake = imported(Parts=UNPRICED, Orders="Order,Part,Qty,Due\nA1,Gate,10,2027-01-05\n")
    assert rows(intake, "products", "income") == [(0,), (0,)]
    assert intake.project.shop.orders[0].due == 960


def test_a_forecast_may_include_the_orders():
    parts = "Part,Margin,Saw (min),Forecast\nGate,50,4,25\nPost,8,1,40\n"
    book = "Order,Part,Qty,Due\nA1,Gate,10,2027-01-05\n"
    assert asked(Parts=parts, Orders=book) == ["demand"]
    assert rows(imported({"demand": "within"}, Parts=parts, Orders=book), "products", "max") == [(15,), (40,)]


def test_orders_without_dates_or_prices_stay_one_table():
    book = "Order no,Part,Qty,Status\nA1,Gate,10,Open\nA2,Gate,5,Open\nA3,Post,7,Cancelled\n"
    intake = imported(Parts=PARTS, Orders=book, calendar=None)
    assert not intake.draft.tables
    assert rows(intake, "products", "min", "max") == [(15, 15), (None, 0)]


def test_a_list_of_jobs_with_their_own_hours():
    book = """\
Job no,Customer,Description,Qty,Job value,Due,Saw hrs,Weld hrs
J1,North,Gates,4,800,2027-01-05,2,6
J2,South,Posts,10,300,2027-01-06,1,
"""
    assert asked(Jobs=book) == ["job times"]
    intake = imported({"job times": "job"}, Jobs=book)
    assert rows(intake, "orders", "product", "price") == [("J1 Gates", 200), ("J2 Posts", 30)]
    assert [product.times for product in intake.project.shop.products] == [(0.5, 1.5), (0.1, 0)]


def test_a_routing_for_each_job():
    book = "Job no,Customer,Qty,Due\nJ1,North,4,2027-01-05\nJ2,South,10,2027-01-06\n"
    steps = "Job no,Op,Machine,Total hours\nJ1,10,Saw,2\nJ1,20,Weld,6\nJ2,10,Saw,1\n"
    intake = imported(Jobs=book, Operations=steps)
    assert [product.times for product in intake.project.shop.products] == [(0.5, 1.5), (0.1, 0)]


def test_dates_that_can_be_read_both_ways_are_a_question():
    book = "Order,Part,Qty,Due\nA1,Gate,10,01/02/2027\n"
    assert asked(Parts=PARTS, Orders=book) == ["date order"]
    assert rows(imported({"date order": "month"}, Parts=PARTS, Orders=book), "orders", "due") == [
        ("2027-01-02",)
    ]
    proven = imported(Parts=PARTS, Orders=book + "A2,Post,1,01/20/2027\n")
    assert rows(proven, "orders", "due") == [("2027-01-02",), ("2027-01-20",)]


def test_a_missing_start_is_asked_for_and_may_be_typed():
    sheets = {"Parts": PARTS, "Orders": "Order,Part,Qty,Due\nA1,Gate,10,2015-03-04\n", "calendar": None}
    assert asked(**sheets) == ["start", "hours"]
    typed = imported({"start": "3 Mar 2015", "hours": "Mon-Sat 06:00-14:00"}, **sheets)
    assert typed.project.units.calendar == Calendar(datetime(2015, 3, 3, 6), "Mon-Sat 06:00-14:00")
    assert rows(imported({"start": "none"}, **sheets), "orders", "due") == [(None,)]


def test_a_product_list_that_names_customers_is_no_order_book():
    parts = """\
No.,Part,Customer,Status,Margin,Saw (min),Demand
1,Gate,North,Active,50,4,25
2,Post,East,Active,8,1,40
"""
    intake = imported(Parts=parts, calendar=None)
    assert rows(intake, "products", "product", "max") == [("Gate", 25), ("Post", 40)]
    assert not intake.draft.tables


def test_a_title_gives_its_status_to_the_lines_below_it():
    book = "Order,Part,Qty,Due\nA1,Gate,10,2027-01-08\nQuotes,,,\nQ1,Gate,5,2027-01-08\n"
    shipped = "Order,Part,Qty,Due\nA0,Post,7,2027-01-02\n"
    intake = imported({"quotes": "quote"}, Parts=PARTS, Orders=book, Shipped=shipped)
    assert rows(intake, "orders", "order", "firm") == [("A1", None), ("Q1", "no")]


def test_a_remark_that_cancels_an_order_is_a_question():
    book = "Order,Part,Qty,Due,Notes\nA1,Gate,10,2027-01-08,rush\nA2,Post,5,2027-01-08,cancelled by phone\n"
    assert asked(Parts=PARTS, Orders=book) == ["status cancelled by phone"]


def test_products_across_the_columns_of_an_order_book():
    book = "Customer,Delivery day,Gate,Post\nNorth,2027-01-05,10,\nSouth,2027-01-06,4,30\n"
    assert rows(imported(Parts=PARTS, Orders=book), "orders", "customer", "product", "quantity") == [
        ("North", "Gate", 10),
        ("South", "Gate", 4),
        ("South", "Post", 30),
    ]


def test_due_dates_beside_the_demand_may_make_orders():
    parts = "Part,Margin,Saw (min),Demand,Due date\nGate,50,4,25,2027-01-05\nPost,8,1,40,\n"
    assert asked(Parts=parts) == ["due dates"]
    intake = imported({"due dates": "orders"}, Parts=parts)
    assert rows(intake, "orders", "product", "quantity", "due") == [("Gate", 25, "2027-01-05")]
    assert rows(intake, "products", "max") == [(0,), (40,)]
