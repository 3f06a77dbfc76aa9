"""Prices, costs, set-ups, waits, lot sizes and stations."""

import csv

import pytest

from goalprog.importing.intake import take_in
from goalprog.reading.guessing import guess_layout
from goalprog.reading.plant import read_tables
from goalprog.reading.sheet import CellBudget, Measure, build_sheet
from models.plant.shop import Limit, Product, Shop
from tests.reference.spreadsheets import delimited, xlsx
from tests.tables.drafts import FLOOR, draft_in

ROWS = [*csv.reader(FLOOR.splitlines())]
SHOP = Shop(
    (
        Product("Bench", 200, (8, 12), (2,), 0, 40, "", 30, 25, (20, 0), (0, 180), 5, 1, 0),
        Product("Crate", 40, (2, 3), (0.5,), 12, 240, "", 4, 0, (10, 0), (0, 0), 24, 12, 6),
    ),
    (Limit("Saw", cost=0.5), Limit("Paint", count=3)),
    (Limit("Pine", 150, cost=10),),
)


@pytest.mark.parametrize(
    "content",
    [
        FLOOR,
        FLOOR.replace(",", "\t"),
        FLOOR.replace(",", ";").replace(".", ","),
        FLOOR.replace("setup", "Set-up")
        .replace("machines", "Machines:")
        .replace("wait:Paint", "WAIT: paint"),
        FLOOR.replace(",1,,,40", ",1,-,,40").replace("machines,,,,3", "machines,,,-,3"),
        delimited([*zip(*ROWS, strict=True)], ","),
        xlsx(
            {"Shop": [[float(text) if text[:1].isdigit() else text or None for text in row] for row in ROWS]}
        ),
    ],
    ids=["csv", "pasted", "decimal comma", "other spellings", "dashes", "across", "workbook"],
)
def test_every_form_gives_the_same_shop(read, content):
    assert read(content).shop == SHOP and not read.notes


def test_the_income_is_net_of_all_costs(read):
    shop = read(FLOOR).shop
    assert shop.incomes.tolist() == [200 - 30 - 4 - 20, 40 - 4 - 1 - 5]
    assert shop.lot_costs.tolist() == [25 + 10, 5]


def test_a_row_with_an_income_is_a_product(read):
    shop = read("product,income,time:Saw\nmachines,4,2\ncost,0,3\nmachines,,5\n").shop
    assert shop.names == ("machines", "cost") and shop.machines == (Limit("Saw", count=5),)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("setup:Saw", "setup:Sow", "Row 1, column F (setup:Sow): there is no machine of this name."),
        (
            "wait:Paint",
            "wait:Pine",
            "(wait:Pine): there is no machine of this name. The machines are Saw, Paint.",
        ),
        ("wait:Paint", "setup:saw", "column G (setup:saw): there is a column for setup already."),
        ("price,cost", "price,income", "Row 1, column B (price): a table has income or price, not both."),
        ("Bench,200", "Bench,", "Row 2 (Bench), column B (price): the cell is empty."),
        (",20,180", ",-20,180", "Row 2 (Bench), column F (setup:Saw): -20 is negative."),
        (",180", ",-180", "column G (wait:Paint): -180 is negative."),
        (",25,5,1", ",-25,5,1", "column I (setup cost): -25 is negative."),
        (",25,5,1", ",25,-5,1", "column J (min lot): -5 is negative."),
        (",25,5,1", ",25,5,-1", "column K (step): -1 is negative."),
        (",25,5,1", ",25,5,box", "column K (step): 'box' is not a number."),
        (",12,6,", ",12,0,", "Row 3 (Crate), column L (transfer): a batch must be above 0."),
        (",24,12", ",250,12", "column J (min lot): 250 is above the max of 240, so the firm order cannot"),
        ("cost,,,0.5", "cost,,,-0.5", "Row 6 (cost), column D (time:Saw): -0.5 is negative."),
        ("cost,,,0.5", "cost,,1,0.5", "column C (cost): this row takes entries only under time: or use:"),
        (",,,,3,,,", ",,,,3,,,2", "column H (use:Pine): this row takes entries only under time: columns."),
        (",,,,3,,", ",,,,3,2,", "column F (setup:Saw): this row takes entries only under time: columns."),
        ("cost,,,0.5,,,,10", "machines,,,,2,,,", "column E (time:Paint): this row is given twice."),
        *(
            (",,,,3", f",,,,{count}", f"column E (time:Paint): {count} is not a whole number from 1 to 100.")
            for count in (0, -1, 2.5, 101)
        ),
    ],
)
def test_a_fault_names_its_cell_and_cause(refusal, old, new, message):
    assert FLOOR.count(old) == 1
    (fault,) = refusal(FLOOR.replace(old, new)).splitlines()
    assert message in fault


