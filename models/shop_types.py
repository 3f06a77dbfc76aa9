"""The shop types, by the names that users give them, each put together from its parts."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo

from models.bounds.common_job import CommonDisjunctions
from models.bounds.disjunctive import Disjunctions
from models.bounds.interfaces import Bounds
from models.bounds.permutation_flow import PermutationFlow
from models.bounds.two_machine_flow import TwoMachineFlow
from models.detailed.plant import DetailedPlant
from models.errors import InputError, listed
from models.formulations.flow_shop import flow_shop_model
from models.formulations.job_shop import job_shop_model
from models.formulations.open_shop import open_shop_model
from models.plant.lots import lots_of
from models.plant.routes import routes_of
from models.plant.shop import Shop, Vector
from models.plant.workload import Workload
from models.replay import plant_of
from models.scheduling.gonzalez_sahni import GonzalezSahni
from models.scheduling.johnson import Johnson
from models.scheduling.one_machine import OneMachine
from models.scheduling.operation_lists import OperationLists
from models.scheduling.permutations import Permutations
from models.scheduling.scheduler import Scheduler

# Builds a shop type's whole model, given the workload and a horizon.
Formulation = Callable[[Workload, float], pyo.ConcreteModel]
SHOP_TYPES: dict[str, Formulation] = {
    "flow": flow_shop_model,
    "open": open_shop_model,
    "job": job_shop_model,
    "job-common": flow_shop_model,
}


class Parts(NamedTuple):
    """What the search of a plant with one lot of each product is put together from."""

    formulation: Formulation
    scheduler: Scheduler
    bounds: Bounds


@dataclass(frozen=True, eq=False)
class ShopType:
    """A shop as it is run."""

    name: str
    whole_units: bool
    # What each amount is a multiple of, or 0 where it is divisible.
    steps: Vector
    shop: Shop
    # For the random choices of its searches.
    random: np.random.Generator
    # A shop that `is_detailed` has this, and any other has `parts`.
    detailed: DetailedPlant | None = None
    parts: Parts | None = None

    @property
    def _parts(self) -> Parts:
        assert self.parts is not None, "A detailed plant has searches and models of its own."
        return self.parts

    @property
    def formulation(self) -> Formulation:
        """What builds its whole model."""
        return self._parts.formulation

    @property
    def scheduler(self) -> Scheduler:
        """What times and arranges its lots."""
        return self._parts.scheduler

    @property
    def bounds(self) -> Bounds:
        """What bounds its makespan."""
        return self._parts.bounds

    @property
    def workload(self) -> Workload:
        """The lots and their operations."""
        return self.scheduler.workload

    @property
    def keeps_one_sequence(self) -> bool:
        """Whether all machines must take the lots in one order."""
        return self.detailed.keeps_one_sequence if self.detailed else self.formulation is flow_shop_model

    def within(self, makespan: float) -> "ShopType":
        """Return `Shop.within` that makespan, run in the same way."""
        seed = int(self.random.integers(2**32))
        return run_as(self.shop.within(makespan), self.name, self.whole_units, seed)

    def divisible(self) -> "ShopType":
        """Return the same shop without steps or whole units. No plan of this one beats all of its plans."""
        no_steps = np.zeros(len(self.steps))
        parts = self._parts._replace(bounds=_bounds_for(self.name, self.scheduler, no_steps))
        return replace(self, steps=no_steps, parts=parts)


def follows_routes(name: str) -> bool:
    """Return whether a shop type reads the table's routes."""
    return name.startswith("job")


def run_as(shop: Shop, name: str, whole_units: bool = False, seed: int = 0) -> ShopType:
    """Return the shop, run as the named type. `seed` is for the random choices of its searches."""
    if name not in SHOP_TYPES:
        raise InputError(f"goalprog cannot plan a {name!r} shop. Choose {' or '.join(SHOP_TYPES)}.")
    stations = [machine.name for machine in shop.machines if machine.count > 1]
    if stations and name == "job-common":
        raise InputError(
            f"{listed(stations, 5)} must have one machine for a job shop with one sequence. "
            "Plan it as a job shop (--shop job), where each machine has a sequence of its own."
        )
    random = np.random.default_rng(seed)
    if shop.is_detailed:
        plant = plant_of(shop, name, whole_units)
        return ShopType(name, whole_units, plant.steps, shop, random, detailed=plant)

    routes = routes_of(shop) if follows_routes(name) else None
    workload = Workload(shop, lots_of(shop, routes), is_open=name == "open")
    steps = np.where(shop.column("step") > 0, shop.column("step"), 1.0 if whole_units else 0.0)
    # At a station lots may overtake one another, so such a flow shop is a job shop in column order.
    kind = "job" if name == "flow" and stations else name
    scheduler = _scheduler_for(kind, workload, random)
    parts = Parts(SHOP_TYPES[kind], scheduler, _bounds_for(name, scheduler, steps))
    return ShopType(name, whole_units, steps, shop, random, parts=parts)


def _scheduler_for(kind: str, workload: Workload, random: np.random.Generator) -> Scheduler:
    if not workload.has_delays and not workload.has_stations:
        if workload.station_count <= 1:
            return OneMachine(workload, random)
        if workload.station_count == 2 and kind == "open":
            return GonzalezSahni(workload, random)
        # With set-up times, a lot's side of Johnson's sequence would depend on its amount.
        if workload.station_count == 2 and kind == "flow" and not workload.setups.any():
            return Johnson(workload, random)
    if kind in ("job", "open"):
        return OperationLists(workload, random)
    return Permutations(workload, random)


def _bounds_for(name: str, scheduler: Scheduler, steps: Vector) -> Bounds:
    if isinstance(scheduler, Johnson):
        return TwoMachineFlow(scheduler)
    if isinstance(scheduler, OperationLists):
        return Disjunctions(scheduler)
    if isinstance(scheduler, Permutations):
        return CommonDisjunctions(scheduler) if name == "job-common" else PermutationFlow(scheduler, steps)
    return Bounds(scheduler.workload)
