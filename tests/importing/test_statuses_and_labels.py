"""Words beside a product that put it out of use, and labels that say what a figure is."""

import pytest

from tests.importing.plants import assert_plant, taken

TOP = "Product,Profit,Saw (min),Max sales"
BOTH = "product,income,time:Saw,max\nGate,50,4,10\nPost,20,1,40\navailable,,60,\n"


def fences(heading, gate, post, **answers):
    text = f"{TOP},{heading}\nGate,50,4,10,{gate}\nPost,20,1,40,{post}\nAvailable,,60,,\n"
    return taken(text, **answers)


@pytest.mark.parametrize(
    "cells",
    [
        ("Status", "Active", "Obsolete - use up the old stock"),
        ("Status", "Active", "Withdrawn (see the new range)"),
        ("Notes", "", "No longer made"),
        ("Comment", "Sells well", "Do not make: the jig is broken"),
    ],
)
def test_a_product_is_retired_in_a_sentence(cells):
    intake = fences(*cells)
    assert (list(intake.open_questions), intake.draft.products) == ([], ("Gate",))


@pytest.mark.parametrize(
    "cells",
    [
        ("Status", "Active", "Mothballed"),
        ("Status", "Current", "Waiting for a new jig"),
        ("Notes", "", "Takes over from the discontinued stake"),
    ],
)
def test_a_mark_that_is_not_understood_is_a_question(cells):
    name = f"rows marked {cells[2]}"
    assert [question.name for question in fences(*cells).open_questions] == [name]
    assert fences(*cells, **{name: "skip"}).draft.products == ("Gate",)
    assert_plant(fences(*cells, **{name: "read"}), BOTH)


@pytest.mark.parametrize("cells", [("Status", "Core", "Core"), ("Notes", "", "Sells well"), ("ABV", 4, 5)])
def test_a_harmless_column_asks_nothing(cells):
    assert_plant(fences(*cells), BOTH)


@pytest.mark.parametrize("heading", ["Sell at most / month", "Can sell at most", "Sold at most"])
def test_selling_at_most_is_no_price(heading):
    text = f"Product,Profit,Saw (min),{heading}\nGate,50,4,10\nPost,20,1,40\nAvailable,,60,\n"
    assert_plant(taken(text), BOTH)


def test_prices_in_a_list_and_a_rent_below_the_products():
    text = """"Oak, per kg",£2,,,
,,,,
Product,Price,Oak kg,Saw (min),Max sales
Gate,50,5,4,10
Post,20,3,1,40
,,,,
Each month we have,,,,
Saw minutes,60,,,
Oak kg,90,,,
,,,,
Yard rent per month,£700,,,
"""
    plant = "product,income,time:Saw,use:Oak kg,max\nGate,40,4,5,10\nPost,14,1,3,40\navailable,,60,90,\n"
    assert_plant(taken(text), plant)
