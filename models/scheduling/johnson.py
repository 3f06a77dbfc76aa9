"""Johnson's algorithm (1954): the shortest schedule of a two-machine flow shop.

`durations` has a row for each machine and a column for each lot.
"""

import numpy as np

from models.plant.configuration import Configuration, Sequence
from models.plant.shop import Vector
from models.scheduling.scheduler import Scheduler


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


class Johnson(Scheduler):
    def start_times(self, amounts: Vector, configuration: Configuration | None = None) -> Vector:
        return flow_start_times(self.operations.durations(amounts), self.best(amounts).sequence)

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        first, second = self.operations.durations(amounts)[:, (configuration or self.best(amounts)).sequence]
        return float(((first - second).cumsum() + second).max() + second.sum())

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        first, second = self.operations.per_unit
        return Configuration(
            johnson_sequence(self.operations.durations(amounts), second - first),
            self.operations.choices(amounts),
        )

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Pretend that a few lots have the size of one of their side's small lots, and sort again."""
        pretended, random, per_unit = amounts.copy(), self.random, self.operations.per_unit
        for short, long, durations in zip(
            per_unit, per_unit[::-1], self.operations.durations(amounts), strict=True
        ):
            members = np.flatnonzero((short > 0) & (short < long))
            made = np.sort(durations[members][durations[members] > 0])
            if len(made):
                moved = random.choice(members, random.integers(0, 2 + len(members) // 10))
                places = np.minimum(random.geometric(0.2, len(moved)), len(made)) - 1
                pretended[moved] = made[places] * random.uniform(0.5, 1.5, len(moved)) / short[moved]
        return self.best(pretended)
