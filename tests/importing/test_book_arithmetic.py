"""An order book's own figures settle what they can, and its odd lines are asked about."""

import pytest

from tests.importing.weeks import asked, imported, intake_of, rows

PRODUCTS = "Product,Price,Material cost,Saw seconds\nChair,50,20,2\nTable,80,30,3"
COSTS = "Product,Material cost,Saw seconds\nChair,20,2\nTable,30,3"


def book(heading, first, second, product="Table"):
    return f"Order no,Product,Due,{heading}\nA1,Chair,2027-01-20,{first}\nA2,{product},2027-01-21,{second}"


def column(kind, answers=None, products=PRODUCTS, **sheets):
    return [entry for (entry,) in rows(imported(answers, products=products, **sheets), "orders", kind)]


@pytest.mark.parametrize("heading", ["Ord Nbr", "W/O", "Ack", "Ord. Seq"])
def test_serial_numbers_are_no_quantities(heading):
    orders = f"{heading},Product,Units,Due\n4711,Chair,10,2027-01-20\n4714,Table,20,2027-01-21"
    intake = imported(orders=orders, products=PRODUCTS)
    assert rows(intake, "orders", "order", "quantity") == [("4711", 10), ("4714", 20)]


@pytest.mark.parametrize("heading", ["Qty O/S", "Qnty", "Number"])
def test_other_words_for_the_quantity(heading):
    assert column("quantity", orders=book(heading, 10, 20)) == [10, 20]


@pytest.mark.parametrize(("answer", "quantities"), [("multiply", [24, 50]), ("packs", [4, 5])])
def test_a_quantity_may_be_packs_times_their_size(answer, quantities):
    orders = book("Qty", "4 x 6", "5 cases of 10")
    assert column("quantity", {"packs in quantities": answer}, orders=orders) == quantities


@pytest.mark.parametrize(
    ("unit", "answers", "quantity"), [("DZ", {"ordered by dz": "units"}, 36), ("CS", {"size of CS": "8"}, 24)]
)
def test_one_product_may_be_ordered_in_two_units(unit, answers, quantity):
    orders = book("Qty,UoM", "10,EA", f"3,{unit}", product="Chair")
    assert column("quantity", answers, orders=orders) == [10, quantity]


@pytest.mark.parametrize(("answer", "quantity"), [("reduce", 6), ("skip", 10)])
def test_a_negative_line_may_reduce_its_order(answer, quantity):
    orders = book("Qty", 10, 20) + "\nA1,Chair,2027-01-20,-4"
    assert asked(orders=orders, products=PRODUCTS) == ["negative lines"]
    assert column("quantity", {"negative lines": answer}, orders=orders) == [quantity, 20]


def test_orders_that_are_long_past_are_asked_about():
    sheets = {"orders": book("Qty", 10, 20), "earlier": "Order no,Product,Qty,Due\nZ1,Chair,7,2026-01-20"}
    assert asked(products=PRODUCTS, **sheets) == ["past orders"]
    assert column("order", {"past orders": "skip"}, **sheets) == ["A1", "A2"]


def test_a_price_times_the_quantity_is_the_value():
    orders = book("Qty,Price,Ext price", "10,48,480", "20,75,1500")
    assert column("price", orders=orders) == [48, 75]


def test_a_price_after_its_discount_stays():
    orders = book("Qty,Price after discount,Discount %", "10,45,10", "20,76,5")
    assert column("price", products=COSTS, orders=orders) == [45, 76]


@pytest.mark.parametrize(
    "orders",
    [
        book("Qty,Net price,Discount %", "10,45,10", "20,50,0"),
        book("Qty,Price,Discount %", "10,45,10", "20,50,0", product="Chair"),
        book("Qty,Price,Discount %,Value", "10,45,10,450", "20,50,0,1000"),
    ],
)
def test_a_price_that_may_be_net_of_its_discount_is_asked_about(orders):
    assert asked(orders=orders, products=COSTS) == ["discounted"]
    assert column("price", {"discounted": "already"}, COSTS, orders=orders) == [45, 50]


def test_a_price_that_is_only_net_of_tax_loses_its_discount():
    orders = book("Qty,Net price,Discount %", "10,50,10", "20,50,0", product="Chair")
    assert column("price", products=COSTS, orders=orders) == [45, 50]


def test_unknown_figures_above_the_costs_may_be_the_prices():
    orders = book("Qty,SP", "10,48", "20,75")
    (question,) = asked(orders=orders, products=COSTS)
    assert column("price", {question: "price"}, COSTS, orders=orders) == [48, 75]


def test_a_table_of_rates_is_no_list_of_prices():
    orders = book("Qty,Price,Curr", "10,50,GBP", "20,100,USD")
    sheets = {"orders": orders, "fx": "Currency,GBP per 1\nEUR,0.9\nUSD,0.8"}
    assert column("price", {"rate of USD": "0.8"}, COSTS, **sheets) == [50, 80]


def test_a_date_after_which_goods_are_refused_cancels_nothing():
    assert column("order", orders=book("Qty,Cancel date", "10,2027-02-01", "20,2027-02-02")) == ["A1", "A2"]
    orders = book("Qty,Cancel date", "10,2027-01-02", "20,")
    assert column("order", {"status Cancel date": "skip"}, orders=orders) == ["A2"]


def test_the_arrival_of_material_is_the_earliest_start():
    assert column("release", orders=book("Qty,Matl ETA", "10,2027-01-12", "20,")) == ["2027-01-12", None]
    assert len(asked(orders=book("Qty,Foam ETA", "10,2027-01-12", "20,"), products=PRODUCTS)) == 1


def test_a_customers_name_is_no_status():
    orders = book("Qty,Outlet", "10,New Market Stores", "20,Open Air Shop")
    assert intake_of(orders=orders, products=PRODUCTS).tables[0].having("status") == []
