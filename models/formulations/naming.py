"""A copy of a whole model that is indexed by the table's own names, for a person to read.

Its components' names and indexes are released: docs/python.md lists them.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import pyomo.core as pyo
from pyomo.core.expr import replace_expressions

from models.plant.workload import Workload

# A model has one of these two, and users know both by one name.
PUBLIC_NAMES = {"lot_is_before": "is_before", "operation_is_before": "is_before"}


class _Indexes:
    """Turns the numbers in an index into names.

    Numbers that follow them, such as a side, stay as they are.
    """

    def __init__(self, workload: Workload) -> None:
        shop = workload.shop
        self._products = [shop.names[lot.product] for lot in workload.lots]
        self._stations = [machine.name for machine in shop.machines]
        self._limits = [f"time:{machine.name}" for machine in shop.machines]
        self._limits += [f"use:{resource.name}" for resource in shop.resources]
        self._product_of = [self._products[lot] for lot in workload.lot_of]
        self._station_of = [self._stations[station] for station in workload.station_of]

    def lots(self, *lots: int) -> tuple:
        return tuple(self._products[lot] for lot in lots)

    def station(self, station: int) -> tuple:
        return (self._stations[station],)

    def limit(self, limit: int) -> tuple:
        return (self._limits[limit],)

    def operation(self, operation: int, *rest: int) -> tuple:
        return self._station_of[operation], self._product_of[operation], *rest

    def operation_on_unit(self, operation: int, unit: int) -> tuple:
        return self.operation(operation, unit + 1)

    def rivals(self, one: int, other: int, *rest: int) -> tuple:
        return self._station_of[one], self._product_of[one], self._product_of[other], *rest

    def rivals_on_unit(self, one: int, other: int, unit: int, side: int) -> tuple:
        return self.rivals(one, other, unit + 1, side)

    def pair_of_one_lot(self, one: int, other: int, *rest: int) -> tuple:
        return self._product_of[one], self._station_of[one], self._station_of[other], *rest


# How each component is indexed. One that is not listed has names already, or no index.
_INDEXED_BY: dict[str, Callable[..., tuple]] = {
    "amount": _Indexes.lots,
    "is_made": _Indexes.lots,
    "rest": _Indexes.lots,
    "fills_a_batch": _Indexes.lots,
    "packs": _Indexes.lots,
    "lot_is_before": _Indexes.lots,
    "lot_is_at_least_its_minimum": _Indexes.lots,
    "rest_follows_a_full_batch": _Indexes.lots,
    "only_a_started_lot_has_an_amount": _Indexes.lots,
    "only_a_full_batch_has_a_rest": _Indexes.lots,
    "amount_is_a_multiple_of_its_step": _Indexes.lots,
    "the_sequence_has_no_circle": _Indexes.lots,
    "idle": _Indexes.station,
    "machine_works_or_idles": _Indexes.station,
    "total_within_limit": _Indexes.limit,
    "start": _Indexes.operation,
    "lot_ends_within_the_makespan": _Indexes.operation,
    "lot_takes_one_machine_of_a_station": _Indexes.operation,
    "lot_follows_its_route": _Indexes.operation,
    "runs_on": _Indexes.operation_on_unit,
    "operation_is_before": _Indexes.rivals,
    "machines_keep_one_sequence": _Indexes.rivals,
    "machine_takes_one_lot_at_a_time": _Indexes.rivals_on_unit,
    "visits_first": _Indexes.pair_of_one_lot,
    "lot_is_in_one_place_at_a_time": _Indexes.pair_of_one_lot,
}


def named_copy(model: pyo.ConcreteModel, workload: Workload) -> pyo.ConcreteModel:
    """Return a model with the same variables and constraints, indexed by names."""
    indexes = _Indexes(workload)
    copy = pyo.ConcreteModel(name="goalprog")

    copied_variables = {}
    for component in model.component_objects(pyo.Var):
        members = _named_members(component, indexes)
        if component is model.start:
            # Every machine and product has a start, even where the lot passes by and no row speaks of it.
            stations = [machine.name for machine in workload.shop.machines]
            copy.start = pyo.Var(list(product(stations, workload.shop.names)), bounds=(0, None))
        elif members:
            _add_like(copy, component, pyo.Var, list(members))
        for index, variable in members.items():
            twin = copy.component(_public_name(component))[index]
            twin.domain = variable.domain
            twin.bounds = variable.bounds
            copied_variables[id(variable)] = twin

    for component in model.component_objects(pyo.Constraint):
        members = _named_members(component, indexes)
        if members:
            _add_like(copy, component, pyo.Constraint, list(members))
        for index, constraint in members.items():
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            body = replace_expressions(body, copied_variables, remove_named_expressions=True)
            copy.component(component.name)[index] = (
                body == lower if constraint.equality else (lower, body, upper)
            )
    return copy


def _public_name(component: Any) -> str:
    return PUBLIC_NAMES.get(component.name, component.name)


def _add_like(copy: pyo.ConcreteModel, component: Any, kind: Any, index_set: list[Any]) -> None:
    copy.add_component(_public_name(component), kind(index_set) if component.is_indexed() else kind())


def _named_members(component: Any, indexes: _Indexes) -> dict[Any, Any]:
    name_of = _INDEXED_BY.get(component.name)
    if name_of is None:
        return dict(component.items())
    members = {}
    for index, member in component.items():
        numbers = index if isinstance(index, tuple) else (index,)
        names = name_of(indexes, *numbers)
        members[names if len(names) > 1 else names[0]] = member
    return members
