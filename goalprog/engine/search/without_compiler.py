"""Telling the user when a search is slower because numba is not installed."""

import logging
import math
from functools import cache

from goalprog.engine.search.strategies import strategy_for
from models.kernels.loading import has_compiler
from models.shop_types import ShopType

SLOWER = (
    "This computer lacks the compiler numba, so large plants are slower to plan. "
    "In the same time, this plant may get a poorer plan and a wider gap."
)


def misses_the_compiler(shop_type: ShopType) -> bool:
    """Return whether numba is missing, and this shop is one that the compiled searches would help."""
    if has_compiler():
        return False
    # Even a tiny detailed plant may owe its proof to compiled code.
    return shop_type.detailed is not None or math.isfinite(strategy_for(shop_type).seconds_before_kernels)


@cache
def say_it_is_slower() -> None:
    """Say so on standard error, or in the caller's log. Once in a process is enough."""
    logging.getLogger("goalprog").warning(SLOWER)
