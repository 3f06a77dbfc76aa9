"""Results as DataFrames, charts and HTML. pandas and Altair are loaded only when one is asked for."""

import html
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from goalprog.frontiers.result import Frontier
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.compromise import Compromise
from goalprog.goals.proven import ProvenPlan
from goalprog.goals.targets import Targets
from goalprog.presentation.sentences import answer_sentence, compromise_sentence, frontier_proof, plan_proof
from goalprog.table.units import Units
from models.errors import InputError
from models.plant.operations import Operations
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd

Rows = list[dict[str, Any]]
CHART_WIDTH, FRONTIER_HEIGHT, ROWS_SHOWN = 700, 380, 20
# For a table without rows.
_COLUMNS = {
    "schedule": ["product", "machine", "start", "end", "setup", "unit"],
    "limits": ["name", "used", "limit", "income_per_unit", "basis"],
    "goals": ["of", "value", "miss"],
}


def _frame(name: str, tables: Mapping[str, Callable[[], Rows]]) -> "pd.DataFrame":
    import pandas as pd

    if name not in tables:
        raise InputError(f"There is no table {name!r}. Choose from {', '.join(map(repr, tables))}.")
    return pd.DataFrame(rows) if (rows := tables[name]()) else pd.DataFrame(columns=_COLUMNS[name])


def _html(sentences: str, table: "pd.DataFrame") -> str:
    from goalprog.figures import plain

    cells = table.to_html(index=False, max_rows=ROWS_SHOWN, max_cols=12, float_format=lambda it: plain(it, 5))
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(sentences)}</p>{cells}</div>'


@dataclass(frozen=True)
class PlanView:
    shop: Shop
    units: Units
    targets: Targets | None = None

    def frame(self, plan: ProvenPlan, name: str) -> "pd.DataFrame":
        def records(field: str) -> Callable[[], Rows]:
            return lambda: [dict(vars(it)) for it in getattr(plan, field)]

        tables = {"quantities": lambda: self._quantities(plan), "schedule": records("schedule")}
        if isinstance(plan, Answer):
            return _frame(name, tables | {"limits": records("limits"), "goals": records("goals")})
        return _frame(
            name, tables | {"limits": lambda: self._limits(plan), "participants": records("participants")}
        )

    def chart(self, plan: ProvenPlan) -> Any:
        from goalprog.presentation.charts.gantt import gantt_height, gantt_picture

        return gantt_picture(self.shop, plan, self.units).to_altair(
            CHART_WIDTH, gantt_height(self.shop, self.units) - 80
        )

    def html(self, plan: ProvenPlan) -> str:
        if isinstance(plan, Compromise):
            words = compromise_sentence(plan, plan.participants, self.units)
        else:
            assert isinstance(plan, Answer) and self.targets
            words = answer_sentence(plan, self.targets, self.units)
        return _html(f"{words} {plan_proof(plan)}", self.frame(plan, "quantities").query("quantity > 0"))

    def _quantities(self, plan: ProvenPlan) -> Rows:
        amounts, shop = plan.amounts, self.shop
        incomes = amounts * shop.incomes - shop.lot_costs * (amounts > 0) + 0.0
        rows = zip(shop.names, amounts.tolist(), incomes.tolist(), strict=True)
        return [{"product": name, "quantity": amount, "income": income} for name, amount, income in rows]

    def _limits(self, plan: ProvenPlan) -> Rows:
        """A compromise has no shadow prices."""
        shop, totals = self.shop, Operations(self.shop).totals(plan.amounts).tolist()
        return [
            dict(zip(_COLUMNS["limits"], (name, totals[i], side, None, None), strict=True))
            for prefix, sides in (("", shop.available), ("required:", shop.required))
            for i, side in enumerate(sides.tolist())
            if abs(side) < float("inf")
            for name in [f"{prefix}{'time:' if i < len(shop.machines) else ''}{shop.limits[i].name}"]
        ]


@dataclass(frozen=True)
class FrontierView:
    shop: Shop
    units: Units
    snapshot: Snapshot

    def frame(self, frontier: Frontier, name: str) -> "pd.DataFrame":
        def dated(makespan: float) -> dict[str, Any]:
            return {"finishes_at": self.units.moment(makespan)} if self.units.calendar else {}

        def supported() -> Rows:
            prices = [*(step.income_per_time for step in frontier.tradeoffs), None]
            return [
                {"income": it.income, "makespan": it.makespan, **dated(it.makespan), "income_per_time": price}
                | {f"product:{product}": amount for product, amount in it.quantities.items()}
                for it, price in zip(frontier.supported, prices, strict=True)
            ]

        def curve() -> Rows:
            pieces = enumerate(frontier.curve, 1)
            return [{"piece": k, **vars(it), **dated(it.makespan)} for k, piece in pieces for it in piece]

        return _frame(name, {"supported": supported, "curve": curve})

    def chart(self, answer: ProvenPlan | None) -> Any:
        from goalprog.presentation.charts.frontier import frontier_picture

        if answer is not None and not isinstance(answer, ProvenPlan):
            raise InputError(f"Expected a result of solve or compromise, not a {type(answer).__name__}.")
        targets = getattr(answer and answer._view, "targets", None)
        steps = bool(self.shop.column("step").any())
        picture = frontier_picture(self.snapshot, targets, answer, self.units, has_table_steps=steps)
        return picture.to_altair(CHART_WIDTH, FRONTIER_HEIGHT)

    def html(self, frontier: Frontier) -> str:
        return _html(frontier_proof(frontier, self.snapshot.whole_units), self.frame(frontier, "supported"))
