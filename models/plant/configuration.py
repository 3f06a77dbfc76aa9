"""The discrete choices of a plan. A plan is amounts plus a configuration."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from models.plant.shop import Indices, Mask


class Choices(NamedTuple):
    """The yes-or-no choices for each lot. A lot that costs nothing to start always counts as made."""

    is_made: Mask
    fills_a_batch: Mask


@dataclass(frozen=True, eq=False)
class Configuration:
    """Which lots are made, in what order, and on which machines.

    The best amounts for one configuration are a linear program, and any mix of two of its plans is a plan.
    """

    # The numbers of the lots in the order in which they run. Where each machine has an order of its own, the
    # numbers of the operations instead.
    sequence: Indices
    # None where the plant has no such choices, or where they are still open.
    choices: Choices | None = None
    # For each operation, which of its station's machines it runs on, from 0. None without stations.
    units: Indices | None = None
    # Given if the sequence lists operations: a row for each, with its lot and its station. By these another
    # version of the plant, whose operations may have other numbers, can take the sequence over.
    visits: Indices | None = None
    # Given for a detailed plant, whose lots another version knows by these names. There the sequence lists
    # only the operations that are run, and `visits` has the station that each one takes.
    lot_names: tuple[str, ...] | None = None

    @property
    def lists_lots(self) -> bool:
        """Whether the sequence lists lots, and not operations."""
        return self.visits is None

    @cached_property
    def key(self) -> bytes:
        """Bytes that are equal for equal configurations of one plant."""
        stations = self.visits if self.lot_names else None
        parts = [self.sequence, *(self.choices or ()), self.units, stations]
        return b"|".join(part.tobytes() for part in parts if part is not None)
