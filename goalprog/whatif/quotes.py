"""What stands in the way of a quote that a plan declines."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from goalprog.engine.plan import Plan
from goalprog.project import Change
from goalprog.whatif.order_needs import OrderNeeds
from models.plant.orders import Order
from models.plant.shop import Shop, Vector
from models.tolerances import CHECK_TOLERANCE


@dataclass(frozen=True)
class Obstacle:
    """A fact about a quote that holds in every plan: it needs more of something than it can have."""

    kind: Literal["limit", "due", "money", "deadline"]
    # Of the limit, of time or of money.
    needed: float
    allowed: float
    # For a limit, its place in `Shop.limits`.
    limit: int = 0


@dataclass(frozen=True)
class DeclinedQuote:
    """A quote that a plan does not take."""

    order: Order
    sales: float
    # Without one, only a plan that takes the quote shows what speaks against it.
    obstacle: Obstacle | None

    @property
    def is_ruled_out(self) -> bool:
        """Whether a limit has no room for it, so that the plant has no plan if it is firm."""
        return self.obstacle is not None and self.obstacle.kind == "limit"


def as_firm(quote: Order) -> Change:
    """Return the change that makes a quote a firm order."""
    return Change("firm", quote.name, "=", 1.0)


def declined_in(shop: Shop, plan: Plan, deadline: float) -> list[DeclinedQuote]:
    """Return the quotes that the plan declines, starting with the one that would bring in most."""
    orders = [order for order, result in zip(shop.orders, plan.orders, strict=True) if not result.accepted]
    if not orders:
        return []
    needs = OrderNeeds(shop)
    left_over = needs.left_by_firm_work()
    # A plan that overruns the deadline anyway declines no quote for ending before the plan does.
    latest_end = max(deadline, plan.makespan)
    quotes = []
    for order in orders:
        obstacle = _obstacle(order, needs, left_over, latest_end)
        quotes.append(DeclinedQuote(order, needs.sales(order), obstacle))
    return sorted(quotes, key=lambda quote: -quote.sales)


def _obstacle(order: Order, needs: OrderNeeds, left_over: Vector, latest_end: float) -> Obstacle | None:
    """Return the firmest obstacle. A limit rules a quote out, and a promise comes before all goals."""
    use = order.quantity * needs.least_use(order.product)
    candidates = [
        Obstacle("limit", use.item(limit), max(0.0, left_over.item(limit)), limit)
        for limit in np.flatnonzero(use > 0).tolist()
    ]
    if order.is_promise:
        candidates.append(Obstacle("due", needs.least_work(order), order.due - order.release))
    candidates.append(Obstacle("money", needs.least_cost(order), needs.sales(order)))
    candidates.append(Obstacle("deadline", needs.soonest_ready(order), latest_end))
    for candidate in candidates:
        if candidate.needed - candidate.allowed > CHECK_TOLERANCE * abs(candidate.needed):
            return candidate
    return None
