"""The frontier, given what time costs."""

from dataclasses import dataclass

from goalprog.checks import check_number
from goalprog.frontiers.result import Corner, Frontier


@dataclass(frozen=True)
class Pricing:
    """All in money per time unit. None where the user has not said."""

    cost: float | None = None
    # The bounds on the trade-off: what one more time unit should earn at least, and at most.
    least: float | None = None
    most: float | None = None

    def __post_init__(self) -> None:
        for price in (self.cost, self.least, self.most):
            check_number("price of time", 0 if price is None else price, least=0)

    @property
    def has_bounds(self) -> bool:
        return self.least is not None or self.most is not None


def best_net(frontier: Frontier, cost: float) -> Corner:
    """The plan with the most income after paying for its makespan; the quicker of two that tie."""
    return frontier.supported[sum(step.income_per_time > cost for step in frontier.tradeoffs)]


def within_bounds(frontier: Frontier, least: float | None, most: float | None) -> tuple[Corner, ...]:
    """The weighted-sum points that are best at some price between the bounds."""
    if least is not None and most is not None and least > most:
        return ()
    prices = [step.income_per_time for step in frontier.tradeoffs]
    first = sum(most is not None and price > most for price in prices)
    return frontier.supported[first : 1 + sum(price >= (least or 0) for price in prices)]
