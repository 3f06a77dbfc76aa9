"""How far the whole frontier reaches, whatever part of it is drawn."""

import math
from dataclasses import dataclass

from goalprog.engine.frontiers.bands import bands_of
from goalprog.engine.frontiers.ends import find_ends
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.ends import detailed_ends
from models.detailed_plans import as_candidate
from models.errors import UnboundedError
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR


@dataclass(frozen=True)
class Spans:
    """The frontier's range of income and of makespan, and its richest end.

    All are infinite if it has none.
    """

    income: float
    makespan: float
    most_income: float
    longest: float


# For questions that do not need them.
NO_SPANS = Spans(0, 0, 0, 0)
ENDLESS = Spans(math.inf, math.inf, math.inf, math.inf)


def spans_between(quickest: Candidate, richest: Candidate, turnover: float) -> Spans:
    """Return the spans of a frontier with these ends.

    `turnover` is the size of the sums behind the incomes.
    """
    income = richest.income - quickest.income
    makespan = richest.makespan - quickest.makespan
    if income <= ROUNDING_ERROR * turnover or makespan <= ROUNDING_ERROR * richest.makespan:
        # The frontier is a single point.
        return Spans(0.0, 0.0, richest.income, richest.makespan)
    return Spans(income, makespan, richest.income, richest.makespan)


def find_spans(shop_type: ShopType, deadline: Deadline) -> Spans:
    """Search for the two ends alone, and return the spans between them."""
    try:
        if shop_type.detailed:
            plant = shop_type.detailed
            first, last = (
                as_candidate(plant, end) for end in detailed_ends(plant, shop_type.random, deadline)
            )
            return spans_between(first, last, shop_type.shop.turnover_of(last.amounts))
        bands = bands_of(shop_type, deadline)
        top = find_ends(bands[-1].program)
    except UnboundedError:
        return ENDLESS
    quickest = find_ends(bands[0].program).quickest if len(bands) > 1 else top.quickest
    return spans_between(quickest, top.richest, bands[-1].program.sizes.income)
