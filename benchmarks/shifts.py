"""Benchmarks of an order book under machines' own hours, and of updating its plan after a breakdown."""

import statistics
from collections.abc import Iterator, Sequence

import goalprog
from benchmarks.order_books import AMPLE_MAKESPAN, BOOK_SIZES
from benchmarks.rows import Row, Tables, seconds, timed
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.spells import run_together
from models.detailed.arranging import first_arrangement
from models.detailed.extent import scale_of
from models.detailed.figures import LATENESS_RANK
from models.detailed.plant import detailed_plant
from models.detailed.ranks import FIRST_RANKS, QUICKEST
from models.kernels.detailed.cooling import Aim, Cooling
from models.kernels.detailed.timed import timed as timed_plan
from models.kernels.precompiling import compile_kernels
from tests.reference.detailed.books import order_book, with_shifts
from tests.reference.detailed.clock import ClockedPlant
from tests.reference.detailed.clocked_checks import assert_real_clocked_plan
from tests.reference.detailed.progress import going_on, moved, past_of

LEAST_RATIO = 0.5
# The plants take turns, so that a change in the computer's load falls on all alike.
TURNS = 5
SECONDS_A_TURN = 0.6
# One in so many machines has hours of its own.
SPREADS = {"a third of the machines": 3, "all machines": 1}
# The machine breaks down when this share of the plan is over, for so many minutes on the clock.
SHARE_BEFORE_BREAKDOWN = 0.3
LENGTH_OF_BREAKDOWN = 8 * 60
SECONDS_TO_UPDATE = (1.0, 10.0)


def moves_under_shifts(_: Tables) -> Iterator[Row]:
    """Yield the annealing's moves a second with shifts, downtime and clock waits, against those without."""
    compile_kernels()
    for orders in BOOK_SIZES:
        book = order_book(orders, has_setups=True)
        usual, *others = _speeds([book, *(with_shifts(book, spread).shop for spread in SPREADS.values())])
        for machines, speed in zip(SPREADS, others, strict=True):
            yield Row(
                f"Annealing, {orders} orders, clock waits, shifts and downtime on {machines}",
                f"at least {LEAST_RATIO} of the moves without",
                f"{speed / usual:.2f}: {speed:,.0f} moves a second against {usual:,.0f}",
                speed >= LEAST_RATIO * usual,
            )


def _speeds(shops: Sequence[goalprog.Shop]) -> list[float]:
    """Return each shop's median moves a second."""
    turns = [[_moves_a_second(shop, seed) for shop in shops] for seed in range(TURNS)]
    return [statistics.median(speeds) for speeds in zip(*turns, strict=True)]


def _moves_a_second(shop: goalprog.Shop, seed: int) -> float:
    """Anneal on one thread for less lateness, with an aim that is never reached."""
    plant = detailed_plant(shop, "job", False)
    start = timed_plan(plant, first_arrangement(plant))
    aim = Aim((*FIRST_RANKS, QUICKEST), LATENESS_RANK, -1.0, scale_of(plant, start.makespan))
    cooling = Cooling(plant, start, aim, 1.0, seed)
    elapsed, _ = timed(lambda: list(run_together([cooling], Deadline(SECONDS_A_TURN))))
    return cooling.state["move"].item() / elapsed


def update_after_breakdown(_: Tables) -> Iterator[Row]:
    """Yield how long an update takes after the busiest machine breaks down, and how much it moves."""
    compile_kernels()
    for orders in BOOK_SIZES:
        plant = with_shifts(order_book(orders, has_setups=True), spread=3)
        old = _richest_plan(plant, max(SECONDS_TO_UPDATE))
        now = round(SHARE_BEFORE_BREAKDOWN * old.makespan)
        begin = round(plant.open.last_moment_with(now))
        broken = plant.with_downtime(_busiest_station(plant, old), 0, begin, begin + LENGTH_OF_BREAKDOWN)
        broken = going_on(broken, old, now)
        left = len(old.schedule) - len(past_of(broken).begun)
        for time_limit in SECONDS_TO_UPDATE:
            elapsed, new = timed(lambda: _richest_plan(broken, time_limit))  # noqa: B023
            assert_real_clocked_plan(broken, new)
            yield Row(
                f"Update after a breakdown, {orders} orders with shifts, limit {time_limit:.0f} s",
                "over the limit by at most 1 s",
                f"{seconds(elapsed)}: {len(moved(old, new))} moved, of {left} operations not begun; "
                f"lateness {new.lateness:,.0f}, and {old.lateness:,.0f} before",
                elapsed <= time_limit + 1,
            )


def _richest_plan(plant: ClockedPlant, time_limit: float) -> goalprog.Answer:
    return goalprog.solve(
        plant.shop, income="max", makespan=AMPLE_MAKESPAN, shop_type="job", time_limit=time_limit
    )


def _busiest_station(plant: ClockedPlant, plan: goalprog.Answer) -> int:
    names = [machine.name for machine in plant.shop.machines]
    return names.index(statistics.mode(run.machine for run in plan.schedule))
