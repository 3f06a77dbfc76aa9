"""A detailed plant in numbers: its lots, their operations, and the machines that can do each."""

from functools import cached_property
from itertools import accumulate
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from models.detailed.changeovers import changeover_tables
from models.detailed.crumbs import Shortcuts
from models.detailed.figures import FigurePlaces
from models.detailed.lots import Lot, lots_in
from models.detailed.routings import check_routings, routings_of
from models.errors import InputError
from models.plant.orders import Mode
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
    """One step of one lot. Operations are numbered lot after lot, and within a lot along its route."""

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
    """A detailed shop as it is run. Get one from `detailed_plant`. It never changes."""

    def __init__(self, shop: Shop, shop_type: str, whole_units: bool) -> None:
        check_routings(shop, shop_type)
        self.shop = shop
        self.is_open = shop_type == "open"
        # At a station lots may overtake one another, so such a flow shop is a job shop.
        self.keeps_one_sequence = shop_type in ("flow", "job-common") and bool((shop.counts == 1).all())
        self.steps: Vector = np.where(shop.column("step") > 0, shop.column("step"), float(whole_units))
        self.routings = routings_of(shop, follows_routes=shop_type.startswith("job"))
        self.families = [product.family or product.name for product in shop.products]
        self.tables = changeover_tables(shop.changeovers, [machine.name for machine in shop.machines])
        self.shortcuts = Shortcuts(shop, self.routings, self.families, self.tables)
        smallest = [self.shortcuts.smallest_lot(product) for product in range(len(shop.products))]
        self.lots: list[Lot] = lots_in(shop, self.routings, self.steps, smallest)
        self.places = FigurePlaces.of(shop)

        self._first_operations = [0, *accumulate(len(self.routings[lot.product]) for lot in self.lots)]
        if self._first_operations[-1] > MOST_OPERATIONS:
            raise InputError(
                f"The orders and lots come to {self._first_operations[-1]:,} operations, and goalprog "
                f"schedules at most {MOST_OPERATIONS:,}. Plan a shorter period, or allow fewer lots."
            )
        # The station of each machine.
        self.stations: list[int] = np.repeat(np.arange(len(shop.machines)), shop.counts).tolist()
        self.options: list[Option] = []
        options_by_product = [self._add_options(product) for product in range(len(shop.products))]
        self.operations = [
            Operation(number, step, options)
            for number, lot in enumerate(self.lots)
            for step, options in enumerate(options_by_product[lot.product])
        ]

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
        """The numbers of each product's lots: its orders, and then its free lots."""
        numbers: list[list[int]] = [[] for _ in self.shop.products]
        for number, lot in enumerate(self.lots):
            numbers[lot.product].append(number)
        return numbers

    def free_lots_of(self, product: int) -> list[int]:
        """Return the numbers of a product's free lots, which are all alike."""
        return [number for number in self.lots_by_product[product] if self.lots[number].order is None]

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
    """Return the shop, run as the named type. Raises InputError if it cannot be."""
    return DetailedPlant(shop, shop_type, whole_units)
