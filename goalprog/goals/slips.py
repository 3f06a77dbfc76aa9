"""Targets that lie so far from anything the plant can do that they are likely to be a slip."""

import math

from goalprog.goals.participants import Participant
from goalprog.table.units import Units
from models.plant.magnitudes import length_of, most_amounts, time_to_reach
from models.plant.shop import Shop

# How many times too short or too long a makespan target must be, and too high or too low an income target.
TOO_SHORT, TOO_LONG, TOO_HIGH, TOO_LOW = 10, 20, 5, 100


def slip_in(person: Participant, shop: Shop, units: Units) -> str:
    """A sentence, or nothing. It needs no solver, and so judges by rough figures."""
    amounts = most_amounts(shop)
    earning = shop.incomes > 0
    most = float(shop.incomes[earning] @ amounts[earning])
    longest = length_of(shop, amounts * earning) if all(map(math.isfinite, amounts)) else math.inf
    needed, time = time_to_reach(shop, shop.incomes, person.income), units.duration(person.makespan)
    money = units.money(person.income)
    if 0 < TOO_HIGH * most < person.income:
        return f"An income of {money} is many times what the plant can earn."
    if TOO_SHORT * person.makespan < needed:
        hint = f" Times are in {units.times}." if units.time != Units().time and not units.calendar else ""
        return f"A makespan of {time} is a small part of the time that it takes to earn {money}.{hint}"
    if 0 < TOO_LONG * longest < person.makespan:
        return f"A makespan of {time} is many times what the plant needs for all that it can make."
    # Set-ups make even a tiny income take long, so the income is also held against an even pace.
    at_even_pace = most * min(1.0, person.makespan / longest) if 0 < longest < math.inf else 0.0
    if 0 < TOO_LOW * needed < min(person.makespan, longest) or 0 < TOO_LOW * person.income < at_even_pace:
        return f"An income of {money} is a small part of what the plant can earn in {time}."
    return ""


def slips_among(people: list[Participant], shop: Shop, units: Units) -> list[str]:
    return [f"Check the targets of {it.name}. {slip}" for it in people if (slip := slip_in(it, shop, units))]
