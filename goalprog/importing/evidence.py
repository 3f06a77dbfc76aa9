"""Rules that give evidence for a meaning, and the verdict that all the evidence comes to.

A rule knows nothing of the others, and their order does not matter: each adds its score to one meaning.
A meaning is taken only if it has enough evidence and leads clearly.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

Clues = TypeVar("Clues")

# The scores. A negative one speaks against a meaning. A hint alone is never enough.
HINT = 1
SIGN = 3
STRONG = 6
DECISIVE = 12
CLEAR_LEAD = 2


@dataclass(frozen=True)
class Evidence:
    """A score for one meaning, with its reason as a clause, such as "its heading names a cost"."""

    meaning: str
    score: float
    reason: str


@dataclass(frozen=True)
class Rule(Generic[Clues]):
    """A test of a column or a table, and the evidence that it gives if it passes."""

    meaning: str
    score: float
    reason: str
    applies: Callable[[Clues], object]


@dataclass(frozen=True)
class Verdict:
    """All the evidence about one column or table."""

    evidence: Sequence[Evidence] = ()

    @cached_property
    def scores(self) -> dict[str, float]:
        """The meanings that have more for them than against them, the likeliest first."""
        totals: dict[str, float] = defaultdict(float)
        for evidence in self.evidence:
            totals[evidence.meaning] += evidence.score
        ranked = sorted(totals.items(), key=lambda pair: (-pair[1], pair[0]))
        return {meaning: score for meaning, score in ranked if score > 0}

    @cached_property
    def contenders(self) -> list[str]:
        """The likeliest meaning, and those that it does not lead clearly."""
        best = max(self.scores.values(), default=0)
        return [meaning for meaning, score in self.scores.items() if best - score < CLEAR_LEAD]

    @property
    def meaning(self) -> str | None:
        """The meaning that is clear, or None."""
        if len(self.contenders) == 1 and self.scores[self.contenders[0]] >= SIGN:
            return self.contenders[0]
        return None

    def reasons(self, meaning: str) -> tuple[str, ...]:
        """Return what speaks for a meaning, the weightiest first."""
        ranked = sorted(self.evidence, key=lambda evidence: -evidence.score)
        reasons = (found.reason for found in ranked if found.meaning == meaning and found.score > 0)
        return tuple(dict.fromkeys(reasons))


def weigh(rules: Iterable[Rule[Clues]], clues: Clues) -> Verdict:
    """Return the verdict of these rules on a column or a table."""
    return Verdict([Evidence(rule.meaning, rule.score, rule.reason) for rule in rules if rule.applies(clues)])
