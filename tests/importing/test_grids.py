"""Grids of products with a margin of limits, and small tables that the products look a figure up in."""

import pytest

from tests.importing import weeks
from tests.importing.plants import assert_plant, taken

PRICES = "Product,Stool,Bench\nSelling price,30,70\nVariable cost,10,25\nMax demand,500,300\n\n"
TIMES = "Machine (min/unit),Stool,Bench,Hours available\nSaw,6,12,40\nLathe,9,3,50\n\n"
LIST = "Product,Margin,Max demand,Saw (min/unit),Lathe (min/unit),Oak (kg/unit)\n"
LIST += "Stool,20,500,6,9,2\nBench,45,300,12,3,5\n\n"


def plant(saw=40, lathe=50, oak=None, incomes=(20, 45), times=((6, 9), (12, 3))):
    rows = [
        "product,income,max,time:Saw,time:Lathe,use:Oak",
        f"Stool,{incomes[0]},500,{times[0][0]},{times[0][1]},2",
        f"Bench,{incomes[1]},300,{times[1][0]},{times[1][1]},5",
        f"available,,,{60 * saw},{60 * lathe},{oak}",
    ]
    return "\n".join(row if oak else row.rpartition(",")[0] for row in rows)


def machines(headings, saw, lathe):
    return f"{PRICES}Machine (min/unit),Stool,Bench,{headings}\nSaw,6,12,{saw}\nLathe,9,3,{lathe}\n\n"


def materials(headings, oak):
    return f"{PRICES}{TIMES}Material (kg/unit),Stool,Bench,{headings}\nOak,2,5,{oak}\n"


@pytest.mark.parametrize(
    ("text", "answers", "expected"),
    [
        (materials("Stock (kg),Reserved (kg)", "900,200"), {"Reserved (kg)": "yes"}, plant(oak=700)),
        (materials("Stock (bales),kg per bale", "30,25"), {}, plant(oak=750)),
        (machines("Shifts per month,Shift length (h)", "5,8", "10,5"), {}, plant()),
        (machines("Rostered hours before stops", 40, 50), {}, plant()),
        (
            machines("Hours available,Rest allowance %", "40,50", "50,0"),
            {"Rest allowance %": "yes"},
            plant(times=((9, 9), (18, 3))),
        ),
        (
            machines("Hours per machine,Machines,of which under repair", "40,3,2", "50,1,0"),
            {"of which under repair": "yes"},
            plant(),
        ),
        (
            LIST + "Capacity (h),,,48,55,\nAlready booked (h),,,8,5,\nIn stock (kg),,,,,700\n",
            {"Already booked (h)": "yes"},
            plant(oak=700),
        ),
    ],
    ids=["reserved", "packs", "shifts", "unknown hours", "allowance", "idle machines", "foot"],
)
def test_a_margin_is_read_as_a_table_of_limits(text, answers, expected):
    assert_plant(taken(text, **answers), expected)


def test_an_unknown_column_in_a_margin_is_asked_about():
    intake = taken(machines("Hours available,Zork", "40,3", "50,7"))
    assert any("Zork" in question.text for question in intake.open_questions)


def test_a_product_that_is_not_sold_is_no_margin():
    text = (
        PRICES
        + "Machine (min/unit),Stool,Bench,Stock pot 5 l,Hours available\nSaw,6,12,7,40\nLathe,9,3,8,50\n"
    )
    assert [table.kind for table in taken(text).tables] == ["products", "products"]


def test_a_column_of_remarks_beside_the_products_is_no_product():
    text = "Product,Stool,Bench,Remarks\nMargin,20,45,looks fine\nMax demand,500,300,\n\n" + TIMES
    assert_plant(taken(text, **{"further column": "none"}), plant())


def test_a_cost_is_looked_up_by_the_class_of_a_product():
    text = "Product,Price,Max demand,Parcel class\nStool,22,500,B\nBench,50,300,C\n\n" + TIMES
    text += "Parcel class,Postage (£ each)\nA,1\nB,2\nC,5\n"
    assert_plant(taken(text), plant())


def test_a_pack_is_one_piece_in_a_list_of_packs():
    text = "Pack,Price each,Cost per pack,Max qty,Sealing min each,Made in multiples of\n"
    text += "Small kit,9,4,600,2,20\nLarge kit,15,7,400,3,20\n"
    expected = "product,income,max,step,time:Sealing\nSmall kit,5,600,20,2\nLarge kit,8,400,20,3"
    assert_plant(taken(text), expected)


def test_stops_without_a_calendar_come_off_the_hours():
    text = machines("Hours available", 46, 50) + "Maintenance\nMachine,Date,Hours\n"
    text += "Saw,2031-05-06,4\nSaw,2031-05-20,2\nLathe,2031-06-03,9\n"
    assert_plant(taken(text, **{"stops off hours": "May 2031"}), plant())


def test_a_table_of_lost_quotations_leaves_the_demand():
    text = PRICES + TIMES + "Quote no.,Product,Quantity,Status\nQ-1,Stool,40,Lost\nQ-2,Bench,9,Lost\n"
    assert_plant(taken(text, **{"no orders": "yes"}), plant())


def test_like_tables_side_by_side_can_each_be_chosen():
    text = "Product,Margin,Max demand,Saw (min),Lathe (min)\nStool,20,500,6,9\nBench,45,300,12,3\n\n"
    text += "Machine,Hours available,,Machine,Hours available\nSaw,40,,Saw,7\nLathe,50,,Lathe,8\n"
    assert_plant(taken(text, sheet="Cells A5:B7"), plant())


def test_times_have_the_products_across_though_only_the_orders_have_prices():
    intake = weeks.imported(
        orders="Order,Article,Qty,Price,Due\nA1,Badge,50,3,2027-01-11\nA2,Medal,20,5,2027-01-12\n",
        costs="Article,Metal cost\nBadge,1\nMedal,2\n",
        times="Minutes per piece\nProcess,Badge,Medal\nStamp,1,2\nEnamel,3,4\nStone,5,6\n",
    )
    assert intake.project.shop.usage.tolist() == [[1, 2], [3, 4], [5, 6]]
