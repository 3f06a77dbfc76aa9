"""Formulas and labels together: what a trial plan and a chain of costs state, and what is left to ask."""

import numpy as np
import pytest

from tests.importing.formula_books import (
    BOUNDS,
    CHAINS,
    FLOUR,
    KEPT,
    LIMITS,
    OVEN,
    PLANS,
    PRODUCTS,
    TOP,
    each,
    saved,
    turned,
)

WAYS = {"as written": dict, "turned": turned}
BAKERY = [*TOP, KEPT, [*OVEN, "<=", 2400], [*FLOUR, "<=", 120]]


def shop_of(intake):
    assert not intake.ledger.obstacles
    return intake.draft.shop_in(intake.plant.units)


def assert_is_the_bakery(intake):
    shop = shop_of(intake)
    assert shop.names == ("Loaf", "Bun", "Cake")
    assert shop.incomes == pytest.approx([2.5, 1, 6])
    shares = shop.usage / shop.available[:, None]
    assert shares == pytest.approx(np.array([[6, 2, 20], [10, 2, 8]]) / 2400)
    assert len(shop.machines) == 1
    assert shop.available[0] == {"minute": 2400, "hour": 40}[intake.plant.units.time]
    assert [(product.minimum, product.maximum) for product in shop.products] == [(30, 200), (0, 600), (0, 80)]


def with_first_choices(intake):
    while intake.open_questions:
        question = intake.open_questions[0]
        intake = intake.choosing({question.key: next(iter(question.options))})
    return intake


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("title", PLANS)
def test_a_trial_plan_states_the_plant(title, way):
    intake = saved(WAYS[way](PLANS[title]))
    assert len(intake.open_questions) == 2 * ("language" in title)
    intake = with_first_choices(intake)
    assert_is_the_bakery(intake)
    assert not intake.ledger.warnings


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("title", CHAINS)
def test_a_chain_of_costs_asks_nothing_and_counts_each_cost_once(title, way):
    intake = saved({**WAYS[way]({"Costs": CHAINS[title]}), "Limits": LIMITS})
    assert not intake.open_questions
    assert_is_the_bakery(intake)


def test_a_line_that_no_formula_uses_is_asked_about_and_each_answer_counts():
    sheets = {"Week": [*BAKERY, ["Sprinkles", 0.25, 0.5, 1]]}
    (question,) = saved(sheets).open_questions
    assert (question.name, next(iter(question.options))) == ("figures Sprinkles", "cost")
    assert shop_of(saved(sheets, figuressprinkles="cost")).incomes == pytest.approx([2.25, 0.5, 5])
    skipped = saved(sheets, figuressprinkles="skip")
    assert shop_of(skipped).incomes == pytest.approx([2.5, 1, 6])
    assert "B8:D8 (Sprinkles): not a part of the model." in skipped.ledger.left_out


def test_a_limit_that_is_multiplied_out_keeps_its_machines():
    rows = [[*TOP[0], "Needed", "Ovens", "Hours per oven", "Full"], *TOP[1:], KEPT]
    rows += [[*OVEN[:4], OVEN[4] + "/60", 2, 20, "=E6/(F6*G6)"]]
    (oven,) = shop_of(saved({"Week": rows})).machines
    assert (oven.count, oven.available) == (2, 40)


def test_a_comparison_may_set_a_least():
    rows = [*BAKERY, ["Pieces", None, None, None, "=SUM(B2:D2)", 500, '=IF(E8>=F8,"ok","short")']]
    assert shop_of(saved({"Week": rows})).resources[-1].required == 500


def test_a_target_for_the_income_is_no_limit():
    rows = [*BAKERY, [], ["Target", 900], ["Gap", "=B9-E5"]]
    assert len(shop_of(saved({"Week": rows})).limits) == 2


