"""The own plan, the spread and the confidence give the same figures through every door."""

import csv
import io
import json
import math
from dataclasses import replace
from statistics import NormalDist

import openpyxl
import pandas as pd
import pytest

import goalprog
from goalprog.cli import main
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.variability import Variability
from goalprog.presentation.results_workbook import results_workbook
from goalprog.reading.opening import read_project
from goalprog.saving.project_file import project_json

# On one saw a stool earns 3 a minute, and a bench 2. The best plan is only stools, so it is one operation.
TABLE = "product,income,time:Saw,max\nStool,30,10,100\nBench,40,20,100\navailable,,1000,\n"
OURS = "product,amount\nBench,20\nStool,20\n"
MOST_IN_600 = ["--income", "max", "--makespan", 600, "--effort", 5]
SIGMA = math.sqrt(math.log(1 + 0.2**2))


def lognormal_quantile(share):
    return math.exp(SIGMA * NormalDist().inv_cdf(share) - SIGMA**2 / 2)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.csv").write_text(TABLE)
    (tmp_path / "ours.csv").write_text(OURS)


@pytest.fixture
def run(capsys):
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


def saved(tmp_path, **fields):
    project = replace(read_project("shop.csv")[0], targets=Targets.stated("max", 600), **fields)
    (tmp_path / "plant.json").write_text(project_json(project))
    return project


def test_a_plan_that_asks_for_none_of_them_has_none_of_their_keys(run):
    plan = json.loads(run("solve", "shop.csv", *MOST_IN_600, "--json")[1])
    assert not {"baseline", "risk", "safe_makespan"} & plan.keys()


def test_the_own_plan_is_compared_alike_from_a_file_a_frame_and_a_project(run, tmp_path):
    typed = json.loads(run("solve", "shop.csv", *MOST_IN_600, "--baseline", "ours.csv", "--json")[1])
    figures = [typed["baseline"][key] for key in ("income", "makespan", "gain", "time_saved")]
    assert figures == pytest.approx([1400, 600, 400, 600 - 1400 / 3])

    frame = pd.read_csv("ours.csv")
    answer = goalprog.solve(goalprog.read_shop("shop.csv"), income="max", makespan=600, baseline=frame)
    assert answer.baseline.gain == pytest.approx(400) and "Your own plan" in answer._repr_html_()

    saved(tmp_path, own_plan=OwnPlan((OwnLot("Bench", 20), OwnLot("Stool", 20))))
    assert json.loads(run("solve", "plant.json", "--effort", 5, "--json")[1])["baseline"] == typed["baseline"]
    assert "Your own plan earns 1,400" in run("solve", "plant.json")[1]


def test_an_own_plan_that_has_outlived_a_product_does_not_withhold_the_answer(run, tmp_path):
    saved(tmp_path, own_plan=OwnPlan((OwnLot("Chair", 20),)))
    code, out, err = run("solve", "plant.json", "--json")
    assert (code, json.loads(out)["income"]) == (0, pytest.approx(1800))
    assert "not compared" in err and "Chair" in err


def test_the_risk_of_one_operation_is_that_of_the_lognormal(run):
    risk = json.loads(run("solve", "shop.csv", *MOST_IN_600, "--spread", "20%", "--json")[1])["risk"]
    assert risk["on_time"] == pytest.approx(NormalDist().cdf(SIGMA / 2), abs=0.015)
    assert risk["p95"] == pytest.approx(600 * lognormal_quantile(0.95), rel=0.01)
    answer = goalprog.solve(goalprog.read_shop("shop.csv"), income="max", makespan=600, spread=0.2)
    assert vars(answer.risk) == risk


def test_a_confidence_holds_for_a_project_its_sheets_and_its_sweeps(run, tmp_path):
    flags = ["--spread", 0.2, "--confidence", 0.9]
    typed = json.loads(run("solve", "shop.csv", *MOST_IN_600, *flags, "--json")[1])
    assert typed["status"] == "feasible" and typed["safe_makespan"] <= 600
    assert 0.98 * 1800 / lognormal_quantile(0.9) <= typed["income"] < 1600

    saved(tmp_path, variability=Variability(0.2, 0.9))
    assert "Being 90% sure costs" in run("solve", "plant.json", "--effort", 5)[1]
    sheets = json.loads(run("sheets", "plant.json", "--effort", 5, "--output", "floor.csv", "--json")[1])
    assert sheets["income"] == typed["income"]
    sweep = run("sweep", "plant.json", "--vary", "incomes", "--from", 100, "--to", 200, "--points", 2)[1]
    incomes = [float(row["income"]) for row in csv.DictReader(io.StringIO(sweep))]
    assert incomes == pytest.approx([typed["income"], 2 * typed["income"]], rel=0.02)
    assert "leaves the project's confidence aside" in run("frontier", "plant.json")[2]


def test_the_results_workbook_says_how_sure_the_plan_is(tmp_path):
    project = saved(tmp_path, variability=Variability(0.2))
    answer = goalprog.solve(goalprog.read_shop("plant.json"), income="max", makespan=600)
    content = results_workbook(project, answer, find_frontier(project.run, 5), ["Headline"])
    rows = list(openpyxl.load_workbook(io.BytesIO(content))["Answer"].values)
    assert "in 5 runs of 10" in rows[2][0] and ("Times vary by", "20%") in [row[:2] for row in rows]


def test_the_results_workbook_holds_the_safe_makespan_against_the_target(tmp_path):
    project = saved(tmp_path, variability=Variability(0.2, 0.9))
    answer = goalprog.solve(goalprog.read_shop("plant.json"), income="max", makespan=600, effort=5)
    content = results_workbook(project, answer, find_frontier(project.run, 5), ["Headline"])
    assert answer.makespan < 500
    assert openpyxl.load_workbook(io.BytesIO(content))["Answer"]["C7"].value == pytest.approx(600, rel=0.02)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--confidence", 0.9], "Add --spread"),
        (["--spread", 15], "such as 0.15 for 15%"),
        (["--spread", "nan"], "such as 0.15 for 15%"),
        (["--spread", 0.1, "--confidence", 1], "such as 0.9 for 90%"),
        (["--baseline", "absent.csv"], "absent.csv"),
    ],
)
def test_a_slip_is_named(run, flags, cause):
    code, out, err = run("solve", "shop.csv", *MOST_IN_600, *flags)
    assert (code, out) == (2, "") and cause in err


def test_a_report_does_not_overwrite_the_own_plan(run):
    flags = ["--income", "max", "--makespan", 600, "--baseline", "ours.csv", "--output", "ours.csv"]
    assert "would overwrite an input" in run("report", "shop.csv", *flags)[2]
