"""A copy of a whole model that is indexed by the table's own names, for a person to read."""

from typing import Any

import pyomo.core as pyo
from pyomo.core.expr import replace_expressions

from models.plant.shop import Shop

# What each place of a component's index stands for: a product, a machine, a limit, or a machine of a station.
# The places after these are the two sides of a disjunction, and stay as they are.
INDEXES = {
    "p": "amount is_made rest fills_a_batch packs lot_is_at_least_its_minimum rest_follows_a_full_batch "
    "only_a_started_lot_has_an_amount only_a_full_batch_has_a_rest amount_is_a_multiple_of_its_step",
    "m": "idle machine_works_or_idles total_within_limit",
    "mp": "start lot_ends_within_the_makespan lot_takes_one_machine_of_a_station lot_follows_its_route",
    "mpu": "runs_on",
    "mpp": "machines_keep_one_sequence",
    "mppu": "machine_takes_one_lot_at_a_time",
    "ppp": "the_sequence_has_no_circle",
    "pmm": "visits_first lot_is_in_one_place_at_a_time",
}
_KINDS = {name: kinds for kinds, names in INDEXES.items() for name in names.split()}


def named_copy(model: pyo.ConcreteModel, shop: Shop) -> pyo.ConcreteModel:
    machines = [machine.name for machine in shop.machines]
    limits = [*(f"time:{name}" for name in machines), *(f"use:{it.name}" for it in shop.resources)]

    def named(component: Any, index: Any) -> Any:
        places = index if isinstance(index, tuple) else (index,)
        kinds = "mpp"[-len(places) :] if component.name == "is_before" else _KINDS.get(component.name, "")
        if not kinds:
            return index
        names: dict[str, Any] = {
            "p": shop.names,
            "m": limits if component is model.total_within_limit else machines,
        }
        words = [
            names[kind][at] if kind in names else at + 1 for kind, at in zip(kinds, places, strict=False)
        ]
        return (*words, *places[len(kinds) :]) if places[1:] else words[0]

    copy, twins = pyo.ConcreteModel(name="goalprog"), {}
    for kind in (pyo.Var, pyo.Constraint):
        for component in (it for it in model.component_objects(kind) if len(it)):
            members = {named(component, index): it for index, it in component.items()}
            copy.add_component(component.name, twin := kind([*members]) if component.is_indexed() else kind())
            for index, it in members.items():
                if kind is pyo.Var:
                    twin[index].domain, twin[index].bounds, twins[id(it)] = it.domain, it.bounds, twin[index]
                else:
                    low, body, high = it.to_bounded_expression(evaluate_bounds=True)
                    body = replace_expressions(body, twins, remove_named_expressions=True)
                    twin[index] = body == low if it.equality else (low, body, high)
    return copy
