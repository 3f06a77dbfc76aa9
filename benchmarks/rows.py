"""What every benchmark shares: its shops, its stopwatch and its row in the table."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from tests.reference.shop_floor import real_plant
from tests.reference.shops import as_csv, plant

Result = TypeVar("Result")


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    measured: str
    # None where there is no target, or a peer is missing.
    is_met: bool | None

    def __str__(self) -> str:
        verdict = {True: "yes", False: "**no**", None: ""}[self.is_met]
        return f"| {self.work} | {self.target} | {self.measured} | {verdict} |"


@dataclass(frozen=True)
class Tables:
    """A table for each number of products: flow-N.csv from `given` if it is there, or else a seeded one."""

    scratch: Path
    given: Path | None

    def __call__(self, products: int, machines: int = 2) -> Path:
        name = f"flow-{products}" if machines == 2 else f"flow-{products}x{machines}"
        if path := self.named(name):
            return path
        (path := self.scratch / f"{name}.csv").write_text(as_csv(plant(products, machines=machines)))
        return path

    def with_setups(self, products: int, machines: int) -> Path:
        if path := self.named(f"setups-{products}x{machines}"):
            return path
        (path := self.scratch / f"setups-{products}x{machines}.csv").write_text(
            as_csv(real_plant(products, machines))
        )
        return path

    def named(self, name: str) -> Path | None:
        return path.resolve() if self.given and (path := self.given / f"{name}.csv").exists() else None


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The median time, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def seconds(time: float) -> str:
    return f"{1000 * time:.0f} ms" if time < 1 else f"{time:.1f} s"
