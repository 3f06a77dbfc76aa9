"""What every scheduler answers: a good configuration for given amounts, and the makespan of both."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.plant.workload import Workload
from models.scheduling.network import Network

# When amounts are disturbed, each is multiplied by a lognormal factor with one of these spreads.
AMOUNT_SPREADS = (0.0, 0.05, 0.2)
# Up to this many lots are also given a new length: between these shares of that of a lot that is made.
MOST_LOTS_RESIZED = 3
NEW_LENGTH_SHARES = (0.2, 1.2)
CHANCE_OF_DROPPING_A_LOT = 0.4


class Scheduler(ABC):
    """Finds configurations for one way of running a shop. A configuration of None means the best one."""

    def __init__(self, workload: Workload, random: np.random.Generator) -> None:
        self.workload = workload
        self.random = random

    @abstractmethod
    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        """Return the length of the schedule. Within one configuration it is convex in the amounts."""

    @abstractmethod
    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        """Return the best configuration that is quickly found, and no worse than `start`."""

    @abstractmethod
    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Return a slightly different configuration, which may allow better amounts."""

    @abstractmethod
    def kept(self, configuration: Configuration) -> Configuration | None:
        """Return what a plan must remember of its configuration to be scheduled again."""

    def first_guess(self, amounts: Vector) -> Configuration:
        """Return a configuration by a simple rule, at once however large the shop is."""
        return self.best(amounts)

    def to_run(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Return the configuration from which a plan's schedule is timed."""
        return self.fitted(configuration, amounts)

    def fitted(self, configuration: Configuration | None, amounts: Vector) -> Configuration:
        """Return the configuration with the choices that these amounts make."""
        if configuration is None:
            return self.best(amounts)
        choices = self.workload.layout.choices(amounts)
        if choices is None:
            return configuration
        return replace(configuration, choices=choices)

    def adopted(self, amounts: Vector, foreign: Configuration) -> Configuration:
        """Return the nearest thing to a configuration from another version of the plant, run in any way."""
        sequence = foreign.sequence
        if foreign.visits is not None:
            lots_as_they_start = foreign.visits[sequence, 0].tolist()
            sequence = np.array(list(dict.fromkeys([*lots_as_they_start, *range(len(amounts))])))
        return Configuration(sequence, self.workload.layout.choices(amounts))


class RuleScheduler(Scheduler):
    """For shops in which a quick rule gives the shortest schedule. Amounts alone are then a plan."""

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        """Return the lots in the table's order, which suits shops whose makespan is the same in any."""
        return Configuration(np.arange(len(amounts)), self.workload.layout.choices(amounts))

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Return the best configuration, since no other allows better amounts."""
        return self.best(amounts)

    def kept(self, configuration: Configuration) -> None:
        """Return None, since the rule can be applied again."""
        return

    def to_run(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Return the rule's configuration for these very amounts."""
        return self.best(amounts)


class NetworkScheduler(Scheduler):
    """For shops without such a rule. Their makespan is the longest path through a network of operations."""

    # A search asks about one configuration many times in a row.
    _last_network: tuple[bytes, Network] | None = None

    def network(self, configuration: Configuration) -> Network:
        """Return the network of the lots that the configuration makes."""
        if self._last_network is None or self._last_network[0] != configuration.key:
            self._last_network = configuration.key, self._build_network(configuration)
        return self._last_network[1]

    def _build_network(self, configuration: Configuration) -> Network:
        workload = self.workload
        sequence = configuration.sequence
        if configuration.choices is not None:
            lots = sequence if configuration.lists_lots else workload.lot_of[sequence]
            sequence = sequence[configuration.choices.is_made[lots]]
        if configuration.lists_lots:
            return Network(workload, workload.operations_of(sequence.tolist()))
        return Network(workload, sequence.tolist(), configuration.units)

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        """Return the length of the longest path."""
        lengths = self.workload.lengths(self.workload.layout.values(amounts))
        return self.network(self.fitted(configuration, amounts)).makespan(lengths)

    def kept(self, configuration: Configuration) -> Configuration:
        """Return the configuration itself, which could not be found again."""
        return configuration

    def _disturbed(self, amounts: Vector) -> Vector:
        """Return amounts whose configuration will leave room for some lots to grow or to begin."""
        shop = self.workload.shop
        random = self.random
        disturbed = amounts * np.exp(random.normal(0, random.choice(AMOUNT_SPREADS), len(amounts)))

        work = self.workload.station_durations(amounts).sum(axis=0)
        if work.any():
            resized = random.choice(len(amounts), random.integers(0, MOST_LOTS_RESIZED + 1))
            new_work = random.choice(work[work > 0], len(resized))
            new_work *= random.uniform(*NEW_LENGTH_SHARES, len(resized))
            per_unit = self.workload.lot_times.per_unit[resized]
            disturbed[resized] = np.divide(new_work, per_unit, out=new_work, where=per_unit > 0)

        if self.workload.layout.has_choices:
            disturbed = np.where(disturbed > 0, np.maximum(disturbed, shop.min_lots), 0)
            if amounts.any() and random.random() < CHANCE_OF_DROPPING_A_LOT:
                disturbed[random.choice(np.flatnonzero(amounts))] = 0
        return np.clip(disturbed, shop.minimums, shop.maximums)
