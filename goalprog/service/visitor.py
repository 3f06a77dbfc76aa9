"""Track what one open page shows, so that work for it goes on while it looks and stops when it moves on."""

import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from cachetools import LRUCache

from goalprog.engine.goals.replies import Reply
from goalprog.engine.goals.targets import Targets
from goalprog.service.answers import is_final, question_key
from goalprog.service.background import Background
from goalprog.service.frontiers import LEASE_SECONDS
from goalprog.service.plan_pool import MOST_SHARING_ROUNDS
from goalprog.service.progress import FrontierRequest, Progress
from goalprog.service.workers import Pool, Result, Stale
from models.errors import GoalprogError

if TYPE_CHECKING:
    from goalprog.service.planner import Planner

# How long a slider move waits for a proof before it shows the best plan so far.
SLIDER_PATIENCE = 0.04
# How long the search that follows in the background lasts, while the frontier is still being refined.
PATIENCE_WHILE_REFINING = 1.5
# A slider that is still moving should not start a thorough solve at each step.
SETTLING_SECONDS = 0.3
# How often a page that is waiting for something renews its lease.
LEASE_RENEWAL_SECONDS = 1
# A frontier is drawn again when it has been refined for this many times as long as the one that is shown.
REDRAW_FACTOR = 2
MOST_STUDIES_KEPT = 24


@dataclass(eq=False)
class _Question:
    """Holds one pair of targets that the page shows an answer to, and the state of that answer's proof."""

    progress: Progress
    targets: Targets
    shown_reply: Reply | None = None
    proof_thread: threading.Thread | None = None
    # The patience of the last proof that was started, so that one which fails is not started again.
    proof_patience: float = 0.0
    # Whether the page has been given the outcome of its proof, if it has one.
    is_settled: bool = True

    @property
    def is_proof_running(self) -> bool:
        """Return whether a proof has been started and has not ended."""
        return self.proof_thread is not None and self.proof_thread.is_alive()

    @property
    def has_unshown_proof(self) -> bool:
        """Return whether a proof has ended since the page was last given a reply."""
        return not self.is_settled and self.proof_thread is not None and not self.proof_thread.is_alive()


