"""Reading an earlier result, the time now and the floor's progress."""

import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from goalprog.api.updating import updated_project
from goalprog.reading.opening import read_project
from goalprog.replanning.update import Progress
from models.errors import InputError
from tests.replanning.test_update import EARLIER, FRIDAY, PROJECT, WEEKDAYS

PRODUCTS = pd.DataFrame({"product": ["Gear", "Pin"], "income": [5, 2], "max": [40, 2000]})
OPERATIONS = pd.DataFrame(
    [
        *(("Gear", 10, "Saw", 1), ("Gear", 20, "Mill", 1), ("Gear", 30, "Saw", 1)),
        *(("Pin", 2, "Saw", 0.01), ("Pin", 4, "Mill", 0.01)),
    ],
    columns=["product", "step", "machine", "time"],
)
ORDERS = pd.DataFrame({"order": ["A1", "Rush"], "product": "Gear", "quantity": 10})
WORKS, _ = read_project(PRODUCTS, tables={"operations": OPERATIONS, "orders": ORDERS})


def lot(name, product, amount, *machines):
    return [
        {"lot": name, "product": product, "amount": amount, "step": step, "machine": machine}
        | {"start": 10 * step, "end": 10 * step + 10}
        for step, machine in enumerate(machines, start=1)
    ]


RESULT = {
    "schedule": [*lot("A1", "Gear", 10, "Saw", "Mill", "Saw"), *lot("Pin #1", "Pin", 5000 / 3, "Saw", "Mill")]
}


@pytest.fixture
def reported(tmp_path):
    def read(*rows, headings="lot,step,done"):
        path = tmp_path / "progress.csv"
        path.write_text("\n".join([headings, *rows]), "utf-8")
        project, notes = updated_project(WORKS, RESULT, 25, path)
        return [*project.update.progress, *notes]

    return read


@pytest.mark.parametrize(
    ("row", "progress"),
    [
        ("A1,2,4", ("A1", 2, 4)),
        ("a1,20,Yes", ("A1", 2, 10)),
        ("A1,mill,not begun", ("A1", 2, 0)),
        ("A1,30,4 pcs", ("A1", 3, 4)),
        ("A1,1,50%", ("A1", 1, 5)),
        ("Pin,4,1666.7", ("Pin #1", 2, 5000 / 3)),
        ("Pin #1,2nd,1666", ("Pin #1", 2, 1666)),
    ],
)
def test_a_row_is_read_as_a_planner_means_it(reported, row, progress):
    assert reported(row) == [progress]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B7,1,4", "Row 3 (B7): the earlier plan has no lot 'B7'. It has A1 and Pin #1."),
        ("Rush,1,4", "Row 3 (Rush): the earlier plan does not make Rush"),
        ("A1,4,4", "A1 has no step '4'. It has 3 steps: 1 on Saw, 2 on Mill and 3 on Saw."),
        ("A1,,yes", "say which step of A1 this is"),
        ("A1,Saw,4", "Write 1st for the one on Saw, or 3rd for the one on Saw."),
        ("Pin,2,4", "'2' could mean 2 of the steps of Pin #1. Write 1st for the one on Saw, or 2nd"),
        ("A1,20,5", "Row 3 (A1): row 2 is about the same step"),
        ("A1,1,-1", "cannot be negative"),
        ("A1,1,11", "11 are done, but the lot has only 10"),
        ("A1,1,soon", "'soon' does not say how much is done"),
        ("A1,1,4 h", "'4 h' does not say how much is done"),
        (",1,4", "the lot is missing"),
        ("Pin,1,1,200", "200 has no heading"),
        ('Pin,1,"1,200"', "say which with --decimal"),
    ],
)
def test_a_row_that_cannot_be_right_is_named(reported, row, message):
    with pytest.raises(InputError) as error:
        reported("A1,2,no", row)
    assert message in str(error.value)


def test_a_filled_in_copy_of_the_schedule_is_a_progress_table(reported):
    rows = ["Saw;A1;1;", "Mill;A1;2;2,5", "Saw;Pin #1;2;all", "Saw;Rush;1;no"]
    assert reported(*rows, headings="Machine;Order;Step;Done (pcs)") == [
        ("A1", 2, 2.5),
        ("Pin #1", 1, 5000 / 3),
    ]
    with pytest.raises(InputError, match="does not have this on Saw"):
        reported("Saw,A1,2,4", headings="machine,lot,step,done")


def test_ones_and_zeros_are_quantities_with_a_warning(reported):
    *progress, note = reported("A1,1,1", "A1,2,0")
    assert progress == [("A1", 1, 1), ("A1", 2, 0)]
    assert "1 is one unit" in note


def test_progress_comes_from_a_workbook_or_a_frame(tmp_path):
    rows = [["lot", "step", "done"], ["A1", 1, True], ["A1", 2, 3], ["A1", 3, False]]
    book = openpyxl.Workbook()
    book.active.append(["Notes of the week"])
    sheet = book.create_sheet("Wednesday")
    for row in [["Counted at ten"], *rows]:
        sheet.append(row)
    book.save(tmp_path / "week.xlsx")
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    for source in (tmp_path / "week.xlsx", frame, frame.set_index(["lot", "step"])):
        project, _ = updated_project(WORKS, RESULT, 25, source)
        assert project.update.progress == (("A1", 1, 10), ("A1", 2, 3), ("A1", 3, 0))


