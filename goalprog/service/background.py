"""Work that a page would like to show, but does not wait for."""

import logging
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic

from cachetools import LRUCache

from goalprog.service.workers import Result, Stale
from models.errors import GoalprogError, SolverError

MOST_OUTCOMES_KEPT = 24

# A job is given a function that says whether it is no longer wanted.
Job = Callable[[Callable[[], bool]], Result]


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    """What a job has returned, or the error that it has raised."""

    result: Result | None = None
    error: GoalprogError | None = None


@dataclass(eq=False)
class _Run:
    question: Hashable
    version: Hashable
    outcome: Outcome[Any] | None = None
    is_dropped: bool = False


class Background:
    """Runs one page's jobs, each in a thread of its own. A place on the page has one job at a time.

    Each drawing of the page asks for every `outcome` that it shows, and ends with `drop_unasked`.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        # The runs whose outcomes the page has not been given yet.
        self._runs: dict[str, _Run] = {}
        # The question and the outcome that each place shows.
        self._shown: dict[str, tuple[Hashable, Outcome[Any]]] = {}
        self._asked: set[str] = set()
        self._outcomes: LRUCache[Hashable, Outcome[Any]] = LRUCache(MOST_OUTCOMES_KEPT)

    def outcome(
        self, place: str, question: Hashable, job: Job[Result], version: Hashable = None
    ) -> Outcome[Result] | None:
        """Return the outcome for this question, or None while there is none. Start the job if need be.

        A new `version` has the job done again, and until then the place keeps the outcome that it has.
        """
        with self._lock:
            self._asked.add(place)
            run = self._runs.get(place)
            if run and (run.outcome or run.question != question):
                self._drop(place)
                if run.outcome:
                    self._outcomes[place, run.question, run.version] = run.outcome
                    self._shown[place] = run.question, run.outcome

            known = self._outcomes.get((place, question, version))
            if known:
                self._shown[place] = question, known
            elif place not in self._runs:
                run = self._runs[place] = _Run(question, version)
                threading.Thread(target=_work, args=(run, job), daemon=True).start()
            shown_question, shown = self._shown.get(place, (None, None))
            return shown if shown_question == question else None

    def drop_unasked(self) -> None:
        """Drop the jobs of the places that the page has not asked about since the last call."""
        with self._lock:
            for place in (self._runs.keys() | self._shown.keys()) - self._asked:
                self._drop(place)
                self._shown.pop(place, None)
            self._asked = set()

    def drop_all(self) -> None:
        """Drop every job, since the user has gone to a page that will not ask for them."""
        with self._lock:
            self._asked = set()
        self.drop_unasked()

    def drop_running(self) -> None:
        """Drop all jobs that are under way, to free their workers. They start anew if asked for."""
        with self._lock:
            for place in [place for place, run in self._runs.items() if not run.outcome]:
                self._drop(place)

    def forget_failures(self) -> None:
        """Have the jobs that failed done again when they are next asked for."""
        with self._lock:
            for key in [key for key, outcome in self._outcomes.items() if outcome.error]:
                del self._outcomes[key]
            self._shown = {}

    @property
    def is_busy(self) -> bool:
        """Return whether the page has yet to be given some outcome."""
        return bool(self._runs)

    @property
    def has_news(self) -> bool:
        """Return whether a job has ended since the page last asked about it."""
        with self._lock:
            return any(run.outcome for run in self._runs.values())

    def _drop(self, place: str) -> None:
        """The caller holds the lock."""
        run = self._runs.pop(place, None)
        if run:
            run.is_dropped = True


def _work(run: _Run, job: Job[Any]) -> None:
    try:
        run.outcome = Outcome(job(lambda: run.is_dropped))
    except GoalprogError as error:
        run.outcome = Outcome(error=error)
    except Stale:
        # Nobody reads this unless the job was called back by something other than its page.
        run.outcome = Outcome(error=SolverError("The work was interrupted."))
    except Exception:
        # Without an outcome the page would wait for good.
        logging.getLogger(__name__).exception("A background job failed.")
        run.outcome = Outcome(error=SolverError("The work ended in an error, which is in the server's log."))
