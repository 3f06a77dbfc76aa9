"""What one more unit of each limit is worth at a plan."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pyomo.core as pyo

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.ends import candidate_of, minimised
from goalprog.search.deadline import Deadline
from goalprog.search.linear import ROUNDING_ERROR, Solution
from goalprog.search.program import Program
from models.errors import NoPlanError, SolverError, UnboundedError
from models.plant.magnitudes import magnitudes_of, shortest_lot
from models.shop_types import ShopType, run_as

# "rate" is a shadow price, and "sequence" one that holds for the plan's configuration. With steps the
# worth is the difference between two solves: "resolved" if both are proven, or else "estimated".
Basis = Literal["rate", "sequence", "resolved", "estimated"]
# A plan at a corner has one price on each side. It is taken this share of the way into the upper side.
NUDGE = 1e-5


@dataclass(frozen=True)
class ShadowPrice:
    # "makespan", "available", "required", "max" or "min"
    kind: str
    # Among the shop's limits or its products.
    index: int
    used: float
    limit: float
    # None if it was not worked out, or if no plan keeps the raised limit.
    income_per_unit: float | None = None
    basis: Basis | None = None
    # The values of the limit over which the worth holds.
    holds: tuple[float, float] | None = None
    # For a product that is not made: the income per unit above which it would be.
    break_even: float | None = None
    # And whether it would be made now, but for its set-ups, waits and minimum lot.
    is_held_back: bool = False

    @property
    def is_upper(self) -> bool:
        return self.kind not in ("required", "min")

    @property
    def binds(self) -> bool:
        return math.isclose(self.used, self.limit, rel_tol=1e-7, abs_tol=1e-12)


def shadow_prices(
    shop_type: ShopType,
    plan: Candidate,
    within: float,
    seconds: float,
    is_full: bool,
    only_unmade: bool = False,
) -> list[ShadowPrice]:
    """At no longer a makespan than `within`. Without `is_full`, only the limits on totals, and no ranges."""
    shop, amounts = shop_type.shop, plan.amounts
    totals = shop_type.operations.totals(amounts)
    sides = [("available", totals, shop.available), ("required", totals, shop.required)]
    if is_full:
        floors = np.where((shop.minimums > 0) | (amounts == 0), shop.minimums, -math.inf)
        sides = [("makespan", np.array([plan.makespan]), np.array([within])), *sides]
        sides += [("min", amounts, floors), ("max", amounts, shop.maximums)]
    shadows = [
        ShadowPrice(kind, index, used.item(index), limits.item(index))
        for kind, used, limits in sides
        for index in np.flatnonzero(np.isfinite(limits)).tolist()
    ]
    # The plan stands, even if its prices cannot be had.
    with suppress(SolverError):
        if shadows:
            sizes = magnitudes_of(shop, within or shortest_lot(shop))
            study = _Study(Program(shop_type, Deadline(seconds), sizes), plan, within, len(shadows))
            for place in sorted(range(len(shadows)), key=lambda place: not shadows[place].binds):
                # One limit that defeats the solver must not cost the others.
                with suppress(SolverError):
                    shadow = shadows[place]
                    if not only_unmade or (shadow.kind, shadow.limit) == ("min", 0):
                        shadows[place] = study.priced(shadow, is_full)
                study.program.deadline.check()
    return shadows


class _Study:
    def __init__(self, program: Program, plan: Candidate, within: float, count: int) -> None:
        self.program, self._within = program, within
        self._configuration = program.configuration_of(plan)
        self._patience = program.deadline.remaining / (1 + min(count, 30))
        self._noise = 10 * ROUNDING_ERROR * program.sizes.income
        program.forget_implied_limits()
        program.limit_makespan(longest=within)
        program.model.on_the_line = pyo.ConstraintList()
        self._plan, self._is_proven = plan, True
        if program.domain.has_steps:
            self._plan, self._is_proven = self._searched(-program.model.income, plan)
        elif best := self._followed(-program.model.income):
            self._plan = candidate_of(program, best.amounts, self._configuration)
        self._amounts = self._plan.amounts
        self._income = program.shop.income_of(self._amounts)

    def priced(self, shadow: ShadowPrice, is_full: bool) -> ShadowPrice:
        domain, is_left_out = self.program.domain, shadow.kind == "min" and shadow.limit == 0
        if is_left_out and domain.least[shadow.index]:
            return self._with_its_start(shadow)
        shadow = self._by_solving_again(shadow) if domain.has_steps else self._by_rate(shadow, is_full)
        if is_left_out and shadow.income_per_unit is not None:
            rise = self._rise_to_be_made(shadow, 1) if domain.has_steps else -shadow.income_per_unit
            return replace(shadow, break_even=self._break_even(shadow, rise))
        return shadow

    def _break_even(self, shadow: ShadowPrice, rise: float) -> float:
        """In the table's own terms: a price where it has prices, and before costs."""
        return self.program.shop.products[shadow.index].income + max(rise, 0)

    def _with_its_start(self, shadow: ShadowPrice) -> ShadowPrice:
        """No rate tells what a lot is worth that takes a set-up, a wait or a minimum to start."""
        program, j = self.program, shadow.index
        shadow = replace(shadow, basis="resolved" if program.tuning.is_small else "estimated")
        with suppress(NoPlanError):
            rise = self._rise_to_be_made(
                shadow, max(program.domain.least[j], NUDGE * program.sizes.amounts[j])
            )
            shadow = replace(shadow, break_even=self._break_even(shadow, rise))
        products = list(program.shop.products)
        products[j] = replace(products[j], setups=(), waits=(), setup_cost=0, min_lot=0)
        shop_type = run_as(
            replace(program.shop, products=tuple(products)),
            program.shop_type.name,
            program.shop_type.whole_units,
        )
        freed = Program(shop_type, program.deadline, program.sizes)
        freed.limit_makespan(longest=self._within)
        start = Candidate(self._within, self._income, self._amounts)
        best, _ = minimised(
            freed,
            -freed.model.income,
            freed.sizes.income,
            None if program.tuning.is_small else start,
            Deadline(self._patience),
        )
        return replace(
            shadow, is_held_back=bool(best.amounts[j] and best.income > self._income + 1e3 * self._noise)
        )

    def _measure(self, shadow: ShadowPrice) -> tuple[float, float]:
        """What the limit bounds comes to at the best plan, and how large such values run."""
        program = self.program
        if shadow.kind == "makespan":
            return self._plan.makespan, program.sizes.makespan
        if shadow.kind in ("min", "max"):
            return self._amounts.item(shadow.index), program.sizes.amounts.item(shadow.index)
        terms, values = program.operations.limit_terms(shadow.index), program.operations.values(self._amounts)
        gross = max(float(np.abs(terms) @ values), abs(shadow.limit))
        return float(terms @ values), min(gross or math.inf, program.size_of(terms))

    @contextmanager
    def _moved(self, shadow: ShadowPrice, limit: float) -> Iterator[Any]:
        """Gives the variable that the limit bounds. Raises NoPlanError if its two bounds would cross."""
        program, shop, i = self.program, self.program.shop, shadow.index
        place: Callable[[float, float], None]
        if shadow.kind == "makespan":
            variable, place, (low, high) = program.model.makespan, program.limit_makespan, (0.0, self._within)
        elif shadow.kind in ("min", "max"):
            variable, place = program.model.amount[i], lambda *sides: program.limit_amount(i, *sides)
            low, high = shop.minimums.item(i), shop.maximums.item(i)
        else:
            variable, place = program.limited_total(i), lambda *sides: program.limit_total(i, *sides)
            low, high = shop.required.item(i), shop.available.item(i)
        if not shadow.is_upper and limit > high:
            raise NoPlanError
        place(*(low, limit) if shadow.is_upper else (limit, high))
        try:
            yield variable
        finally:
            place(low, high)

    def _followed(self, objective: Any) -> Solution | None:
        self.program.minimise(objective)
        return self.program.follow(self._configuration)

    def _searched(self, objective: Any, start: Candidate | None) -> tuple[Candidate, bool]:
        program = self.program
        candidate, bound = minimised(
            program, objective, program.sizes.income, start, Deadline(self._patience)
        )
        return candidate, program.values([objective], candidate)[0] - bound <= 10 * self._noise

    def _by_rate(self, shadow: ShadowPrice, with_range: bool) -> ShadowPrice:
        program, (value, size) = self.program, self._measure(shadow)
        shadow = replace(shadow, basis="rate" if program.tuning.is_linear else "sequence")
        if abs(value - shadow.limit) > NUDGE * size:
            unbinding = (value, math.inf) if shadow.is_upper else (-math.inf, value)
            return replace(shadow, income_per_unit=0.0, holds=unbinding)
        try:
            with self._moved(shadow, shadow.limit + NUDGE * size) as variable:
                if not self._followed(-program.model.income):
                    return shadow
                rate = -program.solver.problem.reduced_cost(program.solver.columns([variable]).item())
        except NoPlanError:
            return shadow
        is_real = abs(rate) * size > self._noise and (rate > 0) == shadow.is_upper
        rate = float(f"{rate:.10g}") if is_real else 0.0
        holds = self._range(shadow, rate) if with_range and (shadow.kind != "min" or shadow.limit) else None
        return replace(shadow, income_per_unit=rate, holds=holds)

    def _range(self, shadow: ShadowPrice, rate: float) -> tuple[float, float]:
        """The best income is concave in the limit, so it meets its tangent just where the rate holds."""
        program, model = self.program, self.program.model
        opened = math.inf if shadow.is_upper else 0.0 if shadow.kind == "min" else -math.inf
        with self._moved(shadow, opened) as variable:
            line = model.on_the_line.add(
                model.income - rate * (variable - shadow.limit) >= self._income - self._noise
            )
            program.solver.add_constraints([line])
            try:
                low, high = (self._furthest(variable, direction, shadow) for direction in (-1, 1))
            finally:
                program.solver.remove_constraints([line])
        if not rate:
            return (low, math.inf) if shadow.is_upper else (-math.inf, high)
        return low, high

    def _furthest(self, variable: Any, direction: int, shadow: ShadowPrice) -> float:
        try:
            found = self._followed(-direction * variable)
        except UnboundedError:
            return direction * math.inf
        end = -direction * found.cost if found else shadow.limit
        return end if direction * (end - shadow.limit) > NUDGE * abs(shadow.limit) / 10 else shadow.limit

    def _by_solving_again(self, shadow: ShadowPrice) -> ShadowPrice:
        """A product that comes in packs is given a whole one more, and its worth is shared out."""
        more = max(1.0, self.program.domain.steps.item(shadow.index)) if shadow.kind in ("min", "max") else 1
        try:
            with self._moved(shadow, shadow.limit + more):
                still_fits = shadow.is_upper or self._measure(shadow)[0] >= shadow.limit + more
                plan, is_proven = self._searched(
                    -self.program.model.income, self._plan if still_fits else None
                )
        except NoPlanError:
            return replace(shadow, basis="resolved")
        gain = (plan.income - self._income) / more
        basis: Basis = "resolved" if is_proven and self._is_proven else "estimated"
        return replace(
            shadow, income_per_unit=float(f"{gain:.10g}") if abs(gain) > self._noise else 0.0, basis=basis
        )

    def _rise_to_be_made(self, shadow: ShadowPrice, least: float) -> float:
        """A larger lot shares its loss among more units, so the rise falls until no lot does better."""
        model, j, rise = self.program.model, shadow.index, math.inf
        with self._moved(shadow, least):
            plan = self._searched(-model.income, None)[0]
            while (lower := (self._income - plan.income) / plan.amounts.item(j)) < rise - self._noise:
                rise = lower
                plan = self._searched(-model.income - rise * model.amount[j], plan)[0]
        return rise
