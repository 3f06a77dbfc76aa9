"""The search for the best plan of a detailed plant: one rank after another, in ever longer passes.

Each pass gives most of its time to the first rank that is still open. A rank's bound holds among the plans
that are no worse than the best one in the ranks before it.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.detailed.bounding import Relaxation, relaxation_of
from goalprog.engine.search.detailed.diagnosis import check_what_must_be_made, no_plan
from goalprog.engine.search.detailed.heuristics import Heuristics
from goalprog.engine.search.detailed.polishing import Polisher, is_worth_polishing
from goalprog.engine.search.detailed.proofs import Proof, proof_for
from goalprog.engine.search.detailed.quote_fitting import QuoteFitting
from goalprog.engine.search.detailed.spells import THREADS, run_together
from models.detailed.arranging import first_arrangement
from models.detailed.extent import Scale, largest_lots, longest_schedule, scale_of
from models.detailed.figures import FIRST_TOTAL, INCOME, LATENESS_RANK, LIMITS_RANK
from models.detailed.lateness_bound import least_lateness
from models.detailed.plant import DetailedPlant
from models.detailed.ranks import (
    FIRST_RANKS,
    RICHEST,
    TIDIEST,
    Rank,
    Stage,
    first_deadline_in,
    is_better,
    within,
)
from models.kernels.detailed.cooling import Aim, Cooling
from models.kernels.detailed.timed import Timed, timed
from models.tolerances import EXACT_WITH_CHOICES

# The first pass takes this long, and each next one so many times longer. The last takes all that is left.
FIRST_PASS = 0.15
PASS_GROWTH = 6
# The share of a pass that goes to the first open rank, and the same if that is the lateness.
SHARE_OF_FIRST = 0.9
SHARE_OF_LATENESS = 0.75
# The share of a stage in which the relaxation may branch, and the most seconds that it gets.
SHARE_FOR_BOUND = 0.04
MOST_SECONDS_FOR_BOUND = 0.15
# The share of a stage that may go to fitting quotes in, if it rewards income.
SHARE_FOR_QUOTES = 0.75
# Tidying a schedule takes this long for each of its operations, but no more than this share of the time.
SECONDS_TO_TIDY = 0.001
SHARE_FOR_TIDYING = 0.03
HEAT_FOR_TIDYING = 0.1
# The same for finding the least disturbance of an earlier plan, which always gets some time.
SECONDS_TO_CALM = 0.005
SHARE_FOR_CALMING = 0.2
LEAST_SECONDS_TO_CALM = 0.03
HEATS_FOR_CALMING = (0.3, 1.0)

# The costs in the ranks before some rank.
Held = tuple[float, ...]


class StagedSearch:
    """Holds the best plan so far in the order of some ranks, and a bound for each of them."""

    def __init__(
        self,
        plant: DetailedPlant,
        ranks: Sequence[Rank],
        likely_makespan: float,
        random: np.random.Generator,
        deadline: Deadline,
        relaxation: Relaxation | None = None,
    ) -> None:
        """The ranks follow the limits and the lateness, and `deadline` is that of the whole question.

        Raises if the plant plainly has no answer.
        """
        check_what_must_be_made(plant)
        self._plant = plant
        self.ranks = (*FIRST_RANKS, *ranks)
        self._likely_makespan = min(likely_makespan, longest_schedule(plant, largest_lots(plant, math.inf)))
        self._heuristics = Heuristics(plant, random)
        self._relaxation = relaxation or relaxation_of(plant)
        self._quotes = QuoteFitting(plant, self._heuristics.seed)
        self._deadline = deadline
        self.best = timed(plant, first_arrangement(plant))
        self.scale = self._scale_around(self.best)
        # All three are by rank, and then by what the earlier ranks held at the time.
        self._bounds: list[dict[Held, float]] = [{} for _ in self.ranks]
        self._seconds_of_relaxation: list[dict[Held, float]] = [{} for _ in self.ranks]
        self._proofs: list[dict[Held, Proof | None]] = [{} for _ in self.ranks]
        self.know_least_lateness(least_lateness(plant))
        # It is told of every plan that the search finds.
        self.on_plan: Callable[[Timed], None] = lambda plan: None

        if np.isinf(largest_lots(plant, self.scale.makespan)).any():
            # Something takes no time and has no max, so this raises unless other limits hold it.
            ranks = (within(self.scale.makespan), RICHEST)
            self._relaxation.bound(Stage(ranks, (0.0, math.inf)), self.scale)

    def offer(self, plans: Iterable[Timed]) -> None:
        """Take the best of some plans, if it is better than the present one."""
        for plan in plans:
            if is_better(plan.figures, self.best.figures, (*self.ranks, TIDIEST), self.scale.figures):
                self.best = plan
                self.scale = self._scale_around(plan)

    def cost(self, number: int) -> float:
        """Return what the best plan costs in a rank."""
        return self.ranks[number].cost(self.best.figures)

    def bound(self, number: int) -> float:
        """Return a rank's least cost among the plans that match the best one in the earlier ranks."""
        rank = self.ranks[number]
        if not any(self._can_change(term.figure) for term in rank.terms):
            return self.cost(number)
        bounds = [
            bound
            for held, bound in self._bounds[number].items()
            if Stage(self.ranks[: number + 1], (*held, bound)).admits(self.best.figures, self.scale.figures)
        ]
        return min(self.cost(number), max([rank.least, *bounds]))

    def know_least_lateness(self, lateness: float) -> None:
        """Take note that no plan is less late than this."""
        self._raise_bound(LATENESS_RANK, (math.inf,), lateness)

    def is_open(self, number: int) -> bool:
        """Return whether a plan may exist that is better in this rank, and as good in the earlier ones."""
        rank = self.ranks[number]
        if rank.uncapped_cost(self.best.figures) > rank.ceiling + rank.noise(self.scale.figures):
            return False
        return self.cost(number) > self._enough(number) and not self._is_settled_earlier(number)

    @property
    def is_finished(self) -> bool:
        """Whether no rank is open."""
        return not any(map(self.is_open, range(len(self.ranks))))

    def steps(self, deadline: Deadline) -> Iterator[None]:
        """Search until the deadline, or until all is proven. It makes at least one short pass."""
        searching = deadline.portion(deadline.remaining - self._seconds_to_tidy(deadline))
        seconds = FIRST_PASS
        while True:
            is_last = searching.remaining < 3 * seconds
            yield from self.one_pass(searching if is_last else searching.portion(seconds))
            if self.is_finished or searching.remaining < FIRST_PASS / 10:
                break
            seconds *= PASS_GROWTH
        yield from self.tidy(deadline)

    def one_pass(self, deadline: Deadline) -> Iterator[None]:
        """Work on each open rank in turn."""
        self._polish(self.best)
        for number in range(len(self.ranks)):
            if self.is_open(number):
                has_followers = number > LIMITS_RANK and any(
                    map(self.is_open, range(number + 1, len(self.ranks)))
                )
                share = (
                    (SHARE_OF_LATENESS if number == LATENESS_RANK else SHARE_OF_FIRST)
                    if has_followers
                    else 1.0
                )
                yield from self._lower(number, deadline.portion(share * deadline.remaining))
            if not self.best.keeps_limits:
                if not self.is_open(LIMITS_RANK):
                    raise no_plan(self._plant, self.best)
                return

    def first_plan(self) -> None:
        """Make the shortest pass that gives a plan, and a bound for each rank."""
        for _ in self.one_pass(Deadline(0)):
            pass
        self.insist_on_a_plan()

    def insist_on_a_plan(self) -> None:
        """Search on while no plan keeps the limits. Raises OutOfTime if the deadline comes first."""
        seconds = FIRST_PASS
        while not self.best.keeps_limits:
            if self._deadline.passed:
                raise OutOfTime
            for _ in self.one_pass(self._deadline.portion(seconds)):
                pass
            seconds *= 2

    def tidy(self, deadline: Deadline) -> Iterator[None]:
        """Take needless set-ups and waiting out of the schedule, as far as no rank suffers."""
        if self._plant.goes_on:
            yield from self._calm(deadline)
        elif len(self.best.arrangement.sequence) > 1 and self.best.keeps_limits:
            aim = Aim((*self.ranks, TIDIEST), len(self.ranks), 0.0, self.scale)
            cooling = Cooling(self._plant, self.best, aim, HEAT_FOR_TIDYING, self._heuristics.seed())
            seconds = SECONDS_TO_TIDY * len(self.best.arrangement.sequence)
            yield from run_together([cooling], deadline.portion(seconds))
            self.offer(timed(self._plant, arrangement) for arrangement in cooling.found())

    def _calm(self, deadline: Deadline) -> Iterator[None]:
        """Come as near to the earlier plan as no rank suffers."""
        if not self.best.keeps_limits or TIDIEST.cost(self.best.figures) == 0:
            return
        plant = self._plant
        ranks = (*self.ranks, TIDIEST)
        stage = Stage.beating(self.best.figures, ranks)
        proof = proof_for(plant, stage, self._scale_for(stage))

        def prove(until: Deadline) -> bool:
            assert proof is not None
            self.offer(proof.advance(until))
            return proof.is_done

        aim = Aim(ranks, len(self.ranks), 0.0, self.scale)
        heats = HEATS_FOR_CALMING[: THREADS - (proof is not None)]
        runs = [Cooling(plant, self.best, aim, heat, self._heuristics.seed()) for heat in heats]
        seconds = min(SECONDS_TO_CALM * len(plant.operations), deadline.remaining)
        yield from run_together(runs, Deadline(max(seconds, LEAST_SECONDS_TO_CALM)), prove if proof else None)
        self.offer(timed(plant, run.found()[0]) for run in runs)

    def bound_from_relaxation(self, number: int, branch_until: Deadline | None = None) -> None:
        """Raise a rank's bound to the relaxation's, unless that has had about as long for the same stage."""
        stage = self._stage(number)
        held = stage.held[:-1]
        seconds = max(0.0, branch_until.remaining) if branch_until else 0.0
        if seconds <= PASS_GROWTH / 2 * self._seconds_of_relaxation[number].get(held, -1.0):
            return
        self._seconds_of_relaxation[number][held] = max(seconds, FIRST_PASS / 10)
        if number > LIMITS_RANK:
            self._raise_bound(
                number, held, self._relaxation.bound(stage, self._scale_for(stage), branch_until)
            )
        elif self._relaxation.has_no_plan(self.scale, branch_until):
            self._raise_bound(LIMITS_RANK, held, math.inf)

    def _lower(self, number: int, deadline: Deadline) -> Iterator[None]:
        """Lower one rank's cost and raise its bound, until they meet or the deadline comes."""
        stage = self._stage(number)
        proof = None if deadline.passed else self._proof(stage)

        def prove(until: Deadline) -> bool:
            assert proof is not None
            for plan in proof.advance(until):
                self._take(plan)
            self._raise_bound(number, stage.held[:-1], proof.bound)
            return proof.is_done

        if proof is not None and not proof.is_done:
            # A tiny plant's proof is over before any other search has been set up.
            prove(deadline.portion(min(FIRST_PASS / 10, deadline.remaining / 2)))
        # Most ranks reach their least cost at the first try, and never need the relaxation.
        if self.is_open(number) and self._seconds_of_relaxation[number]:
            seconds = min(MOST_SECONDS_FOR_BOUND, SHARE_FOR_BOUND * deadline.remaining)
            self.bound_from_relaxation(number, deadline.portion(seconds))
        if not self.is_open(number):
            return

        if any(term.figure == INCOME for term in self.ranks[number].terms):
            fitting = deadline.portion(SHARE_FOR_QUOTES * deadline.remaining)
            yield from self._quotes.steps(self.best, first_deadline_in(stage.ranks), self._take, fitting)

        is_proving = proof is not None and not proof.is_done
        aim = Aim(self.ranks, number, self._enough(number), self.scale)
        runs = self._heuristics.runs(self.best, aim, THREADS - is_proving, max(0.0, deadline.remaining))
        for _ in run_together(runs, deadline, prove if is_proving else None):
            if proof is not None and isinstance(runs[0], Cooling):
                proof.beat(runs[0].cost_if_within(stage))
            yield
        for run in runs:
            self._take(timed(self._plant, run.found()[0]))
        if self.is_open(number):
            self.bound_from_relaxation(number)

    def _proof(self, stage: Stage) -> Proof | None:
        number = len(stage.ranks) - 1
        held = stage.held[:-1]
        proof = self._proofs[number].get(held) or proof_for(self._plant, stage, self._scale_for(stage))
        self._proofs[number] = {held: proof}
        if proof is not None:
            proof.beat(stage.held[-1])
        return proof

    def _raise_bound(self, number: int, held: Held, bound: float) -> None:
        self._bounds[number][held] = max(bound, self._bounds[number].get(held, -math.inf))

    def _take(self, plan: Timed) -> Timed:
        """Consider a plan that the search has found, and return the best one so far."""
        self.offer([plan])
        self.on_plan(plan)
        if plan is self.best or not plan.keeps_limits:
            self._polish(plan)
        return self.best

    def _polish(self, plan: Timed) -> None:
        if is_worth_polishing(self._plant, plan, self._deadline):
            polished = Polisher(self._plant, plan, self.scale).best(self.ranks)
            if polished is not None:
                self.offer([polished])
                self.on_plan(polished)

    def _stage(self, number: int) -> Stage:
        return Stage.beating(self.best.figures, self.ranks[: number + 1])

    def _enough(self, number: int) -> float:
        """Return the cost at which a rank counts as proven."""
        rank = self.ranks[number]
        bound = self.bound(number)
        if bound <= rank.least:
            # A target that can be met is to be met exactly.
            return bound + (rank.noise(self.scale.figures) if number > LIMITS_RANK else 0.0)
        return bound + EXACT_WITH_CHOICES / 5 * rank.size(self.scale.figures)

    def _is_settled_earlier(self, number: int) -> bool:
        """Return whether a rank can fall only if an earlier one does."""
        terms = list(self.ranks[number].terms)
        if len(terms) > 1:
            return False
        for earlier in range(number):
            rank = self.ranks[earlier]
            moving = [term for term in rank.terms if self._can_change(term.figure)]
            if len(moving) == 1 and len(rank.groups) == 1 and self.cost(earlier) < rank.ceiling:
                term = moving[0]
                is_missed = term.offset + term.slope * self.best.figures[
                    term.figure
                ] > term.floor + rank.noise(self.scale.figures)
                if is_missed and term.figure == terms[0].figure and term.slope * terms[0].slope > 0:
                    return True
        return False

    def _can_change(self, figure: int) -> bool:
        plant = self._plant
        is_about_amounts = FIRST_TOTAL <= figure < plant.places.limits or (
            figure == INCOME and not plant.has_timed_costs
        )
        return not (plant.has_fixed_lots and is_about_amounts)

    def _seconds_to_tidy(self, deadline: Deadline) -> float:
        seconds, share = SECONDS_TO_TIDY, SHARE_FOR_TIDYING
        if self._plant.goes_on:
            seconds, share = SECONDS_TO_CALM, SHARE_FOR_CALMING
        return min(seconds * len(self._plant.operations), share * max(0.0, deadline.remaining))

    def _scale_for(self, stage: Stage) -> Scale:
        """Return the sizes in a stage's plans, which need not make the large lots that the best plan has."""
        longest = longest_schedule(self._plant, largest_lots(self._plant, math.inf, stage.ranks))
        return self.scale if longest >= self.scale.makespan else scale_of(self._plant, longest)

    def _scale_around(self, plan: Timed) -> Scale:
        return scale_of(self._plant, max(plan.makespan, self._likely_makespan))
