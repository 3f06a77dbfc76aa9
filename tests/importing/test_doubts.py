"""What could change a product mix is read right or asked about, and never passed over in silence."""

import pytest

from goalprog.importing.headings import heading_of
from tests.importing.plants import assert_plant, taken

PRICES = [["Product", "Price", "Cost", "Max demand"], ["Jam", 9, 2, 200], ["Curd", 7, 1, 300]]
TIMES = [["Product", "Kettle (min)"], ["Jam", 6], ["Curd", 3]]
PLANT = "product,income,time:Kettle,max\nJam,7,6,200\nCurd,6,3,300\n"


def asked(intake):
    return [question.name for question in intake.open_questions]


def test_figures_that_no_rule_knows_are_asked_about():
    table = "Product,Profit,Kettle (min),Max demand,Sworn\nJam,7,6,200,20\nCurd,6,3,300,10\n"
    assert asked(taken(table)) == ["further column"]
    assert_plant(taken(table, **{"further column": "none"}), PLANT)
    assert asked(taken(table, **{"further column": "Sworn"})) == ["column Sworn"]
    intake = taken(table, **{"further column": "Sworn", "column Sworn": "min"})
    assert_plant(intake, "product,income,time:Kettle,max,min\nJam,7,6,200,20\nCurd,6,3,300,10\n")


def test_an_absurd_plant_is_asked_about_and_can_be_mended():
    table = "Product,Price,Cost,Tooling €,Kettle (min),Max demand\nJam,9,2,8,6,200\nCurd,7,1,6.5,3,300\n"
    assert asked(taken(table)) == ["misread"]
    assert not asked(taken(table, misread="none"))
    assert asked(taken(table, misread="Tooling €")) == ["column Tooling €"]
    intake = taken(table, **{"misread": "Tooling €", "column Tooling €": "skip"})
    assert_plant(intake, PLANT)
    assert "--misread" in intake.ledger.heeded


@pytest.mark.parametrize(
    ("answer", "jam", "curd", "minutes"), [("4 weeks", 800, 1200, 2400), ("1 week of 4", 200, 300, 600)]
)
def test_a_weekly_demand_beside_monthly_hours_is_asked_about(answer, jam, curd, minutes):
    prices = [[*PRICES[0][:3], "Demand per week"], *PRICES[1:]]
    book = {"Range": prices, "Times": TIMES, "Plant": [["Machine", "Hours next month"], ["Kettle", 40]]}
    assert asked(taken(book)) == ["plan period"]
    plant = f"product,income,time:Kettle,max\nJam,7,6,{jam}\nCurd,6,3,{curd}\navailable,,{minutes},\n"
    assert_plant(taken(book, **{"plan period": answer}), plant)


def test_hours_for_a_day_beside_a_weekly_demand_are_asked_about():
    prices = [[*PRICES[0][:3], "Demand per week"], *PRICES[1:]]
    book = {"Range": prices, "Times": TIMES, "Plant": [["Machine", "Hours per day"], ["Kettle", 8]]}
    assert asked(taken(book)) == ["days"]
    assert_plant(taken(book, days="5"), PLANT + "available,,2400,\n")


def test_uses_that_do_not_fit_the_unit_of_their_stock_are_asked_about():
    book = {
        "Range": [["Product", "Profit", "Sugar", "Max demand"], ["Jam", 7, 300, 200], ["Curd", 6, 90, 300]],
        "Stock": [["Material", "In stock (kg)"], ["Sugar", 50]],
    }
    (question,) = taken(book).open_questions
    assert (question.name, next(iter(question.options))) == ("use of Sugar", "g")
    plant = "product,income,use:Sugar,max\nJam,7,300,200\nCurd,6,90,300\navailable,,50000,\n"
    assert_plant(taken(book, **{"use of Sugar": "g"}), plant)


def test_a_material_without_a_limit_is_offered_those_without_a_partner():
    book = {
        "Range": [["Product", "Profit", "Sugar (kg)", "Max demand"], ["Jam", 7, 1, 90], ["Curd", 6, 2, 80]],
        "Stock": [["Material", "In stock (kg)"], ["Caster", 50], ["Pectin", 4], ["Salt", 9]],
    }
    assert asked(taken(book)) == ["limit of Sugar (kg)"]
    plant = "product,income,use:Sugar,max\nJam,7,1,90\nCurd,6,2,80\navailable,,50,\n"
    assert_plant(taken(book, **{"limit of Sugar (kg)": "Caster"}), plant)


