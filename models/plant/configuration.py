"""The discrete choices of a plan. A plan is amounts plus a configuration."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# The numbers of the products, or of the operations, in the order in which they run.
Sequence = NDArray[np.intp]


class Choices(NamedTuple):
    """For each product. One whose lot costs nothing to start always counts as made."""

    is_made: NDArray[np.bool_]
    fills_a_batch: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Configuration:
    """The best amounts for one are a linear program, and any mix of two of its plans is a plan."""

    sequence: Sequence
    # None where the shop has none, or where they are still open.
    choices: Choices | None = None
    # For each operation, which of its station's machines it runs on, from 0. None without stations.
    units: NDArray[np.intp] | None = None

    @cached_property
    def key(self) -> bytes:
        parts = self.sequence, *(self.choices or ()), self.units
        return b"|".join(part.tobytes() for part in parts if part is not None)
