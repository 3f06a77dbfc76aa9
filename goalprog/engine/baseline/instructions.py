"""What an own plan says about machines and sequence, in the numbers of a plant that makes just its lots."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from goalprog.engine.baseline.lots import MadeLot
from goalprog.engine.baseline.own_plan import OwnStep
from models.detailed.arranging import arranged
from models.detailed.common_order import in_common_order
from models.detailed.earlier_runs import EarlierRun
from models.detailed.plant import Arrangement, DetailedPlant
from models.detailed.underway import Underway
from models.plant.orders import Mode
from models.plant.shop import Limit, Shop, Vector
from models.shop_types import ShopType


def underway_in(run: ShopType) -> Underway:
    """Return the work that has begun. An own plan is under no duty to stay near the earlier plan."""
    return replace(run.detailed.underway, planned=()) if run.detailed else Underway()


def without_bounds(limit: Limit) -> Limit:
    """Return a machine or a resource that may be used as much or as little as a plan likes."""
    return replace(limit, available=np.inf, required=-np.inf)


def plant_making(run: ShopType, lots: Sequence[MadeLot], kept_limits: Sequence[int] = ()) -> DetailedPlant:
    """Return the plant whose firm orders are these lots, in their order.

    It makes nothing else, and has no limits but those of the stations in `kept_limits`.
    """
    shop = run.shop
    products = [replace(row, minimum=0.0, maximum=0.0, step=0.0, min_lot=0.0) for row in shop.products]
    if shop.earlier is None:
        # The compiled searches know routings only by product. Work under way has the options' numbers.
        for number, product in enumerate(products):
            if any(len(step) > 1 for step in product.routing):
                own_lots = [lot for lot in lots if lot.order.product == product.name]
                routing = tuple(_modes_taken(shop, step, own_lots) for step in product.routing)
                products[number] = replace(product, routing=routing)
    machines = tuple(
        machine if station in kept_limits else without_bounds(machine)
        for station, machine in enumerate(shop.machines)
    )
    own_shop = replace(
        shop,
        products=tuple(products),
        machines=machines,
        resources=tuple(map(without_bounds, shop.resources)),
        orders=tuple(lot.order for lot in lots),
    )
    return DetailedPlant(own_shop, run.name, False, underway_in(run))


def _modes_taken(shop: Shop, step: tuple[Mode, ...], lots: Sequence[MadeLot]) -> tuple[Mode, ...]:
    """Return the alternatives of a step that any of a product's lots may take."""
    stations = [mode.station for mode in step]
    taken = {station for lot in lots for station in _stations_allowed(shop, lot, stations)}
    return tuple(mode for mode in step if mode.station in taken) or step


def _stations_allowed(shop: Shop, lot: MadeLot, stations: Sequence[int]) -> Sequence[int]:
    """Return those of a step's stations that a lot's row names, or all of them if it names none."""
    return [station for station in stations if shop.machines[station].name in lot.machines] or stations


@dataclass(frozen=True)
class Instructions:
    """The choices that an own plan has made. Get them from `instructions_for`."""

    plant: DetailedPlant
    # The options that each operation may take.
    options: list[list[int]]
    # By lot. No machine takes a lot after one with a higher turn. None leaves its place open.
    turns: list[float | None]

    @property
    def amounts(self) -> Vector:
        """The amount of each lot."""
        return np.array([lot.least for lot in self.plant.lots], dtype=float)

    @property
    def orders_lots(self) -> bool:
        """Whether any lot must go before another."""
        return len(set(self.turns) - {None}) > 1

    @property
    def orders_all_operations(self) -> bool:
        """Whether only one order of the operations is left."""
        plant = self.plant
        busy = [lot for lot in range(len(plant.lots)) if plant.operations_of(lot)]
        if plant.is_open and len(plant.operations) > len(busy):
            return False
        return len(busy) <= 1 or len({self.turns[lot] for lot in busy} - {None}) == len(busy)

    def are_kept_by(self, arrangement: Arrangement) -> bool:
        """Return whether an arrangement takes only the allowed machines, and the lots in their turns."""
        plant = self.plant
        last_turns: dict[int, float] = {}
        for operation in arrangement.sequence.tolist():
            option = arrangement.options.item(operation)
            if option not in self.options[operation]:
                return False
            turn = self.turns[plant.operations[operation].lot]
            if turn is not None:
                queue = 0 if plant.keeps_one_sequence else plant.options[option].machine
                if turn < last_turns.get(queue, turn):
                    return False
                last_turns[queue] = turn
        return True


def instructions_for(plant: DetailedPlant, lots: Sequence[MadeLot]) -> Instructions:
    """Return what the lots' rows say, in the plant that makes them."""
    options = []
    for operation in plant.operations:
        stations = [plant.options[option].mode.station for option in operation.options]
        allowed = _stations_allowed(plant.shop, lots[operation.lot], stations)
        options.append(
            [option for option in operation.options if plant.options[option].mode.station in allowed]
        )
    return Instructions(plant, options, [lot.sequence for lot in lots])


def as_scheduled(plant: DetailedPlant, steps: Sequence[Sequence[OwnStep]]) -> Arrangement | None:
    """Return the arrangement of a schedule, given each lot's steps, or None if they do not fit the plant."""
    options = []
    places = []
    for lot, step_number, choices in plant.operations:
        route = plant.routings[plant.lots[lot].product]
        if len(steps[lot]) != len(route):
            return None
        step = steps[lot][step_number]
        fitting = [
            option
            for option in choices
            if plant.shop.machines[plant.options[option].mode.station].name == step.machine
            and plant.options[option].unit + 1 == step.unit
        ]
        if not fitting:
            return None
        options.append(fitting[0])
        places.append(step.place)
    amounts = np.array([lot.least for lot in plant.lots], dtype=float)
    by_start = np.argsort(places, kind="stable").tolist()
    if plant.keeps_one_sequence:
        # A lot that skips the first machines can begin before lots that it follows later.
        runs = [EarlierRun(operation, options[operation], places[operation], ()) for operation in by_start]
        by_start = [run.operation for run in in_common_order(plant, runs)]
    return arranged(plant, amounts, by_start, np.array(options, dtype=np.intp))
