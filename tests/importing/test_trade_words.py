"""Headings in a trade's own shorthand, which look like something else."""

import pytest

from tests.importing.plants import assert_plant, taken
from tests.importing.weeks import imported, rows

PLANT = "product,income,time:Kettle,max\nJam,7,6,200\nCurd,6,3,300\n"
PRODUCTS = "Product,Profit,Kettle (min),Demand\nJam,7,6,200\nCurd,6,3,300\n"
WITH_SUGAR = "Product,Profit,Kettle (min),Sugar (kg/jar),Demand\nJam,7,6,2,200\nCurd,6,3,1,300\n"


@pytest.mark.parametrize("heading", ["SO #", "MO #", "SO#", "MO."])
def test_an_orders_number_is_no_weekday(heading):
    orders = f"{heading},Product,Qty,Due\n5101,Jam,10,2027-01-06\n5102,Curd,20,2027-01-07\n"
    intake = imported(Products="Product,Profit,Kettle (min)\nJam,7,6\nCurd,6,3\n", Orders=orders)
    assert rows(intake, "orders", "product", "quantity") == [("Jam", 10), ("Curd", 20)]


@pytest.mark.parametrize("heading", ["Sell", "Selling", "Sell each", "Unit sell", "Sell/unit"])
def test_a_bare_sell_is_the_price(heading):
    products = f"Product,{heading},Fruit + jar,Kettle (min),Demand\nJam,9.5,2.5,6,200\nCurd,7.2,1.2,3,300\n"
    assert_plant(taken(products), PLANT)


def test_sell_beside_a_price_is_the_demand():
    assert_plant(taken(PRODUCTS.replace("Demand", "Sell")), PLANT)


def test_a_caption_of_outputs_does_not_reach_back_to_small_figures():
    sheet = [
        ["", "", "", "Jars per hour"],
        ["Product", "£", "Sundries", "Kettle", "Filler"],
        ["Jam", 9, 1.5, 10, 60],
        ["Curd", 7, 0.5, 20, 60],
    ]
    (table,) = taken({"Jams": sheet}).tables
    assert [column.heading.text for column in table.having("rate")] == ["Kettle", "Filler"]


def test_a_list_of_materials_is_no_price_list_though_neither_says_price():
    sales = "Line,£ / jar,Could sell\nPlum jam,9,200\nPlum cheese,10,100\nLemon curd,7,300\n"
    specs = (
        "Line,Fruit,Raw fruit kg / jar,Kettle mins / jar\n"
        "Plum jam,Plum,0.5,6\nPlum cheese,Plum,1,8\nLemon curd,Lemon,0.2,3\n"
    )
    fruit = "Fruit,£ / kg,In stock (kg)\nPlum,4,90\nLemon,5,40\n"
    assert_plant(
        taken(sales, specs, fruit),
        "product,income,time:Kettle,use:Plum,use:Lemon,max\nPlum jam,7,6,0.5,0,200\n"
        "Plum cheese,6,8,1,0,100\nLemon curd,6,3,0,0.2,300\navailable,,,90,40,\n",
    )


@pytest.mark.parametrize(("many", "one"), [("Lines", "line"), ("Presses", "press"), ("Vats", "vat")])
def test_what_the_hours_are_for_counts_the_machines(many, one):
    shop = taken(PRODUCTS, f"Machine,{many},Hours per {one}\nKettle,2,10\n").project.shop
    assert shop.machines[0].count == 2


@pytest.mark.parametrize("heading", ["Speed", "Throughput", "Output rate", "Throughput rate"])
def test_a_pace_is_no_hourly_cost(heading):
    intake = taken(PRODUCTS, f"Machine,Hours available,{heading}\nKettle,40,12\n")
    assert not any(table.having("cost") for table in intake.tables)


def test_a_delivery_that_the_total_holds_is_counted_once():
    stock = "Material,In stock (kg),Due in (kg),Total (kg)\nSugar,100,50,150\n"
    intake = taken(WITH_SUGAR, stock, "Machine,Hours available\nKettle,40\n")
    assert not intake.open_questions
    assert [(it.name, it.available) for it in intake.project.shop.resources] == [("Sugar (kg)", 150)]


@pytest.mark.parametrize(
    ("heading", "answers"),
    [("Demand is binding", {}), ("Firm?", {"Firm?": "Demand"}), ("Must be met", {"Must be met": "Demand"})],
)
def test_a_demand_that_is_marked_as_binding_must_be_made(heading, answers):
    products = f"Product,Profit,Kettle (min),Demand,{heading}\nJam,7,6,200,yes\nCurd,6,3,300,no\n"
    expected = "product,income,time:Kettle,min,max\nJam,7,6,200,200\nCurd,6,3,,300\n"
    assert_plant(taken(products, **answers), expected)


@pytest.mark.parametrize("heading", ["Sequence", "Seq.", "Step no", "Process order"])
def test_a_list_of_machines_gives_their_order(heading):
    products = "Product,Profit,Alfa (min),Bravo (min),Demand\nJam,7,6,1,200\nCurd,6,3,2,300\n"
    intake = taken(products, f"Machine,{heading},Hours available\nAlfa,2,40\nBravo,1,40\n")
    assert not intake.open_questions
    assert [machine.name.split()[0] for machine in intake.project.shop.machines] == ["Bravo", "Alfa"]


def test_things_that_are_joined_are_a_cost_and_a_least_call_off_is_no_time():
    products = (
        "Product,Price,Fruit & jar,Kettle (min),Call-off min,Demand\nJam,9,2,6,50,200\nCurd,7,1,3,0,300\n"
    )
    assert_plant(taken(products), "product,income,time:Kettle,min,max\nJam,7,6,50,200\nCurd,6,3,,300\n")


def test_machines_with_rates_and_a_sequence_come_in_turn():
    products = "Product,Profit,Alfa pcs/hr,Bravo pcs/hr,Demand\nJam,7,10,60,200\nCurd,6,20,30,300\n"
    intake = taken(products, "Machine,Sequence,Hours available\nAlfa,1,40\nBravo,2,40\n")
    assert not intake.open_questions
    assert not intake.project.shop.is_detailed


def test_a_templates_spare_rows_are_no_limits():
    sheet = [
        ["Product", "Profit", "Kettle (min)", "Demand", "Qty to make"],
        ["Jam", 7, 6, 200, 0],
        ["Curd", 6, 3, 300, 0],
        ["", "", "", "", 0],
    ]
    assert_plant(taken({"Plan": sheet}), PLANT)
