"""A plant's data: products, machines, resources and their limits."""

import hashlib
import marshal
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError
from models.plant.earlier_plan import EarlierPlan
from models.plant.orders import Changeover, Order, Routing
from models.plant.timetable import Timetable

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Stored work knows a plant by its fingerprint, so these fields count only in a plant that uses them.
_DETAILED_FIELDS = ("family", "lots", "routing", "set_for")


@dataclass(frozen=True)
class Product:
    """One row of the shop table."""

    name: str
    income: float
    # Per unit: one time for each machine, and one use for each resource.
    times: tuple[float, ...] = ()
    uses: tuple[float, ...] = ()
    minimum: float = 0.0
    maximum: float = math.inf
    # Machine names as written, such as Paint>Saw. Only a job shop reads it.
    route: str = ""
    # Taken off `income` for each unit, and once for a lot.
    cost: float = 0.0
    setup_cost: float = 0.0
    # One for each machine, or none at all.
    setups: tuple[float, ...] = ()
    waits: tuple[float, ...] = ()
    # 0 stands for none in all three.
    min_lot: float = 0.0
    step: float = 0.0
    transfer: float = 0.0
    # What changeovers know it by. Without one, that is its own name.
    family: str = ""
    # How many lots the plan may make beside the orders. `minimum` and `maximum` hold for their sum.
    lots: float = 1
    # If it has one, this replaces `times`, `setups`, `waits` and `route`.
    routing: Routing = ()

    def figures_by_station(self, figure: str, station_count: int) -> tuple[float, ...]:
        """Return one field of `Mode`, added up by station along the routing's quickest alternatives."""
        totals = [0.0] * station_count
        for step in self.routing:
            mode = min(step, key=lambda mode: (mode.time_per_unit, mode.setup))
            totals[mode.station] += getattr(mode, figure)
        return tuple(totals)


@dataclass(frozen=True)
class Limit:
    """A machine or a resource, with the bounds on its total."""

    name: str
    available: float = math.inf
    required: float = -math.inf
    # Per unit of a resource, or per time unit of a machine's work.
    cost: float = 0.0
    # How many identical machines a station has.
    count: float = 1
    # The family that a machine is ready for at the start, if any.
    set_for: str = ""

    @property
    def is_set(self) -> bool:
        """Whether the total has an upper or a lower bound at all."""
        return math.isfinite(self.available) or math.isfinite(self.required)


