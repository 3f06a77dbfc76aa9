"""Benchmarks of the app in Chromium."""

import statistics
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import goalprog
from benchmarks.real_plants import quarter_load
from benchmarks.rows import Row, Tables, seconds, timed
from tests.app.steps import (
    drop_file,
    go_to,
    press,
    set_plant_fact,
    settle,
    tick,
    type_target,
    wait_for_the_search,
)
from tests.reference.driving import LAPTOP, Server, chromium

# A pause that lets a page finish drawing before it is timed.
SETTLING_MILLISECONDS = 1000
CHART = ".role-mark"


def opened(browser: Any, server: Server) -> Any:
    """Return a new page on the server, once its chart has been drawn."""
    page = browser.new_page(viewport=LAPTOP)
    page.goto(server.url)
    page.locator(CHART).first.wait_for(state="attached")
    page.wait_for_timeout(SETTLING_MILLISECONDS)
    return page


def _draw(page: Any, table: Path, fingerprint: str) -> None:
    """Upload the table, and wait until the frontier of the shop with this fingerprint is drawn."""
    drop_file(page, table.name, table.read_bytes())
    # A locator would look only twice a second by then.
    page.wait_for_function(f"document.querySelector('[data-subject=\"{fingerprint}\"] .role-mark path')")


def shops_with_setups(tables: Tables) -> list[tuple[str, Path]]:
    """Return a description and a table for each shop with set-ups that the app is timed on."""
    return [
        (f"20 on {machines} machines with set-ups", tables.with_setups(20, machines)) for machines in (2, 5)
    ]


def first_frontier(tables: Tables) -> Iterator[Row]:
    """Yield the time from uploading a table to its first frontier, for shops of several sizes."""
    # Each case is a description, a table and the target in seconds.
    cases = [(f"{products} products", tables(products), 2) for products in (20, 50, 200, 500)]
    cases.append(("20 on 5 machines", tables(20, 5), 3))
    cases += [(size, table, 3) for size, table in shops_with_setups(tables)]
    with chromium() as browser, Server() as server:
        for size, table, target in cases:
            page = opened(browser, server)
            go_to(page, "Import")
            page.wait_for_timeout(SETTLING_MILLISECONDS)
            elapsed, _ = timed(partial(_draw, page, table, goalprog.read_shop(table).fingerprint))
            yield Row(
                f"Upload to first frontier drawn, {size}", f"{target} s", seconds(elapsed), elapsed <= target
            )
            wait_for_the_search(page)
            page.close()


def _seconds_to_first_chart(browser: Any, table: Path) -> float:
    """Start a server on the table, visit it as soon as it listens, and return the seconds until a chart."""
    with Server("-m", "goalprog", table, "--no-browser", "--port") as server, browser.new_page() as page:
        visited = time.perf_counter()
        page.goto(server.url)
        page.wait_for_function(f"document.querySelector('{CHART} path')")
        return time.perf_counter() - visited


def first_chart(tables: Tables) -> Iterator[Row]:
    """Yield the time to a large plant's first chart from a fresh server, against a tiny plant's."""
    large = tables.with_setups(200, 20)
    with chromium() as browser:
        elapsed, least = (
            statistics.median(_seconds_to_first_chart(browser, table) for _ in range(3))
            for table in (large, tables(4))
        )
    yield Row(
        "First chart from a fresh server, 200x20 with set-ups",
        "3 s",
        f"{seconds(elapsed)}, against {seconds(least)} for 4 products",
        elapsed <= 3,
    )


def what_ifs(tables: Tables) -> Iterator[Row]:
    """Yield the times to a what-if's first answer and to a first full ranking, on a shop with set-ups."""
    table = tables.with_setups(12, 4)
    with chromium() as browser, Server("-m", "goalprog", table, "--no-browser", "--port") as server:
        page = opened(browser, server)

        def seconds_until(words: str, button: str) -> float:
            """Click the button, and return the seconds until the page's text matches the words."""
            element = page.get_by_role("button", name=button).first.element_handle()

            def click_and_wait() -> None:
                element.evaluate("button => button.click()")
                page.wait_for_function(f"/{words}/.test(document.body.innerText)")

            elapsed, _ = timed(click_and_wait)
            return elapsed

        set_plant_fact(page, page.get_by_text("Whole units").click)
        type_target(page, "Makespan", quarter_load(goalprog.read_shop(table)))
        tick(page, "As much as possible")
        times = []
        for change in ("10% more time", "faster", "more machine"):
            wait_for_the_search(page)
            press(page, "What if")
            times.append(seconds_until("As it is, the plant", change))
            settle(page)
            press(page, "Back to the plant as it is")
        first = statistics.median(times)
        yield Row("A what-if's first answer, 12x4 in whole units", "1 s", seconds(first), first <= 1)
        wait_for_the_search(page)
        go_to(page, "What-ifs")
        page.get_by_role("radio", name="Rank all inputs").click()
        settle(page)
        ranked = seconds_until("closer look|points are done", "Rank the inputs")
        yield Row("A first full ranking, 12x4 in whole units", "10 s", seconds(ranked), ranked <= 10)
