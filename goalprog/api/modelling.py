"""The public function `build_model` gives users the Pyomo model, to inspect or to solve elsewhere."""

from collections.abc import Iterable
from datetime import date

import pyomo.core as pyo

from goalprog.api.arguments import dated_shop, makespan_of, shop_as_run
from goalprog.api.targets import targets_for
from goalprog.api.updating import PlanSource, ProgressSource, TypedMoment, updated_shop
from goalprog.dates.calendar import Waits
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import Criterion, IncomeTarget, MakespanTarget, Method, Scale
from goalprog.engine.goals.whole_model import whole_model
from models.plant.shop import Shop


def build_model(
    shop: Shop,
    *,
    income: IncomeTarget | None = None,
    makespan: MakespanTarget | None = None,
    finish: str | date | None = None,
    income_weight: float | None = None,
    makespan_weight: float | None = None,
    method: Method | None = None,
    first: Criterion | None = None,
    scale: Scale | None = None,
    priority: int | None = None,
    goals: Iterable[FurtherGoal] = (),
    shop_type: str | None = None,
    whole_units: bool | None = None,
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
    waits: Waits | None = None,
    from_plan: PlanSource | None = None,
    now: TypedMoment | None = None,
    progress: "ProgressSource | None" = None,
    horizon: float | None = None,
) -> pyo.ConcreteModel:
    """Return the complete Pyomo deviation model for these targets, indexed by the table's names.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    income, makespan, finish, income_weight, makespan_weight, method, first, scale, priority, goals
        As for `solve`.
    shop_type, whole_units, start, hours, days_off, waits, from_plan, now, progress
        As for `frontier`.
    horizon : float, optional
        The longest makespan that the model allows, which is its big-M. The default holds the optimum.

    Examples
    --------
    >>> model = build_model(read_shop("shop.csv"), income=5000, makespan=300)
    >>> model.amount["Table"].ub
    120.0
    """
    # Importing this registers Pyomo's solvers and writers. It is slow, so it waits until a model is wanted.
    import pyomo.environ  # noqa: F401

    shop, units = dated_shop(shop, start, hours, days_off, waits)
    shop = updated_shop(shop, units, shop_type, from_plan, now, progress)
    makespan = makespan_of(makespan, finish, units)
    targets = targets_for(
        shop,
        units,
        income,
        makespan,
        goals,
        income_weight=income_weight,
        makespan_weight=makespan_weight,
        method=method,
        first=first,
        scale=scale,
        priority=priority,
    )
    run = shop_as_run(shop, shop_type, whole_units)
    return whole_model(run, targets, horizon)
