"""Johnson's algorithm (1954): the shortest schedule of a two-machine flow shop.

`durations` has a row for each machine and a column for each lot.
"""

import numpy as np

from models.plant.shop import Vector
from models.shop_type import Sequence


def johnson_sequence(durations: Vector, lean: Vector | None = None) -> Sequence:
    """Lots quicker on the first machine by rising time there, then the rest by falling second time.

    `lean` is the second time less the first. Given per unit, it puts even an empty lot on its side.
    """
    first, second = durations
    side = -np.sign(second - first if lean is None else lean)
    return np.lexsort((np.where(side <= 0, first, -second), side))


def flow_start_times(durations: Vector, sequence: Sequence) -> Vector:
    first, second = durations[:, sequence]
    leaves_first = np.cumsum(first)
    worked_on_second = np.cumsum(second) - second
    waited_on_second = np.maximum.accumulate(leaves_first - worked_on_second)
    starts = np.empty_like(durations)
    starts[0, sequence] = np.concatenate([[0.0], leaves_first[:-1]])
    starts[1, sequence] = worked_on_second + waited_on_second
    return starts


def flow_makespan(durations: Vector, sequence: Sequence) -> float:
    first, second = durations[:, sequence]
    return float(((first - second).cumsum() + second).max() + second.sum())