# What the first release printed for an open shop. The shaft is milled before it is sawn.
OLD_RESULT = {
    "quantities": {"Gear": 0.0, "Shaft": 4.0},
    "schedule": [
        {"product": "Shaft", "machine": "Saw", "start": 40.0, "end": 80.0},
        {"product": "Shaft", "machine": "Mill", "start": 0.0, "end": 40.0},
    ],
}


@pytest.mark.parametrize(("shop_type", "steps"), [("open", [1, 2]), ("job", [2, 1])])
def test_a_result_from_before_lots_had_names_is_filled_in(tmp_path, shop_type, steps):
    (path := tmp_path / "old.json").write_text(json.dumps(OLD_RESULT), "utf-16")
    project, _ = updated_project(replace(PROJECT, shop_type=shop_type), path, 10, None)
    assert [(run.lot, run.amount, run.unit, run.step) for run in project.update.schedule] == [
        ("Shaft", 4, 1, step) for step in steps
    ]


def with_first_entry(**fields):
    first, *others = RESULT["schedule"]
    return json.dumps({"schedule": [first | fields, *others]})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "It is empty"),
        ("Both targets are met.", "It is not JSON"),
        ("[1]", "It has no schedule"),
        ('{"supported": []}', "It is a frontier"),
        ('{"format": "goalprog project"}', "It is a project file"),
        ('{"schedule": 3}', "'schedule' must be a list"),
        (with_first_entry(start="soon"), "In entry 1 of 'schedule', 'start' must be a number"),
        (with_first_entry(start=float("nan")), "'start' must be a number"),
        (with_first_entry(step=1.5), "'step' must be a whole number"),
        (with_first_entry(starts_at="Monday"), "'starts_at' must be a date"),
        (with_first_entry(step=2), "Entry 2 of 'schedule' repeats step 2 of A1"),
        (with_first_entry(amount=3), "gives A1 another product or amount"),
    ],
)
def test_anything_but_a_result_is_refused(tmp_path, content, message):
    (path := tmp_path / "monday.json").write_text(content)
    with pytest.raises(InputError, match=r"Cannot plan again from .*monday\.json") as error:
        updated_project(WORKS, path, 10, None)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("project", "arguments", "message"),
    [
        (WORKS, (RESULT, None, None), "Add --now"),
        (WORKS, (None, 5, None), "--now is for planning again"),
        (WORKS, (None, None, "progress.csv"), "--progress is for planning again"),
        (WORKS, (RESULT, "-5", None), "must be 0 or more"),
        (WORKS, (RESULT, "nan", None), "must be a number"),
        (WORKS, (RESULT, "Wed 10:00", None), "A date needs a start"),
        (WORKS, (RESULT | {"now": 30}, 20, None), "before that of the last update"),
        (WORKS, (7, 20, None), "not a int"),
        (PROJECT, (OLD_RESULT, "2026-10-08 10:00", None), "before the plant's start"),
        (PROJECT, (OLD_RESULT, "teatime", None), "'teatime' is not a date"),
    ],
)
def test_arguments_that_do_not_fit_are_refused(project, arguments, message):
    with pytest.raises(InputError, match=message):
        updated_project(project, *arguments)


def test_a_weekday_counts_from_the_last_update():
    result = OLD_RESULT | {"now": 1500, "now_at": "2026-10-14T08:00"}
    assert updated_project(PROJECT, OLD_RESULT, "Mon 9:00", None)[0].update.now == datetime(2026, 10, 12, 9)
    assert updated_project(PROJECT, result, "Mon 9:00", None)[0].update.now == datetime(2026, 10, 19, 9)


def test_a_project_goes_on_from_its_own_release_or_update():
    project, _ = updated_project(PROJECT.releasing(EARLIER, FRIDAY), None, 30, None)
    assert (project.update.revision, project.shop.earlier.now) == (1, 30)
    project = replace(project, update=replace(project.update, progress=(Progress("Gear", 1, 2),)))
    assert updated_project(project, None, None, None)[0].update == project.update
    later = updated_project(project, None, 50, None)[0].shop.earlier
    assert (later.now, later.operations[0].reports) == (50, ((30, 2),))


def test_a_past_in_hours_that_are_now_closed_gets_a_warning():
    result = PROJECT.stated(EARLIER).to_dict()
    assert updated_project(PROJECT, result, "Tue 9:00", None)[1] == []
    day_off = PROJECT.with_units(WEEKDAYS.with_dates(None, None, ["2026-10-12"]))
    (note,) = updated_project(day_off, result, "Tue 9:00", None)[1]
    assert "starts 1 step when the plant is now closed, the first at Mon 12 Oct 07:20" in note


def test_a_percent_format_is_a_share_of_the_lot(tmp_path):
    """The 0.5 that a workbook holds for 50% used to be half a unit."""
    book = openpyxl.Workbook()
    book.active.append(["lot", "step", "done (%)"])
    book.active.append(["A1", 1, 0.5])
    book.active["C2"].number_format = "0%"
    book.save(tmp_path / "progress.xlsx")
    project, _ = updated_project(WORKS, RESULT, 25, tmp_path / "progress.xlsx")
    assert project.update.progress == (("A1", 1, 5),)


@pytest.mark.parametrize(("done", "message"), [("0.5", "no percent sign"), ("104%", "more than the")])
def test_a_doubtful_percentage_is_refused(reported, done, message):
    with pytest.raises(InputError, match=message):
        reported(f"A1,1,{done}", headings="lot,step,done (%)")
