"""Interpret the arguments that state the targets, as the command interprets its flags."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, get_args

from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.targets import MOST, SOONEST, Criterion, IncomeTarget, MakespanTarget, Targets
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.shop import Shop

_HOW_TO_GIVE = {
    "income": 'income= (a number, or "max" for as much as possible)',
    "makespan": 'makespan= (a number, or "min" for as soon as possible; or a date as finish=)',
}


def targets_for(
    shop: Shop,
    units: Units,
    income: IncomeTarget | None,
    makespan: MakespanTarget | None,
    goals: Iterable[FurtherGoal],
    **settings: Any,
) -> Targets:
    """Return the targets that the arguments state. None stands for an argument that was left out.

    A target that is left out comes from the shop's project file, and then so does all else that is left out.
    A plant without a trade-off needs no targets, and gets its best plan.
    """
    values: dict[str, Any] = {}
    if not units.has_times:
        values = {"income": MOST, "makespan": 0.0}
    elif not units.has_money:
        values = {"income": 0.0, "makespan": SOONEST}
    if income is None or makespan is None:
        values |= _saved_targets(shop, units)

    given = {"income": income, "makespan": makespan, "goals": tuple(goals) or None, **settings}
    values |= {name: value for name, value in given.items() if value is not None}
    missing = [_HOW_TO_GIVE[name] for name in get_args(Criterion) if name not in values]
    if missing:
        raise InputError(f"Both targets are needed. Add {' and '.join(missing)}.")
    return Targets.stated(**values)


def _saved_targets(shop: Shop, units: Units) -> dict[str, Any]:
    """Return the arguments of `Targets.stated` that the shop's project file holds, in this calendar."""
    if not shop._project or not shop._project.targets:
        return {}
    targets = replace(shop._project, update=None).with_units(units).solvable.targets
    assert targets
    return targets.as_stated()
