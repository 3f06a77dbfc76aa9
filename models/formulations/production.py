"""The Pyomo model that all shop types share: what is made, what it earns and what it takes.

It is model (8) of Kuchta (2007). The other families of constraints give the makespan its meaning.
"""

import math
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression

from models.formulations.lot_choices import add_lot_choices
from models.plant.magnitudes import Magnitudes
from models.plant.shop import Vector
from models.plant.workload import Workload


def bound(number: float) -> float | None:
    """Return a bound as Pyomo spells it, with None for an infinite one."""
    return float(number) if math.isfinite(number) else None


def total(model: pyo.ConcreteModel, terms: Vector) -> Any:
    """Return a sum over the lots' values, or over their amounts alone, as a Pyomo expression."""
    used = np.flatnonzero(terms)
    variables = [model.lot_values[position] for position in used]
    return LinearExpression(linear_coefs=terms[used].tolist(), linear_vars=variables)


def production_model(workload: Workload, sizes: Magnitudes) -> pyo.ConcreteModel:
    """Return a model of amounts within the products' min and max. Limits on totals follow by `add_limit`."""
    shop = workload.shop
    model = pyo.ConcreteModel()
    model.lots = pyo.Set(initialize=range(workload.lot_count))
    model.stations = pyo.Set(initialize=range(workload.station_count))
    model.limits = pyo.Set(initialize=[number for number, limit in enumerate(shop.limits) if limit.is_set])

    def min_and_max(model: pyo.ConcreteModel, lot: int) -> tuple[float, float | None]:
        product = shop.products[workload.lots[lot].product]
        return product.minimum, bound(product.maximum)

    model.amount = pyo.Var(model.lots, bounds=min_and_max)
    # All variables of the lots in one list, laid out as `lot_values.py` describes.
    model.lot_values = [*model.amount.values(), *add_lot_choices(model, workload)]
    model.income = pyo.Var()
    model.makespan = pyo.Var(bounds=(0, None))
    model.idle = pyo.Var(model.stations, bounds=(0, None))

    @model.Constraint()
    def income_is_earned(model: pyo.ConcreteModel) -> Any:
        return model.income == total(model, workload.income_terms)

    @model.Constraint(model.stations)
    def machine_works_or_idles(model: pyo.ConcreteModel, station: int) -> Any:
        work = total(model, workload.limit_terms(station))
        return work + model.idle[station] == shop.counts.item(station) * model.makespan

    model.total_within_limit = pyo.Constraint(model.limits)

    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    for variable, size in zip(model.lot_values, workload.layout.sizes(sizes.amounts).tolist(), strict=True):
        model.scaling_factor[variable] = 1 / size
    model.scaling_factor[model.income] = 1 / sizes.income
    for variable in (model.makespan, *model.idle.values()):
        model.scaling_factor[variable] = 1 / sizes.makespan
    return model


def add_limit(model: pyo.ConcreteModel, workload: Workload, limit: int) -> Any:
    """Keep the total of one of the shop's limits between its bounds, and return that constraint."""
    shop = workload.shop
    used = total(model, workload.limit_terms(limit))
    model.total_within_limit[limit] = (bound(shop.required[limit]), used, bound(shop.available[limit]))
    return model.total_within_limit[limit]
