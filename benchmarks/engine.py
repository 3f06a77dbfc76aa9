"""Benchmarks of the solver, through the Python API and the command."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import psutil

import goalprog
from benchmarks import peers
from benchmarks.rows import Row, Tables, seconds, timed
from models.tolerances import EXACT_FRONTIER, OPTIMAL_GAP
from tests.reference.mixed_integer import compact_model, paper_model, seeking_income

SECONDS_BETWEEN_MEMORY_SAMPLES = 0.005
BYTES_PER_MEGABYTE = 1e6


def command_run(*words: object) -> tuple[float, float, dict[str, Any]]:
    """Run one whole goalprog process, and return its seconds, its peak megabytes and its JSON."""
    start = time.perf_counter()
    peak = 0
    with tempfile.TemporaryFile() as output:
        command = [sys.executable, "-m", "goalprog", *map(str, words), "--json"]
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(SECONDS_BETWEEN_MEMORY_SAMPLES)
        elapsed = time.perf_counter() - start
        output.seek(0)
        return elapsed, peak / BYTES_PER_MEGABYTE, json.loads(output.read() or "{}")


def _targets(shop: goalprog.Shop) -> dict[str, Any]:
    """Return targets that are out of reach together, and lie where the sequence matters."""
    richest = goalprog.frontier(shop, shop_type="open", time_limit=5).supported[-1]
    return {"income": round(0.8 * richest.income), "makespan": round(0.4 * richest.makespan)}


def _flags(targets: dict[str, Any]) -> list[str]:
    """Return the targets as options of the command."""
    return [f"--{name}={number}" for name, number in targets.items()]


def frontier_10(tables: Tables) -> Iterator[Row]:
    """Yield the time for a frontier of 10 products, against pyaugmecon's."""
    shop = goalprog.read_shop(tables(10))
    ours, frontier = timed(partial(goalprog.frontier, shop), 5)
    row = partial(Row, "Frontier, 10 products", "100x pyaugmecon, gap ≤ 0.01%")
    if not peers.HAS_PYAUGMECON:
        yield row(f"{seconds(ours)}; pyaugmecon or glpsol is not installed", None)
        return
    theirs, points = timed(partial(peers.pyaugmecon_frontier, shop))
    their_best_income, _ = max(points)
    assert abs(their_best_income / frontier.supported[-1].income - 1) < OPTIMAL_GAP, (
        "The peers solved different shops."
    )
    yield row(
        f"{theirs / ours:.0f}x: {seconds(ours)} against {seconds(theirs)}; gap {frontier.gap:.3%}",
        theirs >= 100 * ours and frontier.status == "optimal",
    )


def frontier_14(tables: Tables) -> Iterator[Row]:
    """Yield the command's time for a frontier of 14 products, against three of its points in HiGHS."""
    shop = goalprog.read_shop(tables(14))
    ours, (*_, frontier) = timed(partial(command_run, "frontier", tables(14)), 3)
    longest = frontier["supported"][-1]["makespan"]
    theirs = 0.0
    for share in (0.25, 0.5, 0.75):
        model = seeking_income(paper_model(shop), share * longest)
        elapsed, _ = timed(partial(peers.solve_with, "highs", model))
        theirs += elapsed
    yield Row(
        "Frontier, 14 products, whole process",
        "8x three points in HiGHS, gap ≤ 0.01%",
        f"{theirs / ours:.0f}x: {seconds(ours)} against {seconds(theirs)}; gap {frontier['gap']:.3%}",
        theirs >= 8 * ours and frontier["status"] == "optimal",
    )


def _fastest_peer(build_model: Any, shop: goalprog.Shop, targets: dict[str, Any]) -> float:
    """Return the seconds in which the fastest installed solver builds and solves this model of the goals."""

    def solve(solver: str) -> None:
        peers.solve_with(solver, peers.with_targets(build_model(shop), **targets))

    solvers = ["highs", "glpk"] if peers.HAS_GLPSOL else ["highs"]
    return min(timed(partial(solve, solver))[0] for solver in solvers)


