"""Benchmarks of replaying a plan whose times vary, and of planning with a confidence."""

import itertools
import statistics
import time
from collections.abc import Iterator

import goalprog
from benchmarks.rows import Row, Tables, seconds
from goalprog.engine.plan import detailed_plan
from goalprog.engine.risk.assessment import assess
from models.detailed.arranging import first_arrangement
from models.detailed.plant import detailed_plant
from models.kernels.detailed.timed import timed
from models.kernels.precompiling import compile_kernels
from tests.reference.detailed.books import order_book, with_shifts
from tests.reference.shop_floor import real_plant

MOST_SECONDS = 0.2
# Each order has five operations.
ORDERS = 20
MANY_ORDERS = 1000
REPEATS = 5
SPREAD = 0.15
CONFIDENCE = 0.9
MAKESPAN = 6000

# Each replay gets a slightly different spread, so that no cache has its luck or its result.
_spreads = (SPREAD + turn * 1e-9 for turn in itertools.count())


def replays(_: Tables) -> Iterator[Row]:
    """Yield the processor time for all of a plan's runs, with the drawing of their luck and all figures."""
    book = order_book(ORDERS, has_setups=True)
    yield _replay_row(book, "changeovers", MOST_SECONDS)
    yield _replay_row(with_shifts(book, 1).shop, "shifts, downtime and clock waits", MOST_SECONDS)
    yield _replay_row(order_book(MANY_ORDERS, has_setups=True), "changeovers", None)


def _replay_row(shop: goalprog.Shop, features: str, most_seconds: float | None) -> Row:
    plant = detailed_plant(shop, "job", False)
    plan = detailed_plan(plant, timed(plant, first_arrangement(plant)))
    times = []
    for spread in itertools.islice(_spreads, REPEATS):
        start = time.process_time()
        runs = assess(shop, "job", plan, spread).runs
        times.append(time.process_time() - start)
    elapsed = statistics.median(times)
    work = f"{runs:,} runs of {len(plan.schedule):,} operations, with {features}"
    if most_seconds is None:
        return Row(work, "", seconds(elapsed), None)
    return Row(work, f"within {seconds(most_seconds)}", seconds(elapsed), elapsed <= most_seconds)


def safe_income(_: Tables) -> Iterator[Row]:
    """Yield what a safe plan earns, against an ordinary one for a makespan that is cut until it is safe."""
    compile_kernels()
    for products, machines, shop_type in ((6, 2, "flow"), (20, 5, "job")):
        shop = real_plant(products, machines, has_routes=shop_type == "job")
        safe = goalprog.solve(
            shop, income="max", makespan=MAKESPAN, shop_type=shop_type, spread=SPREAD, confidence=CONFIDENCE
        )
        gain = safe.income / _income_with_a_buffer(shop, shop_type) - 1
        yield Row(
            f"{CONFIDENCE:.0%} sure, {products} products on {machines} machines, {shop_type} shop",
            "at least 98% of the income with a plain time buffer",
            f"{safe.income:,.0f}, which is {gain:+.1%}",
            gain >= -0.02,
        )


def _income_with_a_buffer(shop: goalprog.Shop, shop_type: str) -> float:
    """Return the income of the first ordinary plan that is safe, as its makespan is cut again and again."""
    within = float(MAKESPAN)
    while True:
        plan = goalprog.solve(shop, income="max", makespan=within, shop_type=shop_type)
        kept = assess(shop, shop_type, plan, SPREAD).kept_in(CONFIDENCE)
        if kept <= MAKESPAN:
            return plan.income
        within = 0.999 * plan.makespan * MAKESPAN / kept
