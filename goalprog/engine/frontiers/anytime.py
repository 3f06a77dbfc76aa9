"""A frontier search that can be paused, looked at and resumed."""

import math
from collections import deque
from collections.abc import Iterator

from goalprog.engine.frontiers.bands import Band, bands_of
from goalprog.engine.frontiers.detailed import DetailedFrontier
from goalprog.engine.frontiers.detailed_findings import DetailedFindings
from goalprog.engine.frontiers.divisible import DivisibleFrontier
from goalprog.engine.frontiers.sketch import sketch_of
from goalprog.engine.frontiers.snapshot import Findings, Snapshot
from goalprog.engine.frontiers.spans import find_spans
from goalprog.engine.frontiers.whole import WholeFrontier, whole_frontier
from goalprog.engine.search.deadline import Deadline, OutOfTime
from goalprog.engine.search.strategies import KernelStrategy, strategy_for
from goalprog.engine.search.watching import Figures, report_progress
from models.errors import NoPlanError
from models.shop_types import ShopType

BandSearch = DivisibleFrontier | WholeFrontier

# A shop with more operations takes a second or more to set up its linear programs. It has its sketch to show
# meanwhile, and the set-up is not begun for a shorter spell of work than this.
MOST_OPERATIONS_SET_UP_AT_ONCE = 600
SECONDS_WORTH_SETTING_UP = 0.4
# A band is of use only if its first plan comes within this share of its end.
USEFUL_SHARE_OF_BAND = 0.9
# A horizon that holds no plan is moved out by this factor, but not beyond the longest.
HORIZON_GROWTH = 10
LONGEST_HORIZON = 1e18


class FrontierSearch:
    """Has a first frontier as soon as it is built. Only the time spent working counts against the limit.

    With a `horizon`, a frontier that is far longer, or has no end, is searched only up to that makespan.
    """

    findings: Findings | DetailedFindings

    def __init__(
        self, shop_type: ShopType, time_limit: float, horizon: float = math.inf, will_adopt: bool = False
    ) -> None:
        """`will_adopt` says that good plans are about to be added, so that a sketch is enough for a start."""
        self._shop_type = shop_type
        self._horizon = horizon
        self._deadline = Deadline(time_limit)
        self._steps: Iterator[None] | None = None
        self.finished = False
        if shop_type.detailed:
            search = DetailedFrontier(shop_type, self._deadline, horizon)
            self.findings = search.findings
            self._steps = search.steps()
        else:
            self._begin(will_adopt)
        self.seconds_left = self._deadline.remaining
        self.advance(0)

    def _begin(self, will_adopt: bool) -> None:
        shop_type = self._shop_type
        sketch = self._sketch() if isinstance(strategy_for(shop_type), KernelStrategy) else None
        if sketch is not None:
            self.findings = sketch
        is_quick_to_set_up = shop_type.workload.operation_count <= MOST_OPERATIONS_SET_UP_AT_ONCE
        if sketch is None or (is_quick_to_set_up and not will_adopt):
            try:
                self._steps = self._set_up(sketch)
            except OutOfTime:
                sketch = sketch or self._sketch()
                if sketch is None:
                    raise
                self.findings = sketch
                self.finished = True

    def advance(self, seconds: float) -> None:
        """Work for about this long, and for at least one step."""
        if self.finished or (self._steps is None and seconds < SECONDS_WORTH_SETTING_UP):
            return
        self._deadline.reset(self.seconds_left)
        pause = Deadline(seconds)
        try:
            if self._steps is None:
                assert isinstance(self.findings, Findings)
                self._steps = self._set_up(self.findings)
            for _ in self._steps:
                report_progress(self._figures)
                if pause.passed:
                    break
            else:
                self.finished = True
        except OutOfTime:
            self.finished = True
        self.seconds_left = self._deadline.remaining

    def snapshot(self) -> Snapshot:
        """Return the frontier as it is now."""
        return self.findings.snapshot(self._shop_type)

    def _sketch(self) -> Findings | None:
        return sketch_of(self._shop_type) if math.isinf(self._horizon) else None

    def _set_up(self, sketch: Findings | None) -> Iterator[None]:
        """Build a search for each band, whose findings take the sketch's place. Returns their steps."""
        searches = _band_searches(self._shop_type, self._deadline, self._horizon)
        top = searches[-1]
        is_cut_short = math.isfinite(top.bounds.horizon)
        spans = find_spans(self._shop_type, self._deadline) if is_cut_short else None
        if sketch is not None:
            # A shop with a sketch has only one band.
            top.bounds.adopt_ceiling(sketch.bands[0])
            for cell in sketch.bands[0].real_cells():
                assert cell.source is not None
                top.bounds.adopt(cell.source)
        bands = [search.bounds for search in searches]
        self.findings = Findings(bands, top.divisible_bounds, spans, top.program.domain, top.program.sizes)
        return _by_turns([search.steps() for search in searches])

    def _figures(self) -> Figures:
        if isinstance(self.findings, DetailedFindings):
            snapshot = self.snapshot()
            richest = snapshot.richest
            return Figures(richest.income, richest.makespan, snapshot.frontier.gap, self.findings.lateness)
        bounds = self.findings.bands[-1]
        return Figures(bounds.ends.richest.income, bounds.ends.richest.makespan, bounds.gap)


def _band_searches(shop_type: ShopType, deadline: Deadline, horizon: float) -> list[BandSearch]:
    """Return a search for each band that has plans, by rising makespan."""
    *lower, top = map(_search_in, bands_of(shop_type, deadline, horizon))
    if top is None:
        return _band_searches(shop_type, deadline, HORIZON_GROWTH * horizon)
    return [*filter(None, lower), top]


def _search_in(band: Band) -> BandSearch | None:
    search: BandSearch
    try:
        if band.program.domain.has_steps:
            search = whole_frontier(band.program, band.end)
        else:
            search = DivisibleFrontier(band.program, band.end)
    except NoPlanError:
        # In whole units the first plan may be far longer than the divisible one.
        if band.end > LONGEST_HORIZON:
            raise
        return None
    if search.bounds.ends.quickest.makespan >= USEFUL_SHARE_OF_BAND * band.end:
        return None
    return search


def _by_turns(searches: list[Iterator[None]]) -> Iterator[None]:
    """The last is the one that the gap is measured on, so it takes every other step.

    The rest share the others.
    """
    *lower, top = searches
    waiting = deque(lower)
    for _ in top:
        yield
        if waiting:
            search = waiting.popleft()
            try:
                next(search)
            except StopIteration:
                continue
            waiting.append(search)
    for search in waiting:
        yield from search


def find_frontier(
    shop_type: ShopType, time_limit: float, patience: float = math.inf, horizon: float = math.inf
) -> Snapshot:
    """Search for `patience` seconds, or up to the time limit, and return the frontier."""
    search = FrontierSearch(shop_type, time_limit, horizon)
    search.advance(patience)
    return search.snapshot()
