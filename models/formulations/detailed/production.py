"""What a detailed plant makes, what that earns and what it takes. Other parts say how long it takes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import pyomo.core as pyo

from models.detailed.extent import Scale
from models.detailed.figures import FIRST_TOTAL, INCOME, LATENESS
from models.detailed.plant import DetailedPlant
from models.formulations.production import bound
from models.plant.shop import Vector


def add_variables(
    model: pyo.ConcreteModel, name: str, sizes: Mapping[Any, float], lower: float | None = 0.0
) -> Any:
    """Add a family of variables, given the usual size of each by its index, and return it."""
    variables = pyo.Var(list(sizes), bounds=(lower, None))
    model.add_component(name, variables)
    for index, size in sizes.items():
        model.scaling_factor[variables[index]] = 1 / size
    return variables


def add_choices(model: pyo.ConcreteModel, name: str, indexes: Iterable[Any], is_branched: bool = True) -> Any:
    """Add a family of yes-or-no variables, and return it.

    They are continuous, and `model.whole_numbers` lists them for whoever solves it, in the order in which to
    branch. Those that are whole whenever the others are need not be branched on.
    """
    variables = pyo.Var(list(indexes), bounds=(0, 1))
    model.add_component(name, variables)
    if is_branched:
        model.whole_numbers.append(list(variables.values()))
    return variables


def add_rule(model: pyo.ConcreteModel, name: str, relations: Mapping[Any, Any]) -> None:
    """Add a family of constraints, given each by its index. A rule that holds for nothing is left out."""
    if relations:
        family = pyo.Constraint(list(relations))
        model.add_component(name, family)
        for index, relation in relations.items():
            family[index] = relation


def production_model(plant: DetailedPlant, largest: Vector, scale: Scale) -> pyo.ConcreteModel:
    """Return the model of lots of at most these amounts. `model.figures` lists a plan's figures."""
    model = pyo.ConcreteModel(name="goalprog")
    model.scaling_factor = pyo.Suffix()
    model.whole_numbers = []
    _add_lots(model, plant, largest.tolist(), scale)
    _add_figures(model, plant, scale)
    _add_products(model, plant)
    _add_limits(model, plant)
    _add_income(model, plant)
    return model


def _add_lots(model: pyo.ConcreteModel, plant: DetailedPlant, largest: list[float], scale: Scale) -> None:
    sizes = dict(zip(plant.lot_names, scale.amounts.tolist(), strict=True))
    amount = add_variables(model, "amount", sizes)
    is_made = add_choices(model, "is_made", plant.lot_names)
    stepped = {lot.name: lot for lot in plant.lots if lot.step > 0}
    packs = add_variables(model, "packs", {name: sizes[name] / lot.step for name, lot in stepped.items()})
    model.whole_numbers.append(list(packs.values()))

    whole, at_least, at_most = {}, {}, {}
    for lot, most in zip(plant.lots, largest, strict=True):
        name = lot.name
        is_made[name].setlb(int(lot.is_required))
        amount[name].setub(bound(most))
        if lot.is_required and lot.least <= most:
            amount[name].setlb(lot.least)
        elif lot.order:
            whole[name] = amount[name] == lot.least * is_made[name]
        else:
            at_least[name] = amount[name] >= lot.least * is_made[name]
            if math.isfinite(most):
                at_most[name] = amount[name] <= most * is_made[name]
    add_rule(model, "quote_is_taken_whole_or_declined", whole)
    add_rule(model, "lot_is_at_least_its_minimum", at_least)
    add_rule(model, "only_a_started_lot_has_an_amount", at_most)
    add_rule(
        model,
        "amount_is_a_multiple_of_its_step",
        {name: amount[name] == lot.step * packs[name] for name, lot in stepped.items()},
    )


