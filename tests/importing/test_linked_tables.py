"""Routings and recipes that are linked to the products by a number, a family or a name."""

import pytest

from goalprog.tables.columns import Key
from tests.importing.plants import assert_plant, taken

HOURS = "Machine,Available (min)\nSaw,900\nWeld,800\n"
PLANT = (
    "product,income,max,time:Saw,time:Weld\n"
    "Gate,60,50,4,9\nPost,15,200,1,2\nRail,18,90,1,2\navailable,,,900,800\n"
)


def items(heading, first, second):
    return (
        f"No.,Description,{heading},Margin,Max sales\n"
        f"7001,Gate,{first},60,50\n7002,Post,{second},15,200\n7003,Rail,{second},18,90\n"
    )


@pytest.mark.parametrize(
    ("in_items", "in_routing", "first", "second"),
    [
        ("Routing No.", "Routing No.", "RT-A", "RT-B"),
        ("Routing", "Route ID", "50", "60"),
        ("Arbeitsplan", "Arbeitsplan", "AP1", "AP2"),
        ("Process plan", "Process plan", "Heavy", "Light"),
        ("Family", "Family", "Heavy", "Light"),
        ("Method", "Method", "M7", "M8"),
        # Another product's own number is no obstacle.
        ("Routing No.", "Routing No.", "7002", "7001"),
    ],
)
@pytest.mark.parametrize("is_repeated", [True, False])
def test_products_get_the_routing_whose_number_they_have(in_items, in_routing, first, second, is_repeated):
    routing = (
        f"{in_routing},Step,Machine,Run time (min)\n{first},10,Saw,4\n{first * is_repeated},20,Weld,9\n"
        f"{second},10,Saw,1\n{second * is_repeated},20,Weld,2\n"
    )
    files = {"items.csv": items(in_items, first, second), "lines.csv": routing, "hours.csv": HOURS}
    assert_plant(taken(files), PLANT)


def test_a_routing_may_have_a_column_for_each_machine():
    routing = "Routing,Saw (min),Weld (min)\nA1,4,9\nB1,1,2\n"
    files = {"items.csv": items("Routing", "A1", "B1"), "lines.csv": routing, "hours.csv": HOURS}
    assert_plant(taken(files), PLANT)


@pytest.mark.parametrize(
    "headers", ["Routing No.,Item\nR1,Gate\nR2,Post\n", "Item,Routing No.\nGate,R1\nPost,R2\n"]
)
def test_a_table_of_its_own_may_give_the_products_their_numbers(headers):
    files = {
        "items.csv": "Item,Margin\nGate,60\nPost,15\n",
        "headers.csv": headers,
        "lines.csv": "Routing No.,Machine,Run time (min)\nR1,Saw,4\nR1,Weld,9\nR2,Saw,1\n",
    }
    assert_plant(taken(files), "product,income,time:Saw,time:Weld\nGate,60,4,9\nPost,15,1,\n")


def test_an_unused_routing_is_not_that_of_the_product_with_its_number():
    files = {
        "items.csv": "Item,Margin,Routing No.\nA1,60,A1\nA2,15,A1\nA3,9,A3\n",
        "lines.csv": "Routing No.,Machine,Run time (min)\nA1,Saw,4\nA2,Saw,7\nA3,Saw,1\n",
    }
    assert_plant(taken(files), "product,income,time:Saw\nA1,60,4\nA2,15,4\nA3,9,1\n")


def test_the_hours_of_a_group_of_machines_are_no_routing():
    files = {
        "items.csv": "Product,Margin,Machine group,Time (min)\n"
        "Gate,60,Saws,4\nPost,15,Saws,1\nRail,9,Mills,2\n",
        "hours.csv": "Machine group,Hours in May\nSaws,15\nMills,10\n",
    }
    plant = "product,income,time:Saws,time:Mills\nGate,60,4,\nPost,15,1,\nRail,9,,2\navailable,,900,600\n"
    assert_plant(taken(files), plant)


def test_a_recipe_and_a_routing_with_the_same_numbers_are_kept_apart():
    files = {
        "items.csv": "Item,Margin,BOM No.,Routing No.\nGate,60,N1,N2\nPost,15,N2,N1\nRail,9,N3,N3\n",
        "lines.csv": "Routing No.,Machine,Run time (min)\nN1,Saw,1\nN2,Saw,4\nN3,Saw,2\n",
        "parts.csv": "BOM No.,No.,Description,Quantity per\nN1,S-1,Tube,8\nN2,S-1,Tube,3\nN3,S-2,Bar,5\n",
        "stock.csv": "No.,Description,Inventory (kg)\nS-1,Tube,700\nS-2,Bar,300\n",
    }
    assert_plant(
        taken(files),
        "product,income,time:Saw,use:Tube,use:Bar\nGate,60,4,8,\nPost,15,1,3,\nRail,9,2,,5\navailable,,,700,300\n",
    )


