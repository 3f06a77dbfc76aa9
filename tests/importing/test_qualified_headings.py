"""Headings with further words, which must neither hide a limit nor invent a machine."""

import pytest

from tests.importing.plants import assert_plant, taken

CAPPED = "product,income,time:Saw,min,max\nGate,50,4,2,10\nPost,20,1,5,40\navailable,,60,,\n"
FIRED = "product,income,time:Kiln,setup:Kiln,max\nJug,50,2,3,10\nBowl,20,1,5,40\navailable,,60,,\n"


def fences(heading, **answers):
    rows = "Gate,50,4,2,10\nPost,20,1,5,40\nAvailable,,60,,\n"
    return taken(f"Product,Profit,Saw (min),Committed,{heading}\n{rows}", **answers)


def pots(heading, **answers):
    products = f"Product,Profit,Kiln (min),{heading},Max sales\nJug,50,2,3,10\nBowl,20,1,5,40\n"
    return taken(products, "Machine,Minutes available\nKiln,60\n", **answers)


@pytest.mark.parametrize(
    "heading", ["Maximum incl. committed", "Demand (including reserved)", "Forecast inc. allocated"]
)
def test_a_demand_may_say_what_it_includes(heading):
    assert_plant(fences(heading), CAPPED)


@pytest.mark.parametrize("heading", ["Max sales (reserved too)", "Max demand at warehouse"])
def test_a_cap_on_sales_is_not_dropped_for_one_word(heading):
    (question,) = fences(heading).open_questions
    assert_plant(fences(heading, **{question.name: "max"}), CAPPED)


@pytest.mark.parametrize("heading", ["Kiln clean-out (min)", "Kiln washdown (min)"])
def test_cleaning_out_is_a_setup(heading):
    assert_plant(pots(heading), FIRED)


@pytest.mark.parametrize("heading", ["Kiln warm-up (min)", "Kiln relining (min)"])
def test_a_further_time_on_a_machine_is_a_question(heading):
    (question,) = pots(heading).open_questions
    assert_plant(pots(heading, **{question.name: "setup"}), FIRED)


def test_the_number_of_units_counts_machines():
    products = "Product,Profit,Kiln (min)\nJug,50,2\nBowl,20,1\n"
    intake = taken(products, "Equipment,Number of units,Minutes per machine\nKiln,2,60\n")
    assert_plant(intake, "product,income,time:Kiln\nJug,50,2\nBowl,20,1\navailable,,120\nmachines,,2\n")


def test_a_cap_that_any_rule_leaves_out_is_named_as_unread():
    (question,) = fences("Max sales with allocated").open_questions
    assert list(question.options) == ["none", "Max sales with allocated"]


@pytest.mark.parametrize("heading", ["Max sales excl. committed", "Max sales on top of committed"])
def test_a_demand_on_top_of_the_orders_is_added_to_them(heading):
    (question,) = fences(heading).open_questions
    products = fences(heading, **{question.name: "max"}).project.shop.products
    assert [product.maximum for product in products] == [12, 45]
