"""The public form of a plan: amounts and a schedule, checked against the table, with a proven gap."""

import math
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from goalprog.engine.plan_times import finish_date, ready_dates
from goalprog.engine.results import Move, ProgressReport, Status, as_json, status_of
from goalprog.tables.units import Units
from models.checks import check_amounts, check_schedule
from models.detailed.plant import DetailedPlant
from models.detailed_checks import check_detailed
from models.detailed_plans import as_candidate, as_timed, detailed_schedule, without_crumbs
from models.holding_back import held_back
from models.kernels.detailed.timed import Timed
from models.plan import Candidate, Detail, ScheduledOperation, schedule_of
from models.plant.configuration import Configuration
from models.plant.shop import Shop, Vector
from models.scheduling.prompt import prompt_timetable
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR, beyond_rounding

if TYPE_CHECKING:
    import pandas as pd

FIRST_REVISION = 1
_UNDATED_FIELDS = tuple(entry.name for entry in fields(ScheduledOperation))
# What only a plan that goes on from an earlier one has to say.
_KEYS_OF_A_REVISION = ("revision", "now", "moved", "newly_late")


@dataclass(frozen=True, kw_only=True)
class DatedOperation(ScheduledOperation):
    """An entry of a schedule under a calendar."""

    starts_at: datetime | None
    ends_at: datetime | None


@dataclass(frozen=True)
class OrderResult:
    """What becomes of one order. `ready` and `late` are working times, and None for a declined quote."""

    order: str
    accepted: bool
    ready: float | None
    late: float | None
    ready_at: datetime | None = None


@dataclass(frozen=True)
class Plan:
    """What to make, and when. `Answer` and `Compromise` add how it meets the targets."""

    income: float
    makespan: float
    quantities: dict[str, float]
    schedule: tuple[ScheduledOperation, ...]
    # A proven limit on how much better any plan could be.
    gap: float
    finishes_at: datetime | None = field(default=None, kw_only=True)
    # The total lateness of the promises, and every order in the order book's order.
    lateness: float = field(default=0.0, kw_only=True)
    orders: tuple[OrderResult, ...] = field(default=(), kw_only=True)
    # It is one more than that of the earlier plan, if the plan goes on from one.
    revision: int = field(default=FIRST_REVISION, kw_only=True)
    # The time from which it goes on, or None without an earlier plan.
    now: float | None = field(default=None, kw_only=True)
    now_at: datetime | None = field(default=None, kw_only=True)
    # What differs from the earlier plan, and the orders that are late and were not.
    moved: tuple[Move, ...] = field(default=(), kw_only=True)
    newly_late: tuple[str, ...] = field(default=(), kw_only=True)
    # What the floor has reported in all updates so far.
    progress: tuple[ProgressReport, ...] = field(default=(), kw_only=True)
    _configuration: Configuration | None = field(default=None, kw_only=True, repr=False, compare=False)
    _detail: Detail | None = field(default=None, kw_only=True, repr=False, compare=False)
    # The public functions attach what makes its tables and charts.
    _view: Any = field(default=None, kw_only=True, repr=False, compare=False)

    @property
    def status(self) -> Status:
        """It is "optimal" if the gap is at most 0.0001, or else "feasible"."""
        return status_of(self.gap)

    @property
    def amounts(self) -> Vector:
        """Internal: the quantities in the shop's order."""
        return np.array(list(self.quantities.values()))

    @property
    def candidate(self) -> Candidate:
        """Internal: the plan as a search takes it."""
        return Candidate(self.makespan, self.income, self.amounts, self._configuration, self._detail)

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with --json."""
        document: dict[str, Any] = {"status": self.status, "gap": self.gap}
        document |= as_json({name: value for name, value in vars(self).items() if not name.startswith("_")})
        for name, value in document.items():
            if isinstance(value, tuple):
                document[name] = [row if isinstance(row, str) else as_json(vars(row)) for row in value]
        document["quantities"] = dict(self.quantities)
        if not self.orders:
            del document["lateness"], document["orders"]
        if not self.progress:
            del document["progress"]
        if self.now is None:
            for name in _KEYS_OF_A_REVISION:
                del document[name]
        if self._view is not None:
            document |= self._view.calendar_record(self)
        return document

    def to_frame(self, name: str = "quantities") -> "pd.DataFrame":
        """Return one table: "quantities", "schedule", "orders", "moved" or "limits".

        An answer also has "goals", and a compromise "participants", "wishes", "wish_costs" and "conflicts".
        """
        return self._view.frame(self, name)

    def schedule_chart(self, by: str = "machine") -> Any:
        """Return the app's Gantt chart as an Altair chart, with a lane for each "machine" or "order"."""
        return self._view.chart(self, by)

    def _repr_html_(self) -> str | None:
        return None if self._view is None else self._view.html(self)

    def dated(self, shop: Shop, units: Units) -> Self:
        """Internal: return the plan with the dates of the calendar, if there is one."""
        if not units.calendar:
            return self
        schedule = tuple(
            DatedOperation(
                **{name: getattr(run, name) for name in _UNDATED_FIELDS},
                starts_at=units.moment(run.start, is_start=True),
                # An operation without a length must not end before the closure that it starts after.
                ends_at=units.moment(run.end, is_start=run.end == run.start),
            )
            for run in self.schedule
        )
        ready_at = ready_dates(shop, self, units) if self.orders else {}
        orders = tuple(
            order
            if order.ready is None
            else replace(order, ready_at=ready_at.get(order.order) or units.moment(order.ready))
            for order in self.orders
        )
        return replace(self, schedule=schedule, orders=orders, finishes_at=finish_date(shop, self, units))


