"""A trial of an imported plant before it opens. What cannot be right leads back to the columns behind it.

It is plain arithmetic, so it needs no solver and can run in the app's own process. It says "no plan" or
"no highest income" only where that is certain. A conflict of several limits is left to the first solve.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from goalprog.figures import percent, plain
from goalprog.importing.description import Range
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import DUE, MAX, MIN, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from models.plant.magnitudes import most_amounts
from models.plant.shop import Mask, Vector
from models.tolerances import ROUNDING_ERROR

# Hours that are taken for minutes make a limit 60 times too small, and kilograms for grams make it 1,000
# times too large. These factors leave room for a limit that was not quite in balance with the demand.
FAR_TOO_SMALL = 30
FAR_TOO_LARGE = 300
# An order book may be overloaded, but hardly with this many times the work that fits before its last date.
FAR_TOO_LATE = 10
PLACES_NAMED = 3

_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
# Such as 9999 or 1000000, which people write for "no limit".
_STAND_IN = re.compile(r"9{4,}|10{6,}")
_QUANTITY = Key("quantity", "orders")
_OPERATION_TIME = Key("time", "operations")


class Finding(NamedTuple):
    """Something that cannot be right, and the columns of the draft that may have caused it."""

    text: str
    keys: tuple[Key, ...]
    # Whether a plan would be of no use, so that the import asks before it goes on.
    is_grave: bool = False


def findings_of(draft: Draft, units: Units) -> list[Finding]:
    """Return what the trial finds, the gravest first. A draft with faults cannot be tried."""
    if draft.faults or not draft.products:
        return []
    plant = _Plant(draft, units)
    return [finding for check in _CHECKS for finding in check(plant)]


def trial_warnings(findings: Sequence[Finding], origins: Mapping[Key, Sequence[Range]]) -> Iterator[str]:
    """Yield each finding with the places in the user's files that its columns came from."""
    for text, keys, _ in findings:
        places = dict.fromkeys(origin.place for key in keys for origin in origins.get(key, ()))
        named = [place[:1].lower() + place[1:] for place in places if place][:PLACES_NAMED]
        if named:
            yield f"{text} See {'; '.join(named)}."
        else:
            yield text


class _Plant:
    """The figures that several checks need. Arrays go by product, or by limit and then by product."""

    def __init__(self, draft: Draft, units: Units) -> None:
        self.draft = draft
        self.units = units
        self.shop = draft.undated_shop
        self.machine_count = len(self.shop.machines)
        self.firm_orders = self._ordered(with_quotes=False)
        self.all_orders = self._ordered(with_quotes=True)

    def _ordered(self, with_quotes: bool) -> Vector:
        amounts = np.zeros(len(self.shop.products))
        for order in self.shop.orders:
            if order.is_firm or with_quotes:
                amounts[self.shop.product_numbers[order.product]] += order.quantity
        return amounts

    @cached_property
    def least(self) -> Vector:
        """The amounts that every plan makes."""
        shop = self.shop
        return np.maximum(shop.minimums, shop.min_lots * (shop.minimums > 0)) + self.firm_orders

    @cached_property
    def most(self) -> Vector:
        """Amounts that no plan passes."""
        if self.shop.is_detailed:
            return self.shop.maximums + self.all_orders
        return most_amounts(self.shop)

    @cached_property
    def demand(self) -> Vector:
        """All that can be sold. It is infinite where a product has no real max."""
        maximums = [math.inf if _stands_for_none(maximum) else maximum for maximum in self.shop.maximums]
        return np.array(maximums) + self.all_orders

    @cached_property
    def certain_usage(self) -> Vector:
        """What one unit takes of each limit whichever alternatives it chooses."""
        usage = self.shop.usage.copy()
        for number, product in enumerate(self.shop.products):
            if product.routing:
                usage[: self.machine_count, number] = 0
                for mode, *alternatives in product.routing:
                    if not alternatives:
                        usage[mode.station, number] += mode.time_per_unit
        return usage

    def names(self, is_meant: Mask) -> str:
        """Return the first few of some products, for a message."""
        return few_of([self.shop.names[product] for product in np.flatnonzero(is_meant)])

    def label(self, limit: int) -> str:
        """Return the name of a machine or a resource."""
        name = self.shop.limits[limit].name
        if limit < self.machine_count:
            return machine_label(name)
        return name

    def total(self, limit: int, amount: float) -> str:
        """Return an amount of a limit, with its unit if it is time."""
        if limit < self.machine_count:
            return self.units.duration(amount)
        return plain(amount)

    def keys(self, limit: int, *sides: str) -> tuple[Key, ...]:
        """Return the columns with a limit's bounds on these sides, and then those with what a unit takes."""
        group: Group = "machines"
        per_unit: tuple[Key, ...] = (Key("time", of=limit), _OPERATION_TIME)
        if limit >= self.machine_count:
            group = "resources"
            per_unit = (Key("use", of=limit - self.machine_count),)
        return (*(Key(side, group) for side in sides), *per_unit)

    @property
    def money_keys(self) -> tuple[Key, ...]:
        """The columns that an income is worked out from."""
        return tuple(key for key in self.draft.columns if key.unit == "money")


