"""The order in which each product visits the machines of a job shop."""

import re

import numpy as np

from models.errors import InputError, listing
from models.plant.shop import Shop

_ARROW = re.compile(r"\s*(?:-*>|→)\s*")
# So that a message stays short, whatever the table holds.
MACHINES_NAMED = 20
LETTERS_QUOTED = 60


def stops_of(route: str) -> list[str]:
    """Return the names in a route as it is written, such as Paint>Saw."""
    if not route.strip():
        return []
    return _ARROW.split(route.strip())


def routes_of(shop: Shop) -> list[list[int]]:
    """Return each product's stations in order. If no product has a route, that is the column order.

    Raises InputError, with every fault, if a route names an unknown machine or leaves out a needed one.
    """
    names = [machine.name for machine in shop.machines]
    # A name is matched as it is written if it can be, and else whatever its capitals.
    stations = {name.casefold(): station for station, name in enumerate(names)}
    stations |= {name: station for station, name in enumerate(names)}
    has_routes = any(product.route and not product.routing for product in shop.products)

    routes: list[list[int]] = []
    faults = []
    for number, product in enumerate(shop.products):
        if product.routing:
            # Its rows in the operations table replace its route.
            routes.append([])
            continue
        needed = np.flatnonzero(shop.visits[:, number]).tolist()
        stops = stops_of(product.route)
        unknown = [stop for stop in stops if stop not in stations and stop.casefold() not in stations]
        if unknown:
            causes = [_unknown_machine(unknown[0], names)]
        elif stops:
            route = [stations[stop] if stop in stations else stations[stop.casefold()] for stop in stops]
            causes = _faults_in(route, needed, names)
            routes.append(route)
        elif has_routes and len(needed) > 1:
            example = ">".join(names[station] for station in needed)
            causes = [f"the route is empty. Write it like {example}."]
        else:
            causes = []
            routes.append(needed)
        faults += [f"Product {number + 1} ({product.name}), column route: {cause}" for cause in causes]
    if faults:
        raise InputError(listing(faults))
    return routes


def _unknown_machine(stop: str, names: list[str]) -> str:
    known = ", ".join(names[:MACHINES_NAMED])
    return f"'{stop[:LETTERS_QUOTED]}' is not a machine. The machines are {known}; put > between them."


def _faults_in(route: list[int], needed: list[int], names: list[str]) -> list[str]:
    repeated = dict.fromkeys(station for station in route if route.count(station) > 1)
    missing = [station for station in needed if station not in route]
    return [
        *(f"{names[station]} is named twice. A lot visits a machine once." for station in repeated),
        *(f"{names[station]} is missing, though the product has a time there." for station in missing),
    ]
