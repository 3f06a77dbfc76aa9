"""Benchmarks of plants with orders, routings and changeovers, beside PyJobShop with CP-SAT."""

import csv
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import goalprog
from benchmarks import peers
from benchmarks.engine import command_run
from benchmarks.rows import Row, Tables, seconds
from goalprog.figures import percent_at_most
from models.kernels.precompiling import compile_kernels
from tests.reference.detailed.books import order_book, with_late_costs
from tests.reference.detailed.checks import assert_real_plan
from tests.reference.detailed.folders import write_folder


class Published(NamedTuple):
    """A published instance, and its best known makespan."""

    name: str
    shop_type: str
    makespan: float


PUBLISHED = (
    Published("mk01", "job", 40),
    Published("mk06", "job", 57),
    Published("mk10", "job", 193),
    Published("sdst50-ta001", "flow", 1567),
    Published("sdst50-ta041", "flow", 3923),
)
ALLOWED_EXCESS = 0.02
BOOK_SIZES = (40, 400)
# No order book here takes this long, so as a target it leaves the search to lateness and income.
AMPLE_MAKESPAN = 1_000_000
RICHEST_PLAN = ("--shop=job", "--income=max", f"--makespan={AMPLE_MAKESPAN}")


def published_flexible(tables: Tables) -> Iterator[Row]:
    """Yield the makespans of flexible job shops and flow shops with changeovers, beside CP-SAT's."""
    compile_kernels()
    for name, shop_type, best in _published_in(tables):
        folder = tables.named(name)
        if not folder:
            yield Row(name, "", f"not run: no folder {name} in --tables", None)
            continue
        shop = goalprog.read_shop(folder)
        with peers.on_shared_cores():
            plan = goalprog.solve(shop, income=0, makespan=1, shop_type=shop_type, time_limit=peers.SECONDS)
            theirs = peers.cp_sat_result(folder, shop_type, "makespan")
        assert_real_plan(shop, shop_type, plan)
        yield Row(
            f"{name}, {shop_type} shop, {len(shop.products)}x{len(shop.machines)}, best known {best:,.0f}",
            f"within {ALLOWED_EXCESS:.0%} of it; no longer than CP-SAT's",
            f"{plan.makespan:,.0f}, which is {plan.makespan / best - 1:+.1%}; {_told(theirs)}",
            None if theirs is None else plan.makespan <= min(best * (1 + ALLOWED_EXCESS), theirs),
        )


def _published_in(tables: Tables) -> list[Published]:
    """Return the instances that the --tables folder lists in best-known.csv, or else the usual ones."""
    listing = tables.named("best-known")
    if not listing:
        return list(PUBLISHED)
    rows = csv.DictReader(listing.read_text(encoding="utf-8").splitlines())
    return [Published(row["name"], row["shop"], float(row["makespan"])) for row in rows]


def order_books(tables: Tables) -> Iterator[Row]:
    """Yield the lateness of overloaded order books, and their income under late costs, beside CP-SAT's."""
    compile_kernels()
    # Changeovers can keep CP-SAT from finding any plan, so each book is also run without them.
    for orders, changeovers in itertools.product(BOOK_SIZES, ("with", "without")):
        book, work = order_book(orders), f"{orders} orders, {changeovers} changeovers"
        if changeovers == "without":
            book = replace(book, changeovers=())
        plan, theirs = _side_by_side(book, tables.scratch / f"{work}, promises", "lateness")
        yield Row(
            f"Total lateness of promises, {work}",
            "no more than CP-SAT's",
            f"{plan.lateness:,.0f}; {_told(theirs)}",
            None if theirs is None else plan.lateness <= theirs,
        )
        plan, theirs = _side_by_side(with_late_costs(book), tables.scratch / f"{work}, costs", "income")
        yield Row(
            f"Income after late costs, {work}",
            "no less than CP-SAT's",
            f"{plan.income:,.0f}, gap {percent_at_most(plan.gap)}; {_told(theirs)}",
            None if theirs is None else plan.income >= theirs,
        )


def _side_by_side(shop: goalprog.Shop, folder: Path, criterion: str) -> tuple[goalprog.Answer, float | None]:
    """Return goalprog's checked plan, and what CP-SAT reaches from the same files."""
    write_folder(shop, folder)
    with peers.on_shared_cores():
        plan = goalprog.solve(
            goalprog.read_shop(folder),
            income="max",
            makespan=AMPLE_MAKESPAN,
            shop_type="job",
            time_limit=peers.SECONDS,
        )
        theirs = peers.cp_sat_result(folder, "job", criterion)
    assert_real_plan(shop, "job", plan)
    return plan, theirs


def _told(theirs: float | None) -> str:
    if theirs is None:
        return "CP-SAT is not installed"
    return "CP-SAT has no plan" if math.isinf(theirs) else f"CP-SAT {theirs:,.0f}"


def _book_with_quotes(tables: Tables, orders: int) -> Path:
    """Write an order book with set-ups and quotes, which PyJobShop cannot state, and return its folder."""
    shop = order_book(orders, has_setups=True, quote_share=0.25)
    return write_folder(shop, tables.scratch / f"quotes-{orders}")


def _summary(plan: dict[str, Any]) -> str:
    return f"lateness {plan['lateness']:,.0f}, income {plan['income']:,.0f}" if plan else "no plan"


def first_plan(tables: Tables) -> Iterator[Row]:
    """Yield the time in which the command prints a plan for 40 orders, and how good it is."""
    compile_kernels()
    question = ["solve", _book_with_quotes(tables, 40), *RICHEST_PLAN]
    elapsed, _, quick = command_run(*question, "--time-limit=0.5")
    _, _, usual = command_run(*question)
    yield Row(
        "First plan, 40 orders and quotes, whole process",
        "2 s",
        f"{seconds(elapsed)}: {_summary(quick)}; in 10 s, {_summary(usual)}",
        bool(quick) and elapsed <= 2,
    )


def largest_book(tables: Tables) -> Iterator[Row]:
    """Yield the command's memory and time for 400 orders, and its plan against a much longer search's."""
    compile_kernels()
    question = ["solve", _book_with_quotes(tables, 400), *RICHEST_PLAN]
    elapsed, memory, plan = command_run(*question)
    _, _, patient = command_run(*question, "--time-limit=60")
    yield Row(
        "Plan, 400 orders and quotes with 2,000 operations, whole process",
        "under 1 GB; over 10 s by at most 1 s",
        f"{memory:.0f} MB, {seconds(elapsed)}: {_summary(plan)}; in 60 s, {_summary(patient)}",
        bool(plan) and memory < 1000 and elapsed <= 11,
    )
