"""Arrangements that have been timed and replayed, as the polishing compares them.

A plain plant is polished in the form of a detailed one, so that one set of moves serves every shop type.
"""

from dataclasses import dataclass, replace

import numpy as np

from goalprog.engine.goals.goal_set import GoalSet
from goalprog.engine.plan import Plan, detailed_plan
from goalprog.engine.risk.assessment import place_of_share
from goalprog.engine.risk.luck import Luck
from goalprog.engine.risk.replay import Replay
from goalprog.engine.risk.steps import Step, steps_of
from models.checks import check_amounts
from models.detailed.figures import FIRST_TOTAL
from models.detailed.plant import Arrangement, DetailedPlant
from models.detailed_plans import detailed_schedule, names_by_start
from models.kernels.detailed.timed import Timed
from models.plan import Candidate, Detail
from models.plant.shop import Indices, Vector
from models.shop_types import ShopType
from models.tolerances import NOTICEABLE

# The runs within this share of all, on either side of the confidence, say what the safe makespan depends on.
HALF_BAND = 0.05
MOST_RUNS_FOR_SLOPES = 200


@dataclass(frozen=True, eq=False)
class Trial:
    """A plan with its runs."""

    plan: Timed
    # With the safe makespan in place of its own.
    judged: Candidate
    steps: list[Step]
    replay: Replay
    # The runs whose makespans are nearest to the safe one.
    band: Indices

    @property
    def arrangement(self) -> Arrangement:
        """All its choices."""
        return self.plan.arrangement


@dataclass(frozen=True)
class Judge:
    """Replays plans on one set of runs, and compares them by the goals."""

    plant: DetailedPlant
    shop_type: str
    goal_set: GoalSet
    luck: Luck
    confidence: float

    def trial(self, plan: Timed) -> Trial:
        """Replay a plan."""
        shop, luck = self.plant.shop, self.luck
        steps = steps_of(shop, self.shop_type, detailed_schedule(self.plant, plan))
        replay = Replay(shop, steps, luck.multiples, luck.runs)
        place = place_of_share(self.confidence, luck.runs)
        half = int(min(HALF_BAND, (1 - self.confidence) / 2) * luck.runs)
        order = replay.makespans.argsort()
        band = order[place - half : place + half + 1]
        # One run's makespan would let a search chase that run's luck, so it goes by the mean of the band.
        kept = replay.makespans[band if luck.purpose == "search" else order[place]].mean()
        return Trial(plan, self.judged(plan, max(plan.makespan, float(kept))), steps, replay, band)

    def judged(self, plan: Timed, makespan: float) -> Candidate:
        """Return a plan's figures in the form that the goals take, with this makespan."""
        places = self.plant.places
        detail = Detail(plan.arrangement.amounts, plan.lateness, plan.figures[FIRST_TOTAL:])
        return Candidate(makespan, plan.income, plan.figures[places.products : places.limits], None, detail)

    def is_closer(self, trial: Trial, other: Trial) -> bool:
        """Return whether a plan keeps the limits, and is closer to the goals than the other."""
        if not (trial.plan.keeps_limits and other.plan.keeps_limits):
            return trial.plan.keeps_limits
        return self.goal_set.is_closer(trial.judged, other.judged)

    def names_of(self, trial: Trial) -> dict[int, str]:
        """Return the name that each lot has in a trial's steps."""
        sequence = sorted(trial.arrangement.sequence.tolist(), key=trial.plan.starts.item)
        return names_by_start(self.plant, sequence)

    def slopes(self, trial: Trial, lots: list[int], bumps: Vector) -> Vector:
        """Return what one more unit of each lot adds to the safe makespan, measured over so many units.

        One replay serves all lots. It has the band's runs once for each, and once as they are.
        """
        band = trial.band[:: 1 + len(trial.band) // MOST_RUNS_FOR_SLOPES]
        runs = np.tile(band, len(lots) + 1)
        owners = np.repeat(np.arange(len(lots) + 1), len(band))
        names = self.names_of(trial)
        added = {
            names[lot]: bumps[place] * (owners == place) for place, lot in enumerate(lots) if lot in names
        }

        def multiples(lot: str, step: int) -> Vector:
            return self.luck.multiples(lot, step)[runs]

        replay = Replay(self.plant.shop, trial.steps, multiples, len(runs), added)
        means = replay.makespans.reshape(len(lots) + 1, -1).mean(axis=1)
        rises = means[:-1] - means[-1]
        return np.where(rises > NOTICEABLE**2 * means[-1], rises, 0.0) / bumps


def plan_in_shop(shop_type: ShopType, plant: DetailedPlant, found: Timed) -> Plan:
    """Return a polished plan, checked, with just its own sequences. Nothing is proven of it yet."""
    plan = detailed_plan(plant, found)
    if shop_type.detailed:
        return plan
    check_amounts(shop_type, plan.amounts)
    configuration = plan._configuration
    assert configuration is not None and configuration.visits is not None
    # In a plain plant each lot has the number of its product.
    visits = configuration.visits.copy()
    visits[:, 0] = np.array([lot.product for lot in plant.lots], dtype=np.intp)[visits[:, 0]]
    in_products = replace(configuration, visits=visits, lot_names=None)
    scheduler = shop_type.scheduler
    kept = scheduler.kept(scheduler.adopted(plan.amounts, in_products))
    return replace(plan, income=shop_type.shop.income_of(plan.amounts), _configuration=kept, _detail=None)
