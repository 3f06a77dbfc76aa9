"""The benchmark of importing an ERP system's export."""

import io
import random
from collections.abc import Iterator
from contextlib import redirect_stderr

from benchmarks.rows import Row, Tables, seconds, timed
from goalprog.cli import main
from tests.reference.spreadsheets import xlsx

STEPS_PER_ROUTE = 10
STATIONS = 20


def _export(products: int) -> bytes:
    """Return a seeded workbook with a sheet of items and a sheet of their routings."""
    rng = random.Random(0)
    items: list[list[object]] = [["Item no", "Description", "Selling price", "Material cost", "Demand"]]
    steps: list[list[object]] = [["Item no", "Op", "Work center", "Setup (min)", "Run (min)"]]
    for product in range(products):
        item = f"A-{product}"
        price = rng.randint(50, 90)
        cost = rng.randint(9, 40)
        demand = rng.randint(1, 99)
        items.append([item, f"Part {product}", price, cost, demand])
        for step, station in enumerate(rng.sample(range(STATIONS), STEPS_PER_ROUTE), 1):
            setup_minutes = rng.randint(5, 45)
            run_minutes = rng.randint(1, 90) / 10
            steps.append([item, 10 * step, f"WC{station}", setup_minutes, run_minutes])
    return xlsx({"Items": items, "Routings": steps})


def large_import(tables: Tables) -> Iterator[Row]:
    """Yield the time to import 5,000 products, and how that compares with a tenth as many."""

    def time_for(products: int) -> float:
        path = tables.scratch / "export.xlsx"
        path.write_bytes(_export(products))
        with redirect_stderr(io.StringIO()):
            elapsed, code = timed(lambda: main(["import", str(path), f"--output={path.with_suffix('.csv')}"]))
        assert code == 0 and len(path.with_suffix(".csv").read_text("utf-8").splitlines()) > products
        return elapsed

    # A first run pays for loading the libraries.
    time_for(5)
    small = time_for(500)
    large = time_for(5000)
    measured = f"{seconds(large)}; {large / small:.1f}x the time of a tenth"
    yield Row("Import, xlsx, 5,000 products with 50,000 routing rows", "10 s", measured, large < 10)
