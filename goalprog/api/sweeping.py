"""The public function `sweep` solves once for each value of one input."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from goalprog.api.arguments import check_search_settings, dated_shop, makespan_of, shop_as_run, warn
from goalprog.api.judging import variability_for
from goalprog.api.targets import targets_for
from goalprog.api.updating import PlanSource, ProgressSource, TypedMoment, project_of, updated_shop
from goalprog.dates.calendar import Waits
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import Criterion, IncomeTarget, MakespanTarget, Method, Scale
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT
from goalprog.tables.units import Units
from goalprog.whatif.levers import number_for, parse_lever
from goalprog.whatif.sweeps import Trial, settings_for, sweep_notes, sweep_rows
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    shop: Shop,
    vary: str,
    values: Iterable[float | str | date],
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
    time_limit: float = DEFAULT_TIME_LIMIT,
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
    waits: Waits | None = None,
    from_plan: PlanSource | None = None,
    now: TypedMoment | None = None,
    progress: "ProgressSource | None" = None,
    spread: float | None = None,
    confidence: float | None = None,
    scheduler: str | None = None,
) -> "pd.DataFrame":
    """Return a table of the closest plan for each value of one input, with the columns of `goalprog sweep`.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    vary : str
        The input, such as "speed:Saw", "use:Wood", "due:A1" or "makespan-target".
    values : iterable of float or date
        Speeds, set-up and changeover times, and all incomes together, are in percent of what they are now.
        With a calendar, due dates, releases and "makespan-target" can be dates.
    income, makespan, finish, income_weight, makespan_weight, method, first, scale, priority, goals
        As for `solve`. A target that is varied can be left out.
    shop_type, whole_units, time_limit, start, hours, days_off, waits, from_plan, now, progress
        As for `frontier`. The time limit is for each value.
    spread, confidence
        As for `solve`.
    scheduler : str, optional
        The address of a Dask cluster. The default is worker processes on this computer.

    Examples
    --------
    >>> shop = read_shop("shop.csv")
    >>> table = sweep(shop, "incomes", [100, 110], income=5000, makespan=300, makespan_weight=2)
    >>> table.income.round().tolist()
    [3380.0, 3718.0]
    """
    # Only a sweep needs worker processes, so `import goalprog` does not load their libraries.
    from goalprog.service.sweeping import sweep_on_own_workers

    shop, units = dated_shop(shop, start, hours, days_off, waits)
    shop = updated_shop(shop, units, shop_type, from_plan, now, progress)
    check_search_settings(time_limit)
    run = shop_as_run(shop, shop_type, whole_units)
    project = replace(project_of(shop, units).bare, shop_type=run.name, whole_units=run.whole_units)
    lever = parse_lever(str(vary), project)
    varies_makespan = lever.kind == "makespan-target"

    # The target that is varied gets 0 as a placeholder, which each point replaces with its own value.
    if income is None and lever.kind == "income-target":
        income = 0.0
    makespan = 0.0 if varies_makespan else makespan_of(makespan, finish, units)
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
    project = replace(project, targets=targets, variability=variability_for(project, spread, confidence))

    if lever.is_moment and units.calendar:
        values = (number_for(lever, value, units) for value in values)
    settings = settings_for(lever, values)

    # Points finish in any order, and one that is improved arrives again and replaces its earlier trial.
    trials = dict(sweep_on_own_workers(project, settings, scheduler, time_limit))
    warn(sweep_notes(trials.values(), units))
    return _results_frame([trials[index] for index in sorted(trials)], units)


def _results_frame(trials: list[Trial], units: Units) -> "pd.DataFrame":
    """Return a DataFrame with one row for each trial."""
    # pandas is slow to import, so it waits until a table is wanted.
    import pandas as pd

    headings, *rows = sweep_rows(trials, units)
    frame = pd.DataFrame(rows, columns=headings)
    dated = [heading for heading in ("due_at", "release_at", "finishes_at") if heading in frame]
    return frame.assign(**{heading: pd.to_datetime(frame[heading]) for heading in dated})
