"""Show results as DataFrames, charts and HTML.

The public functions attach a view to each result, which its `to_frame`, chart and notebook methods call.
pandas and Altair are slow to import, so they are loaded only when a table or a chart is asked for.
"""

import html
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import Compromise
from goalprog.engine.goals.safe.frontier import safe_curve
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.engine.results import Move
from goalprog.engine.risk.assessment import assess
from goalprog.engine.risk.variability import Variability
from goalprog.presentation.judgement import judgement_sentences
from goalprog.presentation.orders import by_urgency, order_book_sentences, orders_text, planned_orders
from goalprog.presentation.replanning import update_sentences
from goalprog.presentation.sentences import (
    answer_sentence,
    compromise_sentence,
    frontier_proof,
    plan_proof,
)
from goalprog.project import Project
from goalprog.replanning.comparison import AnyPlan, revised
from goalprog.replanning.events import events_as_json
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.shop import Shop
from models.shop_types import run_as

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
# For each table's name, a function that builds its rows. Only the table that is asked for gets built.
Tables = Mapping[str, Callable[[], list[Row]]]

# Sizes of charts, in pixels.
CHART_WIDTH = 700
FRONTIER_HEIGHT = 380
# `gantt_height` includes this much room around the lanes, which a notebook's chart leaves out.
GANTT_MARGIN = 80

# How much of a table a notebook shows.
ROWS_SHOWN = 20
COLUMNS_SHOWN = 12
DIGITS_SHOWN = 5

# A table without rows still has its columns.
EMPTY_TABLE_COLUMNS = {
    "wish_costs": ["wish", "income", "time", "proven"],
    "conflicts": ["wish", "other", "time", "proven"],
    "schedule": [
        "product",
        "machine",
        "start",
        "end",
        "setup",
        "unit",
        "lot",
        "amount",
        "step",
        "changeover",
    ],
    "orders": ["order", "product", "quantity", "customer", "firm", "accepted", "due", "ready", "late"],
    "moved": [field.name for field in fields(Move) if not field.name.endswith("_at")],
    "limits": ["name", "used", "limit", "income_per_unit", "basis"],
    "goals": ["of", "value", "miss"],
}


def limit_name(shop: Shop, index: int, is_required: bool) -> str:
    """Return the public name of one of the shop's limits, such as "Wood" or "required:time:Saw"."""
    name = shop.limits[index].name
    # The machines come first among the limits.
    if index < len(shop.machines):
        name = f"time:{name}"
    if is_required:
        name = f"required:{name}"
    return name


