"""Interpret the arguments `baseline`, `spread` and `confidence`, for Python and the command alike."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from goalprog.engine.baseline.comparison import Baseline, compare
from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.engine.plan import Plan
from goalprog.engine.risk.variability import Variability
from goalprog.project import Project
from goalprog.reading.own_plan import read_own_plan
from models.errors import InputError
from models.plant.shop import Shop
from models.shop_types import ShopType

if TYPE_CHECKING:
    import pandas as pd

OwnPlanSource: TypeAlias = "Plan | pd.DataFrame | str | os.PathLike[str]"


def variability_for(
    project: Project | None, spread: float | None, confidence: float | None
) -> Variability | None:
    """Return how the times vary. An argument that is None takes the project's setting, if it has one."""
    stored = project.variability if project else None
    if stored and spread is None:
        spread = stored.spread
    if stored and confidence is None:
        confidence = stored.confidence
    if spread is not None:
        return Variability(spread, confidence)
    if confidence is not None:
        raise InputError(
            "A confidence needs to know how much the times vary. Add --spread, or spread= in Python."
        )
    return None


def own_plan_for(shop: Shop, baseline: "OwnPlanSource | None") -> tuple[OwnPlan | None, list[str]]:
    """Return the own plan that the argument names, or else the project's, and notes on reading it."""
    if baseline is not None:
        return read_own_plan(baseline, shop)
    if shop._project:
        return shop._project.own_plan, []
    return None, []


def compared(
    run: ShopType, own_plan: OwnPlan | None, budget: float, known: Sequence[Plan]
) -> tuple[Baseline | None, list[str]]:
    """Return the comparison with an own plan, or a note on why there is none.

    A project's own plan may have outlived one of its products, which is no reason to withhold the answer.
    """
    if own_plan is None:
        return None, []
    try:
        return compare(run, own_plan, budget, known), []
    except InputError as error:
        return None, [f"The own plan was not compared. {error}"]
