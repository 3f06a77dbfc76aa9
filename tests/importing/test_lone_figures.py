"""One figure below a table whose products go across."""

import pytest

from tests.importing.plants import assert_plant, taken

ACROSS = "Product,Stool,Bench,Shelf,Available\nProfit,9,20,7,\nSaw (min),4,9,3,900\nMax,50,40,80,\n"
PLANT = "product,income,time:Saw,max\nStool,9,4,50\nBench,20,9,40\nShelf,7,3,80\navailable,,900,"


@pytest.mark.parametrize("label", ["Fixed costs per month", "Weekly fixed cost £", "Fixkosten pro Jahr"])
def test_the_fixed_costs_of_a_period_are_no_set_up_cost_of_the_first_product(label):
    assert_plant(taken(f"{ACROSS},,,,\n{label},700,,,\n"), PLANT)


@pytest.mark.parametrize(("gap", "label"), [("", "Fixed costs per month"), (",,,,\n", "Set-up cost")])
def test_a_lone_figure_that_may_be_the_first_products_is_asked_about(gap, label):
    text = f"{ACROSS}{gap}{label},70,,,\n"
    assert [question.name for question in taken(text).open_questions] == [f"column {label}"]
    assert_plant(taken(text, **{f"column {label}": "skip"}), PLANT)
    products = taken(text, **{f"column {label}": "setup cost"}).project.shop.products
    assert [product.setup_cost for product in products] == [70, 0, 0]


def test_a_minimum_of_the_first_product_alone_asks_nothing():
    intake = taken(f"{ACROSS}Min,5,,,\n")
    assert not intake.open_questions
    assert [product.minimum for product in intake.project.shop.products] == [5, 0, 0]


def test_a_rent_is_not_taken_off_each_unit_of_the_first_product():
    text = f"{ACROSS},,,,\nRent £,7,,,\n"
    assert [question.name for question in taken(text).open_questions] == ["column Rent £"]
    assert_plant(taken(text, **{"column Rent £": "skip"}), PLANT)
