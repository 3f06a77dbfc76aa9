"""Gonzalez and Sahni's algorithm (1976): the shortest schedule of a two-machine open shop.

`durations` has a row for each machine and a column for each lot.
"""

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.scheduling.johnson import flow_start_times
from models.scheduling.scheduler import Scheduler


def open_start_times(durations: Vector) -> Vector:
    # One lot runs against the stream. Having the longest short operation, it covers every wait of the rest.
    contrary = int(durations.min(axis=0).argmax())
    if durations[0, contrary] > durations[1, contrary]:
        return open_start_times(durations[::-1])[::-1]

    first, second = durations
    others = [lot for lot in np.argsort(first > second, kind="stable") if lot != contrary]
    stream = durations.copy()
    stream[0, contrary] = 0
    starts = flow_start_times(stream, np.array([contrary, *others]))
    starts[0, contrary] = max(stream[0].sum(), second[contrary])
    return starts


class GonzalezSahni(Scheduler):
    def start_times(self, amounts: Vector, configuration: Configuration | None = None) -> Vector:
        return open_start_times(self.operations.durations(amounts))

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        """The busier machine's work or the longest lot's, whichever takes longer."""
        durations = self.operations.durations(amounts)
        return float(max(durations.sum(axis=1).max(), durations.sum(axis=0).max()))
