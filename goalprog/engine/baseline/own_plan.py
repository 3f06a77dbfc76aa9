"""The plan that a planner would run without goalprog, as they have written it down."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OwnLot:
    """One row of a planner's own plan."""

    product: str
    amount: float
    # Lots run by rising sequence. None leaves the lot's place open.
    sequence: float | None = None
    # The machine that it takes where its routing has a choice. Empty leaves that open.
    machine: str = ""


@dataclass(frozen=True)
class OwnPlan:
    """A planner's own plan. It names products and machines, so it outlasts edits of the plant."""

    lots: tuple[OwnLot, ...]
    # Where it came from, in words for the page and the report, such as "Sheet 'Our plan'".
    source: str = ""
