"""Benchmarks of set-ups, stations, and the compiled search."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import goalprog
from benchmarks import peers
from benchmarks.engine import command_run
from benchmarks.rows import Row, Tables, seconds
from goalprog.figures import percent_at_most
from models.kernels.precompiling import compile_kernels
from models.tolerances import ROUNDING_ERROR
from tests.reference.checks import assert_real_plan
from tests.reference.shop_floor import FloorModel, real_plant
from tests.reference.shops import as_csv

# The shop type, the best known makespan, and the share by which it may be passed.
BEST_KNOWN = {
    "ta011": ("flow", 1582, 0.005),
    "ta041": ("flow", 2991, 0.015),
    "ft10": ("job", 930, 0.008),
    "ta01": ("job", 1231, 0.015),
    "ta11": ("job", 1357, 0.03),
    "ta51": ("job", 2760, 0.03),
    "ta10x10-1": ("open", 637, 0.015),
    "mt10xyz": ("job", 847, 0.03),
    "setb4cc": ("job", 907, 0.03),
}
PEER_SECONDS = 60


def _richest(shop: goalprog.Shop, within: float, **options: float) -> goalprog.Answer:
    """Return the flow shop's plan for the most income within the deadline, after checking it."""
    targets = {"income": 1e9, "makespan": within, "method": "lexicographic", "first": "makespan"}
    plan = goalprog.solve(shop, **targets, **options)  # type: ignore[arg-type]
    assert_real_plan(shop, "flow", plan)
    assert plan.makespan <= within * (1 + ROUNDING_ERROR)
    return plan


def richest_by_command(table: Path, within: float, *flags: str) -> dict[str, Any]:
    """Return the command's JSON for the most income within the deadline."""
    targets = ["--income=1e9", f"--makespan={within}", "--method=lexicographic", "--first=makespan"]
    _, _, plan = command_run("solve", table, *targets, *flags)
    return plan


def quarter_load(shop: goalprog.Shop) -> int:
    """Return a quarter of the time that the busiest station would need to make all that is wanted."""
    return round(0.25 * (shop.times @ shop.maximums / shop.counts).max())


def _cp_sat_excess(table: Path, shop_type: str, best: float) -> str:
    """Return by how much CP-SAT's makespan passes the best known, or why it has none."""
    makespan = peers.cp_sat_result(table, shop_type, "makespan")
    if makespan is None:
        return "not installed"
    if math.isinf(makespan):
        return "no plan"
    return f"{makespan / best - 1:.1%}"


def best_known(tables: Tables) -> Iterator[Row]:
    """Yield the makespans found for published instances, against the best known and CP-SAT's."""
    compile_kernels()
    for name, (shop_type, best, allowed) in BEST_KNOWN.items():
        table = tables.named(name)
        if not table:
            yield Row(name, "", f"not run: no {name}.csv in --tables", None)
            continue
        shop = goalprog.read_shop(table)
        plan = goalprog.solve(shop, income=0, makespan=1, shop_type=shop_type)
        assert_real_plan(shop, shop_type, plan)
        peer = _cp_sat_excess(table, shop_type, best)
        stations = " with stations" if shop.counts.max() > 1 else ""
        yield Row(
            f"{name}, {shop_type} shop{stations}, {len(shop.products)}x{len(shop.machines)}",
            f"at most {allowed:.1%} over the best known",
            f"{plan.makespan / best - 1:.1%}; CP-SAT {peer}",
            plan.makespan <= best * (1 + allowed),
        )


def small_whole_units(tables: Tables) -> Iterator[Row]:
    """Yield how far five seeds differ on a small shop with set-ups in whole units, and its proven gaps."""
    compile_kernels()
    work = "12x4 with set-ups in whole units"
    table = tables.with_setups(12, 4)
    shop = goalprog.read_shop(table)
    within = quarter_load(shop)
    incomes = [
        richest_by_command(table, within, "--whole-units", "--time-limit=2", f"--seed={seed}")["income"]
        for seed in range(5)
    ]
    plan = _richest(shop, within, whole_units=True)
    share = min(incomes) / max(*incomes, plan.income)
    yield Row(
        f"{work}, the command at 2 s, worst of five seeds",
        "within 0.1% of the best found",
        f"{share - 1:+.2%}",
        share >= 0.999,
    )
    for what, gap, most in (
        ("plan", plan.gap, 0.02),
        ("frontier", goalprog.frontier(shop, whole_units=True).gap, 0.05),
    ):
        yield Row(f"{work}, the {what}'s proven gap", f"{most:.0%}", percent_at_most(gap), gap <= most)


def setups(tables: Tables) -> Iterator[Row]:
    """Yield the income found for shops with set-ups, against what HiGHS finds in longer."""
    compile_kernels()
    for products, machines in ((20, 2), (200, 2), (20, 5)):
        shop = goalprog.read_shop(tables.with_setups(products, machines))
        within = quarter_load(shop)
        plan = _richest(shop, within)
        theirs = FloorModel(shop, "flow", within, seconds=PEER_SECONDS, is_acyclic=False).most_income()
        ratio = f"{plan.income / theirs:.3f}x its income" if theirs else "it found no income"
        yield Row(
            f"Plan with set-ups, {products} on {machines} machines",
            f"in 10 s, the income of HiGHS in {PEER_SECONDS} s",
            f"{ratio}; gap {percent_at_most(plan.gap)}",
            plan.income >= (theirs or 0) * (1 - ROUNDING_ERROR),
        )


def growth(tables: Tables) -> Iterator[Row]:
    """Yield the command's time, memory and gap as shops with set-ups grow."""
    compile_kernels()
    sizes = [(20, 5), (50, 10), (100, 10), (200, 20)]
    cases = [(products, machines, shop_type) for shop_type in ("flow", "job") for products, machines in sizes]
    cases.append((2000, 2, "flow"))
    for products, machines, shop_type in cases:
        is_job = shop_type == "job"
        shop = real_plant(products, machines, has_routes=is_job, has_stations=is_job)
        table = tables.scratch / "growth.csv"
        table.write_text(as_csv(shop))
        words = ["solve", table, f"--shop={shop_type}", "--income=1e9", f"--makespan={quarter_load(shop)}"]
        words += ["--method=lexicographic", "--first=makespan"]
        early_elapsed, _, early_plan = command_run(*words, "--time-limit=2")
        elapsed, memory, plan = command_run(*words, "--time-limit=10")
        if early_plan:
            early = f"{early_plan['income'] / plan['income']:.1%} of that income in {seconds(early_elapsed)}"
        else:
            early = "no plan in 2 s"
        stations = " with stations" if is_job else ""
        yield Row(
            f"With set-ups, {shop_type} shop{stations}, {products:,}x{machines}",
            "under 1 GB; over 10 s by at most 1 s",
            f"{memory:.0f} MB, {seconds(elapsed)}, gap {percent_at_most(plan['gap'])}; {early}",
            memory < 1000 and elapsed <= 11,
        )
