"""The search for a detailed plant's frontier, in ever longer rounds.

Each round works on the two ends, and anneals at a few makespans between them. A small plant's curve is then
proven cell by cell: a proof either finds a plan above the cell, or shows that there is none.
"""

import math
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from goalprog.engine.frontiers.detailed_findings import DetailedFindings
from goalprog.engine.frontiers.dichotomic import dichotomic
from goalprog.engine.frontiers.envelope import Cell
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.spans import find_spans
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.detailed.bounding import relaxation_of
from goalprog.engine.search.detailed.heuristics import Heuristics
from goalprog.engine.search.detailed.polishing import Polisher, is_worth_polishing
from goalprog.engine.search.detailed.proofs import Proof, is_tiny, proof_for
from goalprog.engine.search.detailed.quote_fitting import quotes_to_fit
from goalprog.engine.search.detailed.spells import THREADS, run_together
from goalprog.engine.search.detailed.staged import StagedSearch
from models.detailed.extent import Scale, largest_lots, longest_schedule, scale_of
from models.detailed.figures import INCOME, LATENESS_RANK, MAKESPAN
from models.detailed.handovers import handovers_in
from models.detailed.ranks import FIRST_RANKS, QUICKEST, RICHEST, Rank, Stage, Term, within
from models.detailed_plans import as_candidate, as_timed, pieces_between, without_crumbs
from models.kernels.detailed.cooling import MOST_STRETCHES, Aim, Cooling
from models.kernels.detailed.timed import Timed, timed
from models.plan import Candidate
from models.shop_types import ShopType
from models.tolerances import END_TOLERANCE, EXACT_WITH_CHOICES

FIRST_ROUND = 0.15
ROUND_GROWTH = 2.5
# The shares of what is left of a round that go to the richest end, to the quickest, and to annealing beside
# a proof. Without a proof the annealing gets all the rest.
SHARE_OF_RICHEST = 0.25
SHARE_OF_QUICKEST = 0.2
SHARE_BESIDE_A_PROOF = 0.2
# So many pairs of annealings run in one round, each over this share of the frontier to both sides.
PAIRS_PER_ROUND = 4
SHARE_AROUND = 0.15
# The plans that one annealing hands over have about this many operations in all.
OPERATIONS_HANDED_OVER = 4000
# The ceiling has a line for each of this many prices of time.
PRICES_IN_CEILING = 8
# One arrangement's curve is followed for this many chords, unless it is part of a proof.
MOST_CHORDS = 6
# A chord that passes a closure is halved up to this many times.
MOST_HALVINGS = 4
# A horizon leaves at least this factor beyond the quickest plan.
LEAST_HEADROOM = 1.5
GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


def _net_of(price: float, start: float = 0.0) -> Rank:
    """Return the rank for the income less a price for the makespan, which counts as at least `start`."""
    if price == 0:
        return RICHEST
    return Rank.of(Term(INCOME, -1.0), Term(MAKESPAN, price, 0.0, price * start))


