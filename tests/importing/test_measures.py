"""Each figure is brought to the unit in which its product is planned, or its measure is asked for."""

import pytest

from goalprog.importing.names import are_unlike_processes, likeness
from tests.importing.plants import assert_plant, taken

PLANT = "product,income,time:Kettle,max\nJam,7,6,200\nCurd,6,3,300\n"


def asked(intake):
    return [question.name for question in intake.open_questions]


def table(headings, jam, curd):
    return f"Product,{headings}\nJam,{jam}\nCurd,{curd}\n"


@pytest.mark.parametrize(
    ("headings", "jam", "curd"),
    [
        ("Price (pence),Cost £,Kettle (min),Demand", "900,2,6,200", "700,1,3,300"),
        ("Price £,Cost (p),Kettle (min),Demand", "9,200,6,200", "7,100,3,300"),
        ("Price (k€),Cost €,Kettle (min),Demand", "0.009,2,6,200", "0.007,1,3,300"),
        ("Price per dozen,Cost each,Kettle min per piece,Demand (pcs)", "108,2,6,200", "84,1,3,300"),
        ("Jars per case,Price per case,Cost each,Kettle min/jar,Max jars", "6,54,2,6,200", "10,70,1,3,300"),
        ("Case size,Case price,Unit cost,Kettle min each,Demand (units)", "6,54,2,6,200", "10,70,1,3,300"),
        ("Price per pack of 4,Cost each,Kettle min each,Demand (units)", "36,2,6,200", "28,1,3,300"),
        (
            "Net weight (g),Price per kg,Cost each,Kettle min each,Demand (pcs)",
            "500,18,2,6,200",
            "250,28,1,3,300",
        ),
        ("Profit,Pieces per load,Kettle min per load,Demand", "7,10,60,200", "6,20,60,300"),
        ("Profit each,Kettle min each,Demand ('000)", "7,6,0.2", "6,3,0.3"),
        ("Profit,Kettle (min),Demand,Fixed overhead absorbed", "7,6,200,2", "6,3,300,1"),
    ],
)
def test_what_the_files_say_is_converted_without_a_question(headings, jam, curd):
    assert_plant(taken(table(headings, jam, curd)), PLANT)


@pytest.mark.parametrize(
    ("headings", "jam", "curd", "answers"),
    [
        (
            "Price per case,Cost each,Kettle (min),Demand",
            "54,2,6,200",
            "42,1,3,300",
            {"counted by": "piece", "size of case": "6"},
        ),
        (
            "Profit (1000),Kettle min each,Demand (pcs)",
            "7000,6,200",
            "6000,3,300",
            {"meaning of 1000": "per"},
        ),
        ("Profit each,Kettle min per load,Demand (pcs)", "7,60,200", "6,30,300", {"size of load": "10"}),
        ("Profit,Kettle min per batch,Demand", "7,300,200", "6,150,300", {"size of batch": "50"}),
        (
            "Profit,Kettle min per load,Demand",
            "7,60,200",
            "6,30,300",
            {"size of load": "10"},
        ),
        ("Profit per 1000,Kettle (min),Demand", "7000,6000,0.2", "6000,3000,0.3", {"counted by": "1000"}),
        ("Price per dozen,Cost,Kettle (min),Demand", "108,2,6,200", "84,1,3,300", {"counted by": "piece"}),
    ],
)
def test_what_they_leave_open_is_asked(headings, jam, curd, answers):
    given = {}
    for name, answer in answers.items():
        assert asked(taken(table(headings, jam, curd), **given))[0] == name
        given[name] = answer
    assert_plant(taken(table(headings, jam, curd), **given), PLANT)


def test_a_plan_counts_what_the_demand_counts():
    text = table("Profit per dozen,Kettle min per piece,Demand (dozens)", "84,6,20", "72,3,30")
    assert_plant(taken(text), "product,income,time:Kettle,max\nJam,84,72,20\nCurd,72,36,30\n")


