"""A line of progress on a terminal, and a Ctrl-C that keeps what has been found."""

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from goalprog.figures import percent_at_most
from goalprog.search.deadline import Deadline
from goalprog.search.watching import watching
from goalprog.table.units import Units
from models.errors import SolverError

# Set by the first Ctrl-C. The command then prints what it has, and still exits as interrupted.
interrupted = threading.Event()


def show(line: str) -> None:
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:width]:{width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def searching(units: Units, subject: str = "Best so far") -> Iterator[None]:
    """The first Ctrl-C ends the search as its time limit would. A second one ends the command."""

    def stop(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, before)

    def report(income: float, makespan: float, gap: float) -> None:
        plan, doubt = units.outcome(income, makespan), percent_at_most(max(gap, 0))
        show(f"{subject}: {plan}, gap {doubt}. Ctrl-C takes it.")

    before, is_recalled = signal.getsignal(signal.SIGINT), Deadline.is_recalled
    is_ours = threading.current_thread() is threading.main_thread() and before is signal.default_int_handler
    if is_ours:
        signal.signal(signal.SIGINT, stop)
    Deadline.is_recalled = lambda: interrupted.is_set() or is_recalled()
    try:
        with watching(report):
            yield
    except SolverError:
        if interrupted.is_set():
            raise KeyboardInterrupt from None
        raise
    finally:
        show("")
        Deadline.is_recalled = is_recalled
        if is_ours:
            signal.signal(signal.SIGINT, before)
