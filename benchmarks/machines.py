"""Benchmarks of shops with more than two machines."""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from pyomo.contrib.solver.solvers.highs import Highs

import goalprog
from benchmarks.rows import Row, Tables, seconds, timed
from goalprog.figures import percent_at_most
from models.tolerances import ROUNDING_ERROR
from tests.reference.checks import assert_real_plan
from tests.reference.mixed_integer import big_m_model, seeking_income
from tests.reference.shops import plant

# The shop type and the optimal makespan of each published instance.
PUBLISHED = {"car7": ("flow", 6590), "ta4x4-1": ("open", 193), "ft06": ("job", 55)}
PEER_SECONDS = 60


def published(tables: Tables) -> Iterator[Row]:
    """Yield the makespans found for published instances, against their optima.

    Their tables are other people's, so they must be in the --tables folder.
    """
    for name, (shop_type, optimum) in PUBLISHED.items():
        work = f"{name}, {shop_type} shop"
        target = f"makespan {optimum:,} in 10 s"
        path = tables.named(name)
        if not path:
            yield Row(work, target, f"not run: no {name}.csv in --tables", None)
            continue
        shop = goalprog.read_shop(path)
        elapsed, plan = timed(partial(goalprog.solve, shop, income=0, makespan=1, shop_type=shop_type))
        assert_real_plan(shop, shop_type, plan)
        measured = f"{plan.makespan:,.0f}, {plan.status}, in {seconds(elapsed)}"
        yield Row(work, target, measured, plan.makespan == optimum)


def _question(
    products: int, machines: int, shop_type: str, seed: int, share: float
) -> tuple[goalprog.Shop, float]:
    """Return a seeded shop and a deadline: this share of the busiest machine's work in the richest plan."""
    shop = plant(products, seed, machines=machines, has_routes=shop_type == "job")
    richest = goalprog.solve(shop, income=1e12, makespan=1e12, shop_type=shop_type, effort=0.01 * products)
    return shop, round(share * (shop.times @ richest.amounts).max())


def _ours(shop: goalprog.Shop, shop_type: str, within: float) -> goalprog.Answer:
    """Return goalprog's plan for the most income within the deadline, after checking it."""
    plan = goalprog.solve(
        shop, income=1e8, makespan=within, method="lexicographic", first="makespan", shop_type=shop_type
    )
    assert_real_plan(shop, shop_type, plan)
    assert plan.makespan <= within * (1 + ROUNDING_ERROR)
    return plan


def _theirs(shop: goalprog.Shop, shop_type: str, within: float) -> float:
    """Return the most income that HiGHS finds within the deadline."""
    model = seeking_income(big_m_model(shop, shop_type), within)
    options = {"raise_exception_on_nonoptimal_result": False, "load_solutions": False}
    income = Highs().solve(model, time_limit=PEER_SECONDS, threads=1, **options).incumbent_objective
    assert income, "HiGHS found no plan."
    return income


def against_highs(_: Tables) -> Iterator[Row]:
    """Yield the income found for 20 products on 5 machines, against what HiGHS finds in longer."""
    # Each case is a shop type, a seed and a share of the full load.
    cases = [("flow", 0, 0.5), ("flow", 1, 0.25), ("flow", 2, 0.75), ("job", 0, 0.5), ("open", 0, 0.5)]
    # HiGHS has one core and goalprog the other. A forked HiGHS would inherit an earlier solve's thread count.
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as peer:
        for shop_type, seed, share in cases:
            shop, within = _question(20, 5, shop_type, seed, share)
            theirs = peer.submit(_theirs, shop, shop_type, within)
            plan = _ours(shop, shop_type, within)
            ratio = plan.income / theirs.result()
            yield Row(
                f"Plan, {shop_type} shop, 20 on 5 machines, within {share:.0%} of the full load",
                f"in 10 s, the income of HiGHS in {PEER_SECONDS} s",
                f"{ratio:.2f}x its income; gap {percent_at_most(plan.gap)}",
                ratio >= 1,
            )


def large(_: Tables) -> Iterator[Row]:
    """Yield the gap and the time of a plan for 100 products on 10 machines, in each shop type."""
    for shop_type in ("flow", "job", "open"):
        shop, within = _question(100, 10, shop_type, 0, 0.5)
        elapsed, plan = timed(partial(_ours, shop, shop_type, within))
        yield Row(
            f"Plan, {shop_type} shop, 100 on 10 machines",
            "valid, with its gap, in 10 s",
            f"gap {percent_at_most(plan.gap)} in {seconds(elapsed)}",
            elapsed <= 10,
        )
