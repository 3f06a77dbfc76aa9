"""A snapshot of a frontier search: the frontier, its ceiling, and the plans along it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from goalprog.engine.frontiers.bound_sets import BoundSets
from goalprog.engine.frontiers.dichotomic import corners, dichotomic
from goalprog.engine.frontiers.result import Corner, Frontier, Point, Tradeoff
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.spans import Spans, spans_between
from goalprog.engine.frontiers.warm_starts import segments_in
from goalprog.engine.search.deadline import Deadline
from models.checks import broken_limit, check_amounts
from models.plan import Candidate, candidate_of
from models.plant.domain import Domain
from models.plant.magnitudes import Magnitudes
from models.plant.shop import Vector
from models.shop_types import ShopType
from models.tolerances import END_TOLERANCE, NOISES_IN_A_REAL_GAIN, OPTIMAL_GAP, ROUNDING_ERROR


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A frontier at one moment of its search, with what is needed to read plans off it."""

    frontier: Frontier
    # No plan earns more than this line. With whole units it is that of the plant in divisible units.
    ceiling: tuple[Point, ...]
    # The efficient parts of the curve, by rising makespan.
    segments: tuple[Segment, ...]
    # Whether any amount has a step, in a plant with one lot of each product.
    whole_units: bool
    # Proven: no plan is quicker, and none earns more.
    least_makespan: float
    most_income: float
    # Proven: from the first plan to the horizon, none earns more than this above the curve.
    lack: float
    spans: Spans
    # The frontier goes on beyond this makespan, but was not searched there.
    horizon: float
    # Proven: no plan keeps the promises with less lateness.
    least_lateness: float = 0.0

    @property
    def lateness(self) -> float:
        """The total lateness of the promises, which is the same in all its plans."""
        return self.segments[0].left.lateness

    @property
    def goes_on(self) -> bool:
        """Whether the frontier goes on beyond what was searched."""
        return math.isfinite(self.horizon)

    @property
    def quickest(self) -> Corner:
        """The frontier's first point."""
        return self.frontier.supported[0]

    @property
    def richest(self) -> Corner:
        """The frontier's last point."""
        return self.frontier.supported[-1]

    @cached_property
    def segment_ends(self) -> list[Candidate]:
        """The left and then the right end of each segment."""
        return [end for segment in self.segments for end in (segment.left, segment.right)]

    @cached_property
    def end_figures(self) -> Vector:
        """A row with the incomes of `segment_ends`, and one with their makespans."""
        return np.array([(end.income, end.makespan) for end in self.segment_ends]).T

    def rules_out(self, income: float, makespan: float) -> bool:
        """Return whether it is proven that no plan earns this income within this makespan."""
        if makespan < self.least_makespan or income > self.most_income:
            return True
        if not self.quickest.makespan <= makespan <= self.horizon:
            return False
        best = self.best_within(makespan) or self.quickest
        return income > best.income + self.lack

    def best_within(self, makespan: float) -> Candidate | None:
        """Return the known plan with the most income within this makespan."""
        longest = makespan * (1 + ROUNDING_ERROR)
        begun = bisect_right(self.segments, longest, key=lambda segment: segment.left.makespan)
        if begun == 0:
            return None
        return self.segments[begun - 1].within(makespan)

    def quickest_earning(self, income: float) -> Candidate | None:
        """Return the known plan with the shortest makespan that earns this income."""
        least = income - ROUNDING_ERROR * abs(income)
        first_enough = bisect_left(self.segments, least, key=lambda segment: segment.right.income)
        if first_enough == len(self.segments):
            return None
        segment = self.segments[first_enough]
        incomes = (segment.left.income, segment.right.income)
        makespans = (segment.left.makespan, segment.right.makespan)
        return segment.within(float(np.interp(income, incomes, makespans)))


@dataclass(frozen=True)
class Findings:
    """All that a snapshot is made from. It outlasts the search, so that later plans can still be added."""

    # By rising makespan.
    bands: list[BoundSets]
    # The bounds whose ceiling is shown.
    ceiling_from: BoundSets
    # Needed where the last band has a horizon.
    spans: Spans | None
    domain: Domain
    sizes: Magnitudes

    def adopt(self, shop_type: ShopType, warm_starts: Iterable[Segment], deadline: Deadline) -> bool:
        """Add plans from elsewhere until the deadline, and return whether any of them lifts the curve."""
        has_grown = False
        for warm_start in warm_starts:
            if deadline.passed:
                break
            for segment in segments_in(shop_type, warm_start):
                for band in self.bands:
                    has_grown |= band.adopt(segment)
        return has_grown

    def snapshot(self, shop_type: ShopType) -> Snapshot:
        """Return the frontier that the findings show."""
        return snapshot_of(shop_type, self)

    def band_at(self, makespan: float) -> BoundSets:
        """Return the band that resolves this makespan best."""
        for band in self.bands:
            if makespan < band.horizon * (1 - END_TOLERANCE):
                return band
        return self.bands[-1]

    def noise_at(self, plan: Candidate) -> float:
        """Return the difference below which two incomes count as one, near this plan."""
        return self.band_at(plan.makespan).noise


