"""The public functions `solve`, `frontier` and `compromise` search for plans in the caller's process."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

from goalprog.api.arguments import (
    check_search_settings,
    clock_change_notes,
    dated_shop,
    makespan_of,
    search_budget,
    shop_as_run,
    warn,
)
from goalprog.api.judging import OwnPlanSource, compared, own_plan_for, variability_for
from goalprog.api.targets import targets_for
from goalprog.api.updating import PlanSource, ProgressSource, TypedMoment, updated_shop
from goalprog.api.viewing import FrontierView, PlanView, limit_name
from goalprog.dates.calendar import Waits
from goalprog.dates.clock_changes import notes_on_clocks
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.goals.closest import Answer, LimitPrice, closest_plan, with_risk
from goalprog.engine.goals.compromise import Compromise, Rule, studied_compromise
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.slips import slips_among
from goalprog.engine.goals.targets import Criterion, IncomeTarget, MakespanTarget, Method, Scale, Targets
from goalprog.engine.search.deadline import DEFAULT_TIME_LIMIT, Deadline
from goalprog.engine.search.detailed.heuristics import wait_for_machine_code
from goalprog.reading.frames import is_frame
from goalprog.reading.participants import participants_in
from goalprog.tables.units import Units
from goalprog.whatif.shadow_prices import ShadowPrice, shadow_prices
from models.plant.shop import Shop
from models.shop_types import ShopType

if TYPE_CHECKING:
    import pandas as pd

# Once it has a plan, the search stops at this share of its budget. The rest is left for the shadow prices.
SEARCH_SHARE = 0.9
MOST_SECONDS_FOR_SHADOW_PRICES = 2.0
# With an own plan, the answer and its shadow prices get this share. The rest is left for the comparison.
SHARE_BESIDE_A_COMPARISON = 0.6


def solve(
    shop: Shop,
    *,
    income: IncomeTarget | None = None,
    makespan: MakespanTarget | None = None,
    finish: str | date | None = None,
    income_weight: float | None = None,
    makespan_weight: float | None = None,
    method: Method | None = None,
    first: Criterion | None = None,
    scale: Scale | None = None,
    priority: int | None = None,
    goals: Iterable[FurtherGoal] = (),
    shop_type: str | None = None,
    whole_units: bool | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    effort: float | None = None,
    seed: int = 0,
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
    waits: Waits | None = None,
    from_plan: PlanSource | None = None,
    now: TypedMoment | None = None,
    progress: "ProgressSource | None" = None,
    baseline: "OwnPlanSource | None" = None,
    spread: float | None = None,
    confidence: float | None = None,
) -> Answer:
    """Return the efficient plan that comes closest to earning `income` within `makespan`.

    A target that is left out comes from the project file, with its weights, method and goals unless those are
    given. A plant without machines or without prices needs no targets, and gets its best plan.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    income : float or "max"
        Earn at least this. "max" asks for as much as the makespan target allows.
    makespan : float or "min"
        Finish within this time. "min" asks for the soonest plan that earns the income target.
    finish : str, date or datetime
        In place of `makespan`, with a calendar: such as "2027-01-08 16:00" or "Friday 16:00".
    income_weight, makespan_weight : float
        How much each miss matters. The default is 1.
    method : {"weighted", "minmax", "lexicographic"}
        Minimise the sum of the misses, the larger one, or one and then the other. The first is the default.
    first : {"income", "makespan"}
        Which comes first under "lexicographic". The default is "income".
    scale : {"target", "range"}
        Measure a miss as a share of its target, which is the default, or of the frontier's range.
    priority : int
        Of the two targets among the further goals. The default, 1, comes first.
    goals : iterable of FurtherGoal
        Soft targets on amounts, resources and machines.
    baseline : DataFrame, path-like, Answer or Compromise, optional
        Your own plan, with the columns product and amount, and optionally sequence and machine.
        The answer's `baseline` then says how much better the best plans are.
    spread : float, optional
        How much each operation's time varies, such as 0.15 for 15%. The answer then has a `risk`.
    confidence : float, optional
        With `spread`: judge a plan by the makespan that it keeps in this share of runs, such as 0.9.
    shop_type, whole_units, time_limit, effort, seed, start, hours, days_off, waits, from_plan, now, progress
        As for `frontier`.

    Examples
    --------
    >>> round(solve(read_shop("shop.csv"), income=5000, makespan=300, makespan_weight=2).income)
    3380
    """
    shop, units = dated_shop(shop, start, hours, days_off, waits)
    shop = updated_shop(shop, units, shop_type, from_plan, now, progress)
    makespan = makespan_of(makespan, finish, units)
    variability = variability_for(shop._project, spread, confidence)
    targets = targets_for(
        shop,
        units,
        income,
        makespan,
        goals,
        income_weight=income_weight,
        makespan_weight=makespan_weight,
        method=method,
        first=first,
        scale=scale,
        priority=priority,
    ).under(variability)
    check_search_settings(time_limit, effort, seed)
    own_plan, reading_notes = own_plan_for(shop, baseline)
    run = shop_as_run(shop, shop_type, whole_units, seed)
    wait_for_machine_code(run, time_limit)

    with search_budget(time_limit, effort) as budget:
        deadline = Deadline(budget)
        share = SHARE_BESIDE_A_COMPARISON if own_plan else 1.0
        answer = _priced_answer(run, targets, budget, share * budget)
        comparison, comparison_notes = compared(run, own_plan, deadline.remaining, [answer])

    notes = (*reading_notes, *answer._notes, *comparison_notes, *clock_change_notes(shop, answer, units))
    warn(notes)
    answer = with_risk(shop, run.name, answer, targets, variability)
    view = PlanView(shop, units, run.name, targets, variability)
    return view.attached_to(replace(answer, baseline=comparison, _notes=notes))


def _priced_answer(run: ShopType, targets: Targets, budget: float, allowance: float) -> Answer:
    """Return the closest plan with its shadow prices. Only the want of any plan goes past the allowance."""
    deadline = Deadline(allowance)
    answer = closest_plan(run, targets, budget, patience=SEARCH_SHARE * allowance)

    longest_makespan = max(answer.makespan, targets.makespan)
    if targets.safety:
        # The time between a safe plan's end and the target is its margin, and is not there to be filled.
        longest_makespan = answer.makespan
    seconds_for_prices = min(deadline.remaining, MOST_SECONDS_FOR_SHADOW_PRICES)
    prices = shadow_prices(run, answer.candidate, longest_makespan, seconds_for_prices, is_full=False)
    return replace(answer, limits=tuple(_limit_price(run.shop, price) for price in prices))


def _limit_price(shop: Shop, price: ShadowPrice) -> LimitPrice:
    """Return the public form of a shadow price, which names its limit."""
    name = limit_name(shop, price.index, is_required=price.kind == "required")
    return LimitPrice(name, price.used, price.limit, price.income_per_unit, price.basis)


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
    waits: Waits | None = None,
    from_plan: PlanSource | None = None,
    now: TypedMoment | None = None,
    progress: "ProgressSource | None" = None,
) -> Frontier:
    """Return the frontier, which is the highest income at every makespan.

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
    waits : {"working", "clock"}, optional
        Whether waits pause while the plant is closed. The default is the project file's, or "working".
    from_plan : Answer, Compromise, dict or path-like, optional
        An earlier result, or its JSON. What it began before `now` stays, and the rest is planned again.
    now : float, str, date or datetime, optional
        With `from_plan`: the time before which nothing new begins. It is a date if there is a calendar.
    progress : DataFrame or path-like, optional
        With those: the columns lot, step and done, for the steps that are not where the earlier plan says.

    Examples
    --------
    >>> round(frontier(read_shop("shop.csv"), shop_type="open").supported[-1].income)
    6240
    """
    shop, units = dated_shop(shop, start, hours, days_off, waits)
    shop = updated_shop(shop, units, shop_type, from_plan, now, progress)
    check_search_settings(time_limit, effort, seed)
    run = shop_as_run(shop, shop_type, whole_units, seed)
    wait_for_machine_code(run, time_limit)

    with search_budget(time_limit, effort) as budget:
        snapshot = find_frontier(run, budget)
    result = replace(snapshot.frontier, _view=FrontierView(shop, units, snapshot, run.name)).dated(units)
    warn(notes_on_clocks(units.calendar, [corner.finishes_at for corner in result.supported]))
    return result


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
    waits: Waits | None = None,
    from_plan: PlanSource | None = None,
    now: TypedMoment | None = None,
    progress: "ProgressSource | None" = None,
) -> Compromise:
    """Return one efficient plan for several people's targets.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    participants : iterable of Participant, or DataFrame
        Each person's targets, weights and wishes. A DataFrame has the columns of the command's targets table.
    rule : {"minmax", "sum"}
        Seek the smallest worst miss, or the smallest total.
    shop_type, whole_units, time_limit, effort, seed, start, hours, days_off, waits, from_plan, now, progress
        As for `frontier`.

    Examples
    --------
    >>> people = [Participant("Sales", 6000, 480, 3, 1), Participant("Production", 3000, 200, 1, 4)]
    >>> round(compromise(read_shop("shop.csv"), people).participants[0].miss, 3)
    0.347
    """
    shop, units = dated_shop(shop, start, hours, days_off, waits)
    shop = updated_shop(shop, units, shop_type, from_plan, now, progress)
    reading_notes: list[str] = []
    if is_frame(participants):
        participants, reading_notes = participants_in(participants, units, shop)
    people = _in_plant(participants, shop, units)
    check_search_settings(time_limit, effort, seed)
    run = shop_as_run(shop, shop_type, whole_units, seed)
    wait_for_machine_code(run, time_limit)

    with search_budget(time_limit, effort) as budget:
        plan = studied_compromise(run, people, rule, budget)

    notes = (
        *reading_notes,
        *slips_among(people, shop, units),
        *plan._notes,
        *clock_change_notes(shop, plan, units),
    )
    warn(notes)
    return PlanView(shop, units, run.name).attached_to(replace(plan, _notes=notes))


def _in_plant(participants: Iterable[Any], shop: Shop, units: Units) -> list[Any]:
    """Return the participants with each finish date turned into a makespan, and each wish checked.

    Anything that is not a Participant is kept as it is, for `find_compromise` to refuse.
    """
    people = []
    for participant in participants:
        if isinstance(participant, Participant):
            people.append(participant.timed(units).in_plant(shop))
        else:
            people.append(participant)
    return people
