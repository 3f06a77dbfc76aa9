"""Johnson's algorithm (1954): the shortest schedule of a two-machine flow shop."""

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Indices, Vector
from models.scheduling.scheduler import RuleScheduler

# A moved lot takes the size of its side's k-th smallest lot, where k is geometric with this chance.
CHANCE_OF_EACH_PLACE = 0.2


def johnson_sequence(durations: Vector, lean: Vector) -> Indices:
    """Return the lots that are quicker on the first machine by rising time there, then the rest.

    The rest go by falling time on the second machine. `durations` has a row for each of the two machines.
    `lean` is above 0 for a lot that takes longer on the second; it puts even an empty lot on its side.
    """
    first, second = durations
    side = -np.sign(lean)
    return np.lexsort((np.where(side <= 0, first, -second), side))


class Johnson(RuleScheduler):
    """Schedules a two-machine flow shop without set-up times, waits or batches."""

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        """Return the longest path by its closed formula, which a search needs many thousands of times.

        A path follows the first machine up to some lot, and the second machine from that lot on.
        """
        sequence = (configuration or self.best(amounts)).sequence
        first, second = self.workload.station_durations(amounts)[:, sequence]
        return float(((first - second).cumsum() + second).max() + second.sum())

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        """Return Johnson's sequence."""
        first, second = self.workload.station_times
        sequence = johnson_sequence(self.workload.station_durations(amounts), second - first)
        return Configuration(sequence, self.workload.layout.choices(amounts))

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Pretend that a few lots have the size of one of their side's small lots, and sort again."""
        random = self.random
        times = self.workload.station_times
        durations = self.workload.station_durations(amounts)
        pretended = amounts.copy()
        for quick, slow in ((0, 1), (1, 0)):
            side = np.flatnonzero((times[quick] > 0) & (times[quick] < times[slow]))
            sizes = np.sort(durations[quick, side])
            sizes = sizes[sizes > 0]
            if len(sizes) == 0:
                continue
            moved = random.choice(side, random.integers(0, 2 + len(side) // 10))
            places = np.minimum(random.geometric(CHANCE_OF_EACH_PLACE, len(moved)), len(sizes)) - 1
            pretended[moved] = sizes[places] * random.uniform(0.5, 1.5, len(moved)) / times[quick, moved]
        return self.best(pretended)
