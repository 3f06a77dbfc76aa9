"""python -m benchmarks: print the performance table."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import (
    browser,
    crowds,
    engine,
    importing,
    large_plants,
    machines,
    moves,
    order_books,
    real_plants,
    risk,
    shifts,
)
from benchmarks.rows import Tables

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        engine.frontier_10,
        engine.frontier_14,
        engine.goal_solve,
        browser.first_frontier,
        browser.first_chart,
        engine.gaps,
        engine.open_shop,
        moves.slider,
        moves.move_cost,
        browser.what_ifs,
        engine.whole_units,
        engine.largest,
        engine.sweep,
        crowds.full_room,
        crowds.busy_office,
        machines.published,
        machines.against_highs,
        machines.large,
        real_plants.setups,
        real_plants.best_known,
        real_plants.small_whole_units,
        real_plants.growth,
        large_plants.frontier_against_solve,
        large_plants.quick_against_patient,
        large_plants.proven_gaps,
        order_books.published_flexible,
        order_books.order_books,
        order_books.first_plan,
        order_books.largest_book,
        shifts.moves_under_shifts,
        shifts.update_after_breakdown,
        risk.replays,
        risk.safe_income,
        importing.large_import,
    )
}


def main() -> None:
    """Run the chosen benchmarks, and print each row of the table as soon as it is measured."""
    parser = argparse.ArgumentParser("python -m benchmarks", description="Print the performance table.")
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument("--tables", type=Path, metavar="FOLDER", help="has flow-N.csv or published shops")
    options = parser.parse_args()
    print("| Work | Target | Measured | Met |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.only:
            for row in BENCHMARKS[name](Tables(Path(scratch), options.tables)):
                print(row, flush=True)


if __name__ == "__main__":
    main()
