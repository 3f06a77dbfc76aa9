"""Answers in rational arithmetic, which no mix of magnitudes can upset."""

import math
from fractions import Fraction

from tests.reference.brute_force import paths_of_every_schedule


def minimum(costs, rows):
    """The least of costs @ x for x >= 0, where a row is its coefficients and then its upper bound."""
    width, height = len(costs), len(rows)
    # One more variable, taken off every row, gives the two-phase simplex method a start.
    table = [[*map(Fraction, row[:-1]), Fraction(-1), Fraction(row[-1])] for row in rows]
    table += [[*map(Fraction, costs), 0, 0], [*[0] * width, Fraction(1), 0]]
    outside, inside = [*range(width), -1], [*range(width, width + height)]

    def pivot(r, c):
        factor, table[r][c] = table[r][c], Fraction(1)
        table[r] = [entry / factor for entry in table[r]]
        for i, row in enumerate(table):
            if i != r and row[c]:
                factor, row[c] = row[c], 0
                table[i] = [a - factor * b if b else a for a, b in zip(row, table[r], strict=True)]
        inside[r], outside[c] = outside[c], inside[r]

    def descend(objective, first):
        """Bland's rule, which cannot cycle."""
        while falling := [c for c, name in enumerate(outside) if name >= first and table[objective][c] < 0]:
            c = min(falling, key=outside.__getitem__)
            if not (blocking := [r for r in range(height) if table[r][c] > 0]):
                return -math.inf
            pivot(min(blocking, key=lambda r: (table[r][-1] / table[r][c], inside[r])), c)
        return -table[objective][-1]

    lowest = min(range(height), key=lambda r: table[r][-1])
    if table[lowest][-1] < 0:
        pivot(lowest, width)
        if descend(-1, -1) > 0:
            return math.inf
        if -1 in inside:
            r = inside.index(-1)
            pivot(r, next(c for c in range(width + 1) if table[r][c]))
    return descend(-2, 0)


class Exact:
    """One linear program per sequence, over the amounts, the makespan and three more variables."""

    def __init__(self, shop, shop_type):
        self.incomes, count = [*map(Fraction, shop.incomes)], len(shop.products)
        self.schedules = {
            frozenset(map(tuple, it.tolist())) for it in paths_of_every_schedule(shop, shop_type)
        }
        units = [[int(j == k) for k in range(count)] for j in range(count)]
        self.limits = []
        for terms, least, most in [
            *zip(units, shop.minimums, shop.maximums, strict=True),
            *zip(shop.usage.tolist(), shop.required, shop.available, strict=True),
        ]:
            if math.isfinite(most):
                self.limits.append([*terms, 0, 0, 0, 0, most])
            if math.isfinite(least):
                self.limits.append([*(-term for term in terms), 0, 0, 0, 0, -least])

    def lowest(self, costs, *rows):
        """Costs and rows are over income, makespan, shortfall, overrun and worst miss."""

        def widened(terms):
            return [*(Fraction(terms[0]) * income for income in self.incomes), *terms[1:]]

        shared = [*self.limits, *map(widened, rows)]
        return min(
            minimum(widened(costs), [*shared, *([*path, -1, 0, 0, 0, 0] for path in paths)])
            for paths in self.schedules
        )

    def most_income(self, within=math.inf):
        rows = [[0, 1, 0, 0, 0, within]] if math.isfinite(within) else []
        return -self.lowest([-1, 0, 0, 0, 0], *rows)

    def least_makespan(self, earning=-math.inf):
        rows = [[-1, 0, 0, 0, 0, -earning]] if math.isfinite(earning) else []
        return self.lowest([0, 1, 0, 0, 0], *rows)

    def least_miss(self, income, makespan, per_income, per_time, worst_only):
        return self.lowest(
            [0, 0, 0, 0, 1] if worst_only else [0, 0, per_income, per_time, 0],
            [-1, 0, -1, 0, 0, -income],
            [0, 1, 0, -1, 0, makespan],
            [0, 0, per_income, 0, -1, 0],
            [0, 0, 0, per_time, -1, 0],
        )
