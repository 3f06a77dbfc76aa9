"""What can be known of the kernels without importing numba."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from models.plant.configuration import Configuration
from models.plant.shop import Vector

# Roughly, on one core. All kernels count their work so that it comes to this.
WORK_PER_SECOND = 1.5e8
# Terms over a plan's values, each with the least that they should come to.
Totals = Sequence[tuple[Vector, float]]


class Room(NamedTuple):
    """For each product: its bounds, its smallest lot, its step, and how large its lot usually is."""

    lower: Vector
    upper: Vector
    least: Vector
    steps: Vector
    sizes: Vector


class Aim(NamedTuple):
    """The most income within the makespan, or else the least makespan that earns the income."""

    makespan: float
    income: float
    is_for_income: bool = True
    kept: Totals = ()


class Kernel(Protocol):
    """`run` lets go of the GIL. It ends once `state["work"]` is used up or `state["is_stopped"]` is set."""

    state: Any

    def run(self) -> None: ...

    @property
    def has_plan(self) -> bool: ...

    @property
    def amounts(self) -> Vector: ...

    @property
    def configuration(self) -> Configuration: ...
