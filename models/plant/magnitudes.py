"""How large amounts, income and makespan run in the plans that a question is about.

The solver measures everything in these units. So cents or millions, seconds or days give the same plan,
and a limit that those plans come nowhere near, such as a max of 999999999, plays no part.
"""

import math
from dataclasses import dataclass

import numpy as np

from models.plant.operations import Operations
from models.plant.shop import Shop, Vector


@dataclass(frozen=True)
class Magnitudes:
    amounts: Vector
    income: float
    makespan: float

    def of_values(self, operations: Operations) -> Vector:
        return np.concatenate(([self.amounts, np.ones(len(self.amounts))] * 2)[: operations.blocks])


def magnitudes_of(shop: Shop, within: float = math.inf, turnover: float = math.inf) -> Magnitudes:
    """Of the plans with at most about this makespan, in which no lot earns or costs over `turnover`."""
    within = max(within, _forced_length(shop))
    wanted = wanted_amounts(shop, within, turnover)
    per_unit = np.abs(np.vstack([shop.incomes, shop.times.max(axis=0), shop.usage[len(shop.machines) :]]))
    totals = (per_unit * wanted).max(axis=1)
    per_lot = np.array([shop.lot_costs, (shop.setups + shop.waits).max(axis=0)])[:, wanted > 0]
    # No lot is started that alone would take or cost far more than the plans in question.
    totals[:2] = np.maximum(totals[:2], np.minimum(per_lot.max(axis=1, initial=0), (turnover, within)))
    if not totals[1] and math.isfinite(within):
        totals[1] = within
    # A product that no plan wants is sized so that it drowns none of the others.
    harmless = _quotients(totals[totals > 0], per_unit[totals > 0]).min(axis=0, initial=np.inf)
    amounts = np.where(wanted > 0, wanted, np.where(np.isfinite(harmless), harmless, 1.0))
    income, makespan = np.where(totals > 0, totals, (per_unit * amounts).max(axis=1))[:2].tolist()
    return Magnitudes(amounts, income or 1.0, makespan or 1.0)


def most_amounts(shop: Shop, within: float = math.inf) -> Vector:
    """No plan within this makespan makes more. Infinite where no single limit says how much."""
    takes, gives, room = _as_upper_limits(shop)
    amounts = np.minimum(shop.maximums, _quotients(np.array([within]), shop.times.max(axis=0)[None])[0])
    # Later passes reach products that are limited only through a by-product or a mix rule.
    for _ in range(3 if gives.any() else 1):
        supply = room + (gives * np.where(gives > 0, amounts, 0)).sum(axis=1)
        amounts = np.minimum(amounts, _quotients(np.maximum(supply, 0), takes).min(axis=0, initial=np.inf))
    return np.maximum(amounts, shop.minimums)


def wanted_amounts(shop: Shop, within: float = math.inf, turnover: float = math.inf) -> Vector:
    """Roughly the most of each product in an efficient plan within this makespan."""
    takes, gives, room = _as_upper_limits(shop)
    most = np.minimum(
        most_amounts(shop, within), _quotients(np.array([turnover]), np.abs(shop.incomes)[None])[0]
    )
    if not np.isfinite(most).all():
        hinted = _quotients(np.abs(room[room != 0]), (takes + gives)[room != 0]).min(axis=0, initial=np.inf)
        known = np.concatenate([most, hinted])
        known = known[np.isfinite(known) & (known > 0)]
        guessed = np.where(np.isfinite(hinted), hinted, np.median(known) if len(known) else 1.0)
    else:
        guessed = most
    # A product that earns nothing is made only as far as it must be, however loose its limits are.
    amounts = np.where(shop.incomes > 0, np.where(np.isfinite(most), most, guessed), 0)
    for _ in range(3 if gives.any() else 0):
        needed = _quotients(np.maximum(takes @ np.maximum(amounts, shop.minimums) - room, 0), gives)
        needed = np.where(np.isfinite(needed), needed, 0).max(axis=0)
        amounts = np.maximum(amounts, np.minimum(needed, most))
    amounts = np.maximum(amounts, shop.minimums)
    return np.maximum(amounts, shop.column("min_lot") * (shop.minimums > 0))


def time_to_reach(shop: Shop, per_unit: Vector, total: float) -> float:
    """Roughly the makespan at which a total over the amounts gets there, or stops growing."""
    most = most_amounts(shop)
    adding = np.flatnonzero(per_unit > 0)
    adding = adding[np.argsort(shop.times.sum(axis=0)[adding] / per_unit[adding], kind="stable")]
    amounts, left = shop.minimums.copy(), total - float(per_unit @ shop.minimums)
    for j in adding.tolist():
        if left > 0:
            more = min(most[j] - amounts[j], left / per_unit[j])
            amounts[j] += more
            left = 0 if amounts[j] < most[j] else left - more * per_unit[j]
    return length_of(shop, amounts)


def shortest_lot(shop: Shop) -> float:
    """The smallest makespan at which a limit begins to tell. Infinite if none ever does."""
    takes, gives, room = _as_upper_limits(shop)
    wanted, per_unit = wanted_amounts(shop), shop.times.sum(axis=0)
    to_limits = _quotients(np.abs(room - (takes - gives) @ shop.minimums), takes + gives)
    amounts = np.vstack([shop.minimums, wanted, np.where(to_limits < wanted, to_limits, 0)])
    # A lot that takes no time counts as the time in which the others would earn as much.
    rate = (shop.incomes[per_unit > 0] / per_unit[per_unit > 0]).max(initial=0)
    lengths = amounts * np.where(per_unit > 0, per_unit, shop.incomes / rate if rate else 0)
    lengths += (shop.setups + shop.waits).sum(axis=0) * (amounts > 0)
    return float(lengths[lengths > 0].min(initial=np.inf))


def _forced_length(shop: Shop) -> float:
    """Roughly the least makespan that firm orders and required totals allow."""
    takes, gives, room = _as_upper_limits(shop)
    needed = _quotients(np.maximum((takes - gives) @ shop.minimums - room, 0), gives)
    lengths = np.where(np.isfinite(needed), needed, 0) * shop.times.max(axis=0)
    quickest = np.where(needed <= shop.maximums, np.where(gives > 0, lengths, np.inf), np.inf).min(axis=1)
    shared = np.where(np.isfinite(quickest), quickest, lengths.max(axis=1))
    return max(length_of(shop, shop.minimums), float(shared.max(initial=0)))


def length_of(shop: Shop, amounts: Vector) -> float:
    """The busiest machine's work or the longest lot's. A schedule is seldom much longer."""
    operations, amounts = Operations(shop), np.minimum(amounts, 1e200)
    loads = operations.totals(amounts)[: len(shop.machines)] / shop.counts
    return float(max(operations.lot_lengths(amounts).max(), loads.max()))


def _as_upper_limits(shop: Shop) -> tuple[Vector, Vector, Vector]:
    """Every limit as "takes - gives <= room". A required total is the same with both signs turned."""
    upper, lower = np.isfinite(shop.available), np.isfinite(shop.required)
    usage = np.vstack([shop.usage[upper], -shop.usage[lower]])
    room = np.concatenate([shop.available[upper], -shop.required[lower]])
    return np.maximum(usage, 0), np.maximum(-usage, 0), room


def _quotients(totals: Vector, per_unit: Vector) -> Vector:
    """How many units make up each row's total. Infinite where a unit adds nothing."""
    return np.divide(totals[:, None], per_unit, out=np.full(per_unit.shape, np.inf), where=per_unit > 0)
