"""The functions here run in a worker process, so their arguments and results must be picklable."""

import pickle
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from cachetools import LRUCache

from goalprog.engine.frontiers.anytime import FrontierSearch
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.warm_starts import warm_start_of, warm_starts_along
from goalprog.engine.goals.compromise import Compromise, Rule, find_compromise
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.replies import Reply, reply_with
from goalprog.engine.goals.targets import Targets
from goalprog.engine.goals.wish_costs import WishStudy, study_wishes
from goalprog.engine.plan import Plan
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT, Deadline
from goalprog.engine.search.strategies import expects_proof
from goalprog.service.progress import FrontierKey, FrontierRequest, Progress
from goalprog.workshop.records import Entry, Option
from goalprog.workshop.shortlist import candidates
from models.kernels import loading

MOST_PAUSED_SEARCHES = 6
UNPACKED_FRONTIERS_IN_WORKER = 4

# How long a search may spend on adopting warm starts, as a multiple of the seconds that it is given.
# A page waits for the first sketch, while refining happens in the background.
ADOPTING_FACTOR_WHEN_SKETCHING = 0.6
ADOPTING_FACTOR_WHEN_REFINING = 2
# The same, in seconds, for a frontier whose search has ended.
SECONDS_TO_ADOPT = 3.0

_paused_searches: LRUCache[FrontierKey, FrontierSearch] = LRUCache(maxsize=MOST_PAUSED_SEARCHES)


@lru_cache(maxsize=UNPACKED_FRONTIERS_IN_WORKER)
def _unpack(packed: bytes) -> tuple[FrontierRequest, Snapshot]:
    return pickle.loads(packed)


def search_frontier(
    request: FrontierRequest,
    seconds: float,
    time_limit: float,
    resume: bool,
    warm_starts: Sequence[Segment] = (),
) -> tuple[Progress, list[Segment]]:
    """Search for about `seconds`, and return the frontier so far and the plans along it.

    With `resume`, go on from this process's last call for the request, if that search is still held, and hold
    it for the next call. `time_limit` is for the whole of a search that starts here.
    """
    search = _paused_searches.pop(request.key, None) if resume else None
    run = request.run
    if search is None:
        search = FrontierSearch(run, time_limit, request.horizon, will_adopt=bool(warm_starts) and not resume)

    adopting_factor = ADOPTING_FACTOR_WHEN_REFINING if resume else ADOPTING_FACTOR_WHEN_SKETCHING
    adopting_deadline = Deadline(adopting_factor * seconds)
    pause_deadline = Deadline(seconds)
    search.findings.adopt(run, warm_starts, adopting_deadline)

    wall_clock_start = time.monotonic()
    processor_start = time.process_time()
    search.advance(pause_deadline.remaining)
    if resume and expects_proof(run):
        # A small plant's proof is within reach, and is not to be lost because other work had the processor.
        wall_clock_seconds = time.monotonic() - wall_clock_start
        processor_seconds = time.process_time() - processor_start
        search.seconds_left += max(0.0, wall_clock_seconds - processor_seconds)
    if resume and run.detailed and loading.is_compiling():
        # The search has run as slow Python, and is to have its whole time once the machine code is there.
        search.seconds_left = max(search.seconds_left, time_limit)
    if resume and not search.finished:
        _paused_searches[request.key] = search

    snapshot = search.snapshot()
    progress = Progress(
        packed=pickle.dumps((request, snapshot)),
        findings=pickle.dumps(search.findings),
        seconds_left=search.seconds_left,
        finished=search.finished,
    )
    return progress, warm_starts_along(run, snapshot.segments)


def adopt_warm_starts(
    progress: Progress, warm_starts: Sequence[Segment]
) -> tuple[Progress, list[Segment]] | None:
    """Add plans to a frontier whose search has ended.

    Return the improved frontier and the plans along it, or None if the warm starts add nothing to it.
    """
    request, _ = _unpack(progress.packed)
    findings = pickle.loads(progress.findings)
    run = request.run
    has_improved = findings.adopt(run, warm_starts, Deadline(SECONDS_TO_ADOPT))
    if not has_improved:
        return None
    snapshot = findings.snapshot(run)
    improved = replace(progress, packed=pickle.dumps((request, snapshot)), findings=pickle.dumps(findings))
    return improved, warm_starts_along(run, snapshot.segments)


def reply_to(
    frontier_or_request: bytes | FrontierRequest,
    targets: Targets,
    warm_starts: Sequence[Segment],
    previous_reply: Reply | None,
    patience: float,
    time_limit: float,
) -> Reply:
    """Return the closest plan to the targets, which is no worse than the previous reply or any warm start.

    The first argument is a packed frontier if there is one, or else only the request for it.
    """
    snapshot = None
    if isinstance(frontier_or_request, bytes):
        request, snapshot = _unpack(frontier_or_request)
    else:
        request = frontier_or_request
    return reply_with(request.run, targets, snapshot, warm_starts, previous_reply, patience, time_limit)


def compromise_for(
    packed: bytes, people: Sequence[Participant], rule: Rule, patience: float
) -> tuple[Compromise, Segment]:
    """Return the people's compromise on a packed frontier, and the same plan as a warm start for the pool."""
    request, snapshot = _unpack(packed)
    run = request.run
    plan = find_compromise(run, people, rule, max(patience, DEFAULT_TIME_LIMIT), snapshot, patience)
    return plan, warm_start_of(run, plan.candidate)


def wish_study_for(packed: bytes, people: Sequence[Participant], plan: Plan, seconds: float) -> WishStudy:
    """Return what the people's wishes cost beside a plan of a packed frontier's plant, and which conflict."""
    request, snapshot = _unpack(packed)
    return study_wishes(request.run, people, plan, seconds, snapshot)


def options_for(
    packed: bytes, entries: Sequence[Entry], rule: Rule, shown: Plan | None, known: Sequence[Plan] = ()
) -> list[Option]:
    """Return the plans that a workshop can vote on, given the compromise that it has seen and later finds."""
    request, snapshot = _unpack(packed)
    return candidates(request.run, snapshot, entries, rule, DEFAULT_TIME_LIMIT, shown, known)
