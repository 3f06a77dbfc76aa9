"""The discrete choices of a plan. A plan is amounts plus a configuration."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

# The numbers of the products, or of the operations, in the order in which they run.
Sequence = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Configuration:
    """The best amounts for one are a linear program, and any mix of two of its plans is a plan."""

    sequence: Sequence

    @cached_property
    def key(self) -> bytes:
        return self.sequence.tobytes()
