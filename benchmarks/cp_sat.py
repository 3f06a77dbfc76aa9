"""Firm lots in PyJobShop with CP-SAT. It runs in a process of its own, since it clashes with highspy.

Times must be whole numbers. A set-up is never skipped, and a step's alternatives must share their wait.
"""

import itertools
import math
import sys

import pyjobshop

import goalprog
from tests.reference.detailed import rules


class PeerModel:
    """The orders and the minimum amounts of a shop, with their routings and changeovers."""

    def __init__(self, shop: goalprog.Shop, shop_type: str) -> None:
        self.shop, self.shop_type = shop, shop_type
        self.model = pyjobshop.Model()
        self.stations = [[self.model.add_machine() for _ in range(count)] for count in shop.counts]
        # For each station, the tasks that it can do, each with its lot.
        self.tasks: list[list[tuple[pyjobshop.Task, rules.Lot]]] = [[] for _ in self.stations]
        self.lots = [rules.lot_of(shop, order) for order in shop.orders]
        self.lots += [rules.Lot(product, product.minimum) for product in shop.products if product.minimum]
        for lot in self.lots:
            self._add_lot(lot)
        if shop.changeovers:
            self._add_changeovers()
        if shop_type == "flow":
            for (first,), (second,) in itertools.pairwise(self.stations):
                self.model.add_same_sequence(first, second)

    def best(self, criterion: str, seconds: float, cores: int) -> float:
        """Return the best "makespan", "lateness" or "income" that it finds. It is infinite without a plan."""
        if criterion == "makespan":
            self.model.set_objective(weight_makespan=1)
        else:
            self.model.set_objective(weight_total_tardiness=1)
        least = float(self.model.solve(time_limit=seconds, display=False, num_workers=cores).objective)
        if criterion == "income":
            return sum((lot.price - lot.product.cost) * lot.amount for lot in self.lots) - least
        return least

    def _add_lot(self, lot: rules.Lot) -> None:
        model, order = self.model, lot.order
        if order and math.isfinite(order.due):
            job = model.add_job(round(order.late_cost or 1), round(order.release), due_date=round(order.due))
        else:
            job = model.add_job(release_date=round(lot.release))
        # An open shop has no order of operations, so a machine of the lot's own keeps them apart.
        lot_machines = [model.add_machine()] if self.shop_type == "open" else []
        steps = rules.steps_of(self.shop, self.shop_type, lot.product)
        tasks = [model.add_task(job) for _ in steps]
        for task, modes in zip(tasks, steps, strict=True):
            for mode in modes:
                self.tasks[mode.station].append((task, lot))
                duration = round(mode.setup + mode.time_per_unit * lot.amount)
                for machine in self.stations[mode.station]:
                    model.add_mode(task, [machine, *lot_machines], duration)
        if self.shop_type == "open":
            return
        waits = [round(modes[0].wait) for modes in steps]
        if waits[-1]:
            # A job ends with its last task, so an empty one marks the end of the last wait.
            tasks.append(model.add_task(job))
            model.add_mode(tasks[-1], [], 0)
        for (first, second), wait in zip(itertools.pairwise(tasks), waits, strict=False):
            model.add_end_before_start(first, second, wait)

    def _add_changeovers(self) -> None:
        for station, machines in enumerate(self.stations):
            times = {
                (old.name, new.name): round(rules.changeover_time(self.shop, station, old, new))
                for old, new in itertools.product(self.shop.products, repeat=2)
            }
            for (first, first_lot), (second, second_lot) in itertools.permutations(self.tasks[station], 2):
                time = times[first_lot.product.name, second_lot.product.name]
                if time:
                    for machine in machines:
                        self.model.add_setup_time(machine, first, second, time)


if __name__ == "__main__":
    table, shop_type, criterion, seconds, cores = sys.argv[1:6]
    print(PeerModel(goalprog.read_shop(table), shop_type).best(criterion, float(seconds), int(cores)))
