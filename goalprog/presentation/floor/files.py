"""The three papers for the floor, by the suffixes of their files."""

from collections import Counter
from collections.abc import Callable

from goalprog.engine.plan import Plan
from goalprog.presentation.floor.calendar_file import schedule_ics
from goalprog.presentation.floor.csv_file import schedule_csv
from goalprog.presentation.floor.edition import released_project_and_plan
from goalprog.presentation.floor.sheets import sheets_html
from goalprog.project import Project
from goalprog.replanning.release import Release
from models.plant.shop import Shop

FLOOR_FILES: dict[str, Callable[[Project, Plan], bytes]] = {
    ".html": sheets_html,
    ".csv": schedule_csv,
    ".ics": schedule_ics,
}
# Measured on plans of thousands of operations, and rounded up. Giving the plan its dates is included.
_SECONDS_FOR_AN_OPERATION = {".html": 1.5e-4, ".csv": 1e-4, ".ics": 3.5e-4}


def seconds_to_write(shop: Shop, suffix: str) -> float:
    """Return about how long a paper takes to make, if the plan has every lot that the plant allows."""
    orders = Counter(order.product for order in shop.orders)
    operations = 0.0
    for product in shop.products:
        lots = orders[product.name] + (product.lots if product.maximum > 0 else 0)
        steps = len(product.routing) or sum(time > 0 for time in product.times)
        operations += lots * steps
    if shop.changeovers:
        # Any operation may have one before it, which is as much to write as the operation itself.
        operations *= 2
    return operations * _SECONDS_FOR_AN_OPERATION[suffix]


def released_file(release: Release, suffix: str) -> bytes:
    """Return one of a released plan's papers. It is the same whenever it is made."""
    return FLOOR_FILES[suffix](*released_project_and_plan(release))
