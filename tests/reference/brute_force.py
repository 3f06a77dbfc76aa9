"""Answers by trying everything: one HiGHS linear program per sequence, or every whole plan."""

import contextlib
import functools
import graphlib
import itertools
import math

import highspy
import numpy as np


def flow_makespan(durations):
    first_free = second_free = 0
    for first, second in durations:
        first_free += first
        second_free = max(first_free, second_free) + second
    return second_free


def routes_in(shop, shop_type):
    names = [machine.name for machine in shop.machines]
    routes = [
        [names.index(stop) for stop in p.route.split(">")]
        if p.route and "job" in shop_type
        else range(len(names))
        for p in shop.products
    ]
    return [[m for m in route if p.times[m]] for p, route in zip(shop.products, routes, strict=True)]


@functools.lru_cache(maxsize=4)
def paths_of_every_schedule(shop, shop_type):
    """For each way of ordering the operations, the time per unit of each product along each of its paths."""
    count, routes = len(shop.products), routes_in(shop, shop_type)
    if shop_type == "open" and len(shop.machines) == 2:
        return [np.array([*shop.times, *np.diag(shop.times.sum(axis=0))])]
    lots = [[(j, m) for m in route] for j, route in enumerate(routes)]
    queues = [[(j, m) for j in range(count) if m in routes[j]] for m in range(len(shop.machines))]
    if shop_type in ("flow", "job-common"):
        orders = itertools.permutations(range(count))
        ways = (
            [*lots, *(sorted(queue, key=lambda it: order[it[0]]) for queue in queues)] for order in orders
        )
    else:
        lot_orders = [itertools.permutations(lot) if shop_type == "open" else [lot] for lot in lots]
        ways = itertools.product(*lot_orders, *map(itertools.permutations, queues))
    schedules = []
    for chains in ways:
        leaders = {operation: set() for lot in lots for operation in lot}
        for first, second in (arc for chain in chains for arc in itertools.pairwise(chain)):
            leaders[second].add(first)
        paths = {}
        with contextlib.suppress(graphlib.CycleError):
            for j, m in graphlib.TopologicalSorter(leaders).static_order():
                before = [path for leader in leaders[j, m] for path in paths[leader]] or [np.zeros(count)]
                paths[j, m] = [path + shop.times[m, j] * np.eye(count)[j] for path in before]
            ends = leaders.keys() - set().union(*leaders.values())
            schedules.append(np.array([path for end in ends for path in paths[end]] or [np.zeros(count)]))
    return schedules


def shortest_makespan(shop, shop_type, amounts):
    if shop_type == "flow" and len(shop.machines) == 2:
        return min(map(flow_makespan, itertools.permutations((shop.times * amounts).T.tolist())))
    return min((paths @ amounts).max() for paths in paths_of_every_schedule(shop, shop_type))


def whole_plans(shop, shop_type, most=12):
    """(makespan, income) of every plan in whole units. `most` stands in for a missing max."""
    ranges = [range(math.ceil(p.minimum), int(min(p.maximum, most)) + 1) for p in shop.products]
    for amounts in itertools.product(*ranges):
        totals = shop.usage @ amounts
        if (totals <= shop.available + 1e-9).all() and (totals >= shop.required - 1e-9).all():
            yield shortest_makespan(shop, shop_type, amounts), float(shop.incomes @ amounts)


class EverySequence:
    def __init__(self, shop, shop_type):
        self.shop, self.count = shop, len(shop.products)
        self.paths = paths_of_every_schedule(shop, shop_type)

    def lowest(self, costs, rows=()):
        """Costs and rows are over income, makespan and any further variables; a row ends in its bound."""
        shop = self.shop

        def widened(terms):
            return np.concatenate([terms[0] * shop.incomes, terms[1:]])

        solver = highspy.Highs()
        solver.silent()
        solver.setOptionValue("presolve", "off")
        for option in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
            solver.setOptionValue(option, 1e-10)
        more = len(costs) - 1
        width = self.count + more
        solver.addVars(width, [*shop.minimums, *[0] * more], [*shop.maximums, *[math.inf] * more])
        solver.changeColsCost(width, np.arange(width), widened(costs))

        def add(row, lower, upper):
            solver.addRow(lower, upper, len(row), np.arange(len(row)), row)

        for usage, required, available in zip(shop.usage, shop.required, shop.available, strict=True):
            add(usage, required, available)
        for *terms, upper in rows:
            add(widened(terms), -math.inf, upper)
        shared, best = solver.getNumRow(), math.inf
        for paths in self.paths:
            for path in paths:
                add(np.append(path, -1), -math.inf, 0)
            solver.run()
            if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                best = min(best, solver.getObjectiveValue())
            solver.deleteRows(len(paths), np.arange(shared, shared + len(paths)))
        return best

    def most_income(self, within):
        return -self.lowest([-1, 0, 0, 0, 0], [[0, 1, 0, 0, 0, within]])

    def least_makespan(self, earning=-math.inf):
        return self.lowest([0, 1, 0, 0, 0], [[-1, 0, 0, 0, 0, -earning]])

    def most_net_income(self, price):
        return -self.lowest([-1, price, 0, 0, 0])

    def least_miss(self, income, makespan, per_income, per_time, worst_only):
        wishes = [(income, makespan, per_income, 0), (income, makespan, 0, per_time)]
        return self.least_group_miss(wishes, worst_only)

    def least_group_miss(self, wishes, worst_only):
        """A wish is two targets and the cost per unit of missing each."""
        income, makespan, worst, *deviations, bound = np.eye(4 + 2 * len(wishes))
        rows, misses = [], []
        for (least, most, per_income, per_time), short, over in zip(
            wishes, deviations[::2], deviations[1::2], strict=True
        ):
            misses.append(per_income * short + per_time * over)
            rows += [-income - short - least * bound, makespan - over + most * bound, misses[-1] - worst]
        return self.lowest((worst if worst_only else sum(misses))[:-1], rows)
