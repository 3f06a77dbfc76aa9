"""What runs in a worker process."""

import math
import pickle
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter

from cachetools import LRUCache

from goalprog.frontiers.anytime import FrontierSearch
from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.seeds import Seed, seed_of, seeds_along
from goalprog.frontiers.snapshot import Snapshot, snapshot_of
from goalprog.goals.compromise import Compromise, Rule, find_compromise
from goalprog.goals.horizon import horizon_for
from goalprog.goals.participants import Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.replies import Reply, reply_with
from goalprog.goals.targets import Targets
from goalprog.project import Project
from goalprog.search.deadline import DEFAULT_TIME_LIMIT, Deadline
from goalprog.workshop.records import Entry, Option
from goalprog.workshop.shortlist import candidates
from models.plant.shop import Shop
from models.shop_types import ShopType, run_as

Key = tuple[str, str, bool, float]

_searches: LRUCache[Key, FrontierSearch] = LRUCache(maxsize=6)
_unpacked = lru_cache(maxsize=4)(pickle.loads)
# The server has many more frontiers in use than one worker has.
_contents = lru_cache(maxsize=48)(pickle.loads)
SECONDS_TO_ADOPT = 3.0


@dataclass(frozen=True)
class FrontierRequest:
    """All that a frontier depends on."""

    shop: Shop
    shop_type: str
    whole_units: bool
    horizon: float = math.inf

    @classmethod
    def of(cls, project: Project, last_horizon: float = math.inf) -> "FrontierRequest":
        horizon = horizon_for(project.shop, project.solvable.targets, last_horizon)
        return cls(project.shop, project.shop_type, project.whole_units, horizon)

    @property
    def run(self) -> ShopType:
        return run_as(self.shop, self.shop_type, self.whole_units)

    @property
    def key(self) -> Key:
        return self.shop.fingerprint, self.shop_type, self.whole_units, self.horizon


@dataclass(frozen=True, eq=False)
class Progress:
    """A frontier so far. It stays packed, since it travels to a worker with every change of target."""

    packed: bytes
    findings: bytes
    seconds_left: float
    finished: bool
    # How far it has taken in the plant's pool.
    seen: int = 0
    failure: str = ""

    @property
    def request(self) -> FrontierRequest:
        return _contents(self.packed)[0]

    @property
    def snapshot(self) -> Snapshot:
        return _contents(self.packed)[1]

    def looks_like(self, other: "Progress | None") -> bool:
        """On a page."""
        looks = attrgetter("packed", "finished", "failure")
        return other is not None and looks(self) == looks(other)


def search_frontier(
    request: FrontierRequest, seconds: float, time_limit: float, resume: bool, seeds: Sequence[Seed] = ()
) -> tuple[Progress, list[Seed]]:
    """Work for about `seconds`. With `resume`, go on from this process's last call, if it is still held."""
    search, run = _searches.pop(request.key, None) if resume else None, request.run
    search = search or FrontierSearch(run, time_limit, request.horizon)
    adopting = Deadline(2 * seconds if resume else 0.6 * seconds)
    pause = Deadline(seconds)
    search.findings.adopt(run, seeds, adopting)
    began, used = time.monotonic(), time.process_time()
    search.advance(pause.remaining)
    if resume and run.tuning.is_small:
        # Its proof is within reach, and is not to be lost because other work had the processor.
        search.seconds_left += max(0.0, time.monotonic() - began - (time.process_time() - used))
    if resume and not search.finished:
        _searches[request.key] = search
    snapshot = search.snapshot()
    packed, findings = pickle.dumps((request, snapshot)), pickle.dumps(search.findings)
    return Progress(packed, findings, search.seconds_left, search.finished), seeds_along(
        run, snapshot.segments
    )


def adopt(progress: Progress, seeds: Sequence[Seed]) -> tuple[Progress, list[Seed]] | None:
    """For a frontier whose search has ended. None if they add nothing to it."""
    request, findings = _unpacked(progress.packed)[0], pickle.loads(progress.findings)
    if not findings.adopt(run := request.run, seeds, Deadline(SECONDS_TO_ADOPT)):
        return None
    snapshot = snapshot_of(run, findings)
    grown = replace(progress, packed=pickle.dumps((request, snapshot)), findings=pickle.dumps(findings))
    return grown, seeds_along(run, snapshot.segments)


def reply_to(
    about: bytes | FrontierRequest,
    targets: Targets,
    seeds: Sequence[Seed],
    before: Reply | None,
    patience: float,
    time_limit: float,
) -> Reply:
    """`about` is a packed frontier, if there is one."""
    request, snapshot = _unpacked(about) if isinstance(about, bytes) else (about, None)
    return reply_with(request.run, targets, snapshot, seeds, before, patience, time_limit)


def compromise_for(
    packed: bytes, people: Sequence[Participant], rule: Rule, patience: float
) -> tuple[Compromise, Seed]:
    request, snapshot = _unpacked(packed)
    plan = find_compromise(run := request.run, people, rule, DEFAULT_TIME_LIMIT, snapshot, patience)
    return plan, seed_of(run, Candidate(plan.makespan, plan.income, plan.amounts, plan._configuration))


def options_for(
    packed: bytes, entries: Sequence[Entry], rule: Rule, shown: ProvenPlan | None
) -> list[Option]:
    request, snapshot = _unpacked(packed)
    return candidates(request.run, snapshot, entries, rule, DEFAULT_TIME_LIMIT, shown)
