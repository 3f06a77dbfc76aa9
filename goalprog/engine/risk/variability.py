"""How much a plant's times vary, and how sure its user wants to be."""

from dataclasses import dataclass

from models.errors import InputError

MOST_SPREAD = 1.0
LEAST_CONFIDENCE = 0.5
MOST_CONFIDENCE = 0.99


@dataclass(frozen=True)
class Variability:
    """Each operation takes a lognormal multiple of its time, with mean 1 and standard deviation `spread`."""

    spread: float
    # The goals judge a plan by the makespan that it keeps in this share of runs. None judges it as planned.
    confidence: float | None = None

    def __post_init__(self) -> None:
        if not _is_within(self.spread, 0, MOST_SPREAD):
            raise InputError(f"The spread must be a share from 0 to {MOST_SPREAD:g}, such as 0.15 for 15%.")
        if self.confidence is not None and not _is_within(self.confidence, LEAST_CONFIDENCE, MOST_CONFIDENCE):
            raise InputError(
                f"The confidence must be a share from {LEAST_CONFIDENCE} to {MOST_CONFIDENCE}, "
                "such as 0.9 for 90%."
            )
        # A spread of 0 and one of 0.0 must have the same digest.
        object.__setattr__(self, "spread", float(self.spread))


def _is_within(share: object, least: float, most: float) -> bool:
    return isinstance(share, int | float) and not isinstance(share, bool) and least <= share <= most
