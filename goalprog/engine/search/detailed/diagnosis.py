"""Why a detailed plant has no plan, or no highest income."""

import numpy as np

from goalprog.figures import plain
from goalprog.tables.stated_units import machine_label
from models.detailed.arranging import required_amounts
from models.detailed.lots import rounded_up
from models.detailed.plant import DetailedPlant
from models.errors import NAMES_LISTED, NoPlanError, UnboundedError, listed, no_highest_income_of
from models.kernels.detailed.timed import Timed
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING


def no_highest_income(plant: DetailedPlant, largest: Vector) -> UnboundedError:
    """Return the error that names the products which earn, and whose lots have no largest amount."""
    endless = [
        lot for lot, most in zip(plant.lots, largest, strict=True) if np.isinf(most) and lot.margin > 0
    ]
    return no_highest_income_of(list(dict.fromkeys(plant.shop.names[lot.product] for lot in endless)))


def check_what_must_be_made(plant: DetailedPlant) -> None:
    """Raise NoPlanError if the firm orders and minimums alone break a limit, however they are planned."""
    amounts = required_amounts(plant)
    for number, product in enumerate(plant.products):
        step = plant.steps.item(number)
        least = rounded_up(max(product.minimum, product.min_lot), step)
        if product.minimum > 0 and product.lots == 0:
            raise NoPlanError(
                f"There is no plan: all lots of {product.name} have begun, and come to "
                f"{plain(product.minimum)} less than its min. Lower the min, or allow it more lots."
            )
        if product.minimum > 0 and least > product.maximum:
            raise NoPlanError(
                f"There is no plan: no amount of {product.name} between its min and its max "
                "fits its step and its minimum lot."
            )
        if product.minimum > 0 and not plant.free_lots_of(number):
            amounts = np.append(amounts, least)
            _check_limits(plant, amounts, [*(lot.product for lot in plant.lots), number])
            raise NoPlanError(
                f"There is no plan: the limits leave no room for a minimum lot of {product.name}."
            )
    _check_limits(plant, amounts, [lot.product for lot in plant.lots])


def _check_limits(plant: DetailedPlant, amounts: Vector, products: list[int]) -> None:
    """`products` has the product of each amount. The first amounts are those of the orders."""
    shop = plant.shop
    for number, limit in enumerate(shop.limits):
        is_machine = number < len(shop.machines)
        per_unit, setups = _least_use(plant, number)
        if (per_unit < 0).any():
            continue
        made = {product for product, amount in zip(products, amounts, strict=True) if amount > 0}
        setup_time = sum(setups.item(product) for product in made)
        uses = per_unit[products] * amounts
        need = uses.sum() + setup_time
        if need <= limit.available * (1 + CLEAR_OF_ROUNDING):
            continue
        users = [lot for lot in np.argsort(-uses, kind="stable").tolist() if uses[lot] > 0]
        begun = [lot for lot in users if lot < len(plant.lots) and plant.lots[lot].underway]
        users = [lot for lot in users if lot not in begun]
        orders = [shop.orders[lot].name for lot in users if lot < len(shop.orders)]
        minimums = list(dict.fromkeys(shop.names[products[lot]] for lot in users if lot >= len(shop.orders)))
        who = [f"the firm order{'s' * (len(orders) > 1)} {listed(orders, NAMES_LISTED)}"] if orders else []
        who += [f"the min of {listed(minimums, NAMES_LISTED)}"] if minimums else []
        who += ["the work that has begun"] if begun else []
        verb = "need" if len(orders) + bool(minimums) + bool(begun) > 1 else "needs"
        subject = f"time on {machine_label(limit.name)}" if is_machine else limit.name
        included = ", set-ups included" if setup_time > 0 else ""
        advice = " Raise the limit, or make an order a quote." if orders else ""
        raise NoPlanError(
            f"There is no plan: {' and '.join(who) or 'every plan'} {verb} "
            f"{plain(need, 6)} {subject}{included}; "
            f"{plain(limit.available, 6)} is available.{advice}"
        )


def _least_use(plant: DetailedPlant, limit: int) -> tuple[Vector, Vector]:
    """Return what each product cannot avoid taking of a limit: for each unit, and once."""
    shop = plant.shop
    per_unit, once = np.zeros((2, len(shop.products)))
    if limit >= len(shop.machines):
        return shop.usage[limit], once
    for product, routing in enumerate(plant.routings):
        for step in routing:
            if len(step) == 1 and step[0].station == limit:
                per_unit[product] += step[0].time_per_unit
                once[product] += step[0].setup
    return per_unit, once


def no_plan(plant: DetailedPlant, nearest: Timed) -> NoPlanError:
    """Return the error for a plant that is proven to have no plan. It names what the nearest one breaks."""
    shop = plant.shop
    totals = nearest.figures[plant.places.limits : plant.places.orders]
    broken = np.flatnonzero((totals > shop.available) | (totals < shop.required)).tolist()
    names = [
        machine_label(shop.limits[limit].name) if limit < len(shop.machines) else shop.limits[limit].name
        for limit in broken
    ]
    which = f"The nearest plan breaks the limit on {listed(names, NAMES_LISTED)}. " if names else ""
    return NoPlanError(
        "There is no plan: the limits cannot all be kept with the firm orders, the products' min and max, "
        f"and the set-ups and changeovers that they need. {which}Loosen a limit, or make less."
    )
