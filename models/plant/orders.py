"""The records of a plant's further tables: its orders, its routings and its changeovers."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

# In a changeover, this stands for any family or any machine.
ANY = "*"


@dataclass(frozen=True)
class Order:
    """One row of the order book. It is made whole, as one lot. Its moments are working times."""

    name: str
    product: str
    quantity: float
    # Infinite if it has no due date.
    due: float = math.inf
    release: float = 0.0
    # For each unit, in place of the product's price or income.
    price: float | None = None
    # An order that is not firm is a quote, which the plan takes or declines.
    is_firm: bool = True
    # For each unit of time that it is late. Without one, `due` is a promise.
    late_cost: float | None = None
    customer: str = ""
    # The date that `due` was worked out from, if any. It is only for showing.
    typed_due: str = field(default="", compare=False, repr=False)
    # The time on the clock from the plant's start to that date. Only waits that pass by the clock need it.
    due_by_clock: float = field(default=math.inf, repr=False)

    @property
    def is_promise(self) -> bool:
        """Whether it has a due date that comes before all goals."""
        return math.isfinite(self.due) and self.late_cost is None


class Mode(NamedTuple):
    """One way to do an operation: on any one machine of this station, with these times."""

    # The station's place among the shop's machines.
    station: int
    time_per_unit: float
    setup: float = 0.0
    # How long the lot rests afterwards. It occupies no machine meanwhile.
    wait: float = 0.0


# A product's steps in order, each with its alternatives. A step names a station at most once.
Routing = tuple[tuple[Mode, ...], ...]


class Changeover(NamedTuple):
    """The time to change a machine from one family to another. Each of the three names may be ANY."""

    from_family: str
    to_family: str
    time: float
    machine: str = ANY
