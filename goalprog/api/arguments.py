"""Check and interpret the arguments that several public functions share.

A warning should point at the user's own line. It does so only if the public function calls these helpers
directly, because the stack levels below count the calls in between.
"""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from numbers import Integral

from goalprog.checks import check_number
from goalprog.dates.clock_changes import notes_on_clocks
from goalprog.dates.typed import day_name
from goalprog.engine.goals.targets import SOONEST, MakespanTarget
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import finish_date
from goalprog.engine.search.deadline import counting_effort
from goalprog.tables.from_shop import shop_on_calendar
from goalprog.tables.units import MINUTES, Units
from models.errors import InputError
from models.plant.shop import Shop
from models.shop_types import ShopType, follows_routes, run_as

# The stack level of the user's line, when `warn` is called by a public function, or by a helper of one.
FROM_PUBLIC_FUNCTION = 3
FROM_HELPER = 4


def warn(notes: Iterable[str], stacklevel: int = FROM_PUBLIC_FUNCTION) -> None:
    """Issue each note as a UserWarning that points at the user's call."""
    for note in notes:
        warnings.warn(note, stacklevel=stacklevel)


def dated_shop(
    shop: Shop,
    start: str | date | None,
    hours: str | None,
    days_off: Iterable[str | date],
    waits: str | None = None,
) -> tuple[Shop, Units]:
    """Return the shop and its units in the calendar that the arguments describe, with its dates and hours.

    Every public function calls this first, so it also checks that `shop` is a Shop.
    """
    if not isinstance(shop, Shop):
        raise InputError(f"Expected a Shop from goalprog.read_shop, not a {type(shop).__name__}.")
    if isinstance(days_off, str | date):
        days_off = [days_off]
    units = replace(shop._units or Units(), has_times=bool(shop.machines))
    return shop_on_calendar(shop, units.with_dates(start, hours, list(days_off), waits))


def clock_change_notes(shop: Shop, plan: Plan, units: Units) -> tuple[str, ...]:
    """Return a warning if a change to or from summer time upsets the plan's dates."""
    return notes_on_clocks(units.calendar, [finish_date(shop, plan, units)])


def makespan_of(
    makespan: MakespanTarget | None, finish: str | date | None, units: Units
) -> MakespanTarget | None:
    """Return the makespan target in the shop's time unit, or None if it is needed and was not given."""
    if makespan is None and finish is None:
        return None if units.has_times else 0.0
    if makespan is not None and finish is not None:
        raise InputError("Give either a makespan or a finish.")
    if isinstance(makespan, str | date) and makespan != SOONEST:
        raise InputError(f"The makespan must be a number or 'min', not {makespan!r}. Give a date as finish=.")
    if isinstance(makespan, timedelta) and units.time in MINUTES:
        return makespan / timedelta(minutes=MINUTES[units.time])
    if makespan is not None:
        return makespan

    working_time = units.time_until(finish or "")
    # A pandas column of days holds their midnights, so the user may well have meant the end of the day.
    if isinstance(finish, datetime) and finish.hour == 0 and finish.minute == 0:
        time_until_end_of_day = units.time_until(finish.date())
        if time_until_end_of_day > working_time:
            note = f"The finish is the very start of {day_name(finish)}. For its end, pass finish.date()."
            warn([note], FROM_HELPER)
    return working_time


def check_search_settings(time_limit: float, effort: float | None = None, seed: int = 0) -> None:
    """Raise InputError unless the time limit, the effort and the random seed are all valid."""
    check_number("time limit", time_limit, least=0)
    if effort is not None:
        check_number("effort", effort, least=0)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number, 0 or more, not {seed!r}.")


def shop_as_run(shop: Shop, shop_type: str | None, whole_units: bool | None, seed: int = 0) -> ShopType:
    """Return the shop as it is run, and warn if that ignores its routes.

    An argument that is None takes the setting that was read with the shop.
    """
    if shop_type is None:
        # A shop that was built in Python has no setting of its own.
        is_routed = not shop._draft and any(product.routing for product in shop.products)
        shop_type = "job" if is_routed else shop._shop_type
    if whole_units is None:
        whole_units = shop._whole_units
    run = run_as(shop, shop_type, whole_units, seed)

    has_routes = any(product.route for product in shop.products)
    if has_routes and not follows_routes(shop_type):
        warn(["The routes were left out. Pass shop_type='job' to follow them."], FROM_HELPER)
    return run


@contextmanager
def search_budget(time_limit: float, effort: float | None) -> Iterator[float]:
    """Yield how much a search may spend: the effort if one is given, or else the time limit.

    With an effort, every deadline inside the block counts thousands of linear programs, not seconds.
    """
    if effort is None:
        yield time_limit
    else:
        with counting_effort():
            yield effort
