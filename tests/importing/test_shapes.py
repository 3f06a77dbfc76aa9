"""Ordinary workbooks whose tables lie in less usual ways."""

import pytest

from goalprog.importing.headings import heading_of
from tests.importing.plants import assert_plant, taken

PLANT = "product,income,max,time:Saw,use:Ply\nBox,9,40,2,0.5\nCrate,14,30,5,0.25\navailable,,,120,18\n"
WITHOUT_PLY = "product,income,max,time:Saw\nBox,9,40,2\nCrate,14,30,5\navailable,,,{}\n"
PRODUCTS = "Product,Margin,Demand,Saw (h),Ply (kg)\nBox,9,40,2,0.5\nCrate,14,30,5,0.25\n"
TIMES = "Product,Margin,Demand,Saw (h)\nBox,9,40,2\nCrate,14,30,5\n"
SAW = "Machine,Hours available\nSaw,120\n"
PLY = "Material,In stock\nPly,18\n"


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("6mm ply", ""),
        ("6mm ply (m2)", "m²"),
        ("Rod 8 mm, kg", "kg"),
        ("2 oz cloth (m)", "m"),
        ("Ply mm", "mm"),
    ],
)
def test_a_gauge_in_a_name_is_no_unit(text, unit):
    assert heading_of(text).unit == unit


def test_a_plastic_is_no_unit_of_a_price():
    assert heading_of("PE").has("price_base")
    assert not heading_of("PE film kg").has("price_base")


@pytest.mark.parametrize(
    "below",
    [
        "Material,kg available,,Machine,Hours\nPly,18,,Saw,120\n",
        "Stores,,,Shop,\nMaterial,kg available,,Machine,Hours\nPly,18,,Saw,120\n",
        "Machine,Hours\nSaw,120\n\nMaterial,Lot,Qty,Unit\nPly,A7,11,kg\nPly,B2,7,kg\n",
        "Setting,Value,Unit\nPlanner,Stores office,\nPly available,18,kg\nSaw hours available,120,h\n",
    ],
)
def test_small_tables_below_a_wide_one_are_kept_apart(below):
    assert_plant(taken(f"{PRODUCTS}\n{below}"), PLANT)


@pytest.mark.parametrize("units", [",£ ea,pcs,hrs ea,kg ea", ",£ each,units,h per piece,kg per piece"])
def test_a_row_of_units_is_not_the_headings(units):
    text = f"Product,Margin,Demand,Saw,Ply\n{units}\nBox,9,40,2,0.5\nCrate,14,30,5,0.25\n"
    assert_plant(taken(text, SAW, PLY), PLANT)


@pytest.mark.parametrize("described", ["Wood,Pine,Pine", "Drawing,D-1,D-2"])
def test_a_row_of_text_below_the_products_is_not_their_names(described):
    text = f"Range,Box,Crate\n{described}\nMargin,9,14\nDemand,40,30\n\n"
    text += "Hours per piece,Box,Crate,Hours this week\nSaw,2,5,120\n"
    assert_plant(taken(text), WITHOUT_PLY.format(120))


def test_a_sheet_says_what_its_values_are():
    files = {
        "profit.csv": "product,value\nBox,9\nCrate,14\n",
        "demand.csv": "product,value\nCrate,30\nBox,40\n",
        "A.csv": "resource,Box,Crate\nSaw hours,2,5\nPly,0.5,0.25\n",
        "b.csv": "resource,sense,rhs\nSaw hours,<=,120\nPly,<=,18\n",
    }
    assert_plant(taken(files), PLANT)


def test_a_priced_product_is_one_whatever_its_name_means():
    prices = "Unnamed: 0,product,profit,max_sales\n0,bin,9,40\n1,rack,14,30\n2,stock,3,5\n"
    times = "Hours,bin,rack,stock\nSaw,2,5,1\n"
    table = "product,income,max,time:Saw\nbin,9,40,2\nrack,14,30,5\nstock,3,5,1\navailable,,,120\n"
    assert_plant(taken(prices, times, SAW), table)


@pytest.mark.parametrize("title", ["Standards per 100", "Works figures, all per 100 pieces"])
def test_a_title_gives_its_count_to_all_figures(title):
    prices = "Product,Price each,Demand\nBox,10,40\nCrate,16,30\n"
    work = f'"{title}"\nProduct,Piecework cost,Saw (h),Ply (kg)\nBox,100,200,50\nCrate,200,500,25\n'
    assert_plant(taken(prices, work, SAW, PLY), PLANT)


@pytest.mark.parametrize(
    ("settings", "machines", "hours"),
    [
        ("Working days,20\nHours per day,7.5\n", "", 150),
        ("Hours per shift,8\nShifts per day,2\nDays in the month,20\n", "", 320),
        ("Hours per week,40\nWeeks,4\n", "Section,Operators\nSaw,3\n", 480),
        ("Working days,20\nHours per shift,8\n", "Machine,Shifts,Operators\nSaw,2,1\n", 320),
    ],
)
def test_the_working_time_of_the_plant_holds_for_each_machine(settings, machines, hours):
    assert_plant(taken(TIMES, f"{settings}\n{machines}"), WITHOUT_PLY.format(hours))


