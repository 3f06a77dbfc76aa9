"""These records pass between the server and its workers: which frontier is wanted, and how far it has got."""

import math
import pickle
from dataclasses import dataclass
from functools import lru_cache

from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.horizon import horizon_for
from goalprog.project import Project
from models.plant.shop import Shop
from models.shop_types import ShopType, run_as

# The shop's fingerprint, the shop type, whether amounts are whole, and the horizon.
FrontierKey = tuple[str, str, bool, float]

# The server has many more frontiers in use than one worker has.
UNPACKED_FRONTIERS_IN_SERVER = 48


@dataclass(frozen=True)
class FrontierRequest:
    """Holds all that a frontier depends on."""

    shop: Shop
    shop_type: str
    whole_units: bool
    # The makespan up to which the frontier is drawn.
    horizon: float = math.inf

    @classmethod
    def of(cls, project: Project, last_horizon: float = math.inf) -> "FrontierRequest":
        """Return the request for a project's frontier. `last_horizon` is the one that its user now sees."""
        horizon = horizon_for(project.shop, project.solvable.targets, last_horizon)
        return cls(project.shop, project.shop_type, project.whole_units, horizon)

    @property
    def run(self) -> ShopType:
        """Return the shop as it is run, which is what the searches take."""
        return run_as(self.shop, self.shop_type, self.whole_units)

    @property
    def key(self) -> FrontierKey:
        """Return a key that is the same for any user whose shop has the same content."""
        return self.shop.fingerprint, self.shop_type, self.whole_units, self.horizon


@dataclass(frozen=True, eq=False)
class Progress:
    """Holds a frontier as far as it has been searched.

    It stays pickled, since it travels to a worker with every change of target.
    """

    # The pickled pair of the request and the snapshot.
    packed: bytes
    # The pickled findings of the search, to which plans can be added after the search has ended.
    findings: bytes
    seconds_left: float
    finished: bool
    # The arrival number up to which it has taken in the plant's pool.
    seen: int = 0
    # The message of the error that ended the search, if one did.
    failure: str = ""

    @property
    def request(self) -> FrontierRequest:
        """Return the request that this frontier answers."""
        request, _ = _unpack(self.packed)
        return request

    @property
    def snapshot(self) -> Snapshot:
        """Return the frontier at this moment of its search."""
        _, snapshot = _unpack(self.packed)
        return snapshot

    @property
    def is_proven(self) -> bool:
        """Return whether the frontier is proven optimal from end to end."""
        return self.snapshot.frontier.status == "optimal"

    def looks_like(self, other: "Progress | None") -> bool:
        """Return whether a page would show the same for both."""
        if other is None:
            return False
        return (
            self.packed == other.packed and self.finished == other.finished and self.failure == other.failure
        )


@lru_cache(maxsize=UNPACKED_FRONTIERS_IN_SERVER)
def _unpack(packed: bytes) -> tuple[FrontierRequest, Snapshot]:
    return pickle.loads(packed)
