"""Whether a shop has a plan and a highest income at all, and if not, why."""

import math
from functools import partial

import numpy as np
import pyomo.core as pyo

from goalprog.figures import plain
from goalprog.search.deadline import Deadline
from goalprog.search.linear import Solution
from goalprog.search.program import Program
from goalprog.solver.glpk import OPTIMAL, Glpk
from models.errors import GoalprogError, NoPlanError, SolverError, UnboundedError, listed
from models.formulations.production import add_limit, production_model
from models.plant.magnitudes import Magnitudes, magnitudes_of, most_amounts
from models.plant.operations import Operations
from models.plant.precision import widest_spread
from models.plant.shop import Limit, Product, Shop

NO_WHOLE_PLAN = "There is no plan in whole units: the limits can be kept only with fractions of a unit."
NO_REAL_LOTS = (
    "There is no plan: the limits can be kept only with parts of a set-up, of a minimum lot or of a step. "
    "Loosen a limit or a firm order, or allow smaller lots."
)
NAMES_LISTED = 5
_listed = partial(listed, most=NAMES_LISTED)


def richest_solution(program: Program) -> Solution:
    """A bound on the income. Raises with the cause if there is none."""
    solution = _highest_income(program, program.shop)
    if solution is None:
        raise NoPlanError(_why_no_plan(program))
    return solution


def most_income_within(program: Program, makespan: float) -> tuple[float, float]:
    """A bound on the income, and the makespan up to which it holds. Raises with the cause if it has none."""
    makespan = max(makespan, 2 * program.least_makespan)
    program.limit_makespan(longest=makespan)
    solution = _highest_income(program, program.shop.within(makespan))
    program.limit_makespan()
    if solution:
        return solution.income, makespan
    if not (quickest := program.quickest()):
        raise NoPlanError(_why_no_plan(program))
    return most_income_within(program, 100 * max(makespan, quickest.makespan))


def _highest_income(program: Program, shop: Shop) -> Solution | None:
    try:
        solution = program.highest_income()
    except UnboundedError:
        raise _unbounded(_endless_products(shop, program.deadline)) from None
    # Beside far larger earners, the solver may take an endless product's income for rounding error.
    if (
        solution
        and np.isinf(most_amounts(shop)).any()
        and (names := _endless_products(shop, program.deadline))
    ):
        raise _unbounded(names)
    return solution


def nothing_found(program: Program) -> GoalprogError:
    """Why a finished search has no plan, in a shop whose linear program has one."""
    if program.operations.is_charged.any() or program.shop.column("step").any():
        return NoPlanError(NO_REAL_LOTS)
    return NoPlanError(NO_WHOLE_PLAN) if program.domain.has_steps else lost_plan(program.shop)


def lost_plan(shop: Shop) -> SolverError:
    return SolverError(f"The solver failed: it lost a plan that it had found before. {widest_spread(shop)}")


def _with_all_limits(shop: Shop, sizes: Magnitudes, deadline: Deadline) -> pyo.ConcreteModel:
    model = production_model(operations := Operations(shop), sizes)
    for j in np.flatnonzero(operations.is_charged & (shop.minimums > 0)).tolist():
        model.is_made[j].setlb(1)
    for i in model.limits:
        deadline.check()
        add_limit(model, operations, i)
    return model


def _endless_products(shop: Shop, deadline: Deadline) -> list[str]:
    """The earners in a mix that can grow for ever: one that earns, yet needs nothing of any limit."""

    def zeroed(limits: tuple[Limit, ...]) -> tuple[Limit, ...]:
        return tuple(
            Limit(
                limit.name,
                *(0 if math.isfinite(side) else side for side in (limit.available, limit.required)),
            )
            for limit in limits
        )

    products = tuple(
        Product(p.name, income, p.times, p.uses, maximum=float(math.isinf(p.maximum)))
        for p, income in zip(shop.products, shop.incomes.tolist(), strict=True)
    )
    growth = Shop(products, zeroed(shop.machines), zeroed(shop.resources))
    model = _with_all_limits(growth, sizes := magnitudes_of(growth), deadline)
    model.most_income = pyo.Objective(expr=model.income, sense=pyo.maximize)
    Glpk().solve(model)
    amounts = np.array([amount.value for amount in model.amount.values()])
    amounts[amounts < 1e-9 * sizes.amounts] = 0
    if shop.incomes @ amounts <= 1e-9 * (np.abs(shop.incomes) @ amounts):
        return []
    return [shop.names[j] for j in np.flatnonzero(shop.incomes * amounts > 0)]


