"""What an order book leaves in doubt is a question, and each answer gives the right figures."""

from datetime import timedelta

import pytest

from goalprog.importing.headings import heading_of
from goalprog.importing.week.stacking import parts_of_moments
from goalprog.reading.sheet import Sheet
from goalprog.tables.columns import Key
from tests.importing.weeks import asked, imported, intake_of, rows

PRODUCTS = "Product,Price,Material cost,Saw seconds\nChair,50,20,2\nTable,80,30,3"


def book(heading="Note", first="", second="", quantity="Qty"):
    return (
        f"Order no,Product,{quantity},Due,{heading}\n"
        f"A1,Chair,10,2027-01-20,{first}\nA2,Table,20,2027-01-21,{second}"
    )


@pytest.mark.parametrize(
    ("heading", "count"),
    [
        ("Prix € le mille", 1000),
        ("Price per thousand", 1000),
        ("Preis je Tsd.", 1000),
        ("Cena za 100 szt.", 100),
        ("Margin per cent", 1),
    ],
)
def test_a_count_may_be_a_word(heading, count):
    assert heading_of(heading).count == count


def test_what_a_rate_counts_is_not_in_the_machines_name():
    assert heading_of("Flexo press (bags/h)").name == "Flexo press"


@pytest.mark.parametrize(
    ("heading", "cells", "likeliest", "expected"),
    [
        ("Value", (0.5, 1.6), "products per 1000", [(10, 0.05), (20, 0.08)]),
        ("Unit price", (5000, 8000), "orders per 100", [(10, 50), (20, 80)]),
        ("Value", (500000, 1600000), "quantities in 1000", [(10000, 50), (20000, 80)]),
        ("Value", (600, 1920), "products", [(10, None), (20, None)]),
        ("Retainer €", (450, 1500), "products", [(10, None), (20, None)]),
    ],
)
def test_money_that_is_unlike_the_price_list_is_a_question(heading, cells, likeliest, expected):
    sheets = {"orders": book(heading, *cells), "products": PRODUCTS}
    (question,) = intake_of(**sheets).open_questions
    assert next(iter(question.options)) == likeliest
    intake = imported({question.name: likeliest}, **sheets)
    assert [tuple(row) for row in rows(intake, "orders", "quantity", "price")] == expected


def test_an_ordinary_discount_asks_nothing():
    assert asked(orders=book("Value", 450, 1500), products=PRODUCTS) == []


def test_a_value_shows_that_a_price_is_for_a_thousand():
    sheets = {
        "orders": book("Price,Value", "50,0.5", "80,1.6"),
        "products": "Product,Saw min\nChair,2\nTable,3",
    }
    assert asked(**sheets) == ["price per 1000"]
    assert rows(imported({"price per 1000": "1000"}, **sheets), "orders", "price") == [(0.05,), (0.08,)]


def test_orders_that_lose_money_are_a_question():
    sheets = {
        "orders": book(),
        "products": "Product,Price,Material cost,Saw min\nChair,0.5,20,2\nTable,0.8,30,3",
    }
    assert asked(**sheets) == ["losses"]
    assert rows(imported({"losses": "per 100"}, **sheets), "products", "cost") == [(0.2,), (0.3,)]


def test_an_unknown_part_of_the_quantity_is_a_question():
    sheets = {"orders": book("Drawn", 4, 0), "products": PRODUCTS}
    (name,) = asked(**sheets)
    assert rows(imported({name: "delivered"}, **sheets), "orders", "quantity") == [(6,), (20,)]


def test_a_status_under_an_unknown_heading_is_not_passed_over():
    orders = book("Flag", "Cancelled", "Blue") + "\nA3,Table,5,2027-01-22,Blue"
    assert asked(orders=orders, products=PRODUCTS) == ["status Blue"]


def test_pallets_that_are_ordered_become_units():
    products = "Product,Price,Saw min,Pieces per pallet\nChair,50,2,6\nTable,80,3,4"
    sheets = {"orders": book(quantity="Pallets"), "products": products}
    assert asked(**sheets) == ["ordered by pallet"]
    assert rows(imported({"ordered by pallet": "units"}, **sheets), "orders", "quantity") == [(60,), (80,)]


def test_a_column_names_the_machines_of_one_step():
    products = "Product,Price,Cut min,Coiling min,Coil on\nChair,50,1,2,Coiler 1 or 2\nTable,80,1,3,Coiler 2"
    assert rows(imported(orders=book(), products=products), "operations", "step", "machine", "time") == [
        (1, "Cut", 1),
        (2, "Coiler 1", 2),
        (2, "Coiler 2", 2),
        (1, "Cut", 1),
        (2, "Coiler 2", 3),
    ]


def test_shifts_with_times_of_day_are_parted_from_the_table_above():
    cells = [
        ["Machine", "Cost per hour", ""],
        ["Saw", 30.0, ""],
        ["Shift", "Start", "End"],
        ["Early", timedelta(hours=6), timedelta(hours=14)],
    ]
    sheet = Sheet(name="Plant", rows=cells, row_numbers=[1, 2, 4, 5], column_numbers=[1, 2, 3])
    assert parts_of_moments(sheet) == [range(2), range(2, 4)]


