"""Remarks, unused limits and odd cells lead to the right plant, at once or by questions."""

import pytest

from tests.importing.formula_books import BOUNDS, FLOUR, KEPT, OVEN, TOP, saved
from tests.importing.plants import assert_plant, taken

RANGE = [
    ["Product", "Price", "Kettle (min)", "Sugar (kg)", "Max demand"],
    ["Jam", 9, 6, 2, 200],
    ["Curd", 7, 3, 1, 300],
]
HEADINGS = "product,income,time:Kettle,use:Sugar,max\n"
PLANT = HEADINGS + "Jam,9,6,2,200\nCurd,7,3,1,300\n"
BAKERY = [*TOP, KEPT, [*OVEN, 2400, "=F6-E6"], [*FLOUR, 120, "=F7-E7"], *BOUNDS]


def answered(book, *answers):
    """Give the answers to the questions as they come. A number picks an option by its place."""
    intake = taken(book) if isinstance(book, dict) else book
    for answer in answers:
        question = intake.open_questions[0]
        chosen = list(question.options)[answer] if isinstance(answer, int) else answer
        intake = intake.choosing({question.key: chosen})
    return intake


@pytest.mark.parametrize(
    "remarks",
    [
        ["In May 1,250 kg of sugar and 30 kettle hours are available."],
        ["The kettle runs for 30 hours, and we have 1.25 tonnes of sugar."],
        ["Kettle: 1,800 minutes; sugar: 1 250 kg"],
        ["There are 30 hours on the kettle.", "Sugar is limited to 1250 kg."],
    ],
)
def test_several_limits_in_sentences_are_one_question(remarks):
    book = {"Range": [*RANGE, [], *([remark] for remark in remarks)]}
    assert_plant(answered(book, "yes"), PLANT + "available,,1800,1250,\n")


@pytest.mark.parametrize(
    ("remark", "answers", "rows"),
    [
        ("Boxes cost 40p each this month.", ["cost"], "Jam,8.6,6,2,200\nCurd,6.6,3,1,300\n"),
        ("Labels for the curd cost £0.50 each.", [0], "Jam,9,6,2,200\nCurd,6.5,3,1,300\n"),
        ("The agent takes 10% commission on it all.", [0], "Jam,8.1,6,2,200\nCurd,6.3,3,1,300\n"),
        ("Expect 20% waste of the sugar.", [0], "Jam,9,6,2.5,200\nCurd,7,3,1.25,300\n"),
        ("The boiler can run only 25 hours.", ["Kettle"], PLANT[len(HEADINGS) :] + "available,,1500,,\n"),
    ],
)
def test_a_remark_that_the_plan_depends_on_is_given_a_meaning(remark, answers, rows):
    assert_plant(answered({"Range": [*RANGE, [], [remark]]}, 1, *answers), HEADINGS + rows)


@pytest.mark.parametrize(
    "remark", ["Sugar is available in 25 kg sacks.", "Kettle hours available are after 5 hours of cleaning."]
)
def test_a_remark_that_only_describes_a_limit_asks_nothing(remark):
    limits = [["Resource", "Available"], ["Kettle hours", 30], ["Sugar kg", 500]]
    assert_plant(taken({"Range": [*RANGE, [], [remark]], "Limits": limits}), PLANT + "available,,1800,500,\n")


def test_a_remark_may_give_both_a_limit_and_a_price():
    book = {"Range": [*RANGE, [], ["Sugar costs $1.20 per kg and 400 kg are available."]]}
    rows = "Jam,6.6,6,2,200\nCurd,5.8,3,1,300\navailable,,,400,\n"
    assert_plant(answered(book, "400 kg", 1, 0, 0), HEADINGS + rows)


def test_a_limit_that_nothing_uses_is_given_its_uses():
    limits = [["Resource", "Available"], ["Kettle hours", 30], ["Sugar kg", 500], ["Shelves", 90]]
    book = {"Range": RANGE, "Limits": limits}
    plant = "product,income,time:Kettle,use:Sugar,max,use:Shelves\nJam,9,6,2,200,0.5\nCurd,7,3,1,300,2\n"
    assert_plant(answered(book, "Shelves", "limit", "0.5 2"), plant + "available,,1800,500,,90\n")
    assert answered(book, "Shelves", "limit", "1 2 3").ledger.obstacles == [
        "The uses of 'Shelves' must be 1 or 2 numbers, not '1 2 3'."
    ]


