"""goalprog finds the production plans that come closest to an income target and a makespan target.

The names in `__all__` are the public API. Everything else, `models` included, is internal.
"""

# This comes first, to explain the failure if a user's own `models` module hides the package of that name.
from goalprog import shadowing  # noqa: F401
from goalprog.api.importing import import_shop
from goalprog.api.modelling import build_model
from goalprog.api.solving import compromise, frontier, solve
from goalprog.api.sweeping import sweep
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import Compromise
from goalprog.engine.goals.further import FurtherGoal
from goalprog.engine.goals.participants import Participant
from goalprog.engine.risk.assessment import Risk
from goalprog.reading.opening import read_shop
from models.errors import GoalprogError, InputError, NoPlanError, SolverError, UnboundedError
from models.plant.shop import Shop

__all__ = [
    "Answer",
    "Baseline",
    "Compromise",
    "Frontier",
    "FurtherGoal",
    "GoalprogError",
    "InputError",
    "NoPlanError",
    "Participant",
    "Risk",
    "Shop",
    "SolverError",
    "UnboundedError",
    "build_model",
    "compromise",
    "frontier",
    "import_shop",
    "read_shop",
    "solve",
    "sweep",
]
