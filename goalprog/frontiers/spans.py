"""How far the whole frontier reaches, whatever part of it is drawn."""

import math
from dataclasses import dataclass

from goalprog.frontiers.bands import bands_of
from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.ends import find_ends
from goalprog.search.deadline import Deadline
from models.errors import UnboundedError
from models.shop_types import ShopType


@dataclass(frozen=True)
class Spans:
    """All are infinite where nothing limits the income."""

    income: float
    makespan: float
    most_income: float
    longest: float


NO_SPANS, ENDLESS = Spans(0, 0, 0, 0), Spans(math.inf, math.inf, math.inf, math.inf)


def spans_between(quickest: Candidate, richest: Candidate, turnover: float) -> Spans:
    """`turnover` is the size of the sums that the incomes come from."""
    earned, taken = richest.income - quickest.income, richest.makespan - quickest.makespan
    if earned <= 1e-9 * turnover or taken <= 1e-9 * richest.makespan:
        earned = taken = 0.0
    return Spans(earned, taken, richest.income, richest.makespan)


def find_spans(shop_type: ShopType, deadline: Deadline) -> Spans:
    try:
        bands = bands_of(shop_type, deadline)
        top = find_ends(bands[-1].program)
    except UnboundedError:
        return ENDLESS
    quickest = find_ends(bands[0].program).quickest if bands[1:] else top.quickest
    return spans_between(quickest, top.richest, bands[-1].program.sizes.income)