class DetailedFrontier:
    """Has a first frontier in `findings` as soon as it is built."""

    def __init__(self, shop_type: ShopType, deadline: Deadline, horizon: float) -> None:
        assert shop_type.detailed is not None
        self._plant = plant = shop_type.detailed
        self._deadline = deadline
        self._random = shop_type.random
        self._relaxation = relaxation_of(plant)
        self._heuristics = Heuristics(plant, shop_type.random)
        self._quickest = StagedSearch(
            plant, (QUICKEST, RICHEST), 0.0, shop_type.random, deadline, self._relaxation
        )
        self._quickest.first_plan()

        whole_length = longest_schedule(plant, largest_lots(plant, math.inf))
        horizon = max(horizon, LEAST_HEADROOM * self._quickest.best.makespan)
        self._limit = (within(horizon),) if horizon < whole_length else ()
        likely = self._relaxation.richest_makespan(horizon, self._quickest.best.makespan)
        self._richest = StagedSearch(
            plant, (*self._limit, RICHEST, QUICKEST), likely, shop_type.random, deadline, self._relaxation
        )
        self._richest.offer([self._quickest.best])
        self._richest.first_plan()

        end = min(horizon, whole_length)
        if math.isinf(end):
            # Only lots that earn nothing are endless, and no efficient plan has more of them than it needs.
            end = longest_schedule(plant, scale_of(plant, max(likely, self._richest.best.makespan)).amounts)
        first = as_candidate(plant, self._quickest.best)
        self.findings = DetailedFindings(first, end * (1 + END_TOLERANCE) or 1.0, self._richest.scale.figures)
        if self._limit:
            spans = find_spans(shop_type, deadline)
            self.findings.spans = spans if spans.longest > horizon else None
        self._quickest.on_plan = self._richest.on_plan = self._add
        self._add(self._richest.best)
        self._take_bounds()

        self._spreads = (number * GOLDEN_RATIO % 1 for number in count(1))
        self._lateness_of_ceiling = math.inf
        self._proving: tuple[Cell[Segment | None], Proof] | None = None
        # The cells for which a proof has ended, or for which there is none.
        self._tried: set[tuple[float, float, float]] = set()
        self._traced: set[tuple[float, ...]] = set()

    def steps(self) -> Iterator[None]:
        """Search until the deadline, or until all is proven."""
        seconds = FIRST_ROUND
        while not self._deadline.passed:
            is_last = self._deadline.remaining < (1 + ROUND_GROWTH) * seconds
            yield from self._round(self._deadline if is_last else self._deadline.portion(seconds))
            if self._quickest.is_finished and self._richest.is_finished and not self._open_cells():
                return
            seconds *= ROUND_GROWTH
            yield

    def _round(self, deadline: Deadline) -> Iterator[None]:
        findings = self.findings
        for search, share, place in (
            (self._richest, SHARE_OF_RICHEST, -1),
            (self._quickest, SHARE_OF_QUICKEST, 0),
        ):
            segment = findings.segments[place]
            search.offer([self._timed(segment.left), self._timed(segment.right)])
            search.know_least_lateness(findings.least_lateness)
            if len(findings.segments) == 1 or self._richest.is_open(LATENESS_RANK):
                # There is little between the ends, or it will soon be out of date.
                share = 0.5 if place else 0.9
            yield from search.one_pass(deadline.portion(share * deadline.remaining))
            self._trace(search.best, MOST_CHORDS)
            self._take_bounds()

        if not is_tiny(self._plant):
            yield from self._lower_ceiling()
        can_prove = self._next_proof() is not None
        if self._open_cells():
            yield from self._anneal(
                deadline.portion((SHARE_BESIDE_A_PROOF if can_prove else 1) * deadline.remaining)
            )
        while not deadline.passed and self._prove(deadline):
            yield
        if self._open_cells():
            yield from self._lower_ceiling()

    def _timed(self, candidate: Candidate) -> Timed:
        plan = as_timed(self._plant, candidate)
        assert plan is not None
        return plan

    def _scale_at(self, makespan: float) -> Scale:
        return scale_of(self._plant, min(makespan, self._richest.scale.makespan))

    def _held(self, *more: float) -> tuple[float, ...]:
        return (0.0, self.findings.lateness, *more)

    def _add(self, plan: Timed) -> None:
        if plan.keeps_limits:
            self.findings.add(Segment.at(as_candidate(self._plant, without_crumbs(self._plant, plan))))

    def _take_bounds(self) -> None:
        findings = self.findings
        for search in (self._quickest, self._richest):
            findings.least_lateness = max(findings.least_lateness, search.bound(LATENESS_RANK))
        findings.least_makespan = max(findings.least_makespan, self._quickest.bound(len(FIRST_RANKS)))
        findings.cap_income(-self._richest.bound(len(FIRST_RANKS) + len(self._limit)))

    def _trace(self, plan: Timed, most_chords: int | None) -> None:
        """Add the whole curve of a plan's divisible amounts."""
        amounts, sequence, options = plan.arrangement
        # Arrangements that differ only in how the machines' queues are interleaved have one curve.
        queues = sorted(sequence.tolist(), key=lambda number: self._plant.options[options[number]].machine)
        fixed = [
            amount >= self._plant.transfer_of(number) if lot.is_divisible else amount
            for number, (lot, amount) in enumerate(zip(self._plant.lots, amounts.tolist(), strict=True))
        ]
        key = (*queues, *options[queues].tolist(), *fixed, self.findings.lateness)
        if self._plant.is_open:
            key += tuple(sequence.tolist())
        if self._plant.shop.timetable:
            # The linear program reaches only as far as the plan's own open periods.
            handovers = handovers_in(self._plant, plan.arrangement, plan.ends)
            key += tuple(time for number in queues for time in handovers[number])
        if key in self._traced or not is_worth_polishing(self._plant, plan, self._deadline):
            return
        polisher = Polisher(self._plant, plan, self._scale_at(plan.makespan))
        ranks = (*FIRST_RANKS, within(self.findings.end / (1 + END_TOLERANCE)))

        def best(*aims: Rank) -> Candidate | None:
            found = polisher.best((*ranks, *aims), self._held(0.0))
            return as_candidate(self._plant, found) if found and found.keeps_limits else None

        quickest, richest = best(QUICKEST, RICHEST), best(RICHEST, QUICKEST)
        if quickest is None or richest is None:
            return
        for end in (quickest, richest):
            self._add(self._timed(end))
        chords = dichotomic(
            [quickest, richest], lambda price: best(_net_of(price)) or quickest, lambda _: self.findings.noise
        )
        reached = quickest
        for chord in islice(chords, most_chords):
            self._add_between(chord.left, chord.right)
            reached = chord.right
        self._add_between(reached, richest)
        if reached is richest or richest.makespan <= reached.makespan:
            self._traced.add(key)

    def _add_between(self, left: Candidate, right: Candidate) -> None:
        """Add the mixes of two plans that one linear program gave."""
        plant = self._plant
        if plant.shop.timetable is None:
            self.findings.add(Segment(left, right))
            return
        for one, other in pieces_between(plant, self._timed(left), self._timed(right), MOST_HALVINGS):
            if one.keeps_limits and other.keeps_limits:
                self.findings.add(Segment(as_candidate(plant, one), as_candidate(plant, other)))

    def _lower_ceiling(self) -> Iterator[None]:
        """Bound the income less the makespan at several prices, by the relaxation."""
        findings = self.findings
        quickest, richest = findings.segments[0].left, findings.segments[-1].right
        if self._lateness_of_ceiling <= 2 * findings.lateness or richest.makespan <= findings.least_makespan:
            return
        self._lateness_of_ceiling = findings.lateness
        slope = (findings.most_income - quickest.income) / (richest.makespan - findings.least_makespan)
        for price in (slope * np.geomspace(4, 1 / 4, PRICES_IN_CEILING)).tolist() if slope > 0 else ():
            ranks = (*FIRST_RANKS, *self._limit, _net_of(price))
            stage = Stage(ranks, self._held(*[0.0] * len(self._limit), -richest.net(price)))
            net = -self._relaxation.bound(stage, self._richest.scale)
            findings.cap(0.0, (findings.most_income - net) / price, net, price)
            if self._deadline.passed:
                return
            yield

    def _open_cells(self) -> list[Cell[Segment | None]]:
        """Return the cells that may lack any income, with the one that may lack most at the front."""
        enough = EXACT_WITH_CHOICES * self.findings.yardstick
        lacks = sorted(self.findings.lacks(), key=lambda lack: -lack.income)
        return [lack.cell for lack in lacks if lack.income > enough]

    def _anneal(self, deadline: Deadline) -> Iterator[None]:
        for pairs_left in range(PAIRS_PER_ROUND, 0, -1):
            if deadline.passed:
                return
            seconds = deadline.remaining / pairs_left
            if pairs_left % 2 == 0 and quotes_to_fit(self._plant):
                yield from self._fit_quotes(deadline.portion(seconds))
                continue
            runs = [self._cooling(seconds) for _ in range(THREADS)]
            yield from run_together(runs, deadline.portion(seconds))
            for run in runs:
                best, *others = (timed(self._plant, arrangement) for arrangement in run.found())
                for plan in (best, *others):
                    self._add(plan)
                self._trace(best, MOST_CHORDS)
            yield

    def _next_start(self) -> tuple[float, Timed]:
        """Return the next of a well spread series of makespans, and the richest known plan within it."""
        segments = self.findings.segments
        first, last = segments[0].left.makespan, segments[-1].right.makespan
        longest = first + next(self._spreads) * (last - first)
        source = self.findings.curve.cell_at(longest).source or segments[0]
        return longest, self._timed(source.within(longest))

    def _fit_quotes(self, deadline: Deadline) -> Iterator[None]:
        """Search for the most income within one makespan as a question would, which fits quotes in."""
        longest, start = self._next_start()
        search = StagedSearch(
            self._plant, (within(longest), RICHEST), longest, self._random, self._deadline, self._relaxation
        )
        search.offer([start])
        # The ends work on the lateness, and no bound is taken from this search.
        search.know_least_lateness(self.findings.lateness)
        search.on_plan = self._add
        yield from search.one_pass(deadline)

    def _cooling(self, seconds: float) -> Cooling:
        """Return a run for the most income within one makespan."""
        findings = self.findings
        longest, start = self._next_start()
        ranks = (*FIRST_RANKS, within(longest), RICHEST, QUICKEST)
        aim = Aim(ranks, len(ranks) - 2, -math.inf, self._scale_at(longest))
        cooling = self._heuristics.cooling(start, aim, seconds)

        segments = findings.segments
        around = SHARE_AROUND * (segments[-1].right.makespan - segments[0].left.makespan)
        if around > 0:
            stretches = int(
                np.clip(OPERATIONS_HANDED_OVER // max(1, len(self._plant.operations)), 2, MOST_STRETCHES)
            )
            middles = longest + around * np.linspace(-1, 1, 2 * stretches + 1)[1::2]
            known = [findings.curve.at(makespan) + findings.noise for makespan in middles.tolist()]
            cooling.keep_efficient_plans(longest - around, longest + around, known)
        return cooling

    def _next_proof(self) -> tuple[Cell[Segment | None], Proof] | None:
        """Return the proof that is under way, or begin one for the cell that may lack most."""
        for cell in self._open_cells() if self._proving is None else ():
            if (cell.start, cell.end, cell.height) in self._tried:
                continue
            self._tried.add((cell.start, cell.end, cell.height))
            # The plan at which the curve jumps up is to stay out.
            ranks = (
                *FIRST_RANKS,
                within(cell.end * (1 - END_TOLERANCE / 2)),
                _net_of(cell.slope, cell.start),
            )
            stage = Stage(ranks, self._held(0.0, cell.slope * cell.start - cell.height))
            proof = proof_for(self._plant, stage, self._scale_at(cell.end))
            if proof is not None:
                self._proving = cell, proof
            break
        return self._proving

    def _prove(self, deadline: Deadline) -> bool:
        """Work on one cell's proof for a moment. Returns whether there was any."""
        proving = self._next_proof()
        if proving is None:
            return False
        cell, proof = proving
        for plan in proof.advance(deadline.portion(FIRST_ROUND / 3)):
            self._add(plan)
            self._trace(plan, None)
        self.findings.cap(cell.start, cell.end, cell.slope * cell.start - proof.bound, cell.slope)
        if proof.is_done:
            self._proving = None
        return True