class Visitor:
    """Asks the planner on behalf of one page, and remembers the frontiers and questions that it shows.

    Asking for others drops whatever is being done for those.

    Several threads use a visitor: the page's runs, which may overlap, and its proofs. It has no lock, so
    `_requests`, `_shown_frontiers` and `_questions` must be replaced whole, and never changed in place.
    """

    def __init__(self, planner: "Planner") -> None:
        self._planner = planner
        self.background = Background()
        self._requests: Sequence[FrontierRequest] = ()
        self._shown_frontiers: list[Progress] = []
        self._questions: dict[Hashable, _Question] = {}
        self._lease_renewed_at = time.monotonic()
        self._study_results: LRUCache[Hashable, Any] = LRUCache(MOST_STUDIES_KEPT)
        # It rises each time the page asks for frontiers, which makes the work of an earlier turn stale.
        self._turn = 0

    # Frontiers

    def knows(self, requests: Sequence[FrontierRequest]) -> bool:
        """Return whether all these frontiers are cached, so that asking for them takes no time."""
        return all(self._planner.frontiers.known(request) for request in requests)

    def frontiers(self, requests: Sequence[FrontierRequest]) -> list[Progress]:
        """Return each frontier as far as it is known, and have them refined while the page looks.

        Raise Stale if the page asks for other frontiers in the meantime.
        """
        frontier_keys = [request.key for request in requests]
        self._questions = {
            key: question
            for key, question in self._questions.items()
            if question.progress.request.key in frontier_keys
        }
        self._requests = requests
        self._shown_frontiers = []
        self._turn += 1
        self._renew_lease()

        def is_stale() -> bool:
            return frontier_keys != [request.key for request in self._requests]

        frontiers = [self._planner.frontiers.get(request, is_stale) for request in requests]
        if is_stale():
            raise Stale
        self._shown_frontiers = frontiers
        return frontiers

    @property
    def shown_frontier(self) -> Progress | None:
        """Return the first of the frontiers that the page shows, or None."""
        return next(iter(self._shown_frontiers), None)

    def _share_refined(self, progress: Progress) -> float:
        if progress.finished:
            return 1.0
        share_left = progress.seconds_left / self._planner.time_limit
        return min(1.0, max(0.0, 1 - share_left))

    # Answers

    def reply(self, progress: Progress, targets: Targets, proves: bool = True) -> Reply:
        """Return the closest plan at once, never worse than any that is known.

        With `proves`, the search goes on in the background, and `has_news` tells when there is more to show.
        """
        return self.replies([(progress, targets)], proves)[0]

    def replies(self, asked: Sequence[tuple[Progress, Targets]], proves: bool = True) -> list[Reply]:
        """Return a reply for each of several versions of a plant that are shown side by side.

        Each takes in what the others have found.
        """
        questions: dict[Hashable, _Question] = {}
        keys = []
        for progress, targets in asked:
            key = question_key(progress.request, targets)
            questions[key] = self._questions.get(key) or _Question(progress, targets)
            keys.append(key)
        self._questions = questions

        for _ in range(MOST_SHARING_ROUNDS):
            replies = [
                self._quick_reply(questions[key], progress, proves)
                for key, (progress, _targets) in zip(keys, asked, strict=True)
            ]
            if len(asked) <= 1 or not self._has_answer_behind_pool():
                break
        return replies

    def _quick_reply(self, question: _Question, progress: Progress, proves: bool) -> Reply:
        """Return a reply after a brief search, and start its proof if one is wanted and due."""
        # This is read before the search, since a proof that ends during it may not be in the reply.
        is_proving = question.is_proof_running
        question.progress = progress
        reply = self._solve(self._planner.quick, question, SLIDER_PATIENCE)
        question.shown_reply = reply

        patience = self._proof_patience(progress)
        cached = self._planner.answers.known(progress.request, question.targets)
        has_had_less_patience = (
            cached is not None and max(cached.patience, question.proof_patience) < patience
        )
        if proves and has_had_less_patience and not is_final(progress.request, reply) and not is_proving:
            self._start_proof(question, patience)
            is_proving = True
        question.is_settled = not is_proving
        return reply

    def _proof_patience(self, progress: Progress) -> float:
        """Return the seconds that a background search should get against this frontier."""
        if progress.finished:
            return self._planner.time_limit
        # Against an unfinished frontier a full proof would be outdated before it was done.
        return min(PATIENCE_WHILE_REFINING, self._planner.time_limit)

    def _start_proof(self, question: _Question, patience: float) -> None:
        question.proof_thread = threading.Thread(target=self._prove, args=(question, patience), daemon=True)
        question.proof_patience = patience
        question.proof_thread.start()

    def _prove(self, question: _Question, patience: float) -> None:
        """Search thoroughly, in a thread of its own. The outcome is left in the planner's answers."""
        time.sleep(SETTLING_SECONDS)
        # If this fails the quick plan stands, with its own proven gap.
        with suppress(Stale, GoalprogError):
            self._solve(self._planner.thorough, question, patience)

    def _solve(self, workers: Pool, question: _Question, patience: float) -> Reply:
        """Return a reply. Raise Stale if the page drops the question, or is closed during a proof."""
        is_proof = workers is self._planner.thorough

        def is_stale() -> bool:
            if is_proof and time.monotonic() > self._lease_renewed_at + LEASE_SECONDS:
                return True
            return question not in self._questions.values()

        progress = question.progress
        return self._planner.answers.get(
            progress.request, progress, question.targets, patience, workers, is_stale
        )

    def _has_answer_behind_pool(self) -> bool:
        """Return whether the pool has new plans that might improve one of the page's answers."""
        answers = self._planner.answers
        for question in self._questions.values():
            request = question.progress.request
            cached = answers.known(request, question.targets)
            if cached and answers.is_behind(request, cached):
                return True
        return False

    # Longer work

    def has_studied(self, key: Hashable) -> bool:
        """Return whether `study` has a result under this key, and so would not have to wait."""
        return key in self._study_results

    def study(self, key: Hashable, task: Callable[[], Result], is_quick: bool = False) -> Result:
        """Run the task in a worker and return its result, which is kept under `key` for the next call.

        Asking for frontiers in the meantime drops the work, and this raises Stale.
        """
        if key not in self._study_results:
            workers = self._planner.quick if is_quick else self._planner.studies
            is_stale = partial(self._has_moved_on, self._turn)
            self._study_results[key] = workers.run(task, self._planner.time_limit, is_stale)
        return self._study_results[key]

    # Keeping the page up to date

    @property
    def is_proving(self) -> bool:
        """Return whether the page has yet to be given the outcome of a proof."""
        return not all(question.is_settled for question in self._questions.values())

    @property
    def is_searching(self) -> bool:
        """Return whether the page shows an answer or a frontier whose search had not ended."""
        return self.is_proving or not all(progress.finished for progress in self._shown_frontiers)

    @property
    def may_improve(self) -> bool:
        """Return whether any search, here or on another page, could still change what is shown."""
        if self.is_searching:
            return True
        if not all(progress.is_proven for progress in self._shown_frontiers):
            return True
        replies = [question.shown_reply for question in self._questions.values()]
        return any(reply and not reply.is_proven for reply in replies)

    def has_news(self) -> bool:
        """Return whether asking again would give something better. Calling this keeps the work going."""
        if self.has_better_frontiers() or self.background.has_news:
            return True
        return any(
            question.has_unshown_proof or self._has_new_reply(question)
            for question in list(self._questions.values())
        )

    def has_better_frontiers(self) -> bool:
        """Return whether a frontier has improved enough to be drawn again. This keeps the work going."""
        self._renew_lease()
        # No frontiers are shown while the page waits for new ones, so the lengths can differ.
        return any(
            self._is_worth_drawing(self._planner.frontiers.known(request), shown)
            for request, shown in zip(self._requests, self._shown_frontiers, strict=False)
        )

    def start_over(self) -> None:
        """Forget the failed frontiers and the page's questions, so that they are worked out again."""
        for request in self._requests:
            progress = self._planner.frontiers.known(request)
            if progress and progress.failure:
                self._planner.frontiers.forget(request)
        self._questions = {}
        self.background.forget_failures()

    def _has_new_reply(self, question: _Question) -> bool:
        """Return whether the plans that are known by now give another reply than the one that is shown."""
        try:
            latest = self._solve(self._planner.quick, question, patience=0)
        except (Stale, GoalprogError):
            return False
        shown = question.shown_reply
        if shown is None:
            return True
        return (latest.answer, latest.reach) != (shown.answer, shown.reach)

    def _is_worth_drawing(self, latest: Progress | None, shown: Progress) -> bool:
        """Return whether the page should replace the frontier that it shows with the latest one."""
        if shown.looks_like(latest):
            return False
        if latest is None or latest.finished or shown.finished:
            return True
        # A page takes long to draw and most gains come early, so each update waits longer than the last.
        return self._share_refined(latest) > REDRAW_FACTOR * self._share_refined(shown)

    def _has_moved_on(self, turn: int) -> bool:
        """Return whether the page has asked for frontiers again since that turn."""
        # A page that waits for something is still looking at its frontiers.
        if time.monotonic() > self._lease_renewed_at + LEASE_RENEWAL_SECONDS:
            self._renew_lease()
        return self._turn != turn

    def _renew_lease(self) -> None:
        """Note that the page is still open, which keeps its refining and its proofs going."""
        self._lease_renewed_at = time.monotonic()
        self._planner.frontiers.watch(self, self._requests)