def build_plan(shop_type: ShopType, amounts: Vector, configuration: Configuration | None = None) -> Plan:
    """Schedule these amounts and check the result against the table. Nothing is proven of it yet.

    The schedule is no longer than the configuration's own, but may be arranged differently.
    """
    shop = shop_type.shop
    scheduler = shop_type.scheduler
    check_amounts(shop_type, amounts)
    given = scheduler.to_run(amounts, configuration)
    timetable = prompt_timetable(shop_type.workload, amounts, given)
    schedule = schedule_of(shop_type.workload, amounts, timetable.configuration, timetable.starts)
    check_schedule(shop_type, amounts, schedule)

    # The search's own configuration leaves the amounts the most room to change, so it is the one to go on
    # from.
    kept = scheduler.kept(given)
    if kept is not None and timetable.makespan < (1 - ROUNDING_ERROR) * scheduler.makespan(amounts, given):
        kept = timetable.configuration
    quantities = dict(zip(shop.names, amounts.tolist(), strict=True))
    return Plan(
        shop.income_of(amounts), timetable.makespan, quantities, schedule, math.inf, _configuration=kept
    )


def detailed_plan(plant: DetailedPlant, found: Timed) -> Plan:
    """Return a detailed plant's plan, checked against its tables. Nothing is proven of it yet."""
    found = held_back(plant, without_crumbs(plant, found))
    candidate = as_candidate(plant, found)
    quantities = dict(zip(plant.shop.names, candidate.amounts.tolist(), strict=True))
    schedule = detailed_schedule(plant, found)
    check_detailed(plant, quantities, schedule)
    orders = []
    for lot, order in enumerate(plant.shop.orders):
        if found.arrangement.amounts[lot] > 0:
            late = found.figures.item(plant.places.orders + lot)
            orders.append(OrderResult(order.name, True, found.ready.item(lot), late))
        else:
            orders.append(OrderResult(order.name, False, None, None))
    return Plan(
        found.income,
        found.makespan,
        quantities,
        schedule,
        math.inf,
        lateness=found.lateness,
        orders=tuple(orders),
        _configuration=candidate.configuration,
        _detail=candidate.detail,
    )


def plan_of(shop_type: ShopType, candidate: Candidate) -> Plan:
    """Return a candidate of any kind of plant with its schedule, checked. Nothing is proven of it yet."""
    if shop_type.detailed is None:
        return build_plan(shop_type, candidate.amounts, candidate.configuration)
    found = as_timed(shop_type.detailed, candidate)
    assert found is not None
    return detailed_plan(shop_type.detailed, found)


def deviations(shop: Shop, plan: Plan, income: float, makespan: float) -> tuple[float, float]:
    """Return the shortfall and the overrun against these targets.

    Rounding is judged by the plan's own figures.
    """
    shortfall = beyond_rounding(income - plan.income, shop.turnover_of(plan.amounts))
    overrun = beyond_rounding(plan.makespan - makespan, plan.makespan)
    return shortfall, overrun
