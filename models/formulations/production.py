"""The Pyomo model that all shop types share: what is made, what it earns and what it takes.

It is model (8) of Kuchta (2007). Each formulation beside it adds what gives the makespan its meaning.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression

from models.plant.magnitudes import Magnitudes
from models.plant.operations import Operations
from models.plant.shop import Vector


def bound(number: float) -> float | None:
    """Pyomo spells an absent bound as None."""
    return float(number) if math.isfinite(number) else None


def total(model: pyo.ConcreteModel, terms: Vector) -> Any:
    """A sum over the values, or over the amounts alone."""
    used = np.flatnonzero(terms)
    return LinearExpression(
        linear_coefs=terms[used].tolist(), linear_vars=[model.lot_values[j] for j in used]
    )


def production_model(operations: Operations, sizes: Magnitudes) -> pyo.ConcreteModel:
    """Amounts within the products' min and max. Limits on totals follow through `add_limit`."""
    shop, model = operations.shop, pyo.ConcreteModel()
    model.products = pyo.Set(initialize=range(len(shop.products)))
    model.machines = pyo.Set(initialize=range(len(shop.machines)))
    model.limits = pyo.Set(initialize=[i for i, limit in enumerate(shop.limits) if limit.is_set])

    model.amount = pyo.Var(
        model.products, bounds=lambda _, j: (shop.products[j].minimum, bound(shop.products[j].maximum))
    )
    model.lot_values = [*model.amount.values(), *_add_choices(model, operations)]
    model.income = pyo.Var()
    model.makespan = pyo.Var(bounds=(0, None))
    model.idle = pyo.Var(model.machines, bounds=(0, None))

    @model.Constraint()
    def income_is_earned(model: pyo.ConcreteModel) -> Any:
        return model.income == total(model, operations.terms(shop.incomes, -shop.lot_costs))

    @model.Constraint(model.machines)
    def machine_works_or_idles(model: pyo.ConcreteModel, machine: int) -> Any:
        work = total(model, operations.limit_terms(machine))
        return work + model.idle[machine] == shop.counts.item(machine) * model.makespan

    model.total_within_limit = pyo.Constraint(model.limits)

    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    for variable, size in zip(model.lot_values, sizes.of_values(operations).tolist(), strict=True):
        model.scaling_factor[variable] = 1 / size
    model.scaling_factor[model.income] = 1 / sizes.income
    for variable in (model.makespan, *model.idle.values()):
        model.scaling_factor[variable] = 1 / sizes.makespan
    return model


def _add_choices(model: pyo.ConcreteModel, operations: Operations) -> list[Any]:
    """As continuous variables, and without the upper links: those need to know how large a lot can get."""
    if operations.blocks == 1:
        return []
    blocks = ["is_made", "rest", "fills_a_batch"][: operations.blocks - 1]
    for name in blocks:
        model.add_component(name, pyo.Var(model.products, bounds=(0, None if name == "rest" else 1)))
    least, batches = operations.shop.column("min_lot"), operations.batches

    @model.Constraint(np.flatnonzero(least).tolist())
    def lot_is_at_least_its_minimum(model: pyo.ConcreteModel, j: int) -> Any:
        return model.amount[j] >= least.item(j) * model.is_made[j]

    @model.Constraint(np.flatnonzero(batches).tolist())
    def rest_follows_a_full_batch(model: pyo.ConcreteModel, j: int) -> Any:
        return model.rest[j] <= model.amount[j] - batches.item(j) * model.fills_a_batch[j]

    return [variable for name in blocks for variable in model.component(name).values()]


def over_lot(model: pyo.ConcreteModel, j: int, terms: Iterable[float]) -> Any:
    """A sum over one product's amount, whether it is made, and its rest."""
    variables = model.lot_values[j :: len(model.products)]
    return sum(term * variable for term, variable in zip(terms, variables, strict=False) if term)


def add_lot_lengths(model: pyo.ConcreteModel, operations: Operations) -> None:
    @model.Constraint(model.products)
    def lot_is_on_one_machine_at_a_time(model: pyo.ConcreteModel, j: int) -> Any:
        return over_lot(model, j, operations.lot_terms[:, j].tolist()) <= model.makespan


def add_start_times(model: pyo.ConcreteModel) -> None:
    """For shops without a rule for the best sequence. The search adds the rows of each that it tries."""
    model.start = pyo.Var(model.machines, model.products, bounds=(0, None))
    for start in model.start.values():
        model.scaling_factor[start] = model.scaling_factor[model.makespan]


def add_limit(model: pyo.ConcreteModel, operations: Operations, i: int) -> Any:
    shop = operations.shop
    model.total_within_limit[i] = (
        bound(shop.required[i]),
        total(model, operations.limit_terms(i)),
        bound(shop.available[i]),
    )
    return model.total_within_limit[i]


def rule_variables(model: pyo.ConcreteModel) -> list[Any]:
    """What a shop type's sequencing rules speak of: the lots' values, then each machine's idle time."""
    return [*model.lot_values, *model.idle.values()]
