"""The model that a workbook states, in Solver's names or in its formulas."""

import random

import highspy
import numpy as np
import pytest

from goalprog.dates.calendar import Calendar
from goalprog.importing.evidence import weigh
from goalprog.importing.headings import headings_of
from goalprog.importing.intake import take_in_all
from goalprog.importing.stated.derivation import derivation_of
from goalprog.importing.stated.rules import FORMULA_RULES
from goalprog.importing.survey.clues import Known, TableClues
from goalprog.presentation.exports import table_csv
from goalprog.reading.sheet import column_letters
from tests.importing.solver_books import BOOKS, imported, joinery, joinery_names, solver, workbook

JOINERY = (
    "hour; product,income,time:Saw,use:Oak (kg),min,max; Table,40,2,5,,; Chair,15,1,2,,; available,,100,300,,"
)


def table_of(intake):
    assert not (intake.ledger.obstacles or intake.ledger.faults or intake.open_questions)
    lines = table_csv(intake.draft).decode("utf-8-sig").splitlines()
    return "; ".join([intake.project.units.time, *lines])


def is_stated(intake):
    return any(note.startswith("The plant is the") for note in intake.notes)


@pytest.mark.parametrize("title", BOOKS)
def test_a_solver_model_becomes_its_plant(title):
    sheets, names, table = BOOKS[title]
    assert table_of(imported(sheets, names)) == table


@pytest.mark.parametrize(
    "formula",
    [
        "=SUM(B2*B4,C2*C4)",
        "=SUMPRODUCT(B2:C2,{2,1})",
        "=MMULT(B2:C2,TRANSPOSE(B4:C4))",
        '=B4*SUMIF(B1:C1,"ta*",B2:C2)+SUMIFS(B2:C2,B4:C4,"<2")',
        '=IF(B4>1,B2*ROUND(B4+0.4,0),0)+C2*INDEX(B4:C4,MATCH("Chair",B1:C1,0))',
        "=IFERROR(-(-4*B2-2*C2)/2,0)",
        "=2*AVERAGE(B2:C2)+PRODUCT(B2,B4^0)",
    ],
)
def test_formulas_that_say_the_same(formula):
    assert table_of(imported(joinery(D4=formula), joinery_names())) == JOINERY


def test_a_fixed_cell_may_use_any_function():
    assert table_of(imported(joinery(F4=("=NETWORKDAYS(1,140)", 100)), joinery_names())) == JOINERY


def test_a_long_running_total():
    rows = joinery(D4="=A1505") + [["=B2*B4+C2*C4"]] + [[f"=A{row}"] for row in range(6, 1505)]
    assert imported(rows, joinery_names()).draft.shop.usage[0].tolist() == [2, 1]


def test_names_beyond_the_number_of_constraints_are_stale():
    assert table_of(imported(joinery(), joinery_names(("B2", "<=", 1), num=1))) == JOINERY


def test_a_deleted_constraint_is_named():
    intake = imported(joinery(), joinery_names(("Model!#REF!", "<=", 1)))
    assert table_of(intake) == JOINERY
    assert "constraint 2 refers to cells that were deleted" in intake.ledger.warnings[0]


def test_the_remains_of_a_model_do_not_block_the_file():
    intake = imported(joinery(), joinery_names(adj="Model!#REF!"))
    assert table_of(intake) == JOINERY
    assert "is not used: its list of changing cells refers to" in intake.ledger.warnings[0]


@pytest.mark.parametrize(
    ("cells", "further", "words"),
    [
        ({"D4": "=B2*C2"}, [], "D4 (Saw (h)) is not linear, since it multiplies"),
        ({"D4": "=B6+C2", "A6": "Oven", "B6": "=MAX(B2,5)"}, [], "B6 (Oven) is not linear"),
        ({"D3": "=40*B2-IF(B2>0,90,0)"}, [], "D3 (Profit) is not linear"),
        ({"D4": "=B2/C2"}, [], "a divisor"),
        ({"D4": "=B2^2"}, [], "a power"),
        ({"D4": "=NPV(0.1,B2:C2)"}, [], "uses NPV"),
        ({"D4": ('=INDIRECT("B2")*2+C2', 7)}, [], "D4 (Saw (h)) finds its cells with INDIRECT"),
        ({"D4": "=D5+B2", "D5": "=D4"}, [], "circular"),
        ({"F4": "plenty"}, [], "holds a text"),
        ({}, [("B2", ">=", -5)], "B2 (Make) may go down to -5"),
        ({}, [("B2:C2", "dif", "AllDifferent")], "not linear"),
        ({}, [("B2", "<=", "Model!#REF!")], "has a limit that refers to cells that were deleted"),
    ],
)
def test_what_no_plant_can_hold_is_refused_by_its_cell(cells, further, words):
    (obstacle,) = imported(joinery(**cells), joinery_names(*further)).ledger.obstacles
    assert words in obstacle
    assert '--choose "model=headings"' in obstacle


