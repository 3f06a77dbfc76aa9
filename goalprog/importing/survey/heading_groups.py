"""A heading below another that spans several columns, as "Saw" stands below "Minutes per piece"."""

import re
from dataclasses import replace

from goalprog.importing.headings import OF_PERIODS, Heading
from goalprog.importing.vocabulary import is_time

# These say nothing of what kind of figure a column holds.
_NEUTRAL = {"process", "station", "material", "labour", "resting", "expense", "filler", *OF_PERIODS}


def under(own: Heading, group: Heading) -> Heading:
    """Return the heading with what it leaves unsaid taken from the heading above it."""
    merged = _under(own, group)
    is_money = bool(merged.currency) or merged.has("cost", "price", "income")
    is_of_money = bool(group.currency) or group.has("cost", "price", "income")
    is_amount = merged.has("demand", "max", "min", "firm", "order") and not is_money
    if group.has("price", "cost", "income", "usage", "time", "rate") and is_amount:
        return merged
    if is_money != is_of_money and (is_of_money or group.unit or group.has("usage", "time", "recipe")):
        return merged
    if own.per or own.count != 1 or own.span:
        return replace(merged, above=group.text * is_money)
    return replace(merged, per=group.per, count=group.count, above=group.text)


def _under(own: Heading, group: Heading) -> Heading:
    is_of_a_step = own.has("setup", "time", "run", "rate", "wait")
    is_named = any(map(str.isalpha, own.name))
    if is_of_a_step and not is_named and group.name and not group.has("cost", "price", "product"):
        return replace(own, text=f"{group.text} {own.text}", name=group.name, unit=own.unit or group.unit)
    if (group.has("cost", "price", "income") or group.currency) and own.unit and not own.currency:
        # "Board feet" is no sum of money, even below "Costs".
        return own
    if group.is_of_outputs and own.topics <= _NEUTRAL | {"setup"} and not (own.unit or own.has("setup")):
        return _merged(own, group)
    if own.topics - _NEUTRAL or (own.span and not group.span) or (own.currency and group.unit):
        if own.topics & group.topics & {"time", "setup"}:
            return replace(own, unit=own.unit or group.unit)
        return own
    is_a_pause = own.is_timed and group.has("setup", "wait")
    if own.unit and group.is_timed != own.is_timed and not is_a_pause:
        return own
    return _merged(own, group)


def _merged(own: Heading, group: Heading) -> Heading:
    text = own.text
    if own.currency and not own.topics:
        text = f"{group.text} {own.text}"
    topics = group.topics - {"product", "code"}
    if own.unit:
        topics -= {"decision"}
    if group.unit and group.has("recipe"):
        # A French "recette" in grams is no revenue.
        topics -= {"revenue"}
    if is_time(group.unit) and not re.search(r"(?i)\bmin\b", group.text):
        # What stands below "Minutes" is no amount, whatever else the remark speaks of.
        topics -= {"demand", "order", "firm"}
    return Heading(
        text,
        own.topics | topics,
        own.name or group.name,
        own.unit or group.unit,
        own.span or group.span,
        own.count * group.count,
        own.currency or group.currency,
        own.is_percent or group.is_percent,
        own.per_unit or group.per_unit,
        own.per,
    )
