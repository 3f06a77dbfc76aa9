"""What runs in a worker process."""

import math
import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from cachetools import LRUCache

from goalprog.api import DEFAULT_TIME_LIMIT
from goalprog.frontiers.anytime import FrontierSearch
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer, closest_plan
from goalprog.goals.compromise import Compromise, Rule, find_compromise
from goalprog.goals.horizon import horizon_for
from goalprog.goals.participants import Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.reach import Reach, reach_of
from goalprog.goals.targets import Targets
from goalprog.project import Project
from goalprog.search.deadline import Deadline
from goalprog.workshop.records import Entry, Option
from goalprog.workshop.shortlist import PATIENCE, candidates
from models.plant.shop import Shop
from models.shop_types import ShopType, run_as

Key = tuple[str, str, bool, float]

_searches: LRUCache[Key, FrontierSearch] = LRUCache(maxsize=6)
_unpacked = lru_cache(maxsize=4)(pickle.loads)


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
    seconds_left: float
    finished: bool
    failure: str = ""

    @cached_property
    def snapshot(self) -> Snapshot:
        return pickle.loads(self.packed)[1]


@dataclass(frozen=True)
class Reply:
    answer: Answer
    reach: Reach

    @property
    def is_proven(self) -> bool:
        return self.answer.status == "optimal" and self.reach.is_proven


def search_frontier(request: FrontierRequest, seconds: float, time_limit: float, resume: bool) -> Progress:
    """Work for about `seconds`. With `resume`, go on from this process's last call, if it is still held."""
    search = _searches.pop(request.key, None) if resume else None
    search = search or FrontierSearch(request.run, time_limit, request.horizon)
    search.advance(seconds)
    if resume and not search.finished:
        _searches[request.key] = search
    return Progress(pickle.dumps((request, search.snapshot())), search.seconds_left, search.finished)


def reply_to(packed: bytes, targets: Targets, patience: float, time_limit: float) -> Reply:
    request, snapshot = _unpacked(packed)
    shop_type, wanted_by = request.run, Deadline(patience)
    answer = closest_plan(shop_type, targets, time_limit, snapshot, 0.7 * patience)
    return Reply(answer, reach_of(shop_type, targets, snapshot, answer, wanted_by))


def compromise_for(packed: bytes, people: Sequence[Participant], rule: Rule) -> Compromise:
    request, snapshot = _unpacked(packed)
    shop_type = request.run
    return find_compromise(shop_type, people, rule, DEFAULT_TIME_LIMIT, snapshot, PATIENCE)


def options_for(
    packed: bytes, entries: Sequence[Entry], rule: Rule, shown: ProvenPlan | None
) -> list[Option]:
    request, snapshot = _unpacked(packed)
    return candidates(request.run, snapshot, entries, rule, DEFAULT_TIME_LIMIT, shown)