def test_the_way_out_of_a_refusal_works():
    intake = imported(joinery(D3="=B2*C2"), joinery_names(), model="headings")
    assert intake.draft.shop.incomes.tolist() == [40, 15]


def test_a_total_on_a_hidden_sheet_is_not_taken_for_a_constant():
    sheets = {"Model": joinery(D4=("=Sums!A1", 7)), "Sums": [[("=2*Model!B2+Model!C2", 7)]]}
    intake = take_in_all("plan", [("plan.xlsx", workbook(sheets, joinery_names(), hidden=["Sums"]))])
    assert "'Sums', a hidden sheet" in intake.ledger.obstacles[0]


def test_amounts_that_solver_lets_be_negative():
    assert "no amount is below 0" in imported(joinery(), joinery_names(neg=2)).ledger.warnings[0]
    assert not imported(joinery(), joinery_names(("B2:C2", ">=", 0), neg=2)).ledger.warnings
    assert "may be negative" in imported(joinery(B2=-4), joinery_names(neg=2)).ledger.obstacles[0]


def test_switches_that_limit_the_range_are_refused():
    sheets, names, _ = BOOKS["set-ups that binary cells switch"]
    names = {**names, "'Model'!solver_lhs4": "B10", "'Model'!solver_rel4": 1, "'Model'!solver_rhs4": 1}
    intake = imported([*sheets, ["Lines", "=SUM(B3:C3)"]], names)
    assert "B10 (Lines) limits which products are made together" in intake.ledger.obstacles[0]


def test_a_fixed_cost_and_unused_figures_are_named():
    rows = joinery(D3="=SUMPRODUCT(B2:C2,B3:C3)-900", A7="Last year", B7=5, C7=6)
    assert imported(rows, joinery_names()).ledger.left_out == [
        "A fixed -900 in D3 (Profit): no plan changes it.",
        "B7:C7 (Last year): not a part of the model.",
    ]


def test_a_sheet_about_the_products_is_not_left_out_quietly():
    sheets = {"Model": joinery(), "Sales": [["Product", "Demand"], ["Table", 5], ["Chair", 6]]}
    assert "about its products: Sheet 'Sales'" in imported(sheets, joinery_names()).ledger.warnings[0]


def test_a_model_keeps_the_calendar_that_is_given():
    calendar = Calendar.typed("2027-01-04 07:00", "Mon-Fri 07:00-15:00", (), "working")
    units = imported(joinery(), joinery_names()).with_calendar(calendar).project.units
    assert (units.time, units.calendar.start) == ("hour", calendar.start)


def test_several_models_are_a_question():
    sheets = {"May": joinery(), "It's June": joinery(F4=80)}
    names = joinery_names(sheet="May") | joinery_names(sheet="It's June")
    (question,) = imported(sheets, names).open_questions
    assert list(question.options) == ["May", "It's June", "headings"]
    assert imported(sheets, names, model="It's June").draft.shop.available.tolist() == [80, 300]


def test_unclear_limits_are_a_question_and_each_answer_works():
    rows = joinery(A4="Alpha", A5="Beta")
    (question,) = imported(rows, joinery_names()).open_questions
    machines = [
        imported(rows, joinery_names(), machines=answer).draft.machines for answer in question.options
    ]
    assert machines == [(), ("Alpha", "Beta"), ("Alpha",), ("Beta",)]


def test_the_page_gets_ranges_that_correct_the_reading():
    intake = imported(joinery(), joinery_names())
    ranges = {str(found.area): found for found in intake.ranges}
    assert [ranges[area].meaning for area in ("B1:C1", "B3:C3", "B4:C4", "B5:C5")] == [
        "product",
        "income",
        "time",
        "use",
    ]
    assert intake.choosing({ranges["B4:C4"].key: "use"}).draft.resources == ("Saw", "Oak (kg)")


# Without Solver's names


