"""What a goal solve ends in: a checked plan, with a proven gap."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Self

from goalprog.frontiers.result import Status, as_json, status_of
from goalprog.goals.preemptive import Outcome
from goalprog.search.linear import beyond_rounding
from goalprog.search.program import Program
from goalprog.table.units import Units
from models.plan import Operation, Plan, build_plan
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class DatedOperation(Operation):
    starts_at: datetime | None
    ends_at: datetime | None


@dataclass(frozen=True)
class ProvenPlan(Plan):
    gap: float
    finishes_at: datetime | None = field(default=None, kw_only=True)
    # The public functions attach what makes its tables and charts.
    _view: Any = field(default=None, kw_only=True, repr=False, compare=False)

    @property
    def status(self) -> Status:
        return status_of(self.gap)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        fields = as_json({name: value for name, value in vars(self).items() if not name.startswith("_")})
        lists = {
            name: [as_json(vars(it)) for it in rows] for name, rows in fields.items() if type(rows) is tuple
        }
        return {
            "status": self.status,
            "gap": self.gap,
            **fields,
            "quantities": dict(self.quantities),
            **lists,
        }

    def to_frame(self, name: str = "quantities") -> "pd.DataFrame":
        """One of the tables "quantities", "schedule" and "limits", or else "goals" or "participants"."""
        return self._view.frame(self, name)

    def schedule_chart(self) -> Any:
        """The app's Gantt chart, as an Altair chart."""
        return self._view.chart(self)

    def _repr_html_(self) -> str | None:
        return self._view and self._view.html(self)

    def dated(self, units: Units) -> Self:
        """Internal: with the dates of the calendar, if there is one."""
        if not units.calendar:
            return self
        lots = tuple(
            DatedOperation(**vars(it), starts_at=units.moment(it.start, True), ends_at=units.moment(it.end))
            for it in self.schedule
        )
        return replace(self, schedule=lots, finishes_at=units.moment(self.makespan))


def proven_plan(program: Program, outcome: Outcome, most_income: float) -> ProvenPlan:
    """The pursuit's first goal must have been the income."""
    lots, size = outcome.lots, program.sizes.income
    plan = build_plan(program.shop_type, lots.amounts, lots.configuration)
    lack = beyond_rounding(min(most_income, outcome.best_possible[0]) - plan.income, size)
    return ProvenPlan(**vars(plan), gap=max(outcome.gap, lack / max(abs(plan.income), 1e-6 * size)))


def deviations(shop: Shop, plan: Plan, income: float, makespan: float) -> tuple[float, float]:
    """The shortfall and the overrun against these targets. Rounding is judged by the plan's own figures."""
    return (
        beyond_rounding(income - plan.income, shop.turnover_of(plan.amounts)),
        beyond_rounding(plan.makespan - makespan, plan.makespan),
    )