@pytest.mark.parametrize("rows", [BAKERY, [PRODUCTS, TOP[2], ["Cost", 1.5, 0.5, 4], OVEN[:4], *BOUNDS]])
def test_remarks_that_limit_the_amounts_are_asked_about(rows):
    remarks = [["The van takes no more than 1,250 pieces in total."], ["We must make at least 15 cakes."]]
    intake = saved({"Week": [*rows, [], *remarks]})
    assert len(intake.open_questions) == 2
    shop = shop_of(with_first_choices(intake))
    assert (shop.resources[-1].available, list(shop.usage[-1]), shop.products[2].minimum) == (
        1250,
        [1, 1, 1],
        15,
    )


def test_summed_figures_for_one_unit_are_no_budget():
    rows = [[*PRODUCTS, "Total", "Capacity"], ["Volume", 100, 400, 40, "=SUM(B2:D2)"]]
    rows += [["Margin", 2.5, 1, 6, "=SUM(B3:D3)"], ["Oven minutes", 6, 2, 20, "=SUM(B4:D4)", 2400]]
    assert shop_of(with_first_choices(saved({"Week": rows}))).incomes == pytest.approx([2.5, 1, 6])


def test_where_formulas_and_headings_differ_either_can_count():
    # The set-up is more than the formulas state, so the sheet is read by its headings.
    rows = [[*PRODUCTS, "Total"], ["Plan", 100, 400, 40], TOP[2], ["Cost", 1.1, 0.35, 3]]
    rows += [["Oven (min)", 3, 1, 10], ["Set-up (min)", 5, 5, 5], *BOUNDS]
    sums = [
        ["Profit", "=SUMPRODUCT(Week!B2:D2,0.9*Week!B3:D3-Week!B4:D4)"],
        ["Oven left", "=Limits!B2-B3"],
        ["Oven hours used", "=2*SUMPRODUCT(Week!B2:D2,Week!B5:D5)/60"],
    ]
    sheets = {"Week": rows, "Limits": LIMITS[:2], "Check": sums}
    (question,) = saved(sheets).open_questions
    assert "Cake earns 6, and by Price \u2212 Cost it earns 7." in question.text
    stated, read = (saved(sheets, figures=answer) for answer in question.options)
    assert not stated.open_questions
    assert not read.open_questions
    assert shop_of(stated).incomes == pytest.approx([2.5, 1, 6])
    assert shop_of(stated).usage[0] == pytest.approx([6, 2, 20])
    assert shop_of(stated).setups[0] == pytest.approx([5, 5, 5])
    assert shop_of(read).incomes == pytest.approx([2.9, 1.15, 7])


def test_a_typed_total_that_differs_leads_to_the_column():
    rows = [["Product", "Price", "Cost", "Saw (min)", "Demand", "Plan"], ["Table", 100, 60, 20, 30, 2]]
    rows += [
        ["Chair", 40, 25, 10, 50, 3],
        ["Total", None, None, None, "=SUM(E2:E3)"],
        [],
        ["Total profit", 320],
    ]
    (question,) = saved({"Week": rows}).open_questions
    assert "comes to 320" in question.text
    assert "Cost" in question.options


def test_a_row_of_totals_is_no_product():
    rows = [[*PRODUCTS, "Bakery"], [*TOP[2], "=SUM(B2:D2)"], ["Cost", *each("=#2/2")], OVEN[:4], *BOUNDS]
    assert shop_of(saved({"Week": rows})).names == ("Loaf", "Bun", "Cake")


def test_amounts_that_take_more_than_there_is_may_be_the_demand():
    rows = [TOP[0], ["Shops will take", 200, 600, 80], *BAKERY[2:], BOUNDS[1]]
    intake = saved({"Week": rows})
    assert [question.name for question in intake.open_questions] == ["figures Shops will take"]
    assert_is_the_bakery(with_first_choices(intake))


def test_a_least_may_be_worked_out_from_the_demand():
    rows = [TOP[0], ["Demand", 200, 600, 80], *BAKERY[2:], ["Minimum", *each("=0.1*#2")]]
    assert [product.minimum for product in shop_of(saved({"Week": rows})).products] == [20, 60, 8]


