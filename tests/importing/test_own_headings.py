"""Tables with headings of their own."""

import math

from goalprog.importing.intake import take_in
from tests.reference.spreadsheets import CLOTHES, delimited, xlsx

SOLVER_SHEET = [
    ["Product mix"],
    [None, "Desk", "Chair", "Stool"],
    ["Number to build", 10, 20, 0],
    ["Profit per unit", "$60", "$30", "$8", "$1200"],
    [],
    ["Constraints", None, None, None, "Used", None, "Available"],
    ["Sawing hours", 2, 1, 0.5, 40, "<=", 80],
    ["Assembly min", 90, 30, 15, 1500, "<=", 6000],
    ["Lumber", 8, 6, 1, 200, "<=", 480],
    ["Seats", 0, 1, 1, 20, ">=", 10],
    ["Max demand", 40, None, 100],
]


def test_a_clients_workbook():
    intake = take_in("March", xlsx({"Read me": [["From finance"]], "March": CLOTHES}))
    draft = intake.project.draft
    assert not (intake.is_clear or intake.ledger.obstacles or intake.ledger.faults)
    assert draft.headings == (
        "product",
        "income",
        "time:Cutting",
        "time:Sewing",
        "use:Fabric m",
        "min",
        "max",
    )
    assert draft.rows[:4] == [
        ("Shirt", 12.5, 4, 9, 1.5, None, 400),
        ("Dress", 31, 12, 7, 3, 20, 150),
        ("007", 6, 3, 2, 0.5, None, 600),
        ("available", None, None, None, 900, None, None),
    ]
    assert (intake.project.units.currency, intake.project.units.time) == ("€", "minute")


def test_a_solver_sheet_with_products_across_and_times_in_two_units():
    intake = take_in("mix", xlsx({"Model": SOLVER_SHEET}))
    draft = intake.project.draft
    assert not (intake.ledger.obstacles or intake.ledger.faults)
    assert draft.headings[2:-2] == ("time:Sawing", "time:Assembly", "use:Lumber", "use:Seats")
    assert draft.rows == [
        ("Desk", 60, 2, 1.5, 8, 0, None, 40),
        ("Chair", 30, 1, 0.5, 6, 1, None, None),
        ("Stool", 8, 0.5, 0.25, 1, 1, None, 100),
        ("available", None, 80, 100, 480, None, None, None),
        ("required", None, None, None, None, 10, None, None),
    ]
    assert "Times in minutes were converted to hours." in intake.notes


def test_unfamiliar_words_are_left_to_the_user():
    intake = take_in(
        "x", delimited([["Tuote", "Kate", "Saha", "Maali"], ["Tuoli", 5, 1, 2], ["Hylly", 4, 2, 1]])
    )
    assert len(intake.ledger.obstacles) == 2


def test_an_equals_sign_sets_both_limits():
    rows = [
        ["product", "income", "time:Saw", "use:Oak"],
        ["A", 5, 1, 2],
        ["", "", "<=", "="],
        ["RHS", "", 8, 6],
    ]
    shop = take_in("x", xlsx({"S": rows})).project.shop
    assert (shop.available.tolist(), shop.required.tolist()) == ([8, 6], [-math.inf, 6])


def test_a_minimum_stock_is_required_not_available():
    shop = take_in("x", b"product,income,time:Saw,use:Oak\nA,5,1,2\nMinimum stock,,,6").project.shop
    assert (shop.available[1], shop.required[1]) == (math.inf, 6)