def test_a_size_that_converts_is_a_step_only_if_packs_are_kept_whole():
    text = table("Units per case,Profit per case,Kettle min each,Demand (units)", "10,70,6,200", "6,36,3,300")
    assert_plant(taken(text), PLANT)
    stepped = "product,income,time:Kettle,max,step\nJam,7,6,200,10\nCurd,6,3,300,6\n"
    assert_plant(taken(text + "\nFull cases only.\n"), stepped)


def test_a_size_that_is_no_number_is_refused():
    text = table("Profit each,Kettle min per load,Demand (pcs)", "7,60,200", "6,30,300")
    (obstacle,) = taken(text, **{"size of load": "many"}).ledger.obstacles
    assert "'many'" in obstacle


def test_a_stock_may_be_counted_in_sacks_and_priced_in_pence():
    book = {
        "Range": [["Product", "Price", "Sugar (kg)", "Demand"], ["Jam", 9, 2, 200], ["Curd", 7, 1, 300]],
        "Store": [["Material", "Sack size kg", "Sacks in store", "p/kg"], ["Sugar", 25, 8, 100]],
    }
    assert_plant(taken(book), "product,income,use:Sugar,max\nJam,7,2,200\nCurd,6,1,300\navailable,,200,\n")


def test_one_question_gives_the_unit_of_all_materials():
    book = {
        "Range": [["Product", "Profit", "Sugar", "Plums", "Demand"], ["Jam", 7, 300, 500, 200]],
        "Stock": [["Material", "In stock (kg)"], ["Sugar", 50], ["Plums", 80]],
    }
    assert asked(taken(book)) == ["use of Sugar"]
    plant = "product,income,use:Sugar,use:Plums,max\nJam,7,300,500,200\navailable,,50000,80000,\n"
    assert_plant(taken(book, **{"use of Sugar": "g"}), plant)


def test_names_that_differ_a_little_are_asked_about():
    prices = "Product,Profit,Kettle (min)\nPlum jam,7,6\nLemon curd,6,3\nChutney,5,2\n"
    demand = "Product,Demand\nPlum jam,200\nLemon crd,300\nChutney,50\n"
    assert asked(taken(prices, demand)) == ["same names"]
    assert taken(prices, demand, **{"same names": "yes"}).project.shop.maximums.tolist() == [200, 300, 50]


def test_other_things_with_similar_names_are_not_alike():
    assert likeness("Oak table", "Oak chair") == likeness("Pail 5 L", "Pail 10 L") == 0
    assert are_unlike_processes(["Coiler", "Oven", "Grinder"])
    assert not are_unlike_processes(["Engel", "Arburg"])


RANGE = [["Product", "Price", "Kettle (min)", "Demand"], ["Jam", 10, 6, 200], ["Curd", 8, 3, 300]]


@pytest.mark.parametrize(
    ("row", "incomes"),
    [(["Commission on the price", "10%"], [9, 7.2]), (["Lid (cents each)", 50], [9.5, 7.5])],
)
def test_a_figure_for_all_products_counts(row, incomes):
    intake = taken({"Range": RANGE, "Set-up": [["Rent per month", 900], row]})
    assert not asked(intake)
    assert intake.project.shop.incomes.tolist() == pytest.approx(incomes)


def test_a_figure_that_nothing_explains_is_asked_about():
    book = {"Range": RANGE, "Set-up": [["Rent per month", 900], ["Freight", 1.5]]}
    assert asked(taken(book)) == ["further column"]
    assert asked(taken(book, **{"further column": "Freight"})) == ["figure Freight"]
    intake = taken(book, **{"further column": "Freight", "figure Freight": "cost"})
    assert not asked(intake)
    assert intake.project.shop.incomes.tolist() == [8.5, 6.5]


def test_a_row_of_weeks_multiplies_the_hours():
    rows = [
        ["Product", "Kettle (min)"],
        ["Jam", 6],
        ["Curd", 3],
        ["Hours a week", 10],
        ["Weeks in season", 4],
    ]
    book = {"Range": [["Product", "Profit", "Demand"], ["Jam", 7, 200], ["Curd", 6, 300]], "Times": rows}
    assert_plant(taken(book), PLANT + "available,,2400,\n")


