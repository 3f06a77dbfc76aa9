"""What a plant makes use of. Its tables, charts and papers show nothing of the rest."""

import math
from collections import Counter

from models.plant.orders import Mode
from models.plant.shop import Shop


def has_costs(shop: Shop) -> bool:
    """Return whether there is any cost for a unit, a set-up, a machine's time or a resource."""
    return bool(shop.column("cost").any() or shop.column("setup_cost").any() or shop.rates.any())


def has_late_costs(shop: Shop) -> bool:
    """Return whether some order's lateness is taken off the income."""
    return any(order.late_cost for order in shop.orders)


def has_due_dates(shop: Shop) -> bool:
    """Return whether some order has a due date."""
    return any(math.isfinite(order.due) for order in shop.orders)


def has_setups(shop: Shop) -> bool:
    """Return whether some product needs a set-up on some machine that it can take."""
    return bool(shop.setups.any()) or any(mode.setup for mode in routed_modes(shop))


def has_waits(shop: Shop) -> bool:
    """Return whether some product must rest after some machine that it can take."""
    return bool(shop.waits.any()) or any(mode.wait for mode in routed_modes(shop))


def has_parallel_machines(shop: Shop) -> bool:
    """Return whether some station has more than one machine."""
    return bool((shop.counts > 1).any())


def has_time_account(shop: Shop) -> bool:
    """Return whether machine time is worth an account: some of it is not work, or a station has many."""
    return has_setups(shop) or bool(shop.changeovers) or has_parallel_machines(shop)


def has_named_lots(shop: Shop) -> bool:
    """Return whether a product can have several lots, so that its name does not tell which one is meant."""
    return bool(shop.orders) or any(product.lots > 1 for product in shop.products)


def has_returning_routes(shop: Shop) -> bool:
    """Return whether a lot can come to a station twice, so that only its step tells the visits apart."""
    for product in shop.products:
        visits = Counter(mode.station for step in product.routing for mode in step)
        if any(count > 1 for count in visits.values()):
            return True
    return False


def routed_modes(shop: Shop) -> list[Mode]:
    """Return every alternative of every step of the routings. The shop's arrays have only the quickest."""
    return [mode for product in shop.products for step in product.routing for mode in step]
