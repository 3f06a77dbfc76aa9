"""The Pyomo model of a question, and its LP or MPS file."""

import re
import tempfile
import unicodedata
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Any

import pyomo.core as pyo
from pyomo.core.base.label import ShortNameLabeler

from goalprog.api.arguments import makespan_of, question, units_of
from goalprog.goals.further import FurtherGoal
from goalprog.goals.targets import Criterion, Method, Scale, Targets
from goalprog.goals.whole_model import whole_model
from models.plant.shop import Shop

# GLPK reads no longer name than 255, and no OBJSENSE section.
LONGEST_NAME = 200
FORMATS: dict[str, dict[str, bool]] = {".lp": {}, ".mps": {"skip_objective_sense": True}}


def build_model(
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
    start: str | date | None = None,
    hours: str | None = None,
    days_off: Iterable[str | date] = (),
    horizon: float | None = None,
) -> pyo.ConcreteModel:
    """The complete Pyomo deviation model of a question, indexed by the table's names.

    Parameters
    ----------
    shop : Shop
        From `read_shop`.
    income, makespan, finish, income_weight, makespan_weight, method, first, scale, priority, goals
        As for `solve`.
    shop_type, whole_units, start, hours, days_off
        As for `frontier`.
    horizon : float, optional
        The longest makespan that the model allows, which is its big-M. The default holds the optimum.

    Examples
    --------
    >>> model = build_model(read_shop("shop.csv"), income=5000, makespan=300)
    >>> model.amount["Table"].ub
    120.0
    """
    # It registers Pyomo's solvers and writers.
    import pyomo.environ  # noqa: F401

    makespan = makespan_of(makespan, finish, units_of(shop, start, hours, days_off))
    targets = Targets(
        income, makespan, income_weight, makespan_weight, method, first, scale, priority, tuple(goals)
    )
    with question(shop, shop_type, whole_units, 0) as (run, _):
        return whole_model(run, targets, horizon)


def model_file(model: pyo.ConcreteModel, suffix: str) -> bytes:
    labeler = ShortNameLabeler(LONGEST_NAME, "_", labeler=_in_ascii, caseInsensitive=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model{suffix}"
        model.write(str(path), io_options={"labeler": labeler, **FORMATS[suffix]})
        return path.read_bytes()


def _in_ascii(component: Any) -> str:
    name, index = component.parent_component().name, component.index()
    if index is None:
        return name
    words = ",".join(map(str, index)) if isinstance(index, tuple) else str(index)
    letters = "".join(it for it in unicodedata.normalize("NFKD", words) if not unicodedata.combining(it))
    return f"{name}({re.sub('[^A-Za-z0-9,]+', '_', letters)})"