@pytest.mark.parametrize(
    ("jam", "curd", "remark"),
    [
        ("900,200,6,200", "700,100,3,300", "Prices and costs are in pence."),
        ("9,2,6,0.2", "7,1,3,0.3", "Demand is in thousands."),
        ("9,2,600,200", "7,1,300,300", "Times are per 100 pieces."),
        ("9,2,6,200", "7,1,3,300", "Sugar is included at 62p/kg."),
    ],
)
def test_a_remark_below_the_table_gives_a_measure(jam, curd, remark):
    assert_plant(taken(table("Price,Cost,Kettle (min),Demand", jam, curd) + f"\n{remark}\n"), PLANT)


def test_each_row_may_say_what_its_price_is_for():
    assert_plant(
        taken(table("Price,Per,Cost each,Kettle (min),Demand", "108,dozen,2,6,200", "7,each,1,3,300")), PLANT
    )


@pytest.mark.parametrize(
    ("headings", "jam", "curd", "question", "answer"),
    [
        ("Sales £,Cost £,Volume,Kettle (min),Max", "900,200,100,6,200", "350,50,50,3,300", "totals", "money"),
        ("Price inc VAT,Cost,Kettle (min),Max", "10.8,2,6,200", "8.4,1,3,300", "tax", "20"),
    ],
)
def test_money_that_is_not_net_for_one_piece_is_asked_about(headings, jam, curd, question, answer):
    assert asked(taken(table(headings, jam, curd))) == [question]
    assert_plant(taken(table(headings, jam, curd), **{question: answer}), PLANT)


def test_a_loose_limit_can_be_given_to_a_column():
    book = {
        "Range": [["Product", "Profit", "Kettle (min)", "Weight kg"], ["Jam", 7, 6, 2], ["Curd", 6, 3, 1]],
        "Set-up": [["Truck limit kg", 900]],
    }
    intake = taken(book, **{"further column": "Truck limit kg", "figure Truck limit kg": "Weight kg"})
    assert_plant(intake, "product,income,time:Kettle,use:Weight kg\nJam,7,6,2\nCurd,6,3,1\navailable,,,900\n")


def test_a_net_price_and_a_raw_material_need_no_answer():
    prices = table("List price,Net price,Cost,Kettle (min),Demand", "10,9,2,6,200", "8,7,1,3,300")
    assert_plant(taken(prices), PLANT)
    oak = "Item,Margin,Saw min,Oak\nDesk,5,1,2\nStool,4,2,3\n"
    assert_plant(taken(oak), "product,income,time:Saw,use:Oak\nDesk,5,1,2\nStool,4,2,3\n")


@pytest.mark.parametrize(
    "title", ["Model 1000 sales plan", "Budget (£000)", "Case Furniture Ltd", "50 Cent Jams"]
)
def test_a_title_that_gives_no_measure_changes_nothing(title):
    text = table("Price,Unit cost,Kettle (min),Demand", "9,2,6,200", "7,1,3,300")
    assert_plant(taken(f"{title}\n\n{text}"), PLANT)


def test_a_product_may_have_the_name_of_its_material():
    prices = "Product,Price,Demand\nAmber Jar,13,50\nMelt,4,80\n"
    recipes = "Product,Material,Qty\nAmber Jar,Amber jar,1\nAmber Jar,Wax,7\nMelt,Wax,2\n"
    assert taken(prices, recipes).draft.products == ("Amber Jar", "Melt")


def test_a_batch_that_a_remark_keeps_whole_is_the_step():
    text = (
        table("Profit per kg,Kettle min per kg,Demand (kg)", "7,6,200", "6,3,300")
        + "\nFull 25 kg batches only.\n"
    )
    assert_plant(taken(text), "product,income,time:Kettle,max,step\nJam,7,6,200,25\nCurd,6,3,300,25\n")


def test_an_amount_in_a_remark_is_no_size():
    text = (
        table("Profit per kg,Kettle min each,Demand (pcs)", "7,6,200", "6,3,300")
        + "\nWe bought 500 kg sugar.\n"
    )
    assert asked(taken(text)) == ["size of piece", "further column"]