def test_a_routing_may_head_its_machines_with_an_unknown_word():
    files = {
        "items.csv": "Product,Margin\nGate,60\nPost,15\n",
        "lines.csv": "Product,Afdeling,Time (min)\nGate,Zaag,4\nGate,Las,9\nPost,Zaag,1\nPost,Las,2\n",
        "limits.csv": "Afdeling,Available\nZaag,900\nLas,800\n",
    }
    assert_plant(
        taken(files), "product,income,time:Zaag,time:Las\nGate,60,4,9\nPost,15,1,2\navailable,,900,800\n"
    )


def test_a_product_may_name_its_material_beside_what_it_takes():
    files = {
        "items.csv": "Style,Price,Fabric,Cons. m/pc,Sew (min)\n"
        "Coat,30,Twill,2,9\nCap,8,Twill,0.5,2\nBag,9,Canvas,1,3\n",
        "cloth.csv": "Fabric,Price/m,In stock (m)\nTwill,3,500\nCanvas,2,400\n",
    }
    assert_plant(
        taken(files),
        "product,income,time:Sew,use:Twill,use:Canvas\nCoat,24,9,2,\nCap,6.5,2,0.5,\nBag,7,3,,1\navailable,,,500,400\n",
    )


WORK = "Product,Margin,Max sales,Saw (min),Weld (min)\nGate,60,50,4,9\nPost,15,200,1,2\nRail,18,90,1,2\n"


def test_an_efficiency_that_the_minutes_allow_for_counts_once():
    hours = "Machine,Operators,Efficiency,Available minutes\nSaw,2,0.9,900\nWeld,2,0.8,800\n"
    assert_plant(taken({"items.csv": WORK, "hours.csv": hours}), PLANT)


def test_a_dated_forecast_is_the_demand_and_no_order_book():
    files = {
        "items.csv": "Item,Margin,Saw (min),Weld (min)\nGate,60,4,9\nPost,15,1,2\nRail,18,1,2\n",
        "sales.csv": "Item,Forecast date,Forecast quantity\n"
        "Gate,2027-05-01,50\nPost,2027-05-01,200\nRail,2027-05-01,90\n",
        "hours.csv": HOURS,
    }
    assert_plant(taken(files), PLANT)


@pytest.mark.parametrize(
    ("stops", "questions"),
    [
        ("Tool,Last service\nT1,2027-01-12\nT2,2027-02-03\n", []),
        ("Machine,Down from,Down to\nSaw,2027-03-01,2027-03-02\n", ["further column"]),
    ],
)
def test_a_mix_is_not_asked_for_a_start_or_hours(stops, questions):
    files = {"items.csv": WORK, "hours.csv": HOURS, "service.csv": stops}
    assert [question.name for question in taken(files).open_questions] == questions
    intake = taken(files, **dict.fromkeys(questions, "none"))
    assert_plant(intake, PLANT)
    assert intake.project.units.calendar is None


@pytest.mark.parametrize(
    ("remark", "answers", "lots"),
    [
        ("A quantity may be split between the presses.", {}, [2, 1]),
        ("A quantity cannot be split between the presses.", {}, None),
        ("Figures are for the coming month.", {"split": "yes"}, [2, 1]),
    ],
)
def test_a_product_is_split_between_machines_if_that_is_allowed(remark, answers, lots):
    files = {
        "items.csv": "Product,Margin,Press 1 (min),Press 2 (min)\nMat,6,4,5\nSeal,2,1,\n",
        "hours.csv": "Machine,Available (min)\nPress 1,900\nPress 2,800\n",
        "notes.csv": f"{remark}\n",
    }
    draft = taken(files, lines="any", **answers).draft
    assert (list(draft[Key("lots")]) if Key("lots") in draft.columns else None) == lots


@pytest.mark.parametrize(
    ("remark", "income"),
    [
        ("Set-ups are not charged to the job.", 520),
        ("There is no charge for changeovers here.", 520),
        ("Set-ups are done on the early shift.", 460),
    ],
)
def test_a_set_up_costs_nothing_if_a_remark_says_so(remark, income):
    files = {
        "items.csv": "Product,Price,Min qty,Max sales\nGate,67,10,10\nPost,5,0,0\n",
        "lines.csv": "Product,Machine,Setup (h),Run (h)\nGate,Saw,2,0.5\nPost,Saw,1,0.1\n",
        "hours.csv": "Machine,Available (h),Cost per hour\nSaw,40,30\n",
        "notes.csv": f"{remark}\n",
    }
    shop = taken(files).project.shop
    assert 10 * shop.incomes[0] - shop.products[0].setup_cost - 2 * shop.limits[0].cost == pytest.approx(
        income
    )


@pytest.mark.parametrize("heading", ["Speed", "Throughput", "Output per hour"])
def test_a_machines_speed_is_not_its_hourly_cost(heading):
    hours = f"Machine,Available (min),{heading}\nSaw,900,40\nWeld,800,25\n"
    assert list(taken({"items.csv": WORK, "hours.csv": hours}).project.shop.incomes) == [60, 15, 18]


def test_full_packs_hold_though_their_label_names_a_machine():
    intake = taken(
        {"items.csv": WORK, "hours.csv": HOURS, "setup.csv": "Saw in full bundles of,10\nDays,20\n"}
    )
    assert [product.step for product in intake.project.shop.products] == [10, 10, 10]
