"""Sheets as foremen and accountants keep them, with their own units, short words and side notes."""

import pytest

from goalprog.importing.intake import take_in_all
from tests.importing.plants import assert_plant, taken
from tests.importing.test_what_figures_are_for import RANGE, answering, only_question, plant, with_columns
from tests.importing.weeks import imported, rows
from tests.reference.spreadsheets import xlsx


def test_rupees_and_metric_tonnes():
    table = "Item,Selling rate (Rs./No.),Plating Rs,Saw (min),Steel (kg)\nGate,90,30,10,4\nRail,60,25,6,2\n"
    intake = taken(table, "Material,Rate Rs/kg,Allocation for month (MT)\nSteel,3,1.5\n")
    assert_plant(intake, "product,income,time:Saw,use:Steel\nGate,48,10,4\nRail,29,6,2\navailable,,,1500")


def test_a_ceiling_in_money_is_divided_by_the_price():
    table = RANGE.replace("Demand", "Max sales (€ turnover)").replace(",40", ",3600").replace(",70", ",4200")
    assert_plant(taken(table), plant())


def test_a_fixed_cost_below_the_variable_one_is_no_cost_of_a_set_up():
    table = with_columns("Fixed cost", 9, 7, RANGE.replace("Packaging cost", "Variable cost"))
    assert_plant(taken(table), plant())


def test_a_product_may_be_called_total():
    table = RANGE + "Post,50,20,4,90\nTotal Wash,70,30,8,50\n"
    assert taken(table).draft.names("products") == ("Gate", "Rail", "Post", "Total Wash")
    assert len(taken(table.replace("70,30,8,50", "200,75,20,200")).draft.names("products")) == 3


def test_months_of_the_accounts_are_no_products():
    accounts = "£,Jan,Feb,Mar\nTurnover,900,800,950\nCost of sales,500,450,520\nProfit,400,350,430\n"
    assert taken(RANGE, accounts).draft.names("products") == ("Gate", "Rail")


def test_times_may_be_written_as_fractions():
    table = "Item,Margin,Saw (hours)\nGate,60,1 1/2\nRail,35,3/4\nPost,9,2\n"
    assert_plant(taken(table), "product,income,time:Saw\nGate,60,1.5\nRail,35,0.75\nPost,9,2")


def test_a_time_for_a_single_piece_counts_twice_for_a_pair():
    table = "Item,Margin per pair,Demand (pairs),Saw (min per single piece)\nGate,60,40,5\nRail,35,70,3\n"
    assert_plant(taken(table), plant())


def test_a_wage_for_each_person_is_paid_to_the_whole_crew():
    intake = taken(RANGE, "Machine,Hours available,Crew,Wage per person-hour (£)\nSaw,20,3,10\n")
    assert intake.project.shop.incomes.tolist() == [55, 32]


def test_the_hours_of_another_site_are_not_added_unasked():
    intake = taken(RANGE, "Machine,Site,Hours available\nSaw,North,20\nSaw,South,15\n")
    assert_plant(answering(intake, "South"), plant(minutes=900))
    assert_plant(answering(intake, "all"), plant(minutes=2100))


def test_like_machines_may_each_have_a_row_with_a_serial_number():
    assert_plant(
        taken(RANGE, "Machine,Serial no,Hours available\nSaw,S-1,20\nSaw,S-2,15\n"), plant(minutes=2100)
    )


def test_a_remark_may_give_the_hours_of_each_of_several_machines():
    intake = taken(RANGE + "\nSaws: 2 of them with 30 hours each.\n")
    assert_plant(answering(intake, "60 hours"), plant(minutes=3600))


def test_a_weight_may_be_the_use_of_a_material_that_no_column_names():
    figures = "Melt limit,2,tonnes poured\nMetal at spout,3,£ per kg poured\n"
    intake = taken(with_columns("Poured wt kg", 4, 2), figures)
    use, cost = intake.open_questions
    shop = intake.choosing({use.key: "Poured wt kg", cost.key: "yes"}).project.shop
    assert (shop.incomes.tolist(), shop.usage[1].tolist(), shop.limits[1].available) == (
        [48, 29],
        [4, 2],
        2000,
    )


def test_a_stock_and_a_price_may_share_only_a_word_with_their_material():
    intake = taken(with_columns("Oak bd ft", 4, 2), "Red oak on the rack,300\nOak cost,3\n")
    shop = answering(intake, "Oak bd ft").project.shop
    assert (shop.incomes.tolist(), shop.limits[1].available) == ([48, 29], 300)


def test_numbered_assumptions_give_the_limits():
    assumptions = "Ref,Assumption,Value,Unit\nA1,Saw capacity,20,hours\nA2,Fixed costs,9000,$\n"
    assert_plant(
        taken(
            RANGE.replace("Item", "Family")
            .replace("Price", "Margin,Price")
            .replace(",90", ",60,90")
            .replace("Rail,", "Rail,35,"),
            assumptions,
        ),
        plant(minutes=1200),
    )


def test_a_weight_for_each_piece_converts_only_the_price():
    table = "Item,Weight per cheese (kg),Price (£/kg),Cost per cheese (£),Saw (min per cheese),"
    assert_plant(taken(table + "Max sales (cheeses)\nGate,3,30,30,10,40\nRail,2,30,25,6,70\n"), plant())


