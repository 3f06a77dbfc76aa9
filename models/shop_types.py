"""The shop types, by the names that users give them, each put together from its parts."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyomo.core as pyo

from models.bounds.common_job import CommonDisjunctions
from models.bounds.disjunctive import Disjunctions
from models.bounds.interfaces import Bounds, Branching, Rows
from models.bounds.longest_paths import LongestPaths
from models.bounds.permutation_flow import PermutationFlow
from models.bounds.two_machine_flow import TwoMachineFlow
from models.errors import InputError
from models.formulations.flow_shop import flow_shop_model
from models.formulations.job_shop import job_shop_model
from models.formulations.open_shop import open_shop_model
from models.plant.operations import Operations
from models.plant.routes import routes_of
from models.plant.shop import Shop
from models.scheduling.gonzalez_sahni import GonzalezSahni
from models.scheduling.johnson import Johnson
from models.scheduling.operation_lists import OperationLists
from models.scheduling.permutations import Permutations
from models.scheduling.scheduler import OneMachine, Scheduler

# Each type's whole model, given the operations and a horizon.
SHOP_TYPES: dict[str, Callable[[Operations, float], pyo.ConcreteModel]] = {
    "flow": flow_shop_model,
    "open": open_shop_model,
    "job": job_shop_model,
    "job-common": flow_shop_model,
}


@dataclass(frozen=True)
class Tuning:
    """How hard the shop is for a search."""

    # Whether it is short enough to run to rounding error.
    is_small: bool
    # The larger the shop, the less a tree can prove, and the more steps go to trying configurations.
    guess_share: float = 0.0
    # How often one bound is worth tightening.
    cut_rounds: float = math.inf
    # Whether the scheduler's best is proven best. If not, amounts are a plan only with their configuration.
    is_exact: bool = False
    # Whether one linear program holds every plan.
    is_linear: bool = False


@dataclass(frozen=True)
class ShopType:
    """A shop as it is run."""

    name: str
    whole_units: bool
    keeps_one_sequence: bool
    scheduler: Scheduler
    rows: Rows
    bounds: Bounds
    branching: Branching
    tuning: Tuning

    @property
    def operations(self) -> Operations:
        return self.scheduler.operations

    @property
    def shop(self) -> Shop:
        return self.operations.shop

    def within(self, makespan: float) -> "ShopType":
        """The same way of running `Shop.within`."""
        seed = int(self.scheduler.random.integers(2**32))
        return run_as(self.shop.within(makespan), self.name, self.whole_units, seed)


def follows_routes(name: str) -> bool:
    return name.startswith("job")


def run_as(shop: Shop, name: str, whole_units: bool = False, seed: int = 0) -> ShopType:
    if name not in SHOP_TYPES:
        raise InputError(f"goalprog cannot plan a {name!r} shop. Choose {' or '.join(SHOP_TYPES)}.")
    # In a flow shop a lot keeps its place in the line even where it has no time.
    line = [[*range(len(shop.machines))]] * len(shop.products) if name == "flow" else None
    operations = Operations(shop, routes_of(shop) if follows_routes(name) else line, is_open=name == "open")
    is_common = SHOP_TYPES[name] is flow_shop_model
    return ShopType(name, whole_units, is_common, *_parts(name, operations, np.random.default_rng(seed)))


def _parts(
    name: str, operations: Operations, random: np.random.Generator
) -> tuple[Scheduler, Rows, Bounds, Branching, Tuning]:
    machines, products = operations.shape
    if machines == 1 or (name, machines) == ("open", 2):
        scheduler = OneMachine(operations, random) if machines == 1 else GonzalezSahni(operations, random)
        return (
            scheduler,
            Rows(),
            Bounds(operations),
            Branching(),
            Tuning(products <= 8, is_exact=True, is_linear=True),
        )
    if (name, machines) == ("flow", 2):
        sides = TwoMachineFlow(johnson := Johnson(operations, random))
        return (
            johnson,
            sides,
            sides,
            sides,
            Tuning(products <= 8, min(0.5, (products / 80) ** 2), is_exact=True),
        )
    if name in ("job", "open"):
        lists, pairs, size = (
            OperationLists(operations, random),
            Disjunctions(operations),
            sum(map(len, operations.lots)),
        )
        share = float(np.interp(size, [9, 12, 36, 70, 150], [0, 0.01, 0.05, 0.95, 1]))
        return lists, LongestPaths(lists), pairs, pairs, Tuning(size <= 12, share)
    permutations = Permutations(operations, random)
    cases = PermutationFlow(operations) if name == "flow" else CommonDisjunctions(operations)
    share = float(np.interp(products, [5, 8, 12, 25], [0, 0.1, 0.95, 1]))
    tuning = Tuning(products <= 5, share, max(2, min(30, 10_000 // (machines * products))))
    return permutations, LongestPaths(permutations), cases, cases, tuning
