"""Benchmarks of large plants with set-ups: how good a quick answer is, and how much is proven about it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import goalprog
from benchmarks.real_plants import quarter_load, richest_by_command
from benchmarks.rows import Row, Tables
from goalprog.figures import percent_at_most
from models.kernels.precompiling import compile_kernels
from tests.reference.checks import income_on
from tests.reference.shop_floor import real_plant
from tests.reference.shops import as_csv

QUICK_SECONDS = 10
PATIENT_SECONDS = 60
ALLOWED_FRONTIER_LOSS = 0.02
ALLOWED_QUICK_LOSS = 0.01


@dataclass(frozen=True)
class LargePlant:
    """The size and the shop type of a generated plant."""

    products: int
    machines: int
    shop_type: str

    @property
    def name(self) -> str:
        """How a row names it."""
        return f"{self.shop_type} shop {self.products}x{self.machines}"


FLOW_20 = LargePlant(20, 5, "flow")
JOB_50 = LargePlant(50, 8, "job")
FLOW_100 = LargePlant(100, 10, "flow")
ALLOWED_GAPS = {FLOW_20: 0.05, FLOW_100: 0.1}


def _rows_for(
    tables: Tables, plants: list[LargePlant], measure: Callable[[Path, LargePlant], Iterator[Row]]
) -> Iterator[Row]:
    """Yield the measured rows of each plant."""
    compile_kernels()
    for plant in plants:
        is_job = plant.shop_type == "job"
        table = tables.scratch / "large.csv"
        table.write_text(
            as_csv(real_plant(plant.products, plant.machines, has_routes=is_job, has_stations=is_job))
        )
        yield from measure(table, plant)


def _makespans(table: Path) -> tuple[int, int]:
    """Return an eighth and a half of the time that the busiest station needs for all that is wanted."""
    quarter = quarter_load(goalprog.read_shop(table))
    return quarter // 2, 2 * quarter


def _income(table: Path, plant: LargePlant, within: int, time_limit: float) -> float:
    """Return the most income that the command finds within the makespan."""
    return richest_by_command(table, within, f"--shop={plant.shop_type}", f"--time-limit={time_limit}")[
        "income"
    ]


def frontier_against_solve(tables: Tables) -> Iterator[Row]:
    """Yield the frontier's income at a makespan, against that of a solve that has as long for it alone."""
    return _rows_for(tables, [JOB_50, FLOW_100], _frontier_losses)


def _frontier_losses(table: Path, plant: LargePlant) -> Iterator[Row]:
    shop = goalprog.read_shop(table)
    frontier = goalprog.frontier(shop, shop_type=plant.shop_type, time_limit=QUICK_SECONDS)
    for within in _makespans(table):
        share = income_on(frontier.curve, within) / _income(table, plant, within, QUICK_SECONDS)
        work = f"Frontier against solve, {QUICK_SECONDS} s each, {plant.name} at {within:,}"
        yield _loss_row(work, share, ALLOWED_FRONTIER_LOSS)


def quick_against_patient(tables: Tables) -> Iterator[Row]:
    """Yield the income of a solve with the usual time limit, against that of a much longer one."""
    return _rows_for(tables, [JOB_50, FLOW_100], _quick_losses)


def _quick_losses(table: Path, plant: LargePlant) -> Iterator[Row]:
    for within in _makespans(table):
        share = _income(table, plant, within, QUICK_SECONDS) / _income(table, plant, within, PATIENT_SECONDS)
        work = f"A {QUICK_SECONDS} s solve against a {PATIENT_SECONDS} s one, {plant.name} at {within:,}"
        yield _loss_row(work, share, ALLOWED_QUICK_LOSS)


def _loss_row(work: str, share: float, allowed_loss: float) -> Row:
    return Row(work, f"within {allowed_loss:.0%}", f"{share - 1:+.1%}", share >= 1 - allowed_loss)


def proven_gaps(tables: Tables) -> Iterator[Row]:
    """Yield the gap that the command proves in its usual time limit, at each flow shop's longest makespan."""
    return _rows_for(tables, list(ALLOWED_GAPS), _proven_gap)


def _proven_gap(table: Path, plant: LargePlant) -> Iterator[Row]:
    within = _makespans(table)[-1]
    gap = richest_by_command(table, within)["gap"]
    allowed = ALLOWED_GAPS[plant]
    work = f"Proven gap, {plant.name} at {within:,}"
    yield Row(work, f"{allowed:.0%}", percent_at_most(gap), gap <= allowed)
