"""One run of the annealing: its temperatures, its prices and its mix of moves."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from models.detailed.arranging import first_arrangement
from models.detailed.extent import Scale, scale_of
from models.detailed.figures import EXCESS, FLOW_TIME, INCOME, LATENESS, MAKESPAN
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import FIRST_RANKS, QUICKEST, Rank, Stage, first_deadline_in
from models.kernels.detailed import lifting
from models.kernels.detailed.annealing import Bench, anneal
from models.kernels.detailed.dispatching import dispatcher_of
from models.kernels.detailed.layout import layout_of
from models.kernels.detailed.scoring import judge_of
from models.kernels.detailed.shelf import DetailedSearch, example_plant
from models.kernels.detailed.timed import Timed, timed
from models.kernels.detailed.timing import empty_floor
from models.plant.shop import Vector

# A run ends at this temperature. Temperatures are shares of what one usual move changes in the focus.
COLDEST = 0.03
# How often in a run the temperature and the prices are set, and the factors by which a price then moves.
ADAPTATIONS = 2000
PRICE_RISE = 1.03
PRICE_FALL = 0.97
LEAST_PRICE = 0.01
# A run that has broken the earlier ranks for this share of its time goes back to its best plan.
LONGEST_ASTRAY = 0.15
# The last stretch of a plan is this many usual operations long, and work in it counts this much.
LAST_STRETCH = 3.0
WEIGHT_OF_CROWDING = 1.0
# What it is worth, as a temperature, to have one operation end one usual operation sooner.
TIDINESS = 0.004
# Beyond this many operations it grows with their number, since fewer moves are left to find other gains.
OPERATIONS_OF_USUAL_TIDINESS = 400
SHARE_OF_AMOUNT_MOVES = 0.25
SHARE_OF_LOT_MOVES = 0.25
# The share of the moves that lead back to an earlier plan, if there is one.
SHARE_OF_RETURNS = 0.1
# A run that keeps efficient plans has up to this many stretches of the makespan.
MOST_STRETCHES = 24

FLOATS = "energy temperature felt_makespan income_of_amounts excess_of_amounts next_adaptation last_within"
INTEGERS = "focus goes_back least_dispatches has_other_amounts are_totals_stale"


class Aim(NamedTuple):
    """What a run is after."""

    ranks: Sequence[Rank]
    # The rank whose cost it lowers, and the cost at which it can stop.
    focus: int
    enough: float
    # The sizes in the plans that it looks for.
    scale: Scale


class Dispatching(NamedTuple):
    """How a run first tries to beat its start by dispatching rules."""

    # Of its time.
    share: float
    # The settings of the best rule that an earlier run found.
    best_rule: Vector | None = None


NO_DISPATCHING = Dispatching(0.0)


class Cooling(DetailedSearch):
    """Anneals from a plan, beginning at the temperature `heat`."""

    main = staticmethod(anneal)

    def __init__(
        self,
        plant: DetailedPlant,
        start: Timed,
        aim: Aim,
        heat: float,
        seed: int,
        dispatching: Dispatching = NO_DISPATCHING,
    ) -> None:
        self.plant = plant
        self.begin_from(start.arrangement, 1 + MOST_STRETCHES)
        self.shelf.slots["income"] = np.inf
        steps = _usual_steps(plant, start, aim.scale)
        judge = judge_of(aim.ranks, [rank.cost(start.figures) for rank in aim.ranks], aim.scale.figures)
        judge.ranks["weight"] = judge.ranks["usual_weight"] = [
            1 / _usual_step(rank, steps) for rank in aim.ranks
        ]
        open_lots = [number for number, lot in enumerate(plant.lots) if not lot.is_fixed]
        self.arrays = Bench(
            layout_of(plant),
            empty_floor(plant),
            judge,
            lifting.empty_standing(plant),
            self.shelf,
            start.figures.copy(),
            np.array(open_lots, np.uint32),
            dispatcher_of(plant, dispatching.best_rule),
        )

        time_step = steps.item(MAKESPAN)
        self.state = self.new_state(
            seed,
            f"{FLOATS} {lifting.FLOATS}",
            f"{INTEGERS} {lifting.INTEGERS}",
            focus=aim.focus,
            enough=aim.enough,
            goes_back=1,
            energy_of_best_rule=math.inf,
            hottest=heat,
            coldest=min(heat, COLDEST),
            tidiness=TIDINESS * max(1, len(plant.operations) / OPERATIONS_OF_USUAL_TIDINESS) / time_step,
            reach=aim.scale.makespan,
            time_step=time_step,
            deadline=first_deadline_in(aim.ranks[: aim.focus + 1]),
            last_stretch=LAST_STRETCH * time_step,
            weight_of_crowding=WEIGHT_OF_CROWDING,
            share_of_amount_moves=SHARE_OF_AMOUNT_MOVES if open_lots else 0.0,
            share_of_lot_moves=0.7 if plant.keeps_one_sequence else SHARE_OF_LOT_MOVES,
            # In one sequence the keys are places, for which an earlier plan's times say nothing.
            share_of_returns=SHARE_OF_RETURNS * (plant.goes_on and not plant.keeps_one_sequence),
            share_of_dispatching=dispatching.share,
            least_dispatches=2 * (dispatching.share > 0),
            between_adaptations=1 / ADAPTATIONS,
            price_rise=PRICE_RISE,
            price_fall=PRICE_FALL,
            least_price=LEAST_PRICE,
            longest_astray=LONGEST_ASTRAY,
            first_stretch=math.inf,
            stretch_length=1.0,
        )

    def keep_efficient_plans(self, shortest: float, longest: float, known: Sequence[float]) -> None:
        """Also keep plans between two makespans that beat `known`, the income in each stretch."""
        self.state["first_stretch"] = shortest
        self.state["stretch_length"] = (longest - shortest) / len(known)
        self.shelf.slots["income"][1 : 1 + len(known)] = known

    @property
    def best_rule(self) -> Vector:
        """The settings of the best dispatching rule that it has tried."""
        return self.arrays.dispatcher.best

    def cost_if_within(self, stage: Stage) -> float:
        """Return what its best plan so far costs in a stage, or infinity if the stage excludes it."""
        ranks = self.arrays.judge.ranks[: len(stage.ranks)].copy()
        is_within = (ranks["held"] <= stage.held + ranks["noise"])[:-1].all()
        return float(ranks["held"][-1]) if is_within else math.inf

    @classmethod
    def example(cls) -> Self:
        plant = example_plant()
        aim = Aim((*FIRST_RANKS, QUICKEST), 2, 0.0, scale_of(plant, 1.0))
        return cls(plant, timed(plant, first_arrangement(plant)), aim, 1.0, 0)


def _usual_step(rank: Rank, steps: Vector) -> float:
    """Return what one usual move changes in a rank's cost."""
    return max(abs(term.slope) * steps.item(term.figure) for term in rank.terms) or 1.0


