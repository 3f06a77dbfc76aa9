"""Small habits of hand-made workbooks: titles of groups, settings beside tables, and units in words."""

import pytest

from tests.importing.plants import assert_plant, facts, taken
from tests.importing.weeks import MONDAY

HOURS = "Machine,Hours available\nPress A,10\nPress B,12\nTrim,5\n"


def test_a_time_headed_by_another_machine_is_a_further_step():
    parts = "Part,Profit,Machine,Cycle min,Trim min\nCap,3,Press A,2,1\nPlug,4,Press B,5,3\n"
    found = facts(taken(parts, HOURS).project.shop)
    assert (found["cap", "press a"], found["cap", "trim"], found["plug", "trim"]) == (2, 1, 3)
    assert found["trim", "available"] == 300


def test_titles_of_groups_in_a_column_of_their_own_are_no_products():
    intake = taken(
        ",Loaf,Profit,Oven hours\nWHITE,,,\n,Tin,3,1\n,Cob,4,2\nBROWN,,,\n,Rye,5,3\n",
        "Machine,Hours available\nOven,40\n",
    )
    assert_plant(intake, "product,income,time:Oven\nTin,3,1\nCob,4,2\nRye,5,3\navailable,,40\n")


def test_a_share_in_the_units_of_a_turned_table_is_no_sum_of_money():
    text = (
        ",Unit,Stool,Bench,Shelf\nPrice,$,100,200,50\nCommission,% of price,10,5,10\nSawing,hrs,1,2,1\n"
        "Demand,pcs,5,6,7\n"
    )
    intake = taken(text, **{"column Commission (% of price)": "cost share"})
    assert list(intake.project.shop.incomes) == pytest.approx([90, 190, 45])


def test_a_selling_price_for_a_kilogram_is_not_that_of_the_material_beside_it():
    intake = taken(
        "Tea,Wholesale $/kg,Material,Leaf kg per kg,Tins & labels $/kg,Blender min\n"
        "Breakfast,20,Assam,1.5,1,2\nGreen,30,Sencha,1.25,2,3\n",
        "Material,Cost $/kg,In stock kg\nAssam,4,100\nSencha,8,50\n",
    )
    assert list(intake.project.shop.incomes) == pytest.approx([13, 18])


@pytest.mark.parametrize(("answer", "incomes"), [("yes", [7, 6]), ("no", [10, 12])])
def test_a_lone_labour_rate_is_asked_about_and_a_unit_may_have_words_after_it(answer, incomes):
    text = (
        "Potting labour,50,hours available\nBench space,900,sq ft\nLabour rate (casual staff),18,per hour\n\n"
        "Plant,Price,Potting labour min,Bench space sq ft\nFern,10,10,1\nPalm,12,20,2\n"
    )
    shop = taken(text, **{"wage Labour rate (casual staff)": answer}).project.shop
    assert list(shop.incomes) == pytest.approx(incomes)
    assert facts(shop)["potting labour", "available"] == 3000


def test_a_price_and_working_hours_below_a_table_that_stands_beside_the_orders():
    text = (
        "Order,Item,Qty,Due,,Item,Price,Timber bd ft,Saw min\n"
        "1,Box,5,2027-01-08,,Box,10,2,3\n2,Bin,5,2027-01-08,,Bin,20,4,5\n3,Box,6,2027-01-11,,,,,\n"
        "4,Bin,7,2027-01-12,,Timber $ per bd ft,0.5,,\n"
        "5,Box,8,2027-01-13,,Working hours,Mon-Fri 7:00-15:00,,\n"
    )
    project = taken(text).with_calendar(MONDAY).project
    assert list(project.shop.incomes) == pytest.approx([9, 18])
    assert any("Mon-Fri 7:00-15:00" in guess for guess in taken(text).with_calendar(MONDAY).ledger.guesses)


def test_downtime_below_a_single_row_of_working_hours():
    intake = taken(
        "Product,Profit,Demand,Kiln min\nMug,3,10,5\nJug,4,10,6\n",
        "Working hours,Mon-Fri 08:00-16:00,\n,,\nMachine,Down from,Down until\n"
        "Kiln,2027-01-05 08:00,2027-01-05 12:00\n",
    ).with_calendar(MONDAY)
    assert "downtime" in {table.kind for table in intake.tables}
