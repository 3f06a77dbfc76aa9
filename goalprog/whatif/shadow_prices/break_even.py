"""For a product that a plan leaves out: the income at which it would be made, and what keeps it out."""

import math
from contextlib import suppress
from dataclasses import replace

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.program import Program, program_of
from goalprog.engine.search.strategies import expects_proof
from goalprog.engine.search.tree import minimised
from goalprog.whatif.shadow_prices.baseline import Baseline
from goalprog.whatif.shadow_prices.result import ShadowPrice
from models.errors import NoPlanError
from models.plan import Candidate
from models.shop_types import ShopType, run_as
from models.tolerances import NOISES_IN_A_REAL_GAIN, SHADOW_PRICE_PERTURBATION


def with_break_even(baseline: Baseline, price: ShadowPrice) -> ShadowPrice:
    """Return the price of an unmade product with its break-even income, if its worth was found."""
    if price.income_per_unit is None:
        return price
    if baseline.program.domain.has_steps:
        rise = _rise_to_be_made(baseline, price, smallest_lot=1)
    else:
        rise = -price.income_per_unit
    return replace(price, break_even=_raised_income(baseline, price.index, rise))


def priced_as_whole_lot(baseline: Baseline, price: ShadowPrice) -> ShadowPrice:
    """Return the price of an unmade product whose lot takes a set-up, a wait or a minimum to start.

    No rate tells what such a lot is worth, so only `break_even` and `is_held_back` are filled in.
    """
    program = baseline.program
    product = price.index
    price = replace(price, basis="resolved" if expects_proof(program.shop_type) else "estimated")
    smallest_lot = max(
        program.domain.least[product], SHADOW_PRICE_PERTURBATION * program.sizes.amounts[product]
    )
    # A product of which no lot fits has no break-even.
    with suppress(NoPlanError):
        rise = _rise_to_be_made(baseline, price, smallest_lot)
        price = replace(price, break_even=_raised_income(baseline, product, rise))
    return replace(price, is_held_back=_is_held_back(baseline, product))


def _raised_income(baseline: Baseline, product: int, rise: float) -> float:
    """Return the product's income after a rise, in the table's terms: a price if it has any, before costs."""
    return baseline.program.shop.products[product].income + max(rise, 0)


def _rise_to_be_made(baseline: Baseline, price: ShadowPrice, smallest_lot: float) -> float:
    """Return the least rise in a product's income per unit with which some lot of it loses nothing.

    A larger lot shares its loss among more units, so the rise falls until no lot does better. This is
    Dinkelbach's method for minimising a ratio.
    """
    model = baseline.program.model
    product = price.index
    rise = math.inf
    with baseline.limit_moved(price, smallest_lot):
        plan, _ = baseline.search(-model.income, None)
        while True:
            loss_per_unit = (baseline.income - plan.income) / plan.amounts.item(product)
            is_lower = loss_per_unit < rise - baseline.income_noise
            if not is_lower:
                return rise
            rise = loss_per_unit
            plan, _ = baseline.search(-model.income - rise * model.amount[product], plan)


def _is_held_back(baseline: Baseline, product: int) -> bool:
    """Return whether the product is made, and earns more, once it has no set-ups, waits or minimum lot."""
    program = baseline.program
    relaxed = program_of(_with_free_start(program, product), program.deadline, program.sizes)
    relaxed.limit_makespan(longest=baseline.longest_makespan)
    start = None
    if not expects_proof(program.shop_type):
        start = Candidate(baseline.longest_makespan, baseline.income, baseline.plan.amounts)
    deadline = Deadline(baseline.seconds_per_search)
    best, _ = minimised(relaxed, -relaxed.model.income, relaxed.sizes.income, start, deadline)

    is_made = best.amounts[product] != 0
    earns_more = best.income > baseline.income + NOISES_IN_A_REAL_GAIN * baseline.income_noise
    return bool(is_made and earns_more)


def _with_free_start(program: Program, product: int) -> ShopType:
    """Return the program's shop, run in the same way, with nothing to pay for starting this product's lot."""
    products = list(program.shop.products)
    products[product] = replace(products[product], setups=(), waits=(), setup_cost=0, min_lot=0)
    shop = replace(program.shop, products=tuple(products))
    return run_as(shop, program.shop_type.name, program.shop_type.whole_units)
