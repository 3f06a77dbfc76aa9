"""Layouts in which titles, merged cells and rows at the foot say what a plain table has in columns."""

import io

import pytest
import xlsxwriter

from goalprog.importing.intake import take_in_all
from tests.importing.plants import assert_plant, taken

PRICES = [["Product", "Price", "Demand"], ["Bun", 3, 50], ["Loaf", 5, 20]]
STOCK = [["Ingredient", "In stock (kg)"], ["Flour", 40], ["Butter", 9]]
HEADINGS = ["Ingredient", "Quantity (kg)"]
BUN = [["Flour", 0.2], ["Butter", 0.1]]
LOAF = [["Flour", 0.9], ["Butter", 0.05]]
BAKERY = "product,price,use:Flour,use:Butter,max\nBun,3,0.2,0.1,50\nLoaf,5,0.9,0.05,20\navailable,,40,9,\n"


@pytest.mark.parametrize(
    "recipes",
    [
        {"Bun": [HEADINGS, *BUN], "Loaf": [HEADINGS, *LOAF]},
        {"Recipes": [["BUN"], HEADINGS, *BUN, [], ["LOAF"], HEADINGS, *LOAF]},
        {"Recipes": [HEADINGS, ["Recipe: Bun"], *BUN, ["Recipe: Loaf"], *LOAF]},
        {
            "Recipes": [
                ["Bun", None, None, "Loaf"],
                *(
                    [*left, None, *right]
                    for left, right in zip([HEADINGS, *BUN], [HEADINGS, *LOAF], strict=True)
                ),
            ]
        },
        {
            "Structures": [
                ["Seq", "Component", "Qty per (kg)"],
                ["Parent:", "Bun"],
                *([10 * step, *line] for step, line in enumerate(BUN, 1)),
                ["Parent:", "Discontinued cake"],
                [10, "Flour", 7],
                ["Parent:", "Loaf"],
                *([10 * step, *line] for step, line in enumerate(LOAF, 1)),
            ]
        },
    ],
)
def test_a_recipe_belongs_to_the_product_above_it(recipes):
    assert_plant(taken({"Prices": PRICES, **recipes, "Stock": STOCK}), BAKERY)


def costing(name, price, demand, recipe):
    return [[f"Costing: {name}"], [], ["Selling price", price], ["Demand", demand], [], HEADINGS, *recipe]


def test_a_sheet_for_each_product_gives_its_price_and_its_recipe():
    sheets = {"Bun": costing("Bun", 3, 50, BUN), "Loaf": costing("Loaf", 5, 20, LOAF), "Stock": STOCK}
    assert_plant(taken(sheets), BAKERY)


def test_a_question_about_the_cards_is_put_once():
    headings = [*HEADINGS, "Old quantity or new (kg)", "Usage (kg)"]
    cards = {
        name: [headings, *([*line, 1, 2] for line in lines)]
        for name, lines in {"Bun": BUN, "Loaf": LOAF}.items()
    }
    assert len(taken({"Prices": PRICES, **cards, "Stock": STOCK}).open_questions) == 1


def test_factors_at_the_foot_multiply_the_hours():
    times = [
        ["Product", "Mixer (min)", "Oven (min)"],
        ["Bun", 1, 2],
        ["Loaf", 3, 9],
        ["Hours a week", 10, 20],
        ["Weeks in season", 4, 3],
    ]
    assert_plant(
        taken({"Prices": PRICES, "Times": times}),
        "product,price,time:Mixer,time:Oven,max\nBun,3,1,2,50\nLoaf,5,3,9,20\navailable,,2400,3600,\n",
    )


@pytest.mark.parametrize(
    ("above", "below"),
    [([["Projected profit", 900], [None, None, "Minutes each"]], []), ([], [[], ["Budget margin", 900]])],
)
def test_a_lone_sum_is_no_product(above, below):
    table = [["Product", "Margin", "Oven (min)", "Demand"], ["Bun", 3, 2, 50], ["Loaf", 5, 9, 20]]
    assert_plant(
        taken({"Mix": [*above, *table, *below]}), "product,income,time:Oven,max\nBun,3,2,50\nLoaf,5,9,20\n"
    )


def test_a_merged_heading_speaks_only_for_its_own_columns():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("B1:C1", "Price and cost per 100")
        sheet.write("E1", "Mixer")
        sheet.write("F1", "Oven")
        sheet.write_row("A2", ["Product", "Price", "Cost", "Flour kg", "Speed (pcs/h)", "Speed (pcs/h)"])
        sheet.write_row("A3", ["Bun", 300, 100, 0.2, 60, 30])
        sheet.write_row("A4", ["Loaf", 500, 200, 0.9, 20, 10])
    intake = take_in_all("Plant", [("mix.xlsx", content.getvalue())])
    flour = intake.tables[0].columns[3]
    assert (flour.heading.count, flour.meaning) == (1, "use")
    assert intake.draft.machines == ("Mixer", "Oven")


def test_a_second_row_of_headings_gives_their_scales():
    table = [
        ["Product", "Margin", "Oven", "Demand"],
        [None, "pence", "min", "000s"],
        ["Bun", 30, 2, 5],
        ["Loaf", 50, 9, 2],
    ]
    assert_plant(taken({"Mix": table}), "product,income,time:Oven,max\nBun,0.3,2,5000\nLoaf,0.5,9,2000\n")
