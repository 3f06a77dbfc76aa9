"""What may hold a plan back: its critical path, and the limits in which nothing more fits."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from goalprog.project import Change, Project
from goalprog.whatif.changes import SATURDAY, can_add_saturday
from models.plan import Operation, Plan
from models.plant.shop import Vector
from models.shop_types import ShopType

RELIEF = 10.0
MOST_MACHINES, MOST_LIMITS, MOST_DEMANDS = 2, 3, 2


@dataclass(frozen=True)
class Tightness:
    # For the deadline, each of the shop's limits, and each product's demand.
    time: bool
    limits: list[bool]
    demands: list[bool]


def critical_shares(plan: Plan) -> dict[str, float]:
    """Each machine's share of the work on the chain of operations that ends last. The largest comes first."""
    before: dict[Operation, list[Operation]] = {lot: [] for lot in plan.schedule}
    lasts: dict[object, Operation] = {}
    for lot in sorted(plan.schedule, key=lambda lot: (lot.start, lot.end)):
        before[lot] = [lasts[key] for key in ((lot.machine, lot.unit), lot.product) if key in lasts]
        lasts[lot.machine, lot.unit] = lasts[lot.product] = lot
    work: dict[str, float] = defaultdict(float)
    step = max(plan.schedule, key=lambda lot: lot.end, default=None)
    while step:
        work[step.machine] += step.end - step.start
        # One that did not follow its machine's last lot at once has waited for its own.
        tight = [it for it in before[step] if abs(step.start - it.end) <= 1e-7 * plan.makespan]
        step = next(iter(tight or [it for it in before[step] if it.product == step.product]), None)
    return {machine: work[machine] / sum(work.values()) for machine in sorted(work, key=lambda it: -work[it])}


def tightness(run: ShopType, plan: Plan, within: float) -> Tightness:
    """With steps, a limit binds when no step of a product that is wanted fits into what is left."""
    shop, amounts, steps = run.shop, plan.amounts, run.steps
    is_full = amounts + steps * (1 - 1e-9) > shop.maximums * (1 - 1e-9)
    is_wanted = (shop.incomes > 0) & ~is_full

    def binds(used: float, limit: float, per_unit: Vector) -> bool:
        needs = (per_unit * steps)[is_wanted & (per_unit > 0)]
        return bool(limit - used < max(1e-7 * abs(limit), needs.min() if len(needs) else 0) + 1e-12)

    totals = run.operations.totals(amounts)
    return Tightness(
        binds(plan.makespan, within, shop.times.max(axis=0)),
        [
            bool(np.isfinite(it[1])) and binds(*it)
            for it in zip(totals, shop.available, shop.usage, strict=True)
        ],
        (is_full & (shop.incomes > 0)).tolist(),
    )


def reliefs(project: Project, plan: Plan) -> list[Change]:
    """The same share more of each, so that their worths compare. `plan` is the richest in time."""
    assert project.targets
    shop, count = project.shop, len(project.shop.machines)
    tight, totals = (
        tightness(project.run, plan, project.targets.makespan),
        project.run.operations.totals(plan.amounts),
    )
    # One that is nearly used up may be what keeps a whole lot out.
    shares = np.divide(totals, shop.available, out=np.zeros(len(totals)), where=shop.available > 0)
    limits = [i for i in np.argsort(-shares).tolist() if shares[i] and (tight.limits[i] or shares[i] > 0.95)]
    earned = np.where(tight.demands, shop.incomes * plan.amounts, 0)
    inputs = [
        ("makespan-target", ""),
        *(("speed", machine) for machine in [*critical_shares(plan)][:MOST_MACHINES]),
        *(("time" if i < count else "use", shop.limits[i].name) for i in limits[:MOST_LIMITS]),
        *(("max", shop.names[j]) for j in np.argsort(-earned)[:MOST_DEMANDS] if earned[j] > 0),
    ]
    return [Change(kind, name, "%", RELIEF) for kind, name in inputs]


def suggestions(project: Project, plan: Plan) -> list[Change]:
    """The what-ifs that this plan invites."""
    shop, busiest = project.shop, next(iter(critical_shares(plan)), "")
    found = [it for it in reliefs(project, plan) if it.kind != "max"][:5]
    if busiest and project.shop_type != "job-common":
        found.append(Change("machines", busiest, "+", 1.0))
    if can_add_saturday(project.units):
        found.append(SATURDAY)
    best = shop.names[int((shop.incomes * plan.amounts).argmax())]
    return [*found, Change(project.draft.income_key.kind, best, "%", -RELIEF)]
