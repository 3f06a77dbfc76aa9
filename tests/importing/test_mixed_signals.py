"""Headings, rows and formats that suggest one thing and mean another."""

from io import BytesIO

import openpyxl
import pytest

from goalprog.importing.intake import take_in_all
from tests.importing.plants import assert_plant, taken
from tests.importing.test_doubts import PLANT, PRICES, TIMES, asked
from tests.reference.spreadsheets import xlsx

TABLE = "Product,Profit,Kettle (min),Max demand\nJam,7,6,200\nCurd,6,3,300\n"
LIMITED = PLANT + "available,,600,\n"
WITH_MINIMA = "product,income,time:Kettle,max,min\nJam,7,6,200,20\nCurd,6,3,300,10\n"


def test_what_is_reserved_of_a_product_is_asked_about():
    table = "Product,Profit,Kettle (min),Max demand,Reserved\nJam,7,6,200,20\nCurd,6,3,300,10\n"
    assert asked(taken(table)) == ["column Reserved"]
    assert_plant(taken(table, **{"column Reserved": "min"}), WITH_MINIMA)


def test_min_beside_its_max_is_a_minimum():
    table = "Product,Profit,Kettle (min),Max jars,Min jars\nJam,7,6,200,20\nCurd,6,3,300,10\n"
    assert_plant(taken(table), WITH_MINIMA)


@pytest.mark.parametrize("label", ["Holgura", "PROFIT"])
def test_a_result_below_the_limits_is_no_product(label):
    assert_plant(taken(f"{TABLE}Available,,600,\n{label},,75,\n"), LIMITED)


def test_an_unknown_row_below_the_limits_is_asked_about():
    table = f"{TABLE}Available,,600,\nHeadroom,,75,\n"
    assert asked(taken(table)) == ["row Headroom"]
    assert_plant(taken(table, **{"row Headroom": "skip"}), LIMITED)


def test_an_abbreviation_is_not_taken_apart_into_a_price():
    book = {"Range": PRICES, "Recipes": [["Product", "PVAc", "Chalk"], ["Jam", 2, 1], ["Curd", 3, 4]]}
    plant = "product,income,use:PVAc,use:Chalk,max\nJam,7,2,1,200\nCurd,6,3,4,300\n"
    assert_plant(taken(book), plant)


def test_hours_in_a_format_for_money_are_hours():
    sheets = {"Range": PRICES, "Times": TIMES, "Plant": [["Machine", "Hours available"], ["Kettle", 10]]}
    book, saved = openpyxl.load_workbook(BytesIO(xlsx(sheets))), BytesIO()
    book["Plant"]["B2"].number_format = "£0.00"
    book.save(saved)
    assert_plant(take_in_all("Plant", [("plant.xlsx", saved.getvalue())]), LIMITED)


def test_a_title_says_that_figures_are_outputs_and_a_name_is_no_currency():
    outputs = [["Output - jars per hour"], ["Product", "Kettle"], ["Jam", 10], ["Euro jar", 20]]
    book = {"Range": [*PRICES[:2], ["Euro jar", 7, 1, 300]], "Speeds": [*outputs, ["Hours available", 10]]}
    shop = taken(book).project.shop
    assert list(shop.incomes) == [7, 6]
    assert shop.limits[0].available / shop.usage[0] == pytest.approx([100, 200])


def test_months_under_a_title_of_the_past_are_asked_about():
    past = [["Product", "June", "July", "August"], ["Jam", 1, 2, 3], ["Curd", 4, 5, 6]]
    book = {"Range": PRICES, "Times": TIMES, "Last summer": past}
    assert asked(taken(book)) == ["columns from June"]
    assert_plant(taken(book, **{"columns from June": "skip"}), PLANT)


@pytest.mark.parametrize(("answer", "jam", "curd"), [("piece", 7, 6), ("dozen", 84, 72)])
def test_a_price_for_a_dozen_beside_a_cost_for_one_is_asked_about(answer, jam, curd):
    table = "Product,Price per dozen,Cost each,Kettle (min),Max demand\nJam,108,2,6,200\nCurd,84,1,3,300\n"
    assert asked(taken(table)) == ["counted by"]
    plant = f"product,income,time:Kettle,max\nJam,{jam},6,200\nCurd,{curd},3,300\n"
    assert_plant(taken(table, **{"counted by": answer}), plant)


def test_a_batch_machine_has_minutes_and_a_batch_size_a_minimum():
    table = "Product,Profit,Batch freezer min,Batch size min,Max\nJam,7,6,20,90\nCurd,6,3,10,80\n"
    plant = "product,income,time:Batch freezer,min lot,max\nJam,7,6,20,90\nCurd,6,3,10,80\n"
    assert_plant(taken(table), plant)


@pytest.mark.parametrize(("remark", "is_whole"), [("Whole jars only", True), ("Whole plums only", False)])
def test_a_remark_on_whole_things_counts_if_they_are_what_is_sold(remark, is_whole):
    table = [[remark], [], ["Product", "Profit per jar", "Max"], ["Jam", 7, 20], ["Curd", 6, 30]]
    assert taken({"Range": table, "Times": TIMES}).is_whole == is_whole
