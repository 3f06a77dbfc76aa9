"""Seeded detailed plants that mix all the rules, each of which a plant has about every other time."""

import itertools
import math
import random
from dataclasses import replace
from typing import NamedTuple

from models.plant.orders import ANY, Changeover, Mode, Order
from models.plant.shop import Limit, Product, Shop
from tests.reference.detailed.rules import lot_of, steps_of

FEATURES = (
    *("orders", "quotes", "releases", "late_costs", "prices"),
    *("routings", "alternatives", "returns", "stations", "lots"),
    *("changeovers", "families", "set_for", "setups", "waits", "transfer"),
    *("min_lot", "minimum", "costs", "setup_cost", "machine_limits", "stock"),
)
# These are the heart of a detailed plant, and other features come to nothing without them.
USUAL_FEATURES = ("orders", "routings", "changeovers", "setups")
NEVER_IN = {
    "flow": {"alternatives", "returns"},
    "job-common": {"alternatives", "returns", "stations"},
}


class Size(NamedTuple):
    products: int
    machines: int
    orders: int


def small_plant(seed, shop_type, operations=7, is_divisible=False, without=()):
    """Return a plant that has nearly this many operations if every lot is made. It may have no plan."""
    dice = random.Random(f"small {seed} {shop_type}")
    features = {name for name in FEATURES if dice.random() < (0.75 if name in USUAL_FEATURES else 0.5)}
    features -= set(without)
    while True:
        size = Size(dice.randint(2, 1 + operations // 3), dice.choice([1, 2, 2, 2, 3, 3]), operations // 2)
        shop = PlantMaker(dice, shop_type, size, features, is_divisible).plant()
        if not shop.is_detailed:
            features.add("routings")
        elif operations - 2 <= _operation_count(shop, shop_type) <= operations:
            return shop


def mixed_plant(seed, shop_type, size, is_divisible=False, without=("machine_limits",)):
    """Return a plant of any size that has every feature that its shop type can have."""
    dice = random.Random(f"mixed {seed} {shop_type}")
    return PlantMaker(dice, shop_type, size, set(FEATURES) - set(without), is_divisible).plant()


def _operation_count(shop, shop_type):
    products = [lot_of(shop, order).product for order in shop.orders]
    products += [product for product in shop.products if product.maximum for _ in range(product.lots)]
    return sum(len(steps_of(shop, shop_type, product)) for product in products)


class PlantMaker:
    def __init__(self, dice, shop_type, size, features, is_divisible):
        self.dice, self.shop_type, self.size, self.is_divisible = dice, shop_type, size, is_divisible
        self.features = features - NEVER_IN.get(shop_type, set())
        self.machine_names = [f"M{number + 1}" for number in range(size.machines)]

    def plant(self):
        products = tuple(self._product(f"P{number + 1}") for number in range(self.size.products))
        families = sorted({product.family or product.name for product in products})
        machines = tuple(self._machine(name, families) for name in self.machine_names)
        shop = Shop(products, machines, (Limit("R1", cost=self._cell("costs", 0.5)),))
        shop = replace(shop, orders=self._orders(shop), changeovers=self._changeovers(families))
        return self._with_limits(shop)

    def _has(self, feature, chance):
        return feature in self.features and self.dice.random() < chance

    def _cell(self, feature, *choices, empty=0):
        return self.dice.choice([empty, *choices]) if feature in self.features else empty

    def _product(self, name):
        dice = self.dice
        step = dice.choice([1, 2, 2.5, 5])
        maximum = step * dice.choice([1, 2, 2, 3, 3.5])
        min_lot = self._cell("min_lot", 0, 1.5 * step, 2 * step)
        if self.is_divisible and dice.random() < 0.8:
            # A min lot keeps out crumbs, which would only be made to save a changeover or a set-up.
            step, min_lot = 0, min_lot or step / 2
        if self._has("orders", 0.4):
            maximum = 0
        product = Product(
            name,
            dice.choice([1, *range(12, 60, 3)]),
            (0,) * self.size.machines,
            (dice.choice([-1, 0, 1, 2, 3, 5]),),
            maximum / 2 if self._has("minimum", 0.3) and 0 < max(step, min_lot) <= maximum / 2 else 0,
            maximum,
            cost=self._cell("costs", 2, 5),
            setup_cost=self._cell("setup_cost", 10, 45),
            min_lot=min_lot if min_lot <= maximum or not step else 0,
            step=step,
            transfer=self._cell("transfer", 1, 3),
            family=self._cell("families", "Light", "Light", "Dark", empty=""),
            lots=self._cell("lots", 2, 2, 3, empty=1),
        )
        if product.min_lot > maximum > 0:
            product = replace(product, min_lot=maximum)
        return self._with_route(product)

    def _with_route(self, product):
        dice, all_stations = self.dice, range(self.size.machines)
        stations = dice.sample(all_stations, dice.randint(1, min(5, self.size.machines)))
        if self.shop_type == "flow":
            stations.sort()
        if not self._has("routings", 0.9):
            return self._with_columns(product, [self._mode(station) for station in stations])
        if self._has("returns", 0.5):
            stations.append(dice.choice(stations))
        steps = []
        for station in stations:
            able = {station, dice.choice(all_stations)} if self._has("alternatives", 0.7) else {station}
            steps.append(tuple(self._mode(one) for one in sorted(able)))
        return replace(product, routing=tuple(steps))

    def _with_columns(self, product, modes):
        """State the route in the products table, as a plain plant does."""
        by_station = {mode.station: mode for mode in modes}
        row = [by_station.get(station, Mode(station, 0)) for station in range(self.size.machines)]
        _, times, setups, waits = zip(*row, strict=True)
        route = (
            ">".join(self.machine_names[mode.station] for mode in modes) if "job" in self.shop_type else ""
        )
        return replace(product, times=times, setups=setups, waits=waits, route=route)

    def _mode(self, station):
        setup = self._cell("setups", 3, 8, 20)
        is_oven = setup and self.dice.random() < 0.08
        time = 0 if is_oven else self.dice.choice([1, 1.5, 2, 3, 4, 6])
        return Mode(station, time, setup, self._cell("waits", 0, 4, 15))

    def _machine(self, name, families):
        return Limit(
            name,
            cost=self._cell("costs", 0, 0.25, 1),
            count=self._cell("stations", 1, 2, 2, 3, empty=1),
            set_for=self._cell("set_for", *families, empty=""),
        )

    def _changeovers(self, families):
        """Times lie far apart, so a way through a third family is often the shorter one."""
        if "changeovers" not in self.features:
            return ()
        names = [*families, ANY]
        return tuple(
            Changeover(old, new, self.dice.choice([0, 1, 2, 5, 12, 30, 45]), machine)
            for machine in [ANY, *self.machine_names]
            for old, new in itertools.product(names, names)
            if self.dice.random() < (0.55 if machine == ANY else 0.15)
        )

    def _orders(self, shop):
        if "orders" not in self.features:
            return ()
        dice, orders = self.dice, []
        count = dice.randint(math.ceil(self.size.orders / 3), self.size.orders)
        lots = [(dice.choice(shop.products), dice.choice([1, 2, 3, 4, 6.5, 9])) for _ in range(count)]
        works = [self._work(shop, product, quantity) for product, quantity in lots]
        load = sum(works) / self.size.machines
        most_slack = dice.choice([0.1, 0.5, 2]) * load
        for number, ((product, quantity), work) in enumerate(zip(lots, works, strict=True), 1):
            release = round(dice.uniform(0, 0.7) * load) if self._has("releases", 0.5) else 0
            due = release + math.ceil(dice.uniform(0.7, 1.4) * work + dice.uniform(0, most_slack))
            has_due = dice.random() < 0.9
            order = Order(
                f"O{number}",
                product.name,
                quantity,
                due if has_due else math.inf,
                release,
                price=self._cell("prices", 0, 25, 70, 70, empty=None),
                is_firm=not self._has("quotes", 0.4),
                late_cost=self._cell("late_costs", None, 0, 0.5, 4, empty=None) if has_due else None,
            )
            orders.append(order)
        return tuple(orders)

    def _work(self, shop, product, amount):
        modes = [step[0] for step in steps_of(shop, self.shop_type, product)]
        return sum(mode.setup + mode.time_per_unit * amount + mode.wait for mode in modes)

    def _with_limits(self, shop):
        """Limits lie between what the firm orders need and what everything would, so they often bind."""
        dice = self.dice
        firm = [lot_of(shop, order)[:2] for order in shop.orders if order.is_firm]
        firm += [(product, product.minimum) for product in shop.products]
        everything = [lot_of(shop, order)[:2] for order in shop.orders]
        everything += [(product, product.maximum) for product in shop.products]

        stock = shop.resources[0]
        least, most = (
            sum(product.uses[0] * amount for product, amount in lots) for lots in (firm, everything)
        )
        if "stock" in self.features:
            stock = replace(stock, available=max(1, math.ceil(least + dice.uniform(0.3, 1) * (most - least))))
            if dice.random() < 0.15 and most > least:
                stock = replace(stock, required=math.floor(least + 0.25 * (most - least)))

        load = sum(self._work(shop, *lot) for lot in everything if lot[1]) / self.size.machines
        machines = tuple(
            replace(machine, available=math.ceil(dice.uniform(0.6, 1.5) * load) + 1)
            if self._has("machine_limits", 0.5)
            else machine
            for machine in shop.machines
        )
        return replace(shop, machines=machines, resources=(stock,))