def goal_solve(tables: Tables) -> Iterator[Row]:
    """Yield the time for one proven plan, against mixed-integer models in other solvers."""
    for products in (10, 14, 20):
        shop = goalprog.read_shop(tables(products))
        targets = _targets(shop)
        ours, answer = timed(partial(goalprog.solve, shop, **targets), 5)
        # Each peer has a name, a model, and the speed-up that is wanted over it, if any is.
        peer_models: list[tuple[str, Any, int | None]] = []
        if products < 20:
            peer_models.append(("the paper's model", paper_model, 50))
        peer_models.append(("pair binaries", compact_model, None))

        work = f"One proven goal solve, {products} products"
        for name, build_model, speed_up in peer_models:
            theirs = _fastest_peer(build_model, shop, targets)
            measured = f"{theirs / ours:.1f}x: {seconds(ours)} against {seconds(theirs)}"
            if theirs >= peers.CUT_SECONDS:
                measured += ", cut unproven"
            if speed_up is None:
                yield Row(work, f"none; against {name}", measured, None)
            else:
                is_met = theirs >= speed_up * ours and answer.status == "optimal"
                yield Row(work, f"{speed_up}x {name}", measured, is_met)


def gaps(tables: Tables) -> Iterator[Row]:
    """Yield the gap that a frontier reaches in the default time, for 20 to 500 products."""
    for products in (20, 50, 200, 500):
        elapsed, frontier = timed(partial(goalprog.frontier, goalprog.read_shop(tables(products))))
        yield Row(
            f"Frontier, {products} products",
            "gap ≤ 0.6% in 10 s",
            f"gap {frontier.gap:.3%} in {seconds(elapsed)}",
            frontier.gap <= 0.006 and elapsed < 11,
        )


def open_shop(tables: Tables) -> Iterator[Row]:
    """Yield the time for the exact frontier of an open shop with 500 products."""
    elapsed, frontier = timed(
        partial(goalprog.frontier, goalprog.read_shop(tables(500)), shop_type="open"), 3
    )
    yield Row(
        "Open-shop frontier, 500 products",
        "exact in 3 s",
        f"{seconds(elapsed)}; {len(frontier.supported)} corners, gap {frontier.gap:.0e}",
        elapsed <= 3 and frontier.gap < EXACT_FRONTIER,
    )


def whole_units(tables: Tables) -> Iterator[Row]:
    """Yield the gap that a plan in whole units reaches in two seconds."""
    shop = goalprog.read_shop(tables(50))
    elapsed, answer = timed(partial(goalprog.solve, shop, **_targets(shop), whole_units=True, time_limit=1.9))
    yield Row(
        "Whole-unit plan, 50 products",
        "gap ≤ 1% in 2 s",
        f"gap {answer.gap:.3%} in {seconds(elapsed)}",
        answer.gap <= 0.01 and elapsed <= 2,
    )


def sweep(tables: Tables) -> Iterator[Row]:
    """Yield the command's time for a sweep of 50 points."""
    shop = goalprog.read_shop(tables(20))
    scarce = shop.resources[0]
    words = [f"--vary=use:{scarce.name}", f"--from={scarce.available / 2}", f"--to={1.5 * scarce.available}"]
    command = [
        sys.executable,
        "-m",
        "goalprog",
        "sweep",
        tables(20),
        *_flags(_targets(shop)),
        *words,
        "--points=50",
    ]
    elapsed, output = timed(partial(subprocess.check_output, command, text=True), 3)
    proven = str(output).count(",optimal,")
    yield Row(
        "Sweep, 50 points, 20 products, whole process",
        "5 s",
        f"{seconds(elapsed)}; {proven} proven",
        elapsed <= 5,
    )


def largest(tables: Tables) -> Iterator[Row]:
    """Yield the time and memory for 2,000 products, and how far large shops overrun a time limit."""
    flags = {products: _flags(_targets(goalprog.read_shop(tables(products)))) for products in (200, 2000)}
    small_time, small_memory, _ = command_run("solve", tables(200), *flags[200])
    elapsed, memory, plan = command_run("solve", tables(2000), *flags[2000])
    yield Row(
        "Plan, 2,000 products, whole process",
        "under 1 GB; at most 100x the time and memory of 200",
        f"gap {plan['gap']:.3%}, {memory:.0f} MB, {seconds(elapsed)}; "
        f"{elapsed / small_time:.0f}x the time, {memory / small_memory:.1f}x the memory",
        memory < 1000 and max(elapsed / small_time, memory / small_memory) <= 100,
    )
    overruns = []
    for products, time_limit in ((500, 1), (500, 3), (2000, 1), (2000, 5)):
        target_flags = flags[2000] if products == 2000 else flags[200]
        for words in (["frontier"], ["frontier", "--whole-units"], ["solve", "--whole-units", *target_flags]):
            elapsed, _, _ = command_run(*words, tables(products), "--time-limit", time_limit)
            overruns.append(elapsed - time_limit)
    yield Row(
        "`--time-limit`, 500 and 2,000 products, whole process",
        "over by at most 1 s",
        f"over by at most {seconds(max(overruns))} in {len(overruns)} runs",
        max(overruns) <= 1,
    )