def _stands_for_none(bound: float) -> bool:
    return math.isinf(bound) or bool(_STAND_IN.fullmatch(f"{bound:.0f}"))


def _total(per_unit: Vector, amounts: Vector) -> float:
    """Return the sum of the products. An endless amount of what takes nothing adds nothing."""
    is_used = per_unit != 0
    return float(per_unit[is_used] @ amounts[is_used])


def _exceeds(total: float, bound: float) -> bool:
    return total - bound > ROUNDING_ERROR * abs(total)


def _no_plan(plant: _Plant) -> Iterator[Finding]:
    """Find each limit that no plan can keep."""
    shop = plant.shop
    for limit, per_unit in enumerate(plant.certain_usage):
        name = plant.label(limit)
        least = _total(per_unit, np.where(per_unit < 0, plant.most, plant.least))
        if _exceeds(least, shop.available[limit]):
            yield Finding(
                f"There is no plan: what must be made needs {plant.total(limit, least)} of {name}, and "
                f"{plant.total(limit, shop.available[limit])} is available.",
                (*plant.keys(limit, "available"), MIN, _QUANTITY),
                is_grave=True,
            )
        # Set-ups, changeovers and slower alternatives could make up a machine's required time.
        if limit < plant.machine_count and (shop.is_detailed or shop.setups[limit].any()):
            continue
        most = _total(per_unit, np.where(per_unit > 0, plant.most, plant.least))
        if _exceeds(shop.required[limit], most):
            yield Finding(
                f"There is no plan: {plant.total(limit, shop.required[limit])} of {name} is required, and "
                f"the products can take at most {plant.total(limit, most)}.",
                (*plant.keys(limit, "required"), MAX),
                is_grave=True,
            )


def _no_bound(plant: _Plant) -> Iterator[Finding]:
    """Find the earners that neither a max nor any limit holds."""
    shop = plant.shop
    is_held_from_above = (shop.usage > 0) & np.isfinite(shop.available)[:, np.newaxis]
    is_held_from_below = (shop.usage < 0) & np.isfinite(shop.required)[:, np.newaxis]
    is_held = (is_held_from_above | is_held_from_below).any(axis=0) | np.isfinite(shop.maximums)
    is_endless = (shop.incomes > 0) & ~is_held
    takes_time = shop.longest_times > 0
    keys = (MAX, Key("available", "resources"), Key("available", "machines"), plant.draft.income_key)
    if (is_endless & ~takes_time).any():
        yield Finding(
            f"There is no highest income, since nothing limits how much of "
            f"{plant.names(is_endless & ~takes_time)} is made. A max or an amount available is missing.",
            keys,
            is_grave=True,
        )
    if (is_endless & takes_time).any():
        yield Finding(
            f"Only the makespan limits how much of {plant.names(is_endless & takes_time)} is made. If the "
            "files have a demand or a capacity for that, it was not read.",
            keys[:-1],
        )


def _no_income(plant: _Plant) -> Iterator[Finding]:
    """Find a plant in which nothing earns, or else the products that lose money."""
    if plant.draft.is_for_scheduling_alone:
        return
    shop = plant.shop
    incomes = shop.incomes.copy()
    for order in shop.orders:
        if order.price is not None:
            product = shop.product_numbers[order.product]
            at_its_price = shop.incomes[product] + order.price - shop.products[product].income
            incomes[product] = max(incomes[product], at_its_price)
    if (incomes <= 0).all():
        text = "No product earns anything, so a plan makes only what it must."
        yield Finding(f"{text} Check that no cost is taken off twice.", plant.money_keys, is_grave=True)
        return
    # Where the orders have the prices, a product that nobody has ordered has only its costs.
    is_wanted = (plant.all_orders > 0) | (shop.maximums > 0) | (not shop.orders)
    is_losing = (incomes < 0) & is_wanted
    if is_losing.any():
        text = f"Each unit of {plant.names(is_losing)} costs more than it brings in."
        yield Finding(text, plant.money_keys, is_grave=bool(2 * is_losing.sum() > is_wanted.sum()))
    if not (plant.most[incomes > 0] > 0).any():
        text = "Nothing that earns can be made, since a max or an amount available is 0."
        yield Finding(text, (MAX, Key("available", "resources"), Key("available", "machines")), is_grave=True)