def test_prices_by_the_case_become_those_of_a_unit():
    products = "Product,Price per case,Saw min,Units per case\nChair,60,2,6\nTable,80,3,4"
    sheets = {"orders": book(), "products": products}
    assert asked(**sheets) == ["figures per case"]
    assert rows(imported({"figures per case": "units"}, **sheets), "products", "price") == [(10,), (20,)]
    assert asked(orders=book(quantity="Cases"), products=products) == []


@pytest.mark.parametrize(
    ("sheets", "answer", "expected"),
    [
        ({"log": "Order no,Qty shipped\nA1,4"}, "delivered", [(6, None), (20, None)]),
        ({"log": "Order no,Product,Qty\nA1,Chair,4\nA2,Table,3"}, "delivered", [(6, None), (17, None)]),
        ({"customers": "Customer,Discount %\nX,10\nY,0"}, "discount", [(10, 45), (20, None)]),
        ({"products": "Product,Price,Saw min,In stock\nChair,50,2,12\nTable,80,3,5"}, "use", [(15, None)]),
        ({"orders": book("Agreed £", 45, 75)}, "unit", [(10, 45), (20, 75)]),
        ({"orders": book("Sconto %", 10, 5)}, "discount", [(10, 45), (20, 76)]),
        ({"orders": book("Note", "already shipped")}, "skip", [(20, None)]),
        ({"orders": book().replace("Chair", "Chiar")}, "Chair", [(10, None), (20, None)]),
        ({"orders": book(quantity="Qty (dozens)")}, "units", [(120, None), (240, None)]),
    ],
)
def test_what_could_change_an_order_is_a_question(sheets, answer, expected):
    sheets = {"orders": book("Customer", "X", "Y"), "products": PRODUCTS} | sheets
    (name,) = asked(**sheets)
    assert rows(imported({name: answer}, **sheets), "orders", "quantity", "price") == expected


def test_a_hopeless_load_is_a_question():
    sheets = {"orders": book(), "products": "Product,Price,Saw min\nChair,50,2000\nTable,80,3000"}
    assert asked(**sheets) == ["times of Saw"]
    draft = imported({"times of Saw": "per 1000"}, **sheets).draft
    assert list(draft[Key("time", of=0)]) == [2, 3]


def test_a_demand_in_thousands_goes_with_a_price_per_thousand():
    products = "Product,Price per thousand,Saw min,Demand (thousands)\nChair,50,2,30\nTable,80,3,4"
    assert rows(imported({"counted by": "piece"}, products=products), "products", "price", "max") == [
        (0.05, 30000),
        (0.08, 4000),
    ]


def test_unknown_figures_of_the_products_are_a_question_beside_orders_too():
    products = "Product,Price,Material cost,Saw min,Sworn\nChair,50,20,2,7\nTable,80,30,3,9"
    assert asked(orders=book(), products=products) == ["further column"]


def test_the_costs_of_ordered_products_are_no_list_of_materials():
    sheets = {
        "orders": book("Unit price", "50", "80"),
        "models": "Model,Description,Material cost each,Ship weight lb\nChair,Low,20,7\nTable,Oak,30,9",
        "shop": "Model,Step,Machine,Min each\nChair,1,Saw,2\nChair,2,Drill,1\nTable,1,Saw,3",
    }
    assert rows(imported(**sheets), "products", "cost") == [(20,), (30,)]


@pytest.mark.parametrize(
    ("headings", "costs"),
    [("Price per 100,Stock & ink per 100", [(0.2,), (0.3,)]), ("Price,Materials each", [(20,), (30,)])],
)
def test_what_a_piece_is_made_of_is_a_cost_beside_its_price(headings, costs):
    products = f"Product,{headings},Saw min\nChair,50,20,2\nTable,80,30,3"
    assert rows(imported(orders=book(), products=products), "products", "cost") == costs


@pytest.mark.parametrize("remark", ["Minutes per frame in this order", "Minutes for a firm order"])
def test_a_remark_above_times_does_not_make_them_a_demand(remark):
    products = f",,{remark},\nProduct,Price,Saw,Welder\nChair,50,2,4\nTable,80,3,5"
    draft = imported(orders=book(), products=products).draft
    assert [list(draft[Key("time", of=place)]) for place in (0, 1)] == [[2, 3], [4, 5]]


def test_a_stock_beside_the_price_can_be_called_a_cost():
    sheets = {"orders": book(), "products": "Product,Price,Stock & ink,Saw min\nChair,50,20,2\nTable,80,30,3"}
    (question,) = intake_of(**sheets).open_questions
    assert list(question.options) == ["skip", "use", "cost"]
    intake = imported({question.name: "cost"}, **sheets)
    assert rows(intake, "products", "cost") == [(20,), (30,)]
    assert rows(intake, "orders", "quantity") == [(10,), (20,)]


def test_products_without_orders_or_prices_do_not_look_like_losses():
    products = "Product,Cost,Saw min\nChair,20,2\nTable,30,3\nBed,40,4\nDesk,35,3\nStool,9,1"
    assert asked(orders=book("Unit price", "50", "80"), products=products) == []


def test_materials_with_delivery_dates_are_not_what_is_ordered():
    products = "Product,Price,Saw min,Resin (kg)\nChair,50,2,1\nTable,80,3,2"
    stock = "Material,On hand (kg),Delivery (kg),Delivery date,Cost £/kg\nResin,900,60,2027-01-07,1.4"
    assert "stock.csv" not in " ".join(asked(orders=book(), products=products, stock=stock))
