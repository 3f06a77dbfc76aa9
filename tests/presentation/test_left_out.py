import pytest

from goalprog.presentation.left_out import break_even_table, left_out_sentences
from goalprog.whatif.shadow_prices import shadow_prices
from tests.presentation.plants import COSTS, planned


def explained(table, income, makespan):
    project, plan = planned(table, income, makespan, makespan_weight=100)
    shadows = shadow_prices(project.run, plan.candidate, makespan, 30, True)
    unmade = [shadow for shadow in shadows if shadow.kind == "min" and shadow.limit == 0]
    return left_out_sentences(project.shop, unmade), break_even_table(project, unmade)


# A earns 10 in each of the 20 time units. Five of B would earn 60 in place of 50.
@pytest.mark.parametrize(
    ("heading", "cell", "cause", "break_even"),
    [
        ("setup:Saw", 5, "set-up", "20.00"),
        ("setup cost", 30, "set-up", "16.00"),
        ("setup:Saw", 25, "set-up", "never: it does not fit"),
    ],
)
def test_a_product_that_its_set_up_keeps_out(heading, cell, cause, break_even):
    table = f"product,income,time:Saw,{heading},max\nA,10,1,,20\nB,12,1,{cell},5"
    sentences, (_, rows) = explained(table, 300, 20)
    assert sentences == [f"B is left out only because of its {cause}."]
    assert rows == [["B", "12.00", break_even]]


def test_a_product_that_its_minimum_lot_keeps_out():
    """A leaves 5 time units. Ten of B would displace five of A, which earn 100."""
    sentences, (_, rows) = explained("product,income,time:Saw,min lot,max\nA,20,1,,15\nB,4,1,10,10", 400, 20)
    assert (sentences, rows) == (["B is left out only because of its minimum lot."], [["B", "4.00", "10.00"]])


def test_a_set_up_is_not_blamed_for_a_product_that_earns_too_little():
    sentences, (_, rows) = explained("product,income,time:Saw,setup:Saw,max\nA,10,1,,20\nB,8,1,5,5", 300, 20)
    assert (sentences, rows) == ([], [["B", "8.00", "20.00"]])


def test_a_loss_is_named_and_the_break_even_is_a_price():
    """With time to spare, ten stools must cover 30 each and a set-up of 5."""
    sentences, (headings, rows) = explained(COSTS, 500, 200)
    assert sentences == ["Each unit of Stool costs more than it brings in."]
    assert (headings[1], rows) == ("Price now", [["Stool", "29.00", "30.50"]])
