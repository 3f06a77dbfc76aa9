"""The sentences for a plant that has no trade-off: one without machines, or an order book without prices."""

import numpy as np

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.figures import counted, plain
from goalprog.presentation.estimates import surely_done
from goalprog.presentation.verdict import margins_of
from goalprog.tables.text import shortened
from goalprog.tables.units import Units
from models.errors import listed
from models.plant.shop import Shop

MOST_PRODUCTS_NAMED = 4
WITH_TIMES = (
    "With a column of times for each machine, you would also get a schedule, and see what finishing sooner "
    "costs."
)
WITH_PRICES = "With prices, you would also see what the orders earn, and which quotes are worth taking."


def what_is_missing(units: Units) -> str:
    """Return a sentence on what the missing column would add."""
    if units.has_times:
        return WITH_PRICES
    return WITH_TIMES


def mix_sentence(shop: Shop, answer: Answer, targets: Targets, units: Units) -> str:
    """Return the headline of a plant without machines: what to make, and what that earns."""
    income = units.money(answer.income)
    if targets.wants_most:
        earned = f"That earns {income}, {_superlative('the most', answer, targets)}."
    else:
        margin = margins_of(answer, targets).income
        if margin >= 0:
            earned = f"That earns {income}, and meets the income target."
        else:
            earned = f"That earns {income}, which is {units.money(-margin)} short of the income target."
    return f"{_what_to_make(shop, answer)} {earned}"


def schedule_sentence(answer: Answer, targets: Targets, units: Units) -> str:
    """Return when an order book without prices is done."""
    done = f"The plan {units.achievement(answer.income, answer.makespan)}"
    if targets.safety:
        done = f"The plan {surely_done(answer, targets, units)}"
        if targets.wants_soonest:
            return f"{done}."
    if targets.wants_soonest:
        # Promises come first, so a plan with more lateness may well end sooner.
        beside = " with the least lateness" if answer.lateness else ""
        return f"{done}, {_superlative('the soonest', answer, targets)}{beside}."
    margin = margins_of(answer, targets).makespan
    if margin >= 0:
        return f"{done}, and meets the deadline."
    return f"{done}, which is {units.delay(-margin)} {units.too_long}."


def _superlative(words: str, answer: Answer, targets: Targets) -> str:
    if answer.status != "optimal":
        return f"{words} that was found"
    if targets.goals:
        return f"{words} that is possible beside the further goals"
    return f"{words} that is possible"


def _what_to_make(shop: Shop, answer: Answer) -> str:
    """Return the amounts as a sentence. Those that earn most come first."""
    amounts = answer.amounts
    by_worth = np.argsort(-shop.incomes * amounts, kind="stable")
    made = [f"{plain(amounts[row])} {shortened(shop.names[row])}" for row in by_worth if amounts[row]]
    if not made:
        return "Make nothing."
    if len(made) > MOST_PRODUCTS_NAMED:
        made[MOST_PRODUCTS_NAMED - 1 :] = [counted(len(made) - MOST_PRODUCTS_NAMED + 1, "more product")]
    return f"Make {listed(made, MOST_PRODUCTS_NAMED)}."
