"""What the compiled searches have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Self

import numpy as np

from models.kernels.kernel import Record, record_type
from models.plant.configuration import Configuration
from models.plant.shop import Limit, Product, Shop, Vector
from models.plant.workload import Workload

# Roughly, on one core. All searches count their work so that it comes to this.
WORK_PER_SECOND = 1.5e8


class KernelRun(ABC):
    """One run of a search. It prepares the arrays that its kernels work on, and reads the result from them.

    `loading.run` runs it, without the interpreter lock, until `state["work"]` is used up or another thread
    sets `state["is_stopped"]`.
    """

    # The kernel that does the search. It takes `arrays` and `state`.
    main: ClassVar[Callable[..., None]]
    # A named tuple of arrays, or of further such tuples.
    arrays: Any
    state: Record

    @classmethod
    @abstractmethod
    def example(cls) -> Self:
        """Return a tiny run, from which the compiler learns the types of the arrays."""


class CompiledSearch(KernelRun):
    """A search of a plant that has one lot of each product."""

    @property
    @abstractmethod
    def has_plan(self) -> bool:
        """Whether the run has found a plan."""

    @property
    @abstractmethod
    def amounts(self) -> Vector:
        """The amounts of its best plan."""

    @property
    @abstractmethod
    def configuration(self) -> Configuration:
        """The configuration of its best plan."""


def new_state(seed: int, floats: str = "", integers: str = "") -> Record:
    """Return the record in which a run keeps its numbers: these, and the three that every run has."""
    state = np.zeros(1, record_type(floats, f"dice work is_stopped {integers}"))[0]
    state["dice"] = np.random.default_rng(seed).integers(1, 2**62)
    return state


def example_workload() -> Workload:
    """Return one lot on one machine."""
    return Workload(Shop((Product("Part", 1.0, (1.0,)),), (Limit("Machine"),)))
