"""A snapshot of a frontier search: the frontier, its ceiling, and the plans along it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np

from goalprog.frontiers.bound_sets import BoundSets, Segment
from goalprog.frontiers.dichotomic import Candidate, corners, dichotomic
from goalprog.frontiers.ends import candidate_in
from goalprog.frontiers.result import Corner, Frontier, Point, Tradeoff
from goalprog.frontiers.seeds import Seed, segments_in
from goalprog.frontiers.spans import Spans, spans_between
from goalprog.search.deadline import Deadline
from goalprog.search.domain import Domain
from goalprog.search.linear import OPTIMAL_GAP
from models.plan import broken_limit, check_amounts
from models.plant.magnitudes import Magnitudes
from models.shop_types import ShopType


@dataclass(frozen=True, eq=False)
class Snapshot:
    frontier: Frontier
    # No plan earns more than this line. With whole units it is the divisible curve.
    ceiling: tuple[Point, ...]
    segments: tuple[Segment, ...]
    # Whether any amount has a step.
    whole_units: bool
    # Proven: no plan is quicker, and none earns more.
    least_makespan: float
    most_income: float
    # Proven: from the first plan to the horizon, none earns more than this above the curve.
    lack: float
    spans: Spans
    # The frontier goes on beyond this makespan, but was not searched there.
    horizon: float

    @property
    def goes_on(self) -> bool:
        return math.isfinite(self.horizon)

    @property
    def quickest(self) -> Corner:
        return self.frontier.supported[0]

    @property
    def richest(self) -> Corner:
        return self.frontier.supported[-1]

    def rules_out(self, income: float, makespan: float) -> bool:
        """Whether it is proven that no plan earns this income within this makespan."""
        if makespan < self.least_makespan or income > self.most_income:
            return True
        if not self.quickest.makespan <= makespan <= self.horizon:
            return False
        best = self.best_within(makespan) or self.quickest
        return income > best.income + self.lack

    def best_within(self, makespan: float) -> Candidate | None:
        """The known plan with the most income within this makespan."""
        count = bisect_right(self.segments, makespan * (1 + 1e-9), key=lambda segment: segment.left.makespan)
        return self.segments[count - 1].within(makespan) if count else None

    def quickest_earning(self, income: float) -> Candidate | None:
        """The known plan with the shortest makespan that earns this income."""
        index = bisect_left(
            self.segments, income - 1e-9 * abs(income), key=lambda segment: segment.right.income
        )
        if index == len(self.segments):
            return None
        segment = self.segments[index]
        left, right = segment.left, segment.right
        return segment.within(
            float(np.interp(income, (left.income, right.income), (left.makespan, right.makespan)))
        )


@dataclass(frozen=True)
class Findings:
    """All that a snapshot is made from. It outlasts the search, so that later plans can still be added."""

    bands: list[BoundSets]
    ceiling_from: BoundSets
    # Needed where the last band has a horizon.
    spans: Spans | None
    domain: Domain
    sizes: Magnitudes

    def adopt(self, run: ShopType, seeds: Iterable[Seed], deadline: Deadline) -> bool:
        """Whether any of them lifts the curve."""
        has_grown = False
        for seed in takewhile(lambda _: not deadline.passed, seeds):
            for segment in segments_in(run, seed):
                for band in self.bands:
                    has_grown |= band.adopt(segment)
        return has_grown


def snapshot_of(run: ShopType, findings: Findings) -> Snapshot:
    bands, ceiling_from, spans = findings.bands, findings.ceiling_from, findings.spans

    def band_at(makespan: float) -> BoundSets:
        return next((band for band in bands if makespan < band.horizon * (1 - 1e-6)), bands[-1])

    bounds, segments = bands[-1], _segments(bands)
    pieces = _pieces(band_at, segments)
    supported = _supported(
        run, findings.domain, band_at, [candidate for piece in pieces for candidate in piece]
    )
    prices = [(b.income - a.income) / (b.makespan - a.makespan) for a, b in pairwise(supported)]
    weights = [0.0, *(1 / (1 + price) for price in prices), 1.0]
    lack = max(map(BoundSets.most_lacked, bands, [0.0, *(band.horizon for band in bands)]))
    frontier = Frontier(
        gap=max(bands[0].doubt_of_start, lack / bounds.yardstick),
        supported=tuple(
            Corner(candidate.income, candidate.makespan, weight_range, run.shop.names, candidate.amounts)
            for candidate, weight_range in zip(supported, pairwise(weights), strict=True)
        ),
        tradeoffs=tuple(Tradeoff(price, 1 / price) for price in prices),
        curve=tuple(
            tuple(Point(candidate.income, candidate.makespan) for candidate in piece) for piece in pieces
        ),
    )
    first, last = pieces[0][0].makespan, pieces[-1][-1].makespan
    ceiling = tuple(
        Point(cell.at(makespan), makespan)
        for cell in ceiling_from.ceiling()
        if cell.end - cell.start > 2 * bounds.instant(cell.start) and cell.end > first and cell.start <= last
        for makespan in (max(cell.start, first), min(cell.end, last))
    )
    is_cut = spans is not None and spans.longest > bounds.horizon
    return Snapshot(
        frontier,
        ceiling,
        tuple(segments),
        findings.domain.has_steps,
        bands[0].ends.least_makespan,
        math.inf if is_cut else bounds.ends.most_income,
        lack + bounds.noise,
        spans or spans_between(supported[0], supported[-1], findings.sizes.income),
        bounds.horizon if is_cut else math.inf,
    )


def _segments(bands: list[BoundSets]) -> list[Segment]:
    """The envelopes' efficient parts. A level run adds time and no income, so only its start counts."""
    segments: list[Segment] = []
    start = 0.0
    for band in bands:
        for cell in band.real_cells():
            assert cell.source
            left, right = cell.source.within(max(start, cell.start)), cell.source.within(cell.end)
            if cell.end > start and (not segments or right.income > segments[-1].right.income + band.noise):
                segments.append(Segment(left, right))
        start = band.horizon
    return segments


