"""An own plan worked out: its income and makespan, what it breaks, and what rearranging it would bring."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from goalprog.engine.baseline.arranging import Arranged, best_arranged, can_be_bettered
from goalprog.engine.baseline.breaks import Break, breaks_of
from goalprog.engine.baseline.instructions import underway_in
from goalprog.engine.baseline.lots import MadeLot, lots_made
from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.targets import MOST, SOONEST, Targets
from goalprog.engine.plan import OrderResult, Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.engine.search.deadline import Deadline
from models.detailed.plant import DetailedPlant
from models.detailed_plans import as_candidate
from models.plan import Candidate
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.shop_types import ShopType
from models.tolerances import LEAST_CLEAR_DIFFERENCE

# Where the plan could also be rearranged, arranging it as written gets this share of the time.
SHARE_AS_WRITTEN = 0.5


class Rearrangement(NamedTuple):
    """A real plan with the own plan's amounts, and what it brings beyond the plan before it."""

    plan: Plan
    time_saved: float
    lateness_saved: float
    income_gained: float
    # The lots that take other machines, each with those machines. Without any, only the sequence differs.
    moves: tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True, eq=False)
class WorkedPlan:
    """An own plan with its schedule. It does not depend on any search for better plans."""

    own_plan: OwnPlan
    plan: Plan
    # Whether what it leaves open is proven to be arranged as well as can be.
    is_proven: bool
    # Whether its sequence keeps machines waiting for a lot, in a shop where others could overtake that.
    forbids_overtaking: bool
    breaks: tuple[Break, ...]
    # By product: what it earns after all costs, and how much is made for stock.
    incomes: Vector
    stock: Vector
    # Another sequence on the same machines, and then other machines too, as far as each helps.
    rearrangements: tuple[Rearrangement, ...]
    # Its arrangements, for a search to start from. There are none if it breaks more than promises.
    warm_starts: tuple[Segment, ...]
    # The plan itself in that form, whatever it breaks.
    as_written: Segment

    @property
    def is_allowed(self) -> bool:
        """Whether it is one of the plant's plans, however late."""
        return _only_promises(self.breaks)

    @property
    def most_in_its_time(self) -> Targets:
        """The question for the highest income within its makespan."""
        return Targets.stated(MOST, self.plan.makespan)

    @property
    def soonest_for_its_income(self) -> Targets:
        """The question for the shortest makespan that earns its income."""
        return Targets.stated(self.plan.income, SOONEST)


def work_out(run: ShopType, own_plan: OwnPlan, time_limit: float, known: Sequence[Plan] = ()) -> WorkedPlan:
    """Schedule an own plan, even one that breaks limits. It tries the arrangements of `known` plans too.

    Raises InputError if it does not fit the plant.
    """
    deadline = Deadline(time_limit)
    lots = lots_made(run.shop, own_plan, underway_in(run))
    freed = _with_less_prescribed(run, lots)
    written = best_arranged(run, lots, deadline.share(SHARE_AS_WRITTEN if freed else 1.0), known)
    plan = written.plan
    breaks = _breaks(run, lots, written, plan)

    best, best_plan, best_breaks = written, plan, breaks
    rearrangements = []
    for number, freer_lots in enumerate(freed):
        other = best_arranged(run, freer_lots, deadline.share(1 / (len(freed) - number)), [best_plan, *known])
        other_plan = other.plan
        other_breaks = _breaks(run, lots, other, other_plan)
        step = _rearrangement(run, best_plan, other_plan)
        if step and _limits_among(other_breaks) <= _limits_among(best_breaks):
            rearrangements.append(step)
            best, best_plan, best_breaks = other, other_plan, other_breaks

    stock = np.zeros(len(run.shop.products))
    for lot in lots:
        stock[run.shop.product_numbers[lot.order.product]] += lot.order.quantity * lot.is_stock
    allowed = [written] if _only_promises(breaks) else []
    if best is not written and _only_promises(best_breaks):
        allowed.append(best)
    return WorkedPlan(
        own_plan,
        _with_real_orders(run, plan),
        written.is_proven,
        bool(rearrangements) and _forbids_overtaking(written.plant, lots),
        breaks,
        figures_of(written.plant.shop, plan).incomes,
        stock,
        tuple(rearrangements),
        tuple(_warm_start(run, one) for one in allowed),
        _warm_start(run, written),
    )


