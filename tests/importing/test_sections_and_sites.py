"""What an order book says in its titles, and in columns that no rule knows."""

import pytest

from tests.importing.weeks import asked, imported, rows

PARTS = "Part,Price,Material cost,Saw (min)\nGate,100,40,4\nPost,20,5,1\n"
HEADINGS = "Order,Customer,Part,Qty\n"
FIRST, SECOND = "SO1,North,Gate,10\nSO2,South,Post,50\n", "SO3,North,Post,20\nSO4,East,Gate,5\n"
DATES = [("SO1", "2027-01-08"), ("SO2", "2027-01-08"), ("SO3", "2027-01-15"), ("SO4", "2027-01-15")]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Due 2027-01-08", "Due 2027-01-15"),
        ("Due Friday 8 January 2027", "Due Friday 15 January 2027"),
        ("Deliver by: 08.01.2027", "Deliver by: 15.01.2027"),
        ("Despatch week 1", "Despatch week 2"),
    ],
)
@pytest.mark.parametrize(
    "layout",
    ["{h}{a}\n{first}{b}\n{second}", "{a}\n{h}{first}\n{b}\n{h}{second}", "{a}\n{h}{first}{b}\n{second}"],
)
def test_orders_are_due_when_the_title_above_them_says(first, second, layout):
    book = layout.format(h=HEADINGS, a=first, b=second, first=FIRST, second=SECOND)
    assert rows(imported(parts=PARTS, orders=book), "orders", "order", "due") == DATES


def test_bare_dates_as_titles_are_asked_about():
    book = f"{HEADINGS}2027-01-08\n{FIRST}2027-01-15\n{SECOND}"
    assert asked(parts=PARTS, orders=book) == ["dates in titles"]
    assert (
        rows(imported({"dates in titles": "due"}, parts=PARTS, orders=book), "orders", "order", "due")
        == DATES
    )


def test_the_date_of_a_report_is_no_due_date():
    intake = imported({"Qty": "orders"}, parts=PARTS, orders=f"Printed 2027-01-02\n{HEADINGS}{FIRST}")
    assert rows(intake, "orders", "order", "due") == [("SO1", None), ("SO2", None)]


def by_site(heading, first, second):
    return (
        f"Order,Part,Qty,Due,{heading}\nSO1,Gate,10,2027-01-08,{first}\n"
        f"SO2,Post,50,2027-01-08,{second}\nSO3,Post,20,2027-01-11,{first}\n"
    )


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("Site", "Leeds", "Hull"),
        ("Plant", "1100", "1200"),
        ("Made at", "North", "South"),
        ("Werk", "W1", "W2"),
    ],
)
def test_a_book_of_several_sites_asks_which_is_planned(heading, first, second):
    sheets = {"parts": PARTS, "orders": by_site(heading, first, second)}
    assert asked(**sheets) == ["site"]
    assert rows(imported({"site": first}, **sheets), "orders", "order") == [("SO1",), ("SO3",)]
    assert len(rows(imported({"site": "all"}, **sheets), "orders", "order")) == 3


@pytest.mark.parametrize(
    "book", [by_site("Site", "Leeds", "Leeds"), by_site("Delivery site", "Leeds", "Hull")]
)
def test_one_site_or_the_customers_is_worth_no_question(book):
    assert len(rows(imported(parts=PARTS, orders=book), "orders", "order")) == 3


@pytest.mark.parametrize("heading", ["Paint & gas/pc", "Steel", "Consumables"])
def test_unknown_figures_below_a_jobs_price_may_be_its_cost(heading):
    book = (
        f"Job,Item,Qty,Unit price,{heading},Spray (min each),Due\n"
        "J1,Gate,10,18,5.5,4,2027-01-08\nJ2,Post,50,7,2,1,2027-01-11\n"
    )
    assert asked(jobs=book)[0] == f"cost {heading}"
    answers = {f"cost {heading}": "cost", "money": "unit"}
    assert rows(imported(answers, jobs=book), "orders", "price") == [(12.5,), (5,)]
    assert rows(imported({f"cost {heading}": "skip"}, jobs=book), "orders", "price") == [(18,), (7,)]