def test_a_time_that_nothing_limits_may_only_describe_the_product():
    table = "Product,Profit,Zinc (g),Glow time (h)\nTorch,7,30,9\nLamp,6,20,4\navailable,,9000,\n"
    assert asked(taken(table)) == ["column Glow time (h)"]


def test_a_title_holds_for_all_times_and_a_footnote_hides_no_table():
    works = [
        ["Minutes per 100 jars"],
        [],
        ["Product", "Kettle"],
        ["Jam", 600],
        ["Curd", 300],
        ["Hours available", 20],
        [],
        ["What is over goes to the market at the same price."],
    ]
    assert_plant(taken({"Range": PRICES, "Works": works}), PLANT + "available,,1200,\n")


def test_a_title_gives_the_count_to_times_that_state_their_unit():
    times = [["Times per 100 jars"], [], TIMES[0], ["Jam", 600], ["Curd", 300]]
    assert_plant(taken({"Range": PRICES, "Works": times}), PLANT)


def test_each_product_may_name_its_one_material():
    book = {
        "Range": [
            ["Product", "Fruit", "Net wt (kg)", "Price £", "Kettle (min)", "Filler (min)", "Must supply"],
            ["Jam", "Plum", 2, 9, 6, 1, 10],
            ["Curd", "Lemon", 1, 7, 3, 2, 5],
            ["Jelly", "Plum", 3, 8, 4, 1, 0],
        ],
        "Fruit": [["Fruit", "£ per tonne", "Available (tonnes)"], ["Plum", 500, 2], ["Lemon", 1000, 1]],
    }
    plant = """product,income,time:Kettle,time:Filler,use:Plum,use:Lemon,min
Jam,8,6,1,2,,10\nCurd,6,3,2,,1,5\nJelly,6.5,4,1,3,,\navailable,,,,2000,1000,\n"""
    assert_plant(taken(book), plant)


def test_products_across_may_head_several_tables_with_columns_of_their_own():
    sheet = [
        ["Product", "Jam", "Curd"],
        ["Profit", 7, 6],
        ["Max demand", 200, 300],
        [],
        ["Time (min)", "Jam", "Curd", "Hours available"],
        ["Kettle", 6, 3, 20],
    ]
    assert_plant(taken({"Plan": sheet}), PLANT + "available,,1200,\n")


def test_abbreviations_and_squared_units_stay_whole():
    assert heading_of("VK netto €").has("price")
    assert heading_of("Leder dm²/Stk").unit == "dm²"


def test_a_limit_in_a_sentence_is_asked_about():
    book = {"Range": PRICES, "Times": [*TIMES, [], ["The kettle runs 20 hours a week."]]}
    assert asked(taken(book)) == ["available Kettle"]
    assert_plant(taken(book, **{"available Kettle": "20 hours"}), PLANT + "available,,1200,\n")


def test_times_without_a_unit_are_minutes_if_hours_would_not_fit_the_demand():
    times = [["Product", "Kettle"], *TIMES[1:]]
    book = {"Range": PRICES, "Times": times, "Plant": [["Machine", "Hours"], ["Kettle", 40]]}
    assert_plant(taken(book), PLANT + "available,,2400,\n")


def test_a_limit_without_hours_among_those_of_machines_is_no_machine():
    book = {
        "Range": [["Product", "Margin", "Saw", "Oak"], ["Desk", 90, 2, 12], ["Stool", 18, 1, 2]],
        "Limits": [["Limits", "Amount"], ["Saw hours", 80], ["Oak boards", 600]],
    }
    assert taken(book).draft.machines == ("Saw",)


def test_an_activity_without_a_unit_beside_times_that_have_one_may_be_a_cost():
    table = "Product,Price,Cost,Wrapping,Kettle (min)\nJam,9,2,0.1,6\nCurd,7,1,0.2,3\n"
    assert "column Wrapping" in asked(taken(table))


def test_a_sheet_of_assumptions_loses_none_of_its_rows():
    book = {
        "Range": [
            ["Product", "Price", "Materials", "Labour (h)"],
            ["Desk", 190, 60, 2],
            ["Stool", 70, 20, 1],
        ],
        "Assumptions": [["Labour rate per hour", 18], ["Labour hours available", 120], ["Sales tax", 0.2]],
    }
    assert list(taken(book).project.shop.incomes) == pytest.approx([94, 32])


def test_a_demand_may_be_in_thousands():
    table = "Product,Profit per 1000,Kettle (min),Demand (000s)\nJam,7000,6,0.2\nCurd,6000,3,0.3\n"
    assert_plant(taken(table), PLANT)
