import random

import pytest

import goalprog
from goalprog.cli import main
from goalprog.frontiers.anytime import find_frontier
from goalprog.goals.closest import closest_plan
from goalprog.goals.preview import preview, scheduled
from goalprog.goals.slips import slip_in
from goalprog.table.units import Units
from models.shop_types import run_as
from tests.conftest import KUCHTA, seeds
from tests.reference.checks import assert_real_plan
from tests.reference.shop_floor import real_plant


@seeds(4)
def test_a_preview_is_the_solvers_plan(kuchta, seed):
    dice, shop = random.Random(seed), real_plant(3, 2, seed) if seed % 2 else kuchta
    run = run_as(shop, "flow")
    snapshot = find_frontier(run, 10)
    for _ in range(8):
        ends = snapshot.richest.income, snapshot.richest.makespan
        weights = dice.choice([(1, 1), (1, 3), (4, 1), (0, 1), (1, 0)])
        targets = goalprog.Participant("A", *(dice.uniform(0.2, 1.2) * it for it in ends), *weights).targets
        seen, solved = scheduled(run, preview(shop, snapshot, targets)), closest_plan(run, targets, 10)
        assert (seen.income, seen.makespan) == pytest.approx(
            (solved.income, solved.makespan), rel=1e-4, abs=1e-3
        )
        assert_real_plan(shop, "flow", seen)


@pytest.mark.parametrize(
    ("income", "makespan", "words"),
    [
        (220_000, 40, "is a small part of the time that it takes"),
        (220, 100_000, "is a small part of what the plant can earn"),
        (2.2e7, 100_000, "is many times what the plant can earn"),
        (220_000, 6e7, "is many times what the plant needs"),
        *((*it, "") for it in ((300_000, 50_000), (20_000, 250_000), (5_000, 2_000))),
    ],
)
def test_a_likely_slip(kuchta, income, makespan, words):
    slip = slip_in(goalprog.Participant("A", income, makespan), kuchta, Units())
    assert words in slip if words else not slip


def test_the_command_names_who_may_have_slipped(tmp_path, capsys):
    (path := tmp_path / "who.csv").write_text(
        "participant,income,makespan\nAnn,220000,100000\nBo,220000,40\n"
    )
    assert main(["compromise", str(KUCHTA), str(path)]) == 0
    printed = capsys.readouterr()
    assert "Check the targets of Bo." in printed.err and "Ann" not in printed.err
    assert printed.out.splitlines()[3].split()[:3] == ["Participant", "Short", "by"]