@pytest.mark.parametrize(
    "rows",
    [
        [["Pieces per tray", 4, 12, 1], ["Max pieces", 800, 7200, 80]],
        [["Max (000s)", 0.2, 0.6, 0.08]],
        [["Status", "Current", "Discontinued", "Current"]],
    ],
)
def test_what_the_formulas_would_misread_is_left_to_the_headings(rows):
    intake = saved({"Week": [TOP[0], ["Trays to make", 100, 400, 40], *BAKERY[2:], *rows]})
    assert not any(note.startswith("The plant is the model") for note in intake.notes)


def costing_sheets(margin):
    sheets = {
        "Supplies": [
            ["Supply", "Pack price", "Qty in pack", "Cost per unit", "Stock", "Unit"],
            ["Flour", 50, 25, "=B2/C2", 120, "kg"],
            ["Butter", 40, 4, "=B3/C3", 30, "kg"],
        ]
    }
    for name, price, flour, butter in (
        ("Loaf", 4, 0.5, 0.05),
        ("Bun", 1.5, 0.1, 0.03),
        ("Cake", 10, 0.4, 0.32),
    ):
        sheets[name] = [
            [name],
            [],
            ["Price", price],
            ["Max sales", 100],
            [],
            ["Ingredient", "Qty", "Unit", "Unit cost", "Cost"],
            ["Flour", flour, "kg", "=Supplies!D2", "=B7*D7"],
            ["Butter", butter, "kg", "=Supplies!D3", "=B8*D8"],
            ["Total cost", None, None, None, "=SUM(E7:E8)"],
            ["Profit each", None, None, None, margin],
        ]
    return sheets


def test_a_sheet_for_each_product_counts_each_rate_once():
    intake = saved(costing_sheets("=B3-E9"))
    assert not intake.open_questions
    assert shop_of(intake).incomes == pytest.approx([2.5, 1, 6])
    assert list(shop_of(intake).available) == [120, 30]


def test_a_margin_on_a_products_own_sheet_is_held_against_the_plant():
    intake = saved(costing_sheets("=0.9*B3-E9"))
    assert [question.name for question in intake.open_questions] == ["figures"]
    assert shop_of(with_first_choices(intake)).incomes == pytest.approx([2.1, 0.85, 5])


def test_a_word_in_the_place_of_a_bound_is_no_label():
    rows = [["Crop", "Beds", "Margin", "Digging hours", "Market limit"]]
    rows += [["Leek", 9, 4, 2, "none"], ["Kale", 9, 7, 3, 12], ["Bean", 9, 5, 1, "n/a"], ["Pea", 9, 6, 2, 8]]
    rows += [["Total", None, "=SUMPRODUCT(B2:B5,C2:C5)", "=SUMPRODUCT(B2:B5,D2:D5)"]]
    intake = saved({"Plan": [*rows, [None, None, None, "<="], ["We have", None, None, 60]]})
    assert not intake.open_questions
    assert [product.maximum for product in shop_of(intake).products] == [np.inf, 12, np.inf, 8]


def test_limits_that_are_in_stock_are_no_machines():
    rows = [[None, "Stool", "Bench"], ["To make", 1, 1], ["Profit", 9, 14, "=SUMPRODUCT(B2:C2,B3:C3)"]]
    rows += [[None, None, None, "Used", None, "In stock"]]
    rows += [["Legs", 3, 4, "=SUMPRODUCT(B2:C2,B5:C5)", "<=", 90]]
    rows += [["Dowels", 6, 10, "=SUMPRODUCT(B2:C2,B6:C6)", "<=", 200]]
    intake = saved({"Plan": rows})
    assert not intake.open_questions
    assert [limit.name for limit in shop_of(intake).resources] == ["Legs", "Dowels"]
