"""Plans that are saved with a user's work, so that a later search starts from them."""

from dataclasses import dataclass

from goalprog.engine.frontiers.result import Point
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.closest import Answer


@dataclass(frozen=True, eq=False)
class KeptAnswer:
    """The answer that a user was last shown for one question."""

    # A digest of the plant, the way that it is run, and the targets.
    question: str
    answer: Answer
    # Its own plan, and those behind the figures that are stated beside it.
    warm_starts: tuple[Segment, ...]
    # The figures that it had when the work was opened, if it was in the store. These are not saved.
    as_opened: Point | None = None


@dataclass(frozen=True, eq=False)
class KeptFrontier:
    """The plans along a frontier whose search has ended without a proof."""

    # The fingerprint of the shop that they were found for.
    shop: str
    warm_starts: tuple[Segment, ...]
