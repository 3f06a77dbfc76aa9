"""Whether a shop has a plan and a highest income at all, and if not, why."""

import math

import numpy as np
import pyomo.core as pyo

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.linear_program import LinearProgram, Optimum
from goalprog.engine.solver.glpk import OPTIMAL, Glpk
from goalprog.figures import plain
from goalprog.tables.stated_units import machine_label
from models.errors import (
    NAMES_LISTED,
    GoalprogError,
    NoPlanError,
    SolverError,
    UnboundedError,
    listed,
    no_highest_income_of,
)
from models.formulations.production import add_limit, production_model
from models.plant.magnitudes import Magnitudes, magnitudes_of, most_amounts
from models.plant.precision import widest_spread
from models.plant.shop import Limit, Product, Shop
from models.plant.workload import Workload
from models.tolerances import ROUNDING_ERROR

NO_WHOLE_PLAN = "There is no plan in whole units: the limits can be kept only with fractions of a unit."
NO_REAL_LOTS = (
    "There is no plan: the limits can be kept only with parts of a set-up, of a minimum lot or of a step. "
    "Loosen a limit or a firm order, or allow smaller lots."
)
# Where no plan is short enough, the makespan is tried again at this many times the shortest.
LONGER = 100


def richest_optimum(program: LinearProgram) -> Optimum:
    """Return a bound on the income. Raises, with the cause, if there is no plan or no highest income."""
    optimum = _highest_income(program, program.shop)
    if optimum is None:
        raise NoPlanError(_why_no_plan(program))
    return optimum


def most_income_within(program: LinearProgram, makespan: float) -> tuple[float, float]:
    """Return a bound on the income, and the makespan up to which it holds, which is at least this one.

    Raises, with the cause, if there is no plan, or if even within that makespan nothing limits the income.
    """
    makespan = max(makespan, 2 * program.least_makespan)
    program.limit_makespan(longest=makespan)
    optimum = _highest_income(program, program.shop.within(makespan))
    program.limit_makespan()
    if optimum is not None:
        return optimum.income, makespan
    quickest = program.shortest_makespan()
    if quickest is None:
        raise NoPlanError(_why_no_plan(program))
    return most_income_within(program, LONGER * max(makespan, quickest.makespan))


def nothing_found(program: LinearProgram) -> GoalprogError:
    """Return why a finished search has no plan, in a shop whose linear program has one."""
    if program.layout.has_start_cost.any() or program.shop.column("step").any():
        return NoPlanError(NO_REAL_LOTS)
    if program.domain.has_steps:
        return NoPlanError(NO_WHOLE_PLAN)
    return lost_plan(program.shop)


def lost_plan(shop: Shop) -> SolverError:
    """Return the error for a solver that denies a plan which it has found before."""
    return SolverError(f"The solver failed: it lost a plan that it had found before. {widest_spread(shop)}")


def _highest_income(program: LinearProgram, shop: Shop) -> Optimum | None:
    try:
        optimum = program.highest_income()
    except UnboundedError:
        raise no_highest_income_of(_endless_products(shop, program.deadline)) from None
    # Beside far larger earners, the solver may take an endless product's income for rounding error.
    if optimum is not None and np.isinf(most_amounts(shop)).any():
        names = _endless_products(shop, program.deadline)
        if names:
            raise no_highest_income_of(names)
    return optimum


def _model_with_all_limits(shop: Shop, sizes: Magnitudes, deadline: Deadline) -> pyo.ConcreteModel:
    workload = Workload(shop)
    model = production_model(workload, sizes)
    for lot in np.flatnonzero(workload.layout.has_start_cost & (shop.minimums > 0)).tolist():
        model.is_made[lot].setlb(1)
    for limit in model.limits:
        deadline.check()
        add_limit(model, workload, limit)
    return model


def _endless_products(shop: Shop, deadline: Deadline) -> list[str]:
    """Return the earners in a mix that can grow for ever: one that earns, yet needs nothing of any limit."""
    products = []
    for product, income in zip(shop.products, shop.incomes.tolist(), strict=True):
        most = 1.0 if math.isinf(product.maximum) else 0.0
        products.append(Product(product.name, income, product.times, product.uses, maximum=most))
    growth = Shop(tuple(products), _without_room(shop.machines), _without_room(shop.resources))

    sizes = magnitudes_of(growth)
    model = _model_with_all_limits(growth, sizes, deadline)
    model.most_income = pyo.Objective(expr=model.income, sense=pyo.maximize)
    Glpk().solve(model)
    amounts = np.array([amount.value for amount in model.amount.values()])
    amounts[amounts < ROUNDING_ERROR * sizes.amounts] = 0
    if shop.incomes @ amounts <= ROUNDING_ERROR * (np.abs(shop.incomes) @ amounts):
        return []
    return [shop.names[product] for product in np.flatnonzero(shop.incomes * amounts > 0)]