def snapshot_of(shop_type: ShopType, findings: Findings) -> Snapshot:
    """Return the frontier that the findings show."""
    bands = findings.bands
    top = bands[-1]
    segments = _efficient_segments(bands)
    pieces = _connected_pieces(findings, segments)
    supported = _supported_plans(shop_type, findings, [plan for piece in pieces for plan in piece])

    band_starts = [0.0, *(band.horizon for band in bands[:-1])]
    lack = max(band.most_lacked(after=start) for band, start in zip(bands, band_starts, strict=True))
    gap = max(bands[0].gap_of_start, lack / top.yardstick)
    goes_on = findings.spans is not None and findings.spans.longest > top.horizon
    return Snapshot(
        frontier=frontier_through(shop_type, gap, supported, pieces),
        ceiling=_ceiling(findings, pieces[0][0].makespan, pieces[-1][-1].makespan),
        segments=tuple(segments),
        whole_units=findings.domain.has_steps,
        least_makespan=bands[0].ends.least_makespan,
        most_income=math.inf if goes_on else top.ends.most_income,
        lack=lack + top.noise,
        spans=findings.spans or spans_between(supported[0], supported[-1], findings.sizes.income),
        horizon=top.horizon if goes_on else math.inf,
    )


def frontier_through(
    shop_type: ShopType, gap: float, supported: list[Candidate], pieces: list[list[Candidate]]
) -> Frontier:
    """Return the frontier with these weighted-sum points, and these corners in each piece of its curve."""
    prices = [
        (right.income - left.income) / (right.makespan - left.makespan) for left, right in pairwise(supported)
    ]
    # The weight of the income at which a weighted sum moves from one point to the next.
    weights = [0.0, *(1 / (1 + price) for price in prices), 1.0]
    return Frontier(
        gap=gap,
        supported=tuple(
            Corner(plan.income, plan.makespan, weight_range, shop_type.shop.names, plan.amounts)
            for plan, weight_range in zip(supported, pairwise(weights), strict=True)
        ),
        tradeoffs=tuple(Tradeoff(price, 1 / price) for price in prices),
        curve=tuple(tuple(Point(plan.income, plan.makespan) for plan in piece) for piece in pieces),
    )


def _ceiling(findings: Findings, first: float, last: float) -> tuple[Point, ...]:
    points = []
    for cell in findings.ceiling_from.ceiling():
        if cell.end > first and cell.start <= last and not findings.bands[-1].is_sliver(cell.start, cell.end):
            for makespan in (max(cell.start, first), min(cell.end, last)):
                points.append(Point(cell.at(makespan), makespan))
    return tuple(points)


def _efficient_segments(bands: list[BoundSets]) -> list[Segment]:
    """Return the curve's efficient parts. A level run adds time and no income, so only its start counts."""
    segments: list[Segment] = []
    band_start = 0.0
    for band in bands:
        for cell in band.real_cells():
            assert cell.source is not None
            right = cell.source.within(cell.end)
            earns_more = not segments or right.income > segments[-1].right.income + band.noise
            if cell.end > band_start and earns_more:
                segments.append(Segment(cell.source.within(max(band_start, cell.start)), right))
        band_start = band.horizon
    return segments


def _connected_pieces(findings: Findings, segments: list[Segment]) -> list[list[Candidate]]:
    """Return the corners of each run of segments that follow one another without a jump."""
    pieces: list[list[Candidate]] = []
    for segment in segments:
        if not pieces or not _continues(findings, pieces[-1][-1], segment):
            pieces.append([segment.left])
        if not segment.is_point:
            pieces[-1].append(segment.right)
    return [corners(piece, findings.noise_at) for piece in pieces]


def _continues(findings: Findings, last: Candidate, segment: Segment) -> bool:
    band = findings.band_at(segment.left.makespan)
    # Up to two slivers may have been left out between them.
    has_same_makespan = segment.left.makespan - last.makespan <= 4 * band.instant(last.makespan)
    has_same_income = abs(segment.left.income - last.income) <= NOISES_IN_A_REAL_GAIN * band.noise
    return has_same_makespan and has_same_income and not segment.is_point


def _supported_plans(
    shop_type: ShopType, findings: Findings, curve_corners: list[Candidate]
) -> list[Candidate]:
    """Return the corners that some weighted sum picks, each scheduled again from its amounts and checked."""
    plans = [_scheduled_again(shop_type, findings.domain, corner) for corner in curve_corners]
    incomes = np.array([plan.income for plan in plans])
    makespans = np.array([plan.makespan for plan in plans])
    shortest = makespans.min()
    is_quickest = makespans <= shortest + findings.band_at(shortest).instant(shortest)
    first = plans[int(np.where(is_quickest, incomes, -np.inf).argmax())]
    is_richest = incomes >= incomes.max() - findings.noise_at(plans[incomes.argmax()])
    last = plans[int(np.where(is_richest, makespans, np.inf).argmin())]

    def best_at(price: float) -> Candidate:
        return plans[int((incomes - price * makespans).argmax())]

    def tolerance(plan: Candidate) -> float:
        if findings.domain.has_steps:
            # Whole amounts chip every corner into facets too small to matter.
            return OPTIMAL_GAP / 2 * findings.band_at(plan.makespan).yardstick
        return findings.noise_at(plan)

    rising = [chord.right for chord in dichotomic([first, last], best_at, tolerance) if chord.price > 0]
    supported = corners([first, *rising], findings.noise_at)
    for plan in supported:
        check_amounts(shop_type, plan.amounts)
    return supported


def _scheduled_again(shop_type: ShopType, domain: Domain, plan: Candidate) -> Candidate:
    shop = shop_type.shop
    amounts = np.clip(plan.amounts, shop.minimums, shop.maximums)
    without_crumbs = domain.without_crumbs(amounts)
    if without_crumbs is not amounts and not broken_limit(shop, without_crumbs):
        amounts = without_crumbs
    return candidate_of(shop_type, amounts, plan.configuration)