def _absurd_limits(plant: _Plant) -> Iterator[Finding]:
    """Find the limits that seem to be in another unit than what the products take of them."""
    findings = []
    tried = 0
    for limit, per_unit in enumerate(plant.shop.usage):
        available = plant.shop.available.item(limit)
        # A row with both signs is a rule for the mix, and 0 is the same in any unit.
        if available <= 0 or _stands_for_none(available) or (per_unit < 0).any() or not per_unit.any():
            continue
        tried += 1
        smallest = per_unit[per_unit > 0].min()
        needed = _total(per_unit, plant.demand)
        if available < smallest:
            doubt = f"and one unit takes at least {plant.total(limit, smallest)}"
        elif FAR_TOO_SMALL * available < needed < math.inf:
            doubt = f"which is only {percent(available / needed)} of what the demand needs"
        elif 0 < FAR_TOO_LARGE * needed < available:
            doubt = f"and the whole demand needs only {plant.total(limit, needed)}"
        else:
            continue
        text = f"{plant.label(limit)} has {plant.total(limit, available)} available, {doubt}."
        findings.append(
            Finding(f"{text} Check their units.", plant.keys(limit, "available"), is_grave=available < needed)
        )
    # One limit may be ample. If all are, the demand is probably on another scale. Orders may just be few.
    if len(findings) == tried > 1 and not plant.shop.orders:
        findings = [finding._replace(keys=(*finding.keys, MAX), is_grave=True) for finding in findings]
    yield from findings


def _absurd_work(plant: _Plant) -> Iterator[Finding]:
    """Find a machine with far more work than fits before the last due date."""
    if not plant.shop.orders or not plant.machine_count or plant.draft.faults_in(plant.units):
        return
    last_due = max(order.due for order in plant.draft.shop_in(plant.units).orders)
    loads = plant.certain_usage[: plant.machine_count] @ plant.firm_orders / plant.shop.counts
    busiest = int(loads.argmax())
    if 0 < FAR_TOO_LATE * last_due < loads[busiest]:
        yield Finding(
            f"The orders need {plant.total(busiest, loads[busiest])} on {plant.label(busiest)}, and the last "
            f"is due after {plant.units.duration(last_due)} of work. Check whether its times are for one "
            "unit or for a batch.",
            (*plant.keys(busiest), _QUANTITY, DUE),
        )


def _loose_materials(plant: _Plant) -> Iterator[Finding]:
    """Find the materials that cannot change the plan: nothing limits them, or nothing uses them."""
    shop = plant.shop
    unlimited = []
    unused = []
    for limit, resource in enumerate(shop.resources, plant.machine_count):
        if not shop.usage[limit].any():
            unused.append(limit)
        elif not resource.is_set and not resource.cost:
            unlimited.append(limit)
    for limits, text in (
        (unlimited, "Nothing limits {}, and no cost is given, so the plan takes as much as it likes."),
        (unused, "No product uses {}."),
    ):
        if limits:
            names = few_of([plant.label(limit) for limit in limits])
            yield Finding(text.format(names), tuple(key for limit in limits for key in plant.keys(limit)))


def _numbered_machines(plant: _Plant) -> Iterator[Finding]:
    """Find the machines whose name is a number, which is often a step or a time."""
    machines = [limit for limit in range(plant.machine_count) if _NUMBER.fullmatch(plant.label(limit))]
    if machines:
        yield Finding(
            f"A machine's name is a number: {few_of([plant.label(machine) for machine in machines])}. "
            "Check that this is no step, time or amount.",
            (Key("name", "machines"), Key("machine", "operations"), Key("time", of=machines[0])),
        )


def _products_without_work(plant: _Plant) -> Iterator[Finding]:
    """Find the products that need no machine, in a plant that has some."""
    has_routing = np.array([bool(product.routing) for product in plant.shop.products])
    is_idle = ~plant.shop.visits.any(axis=0) & ~has_routing
    if plant.machine_count and is_idle.any():
        keys = (Key("product", "operations"), *plant.draft.copies("time", "products"))
        yield Finding(f"No machine has any work for {plant.names(is_idle)}.", keys)


_CHECKS: tuple[Callable[[_Plant], Iterator[Finding]], ...] = (
    _no_plan,
    _no_bound,
    _no_income,
    _absurd_limits,
    _absurd_work,
    _numbered_machines,
    _loose_materials,
    _products_without_work,
)