@dataclass(frozen=True, repr=False)
class Shop:
    """A plant's table. Get one from `goalprog.read_shop`."""

    products: tuple[Product, ...]
    # Without any, the plant is a product mix alone: every plan has a makespan of 0 and an empty schedule.
    machines: tuple[Limit, ...]
    resources: tuple[Limit, ...] = ()
    # How its project file says that it is run. A question's own arguments come first.
    _shop_type: str = field(default="flow", compare=False)
    _whole_units: bool = field(default=False, compare=False)
    # Its units and calendar, and the table that it was read from. No model reads them.
    _units: Any = field(default=None, compare=False)
    _draft: Any = field(default=None, compare=False)
    # The project that it was read as, with its name, its update and its release.
    _project: Any = field(default=None, compare=False, kw_only=True)
    orders: tuple[Order, ...] = field(default=(), kw_only=True)
    changeovers: tuple[Changeover, ...] = field(default=(), kw_only=True)
    # None if all machines are open whenever the plant is, and waits pause with them.
    timetable: Timetable | None = field(default=None, kw_only=True)
    # Given if the floor has begun a plan, so that a new one must go on from there.
    earlier: EarlierPlan | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not self.products:
            raise InputError("A shop needs at least one product.")
        if len(set(self.names)) < len(self.names):
            raise InputError("Each product needs a name of its own.")
        for product in self.products:
            self._check_product(product)
        if len({order.name for order in self.orders}) < len(self.orders):
            raise InputError("Each order needs a name of its own.")
        for order in self.orders:
            if order.product not in self.product_numbers or not order.quantity > 0:
                raise InputError(f"Order {order.name} needs a product of the shop, and a quantity above 0.")
        if not all(np.isfinite(numbers).all() for numbers in (self.incomes, self.usage, self.minimums)):
            raise InputError("Incomes, times, uses and minimums must be finite numbers.")

    def _check_product(self, product: Product) -> None:
        if len(product.times) != len(self.machines) or len(product.uses) != len(self.resources):
            raise InputError(f"{product.name} needs one time per machine and one use per resource.")
        if not (0 <= product.minimum <= product.maximum and min(product.times, default=0) >= 0):
            raise InputError(f"{product.name} needs times of 0 or more, and 0 <= min <= max.")
        for cells in (product.setups, product.waits):
            if cells and len(cells) != len(self.machines):
                raise InputError(f"{product.name} needs one set-up and one wait per machine, or none.")

    def __repr__(self) -> str:
        return (
            f"<Shop: {len(self.products)} products, {len(self.machines)} machines, "
            f"{len(self.resources)} resources>"
        )

    def within(self, makespan: float) -> "Shop":
        """Return a shop that has every plan of this one up to that makespan, and none much longer."""
        machines = []
        for machine in self.machines:
            most_work = max(machine.count * makespan, machine.required)
            machines.append(replace(machine, available=min(machine.available, most_work)))
        return replace(self, machines=tuple(machines))

    @cached_property
    def fingerprint(self) -> str:
        """A text that is equal for shops of equal content, so that it can key a cache."""
        rows = (
            [value for name, value in vars(row).items() if name not in _DETAILED_FIELDS]
            for row in (*self.products, *self.limits)
        )
        digest = hashlib.sha256(marshal.dumps([len(self.machines), *rows], 2))
        if self.is_detailed:
            details = [(product.family, float(product.lots), product.routing) for product in self.products]
            families_at_start = [machine.set_for for machine in self.machines]
            digest.update(repr((details, families_at_start, self.orders, self.changeovers)).encode())
        if self.timetable or self.earlier:
            dues = [order.due_by_clock for order in self.orders]
            digest.update(repr((self.timetable, dues, self.earlier)).encode())
        return digest.hexdigest()

    @cached_property
    def is_detailed(self) -> bool:
        """Whether it has orders, routings, changeovers, several lots of a product, a timetable or a past.

        A plan's times and income then depend on more than each product's amount. The arrays below describe
        such a plant only roughly: they leave out orders and changeovers, and take the quickest alternatives.
        """
        has_detailed_product = any(product.routing or product.lots != 1 for product in self.products)
        return bool(self.orders or self.changeovers or has_detailed_product or self.timetable or self.earlier)

    @cached_property
    def hours(self) -> Timetable:
        """Its timetable, or else one in which nothing ever closes."""
        return self.timetable or Timetable.always_open(self.counts.tolist())

    @cached_property
    def size(self) -> int:
        """Roughly how many operations a plan can have, by which the memory for kept plans is shared out."""
        if not self.is_detailed:
            return max(1, self.times.size)
        steps = {product.name: len(product.routing or product.times) for product in self.products}
        free = sum(steps[product.name] * product.lots for product in self.products if product.maximum > 0)
        return max(1, int(free) + sum(steps[order.product] for order in self.orders))

    # By product.

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The products' names."""
        return tuple(product.name for product in self.products)

    @cached_property
    def product_numbers(self) -> dict[str, int]:
        """Each product's place in the table, by its name."""
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def orders_by_name(self) -> dict[str, Order]:
        """The orders, by their names."""
        return {order.name: order for order in self.orders}

    def column(self, field: str) -> Vector:
        """Return one numeric field of `Product` for all products."""
        if field not in self._columns:
            cells = [getattr(product, field) for product in self.products]
            self._columns[field] = np.array(cells, dtype=float)
        return self._columns[field]

    @cached_property
    def _columns(self) -> dict[str, Vector]:
        return {}

    @cached_property
    def minimums(self) -> Vector:
        """The firm orders."""
        return self.column("minimum")

    @cached_property
    def maximums(self) -> Vector:
        """The demand, which is infinite where the table gives none."""
        return self.column("maximum")

    @cached_property
    def min_lots(self) -> Vector:
        """The least amount of a lot that is made at all."""
        return self.column("min_lot")

    @cached_property
    def incomes(self) -> Vector:
        """What one more unit earns, after all its costs."""
        return self.column("income") - self.column("cost") - self.rates @ self.usage

    @cached_property
    def lot_costs(self) -> Vector:
        """What starting a lot costs, its set-up time included."""
        return self.column("setup_cost") + self.rates[: len(self.machines)] @ self.setups

    # By machine or resource.

    @property
    def limits(self) -> tuple[Limit, ...]:
        """The machines, and then the resources."""
        return self.machines + self.resources

    @cached_property
    def rates(self) -> Vector:
        """What one unit of each of `limits` costs."""
        return np.array([limit.cost for limit in self.limits], dtype=float)

    @cached_property
    def available(self) -> Vector:
        """The upper bound on the total of each of `limits`."""
        return np.array([limit.available for limit in self.limits], dtype=float)

    @cached_property
    def required(self) -> Vector:
        """The lower bound on the total of each of `limits`."""
        return np.array([limit.required for limit in self.limits], dtype=float)

    @cached_property
    def counts(self) -> Indices:
        """How many identical machines each station has."""
        return np.array([machine.count for machine in self.machines], dtype=np.intp)

    # Tables with a column for each product.

    @cached_property
    def usage(self) -> Vector:
        """What one unit takes of each of `limits`."""
        rows = [
            self._by_station(product, "times", "time_per_unit") + product.uses for product in self.products
        ]
        return np.array(rows, dtype=float).T.copy()

    @property
    def times(self) -> Vector:
        """The time per unit on each machine."""
        return self.usage[: len(self.machines)]

    @cached_property
    def longest_times(self) -> Vector:
        """Each product's time per unit on the machine where it takes longest."""
        return self.times.max(axis=0, initial=0)

    @cached_property
    def setups(self) -> Vector:
        """The set-up time on each machine."""
        return self._per_machine("setups", "setup")

    @cached_property
    def visits(self) -> Mask:
        """Whether the product needs each machine."""
        return (self.times > 0) | (self.setups > 0)

    @cached_property
    def waits(self) -> Vector:
        """The wait after each machine. A lot rests only after a machine that it visits."""
        return self._per_machine("waits", "wait") * self.visits

    def _by_station(self, product: Product, field: str, field_of_mode: str) -> tuple[float, ...]:
        if product.routing:
            return product.figures_by_station(field_of_mode, len(self.machines))
        return getattr(product, field)

    def _per_machine(self, field: str, field_of_mode: str) -> Vector:
        rows = [self._by_station(product, field, field_of_mode) for product in self.products]
        if not any(rows):
            return np.zeros_like(self.times)
        empty_row = (0.0,) * len(self.machines)
        return np.array([row or empty_row for row in rows], dtype=float).T.copy()

    # The figures of a plan.

    def income_of(self, amounts: Vector) -> float:
        """Return what these amounts earn, after all costs."""
        return float(self.incomes @ amounts - self.lot_costs @ (amounts > 0))

    def turnover_of(self, amounts: Vector) -> float:
        """Return the size of the sums that an income comes from, by which its rounding error is judged."""
        return float(np.abs(self.incomes) @ amounts + self.lot_costs @ (amounts > 0))

    def totals(self, amounts: Vector, made: Vector | None = None) -> Vector:
        """Return each station's work, set-ups included, and then each resource's use.

        `made` is the share of each lot's set-ups that counts. By default a lot with an amount has them all.
        """
        totals = self.usage @ amounts
        if self._has_setups:
            totals[: len(self.machines)] += self.setups @ (amounts > 0 if made is None else made)
        return totals

    @cached_property
    def _has_setups(self) -> bool:
        return bool(self.setups.any())
