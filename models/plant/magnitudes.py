"""How large amounts, income and makespan run in the plans that a question is about.

The solver measures everything in these units. So cents or millions, seconds or days give the same plan,
and a limit that those plans come nowhere near, such as a max of 999999999, plays no part.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from models.plant.shop import Shop, Vector

# A product may be limited only through a by-product or a mix rule. Chains of this length are followed.
BY_PRODUCT_PASSES = 3
# Stands in for an endless amount, where infinity times a time of 0 would not be a number.
ENDLESS_AMOUNT = 1e200


@dataclass(frozen=True)
class Magnitudes:
    """The usual size of each product's amount, of the income and of the makespan. All are above 0."""

    amounts: Vector
    income: float
    makespan: float


class _UpperLimits(NamedTuple):
    """Every limit as "(takes - gives) @ amounts <= room". A required total has both signs turned."""

    takes: Vector
    gives: Vector
    room: Vector


def magnitudes_of(shop: Shop, within: float = math.inf, turnover: float = math.inf) -> Magnitudes:
    """Return the sizes of the plans with about this makespan, in which no lot earns more than `turnover`."""
    within = max(within, _forced_length(shop))
    wanted = wanted_amounts(shop, within, turnover)

    # The rows are money, time, and then each resource. A row's size is the most that one lot adds to it.
    money, time = 0, 1
    per_unit = np.abs(np.vstack([shop.incomes, shop.longest_times, shop.usage[len(shop.machines) :]]))
    sizes = (per_unit * wanted).max(axis=1)
    # No lot is started that alone would take or cost far more than the plans in question.
    dearest_start = shop.lot_costs[wanted > 0].max(initial=0)
    longest_start = (shop.setups + shop.waits).max(axis=0, initial=0)[wanted > 0].max(initial=0)
    sizes[money] = max(sizes[money], min(dearest_start, turnover))
    sizes[time] = max(sizes[time], min(longest_start, within))
    if sizes[time] == 0 and math.isfinite(within):
        sizes[time] = within

    # A product that no plan wants is sized so that it drowns none of the others.
    harmless = _units_in(sizes[sizes > 0], per_unit[sizes > 0]).min(axis=0, initial=np.inf)
    amounts = np.where(wanted > 0, wanted, np.where(np.isfinite(harmless), harmless, 1.0))
    sizes = np.where(sizes > 0, sizes, (per_unit * amounts).max(axis=1))
    return Magnitudes(amounts, sizes.item(money) or 1.0, sizes.item(time) or 1.0)


def most_amounts(shop: Shop, within: float = math.inf) -> Vector:
    """Return amounts that no plan within this makespan passes. They are infinite where no limit says."""
    takes, gives, room = _upper_limits(shop)
    in_time = _units_in(np.array([within]), shop.longest_times[np.newaxis])[0]
    amounts = np.minimum(shop.maximums, in_time)
    for _ in range(BY_PRODUCT_PASSES if gives.any() else 1):
        supply = room + (gives * np.where(gives > 0, amounts, 0)).sum(axis=1)
        amounts = np.minimum(amounts, _units_in(np.maximum(supply, 0), takes).min(axis=0, initial=np.inf))
    return np.maximum(amounts, shop.minimums)


def wanted_amounts(shop: Shop, within: float = math.inf, turnover: float = math.inf) -> Vector:
    """Return roughly the most of each product in an efficient plan within this makespan."""
    limits = _upper_limits(shop)
    within_turnover = _units_in(np.array([turnover]), np.abs(shop.incomes)[np.newaxis])[0]
    most = np.minimum(most_amounts(shop, within), within_turnover)
    # A product that earns nothing is made only as far as it must be, however loose its limits are.
    amounts = np.where(shop.incomes > 0, _with_guesses_for_endless(most, limits), 0)
    if limits.gives.any():
        for _ in range(BY_PRODUCT_PASSES):
            lacking = np.maximum(limits.takes @ np.maximum(amounts, shop.minimums) - limits.room, 0)
            needed = _units_in(lacking, limits.gives)
            needed = np.where(np.isfinite(needed), needed, 0).max(axis=0)
            amounts = np.maximum(amounts, np.minimum(needed, most))
    amounts = np.maximum(amounts, shop.minimums)
    return np.maximum(amounts, shop.min_lots * (shop.minimums > 0))


