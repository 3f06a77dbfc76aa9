"""One dated plan, worked out by hand: ten doors, sawn by Mon 13:30 and painted by Wed 11:50."""

import base64
import csv
import io
import json
import re
from dataclasses import replace
from datetime import datetime

import icalendar
import openpyxl
import pytest

import goalprog
from goalprog.cli import main
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.presentation.charts.gantt import gantt_picture
from goalprog.presentation.results_workbook import results_workbook
from goalprog.reading.opening import read_project
from goalprog.saving.project_file import project_from_json, project_json

TABLE = "product,income,time:Saw,time:Paint,setup:Saw,use:Oak,max\n=<b>Door,7,33,95,30,2,10\n"
HOURS = "Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00"
DATES = ["--time-unit=minute", "--start=2027-01-04 07:00", f"--hours={HOURS}"]
WISH = ["--income=70", "--finish=Wed 11:50"]
END = datetime(2027, 1, 6, 11, 50)


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "doors.csv").write_text(TABLE)
    return tmp_path / "doors.csv"


@pytest.fixture
def project(table):
    plain = read_project(table, time_unit="minute")[0]
    units = plain.units.with_dates("2027-01-04 07:00", HOURS, ["2027-02-01"])
    return replace(plain, units=units, targets=Targets(70, 0)).due("Wed 11:50")


def test_the_command(table, capsys):
    def printed(verb, *words):
        assert main([verb, str(table), *words, *DATES]) == 0
        return capsys.readouterr().out

    plan = json.loads(printed("solve", *WISH, "--json"))
    assert [(operation["starts_at"][5:], operation["ends_at"][5:]) for operation in plan["schedule"]] == [
        ("01-04T07:00", "01-04T13:30"),
        ("01-04T13:30", "01-06T11:50"),
    ]
    assert "earns 70 (on target) by Wed 6 Jan 11:50 (on target)" in printed("solve", *WISH)
    assert json.loads(printed("frontier", "--json"))["supported"][-1]["finishes_at"] == "2027-01-06T11:50"
    table.with_name("who.csv").write_text("participant,income,finish\nAnn,70,6 Jan 11:50\n")
    assert json.loads(printed("compromise", "who.csv", "--json"))["finishes_at"] == "2027-01-06T11:50"
    swept = printed("sweep", *WISH, "--vary=speed:Saw", "--from=100", "--to=110", "--points=2")
    assert swept.splitlines()[1].endswith(",2027-01-06T11:50")
    report = printed("report", *WISH)
    charts = [base64.b64decode(image).decode() for image in re.findall(r'base64,([^"]+)', report)]
    assert (
        "Mon 4 Jan 13:30" in report and len(charts) == 2 and all(">Tue 5 Jan<" in chart for chart in charts)
    )
    assert main(["solve", str(table), "--income=70", "--makespan=9", "--json"]) == 0
    assert "_at" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [(DATES[1:], "--time-unit"), (DATES[:1], "needs a start"), ([DATES[0], DATES[2]], "need a start")],
)
def test_what_dates_need(table, capsys, words, message):
    assert main(["solve", str(table), *WISH, *words]) == 2 and message in capsys.readouterr().err


def test_python_and_a_project_file(table, project):
    shop, dates = (
        goalprog.read_shop(table, time_unit="minute"),
        {"start": datetime(2027, 1, 4), "hours": HOURS},
    )
    answer = goalprog.solve(shop, income=70, finish=END, **dates)
    assert answer.finishes_at == answer.schedule[-1].ends_at == END
    assert goalprog.compromise(shop, [goalprog.Participant("A", 70, finish=END)], **dates).finishes_at == END
    assert project_from_json(project_json(project)) == project
    table.write_text(project_json(project))
    assert goalprog.frontier(goalprog.read_shop(table)).supported[-1].finishes_at == END


def test_other_hours_keep_the_deadline_and_another_start_moves_it(project):
    due = project.due("Sunday 20:00")
    longer = due.with_units(due.units.with_dates(None, f"{HOURS}; Sat 08:00-12:00", ()))
    assert (due.targets.makespan, longer.targets.makespan, longer.deadline) == (2400, 2640, due.deadline)
    later = due.with_units(due.units.with_dates("2027-01-11 07:00", None, ()))
    assert later.deadline == datetime(2027, 1, 15, 13)


def test_the_sheets_for_the_floor(table):
    def written(name):
        assert main(["sheets", str(table), *WISH, *DATES, f"--output={name}"]) == 0
        return table.with_name(name).read_text("utf-8-sig")

    words = " ".join(re.sub(r"<[^>]*>", " ", written("floor.html")).split())
    assert "=&lt;b&gt;Door 10 Mon 4 Jan 07:00 \u2013 07:30 07:30 \u2013 13:30 Paint" in words
    assert "13:30 \u2013 Wed 6 Jan 11:50" in words and "Oak 20 Mon 4 Jan 07:00" in words
    rows = [*csv.reader(written("floor.csv").splitlines())]
    assert rows[1] == ["Saw", "'=<b>Door", "10", "2027-01-04 07:00", "2027-01-04 07:30", "2027-01-04 13:30"]
    events = icalendar.Calendar.from_ical(written("floor.ics")).walk("VEVENT")
    assert events[0]["summary"] == "Saw: 10 \u00d7 =<b>Door" and events[-1].decoded("dtend") == END
    assert events[0]["uid"] != events[1]["uid"]


def test_the_workbook_and_the_gantt_chart(project):
    due = project.with_units(project.units.with_dates("2027-01-07 07:00", None, ()))
    answer = closest_plan(due.run, due.targets, 5)
    content = results_workbook(due, answer, find_frontier(due.run, 5), ["A sentence."])
    book, end = openpyxl.load_workbook(io.BytesIO(content)), datetime(2027, 1, 11, 14, 50)
    assert book["Answer"]["C8"].value == book["Schedule"]["E3"].value == end
    closures = gantt_picture(due.shop, answer, due.units).frame("closures")
    assert closures[["title", "runs"]].to_numpy().tolist() == [
        ["Night", "Thu 7 Jan 16:00 to Fri 8 Jan 07:00"],
        ["Weekend or day off", "Fri 8 Jan 13:00 to Mon 11 Jan 07:00"],
    ]