def _add_figures(model: pyo.ConcreteModel, plant: DetailedPlant, scale: Scale) -> None:
    shop = plant.shop
    sizes = iter(scale.figures[FIRST_TOTAL:].tolist())

    def add_totals(name: str, rows: Iterable[Any], lower: float | None = 0.0) -> list[Any]:
        return list(add_variables(model, name, {row.name: next(sizes) for row in rows}, lower).values())

    totals = add_totals("quantity", shop.products) + add_totals("work", shop.machines)
    totals += add_totals("use", shop.resources, lower=None) + add_totals("late", shop.orders)
    model.income = pyo.Var()
    model.makespan = pyo.Var(bounds=(0, None))
    model.lateness = pyo.Var(bounds=(0, None))
    model.lateness_of_all = pyo.Var(bounds=(0, None))
    model.scaling_factor[model.income] = 1 / scale.figures.item(INCOME)
    model.scaling_factor[model.makespan] = 1 / scale.makespan
    for lateness in (model.lateness, model.lateness_of_all):
        model.scaling_factor[lateness] = 1 / scale.figures.item(LATENESS)
    # The limits are constraints here, so no plan has an excess. No model is asked for a flow time.
    model.figures = [model.income, model.makespan, model.lateness, 0.0, None, *totals, model.lateness_of_all]
    model.figures += [model.is_made[lot.name] for lot in plant.lots if lot.order]

    promises = [model.late[order.name] for order in shop.orders if order.is_promise]
    add_rule(
        model,
        "lateness_is_added_up",
        {
            "promises": model.lateness == pyo.quicksum(promises),
            "all": model.lateness_of_all == pyo.quicksum(model.late.values()),
        },
    )


def _add_products(model: pyo.ConcreteModel, plant: DetailedPlant) -> None:
    is_product_made = add_choices(model, "is_product_made", plant.shop.names, is_branched=False)
    sums, within = {}, {}
    made: dict[str, Any] = {}
    for number, product in enumerate(plant.products):
        lots = [plant.lot_names[lot] for lot in plant.lots_by_product[number]]
        sums[product.name] = model.quantity[product.name] == pyo.quicksum(model.amount[lot] for lot in lots)
        if any(plant.lots[lot].is_required for lot in plant.lots_by_product[number]):
            is_product_made[product.name].setlb(1)
        else:
            made |= {lot: is_product_made[product.name] >= model.is_made[lot] for lot in lots}
        free_lots = [model.amount[plant.lot_names[lot]] for lot in plant.free_lots_of(number)]
        if free_lots and (product.minimum > 0 or math.isfinite(product.maximum)):
            within[product.name] = (product.minimum, pyo.quicksum(free_lots), bound(product.maximum))
    add_rule(model, "quantity_is_added_up", sums)
    add_rule(model, "free_lots_are_within_min_and_max", within)
    add_rule(model, "product_is_made_if_a_lot_is", made)


def _add_limits(model: pyo.ConcreteModel, plant: DetailedPlant) -> None:
    shop = plant.shop
    used = defaultdict(list)
    for product in shop.products:
        for resource, use in zip(shop.resources, product.uses, strict=True):
            if use:
                used[resource.name].append(use * model.quantity[product.name])
    add_rule(
        model, "use_is_added_up", {name: model.use[name] == pyo.quicksum(used[name]) for name in model.use}
    )
    within = {}
    for kind, limits, totals in (("time", shop.machines, model.work), ("use", shop.resources, model.use)):
        for limit in limits:
            if limit.is_set:
                within[f"{kind}:{limit.name}"] = (
                    bound(limit.required),
                    totals[limit.name],
                    bound(limit.available),
                )
    add_rule(model, "total_within_limit", within)


def _add_income(model: pyo.ConcreteModel, plant: DetailedPlant) -> None:
    shop = plant.shop
    margins = [lot.margin * model.amount[lot.name] for lot in plant.lots]
    costs = [row.setup_cost * model.is_product_made[row.name] for row in shop.products if row.setup_cost]
    costs += [machine.cost * model.work[machine.name] for machine in shop.machines if machine.cost]
    costs += [order.late_cost * model.late[order.name] for order in shop.orders if order.late_cost]
    model.income_is_earned = pyo.Constraint(expr=model.income == pyo.quicksum(margins) - pyo.quicksum(costs))


def add_order_of_like_lots(model: pyo.ConcreteModel, plant: DetailedPlant) -> None:
    """Have each product's free lots go by falling size. They are alike, so no plan is lost."""
    relations = {}
    for product in range(len(plant.shop.products)):
        names = [plant.lot_names[lot] for lot in plant.free_lots_of(product)]
        for larger, smaller in pairwise(names):
            relations[smaller, "amount"] = model.amount[smaller] <= model.amount[larger]
            relations[smaller, "is_made"] = model.is_made[smaller] <= model.is_made[larger]
    add_rule(model, "like_lots_go_by_size", relations)
