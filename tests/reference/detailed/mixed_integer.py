"""The plain mixed-integer model of a detailed plant in HiGHS, for amounts with or without steps.

Each machine's queue is a path of binaries, from an operation to the one directly after it. A divisible lot
without a min lot can be made with an amount of 0 here, so where such a crumb helps, the optimum is a bound.
"""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, field

import highspy

from tests.reference.detailed import rules


@dataclass(eq=False)
class LotVariables:
    lot: rules.Lot
    is_made: object
    amount: object
    ready: object


@dataclass(eq=False)
class OperationVariables:
    of: LotVariables
    step: int
    start: object
    end: object
    # By mode: whether it is taken, and the lot's amount if so.
    takes: dict = field(default_factory=dict)
    amounts: dict = field(default_factory=dict)
    # A term for each way to come to need a set-up.
    setups: list = field(default_factory=list)

    @property
    def rested(self):
        return self.end + sum(mode.wait * takes for mode, takes in self.takes.items())

    @property
    def work(self):
        return sum(mode.time_per_unit * amount for mode, amount in self.amounts.items())


class DetailedModel:
    """It has `lateness`, `makespan`, `income` and `totals`, as an Outcome has."""

    def __init__(self, shop, shop_type):
        self.shop, self.shop_type = shop, shop_type
        self.highs = highspy.Highs()
        self.highs.silent()
        options = {"mip_rel_gap": 1e-8, "mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-8, "threads": 1}
        for option, value in options.items():
            self.highs.setOptionValue(option, value)
        self.zero = self.highs.addVariable(0, 0)

        lots = [rules.lot_of(shop, order) for order in shop.orders]
        lots += [rules.Lot(p, p.maximum) for p in shop.products if p.maximum for _ in range(int(p.lots))]
        self.horizon = self._one_after_another(lots)
        self.makespan = self.highs.addVariable(0, self.horizon)
        self.lots = [self._add_lot(lot) for lot in lots]
        self.operations = [operation for lot in self.lots for operation in self._add_route(lot)]
        self.places = {lot: self.highs.addVariable(0, len(lots)) for lot in self.lots}
        busy = [self._add_station(station) for station in range(len(shop.machines))]
        for operation in self.operations:
            self._require(operation.end == operation.start + sum(operation.setups) + operation.work)
        self._add_totals(busy)

    def least(self, objective, *conditions):
        """Return the optimum under these further rows, or None if there is no plan."""
        rows_before = self.highs.getNumRow()
        self._require(*conditions)
        # HiGHS refuses to run on one thread in a process where it has run on more.
        highspy.Highs.resetGlobalScheduler(True)
        self.highs.minimize(objective + self.zero)
        status, optimum = self.highs.getModelStatus(), self.highs.getObjectiveValue()
        added = range(rows_before, self.highs.getNumRow())
        self.highs.deleteRows(len(added), list(added))
        assert status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
        return optimum if status == highspy.HighsModelStatus.kOptimal else None

    def keep_promises(self):
        """Allow only the least late plans from now on. Return their lateness, or None without a plan."""
        lateness = self.least(self.lateness)
        if lateness is not None:
            self._require(self.lateness <= lateness + 1e-6)
        return lateness

    def most_income(self, within):
        loss = self.least(-self.income, self.makespan <= within + 1e-6)
        return -math.inf if loss is None else -loss

    def excess(self, expression, target):
        """Return a variable that is at least the amount by which the expression passes the target."""
        excess = self.highs.addVariable()
        self._require(expression - excess <= target)
        return excess

    def largest(self, expressions):
        largest = self.highs.addVariable()
        self._require(*(expression <= largest for expression in expressions))
        return largest

    def _require(self, *rows):
        for row in rows:
            self.highs.addConstr(row)

    def _one_after_another(self, lots):
        """Return a time by which every schedule without needless waiting is over."""
        changeover = max((row.time for row in self.shop.changeovers), default=0)
        return max((lot.release for lot in lots), default=0) + sum(
            changeover + max(mode.setup + mode.time_per_unit * lot.amount + mode.wait for mode in step)
            for lot in lots
            for step in rules.steps_of(self.shop, self.shop_type, lot.product)
        )

    def _add_lot(self, lot):
        """A free lot's `amount` is the most that it can be."""
        highs, product = self.highs, lot.product
        is_made, amount, ready = highs.addBinary(), highs.addVariable(0, lot.amount), highs.addVariable()
        self._require(ready <= self.makespan, amount <= lot.amount * is_made)
        if lot.order:
            self._require(amount >= lot.amount * is_made, is_made >= int(lot.order.is_firm))
        else:
            self._require(amount >= max(product.min_lot, product.step) * is_made)
            if product.step:
                self._require(amount == product.step * highs.addIntegral())
        return LotVariables(lot, is_made, amount, ready)

    def _add_route(self, variables):
        highs, lot, route = self.highs, variables.lot, []
        for step, modes in enumerate(rules.steps_of(self.shop, self.shop_type, lot.product)):
            times = highs.addVariable(0, self.horizon), highs.addVariable(0, self.horizon)
            operation = OperationVariables(variables, step, *times)
            for mode in modes:
                operation.takes[mode], operation.amounts[mode] = highs.addBinary(), highs.addVariable()
                self._require(operation.amounts[mode] <= lot.amount * operation.takes[mode])
            self._require(
                sum(operation.takes.values()) == variables.is_made,
                sum(operation.amounts.values()) == variables.amount,
                operation.start >= lot.release * variables.is_made,
                operation.rested <= variables.ready,
            )
            route.append(operation)

        if self.shop_type == "open":
            for one, other in itertools.combinations(route, 2):
                is_first = highs.addBinary()
                self._require(
                    one.rested <= other.start + self.horizon * (1 - is_first),
                    other.rested <= one.start + self.horizon * is_first,
                )
        elif lot.product.transfer:
            self._add_batches(variables, route)
        else:
            self._require(*(one.rested <= other.start for one, other in itertools.pairwise(route)))
        return route

    def _add_batches(self, variables, route):
        lot, amount = variables.lot, variables.amount
        # A larger batch only delays, so it is enough to hold it above the lesser of the two.
        batch, is_full = self.highs.addVariable(), self.highs.addBinary()
        self._require(batch >= lot.product.transfer * is_full, batch >= amount - lot.amount * is_full)
        for one, other in itertools.pairwise(route):
            for mode, next_mode in itertools.product(one.takes, other.takes):
                moved = batch if next_mode.time_per_unit else amount
                unless = 2 * self.horizon * (2 - one.takes[mode] - other.takes[next_mode])
                self._require(
                    other.start + unless >= one.rested - mode.time_per_unit * (amount - moved),
                    other.end + unless >= one.rested + next_mode.time_per_unit * moved,
                )

    def _add_station(self, station):
        """Add a path for each machine that is used, and return the station's busy time."""
        highs, shop = self.highs, self.shop
        modes = {one: mode for one in self.operations for mode in one.takes if mode.station == station}
        # Rising ranks rule out a ring of operations that take no time.
        ranks = {operation: highs.addVariable(0, len(modes)) for operation in modes}
        leaving, busy = defaultdict(list), self.zero
        for operation, mode in modes.items():
            product, arriving = operation.of.lot.product, []
            for earlier in (None, *(other for other in modes if other is not operation)):
                follows = highs.addBinary()
                arriving.append(follows)
                leaving[earlier].append(follows)
                previous = earlier.of.lot.product if earlier else None
                changeover = rules.changeover_time(shop, station, previous, product)
                setup = 0 if previous is product and earlier.step == operation.step else mode.setup
                operation.setups.append(setup * follows)
                busy = busy + (changeover + setup) * follows
                free = earlier.end - self.horizon * (1 - follows) if earlier else 0
                self._require(operation.start >= free + changeover * follows)
                if earlier:
                    self._require(_is_above(ranks[operation], ranks[earlier], follows, len(modes)))
                if earlier and rules.keeps_one_sequence(shop, self.shop_type):
                    places = self.places[operation.of], self.places[earlier.of]
                    self._require(_is_above(*places, follows, len(self.lots)))
            self._require(sum(arriving) == operation.takes[mode])
            busy = busy + mode.time_per_unit * operation.amounts[mode]
        for earlier, arcs in leaving.items():
            room = earlier.takes[modes[earlier]] if earlier else shop.machines[station].count
            self._require(sum(arcs) <= room)
        return busy

    def _add_totals(self, busy):
        shop, self.totals = self.shop, {}
        self.income = self._sum((one.lot.price - one.lot.product.cost) * one.amount for one in self.lots)
        for product in shop.products:
            lots = [one for one in self.lots if one.lot.product is product]
            free = self._sum(one.amount for one in lots if not one.lot.order)
            is_made = self.highs.addBinary()
            self._require(free >= product.minimum, free <= product.maximum)
            self._require(*(is_made >= one.is_made for one in lots))
            self.income = self.income - product.setup_cost * is_made
            self.totals[f"product:{product.name}"] = self._sum(one.amount for one in lots)

        used = [
            self._sum(one.lot.product.uses[resource] * one.amount for one in self.lots)
            for resource in range(len(shop.resources))
        ]
        for kind, limits, totals in (("time", shop.machines, busy), ("use", shop.resources, used)):
            for limit, total in zip(limits, totals, strict=True):
                self._require(limit.required <= total + self.zero <= limit.available)
                self.income = self.income - limit.cost * total
                self.totals[f"{kind}:{limit.name}"] = total

        late = {
            one.lot.order: self.excess(one.ready, one.lot.order.due) for one in self.lots if one.lot.order
        }
        self.totals |= {f"lateness:{order.name}": time for order, time in late.items()}
        if late:
            self.totals["lateness:*"] = self._sum(late.values())
        self.lateness = self._sum(time for order, time in late.items() if order.late_cost is None)
        self.income = self.income - self._sum((order.late_cost or 0) * time for order, time in late.items())

    def _sum(self, terms):
        return sum(terms, 1 * self.zero)


def _is_above(number, other, condition, largest):
    return number >= other + 1 - (largest + 1) * (1 - condition)