def test_a_min_lot_above_the_max_only_rules_the_product_out(read):
    assert read(FLOOR.replace(",25,5,", ",25,50,")).shop.products[0].min_lot == 50


def test_a_subsidy_is_a_negative_cost(read):
    shop = read("product,price,cost,time:Saw,use:Scrap\nA,5,-1,1,2\ncost,,,,-3\n").shop
    assert shop.incomes.tolist() == [12]


@pytest.mark.parametrize(
    ("headings", "cells", "setups", "waits"),
    [
        ("time:Saw (min),time:Kiln (min),setup:Kiln (h),wait:Saw (days)", "2,1", (0, 120), (1440, 0)),
        ("time:Saw (min),time:Kiln (h),setup:Kiln (h),wait:Kiln (min)", "2,1", (0, 120), (0, 1)),
        ("time:Saw (min),time:Kiln (min),setup:Saw,wait:Kiln", "1:30,2 h", (90, 0), (0, 120)),
        ("time:Saw_min,time:Kiln_s,setup:Kiln_s,wait:Saw_min", "120,1", (0, 2), (1, 0)),
        ("time:Line D,time:Line S,setup:Line D,wait:Line S", "2,1", (2, 0), (0, 1)),
    ],
)
def test_set_ups_and_waits_are_converted_like_times(read, headings, cells, setups, waits):
    [product] = read(f"product,income,{headings}\nA,5,1,1,{cells}\n").shop.products
    assert (product.setups, product.waits) == (setups, waits)


def test_a_machines_cost_is_per_the_unit_of_its_heading(read):
    table = "product,price,time:Saw (min),time:Kiln (h)\nA,500,10,2\ncost,,€1,€90\n"
    project = read(table)
    assert project.shop.rates.tolist() == [1, 1.5] and project.units.currency == "€"
    assert "Column D (time:Kiln (h)): its cost was read as 90 per hour." in read.notes
    assert read(table, time_unit="hour").shop.incomes == pytest.approx([500 - 10 - 180])


def test_the_formats_of_the_cost_row_are_its_own():
    rows = [
        ["product", "price", "time:Saw (min)", "use:Oak"],
        ["cost", "", Measure(90.0, "€/h"), Measure(3.0, "€")],
        ["A", 50.0, 2.0, Measure(4.0, "kg")],
    ]
    reading = read_tables(guess_layout(build_sheet("", enumerate(rows, 1), CellBudget())))
    assert not reading.faults and reading.draft.shop.rates.tolist() == [1.5, 3]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("price", ""),
        ("price", "on request"),
        ("cost", "high"),
        ("step", "sand first"),
        ("transfer", "yes"),
        ("wait:glue", "overnight"),
        ("setup:Lathe", ""),
    ],
)
def test_remarks_under_an_optional_heading_are_left_out(read, heading, cell):
    shop = read(f"product,income,time:Saw,{heading}\nA,5,2,{cell}\nmachines,,the old one\n").shop
    assert shop == Shop((Product("A", 5, (2,)),), (Limit("Saw"),))
    assert ("Column D" in read.notes) == bool(cell) and "Row 3 (machines) is not a product" in read.notes


@pytest.mark.parametrize(
    ("headings", "same_as"),
    [
        ("Item,Price,Cost,Margin,Saw min", "product,price,cost,,time:Saw"),
        ("Item,Profit,Cost,Saw min,Step", "product,income,,time:Saw,step"),
        ("Item,Price,Saw min,Transfer (min),Oak (kg)", "product,price,time:Saw,time:Transfer,use:Oak (kg)"),
        ("product,price,cost,margin,time:Saw", "product,price,cost,,time:Saw"),
        ("product,income,time:Saw,transfer (min),cost (%)", "product,income,time:Saw,time:transfer,"),
    ],
)
def test_everyday_words_keep_their_meaning_among_the_users_own_headings(headings, same_as):
    cells = ["A", "9", "4", "5", "2"]
    kept = [pair for pair in zip(same_as.split(","), cells, strict=True) if pair[0]]
    taken = take_in("", f"{headings}\n{','.join(cells)}\n".encode())
    assert not taken.is_clear and taken.draft == draft_in(delimited([*zip(*kept, strict=True)], ","))


def test_the_command_asks_only_about_the_heading_that_it_does_not_know(refusal):
    message = refusal("product,price,cost,Saw min\nA,9,4,2\n")
    assert "Column D" in message and "Column B" not in message and "Column C" not in message