def _without_room(limits: tuple[Limit, ...]) -> tuple[Limit, ...]:
    """Return the limits with 0 for each bound that they have."""
    zeroed = []
    for limit in limits:
        available = 0 if math.isfinite(limit.available) else math.inf
        required = 0 if math.isfinite(limit.required) else -math.inf
        zeroed.append(Limit(limit.name, available, required))
    return tuple(zeroed)


def _why_no_plan(program: LinearProgram) -> str:
    """Switch off each limit without which the rest still conflict. Those that are left are the cause."""
    shop = program.shop
    deadline = program.deadline
    model = _model_with_all_limits(shop, program.sizes, deadline)
    solver = Glpk(raise_exception_on_nonoptimal_result=False, load_solutions=False)
    if solver.solve(model).termination_condition is OPTIMAL:
        raise nothing_found(program)
    for constraint in model.total_within_limit.values():
        if deadline.passed:
            break
        constraint.deactivate()
        if solver.solve(model).termination_condition is OPTIMAL:
            constraint.activate()

    conflict = [limit for limit, constraint in model.total_within_limit.items() if constraint.active]
    if len(conflict) == 1:
        return f"There is no plan: {_shortage(shop, conflict[0])}"
    names = listed([_label(shop, limit) for limit in conflict], NAMES_LISTED)
    message = (
        f"There is no plan: the limits on {names} cannot all be kept within the products' min and max. "
        "Loosen one of them."
    )
    for limit in conflict[:NAMES_LISTED]:
        if not deadline.passed:
            message += _distance_from_the_others(shop, model, solver, limit)
    return message


def _label(shop: Shop, limit: int) -> str:
    name = shop.limits[limit].name
    return machine_label(name) if limit < len(shop.machines) else name


def _subject(shop: Shop, limit: int) -> str:
    name = _label(shop, limit)
    return f"time on {name}" if limit < len(shop.machines) else name


def _distance_from_the_others(shop: Shop, model: pyo.ConcreteModel, solver: Glpk, limit: int) -> str:
    """Return a line on how far one limit is from what the others in the conflict allow, if that is known."""
    constraint = model.total_within_limit[limit]
    constraint.deactivate()
    line = ""
    for sense, stated, verb, row_name in (
        (pyo.minimize, shop.available[limit], "need", "available"),
        (pyo.maximize, shop.required[limit], "allow", "required"),
    ):
        model.closest = pyo.Objective(expr=constraint.body, sense=sense)
        result = solver.solve(model)
        model.del_component(model.closest)
        # The sense is 1 or -1, so this asks whether even the closest total is beyond the bound.
        if result.termination_condition is OPTIMAL and sense * (result.incumbent_objective - stated) > 0:
            closest = plain(result.incumbent_objective, 6)
            line = f"\nThe others {verb} {closest} {_subject(shop, limit)}; {plain(stated, 6)} is {row_name}."
    constraint.activate()
    return line


def _shortage(shop: Shop, limit: int) -> str:
    """Return why one limit cannot be kept even by itself."""
    subject = _subject(shop, limit)
    per_unit = shop.usage[limit]
    per_lot = shop.setups[limit] if limit < len(shop.machines) else np.zeros(len(per_unit))
    firm = np.maximum(shop.minimums, shop.min_lots * (shop.minimums > 0))
    firm_setups = per_lot @ (firm > 0)
    least = per_unit @ np.where(per_unit < 0, shop.maximums, firm) + firm_setups
    if least <= shop.available[limit]:
        most = per_unit @ np.where(per_unit > 0, shop.maximums, firm) + per_lot @ (shop.maximums > 0)
        required = plain(shop.required[limit], 6)
        return f"{required} {subject} is required; the products can take at most {plain(most, 6)}."

    orders = []
    for product, amount, takes in zip(shop.products, firm, per_unit * firm + per_lot, strict=True):
        if amount > 0 and takes > 0:
            kind = "minimum lot" if amount > product.minimum else "minimum"
            orders.append(f"{product.name}'s {kind} of {plain(amount)}")
    who = listed(orders or ["every plan"], NAMES_LISTED)
    verb = "need" if len(orders) > 1 else "needs"
    included = ", set-ups included" if firm_setups > 0 else ""
    return (
        f"{who} {verb} {plain(least, 6)} {subject}{included}; {plain(shop.available[limit], 6)} is available."
    )