def reworked(run: ShopType, worked: WorkedPlan, better_plans: Sequence[Plan]) -> WorkedPlan | None:
    """Return the own plan in a better arrangement, if other plans show one.

    Otherwise a longer search for the best plan would count as a gain over a plan that left that open.
    """
    if worked.is_proven:
        return None
    lots = lots_made(run.shop, worked.own_plan, underway_in(run))
    if not any(can_be_bettered(run, lots, worked.plan, plan) for plan in better_plans):
        return None
    known = [worked.plan, *(step.plan for step in worked.rearrangements), *better_plans]
    return work_out(run, worked.own_plan, 0.0, known)


def _with_less_prescribed(run: ShopType, lots: Sequence[MadeLot]) -> list[list[MadeLot]]:
    """Return the lots without their sequence, and then without their machines too, where they have any."""
    freed = []
    if run.shop.machines and len({lot.sequence for lot in lots} - {None}) > 1:
        freed.append([replace(lot, sequence=None, steps=()) for lot in lots])
    has_choice = any(len(step) > 1 for product in run.shop.products for step in product.routing)
    if has_choice and any(lot.machines for lot in lots):
        freed.append([replace(lot, sequence=None, steps=(), machines=()) for lot in lots])
    return freed


def _forbids_overtaking(plant: DetailedPlant, lots: Sequence[MadeLot]) -> bool:
    has_routes = len(plant.operations) > len(lots) and not plant.keeps_one_sequence
    return has_routes and len({lot.sequence for lot in lots if not lot.steps} - {None}) > 1


def _breaks(run: ShopType, lots: Sequence[MadeLot], arranged: Arranged, plan: Plan) -> tuple[Break, ...]:
    places = arranged.plant.places
    return breaks_of(run, lots, plan, arranged.timed.figures[places.limits : places.orders])


def _only_promises(breaks: Sequence[Break]) -> bool:
    return all(broken.kind == "due" for broken in breaks)


def _limits_among(breaks: Sequence[Break]) -> set[str]:
    return {broken.name for broken in breaks if broken.is_limit}


def _rearrangement(run: ShopType, before: Plan, after: Plan) -> Rearrangement | None:
    """Return what one plan brings beyond another, or None if it is no better."""

    def difference(one: float, other: float, size: float) -> float:
        return one - other if abs(one - other) > LEAST_CLEAR_DIFFERENCE * abs(size) else 0.0

    lateness_saved = difference(before.lateness, after.lateness, before.makespan)
    time_saved = difference(before.makespan, after.makespan, before.makespan)
    income_gained = difference(after.income, before.income, before.income)
    # Time that is bought with income is a trade, and no improvement.
    is_trade = not lateness_saved and income_gained < 0
    if is_trade or (lateness_saved, time_saved, income_gained) <= (0, 0, 0):
        return None
    machines_before = {(step.lot, step.step): step.machine for step in before.schedule}
    moves: dict[str, tuple[str, ...]] = {}
    for step in sorted(after.schedule, key=lambda step: step.start):
        if step.machine != machines_before[step.lot, step.step]:
            moves[step.lot] = (*moves.get(step.lot, ()), step.machine)
    plan = _with_real_orders(run, after)
    return Rearrangement(plan, time_saved, lateness_saved, income_gained, tuple(moves.items()))


def _with_real_orders(run: ShopType, plan: Plan) -> Plan:
    """Return a plan of the own lots with the plant's order book in place of those lots."""
    results = {result.order: result for result in plan.orders}
    orders = tuple(
        results.get(order.name) or OrderResult(order.name, False, None, None) for order in run.shop.orders
    )
    return replace(plan, orders=orders, _configuration=None, _detail=None)


def _warm_start(run: ShopType, arranged: Arranged) -> Segment:
    """Return an arrangement as a plan that the real plant can take over."""
    candidate = as_candidate(arranged.plant, arranged.timed)
    if run.detailed:
        # It knows the lots by their names, and works out the figures again.
        return Segment.at(candidate)
    # A plain plant's lots have the numbers of their products.
    own = candidate.configuration
    assert own is not None and own.visits is not None
    products = np.array([lot.product for lot in arranged.plant.lots], dtype=np.intp)
    visits = np.column_stack([products[own.visits[:, 0]], own.visits[:, 1]])
    configuration = run.scheduler.adopted(
        candidate.amounts, Configuration(own.sequence, None, own.units, visits)
    )
    return Segment.at(Candidate(candidate.makespan, candidate.income, candidate.amounts, configuration))
