"""The questions that goalprog answers."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

from goalprog.api.arguments import makespan_of, question, units_of, warn
from goalprog.api.viewing import FrontierView, PlanView
from goalprog.frontiers.anytime import find_frontier
from goalprog.frontiers.result import Frontier
from goalprog.goals.closest import Answer, LimitPrice, closest_plan
from goalprog.goals.compromise import Compromise, Rule, find_compromise
from goalprog.goals.further import FurtherGoal
from goalprog.goals.participants import Participant
from goalprog.goals.slips import slips_among
from goalprog.goals.targets import Criterion, Method, Scale, Targets
from goalprog.reading.frames import is_frame
from goalprog.reading.participants import participants_in
from goalprog.search.deadline import DEFAULT_TIME_LIMIT, Deadline
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd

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
    units = units_of(shop, start, hours, days_off)
    makespan = makespan_of(makespan, finish, units)
    targets = Targets(
        income, makespan, income_weight, makespan_weight, method, first, scale, priority, tuple(goals)
    )
    with question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, allowed):
        deadline = Deadline(allowed)
        answer = closest_plan(run, targets, allowed, patience=0.9 * allowed)
        within, seconds = max(answer.makespan, makespan), min(deadline.remaining, SECONDS_FOR_LIMITS)
        shadows = shadow_prices(run, answer.candidate, within, seconds, is_full=False)
    warn(answer._notes)
    limits = tuple(_named(shop, shadow) for shadow in shadows)
    return replace(answer, limits=limits, _view=PlanView(shop, units, targets)).dated(units)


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
    units = units_of(shop, start, hours, days_off)
    with question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, allowed):
        snapshot = find_frontier(run, allowed)
    return replace(snapshot.frontier, _view=FrontierView(shop, units, snapshot)).dated(units)


def compromise(
    shop: Shop,
    participants: "Iterable[Participant] | pd.DataFrame",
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
    participants : iterable of Participant, or DataFrame
        Each person's targets and weights. A DataFrame has the columns of the command's targets table.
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
    units = units_of(shop, start, hours, days_off)
    given, notes = participants_in(participants, units) if is_frame(participants) else (participants, [])
    people: list[Any] = [it.timed(units) if isinstance(it, Participant) else it for it in given]
    with question(shop, shop_type, whole_units, time_limit, effort, seed) as (run, allowed):
        plan = find_compromise(run, people, rule, allowed)
    plan = replace(plan, _notes=(*notes, *slips_among(people, shop, units), *plan._notes))
    warn(plan._notes)
    return replace(plan, _view=PlanView(shop, units)).dated(units)
