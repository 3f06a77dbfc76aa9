"""What a plan takes of each machine and resource, and where its money comes from and goes."""

from dataclasses import dataclass

import numpy as np

from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import modes_used
from models.plant.shop import Shop, Vector
from models.tolerances import ROUNDING_ERROR


@dataclass(frozen=True, eq=False)
class PlanFigures:
    """A plan's amounts, times and money, for a plain and a detailed plant alike. Get them from `figures_of`.

    Everything is told by product. A changeover belongs to the product that the machine is changed to.
    """

    shop: Shop
    amounts: Vector
    # The part of each amount that is made for orders, quotes that are taken included.
    ordered: Vector
    # Each order counts at its own price.
    sales: Vector
    late_costs: Vector
    # These three are times, with a row for each station.
    work: Vector
    setups: Vector
    changeovers: Vector

    @property
    def free(self) -> Vector:
        """The amount of each product that is made beside the orders, for which its min and max hold."""
        free = self.amounts - self.ordered
        return np.where(free > ROUNDING_ERROR * self.amounts, free, 0.0)

    @property
    def resource_use(self) -> Vector:
        """What each product uses, with a row for each resource."""
        return self.shop.usage[len(self.shop.machines) :] * self.amounts

    @property
    def totals(self) -> Vector:
        """The total of each of `Shop.limits`. A station's includes its set-ups and changeovers."""
        return self._use_of_limits.sum(axis=1)

    @property
    def unit_costs(self) -> Vector:
        """What each product's own `cost` comes to."""
        return self.shop.column("cost") * self.amounts

    @property
    def setup_costs(self) -> Vector:
        """The `setup cost` of each product that is made. It is paid once, however many lots there are."""
        return self.shop.column("setup_cost") * (self.amounts > 0)

    @property
    def incomes(self) -> Vector:
        """What each product earns after all costs. These add up to the plan's income."""
        limit_costs = self.shop.rates @ self._use_of_limits
        # Adding zero turns the -0 of a product that is not made into 0.
        return self.sales - self.unit_costs - limit_costs - self.setup_costs - self.late_costs + 0.0

    @property
    def _use_of_limits(self) -> Vector:
        return np.vstack([self.work + self.setups + self.changeovers, self.resource_use])


def figures_of(shop: Shop, plan: Plan) -> PlanFigures:
    """Work out a plan's figures from its quantities, its orders and its schedule."""
    amounts = plan.amounts
    ordered = np.zeros(len(amounts))
    late_costs = np.zeros(len(amounts))
    sales = shop.column("income") * amounts
    for order, result in zip(shop.orders, plan.orders, strict=True):
        if not result.accepted:
            continue
        product = shop.product_numbers[order.product]
        ordered[product] += order.quantity
        if order.price is not None:
            sales[product] += (order.price - shop.products[product].income) * order.quantity
        if order.late_cost and result.late:
            late_costs[product] += order.late_cost * result.late
    return PlanFigures(shop, amounts, ordered, sales, late_costs, *_machine_times(shop, plan))


def _machine_times(shop: Shop, plan: Plan) -> tuple[Vector, Vector, Vector]:
    """Return the work, the set-up time and the changeover time, each by station and product."""
    work, setups, changeovers = np.zeros((3, len(shop.machines), len(shop.products)))
    if not shop.is_detailed:
        # The amounts alone settle these, which spares a walk through the schedule at every move of a slider.
        amounts = plan.amounts
        return shop.times * amounts, shop.setups * (amounts > 0), changeovers

    for operation, mode in zip(plan.schedule, modes_used(shop, plan), strict=True):
        cell = mode.station, shop.product_numbers[operation.product]
        work[cell] += mode.time_per_unit * operation.amount
        setups[cell] += operation.setup
        changeovers[cell] += operation.changeover
    return work, setups, changeovers
