"""The arguments that the public functions share."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import date, datetime, timedelta
from numbers import Integral

from goalprog.checks import check_number
from goalprog.dates.typed import day_name
from goalprog.search.deadline import counting_effort
from goalprog.table.units import MINUTES, Units
from models.errors import InputError
from models.plant.shop import Shop
from models.shop_types import ShopType, follows_routes, run_as


def units_of(
    shop: Shop, start: str | date | None, hours: str | None, days_off: Iterable[str | date]
) -> Units:
    if not isinstance(shop, Shop):
        raise InputError(f"Expected a Shop from goalprog.read_shop, not a {type(shop).__name__}.")
    days = [days_off] if isinstance(days_off, str | date) else [*days_off]
    return (shop._units or Units()).with_dates(start, hours, days)


def makespan_of(makespan: float | None, finish: str | date | None, units: Units) -> float:
    if (makespan is None) == (finish is None):
        raise InputError("Give either a makespan or a finish.")
    if isinstance(makespan, str | date):
        raise InputError(f"The makespan must be a number, not {makespan!r}. Give a date as finish=.")
    if isinstance(makespan, timedelta) and units.time in MINUTES:
        return makespan / timedelta(minutes=MINUTES[units.time])
    if makespan is not None:
        return makespan
    time = units.time_until(finish or "")
    # A pandas column of days holds their midnights.
    if (
        isinstance(finish, datetime)
        and finish.hour == finish.minute == 0
        and units.time_until(finish.date()) > time
    ):
        warn([f"The finish is the very start of {day_name(finish)}. For its end, pass finish.date()."], 4)
    return time


def warn(notes: Iterable[str], depth: int = 3) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=depth)


@contextmanager
def question(
    shop: Shop,
    shop_type: str | None,
    whole_units: bool | None,
    time_limit: float,
    effort: float | None = None,
    seed: int = 0,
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
        warn(["The routes were left out. Pass shop_type='job' to follow them."], depth=5)
    with nullcontext() if effort is None else counting_effort():
        yield run, time_limit if effort is None else effort