def test_several_unread_things_can_be_picked():
    further = [["Sworn"], [20], [10]]
    rows = [[*row, *more] for row, more in zip(RANGE, further, strict=True)]
    book = {"Range": [*rows, [], ["Boxes cost 40p each this month."]]}
    plant = "product,income,time:Kettle,use:Sugar,max,min\nJam,8.6,6,2,200,20\nCurd,6.6,3,1,300,10\n"
    assert_plant(answered(book, "Sworn", "min", 1, "cost"), plant)
    assert_plant(answered(book, "Sworn", "skip", "none"), PLANT)


@pytest.mark.parametrize(
    ("remark", "available"),
    [
        ("The oven runs only 30 hours.", [1800, 120]),
        ("The oven is down for 4 hours of maintenance.", [2160, 120]),
        ("No more than 90 kg of flour will arrive.", [2400, 90]),
    ],
)
def test_a_remark_changes_a_limit_that_formulas_state(remark, available):
    intake = answered(saved({"Week": [*BAKERY, [], [remark]]}), 0)
    assert not intake.open_questions
    assert list(intake.project.shop.available) == available


def test_a_remark_adds_a_limit_to_those_that_formulas_state():
    intake = saved({"Week": [*BAKERY, [], ["The mixer can only run for 30 hours."]]})
    shop = answered(intake, "limit", "0.1; 0,05; 0.2").project.shop
    assert (shop.available[-1], list(shop.usage[-1])) == (30, [0.1, 0.05, 0.2])


@pytest.mark.parametrize("heading", ["Maintenance", "Downtime", "Less cleaning"])
@pytest.mark.parametrize("is_apart", [False, True])
def test_maintenance_beside_a_capacity_in_formulas_is_asked_about(heading, is_apart):
    top = [[*TOP[0], "Used", "Capacity", heading, "Left"], *TOP[1:], KEPT]
    book = {"Week": [*top, [*OVEN, 2400, 300, "=F6-E6"], [*FLOUR, 120, None, "=F7-E7"], *BOUNDS]}
    if is_apart:
        load = [
            ["What", "Need", "Capacity", heading, "Full"],
            ["Oven hours", "=SUMPRODUCT(Week!B2:D2,Week!B6:D6)/60", 40, 5, "=B2/C2"],
            ["Flour (kg)", "=SUMPRODUCT(Week!B2:D2,Week!B7:D7)", 120, None, "=B3/C3"],
        ]
        book = {"Week": [*TOP, KEPT, OVEN[:4], FLOUR[:4], *BOUNDS], "Load": load}
    intake = answered(saved(book), "yes")
    assert not intake.open_questions
    assert list(intake.project.shop.available) == [35 if is_apart else 2100, 120]


@pytest.mark.parametrize(
    ("headings", "cells", "answer", "minutes"),
    [
        (["Throughput", "Unit"], [40, "kg per hour"], "Sugar (kg)", (3, 1.5)),
        (["Speed (kg/h)"], [40], "Sugar (kg)", (3, 1.5)),
        (["Output per hour"], [30], "products", (2, 2)),
    ],
)
def test_a_machine_with_only_a_pace_gets_its_times(headings, cells, answer, minutes):
    machines = [["Machine", "Hours available", *headings], ["Kettle", 30], ["Sieve", 10, *cells]]
    plant = "product,income,time:Kettle,time:Sieve,use:Sugar,max\nJam,9,6,{},2,200\nCurd,7,3,{},1,300\n"
    intake = answered({"Range": RANGE, "Works": machines}, answer)
    assert_plant(intake, plant.format(*minutes) + "available,,1800,600,,\n")


def test_the_pace_of_a_machine_that_has_times_is_no_cost():
    works = [["Machine", "Hours available", "Output per hour"], ["Kettle", 30, 12]]
    assert_plant(taken({"Range": RANGE, "Works": works}), PLANT + "available,,1800,,\n")


def test_a_pace_may_be_for_all_the_materials_of_a_recipe():
    recipes = [
        ["Product", "Ingredient", "Qty (kg)"],
        ["Jam", "Plums", 3],
        ["Jam", "Pectin", 1],
        ["Curd", "Plums", 2],
    ]
    machines = [["Machine", "Hours available", "Speed (kg/h)"], ["Kettle", 30], ["Sieve", 10, 40]]
    shop = answered({"Range": RANGE, "Recipes": recipes, "Works": machines}, "materials").project.shop
    assert list(shop.usage[1]) == pytest.approx([6, 3])


