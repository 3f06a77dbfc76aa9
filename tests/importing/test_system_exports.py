"""Order lines and lists of items as business systems export them."""

import pytest

from tests.importing.weeks import asked, imported

ROUTING = "Part,Op,Machine,Run (min/pc)\nAX-1,10,Saw,1\nBX-2,10,Saw,2\n"
PARTS = "Part,Unit cost\nAX-1,4\nBX-2,10\n"


def book(headings, first, second):
    return f"Order No,Part,Due,{headings}\nS-11,AX-1,2027-02-01,{first}\nS-14,BX-2,2027-02-02,{second}\n"


PLAIN = book("Qty,Unit price", "30,10", "20,25")


def earned(answers=None, **sheets):
    """Return each order's quantity, and what one unit of it earns."""
    intake = imported(answers, **{"Orders": PLAIN, "Parts": PARTS, "Routing": ROUTING} | sheets)
    shop = intake.draft.shop_in(intake.project.units)
    found = []
    for order in shop.orders:
        number = shop.product_numbers[order.product]
        above_list = 0 if order.price is None else order.price - shop.products[number].income
        found.append((order.quantity, round(shop.incomes[number] + above_list, 6)))
    return found


@pytest.mark.parametrize(
    "lines",
    [
        ("OrderLine,OrderQty,UnitPrice,PricePerCode,ExtPriceDtl", "1,30,1000,C,300", "2,20,25,E,500"),
        ("Quantity,Quantity Shipped,Quantity Invoiced,Unit Price", "50,20,5,10", "20,0,0,25"),
        ("Quantity,Reserved Quantity,Net Price,Pricing Unit", "30,0,10000,1000", "20,0,25,1"),
        ("Quantity,Price,Price_UofM", "30,300,lot", "20,25,ea"),
        ("Quantity,Unit Price,Prices Including VAT,VAT %", "30,11,Yes,10", "20,25,No,10"),
        ("Quantity,Line Amount Excl. VAT", "30,300", "20,500"),
        ("Quantity,Unit Price,Untaxed Amount,Total", "30,10,300,345", "20,25,500,575"),
        ("Quantity,Unit of Measure Code,Qty. per Unit of Measure,Unit Price", "5,BOX,6,60", "20,PCS,1,25"),
        ("Quantity,Unit of Measure Code,Quantity (Base),Unit Price", "5,BOX,30,60", "20,PCS,20,25"),
    ],
)
def test_lines_come_to_pieces_and_their_net_prices(lines):
    assert earned(Orders=book(*lines)) == [(30, 6), (20, 15)]


@pytest.mark.parametrize(
    "parts",
    [
        "Part,Material each\nAX-1,4\nBX-2,10\n",
        "Part,Resin and pigment €\nAX-1,4\nBX-2,10\n",
        "Part,Standard Price,per\nAX-1,400,100\nBX-2,10,1\n",
        "Part,Last Cost Price\nAX-1,4\nBX-2,10\n",
        "Part,Costing Lot Size,Variable Costs\nAX-1,50,200\nBX-2,1,10\n",
        "Part,Costing Lot Size,Variable Costs\nAX-1,50,4\nBX-2,200,10\n",
        "Part,Valid from,Valid to,Unit cost\nAX-1,2026-01-01,2026-11-30,3\nAX-1,2026-12-01,2027-08-31,4\n"
        "AX-1,2027-09-01,,5\nBX-2,2026-01-01,,10\n",
    ],
)
def test_a_list_of_items_gives_the_cost_of_one_piece(parts):
    assert earned(Parts=parts) == [(30, 6), (20, 15)]


def test_a_table_gives_the_size_of_each_products_units():
    orders = book("Quantity,Unit of Measure Code,Unit Price", "5,BOX,60", "2,BOX,250")
    sizes = "Item No.,Code,Qty. per Unit of Measure\nAX-1,PCS,1\nAX-1,BOX,6\nBX-2,PCS,1\nBX-2,BOX,10\n"
    assert earned(Orders=orders, Units=sizes) == [(30, 6), (20, 15)]


def test_each_line_takes_the_highest_break_that_it_reaches():
    prices = "Part,Minimum Quantity,Unit Price\nAX-1,1,12\nAX-1,30,10\nBX-2,1,25\nBX-2,21,22\n"
    assert earned(Orders=book("Qty", "30", "20"), Prices=prices) == [(30, 6), (20, 15)]


def test_a_later_revision_replaces_an_order_though_it_moves_the_date():
    orders = (
        "Customer PO,PO revision,Part,Qty,Unit price,Due\nKT-71,2,AX-1,30,10,2027-02-08\n"
        "KT-71,1,AX-1,80,9,2027-02-01\nMR-15,0,BX-2,20,25,2027-02-02\n"
    )
    assert asked(Orders=orders, Parts=PARTS, Routing=ROUTING) == ["double lines"]
    assert earned({"double lines": "last"}, Orders=orders) == [(30, 6), (20, 15)]


def test_a_return_order_is_not_made():
    orders = book("Qty,Unit price,Document Type", "30,10,Order", "20,25,Return Order")
    assert earned(Orders=orders) == [(30, 6)]


def test_an_agents_commission_comes_off_the_price():
    orders = book("Qty,Unit price,Salesperson", "30,10,NORTH", "20,25,SOUTH")
    agents = "Salesperson,Commission %\nNORTH,5\nSOUTH,8\n"
    assert earned({"Commission %": "commission"}, Orders=orders, Agents=agents) == [(30, 5.5), (20, 13)]


def test_an_order_saves_the_material_that_its_customer_sends():
    orders = book("Qty,Unit price,Free issue", "30,10,No", "20,25,Yes")
    assert earned({"free issue": "Unit cost"}, Orders=orders) == [(30, 6), (20, 25)]
