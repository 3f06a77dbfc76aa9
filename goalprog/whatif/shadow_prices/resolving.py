"""The worth of a limit where amounts come in steps: the gain from solving again with the limit raised."""

from dataclasses import replace

from goalprog.whatif.shadow_prices.baseline import Baseline
from goalprog.whatif.shadow_prices.result import Basis, ShadowPrice, rounded_price
from models.errors import NoPlanError


def priced_by_solving_again(baseline: Baseline, price: ShadowPrice) -> ShadowPrice:
    """Return the price with the gain in income from one more unit of its limit filled in.

    A product that comes in packs is given a whole pack more, and the gain is shared among its units.
    """
    program = baseline.program
    rise: float = 1
    if price.is_on_product:
        rise = max(1.0, program.domain.steps.item(price.index))
    new_limit = price.limit + rise

    try:
        with baseline.limit_moved(price, new_limit):
            start = baseline.plan if _baseline_still_fits(baseline, price, new_limit) else None
            plan, is_proven = baseline.search(-program.model.income, start)
    except NoPlanError:
        return replace(price, basis="resolved")

    gain = (plan.income - baseline.income) / rise
    income_per_unit = rounded_price(gain) if abs(gain) > baseline.income_noise else 0.0
    basis: Basis = "resolved" if is_proven and baseline.is_proven else "estimated"
    return replace(price, income_per_unit=income_per_unit, basis=basis)


def _baseline_still_fits(baseline: Baseline, price: ShadowPrice, raised_limit: float) -> bool:
    """Return whether the baseline's plan keeps the raised limit, so that a search can start from it."""
    if price.is_upper:
        return True
    usage, _ = baseline.usage_and_scale(price)
    return usage >= raised_limit
