"""Each compiled search against the plain scheduler, and against every sequence."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest

import goalprog
from goalprog.engine.plan import build_plan
from goalprog.engine.search import kernel_search
from models.checks import broken_limit
from models.kernels import loading
from models.kernels.annealing import Aim, Annealing
from models.kernels.annealing_moves import RANGE
from models.kernels.iterated_greedy import IteratedGreedy
from models.kernels.tabu_search import TabuSearch
from models.plant.configuration import Configuration
from models.plant.domain import Domain
from models.plant.magnitudes import magnitudes_of
from models.shop_types import run_as
from tests.conftest import KUCHTA, ROOT, seeds
from tests.reference.checks import assert_real_plan
from tests.reference.shop_floor import FEATURES, FloorModel, floor_shop
from tests.reference.shops import plant

SINGLE_MACHINES = set(FEATURES) - {"stations"}


def worked(search, run, amounts, *more, work=1e6, seed=1):
    pytest.importorskip("numba")
    assert loading.is_ready(search, may_wait=True)
    kernel = search(run.workload, amounts, run.scheduler.best(amounts), seed, *more)
    kernel.state["work"] = work
    loading.run(kernel)
    return kernel


@seeds(10)
@pytest.mark.parametrize("shop_type", ["flow", "job-common"])
def test_iterated_greedy_finds_the_best_of_every_sequence(shop_type, seed):
    shop = (
        floor_shop(seed, shop_type, 3, SINGLE_MACHINES)
        if seed % 2
        else plant(6, seed, machines=4, has_routes=True)
    )
    run, amounts = run_as(shop, shop_type), shop.maximums
    kernel = worked(IteratedGreedy, run, amounts)
    every = (Configuration(np.array(it)) for it in itertools.permutations(range(len(amounts))))
    shortest = min(run.scheduler.makespan(amounts, it) for it in every)
    assert kernel.state["makespan"] == pytest.approx(shortest)
    assert run.scheduler.makespan(amounts, kernel.configuration) == pytest.approx(shortest)


@seeds(10)
@pytest.mark.parametrize("shop_type", ["job", "open"])
def test_tabu_search_finds_the_shortest_schedule_that_highs_does(shop_type, seed):
    shop = floor_shop(seed, shop_type, 3, set(FEATURES) - {"step", "min_lot"})
    model = FloorModel(shop, shop_type, 2500)
    amounts = shop.maximums / 3
    for variable, amount in zip(model.amounts, amounts, strict=True):
        model.highs.changeColBounds(variable.index, amount, amount)
    run, shortest = run_as(shop, shop_type), model.least(model.makespan)
    kernel = worked(TabuSearch, run, amounts)
    assert run.scheduler.makespan(amounts, kernel.configuration) == pytest.approx(kernel.state["makespan"])
    assert shortest is None or kernel.state["makespan"] == pytest.approx(shortest, rel=1e-5)


@seeds(10)
@pytest.mark.parametrize("shop_type", ["flow", "job", "job-common", "open"])
def test_annealing_keeps_every_rule_and_comes_close_to_highs(shop_type, seed):
    shop = floor_shop(seed, shop_type, 3)
    model = FloorModel(shop, shop_type, 2500)
    if (shortest := model.least(model.makespan)) is None:
        return
    run, within = run_as(shop, shop_type), shortest + 150
    domain = Domain(run.workload, run.steps, magnitudes_of(shop))
    lower, upper = domain.stated_box()
    ranges = np.zeros(len(lower), RANGE)
    ranges[:] = list(
        zip(lower, upper, np.maximum(domain.least, domain.steps), domain.steps, shop.maximums, strict=True)
    )
    incomes = []
    # One run may settle on another set of lots, so a search makes several.
    for run_seed in range(4):
        kernel = worked(Annealing, run, lower, ranges, Aim(within, 0), 0.5, work=1e7, seed=run_seed)
        assert kernel.has_plan and not broken_limit(shop, kernel.amounts)
        plan = build_plan(run, kernel.amounts, kernel.configuration)
        assert plan.makespan <= within * (1 + 1e-9)
        incomes.append(plan.income)
    assert max(incomes) == pytest.approx(FloorModel(shop, shop_type, within).most_income(), rel=0.1)


def richest_within(shop, makespan, **options):
    wish = {"income": 1e8, "makespan": makespan, "method": "lexicographic", "first": "makespan"}
    return goalprog.solve(shop, **wish, **options)


@pytest.mark.parametrize("shop_type", ["flow", "job"])
def test_a_search_with_kernels_is_repeatable_and_holds_its_own(shop_type, monkeypatch):
    shop, options = plant(24, machines=6, has_routes=True), {"effort": 0.6, "whole_units": True}
    first, again = (richest_within(shop, 9000, shop_type=shop_type, **options) for _ in range(2))
    assert_real_plan(shop, shop_type, first, True)
    monkeypatch.setattr(kernel_search.KernelSearch, "has_room", lambda *_: False)
    unaided = richest_within(shop, 9000, shop_type=shop_type, **options).income
    assert first == again and first.income != unaided
    # In a job shop, so short a search leaves the two so close that the winner depends on the processor.
    assert first.income > unaided * (1 if shop_type == "flow" else 0.99)


def python(code, **variables):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=os.environ | variables, capture_output=True, text=True
    )
    assert not done.stderr
    return done.stdout.strip()


def test_a_small_solve_neither_loads_nor_compiles_a_kernel(tmp_path):
    code = f"""import goalprog, sys
goalprog.frontier(goalprog.read_shop({str(KUCHTA)!r}), shop_type="job")
print("llvmlite" in sys.modules)"""
    assert python(code, XDG_CACHE_HOME=str(tmp_path)) == "False" and not [*tmp_path.iterdir()]


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME")
def test_without_a_cache_folder_kernels_go_to_a_temporary_one_that_is_the_users_own(tmp_path):
    pytest.importorskip("numba")
    (tmp_path / "file").touch()
    code = "from models.kernels.loading import cache_folder; print(cache_folder())"
    variables = {"XDG_CACHE_HOME": str(tmp_path / "file" / "cache"), "TMPDIR": str(tmp_path)}
    own = tmp_path / f"goalprog-{os.getuid()}"
    assert python(code, **variables).startswith(str(own))
    own.chmod(0o777)
    assert python(code, **variables) == "None"