@dataclass(frozen=True)
class PlanView:
    """Shows a result of `solve` or `compromise`. A compromise has no single pair of `targets`."""

    shop: Shop
    units: Units
    shop_type: str
    targets: Targets | None = None
    variability: Variability | None = None

    @cached_property
    def _project(self) -> Project | None:
        """The plant's project as it was run. A shop that was built in Python has none."""
        if not self.shop._project:
            return None
        return replace(self.shop._project, units=self.units, shop_type=self.shop_type)

    def attached_to(self, plan: AnyPlan) -> AnyPlan:
        """Return the plan with this view, with its dates, and compared with any earlier plan."""
        plan = replace(plan, _view=self).dated(self.shop, self.units)
        if not self._project:
            return plan
        return revised(plan, self._project.update, self.units)

    def calendar_record(self, plan: Plan) -> dict[str, Any]:
        """Return the key of the JSON that lets the next plan's calendar file replace this one's, if any."""
        from goalprog.presentation.floor.events import calendar_events

        if not self._project or not self.units.calendar:
            return {}
        return {"events": events_as_json(calendar_events(self._project, plan))}

    def frame(self, plan: Plan, name: str) -> "pd.DataFrame":
        """Return the plan's table of this name."""
        tables = {
            "quantities": lambda: self._quantity_rows(plan),
            "schedule": lambda: _rows_of(plan.schedule),
            "orders": lambda: self._order_rows(plan),
            "moved": lambda: self._moved_rows(plan),
        }
        if isinstance(plan, Answer):
            tables["limits"] = lambda: _rows_of(plan.limits)
            tables["goals"] = lambda: _rows_of(plan.goals)
        else:
            assert isinstance(plan, Compromise)
            tables["limits"] = lambda: self._unpriced_limit_rows(plan)
            tables["participants"] = lambda: _rows_of(plan.participants)
            if plan.wishes:
                tables["wishes"] = lambda: _rows_of(plan.wishes)
                tables["wish_costs"] = lambda: _rows_of(plan.wish_costs)
                tables["conflicts"] = lambda: _rows_of(plan.conflicts)
        return _build_frame(name, tables)

    def chart(self, plan: Plan, by: str) -> Any:
        """Return the plan's schedule as an Altair Gantt chart, with a lane for each machine or order."""
        from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
        from goalprog.presentation.charts.gantt_orders import (
            lots_by_due_date,
            order_gantt_height,
            order_gantt_picture,
        )

        if by == "machine":
            picture = gantt_picture(self.shop, plan, self.units)
            height = gantt_height(self.shop, self.units)
        elif by == "order":
            lots = lots_by_due_date(self.shop, plan)
            picture = order_gantt_picture(self.shop, plan, self.units, lots)
            height = order_gantt_height(self.shop, len(lots))
        else:
            raise InputError(f"by must be 'machine' or 'order', not {by!r}.")
        return picture.to_altair(CHART_WIDTH, height - GANTT_MARGIN)

    def html(self, plan: Plan) -> str:
        """Return what a notebook shows for the plan: a summary, the orders, and what is made."""
        import pandas as pd

        shop, units = self.shop, self.units
        if isinstance(plan, Compromise):
            headline = compromise_sentence(shop, plan, plan.participants, units)
        else:
            assert isinstance(plan, Answer) and self.targets
            headline = answer_sentence(shop, plan, self.targets, units)
        sentences = [headline, *order_book_sentences(shop, plan, units), plan_proof(plan)]
        if self._project:
            sentences += update_sentences(self._project, plan)
        if isinstance(plan, Answer) and self.targets:
            sentences += judgement_sentences(
                shop, self.shop_type, plan, self.targets, self.variability, units
            )
        summary = " ".join(sentences)
        tables = [self.frame(plan, "quantities").query("quantity > 0")]
        if shop.orders:
            headings, rows = orders_text(by_urgency(planned_orders(shop, plan)), units)
            tables.insert(0, pd.DataFrame(rows, columns=headings))
        if isinstance(plan, Compromise) and plan.wishes:
            tables.append(self.frame(plan, "wishes"))
        return _notebook_html(summary, *tables)

    def _quantity_rows(self, plan: Plan) -> list[Row]:
        """Return each product's amount, and its income after all costs."""
        incomes = figures_of(self.shop, plan).incomes.tolist()
        return [
            {"product": name, "quantity": amount, "income": income}
            for (name, amount), income in zip(plan.quantities.items(), incomes, strict=True)
        ]

    def _order_rows(self, plan: Plan) -> list[Row]:
        """Return each order with its result. What it does not have, such as a due date, is missing."""
        chances = None
        if self.variability:
            chances = assess(self.shop, self.shop_type, plan, self.variability.spread).order_chances
        rows = []
        for planned, result in zip(planned_orders(self.shop, plan), plan.orders, strict=True):
            order = planned.order
            row = {
                "order": order.name,
                "product": order.product,
                "quantity": order.quantity,
                "customer": order.customer,
                "firm": order.is_firm,
                "accepted": result.accepted,
                "due": order.due if math.isfinite(order.due) else math.nan,
                "ready": result.ready if result.accepted else math.nan,
                "late": result.late if result.accepted else math.nan,
            }
            if self.units.calendar:
                row |= {"due_at": planned.due_at(self.units), "ready_at": result.ready_at}
            if chances is not None:
                row["on_time"] = chances.get(order.name, math.nan)
            rows.append(row)
        return rows

    def _moved_rows(self, plan: Plan) -> list[Row]:
        """Return each step that differs from the earlier plan. Without a calendar there are no dates."""
        rows = _rows_of(plan.moved)
        if not self.units.calendar:
            for row in rows:
                del row["starts_at"], row["was_starts_at"]
        return rows

    def _unpriced_limit_rows(self, plan: Plan) -> list[Row]:
        """Return how much of each limit a compromise uses. It has no shadow prices, so those are empty."""
        used = figures_of(self.shop, plan).totals.tolist()
        rows = []
        for is_required, limits in ((False, self.shop.available), (True, self.shop.required)):
            for index, limit in enumerate(limits.tolist()):
                if not math.isfinite(limit):
                    continue
                name = limit_name(self.shop, index, is_required)
                rows.append(
                    {
                        "name": name,
                        "used": used[index],
                        "limit": limit,
                        "income_per_unit": None,
                        "basis": None,
                    }
                )
        return rows


