"""A sweep from Python."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

from goalprog.api.arguments import makespan_of, question, units_of
from goalprog.goals.further import FurtherGoal
from goalprog.goals.targets import Criterion, Method, Scale, Targets
from goalprog.project import Project
from goalprog.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.whatif.levers import parse_lever
from goalprog.whatif.sweeps import settings_for, sweep_rows
from models.errors import InputError
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    shop: Shop,
    vary: str,
    values: Iterable[float | str | date],
    *,
    income: float | None = None,
    makespan: float | None = None,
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
    time_limit: float = DEFAULT_TIME_LIMIT,
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
    scheduler: str | None = None,
) -> "pd.DataFrame":
    """The closest plan for each value of one input, with the columns of `goalprog sweep`.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    vary : str
        The input, such as "speed:Saw", "use:Wood" or "makespan-target".
    values : iterable of float or date
        Speeds, set-up times and all incomes together are in percent of what they are now.
        With a calendar, those of "makespan-target" can be dates.
    income, makespan, finish, income_weight, makespan_weight, method, first, scale, priority, goals
        As for `solve`. A target that is varied can be left out.
    shop_type, whole_units, time_limit, start, hours, days_off
        As for `frontier`. The time limit is for each value.
    scheduler : str, optional
        The address of a Dask cluster. The default is worker processes on this computer.

    Examples
    --------
    >>> shop = read_shop("shop.csv")
    >>> table = sweep(shop, "incomes", [100, 110], income=5000, makespan=300, makespan_weight=2)
    >>> table.income.round().tolist()
    [3380.0, 3718.0]
    """
    import pandas as pd

    from goalprog.service.sweeping import swept

    units = units_of(shop, start, hours, days_off)
    with question(shop, shop_type, whole_units, time_limit) as (run, _):
        project = Project("", shop._draft, units, run.name, run.whole_units)
    lever = parse_lever(str(vary), project)
    if income is None and lever.kind != "income-target":
        raise InputError("Give an income target.")
    makespan = 0.0 if lever.kind == "makespan-target" else makespan_of(makespan, finish, units)
    targets = Targets(
        income or 0.0, makespan, income_weight, makespan_weight, method, first, scale, priority, tuple(goals)
    )
    is_dated = lever.kind == "makespan-target" and units.calendar
    numbers: list[Any] = [
        makespan_of(None, it, units) if is_dated and isinstance(it, str | date) else it for it in values
    ]
    trials = dict(
        swept(replace(project, targets=targets), settings_for(lever, numbers), scheduler, time_limit)
    )
    headings, *rows = sweep_rows([trials[place] for place in sorted(trials)], units)
    frame = pd.DataFrame(rows, columns=headings)
    return frame.assign(finishes_at=pd.to_datetime(frame["finishes_at"])) if units.calendar else frame
