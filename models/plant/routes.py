"""The order in which each product visits the machines of a job shop."""

import re
from collections.abc import Iterator

from models.errors import InputError, listing
from models.plant.shop import Product, Shop

_ARROW = re.compile(r"\s*(?:-*>|→)\s*")


def stops_of(route: str) -> list[str]:
    return _ARROW.split(route.strip()) if route.strip() else []


def routes_of(shop: Shop) -> list[list[int]]:
    """For each product, the machines on which it has a time. Without any routes, in column order."""
    names = [machine.name for machine in shop.machines]
    places = {name.casefold(): k for k, name in enumerate(names)} | {name: k for k, name in enumerate(names)}
    has_routes = any(product.route for product in shop.products)
    routes, faults = [], []
    for number, product in enumerate(shop.products, 1):
        stops = stops_of(product.route)
        route = [places.get(stop, places.get(stop.casefold(), -1)) for stop in stops]
        needed = [k for k, visits in enumerate(shop.visits[:, number - 1]) if visits]
        if stops or (has_routes and needed[1:]):
            place = f"Product {number} ({product.name}), column route"
            faults += [f"{place}: {cause}" for cause in _causes(product, route, needed, names)]
        routes.append([k for k in route or needed if k in needed])
    if faults:
        raise InputError(listing(faults))
    return routes


def _causes(product: Product, route: list[int], needed: list[int], names: list[str]) -> Iterator[str]:
    if not route:
        yield f"the route is empty. Write it like {'>'.join(names[k] for k in needed)}."
    elif -1 in route:
        stop = stops_of(product.route)[route.index(-1)]
        known = ", ".join(names[:20])
        yield f"'{stop[:60]}' is not a machine. The machines are {known}; put > between them."
    else:
        for k in dict.fromkeys(k for k in route if route.count(k) > 1):
            yield f"{names[k]} is named twice. A lot visits a machine once."
        for k in (k for k in needed if k not in route):
            yield f"{names[k]} is missing, though the product has a time there."
