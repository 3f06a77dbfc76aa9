"""Exports with capitals, dates that have lost their format, and columns that are missing."""

from tests.importing.plants import assert_plant, taken
from tests.importing.weeks import MONDAY, imported, intake_of, rows

PARTS = "Product,Profit,Saw (min)\nBench,100,20\nStool,30,5\n"
BOOK = "Order no,Product,Qty,Due date\nA1,Bench,10,{}\nA2,Stool,5,{}\n"


def test_dates_that_a_text_file_holds_as_numbers_of_days():
    intake = imported(Parts=PARTS, Orders=BOOK.format(46401, 46421))
    assert [*map(tuple, rows(intake, "orders", "due"))] == [("2027-01-14",), ("2027-02-03",)]


def test_many_minutes_are_no_date():
    parts = [["Product", "Profit", "Saw (min)"], ["Bench", 100, 20], ["Stool", 30, 5]]
    book = [["Order no", "Product", "Qty", "Due (min)"], ["A1", "Bench", 10, 900], ["A2", "Stool", 5, 45000]]
    intake = taken({"Parts": parts, "Orders": book}).with_calendar(MONDAY)
    assert [*map(tuple, rows(intake, "orders", "due"))] == [(900,), (45000,)]


def test_no_start_is_offered_for_a_date_that_stands_for_none():
    intake = intake_of(calendar=None, Parts=PARTS, Orders=BOOK.format("1899-12-30", "2027-02-03"))
    [start] = [question for question in intake.open_questions if question.name == "start"]
    assert "2027-02-01" in start.options and min(start.options) > "2000"


def test_jobs_without_numbers_may_be_for_the_same_product():
    book = (
        "Customer,Product,Qty,Due date,Unit price,Saw (min/pc)\n"
        "North,Bench,10,2027-01-14,200,20\nSouth,Stool,12,2027-02-03,60,2\nWest,Stool,30,2027-01-26,55,3\n"
    )
    intake = imported(Orders=book)
    assert list(intake.draft.products) == ["Bench", "Stool", "Stool (row 4)"]
    assert list(intake.project.shop.incomes) == [200, 60, 55]


def test_a_machine_and_a_material_with_one_stem_both_find_their_limits():
    sheets = {
        "Range": [
            ["PRODUCT", "PROFIT", "SAW (MIN)", "OILING (MIN)", "OIL (L)"],
            ["Bench", 100, 20, 25, 0.4],
            ["Stool", 30, 5, 10, 0.1],
        ],
        "Stock": [["Material", "In stock", "Unit"], ["Oil", 25, "l"]],
        "Hours": [["Machine", "Hours available"], ["Saw", 40], ["Oiling", 30]],
    }
    plant = "product,income,time:Saw,time:Oiling,use:Oil\nBench,100,20,25,0.4\nStool,30,5,10,0.1\n"
    assert_plant(taken(sheets), plant + "available,,2400,1800,25\n")


def test_a_choice_need_not_fit_an_early_look_at_its_table():
    ledger = taken(PARTS, **{"column Shifts": "factor"}).ledger.for_rehearsal()
    assert ledger.chosen("shifts", "column Shifts", ["time", "use"]) is None
    assert ledger.chosen("shifts", "column Shifts", ["available", "factor"]) == "factor"
