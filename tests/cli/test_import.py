import json
from datetime import date, datetime

import goalprog
from goalprog.cli import main
from goalprog.reading.opening import read_project

MONTHS = "Item,Price,Material cost,Saw (min),Demand Jan,Demand Feb\n=Gate,50,20,4,10,30\n"


def test_it_names_the_flag_that_answers_an_open_question(tmp_path, capsys):
    (path := tmp_path / "months.csv").write_text(MONTHS)
    assert main(["import", str(path)]) == 2
    printed = capsys.readouterr()
    assert not printed.out and '--choose "period=Demand Jan|Demand Feb|all"' in printed.err
    assert main(["import", str(path), "--choose", "period=demand feb"]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("product,price,cost,time:Saw (min),min,max\n'=Gate,50,20,4,,30\n")
    assert "Left out: Column E (Demand Jan): another period." in printed.err


def test_its_files_open_with_the_other_commands(tmp_path, capsys):
    (path := tmp_path / "months.csv").write_text(MONTHS)
    assert main(["frontier", str(path)]) == 2 and "goalprog import" in capsys.readouterr().err
    for name in ("shop.csv", "shop.json"):
        assert main(["import", str(path), "--choose=period=all", f"--output={tmp_path / name}"]) == 0
        assert read_project(tmp_path / name)[0].units.time == "minute"
        assert goalprog.solve(goalprog.read_shop(tmp_path / name), income=9999, makespan=999).income == 1200


def test_a_column_is_given_its_meaning_and_a_stray_choice_is_refused(tmp_path, capsys):
    (path := tmp_path / "fi.csv").write_text("Product,Kate,Saha\nTuoli,5,1\n")
    assert main(["import", str(path)]) == 2
    assert main(["import", str(path), "--choose=column Kate=income", "--choose=column Saha=time"]) == 0
    assert capsys.readouterr().out.startswith("product,income,time:Saha,min,max\nTuoli,5,1,,\n")
    assert main(["import", str(path), "--choose=colour=red"]) == 2
    assert main(["import", str(path), f"--output={path}"]) == 2 and path.read_text().startswith("Product")


def test_json_lists_the_open_questions_and_each_choice_answers_its_own(tmp_path, capsys):
    (path := tmp_path / "months.csv").write_text(MONTHS)
    assert main(["import", str(path), "--json"]) == 2
    (question,) = json.loads(capsys.readouterr().out)["questions"]
    demands = []
    for choice in question["choices"]:
        assert main(["import", str(path), "--json", f"--choose={question['name']}={choice}"]) == 0
        printed = json.loads(capsys.readouterr().out)
        assert printed["questions"] == []
        demands.append(printed["project"]["shop"]["products"][0]["max"])
    assert demands == [10, 30, 40]


def test_a_project_file_keeps_the_calendar_that_was_given(tmp_path, capsys):
    (path := tmp_path / "months.csv").write_text(MONTHS)
    output = tmp_path / "plant.json"
    dates = ["--start=2027-01-04 07:00", "--hours=Mon-Fri 07:00-15:00", "--day-off=2027-01-06"]
    assert main(["import", str(path), "--choose=period=all", *dates, "--json", f"--output={output}"]) == 0
    assert set(json.loads(capsys.readouterr().out)) == {"questions", "assumed", "notes"}
    calendar = read_project(output)[0].units.calendar
    assert (calendar.start, calendar.days_off) == (datetime(2027, 1, 4, 7), (date(2027, 1, 6),))
    assert calendar.minutes_a_week == 40 * 60
    assert main(["import", str(path), "--choose=period=all", dates[1]]) == 2
    assert "need a start" in capsys.readouterr().err
