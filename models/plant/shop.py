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

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Product:
    name: str
    income: float
    times: tuple[float, ...]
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

    @property
    def is_set(self) -> bool:
        return math.isfinite(self.available) or math.isfinite(self.required)


@dataclass(frozen=True, repr=False)
class Shop:
    """A plant's table. Get one from `goalprog.read_shop`."""

    products: tuple[Product, ...]
    machines: tuple[Limit, ...]
    resources: tuple[Limit, ...] = ()
    # How its project file says that it is run. A question's own arguments come first.
    _shop_type: str = field(default="flow", compare=False)
    _whole_units: bool = field(default=False, compare=False)
    # Its units and calendar, and the table that it was read from. No model reads them.
    _units: Any = field(default=None, compare=False)
    _draft: Any = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not self.products or not self.machines:
            raise InputError("A shop needs at least one product and one machine.")
        if len(set(self.names)) < len(self.names):
            raise InputError("Each product needs a name of its own.")
        for product in self.products:
            if (len(product.times), len(product.uses)) != (len(self.machines), len(self.resources)):
                raise InputError(f"{product.name} needs one time per machine and one use per resource.")
            if not (0 <= product.minimum <= product.maximum and min(product.times) >= 0):
                raise InputError(f"{product.name} needs times of 0 or more, and 0 <= min <= max.")
            if not {len(product.setups), len(product.waits)} <= {0, len(self.machines)}:
                raise InputError(f"{product.name} needs one set-up and one wait per machine, or none.")
        if not all(np.isfinite(numbers).all() for numbers in (self.incomes, self.usage, self.minimums)):
            raise InputError("Incomes, times, uses and minimums must be finite numbers.")

    def __repr__(self) -> str:
        return (
            f"<Shop: {len(self.products)} products, {len(self.machines)} machines, "
            f"{len(self.resources)} resources>"
        )

    def within(self, makespan: float) -> "Shop":
        """Has every plan of this shop up to that makespan, and none much longer."""
        machines = (
            replace(it, available=min(it.available, max(it.count * makespan, it.required)))
            for it in self.machines
        )
        return replace(self, machines=tuple(machines))

    @property
    def limits(self) -> tuple[Limit, ...]:
        return self.machines + self.resources

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(product.name for product in self.products)

    def column(self, field: str) -> Vector:
        if field not in self._columns:
            self._columns[field] = np.array(
                [getattr(product, field) for product in self.products], dtype=float
            )
        return self._columns[field]

    @cached_property
    def _columns(self) -> dict[str, Vector]:
        return {}

    @cached_property
    def minimums(self) -> Vector:
        return self.column("minimum")

    @cached_property
    def maximums(self) -> Vector:
        return self.column("maximum")

    @cached_property
    def rates(self) -> Vector:
        """What one unit of each of `limits` costs."""
        return np.array([limit.cost for limit in self.limits], dtype=float)

    @cached_property
    def incomes(self) -> Vector:
        """Of one more unit, after all its costs."""
        return self.column("income") - self.column("cost") - self.rates @ self.usage

    @cached_property
    def lot_costs(self) -> Vector:
        """What starting a lot costs, its set-up time included."""
        return self.column("setup_cost") + self.rates[: len(self.machines)] @ self.setups

    def income_of(self, amounts: Vector) -> float:
        return float(self.incomes @ amounts - self.lot_costs @ (amounts > 0))

    def turnover_of(self, amounts: Vector) -> float:
        """The size of the sums that an income comes from."""
        return float(np.abs(self.incomes) @ amounts + self.lot_costs @ (amounts > 0))

    @cached_property
    def usage(self) -> Vector:
        """What one unit takes: a row for each of `limits`, a column for each product."""
        return np.array([product.times + product.uses for product in self.products], dtype=float).T.copy()

    @property
    def times(self) -> Vector:
        return self.usage[: len(self.machines)]

    @cached_property
    def setups(self) -> Vector:
        return self._per_machine("setups")

    @cached_property
    def visits(self) -> NDArray[np.bool_]:
        return (self.times > 0) | (self.setups > 0)

    @cached_property
    def waits(self) -> Vector:
        """A lot rests only after a machine that it visits."""
        return self._per_machine("waits") * self.visits

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.array([machine.count for machine in self.machines], dtype=np.intp)

    def _per_machine(self, field: str) -> Vector:
        cells = [getattr(product, field) for product in self.products]
        none = (0.0,) * len(self.machines)
        return (
            np.array([it or none for it in cells], dtype=float).T.copy()
            if any(cells)
            else np.zeros_like(self.times)
        )

    @cached_property
    def available(self) -> Vector:
        return np.array([limit.available for limit in self.limits], dtype=float)

    @cached_property
    def required(self) -> Vector:
        return np.array([limit.required for limit in self.limits], dtype=float)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for shops of equal content, so it can key a cache."""
        rows = (list(vars(row).values()) for row in (*self.products, *self.limits))
        return hashlib.sha256(marshal.dumps([len(self.machines), *rows], 2)).hexdigest()
