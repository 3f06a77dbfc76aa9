"""Planning again from end to end, with the command and in Python."""

import csv
import json
import time
from dataclasses import replace
from datetime import datetime

import icalendar
import pandas as pd
import pytest

import goalprog
from goalprog.cli import main
from goalprog.reading.opening import read_project
from goalprog.replanning.update import Progress
from goalprog.saving.project_file import project_json

# Each order is sawn for 2 hours and then milled for 3. The first plan takes A and then B, and is on time.
TABLES = {
    "products": "product,income,time:Saw (h),time:Mill (h)\nGear,10,0.2,0.3\n",
    "orders": "order,product,quantity,due\nA,Gear,10,5\nB,Gear,10,8\n",
}
TARGETS = ["--income=max", "--makespan=100", "--effort=1"]
DATES = ["--start=2026-10-05 07:00", "--hours=Mon-Fri 07:00-15:00"]
GOALS = {"income": "max", "makespan": 100, "effort": 1}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "works").mkdir()
    for name, text in TABLES.items():
        (tmp_path / "works" / f"{name}.csv").write_text(text)

    def run(name, *words, plant="works", code=0):
        assert main([name, plant, *words]) == code
        return capsys.readouterr()

    return run


@pytest.fixture
def monday(command, tmp_path):
    """The flags that go on from the first plan at 10:00, with only 1 of A's 10 gears milled."""
    (tmp_path / "monday.json").write_text(command("solve", *TARGETS, *DATES, "--json").out)
    (tmp_path / "progress.csv").write_text("lot,step,done\nA,Mill,1\n")
    return [*DATES, "--from-plan=monday.json", "--now=Monday 10:00", "--progress=progress.csv"]


def starts(plan):
    return {(run["lot"], run["step"]): run["start"] for run in plan["schedule"]}


def test_slow_progress_moves_the_next_lot_and_makes_orders_late(command, monday):
    plan = json.loads(command("solve", *TARGETS, *monday, "--json").out)
    assert starts(plan) == pytest.approx({("A", 1): 0, ("A", 2): 2, ("B", 1): 2, ("B", 2): 5.7})
    assert (plan["revision"], plan["now"], plan["newly_late"]) == (2, 3, ["A", "B"])
    (move,) = plan["moved"]
    assert (move["lot"], move["step"], move["change"]) == ("B", 2, "start")
    assert (move["was_starts_at"], move["starts_at"]) == ("2026-10-05T12:00", "2026-10-05T12:42")

    text = command("solve", *TARGETS, *monday).out
    assert "At Mon 5 Oct 10:00, 1 of 4 steps is done and 2 are under way.\n1 step starts later.\n" in text
    assert "2 orders are newly late in working time: A by 42 min and B by 42 min." in text


@pytest.mark.parametrize(("hours", "is_warned"), [(["--hours=Mon-Fri 07:00-10:00"], True), ([], False)])
def test_forgetting_the_hours_of_the_earlier_plan_is_warned_of(command, tmp_path, hours, is_warned):
    start = "--start=2026-10-05 07:00"
    (tmp_path / "first.json").write_text(command("solve", *TARGETS, start, *hours, "--json").out)
    said = command("solve", *TARGETS, start, "--from-plan=first.json", "--now=Monday 09:00")
    assert ("the plant now works around the clock" in said.out + said.err) == is_warned


def test_a_second_update_keeps_what_the_first_was_told(command, monday, tmp_path):
    (tmp_path / "second.json").write_text(command("solve", *TARGETS, *monday, "--json").out)
    flags = [*DATES, "--from-plan=second.json", "--now=2026-10-05 11:00", "--json"]
    plan = json.loads(command("solve", *TARGETS, *flags).out)
    assert (plan["revision"], plan["moved"], plan["newly_late"]) == (3, [], [])
    assert plan["makespan"] == pytest.approx(8.7)
    assert plan["progress"] == [
        {"lot": "A", "step": 2, "done": 1, "time": 3, "reported_at": "2026-10-05T10:00"}
    ]


def test_every_command_goes_on_from_the_earlier_plan(command, monday, tmp_path):
    frontier = json.loads(command("frontier", *monday, "--effort=1", "--json").out)
    assert frontier["supported"][0]["makespan"] == pytest.approx(8.7)

    (tmp_path / "people.csv").write_text("participant,income,makespan\nSales,200,9\n")
    plan = json.loads(command("compromise", "people.csv", *monday, "--effort=1", "--json").out)
    assert (plan["revision"], plan["makespan"]) == (2, pytest.approx(8.7))

    assert "Tue 6 Oct 07:42" in command("report", *TARGETS[:2], *monday).out

    sweep = ["--vary=incomes", "--from=100", "--to=200", "--points=2"]
    rows = csv.DictReader(command("sweep", *TARGETS[:2], *monday, *sweep).out.splitlines())
    assert [float(row["makespan"]) for row in rows] == pytest.approx([8.7, 8.7])


