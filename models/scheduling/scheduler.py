"""From amounts to a configuration, and from both to start times."""

from abc import ABC, abstractmethod

import numpy as np

from models.plant.configuration import Configuration, Sequence
from models.plant.operations import Operations
from models.plant.shop import Vector
from models.scheduling.network import Selection


class Scheduler(ABC):
    """Wherever a configuration is None, the best one for the amounts is meant."""

    def __init__(self, operations: Operations, random: np.random.Generator) -> None:
        self.operations, self.random = operations, random

    @abstractmethod
    def start_times(self, amounts: Vector, configuration: Configuration | None = None) -> Vector:
        """A row for each machine, a column for each product."""

    @abstractmethod
    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        """Within one configuration it is convex in the amounts."""

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        """The best that is quickly found, and no worse than `start`."""
        return Configuration(np.arange(len(amounts)))

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """A small change that may allow better amounts."""
        return self.best(amounts)


class OneMachine(Scheduler):
    def start_times(self, amounts: Vector, configuration: Configuration | None = None) -> Vector:
        durations = self.operations.durations(amounts)
        return durations.cumsum(axis=1) - durations

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        return float(self.operations.durations(amounts).sum())


class NetworkScheduler(Scheduler):
    """For shops without a quick algorithm for the best sequence. The makespan is a longest path."""

    _last: tuple[bytes, Selection] | None = None

    @abstractmethod
    def in_order(self, sequence: Sequence) -> list[int]:
        """The operations, so that each can start once those listed before it have."""

    def selection(self, configuration: Configuration) -> Selection:
        if not self._last or self._last[0] != configuration.key:
            self._last = (
                configuration.key,
                Selection(self.in_order(configuration.sequence), *self.operations.shape),
            )
        return self._last[1]

    def start_times(self, amounts: Vector, configuration: Configuration | None = None) -> Vector:
        selection = self.selection(configuration or self.best(amounts))
        ends = np.array(selection.ends(self.operations.lengths(amounts)))
        return np.maximum(*(ends[before] for before in selection.before))[:-1].reshape(self.operations.shape)

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        return max(self.selection(configuration or self.best(amounts)).ends(self.operations.lengths(amounts)))

    def _pretended(self, amounts: Vector) -> Vector:
        """Amounts to find a sequence for, so that it leaves room for some lots to grow or to begin."""
        shop, random, per_unit = self.operations.shop, self.random, self.operations.per_unit.sum(axis=0)
        lengths = self.operations.durations(amounts).sum(axis=0)
        pretended = amounts * np.exp(random.normal(0, random.choice([0.0, 0.05, 0.2]), len(amounts)))
        if lengths.any():
            moved = random.choice(len(amounts), random.integers(0, 4))
            sizes = random.choice(lengths[lengths > 0], len(moved)) * random.uniform(0.2, 1.2, len(moved))
            pretended[moved] = sizes / np.maximum(per_unit[moved], 1e-300)
        return np.clip(pretended, shop.minimums, shop.maximums)
