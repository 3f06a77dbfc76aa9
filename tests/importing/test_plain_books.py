"""A tidy order book is read rightly, whatever its articles, customers and columns happen to be called."""

import pytest

from tests.importing.weeks import imported, rows

PRODUCTS = "Product,Price,Material cost,Saw seconds\nChair,50,20,2\nTable,80,30,3"
BOOK = "Order no,Customer,Product,Qty,Due\nA1,Ash,Chair,10,2027-01-20\nA2,Birch,Table,20,2027-01-21"


def margins(intake):
    return list(intake.draft.undated_shop.incomes)


@pytest.mark.parametrize(("first", "second"), [("CT-310", "H-320"), ("GM-101", "DB-102")])
def test_the_letters_of_an_articles_number_mean_nothing(first, second):
    intake = imported(
        orders=f"Order no,SKU,Qty,Price,Due\nA1,{first},10,50,2027-01-20\nA2,{second},20,80,2027-01-21",
        items=f"SKU,Unit cost,Saw (min/unit)\n{first},20,2\n{second},30,3",
    )
    assert margins(intake) == [30, 50]


def test_a_customers_name_does_not_make_an_order_a_stock():
    book = "Ash Joinery,,,,\nOrder no,Customer,Due,Product,Qty\nA1,Acme Supply,2027-01-20,Chair,10"
    assert rows(imported(orders=book, products=PRODUCTS), "orders", "order", "quantity") == [("A1", 10)]


def test_a_customers_own_price_goes_before_the_list():
    intake = imported(
        orders=BOOK.replace("Product", "Stock code"),
        products=PRODUCTS.replace("Product", "Stock code"),
        deals="Client,Stock code,Agreed price\nBirch,Table,72",
    )
    assert rows(intake, "orders", "order", "price") == [("A1", None), ("A2", 72)]


@pytest.mark.parametrize("heading", ["Price incl. VAT (25%)", "Price inc 25% VAT"])
def test_a_heading_may_state_the_tax_in_a_price(heading):
    assert margins(imported(orders=BOOK, products=PRODUCTS.replace("Price", heading))) == [20, 34]


@pytest.mark.parametrize(
    "costs",
    [
        ("Cost per costing lot,Costing lot size", "1000,50", "6000,200"),
        ("Unit cost,Costing lot size", "20,50", "30,200"),
        ("Material cost,Labour cost,Fixed overhead,Loaded cost", "15,5,7,27", "22,8,9,39"),
    ],
)
def test_a_costing_gives_the_variable_cost_of_one_piece(costs):
    products = "Product,Price,Saw seconds,{}\nChair,50,2,{}\nTable,80,3,{}".format(*costs)
    assert margins(imported(orders=BOOK, products=products)) == [30, 50]


def test_a_heading_may_say_that_set_ups_are_not_charged():
    intake = imported(
        orders=BOOK,
        products="Product,Price,Saw hours\nChair,50,0.1\nTable,80,0.2",
        machines="Machine,Cost per hour,Set-up hours (not costed)\nSaw,40,1",
    )
    assert rows(intake, "products", "cost") == [(4,), (8,)]


@pytest.mark.parametrize(
    ("heading", "names"),
    [("Code", ("Price tag", "Cap")), ("Drawing no", ("50021", "50034")), ("P/N", ("Stock pot", "Hand wash"))],
)
def test_the_products_are_what_the_book_and_the_routing_share(heading, names):
    first, second = names
    intake = imported(
        orders=f"Job,Due,{heading},Qty,Price\nJ1,2027-01-20,{first},10,50\nJ2,2027-01-21,{second},20,80",
        items=f"{heading},Materials each\n{first},20.25\n{second},30.25",
        routing=f"{heading},Step,Machine,Minutes each\n{first},10,Saw,2\n{second},10,Saw,3",
    )
    assert rows(intake, "orders", "product", "quantity") == [(first, 10), (second, 20)]
    assert margins(intake) == [29.75, 49.75]


@pytest.mark.parametrize("heading", ["Number", "No. available"])
def test_a_bare_number_beside_a_machine_counts_it(heading):
    intake = imported(orders=BOOK, products=PRODUCTS, plant=f"Machine,{heading}\nSaw,2")
    assert list(intake.draft.undated_shop.counts) == [2]
