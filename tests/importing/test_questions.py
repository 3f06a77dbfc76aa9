"""What the files leave open is asked, and what cannot be modelled or used is named."""

import pytest

from goalprog.importing.intake import WHOLE_PIECES, take_in
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.tables.columns import Key
from tests.importing.plants import assert_plant, taken
from tests.reference.spreadsheets import xlsx

PRICES = "Item,Margin,Demand\nGate,50,10\nPost,8,40\n"
STEPS = "Item,Op,Work center,Run min\nGate,10,Saw,4\nGate,20,Weld,9\nPost,10,Saw,1\nPost,20,Weld,2\n"
HEAD = "product,income,time:Saw,time:Weld,max\n"


def asked(intake):
    return [it.name for it in intake.open_questions]


def test_a_lot_that_returns_to_a_machine():
    files = PRICES, STEPS + "Gate,30,Saw,3\n"
    assert taken(*files).draft[Key("machine", "operations")] == ("Saw", "Weld", "Saw", "Saw", "Weld")
    assert_plant(taken(*files, returns="merge"), HEAD + "Gate,50,7,9,10\nPost,8,1,2,40")
    assert_plant(taken(*files, returns="skip"), HEAD + "Post,8,1,2,40")


def test_a_choice_of_machines():
    files = PRICES, STEPS + "Gate,20,Robot,5\n"
    assert taken(*files).draft[Key("step", "operations")] == (1, 2, 2, 1, 2)
    assert_plant(taken(*files, alternatives="first"), HEAD + "Gate,50,4,9,10\nPost,8,1,2,40")


def test_a_sub_assembly():
    recipes = "Parent,Component,Qty\nGate,Post,2\nGate,Steel,5\nPost,Steel,3\n"
    [question] = taken(PRICES, STEPS, recipes).open_questions
    assert "cannot model sub-assemblies" in question.text and "Post" in question.text
    assert taken(PRICES, STEPS, recipes, subassemblies="skip").draft.products == ("Post",)


@pytest.mark.parametrize(
    "changeovers",
    ["From/to (min),Gate,Post\nGate,0,15\nPost,25,0\n", "From,To,Changeover min\nGate,Post,15\n"],
)
def test_changeovers_that_depend_on_the_order(changeovers):
    intake = taken(PRICES, STEPS, changeovers)
    assert_plant(intake, HEAD + "Gate,50,4,9,10\nPost,8,1,2,40")
    assert ("Gate", "Post", 15) in intake.draft.rows_of(intake.draft.keys("changeovers"))


def test_routes_that_disagree_make_a_job_shop():
    project = taken(PRICES, STEPS.replace("Post,10", "Post,30")).project
    assert project.shop_type == "job" and [it.route for it in project.shop.products] == [
        "Saw>Weld",
        "Weld>Saw",
    ]
    assert taken(PRICES, STEPS).project.shop_type == "flow"


def test_one_set_up_column_is_for_each_machine_unless_one_is_chosen():
    table = "Item,Margin,Saw min,Paint min,Changeover (h)\nA,5,1,2,0.5\nB,4,,3,1\n"
    head = "product,income,time:Saw,time:Paint,setup:Saw,setup:Paint\n"
    assert_plant(taken(table), head + "A,5,1,2,30,30\nB,4,,3,,60")
    assert_plant(taken(table, changeoverh="Paint"), head + "A,5,1,2,,30\nB,4,,3,,60")
    assert_plant(taken(table.replace("Changeover", "Paint changeover")), head + "A,5,1,2,,30\nB,4,,3,,60")


def test_two_set_up_columns_without_a_machine_have_no_default():
    intake = taken("Item,Margin,Saw min,Paint min,Setup A min,Setup B min\nA,5,1,2,10,20\n")
    assert asked(intake) == ["Setup A min", "Setup B min"]


def test_the_period_is_picked():
    table = "Item,Margin,Saw min,Demand Jan,Demand Feb\nA,5,1,10,30\n"
    assert asked(taken(table)) == ["period"]
    assert taken(table, period="Demand Feb").project.shop.maximums.tolist() == [30]
    assert taken(table, period="all").project.shop.maximums.tolist() == [40]


def test_what_finds_no_partner_is_listed():
    stock = "Material,In stock\nBrass,9\n"
    intake = taken(PRICES + "Latch,3,5\n", STEPS + "Hinge,10,Saw,1\n", stock)
    assert intake.draft.products == ("Gate", "Post")
    assert all(name in " ".join(intake.ledger.warnings) for name in ("Latch", "Hinge", "Brass"))


def test_every_sheet_column_and_row_is_used_or_named():
    rows = [["Item", "Colour", "Margin", "Saw min", "Scrap %"], ["A", "red", 5, 1, 2], ["B", "blue", 4, 2, 1]]
    sheets = {"Data": [*rows, ["Total", None, 9, 3]], "Read me": [["From finance"]], "Old": rows}
    content = xlsx(
        sheets, lambda it: setattr(it, "sheet_state", "hidden" if it.title == "Old" else "visible")
    )
    notes = " ".join(take_in("Plant", content).choosing({"--scrap": "skip"}).notes)
    assert all(
        it in notes for it in ("(Colour)", "(Scrap %)", "(Total)", "'Read me'", "Hidden sheets: 'Old'")
    )


def test_hours_that_allow_less_than_one_piece():
    intake = taken(PRICES, STEPS, "Machine,Available (min)\nSaw,0.5\nWeld,400\n")
    assert "Saw has 30 s available, and one unit takes at least 1 min" in intake.ledger.warnings[0]


@pytest.mark.parametrize(
    ("table", "same_as"),
    [
        ("Item,Profit,Saw (min),Demand\n,-,min,-\nA,5,1,9\n", "product,income,time:Saw,max\nA,5,1,9"),
        ("Item,Profit,Saw \uff08min\uff09\nA,5,1\n", "product,income,time:Saw\nA,5,1"),
        (",Values,,\nItem,Profit,Saw min,Oak (kg)\nA,5,1,2\n", "product,income,time:Saw,use:Oak\nA,5,1,2"),
        ("Item,Price,GM %,Saw min,FCST\nA,20,25,1,9\n", "product,income,time:Saw,max\nA,5,1,9"),
        (
            "Item,Margin,Saw min,Cost per changeover\nA,20,1,9\n",
            "product,income,time:Saw,setup cost\nA,20,1,9",
        ),
        (
            ",A,B,Verbrauch,,Kapazität\nDeckungsbeitrag,5,4,90\nSäge min,1,2,30,<=,100\n",
            "product,income,time:Säge\nA,5,1\nB,4,2\navailable,,100",
        ),
    ],
)
def test_short_foreign_and_stacked_headings(table, same_as):
    assert_plant(taken(table), same_as)


def test_next_weeks_file_opens_with_this_weeks_choices():
    table = "Item,Margin,Saw min,Paint min,Changeover min,Demand\nA,5,1,2,30,{}\n"
    first = taken(table.format(10))
    [question] = first.ledger.questions.values()
    stored = project_from_json(
        project_json(first.choosing({question.key: "Saw", WHOLE_PIECES: "yes"}).project)
    )
    later = taken(table.format(25)).as_before([stored]).project
    assert (later.shop.products[0].setups, later.shop.maximums[0], later.whole_units) == ((30, 0), 25, True)
    assert not taken("Part,Profit,Lathe min\nA,5,1\n").as_before([stored]).choices
