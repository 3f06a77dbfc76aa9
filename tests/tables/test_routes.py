import json
from dataclasses import replace

import pytest

from goalprog import FurtherGoal
from goalprog.cli import main
from goalprog.engine.goals.targets import Targets
from goalprog.examples import example_project
from goalprog.importing.intake import take_in
from goalprog.presentation.exports import table_csv, table_workbook
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.tables.editing import with_rows

METALWORKS = example_project("Metalworks (made up)")


def table(*routes):
    rows = [f"P{n},5,1,2,,9,{route}" for n, route in enumerate(routes, 1)]
    return "\n".join(["product,income,time:Saw,time:Paint,time:Pack,max,route", *rows])


@pytest.mark.parametrize(
    ("route", "cause"),
    [
        ("Saw>Pant", "'Pant' is not a machine. The machines are Saw, Paint, Pack"),
        ("Saw>>Paint", "'' is not a machine."),
        ("Saw>Paint>Saw", "Saw is named twice."),
        ("Pack>Paint", "Saw is missing, though the product has a time there."),
        ("", "the route is empty. Write it like Saw>Paint."),
    ],
)
def test_a_bad_route_is_named_but_only_for_a_job_shop(tmp_path, capsys, route, cause):
    (path := tmp_path / "shop.csv").write_text(table("Paint>Saw", route))
    assert main(["frontier", str(path), "--shop", "job"]) == 2
    assert f"Product 2 (P2), column route: {cause}" in capsys.readouterr().err
    assert main(["frontier", str(path)]) == 0
    assert "The routes were left out." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("routes", "makespan"),
    [(("Saw>Paint", " paint → Pack -> SAW"), 36), (("Saw>Paint",) * 2, 45), (("", ""), 45)],
)
def test_routes_as_people_write_them(tmp_path, capsys, routes, makespan):
    (path := tmp_path / "shop.csv").write_text(table(*routes), "utf-8")
    assert main(["solve", str(path), "--shop=job", "--income=90", "--makespan=1000", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["makespan"] == pytest.approx(makespan)


def test_routes_survive_every_format_and_make_the_app_choose_a_job_shop():
    assert project_from_json(project_json(METALWORKS)) == METALWORKS
    own_headings = table_csv(METALWORKS.draft).replace(b",route", b",Routing")
    for content in (table_csv(METALWORKS.draft), table_workbook(METALWORKS.draft), own_headings):
        opened = take_in("metal", content).project
        assert (opened.draft, opened.shop_type) == (METALWORKS.draft, "job")


def renamed(project, place, name):
    keys = project.draft.keys("machines")
    rows = [(row, list(cells)) for row, cells in enumerate(project.draft.rows_of(keys))]
    rows[place][1][0] = name
    return project.with_draft(with_rows(project.draft, keys, rows))


@pytest.mark.parametrize(
    ("edits", "route", "subject"),
    [
        ([(0, "Paint"), (0, "Saw")], "Paint>Saw", "Saw"),
        ([(1, "Saw"), (1, "Lacquer")], "Lacquer>Saw", "Saw"),
        ([(0, "Paint"), (1, "Saw")], "Saw>Paint", "Paint"),
        ([(0, None), (0, "Band saw")], "Paint>Band saw", "Band saw"),
        ([(0, "PAINT"), (0, "Mill")], "Paint>Mill", "Mill"),
    ],
)
def test_routes_and_goals_follow_a_machine_through_a_name_that_is_taken_or_blank(edits, route, subject):
    project = take_in("shop", table("Paint>Saw").encode()).project
    project = replace(project, targets=Targets(1, 1, goals=(FurtherGoal("time:Saw", "<=", 5),)))
    for place, name in edits:
        project = renamed(project, place, name)
    assert project.shop.products[0].route == route
    assert project.targets.goals[0].of == f"time:{subject}"
