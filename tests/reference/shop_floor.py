"""Plants with set-ups, lots, waits, batches and stations, and their plain mixed-integer model in HiGHS.

It is written from the rules in docs/data.md, and reads only the cells of the table.
"""

import itertools
import math
import random
from dataclasses import replace

import highspy

from models.plant.shop import Limit, Product, Shop
from tests.reference.shops import plant, routed

FEATURES = ("setups", "setup_cost", "min_lot", "step", "waits", "transfer", "costs", "stations")


def floor_shop(seed, shop_type, machines, features=None, products=None):
    """Small, and with some of the features. Firm orders and required totals may leave it without a plan."""
    dice = random.Random(f"floor {seed} {shop_type} {machines}")
    features = {it for it in FEATURES if dice.random() < 0.55} if features is None else set(features)
    if shop_type == "job-common":
        features.discard("stations")

    def cell(feature, *choices):
        return dice.choice([0, *choices]) if feature in features else 0

    made = []
    for j in range(products or dice.randint(2, 3 if machines > 2 else 4)):
        times = tuple(dice.choice([0, *range(1, 10), 2.5]) for _ in range(machines))
        most = dice.randint(4, 30)
        made.append(
            Product(
                f"P{j + 1}",
                dice.choice([-2] + 9 * [round(dice.uniform(0.8, 2) * (sum(times) + 2), 1)]),
                times,
                (dice.choice([-1, 0, 1, 2, 3, 5, 8]),),
                dice.randint(1, 3) if dice.random() < 0.15 else 0,
                most,
                cost=cell("costs", 0.5, 1),
                setup_cost=cell("setup_cost", 5, 20, 60),
                setups=tuple(cell("setups", 4, 10, 25) for _ in times),
                waits=tuple(cell("waits", 0, 6, 30) for _ in times),
                min_lot=cell("min_lot", 2, most // 2, most),
                step=cell("step", 0.5, 1, 4),
                transfer=cell("transfer", 1, 3, 8),
            )
        )
    stations = tuple(
        Limit(
            f"M{m + 1}",
            dice.randint(60, 200) if dice.random() < 0.2 else math.inf,
            dice.randint(5, 40) if dice.random() < 0.08 else -math.inf,
            cell("costs", 0, 0.1),
            cell("stations", 2, 2, 3) or 1,
        )
        for m in range(machines)
    )
    shop = Shop(tuple(made), stations, (Limit("R1", dice.randint(40, 160), cost=cell("costs", 0.2)),))
    return with_routes(shop, seed) if "job" in shop_type else shop


def with_routes(shop, seed):
    dice, names = random.Random(seed), [machine.name for machine in shop.machines]
    return replace(
        shop,
        products=tuple(replace(p, route=">".join(dice.sample(names, len(names)))) for p in shop.products),
    )


def real_plant(products, machines, seed=0, has_routes=False, has_stations=False):
    """A believable one of any size: every lot has set-ups, and every other a cost and a minimum."""
    dice, shop = random.Random(f"real {seed}"), plant(products, seed, machines=machines)
    counts = [dice.randint(1, 3) if has_stations else 1 for _ in range(machines)]
    made = tuple(
        replace(
            p,
            times=tuple(time * count for time, count in zip(p.times, counts, strict=True)),
            maximum=(most := 10 * math.ceil(p.maximum / 50)),
            setups=tuple(5 * dice.randint(2, 24) for _ in range(machines)),
            setup_cost=dice.choice([0, round(p.income * dice.randint(1, 8))]),
            min_lot=dice.choice([0, most / 2]),
        )
        for p in shop.products
    )
    shop = Shop(
        made,
        tuple(replace(it, count=count) for it, count in zip(shop.machines, counts, strict=True)),
        tuple(replace(it, available=round(it.available / 5)) for it in shop.resources),
    )
    return routed(shop, seed) if has_routes else shop


def _cell(cells, m):
    return cells[m] if cells else 0


def route_of(shop, shop_type, product):
    names = [machine.name for machine in shop.machines]
    stops = product.route.split(">") if "job" in shop_type and product.route else names
    return [m for m in map(names.index, stops) if product.times[m] or _cell(product.setups, m)]


class FloorModel:
    """`horizon` is the big-M, and no makespan may pass it."""

    def __init__(self, shop, shop_type, horizon, whole=False, seconds=math.inf, is_acyclic=True):
        """Only lots that skip machines need rows against a cyclic order, and there are very many."""
        self.shop, self.highs = shop, (highs := highspy.Highs())
        highs.silent()
        for option, value in {"mip_rel_gap": 1e-8, "mip_feasibility_tolerance": 1e-8, "threads": 1}.items():
            highs.setOptionValue(option, value)
        highs.setOptionValue("time_limit", float(seconds))
        self.makespan, self.horizon = highs.addVariable(0, horizon), horizon
        self.amounts = [highs.addVariable(p.minimum, p.maximum) for p in shop.products]
        self.made = [highs.addBinary() for _ in shop.products]
        self.starts, self.ends, self.rested = {}, {}, {}
        routes = [route_of(shop, shop_type, p) for p in shop.products]
        for j, product in enumerate(shop.products):
            self._add_lot(j, product, routes[j], whole, shop_type == "open")
        self.totals = [self._total(i) for i in range(len(shop.limits))]
        for limit, total in zip(shop.limits, self.totals, strict=True):
            if limit.is_set:
                highs.addConstr(limit.required <= total <= limit.available)
        self.income = sum(
            (p.income - p.cost) * x - p.setup_cost * y
            for p, x, y in zip(shop.products, self.amounts, self.made, strict=True)
        ) - sum(limit.cost * total for limit, total in zip(shop.limits, self.totals, strict=True))
        is_line = shop_type == "flow" and all(machine.count == 1 for machine in shop.machines)
        self._add_machines(routes, is_line or shop_type == "job-common", is_acyclic)

    def _total(self, i):
        machines = len(self.shop.machines)
        return sum(
            (p.times + p.uses)[i] * x + (_cell(p.setups, i) if i < machines else 0) * y
            for p, x, y in zip(self.shop.products, self.amounts, self.made, strict=True)
        )

    def _add_lot(self, j, p, route, whole, is_open):
        highs, x, y = self.highs, self.amounts[j], self.made[j]
        step = p.step or whole
        highs.addConstrs(x <= p.maximum * y, x >= max(p.min_lot, step) * y)
        if step:
            highs.addConstr(x == step * highs.addIntegral())
        batch = x
        if p.transfer and not is_open:
            batch, is_full = highs.addVariable(), highs.addBinary()
            highs.addConstrs(batch >= p.transfer * is_full, batch >= x - p.maximum * is_full)
        for m in route:
            self.starts[j, m] = start = highs.addVariable()
            self.ends[j, m] = start + _cell(p.setups, m) * y + p.times[m] * x
            is_visited = bool(p.times[m] or _cell(p.setups, m))
            self.rested[j, m] = self.ends[j, m] + is_visited * _cell(p.waits, m) * y
            highs.addConstr(self.rested[j, m] <= self.makespan)
        for a, b in itertools.combinations(route, 2) if is_open else ():
            self._in_turn(self.rested, (j, a), (j, b), highs.addBinary())
        for a, b in () if is_open else itertools.pairwise(route):
            moved = batch if p.times[b] else x
            highs.addConstr(self.starts[j, b] >= self.rested[j, a] - p.times[a] * (x - moved))
            highs.addConstr(self.ends[j, b] >= self.rested[j, a] + p.times[b] * moved)

    def _in_turn(self, ends, one, other, is_first, apart=0):
        self.highs.addConstr(ends[one] <= self.starts[other] + self.horizon * (1 - is_first + apart))
        self.highs.addConstr(ends[other] <= self.starts[one] + self.horizon * (is_first + apart))

    def _add_machines(self, routes, keeps_one_sequence, is_acyclic):
        highs, products = self.highs, range(len(routes))
        before = {
            pair: highs.addBinary() for pair in itertools.combinations(products, 2) if keeps_one_sequence
        }
        for i, j, k in itertools.combinations(products, 3) if keeps_one_sequence and is_acyclic else ():
            highs.addConstr(0 <= before[i, j] + before[j, k] - before[i, k] <= 1)
        for m, station in enumerate(self.shop.machines):
            lots = [j for j in products if m in routes[j]]
            on = {j: [highs.addBinary() for _ in range(int(station.count))] for j in lots}
            for j in lots:
                highs.addConstr(sum(on[j]) == 1)
            for i, j in itertools.combinations(lots, 2):
                is_first = before[i, j] if keeps_one_sequence else highs.addBinary()
                for one, other in zip(on[i], on[j], strict=True):
                    self._in_turn(self.ends, (i, m), (j, m), is_first, 2 - one - other)

    def least(self, objective):
        """None if there is no plan."""
        # HiGHS refuses to run on one thread in a process where it has run on more.
        highspy.Highs.resetGlobalScheduler(True)
        self.highs.minimize(objective)
        has_plan = self.highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return self.highs.getObjectiveValue() if has_plan else None

    def most_income(self):
        cost = self.least(-self.income)
        return None if cost is None else -cost

    def miss(self, expression, target):
        """By how much the expression passes the target, as a share of it."""
        miss = self.highs.addVariable()
        self.highs.addConstr(expression - abs(target) * miss <= target)
        return miss
