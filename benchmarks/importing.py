"""Importing an ERP system's export."""

import io
import random
from collections.abc import Iterator
from contextlib import redirect_stderr

from benchmarks.rows import Row, Tables, seconds, timed
from goalprog.cli import main
from tests.reference.spreadsheets import xlsx

STEPS, STATIONS = 10, 20


def _export(products: int) -> bytes:
    dice = random.Random(0)
    items: list[list[object]] = [["Item no", "Description", "Selling price", "Material cost", "Demand"]]
    steps: list[list[object]] = [["Item no", "Op", "Work center", "Setup (min)", "Run (min)"]]
    for n in range(products):
        items.append([f"A-{n}", f"Part {n}", dice.randint(50, 90), dice.randint(9, 40), dice.randint(1, 99)])
        for step, station in enumerate(dice.sample(range(STATIONS), STEPS), 1):
            steps.append([f"A-{n}", 10 * step, f"WC{station}", dice.randint(5, 45), dice.randint(1, 90) / 10])
    return xlsx({"Items": items, "Routings": steps})


def large_import(tables: Tables) -> Iterator[Row]:
    def time_for(products: int) -> float:
        (path := tables.scratch / "export.xlsx").write_bytes(_export(products))
        with redirect_stderr(io.StringIO()):
            elapsed, code = timed(lambda: main(["import", str(path), f"--output={path.with_suffix('.csv')}"]))
        assert code == 0 and len(path.with_suffix(".csv").read_text("utf-8").splitlines()) > products
        return elapsed

    time_for(5)
    small, large = time_for(500), time_for(5000)
    measured = f"{seconds(large)}; {large / small:.1f}x the time of a tenth"
    yield Row("Import, xlsx, 5,000 products with 50,000 routing rows", "10 s", measured, large < 10)
