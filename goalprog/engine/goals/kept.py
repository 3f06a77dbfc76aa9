"""Plans that are saved with a user's work, so that a later search starts from them."""

from dataclasses import dataclass
from typing import NamedTuple

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.closest import Answer


class SavedFigures(NamedTuple):
    """The figures by which one answer is told from another."""

    income: float
    makespan: float
    lateness: float

    @classmethod
    def of(cls, answer: Answer) -> "SavedFigures":
        """Return those of an answer."""
        return cls(answer.income, answer.makespan, answer.lateness)


@dataclass(frozen=True, eq=False)
class KeptAnswer:
    """The answer that a user was last shown for one question."""

    # A digest of the plant, the way that it is run, and the targets.
    question: str
    answer: Answer
    # Its own plan, and those behind the figures that are stated beside it.
    warm_starts: tuple[Segment, ...]
    # The figures that it had when the work was opened, if it was in the store. These are not saved.
    as_opened: SavedFigures | None = None


@dataclass(frozen=True, eq=False)
class KeptFrontier:
    """The plans along a frontier whose search has ended without a proof."""

    # The fingerprint of the shop that they were found for.
    shop: str
    warm_starts: tuple[Segment, ...]
