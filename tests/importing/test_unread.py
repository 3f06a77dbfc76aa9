"""Words that no table accounts for are a question if they may change the plan."""

import pytest
from openpyxl.comments import Comment

from goalprog.importing.intake import take_in_all
from goalprog.importing.unread.quantities import quantities_in
from goalprog.saving.project_file import project_from_json, project_json
from tests.importing import weeks
from tests.importing.plants import assert_plant, taken
from tests.reference.spreadsheets import xlsx

HEADINGS = "Item,Price,Unit cost,Kettle (min),Demand"
RANGE = f"{HEADINGS}\nJam,9,2,6,200\nCurd,7,1,3,300\nRelish,8,3,4,100\n"
HOURS = "Machine,Hours available\nKettle,30\n"


def plant(jam="7,6,,200", curd="6,3,,300", relish="5,4,,100", minutes=1800):
    rows = {"Jam": jam, "Curd": curd, "Relish": relish}
    lines = [f"{name},{row}" for name, row in rows.items() if row]
    return "\n".join(["product,income,time:Kettle,min,max", *lines, f"available,,{minutes},,"])


def with_column(heading, *cells):
    lines = RANGE.splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, (heading, *cells), strict=True))


def answered(intake, *answers):
    """Answer as the page does. "pick" is the first thing that the question offers."""
    for answer in answers:
        question = intake.open_questions[0]
        option = list(question.options)[1] if answer == "pick" else answer
        assert option in question.options
        intake = intake.choosing({question.key: option})
    return intake


def commented(sheet_name, cell, text):
    def rows(table):
        return [[int(it) if it.isdigit() else it for it in line.split(",")] for line in table.splitlines()]

    def touch_up(sheet):
        if sheet.title == sheet_name:
            sheet[cell].comment = Comment(text, "Sales")

    return take_in_all("Plant", [("week.xlsx", xlsx({"Range": rows(RANGE), "Hours": rows(HOURS)}, touch_up))])


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("The cold store takes 1,200 jars", [1200]),
        ("Up 4% since 3 March 2027, see PO 4471", [0.04]),
        ("Printed 02/04/2027 14:30, page 1 of 2", []),
        ("3. Week 11, rev 4, drawing T-118, open 8 to 4", []),
        ("A further 2000 kg from 01-Feb-2027", [2000]),
    ],
)
def test_dates_and_references_are_no_quantities(text, figures):
    assert [said.figure.number for said in quantities_in(text)] == figures


@pytest.mark.parametrize(
    "products",
    [
        RANGE.replace("Relish,", "Relish †,") + "\n† off the list for now\n",
        RANGE.replace("Relish", "SPRING LAUNCH - no labels yet\nRelish"),
        RANGE.replace("Relish", "Example (type over me)"),
        RANGE.replace("Relish", "Relish (discontinued)"),
        with_column("Made at", "Leeds", "Leeds", "Hull"),
        with_column("Notes", "", "best seller", "cannot get the onions"),
        with_column("Bought in?", "N", "N", "Y"),
        with_column("On sale this month?", "Y", "Y", "N"),
        RANGE.replace("Relish,8,3,4,100", "Whole range,8,1.5,4.5,250"),
        RANGE.replace("Relish,8,3,4,100", "ditto for export,8,,,100"),
    ],
)
def test_a_row_that_words_beside_it_rule_out(products):
    assert_plant(answered(taken(products, HOURS), "pick", "skip rows"), plant(relish=""))


def test_a_remark_that_rules_out_a_product():
    intake = taken(RANGE + "\nWe cannot make Relish this week.\n", HOURS)
    assert_plant(answered(intake, "none"), plant())
    assert answered(intake, "pick", "make none").project.shop.products[2].maximum == 0


def test_a_footnote_that_makes_a_demand_firm():
    intake = taken(RANGE.replace("100", "100*") + "\n* school meals: has to go out in full\n", HOURS)
    assert_plant(answered(intake, "pick", "firm"), plant(relish="5,4,100,100"))


@pytest.mark.parametrize(
    ("where", "text", "answer", "expected"),
    [
        (("Range", "B2"), "went to 9.5 in January", "9.5", plant(jam="7.5,6,,200")),
        (("Range", "E3"), "take off 10% for the strike", "270", plant(curd="6,3,,270")),
        (("Hours", "B2"), "descaling will eat 4 h", "26", plant(minutes=1560)),
    ],
)
def test_a_comment_changes_its_cell(where, text, answer, expected):
    intake = commented(*where, text)
    assert text in intake.open_questions[0].text
    assert_plant(answered(intake, "pick", answer), expected)


