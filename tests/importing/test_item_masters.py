"""Exports with one list of articles, routings and bills of materials."""

import pytest

from tests.importing.plants import assert_plant, taken

ITEMS = """Item No,Description,Type,UoM,Sales price,Purchase cost,On hand,Max demand
FG-1,Gate,Made,EA,50,,0,10
FG-2,Post,Made,EA,20,,0,40
RM-1,Steel,Bought,KG,,2,300,
RM-2,PVA glue,Bought,KG,,4,20,
"""
PRICES = "Item No,Description,Price,Max demand\nFG-1,Gate,50,10\nFG-2,Post,20,40\n"
STOCK = "Material,Description,Cost per kg,Stock (kg)\nRM-1,Steel,2,300\nRM-2,PVA glue,4,20\n"
STEPS = "Item No,Op,Work centre,Run (min)\nFG-1,10,Saw,4\nFG-1,20,Weld,9\nFG-2,10,Saw,1\nFG-2,20,Weld,2\n"
BOM = "Parent,Component,Qty per\nFG-1,RM-1,5\nFG-1,RM-2,1\nFG-2,RM-1,3\n"
PLANT = """product,price,time:Saw,time:Weld,use:Steel,use:PVA glue,max
Gate,50,4,9,5,1,10
Post,20,1,2,3,0,40
available,,,,300,20,
cost,,,,2,4,
"""


def widened(table, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(table.splitlines(), cells, strict=True))


def names(intake):
    return [question.name for question in intake.open_questions]


def test_materials_in_the_list_of_articles():
    assert_plant(taken(ITEMS, STEPS, BOM), PLANT)


def test_one_column_of_prices_for_what_is_sold_and_bought():
    items = (
        ITEMS.replace("Sales price,Purchase cost", "Unit price").replace(",,0,", ",0,").replace("KG,,", "KG,")
    )
    assert_plant(taken(items, STEPS, BOM), PLANT)


def test_allocated_stock_is_a_question():
    files = widened(ITEMS, "Allocated", "", "", 100, 5), STEPS, BOM
    assert names(taken(*files)) == ["Allocated"]
    assert_plant(taken(*files, allocated="yes"), PLANT.replace("300,20", "200,15"))
    assert_plant(taken(*files, allocated="no"), PLANT)


def test_free_stock_that_follows_from_the_other_columns():
    items = widened(ITEMS, "Allocated,Free stock", ",", ",", "100,200", "5,15")
    assert_plant(taken(items, STEPS, BOM), PLANT.replace("300,20", "200,15"))


def test_two_costs_of_a_material_are_a_question():
    files = widened(ITEMS, "Std cost", "", "", 3, 5), STEPS, BOM
    assert names(taken(*files)) == ["material cost"]
    assert_plant(taken(*files, materialcost="Std cost"), PLANT.replace(",2,4,", ",3,5,"))


def test_what_is_committed_of_a_product_must_be_made():
    intake = taken(widened(PRICES, "Committed qty", 3, 0), STEPS, BOM, STOCK)
    assert_plant(intake, widened(PLANT, "min", 3, 0, "", ""))


def test_a_cost_for_each_run():
    plant = widened(PLANT, "setup cost", 90, 70, "", "")
    assert_plant(taken(widened(PRICES, "Cleaning cost per run", 90, 70), STEPS, BOM, STOCK), plant)
    files = widened(PRICES, "Tooling cost", 90, 70), STEPS, BOM, STOCK
    assert names(taken(*files)) == ["basis of Tooling cost"]
    assert_plant(taken(*files, basisoftoolingcost="lot"), plant)


@pytest.mark.parametrize("listed", ["SA-1,Frame,Made,EA,,,0,\nSA-2,Bar,Made,EA,,,0,\n", ""])
def test_parts_add_their_work_and_materials(listed):
    steps = STEPS.replace("FG-1,10,Saw,4\n", "SA-1,10,Saw,1\nSA-2,10,Saw,0.5\n")
    recipes = BOM.replace("FG-1,RM-1,5\n", "FG-1,SA-1,2\nSA-1,SA-2,2\nSA-2,RM-1,1.25\n")
    assert names(taken(ITEMS + listed, steps, recipes)) == ["sub-assemblies"]
    assert_plant(taken(ITEMS + listed, steps, recipes, subassemblies="made"), PLANT)


def test_a_part_of_itself():
    intake = taken(ITEMS, STEPS, BOM + "FG-1,FG-2,1\nFG-2,FG-1,1\n", subassemblies="made")
    assert "is a part of itself" in intake.ledger.obstacles[0]


@pytest.mark.parametrize(
    ("cells", "asked"),
    [
        (("Status", "Active", "Obsolete"), []),
        (("Active", "Y", "N"), []),
        (("Discontinued", "", "x"), []),
        (("Status", "Released", "On hold"), ["rows by Status"]),
    ],
)
def test_an_article_that_is_out_of_use(cells, asked):
    intake = taken(widened(PRICES, *cells), STEPS, BOM, STOCK)
    assert (names(intake), intake.draft.products) == (asked, ("Gate",))


def test_an_obsolete_material_keeps_its_stock_and_cost():
    assert_plant(taken(widened(ITEMS, "Status", "Active", "Active", "Obsolete", "Active"), STEPS, BOM), PLANT)


def test_superseded_lines_of_a_recipe():
    recipes = widened(BOM + "FG-1,RM-1,7\n", "Rev,Status", *["B,Current"] * 3, "A,Superseded")
    assert_plant(taken(ITEMS, STEPS, recipes), PLANT)