def _usual_steps(plant: DetailedPlant, plan: Timed, scale: Scale) -> Vector:
    """Return what one usual move changes in each figure."""
    places = plant.places
    durations = (plan.ends - plan.starts)[plan.arrangement.sequence]
    time_step = float(durations.mean()) if durations.any() else scale.makespan / 10

    steps = scale.figures / 10
    steps[MAKESPAN] = time_step
    steps[places.limits : places.resources] = time_step
    # One huge free lot says nothing of how late a move makes an order.
    of_orders = (plan.ends - plan.starts)[layout_of(plant).operations["lot"] < len(plant.shop.orders)]
    steps[places.orders : places.taken] = steps[LATENESS] = (
        of_orders[of_orders > 0].mean() if of_orders.any() else time_step
    )
    steps[FLOW_TIME] = layout_of(plant).facts["move_size"].item() or 3 * time_step
    steps[places.taken :] = 1.0
    steps[EXCESS] = 0.03

    # A free lot changes by a step, or by a part of its usual amount. An order is taken or dropped whole.
    changes = [
        abs(lot.margin) * (amount if lot.order else max(lot.step, amount / 4))
        for lot, amount in zip(plant.lots, scale.amounts.tolist(), strict=True)
        if not lot.is_fixed
    ]
    rates = [order.late_cost or 0.0 for order in plant.shop.orders]
    rates += [machine.cost for machine in plant.shop.machines]
    changes += [abs(rate) * time_step for rate in rates]
    changes = [change for change in changes if change > 0]
    if changes:
        steps[INCOME] = np.median(changes)
    return steps
