"""Reading a planner's own plan: how much of which product, and perhaps its sequence and its machine."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from goalprog.checks import check_number
from goalprog.engine.baseline.own_plan import OwnPlan, own_plan_of
from goalprog.engine.plan import OrderResult, Plan
from goalprog.project import Project
from goalprog.reading.decoding import decode
from goalprog.reading.earlier_result import update_in
from goalprog.reading.frames import further_frame_sheet, is_frame
from goalprog.reading.numerals import DecimalMark
from goalprog.reading.opening import code_page_note, open_content, read_bytes
from goalprog.reading.own_plan_headings import HEADINGS_HELP
from goalprog.reading.own_plan_table import OwnPlanTable
from goalprog.reading.sheet import Sheet
from goalprog.replanning.release import Release
from goalprog.tables.from_shop import draft_of
from goalprog.tables.text import shortened
from models.errors import InputError
from models.plant.scheduled import ScheduledOperation
from models.plant.shop import Shop

PASTED = "Pasted cells"
EARLIER = "An earlier plan"
_BYTES_BEFORE_A_BRACE = 16


def read_own_plan(
    source: Any, shop: Shop, decimal: DecimalMark | None = None, encoding: str | None = None
) -> tuple[OwnPlan, list[str]]:
    """Return the own plan in a file, a DataFrame or an earlier result, and notes on how it was read.

    Raises InputError with every fault, each with its cell.
    """
    if isinstance(source, Plan):
        return own_plan_of(source, EARLIER), []
    if isinstance(source, Mapping) and "schedule" in source:
        with _naming("the own plan"):
            return _of_result(source, shop, EARLIER), []
    if is_frame(source):
        with _naming("the own plan"):
            return own_plan_on(further_frame_sheet(source, "product"), shop, decimal)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"The baseline must be a file's path, a DataFrame or a plan, not a {type(source).__name__}."
        )
    content = read_bytes(source)
    with _naming(f"the own plan {source}"):
        return own_plan_in(content, shop, Path(source).name, decimal, encoding)


def own_plan_in(
    content: bytes | str,
    shop: Shop,
    name: str = PASTED,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> tuple[OwnPlan, list[str]]:
    """Return the own plan in a file's content or in pasted text, and notes. `name` says where it is from."""
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    if result := _result_in(content):
        return _of_result(result, shop, name), []
    opened, code_page = open_content(content, encoding, HEADINGS_HELP)
    if isinstance(opened, Project):
        return _of_project(opened), []
    own_plan, notes = OwnPlanTable(opened, shop, decimal).read(name)
    return own_plan, [code_page_note(code_page), *notes] if code_page else notes


def own_plan_on(sheet: Sheet, shop: Shop, decimal: DecimalMark | None = None) -> tuple[OwnPlan, list[str]]:
    """Return the own plan on one sheet, and notes on how it was read."""
    return OwnPlanTable([sheet], shop, decimal).read(f"Sheet '{sheet.name}'" if sheet.name else "")


def released_as_own_plan(release: Release) -> OwnPlan:
    """Return the plan that the floor is running as an own plan."""
    return own_plan_of(release.answer, f"Released plan, revision {release.revision}")


def _result_in(content: bytes) -> Mapping[str, Any] | None:
    """Return what `solve --json` has printed, if that is what a file holds."""
    # A byte order mark may come first.
    if b"{" in content[:_BYTES_BEFORE_A_BRACE]:
        with suppress(ValueError, RecursionError):
            document = json.loads(decode(content, None)[0])
            if isinstance(document, Mapping) and "schedule" in document:
                return document
    return None


def _of_result(document: Mapping[str, Any], shop: Shop, name: str) -> OwnPlan:
    runs = update_in(document, shop._project or Project("", draft_of(shop))).schedule
    quantities = document.get("quantities")
    if not isinstance(quantities, Mapping) or not all(run.product in quantities for run in runs):
        raise InputError("The result lacks the quantities of its products.")
    for product, amount in quantities.items():
        check_number(f"quantity of {shortened(str(product))}", amount, least=0)
    schedule = tuple(
        ScheduledOperation(
            run.product, run.machine, run.start, run.end, 0.0, run.unit, run.lot, run.amount, run.step
        )
        for run in runs
    )
    orders = tuple(OrderResult(order.name, True, None, None) for order in shop.orders)
    return own_plan_of(Plan(0.0, 0.0, dict(quantities), schedule, math.inf, orders=orders), name)


def _of_project(project: Project) -> OwnPlan:
    if project.own_plan:
        return project.own_plan
    if project.released:
        return released_as_own_plan(project.released)
    raise InputError("This project file has neither an own plan nor a released one.")


@contextmanager
def _naming(table: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"In {table}:\n{error}") from None
