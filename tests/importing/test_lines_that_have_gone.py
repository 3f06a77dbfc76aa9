"""An order is left out only if the book shows that the order itself is finished."""

import pytest
from openpyxl.styles import Font, PatternFill

from goalprog.importing.intake import take_in_all
from tests.importing.weeks import MONDAY, asked, imported, intake_of, rows
from tests.reference.spreadsheets import xlsx

RANGE = "Item,Price,Unit cost,Saw (min)\nGate,90,30,10\nRail,60,25,6\n"


def book(heading, *cells, foot=""):
    lines = ["A1,Gate,4,2027-01-11", "A2,Rail,6,2027-01-12", "A3,Gate,2,2027-01-13"]
    filled = (f"{line},{cell}\n" for line, cell in zip(lines, cells, strict=True))
    return f"Order,Item,Qty,Due,{heading}\n{''.join(filled)}\n{foot}"


def orders(intake):
    return list(intake.draft.names("orders"))


@pytest.mark.parametrize("status", ["Deposit paid", "Paid", "Drawing complete", "Material delivered"])
def test_something_else_that_is_finished_is_a_question(status):
    assert asked(range=RANGE, orders=book("Status", "Open", status, "Open")) == [f"status {status}"]


@pytest.mark.parametrize(
    "status", ["Fully shipped", "Order complete", "Collected by customer", "Invoiced and paid"]
)
def test_a_finished_order_is_left_out(status):
    assert orders(imported(range=RANGE, orders=book("Status", "Open", status, "Open"))) == ["A1", "A3"]


def test_a_key_shows_that_a_column_has_statuses():
    coded = book("St", "O", "D", "X", foot='"O = open, D = delivered, X = cancelled"')
    intake = imported(range=RANGE, orders=coded)
    assert orders(intake) == ["A1"]
    assert not any("(St)" in line for line in intake.ledger.left_out)


def test_a_date_that_only_some_lines_have_is_a_question():
    dated = book("Left works on", "2026-12-20", "", "")
    assert asked(range=RANGE, orders=dated) == ["status Left works on"]
    assert orders(imported({"status Left works on": "skip"}, range=RANGE, orders=dated)) == ["A2", "A3"]


@pytest.mark.parametrize(
    ("key", "look"),
    [
        ("Grey = already shipped", {"fill": PatternFill("solid", fgColor="D9D9D9")}),
        ("Red = leave for now", {"font": Font(color="FF0000")}),
    ],
)
def test_a_key_to_colours_offers_the_coloured_rows(key, look):
    def colour_a_row(sheet):
        for cell in sheet[3] * (sheet.title == "Orders"):
            for part, style in look.items():
                setattr(cell, part, style)

    tables = {"Orders": book("Customer", "Ames", "Bell", "Cole", foot=key), "Range": RANGE}
    sheets = {name: [line.split(",") for line in text.splitlines()] for name, text in tables.items()}
    intake = take_in_all("Plant", [("week.xlsx", xlsx(sheets, colour_a_row))]).with_calendar(MONDAY)
    # The command's choices have a space in place of an equals sign.
    for answer in (f"the remark '{key.replace('=', ' ')}'", "skip rows"):
        (question,) = intake.open_questions
        intake = intake.choosing({f"--{question.key[1:]}": answer})
    assert (intake.open_questions, orders(intake)) == ([], ["A1", "A3"])


def test_money_for_each_order_is_not_its_price():
    heading = "Haulier charge (£ per order)"
    intake = imported({heading: "deduct line"}, range=RANGE, orders=book(heading, 40, 0, 50))
    assert [price for (price,) in rows(intake, "orders", "price")] == [80, None, 65]


def test_money_of_an_unknown_kind_is_not_taken_for_the_price_unasked():
    question, *_ = intake_of(range=RANGE, orders=book("Engraving (£ each)", 70, 50, 80)).open_questions
    assert {"price", "extra"} <= set(question.options)


def test_a_unit_may_state_its_own_size():
    by_bottle = RANGE.replace("Price", "Price per bottle")
    intake = imported(range=by_bottle, orders=book("Unit", "bottle", "bottle", "case of 12"))
    assert rows(intake, "orders", "quantity") == [(4,), (6,), (24,)]


@pytest.mark.parametrize(("hours", "questions"), [(45, []), (30, ["further column"])])
def test_weekly_hours_beside_the_working_time_need_no_question_if_they_agree(hours, questions):
    machines = f"Machine,Hours per week,Working time\nSaw,{hours},Mon-Fri 07:00-16:00\n"
    assert asked(range=RANGE, orders=book("Customer", "A", "B", "C"), machines=machines) == questions


def test_a_status_in_words_counts_under_any_heading():
    assert orders(imported(range=RANGE, orders=book("Gone?", "sent", "", "cancelled"))) == ["A2"]


def test_a_replacement_without_charge_is_asked_about():
    remade = book("Comment", "", "Warranty replacement - no charge", "")
    assert asked(range=RANGE, orders=remade) == ["further column"]


def test_cases_beside_single_bottles_hold_bottles():
    intake = imported(range=RANGE, orders=book("UoM", "bottle", "case of 6", "case of 12"))
    assert rows(intake, "orders", "quantity") == [(4,), (36,), (24,)]
