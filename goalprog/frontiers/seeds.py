"""Plans on their way from one version of a plant to another, which has the same products and machines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goalprog.frontiers.bound_sets import Segment
from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.ends import candidate_in
from models.plan import broken_limit
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.shop_types import ShopType

# Of one frontier: at most this many seeds, and this many operations in all of them.
MOST_SEEDS, MOST_OPERATIONS = 400, 200_000
IsBetter = Callable[[Candidate, Candidate], bool]


@dataclass(frozen=True, eq=False)
class Seed:
    # With its income and makespan where it was found.
    plan: Candidate
    configuration: Configuration
    lists_products: bool
    # The other end of a segment, with fewer of some products.
    least: Vector | None = None

    @cached_property
    def key(self) -> int:
        parts = self.plan.amounts, self.least, self.configuration.sequence, self.configuration.units
        return hash(tuple(part.tobytes() for part in parts if part is not None))

    def __getstate__(self) -> dict[str, object]:
        """Each process hashes in its own way."""
        return {name: value for name, value in vars(self).items() if name != "key"}

    def configuration_in(self, run: ShopType) -> Configuration:
        return run.scheduler.adopted(self.plan.amounts, self.configuration, self.lists_products)


def seed_of(run: ShopType, plan: Candidate, least: Vector | None = None) -> Seed:
    guide = plan.amounts if least is None else plan.amounts + least
    return Seed(plan, plan.configuration or run.scheduler.best(guide), run.scheduler.lists_products, least)


def seeds_along(run: ShopType, segments: Sequence[Segment]) -> list[Seed]:
    most = max(8, min(MOST_SEEDS, MOST_OPERATIONS // run.operations.per_unit.size))
    kept = segments[::-1][:: 1 + len(segments) // most]
    return [seed_of(run, it.right, None if it.left is it.right else it.left.amounts) for it in kept]


def is_allowed(run: ShopType, amounts: Vector) -> bool:
    packs = np.divide(amounts, run.steps, out=np.zeros(len(amounts)), where=run.steps > 0)
    return bool(
        (np.abs(packs - packs.round()) <= 1e-13 * packs * (run.steps != 1)).all()
    ) and not broken_limit(run.shop, amounts)


def segments_in(run: ShopType, seed: Seed) -> list[Segment]:
    """What is left of it here."""
    ends = [it for it in (seed.least, seed.plan.amounts) if it is not None and is_allowed(run, it)]
    configuration = seed.configuration_in(run) if ends else None
    plans = [candidate_in(run, amounts, configuration) for amounts in ends]
    if ends[1:]:
        one, other = map(run.operations.choices, ends)
        if np.array_equal(one or (), other or ()) and not (run.steps * (ends[0] - ends[1])).any():
            return [Segment(*plans)]
    return [Segment(it, it) for it in plans]


class Seedbed:
    """Picks among seeds for one version of a plant, and schedules only those that might win."""

    def __init__(self, run: ShopType, seeds: Sequence[Seed]) -> None:
        self._run, self._seeds, shop = run, seeds, run.shop
        self._plans: dict[int, Candidate | None] = {}
        amounts = np.array([it.plan.amounts for it in seeds]).reshape(len(seeds), len(shop.products))
        incomes = amounts @ shop.incomes - (amounts > 0) @ shop.lot_costs
        loads = ((amounts @ shop.times.T + (amounts > 0) @ shop.setups.T) / shop.counts).max(axis=1)
        self._hopes = {
            k: Candidate(loads.item(k), incomes.item(k), amounts[k]) for k in np.argsort(-incomes).tolist()
        }

    def best(self, is_better: IsBetter, start: Candidate | None = None) -> Candidate | None:
        for k, hope in self._hopes.items():
            is_hopeful = not start or is_better(hope, start)
            if is_hopeful and (plan := self._plan(k)) and (not start or is_better(plan, start)):
                start = plan
        return start

    def lead(self, is_better: IsBetter) -> Configuration | None:
        """Of the seed that was best at home. It may not fit here, but its sequence is worth a try."""
        best = None
        for seed in self._seeds:
            best = seed if not best or is_better(seed.plan, best.plan) else best
        return best.configuration_in(self._run) if best else None

    def _plan(self, k: int) -> Candidate | None:
        if k not in self._plans:
            run, seed = self._run, self._seeds[k]
            amounts = seed.plan.amounts
            configuration = None if run.tuning.is_exact else seed.configuration_in(run)
            self._plans[k] = candidate_in(run, amounts, configuration) if is_allowed(run, amounts) else None
        return self._plans[k]