def test_the_price_that_is_valid_in_the_month_of_the_title_counts():
    prices = "Item,Valid from,Price\nGate,2027-01-01,90\nGate,2027-07-01,99\nRail,2027-01-01,60\n"
    table = "Plan for March 2027\n\nItem,Packaging cost,Saw (min),Demand\nGate,30,10,40\nRail,25,6,70\n"
    intake = taken(table, prices)
    for question in intake.open_questions:
        intake = intake.choosing({question.key: next(iter(question.options))})
    assert_plant(intake, plant())


def test_a_second_time_beside_an_output_may_be_the_set_up():
    routing = "Item,Machine,Pcs/hr,Tooling up (h)\nGate,Saw,6,2\nRail,Saw,10,1\n"
    intake = answering(taken("Item,Margin\nGate,60\nRail,35\n", routing), "setup")
    assert [list(product.setups) for product in intake.project.shop.products] == [[2], [1]]


@pytest.mark.parametrize(
    "table",
    [
        RANGE + "\nA demand of 0 means that we can sell all we make.\n",
        RANGE + "\nThe gate figure is for both colours together.\n",
        with_columns("Remarks", "", "times as for the gate", RANGE.replace("25,6,", "25,,")),
        "Item,Margin,Saw (min),of which resting on the shelf (min)\nGate,60,10,4\nRail,35,6,1\n",
    ],
)
def test_words_that_change_what_a_figure_means_are_asked_about(table):
    assert only_question(taken(table)).name == "further column"


def test_firm_call_offs_by_date_need_no_order_numbers():
    book = "Firm call-offs\nItem,2027-01-08,2027-01-15\nGate,4,\nRail,6,2\n"
    intake = imported(
        range=RANGE.replace(",Demand", "").replace(",40", "").replace(",70", ""), call_offs=book
    )
    assert sorted(rows(intake, "orders", "quantity")) == [(2,), (4,), (6,)]


def test_a_name_that_is_written_once_holds_for_the_sizes_below_it():
    table = "Range,Size,Margin,Saw (min)\nGate,Low,60,10\n,High,80,12\nRail,Low,35,6\n"
    both = "product,income,time:Saw\nGate (Low),60,10\nGate (High),80,12\nRail,35,6"
    assert_plant(answering(taken(table), "all"), both)


def test_nil_is_a_demand_of_nothing():
    assert [it.maximum for it in taken(RANGE.replace(",70", ",nil")).project.shop.products] == [40, 0]


def test_the_average_of_a_group_may_be_no_product():
    assert "Fences (avg)" in only_question(taken(RANGE + "Fences (avg),75,27,8,55\nPost,50,20,4,90\n")).text


def test_waste_beside_a_material_is_asked_about():
    stock = "Material,Stock (kg),Cutting waste\nResin,300,12%\n"
    assert "Cutting waste" in only_question(taken(with_columns("Resin (kg)", 3, 1), stock)).text


def test_nothing_is_asked_about_the_columns_of_a_sheet_that_does_not_count():
    table = RANGE.replace("Demand", "Farmers are after")
    intake = taken({"now.csv": table, "old.csv": table.replace("90", "85")}, sheet="now.csv")
    assert "old.csv" not in only_question(intake).text


def merged(cells, rows):
    return take_in_all("Plant", [("plan.xlsx", xlsx({"Plan": rows}, lambda sheet: sheet.merge_cells(cells)))])


def test_a_cost_that_is_merged_over_the_steps_counts_once():
    steps = [["Gate", 90, 30, 1, "Saw", 10], ["Gate", 90, "", 2, "Paint", 5], ["Rail", 60, 25, 1, "Saw", 6]]
    intake = merged("C2:C3", [["Item", "Price", "Steel $ each", "Step", "Machine", "Min per piece"], *steps])
    assert intake.project.shop.incomes.tolist() == [60, 35]


def test_a_demand_that_is_merged_over_two_products_may_be_theirs_together():
    rows = [
        ["Item", "Margin", "Saw (min)", "Demand"],
        ["Gate", 60, 10, 40],
        ["Rail", 35, 6],
        ["Post", 9, 2, 80],
    ]
    intake = merged("D2:D3", rows)
    shop = answering(intake, "together").project.shop
    assert (shop.usage[1].tolist(), shop.limits[1].available) == ([1, 1, 0], 40)
    assert len(answering(intake, "each").project.shop.limits) == 1


def test_work_whose_heading_names_a_machine_in_brackets_may_be_its_set_up():
    table = "Cloth,Margin,Loom m/hr,Tie-in (loom hrs)\nTwill,20,4,9\nCheck,30,5,16\n"
    intake = answering(taken(table, "Machine,Hours available\nLoom,150\n"), "setup")
    assert [list(product.setups) for product in intake.project.shop.products] == [[9], [16]]


def test_a_stock_in_kilograms_is_not_multiplied_by_the_size_of_a_sack():
    stock = "Material,Sacks,kg per sack,kg on hand\nResin,4,25,100\n"
    intake = taken(with_columns("Resin (kg)", 3, 1), stock, available="kg on hand")
    assert intake.project.shop.limits[1].available == 100
