"""A meaning is taken only from evidence, and no two columns compete for one in silence."""

import copy
import random

import pytest

from goalprog.importing.evidence import HINT, SIGN, STRONG, Evidence, Verdict
from goalprog.importing.intake import take_in_all
from goalprog.project import Project
from tests.conftest import seeds
from tests.importing.plants import assert_plant, facts, taken

TIDY = {
    "Prices": [
        ["Item no", "Product", "Selling price (€)", "Packaging cost (€)", "Max demand"],
        ["A-1", "Desk", 280, 9, 25],
        ["A-2", "Stool", 70, 3, 80],
    ],
    "Routing": [
        ["Item no", "Op", "Work centre", "Run (min/pc)"],
        ["A-1", 10, "Saw", 14],
        ["A-1", 20, "Lacquer", 22],
        ["A-2", 10, "Saw", 4],
        ["A-2", 20, "Lacquer", 7],
    ],
    "BOM": [
        ["Item no", "Material", "Qty per piece", "Unit"],
        ["A-1", "Ash", 18, "kg"],
        ["A-1", "Oil", 400, "ml"],
        ["A-2", "Ash", 4, "kg"],
    ],
    "Stock": [["Material", "On hand", "Unit", "Unit cost (€)"], ["Ash", 600, "kg", 3], ["Oil", 40, "l", 11]],
    "Machines": [
        ["Work centre", "Hours available", "Cost per hour (€)"],
        ["Saw", 30, 24],
        ["Lacquer", 35, 48],
    ],
}
EXTRAS = {
    "Prices": (
        "VAT %|VAT|Weight (kg)|Last year's sales|Sold 2025|Bin|EAN|Price inc VAT|RRP|"
        "Stock on hand|Reorder level|Lead time (days)|Rank|Length (mm)|Labour rate (€/h)|"
        "Competitor price|Overhead|Shelf life (months)|Sales YTD|Old price|Warranty (years)|"
        "Units per pallet|Drawing no|Safety stock|Commission %|Volume (m3)|Stock value"
    ),
    "Routing": (
        "Labour rate (€/h)|Operators|Revision|Tool no|Last actual time (min)|Cost centre|Scrap %|Speed (rpm)"
    ),
    "BOM": ("Line|Position|Revision|Scrap %|Lead time (days)|Supplier no|Level|Weight (kg)"),
    "Stock": (
        "Reserved|Reorder level|Min order qty|Supplier minimum|Safety stock|Min stock|Max stock|"
        "On order|Bin|VAT %|Stock value|Lead time (days)|Last price|Pack size|Used last month|"
        "Density|Minimum|Reorder qty"
    ),
    "Machines": (
        "Labour rate (€/h)|Operators|Year built|Asset no|Overtime rate|Power (kW)|Hours used|"
        "Purchase price|Maintenance (h)|Cost centre|Last year's hours|Floor space (m2)|"
        "Utilisation %"
    ),
}
HEAD = "product,income,time:Saw,"


def with_column(sheet, heading, numbers, place=None):
    book = copy.deepcopy(TIDY)
    for row, cell in zip(book[sheet], [heading, *numbers], strict=False):
        row.insert(place or len(row), cell)
    return book


def as_files(book):
    return {f"{name}.csv": "\n".join(",".join(map(str, row)) for row in rows) for name, rows in book.items()}


def asked(intake):
    return [question.name for question in intake.open_questions]


@pytest.mark.parametrize(
    ("scores", "meaning"),
    [
        ({"cost": STRONG, "use": SIGN}, "cost"),
        ({"cost": STRONG, "use": STRONG - 1}, None),
        ({"cost": HINT}, None),
        ({}, None),
    ],
)
def test_a_meaning_needs_enough_evidence_and_a_clear_lead(scores, meaning):
    assert Verdict([Evidence(name, score, "") for name, score in scores.items()]).meaning == meaning


@seeds(1)
def test_an_irrelevant_column_never_changes_the_plant_without_a_question(seed):
    dice, tidy = random.Random(seed), taken(as_files(TIDY))
    assert not tidy.open_questions
    assert tidy.project.shop.incomes.tolist() == pytest.approx([189.4, 47.8])
    changed = []
    for sheet, headings in EXTRAS.items():
        for heading in headings.split("|"):
            numbers = [dice.randint(2, 28) for _ in range(4)]
            intake = taken(
                as_files(with_column(sheet, heading, numbers, dice.randint(2, len(TIDY[sheet][0]))))
            )
            is_refused = intake.ledger.faults or intake.ledger.obstacles
            if not intake.open_questions and (
                is_refused or facts(intake.project.shop) != pytest.approx(facts(tidy.project.shop))
            ):
                changed.append((sheet, heading))
    assert not changed


def test_a_labour_rate_beside_a_machine_rate_is_asked_about():
    files = as_files(with_column("Machines", "Labour rate (€/h)", [30, 30]))
    assert asked(taken(files)) == ["rate"]
    assert taken(files, rate="sum").project.shop.incomes[0] == pytest.approx(189.4 - 18)


def test_reserved_stock_is_taken_off_if_the_user_says_so():
    files = as_files(with_column("Stock", "Reserved", [100, 5]))
    assert asked(taken(files)) == ["Reserved"]
    assert taken(files, reserved="yes").project.shop.available[2:].tolist() == [500, 35000]


