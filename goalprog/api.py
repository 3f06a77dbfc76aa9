"""The questions that goalprog answers."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from datetime import date
from numbers import Integral

from goalprog.checks import check_number
from goalprog.frontiers.anytime import find_frontier
from goalprog.frontiers.result import Frontier
from goalprog.goals.closest import Answer, LimitPrice, closest_plan
from goalprog.goals.compromise import Compromise, Rule, find_compromise
from goalprog.goals.further import FurtherGoal
from goalprog.goals.participants import Participant
from goalprog.goals.slips import slips_among
from goalprog.goals.targets import Criterion, Method, Scale, Targets
from goalprog.search.deadline import Deadline, counting_effort
from goalprog.table.units import Units
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices
from models.errors import InputError
from models.plant.shop import Shop
from models.shop_types import ShopType, follows_routes, run_as

DEFAULT_TIME_LIMIT = 10.0
SECONDS_FOR_LIMITS = 2.0


def solve(
    shop: Shop,
    *,
    income: float,
    makespan: float | None = None,
    finish: str | date | None = None,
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
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
) -> Answer:
    """The efficient plan that comes closest to earning `income` within `makespan`.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    income, makespan : float
        The targets: earn at least this, and finish within that.
    finish : str, date or datetime
        In place of `makespan`, with a calendar: such as "2027-01-08 16:00" or "Friday 16:00".
    income_weight, makespan_weight : float
        How much each miss matters.
    method : {"weighted", "minmax", "lexicographic"}
        Minimise the sum of the misses, the larger one, or one and then the other.
    first : {"income", "makespan"}
        Which comes first under "lexicographic".
    scale : {"target", "range"}
        Measure a miss as a share of its target, or of the frontier's range.
    priority : int
        Of the two targets among the further goals; 1 comes first.
    goals : iterable of FurtherGoal
        Soft targets on amounts, resources and machines.
    shop_type, whole_units, time_limit, effort, seed, start, hours, days_off
        As for `frontier`.

    Examples
    --------
    >>> round(solve(read_shop("shop.csv"), income=5000, makespan=300, makespan_weight=2).income)
    3380
    """
    units = _units_of(shop, start, hours, days_off)
    if (makespan is None) == (finish is None):
        raise InputError("Give either a makespan or a finish.")
    makespan = units.time_until(finish or "") if makespan is None else makespan
    targets = Targets(
        income, makespan, income_weight, makespan_weight, method, first, scale, priority, tuple(goals)
    )
    with _question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, allowed):
        deadline = Deadline(allowed)
        answer = closest_plan(run, targets, allowed, patience=0.9 * allowed)
        within, seconds = max(answer.makespan, makespan), min(deadline.remaining, SECONDS_FOR_LIMITS)
        shadows = shadow_prices(run, answer.candidate, within, seconds, is_full=False)
    _warn(answer._notes)
    return replace(answer, limits=tuple(_named(shop, shadow) for shadow in shadows)).dated(units)


def _named(shop: Shop, shadow: ShadowPrice) -> LimitPrice:
    name = shop.limits[shadow.index].name
    name = f"time:{name}" if shadow.index < len(shop.machines) else name
    name = f"required:{name}" if shadow.kind == "required" else name
    return LimitPrice(name, shadow.used, shadow.limit, shadow.income_per_unit, shadow.basis)


def frontier(
    shop: Shop,
    *,
    shop_type: str | None = None,
    whole_units: bool | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    effort: float | None = None,
    seed: int = 0,
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
) -> Frontier:
    """The highest income at every makespan.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    shop_type : {"flow", "open", "job", "job-common"}, optional
        How the machines are run. The default is the project file's, or "flow".
    whole_units : bool, optional
        Make only whole amounts. The default is the project file's, or False.
    time_limit : float
        Seconds, after which the best result so far is returned with its gap.
    effort : float, optional
        Thousands of linear programs, in place of the time limit, for a repeatable result.
    seed : int
        For the search's random choices.
    start : str, date or datetime, optional
        When work begins. Results then carry dates. The default is the project file's calendar, or none.
    hours : str, optional
        Such as "Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00". The default is around the clock.
    days_off : iterable of str or date
        Days on which no period of work starts.

    Examples
    --------
    >>> round(frontier(read_shop("shop.csv"), shop_type="open").supported[-1].income)
    6240
    """
    units = _units_of(shop, start, hours, days_off)
    with _question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, allowed):
        return find_frontier(run, allowed).frontier.dated(units)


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
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
) -> Compromise:
    """One efficient plan for several people's targets.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    participants : iterable of Participant
        Each person's targets and weights.
    rule : {"minmax", "sum"}
        Seek the smallest worst miss, or the smallest total.
    shop_type, whole_units, time_limit, effort, seed, start, hours, days_off
        As for `frontier`.

    Examples
    --------
    >>> people = [Participant("Sales", 6000, 480, 3, 1), Participant("Production", 3000, 200, 1, 4)]
    >>> round(compromise(read_shop("shop.csv"), people).participants[0].miss, 3)
    0.347
    """
    units = _units_of(shop, start, hours, days_off)
    people = [it.timed(units) if isinstance(it, Participant) else it for it in participants]
    with _question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, allowed):
        plan = find_compromise(run, people, rule, allowed)
    plan = replace(plan, _notes=(*slips_among(people, shop, units), *plan._notes))
    _warn(plan._notes)
    return plan.dated(units)


def _units_of(
    shop: Shop, start: str | date | None, hours: str | None, days_off: Iterable[str | date]
) -> Units:
    if not isinstance(shop, Shop):
        raise InputError(f"Expected a Shop from goalprog.read_shop, not a {type(shop).__name__}.")
    return (shop._units or Units()).with_dates(start, hours, days_off)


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
) -> Iterator[tuple[ShopType, float]]:
    """The shop as it is run, and the time or the effort that is allowed."""
    check_number("time limit", time_limit, least=0)
    check_number("effort", 0 if effort is None else effort, least=0)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number, 0 or more, not {seed!r}.")
    shop_type = shop._shop_type if shop_type is None else shop_type
    whole_units = shop._whole_units if whole_units is None else whole_units
    run = run_as(shop, shop_type, whole_units, seed)
    if any(product.route for product in shop.products) and not follows_routes(shop_type):
        _warn(["The routes were left out. Pass shop_type='job' to follow them."], depth=5)
    with nullcontext() if effort is None else counting_effort():
        yield run, time_limit if effort is None else effort
