"""The public function `build_model` gives users the Pyomo model, to inspect or to solve elsewhere."""

from collections.abc import Iterable
from datetime import date

import pyomo.core as pyo

from goalprog.api.arguments import dated_shop, makespan_of, shop_as_run
from goalprog.api.updating import PlanSource, ProgressSource, TypedMoment, updated_shop
from goalprog.dates.calendar import Waits
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import Criterion, IncomeTarget, MakespanTarget, Method, Scale, Targets
from goalprog.engine.goals.whole_model import whole_model
from models.plant.shop import Shop


def build_model(
    shop: Shop,
    *,
    income: IncomeTarget,
    makespan: MakespanTarget | None = None,
    finish: str | date | None = None,
    income_weight: float = 1.0,
    makespan_weight: float = 1.0,
    method: Method = "weighted",
    first: Criterion = "income",
    scale: Scale = "target",
    priority: int = 1,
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
    targets = Targets.stated(
        income, makespan, income_weight, makespan_weight, method, first, scale, priority, tuple(goals)
    )
    run = shop_as_run(shop, shop_type, whole_units)
    return whole_model(run, targets, horizon)
