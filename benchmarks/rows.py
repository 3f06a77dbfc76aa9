"""What every benchmark shares: its shops, its stopwatch and its row in the table."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from goalprog import Shop
from tests.reference.shop_floor import real_plant
from tests.reference.shops import as_csv, plant

Result = TypeVar("Result")


@dataclass(frozen=True)
class Row:
    """One line of the performance table, which prints as Markdown."""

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
    """The shops' tables. Each comes from the folder `given` if it is there, and is otherwise seeded."""

    scratch: Path
    given: Path | None

    def __call__(self, products: int, machines: int = 2) -> Path:
        """Return the table of a plain flow shop of this size."""
        name = f"flow-{products}" if machines == 2 else f"flow-{products}x{machines}"
        return self.named(name) or self._write(name, plant(products, machines=machines))

    def with_setups(self, products: int, machines: int) -> Path:
        """Return the table of a shop of this size that has set-ups."""
        name = f"setups-{products}x{machines}"
        return self.named(name) or self._write(name, real_plant(products, machines))

    def named(self, name: str) -> Path | None:
        """Return the given table or folder of tables of this name, or None if there is none."""
        if not self.given:
            return None
        paths = self.given / f"{name}.csv", self.given / name
        return next((path.resolve() for path in paths if path.exists()), None)

    def _write(self, name: str, shop: Shop) -> Path:
        """Write the shop to the scratch folder, and return its path."""
        path = self.scratch / f"{name}.csv"
        path.write_text(as_csv(shop))
        return path


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """Run the work `repeats` times, and return the median time in seconds and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def seconds(elapsed: float) -> str:
    """Return a time as text, in milliseconds if it is under a second."""
    if elapsed < 1:
        return f"{1000 * elapsed:.0f} ms"
    return f"{elapsed:.1f} s"
