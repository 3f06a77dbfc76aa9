"""What a goal solve ends in: a checked plan, with a proven gap."""

from dataclasses import dataclass
from typing import Any

from goalprog.frontiers.result import Status, status_of
from goalprog.goals.preemptive import Outcome
from goalprog.search.linear import beyond_rounding
from goalprog.search.program import Program
from models.plan import Plan, build_plan
from models.plant.shop import Shop


@dataclass(frozen=True)
class ProvenPlan(Plan):
    gap: float

    @property
    def status(self) -> Status:
        return status_of(self.gap)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        fields = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        lists = {
            name: [dict(vars(row)) for row in rows] for name, rows in fields.items() if type(rows) is tuple
        }
        return {
            "status": self.status,
            "gap": self.gap,
            **fields,
            "quantities": dict(self.quantities),
            **lists,
        }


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
