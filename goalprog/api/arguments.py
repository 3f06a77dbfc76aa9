"""The arguments that the public functions share."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import date
from numbers import Integral

from goalprog.checks import check_number
from goalprog.search.deadline import counting_effort
from goalprog.table.units import Units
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
    return units.time_until(finish or "") if makespan is None else makespan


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