@pytest.mark.parametrize(
    "cells",
    [
        ("Rev", 10, 10, 1, 9),
        ("Valid to", "", "", "", "2025-03-01"),
        ("Valid from", *["01/02/2026"] * 3, "15/06/2025"),
    ],
)
def test_several_revisions_are_a_question(cells):
    files = ITEMS, STEPS, widened(BOM + "FG-1,RM-1,7\n", *cells)
    [name] = names(taken(*files))
    assert_plant(taken(*files, **{name: "latest"}), PLANT)


@pytest.mark.parametrize("headings", ["Parent item,Item", "Production BOM No.,No."])
def test_a_recipe_whose_headings_name_no_component(headings):
    assert_plant(taken(ITEMS, STEPS, BOM.replace("Parent,Component", headings)), PLANT)


def test_a_base_quantity_in_the_list_of_articles():
    recipes = BOM.replace(",5", ",50").replace(",1\n", ",10\n").replace(",3", ",300")
    assert_plant(taken(widened(ITEMS, "BOM base qty", 10, 100, "", ""), STEPS, recipes), PLANT)
    intake = taken(widened(ITEMS, "Base qty", 10, 100, "", ""), STEPS, recipes)
    assert set(names(intake)) == {"base of times", "base of quantities"}


def test_times_whose_basis_stands_beside_them():
    steps = widened(STEPS.replace(",4\n", ",400\n"), "Basis", "per 100", *["per piece"] * 3)
    assert_plant(taken(ITEMS, steps, BOM), PLANT)


def test_yields_and_scrap_are_questions():
    files = ITEMS, STEPS, widened(BOM, "Yield %", 80, 100, 100)
    assert names(taken(*files)) == ["Yield %"]
    assert_plant(taken(*files, **{"Yield %": "lost materials"}), PLANT.replace(",5,1", ",6.25,1"))
    files = widened(ITEMS, "Scrap %", 0, 10, "", 50), STEPS, BOM
    assert_plant(
        taken(*files, scrap="all"), PLANT.replace("1,2,3,", "1.1,2.2,3.3,").replace("5,1,", "5,1.5,")
    )
    assert_plant(taken(*files, scrap="skip"), PLANT)


def test_one_column_for_what_is_committed_of_products_and_materials():
    intake = taken(widened(ITEMS, "Committed", 3, 4, 100, 5), STEPS, BOM, committed="yes")
    assert_plant(intake, widened(PLANT.replace("300,20", "200,15"), "min", 3, 4, "", ""))


def test_a_material_that_is_bought_by_the_bar():
    files = ITEMS.replace("KG,,2,300", "Bar,,20,30"), STEPS, widened(BOM, "UoM", "KG", "KG", "KG")
    assert names(taken(*files)) == ["size of Steel"]
    plant = (
        PLANT.replace(",5,1", ",0.5,1")
        .replace(",3,0", ",0.3,0")
        .replace("300", "30")
        .replace(",2,4", ",20,4")
    )
    assert_plant(taken(*files, sizeofsteel="10"), plant)


def test_a_standard_cost_may_give_way_to_the_components():
    files = widened(PRICES, "Standard cost", 30, 9), STEPS, BOM, STOCK
    assert_plant(taken(*files, materialcosts="instead"), PLANT)


def test_a_plant_that_earns_nothing_is_a_question():
    files = ITEMS.replace("KG,,2,", "KG,,200,").replace("KG,,4,", "KG,,400,"), STEPS, BOM
    assert names(taken(*files)) == ["no income"]
    assert_plant(taken(*files, noincome="rates"), PLANT)


def test_no_machine_beside_times_that_were_not_understood_is_a_question():
    times = "Ref,Minutes\nG7,4\nP7,2\n"
    [question] = taken(ITEMS, BOM, times).open_questions
    assert question.text.startswith("No machine was found")
    assert not taken(ITEMS, BOM, times, **{question.name: "skip"}).open_questions


def test_scrap_in_a_routing():
    files = ITEMS, widened(STEPS, "Scrap %", 0, 20, 0, 0), BOM
    assert_plant(taken(*files, scrap="time"), PLANT.replace(",4,9,", ",4,10.8,"))
    assert_plant(taken(*files, scrap="lost"), PLANT.replace("4,9,5,1,", "5,11.25,6.25,1.25,"))


def test_rates_without_the_overhead():
    rates = "Work centre,Labour rate/h,Machine rate/h,Overhead rate/h\nSaw,20,40,9\nWeld,30,90,9\n"
    assert_plant(taken(ITEMS, STEPS, BOM, rates, rate="direct"), PLANT.replace("cost,,,", "cost,,1,2"))


def test_levels_of_stock_and_alternative_recipes_ask_no_more_than_they_must():
    items = widened(ITEMS, "Min stock,Max stock", ",", ",", "50,500", "5,50")
    files = items, STEPS, widened(BOM + "FG-1,RM-1,7\n", "Alt BOM", 1, 1, 1, 2)
    assert_plant(taken(*files, rowsbyaltbom="first"), PLANT)


def test_a_bill_of_materials_by_levels():
    rows = "0,FG-1,1 1,SA-1,5 2,RM-1,1 1,RM-2,1 0,FG-2,1 1,SA-1,3 2,RM-1,1"
    recipes = "Level,Item No,Qty per\n" + rows.replace(" ", "\n")
    assert_plant(taken(ITEMS, STEPS, recipes, subassemblies="made"), PLANT)


def test_a_class_with_a_number_is_no_figure():
    rooms = "Work centre,Capacity (h),ISO class\nSaw,1,ISO 8\nWeld,2,ISO 7\n"
    assert_plant(taken(ITEMS, STEPS, BOM, rooms), PLANT.replace("available,,,", "available,,60,120"))
