"""The Pyomo model that all shop types share: what is made, what it earns and what it takes.

It is model (8) of Kuchta (2007). Each formulation beside it adds what gives the makespan its meaning.
"""

import math
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression

from models.plant.magnitudes import Magnitudes
from models.plant.operations import Operations
from models.plant.shop import Shop, Vector


def bound(number: float) -> float | None:
    """Pyomo spells an absent bound as None."""
    return float(number) if math.isfinite(number) else None


def total(model: pyo.ConcreteModel, per_unit: Vector) -> Any:
    """The sum over products of `per_unit` times the amount made."""
    used = np.flatnonzero(per_unit)
    amounts = list(model.amount.values())
    return LinearExpression(linear_coefs=per_unit[used].tolist(), linear_vars=[amounts[j] for j in used])


def production_model(operations: Operations, sizes: Magnitudes) -> pyo.ConcreteModel:
    """Amounts within the products' min and max. Limits on totals follow through `add_limit`."""
    shop, model = operations.shop, pyo.ConcreteModel()
    model.products = pyo.Set(initialize=range(len(shop.products)))
    model.machines = pyo.Set(initialize=range(len(shop.machines)))
    model.limits = pyo.Set(initialize=[i for i, limit in enumerate(shop.limits) if limit.is_set])

    model.amount = pyo.Var(
        model.products, bounds=lambda _, j: (shop.products[j].minimum, bound(shop.products[j].maximum))
    )
    model.income = pyo.Var()
    model.makespan = pyo.Var(bounds=(0, None))
    model.idle = pyo.Var(model.machines, bounds=(0, None))

    @model.Constraint()
    def income_is_earned(model: pyo.ConcreteModel) -> Any:
        return model.income == total(model, shop.incomes)

    @model.Constraint(model.machines)
    def machine_works_or_idles(model: pyo.ConcreteModel, machine: int) -> Any:
        return total(model, operations.per_unit[machine]) + model.idle[machine] == model.makespan

    model.total_within_limit = pyo.Constraint(model.limits)

    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    for variable, size in zip(model.amount.values(), sizes.amounts.tolist(), strict=True):
        model.scaling_factor[variable] = 1 / size
    model.scaling_factor[model.income] = 1 / sizes.income
    for variable in (model.makespan, *model.idle.values()):
        model.scaling_factor[variable] = 1 / sizes.makespan
    return model


def add_lot_lengths(model: pyo.ConcreteModel, operations: Operations) -> None:
    time_per_unit = operations.per_unit.sum(axis=0).tolist()

    @model.Constraint(model.products)
    def lot_is_on_one_machine_at_a_time(model: pyo.ConcreteModel, j: int) -> Any:
        return time_per_unit[j] * model.amount[j] <= model.makespan


def add_start_times(model: pyo.ConcreteModel) -> None:
    """For shops without a rule for the best sequence. The search adds the rows of each that it tries."""
    model.start = pyo.Var(model.machines, model.products, bounds=(0, None))
    for start in model.start.values():
        model.scaling_factor[start] = model.scaling_factor[model.makespan]


def add_limit(model: pyo.ConcreteModel, shop: Shop, i: int) -> Any:
    model.total_within_limit[i] = (
        bound(shop.required[i]),
        total(model, shop.usage[i]),
        bound(shop.available[i]),
    )
    return model.total_within_limit[i]


def rule_variables(model: pyo.ConcreteModel) -> list[Any]:
    """What a shop type's sequencing rules speak of: the amounts, then each machine's idle time."""
    return [*model.amount.values(), *model.idle.values()]