def test_a_price_unit_divides_the_price():
    intake = taken(as_files(with_column("Stock", "Price unit", [10, 1])))
    assert intake.project.shop.incomes[0] == pytest.approx(189.4 + 18 * 2.7)


def test_a_set_up_that_is_kept_by_machine_holds_for_each_product():
    intake = taken(as_files(with_column("Machines", "Set-up (min)", [30, 15])))
    assert [product.setups for product in intake.project.shop.products] == [(30, 15), (30, 15)]


@pytest.mark.parametrize(
    ("files", "same_as"),
    [
        (["Item,Cost,Markup,Saw min\nA,200,60%,1\nB,2,120%,2"], HEAD[:-1] + "\nA,120,1\nB,2.4,2"),
        (["Item,Profit,Saw min,QC hold (h)\nA,5,1,4"], HEAD + "wait:Saw\nA,5,1,240"),
        (
            ["Item,Profit,Batch size\nA,5,50", "Item,Saw (h per batch)\nA,2"],
            HEAD + "step\nA,5,0.04,50",
        ),
        (
            [
                "Item,Profit,Saw (h)\nA,5,1",
                "Machine,Hours per shift,Shifts,Days,Availability\nSaw,8,2,20,0.9",
            ],
            HEAD[:-1] + "\nA,5,1\navailable,,288",
        ),
        (
            ["Item,Price,Saw min\nA,50,1\nB,40,2", {"Costs.csv": "Item,Freight,Cartons\nA,3,1\nB,2,1"}],
            HEAD[:-1] + "\nA,46,1\nB,37,2",
        ),
        (
            ["Item,Profit\nA,5\nB,4", "Ingredient,A,B,In stock\nWax,3,1,210\nOil,1,2,160"],
            "product,income,use:Wax,use:Oil\nA,5,3,1\nB,4,1,2\navailable,,210,160",
        ),
        (
            [
                "Item,Profit,Saw min\nA,5,1",
                "Item,BOM qty,Component,Qty\nA,100,Ash,40",
                "Material,Stock\nAsh,9",
            ],
            HEAD + "use:Ash\nA,5,1,0.4\navailable,,,9",
        ),
        (
            ["products,profit\n1,8\n2,9", "machines,products,times\n1,1,2\n1,2,7\n2,1,4\n2,2,3"],
            "product,income,time:Machine 1,time:Machine 2\n1,8,2,4\n2,9,7,3",
        ),
    ],
)
def test_an_ordinary_layout_needs_no_question(files, same_as):
    assert_plant(taken(*files), same_as)


@pytest.mark.parametrize(
    ("files", "question"),
    [
        (["Item,Price,Saw min,Sundries\nA,50,1,2.5\nB,40,2,1.5"], "column Sundries"),
        (["Item,Profit,Saw min,Demand north,Demand south\nA,5,1,10,20"], "demand"),
        (["Item,List price,Dealer price,Saw min\nA,50,45,1"], "price"),
        (["Item,Price,Material cost,Margin,Freight cost,Saw min\nA,50,20,30,4,1"], "further costs"),
        (["Item,Profit,Cutting min\nA,5,1", "Machine,Hours available\nSaw,40"], "limit Saw"),
    ],
)
def test_what_could_change_the_plan_is_asked(files, question):
    assert asked(taken(*files)) == [question]


def test_a_correction_outlasts_an_added_column_and_a_lapsed_one_is_named():
    table = "Item,Profit,Saw min,Cap,Limit\nA,5,1,10,20\n"
    earlier = taken(table, **{"column Cap": "min"}).project
    later = taken("Item,Colour,Profit,Saw min,Cap,Limit\nA,red,5,1,12,20\n").as_before([earlier])
    assert (later.project.shop.minimums.tolist(), later.lapsed_choices) == ([12], [])
    without = taken("Item,Profit,Saw min,Limit\nA,5,1,20\n").remembering(earlier)
    assert without.lapsed_choices == ["The earlier choice 'min' for 'column Cap' no longer applies."]


def test_a_correction_that_an_earlier_version_kept_is_followed():
    first = taken("Item,Profit,Saw min,Cap\nA,5,1,10\n")
    choices = (("0123456789/cap", "min"), ("?layout", "0123456789"))
    earlier = Project("Plant", first.draft, import_choices=choices)
    assert first.as_before([earlier]).project.shop.minimums.tolist() == [10]


def test_a_range_without_headings_can_be_pointed_at():
    choices = {"range !A1:C2": "products", "column A": "product", "column B": "income", "column C": "time"}
    assert_plant(
        taken("Tuoli,5,1\nHylly,4,2\n", **choices), "product,income,time:Machine\nTuoli,5,1\nHylly,4,2"
    )


def test_a_machine_at_half_efficiency_takes_twice_as_long():
    files = [
        ("range.csv", b"Product,Profit,Demand,Kettle (min)\nJam,4,500,2\n"),
        ("centres.csv", b"Workstation,Available (min),Efficiency (%)\nKettle,1500,50\n"),
    ]
    shop = take_in_all("Jam", files).project.shop
    assert (shop.products[0].times, shop.machines[0].available) == ((4,), 1500)
