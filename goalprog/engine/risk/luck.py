"""The multiples of their planned times that operations take, run after run.

An operation's luck depends only on its lot's name and its step. So every plan of a plant meets the same luck,
and a figure is the same whenever it is asked for.
"""

import hashlib
import math
from threading import Lock
from typing import Literal, NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from models.plant.shop import Vector

CACHE_BYTES = 64_000_000


class Luck(NamedTuple):
    """One set of runs. A search has a set of its own, so that its plan can be confirmed on fresh runs."""

    spread: float
    runs: int
    purpose: Literal["report", "search"] = "report"

    def multiples(self, lot: str, step: int) -> Vector:
        """Return the multiple of its time that one step of a lot takes in each run."""
        return _multiples(self, lot, step)


@cached(LRUCache(CACHE_BYTES, getsizeof=lambda multiples: multiples.nbytes), lock=Lock())
def _multiples(luck: Luck, lot: str, step: int) -> Vector:
    digest = hashlib.blake2b(repr((luck.purpose, lot, int(step))).encode(), digest_size=16).digest()
    normals = np.random.default_rng(int.from_bytes(digest, "big")).standard_normal(luck.runs)
    # These give a lognormal distribution whose mean is 1, and whose standard deviation is the spread.
    variance = math.log1p(luck.spread**2)
    multiples = np.exp(math.sqrt(variance) * normals - variance / 2)
    multiples.flags.writeable = False
    return multiples
