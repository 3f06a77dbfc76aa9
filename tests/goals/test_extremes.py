"""As much as possible, and as soon as possible."""

import json
import random
from dataclasses import replace

import pytest

import goalprog
from goalprog.cli import main
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.replies import reply_with
from goalprog.engine.goals.targets import Targets
from goalprog.examples import example_project
from goalprog.importing.intake import take_in
from goalprog.presentation.sentences import answer_sentence, goals_sentence
from goalprog.project import Change
from goalprog.saving.project_file import project_from_json, project_json
from goalprog.whatif.changes import changed
from models.shop_types import run_as
from tests.conftest import KUCHTA, ROOT, every_kind
from tests.goals.test_whole_model import by_highs
from tests.reference.brute_force import EverySequence
from tests.reference.shops import plant, tiny_shop

OAK = example_project("Oak furniture (made up)")


@every_kind(5)
def test_each_extreme_is_that_of_every_sequence_whatever_the_other_settings(shop_type, machines, seed):
    shop = tiny_shop(seed, shop_type, machines, least=1 if machines < 3 else 3)
    truth, dice = EverySequence(shop, shop_type), random.Random(seed)
    most, soonest = truth.most_net_income(0), truth.least_makespan()
    longest = truth.least_makespan(most - 1e-9)
    deadline = dice.uniform(soonest, longest)
    in_time = truth.most_income(deadline + 1e-9)
    quickest = truth.least_makespan(in_time - 1e-9)
    settings = {
        "income_weight": dice.choice([0, 1, 5]),
        "makespan_weight": dice.choice([0, 1, 5]),
        "method": dice.choice(["weighted", "minmax", "lexicographic"]),
        "scale": dice.choice(["target", "range"]),
    }
    run = run_as(shop, shop_type)
    snapshot = find_frontier(run, 30)
    for income, makespan, expected in (
        ("max", deadline, (in_time, quickest)),
        (in_time - 1e-9, "min", (in_time, quickest)),
        ("max", "min", (most, longest)),
    ):
        targets = Targets.stated(income, makespan, **settings)
        alone = goalprog.solve(shop, shop_type=shop_type, **targets.as_stated())
        on_frontier = reply_with(run, targets, snapshot, (), None, 10, 10).answer
        for answer in (alone, on_frontier):
            assert (answer.income, answer.makespan) == pytest.approx(expected, rel=1e-5, abs=1e-5)
            assert (answer.status, answer.income_shortfall, answer.makespan_overrun) == ("optimal", 0, 0)


def test_the_gap_of_the_soonest_plan_is_a_share_of_its_makespan():
    shop = plant(12, machines=4)
    wanted = goalprog.frontier(shop, effort=0.3).supported[-1].income / 3
    hasty = goalprog.solve(shop, income=wanted, makespan="min", effort=0)
    patient = goalprog.solve(shop, income=wanted, makespan="min", effort=0.6)
    assert hasty.makespan * (1 - hasty.gap) <= patient.makespan < hasty.makespan


def test_the_most_follows_a_change_of_prices():
    """A frozen number used to stop this plan at 7,442."""
    dearer = changed(replace(OAK, targets=Targets.stated("max", 40)), [Change("prices", "", "%", 10)])
    answer = goalprog.solve(dearer.shop, **dearer.targets.as_stated())
    by_number = goalprog.solve(dearer.shop, income=1e6, makespan=40, method="lexicographic", first="makespan")
    assert answer.income == pytest.approx(by_number.income)
    assert answer_sentence(dearer.shop, answer, dearer.targets, dearer.units).startswith(
        f"The most you can earn within 40 h is €{answer.income:,.0f}."
    )


@pytest.mark.parametrize(
    ("income", "makespan", "sentence", "optimum"),
    [
        ("max", "112500", "The most you can earn within 112,500 time units is 209,423.", 209_423.08),
        ("270000", "MIN", "The soonest you can earn 270,000 is in 240,000 time units.", 240_000),
        ("max", "min", "The most you can earn is 270,000. That plan takes 240,000 time units.", 270_000),
        ("300000", "min", "The income target can't be met. The closest plan earns 270,000", 240_000),
    ],
)
def test_the_command_and_its_model_give_the_papers_corners(
    tmp_path, capsys, income, makespan, sentence, optimum
):
    question = [str(KUCHTA), "--income", income, "--makespan", makespan]
    assert main(["solve", *question]) == 0
    assert capsys.readouterr().out.startswith(sentence)
    assert main(["model", *question, "--output", str(tmp_path / "model.lp")]) == 0
    assert by_highs(tmp_path / "model.lp") == pytest.approx(optimum, rel=1e-5)


def test_a_sweep_keeps_the_extreme_that_it_does_not_vary(kuchta):
    table = goalprog.sweep(kuchta, "makespan-target", [112_500, 240_000], income="max")
    assert table.income.tolist() == pytest.approx([209_423.08, 270_000])


def test_the_report_names_the_extreme_and_no_number_for_it(tmp_path):
    report = tmp_path / "report.html"
    assert main(["report", str(KUCHTA), "--income=max", "--makespan=112500", f"--output={report}"]) == 0
    text = report.read_text("utf-8")
    assert "As much as possible" in text and "e+18" not in text and "000,000,000" not in text


def test_two_extremes_have_no_answer_in_a_plant_without_limits(tmp_path, capsys):
    (table := tmp_path / "endless.csv").write_text("product,income,time:Saw\nA,3,2\n")
    assert main(["solve", str(table), "--income=max", "--makespan=min"]) == 3
    assert "Give one of the targets a number." in capsys.readouterr().err
    assert main(["solve", str(table), "--income=max", "--makespan=10", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["income"] == pytest.approx(15)


def test_another_word_is_refused(kuchta):
    with pytest.raises(goalprog.InputError, match="must be a number, not 'min'"):
        goalprog.solve(kuchta, income="min", makespan=10)
    with pytest.raises(goalprog.InputError, match="a number or 'min', not 'max'"):
        goalprog.solve(kuchta, income=10, makespan="max")


def test_a_project_of_version_3_keeps_its_extremes_until_a_flag_gives_a_number(capsys):
    sample = ROOT / "tests/samples/project-3.json"
    project = project_from_json(sample.read_text("utf-8"))
    assert project.targets == Targets.stated("max", 40)
    assert project.scenarios[0].targets == Targets.stated(6000, "min")
    assert project_from_json(project_json(project)) == project
    assert main(["solve", str(sample), "--income=6000", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["income_shortfall"] == pytest.approx(444, abs=1)


def test_further_goals_cost_time_when_the_soonest_plan_is_asked_for():
    # Ten of A earn 100 in 10. Five of B earn 50 in 15, and five of A the rest in 5 more.
    project = take_in("Saw", b"product,income,max,time:Saw\nA,10,20,1\nB,10,20,3\n").project
    targets = replace(Targets.stated(100, "min"), goals=(FurtherGoal("product:B", ">=", 5),))
    snapshot = find_frontier(project.run, 10)
    answer = reply_with(project.run, targets, snapshot, (), None, 1, 10).answer
    sentence = goals_sentence(answer, snapshot, targets, project.units)
    assert sentence == "The further goal is met, at a cost of 10 time units against the frontier."
