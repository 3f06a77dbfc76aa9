import io
import re
import zipfile

import openpyxl
import pytest

from goalprog.importing.intake import take_in
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.story import own_story
from goalprog.presentation.results_workbook import results_workbook
from goalprog.presentation.tables import amounts_table, schedule_table, time_decimals
from goalprog.presentation.terminal import answer_text
from tests.presentation.plants import COSTS, STATION, frontier_of, planned

MONEY = [
    ["Sales", 1000],
    ["Unit costs", -200],
    ["Oak", -360],
    ["Saw time", -20],
    ["Set-up time", -10],
    ["Set-up costs", -15],
    ["Income after costs", 395],
]
TIME = [["Saw", 20, 10, 20, 0.6], ["Paint", 10, 4, 36, 0.28]]
PLAIN = "product,income,time:Saw,time:Paint,max\nTable,40,2,1,10\n"


def rounded(rows):
    return [[round(cell, 4) if isinstance(cell, float) else cell for cell in row] for row in rows]


def outputs(project, plan):
    snapshot, sentences = frontier_of(project), ["A sentence."]
    return (
        answer_text(plan, project.targets, project),
        report_html(own_story(project, snapshot, plan, sentences), [], []).decode(),
        results_workbook(project, plan, snapshot, sentences),
    )


def test_the_money_adds_up_and_a_lot_that_is_not_made_costs_nothing():
    project, plan = planned(COSTS, 395, 50)
    assert rounded(money_account(project, plan).rows) == MONEY
    assert amounts_table(project.shop, plan, project.units)["Income"].tolist() == pytest.approx([395, 0])


def test_the_time_of_a_station_counts_all_its_machines():
    project, plan = planned(STATION, 50, 12)
    account = time_account(project, plan)
    assert account.headings == ["Machine", "Work (time units)", "Idle", "Busy"]
    assert rounded(account.rows) == [["Saw", 5, 7, 0.4167], ["Bench (2 machines)", 16, 8, 0.6667]]
    assert schedule_table(project.shop, plan, project.units)["Machine no."].tolist() == [1, 1, 1, 2]


def test_the_terminal_the_report_and_the_workbook_have_both_accounts():
    project, plan = planned(COSTS, 395, 50)
    text, page, content = outputs(project, plan)
    lines = [re.split(r"\s{2,}", line) for line in text.splitlines()]
    for name, amount in MONEY:
        assert [name, f"{amount:,}"] in lines
        assert re.search(rf">{name}</t[dh]>\s*<td>{amount:,}<", page)
    assert ["Saw", "20", "10", "20", "60%"] in lines
    assert lines[-1] == ["Paint", "Table", "30", "44", "4", "6"]
    assert "Where the time goes" in page and "<td>28%</td>" in page

    book = openpyxl.load_workbook(io.BytesIO(content))
    assert rounded(book["Money"].values)[1:] == MONEY
    assert rounded(book["Machine time"].values)[1:] == TIME
    assert rounded(book["Schedule"].values)[-1] == ["Paint", "Table", 10, 30, 44, 4, 6]
    assert zipfile.ZipFile(io.BytesIO(content)).read("xl/media/image1.png")[1:4] == b"PNG"
    assert take_in("results.xlsx", content).project.shop == project.shop


def test_a_schedules_times_share_the_decimals_that_they_need():
    project, plan = planned("product,income,time:Saw,setup:Saw,max\nA,10,2,0.5,3", 30, 7)
    assert [*time_decimals(schedule_table(project.shop, plan, project.units)).values()] == [1, 1, 1]


def test_a_plan_that_makes_nothing_can_be_shown():
    text, page, content = outputs(*planned(COSTS, 1, 1, makespan_weight=100))
    assert "Nothing is made." in text and "Not made: Table, Stool." in page
    assert rounded(openpyxl.load_workbook(io.BytesIO(content))["Money"].values)[-1] == [
        "Income after costs",
        0,
    ]


def test_a_plant_that_uses_none_of_it_shows_none_of_it():
    text, page, content = outputs(*planned(PLAIN, 400, 30))
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames == ["Answer", "Plan", "Resources", "Schedule", "Frontier", "Trade-offs", "Inputs"]
    for shown in (text, page, str([*book["Schedule"].values])):
        assert re.findall("Set-up|Wait after|Machine no|after costs|Where the", shown) == []
