"""Show a line of progress on a terminal, and let Ctrl-C end a search without losing what it has found."""

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.watching import Figures, watching
from goalprog.figures import percent_at_most
from goalprog.tables.units import Units
from models.errors import SolverError

# Set by the first Ctrl-C. The command then prints what it has, and still exits as interrupted.
interrupted = threading.Event()


def show_progress(line: str) -> None:
    """Write this over the previous line of progress, if standard error is a terminal."""
    if sys.stderr.isatty():
        # A line that reached the last column could wrap, and would then not be overwritten.
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:width]:{width}}\r", end="", file=sys.stderr, flush=True)


def clear_progress() -> None:
    """Blank the line of progress, so that other output can follow."""
    show_progress("")


def progress_words(best: Figures, units: Units) -> str:
    """Return the figures of the best plan so far. Lateness takes the place of the gap, which omits it."""
    outcome = units.outcome(best.income, best.makespan)
    if not units.has_money:
        outcome = units.achievement(best.income, best.makespan)
    if best.lateness:
        return f"{units.duration(best.lateness)} late, {outcome}"
    return f"{outcome}, gap {percent_at_most(max(best.gap, 0))}"


@contextmanager
def interruptible_search(units: Units, label: str = "Best so far") -> Iterator[None]:
    """Show the best plan so far of the search inside the block, after `label`.

    The first Ctrl-C ends the search as its time limit would. A second one ends the command.
    """

    def show_best_plan(best: Figures) -> None:
        show_progress(f"{label}: {progress_words(best, units)}. Ctrl-C takes it.")

    with _catching_first_ctrl_c(), _ending_deadlines_when_interrupted():
        try:
            with watching(show_best_plan):
                yield
        except SolverError:
            # A search that is stopped before its first plan fails, but the cause is the interruption.
            if interrupted.is_set():
                raise KeyboardInterrupt from None
            raise
        finally:
            clear_progress()


@contextmanager
def _catching_first_ctrl_c() -> Iterator[None]:
    """Inside the block, the first Ctrl-C only sets `interrupted`. The next raises KeyboardInterrupt."""
    previous_handler = signal.getsignal(signal.SIGINT)

    def on_first_ctrl_c(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, previous_handler)

    # Only the main thread may set a handler, and one that a calling program has set is left alone.
    is_main_thread = threading.current_thread() is threading.main_thread()
    may_set_handler = is_main_thread and previous_handler is signal.default_int_handler
    if may_set_handler:
        signal.signal(signal.SIGINT, on_first_ctrl_c)
    try:
        yield
    finally:
        if may_set_handler:
            signal.signal(signal.SIGINT, previous_handler)


@contextmanager
def _ending_deadlines_when_interrupted() -> Iterator[None]:
    """Inside the block, every deadline counts as passed once `interrupted` is set."""
    previous_check = Deadline.is_recalled
    Deadline.is_recalled = lambda: interrupted.is_set() or previous_check()
    try:
        yield
    finally:
        Deadline.is_recalled = previous_check