@pytest.mark.parametrize("word", ["no limit", "Unlimited", "no cap", "n/a", "unbegrenzt"])
def test_a_bound_for_few_products_is_read(word):
    rows = [["Jam", 9, 6, word], ["Curd", 7, 3, 300], ["Jelly", 8, 4, word]]
    book = {"Range": [["Product", "Profit", "Kettle (min)", "Sales limit"], *rows]}
    assert_plant(taken(book), "product,income,time:Kettle,max\nJam,9,6,\nCurd,7,3,300\nJelly,8,4,\n")


def test_a_bound_among_unknown_words_is_asked_about():
    rows = [["Jam", 9, 6, "plenty"], ["Curd", 7, 3, 300], ["Jelly", 8, 4, "plenty"]]
    (question,) = taken({"Range": [["Product", "Profit", "Kettle (min)", "Max sales"], *rows]}).open_questions
    assert "Max sales" in question.text


@pytest.mark.parametrize(
    ("label", "is_whole"),
    [
        ("Plan (whole loaves)", True),
        ("To make (integer)", True),
        ("Plan, whole cases", False),
        ("Try", False),
    ],
)
def test_the_label_of_a_plan_may_ask_for_whole_pieces(label, is_whole):
    assert saved({"Week": [BAKERY[0], [label, 100, 400, 40], *BAKERY[2:]]}).is_whole == is_whole


@pytest.mark.parametrize("measure", ["£ per unit", "$/jar", "Standard"])
def test_a_row_that_repeats_one_text_names_no_products(measure):
    rows = [[None, "Jam", "Curd"], [None, measure, measure], ["Profit", 9, 7], ["Kettle (min)", 6, 3]]
    assert taken({"Cards": rows}).draft.products == ("Jam", "Curd")


def test_a_loose_figure_has_the_decimal_mark_of_its_file():
    text = "Produkt;Preis;Kessel (min)\nMus;9,5;6\nGelee;7,5;3\n;;\nFixkosten je Monat;12.300,00;\n"
    assert_plant(taken(text), "product,income,time:Kessel\nMus,9.5,6\nGelee,7.5,3\n")


@pytest.mark.parametrize("is_stacked", [True, False])
def test_costings_may_have_their_prices_at_the_foot(is_stacked):
    def costing(name, sugar, minutes, price, most):
        cost = 2 * sugar + 0.25 * minutes
        lines = [["Sugar", sugar, "kg", 2, 2 * sugar], ["Labour", minutes, "min", 0.25, 0.25 * minutes]]
        foot = {"Total cost": cost, "Selling price": price, "Margin": price - cost, "Max sales": most}
        feet = [[label, None, None, None, figure] for label, figure in foot.items()]
        return [[name], ["Item", "Qty", "Unit", "Rate", "Cost"], *lines, *feet, []]

    book = {"Jam": costing("Jam", 2, 6, 9, 200), "Curd": costing("Curd", 1.5, 4, 7, 300)}
    if is_stacked:
        book = {"Costings": book["Jam"] + book["Curd"]}
    book["Stock"] = [["Ingredient", "In stock (kg)"], ["Sugar", 500], [], ["Labour hours available", 30]]
    plant = "product,income,time:Labour,use:Sugar,max\nJam,3.5,6,2,200\nCurd,3,4,1.5,300\n"
    assert_plant(taken(book), plant + "available,,1800,500,\n")


def test_a_line_of_the_recipes_may_cost_each_product_its_own_rate():
    recipes = [
        ["Product", "Component", "Qty", "Unit", "Rate", "Cost"],
        ["Jam", "Sugar", 2, "kg", 1.5, 3],
        ["Jam", "Jar", 1, "each", 0.5, 0.5],
        ["Curd", "Sugar", 3, "kg", 1.5, 4.5],
        ["Curd", "Jar", 2, "each", 0.2, 0.4],
    ]
    intake = taken({"Range": [[*row[:3], row[4]] for row in RANGE], "Recipes": recipes})
    assert not intake.open_questions
    assert intake.project.shop.incomes == pytest.approx([5.5, 2.1])


@pytest.mark.parametrize("heading", ["Labour rate per hour", "Hourly labor rate", "Operator rate/h"])
def test_a_rate_of_labour_without_a_currency_is_asked_about(heading):
    intake = taken(f"Product,Price,{heading},Kettle (min),Demand\nJam,9,20,6,200\nCurd,7,20,3,300\n")
    assert_plant(
        answered(intake, "hourly cost"), "product,income,time:Kettle,max\nJam,7,6,200\nCurd,6,3,300\n"
    )


def test_scrap_is_offered_only_in_the_ways_that_change_the_plan():
    (question,) = taken("Product,Profit,Kettle (min),Scrap %\nJam,9,6,4\nCurd,7,3,2\n").open_questions
    assert list(question.options) == ["all", "lost", "skip"]
