"""The questions that goalprog answers."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from numbers import Integral

from goalprog.checks import check_number
from goalprog.frontiers.anytime import find_frontier
from goalprog.frontiers.result import Frontier
from goalprog.goals.closest import Answer, LimitPrice, closest_plan
from goalprog.goals.compromise import Compromise, Rule, find_compromise
from goalprog.goals.further import FurtherGoal
from goalprog.goals.participants import Participant
from goalprog.goals.targets import Criterion, Method, Scale, Targets
from goalprog.search.deadline import Deadline, counting_effort
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices
from models.catalogue import follows_routes, run_as
from models.errors import InputError
from models.plant.shop import Shop
from models.shop_type import ShopType

DEFAULT_TIME_LIMIT = 10.0
SECONDS_FOR_LIMITS = 2.0


def solve(
    shop: Shop,
    *,
    income: float,
    makespan: float,
    income_weight: float = 1.0,
    makespan_weight: float = 1.0,
    method: Method = "weighted",
    first: Criterion = "income",
    scale: Scale = "target",
    priority: int = 1,
    goals: Iterable[FurtherGoal] = (),
    shop_type: str | None = None,
    whole_units: bool | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    effort: float | None = None,
    seed: int = 0,
) -> Answer:
    """The efficient plan that comes closest to earning `income` within `makespan`."""
    targets = Targets(
        income, makespan, income_weight, makespan_weight, method, first, scale, priority, tuple(goals)
    )
    with _question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, whole_units, allowed):
        deadline = Deadline(allowed)
        answer = closest_plan(run, targets, whole_units, allowed, patience=0.9 * allowed)
        within, seconds = max(answer.makespan, makespan), min(deadline.remaining, SECONDS_FOR_LIMITS)
        shadows = shadow_prices(run, answer.candidate, within, whole_units, seconds, is_full=False)
    _warn(answer._notes)
    return replace(answer, limits=tuple(_named(shop, shadow) for shadow in shadows))


def _named(shop: Shop, shadow: ShadowPrice) -> LimitPrice:
    prefix = "required:" * (shadow.kind == "required") + "time:" * (shadow.index < len(shop.machines))
    name = prefix + shop.limits[shadow.index].name
    return LimitPrice(name, shadow.used, shadow.limit, shadow.income_per_unit, shadow.basis)


def frontier(
    shop: Shop,
    *,
    shop_type: str | None = None,
    whole_units: bool | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    effort: float | None = None,
    seed: int = 0,
) -> Frontier:
    """The highest income at every makespan."""
    with _question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, whole_units, allowed):
        return find_frontier(run, whole_units, allowed).frontier


def compromise(
    shop: Shop,
    participants: Iterable[Participant],
    *,
    rule: Rule = "minmax",
    shop_type: str | None = None,
    whole_units: bool | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    effort: float | None = None,
    seed: int = 0,
) -> Compromise:
    """The efficient plan with the smallest worst miss, or with the rule "sum" the smallest total miss."""
    with _question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, whole_units, allowed):
        plan = find_compromise(run, [*participants], rule, whole_units, allowed)
    _warn(plan._notes)
    return plan


def _warn(notes: Iterable[str], depth: int = 3) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=depth)


@contextmanager
def _question(
    shop: Shop,
    shop_type: str | None,
    whole_units: bool | None,
    time_limit: float,
    effort: float | None,
    seed: int,
) -> Iterator[tuple[ShopType, bool, float]]:
    """The shop as it is run, whether in whole units, and the time or the effort that is allowed."""
    if not isinstance(shop, Shop):
        raise InputError(f"Expected a Shop from goalprog.read_shop, not a {type(shop).__name__}.")
    check_number("time limit", time_limit, least=0)
    check_number("effort", 0 if effort is None else effort, least=0)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number, 0 or more, not {seed!r}.")
    shop_type = shop._shop_type if shop_type is None else shop_type
    whole_units = shop._whole_units if whole_units is None else whole_units
    run = run_as(shop, shop_type, seed)
    if any(product.route for product in shop.products) and not follows_routes(shop_type):
        _warn(["The routes were left out. Pass shop_type='job' to follow them."], depth=5)
    with nullcontext() if effort is None else counting_effort():
        yield run, whole_units, time_limit if effort is None else effort