def test_a_comment_that_only_explains_is_named():
    intake = commented("Range", "B2", "From the spring list")
    assert_plant(intake, plant())
    assert any("cell B2: the comment 'From the spring list'" in note for note in intake.notes)


@pytest.mark.parametrize("remark", ["The van is full at 450 jars.", "The van has room for 450 tubs."])
def test_a_figure_in_any_wording_becomes_a_limit(remark):
    intake = taken(f"{RANGE}\n{remark}\n", HOURS)
    shop = answered(intake, "pick", "limit", "1").project.shop
    assert (shop.limits[-1].available, list(shop.usage[-1])) == (450, [1, 1, 1])


def test_what_cannot_be_taken_in_stays_with_the_plant_as_a_warning():
    intake = answered(taken(RANGE + "\nRows in grey are not running.\n", HOURS), "pick")
    assert_plant(intake, plant())
    assert any(
        "does not follow the remark 'Rows in grey" in it for it in intake.project.import_notes.warnings
    )


@pytest.mark.parametrize(
    "products",
    [
        f"Preserves, week 12 of 2027\nPrepared by the office on 3 March\n\n{RANGE}",
        RANGE + "\nType only in the yellow cells.\nRent is £900 a month.\nLast year we sold 4000 jars.\n",
        with_column("Notes", "new label in May", "", "ask about lids"),
        with_column("Notes", "coarse cut and not fine", "price held till May", "sells best"),
        RANGE + "\nVersion,3\nWeek,12\n",
        with_column("Supplier", "No 1 Farm", "Orchard 24", "No 1 Farm"),
        with_column("Colour", "No 5 red", "not dyed", "No 5 red"),
        RANGE + "\n*** End of report ***\n",
    ],
)
def test_words_that_cannot_change_the_plan_ask_nothing(products):
    assert_plant(taken(products, HOURS), plant())


def test_next_week_asks_only_about_what_is_new():
    old = RANGE + "\nWe had 12 visitors on the tour.\n"
    project = project_from_json(project_json(answered(taken(old, HOURS), "none").project))
    again = taken(old, HOURS).remembering(project)
    assert_plant(again, plant())
    assert not taken(old, HOURS).remembering(again.project).open_questions

    [question] = taken(old + "The van is full at 450 jars.\n", HOURS).remembering(project).open_questions
    assert "450 jars" in question.text and "visitors" not in question.text
    assert not taken(RANGE, HOURS).remembering(project).lapsed_choices


PARTS = "Product,Price,Unit cost,Saw min\nChair,50,20,2\nTable,80,30,3"
BOOK = "Order,Product,Qty,Due,Status,{}\nA1,Chair,10,2027-01-08,Open,{}\nA2,Table,5,2027-01-08,Shipped,{}\n"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("Remarks", "agreed £5 off each", ""), ["further column"]),
        (("Remarks", "free of charge", ""), ["further column"]),
        (("Overs", "2", "1"), ["further column"]),
        (("Remarks", "", "agreed £5 off each"), []),
        (("Remarks", "do not stack", "ring 2 days ahead"), []),
    ],
)
def test_only_what_bears_on_an_open_order_is_a_question(cells, expected):
    assert weeks.asked(Parts=PARTS, Orders=BOOK.format(*cells)) == expected


def test_hours_that_machines_have_between_them():
    products = with_column("Filler (min)", 1, 2, 3) + "\nOne crew does it all and has 35 hours.\n"
    shop = answered(taken(products, HOURS + "Filler,30\n"), "pick", "together").project.shop
    assert (shop.limits[-1].available, list(shop.usage[-1])) == (2100, [7, 5, 7])


@pytest.mark.parametrize(
    "further",
    ["Shelf slots,400\n", "Machine,Date,Hours\nKettle,2027-03-08,4\nKettle,2027-03-15,3\n"],
)
def test_figures_that_find_no_use_are_a_question(further):
    assert taken(RANGE, HOURS, {"Stops.csv": further}).open_questions


def test_a_remark_below_products_that_run_across():
    across = "Item,Jam,Curd\nProfit,7,6\nKettle (min),6,3\nDemand,200,300\n\nThe van is full at 450 jars.\n"
    [question] = taken(across, HOURS).open_questions
    assert "450 jars" in question.text
