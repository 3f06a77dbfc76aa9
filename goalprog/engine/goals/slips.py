"""Targets that lie so far from anything the plant can do that they are likely to be a slip."""

import math
from dataclasses import replace

import numpy as np

from goalprog.engine.goals.participants import Participant
from goalprog.tables.units import Units
from models.plant.magnitudes import length_of, most_amounts, time_to_reach
from models.plant.shop import Shop

# How many times too short or too long a makespan target must be, and too high or too low an income target.
TOO_SHORT = 10
TOO_LONG = 20
TOO_HIGH = 5
TOO_LOW = 100


def slip_in(person: Participant, shop: Shop, units: Units) -> str:
    """Return a sentence on a likely slip, or an empty text.

    It needs no solver, and so judges by rough figures.
    """
    shop = with_orders_as_demand(shop)
    amounts = most_amounts(shop)
    is_earner = shop.incomes > 0
    most_income = float(shop.incomes[is_earner] @ amounts[is_earner])
    longest = length_of(shop, amounts * is_earner) if np.isfinite(amounts).all() else math.inf
    time_needed = time_to_reach(shop, shop.incomes, person.income)
    time = units.duration(person.makespan)
    money = units.money(person.income)

    if 0 < TOO_HIGH * most_income < person.income:
        return f"An income of {money} is many times what the plant can earn."
    if TOO_SHORT * person.makespan < time_needed:
        sentence = f"A makespan of {time} is a small part of the time that it takes to earn {money}."
        has_named_unit = units.time != Units().time
        if has_named_unit and not units.calendar:
            sentence += f" Times are in {units.times}."
        return sentence
    if 0 < TOO_LONG * longest < person.makespan:
        return f"A makespan of {time} is many times what the plant needs for all that it can make."

    # Set-ups make even a tiny income take long, so the income is also held against an even pace.
    at_even_pace = most_income * min(1.0, person.makespan / longest) if 0 < longest < math.inf else 0.0
    takes_little_time = 0 < TOO_LOW * time_needed < min(person.makespan, longest)
    if takes_little_time or 0 < TOO_LOW * person.income < at_even_pace:
        return f"An income of {money} is a small part of what the plant can earn in {time}."
    return ""


def with_orders_as_demand(shop: Shop) -> Shop:
    """Return the shop with its orders added to each product's max, at the best price that any of them has."""
    if not shop.orders:
        return shop
    products = list(shop.products)
    for order in shop.orders:
        number = shop.product_numbers[order.product]
        product = products[number]
        income = product.income if order.price is None else max(product.income, order.price)
        products[number] = replace(product, maximum=product.maximum + order.quantity, income=income)
    return replace(shop, products=tuple(products), orders=())


def slips_among(people: list[Participant], shop: Shop, units: Units) -> list[str]:
    """Return a warning for each person whose targets are likely to be a slip."""
    slips = [(person.name, slip_in(person, shop, units)) for person in people]
    return [f"Check the targets of {name}. {slip}" for name, slip in slips if slip]
