"""Arranging an own plan's lots as well as its instructions allow.

The best arrangement keeps the machines' limits if it can, then has the least lateness, then the shortest
makespan, and then the highest income.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from goalprog.engine.baseline.instructions import as_scheduled, instructions_for, plant_making
from goalprog.engine.baseline.lots import MadeLot
from goalprog.engine.baseline.obeying import ObeyingSearch
from goalprog.engine.baseline.own_plan import steps_by_lot
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.targets import MOST, SOONEST, Targets
from goalprog.engine.plan import Plan, detailed_plan
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.detailed.staged import StagedSearch
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import QUICKEST, RICHEST
from models.errors import NoPlanError
from models.kernels.detailed.timed import Timed, timed
from models.shop_types import ShopType, run_as
from models.tolerances import CLEAR_OF_ROUNDING, LEAST_CLEAR_DIFFERENCE

# Where a second search may have to follow, the first gets this share of the time.
SHARE_OF_FIRST_SEARCH = 0.5
# However little time is left, a search gets this long, which is enough for a small plant's proof.
LEAST_SECONDS = 0.2
# With fixed lots, a listing can count each machine's closed hours. So it proves such small plants sooner.
MOST_OPERATIONS_LISTED_FIRST = 24


class Arranged(NamedTuple):
    """A schedule of an own plan's lots, in the plant that makes just those."""

    plant: DetailedPlant
    timed: Timed
    # Whether no better arrangement keeps the instructions.
    is_proven: bool

    @property
    def plan(self) -> Plan:
        """The same with its schedule written out and checked. Each lot is one of its orders."""
        return detailed_plan(self.plant, self.timed)


def best_arranged(
    run: ShopType, lots: Sequence[MadeLot], deadline: Deadline, known: Sequence[Plan] = ()
) -> Arranged:
    """Return the best arrangement that is found by the deadline. It tries those of `known` plans."""
    plant = plant_making(run, lots)
    if scheduled := as_scheduled(plant, [lot.steps for lot in lots]):
        return Arranged(plant, timed(plant, scheduled), True)

    limited = _stations_whose_work_varies(run)
    first_deadline = deadline.share(SHARE_OF_FIRST_SEARCH) if limited else deadline
    best = _searched(run, plant, lots, first_deadline, known)
    work = best.timed.figures[plant.places.limits : plant.places.resources][limited]
    slack = CLEAR_OF_ROUNDING * work
    if ((work - slack > run.shop.available[limited]) | (work + slack < run.shop.required[limited])).any():
        with suppress(NoPlanError, OutOfTime):
            within_limits = _searched(run, plant_making(run, lots, limited), lots, deadline, known)
            if within_limits.timed.keeps_limits:
                return within_limits
    return best


def _stations_whose_work_varies(run: ShopType) -> list[int]:
    """Return the stations that have a limit, and whose work may depend on the arrangement."""
    plant = run.detailed
    if plant is None:
        return []
    with_choice = {
        mode.station for route in plant.routings for step in route if len(step) > 1 for mode in step
    }
    return [
        station
        for station, machine in enumerate(run.shop.machines)
        if machine.is_set and (plant.has_gaps or station in with_choice)
    ]


def _searched(
    run: ShopType, plant: DetailedPlant, lots: Sequence[MadeLot], deadline: Deadline, known: Sequence[Plan]
) -> Arranged:
    """Search without the instructions first, unless they leave little open, and then with them."""
    deadline = Deadline(max(deadline.remaining, LEAST_SECONDS))
    instructions = instructions_for(plant, lots)
    search = ObeyingSearch(instructions, run.random)
    starts = [start for plan in known if (start := _timed_as(plant, plan))]
    for start in starts:
        search.offer(start.arrangement)

    is_free = not instructions.orders_lots and all(
        len(allowed) == len(operation.options)
        for allowed, operation in zip(instructions.options, plant.operations, strict=True)
    )
    is_worth_listing = plant.shop.timetable and len(plant.operations) <= MOST_OPERATIONS_LISTED_FIRST
    if is_free and is_worth_listing and search.run(deadline.share(SHARE_OF_FIRST_SEARCH)):
        return Arranged(plant, timed(plant, search.best), True)
    if plant.operations and (is_free or None in instructions.turns or not instructions.orders_lots):
        starts.append(timed(plant, search.best))
        free = _freely_arranged(
            run, plant, starts, deadline if is_free else deadline.share(SHARE_OF_FIRST_SEARCH)
        )
        if is_free or (free.is_proven and instructions.are_kept_by(free.timed.arrangement)):
            return free
        search.offer(free.timed.arrangement)
    is_proven = search.run(deadline)
    return Arranged(plant, timed(plant, search.best), is_proven)


def _freely_arranged(
    run: ShopType, plant: DetailedPlant, starts: list[Timed], deadline: Deadline
) -> Arranged:
    """Return the best arrangement that the plant's own kind of search finds, heedless of instructions."""
    if run.detailed is None and all(len(lots) <= 1 for lots in plant.lots_by_product):
        return _as_plain_plant(run, plant, starts, deadline)
    search = StagedSearch(plant, (QUICKEST, RICHEST), 0.0, run.random, deadline)
    search.offer(starts)
    for _ in search.steps(deadline):
        pass
    return Arranged(plant, search.best, search.is_finished)


def _as_plain_plant(run: ShopType, plant: DetailedPlant, starts: list[Timed], deadline: Deadline) -> Arranged:
    """Ask for the soonest plan of a table in which each product's min and max are its amount."""
    products = [
        replace(plant.shop.products[lot.product], minimum=lot.least, maximum=lot.least) for lot in plant.lots
    ]
    shop = replace(plant.shop, products=tuple(products), orders=())
    fixed = run_as(shop, run.name, False, int(run.random.integers(2**32)))
    answer = closest_plan(fixed, Targets.stated(MOST, SOONEST), deadline.remaining)
    found = _timed_as(plant, answer)
    best = min([*filter(None, [found]), *starts], key=lambda plan: plan.makespan)
    return Arranged(plant, best, found is not None and answer.status == "optimal")


def can_be_bettered(run: ShopType, lots: Sequence[MadeLot], own: Plan, other: Plan) -> bool:
    """Return whether the lots, arranged as in another plan, keep their instructions and beat `own`."""
    plant = plant_making(run, lots)
    copy = _timed_as(plant, other)
    if copy is None or not instructions_for(plant, lots).are_kept_by(copy.arrangement):
        return False
    noise = LEAST_CLEAR_DIFFERENCE * own.makespan
    if abs(copy.lateness - own.lateness) > noise:
        return copy.lateness < own.lateness
    return copy.makespan < own.makespan - noise


def _timed_as(plant: DetailedPlant, plan: Plan) -> Timed | None:
    """Return the plant's lots as another plan arranges them, or None if that does not fit."""
    steps = steps_by_lot(plan)
    arrangement = as_scheduled(plant, [steps.get(name, ()) for name in plant.lot_names])
    return None if arrangement is None else timed(plant, arrangement)
