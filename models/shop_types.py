"""The shop types, by the names that users give them, each put together from its parts."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyomo.core as pyo

from models.bounds.common_job import CommonDisjunctions, SkippingFlow
from models.bounds.disjunctive import Disjunctions
from models.bounds.interfaces import Bounds, Branching, Rows
from models.bounds.longest_paths import LongestPaths
from models.bounds.permutation_flow import PermutationFlow
from models.bounds.two_machine_flow import TwoMachineFlow
from models.errors import InputError, listed
from models.formulations.flow_shop import flow_shop_model
from models.formulations.job_shop import job_shop_model
from models.formulations.open_shop import open_shop_model
from models.plant.operations import Operations
from models.plant.routes import routes_of
from models.plant.shop import Shop, Vector
from models.scheduling.gonzalez_sahni import GonzalezSahni
from models.scheduling.johnson import Johnson
from models.scheduling.operation_lists import OperationLists
from models.scheduling.permutations import Permutations
from models.scheduling.scheduler import OneMachine, Scheduler

# A shop type's whole model, given the operations and a horizon.
Formulation = Callable[[Operations, float], pyo.ConcreteModel]
SHOP_TYPES: dict[str, Formulation] = {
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

    @property
    def is_large(self) -> bool:
        """Whether a tree is unlikely to close."""
        return self.guess_share >= 0.9


Parts = tuple[Scheduler, Rows, Bounds, Branching, Tuning]


@dataclass(frozen=True, eq=False)
class ShopType:
    """A shop as it is run."""

    name: str
    whole_units: bool
    # What each amount is a multiple of. 0 where it is divisible.
    steps: Vector
    formulation: Formulation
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

    @property
    def keeps_one_sequence(self) -> bool:
        return self.formulation is flow_shop_model

    def within(self, makespan: float) -> "ShopType":
        """The same way of running `Shop.within`."""
        seed = int(self.scheduler.random.integers(2**32))
        return run_as(self.shop.within(makespan), self.name, self.whole_units, seed)


def follows_routes(name: str) -> bool:
    return name.startswith("job")


def run_as(shop: Shop, name: str, whole_units: bool = False, seed: int = 0) -> ShopType:
    if name not in SHOP_TYPES:
        raise InputError(f"goalprog cannot plan a {name!r} shop. Choose {' or '.join(SHOP_TYPES)}.")
    stations = [machine.name for machine in shop.machines if machine.count > 1]
    if stations and name == "job-common":
        raise InputError(
            f"{listed(stations, 5)} must have one machine for a job shop with one sequence. "
            "Plan it as a job shop (--shop job), where each machine has a sequence of its own."
        )
    routes = (
        routes_of(shop) if follows_routes(name) else _line(shop) if name == "flow" and not stations else None
    )
    operations = Operations(shop, routes, is_open=name == "open")
    # At a station lots may overtake one another, so such a flow shop is a job shop in column order.
    kind = "job" if name == "flow" and stations else name
    parts = _parts(kind, operations, np.random.default_rng(seed))
    steps = np.where(shop.column("step") > 0, shop.column("step"), float(whole_units))
    return ShopType(name, whole_units, steps, SHOP_TYPES[kind], *parts)


def _line(shop: Shop) -> list[list[int]]:
    """A lot that moves whole and never waits keeps its place in the line even where it has no time."""
    line = [*range(len(shop.machines))]
    skips = shop.waits.any(axis=0) | (
        (shop.column("transfer") > 0) & (shop.column("transfer") < shop.maximums)
    )
    return [
        np.flatnonzero(visits).tolist() if it else line
        for it, visits in zip(skips, shop.visits.T, strict=True)
    ]


def _parts(name: str, operations: Operations, random: np.random.Generator) -> Parts:
    machines, products = operations.shape
    is_simple = not (operations.has_delays or operations.has_stations)
    if is_simple and (machines == 1 or (name, machines) == ("open", 2)):
        scheduler = OneMachine(operations, random) if machines == 1 else GonzalezSahni(operations, random)
        tuning = Tuning(products <= 8, is_exact=True, is_linear=operations.blocks == 1)
        return scheduler, Rows(), Bounds(operations), Branching(), tuning
    if is_simple and (name, machines) == ("flow", 2) and not operations.setups.any():
        sides = TwoMachineFlow(johnson := Johnson(operations, random))
        return (
            johnson,
            sides,
            sides,
            sides,
            Tuning(products <= 8, min(0.5, (products / 80) ** 2), is_exact=True),
        )
    cut_rounds = max(2, min(30, 10_000 // (machines * products)))
    if name in ("job", "open"):
        lists, pairs = OperationLists(operations, random), Disjunctions(operations)
        size = sum(map(len, operations.lots))
        share = float(np.interp(size, [9, 12, 36, 70, 150], [0, 0.01, 0.05, 0.95, 1]))
        return lists, LongestPaths(lists), pairs, pairs, Tuning(size <= 12, share, cut_rounds)
    is_unbroken = all(len(route) == machines for route in operations.routes)
    kind = CommonDisjunctions if name == "job-common" else PermutationFlow if is_unbroken else SkippingFlow
    permutations, cases = Permutations(operations, random), kind(operations)
    share = float(np.interp(products, [5, 8, 12, 25], [0, 0.1, 0.95, 1]))
    is_small = products <= (6 if machines <= 2 else 5)
    tuning = Tuning(is_small, share, cut_rounds)
    return permutations, LongestPaths(permutations), cases, cases, tuning