def test_a_later_calendar_file_raises_the_sequence_of_what_moved(command, monday, tmp_path):
    def events(*flags):
        printed = command("sheets", *TARGETS, *flags, "--output=plan.ics", "--json").out
        assert json.loads(printed)["schedule"]
        found = icalendar.Calendar.from_ical((tmp_path / "plan.ics").read_bytes()).walk("VEVENT")
        return {event["uid"]: event["sequence"] for event in found}

    first, second = events(*DATES), events(*monday)
    assert sorted(second[uid] - sequence for uid, sequence in first.items()) == [0, 0, 1, 1]


def test_an_output_never_overwrites_the_progress(command, monday):
    printed = command("sheets", *TARGETS, *monday, "--output=progress.csv", code=2)
    assert "would overwrite an input" in printed.err


def test_python_takes_an_answer_and_a_frame(command):
    shop = goalprog.read_shop("works")
    first = goalprog.solve(shop, **GOALS)
    assert first.to_frame("moved").empty
    assert goalprog.solve(shop, **GOALS, from_plan=first, now=3).moved == ()

    progress = pd.DataFrame({"lot": ["A"], "step": [2], "done": [1]})
    with pytest.warns(UserWarning, match="1 is one unit") as caught:
        second = goalprog.solve(shop, **GOALS, from_plan=first.to_dict(), now=3, progress=progress)
    assert caught[0].filename == __file__
    (move,) = second.to_frame("moved").to_dict("records")
    assert (move["lot"], move["was_start"], move["start"]) == ("B", 5, pytest.approx(5.7))
    assert list(move) == list(first.to_frame("moved"))


def test_a_project_file_plans_from_its_own_update(command, tmp_path):
    project, _ = read_project("works")
    project = project.releasing(goalprog.solve(goalprog.read_shop("works"), **GOALS), datetime(2026, 10, 5))
    project = replace(project, update=project.released.update(3, [Progress("A", 2, 1)]))
    (tmp_path / "works.json").write_text(project_json(project))
    printed = json.loads(command("solve", *TARGETS, "--json", plant="works.json").out)
    answer = goalprog.solve(goalprog.read_shop("works.json"), **GOALS)
    assert (printed["revision"], printed["makespan"]) == (2, pytest.approx(8.7))
    assert (answer.revision, answer.makespan) == (2, pytest.approx(8.7))


def test_waits_by_the_clock_run_through_the_night(command, tmp_path):
    (tmp_path / "paint.csv").write_text(
        "product,income,time:Paint (h),wait:Paint (h),min,max\nDoor,9,6,12,1,1\n"
    )
    assert "Wed 7 Oct 09:00" in command("solve", *TARGETS, *DATES, plant="paint.csv").out
    text = command("solve", *TARGETS, *DATES, "--waits=clock", plant="paint.csv").out
    assert text.splitlines()[-2].endswith("Wait is over")
    assert text.splitlines()[-1].endswith("Tue 6 Oct 01:00")
    dates = {"start": "2026-10-05 07:00", "hours": "Mon-Fri 07:00-15:00", "waits": "clock"}
    answer = goalprog.solve(goalprog.read_shop("paint.csv"), **GOALS, **dates)
    assert answer.finishes_at == datetime(2026, 10, 6, 1)


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Sets the process's time zone.")
def test_a_night_on_which_the_clocks_change_gets_a_warning(command, monkeypatch):
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
            time.tzset()
            printed = command("solve", *TARGETS, "--start=2026-10-24 22:00")
            with pytest.warns(UserWarning, match="The clocks go back"):
                goalprog.solve(goalprog.read_shop("works"), **GOALS, start="2026-10-24 22:00")
            frontier = command("frontier", "--effort=1", "--start=2026-10-24 22:00")
            with pytest.warns(UserWarning, match="The clocks go back"):
                goalprog.frontier(goalprog.read_shop("works"), effort=1, start="2026-10-24 22:00")
            swept = ["--vary=incomes", "--from=90", "--to=110", "--points=2", "--time-limit=1"]
            sweep = command("sweep", *TARGETS[:2], *swept, "--start=2026-10-24 22:00")
    finally:
        time.tzset()
    for output in (printed, frontier, sweep):
        assert output.err.count("The clocks go back by an hour on Sun 25 Oct") == 1
