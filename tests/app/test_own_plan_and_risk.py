"""The own plan and the chance of finishing, on the Plan page."""

import io
import math
from dataclasses import replace
from statistics import NormalDist

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from goalprog.app.pages.plan.own_plan_forms import as_edited
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan, OwnStep
from goalprog.engine.goals.targets import Targets
from goalprog.engine.risk.variability import Variability
from goalprog.project import ChangeCost
from goalprog.reading.opening import read_project
from models.errors import InputError
from tests.app.runs import settle
from tests.app.steps import address_of, answer, download, press, type_into

# On one saw a stool earns 3 a minute, and a bench 2. The best plan is only stools, so it is one operation.
TABLE = "product,income,time:Saw,max\nStool,30,10,100\nBench,40,20,100\navailable,,1000,\n"
SIGMA = math.sqrt(math.log(1 + 0.2**2))
RELEASED = OwnPlan(
    (
        OwnLot("Bench", 20, 1, steps=(OwnStep("Saw", 1, 0),)),
        OwnLot("Stool", 20, 2, steps=(OwnStep("Saw", 1, 1),)),
    ),
    "Released plan",
)


@pytest.fixture
def project(tmp_path):
    (tmp_path / "saw.csv").write_text(TABLE)
    return replace(read_project(tmp_path / "saw.csv")[0], targets=Targets(900, 700))


def test_a_pasted_plan_is_compared_aimed_at_and_made_safe(server, visit, project):
    page = visit(address_of(server, project) + "&tab=Own plan and risk")
    expect(answer(page)).to_be_visible()
    expect(page.locator(".finding")).to_have_count(0)
    press(page, "Add your own plan")
    page.get_by_role("textbox", name="Paste its cells").fill("product\tamount\nBench\t20\nStool\t20")
    press(page, "Compare")
    expect(page.locator(".finding")).to_contain_text("The best plan earns 400 more (29%) in the same time")
    press(page, "Earn more")
    expect(answer(page)).to_contain_text("The most you can earn within 600 time units is 1,800.")

    type_into(page.get_by_role("spinbutton", name="Times vary by"), 20)
    expect(page.locator(".finding.chance")).to_contain_text("Done within 600 time units in 5 runs of 10")
    settle(page)
    press(page, "Be 90% sure")
    expect(answer(page)).to_contain_text("is 90% sure to be done within")
    income = float(answer(page).inner_text().split()[3].replace(",", ""))
    assert income == pytest.approx(
        1800 / math.exp(SIGMA * NormalDist().inv_cdf(0.9) - SIGMA**2 / 2), rel=0.02
    )

    sheet = openpyxl.load_workbook(io.BytesIO(download(page, "Results workbook")))["Answer"]
    assert "Your own plan earns 1,400" in sheet["A3"].value


def test_what_an_own_plan_lacks_can_be_tried_and_a_slipping_deadline_kept(server, visit, project):
    project = replace(
        project,
        targets=Targets(2100, 700, income_weight=3),
        own_plan=OwnPlan((OwnLot("Stool", 100), OwnLot("Bench", 10)), ""),
        variability=Variability(0.2, 0.9),
        change_costs=(ChangeCost("time", "Saw", 75, "plan"),),
    )
    page = visit(address_of(server, project) + "&tab=Own plan and risk")
    expect(page.locator(".finding.chance")).to_contain_text("in 9 runs of 10. The deadline's chance is 5")
    press(page, "Keep the deadline")
    expect(page.locator(".finding.chance")).to_contain_text("Done within 700 time units in 9 runs of 10")
    press(page, "Try with what it lacks")
    expect(page.locator(".finding.own")).to_contain_text("No plan does better.")
    sheet = openpyxl.load_workbook(io.BytesIO(download(page, "Results workbook")))["Answer"]
    assert "That costs 75" in sheet["A3"].value


def rows(amounts, sequences):
    return pd.DataFrame({"Product": ["Bench", "Stool"], "Amount": amounts, "Sequence": sequences})


def test_an_edited_amount_keeps_the_steps_of_a_released_plan(project):
    edited, _ = as_edited(RELEASED, rows([20, 1.125], [1, 2]), project.shop)
    assert edited == OwnPlan(
        (RELEASED.lots[0], replace(RELEASED.lots[1], amount=1.125)), "Released plan, edited"
    )


def test_an_edited_sequence_goes_before_those_steps(project):
    edited, _ = as_edited(RELEASED, rows([20, 20], [2, 1]), project.shop)
    assert edited.lots == (OwnLot("Bench", 20, 2), OwnLot("Stool", 20, 1))


def test_a_plan_that_is_edited_to_nothing_is_refused(project):
    with pytest.raises(InputError, match="makes nothing"):
        as_edited(RELEASED, rows([0, None], [1, 2]), project.shop)