@dataclass(frozen=True)
class FrontierView:
    """Shows a result of `frontier`."""

    shop: Shop
    units: Units
    snapshot: Snapshot
    shop_type: str

    def frame(self, frontier: Frontier, name: str) -> "pd.DataFrame":
        """Return the frontier's table of this name."""
        tables = {
            "supported": lambda: self._supported_rows(frontier),
            "curve": lambda: self._curve_rows(frontier),
        }
        return _build_frame(name, tables)

    def chart(self, answer: Plan | None) -> Any:
        """Return the frontier as an Altair chart. If an answer is given, it and its targets are marked."""
        from goalprog.presentation.charts.frontier import frontier_picture

        targets = None
        if answer is not None:
            if not isinstance(answer, Plan):
                raise InputError(f"Expected a result of solve or compromise, not a {type(answer).__name__}.")
            targets = getattr(answer._view, "targets", None)
        has_steps = bool(self.shop.column("step").any())
        picture = frontier_picture(
            self.snapshot, targets, answer, self.units, has_table_steps=has_steps, **self._judging(answer)
        )
        return picture.to_altair(CHART_WIDTH, FRONTIER_HEIGHT)

    def _judging(self, answer: Plan | None) -> dict[str, Any]:
        """Return the chart's arguments for an answer's own plan, its spread and its confidence."""
        if not isinstance(answer, Answer) or not isinstance(answer._view, PlanView):
            return {}
        view = answer._view
        arguments = {"baseline": answer.baseline}
        if view.variability:
            arguments["assessment"] = assess(view.shop, view.shop_type, answer, view.variability.spread)
        if view.variability and view.variability.confidence:
            run = run_as(self.shop, self.shop_type, self.snapshot.whole_units)
            arguments["safe_curve"] = safe_curve(run, self.snapshot, view.variability, answer.judged)
        return arguments

    def html(self, frontier: Frontier) -> str:
        """Return what a notebook shows for the frontier: how far it is proven, and its supported points."""
        return _notebook_html(self.summary(), self.frame(frontier, "supported"))

    def summary(self) -> str:
        """Return whether the frontier's plans miss their promises, and how far it is proven."""
        return frontier_proof(self.snapshot, self.units)

    def _supported_rows(self, frontier: Frontier) -> list[Row]:
        """Return each supported point, with the trade-off to the next one. The last point has none."""
        slopes = [*(tradeoff.income_per_time for tradeoff in frontier.tradeoffs), None]
        rows = []
        for point, slope in zip(frontier.supported, slopes, strict=True):
            row = {
                "income": point.income,
                "makespan": point.makespan,
                **self._finish_column(point.makespan),
                "income_per_time": slope,
            }
            for product, amount in point.quantities.items():
                row[f"product:{product}"] = amount
            rows.append(row)
        return rows

    def _curve_rows(self, frontier: Frontier) -> list[Row]:
        """Return each point of the curve, with the number of its piece."""
        rows = []
        for number, piece in enumerate(frontier.curve, start=1):
            for point in piece:
                rows.append({"piece": number, **vars(point), **self._finish_column(point.makespan)})
        return rows

    def _finish_column(self, makespan: float) -> Row:
        """Return the `finishes_at` cell of a row, or no cell if there is no calendar."""
        if not self.units.calendar:
            return {}
        return {"finishes_at": self.units.moment(makespan)}


def _rows_of(records: Iterable[Any]) -> list[Row]:
    return [dict(vars(record)) for record in records]


def _build_frame(name: str, tables: Tables) -> "pd.DataFrame":
    """Return the table of this name as a DataFrame, or raise InputError with the names to choose from."""
    import pandas as pd

    if name not in tables:
        raise InputError(f"There is no table {name!r}. Choose from {', '.join(map(repr, tables))}.")
    rows = tables[name]()
    if not rows:
        return pd.DataFrame(columns=EMPTY_TABLE_COLUMNS[name])
    return pd.DataFrame(rows)


def _notebook_html(summary: str, *tables: "pd.DataFrame") -> str:
    """Return a paragraph and its tables as HTML."""
    from goalprog.figures import plain

    table_html = "".join(
        table.to_html(
            index=False,
            max_rows=ROWS_SHOWN,
            max_cols=COLUMNS_SHOWN,
            float_format=lambda number: plain(number, DIGITS_SHOWN),
        )
        for table in tables
    )
    # The classes keep a notebook from reading the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(summary)}</p>{table_html}</div>'
