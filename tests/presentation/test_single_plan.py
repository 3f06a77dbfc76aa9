"""A plant without machines, and an order book without prices, show nothing of what they lack."""

import json

import highspy
import pytest
import xlsxwriter

from goalprog.cli import main
from goalprog.reading.opening import read_project
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.tables.editing import with_another, without_row

MIX = "product,income,use:Wood,max\nTable,40,5,30\nChair,9,2,\navailable,,200,\n"


@pytest.fixture
def mix(tmp_path):
    (tmp_path / "mix.csv").write_text(MIX)
    return str(tmp_path / "mix.csv")


@pytest.fixture
def book(tmp_path):
    (tmp_path / "products.csv").write_text("product,income,time:Saw (min)\nTable,0,5\nChair,0,2\n")
    (tmp_path / "orders.csv").write_text("order,product,quantity,due\nA,Table,5,25\nB,Chair,20,60\n")
    return str(tmp_path)


def test_a_mix_needs_no_target_and_has_no_schedule(mix, capsys):
    assert main(["solve", mix]) == 0
    text = capsys.readouterr().out
    assert text.startswith("Make 30 Table and 25 Chair. That earns 1,425, the most that is possible.")
    assert "Machine" not in text
    assert main(["solve", mix, "--income", "1500", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["income_shortfall"], result["makespan"], result["schedule"]) == (pytest.approx(75), 0, [])


def test_a_mix_has_a_report_sheets_and_a_model(mix, tmp_path):
    for command in ("report", "sheets"):
        assert main([command, mix, "--output", str(tmp_path / f"{command}.html")]) == 0
        page = (tmp_path / f"{command}.html").read_text().partition("<body>")[2]
        assert "Wood" in page
        assert not any(word in page for word in ("Frontier", "Schedule", "time units"))
    assert main(["model", mix, "--income", "1500", "--output", str(tmp_path / "mix.lp")]) == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "mix.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(75 / 1500)


@pytest.mark.parametrize("headings", ["tme:Saw,use:Wood", "time Saw,use:Wood", "time_Saw,max", "Saw,max"])
def test_a_misspelt_time_heading_is_not_taken_for_a_plant_without_machines(headings, tmp_path, capsys):
    (tmp_path / "shop.csv").write_text(f"product,income,{headings}\nTable,40,5,30\n")
    assert main(["solve", str(tmp_path / "shop.csv")]) == 2
    assert f"Column C ({headings.partition(',')[0]})" in capsys.readouterr().err


def test_the_first_machine_comes_and_the_last_one_goes(mix):
    project, _ = read_project(mix)
    assert project_from_json(project_json(project)).shop == project.shop
    with_machine = project.with_draft(with_another(project.draft, "machines"))
    assert with_machine.units.has_tradeoff
    without = with_machine.with_draft(without_row(with_machine.draft, "machines", 0))
    assert without.shop == project.shop
    assert not without.units.has_tradeoff


def test_an_order_book_without_prices_tells_of_lateness_and_the_finish(book, capsys):
    assert main(["solve", book, "--effort", "1"]) == 0
    text = capsys.readouterr().out
    assert "by 5 min" in text
    assert "The plan finishes in 1 h 5 min, the soonest that is possible" in text
    assert "earn" not in text


def test_a_sheet_that_may_hold_the_times_is_not_passed_over(tmp_path, capsys):
    sheets = {
        "Products": [["product", "income"], ["Table", 40]],
        "Orders": [["order", "product", "quantity"], ["A", "Table", 5]],
        "Routing": [["Part", "Work centre", "Minutes"], ["Table", "Saw", 5]],
    }
    with xlsxwriter.Workbook(tmp_path / "week.xlsx") as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert main(["solve", str(tmp_path / "week.xlsx")]) == 2
    assert "goalprog import" in capsys.readouterr().err
