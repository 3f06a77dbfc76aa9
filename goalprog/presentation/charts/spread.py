"""What varying times add to the frontier chart: the spread of a plan's finish, and the safe frontier."""

from itertools import pairwise

from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.safe.frontier import Curve
from goalprog.engine.plan import Plan
from goalprog.engine.risk.assessment import Assessment
from goalprog.presentation.charts.picture import Rows
from goalprog.presentation.risk import Bar, finish_bars

# The tallest bar, as a share of the chart's height.
TALLEST_BAR = 0.16


def bars_for(plan: Plan | None, assessment: Assessment | None) -> list[Bar]:
    """Return the spread of a plan's finish.

    While a new plan is still being replayed, the bars of the one before are stretched to its makespan.
    """
    if not (plan and assessment and assessment.planned):
        return []
    stretch = plan.makespan / assessment.planned
    return [Bar(stretch * bar.begin, stretch * bar.end, bar.share) for bar in finish_bars(assessment)]


def spread_table(bars: list[Bar], deadline: float | None, lowest: float, highest: float) -> Rows:
    """Return the "spread" table. Its bars stand on the foot of a chart that shows this range of incomes."""
    height_per_share = TALLEST_BAR * (highest - lowest) / max(bar.share for bar in bars)
    return [
        {
            "makespan": bar.begin,
            "to_makespan": bar.end,
            "income": lowest,
            "to_income": lowest + height_per_share * bar.share,
            "is_late": deadline is not None and (bar.begin + bar.end) / 2 > deadline,
        }
        for bar in bars
    ]


def safe_staircase(curve: Curve) -> list[Point]:
    """Return a safe frontier as one line, which is flat from the end of a piece until the next begins."""
    points = list(curve[0])
    for piece, next_piece in pairwise(curve):
        points += [Point(piece[-1].income, next_piece[0].makespan), *next_piece]
    return points
