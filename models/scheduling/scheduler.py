"""From amounts to a configuration, and from both to start times."""

from abc import ABC, abstractmethod
from dataclasses import replace
from operator import add

import numpy as np

from models.plant.configuration import Configuration, Sequence
from models.plant.operations import Lengths, Operations
from models.plant.shop import Vector
from models.scheduling.network import Selection


class Scheduler(ABC):
    """Wherever a configuration is None, the best one for the amounts is meant."""

    # Whether its sequences list products, or operations.
    lists_products = True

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
        return Configuration(np.arange(len(amounts)), self.operations.choices(amounts))

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """A small change that may allow better amounts."""
        return self.best(amounts)

    def adopted(self, amounts: Vector, other: Configuration, lists_products: bool) -> Configuration:
        """As near as can be to a configuration of the same products and machines, run in any way."""
        sequence, count = other.sequence, len(amounts)
        if not lists_products:
            sequence = np.array([*dict.fromkeys([*(sequence % count).tolist(), *range(count)])])
        return Configuration(sequence, self.operations.choices(amounts))

    def fitted(self, configuration: Configuration | None, amounts: Vector) -> Configuration:
        """With the choices that these amounts make."""
        if not configuration:
            return self.best(amounts)
        choices = self.operations.choices(amounts)
        return replace(configuration, choices=choices) if choices else configuration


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
            order = self.in_order(configuration.sequence)
            if configuration.choices:
                is_made = configuration.choices.is_made.tolist()
                order = [operation for operation in order if is_made[operation % len(is_made)]]
            self._last = configuration.key, Selection(order, self.operations.shape, configuration.units)
        return self._last[1]

    def start_times(self, amounts: Vector, configuration: Configuration | None = None) -> Vector:
        selection, lengths = self._network(amounts, configuration)
        ends, (on_machine, of_product) = np.array(selection.ends(lengths)[0]), selection.before
        starts = np.maximum(ends[on_machine], (ends + lengths.delays)[of_product])
        return starts[:-1].reshape(self.operations.shape)

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        selection, lengths = self._network(amounts, configuration)
        ends = selection.ends(lengths)[0]
        return max(map(add, ends, lengths.delays) if self.operations.has_delays else ends)

    def _network(self, amounts: Vector, configuration: Configuration | None) -> tuple[Selection, Lengths]:
        lengths = self.operations.lengths(self.operations.values(amounts))
        return self.selection(self.fitted(configuration, amounts)), lengths

    def _pretended(self, amounts: Vector) -> Vector:
        """Amounts to find a configuration for, so that it leaves room for some lots to grow or to begin."""
        shop, random, per_unit = self.operations.shop, self.random, self.operations.per_unit.sum(axis=0)
        lengths = self.operations.durations(amounts).sum(axis=0)
        pretended = amounts * np.exp(random.normal(0, random.choice([0.0, 0.05, 0.2]), len(amounts)))
        if lengths.any():
            moved = random.choice(len(amounts), random.integers(0, 4))
            sizes = random.choice(lengths[lengths > 0], len(moved)) * random.uniform(0.2, 1.2, len(moved))
            pretended[moved] = sizes / np.maximum(per_unit[moved], 1e-300)
        if self.operations.blocks > 1:
            pretended = np.where(pretended > 0, np.maximum(pretended, shop.column("min_lot")), 0)
            if amounts.any() and random.random() < 0.4:
                pretended[random.choice(np.flatnonzero(amounts))] = 0
        return np.clip(pretended, shop.minimums, shop.maximums)
