"""A frontier as users get it."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from goalprog.engine.results import Status, as_json, status_of
from goalprog.tables.units import Units
from models.plant.shop import Vector

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Point:
    """A place on the chart."""

    income: float
    makespan: float


@dataclass(frozen=True, eq=False)
class Corner:
    """A plan that maximises w * income - (1 - w) * makespan for every w in `weight_range`."""

    income: float
    makespan: float
    weight_range: tuple[float, float]
    _names: tuple[str, ...] = field(repr=False)
    _amounts: Vector = field(repr=False)
    finishes_at: datetime | None = None

    @cached_property
    def quantities(self) -> dict[str, float]:
        """The amount of each product, by name."""
        return dict(zip(self._names, self._amounts.tolist(), strict=True))


@dataclass(frozen=True)
class Tradeoff:
    """The rate at which time buys income between two neighbouring weighted-sum points, and its inverse."""

    income_per_time: float
    time_per_income: float


@dataclass(frozen=True, eq=False)
class Frontier:
    """The efficient plans. `gap` is the most income it can lack anywhere, as a share of the highest."""

    gap: float
    supported: tuple[Corner, ...]
    tradeoffs: tuple[Tradeoff, ...]
    curve: tuple[tuple[Point, ...], ...]
    # The public function attaches what makes its tables and charts.
    _view: Any = field(default=None, repr=False)

    @property
    def status(self) -> Status:
        """It is "optimal" if the gap is at most 0.0001, or else "feasible"."""
        return status_of(self.gap)

    def to_frame(self, name: str = "supported") -> "pd.DataFrame":
        """Return the table "supported" or "curve"."""
        return self._view.frame(self, name)

    def chart(self, answer: Any = None) -> Any:
        """Return the app's frontier chart in Altair, with a result of `solve` or `compromise` on it."""
        return self._view.chart(answer)

    def _repr_html_(self) -> str | None:
        return None if self._view is None else self._view.html(self)

    def dated(self, units: Units) -> "Frontier":
        """Internal: return the frontier with the dates of the calendar, if there is one."""
        corners = tuple(
            replace(corner, finishes_at=units.moment(corner.makespan)) for corner in self.supported
        )
        return replace(self, supported=corners)

    def to_dict(self) -> dict[str, Any]:
        """Return what `goalprog frontier --json` prints."""
        return {
            "status": self.status,
            "gap": self.gap,
            "supported": [
                {
                    "income": corner.income,
                    "makespan": corner.makespan,
                    "quantities": dict(corner.quantities),
                    "weight_range": list(corner.weight_range),
                    **as_json({"finishes_at": corner.finishes_at}),
                }
                for corner in self.supported
            ],
            "tradeoffs": [dict(vars(tradeoff)) for tradeoff in self.tradeoffs],
            "curve": [[dict(vars(point)) for point in piece] for piece in self.curve],
        }
