"""Benchmarks of moving a target in Chromium: what the user waits for, and what the server spends."""

import io
import statistics
import subprocess
import tarfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import playwright.sync_api as playwright
import psutil

from benchmarks.browser import opened, shops_with_setups
from benchmarks.rows import Row, Tables, seconds
from tests.reference.driving import ROOT, Server, chromium

MOVES = 21
RELEASE = "e391aa7"
MILLISECONDS_BETWEEN_MOVES = 600
# Seconds from the next key press until the frame that shows a new sentence, and until that which shows the
# server's own. On a bare page the two are the same.
STOPWATCH = """() => {
  let start;
  document.addEventListener("keydown", () => start = performance.now(), {once: true, capture: true});
  const sentence = () => document.querySelector(".answer")?.textContent, before = sentence();
  const isPreview = () => document.querySelector(".is-preview") !== null;
  const until = isDone => new Promise(stop => {
    const watch = () => isDone()
      ? setTimeout(() => stop((performance.now() - start) / 1000))
      : requestAnimationFrame(watch);
    watch();
  });
  const hasChanged = () => sentence() !== before;
  window.stopwatch = Promise.all([until(hasChanged), until(() => hasChanged() && !isPreview())]);
}"""
# Moves the slider by one step in each frame, and returns the seconds between the frames.
DRAG = """async slider => {
  const times = [];
  for (let frame = 0; frame < 120; frame++) {
    slider.value = Math.round(slider.max * (0.2 + Math.abs(frame - 60) / 120));
    slider.dispatchEvent(new Event("input"));
    times.push(await new Promise(requestAnimationFrame));
  }
  slider.dispatchEvent(new Event("change"));
  return times.slice(1).map((time, frame) => (time - times[frame]) / 1000);
}"""


def _slider(page: Any) -> Any:
    return page.get_by_role("slider", name="Makespan target")


def _wait_for_the_search(page: Any, milliseconds: float) -> None:
    """Wait until the page says nothing of a search, in this release's way or in the earlier one's."""
    notes = page.locator(".is-searching").or_(page.get_by_text("Refining the frontier"))
    with suppress(playwright.TimeoutError):
        notes.or_(page.get_by_text("Checking for a better plan")).wait_for(
            state="detached", timeout=milliseconds
        )


def _move(page: Any) -> list[float]:
    """Press a key on the makespan slider, and return the two times of the stopwatch."""
    _slider(page).focus()
    page.evaluate(STOPWATCH)
    page.keyboard.press("ArrowRight")
    times = page.evaluate("window.stopwatch")
    page.wait_for_timeout(MILLISECONDS_BETWEEN_MOVES)
    # On a plant that is never proven, each check takes the whole time limit.
    _wait_for_the_search(page, 1500)
    return times


def slider(tables: Tables) -> Iterator[Row]:
    """Yield the time that a key press takes, against the same on a bare Streamlit page, and a drag's pace."""
    bare_page = Path(__file__).with_name("bare_page.py")
    cases = [(f"{products} products", tables(products)) for products in (10, 50)]
    cases += shops_with_setups(tables)
    with (
        chromium() as browser,
        Server("-m", "streamlit", "run", bare_page, "--server.headless=true", "--server.port") as bare,
    ):
        floor = opened(browser, bare)
        for size, table in cases:
            with Server("-m", "goalprog", table, "--no-browser", "--port") as server:
                page = opened(browser, server)
                _wait_for_the_search(page, 60_000)
                frames = _slider(page).evaluate(DRAG)
                page.wait_for_timeout(MILLISECONDS_BETWEEN_MOVES)
                _slider(page).press("PageDown")
                _wait_for_the_search(page, 60_000)
                moves = [_move(page) + _move(floor) for _ in range(MOVES)]
                page.close()
            previewed, solved, theirs, _ = map(statistics.median, zip(*moves, strict=True))
            for part, ours in (("previewed", previewed), ("solved", solved)):
                yield Row(
                    f"Key press to the {part} answer, {size}",
                    "no slower than a bare page",
                    f"{ours / theirs:.1f}x: {seconds(ours)} against {seconds(theirs)}",
                    ours <= theirs,
                )
            yield Row(
                f"A dragged slider, {size}",
                "none",
                f"{1 / statistics.mean(frames):.0f} frames a second",
                None,
            )


def _checkout_of_release(folder: Path) -> Path | None:
    """Unpack the earlier release into the folder, and return that. Return None without git or its history."""
    try:
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        ).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def _processor_seconds(processes: list[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def _cost_of_a_move(browser: Any, checkout: Path, table: Path) -> tuple[float, float]:
    """Return the processor time of one move in the server itself, and in its workers."""
    with Server("-m", "goalprog", table, "--no-browser", "--port", cwd=checkout) as server:
        page = opened(browser, server)
        _wait_for_the_search(page, 60_000)
        # The first move also saves the work for the first time.
        _move(page)
        groups = [psutil.Process(server.process.pid)], server.children
        before = [_processor_seconds(group) for group in groups]
        for _ in range(MOVES):
            _move(page)
        after = [_processor_seconds(group) for group in groups]
        page.close()
    return (after[0] - before[0]) / MOVES, (after[1] - before[1]) / MOVES


def move_cost(tables: Tables) -> Iterator[Row]:
    """Yield the server's processor time for a move on a proven frontier, against the earlier release's."""
    release = _checkout_of_release(tables.scratch / RELEASE)
    if not release:
        yield Row("The server's processor time for a move", "", f"not run: no commit {RELEASE}", None)
        return
    cases = [("the paper's example", ROOT / "goalprog/examples/kuchta.csv"), ("10 products", tables(10))]
    with chromium() as browser:
        for size, table in cases:
            ours, our_workers = _cost_of_a_move(browser, ROOT, table)
            theirs, their_workers = _cost_of_a_move(browser, release, table)
            yield Row(
                f"The server's processor time for a move, {size}",
                f"a third of release {RELEASE}'s",
                f"{ours / theirs:.2f}x: {seconds(ours)} against {seconds(theirs)}; "
                f"workers {seconds(our_workers)} against {seconds(their_workers)}",
                3 * ours <= theirs,
            )