def _pieces(band_at: Callable[[float], BoundSets], segments: list[Segment]) -> list[list[Candidate]]:
    pieces: list[list[Candidate]] = []
    for segment in segments:
        left, last = segment.left, pieces[-1][-1] if pieces else None
        band = band_at(left.makespan)
        is_joined = (
            last is not None
            and left is not segment.right
            and left.makespan - last.makespan <= 4 * band.instant(last.makespan)
            and abs(left.income - last.income) <= 1e3 * band.noise
        )
        if not is_joined:
            pieces.append([left])
        if segment.right is not left:
            pieces[-1].append(segment.right)
    return [corners(piece, lambda candidate: band_at(candidate.makespan).noise) for piece in pieces]


def _supported(
    run: ShopType, domain: Domain, band_at: Callable[[float], BoundSets], candidates: list[Candidate]
) -> list[Candidate]:
    """The curve's corners that some weighted sum picks, each rescheduled from its amounts and checked."""
    shop = run.shop

    def rebuilt(candidate: Candidate) -> Candidate:
        amounts = np.clip(candidate.amounts, shop.minimums, shop.maximums)
        tidy = domain.without_crumbs(amounts)
        is_allowed = tidy is amounts or not broken_limit(shop, tidy)
        return candidate_in(run, tidy if is_allowed else amounts, candidate.configuration)

    plans = [*map(rebuilt, candidates)]
    incomes = np.array([plan.income for plan in plans])
    makespans = np.array([plan.makespan for plan in plans])
    quickest = makespans <= makespans.min() + band_at(makespans.min()).instant(makespans.min())
    first = plans[int(np.where(quickest, incomes, -np.inf).argmax())]
    richest = incomes >= incomes.max() - band_at(makespans[incomes.argmax()]).noise
    last = plans[int(np.where(richest, makespans, np.inf).argmin())]

    def tolerance(candidate: Candidate) -> float:
        band = band_at(candidate.makespan)
        # Whole amounts chip every corner into facets too small to matter.
        return OPTIMAL_GAP / 2 * band.yardstick if domain.has_steps else band.noise

    chords = dichotomic(
        [first, last], lambda price: plans[int((incomes - price * makespans).argmax())], tolerance
    )
    supported = corners(
        [first, *(chord.right for chord in chords if chord.price > 0)],
        lambda candidate: band_at(candidate.makespan).noise,
    )
    for candidate in supported:
        check_amounts(run, candidate.amounts)
    return supported
