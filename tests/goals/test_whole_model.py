"""The files that `goalprog model` writes, read by GLPK and by HiGHS."""

from dataclasses import replace

import highspy
import pyomo.environ as pyo
import pytest
import swiglpk as glpk

import goalprog
from goalprog.cli import main
from models.shop_types import SHOP_TYPES
from tests.conftest import KUCHTA
from tests.reference.shops import as_csv, plant

EVERY_COLUMN = """product,price,cost,time:Säge,time:Paint,setup:Säge,wait:Säge,use:Oak,\
setup cost,min lot,step,transfer,min,max,route
Stół 1,200,30,8,12,20,30,2,25,5,1,,,14,Säge>Paint
Stol-1,40,4,2,3,10,,0.5,,24,12,6,,60,Paint>Säge
e1,60,,5,1,,15,1,10,,,4,2,30,Säge>Paint
machines,,,1,{machines},,,,,,,,,,
cost,,,0.5,,,,10,,,,,,,
available,,,300,,,,50,,,,,,,
required,,,,20,,,,,,,,,,
"""


def by_glpk(path):
    glpk.glp_term_out(glpk.GLP_OFF)
    problem, options = glpk.glp_create_prob(), glpk.glp_iocp()
    if path.suffix == ".lp":
        assert glpk.glp_read_lp(problem, None, str(path)) == 0
    else:
        assert glpk.glp_read_mps(problem, glpk.GLP_MPS_FILE, None, str(path)) == 0
    glpk.glp_init_iocp(options)
    options.presolve = glpk.GLP_ON
    assert glpk.glp_intopt(problem, options) == 0 and glpk.glp_mip_status(problem) == glpk.GLP_OPT
    optimum = glpk.glp_mip_obj_val(problem)
    glpk.glp_delete_prob(problem)
    return optimum


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 1e-7)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def miss_of(answer, income, makespan, method, weight=1):
    misses = weight * answer.income_shortfall / income, answer.makespan_overrun / makespan
    return max(misses) if method == "minmax" else sum(misses)


@pytest.mark.parametrize("shop_type", SHOP_TYPES)
@pytest.mark.parametrize(("method", "machines"), [("weighted", 1), ("minmax", 2)])
def test_every_column_in_every_shop_type(tmp_path, shop_type, method, machines):
    (table := tmp_path / "shop.csv").write_text(
        EVERY_COLUMN.format(machines=1 if shop_type == "job-common" else machines), "utf-8"
    )
    answer = goalprog.solve(
        goalprog.read_shop(table), income=3500, makespan=200, method=method, shop_type=shop_type
    )
    least = miss_of(answer, 3500, 200, method)
    assert answer.status == "optimal" and least > 0.05
    for path in (tmp_path / "m.lp", tmp_path / "m.mps"):
        words = [
            "--income=3500",
            "--makespan=200",
            f"--method={method}",
            f"--shop={shop_type}",
            f"--output={path}",
        ]
        assert main(["model", str(table), *words]) == 0 and "start(Sage,e1)" in path.read_text("ascii")
        assert (by_glpk(path), by_highs(path)) == pytest.approx((least, least), abs=1e-4)


def test_a_user_adds_a_constraint_by_name_and_goes_on_to_the_next_priority(kuchta):
    goal = goalprog.FurtherGoal("product:P3", ">=", 5_000)
    model, solver = (
        goalprog.build_model(kuchta, income=220_000, makespan=100_000, priority=2, goals=[goal]),
        pyo.SolverFactory("highs"),
    )
    model.no_p2 = pyo.Constraint(expr=model.amount["P2"] == 0)
    solver.solve(model)
    model.weighted_miss[1].setub(model.weighted_miss[1].value)
    model.least_miss.set_value(model.weighted_miss[2])
    solver.solve(model)
    products = tuple(replace(it, maximum=0) if it.name == "P2" else it for it in kuchta.products)
    answer = goalprog.solve(
        replace(kuchta, products=products), income=220_000, makespan=100_000, priority=2, goals=[goal]
    )
    assert pyo.value(model.least_miss) == pytest.approx(
        miss_of(answer, 220_000, 100_000, "weighted"), abs=1e-4
    )
    assert model.amount["P3"].value >= 5_000 - 1e-3


def test_what_the_command_says_and_refuses(tmp_path, capsys):
    (large := tmp_path / "large.csv").write_text(as_csv(plant(500)))
    for table, output, code, words in (
        (large, "m.lp", 2, "writes at most 250,000"),
        (KUCHTA, "m.txt", 2, ".lp or .mps"),
        (KUCHTA, "m.lp", 0, "2 stages"),
    ):
        question = ["--income=220000", "--makespan=100000", "--method=lexicographic", "--json"]
        assert main(["model", str(table), *question, f"--output={tmp_path / output}"]) == code
        assert words in capsys.readouterr().err