def test_formulas_and_signs_state_a_model():
    intake = imported(joinery(E5=">=", A7="Demand", B7=30, C7=50))
    assert is_stated(intake)
    assert table_of(intake) == (
        "hour; product,income,time:Saw,use:Oak (kg),min,max; Table,40,2,5,,30; Chair,15,1,2,,50; "
        "available,,100,,,; required,,,300,,"
    )


def test_pasted_values_state_it_too():
    rows = [
        ["Parameter", "Rye", "Oat"],
        ["Decision", 10, 20],
        ["Profit/unit", 3, 2.5],
        ["Oven_hrs", 0.2, 0.1],
        ["Max_Demand", 400, 500],
        [],
        ["Total Profit", 80],
        ["Total Oven Used", 4, 150, "<="],
    ]
    assert table_of(imported(rows)) == (
        "hour; product,income,time:Oven,min,max; Rye,3,0.2,,400; Oat,2.5,0.1,,500; available,,150,,"
    )


@pytest.mark.parametrize(
    "sheets",
    [
        joinery(A7="Set-up Saw (h)", B7=1, C7=2),
        joinery(A7="Demand", B7=1, C7=2, A8="Forecast", B8=3, C8=4),
        joinery(A7="Overtime", B7=0, F4="=100+B7", D3="=SUMPRODUCT(B2:C2,B3:C3)-12*B7"),
        BOOKS["set-ups that binary cells switch"][0],
        {"Model": joinery(), "Paint": [["Product", "Paint (min)"], ["Table", 5], ["Chair", 6]]},
    ],
)
def test_formulas_that_leave_figures_over_are_not_the_whole_model(sheets):
    assert not is_stated(imported(sheets))


def test_a_margins_formula_says_which_costs_it_holds():
    rows = [["Product", "Price", "Wood", "Glue", "Box", "Material", "Margin"]]
    rows += [[f"Item {row}", 9, 1, 2, 3, f"=SUM(C{row}:D{row})", f"=B{row}-F{row}"] for row in (2, 3)]
    derivation = derivation_of(imported(rows).sources[0].sheet, 6)
    assert (derivation.added, derivation.subtracted, derivation.is_complete) == ({1}, {2, 3, 5}, True)


@pytest.mark.parametrize(
    ("heading", "formula", "meaning"),
    [
        ("K1", "=B{0}-C{0}", "income"),
        ("Potential", "=B{0}*E{0}", "skip"),
        ("K2", "=(B{0}-C{0})/B{0}", "skip"),
        ("K3", "=B{0}/D{0}", "skip"),
        ("Paint", "=2*D{0}", None),
    ],
)
def test_a_formula_is_evidence_for_a_columns_meaning(heading, formula, meaning):
    headings = ["Product", "Price", "Cost", "Saw (min)", "Demand", heading]
    rows = [headings, *([f"Item {row}", 9, 4, 2, 30, formula.format(row)] for row in (2, 3))]
    table = TableClues(imported(rows).sources[0].sheet, headings_of(headings), [], Known())
    assert weigh(FORMULA_RULES["products"], table.columns[-1]).meaning == meaning


# Checking the reading


def test_a_saved_plan_confirms_the_model_or_does_not():
    formula = "=SUMPRODUCT(B2:C2,B3:C3)"
    assert imported(joinery(D3=(formula, 125)), joinery_names()).ledger.confirmations == [
        "Checked: for the workbook's own plan the imported plant gives 125, as D3 (Profit) does."
    ]
    (warning,) = imported(joinery(D3=(formula, 140)), joinery_names()).ledger.warnings
    assert "D3 (Profit) comes to 140 for the workbook's own plan, but the imported plant gives 125" in warning


def costing(profit):
    return [
        ["Product", "Price", "Cost", "Saw (min)", "Demand", "Plan"],
        ["Table", 100, 60, 20, 30, 2],
        ["Chair", 40, 25, 10, 50, 3],
        ["Total", None, None, None, ("=SUM(E2:E3)", 80)],
        [],
        ["Profit of the plan", profit],
    ]


def test_a_plan_confirms_a_reading_by_headings():
    (sentence,) = imported(costing(("=SUMPRODUCT(F2:F3,B2:B3-C2:C3)", 125))).ledger.confirmations
    assert "gives 125, as B6 (Profit of the plan) does. It also agrees with E4 (Demand)." in sentence


def test_a_cost_that_the_headings_miss_does_not_pass_quietly():
    warnings = imported(costing(("=SUMPRODUCT(F2:F3,0.9*B2:B3-C2:C3)", 93))).ledger.warnings
    assert any("B6 (Profit of the plan) comes to 93" in text and "gives 125" in text for text in warnings)


