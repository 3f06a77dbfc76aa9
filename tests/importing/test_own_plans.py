"""The planner's own plan comes in with the plant, and never costs a question."""

from dataclasses import replace

import pytest

from goalprog.cli import main
from goalprog.importing.updating import UpdateOptions, updated
from tests.importing import solver_books
from tests.importing.plants import taken
from tests.importing.weeks import imported, rows

PAINTS = """\
SKU,Description,Price £/kg,Batch size (kg),Demand (kg)
P1,White,3,500,9000
P2,Red,4,250,4000
"""
ROUTINGS = """\
SKU,Step,Machine,Run (min)
P1,10,Mixer,0.1
P1,20,Line 1,0.1
P1,20,Line 2,0.2
P2,10,Mixer,0.1
P2,20,Line 1,0.2
P2,20,Line 2,0.3
"""
MIX = "Product,Margin,Saw (min),Demand,{}\nGate,30,5,40,{}\nPost,10,2,90,{}\n"


def lots_of(intake):
    plan = intake.project.own_plan
    return plan and [(lot.product, lot.amount, lot.sequence, lot.machine) for lot in plan.lots]


@pytest.mark.parametrize(
    ("plan", "white", "red"),
    [
        ("SKU,Kg,Line\nP1,2000,Line 1\nP2,500,Line 2\n", (None, "Line 1"), (None, "Line 2")),
        ("Product,Tonnes,Line,Seq\nwhite,2,1,20\nred,0.5,2,10\n", (2, "Line 1"), (1, "Line 2")),
        ("SKU,Batches,Day\nP1,4,Tuesday\nP2,2,Monday\n", (2, ""), (1, "")),
        ('SKU,Qty\nP1,"2,000"\nP2,500\nTotal,"2,500"\n', (None, ""), (None, "")),
        ("SKU,Batches,Kg\nP1,4,2000\nP2,2,500\n", (None, ""), (None, "")),
        ("SKU,Mon,Tue,Total\nP1,,2000,2000\nP2,500,,500\n", (2, ""), (1, "")),
        ("SKU,Line 1,Line 2\nP1,0,2000\nP2,500,0\n", (None, "Line 2"), (None, "Line 1")),
        (
            "SKU,Machine,Qty\nP1,Mixer,2000\nP1,Line 2,2000\nP2,Mixer,500\nP2,Line 1,500\n",
            (None, "Line 2"),
            (None, "Line 1"),
        ),
    ],
)
def test_a_sheet_gives_lots_in_the_plants_units(plan, white, red):
    intake = imported(Paints=PAINTS, Routings=ROUTINGS, Our_plan=plan)
    assert lots_of(intake) == [("White", 2000, *white), ("Red", 500, *red)]
    assert intake.draft == imported(Paints=PAINTS, Routings=ROUTINGS).draft
    assert "Your own plan" in [found.label for found in intake.ranges]


def test_rows_that_cannot_be_used_are_named():
    intake = imported(Paints=PAINTS, Routings=ROUTINGS, Our_plan="SKU,Kg\nP1,2000\nP9,100\nP2,#REF!\n")
    assert lots_of(intake) == [("White", 2000, None, "")]
    assert intake.ledger.warnings == [
        "Your own plan is without P9: the plant has no such product.",
        "Your own plan is without P2: its amount cannot be read.",
    ]


def test_a_schedule_of_orders_is_neither_orders_nor_demand():
    intake = imported(
        Parts="Part,Price,Saw (min)\nGate,30,5\nPost,10,2\n",
        Orders="Order,Part,Qty,Due\nA1,Gate,10,2027-01-05\nA2,Post,9,2027-01-05\n",
        Schedule="Order,Machine,Day\nA1,Saw,Tuesday\nA2,Saw,Monday\n",
    )
    assert rows(intake, "orders", "quantity") == [(10,), (9,)]
    assert lots_of(intake) == [("Gate", 10, 2, ""), ("Post", 9, 1, "")]
    assert [lot.order for lot in intake.project.own_plan.lots] == ["A1", "A2"]


@pytest.mark.parametrize(
    ("table", "amounts"),
    [
        (MIX.format("Current plan", 12, 30), [12, 30]),
        (MIX.format("We make now", 0, 30), [30]),
        ("Product,Gate,Post\nMargin,30,10\nSaw (min),5,2\nDemand,40,90\nPresent mix,12,30\n", [12, 30]),
        (MIX.format("Current plan", 0, 0), []),
        (MIX.format("Units to make", 12, 30), []),
    ],
)
def test_a_trial_plan_counts_only_if_it_is_called_the_present_one(table, amounts):
    intake = imported(Mix=table)
    assert [lot[1] for lot in lots_of(intake) or ()] == amounts
    assert rows(intake, "products", "max") == [(40,), (90,)]


def test_a_plan_beside_a_documented_table_is_read_too():
    shop = [["product", "income", "time:Saw"], ["Gate", 30, 5], ["Post", 10, 2]]
    intake = taken({"products": shop, "Our plan": [["product", "amount"], ["Gate", 3], ["Post", 4]]})
    assert lots_of(intake) == [("Gate", 3, None, ""), ("Post", 4, None, "")]
    assert (intake.project.own_plan.source, intake.ledger.left_out) == ("Sheet 'Our plan'", [])


def test_solvers_changing_cells_count_if_they_are_called_the_present_plan():
    assert lots_of(solver_books.imported(solver_books.joinery(), solver_books.joinery_names())) is None
    intake = solver_books.imported(solver_books.joinery(A2="Current plan"), solver_books.joinery_names())
    assert lots_of(intake) == [("Table", 2, None, ""), ("Chair", 3, None, "")]
    assert intake.ranges[-1].label == "Amount in your own plan"


def test_an_update_renews_the_plan_or_keeps_it():
    first, second, without = (
        imported(Mix=MIX.format("Current plan", gates, 0)).project for gates in (12, 15, 0)
    )
    plant = replace(first, imported=first.draft)
    renewed, kept = (updated(plant, read, UpdateOptions(plant.name)) for read in (second, without))
    assert [lot.amount for lot in renewed.project.own_plan.lots] == [15]
    assert renewed.summary.endswith("Your own plan is now the file's.")
    assert kept.project.own_plan == first.own_plan
    assert kept.warnings == ["The file has no plan of your own, so the earlier one stays."]


@pytest.mark.parametrize(("output", "is_kept"), [("plant.json", True), ("plant.csv", False)])
def test_the_command_says_where_the_plan_is_not_kept(output, is_kept, tmp_path, capsys):
    (tmp_path / "mix.csv").write_text(MIX.format("Current plan", 12, 30))
    assert main(["import", str(tmp_path / "mix.csv"), f"--output={tmp_path / output}"]) == 0
    assert ("Tables do not keep your own plan" in capsys.readouterr().err) != is_kept
    assert ("own_plan" in (tmp_path / output).read_text()) == is_kept
