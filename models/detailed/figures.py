"""The figures by which a plan of a detailed plant is judged, and their places in one list."""

from typing import NamedTuple

from models.plant.shop import Shop

INCOME = 0
MAKESPAN = 1
# The total lateness of the promises.
LATENESS = 2
# How far the plan breaks the limits, each as a share of its size. Only a plan with 0 is shown to anyone.
EXCESS = 3
# The sum of all operations' ends. The less it is, the less needless work and waiting a schedule has.
FLOW_TIME = 4
# A plan that goes on from an earlier one has this in its place: how far it is from that plan.
DISTURBANCE = FLOW_TIME
# The totals that further goals can be about follow from here on.
FIRST_TOTAL = 5

# Every list of ranks begins with one for the excess and one for the lateness.
LIMITS_RANK = 0
LATENESS_RANK = 1


class FigurePlaces(NamedTuple):
    """Where each kind of total begins."""

    # Each product's amount.
    products: int
    # Each station's work, and then each resource's use.
    limits: int
    resources: int
    # Each order's lateness, and then the one figure for all of them.
    orders: int
    all_orders: int
    # For each order, 1 if it is made and 0 if it is declined.
    taken: int

    @classmethod
    def of(cls, shop: Shop) -> "FigurePlaces":
        """Return the places for a shop."""
        limits = FIRST_TOTAL + len(shop.products)
        orders = limits + len(shop.limits)
        all_orders = orders + len(shop.orders)
        return cls(FIRST_TOTAL, limits, limits + len(shop.machines), orders, all_orders, all_orders + 1)

    @property
    def length(self) -> int:
        """How many figures there are."""
        return self.taken + self.all_orders - self.orders