def test_neither_does_a_typed_total():
    warnings = imported(costing(93)).ledger.warnings
    assert any("B6 (Profit of the plan) comes to 93" in text and "gives 125" in text for text in warnings)


# Against HiGHS


def optimum(incomes, usage, least, most, lows, highs, is_whole):
    """Return the most income of a linear program by HiGHS, or None if it has no plan."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    for number, income in enumerate(incomes):
        model.addCol(-income, lows[number], highs[number], 0, [], [])
        if is_whole[number]:
            model.changeColIntegrality(number, highspy.HighsVarType.kInteger)
    for uses, low, high in zip(usage, least, most, strict=True):
        model.addRow(low, high, len(uses), np.arange(len(uses)), np.array(uses, dtype=float))
    model.run()
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return -model.getObjectiveValue()


def random_model(rng):
    """Return the rows and names of a model in a random layout, and its optimum."""
    count, is_turned = rng.randint(2, 5), rng.random() < 0.5
    cells = {}

    def at(row, column):
        if is_turned:
            row, column = column, row
        return f"{column_letters(column + 1)}{row + 1}"

    def line(row):
        return f"{at(row, 1)}:{at(row, count)}"

    def add_line(row, label, figures):
        cells.update({(row, column): cell for column, cell in enumerate([label, *figures])})

    def add_total(row, constant):
        terms = "+".join(f"{at(row, column)}*{at(1, column)}" for column in range(1, count + 1))
        total = rng.choice([terms, f"SUMPRODUCT({line(1)},{line(row)})", f"SUM({line(row)}*{line(1)})"])
        cells[row, count + 1] = f"={total}+{constant}"

    incomes, highs = ([rng.randint(low, 40) for _ in range(count)] for low in (-5, 10))
    lows = [rng.choice([0, 0, 2]) for _ in range(count)]
    is_whole = [rng.random() < 0.3 for _ in range(count)]
    add_line(0, None, [f"Item {number}" for number in range(count)])
    for row, (label, figures) in enumerate({"Make": lows, "z": incomes, "u": highs}.items(), start=1):
        add_line(row, label, figures)
    add_total(2, rng.choice([0, 70]))
    constraints = [(line(1), "<=", line(3))]
    constraints += [(at(1, number + 1), ">=", low) for number, low in enumerate(lows) if low]
    constraints += [(at(1, number + 1), "int", "integer") for number in range(count) if is_whole[number]]
    usage, least, most = [], [], []
    for row in range(4, rng.randint(5, 9)):
        uses = [rng.choice([0, 1, 2.5, 4, 7, -2]) for _ in range(count)]
        relation, constant = rng.choice(["<=", "<=", "<=", ">=", "="]), rng.choice([0, 0, 3])
        bound = sum(use * rng.randint(2, 10) for use in uses)
        add_line(row, rng.choice(["Saw (h)", "Oven (min)", "Oak (kg)", "Demand", "Rule"]), uses)
        add_total(row, constant)
        cells[row, count + 2] = bound + constant
        sides = at(row, count + 1), at(row, count + 2)
        mirrored = (sides[1], {"<=": ">=", ">=": "<=", "=": "="}[relation], sides[0])
        constraints.append(rng.choice([(sides[0], relation, sides[1]), mirrored]))
        usage.append(uses)
        least.append(-np.inf if relation == "<=" else bound)
        most.append(np.inf if relation == ">=" else bound)
    grid = [[cells.get((row, column)) for column in range(count + 3)] for row in range(9)]
    if is_turned:
        grid = [list(column) for column in zip(*grid, strict=True)]
    sign = rng.choice([1, 1, -1])
    names = solver(line(1), at(2, count + 1), *constraints, typ={1: 1, -1: 2}[sign])
    return (
        grid,
        names,
        optimum([sign * income for income in incomes], usage, least, most, lows, highs, is_whole),
    )


def test_the_plant_has_the_optimum_of_the_workbooks_own_program():
    solved = 0
    for seed in range(60):
        rows, names, best = random_model(random.Random(seed))
        intake = imported(rows, names)
        if intake.ledger.faults or intake.ledger.obstacles:
            assert best is None, (seed, intake.ledger)
            continue
        shop = intake.draft.shop
        limits = shop.usage, shop.required, shop.available
        found = optimum(shop.incomes, *limits, shop.minimums, shop.maximums, shop.column("step"))
        assert found == pytest.approx(best, abs=1e-6), seed
        solved += best is not None
    assert solved > 40
