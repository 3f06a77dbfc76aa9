"""Figures and lines that look as if they counted in full, and do not."""

import pytest

from tests.importing.plants import facts, taken
from tests.importing.weeks import asked, imported

HOURS = "Machine,Available hours\nSaw,100\n"
RANGE = "Product,Price,Cost,Saw (hours)\nStool,30,10,1\nBench,50,20,2\n"
ITEMS = "Product,Cost,Saw (min)\nStool,10,5\nBench,20,8\n"


def names_asked(*texts):
    return [question.name for question in taken(*texts).open_questions]


def orders(intake):
    shop = intake.draft.shop_in(intake.project.units)
    return [(order.quantity, order.price) for order in shop.orders]


def test_a_deposit_is_no_cost_unless_the_user_says_so():
    text = "Product,Price,Crate deposit ($),Cost,Saw (hours)\nStool,30,4,10,1\nBench,50,6,20,2\n"
    (name,) = names_asked(text, HOURS)
    for answer, income in (("no", 20), ("yes", 16)):
        intake = taken(text.replace("Cost", "Materials ($)"), HOURS, **{name: answer})
        assert facts(intake.project.shop)["stool", "income"] == income


@pytest.mark.parametrize(
    ("answer", "bounds"), [("both", (5, 40)), ("upper", (None, 40)), ("lower", (None, 5))]
)
def test_a_range_of_sales_gives_bounds(answer, bounds):
    text = "Product,Profit,Saw (hours),Sales (firm to hoped)\nStool,30,1,5 to 40\nBench,50,2,8 to 20\n"
    (name,) = names_asked(text, HOURS)
    found = facts(taken(text, HOURS, **{name: answer}).project.shop)
    assert (found.get(("stool", "min")), found["stool", "max"]) == bounds


def test_a_contract_that_has_ended_sets_no_minimum():
    contracts = "Product,Minimum,Valid until\nStool,20,2026-10-31\nBench,10,2027-12-31\n"
    texts = f"Plan for May 2027\n\n{RANGE}", HOURS, contracts
    assert names_asked(*texts) == ["lapsed"]
    found = facts(taken(*texts, lapsed="no").project.shop)
    assert (found.get(("stool", "min")), found["bench", "min"]) == (None, 10)


@pytest.mark.parametrize("name", ["Saw (3 off)", "Saw (x3)", "Saw (3 machines)"])
def test_a_name_may_count_machines(name):
    hours = f"Machine,Available hours\n{name},90\n"
    (question,) = names_asked(RANGE, hours)
    for answer, each in (("each", 90), ("together", 30)):
        listed = taken(RANGE, f"Machine,Hours per machine,Number of machines\nSaw,{each},3\n")
        assert facts(taken(RANGE, hours, **{question: answer}).project.shop) == facts(listed.project.shop)


def test_stock_of_a_like_name_is_not_added_though_it_comes_first():
    text = "Product,Profit,Saw (hours),Oak (kg)\nStool,30,1,2\nBench,50,2,5\n"
    stock = "Material,In stock (kg)\nOak veneer,40\nOak,300\n"
    (name,) = names_asked(text, HOURS, stock)
    assert facts(taken(text, HOURS, stock, **{name: "no"}).project.shop)["oak", "available"] == 300


@pytest.mark.parametrize(
    ("answer", "first"), [("on top", (25, 24)), ("within", (20, 22.5)), ("skip", (20, 30))]
)
def test_free_goods_are_made_and_earn_nothing(answer, first):
    book = "Order,Product,Qty,FOC qty,Price,Due\nA1,Stool,20,5,30,2027-01-20\nA2,Bench,8,,50,2027-01-21\n"
    assert asked(orders=book, items=ITEMS) == ["free goods"]
    assert orders(imported({"free goods": answer}, orders=book, items=ITEMS)) == [first, (8, 50)]


def test_what_was_enquired_is_not_what_is_ordered():
    book = (
        "Order,Product,Enquiry qty,Qty,Price,Due\nA1,Stool,25,20,30,2027-01-20\nA2,Bench,9,8,50,2027-01-21\n"
    )
    assert orders(imported(orders=book, items=ITEMS)) == [(20, 30), (8, 50)]


def test_a_line_numbered_as_a_quote_is_asked_about():
    book = "Order,Product,Qty,Price,Due\nA1,Stool,20,30,2027-01-20\nQT-7,Bench,8,50,2027-01-21\n"
    assert orders(imported({"quotes": "skip"}, orders=book, items=ITEMS)) == [(20, 30)]
    assert asked(orders=book, items=ITEMS) == ["quotes"]


@pytest.mark.parametrize("remarks", [("", "supersedes A1"), ("replaced by A2", "")])
def test_a_line_that_another_replaces_is_asked_about(remarks):
    book = "Order,Product,Qty,Price,Due,Notes\nA1,Stool,20,30,2027-01-20,{}\nA2,Stool,26,30,2027-01-20,{}\n"
    sheets = {"orders": book.format(*remarks), "items": ITEMS}
    assert orders(imported({"replaced orders": "skip"}, **sheets)) == [(26, 30)]


def test_items_that_are_named_by_numbers_keep_their_costs():
    text = "Item,Price,Saw (hours)\n5010,30,1\n5020,50,2\n"
    found = facts(taken(text, HOURS, "Name,Cost\n5010,12\n5020,21\n").project.shop)
    assert (found["5010", "income"], found["5020", "income"]) == (18, 29)