def test_one_cost_of_a_set_up_holds_for_each_product():
    settings = "Item,Value\nSaw hours available,120\nChangeover cost,25\nRent (fixed),900\n"
    shop = taken(TIMES, settings).project.shop
    assert [product.setup_cost for product in shop.products] == [25, 25]


@pytest.mark.parametrize("heading", ["No. up per Ply sheet", "Pieces from one ply board", "Blanks/Ply"])
def test_pieces_from_one_sheet_give_its_use(heading):
    text = f"Line,Margin,Demand,Saw (h),{heading}\nBox,9,40,2,2\nCrate,14,30,5,4\n"
    shop = taken(text, SAW, PLY).project.shop
    assert shop.usage.tolist() == [[2, 5], [0.5, 0.25]]
    assert [limit.available for limit in shop.limits] == [120, 18]


@pytest.mark.parametrize("gap", [[], [[]]])
def test_a_card_may_have_its_price_above_its_lines_and_its_margin_below(gap):
    def card(name, price, saw, ply):
        lines = [
            ["Item", "Qty", "Unit", "Rate", "Cost"],
            ["Saw", saw, "hours", 1, saw],
            ["Ply", ply, "kg", 4, 4 * ply],
        ]
        cost = saw + 4 * ply
        foot = [["Variable cost", "", "", "", cost], *gap, ["Contribution", "", "", "", price - cost]]
        return [
            [f"Costing: {name}"],
            ["Drawing no.", f"D/{name}"],
            ["Selling price", price],
            [],
            *lines,
            *foot,
        ]

    month = [["Product", "Demand"], ["Box", 40], ["Crate", 30], []]
    month += [["Resource", "Available", "Unit", "Rate £"], ["Saw", 120, "hours", 1], ["Ply", 18, "kg", 4]]
    book = {"Month": month, "Box": card("Box", 13, 2, 0.5), "Crate": card("Crate", 20, 5, 0.25)}
    assert_plant(taken(book), PLANT)


@pytest.mark.parametrize(
    "headings",
    [
        ",Budget,,Now,,,\nProduct,Price,Cost,Price,Cost,Demand,Saw (h)",
        "Product,Price 2031,Cost 2031,Price 2032,Cost 2032,Demand,Saw (h)",
    ],
)
def test_a_price_keeps_the_costs_of_its_own_edition(headings):
    text = f"{headings}\nBox,11,3,13,4,40,2\nCrate,19,4,20,6,30,5\n"
    (question,) = taken(text, SAW).open_questions
    assert_plant(taken(text, SAW, edition=next(iter(question.options))), WITHOUT_PLY.format(120))


def test_a_product_may_have_a_row_for_each_market():
    prices = "Product,Market,Margin,Demand\nBox,Home,9,40\nBox,Export,7,25\nCrate,Home,14,30\n"
    times = "Product,Saw (h)\nCrate,5\nBox,2\n"
    assert [question.name for question in taken(prices, times, SAW).open_questions] == ["repeats by Market"]
    both = (
        "product,income,max,time:Saw\nBox (Home),9,40,2\nBox (Export),7,25,2\nCrate,14,30,5\navailable,,,120"
    )
    assert_plant(taken(prices, times, SAW, **{"repeats by Market": "all"}), both)
    assert_plant(taken(prices, times, SAW, **{"repeats by Market": "Home"}), WITHOUT_PLY.format(120))


def test_a_list_of_debtors_is_no_list_of_products():
    fees = "Job,Fee £,Demand\nBox,9,40\nCrate,14,30\n"
    debtors = "Account,Owed £\nNorth depot,310\nHarbour shop,75\n"
    assert_plant(taken(fees, "Job,Saw (h)\nBox,2\nCrate,5\n", SAW, debtors), WITHOUT_PLY.format(120))


def test_an_efficiency_beside_the_working_time_counts_once():
    intake = taken(TIMES, "Working days,20\nHours per day,7.5\n\nSection,Operators,Efficiency\nSaw,2,80%\n")
    shop = intake.project.shop
    assert not intake.open_questions
    assert shop.available[0] / shop.usage[0, 0] == pytest.approx(20 * 7.5 * 2 * 0.8 / 2)


@pytest.mark.parametrize(("installed", "count"), [(3, 3), (2019, 1)])
def test_what_is_installed_is_a_count_unless_it_is_a_year(installed, count):
    intake = taken(TIMES, f"Machine,Installed,Hours each\nSaw,{installed},120\n")
    assert not intake.open_questions
    assert intake.project.shop.available[0] == 120 * count
