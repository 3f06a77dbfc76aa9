"""A detailed plant in numbers: its lots, their operations, and the machines that can do each."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from models.detailed.changeovers import changeover_tables
from models.detailed.crumbs import Shortcuts
from models.detailed.figures import FigurePlaces
from models.detailed.lots import Lot, lots_in, products_left
from models.detailed.routings import check_routings, routings_of
from models.detailed.underway import PlannedRun, Underway
from models.errors import InputError
from models.plant.hours import Hours
from models.plant.orders import Mode, Routing
from models.plant.shop import Indices, Shop, Vector

MOST_OPERATIONS = 20_000


class Option(NamedTuple):
    """One machine that can do one step of a product."""

    product: int
    step: int
    mode: Mode
    # Which of the station's machines, from 0.
    unit: int
    # Its number among all machines of the plant.
    machine: int


class Operation(NamedTuple):
    """One step of one lot that is still to be planned.

    Operations are numbered lot after lot, and within a lot along its route.
    """

    lot: int
    step: int
    # The numbers of its options.
    options: range


class Arrangement(NamedTuple):
    """All the choices of a plan.

    Its schedule follows by putting each operation of the sequence, in turn, at the end of its machine's
    queue as early as it can go.
    """

    # By lot. One that is not made has 0.
    amounts: Vector
    # The operations of the lots that are made.
    sequence: Indices
    # The option that each operation takes, by the operation's number.
    options: Indices


class DetailedPlant:
    """A detailed shop as it is run. Get one from `models.replay.plant_of`. It never changes."""

    def __init__(self, shop: Shop, shop_type: str, whole_units: bool, underway: Underway) -> None:
        check_routings(shop, shop_type)
        self.shop = shop
        self.underway = underway
        # Their min, max and number of lots hold for the free lots, beside any that have begun.
        self.products = products_left(shop, underway)
        self.is_open = shop_type == "open"
        # At a station lots may overtake one another, so such a flow shop is a job shop.
        self.keeps_one_sequence = shop_type in ("flow", "job-common") and bool((shop.counts == 1).all())
        self.steps: Vector = np.where(shop.column("step") > 0, shop.column("step"), float(whole_units))
        self.routings = routings_of(shop, follows_routes=shop_type.startswith("job"))
        self.families = [product.family or product.name for product in shop.products]
        self.tables = changeover_tables(shop.changeovers, [machine.name for machine in shop.machines])
        self.shortcuts = Shortcuts(shop, self.routings, self.families, self.tables)
        smallest = [self.shortcuts.smallest_lot(product) for product in range(len(shop.products))]
        self.lots: list[Lot] = lots_in(shop, self.routings, self.steps, smallest, underway)
        self.places = FigurePlaces.of(shop)

        self._first_operations = [0, *accumulate(len(self._steps_left(lot)) for lot in self.lots)]
        if self._first_operations[-1] > MOST_OPERATIONS:
            raise InputError(
                f"The orders and lots come to {self._first_operations[-1]:,} operations, and goalprog "
                f"schedules at most {MOST_OPERATIONS:,}. Plan a shorter period, or allow fewer lots."
            )
        # The station of each machine.
        self.stations: list[int] = np.repeat(np.arange(len(shop.machines)), shop.counts).tolist()
        self.options: list[Option] = []
        # The numbers of the options, by product and then by step.
        self.options_by_product = [self._add_options(product) for product in range(len(shop.products))]
        self.operations = [
            Operation(number, step, self.options_by_product[lot.product][step])
            for number, lot in enumerate(self.lots)
            for step in self._steps_left(lot)
        ]

    def _steps_left(self, lot: Lot) -> Sequence[int]:
        if lot.underway:
            return lot.underway.steps_left
        return range(len(self.routings[lot.product]))

    def _add_options(self, product: int) -> list[range]:
        """Number the options of each of a product's steps, and return those numbers by step."""
        numbers = []
        for step, modes in enumerate(self.routings[product]):
            first = len(self.options)
            for mode in modes:
                first_machine = self.stations.index(mode.station)
                for unit in range(self.shop.counts.item(mode.station)):
                    self.options.append(Option(product, step, mode, unit, first_machine + unit))
            numbers.append(range(first, len(self.options)))
        return numbers

    def operations_of(self, lot: int) -> range:
        """Return the numbers of a lot's operations, along its route."""
        return range(self._first_operations[lot], self._first_operations[lot + 1])

    def routing_of(self, lot: int) -> Routing:
        """Return the alternatives for each of a lot's operations."""
        routing = self.routings[self.lots[lot].product]
        return tuple(routing[step] for step in self._steps_left(self.lots[lot]))

    def takes_time(self, lot: int) -> bool:
        """Return whether a lot counts in the makespan, which one of a product without steps does not."""
        return bool(self.routings[self.lots[lot].product])

    def hours_of(self, option: Option) -> Hours:
        """Return the hours of an option's machine, in working time."""
        return self.shop.hours.working[option.mode.station][option.unit]

    def machines_of(self, station: int) -> range:
        """Return the numbers of a station's machines."""
        first = self.stations.index(station)
        return range(first, first + self.shop.counts.item(station))

    def has_like_machines(self, station: int) -> bool:
        """Return whether it makes no difference which of a station's machines is which."""
        return not self.goes_on and len(set(self.shop.hours.machines[station])) == 1

    def settled_work(self, station: int) -> float:
        """Return the time that a station's settled operations take."""
        return sum(self.underway.machine(number).work for number in self.machines_of(station))

    def first_changeover_from(self, option: Option) -> float:
        """Return when the changeover can begin if an option is the first to be planned on its machine.

        Only one to the family that the earlier plan had next can be under way already.
        """
        machine = self.underway.machine(option.machine)
        planned = None if machine.next is None else self.options[machine.next]
        if planned and self.families[planned.product] == self.families[option.product]:
            return machine.free
        return max(machine.free, self.underway.now)

    def least_wait(self, mode: Mode) -> float:
        """Return the least working time that a mode's wait can take. By the clock it may pass overnight."""
        if not self.shop.hours.waits_by_clock:
            return mode.wait
        if mode.wait not in self._least_waits:
            self._least_waits[mode.wait] = self.shop.hours.plant.least_open_in(mode.wait)
        return self._least_waits[mode.wait]

    @cached_property
    def _least_waits(self) -> dict[float, float]:
        return {}

    @property
    def goes_on(self) -> bool:
        """Whether its plans go on from an earlier one."""
        return self.shop.earlier is not None

    @property
    def runs_undisturbed(self) -> bool:
        """Whether all machines begin empty and never close, so that every operation has a fixed length."""
        return self.shop.timetable is None and not self.goes_on

    @cached_property
    def planned(self) -> dict[int, PlannedRun]:
        """What the earlier plan had for each operation that it had, by its number, in that plan's order."""
        numbers = {
            (self.lots[lot].name, self.lots[lot].product, step): number
            for number, (lot, step, _) in enumerate(self.operations)
        }
        runs = {numbers.get((run.lot, run.product, run.step)): run for run in self.underway.planned}
        return {number: run for number, run in runs.items() if number is not None}

    def transfer_of(self, lot: int) -> float:
        """Return the size of the batches in which a lot is passed on, or 0 if it moves whole."""
        return 0.0 if self.is_open else self.shop.products[self.lots[lot].product].transfer

    def changeover(self, before: Option | None, option: Option) -> float:
        """Return the changeover for an option after another on its machine, or else at the start."""
        station = option.mode.station
        family = self.families[before.product] if before else self.shop.machines[station].set_for
        if not family or (before and before.product == option.product):
            return 0.0
        return self.tables[station].between(family, self.families[option.product])

    def setup(self, before: Option | None, option: Option) -> float:
        """Return the set-up for an option. It needs none after the same step of the same product."""
        is_repeated = before and (before.product, before.step) == (option.product, option.step)
        return 0.0 if is_repeated else option.mode.setup

    @cached_property
    def lot_names(self) -> tuple[str, ...]:
        """The names by which other versions of the plant know its lots."""
        return tuple(lot.name for lot in self.lots)

    @cached_property
    def lots_by_product(self) -> list[list[int]]:
        """The numbers of each product's lots: its orders, any others that have begun, and its free lots."""
        numbers: list[list[int]] = [[] for _ in self.shop.products]
        for number, lot in enumerate(self.lots):
            numbers[lot.product].append(number)
        return numbers

    def free_lots_of(self, product: int) -> list[int]:
        """Return the numbers of a product's free lots, which are all alike."""
        return [number for number in self.lots_by_product[product] if self.lots[number].is_free]

    @cached_property
    def has_fixed_lots(self) -> bool:
        """Whether every plan makes the same lots in the same amounts."""
        return all(lot.is_fixed for lot in self.lots)

    @cached_property
    def shares_setups(self) -> bool:
        """Whether some lot could be spared a set-up by another."""
        return any(
            len(lots) > 1 and any(mode.setup > 0 for step in routing for mode in step)
            for lots, routing in zip(self.lots_by_product, self.routings, strict=True)
        )

    @property
    def has_gaps(self) -> bool:
        """Whether the time between two lots' work on a machine depends on which they are."""
        return self.shares_setups or bool(self.shop.changeovers)

    @cached_property
    def has_timed_costs(self) -> bool:
        """Whether the income depends on the schedule, and not on the amounts alone."""
        has_late_costs = any(order.late_cost for order in self.shop.orders)
        return has_late_costs or any(machine.cost for machine in self.shop.machines)


@cached(LRUCache(8), key=lambda shop, *settings: (shop.fingerprint, *settings), lock=Lock())
def detailed_plant(shop: Shop, shop_type: str, whole_units: bool) -> DetailedPlant:
    """Return a shop that has no earlier plan, run as the named type. Raises InputError if it cannot be."""
    assert shop.earlier is None
    return DetailedPlant(shop, shop_type, whole_units, Underway())
