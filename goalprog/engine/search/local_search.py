"""Looking for better plans near a known one, by improving its amounts and its configuration in turn.

Whatever is found goes to the incumbent. Nothing here proves anything.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.linear_program import Optimum
from goalprog.engine.search.program import NetworkProgram, PathProgram, Program
from goalprog.engine.search.rounding import choose_lots, round_by_diving, round_down
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.tolerances import CLEAR_OF_ROUNDING

# A worse plan is taken as in annealing at this temperature, a share of the distance from the bound.
TEMPERATURE = 0.02


class LocalSearch(ABC):
    """What the local searches for all shops share. `local_search_for` picks the kind."""

    def __init__(self, program: Program, incumbent: Incumbent) -> None:
        self._program = program
        self._incumbent = incumbent
        # The plan whose configuration is being varied. It need not be the best.
        self.current: Optimum | None = None
        # When the result is wanted. Once there is a plan, a long linear program may be given up then.
        self.wanted_by: Deadline | None = None

    @abstractmethod
    def start_from(self, relaxed: Optimum) -> None:
        """Look for a first plan near a relaxed solution."""

    @abstractmethod
    def step(self, bound: float) -> None:
        """Try one configuration near the current one. `bound` is the least that any plan can cost."""

    def try_amounts(self, amounts: Vector, configuration: Configuration | None) -> None:
        """Offer exactly these amounts."""
        self._incumbent.offer(self._program.cost_of(amounts, configuration))

    def try_configuration(
        self, configuration: Configuration, cutoff: float = math.inf, may_worsen: bool = False
    ) -> None:
        """Offer the best plan that alternating from this configuration reaches, if it costs under the cutoff.

        With `may_worsen`, that plan becomes the current one even if it costs more.
        """
        program = self._program
        incumbent = self._incumbent
        last = None
        with self.hurried():
            for last in self._alternate(configuration, cutoff):
                if may_worsen or self.current is None or last.cost < self.current.cost:
                    self._move_to(last)
                if not program.domain.has_steps:
                    incumbent.offer(last)
            if program.domain.has_steps and last is not None and last.cost < incumbent.worthwhile:
                incumbent.offer(round_down(program, last))
                incumbent.offer(round_by_diving(program, last, incumbent.cost))

    def hurried(self) -> AbstractContextManager[None]:
        """Return a block that is left early if the result is wanted and there is a plan already."""
        return nullcontext()

    def _move_to(self, optimum: Optimum) -> None:
        self.current = optimum

    def _alternate(self, configuration: Configuration, cutoff: float) -> Iterator[Optimum]:
        """Yield a configuration's best amounts, find a better one for those, and go on while it helps."""
        program = self._program
        while True:
            optimum = program.good_amounts(configuration, cutoff=cutoff)
            if optimum is None:
                return
            yield optimum
            better = program.scheduler.best(program.domain.without_crumbs(optimum.amounts), configuration)
            if better.key == configuration.key:
                return
            configuration = better
            cutoff = optimum.cost - CLEAR_OF_ROUNDING * abs(optimum.cost)

    def _nearby(self, current: Optimum) -> Configuration:
        amounts = self._program.domain.without_crumbs(current.amounts)
        return self._program.scheduler.nearby(amounts, current.configuration)

    def _try_with_chosen_lots(self, configuration: Configuration, amounts: Vector) -> None:
        """Settle which lots to make, if that is open, and then try the configuration."""
        chosen: Configuration | None = configuration
        if self._program.domain.has_choices:
            if self._incumbent.plan is None:
                self.try_amounts(self._program.box.lower, configuration)
            with self.hurried():
                chosen = self._with_chosen_lots(configuration, amounts)
        if chosen is not None:
            self.try_configuration(chosen)

    def _with_chosen_lots(self, configuration: Configuration, amounts: Vector) -> Configuration | None:
        return choose_lots(self._program, configuration)


class RuleSearch(LocalSearch):
    """For shops in which a rule sorts the lots.

    Each step is one small linear program, and only gains count.
    """

    def start_from(self, relaxed: Optimum) -> None:
        amounts = self._program.domain.without_crumbs(relaxed.amounts)
        self._try_with_chosen_lots(self._program.scheduler.best(amounts), amounts)

    def step(self, bound: float) -> None:
        assert self.current is not None
        # With steps, a worse divisible plan may still round to a better one.
        cutoff = self._incumbent.cost if self._program.domain.has_steps else self.current.cost
        self.try_configuration(self._nearby(self.current), cutoff)


class SequenceSearch(LocalSearch):
    """For shops whose sequence takes a search. It sometimes takes a worse plan, to leave a local optimum."""

    _program: NetworkProgram
    # Whether the current plan has the best amounts of its configuration, and not just given ones.
    _has_best_amounts = True

    def start_from(self, relaxed: Optimum) -> None:
        program = self._program
        domain = program.domain
        amounts = domain.without_crumbs(relaxed.amounts)
        configuration = program.scheduler.best(amounts)
        # One configuration's linear program can take seconds, so a rougher plan comes first.
        without_small_lots = np.where(amounts < domain.least, program.box.lower, amounts)
        rough = program.scaled_down(without_small_lots, configuration)
        if rough is not None:
            self.try_amounts(np.maximum(domain.below(rough.amounts), program.box.lower), rough.configuration)
        if relaxed.cost < self._incumbent.worthwhile:
            self._try_with_chosen_lots(configuration, amounts)

    def step(self, bound: float) -> None:
        assert self.current is not None
        if not self._has_best_amounts:
            self._has_best_amounts = True
            self.try_configuration(self._program.configuration_of(self.current))
            return
        nearby = self._nearby(self.current)
        allowance = (
            TEMPERATURE * abs(self._incumbent.cost - bound) * self._program.scheduler.random.exponential()
        )
        self.try_configuration(nearby, self.current.cost + allowance, may_worsen=True)

    def try_amounts(self, amounts: Vector, configuration: Configuration | None) -> None:
        optimum = self._program.cost_of(amounts, configuration)
        self._incumbent.offer(optimum)
        if optimum is not None and (self.current is None or optimum.cost < self.current.cost):
            self.current = optimum
            self._has_best_amounts = False

    def try_configuration(
        self, configuration: Configuration, cutoff: float = math.inf, may_worsen: bool = False
    ) -> None:
        if self._program.box.is_point:
            # All amounts are firm orders, so there is nothing to alternate with.
            self.try_amounts(self._program.box.lower, configuration)
            self._has_best_amounts = True
        else:
            super().try_configuration(configuration, cutoff, may_worsen)

    def hurried(self) -> AbstractContextManager[None]:
        if self._incumbent.plan is None or self.wanted_by is None:
            return nullcontext()
        return self._program.hurried(self.wanted_by)

    def _move_to(self, optimum: Optimum) -> None:
        self.current = optimum
        self._has_best_amounts = True


class PathSearch(SequenceSearch):
    """For shops so large that no linear program can be spent on each choice of a lot."""

    def _with_chosen_lots(self, configuration: Configuration, amounts: Vector) -> Configuration:
        return self._program.scheduler.fitted(configuration, self._program.domain.nearest(amounts))


def local_search_for(program: Program, incumbent: Incumbent) -> LocalSearch:
    """Return the kind of local search that suits the program."""
    if isinstance(program, PathProgram):
        return PathSearch(program, incumbent)
    if isinstance(program, NetworkProgram):
        return SequenceSearch(program, incumbent)
    return RuleSearch(program, incumbent)