def _unbounded(names: list[str]) -> UnboundedError:
    return UnboundedError(
        f"There is no highest income: nothing limits {_listed(names or ['the products'])}. "
        f"Give {'it' if len(names) == 1 else 'each'} a max, "
        "or a use of a resource that has an available amount."
    )


def _why_no_plan(program: Program) -> str:
    """Switch off limits while the rest still conflict; those left are the cause."""
    shop, deadline = program.shop, program.deadline
    model = _with_all_limits(shop, program.sizes, deadline)
    solver = Glpk(raise_exception_on_nonoptimal_result=False, load_solutions=False)
    if solver.solve(model).termination_condition is OPTIMAL:
        raise nothing_found(program)
    for limit in model.total_within_limit.values():
        if deadline.passed:
            break
        limit.deactivate()
        if solver.solve(model).termination_condition is OPTIMAL:
            limit.activate()
    conflict = [i for i, limit in model.total_within_limit.items() if limit.active]
    if len(conflict) == 1:
        return f"There is no plan: {_shortage(shop, conflict[0])}"
    remedies = [_remedy(shop, model, solver, i) for i in conflict[:NAMES_LISTED] if not deadline.passed]
    return (
        f"There is no plan: the limits on {_listed([shop.limits[i].name for i in conflict])} cannot all be "
        "kept within the products' min and max. Loosen one of them." + "".join(remedies)
    )


def _what(shop: Shop, i: int) -> str:
    return f"time on {shop.limits[i].name}" if i < len(shop.machines) else shop.limits[i].name


def _remedy(shop: Shop, model: pyo.ConcreteModel, solver: Glpk, i: int) -> str:
    """How far one limit is from what the others in the conflict allow."""
    limit, constraint = shop.limits[i], model.total_within_limit[i]
    constraint.deactivate()
    sentence = ""
    for sense, side in ((pyo.minimize, limit.available), (pyo.maximize, limit.required)):
        model.closest = pyo.Objective(expr=constraint.body, sense=sense)
        result = solver.solve(model)
        model.del_component(model.closest)
        if result.termination_condition is OPTIMAL and sense * (result.incumbent_objective - side) > 0:
            verb, state = ("need", "available") if sense == pyo.minimize else ("allow", "required")
            reached = plain(result.incumbent_objective, 6)
            sentence = f"\nThe others {verb} {reached} {_what(shop, i)}; {plain(side, 6)} is {state}."
    constraint.activate()
    return sentence


def _shortage(shop: Shop, i: int) -> str:
    limit, per_unit, what = shop.limits[i], shop.usage[i], _what(shop, i)
    per_lot = shop.setups[i] if i < len(shop.machines) else np.zeros(len(per_unit))
    firm = np.maximum(shop.minimums, shop.column("min_lot") * (shop.minimums > 0))
    least = per_unit @ np.where(per_unit < 0, shop.maximums, firm) + per_lot @ (firm > 0)
    if least > limit.available:
        orders = [
            f"{product.name}'s minimum {'lot ' if amount > product.minimum else ''}of {plain(amount)}"
            for product, amount, takes in zip(shop.products, firm, per_unit * firm + per_lot, strict=True)
            if amount and takes > 0
        ] or ["every plan"]
        need = "needs" if len(orders) == 1 else "need"
        setups = ", set-ups included" if per_lot @ (firm > 0) else ""
        available = plain(limit.available, 6)
        return f"{_listed(orders)} {need} {plain(least, 6)} {what}{setups}; {available} is available."
    most = per_unit @ np.where(per_unit > 0, shop.maximums, firm) + per_lot @ (shop.maximums > 0)
    return f"{plain(limit.required, 6)} {what} is required; the products can take at most {plain(most, 6)}."
