"""A frontier search that can be paused, looked at and resumed."""

import math
from collections import deque
from collections.abc import Iterator

from goalprog.frontiers.bands import Band, bands_of
from goalprog.frontiers.divisible import DivisibleFrontier
from goalprog.frontiers.snapshot import Findings, Snapshot, snapshot_of
from goalprog.frontiers.spans import find_spans
from goalprog.frontiers.whole import WholeFrontier
from goalprog.search.deadline import Deadline, OutOfTime
from goalprog.search.watching import tell
from models.errors import NoPlanError
from models.shop_types import ShopType

Method = DivisibleFrontier | WholeFrontier


class FrontierSearch:
    """Has a first frontier once it is built. Only the time spent working counts against the limit.

    With a `horizon`, a frontier that is far longer, or has no end, is searched only up to that makespan.
    """

    def __init__(self, shop_type: ShopType, time_limit: float, horizon: float = math.inf) -> None:
        self._deadline = Deadline(time_limit)
        self._methods = _methods(shop_type, self._deadline, horizon)
        is_cut = math.isfinite(self._methods[-1].bounds.horizon)
        self._spans = find_spans(shop_type, self._deadline) if is_cut else None
        self._steps = _in_turns([method.steps() for method in self._methods])
        self.finished = False
        self.seconds_left = self._deadline.remaining
        self.advance(0)

    def advance(self, seconds: float) -> None:
        """Work for about this long, and for at least one step."""
        self._deadline.reset(self.seconds_left)
        pause = Deadline(seconds)
        try:
            for _ in self._steps:
                tell(self._figures)
                if pause.passed:
                    break
            else:
                self.finished = True
        except OutOfTime:
            self.finished = True
        self.seconds_left = self._deadline.remaining

    def _figures(self) -> tuple[float, float, float]:
        bounds = self._methods[-1].bounds
        return bounds.ends.richest.income, bounds.ends.richest.makespan, bounds.gap

    @property
    def findings(self) -> Findings:
        top = self._methods[-1]
        divisible = top.divisible if isinstance(top, WholeFrontier) else top
        bands = [method.bounds for method in self._methods]
        return Findings(bands, divisible.bounds, self._spans, top.program.domain, top.program.sizes)

    def snapshot(self) -> Snapshot:
        return snapshot_of(self._methods[-1].program.shop_type, self.findings)


def _methods(shop_type: ShopType, deadline: Deadline, horizon: float) -> list[Method]:
    def method(band: Band) -> Method | None:
        try:
            found = (WholeFrontier if shop_type.steps.any() else DivisibleFrontier)(band.program, band.end)
        except NoPlanError:
            # In whole units the first plan may be far longer than the divisible one.
            if math.isinf(band.end) or band.end > 1e18:
                raise
            return None
        return found if found.bounds.ends.quickest.makespan < 0.9 * band.end else None

    *lower, top = map(method, bands_of(shop_type, deadline, horizon))
    return [*filter(None, lower), top] if top else _methods(shop_type, deadline, 10 * horizon)


def _in_turns(searches: list[Iterator[None]]) -> Iterator[None]:
    """The last is the one that the gap is measured on, so it takes every other step."""
    *lower, top = searches
    waiting = deque(lower)
    for _ in top:
        yield
        if waiting:
            for _ in (search := waiting.popleft()):
                waiting.append(search)
                break
    for search in waiting:
        yield from search


def find_frontier(
    shop_type: ShopType,
    time_limit: float,
    patience: float = math.inf,
    horizon: float = math.inf,
) -> Snapshot:
    search = FrontierSearch(shop_type, time_limit, horizon)
    search.advance(patience)
    return search.snapshot()
