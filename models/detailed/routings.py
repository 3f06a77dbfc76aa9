"""Each product's steps through a detailed plant, and which shop types can run them."""

from models.errors import InputError
from models.plant.lots import lots_of
from models.plant.orders import Routing
from models.plant.routes import routes_of
from models.plant.shop import Shop

SHOP_NAMES = {"flow": "a flow shop", "job-common": "a job shop with one sequence"}


def routings_of(shop: Shop, follows_routes: bool) -> list[Routing]:
    """Return each product's own routing, or else the one that its cells in the shop table describe."""
    from_cells = lots_of(shop, routes_of(shop) if follows_routes else None)
    return [
        product.routing or tuple(operation.modes for operation in lot.operations)
        for product, lot in zip(shop.products, from_cells, strict=True)
    ]


def check_routings(shop: Shop, shop_type: str) -> None:
    """Raise InputError if the shop type has one sequence, and a routing has alternatives or returns."""
    if shop_type not in SHOP_NAMES:
        return
    for product in shop.products:
        cause = _why_not_in_one_sequence(shop, product.routing)
        if cause:
            raise InputError(
                f"{product.name} {cause}, which {SHOP_NAMES[shop_type]} does not allow. "
                "Plan it as a job shop (--shop job), where each machine has a sequence of its own."
            )


def _why_not_in_one_sequence(shop: Shop, routing: Routing) -> str | None:
    visited = []
    for step in routing:
        names = [shop.machines[mode.station].name for mode in step]
        if len(names) > 1:
            return f"can choose between {names[0]} and {names[1]}"
        if names[0] in visited:
            return f"returns to {names[0]}"
        visited.append(names[0])
    return None
