"""The frontier, given what time costs."""

from dataclasses import dataclass

from goalprog.checks import check_number
from goalprog.engine.frontiers.result import Corner, Frontier


@dataclass(frozen=True)
class Pricing:
    """What a user says that time is worth. All are in money per time unit, and None where nothing is said."""

    cost: float | None = None
    # The bounds on the trade-off: what one more time unit should earn at least, and at most.
    least: float | None = None
    most: float | None = None

    def __post_init__(self) -> None:
        for price in (self.cost, self.least, self.most):
            if price is not None:
                check_number("price of time", price, least=0)

    @property
    def has_bounds(self) -> bool:
        """Whether either bound on the trade-off is given."""
        return self.least is not None or self.most is not None


def best_net(frontier: Frontier, cost: float) -> Corner:
    """Return the plan with the most income after paying for its makespan, or the quicker of two that tie."""
    steps_that_pay = [step for step in frontier.tradeoffs if step.income_per_time > cost]
    return frontier.supported[len(steps_that_pay)]


def within_bounds(frontier: Frontier, least: float | None, most: float | None) -> tuple[Corner, ...]:
    """Return the weighted-sum points that are best at some price of time between the bounds."""
    if least is not None and most is not None and least > most:
        return ()
    # Along the frontier these fall, so a count of them is a place on it.
    prices = [step.income_per_time for step in frontier.tradeoffs]
    first = 0 if most is None else len([price for price in prices if price > most])
    last = len([price for price in prices if price >= (least or 0)])
    return frontier.supported[first : last + 1]