def time_to_reach(shop: Shop, per_unit: Vector, total: float) -> float:
    """Return roughly the makespan at which a total over the amounts gets that far, or stops growing."""
    most = _most_amounts_in_any_time(shop)
    adding = np.flatnonzero(per_unit > 0)
    quickest_first = adding[np.argsort(shop.times.sum(axis=0)[adding] / per_unit[adding], kind="stable")]
    amounts = shop.minimums.copy()
    lacking = total - float(per_unit @ amounts)
    for product in quickest_first.tolist():
        if lacking <= 0:
            break
        more = min(most[product] - amounts[product], lacking / per_unit[product])
        amounts[product] += more
        if amounts[product] < most[product]:
            break
        lacking -= more * per_unit[product]
    return length_of(shop, amounts)


@lru_cache(maxsize=16)
def _most_amounts_in_any_time(shop: Shop) -> Vector:
    """Every move of a target asks for this. The result is shared, and must not be changed."""
    return most_amounts(shop)


def shortest_lot(shop: Shop) -> float:
    """Return the smallest makespan at which a limit begins to tell, or infinity if none ever does."""
    takes, gives, room = _upper_limits(shop)
    wanted = wanted_amounts(shop)
    to_each_limit = _units_in(np.abs(room - (takes - gives) @ shop.minimums), takes + gives)
    telling_amounts = np.vstack([shop.minimums, wanted, np.where(to_each_limit < wanted, to_each_limit, 0)])

    # A lot that takes no time counts as the time in which the others would earn as much.
    per_unit = shop.times.sum(axis=0)
    best_rate = (shop.incomes[per_unit > 0] / per_unit[per_unit > 0]).max(initial=0)
    if best_rate > 0:
        per_unit = np.where(per_unit > 0, per_unit, shop.incomes / best_rate)
    lengths = telling_amounts * per_unit + (shop.setups + shop.waits).sum(axis=0) * (telling_amounts > 0)
    return float(lengths[lengths > 0].min(initial=np.inf))


def length_of(shop: Shop, amounts: Vector) -> float:
    """Return the busiest machine's work or the longest lot's time. A schedule is seldom much longer."""
    amounts = np.minimum(amounts, ENDLESS_AMOUNT)
    loads = shop.totals(amounts)[: len(shop.machines)] / shop.counts

    # One batch passes every machine, and the rest of the lot adds only its time on the slowest.
    transfers = shop.column("transfer")
    first_batch = np.where(transfers > 0, np.minimum(amounts, transfers), amounts)
    lot_lengths = first_batch * shop.times.sum(axis=0) + (amounts - first_batch) * shop.longest_times
    lot_lengths += (shop.setups + shop.waits).sum(axis=0) * (amounts > 0)
    return float(max(lot_lengths.max(), loads.max(initial=0)))


def _with_guesses_for_endless(most: Vector, limits: _UpperLimits) -> Vector:
    """Give a product without an end the size of a limit that it touches, or else that of the others."""
    if np.isfinite(most).all():
        return most
    has_size = limits.room != 0
    touched = (limits.takes + limits.gives)[has_size]
    hinted = _units_in(np.abs(limits.room[has_size]), touched).min(axis=0, initial=np.inf)
    known = np.concatenate([most, hinted])
    known = known[np.isfinite(known) & (known > 0)]
    typical = np.median(known) if len(known) > 0 else 1.0
    return np.where(np.isfinite(most), most, np.where(np.isfinite(hinted), hinted, typical))


def _forced_length(shop: Shop) -> float:
    """Return roughly the least makespan that firm orders and required totals allow."""
    takes, gives, room = _upper_limits(shop)
    # For each limit and product, how much of that product alone would make up what the firm orders lack.
    needed = _units_in(np.maximum((takes - gives) @ shop.minimums - room, 0), gives)
    lengths = np.where(np.isfinite(needed), needed, 0) * shop.longest_times
    can_do_it_alone = (needed <= shop.maximums) & (gives > 0)
    quickest = np.where(can_do_it_alone, lengths, np.inf).min(axis=1)
    for_each_limit = np.where(np.isfinite(quickest), quickest, lengths.max(axis=1))
    return max(length_of(shop, shop.minimums), float(for_each_limit.max(initial=0)))


def _upper_limits(shop: Shop) -> _UpperLimits:
    has_upper = np.isfinite(shop.available)
    has_lower = np.isfinite(shop.required)
    usage = np.vstack([shop.usage[has_upper], -shop.usage[has_lower]])
    room = np.concatenate([shop.available[has_upper], -shop.required[has_lower]])
    return _UpperLimits(np.maximum(usage, 0), np.maximum(-usage, 0), room)


def _units_in(totals: Vector, per_unit: Vector) -> Vector:
    """Return how many units make up each row's total. It is infinite where a unit adds nothing."""
    endless = np.full(per_unit.shape, np.inf)
    return np.divide(totals[:, np.newaxis], per_unit, out=endless, where=per_unit > 0)
